//! `call/N`, without the interpreter.
//!
//! A goal that is one call goes straight to its procedure. For any other, such as the conjunction in a `findall/3`, the
//! skeleton is compiled: `p(X, a), \+ q(X)` runs the code of `call(A, B, C) :- p(A, B), \+ q(C)`.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::call_site::CallSiteId;
use super::instruction::{Address, MOST_ARGUMENTS};
use super::machine::{Dialect, Machine, Move, Next};
use super::program::{Form, ProcedureId, Program};
use super::stacks::Stacks;
use crate::builtins::Control;
use crate::engine::Context;
use crate::logic::heap::Cell;
use crate::logic::{Clause, Connective, Term, symbol};

/// The procedures of a goal and of the goals inside it, in preorder.
type Skeleton = SmallVec<[ProcedureId; MOST_GOALS]>;

/// The code of each skeleton that a site has called, unless that cannot be compiled.
pub type Skeletons = FxHashMap<(CallSiteId, Skeleton), Option<Address>>;

const MOST_GOALS: usize = 24;
/// Code is never freed, and a program may build goals of ever new forms.
const MOST_SKELETONS: usize = 1 << 10;

impl Form {
    pub fn is_call(self) -> bool {
        matches!(self, Form::Connective(Connective::Call) | Form::Control(Control::Call))
    }

    /// Whether a goal of it needs nothing but its arguments in the registers.
    pub fn is_plain_call(self) -> bool {
        matches!(self, Form::Clauses | Form::Library | Form::Function(_))
    }

    fn joins_goals(self) -> bool {
        !self.is_call()
            && matches!(self, Form::Connective(_) | Form::Control(Control::Then | Control::SoftThen))
    }
}

impl Stacks {
    /// If the call in the registers is `call/N` of one known procedure, makes it a call of that.
    #[inline(never)]
    pub fn load_closure(&mut self, program: &Program, called: ProcedureId) -> Option<ProcedureId> {
        let called = Some(program.procedure(called)).filter(|called| called.form.is_call())?;
        let (closure, arity) = (self.value(0), called.functor.arity as usize);
        let mut functor = self.heap.functor(closure).filter(|functor| functor.arity < 64)?;
        let given = functor.arity as usize;
        functor.arity += arity as u32 - 1;
        let id = program.find(functor)?;
        program.procedure(id).form.is_plain_call().then(|| {
            self.registers.copy_within(1..arity, given);
            self.registers.iter_mut().zip(self.heap.arguments(closure)).for_each(|(to, &cell)| *to = cell);
            id
        })
    }
}

impl Machine {
    /// Goes on with the code for a goal that is called at `site`, unless that is left to the interpreter.
    pub(super) fn call_skeleton(&mut self, cx: &mut Context, goal: Cell, site: CallSiteId) -> Option<Move> {
        // The interpreter can name the very part of a written goal that goes wrong.
        if self.dialect() == Dialect::Logic || self.is_stepping() || self.program.sites[site].is_written {
            return None;
        }
        let (mut key, mut arguments) = ((site, Skeleton::new()), SmallVec::new());
        self.take_apart(cx, goal, &mut key.1, &mut arguments)?;
        let address = match self.program.skeletons.get(&key) {
            Some(&known) => known?,
            None if self.program.skeletons.len() >= MOST_SKELETONS => return None,
            None => {
                let address = self.program.compile_skeleton(cx, &key.1, site);
                self.program.skeletons.insert(key, address);
                address?
            }
        };
        self.stacks.registers[..arguments.len()].copy_from_slice(&arguments);
        self.stacks.barrier = self.stacks.choices.len() as u32;
        self.stacks.heap.fuel -= 1;
        Some(self.go_to(Next::Code(address)))
    }

    /// Gives `None` for a goal that is too large, or that has a variable or a number in the place of a goal.
    fn take_apart(
        &mut self,
        cx: &Context,
        goal: Cell,
        skeleton: &mut Skeleton,
        arguments: &mut SmallVec<[Cell; 32]>,
    ) -> Option<()> {
        let (id, form) = self.procedure_of(cx, goal).filter(|_| skeleton.len() < MOST_GOALS)?;
        let parts = self.stacks.heap.arguments(goal);
        skeleton.push(id);
        if form.joins_goals() {
            return (0..parts.len()).try_for_each(|place| {
                self.take_apart(cx, self.stacks.heap.arguments(goal)[place], skeleton, arguments)
            });
        }
        (arguments.len() + parts.len() <= MOST_ARGUMENTS / 2).then(|| arguments.extend(parts.iter().copied()))
    }
}

impl Program {
    #[cold]
    fn compile_skeleton(
        &mut self,
        cx: &mut Context,
        skeleton: &[ProcedureId],
        site: CallSiteId,
    ) -> Option<Address> {
        let (mut goals, mut variables) = (Vec::new(), Vec::new());
        for procedure in skeleton.iter().rev().map(|&id| self.procedure(id)) {
            let (name, arity) = (procedure.functor.name, procedure.functor.arity as usize);
            let mut parts = if procedure.form.joins_goals() {
                goals.split_off(goals.len() - arity)
            } else {
                variables.extend(Term::variables(variables.len()..variables.len() + arity));
                variables[variables.len() - arity..].to_vec()
            };
            parts.reverse();
            goals.push(cx.terms.compound(name, &parts));
        }
        variables.reverse();
        let head = cx.terms.compound(symbol::CALL, &variables);
        let clause = Clause::new(head, &goals, &vec![symbol::ANONYMOUS; variables.len()]);
        let first = self.sites.add_built(cx.kb, cx.terms, &clause, site);
        self.compile(cx, &clause, &variables, first, None)
    }
}

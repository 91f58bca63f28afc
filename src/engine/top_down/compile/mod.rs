//! Compiling a clause: `goals` gives its body a shape, and the rest emits instructions for that.
//!
//! A variable stays in a register until a call, and is stored in the frame only if it is needed after one. The frame
//! is made just before the first such call, so a clause whose guard fails never has one.

mod body;
mod constraints;
mod goals;
mod inline;
mod registers;
mod terms;

pub use goals::tag_test;

use self::registers::{Allocation, Variables};
use super::call_site::CallSiteId;
use super::instruction::{Address, Instruction, MOST_ARGUMENTS, Register};
use super::machine::Dialect;
use super::program::{Place, ProcedureId, Program};
use crate::engine::Context;
use crate::logic::{Clause, Term, Terms, Variable};

/// How deeply terms and goals may nest. The compiler recurses, so anything deeper is left to the interpreter.
const MOST_LEVELS: usize = 100;

/// A method that returns `None` has met a clause that is too large to compile.
struct Compiler<'a> {
    program: &'a mut Program,
    terms: &'a Terms,
    now: Allocation,
    /// The variable in each slot of the frame.
    slots: Vec<Variable>,
    occurrences: Vec<usize>,
    in_head: Variables,
    /// The variables of the next call, by position, which are best put where that wants them.
    wanted: Vec<Term>,
    /// Temporary values go in this register and above, out of the way of every call's arguments.
    first_temporary: usize,
    /// The goal that is being compiled.
    place: u32,
    /// Something jumps here, so the instruction here may not be fused with the one before.
    label: Address,
}

/// Whether a clause is small enough to compile, counting a shared part as often as it is written.
fn has_few_parts(terms: &Terms, clause: &Clause) -> bool {
    const MOST_PARTS: usize = 1 << 16;
    let (mut pending, mut parts) = (clause.atoms(), 0);
    while parts < MOST_PARTS
        && let Some(term) = pending.pop()
    {
        parts += 1;
        pending.extend(terms.arguments(term).iter().filter(|part| part.is_open_compound()));
    }
    pending.is_empty()
}

impl Program {
    /// Compiles `clause` with these `arguments` for its head. `first` is the site of its first goal.
    pub(super) fn compile(
        &mut self,
        cx: &Context,
        clause: &Clause,
        arguments: &[Term],
        first: CallSiteId,
        procedure: Option<ProcedureId>,
    ) -> Option<Address> {
        let body = has_few_parts(cx.terms, clause).then(|| goals::plan(self, cx, clause, first))??;
        let (start, arity) = (
            self.here(),
            u8::try_from(arguments.len()).ok().filter(|&arity| usize::from(arity) <= MOST_ARGUMENTS)?,
        );
        let may_repeat = |&procedure: &ProcedureId| {
            self.dialect == Dialect::Logic
                && body.goals.iter().any(|goal| goal.calls)
                && !arguments.iter().any(|argument| argument.is_compound())
                && self.may_repeat(self.procedure(procedure).functor)
        };
        let check =
            procedure.filter(may_repeat).map(|procedure| Instruction::CheckAncestors { procedure, arity });
        let mut occurrences = clause.occurrences(cx.terms);
        if procedure.is_none() {
            occurrences.iter_mut().for_each(|count| *count += 1);
        }
        let first_temporary = body.widest.max(arguments.len());
        self.registers_used = self.registers_used.max(first_temporary);
        let mut compiler = Compiler {
            program: self,
            terms: cx.terms,
            now: Allocation::default(),
            slots: Vec::new(),
            occurrences,
            in_head: Variables::of(cx.terms, arguments),
            wanted: Vec::new(),
            first_temporary,
            place: 0,
            label: start,
        };
        check.into_iter().for_each(|check| compiler.emit(check));
        let slots = compiler.clause(arguments, &body).map(|()| compiler.slots.len() as u8);
        let Some(count) = slots else {
            self.code.truncate(start as usize);
            self.place_of.truncate(start as usize);
            self.else_branches.truncate(self.else_branches.partition_point(|&address| address < start));
            return None;
        };
        for instruction in &mut self.code[start as usize..] {
            if let Instruction::Allocate { slots } | Instruction::AllocateStoring { slots, .. } = instruction
            {
                *slots = count;
            }
        }
        Some(start)
    }
}

impl Compiler<'_> {
    fn clause(&mut self, arguments: &[Term], body: &goals::Body) -> Option<()> {
        self.look_ahead(&body.goals);
        let numbered = || (0..=Register::MAX).zip(arguments.iter().copied());
        numbered().for_each(|(register, _)| self.now.hold(register));
        for (register, argument) in numbered() {
            self.match_term(register, argument, true)?;
        }
        if body.goals.iter().any(|goal| goal.variables.contains(body.barrier)) {
            let to = self.define(body.barrier)?;
            self.emit(Instruction::KeepBarrier { to });
        }
        self.sequence(&body.goals, Variables::NONE, true)
    }

    fn emit(&mut self, instruction: Instruction) {
        let can_fuse = self.program.here() > self.label;
        match self.program.code.last_mut().filter(|_| can_fuse) {
            Some(last) if let Some(fused) = last.fused(instruction) => {
                *last = fused;
                self.program.place_of.last_mut().into_iter().for_each(|place| *place = self.place);
            }
            _ => {
                self.program.code.push(instruction);
                self.program.place_of.push(self.place);
            }
        }
    }

    /// The address of the next instruction, to jump to.
    fn label(&mut self) -> Address {
        self.label = self.program.here();
        self.label
    }

    fn begin_goal(&mut self, site: CallSiteId) {
        self.place = self.program.places.len() as u32;
        self.program.places.push(Place { site, ..Place::default() });
    }
}

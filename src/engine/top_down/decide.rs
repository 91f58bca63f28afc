//! The logical built-ins, in every case: compiled code decides only the common ones.

use smallvec::SmallVec;

use super::arithmetic::small_value;
use super::call_site::CallSiteId;
use super::goal::Goal;
use super::instruction::Address;
use super::machine::{Dialect, Machine, Move, Next};
use super::program::Form;
use super::subsidiary::Flaw;
use crate::builtins::{Builtin, Call, Control, Exception, is_dif};
use crate::engine::formula::FORMULA_DEPTH;
use crate::engine::{Context, EngineError};
use crate::logic::arithmetic::{ArithmeticError, evaluate_checking};
use crate::logic::heap::Cell;
use crate::logic::{Connective, Number, Term, symbol};

pub(super) enum Decided {
    Holds,
    Fails,
    /// It cannot be decided, and that only matters if the rest of the branch succeeds.
    Flawed(Flaw),
    Thrown(Move),
}

enum Fault {
    Arithmetic(ArithmeticError),
    Exception(Exception),
}

impl Machine {
    /// The variables of which one must be bound before the goal can be decided.
    #[inline]
    pub(super) fn blockers(&mut self, cx: &Context, goal: Goal, form: Option<Form>) -> SmallVec<[Cell; 2]> {
        match (form, self.program.dialect) {
            (Some(Form::Clauses | Form::Library), _) => SmallVec::new(),
            (Some(Form::Logical(Builtin::Different)), _) | (_, Dialect::Logic) => {
                self.unbound(cx, goal, form)
            }
            (_, Dialect::Prolog) => SmallVec::new(),
        }
    }

    fn unbound(&mut self, cx: &Context, goal: Goal, form: Option<Form>) -> SmallVec<[Cell; 2]> {
        let heap = &mut self.stacks.heap;
        let argument =
            |place: usize| heap.arguments(goal.term).get(place).map_or(goal.term, |&cell| heap.deref(cell));
        let (first, second) = (argument(0), argument(1));
        let has_locals = self.program.sites[goal.site].shared.as_ref().is_some_and(|shared| {
            matches!(form, Some(Form::Connective(_)))
                || shared.len() < cx.terms.variables(&[self.program.sites[goal.site].source]).len()
        });
        let found = match form {
            Some(Form::Logical(Builtin::Different))
                if (self.program.dialect == Dialect::Logic && !has_locals)
                    || heap.functor(goal.term).is_some_and(|functor| is_dif(cx.terms, functor)) =>
            {
                return heap.unifier_variables(first, second).unwrap_or_default().into();
            }
            _ if self.program.dialect == Dialect::Prolog => None,
            Some(Form::Connective(Connective::Not) | Form::Logical(Builtin::Different)) if has_locals => {
                self.awaited(cx, goal).map(|found| found.1)
            }
            Some(Form::Connective(Connective::Not) | Form::Logical(Builtin::Compare(_))) => {
                heap.any_variable(goal.term)
            }
            Some(Form::Logical(Builtin::Is)) => heap.any_variable(second),
            None
            | Some(
                Form::Logical(Builtin::TypeTest(_))
                | Form::Connective(Connective::Call)
                | Form::Control(Control::Call | Control::Phrase),
            ) => Some(first).filter(|cell| cell.is_variable()),
            Some(_) => None,
        };
        found.into_iter().collect()
    }

    /// Decides a goal that need not wait.
    pub(super) fn decide(&mut self, cx: &mut Context, goal: Goal, builtin: Builtin) -> Decided {
        let heap = &mut self.stacks.heap;
        let (a, b) = match *heap.arguments(goal.term) {
            [] => (Cell::NIL, Cell::NIL),
            [a] => (a, Cell::NIL),
            [a, b, ..] => (a, b),
        };
        let holds = match builtin {
            Builtin::True => Ok(true),
            Builtin::Equal => Ok(heap.unify(a, b)),
            Builtin::Different => Ok(!heap.can_unify(a, b)),
            Builtin::TypeTest(test) => Ok(heap.kind(a).is_some_and(test.0)),
            Builtin::Is => self.value(cx, b).map(|value| {
                let value = self.stacks.heap.number(&value);
                self.stacks.heap.unify(a, value)
            }),
            Builtin::Compare(how) => {
                self.value(cx, a).and_then(|a| Ok(how.holds(a.compare(&self.value(cx, b)?))))
            }
        };
        match holds {
            Ok(true) => Decided::Holds,
            Ok(false) => Decided::Fails,
            Err(Fault::Exception(exception)) => {
                Decided::Thrown(self.raise(cx, exception, self.stacks.heap.functor(goal.term), goal.site))
            }
            Err(Fault::Arithmetic(error)) => {
                let (clause, goal) =
                    (self.program.sites[goal.site].clause, self.stacks.heap.export(cx.terms, goal.term));
                Decided::Flawed(Flaw::Error(EngineError::Arithmetic { clause, goal, error }))
            }
        }
    }

    fn value(&mut self, cx: &mut Context, cell: Cell) -> Result<Number, Fault> {
        if let Some(value) = small_value(&self.stacks.heap, cell, FORMULA_DEPTH) {
            return Ok(Number::Integer(value));
        }
        if self.dialect() == Dialect::Prolog {
            return self.helper(cx).evaluate(cell).map_err(Fault::Exception);
        }
        let expression = self.stacks.heap.export(cx.terms, cell);
        let value = evaluate_checking(cx.terms, expression, Term::variable, || cx.budget.check(0));
        let value =
            value.map_err(|stop| Fault::Exception(Exception::Stopped(stop)))?.map_err(Fault::Arithmetic)?;
        // Long numbers take long, and the clock must be read in time.
        self.stacks.heap.fuel -= value.bits() as i64 / 64;
        Ok(value)
    }

    /// Decides the inlined goal on which the instruction `at` gave up, and goes on after it.
    pub(super) fn decide_inlined(&mut self, cx: &mut Context, at: Address) -> Move {
        let place = self.program.place(at);
        let (site, next, otherwise) = (place.site, place.next, place.otherwise);
        let mut values = [Cell::NONE; 128];
        for &(variable, register) in &place.registers {
            values[variable.index()] = self.stacks.get(register);
        }
        let term = self.stacks.heap.import(cx.terms, self.program.sites[site].goal, &mut values);
        for &(variable, register) in &place.results {
            self.stacks.set(register, values[variable.index()]);
        }
        let (form, builtin) = match self.procedure_of(cx, term) {
            Some((_, form @ Form::Logical(builtin))) => (form, builtin),
            Some((_, Form::Function(function))) => {
                let (heap, runtime) = (&mut self.stacks.heap, &mut self.runtime);
                let arguments = &SmallVec::<[Cell; 4]>::from_slice(heap.arguments(term));
                return match function(&mut Call { heap, terms: cx.terms, runtime, arguments }) {
                    Ok(holds) => self.go_to(Next::Code(next)).and(holds),
                    Err(exception) => self.raise(cx, exception, self.stacks.heap.functor(term), site),
                };
            }
            _ => return self.interrupt_with(term, site, Cell::count(next as usize)),
        };
        let goal = self.only_goal(term, site, Default::default());
        self.next = Next::Code(next);
        let awaited = self.blockers(cx, goal, Some(form));
        if !awaited.is_empty() {
            self.suspend(goal, &awaited);
            return Move::Idle;
        }
        if builtin == Builtin::Different
            && let Some(negation) = self.as_negation(goal)
        {
            // The interpreter runs `(Negation -> Address = next ; Address = otherwise)`.
            let heap = &mut self.stacks.heap;
            let address = heap.variable();
            let [holds, fails] = [next, otherwise]
                .map(|to| heap.compound(symbol::EQUAL, &[address, Cell::count(to as usize)]));
            let then = heap.compound(symbol::THEN, &[negation, holds]);
            let conditional = heap.compound(symbol::OR, &[then, fails]);
            return self.interrupt_with(conditional, CallSiteId::UNKNOWN, address);
        }
        match self.decide(cx, goal, builtin) {
            Decided::Holds => {}
            Decided::Fails => self.next = Next::Code(otherwise),
            Decided::Flawed(flaw) => self.taint(flaw),
            Decided::Thrown(made) => return made,
        }
        Move::Idle
    }

    /// Has the interpreter solve a goal, and then goes on with the code at the address that `resume` is by then.
    fn interrupt_with(&mut self, goal: Cell, site: CallSiteId, resume: Cell) -> Move {
        let made = self.interrupt(resume);
        self.only_goal(goal, site, self.stacks.lineage);
        made
    }
}

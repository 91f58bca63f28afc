//! What the emulator leaves undone: calls that need more than a jump, and its traps.

use super::call_site::CallSiteId;
use super::emulator::Exit;
use super::instruction::{Address, Trap};
use super::machine::{Dialect, Failure, Machine, Move, Next, Remark};
use super::program::{Form, ProcedureId};
use super::resolve::Purpose;
use super::stacks::Alternative;
use super::subsidiary::Flaw;
use crate::analysis::Procedural;
use crate::builtins::{Call, Control};
use crate::engine::{Context, EngineError, Incompleteness};
use crate::logic::heap::Cell;

impl Machine {
    #[inline(always)]
    pub(super) fn run_code(&mut self, cx: &mut Context, start: Address) -> Move {
        let (at, exit) = self.stacks.emulate(&self.program, cx.terms, &mut self.runtime, start);
        self.next = Next::Code(at + 1);
        match exit {
            Exit::Call(procedure) => {
                self.sample_if_due(Some(procedure));
                (self.next, self.caller) = (Next::Call(procedure), self.program.place(at).site);
                self.call(cx, procedure)
            }
            Exit::Return => {
                self.sample_if_due(None);
                self.proceed()
            }
            Exit::Backtrack => self.go_to(Next::Backtrack),
            Exit::Trap(trap) => self.trap(cx, trap, at),
            Exit::Decide if !self.stacks.heap.must_wake() => self.decide_inlined(cx, at),
            Exit::Decide | Exit::Wake => self.interrupt(Cell::count(at as usize)),
            Exit::Exception(exception) => {
                let site = self.program.place(at).site;
                self.next = Next::Code(at);
                self.raise(cx, exception, cx.terms.functor(self.program.sites[site].goal), site)
            }
            Exit::NegativeLoop(procedure) => {
                let goal = self.called_term(procedure);
                let atom = self.stacks.heap.export(cx.terms, goal);
                self.taint(Flaw::Incompleteness(Incompleteness::NegativeLoop(atom)));
                self.proceed()
            }
            Exit::Probe(procedure) => self.probe(cx, procedure, at + 1),
            Exit::Unbound { variable, is_needed_later } => {
                let heap = &self.stacks.heap;
                if is_needed_later
                    || heap.arguments(self.head).iter().any(|&wanted| heap.deref(wanted) == variable)
                {
                    let site = &self.program.sites[self.program.place(at).site];
                    self.remark(Remark::Unbound { clause: site.clause, goal: site.source });
                }
                Move::Idle
            }
        }
    }

    pub(super) fn go_to(&mut self, next: Next) -> Move {
        self.next = next;
        Move::Idle
    }

    /// The present call has succeeded.
    pub(super) fn proceed(&mut self) -> Move {
        self.go_to(Next::Code(self.stacks.continuation))
    }

    fn trap(&mut self, cx: &mut Context, trap: Trap, at: Address) -> Move {
        match trap {
            Trap::Finish => self.finish(cx),
            Trap::Resume => {
                self.goals = *self.stacks.slot(0);
                self.stacks.deallocate();
                self.go_to(Next::Goals)
            }
            Trap::LeaveOpaque => self.leave_opaque(cx),
            // What a woken goal throws is thrown inside the catch.
            Trap::LeaveCatch if self.stacks.heap.must_wake() => self.interrupt(Cell::count(at as usize)),
            Trap::LeaveCatch => {
                if matches!(self.stacks.newest().alternative, Alternative::Catch)
                    && self.stacks.newest().frame == self.stacks.frame
                {
                    self.stacks.pop_choice();
                }
                self.stacks.deallocate();
                self.proceed()
            }
            Trap::ResumeInterrupted => self.resume_interrupted(),
            Trap::ProbeAnswer => self.probe_answer(cx),
            Trap::Lookup(procedure) => {
                self.compile_if_settled(cx, procedure);
                self.try_clauses(cx, procedure, Purpose::Run(procedure))
            }
            Trap::Table(procedure) => {
                let goal = self.called_goal(procedure, CallSiteId::UNKNOWN);
                self.call_tabled(cx, goal, at + 1)
            }
            Trap::Delegate(procedure) => {
                let goal = self.called_goal(procedure, CallSiteId::UNKNOWN);
                self.delegate(cx, goal).unwrap_or(Move::Idle)
            }
            Trap::Interpret(id) => {
                let arity = cx.terms.arguments(cx.kb.clause(id).head).len();
                self.arguments.clear();
                self.arguments.extend(&self.stacks.registers[..arity]);
                Move::Idle.and(self.enter_clause(cx, id, None))
            }
        }
    }

    /// The goal whose arguments are in the registers.
    pub(super) fn called_term(&mut self, procedure: ProcedureId) -> Cell {
        let functor = self.program.procedure(procedure).functor;
        self.stacks.heap.compound(functor.name, &self.stacks.registers[..functor.arity as usize])
    }

    /// The same, as the interpreter's only goal.
    pub(super) fn called_goal(&mut self, procedure: ProcedureId, site: CallSiteId) -> super::goal::Goal {
        let term = self.called_term(procedure);
        self.only_goal(term, site, self.stacks.lineage.shallower())
    }

    /// Makes a goal the next call. It must fit the registers.
    pub(super) fn load_call(&mut self, procedure: ProcedureId, term: Cell, site: CallSiteId) {
        let arguments = self.stacks.heap.arguments(term);
        self.stacks.registers[..arguments.len()].copy_from_slice(arguments);
        (self.stacks.lineage, self.stacks.barrier) =
            (self.stacks.lineage.deeper(), self.stacks.choices.len() as u32);
        (self.next, self.caller) = (Next::Call(procedure), site);
    }

    pub(super) fn call(&mut self, cx: &mut Context, procedure: ProcedureId) -> Move {
        let (functor, form) =
            (self.program.procedure(procedure).functor, self.program.procedure(procedure).form);
        if self.stacks.heap.must_wake() || self.is_stepping() {
            self.called_goal(procedure, self.caller);
            return self.go_to(Next::Goals);
        }
        self.collect_if_due(functor.arity as usize);
        match (form, self.dialect()) {
            (Form::Clauses | Form::Library, _)
                if self.is_too_deep(self.stacks.lineage.shallower().depth()) =>
            {
                self.cut_off()
            }
            (Form::Clauses | Form::Library, _) => {
                let entry = self.program.entry(cx, procedure);
                self.go_to(Next::Code(entry))
            }
            _ if form.is_call()
                && let Some(made) = self.call_closure(cx, functor.arity as usize) =>
            {
                made
            }
            (Form::Function(function), Dialect::Prolog) => {
                let (heap, arguments) =
                    (&mut self.stacks.heap, &self.stacks.registers[..functor.arity as usize]);
                match function(&mut Call { heap, terms: cx.terms, runtime: &mut self.runtime, arguments }) {
                    Ok(holds) => self.proceed().and(holds),
                    Err(exception) => self.raise(cx, exception, Some(functor), self.caller),
                }
            }
            (Form::Control(Control::Operation(operation)), Dialect::Prolog) => {
                match self.operate(cx, operation, functor.arity as usize) {
                    Ok(made) => made,
                    Err(exception) => self.raise(cx, exception, Some(functor), self.caller),
                }
            }
            (Form::Function(_) | Form::Control(Control::Operation(_)), Dialect::Logic) => {
                self.refuse_procedural(functor, self.caller)
            }
            (Form::Lacking, _) => {
                let clause = self.blame(self.caller).and_then(|site| self.program.sites[site].clause);
                self.abort_with(EngineError::Lacking(Procedural { clause, predicate: functor }))
            }
            (
                Form::Connective(_)
                | Form::Logical(_)
                | Form::Control(_)
                | Form::Askable
                | Form::World
                | Form::Undefined,
                _,
            ) => {
                self.called_goal(procedure, self.caller);
                self.go_to(Next::Goals)
            }
        }
    }

    /// `call/N`, where the emulator has not found one procedure to go to.
    fn call_closure(&mut self, cx: &mut Context, arity: usize) -> Option<Move> {
        let (mut goal, heap) = (self.stacks.value(0), &mut self.stacks.heap);
        if arity > 1 {
            let arguments = [heap.arguments(goal), &self.stacks.registers[1..arity]].concat();
            goal = heap.compound(heap.functor(goal)?.name, &arguments);
        }
        let made = self.call_skeleton(cx, goal, self.program.sites[self.caller].parts[0])?;
        self.stacks.lineage = self.stacks.lineage.shallower();
        Some(made)
    }

    /// Gives up a branch at the depth limit. Prolog would go on differently without it, so there the search ends.
    pub(super) fn cut_off(&mut self) -> Move {
        self.note_cut_off();
        match self.dialect() {
            Dialect::Logic => {
                self.abandon_branch(Flaw::Incompleteness(Incompleteness::Depth), Failure::Depth)
            }
            Dialect::Prolog => self.give_up(Incompleteness::Depth),
        }
    }
}

impl Move {
    /// This move if a test `holds`, and otherwise a failure.
    pub(super) fn and(self, holds: bool) -> Move {
        if holds { self } else { Move::Failed(Failure::Test) }
    }
}

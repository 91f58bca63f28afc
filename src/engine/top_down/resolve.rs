//! Resolving an atom with clauses that are found through their indexes, or with a reply.

use std::rc::Rc;

use super::ancestors::Repetition;
use super::call_site::CallSiteId;
use super::clauses::{Cursor, Keys, Source};
use super::goal::Goal;
use super::instruction::MOST_ARGUMENTS;
use super::machine::{Dialect, Failure, Machine, Move, Next};
use super::program::{Form, ProcedureId};
use super::stacks::Alternative;
use super::subsidiary::Flaw;
use crate::engine::context::UserAnswer;
use crate::engine::{Context, Incompleteness, Justification};
use crate::kb::ClauseId;
use crate::logic::Term;
use crate::logic::heap::Cell;

/// What a clause is wanted for, which also says what the registers hold.
#[derive(Clone, Copy)]
pub enum Purpose {
    /// To run its code, on the arguments.
    Run(ProcedureId),
    /// To resolve a goal of the interpreter's.
    Step,
    /// For `clause/2`, on a head and a body.
    Read,
    /// For `listing/1`, likewise.
    List,
    /// For `retract/1`, likewise.
    Erase,
}

impl Machine {
    /// The interpreter's step for an atom.
    pub(super) fn resolve(&mut self, cx: &mut Context, goal: Goal, id: ProcedureId) -> Move {
        let procedure = self.program.procedure(id);
        let (functor, form, is_logic) = (procedure.functor, procedure.form, self.dialect() == Dialect::Logic);
        // A table is made at one go, which a round of iterative deepening could not bound.
        let is_tabled =
            procedure.is_tabled && self.bound == u32::MAX && functor.arity as usize <= MOST_ARGUMENTS;
        self.caller = goal.site;
        if self.is_too_deep(goal.lineage.depth()) {
            return self.cut_off();
        }
        if matches!(form, Form::Askable)
            && let Some(made) = self.ask(cx, goal)
        {
            return made;
        }
        if is_logic && self.program.delegates_to_bottom_up(functor) {
            if let Some(made) = self.delegate(cx, goal) {
                return made;
            }
        } else if is_tabled && !matches!(form, Form::Askable) {
            let entry = self.program.entry(cx, id);
            return self.call_tabled(cx, goal, entry + 1);
        }
        self.stacks.lineage = goal.lineage.deeper();
        self.stacks.set(0, goal.node);
        self.load_arguments(Purpose::Step, 0);
        if is_logic
            && self.arguments.iter().all(|argument| argument.is_immediate())
            && !cx.kb.rules_for(functor).is_empty()
        {
            match self.stacks.enter_ancestor(id, &self.arguments) {
                Repetition::None if self.watching.is_some() => self.stacks.keep_ancestors(),
                Repetition::None => {}
                Repetition::Loop => return Move::Failed(Failure::Loop),
                Repetition::ThroughNegation => {
                    let atom = self.stacks.heap.export(cx.terms, goal.term);
                    return self.pass(goal, Flaw::Incompleteness(Incompleteness::NegativeLoop(atom)));
                }
            }
        }
        match self.watching.as_mut().and_then(|watching| watching.chosen.take()) {
            Some(list) => self.try_listed(cx, goal, list, 0),
            None => self.try_clauses(cx, id, Purpose::Step),
        }
    }

    /// What the user's word makes of an askable goal, unless it leaves the matter to the clauses.
    fn ask(&mut self, cx: &mut Context, goal: Goal) -> Option<Move> {
        let (atom, trail) = (self.stacks.heap.export(cx.terms, goal.term), self.stacks.heap.trail().len());
        Some(match cx.user_answer(atom) {
            UserAnswer::Silent => return None,
            UserAnswer::Ask(question) => Move::Question(question),
            // Prolog would act on a goal that was passed over as if it were true.
            UserAnswer::Unanswered(question) if self.dialect() == Dialect::Prolog => {
                self.give_up(Incompleteness::Unanswered(question))
            }
            UserAnswer::Unanswered(question) => {
                self.pass(goal, Flaw::Incompleteness(Incompleteness::Unanswered(question)))
            }
            UserAnswer::Waits if self.dialect() == Dialect::Prolog => {
                let exception = self.helper(cx).instantiation_error();
                self.raise(cx, exception, cx.terms.functor(atom), goal.site)
            }
            UserAnswer::Waits => {
                let variable = self.stacks.heap.any_variable(goal.term)?;
                self.suspend(goal, &[variable]);
                self.goals = goal.next;
                Move::Idle
            }
            UserAnswer::Holds(fact) if self.unify_atom(cx, goal.term, fact) => {
                self.resolved(goal, Justification::Reply, trail)
            }
            UserAnswer::Holds(_) | UserAnswer::Fails => Move::Failed(Failure::Denied),
        })
    }

    /// Unifies a goal with a stored atom of the same predicate. If that fails, nothing that is trailed stays bound.
    pub(super) fn unify_atom(&mut self, cx: &Context, goal: Cell, atom: Term) -> bool {
        let heap = &mut self.stacks.heap;
        self.arguments.clear();
        self.arguments.extend(heap.arguments(goal));
        let (trail, cells) = (heap.trail().len(), heap.len());
        let unifies = self.unify_head(
            cx,
            atom,
            if atom.is_ground() { 0 } else { cx.terms.variable_bound(&[atom]) as usize },
        );
        if !unifies {
            self.stacks.heap.undo(trail, cells);
        }
        unifies
    }

    #[inline]
    fn unify_head(&mut self, cx: &Context, head: Term, variables: usize) -> bool {
        self.values.clear();
        self.values.resize(variables, Cell::NONE);
        self.stacks.heap.unify_stored(cx.terms, head, &self.arguments, &mut self.values)
    }

    #[inline(always)]
    pub(super) fn load_arguments(&mut self, purpose: Purpose, arity: usize) {
        let (heap, first) = (&self.stacks.heap, self.stacks.get(0));
        let arguments = match purpose {
            Purpose::Run(_) => &self.stacks.registers[..arity],
            Purpose::Step => self.goal(first).map_or(&[][..], |goal| heap.arguments(goal.term)),
            Purpose::Read | Purpose::List | Purpose::Erase => heap.arguments(first),
        };
        self.arguments.clear();
        self.arguments.extend(arguments.iter().map(|&argument| heap.deref(argument)));
    }

    pub(super) fn try_clauses(&mut self, cx: &mut Context, procedure: ProcedureId, purpose: Purpose) -> Move {
        let store = self.program.store(cx, procedure);
        self.stacks.barrier = self.stacks.choices.len() as u32;
        self.try_from(cx, store, None, purpose)
    }

    /// The choice that holds `cursor` is still the newest.
    pub(super) fn retry_clauses(
        &mut self,
        cx: &mut Context,
        store: u32,
        cursor: Cursor,
        purpose: Purpose,
    ) -> Move {
        self.try_from(cx, store, Some(cursor), purpose)
    }

    /// Uses the first clause that matches. A choice is left only if a later one may match too.
    #[inline]
    fn try_from(&mut self, cx: &mut Context, store: u32, cursor: Option<Cursor>, purpose: Purpose) -> Move {
        let list = Rc::clone(&self.program.stores[store as usize]);
        let (mut clauses, mut has_choice) = (list.borrow_mut(), cursor.is_some());
        self.load_arguments(purpose, clauses.arity);
        if let Purpose::Run(_) = purpose {
            // This takes about three times as long as a step of compiled code, and a portfolio deals out time by steps.
            self.stacks.heap.fuel -= 2;
        }
        let keys = Keys::of(&self.stacks.heap, &self.arguments);
        let mut cursor =
            cursor.unwrap_or_else(|| clauses.begin(&mut self.stacks.heap, cx.terms, &self.arguments));
        let mut next = clauses.seek(&mut cursor, &keys, &mut self.stacks.heap.fuel);
        while let Some((number, mut cursor)) = next {
            next = clauses.seek(&mut cursor, &keys, &mut self.stacks.heap.fuel);
            let alternative = Alternative::Clauses { store, cursor, purpose };
            match (next.is_some(), std::mem::replace(&mut has_choice, next.is_some())) {
                (true, true) => self.stacks.set_alternative(alternative),
                (true, false) => self
                    .stacks
                    .push_choice(alternative, if let Purpose::Run(_) = purpose { clauses.arity } else { 2 }),
                (false, true) => self.stacks.pop_choice(),
                (false, false) => {}
            }
            let (trail, cells, source) =
                (self.stacks.heap.trail().len(), self.stacks.heap.len(), clauses.source(number));
            let made = match purpose {
                Purpose::Run(_) if let Some(constants) = clauses.constants(number) => {
                    let mut pairs = self.arguments.iter().zip(constants);
                    pairs
                        .all(|(&argument, &constant)| self.stacks.heap.unify_immediate(argument, constant))
                        .then(|| self.proceed())
                }
                Purpose::Run(procedure) => self.run_clause(cx, procedure, source),
                Purpose::Step => {
                    self.goal(self.stacks.get(0)).and_then(|goal| self.step_with(cx, goal, source))
                }
                Purpose::Read | Purpose::Erase => self.read_clause(cx, source).then(|| self.proceed()),
                Purpose::List => self.read_clause(cx, source).then(|| self.bind_to_names(cx, source)),
            };
            if let Some(made) = made {
                if let Purpose::Erase = purpose {
                    self.erase(&mut clauses, store, number);
                }
                return made;
            }
            self.stacks.heap.undo(trail, cells);
            self.stacks.heap.fuel -= 1;
        }
        if has_choice {
            self.stacks.pop_choice();
        }
        Move::Failed(Failure::NoClause)
    }

    #[inline]
    fn run_clause(&mut self, cx: &Context, procedure: ProcedureId, source: &Source) -> Option<Move> {
        match *source {
            Source::Stored { head, is_ground_fact: true, .. } => self
                .stacks
                .heap
                .unify_stored(cx.terms, head, &self.arguments, &mut [])
                .then(|| self.proceed()),
            Source::Stored { id, .. } => {
                let address = self.program.clause_code(cx, procedure, id);
                Some(self.go_to(Next::Code(address)))
            }
            Source::Assumable(_) => None,
            Source::Asserted { ref record, is_rule, .. } => {
                let body = self.stacks.heap.unify_record(record, is_rule, &self.arguments)?;
                if !is_rule {
                    return Some(self.proceed());
                }
                let like = self.body_goal(None);
                self.push_conjunction(body, CallSiteId::UNKNOWN, like);
                Some(self.go_to(Next::Goals))
            }
        }
    }

    pub(super) fn step_with(&mut self, cx: &Context, goal: Goal, source: &Source) -> Option<Move> {
        let trail = self.stacks.heap.trail().len();
        match *source {
            Source::Stored { id, .. } => {
                self.enter_clause(cx, id, Some(goal)).then_some(Move::Resolved(Justification::Clause(id)))
            }
            Source::Assumable(atom) => {
                let unifies = self.program.setup.role == super::Role::Tracing
                    && self.unify_head(cx, atom, cx.terms.variable_bound(&[atom]) as usize);
                unifies.then(|| self.resolved(goal, Justification::Assumption, trail))
            }
            Source::Asserted { ref record, is_rule, .. } => {
                let body = self.stacks.heap.unify_record(record, is_rule, &self.arguments)?;
                let made = self.resolved(goal, Justification::Asserted, trail);
                if is_rule {
                    let like = self.body_goal(Some(goal));
                    self.push_conjunction(body, CallSiteId::UNKNOWN, like);
                }
                Some(made)
            }
        }
    }

    /// Unifies the loaded arguments with a clause's head, and puts its body in place of `goal` or of the present call.
    pub(super) fn enter_clause(&mut self, cx: &Context, id: ClauseId, goal: Option<Goal>) -> bool {
        let (clause, trail) = (cx.kb.clause(id), self.stacks.heap.trail().len());
        if !self.unify_head(cx, clause.head, clause.names().len()) {
            return false;
        }
        if let Some(goal) = goal {
            self.resolved(goal, Justification::Clause(id), trail);
        }
        let like = self.body_goal(goal);
        if !clause.body().is_empty() {
            let first = self.program.sites.of_clause(cx.kb, cx.terms, id);
            self.push_clause_body(cx, clause.body(), first, like);
        }
        self.next = Next::Goals;
        true
    }

    /// What the goals of a body have in common. With no `goal`, compiled code made the call, and they are all there is.
    fn body_goal(&mut self, goal: Option<Goal>) -> Goal {
        let (lineage, barrier) = (self.stacks.lineage, self.stacks.barrier);
        if let Some(goal) = goal {
            return Goal { lineage, barrier, ..self.child_of(goal) };
        }
        self.goals = Cell::NIL;
        Goal {
            node: Cell::NIL,
            term: Cell::NIL,
            next: Cell::NIL,
            parent: Goal::HIDDEN,
            site: CallSiteId::UNKNOWN,
            barrier,
            lineage,
        }
    }

    pub(super) fn push_clause_body(&mut self, cx: &Context, body: &[Term], first: CallSiteId, like: Goal) {
        let heap = &mut self.stacks.heap;
        let goals: super::goal::Operands = (0..)
            .zip(body)
            .map(|(place, &goal)| (heap.import(cx.terms, goal, &mut self.values), first.plus(place)))
            .collect();
        heap.fuel -= body.len() as i64 / 4;
        self.push_body(&goals, like);
    }
}

//! Variant tabling, in the linear style of Zhou and others: no call is ever suspended.
//!
//! The first call of a goal runs its clauses to the end and keeps the answers. A repeated call takes the answers found
//! so far. If one may have missed some, the oldest goal that it depends on, the leader, runs its clauses again.

use rustc_hash::FxHashSet;

use super::atoms::Tables;
use super::goal::Goal;
use super::instruction::Address;
use super::machine::{Dialect, Failure, Machine, Move, Next};
use super::stacks::Alternative;
use super::subsidiary::Flaw;
use crate::engine::{Context, Incompleteness};
use crate::logic::Term;

pub struct Table {
    pub answers: Vec<Term>,
    /// The same atoms, while more may come and they are too many to scan.
    known: FxHashSet<Term>,
    pub status: Status,
    /// The fewest answers after which a call has found no more, in this round.
    consumed: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// Its clauses have not run in this round.
    Fresh,
    /// With its place on Tarjan's stack, and the negations that it stands under.
    Incomplete {
        place: usize,
        negations: u32,
    },
    Complete,
    /// The bottom-up engine gave all its answers.
    Derived,
}

pub struct Evaluation {
    /// The choice that ends it.
    choice: u32,
    place: usize,
    /// The lowest place of an incomplete table that it has used.
    lowest: usize,
}

const FEW: usize = 8;

impl Table {
    pub fn of(answers: Vec<Term>, status: Status) -> Table {
        Table { answers, known: FxHashSet::default(), status, consumed: usize::MAX }
    }

    pub fn note_consumed(&mut self) {
        self.consumed = self.consumed.min(self.answers.len());
    }

    fn insert(&mut self, answer: Term) -> bool {
        if self.answers.len() >= FEW && self.known.is_empty() {
            self.known.extend(&self.answers);
        }
        let is_new =
            if self.known.is_empty() { !self.answers.contains(&answer) } else { self.known.insert(answer) };
        self.answers.extend(is_new.then_some(answer));
        is_new
    }
}

impl Tables {
    pub fn add(&mut self, table: Table) -> u32 {
        self.bytes += size_of::<Table>() + 48 + size_of_val(table.answers.as_slice());
        self.all.push(table);
        self.all.len() as u32 - 1
    }

    fn depend_on(&mut self, place: usize) {
        self.evaluations
            .last_mut()
            .into_iter()
            .for_each(|evaluation| evaluation.lowest = evaluation.lowest.min(place));
    }

    /// Takes the tables from `place` on off Tarjan's stack.
    fn close(&mut self, place: usize, status: Status) {
        for number in self.incomplete.drain(place..) {
            let table = &mut self.all[number as usize];
            (table.status, table.consumed, table.known) = (status, usize::MAX, FxHashSet::default());
        }
    }

    /// An exception has removed the choices from this one on.
    pub fn abandon_from(&mut self, choice: u32) {
        while let Some(evaluation) = self.evaluations.pop_if(|evaluation| evaluation.choice >= choice) {
            self.close(evaluation.place, Status::Fresh);
        }
    }
}

impl Machine {
    /// `clauses` is where the procedure's code goes on after its table.
    pub(super) fn call_tabled(&mut self, cx: &mut Context, goal: Goal, clauses: Address) -> Move {
        let variant = self.stacks.heap.export(cx.terms, goal.term);
        let known = self.tables.tabled.get(&variant).copied();
        let table = known.unwrap_or_else(|| self.tables.add(Table::of(Vec::new(), Status::Fresh)));
        self.tables.tabled.extend(known.is_none().then_some((variant, table)));
        match self.tables.all[table as usize].status {
            Status::Fresh => return self.begin_round(goal, table, clauses),
            Status::Incomplete { negations, .. }
                if negations != self.stacks.state.negations && self.dialect() == Dialect::Logic =>
            {
                return self.pass(goal, Flaw::Incompleteness(Incompleteness::NegativeLoop(variant)));
            }
            Status::Incomplete { place, .. } => self.tables.depend_on(place),
            Status::Complete | Status::Derived => {}
        }
        self.consume(cx, goal, table)
    }

    fn begin_round(&mut self, goal: Goal, table: u32, clauses: Address) -> Move {
        let (place, choice) = (self.tables.incomplete.len(), self.stacks.choices.len() as u32);
        self.tables.all[table as usize].status =
            Status::Incomplete { place, negations: self.stacks.state.negations };
        self.tables.incomplete.push(table);
        self.tables.evaluations.push(Evaluation { choice, place, lowest: place });
        // The clauses work on a copy, so that they wake none of the caller's goals.
        let copy = self.stacks.heap.copy(goal.term);
        self.stacks.set(1, copy);
        self.enter_subsidiary(goal, Alternative::Generator { table, clauses }, 2);
        self.stacks.state_mut().is_opaque = true;
        let arguments = self.stacks.heap.arguments(copy);
        self.stacks.registers[..arguments.len()].copy_from_slice(arguments);
        (self.stacks.lineage, self.stacks.barrier) = (goal.lineage.deeper(), choice + 1);
        if self.dialect() == Dialect::Logic {
            // An answer is kept for every caller, so no loop may be pruned against this caller's ancestors.
            self.stacks.lineage = self.stacks.lineage.below(0);
        }
        self.go_to(Next::Code(clauses))
    }

    pub(super) fn add_answer(&mut self, cx: &mut Context, table: u32) -> Move {
        let generator = &self.stacks.choices[self.stacks.state.search as usize];
        let answer = self.stacks.heap.export(cx.terms, self.stacks.saved[generator.saved as usize - 1]);
        self.tables.bytes += 16 * usize::from(self.tables.all[table as usize].insert(answer));
        Move::Failed(Failure::Test)
    }

    /// The clauses of a tabled goal have no more answers.
    pub(super) fn end_round(&mut self, cx: &mut Context, goal: Goal, table: u32, clauses: Address) -> Move {
        let Some(Evaluation { place, lowest, .. }) = self.tables.evaluations.pop() else {
            return Move::Failed(Failure::Test);
        };
        if lowest < place {
            self.tables.depend_on(lowest);
            return self.consume(cx, goal, table);
        }
        let mut members =
            self.tables.incomplete[place..].iter().map(|&number| &self.tables.all[number as usize]);
        if members.any(|member| member.consumed < member.answers.len()) {
            self.tables.close(place, Status::Fresh);
            return self.begin_round(goal, table, clauses);
        }
        self.tables.close(place, Status::Complete);
        self.consume(cx, goal, table)
    }

    fn consume(&mut self, cx: &Context, goal: Goal, table: u32) -> Move {
        if let Some(flaw) = self.tables.flaw.clone()
            && self.abandon_branch(flaw, Failure::Tainted) == Move::Aborted
        {
            return Move::Aborted;
        }
        self.try_atoms(cx, goal, table, 0)
    }
}

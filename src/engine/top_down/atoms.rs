//! Goals whose answers are a list of atoms: from the bottom-up engine, from a world, or from a table.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::ancestors::{Lineage, Repetition};
use super::call_site::CallSiteId;
use super::goal::Goal;
use super::instruction::{Address, PROBE_ANSWER};
use super::machine::{Dialect, Failure, Machine, Move, Next, Remark};
use super::program::ProcedureId;
use super::stacks::{Alternative, NONE};
use super::tabling::{Evaluation, Status, Table};
use super::world::World;
use crate::analysis::ProgramAnalysis;
use crate::engine::{Context, Justification, instances};
use crate::logic::heap::{Cell, Goals};
use crate::logic::{Functor, Query, Term};

#[derive(Default)]
pub struct Tables {
    pub all: Vec<Table>,
    pub tabled: FxHashMap<Term, u32>,
    /// For each goal that was delegated to the bottom-up engine, its table, unless that could not decide it.
    pub delegated: FxHashMap<Term, Option<u32>>,
    /// For each goal that was probed, whether it loops.
    pub probed: FxHashMap<Term, bool>,
    /// The choice of the probe that is under way, and the work after which an answer is enough to end it.
    probe: (u32, u64),
    /// The tables that are not complete, in the order begun: Tarjan's stack.
    pub incomplete: Vec<u32>,
    /// Those of them whose clauses are running.
    pub evaluations: Vec<Evaluation>,
    /// For each tabled predicate that has needed a second round, whether its recursion is linear.
    pub(super) linear: FxHashMap<Functor, bool>,
    pub bytes: usize,
}

/// A goal with no variable that has succeeded is probed only this much further, since a negation needs no more.
const PROBE_PATIENCE: u64 = 1 << 16;

impl Machine {
    /// How many goals went to the bottom-up engine.
    pub fn delegated_goals(&self) -> usize {
        self.tables.delegated.values().flatten().count()
    }

    /// Answers a goal bottom-up, unless that engine cannot decide it.
    pub(super) fn delegate(&mut self, cx: &mut Context, goal: Goal) -> Option<Move> {
        let atom = self.stacks.heap.export(cx.terms, goal.term);
        if !self.tables.delegated.contains_key(&atom) {
            let analysis = match self.dialect() {
                Dialect::Logic => self.program.setup.analysis.clone()?,
                Dialect::Prolog => {
                    let query = Query::of_goal(cx.terms, atom);
                    Rc::new(ProgramAnalysis::of(cx.kb, cx.terms, &query).ok()?)
                }
            };
            let table = match instances(cx, &analysis, atom) {
                Ok(atoms) => atoms.map(|atoms| {
                    self.stacks.heap.fuel -= 64 + atoms.len() as i64;
                    self.tables.add(Table::of(atoms, Status::Derived))
                }),
                Err(stop) => return Some(self.abort_with(stop)),
            };
            self.tables.delegated.insert(atom, table);
        }
        self.tables.delegated[&atom].map(|table| self.try_atoms(cx, goal, table, 0))
    }

    /// A recursive Datalog goal under a negation or `findall/3`. It has no effects, so it is first run on trial, to see
    /// whether it calls a variant of an ancestor.
    pub(super) fn probe(&mut self, cx: &mut Context, procedure: ProcedureId, clauses: Address) -> Move {
        let (term, ancestor) = (self.called_term(procedure), self.stacks.lineage.ancestor());
        if ancestor == Lineage::LOOPS {
            let goal = self.only_goal(term, CallSiteId::UNKNOWN, self.stacks.lineage);
            return self.call_tabled(cx, goal, clauses);
        }
        let variant = self.stacks.heap.export(cx.terms, term);
        if ancestor == 0 {
            if let Some(loops) =
                self.tables.probed.get(&variant).copied().or(self.database.has_new_rules.then_some(false))
            {
                return self.end_probe(cx, procedure, clauses, loops);
            }
            let patience = if variant.is_ground() { self.work() + PROBE_PATIENCE } else { u64::MAX };
            self.tables.probe = (self.stacks.choices.len() as u32, patience);
            self.stacks
                .push_choice(Alternative::Probe { procedure, clauses }, cx.terms.arguments(variant).len());
            (self.stacks.continuation, self.stacks.barrier) =
                (PROBE_ANSWER, self.stacks.choices.len() as u32);
            // The trial must wake nothing.
            let copy = self.stacks.heap.copy(term, Goals::Dropped);
            let arguments = self.stacks.heap.arguments(copy);
            self.stacks.registers[..arguments.len()].copy_from_slice(arguments);
        }
        match self.stacks.enter_ancestor(procedure, &[Cell::count(variant.bits() as usize)]) {
            Repetition::None => Move::Idle,
            Repetition::Loop | Repetition::ThroughNegation => self.stop_probe(cx, true),
        }
    }

    pub(super) fn probe_answer(&mut self, cx: &mut Context) -> Move {
        if self.work() > self.tables.probe.1 {
            self.stop_probe(cx, false)
        } else {
            Move::Failed(Failure::Test)
        }
    }

    fn stop_probe(&mut self, cx: &mut Context, loops: bool) -> Move {
        let choice = self.tables.probe.0;
        let Alternative::Probe { procedure, clauses } = self.stacks.choices[choice as usize].alternative
        else {
            return Move::Failed(Failure::Test);
        };
        self.stacks.return_to(choice);
        self.end_probe(cx, procedure, clauses, loops)
    }

    /// Runs the goal in earnest. Its arguments are in the registers.
    pub(super) fn end_probe(
        &mut self,
        cx: &mut Context,
        procedure: ProcedureId,
        clauses: Address,
        loops: bool,
    ) -> Move {
        let term = self.called_term(procedure);
        let variant = self.stacks.heap.export(cx.terms, term);
        self.tables.probed.insert(variant, loops);
        self.stacks.lineage = self.stacks.lineage.below(if loops { Lineage::LOOPS } else { Lineage::ENDS });
        if !loops {
            return self.go_to(Next::Code(clauses));
        }
        self.remark(Remark::BottomUp(variant));
        let goal = self.only_goal(term, CallSiteId::UNKNOWN, self.stacks.lineage);
        // The bottom-up engine does not see what this query has asserted, and tabling gives the same answers.
        let delegated = if self.database.has_changed() { None } else { self.delegate(cx, goal) };
        delegated.unwrap_or_else(|| self.call_tabled(cx, goal, clauses))
    }

    pub(super) fn look_up(&mut self, cx: &mut Context, goal: Goal, functor: Functor) -> Move {
        if self.stacks.heap.any_variable(goal.term).is_some() {
            return self.try_atoms(cx, goal, NONE, 0);
        }
        let atom = self.stacks.heap.export(cx.terms, goal.term);
        if functor == World::CONSTANT
            || self.program.setup.world.as_ref().is_some_and(|world| world.contains(atom))
        {
            return self.resolved(goal, Justification::Derived, usize::MAX);
        }
        Move::Failed(Failure::NoClause)
    }

    /// Unifies the goal with the next atom that fits, from a table or else from the world.
    pub(super) fn try_atoms(&mut self, cx: &Context, goal: Goal, table: u32, first: u32) -> Move {
        let (world, functor) = (self.program.setup.world.clone(), self.stacks.heap.functor(goal.term));
        let status = self.tables.all.get(table as usize).map_or(Status::Derived, |table| table.status);
        for next in first + 1.. {
            let atoms = match (self.tables.all.get(table as usize), &world, functor) {
                (Some(table), ..) => table.answers.as_slice(),
                (None, Some(world), Some(functor)) => world.atoms(functor),
                _ => &[],
            };
            let Some(&atom) = atoms.get(next as usize - 1) else { break };
            // An incomplete table may have grown by the time that this is returned to.
            let has_more = (next as usize) < atoms.len() || matches!(status, Status::Incomplete { .. });
            if has_more {
                self.push_choice_for(goal, Alternative::Atoms { table, next }, 1);
            }
            let trail = self.stacks.heap.trail().len();
            if self.unify_atom(cx, goal.term, atom) {
                return self.resolved(
                    goal,
                    if status == Status::Derived { Justification::Derived } else { Justification::Tabled },
                    trail,
                );
            }
            if has_more {
                self.stacks.pop_choice();
            }
            self.stacks.heap.fuel -= 1;
        }
        self.tables.all.get_mut(table as usize).into_iter().for_each(Table::note_consumed);
        Move::Failed(Failure::NoClause)
    }
}

//! What Prolog does where a table would be read too early.
//!
//! A negation, the condition of an if-then-else and an all-solutions predicate each act on the absence of an answer,
//! which an incomplete table may yet supply. A pure goal is then answered from the well-founded model. If that leaves
//! it undefined, or the goal is procedural, the search ends: Prolog has no way to go on without deciding a goal.

use super::goal::Goal;
use super::machine::{Machine, Move};
use super::program::{Form, Procedure};
use super::stacks::{Alternative, Choice};
use super::tabling::{Status, Table};
use crate::analysis::ProgramAnalysis;
use crate::engine::{Abort, Context, Incompleteness, solve_in_time};
use crate::logic::{Query, Term, symbol};

impl Machine {
    /// How many of the negations and conditions that began after this choice are still running.
    pub(super) fn conditions_since(&mut self, choice: u32) -> u32 {
        let newer = self.stacks.choices.get(choice as usize + 1..).unwrap_or_default();
        let count = newer.iter().filter(|choice| self.is_else(choice)).count();
        self.stacks.heap.fuel -= newer.len() as i64 / 8;
        count as u32
    }

    /// Whether a choice is taken only if a condition fails. The condition's success removes it.
    fn is_else(&self, choice: &Choice) -> bool {
        match choice.alternative {
            Alternative::Negation { .. } => true,
            Alternative::Code(address) => self.program.else_branches.binary_search(&address).is_ok(),
            Alternative::Branch(next) => {
                let heap = &self.stacks.heap;
                let whole = self.goal(self.stacks.saved[choice.saved as usize - 3]);
                let first = whole.and_then(|goal| heap.as_pair(goal.term, symbol::OR));
                let mut rests = std::iter::successors(first, |pair| heap.as_pair(pair.1, symbol::OR));
                rests.nth(next as usize - 1).is_some_and(|(running, _)| self.is_if_then(running))
            }
            _ => false,
        }
    }

    /// Answers a goal without its table, which is incomplete.
    pub(super) fn answer_from_model(&mut self, cx: &mut Context, goal: Goal, variant: Term) -> Move {
        let table = match self.tables.delegated.get(&variant) {
            Some(&Some(table)) if !self.database.has_changed() => table,
            _ => match self.well_founded_instances(cx, variant) {
                Ok(Ok(atoms)) => self.tables.add(Table::of(atoms, Status::Complete)),
                Ok(Err(cause)) => return self.give_up(cause),
                Err(abort) => return self.abort_with(abort),
            },
        };
        self.tables.delegated.insert(variant, Some(table));
        self.try_atoms(cx, goal, table, 0)
    }

    /// Whether the other engines can answer a query. They do not see what this search has asserted or retracted, and a
    /// called variable could turn out to be procedural and lead back here.
    fn can_delegate(&self, cx: &Context, query: &Query) -> bool {
        let Ok(analysis) = ProgramAnalysis::of(cx.kb, cx.terms, query) else { return false };
        let differs = |own: &Procedure| {
            own.is_changed
                || matches!(own.form, Form::Undefined) && cx.kb.own_definition(own.functor).is_some()
        };
        let mut changed = self.program.procedures.iter().filter(|own| differs(own));
        !analysis.whole.calls && changed.all(|own| analysis.graph.node(own.functor).is_none())
    }

    /// The instances of `atom` that are true, if all the others are false.
    fn well_founded_instances(
        &self,
        cx: &mut Context,
        atom: Term,
    ) -> Result<Result<Vec<Term>, Incompleteness>, Abort> {
        let variables: Vec<Term> = cx.terms.variables(&[atom]).into_iter().map(Term::variable).collect();
        let query = Query::internal(cx.terms, &variables, &[atom]);
        if !self.can_delegate(cx, &query) {
            return Ok(Err(Incompleteness::UnfinishedTable(atom)));
        }
        let solution = solve_in_time(cx, &query, usize::MAX)?;
        match solution.incompleteness.first() {
            Some(&Incompleteness::Stopped(stop)) => Err(stop.into()),
            Some(&cause) => Ok(Err(cause)),
            None => {
                let instance = |answer| {
                    let values = cx.terms.arguments(answer).to_vec();
                    let instance = cx.terms.instantiate(atom, &values);
                    cx.terms.canonical(instance)
                };
                Ok(Ok(solution.answers.into_iter().map(instance).collect()))
            }
        }
    }
}

//! What a watcher may know about the selected goal, and about the goals that it descends from.

use super::call_site::CallSiteId;
use super::goal::Goal;
use super::machine::{Dialect, Machine, Next};
use super::program::Form;
use crate::engine::{Context, Justification};
use crate::kb::ClauseId;
use crate::logic::heap::Cell;
use crate::logic::{Connective, symbol};

/// A goal of a watched machine, for as long as backtracking has not removed it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct GoalId(pub(super) Cell);

/// How a goal is resolved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GoalKind {
    Clauses,
    Tabled,
    /// By the library, in one step.
    Library,
    Builtin,
    Negation,
    Disjunction,
    /// A disjunction that has a `->` or a `*->`.
    Conditional,
    /// A `!` that is written in this clause.
    Cut(Option<ClauseId>),
    /// The cut that a conditional makes once its condition holds.
    Commit(Option<ClauseId>),
}

impl GoalKind {
    /// The justification of the step that passes it, if it is a cut of either kind.
    pub(super) fn as_cut(self) -> Option<Justification> {
        match self {
            GoalKind::Cut(_) => Some(Justification::Cut),
            GoalKind::Commit(_) => Some(Justification::Commit),
            _ => None,
        }
    }
}

/// How many woken goals may stand before the one that was next.
const MOST_WOKEN: usize = 16;

impl Machine {
    /// The goal that the next move resolves, unless that move backtracks or is part of a longer step.
    pub(super) fn next_goal(&self) -> Option<Goal> {
        (matches!(self.next, Next::Goals) && self.is_stepping()).then(|| self.goal(self.goals))?
    }

    pub fn selected(&mut self, cx: &Context) -> Option<(GoalId, GoalKind)> {
        let goal = self.next_goal()?;
        Some((GoalId(goal.node), self.kind_of(cx, goal)))
    }

    fn kind_of(&mut self, cx: &Context, goal: Goal) -> GoalKind {
        if let Some(cut) = self.cut_kind(goal) {
            return cut;
        }
        let term = self.stacks.heap.deref(goal.term);
        match self.procedure_of(cx, term) {
            _ if self.is_conditional(term) => GoalKind::Conditional,
            Some((_, Form::Connective(Connective::Or))) => GoalKind::Disjunction,
            Some((_, Form::Connective(Connective::Not))) => GoalKind::Negation,
            Some((id, Form::Clauses)) if self.program.procedure(id).is_tabled => GoalKind::Tabled,
            Some((_, Form::Library)) if !self.program.setup.opens_library => GoalKind::Library,
            Some((_, Form::Clauses | Form::Library | Form::Askable | Form::Undefined)) => GoalKind::Clauses,
            _ => GoalKind::Builtin,
        }
    }

    pub(super) fn cut_kind(&self, goal: Goal) -> Option<GoalKind> {
        let (site, parent) = (&self.program.sites[goal.site], self.goal(goal.parent));
        if goal.site == CallSiteId::SOFT_CUT {
            return Some(GoalKind::Commit(parent.and_then(|parent| self.program.sites[parent.site].clause)));
        } else if self.dialect() == Dialect::Logic || goal.term != Cell::name(symbol::CUT) {
            return None;
        }
        let is_written = site.is_written && site.source.as_name() == Some(symbol::CUT);
        let commits = !is_written && parent.is_some_and(|parent| self.is_conditional(parent.term));
        Some(if commits { GoalKind::Commit(site.clause) } else { GoalKind::Cut(site.clause) })
    }

    /// Whether `branch` is `Condition -> Then` or `Condition *-> Then`.
    pub(super) fn is_if_then(&self, branch: Cell) -> bool {
        [symbol::THEN, symbol::SOFT_THEN]
            .iter()
            .any(|&arrow| self.stacks.heap.as_pair(branch, arrow).is_some())
    }

    fn is_conditional(&self, term: Cell) -> bool {
        let heap = &self.stacks.heap;
        let rest = |&term: &Cell| Some(heap.as_pair(term, symbol::OR)?.1);
        let first = |rest| heap.as_pair(rest, symbol::OR).map_or(rest, |pair| pair.0);
        self.dialect() == Dialect::Prolog
            && std::iter::successors(Some(term), rest).any(|rest| self.is_if_then(first(rest)))
    }

    /// Whether a goal that was resolved when the heap had so many `cells` still has descendants to be proved. It holds
    /// for Prolog's order only.
    pub(super) fn is_under_way(&self, GoalId(node): GoalId, cells: usize) -> bool {
        let pending = std::iter::successors(self.goal(self.goals), |goal| self.goal(goal.next));
        let descends = |parent: Cell| parent == node || parent.is_compound() && parent.address() >= cells;
        pending.take(MOST_WOKEN + 1).any(|goal| descends(goal.parent))
    }

    /// How many choices are left to return to.
    pub fn choice_count(&self) -> usize {
        self.stacks.choices.len() - 1
    }
}

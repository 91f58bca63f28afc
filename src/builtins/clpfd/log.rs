//! A record of what propagation does, for showing it. There is none unless [`Workspace::log`](super::Workspace) is set.
#![allow(dead_code)]

use super::domain::Domain;
use super::int::Int;
use super::solver::{Solver, Step};
use crate::builtins::Comparison;
use crate::logic::Term;
use crate::logic::heap::{Cell, Exporter};

/// Variables are numbered as they get their domains. Backtracking frees no number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VariableId(pub usize);

/// A place in [`Log::constraints`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ConstraintId(pub usize);

/// A goal as it was when it was called.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub goal: Term,
    /// For each variable of the goal, by its number there.
    pub variables: Vec<VariableId>,
}

/// `Posted`, `Unified` and `Chosen` begin a propagation, and `Settled` or `Failed` ends it.
#[derive(Clone, Debug)]
pub enum Event {
    /// A variable has got the domain `inf..sup`. `cell` is what it was until then. One that is in no [`Constraint`]
    /// stands for a part of one, such as a product or a truth value.
    Created {
        variable: VariableId,
        cell: Cell,
    },
    Posted(ConstraintId),
    /// The program has bound constrained variables.
    Unified,
    /// A branch of the labelling, below `depth` others.
    Chosen {
        depth: usize,
        variable: VariableId,
        relation: Comparison,
        value: Int,
    },
    /// One of a constraint's propagators runs.
    Run(ConstraintId),
    /// An empty `to` is a wipe-out.
    Narrowed {
        variable: VariableId,
        from: Domain,
        to: Domain,
    },
    Merged {
        variable: VariableId,
        into: VariableId,
    },
    Settled,
    Failed,
}

#[derive(Clone, Debug)]
pub struct Log {
    pub events: Vec<Event>,
    pub constraints: Vec<Constraint>,
    /// No event is added while there are so many.
    pub most_events: usize,
    variables: usize,
}

impl Log {
    pub fn new(most_events: usize) -> Log {
        Log { events: Vec::new(), constraints: Vec::new(), most_events, variables: 0 }
    }

    pub fn is_full(&self) -> bool {
        self.events.len() >= self.most_events
    }
}

impl Solver<'_> {
    #[inline]
    pub fn log(&mut self, event: Event) {
        if let Some(log) = self.runtime.constraints.log.as_mut().filter(|log| !log.is_full()) {
            log.events.push(event);
        }
    }

    pub fn log_variable(&mut self, cell: Cell) -> VariableId {
        let Some(log) = &mut self.runtime.constraints.log else { return VariableId(0) };
        let variable = VariableId(log.variables);
        log.variables += 1;
        self.log(Event::Created { variable, cell });
        variable
    }

    /// Notes the present goal.
    #[inline]
    pub fn log_posting(&mut self) -> Step {
        if self.runtime.constraints.log.as_ref().is_none_or(|log| log.is_full()) {
            return Ok(());
        }
        let mut exporter = Exporter::default();
        let (goal, mut variables) = (exporter.export(self.heap, self.terms, self.goal), Vec::new());
        // Any other variable, such as the name of a task, must stay free to take any value.
        let operands = self.goal_operands();
        for variable in exporter.variables {
            variables.push(match operands.contains(&variable) {
                true => self.operand(variable).map(|operand| self.number_of(self.record(operand)))?,
                false => self.log_variable(variable),
            });
        }
        if let Some(log) = &mut self.runtime.constraints.log {
            self.constraint = ConstraintId(log.constraints.len());
            log.constraints.push(Constraint { goal, variables });
        }
        self.log(Event::Posted(self.constraint));
        Ok(())
    }

    fn goal_operands(&mut self) -> rustc_hash::FxHashSet<Cell> {
        let mut goal = self.goal;
        if self.spelling(goal).0 == "cumulative" {
            let tasks = self.heap.items(self.arguments[0]).0;
            let parts: Vec<Cell> =
                tasks.iter().flat_map(|&task| self.heap.arguments(task).iter().take(4)).copied().collect();
            let options = self.arguments.get(1).copied().unwrap_or(Cell::NIL);
            goal = self.heap.list(&parts, options);
        }
        self.heap.variables(goal).into_iter().collect()
    }
}

//! A record of what propagation does, for showing it. There is none unless [`Workspace::log`](super::Workspace) is set.

use super::domain::Domain;
use super::int::Int;
use super::names::Names;
use super::solver::{Solver, Step};
use crate::builtins::{Call, Comparison};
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

/// Propagations are numbered from 1 as they begin. Before the first there is 0.
#[derive(Clone, Copy, Debug)]
pub struct PropagationId(pub usize);

/// The key under which the heap keeps the last propagation of the present branch.
const LAST_PROPAGATION: &str = "last propagation";

/// What a search can come to between propagations, from the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Milestone {
    /// A labelling has given all its variables values.
    Solution,
    /// That solution is the best so far.
    Best,
    /// An answer whose constraints were not found to have a solution.
    Undecided,
    Answer,
}

/// A propagation lasts from `Began` to `Settled` or `Failed`. Its cause is `Posted`, `Unified` or `Chosen`.
#[derive(Clone, Debug)]
pub enum Event {
    /// Backtracking has taken back every propagation since `after`.
    Began {
        after: PropagationId,
    },
    Reached {
        after: PropagationId,
        milestone: Milestone,
    },
    /// A search for an optimum asks for a cost below the best so far. There is no variable if the cost is known already.
    Bounded {
        cost: Option<VariableId>,
        below: Int,
    },
    /// A variable has got the domain `inf..sup`. One that is in no [`Constraint`]
    /// stands for a part of one, such as a product or a truth value.
    Created {
        variable: VariableId,
    },
    Posted(ConstraintId),
    /// The program has bound constrained variables.
    Unified,
    /// One of them, to this value.
    Given {
        variable: VariableId,
        value: Int,
    },
    /// A branch of the labelling.
    Chosen {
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

#[derive(Clone, Debug, Default)]
pub struct Log {
    pub events: Vec<Event>,
    pub constraints: Vec<Constraint>,
    /// No event is added while there are so many.
    pub most_events: usize,
    pub names: Names,
    /// Whether a labelling has begun, even one with nothing left to choose.
    pub has_labelled: bool,
    variables: usize,
    propagations: usize,
}

impl Log {
    pub fn new(most_events: usize) -> Log {
        Log { most_events, ..Log::default() }
    }

    pub fn is_full(&self) -> bool {
        self.events.len() >= self.most_events
    }
}

impl Event {
    pub fn bytes(&self) -> usize {
        let Event::Narrowed { from, to, .. } = self else { return size_of::<Event>() };
        let ends = from.0.iter().chain(&to.0).flat_map(|(low, high)| [low, high]);
        size_of::<Event>() + ends.map(|end| size_of::<Int>() + end.bits() as usize / 8).sum::<usize>()
    }
}

impl Call<'_> {
    #[inline]
    pub fn log_milestone(&mut self, milestone: Milestone) {
        if self.runtime.constraints.log.is_some() {
            let mut solver = Solver::new(self);
            let after = solver.last_propagation();
            solver.log(Event::Reached { after, milestone });
        }
    }
}

impl Solver<'_> {
    fn last_propagation(&mut self) -> PropagationId {
        PropagationId(
            self.heap.assigned(self.terms.private_symbol(LAST_PROPAGATION)).map_or(0, Cell::as_count),
        )
    }

    /// Notes a bound, unless the cost keeps it already.
    #[inline]
    pub fn log_bound(&mut self, cost: Cell, below: &Int) {
        if self.is_logging && self.range(cost).1 >= *below {
            let cost =
                Some(self.value(cost)).filter(|x| x.is_variable()).map(|x| self.number_of(self.record(x)));
            self.log(Event::Bounded { cost, below: below.clone() });
        }
    }

    #[cold]
    pub fn log_beginning(&mut self) {
        let after = self.last_propagation();
        if let Some(log) = self.runtime.constraints.log.as_mut().filter(|log| !log.is_full()) {
            log.events.push(Event::Began { after });
            log.propagations += 1;
            self.heap.assign(self.terms.private_symbol(LAST_PROPAGATION), Cell::count(log.propagations));
        }
    }

    #[inline]
    pub fn log(&mut self, event: Event) {
        if let Some(log) = self.runtime.constraints.log.as_mut().filter(|log| !log.is_full()) {
            log.events.push(event);
        }
    }

    pub fn log_variable(&mut self) -> VariableId {
        let Some(log) = &mut self.runtime.constraints.log else { return VariableId(0) };
        let variable = VariableId(log.variables);
        log.variables += 1;
        self.log(Event::Created { variable });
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
                false => self.log_variable(),
            });
        }
        self.find_names(&variables);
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

//! The constraints that are left on a term: as goals, and whether any values satisfy them.

use rustc_hash::FxHashSet;

use super::domain::Domain;
use super::int::{Int, ZERO};
use super::solver::{Change, Kind, Propagator, Solver};
use crate::builtins::Call;
use crate::logic::heap::Cell;

/// The work that the search for values may do, and so much more for each variable.
const MOST_WORK: u64 = 1 << 21;
const WORK_PER_VARIABLE: u64 = 1 << 8;
/// The values that it tries of an infinite domain.
const MOST_TRIES: u32 = 64;
/// It chooses among so many variables.
const LOOKAHEAD: usize = 128;

/// All that a term is connected with, through constraints and through goals that wait.
#[derive(Default)]
pub struct Network {
    /// Those with a domain or a waiting goal.
    pub variables: Vec<Cell>,
    /// The domains, and then each constraint as it was written.
    pub goals: Vec<Cell>,
}

/// A value that is being tried, and how to take it back.
struct Trial {
    trail: usize,
    cells: usize,
    /// The variables before this place have values.
    first_open: usize,
    variable: Cell,
    value: Int,
    earlier_tries: u32,
}

impl Solver<'_> {
    fn open_parts(&self, propagator: Propagator) -> impl Iterator<Item = Cell> {
        self.parts(propagator).iter().copied().filter(|&x| self.value(x).is_variable())
    }

    /// Whether it may still rule out values that the domains have.
    fn is_pending(&self, propagator: Propagator) -> bool {
        let mut open = self.open_parts(propagator);
        match self.kind(propagator) {
            None => false,
            Some(Kind::Offset | Kind::Distance | Kind::Different | Kind::Distinct) => open.nth(1).is_some(),
            Some(_) => open.next().is_some(),
        }
    }

    fn propagators_of(&self, variable: Cell) -> impl Iterator<Item = Propagator> {
        Change::ALL.into_iter().flat_map(move |change| self.waiting(self.record(variable), change))
    }

    fn network(&mut self, term: Cell, floor: Option<usize>) -> Network {
        let (mut variables, mut constraints) = (Vec::new(), Vec::new());
        let (mut seen, mut written) = (FxHashSet::default(), FxHashSet::default());
        let posted = floor
            .into_iter()
            .flat_map(|floor| self.heap.constraints().take_while(move |own| own.address() >= floor));
        let mut propagators: Vec<Propagator> = posted.map(|own| Propagator(own.address())).collect();
        // Each term, with whether the program wrote it.
        let mut terms = std::collections::VecDeque::from([(term, true)]);
        loop {
            while let Some((term, is_written)) = terms.pop_front() {
                for variable in self.heap.variables(term).into_iter().filter(|own| own.is_attributed()) {
                    written.extend(is_written.then_some(variable));
                    if seen.insert(variable) {
                        variables.push(variable);
                        let waiting: Vec<_> = self.heap.suspensions(variable).collect();
                        terms.extend(waiting.into_iter().map(|own| (own.goal(self.heap), true)));
                        if self.heap.has_attribute(variable) {
                            propagators.extend(self.propagators_of(variable));
                        }
                    }
                }
            }
            let Some(propagator) = propagators.pop() else { break };
            self.heap.fuel -= 1;
            if seen.insert(Cell::count(propagator.0)) && self.is_pending(propagator) {
                let goal = self.goal_of(propagator);
                if seen.insert(goal) {
                    terms.push_back((goal, true));
                    constraints.push(goal);
                }
                terms.extend(self.open_parts(propagator).map(|x| (x, false)));
            }
        }
        constraints.sort_unstable();
        let mut goals = Vec::new();
        for &variable in &variables {
            if written.contains(&variable) && self.heap.has_attribute(variable) {
                let domain = self.domain(variable);
                if domain != Domain::all() || !self.propagators_of(variable).any(|own| self.is_pending(own)) {
                    let domain = self.domain_term(&domain);
                    goals.push(self.call().compound("in", &[variable, domain]));
                }
            }
        }
        goals.extend(constraints);
        Network { variables, goals }
    }

    /// Labels the variables, smallest domain first, with the values nearest to zero first.
    fn has_solution(&mut self, variables: &[Cell], different: &[(Cell, Cell)]) -> bool {
        let (mut trials, mut first_open, mut retried) = (Vec::<Trial>::new(), 0, None);
        loop {
            first_open +=
                variables[first_open..].iter().take_while(|&&x| !self.value(x).is_variable()).count();
            let open = variables[first_open..]
                .iter()
                .take(LOOKAHEAD)
                .map(|&x| self.value(x))
                .filter(|x| x.is_variable());
            let next = open.min_by_key(|&x| self.size(x));
            let is_possible = !different.iter().any(|&(a, b)| self.heap.is_identical(self.terms, a, b));
            let mut holds =
                is_possible && self.spend(LOOKAHEAD.min(variables.len()) + different.len(), 0).is_ok();
            if holds {
                let Some(variable) = next else { return true };
                let nearest = self.domain(variable).0.into_iter().map(|(low, high)| ZERO.clamp(low, high));
                let value = nearest.min_by_key(|value| (value.abs(), value.sign() < 0)).unwrap_or(ZERO);
                let earlier_tries = retried.take().filter(|&(own, _)| own == variable).map_or(0, |own| own.1);
                let (trail, cells) = (self.heap.trail().len(), self.heap.len());
                let assigned = self.assign(variable, &value);
                trials.push(Trial { trail, cells, first_open, variable, value, earlier_tries });
                holds = self.settle(assigned);
            }
            while !holds {
                let Some(trial) = trials.pop().filter(|_| self.exception.is_none()) else { return false };
                self.heap.undo(trial.trail, trial.cells);
                (first_open, retried) = (trial.first_open, Some((trial.variable, trial.earlier_tries + 1)));
                if trial.earlier_tries < MOST_TRIES || self.size(trial.variable) < u64::MAX {
                    let removed = self.remove_int(trial.variable, &trial.value);
                    holds = self.settle(removed);
                }
            }
        }
    }
}

impl Call<'_> {
    /// With a `floor`, it also has every constraint that was posted since the heap had that height.
    pub fn constraint_network(&mut self, term: Cell, floor: Option<usize>) -> Network {
        if self.heap.constraints().next().is_none() && self.heap.any_variable(term).is_none() {
            return Network::default();
        }
        Solver::new(self).network(term, floor)
    }

    /// Whether a short search finds values that satisfy the constraints, and keep each of these pairs `different`.
    pub fn can_satisfy(&mut self, network: &Network, different: &[(Cell, Cell)]) -> bool {
        let variables: Vec<Cell> =
            network.variables.iter().copied().filter(|&x| self.heap.has_attribute(x)).collect();
        let (log, Call { heap, terms, runtime, .. }) = (self.runtime.constraints.log.take(), self);
        heap.refuel(0);
        let is_found = heap.tentatively(|heap, _| {
            let mut call = Call { heap, terms, runtime, arguments: &[] };
            let mut solver = Solver::new(&mut call);
            solver.most_work = solver.heap.work() + MOST_WORK + WORK_PER_VARIABLE * variables.len() as u64;
            solver.has_solution(&variables, different)
        });
        runtime.constraints.log = log;
        is_found
    }
}

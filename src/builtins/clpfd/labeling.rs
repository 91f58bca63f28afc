//! The steps of labelling: which variable is next, and how its domain is split. `library/clpfd.pl` makes the choices.

use std::cmp::Reverse;

use itertools::Itertools;

use super::int::Int;
use super::log::{Event, Milestone};
use super::solver::{Failed, Solver, Step};
use crate::builtins::call::Outcome;
use crate::builtins::{Call, Comparison};
use crate::logic::heap::{Cell, Tag};
use crate::logic::symbol;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Selection {
    Leftmost,
    FirstFail,
    MostConstrained,
    Min,
    Max,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Branching {
    Step,
    Enumerate,
    Bisect,
}

/// The options of each group, with the default first.
const OPTIONS: [&[&str]; 3] =
    [&["leftmost", "ff", "ffc", "min", "max"], &["up", "down"], &["step", "enum", "bisect"]];

/// The place of the chosen option in each group, four bits each. The library holds it as an integer.
#[derive(Clone, Copy)]
struct Strategy(usize);

impl Strategy {
    fn selection(self) -> Selection {
        use Selection::*;
        [Leftmost, FirstFail, MostConstrained, Min, Max][self.0 & 15]
    }

    fn is_down(self) -> bool {
        self.0 >> 4 & 15 == 1
    }

    fn branching(self) -> Branching {
        [Branching::Step, Branching::Enumerate, Branching::Bisect][self.0 >> 8]
    }
}

/// `labeling_strategy(Options, Variables, Strategy, Objectives)` checks the arguments of `labeling/2`.
pub(super) fn strategy(call: &mut Call) -> Outcome {
    let (options, variables) = (call.list(call.argument(0))?, call.list(call.argument(1))?);
    let solver = Solver::new(call);
    let is_finite = |x: Cell| {
        (solver.heap.has_attribute(x) && x.is_variable() || solver.int(x).is_some())
            && (solver.bounds(x).is_some()
                || matches!(solver.range(x), (min, max) if min.is_finite() && max.is_finite()))
    };
    if let Some(other) = variables.into_iter().find(|&x| !x.is(Tag::Big) && !is_finite(x)) {
        return Err(call.type_error("integer", other));
    }
    let (mut chosen, mut objectives) = ([None; 3], Vec::new());
    for option in options {
        let Some(functor) = call.heap.functor(option) else {
            return Err(super::outside_domain(call, "labeling_option", option));
        };
        let name = call.terms.text(functor.name);
        let found =
            (0..3).find_map(|group| Some((group, OPTIONS[group].iter().position(|&own| own == name)?)));
        match (name, functor.arity, found) {
            ("min" | "max" | "minimize" | "maximize", 1, _) => objectives.push(option),
            ("all", 0, _) => {}
            (_, 0, Some((group, place))) => {
                if let Some(earlier) = chosen[group].replace(place) {
                    let kind = if earlier == place {
                        "nonrepeating_labeling_options"
                    } else {
                        "consistent_labeling_options"
                    };
                    return Err(call.domain_error(kind, call.argument(0)));
                }
            }
            _ => return Err(call.domain_error("labeling_option", option)),
        }
    }
    if let Some(log) = &mut call.runtime.constraints.log {
        log.has_labelled = true;
    }
    let strategy = chosen.iter().rev().fold(0, |all, place| all << 4 | place.unwrap_or(0));
    Ok(call.give(2, Cell::count(strategy))? && call.give_list(3, &objectives)?)
}

/// `next_choice(Variables, Strategy, Rest, X, Value)`. `Rest` begins at the first that is open, and is `[]` if none is.
pub(super) fn next_choice(call: &mut Call) -> Outcome {
    let mut solver = Solver::new(call);
    let (mut rest, strategy) = (solver.argument(0), Strategy(solver.argument(1).as_count()));
    while rest.is(Tag::List) && !solver.value(solver.heap.at(rest.address())).is_variable() {
        rest = solver.value(solver.heap.at(rest.address() + 1));
    }
    let Some(x) = solver.select(rest, strategy.selection()) else {
        call.log_milestone(Milestone::Solution);
        return call.give(2, Cell::NIL);
    };
    let (min, max) = solver.range(x);
    let value = match strategy.branching() {
        Branching::Bisect => (&min + &max).div_truncated(&Int::Small(2)).min(max.plus(-1)),
        _ if strategy.is_down() => max,
        _ => min,
    };
    let value = solver.cell(&value);
    solver.heap.fuel -= solver.long_work.take();
    Ok(call.give(2, rest)? && call.give(3, x)? && call.give(4, value)?)
}

/// `take_branch(Side, Strategy, X, Value, Bound)`, where the first side is 0. A bound is `Incumbent-Cost`.
pub(super) fn take_branch(call: &mut Call) -> Outcome {
    Solver::solve(call, |solver| {
        let (is_first, strategy) =
            (solver.argument(0) == Cell::count(0), Strategy(solver.argument(1).as_count()));
        let (x, value) = (solver.argument(2), solver.int(solver.argument(3)).ok_or(Failed)?);
        let relation = match strategy.branching() {
            Branching::Bisect if is_first != strategy.is_down() => Comparison::AtMost,
            Branching::Bisect => Comparison::Greater,
            _ if is_first => Comparison::Same,
            _ => Comparison::Other,
        };
        if solver.is_logging && x.is_variable() {
            let variable = solver.number_of(solver.record(x));
            solver.log(Event::Chosen { variable, relation, value: value.clone() });
        }
        solver.restrict(x, relation, &value)?;
        let Some((incumbent, cost)) = solver.heap.as_pair(solver.argument(4), symbol::MINUS) else {
            return Ok(());
        };
        match solver.runtime.constraints.incumbents.get(incumbent.as_count()).cloned() {
            Some(least) if cost.is_variable() && !solver.heap.has_attribute(cost) || least == Int::Sup => {
                Ok(())
            }
            least => {
                let below = least.unwrap_or(Int::Sup);
                solver.log_bound(cost, &below);
                solver.restrict(cost, Comparison::Less, &below)
            }
        }
    })
}

pub(super) fn new_incumbent(call: &mut Call) -> Outcome {
    call.runtime.constraints.incumbents.push(Int::Sup);
    call.give(0, Cell::count(call.runtime.constraints.incumbents.len() - 1))
}

/// `improve_incumbent(Incumbent, Cost)`, at a solution.
pub(super) fn improve_incumbent(call: &mut Call) -> Outcome {
    let (number, cost) = (call.argument(0).as_count(), call.argument(1));
    let cost = call.heap.as_number(cost).and_then(Int::of).ok_or_else(|| call.instantiation_error())?;
    if let Some(least) = call.runtime.constraints.incumbents.get_mut(number) {
        let is_better = cost < *least;
        *least = cost.min(least.clone());
        if is_better {
            call.log_milestone(Milestone::Best);
        }
    }
    Ok(true)
}

/// `take_incumbent(Incumbent, Least)` fails if there was no solution. An exception may have left newer ones behind.
pub(super) fn take_incumbent(call: &mut Call) -> Outcome {
    let number = call.argument(0).as_count();
    call.runtime.constraints.incumbents.truncate(number + 1);
    let least = call.runtime.constraints.incumbents.pop().and_then(|least| least.number());
    least.map(|least| call.heap.number(&least)).map_or(Ok(false), |least| call.give(1, least))
}

/// `next_value(Strategy, X, Value, Next)`: the value that follows in an enumeration.
pub(super) fn next_value(call: &mut Call) -> Outcome {
    let mut solver = Solver::new(call);
    let (is_down, own) =
        (Strategy(solver.argument(0).as_count()).is_down(), solver.domain(solver.argument(1)));
    let Some(value) = solver.int(solver.argument(2)) else { return Ok(false) };
    let next = match is_down {
        true => own.0.iter().rev().find(|own| own.0 < value).map(|own| own.1.clone().min(value.plus(-1))),
        false => own.0.iter().find(|own| own.1 > value).map(|own| own.0.clone().max(value.plus(1))),
    };
    next.map(|next| solver.cell(&next)).map_or(Ok(false), |next| call.give(3, next))
}

/// `enumerates(Strategy)`.
pub(super) fn enumerates(call: &mut Call) -> Outcome {
    Ok(Strategy(call.argument(0).as_count()).branching() == Branching::Enumerate)
}

impl Solver<'_> {
    fn restrict(&mut self, x: Cell, relation: Comparison, value: &Int) -> Step {
        match relation {
            Comparison::Same => self.assign(x, value),
            Comparison::Other => self.remove_int(x, value),
            Comparison::AtMost => self.narrow(x, &Int::Inf, value),
            Comparison::Less => self.narrow(x, &Int::Inf, &value.plus(-1)),
            Comparison::AtLeast => self.narrow(x, value, &Int::Sup),
            Comparison::Greater => self.narrow(x, &value.plus(1), &Int::Sup),
        }
    }

    /// The first of the best.
    fn select(&self, list: Cell, selection: Selection) -> Option<Cell> {
        let counted = self.heap.each_item(list).inspect(|_| self.long_work.set(self.long_work.get() + 1));
        let mut open = counted.map(|item| self.value(item)).filter(|x| x.is_variable());
        match selection {
            Selection::Leftmost => open.next(),
            Selection::FirstFail => {
                let mut best = None;
                for x in open {
                    let size = self.size(x);
                    if size == 2 {
                        return Some(x);
                    } else if best.is_none_or(|(least, _)| size < least) {
                        best = Some((size, x));
                    }
                }
                best.map(|best| best.1)
            }
            Selection::MostConstrained => {
                open.min_set_by_key(|&x| self.size(x)).into_iter().min_by_key(|&x| Reverse(self.degree(x)))
            }
            Selection::Min => open.min_by_key(|&x| self.range(x).0),
            Selection::Max => open.min_by_key(|&x| Reverse(self.range(x).1)),
        }
    }
}

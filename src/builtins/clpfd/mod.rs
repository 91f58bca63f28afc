//! Constraints over the integers: `library(clpfd)`.
//!
//! A variable's domain and its propagators are terms on the heap ([`store`]). A constraint is read into propagators
//! ([`expression`], [`reified`]), which [`solver`] runs until no domain changes. Labelling, and the constraints that are
//! made of others, are clauses in `library/clpfd.pl`.

mod distinct;
mod domain;
mod expression;
mod functions;
mod int;
mod labeling;
mod linear;
pub mod log;
mod matching;
mod names;
mod reified;
mod residue;
mod scheduling;
mod solver;
mod store;
mod sweep;
mod tables;

pub use domain::Domain;
pub use expression::relation_named;
pub use functions::is_integer_function;
pub use int::Int;
pub use residue::Network;
pub use solver::Workspace;
use solver::{Solver, Step, require};

use super::call::Outcome;
use super::table::{Row, Text, primitive, procedure};
use super::{Call, Comparison, Exception};
use crate::logic::heap::Cell;

/// The heading of the rows that only `use_module(library(clpfd))` brings in.
pub const GROUP: Text = "Constraints";

macro_rules! constraint {
    ($name:literal / $arity:literal, $post:expr, $example:literal, $help:literal) => {
        procedure($name, $arity, |call| Solver::post(call, $name, $post), $example, $help)
    };
}

macro_rules! comparison {
    ($name:literal, $relation:ident, $example:literal, $help:literal) => {
        constraint!(
            $name / 2,
            |s| s.compare(Comparison::$relation, s.argument(0), s.argument(1)),
            $example,
            $help
        )
    };
}

#[rustfmt::skip]
pub(super) static ROWS: &[Row] = &[
    comparison!("#=", Same, "7 #= X + 3", "The two integer expressions are equal. Either may have variables."),
    comparison!("#\\=", Other, "X in 1..2, X #\\= 1", "The two integer expressions differ."),
    comparison!("#<", Less, "X in 1..5, X #< 2", "The first integer expression is less than the second."),
    comparison!("#>", Greater, "X in 1..5, X #> 4", "The first integer expression is greater than the second."),
    comparison!("#=<", AtMost, "X in 1..5, X #=< 1", "The first integer expression is at most the second."),
    comparison!("#>=", AtLeast, "X in 1..5, X #>= 5", "The first integer expression is at least the second."),
    constraint!("in"/2, |s| restrict(s, &[s.argument(0)]), "X in 1..3 \\/ 7..sup", "The integer lies in the domain: a number, `Low..High` with `inf` and `sup` for no bound, or a union with `\\/`."),
    constraint!("ins"/2, |s| s.operands(s.argument(0)).and_then(|all| restrict(s, &all)), "[X, Y] ins 0..9", "Each of the list lies in the domain."),
    constraint!("#\\"/1, |s| s.post_formula(), "X in 1..2, #\\ X #= 1", "The constraint does not hold."),
    constraint!("#/\\"/2, |s| s.post_formula(), "X #> 1 #/\\ X #< 3", "Both constraints hold."),
    constraint!("#\\/"/2, |s| s.post_formula(), "X #= 1 #\\/ X #= 3", "At least one of the constraints holds."),
    constraint!("#\\"/2, |s| s.post_formula(), "X #= 1 #\\ 2 #> 1", "Exactly one of the constraints holds."),
    constraint!("#==>"/2, |s| s.post_formula(), "2 #> 1 #==> X #= 3", "If the first constraint holds, so does the second."),
    constraint!("#<=="/2, |s| s.post_formula(), "X #= 3 #<== 2 #> 1", "If the second constraint holds, so does the first."),
    constraint!("#<==>"/2, |s| s.post_formula(), "B #<==> X #> 1, X = 2", "Both constraints hold, or neither. A variable stands for a truth value, 0 or 1."),
    constraint!("#=>"/2, |s| s.post_formula(), "2 #> 1 #=> X #= 3", "SICStus Prolog's name for `#==>`."),
    constraint!("#<="/2, |s| s.post_formula(), "X #= 3 #<= 2 #> 1", "SICStus Prolog's name for `#<==`."),
    constraint!("#<=>"/2, |s| s.post_formula(), "B #<=> X #> 1, X = 2", "SICStus Prolog's name for `#<==>`."),
    constraint!("all_different"/1, |s| s.post_different(), "[X, Y] ins 1..2, all_different([X, Y]), X = 1", "No two of the list are equal. A value that one has is taken from the others."),
    constraint!("all_distinct"/1, |s| s.post_distinct(), "[X, Y] ins 1..2, Z in 1..3, all_distinct([X, Y, Z])", "The same, but it removes every value that is in no solution."),
    constraint!("sum"/3, |s| weighted_sum(s, None), "sum([X, 2, 3], #=, 9)", "The sum of the list stands in this relation to the expression."),
    constraint!("scalar_product"/4, |s| weighted_sum(s, Some(s.argument(0))), "scalar_product([2, 3], [X, 1], #=, 9)", "The same for the second list, with the first as its weights."),
    constraint!("element"/3, |s| s.post_element(), "element(I, [7, 3, 9], 9)", "The item at this place in the list, counting from 1, is the third argument."),
    constraint!("tuples_in"/2, |s| s.post_tuples(), "tuples_in([[X, 3]], [[1, 2], [2, 3]])", "Each list of the first argument is a row of the second."),
    constraint!("global_cardinality"/2, |s| s.post_cardinality(), "global_cardinality([X, 1, 1], [1-2, 3-N])", "Each of the list is a key of the pairs, and each key is there as often as its pair says."),
    constraint!("circuit"/1, |s| s.post_circuit(), "circuit([2, X, Y])", "The list gives each node its successor, on one tour through them all."),
    constraint!("serialized"/2, |s| s.post_serialized(), "[S, T] ins 0..2, serialized([S, T], [2, 3])", "Tasks with these starts and durations do not overlap."),
    constraint!("cumulative"/1, |s| s.post_cumulative(), "S in 0..2, cumulative([task(0, 2, _, 1, a), task(S, 2, _, 1, b)])", "The same as `cumulative/2`, with a limit of 1."),
    constraint!("cumulative"/2, |s| s.post_cumulative(), "S in 0..2, cumulative([task(0, 2, _, 2, a), task(S, 2, _, 1, b)], [limit(2)])", "The tasks, each `task(Start, Duration, End, Use, Name)`, never use more than the limit together."),
    procedure("fd_var", 1, |call| Ok(call.argument(0).is_variable() && call.heap.has_attribute(call.argument(0))), "X in 1..3, fd_var(X)", "It is a variable that has a domain."),
    procedure("fd_dom", 2, |call| reflect(call, |s, own| s.domain_term(own)), "X in 1..3, X #\\= 2, fd_dom(X, Domain)", "The domain as it is now."),
    procedure("fd_inf", 2, |call| reflect(call, |s, own| s.bound_term(own.min())), "X in 1..3, fd_inf(X, Least)", "The least value of the domain, or `inf`."),
    procedure("fd_sup", 2, |call| reflect(call, |s, own| s.bound_term(own.max())), "X in 1..3, fd_sup(X, Greatest)", "The greatest value of the domain, or `sup`."),
    procedure("fd_size", 2, |call| reflect(call, |s, own| s.bound_term(&own.size())), "X in 1..3, fd_size(X, Size)", "The number of values in the domain, or `sup`."),
    procedure("fd_degree", 2, degree, "X #< Y, fd_degree(X, Degree)", "The number of constraints that have been posted on the variable."),
    primitive("propagate", 1, |call| Solver::solve(call, |s| s.take_bindings(s.argument(0)))),
    primitive("labeling_strategy", 4, labeling::strategy),
    primitive("next_choice", 5, labeling::next_choice),
    primitive("take_branch", 5, labeling::take_branch),
    primitive("new_incumbent", 1, labeling::new_incumbent),
    primitive("improve_incumbent", 2, labeling::improve_incumbent),
    primitive("take_incumbent", 2, labeling::take_incumbent),
    primitive("next_value", 4, labeling::next_value),
    primitive("enumerates", 1, labeling::enumerates),
];

/// A domain error, or an instantiation error if the dereferenced `culprit` is unbound.
fn outside_domain(call: &mut Call, domain: &str, culprit: Cell) -> Exception {
    if culprit.is_variable() { call.instantiation_error() } else { call.domain_error(domain, culprit) }
}

fn restrict(solver: &mut Solver, all: &[Cell]) -> Step {
    let domain = solver.read_domain(solver.argument(1))?;
    all.iter().try_for_each(|&x| {
        let x = solver.operand(x)?;
        solver.intersect(x, &domain)?;
        solver.spend(domain.0.len(), 0)
    })
}

/// The last three arguments are a list, a relation and an expression.
fn weighted_sum(solver: &mut Solver, weights: Option<Cell>) -> Step {
    let [list, relation, total] = [3, 2, 1].map(|back| solver.argument(solver.arguments.len() - back));
    let operands = solver.operands(list)?;
    let weights = match weights {
        Some(weights) => solver.attempt(|call| call.list(weights))?,
        None => vec![Cell::count(1); operands.len()],
    };
    let Some(relation) = relation.as_name().and_then(|name| relation_named(solver.terms.text(name))) else {
        return Err(solver.throw(|call| outside_domain(call, "scalar_product_relation", relation)));
    };
    let mut sum = solver.sum_of(total)?;
    sum.negate();
    for (&weight, &x) in weights.iter().zip(&operands) {
        let weight =
            solver.int(weight).ok_or_else(|| solver.throw(|call| call.type_error("integer", weight)))?;
        solver.spend(1, 0)?;
        sum.terms.push((weight, x));
    }
    require(weights.len() == operands.len())?;
    solver.compare_with_zero(relation, sum, linear::TRUE)
}

/// Gives the second argument a description of the first one's domain.
fn reflect(call: &mut Call, describe: fn(&mut Solver, &Domain) -> Cell) -> Outcome {
    let (x, mut solver) = (call.argument(0), Solver::new(call));
    let domain = match x.is_variable() {
        true if !solver.heap.has_attribute(x) => Domain::all(),
        false if solver.int(x).is_none() => return Err(call.type_error("integer", x)),
        _ => solver.domain(x),
    };
    let description = describe(&mut solver, &domain);
    call.give(1, description)
}

fn degree(call: &mut Call) -> Outcome {
    let x = call.argument(0);
    let degree = if x.is_variable() && call.heap.has_attribute(x) { Solver::new(call).degree(x) } else { 0 };
    call.give(1, Cell::count(degree))
}

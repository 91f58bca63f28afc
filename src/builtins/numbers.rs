//! Random floats, and what the library's relations on integers need, to behave as Prolog's do.

use super::Call;
use super::call::Outcome;
use super::table::{Row, primitive, procedure};
use super::terms::is_integer;
use crate::logic::Number;

pub(super) static ROWS: &[Row] = &[
    procedure("random", 1, random, "random(X)", "Gives a random float between 0 and 1."),
    primitive("check_integers", 2, |call| check(call, |_| false)),
    primitive("check_range", 3, check_range),
    primitive("check_counts", 2, check_counts),
];

fn random(call: &mut Call) -> Outcome {
    let value = call.heap.float(call.runtime.random.float());
    call.give(0, value)
}

/// Each argument must be an integer, unless it `is_excused`.
fn check(call: &mut Call, is_excused: impl Fn(usize) -> bool) -> Outcome {
    match (0..call.arguments.len()).find(|&place| !is_integer(call.argument(place)) && !is_excused(place)) {
        Some(place) => Err(call.type_error("integer", call.argument(place))),
        None => Ok(true),
    }
}

/// The arguments of `between/3`.
fn check_range(call: &mut Call) -> Outcome {
    let endless =
        call.argument(1).as_name().is_some_and(|name| matches!(call.terms.text(name), "inf" | "infinite"));
    let excused = [false, endless, call.argument(2).is_variable()];
    check(call, |place| excused[place])
}

/// The arguments of `succ/2`: one may be unbound, and neither negative.
fn check_counts(call: &mut Call) -> Outcome {
    let unbound = (0..2).find(|&place| call.argument(place).is_variable());
    check(call, |place| Some(place) == unbound)?;
    for argument in [call.argument(0), call.argument(1)] {
        if call.heap.as_number(argument).is_some_and(|number| number.compare(&Number::Integer(0)).is_lt()) {
            return Err(call.domain_error("not_less_than_zero", argument));
        }
    }
    Ok(true)
}

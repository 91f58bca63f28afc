//! What lasts beyond backtracking without being a clause: global variables, counters, the seed and the clock.

use super::call::Outcome;
use super::table::{Row, primitive, procedure};
use super::{Call, Exception};
use crate::logic::Random;
use crate::logic::heap::{Cell, Goals};
use crate::logic::{DoubleQuotes, Symbol};

#[rustfmt::skip]
pub(super) static ROWS: &[Row] = &[
    procedure("nb_setval", 2, nb_setval, "nb_setval(total, 0)", "Keeps a copy of a term under a name. Backtracking does not undo it."),
    procedure("nb_getval", 2, nb_getval, "nb_setval(total, 0), nb_getval(total, X)", "Gives the term that is kept under a name."),
    procedure("b_setval", 2, b_setval, "b_setval(total, 0)", "Keeps a term under a name, with no copy, until backtracking or the end of the query."),
    procedure("b_getval", 2, nb_getval, "b_setval(total, 0), b_getval(total, X)", "The same as `nb_getval`."),
    procedure("get_time", 1, get_time, "get_time(Now)", "Gives the seconds since the start of 1970, in UTC."),
    primitive("remember", 3, |call| private_key(call).and_then(|key| set(call, key, 2))),
    primitive("recall", 4, recall),
    primitive("new_counter", 1, |call| { let counter = call.compound("counter", &[Cell::count(0)]); call.give(0, counter) }),
    primitive("step_counter", 2, step_counter),
    primitive("seed_random", 1, seed_random),
    primitive("double_quotes_are", 1, |call| { let value = call.name(call.terms.operators.double_quotes.name()); call.give(0, value) }),
    primitive("unknown_is_error", 0, |call| Ok(call.runtime.unknown_is_error)),
    primitive("set_unknown", 1, |call| { call.runtime.unknown_is_error = call.word(call.argument(0))? == "error"; Ok(true) }),
    primitive("set_double_quotes", 1, set_double_quotes),
];

/// The key of a value that the library keeps, from the name of a table and a name in it. No program can write it.
fn private_key(call: &mut Call) -> Result<Symbol, Exception> {
    let key = format!("{} {}", call.text(call.argument(0))?, call.text(call.argument(1))?);
    Ok(call.terms.private_symbol(&key))
}

fn set(call: &mut Call, key: Symbol, place: usize) -> Outcome {
    let value = call.heap.record(call.argument(place), Goals::Kept);
    call.runtime.globals.set(key, value);
    call.heap.unpin(key);
    Ok(true)
}

fn nb_setval(call: &mut Call) -> Outcome {
    call.atom(call.argument(0)).and_then(|key| set(call, key, 1))
}

fn b_setval(call: &mut Call) -> Outcome {
    let key = call.atom(call.argument(0))?;
    call.heap.assign(key, call.argument(1));
    Ok(true)
}

fn nb_getval(call: &mut Call) -> Outcome {
    let key = call.atom(call.argument(0))?;
    let value =
        call.heap.assigned(key).or_else(|| Some(call.heap.load_pinned(key, call.runtime.globals.get(key)?)));
    let value = value.ok_or_else(|| call.error("existence_error", &["variable"], &[Cell::name(key)]))?;
    call.give(1, value)
}

/// `recall(Table, Name, Default, Value)` finds what `remember(Table, Name, Value)` kept.
fn recall(call: &mut Call) -> Outcome {
    let key = private_key(call)?;
    let value = call.runtime.globals.get(key).map(|value| call.heap.load(value)).unwrap_or(call.argument(2));
    call.give(3, value)
}

/// Adds one to the integer inside a counter, in place. The change is not trailed, so backtracking leaves it.
fn step_counter(call: &mut Call) -> Outcome {
    let address = call.argument(0).address() + 1;
    let count = Cell::count(call.heap.at(address).as_count() + 1);
    call.heap.set_untrailed(address, count);
    call.give(1, count)
}

fn get_time(call: &mut Call) -> Outcome {
    call.runtime.has_read_clock = true;
    let seconds = call.heap.float(crate::host::unix_time().as_secs_f64());
    call.give(0, seconds)
}

fn set_double_quotes(call: &mut Call) -> Outcome {
    let value = DoubleQuotes::named(call.word(call.argument(0))?);
    call.terms.operators.double_quotes =
        value.ok_or_else(|| call.domain_error("double_quotes", call.argument(0)))?;
    Ok(true)
}

fn seed_random(call: &mut Call) -> Outcome {
    call.runtime.random = Random::new(call.evaluate(call.argument(0))?.to_float().to_bits());
    Ok(true)
}

//! Joining texts, and cutting them up.

use rustc_hash::FxHashSet;

use super::Form;
use crate::builtins::Call;
use crate::builtins::call::Outcome;
use crate::builtins::table::{Row, primitive, procedure};
use crate::logic::heap::Cell;

#[rustfmt::skip]
pub static ROWS: &[Row] = &[
    procedure("atomic_list_concat", 2, |call| join(call, ""), "atomic_list_concat([room, 12], Name)", "Joins names, strings and numbers into one name."),
    procedure("atomic_list_concat", 3, join_or_split, "atomic_list_concat(Parts, -, 'a-b')", "Joins the parts with a separator between them, or splits a name at it."),
    procedure("split_string", 4, split_string, "split_string(\"a, b\", \",\", \" \", Parts)", "Splits a text at any of the separators, and strips the padding from each part."),
    procedure("string_code", 3, string_code, "string_code(1, \"abc\", Code)", "Gives the code of a string's character, counting from 1."),
    procedure("normalize_space", 2, normalize_space, "normalize_space(atom(Tidy), ' a   b ')", "Strips a text, and makes each run of white space in it one space."),
    primitive("join_texts", 4, join_texts),
    primitive("measure_text", 7, measure_text),
    primitive("find_text", 4, find_text),
    primitive("slice_text", 5, slice_text),
];

fn join(call: &mut Call, separator: &str) -> Outcome {
    let mut joined = String::new();
    for (place, part) in call.list(call.argument(0))?.into_iter().enumerate() {
        joined.extend([if place == 0 { "" } else { separator }, &call.atomic_text(part, "text")?]);
        call.reserve(2 * joined.len() as u64)?;
        call.check_work()?;
    }
    let joined = call.text_cell(Form::Atom, &joined)?;
    call.give(call.arguments.len() - 1, joined)
}

fn give_parts<'t>(
    call: &mut Call,
    place: usize,
    form: Form,
    parts: impl Iterator<Item = &'t str>,
) -> Outcome {
    let mut cells = Vec::new();
    for part in parts {
        call.reserve(cells.len() as u64 * 24)?;
        cells.push(call.text_cell(form, part)?);
        call.heap.fuel -= 1;
        call.check_work()?;
    }
    call.give_list(place, &cells)
}

fn join_or_split(call: &mut Call) -> Outcome {
    let separator = call.atomic_text(call.argument(1), "text")?;
    if call.heap.any_variable(call.argument(0)).is_none() || call.argument(2).is_variable() {
        return join(call, &separator);
    } else if separator.is_empty() {
        return Err(call.domain_error("non_empty_atom", call.argument(1)));
    }
    let whole = call.atomic_text(call.argument(2), "text")?;
    give_parts(call, 0, Form::Atom, whole.split(&separator))
}

fn split_string(call: &mut Call) -> Outcome {
    let texts = [call.non_numeric_text_at(0)?, call.non_numeric_text_at(1)?, call.non_numeric_text_at(2)?];
    let [separators, padding] = [1, 2].map(|place| texts[place].chars().collect::<FxHashSet<char>>());
    let is_padding = |character| padding.contains(&character);
    let mut rest = Some(texts[0].trim_matches(is_padding));
    let parts = std::iter::from_fn(|| {
        let text = rest?;
        let found = text.char_indices().find(|(_, character)| separators.contains(character));
        // A separator that is padding too takes the padding after it, so a run of them counts as one.
        rest = found.map(|(at, separator)| match &text[at + separator.len_utf8()..] {
            after if is_padding(separator) => after.trim_start_matches(is_padding),
            after => after,
        });
        Some(found.map_or(text, |(at, _)| &text[..at]).trim_matches(is_padding))
    });
    give_parts(call, 3, Form::String, parts)
}

fn string_code(call: &mut Call) -> Outcome {
    let (place, text) = (call.count(call.argument(0))?, call.text(call.argument(1))?);
    let found = slice(&text, place.wrapping_sub(1), 1).and_then(|part| part.chars().next());
    found.map_or(Ok(false), |character| call.give(2, Cell::count(character as usize)))
}

fn normalize_space(call: &mut Call) -> Outcome {
    let (sink, text) = (call.argument(0), call.text(call.argument(1))?);
    let form = match call.heap.functor(sink).map(|functor| (call.terms.text(functor.name), functor.arity)) {
        Some(("atom", 1)) => Form::Atom,
        Some(("string", 1)) => Form::String,
        Some(("chars", 1)) => Form::Chars,
        Some(("codes", 1)) => Form::Codes,
        _ if sink.is_variable() => return Err(call.instantiation_error()),
        _ => return Err(call.domain_error("output_sink", sink)),
    };
    let tidy = call.text_cell(form, &text.split_whitespace().collect::<Vec<_>>().join(" "))?;
    Ok(call.heap.unify(call.heap.arguments(sink)[0], tidy))
}

/// `join_texts(Form, Front, Back, Whole)`.
fn join_texts(call: &mut Call) -> Outcome {
    let whole = call.atomic_text_at(1)? + &call.atomic_text_at(2)?;
    call.form(0).and_then(|form| call.give_text(3, form, &whole))
}

/// `measure_text(Form, Text, Before, Length, After, Part, Total)` checks the arguments of `sub_atom/5`, and gives
/// the lengths of the text and, if that is known, of the part.
fn measure_text(call: &mut Call) -> Outcome {
    let expected = if call.form(0)? == Form::Atom { "atom" } else { "string" };
    let total = call.atomic_text(call.argument(1), expected)?.chars().count();
    for count in [2, 3, 4].map(|place| call.argument(place)).into_iter().filter(|count| !count.is_variable())
    {
        call.count(count)?;
    }
    let part = call.argument(5);
    let length = (!part.is_variable()).then(|| call.atomic_text(part, expected)).transpose()?;
    Ok(call.give(6, Cell::count(total))?
        && length.map_or(Ok(true), |part| call.give(3, Cell::count(part.chars().count())))?)
}

/// The text without its first `count` characters.
fn after(text: &str, count: usize) -> Option<&str> {
    if text.get(..count).is_some_and(str::is_ascii) {
        return text.get(count..);
    }
    text.char_indices().map(|(at, _)| at).chain([text.len()]).nth(count).map(|at| &text[at..])
}

fn slice(text: &str, before: usize, length: usize) -> Option<&str> {
    let rest = after(text, before)?;
    rest.get(..rest.len() - after(rest, length)?.len())
}

/// `find_text(Text, Part, From, Before)`: where the part next stands, after at least `From` characters.
fn find_text(call: &mut Call) -> Outcome {
    let (text, part, from) =
        (call.atomic_text_at(0)?, call.atomic_text_at(1)?, call.count(call.argument(2))?);
    let skipped = after(&text, from).and_then(|rest| Some(rest[..rest.find(&part)?].chars().count()));
    skipped.map_or(Ok(false), |skipped| call.give(3, Cell::count(from + skipped)))
}

/// `slice_text(Form, Text, Before, Length, Part)`.
fn slice_text(call: &mut Call) -> Outcome {
    let (form, text) = (call.form(0)?, call.atomic_text_at(1)?);
    let part = slice(&text, call.count(call.argument(2))?, call.count(call.argument(3))?);
    part.map_or(Ok(false), |part| call.give_text(4, form, part))
}

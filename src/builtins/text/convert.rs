//! From one form of a text to another.

use super::Form::{self, Atom, Chars, Codes};
use crate::builtins::call::Outcome;
use crate::builtins::table::{Row, procedure};
use crate::builtins::{Call, Exception};
use crate::logic::heap::{Cell, Tag};
use crate::syntax::read_number;

#[rustfmt::skip]
pub static ROWS: &[Row] = &[
    procedure("atom_chars", 2, |call| spell(call, Atom, Chars), "atom_chars(tea, Letters)", "The list has the characters of the name."),
    procedure("atom_codes", 2, |call| spell(call, Atom, Codes), "atom_codes(tea, Codes)", "The list has the character codes of the name."),
    procedure("string_chars", 2, |call| spell(call, Form::String, Chars), "string_chars(String, [o, k])", "The list has the characters of the string."),
    procedure("string_codes", 2, |call| spell(call, Form::String, Codes), "string_codes(\"ok\", Codes)", "The list has the character codes of the string."),
    procedure("number_chars", 2, |call| spell_number(call, Chars), "number_chars(N, ['4', '2'])", "The list has the characters that spell the number."),
    procedure("number_codes", 2, |call| spell_number(call, Codes), "number_codes(42, Codes)", "The list has the character codes that spell the number."),
    procedure("name", 2, name, "name(X, [52, 50])", "The list has the character codes of the number or, failing that, of the name."),
    procedure("char_code", 2, char_code, "char_code(a, Code)", "The character has this code."),
    procedure("atom_string", 2, |call| atom_string(call, 0, 1), "atom_string(tea, String)", "The name and the string have the same text."),
    procedure("string_to_atom", 2, |call| atom_string(call, 1, 0), "string_to_atom(\"tea\", Name)", "The string and the name have the same text."),
    procedure("text_to_string", 2, text_to_string, "text_to_string([o, k], String)", "Makes a string of a name, a string, or a list of characters or codes."),
    procedure("atom_number", 2, |call| number_text(call, 1, 0, Atom), "atom_number('42', N)", "The name spells the number. Fails if it spells none."),
    procedure("number_string", 2, |call| number_text(call, 0, 1, Form::String), "number_string(N, \"42\")", "The string spells the number. Fails if it spells none."),
    procedure("atom_length", 2, length, "atom_length(tea, N)", "The name has this many characters."),
    procedure("string_length", 2, length, "string_length(\"tea\", N)", "The string has this many characters."),
    procedure("upcase_atom", 2, |call| recase(call, Atom, upper), "upcase_atom(tea, Loud)", "Gives the name in capitals."),
    procedure("downcase_atom", 2, |call| recase(call, Atom, lower), "downcase_atom('Tea', Quiet)", "Gives the name in small letters."),
    procedure("string_upper", 2, |call| recase(call, Form::String, upper), "string_upper(\"tea\", Loud)", "Gives the string in capitals."),
    procedure("string_lower", 2, |call| recase(call, Form::String, lower), "string_lower(\"Tea\", Quiet)", "Gives the string in small letters."),
];

fn spell(call: &mut Call, whole: Form, list: Form) -> Outcome {
    let term = call.argument(0);
    if term.is_variable() {
        let text = call.listed_text(call.argument(1))?;
        return call.give_text(0, whole, &text);
    }
    let text = if whole == Atom { call.atomic_text(term, "atom")? } else { call.text(term)? };
    call.give_text(1, list, &text)
}

/// The number that is the whole of `text`.
fn number_in(call: &mut Call, text: &str) -> Option<Cell> {
    let number = read_number(text).filter(|_| !text.starts_with(char::is_whitespace))?;
    call.spend_on_digits(number.bits());
    Some(call.heap.number(&number))
}

fn numeral_at(call: &mut Call, place: usize) -> Result<String, Exception> {
    match call.argument(place) {
        number if call.heap.as_number(number).is_some() => call.text(number),
        other => Err(call.type_error("number", other)),
    }
}

fn spell_number(call: &mut Call, list: Form) -> Outcome {
    if !call.argument(0).is_variable() {
        let text = numeral_at(call, 0)?;
        if call.heap.any_variable(call.argument(1)).is_some() {
            return call.give_text(1, list, &text);
        }
    }
    let text = call.listed_text(call.argument(1))?;
    let number = number_in(call, text.trim_start());
    let number = number.ok_or_else(|| call.error("syntax_error", &["illegal_number"], &[]))?;
    call.give(0, number)
}

fn name(call: &mut Call) -> Outcome {
    if !call.argument(0).is_variable() {
        let text = call.atomic_text_at(0)?;
        return call.give_text(1, Codes, &text);
    }
    let text = call.listed_text(call.argument(1))?;
    match number_in(call, &text) {
        Some(number) => call.give(0, number),
        None => call.give_text(0, Atom, &text),
    }
}

fn char_code(call: &mut Call) -> Outcome {
    let (character, code) = (call.argument(0), call.argument(1));
    let named = call.as_character(character).filter(|_| character.tag() != Tag::Integer);
    match named {
        None if !character.is_variable() => Err(call.type_error("character", character)),
        Some(named) if code.is_variable() => call.give(1, Cell::count(named as usize)),
        _ => {
            call.integer(code)?;
            let coded = call.as_character(code).ok_or_else(|| call.type_error("character_code", code))?;
            call.give_text(0, Atom, coded.encode_utf8(&mut [0; 4]))
        }
    }
}

/// The places are those of the name and of the string.
fn atom_string(call: &mut Call, atom: usize, string: usize) -> Outcome {
    let (from, to, form) =
        if call.argument(atom).is_variable() { (string, atom, Atom) } else { (atom, string, Form::String) };
    let text = call.any_text(call.argument(from), "atom")?;
    call.give_text(to, form, &text)
}

fn text_to_string(call: &mut Call) -> Outcome {
    let text = call.non_numeric_text_at(0)?;
    call.give_text(1, Form::String, &text)
}

/// The places are those of the number and of its text.
fn number_text(call: &mut Call, number: usize, text: usize, form: Form) -> Outcome {
    let written = call.argument(text);
    let written = match written.tag() {
        Tag::Reference => {
            return numeral_at(call, number).and_then(|numeral| call.give_text(text, form, &numeral));
        }
        _ if form == Form::String => call.listed_text(written)?,
        Tag::Functor | Tag::Text => call.atomic_text(written, "atom")?,
        _ => return Err(call.type_error("atom", written)),
    };
    number_in(call, &written).map_or(Ok(false), |value| call.give(number, value))
}

fn length(call: &mut Call) -> Outcome {
    let length = call.text(call.argument(0))?.chars().count();
    if !call.argument(1).is_variable() {
        call.integer(call.argument(1))?;
    }
    call.give(1, Cell::count(length))
}

/// A character whose capital is two characters stays as it is.
pub(super) fn upper(character: char) -> char {
    let mut capitals = character.to_uppercase();
    capitals.next().filter(|_| capitals.len() == 0).unwrap_or(character)
}

pub(super) fn lower(character: char) -> char {
    character.to_lowercase().next().unwrap_or(character)
}

fn recase(call: &mut Call, form: Form, change: fn(char) -> char) -> Outcome {
    let text: String = call.atomic_text_at(0)?.chars().map(change).collect();
    call.give_text(1, form, &text)
}

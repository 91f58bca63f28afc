//! The types of `char_type/2` and `code_type/2`.

use self::Class::{Paired, Plain, Weighed};
use super::convert::{lower, upper};
use crate::builtins::call::Outcome;
use crate::builtins::table::{Row, primitive};
use crate::builtins::{Call, Exception};
use crate::logic::Functor;
use crate::logic::heap::Cell;

pub static ROWS: &[Row] = &[
    primitive("character_types", 1, character_types),
    primitive("characters_of_type", 3, characters_of_type),
    primitive("character_has_type", 3, character_has_type),
];

#[derive(Clone, Copy)]
enum Class {
    Plain(fn(char) -> bool),
    /// Its argument is the value of a digit in this base.
    Weighed(u32),
    /// Its argument is another character. The functions lead to that one, and back from it.
    Paired(fn(char) -> Option<char>, fn(char) -> Option<char>),
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn is_graphic(c: char) -> bool {
    !c.is_whitespace() && !c.is_control()
}

fn to_small(c: char) -> Option<char> {
    c.is_uppercase().then(|| lower(c))
}

fn to_capital(c: char) -> Option<char> {
    c.is_lowercase().then(|| upper(c))
}

fn translate(c: char, from: &str, to: &str) -> Option<char> {
    to.chars().nth(from.find(c)?)
}

static CLASSES: &[(&str, Class)] = &[
    ("alnum", Plain(char::is_alphanumeric)),
    ("alpha", Plain(char::is_alphabetic)),
    ("csym", Plain(is_word)),
    ("csymf", Plain(|c| c.is_alphabetic() || c == '_')),
    ("prolog_var_start", Plain(|c| c.is_uppercase() || c == '_')),
    ("prolog_atom_start", Plain(|c| c.is_alphabetic() && !c.is_uppercase())),
    ("prolog_identifier_continue", Plain(is_word)),
    ("prolog_symbol", Plain(|c| "#$&*+-./:<=>?@\\^~".contains(c))),
    ("decimal", Plain(|c| c.is_ascii_digit())),
    ("decimal", Weighed(10)),
    ("ascii", Plain(|c| c.is_ascii())),
    ("white", Plain(|c| c == ' ' || c == '\t')),
    ("cntrl", Plain(char::is_control)),
    ("digit", Plain(|c| c.is_ascii_digit())),
    ("print", Plain(|c| !c.is_control())),
    ("space", Plain(char::is_whitespace)),
    ("graph", Plain(is_graphic)),
    ("lower", Plain(char::is_lowercase)),
    ("upper", Plain(char::is_uppercase)),
    ("punct", Plain(|c| is_graphic(c) && !c.is_alphanumeric())),
    ("end_of_file", Plain(|_| false)),
    ("end_of_line", Plain(|c| c == '\n' || c == '\r')),
    ("newline", Plain(|c| c == '\n')),
    ("period", Plain(|c| ".?!".contains(c))),
    ("quote", Plain(|c| "'\"`".contains(c))),
    ("lower", Paired(to_capital, to_small)),
    ("upper", Paired(to_small, to_capital)),
    ("to_lower", Paired(|c| Some(upper(c)), |c| Some(lower(c)))),
    ("to_upper", Paired(|c| Some(lower(c)), |c| Some(upper(c)))),
    ("paren", Paired(|c| translate(c, "([{", ")]}"), |c| translate(c, ")]}", "([{"))),
    ("digit", Weighed(10)),
    ("xdigit", Weighed(16)),
];

impl Class {
    fn arity(self) -> u32 {
        u32::from(!matches!(self, Plain(_)))
    }
}

/// The class that a type names, and the type's argument. One that has none gets `[]`.
fn class_of(call: &mut Call, written: Cell) -> Result<(Class, Cell), Exception> {
    let named = call.heap.functor(written).map(|functor| (call.terms.text(functor.name), functor.arity));
    let Some(&(_, class)) = CLASSES.iter().find(|(name, class)| Some((*name, class.arity())) == named) else {
        return Err(call.type_error("char_type", written));
    };
    Ok((class, call.heap.arguments(written).first().map_or(Cell::NIL, |&argument| call.heap.deref(argument))))
}

fn character_types(call: &mut Call) -> Outcome {
    let general = |&(name, class): &(&str, Class)| {
        call.heap.most_general(Functor { name: call.terms.symbol(name), arity: class.arity() })
    };
    let types: Vec<Cell> = CLASSES.iter().map(general).collect();
    call.give_list(0, &types)
}

/// `characters_of_type(Form, Type, Characters)`.
fn characters_of_type(call: &mut Call) -> Outcome {
    let (form, (class, argument)) = (call.form(0)?, class_of(call, call.argument(1))?);
    let found: String = match class {
        Weighed(base) if argument.is_variable() => ('0'..='f').filter(|c| c.is_digit(base)).collect(),
        Weighed(base) => u32::try_from(call.integer(argument)?)
            .ok()
            .and_then(|weight| char::from_digit(weight, base))
            .into_iter()
            .collect(),
        Paired(_, back) if !argument.is_variable() => back(call.character(argument)?).into_iter().collect(),
        Paired(forth, _) => every_character(call).filter(|&c| forth(c).is_some()).collect(),
        Plain(holds) => every_character(call).filter(|&c| holds(c)).collect(),
    };
    call.give_text(2, form, &found)
}

fn every_character(call: &mut Call) -> impl Iterator<Item = char> + use<> {
    call.heap.fuel -= char::MAX as i64;
    char::MIN..=char::MAX
}

/// `character_has_type(Form, Character, Type)`.
fn character_has_type(call: &mut Call) -> Outcome {
    let (form, written) = (call.form(0)?, call.argument(2));
    let (class, argument) = class_of(call, written)?;
    let end = call.name("end_of_file");
    if call.argument(1) == end || call.argument(1).as_small() == Some(-1) {
        return Ok(written == end);
    }
    let character = call.character(call.argument(1))?;
    let value = match class {
        Plain(holds) => return Ok(holds(character)),
        Weighed(base) => character.to_digit(base).map(|weight| Cell::count(weight as usize)),
        Paired(forth, back) if !argument.is_variable() => {
            let other = call.character(argument)?;
            return Ok(forth(character) == Some(other) || back(other) == Some(character));
        }
        Paired(forth, _) => forth(character).map(|other| call.character_cell(form, other)),
    };
    Ok(value.is_some_and(|value| call.heap.unify(argument, value)))
}

//! Names, strings, and lists of characters or codes.

pub(super) mod characters;
pub(super) mod convert;
pub(super) mod pieces;

use super::call::Outcome;
use super::io::spelling;
use super::{Call, Exception};
use crate::logic::heap::{Cell, Shape, Tag};

/// The ways in which a term can hold a text.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Atom,
    String,
    Chars,
    Codes,
}

impl Call<'_> {
    /// The text of a name, a string, a number, or a list of characters or codes. `[]` is the empty list.
    pub fn text(&mut self, cell: Cell) -> Result<String, Exception> {
        self.any_text(cell, "text")
    }

    /// A name or a string of one character, or a character's code.
    pub fn character(&mut self, cell: Cell) -> Result<char, Exception> {
        self.as_character(cell).ok_or_else(|| self.type_error("character", cell))
    }

    #[inline]
    fn as_character(&self, cell: Cell) -> Option<char> {
        if let Some(code) = self.heap.deref(cell).as_small() {
            return char::from_u32(code.try_into().ok()?);
        }
        match self.heap.shape(cell) {
            Shape::Name(name) | Shape::Text(name) => self.terms.text(name).parse().ok(),
            _ => None,
        }
    }

    /// As [`text`](Self::text), with the type that an error is to name.
    fn any_text(&mut self, cell: Cell, expected: &str) -> Result<String, Exception> {
        let cell = self.heap.deref(cell);
        if cell == Cell::NIL || cell.tag() == Tag::List {
            self.listed_text(cell)
        } else {
            self.atomic_text(cell, expected)
        }
    }

    /// The text of a name, a string or a number.
    fn atomic_text(&mut self, cell: Cell, expected: &str) -> Result<String, Exception> {
        let text = match self.heap.shape(cell) {
            Shape::Name(text) if cell != Cell::NIL => self.terms.text(text).to_owned(),
            Shape::Text(text) => self.terms.text(text).to_owned(),
            Shape::Number(number) => {
                self.spend_on_digits(number.bits());
                spelling::number(&number)
            }
            _ => return Err(self.type_error(expected, cell)),
        };
        self.heap.fuel -= text.len() as i64 / 16;
        Ok(text)
    }

    fn atomic_text_at(&mut self, place: usize) -> Result<String, Exception> {
        self.atomic_text(self.argument(place), "atomic")
    }

    /// The text of an argument that must not be a number.
    fn non_numeric_text_at(&mut self, place: usize) -> Result<String, Exception> {
        match self.argument(place) {
            number if self.heap.as_number(number).is_some() => Err(self.type_error("text", number)),
            other => self.text(other),
        }
    }

    /// The text of a string, a list of characters or a list of codes. The first item says which list it is.
    fn listed_text(&mut self, cell: Cell) -> Result<String, Exception> {
        if cell.tag() == Tag::Text {
            return self.atomic_text(cell, "list");
        }
        let length = self.length(cell)?;
        let (mut text, mut rest, mut tag) =
            (String::with_capacity(length), self.heap.deref(cell), Tag::Integer);
        for place in 0..length {
            let (item, tail) = self.heap.pair_at(rest.address());
            let (item, character) = (self.heap.deref(item), self.as_character(item));
            if place == 0 && item.tag() == Tag::Functor && character.is_some() {
                tag = Tag::Functor;
            }
            let Some(character) = character.filter(|_| item.tag() == tag) else {
                return Err(
                    self.type_error(if tag == Tag::Functor { "character" } else { "character_code" }, item)
                );
            };
            text.push(character);
            rest = self.heap.deref(tail);
        }
        self.heap.fuel -= length as i64;
        Ok(text)
    }

    /// A form that the library names in an argument.
    fn form(&mut self, place: usize) -> Result<Form, Exception> {
        Ok(match self.word(self.argument(place))? {
            "atom" => Form::Atom,
            "chars" => Form::Chars,
            "codes" => Form::Codes,
            _ => Form::String,
        })
    }

    /// One item of a list of this form.
    #[inline]
    fn character_cell(&mut self, form: Form, character: char) -> Cell {
        match form {
            Form::Codes => Cell::count(character as usize),
            _ => self.name(character.encode_utf8(&mut [0; 4])),
        }
    }

    fn text_cell(&mut self, form: Form, text: &str) -> Result<Cell, Exception> {
        self.spend(text.len() * if matches!(form, Form::Atom | Form::String) { 1 } else { 24 })?;
        Ok(match form {
            Form::Atom => self.name(text),
            Form::String => self.string(text),
            Form::Chars | Form::Codes => {
                self.heap.fuel -= text.len() as i64;
                text.chars().rev().fold(Cell::NIL, |rest, character| {
                    let item = self.character_cell(form, character);
                    self.heap.push_pair(item, rest);
                    Cell::pointer(Tag::List, self.heap.len() - 2)
                })
            }
        })
    }

    /// Unifies an argument with a text. If it is a text already, its form does not matter.
    fn give_text(&mut self, place: usize, form: Form, text: &str) -> Outcome {
        let given = self.argument(place);
        if given.is_variable() || self.heap.any_variable(given).is_some() {
            let cell = self.text_cell(form, text)?;
            return self.give(place, cell);
        }
        Ok(match form {
            Form::Atom | Form::String => self.atomic_text(given, "atomic")? == text,
            _ if self.heap.skip_list(given).1 == Cell::NIL => {
                self.listed_text(given).is_ok_and(|own| own == text)
            }
            _ => self.listed_text(given)? == text,
        })
    }
}

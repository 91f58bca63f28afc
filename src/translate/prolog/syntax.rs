//! Terms as SWI-Prolog reads them.

use std::borrow::Cow;

use crate::logic::{Term, Terms, View, symbol};
use crate::syntax::quote;
use crate::translate::names::is_identifier;
use crate::translate::writer::{self, Piece, applied, bracketed_if, listed, text};

/// The operators that are words. As an operand, such a name needs brackets.
const WORD_OPERATORS: &str = "as discontiguous div divmod dynamic initialization is meta_predicate mod \
    module_transparent multifile public rdiv rem table tdiv thread_initialization thread_local tnot volatile xor";

/// Our operators that Prolog lacks. A program that has them in its terms declares them, for the sake of queries.
pub const OUR_OPERATORS: [(&str, &str); 4] =
    [("<-", "1150, xfx"), ("<=", "1120, xfx"), ("&", "950, xfy"), ("~", "900, fy")];

#[derive(Clone, Copy)]
pub enum Place {
    Argument,
    /// Beside an operator, with room for this priority.
    Operand(u16),
    /// The same, in an expression that is evaluated.
    Expression(u16),
}

/// The priority of an operator that is written between its operands, and the room on its left and right.
fn infix(name: &str) -> Option<(u16, u16, u16)> {
    Some(match name {
        "<-" => (1150, 1149, 1149),
        "<=" => (1120, 1119, 1119),
        "&" => (950, 949, 950),
        "=" | "\\=" | "is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=" => (700, 699, 699),
        "+" | "-" => (500, 500, 499),
        "*" | "/" | "//" | "mod" | "rem" | "div" => (400, 400, 399),
        "**" => (200, 199, 199),
        _ => return None,
    })
}

pub fn name(name: &str) -> Cow<'_, str> {
    if is_identifier(name) { name.into() } else { quote(name, '\'').into() }
}

/// A name that stands alone beside an operator, or as a goal.
pub fn operand(text: &str) -> String {
    let is_symbolic = !text.contains(char::is_alphanumeric);
    let is_operator = is_symbolic || WORD_OPERATORS.split(' ').any(|operator| operator == text);
    if is_operator { format!("({})", name(text)) } else { name(text).into_owned() }
}

/// Writes the terms of one rule.
#[derive(Clone, Copy)]
pub struct Syntax<'a> {
    pub terms: &'a Terms,
    pub variables: &'a [String],
}

impl<'a> Syntax<'a> {
    pub fn atom(self, predicate: &str, arguments: &[Term]) -> Result<String, String> {
        if arguments.is_empty() {
            return Ok(operand(predicate));
        }
        self.write(applied(&name(predicate), arguments, Place::Argument))
    }

    pub fn term(self, term: Term, place: Place) -> Result<String, String> {
        self.write(vec![Piece::Term(term, place)])
    }

    fn write(self, pieces: Vec<Piece<'a, Place>>) -> Result<String, String> {
        writer::write(pieces, |term, place| self.pieces(term, place))
    }

    fn pieces(self, term: Term, place: Place) -> Result<Vec<Piece<'a, Place>>, String> {
        let is_argument = matches!(place, Place::Argument);
        Ok(match self.terms.view(term) {
            View::Variable(variable) => vec![text(&self.variables[variable.index()])],
            View::Number(number) => {
                bracketed_if(!is_argument && number.to_float() < 0.0, vec![text(number.to_string())])
            }
            View::Text(string) => vec![text(quote(string, '"'))],
            View::Name(symbol::NIL) => vec![text("[]")],
            View::Name(atom) if is_argument => vec![text(name(self.terms.text(atom)))],
            View::Name(atom) => vec![text(operand(self.terms.text(atom)))],
            View::Compound(symbol::CONS, [_, _]) => self.list(term),
            View::Compound(functor, [_, _]) if self.terms.text(functor) == "." => {
                return Err(
                    "SWI-Prolog takes a term with the function symbol '.' for a look-up in a dict".to_owned()
                );
            }
            View::Compound(functor, arguments) => self.compound(self.terms.text(functor), arguments, place),
        })
    }

    fn list(self, mut rest: Term) -> Vec<Piece<'a, Place>> {
        let mut items = Vec::new();
        while let Some((item, tail)) = self.terms.as_pair(rest, symbol::CONS) {
            items.push(item);
            rest = tail;
        }
        let is_proper = rest == Term::name(symbol::NIL);
        let mut pieces = listed("[".to_owned(), &items, Place::Argument, if is_proper { "]" } else { "|" });
        pieces.extend([Piece::Term(rest, Place::Argument), text("]")].into_iter().filter(|_| !is_proper));
        pieces
    }

    fn compound(self, functor: &'a str, arguments: &[Term], place: Place) -> Vec<Piece<'a, Place>> {
        let (room, within): (u16, fn(u16) -> Place) = match place {
            Place::Argument => (999, Place::Operand),
            Place::Operand(room) => (room, Place::Operand),
            Place::Expression(room) => (room, Place::Expression),
        };
        let evaluated = matches!(place, Place::Expression(_));
        // SWI-Prolog's `^` refuses a negative exponent, and its `**` is ours.
        let functor = if evaluated && functor == "^" { "**" } else { functor };
        match (arguments, infix(functor)) {
            (&[left, right], Some((priority, left_room, right_room))) => {
                let operator = text(format!(" {functor} "));
                bracketed_if(
                    priority > room,
                    vec![
                        Piece::Term(left, within(left_room)),
                        operator,
                        Piece::Term(right, within(right_room)),
                    ],
                )
            }
            _ => {
                let functor = if matches!(functor, "-" | "~") { functor.into() } else { name(functor) };
                applied(&functor, arguments, if evaluated { Place::Expression(999) } else { Place::Argument })
            }
        }
    }
}

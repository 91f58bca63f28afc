//! Terms as SWI-Prolog reads them.

use std::borrow::Cow;

use super::plain::Plain;
use crate::analysis::calls::Role;
use crate::logic::{Connective, Defaults, Fixity, Functor, Term, Terms, View, symbol};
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
    /// The same, where a procedural program calls the term or asserts it.
    Called(Role, u16),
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

pub fn indicator(name: &str, arity: u32) -> String {
    format!("{}/{arity}", operand(name))
}

/// The most general atom of a predicate.
pub fn general(predicate: &str, arity: u32, variable: impl Fn(u32) -> String) -> String {
    let arguments: Vec<String> = (1..=arity).map(variable).collect();
    if arguments.is_empty() {
        operand(predicate)
    } else {
        format!("{}({})", name(predicate), arguments.join(", "))
    }
}

/// Writes the terms of one rule.
#[derive(Clone, Copy)]
pub struct Syntax<'a> {
    pub terms: &'a Terms,
    pub variables: &'a [String],
    /// Present in a procedural program, which is written with all its operators.
    pub plain: Option<&'a Plain<'a>>,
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
        if let (Place::Called(role, room), Some(plain)) = (place, self.plain) {
            return Ok(self.called(plain, term, role, room));
        }
        let is_argument = matches!(place, Place::Argument);
        Ok(match self.terms.view(term) {
            View::Variable(variable) => vec![text(&self.variables[variable.index()])],
            View::Number(number) => {
                bracketed_if(!is_argument && number.to_float() < 0.0, vec![text(number.to_string())])
            }
            View::Text(string) => vec![text(quote(string, '"'))],
            View::Name(symbol::NIL) => vec![text("[]")],
            View::Name(atom) if is_argument => vec![text(name(self.terms.text(atom)))],
            View::Name(atom)
                if self.plain.is_some() && self.terms.operators.is_declared(self.terms.text(atom)) =>
            {
                bracketed_if(true, vec![text(name(self.terms.text(atom)))])
            }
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

    /// A goal with Prolog's own connectives, and with the name that its predicate has there.
    fn called(self, plain: &'a Plain, term: Term, role: Role, room: u16) -> Vec<Piece<'a, Place>> {
        let (terms, arguments) = (self.terms, self.terms.arguments(term));
        let data = vec![Piece::Term(
            term,
            if room == 999 && role != Role::GOAL { Place::Argument } else { Place::Operand(room) },
        )];
        let Some(functor) = terms.functor(term) else { return data };
        let joined = |operator: &'a str, priority: u16, right: u16| {
            let [left, right] = [(arguments[0], priority - 1), (arguments[1], right)]
                .map(|(part, room)| Piece::Term(part, Place::Called(Role::GOAL, room)));
            bracketed_if(priority > room, vec![left, text(operator), right])
        };
        let extra = match role {
            Role::Asserted | Role::Retracted
                if functor.arity == 2 && matches!(functor.name, symbol::NECK | symbol::IF) =>
            {
                return joined(" :- ", 1200, 1199);
            }
            Role::Asserted | Role::Retracted => 0,
            Role::Closure(extra) => extra,
            Role::Grammar if plain.renamed.contains_key(&Functor { arity: functor.arity + 2, ..functor }) => {
                2
            }
            Role::Data | Role::Grammar | Role::Indicator => return data,
        };
        let predicate = Functor { arity: functor.arity + extra, ..functor };
        match (Connective::named(predicate).filter(|_| extra == 0), functor.name, arguments) {
            (Some(Connective::And), ..) => return joined(", ", 1000, 1000),
            (Some(Connective::Or), ..) => return joined(" ; ", 1100, 1100),
            (Some(Connective::Not), _, &[denied]) => {
                return bracketed_if(
                    room < 900,
                    vec![text("\\+ "), Piece::Term(denied, Place::Called(Role::GOAL, 900))],
                );
            }
            (_, symbol::THEN, [_, _]) if extra == 0 => return joined(" -> ", 1050, 1050),
            (_, symbol::SOFT_THEN, [_, _]) if extra == 0 => return joined(" *-> ", 1050, 1050),
            (_, symbol::CUT, []) => return vec![text("!")],
            _ => {}
        }
        let role_at = |place| Role::of(plain.kb, terms, predicate, place);
        let renamed = plain.renamed.get(&predicate);
        if renamed.is_none() && (0..arguments.len()).all(|place| role_at(place) == Role::Data) {
            return data;
        }
        let mut pieces = applied(
            &name(renamed.map_or(terms.text(functor.name), String::as_str)),
            arguments,
            Place::Argument,
        );
        let places = pieces
            .iter_mut()
            .filter_map(|piece| if let Piece::Term(_, place) = piece { Some(place) } else { None });
        for (at, place) in places.enumerate().filter(|&(at, _)| role_at(at) != Role::Data) {
            *place = Place::Called(role_at(at), 999);
        }
        pieces
    }

    /// [`infix`], but a procedural program declares its own operators first, and has all of Prolog's.
    fn infix(self, name: &str) -> Option<(u16, u16, u16)> {
        let Some(plain) = self.plain else { return infix(name) };
        let (operators, ours) = (&self.terms.operators, OUR_OPERATORS.iter().find(|ours| ours.0 == name));
        plain.operators.borrow_mut().extend(ours.map(|ours| ours.0));
        match operators.get(name, Fixity::Infix, Defaults::Prolog) {
            _ if name == "|" => None,
            Some(operator) => Some((operator.priority, operator.left(), operator.right())),
            None => infix(name).filter(|_| ours.is_some() && !operators.is_declared(name)),
        }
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
            Place::Operand(room) | Place::Called(_, room) => (room, Place::Operand),
            Place::Expression(room) => (room, Place::Expression),
        };
        let evaluated = matches!(place, Place::Expression(_));
        // SWI-Prolog's `^` refuses a negative exponent, and its `**` is ours.
        let functor = if evaluated && functor == "^" { "**" } else { functor };
        let functor = if evaluated && functor == "plus" { "+" } else { functor };
        match (arguments, self.infix(functor)) {
            // Not every release of SWI-Prolog can evaluate `succ`.
            (&[number], _) if evaluated && functor == "succ" => {
                bracketed_if(room < 500, vec![Piece::Term(number, within(500)), text(" + 1")])
            }
            (&[left, right], Some((priority, left_room, right_room))) => {
                let is_bare = is_identifier(functor)
                    || functor == ";"
                    || functor.chars().all(|c| "+-*/\\^<>=~:.?@#&$".contains(c));
                let operator = text(match functor {
                    "," => ", ".to_owned(),
                    _ if is_bare => format!(" {functor} "),
                    _ => format!(" {} ", name(functor)),
                });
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

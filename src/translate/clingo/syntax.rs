//! Terms as clingo reads them. It has no quoted names and no lists, and it computes every `+` that it sees.

use rustc_hash::FxHashMap;

use crate::logic::{Number, Symbol, Term, Terms, View, symbol};
use crate::syntax::{Printer, abbreviate, escape_controls};
use crate::translate::names::{Taken, is_identifier, plain_letters};
use crate::translate::rules::Program;
use crate::translate::writer::{self, Piece, applied, bracketed_if, text};

/// Some functions are written with an operand more than once, so nesting them multiplies the text.
const MAX_OPERATIONS: usize = 100_000;

fn is_readable(name: &str) -> bool {
    is_identifier(name) && name != "not"
}

/// Whether a constant of this name is written as a string.
pub fn is_string(terms: &Terms, name: Symbol) -> bool {
    name != symbol::NIL && !is_readable(terms.text(name))
}

/// What stands for each predicate or function symbol that clingo could not read.
pub struct Renaming {
    pub names: FxHashMap<Symbol, String>,
    /// The renamed symbols, in the order met.
    pub order: Vec<Symbol>,
    pub taken: Taken,
}

impl Renaming {
    pub fn of(program: &Program) -> Renaming {
        let (terms, mut taken) = (program.terms, Taken::default());
        let mut symbols: Vec<Symbol> = program.graph.predicates.iter().map(|functor| functor.name).collect();
        for rule in program.all_rules() {
            terms.walk(&super::data(program, rule), |term| {
                match terms.view(term) {
                    View::Compound(name, _) | View::Name(name @ symbol::NIL) => symbols.push(name),
                    View::Name(name) => taken.insert(terms.text(name)),
                    _ => {}
                }
                true
            });
        }
        symbols.iter().for_each(|&name| taken.insert(terms.text(name)));
        taken.insert("not");
        let (mut names, mut order) = (FxHashMap::default(), Vec::new());
        for name in symbols.into_iter().filter(|&name| !is_readable(terms.text(name))) {
            names.entry(name).or_insert_with(|| {
                order.push(name);
                taken.fresh(&readable(terms.text(name)))
            });
        }
        Renaming { names, order, taken }
    }

    pub fn name<'a>(&'a self, terms: &'a Terms, name: Symbol) -> &'a str {
        self.names.get(&name).map_or(terms.text(name), String::as_str)
    }
}

fn readable(name: &str) -> String {
    let letters = match name {
        "[]" => "nil".to_owned(),
        "[|]" => "cons".to_owned(),
        "=" => "equals".to_owned(),
        _ => plain_letters(name).to_lowercase(),
    };
    if is_identifier(&letters) { letters } else { format!("name{letters}") }
}

#[derive(Clone, Copy)]
pub enum Place {
    Data,
    /// A whole expression.
    Expression,
    Operand,
}

/// Writes the terms of one rule.
#[derive(Clone, Copy)]
pub struct Syntax<'a> {
    pub terms: &'a Terms,
    pub renaming: &'a Renaming,
    pub variables: &'a [String],
}

impl<'a> Syntax<'a> {
    pub fn atom(self, atom: Term) -> Result<String, String> {
        let name =
            self.terms.functor(atom).map_or("", |functor| self.renaming.name(self.terms, functor.name));
        self.write(applied(name, self.terms.arguments(atom), Place::Data))
    }

    pub fn term(self, term: Term, place: Place) -> Result<String, String> {
        self.write(vec![Piece::Term(term, place)])
    }

    fn write(self, pieces: Vec<Piece<'a, Place>>) -> Result<String, String> {
        let mut operations = 0..MAX_OPERATIONS;
        writer::write(pieces, |term, place| match (self.terms.view(term), place) {
            (View::Variable(variable), _) => Ok(vec![text(&self.variables[variable.index()])]),
            (View::Number(number), _) => Ok(bracketed_if(
                matches!(place, Place::Operand) && number.to_float() < 0.0,
                vec![text(integer(&number)?)],
            )),
            (View::Text(characters), Place::Data) => Ok(vec![text(string(characters)?)]),
            (View::Name(name), Place::Data) if is_string(self.terms, name) => {
                Ok(vec![text(string(self.terms.text(name))?)])
            }
            (View::Name(name) | View::Compound(name, _), Place::Data) => {
                Ok(applied(self.renaming.name(self.terms, name), self.terms.arguments(term), Place::Data))
            }
            _ if operations.next().is_none() => Err("its arithmetic is too long".to_owned()),
            _ => Ok(bracketed_if(matches!(place, Place::Operand), self.operation(term)?)),
        })
    }

    fn operation(self, term: Term) -> Result<Vec<Piece<'a, Place>>, String> {
        let (name, operands) = (
            self.terms.functor(term).map_or("", |functor| self.terms.text(functor.name)),
            self.terms.arguments(term),
        );
        let formula = match (name, operands) {
            ("+", [_]) => "A",
            ("-", [_]) => "-A",
            ("abs", [_]) => "|A|",
            ("+", [_, _]) => "A + B",
            ("-", [_, _]) => "A - B",
            ("*", [_, _]) => "A * B",
            ("//", [_, _]) => "A / B",
            ("rem", [_, _]) => "A \\ B",
            ("mod", [_, _]) => "(A \\ B + B) \\ B",
            ("div", [_, _]) => "(A - (A \\ B + B) \\ B) / B",
            ("min", [_, _]) => "(A + B - |A - B|) / 2",
            ("max", [_, _]) => "(A + B + |A - B|) / 2",
            ("**" | "^", [_, exponent]) if exponent.as_small().is_some_and(|exponent| exponent >= 0) => {
                "A ** B"
            }
            ("/", [_, _]) => {
                return Err(
                    "`/` can give a fraction, and clingo has only integers (`//` carries over)".to_owned()
                );
            }
            ("**" | "^", [_, _]) => {
                return Err(format!(
                    "`{name}` can give a fraction unless its exponent is a fixed natural number"
                ));
            }
            _ => {
                let unknown = self.terms.functor(term).map_or_else(
                    || "strings".to_owned(),
                    |functor| Printer::new(self.terms).predicate(functor),
                );
                return Err(format!("clingo's arithmetic has no {unknown}"));
            }
        };
        let piece = |(at, c): (usize, char)| match c {
            'A' => Piece::Term(operands[0], Place::Operand),
            'B' => Piece::Term(operands[1], Place::Operand),
            _ => text(&formula[at..=at]),
        };
        Ok(formula.char_indices().map(piece).collect())
    }
}

fn integer(number: &Number) -> Result<String, String> {
    match *number {
        Number::Integer(value) if value.unsigned_abs() <= i32::MAX as u64 => Ok(value.to_string()),
        Number::Float(_) => Err(format!("clingo has only integers, and {number} is not one")),
        _ => Err(format!("{} does not fit clingo's 32-bit integers", abbreviate(&number.to_string(), 40))),
    }
}

fn string(characters: &str) -> Result<String, String> {
    if characters.contains(['\0', '\r']) {
        return Err(format!("clingo has no way to write {}", abbreviate(&escape_controls(characters), 40)));
    }
    Ok(format!("\"{}\"", characters.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n")))
}

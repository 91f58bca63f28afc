//! Terms as clingo reads them. It has no quoted names and no lists, and it computes every `+` that it sees.

use std::cell::RefCell;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::logic::{Number, Symbol, Term, Terms, View, symbol};
use crate::syntax::{Printer, abbreviate, escape_controls, is_identifier};
use crate::translate::names::{Taken, plain_letters};
use crate::translate::rules::Program;

/// An expression that shares its parts can be far longer in writing than it is.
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
    /// In the order met.
    pub names: IndexMap<Symbol, String, FxBuildHasher>,
    pub taken: Taken,
}

impl Renaming {
    pub fn of(program: &Program) -> Renaming {
        let (terms, mut taken) = (program.terms, Taken::default());
        let mut symbols: Vec<Symbol> = program.graph.predicates.iter().map(|functor| functor.name).collect();
        for term in program.all_rules().flat_map(|rule| terms.subterms(&super::data(program, rule))) {
            match terms.view(term) {
                View::Compound(name, _) | View::Name(name @ symbol::NIL) => symbols.push(name),
                View::Name(name) => taken.insert(terms.text(name)),
                _ => {}
            }
        }
        symbols.iter().for_each(|&name| taken.insert(terms.text(name)));
        taken.insert("not");
        let mut names = IndexMap::default();
        for name in symbols.into_iter().filter(|&name| !is_readable(terms.text(name))) {
            names.entry(name).or_insert_with(|| taken.fresh(&readable(terms.text(name))));
        }
        Renaming { names, taken }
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

/// What is still to be written.
enum Piece {
    Text(String),
    Term(Term, Place),
}

/// The functions that clingo lacks. A formula for one would overflow where its operands and its value do not, so each
/// gets a variable `V`, which literals beside it define. `C` tries both cases, and only the right one passes the tests.
#[rustfmt::skip]
const DEFINED: &[(&str, &[&str])] = &[
    ("max", &["C = 0..1", "V = C * A + (1 - C) * B", "V >= A", "V >= B"]),
    ("min", &["C = 0..1", "V = C * A + (1 - C) * B", "V <= A", "V <= B"]),
    ("mod", &["C = 0..1", ROUNDS_DOWN, "V = A \\ B + C * B"]),
    ("div", &["C = 0..1", ROUNDS_DOWN, "V = A / B - C"]),
];

/// `C` is 1 just if the remainder and the divisor have opposite signs. Setting the lowest bit keeps the sign of the
/// divisor, and keeps the least integer from having no absolute value.
const ROUNDS_DOWN: &str = "(1 - 2 * C) * (A \\ B) * ((B ? 1) / |B ? 1|) >= C";

/// The uses of [`DEFINED`] functions in one rule.
#[derive(Default)]
pub struct Auxiliaries {
    count: usize,
    /// Those of the literal that is being written, each with the number of its variables.
    numbers: FxHashMap<Term, usize>,
    undefined: Vec<(Term, &'static [&'static str])>,
}

/// Writes the terms of one rule.
#[derive(Clone, Copy)]
pub struct Syntax<'a> {
    pub auxiliaries: &'a RefCell<Auxiliaries>,
    pub terms: &'a Terms,
    pub renaming: &'a Renaming,
    pub variables: &'a [String],
}

impl Syntax<'_> {
    pub fn atom(self, atom: Term) -> Result<String, String> {
        let name = atom.as_name().map(|name| self.renaming.name(self.terms, name).to_owned());
        name.map_or_else(|| self.term(atom, Place::Data), Ok)
    }

    pub fn term(self, term: Term, place: Place) -> Result<String, String> {
        self.write(vec![Piece::Term(term, place)])
    }

    /// The literals that must stand beside the terms written since the last call.
    pub fn definitions(self) -> Result<Vec<String>, String> {
        let (mut literals, next) = (Vec::new(), || self.auxiliaries.borrow_mut().undefined.pop());
        while let Some((term, formulas)) = next() {
            for formula in formulas {
                literals.push(self.write(self.pieces(formula, term))?);
            }
        }
        self.auxiliaries.borrow_mut().numbers.clear();
        Ok(literals)
    }

    /// Writes the pieces of a stack.
    fn write(self, mut pending: Vec<Piece>) -> Result<String, String> {
        let (mut out, mut operations) = (String::new(), 0..MAX_OPERATIONS);
        while let Some(piece) = pending.pop() {
            let (term, place) = match piece {
                Piece::Term(term, place) => (term, place),
                Piece::Text(text) => {
                    out += &text;
                    continue;
                }
            };
            let (open, close) = if let Place::Operand = place { ("(", ")") } else { ("", "") };
            match (self.terms.view(term), place) {
                (View::Variable(variable), _) => out += &self.variables[variable.index()],
                (View::Number(number), _) if number.to_float() < 0.0 => {
                    out.extend([open, &integer(&number)?, close])
                }
                (View::Number(number), _) => out += &integer(&number)?,
                (View::Text(characters), Place::Data) => out += &string(characters)?,
                (View::Name(name), Place::Data) if is_string(self.terms, name) => {
                    out += &string(self.terms.text(name))?
                }
                (View::Name(name), Place::Data) => out += self.renaming.name(self.terms, name),
                (View::Compound(name, arguments), Place::Data) => {
                    out += self.renaming.name(self.terms, name);
                    pending.push(Piece::Text(")".into()));
                    for (at, &argument) in arguments.iter().enumerate().rev() {
                        pending.extend([
                            Piece::Term(argument, place),
                            Piece::Text(if at == 0 { "(" } else { ", " }.into()),
                        ]);
                    }
                }
                _ if operations.next().is_none() => return Err("its arithmetic is too long".to_owned()),
                _ => {
                    out += open;
                    pending.push(Piece::Text(close.into()));
                    pending.extend(self.operation(term)?);
                }
            }
        }
        Ok(out)
    }

    fn operation(self, term: Term) -> Result<Vec<Piece>, String> {
        let (name, operands) = (self.terms.name_of(term), self.terms.arguments(term));
        let formula = match (name, operands) {
            ("+", [_]) => "A",
            ("-", [_]) => "-A",
            ("abs", [_]) => "|A|",
            ("+", [_, _]) => "A + B",
            ("-", [_, _]) => "A - B",
            ("*", [_, _]) => "A * B",
            ("//", [_, _]) => "A / B",
            ("rem", [_, _]) => "A \\ B",
            ("mod", [_, divisor])
                if divisor.as_small().is_some_and(|divisor| (1..1 << 30).contains(&divisor)) =>
            {
                "(A \\ B + B) \\ B"
            }
            (_, [_, _]) if let Some(&(_, formulas)) = DEFINED.iter().find(|defined| defined.0 == name) => {
                let Auxiliaries { count, numbers, undefined } = &mut *self.auxiliaries.borrow_mut();
                numbers.entry(term).or_insert_with(|| {
                    undefined.push((term, formulas));
                    *count += 1;
                    *count
                });
                "V"
            }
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
                let unknown = self.terms.functor(term).map(|own| Printer::new(self.terms).predicate(own));
                return Err(format!(
                    "clingo's arithmetic has no {}",
                    unknown.as_deref().unwrap_or("strings")
                ));
            }
        };
        Ok(self.pieces(formula, term))
    }

    /// A formula over the operands of `term`, last piece first. No variable of a rule has a prime in its name.
    fn pieces(self, formula: &str, term: Term) -> Vec<Piece> {
        let operands = self.terms.arguments(term);
        let number = self.auxiliaries.borrow().numbers.get(&term).copied().unwrap_or_default();
        let piece = |c| match c {
            'A' => Piece::Term(operands[0], Place::Operand),
            'B' => Piece::Term(operands[1], Place::Operand),
            'C' | 'V' => Piece::Text(format!("{c}{number}'")),
            _ => Piece::Text(c.into()),
        };
        formula.chars().rev().map(piece).collect()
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

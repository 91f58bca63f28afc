//! The question `completion`. A propositional formula may be any that is equivalent to the key's.
//!
//! ```text
//! line = atom ("↔" | "<->" | "iff") formula | atom | "¬" atom
//! ```

use super::at;
use super::question::Indicator;
use crate::exercises::checker::{Checked, Checker, Unchecked};
use crate::exercises::notation::{self, Line};
use crate::exercises::remarks::numbering;
use crate::exercises::words::Words;
use crate::logic::{Connective, Term, Terms};
use crate::outcome::{MarkStatus, QuestionMark};
use crate::semantics::{completed_predicates, completion};
use crate::syntax::lexer::{self, Kind, Token};
use crate::syntax::{Parser, Printer};

const SPELLINGS: &[(&str, &str)] =
    &[("<->", "↔"), ("<=>", "↔"), ("⟷", "↔"), ("⇔", "↔"), ("≡", "↔"), (" iff ", "↔"), ("exists ", "∃")];
/// Formulas with more atoms or more symbols than this are not compared by a truth table.
const MOST_ATOMS: usize = 14;
const MOST_SYMBOLS: usize = 400;

pub fn key(checker: &mut Checker, wanted: Option<Indicator>) -> Checked<Vec<String>> {
    checker.require_all_pure()?;
    let (kb, terms) = (checker.cx.kb, &mut *checker.cx.terms);
    let mut predicates = completed_predicates(kb, terms);
    predicates.retain(|&functor| wanted.is_none_or(|wanted| wanted.names(functor)));
    match predicates.is_empty() {
        true => Err(Unchecked("the given clauses have no such predicate to complete".into())),
        false => Ok(predicates.into_iter().map(|functor| completion(kb, terms, functor)).collect()),
    }
}

/// What is said of one predicate.
struct Equivalence {
    name: String,
    /// Its tokens, with the variables numbered in order.
    shape: Vec<String>,
    /// The right side, if it is propositional.
    formula: Option<Vec<Symbol>>,
}

/// A propositional formula is a sequence of these, in prefix order.
#[derive(Clone, Copy)]
enum Symbol {
    Value(bool),
    Atom(Term),
    Not,
    And,
    Or,
}

impl Equivalence {
    fn read(terms: &mut Terms, line: &str) -> Option<Equivalence> {
        let text = SPELLINGS.iter().fold(line.to_owned(), |text, (from, to)| text.replace(from, to));
        let tokens: Vec<Token> = lexer::tokens(&text).take_while(|token| token.kind != Kind::End).collect();
        let words = Words { text: &text, tokens: &tokens };
        let words = words.from(numbering(words));
        let words =
            words.before(words.len() - usize::from(words.kind(words.len().wrapping_sub(1)) == Kind::Period));
        let is_denied = words.is(0, &["~", "\\+", "not"]) && words.len() == 2;
        let name = words.word(usize::from(is_denied)).into_owned();
        let right = match (0..words.len()).find(|&place| words.is(place, &["↔"])) {
            Some(sign) => words.from(sign + 1),
            None if words.len() == 1 || is_denied => {
                return Some(Equivalence {
                    name,
                    shape: Vec::new(),
                    formula: Some(vec![Symbol::Value(!is_denied)]),
                });
            }
            None => return None,
        };
        let is_infix =
            |place: usize| place > 0 && (right.kind(place - 1) == Kind::Word || right.is(place - 1, &[")"]));
        let spelled = right.respelled(|place| match &*right.word(place).to_lowercase() {
            "v" | "or" | "\\/" | "|" if is_infix(place) => Some(" ; "),
            "and" | "^" | "/\\" if is_infix(place) => Some(" & "),
            "t" if right.len() == 1 && right.word(0) == "T" => Some("true"),
            "f" if right.len() == 1 && right.word(0) == "F" => Some("false"),
            "⊤" => Some("true"),
            "⊥" => Some("false"),
            _ => None,
        });
        let mut parser = Parser::new(&spelled, terms);
        let term = parser.term().ok().filter(|_| parser.finish_text().is_ok() && words.is(1, &["↔"]));
        let mut variables = Vec::new();
        let token = |place| match words.word(place) {
            word if words.kind(place) == Kind::Variable => {
                let number = variables.iter().position(|own| *own == word).unwrap_or(variables.len());
                variables.extend((number == variables.len()).then_some(word));
                format!("_{number}")
            }
            word => word.into_owned(),
        };
        let shape = (0..words.len().min(10 * MOST_SYMBOLS)).map(token).collect();
        Some(Equivalence { name, shape, formula: term.and_then(|term| propositional(terms, term)) })
    }
}

fn propositional(terms: &Terms, root: Term) -> Option<Vec<Symbol>> {
    let (mut symbols, mut pending) = (Vec::new(), vec![root]);
    while let Some(term) = pending.pop() {
        symbols.push(match (Connective::of(terms, term), term.as_name().map(|name| terms.text(name))) {
            _ if symbols.len() == MOST_SYMBOLS => return None,
            (Some(Connective::And), _) => Symbol::And,
            (Some(Connective::Or), _) => Symbol::Or,
            (Some(Connective::Not), _) => Symbol::Not,
            (_, Some(value @ ("true" | "false" | "fail"))) => Symbol::Value(value == "true"),
            (_, name) => name.map(|_| Symbol::Atom(term))?,
        });
        pending.extend(terms.arguments(term));
    }
    Some(symbols)
}

fn value(formula: &[Symbol], truths: &[Term]) -> bool {
    let mut values = Vec::new();
    for symbol in formula.iter().rev() {
        let mut operand = || values.pop() == Some(true);
        let value = match *symbol {
            Symbol::Value(value) => value,
            Symbol::Atom(atom) => truths.contains(&atom),
            Symbol::Not => !operand(),
            Symbol::And => operand() & operand(),
            Symbol::Or => operand() | operand(),
        };
        values.push(value);
    }
    values.pop() == Some(true)
}

/// The true atoms of an interpretation in which two formulas differ, if there is one; `None` if there are too many.
fn difference(given: &[Symbol], wanted: &[Symbol]) -> Option<Option<Vec<Term>>> {
    let mut atoms = Vec::new();
    for symbol in wanted.iter().chain(given) {
        if let Symbol::Atom(atom) = *symbol
            && !atoms.contains(&atom)
        {
            atoms.push(atom);
        }
    }
    let truths = |bits: u32| {
        (0..).zip(&atoms).filter(|own| bits >> own.0 & 1 == 1).map(|own| *own.1).collect::<Vec<_>>()
    };
    (atoms.len() <= MOST_ATOMS).then(|| {
        (0..1 << atoms.len()).map(truths).find(|truths| value(given, truths) != value(wanted, truths))
    })
}

pub fn mark(terms: &mut Terms, key: &[String], lines: &[Line]) -> QuestionMark {
    let wanted: Vec<Equivalence> = key.iter().filter_map(|line| Equivalence::read(terms, line)).collect();
    let (mut is_right, mut mistake) = (vec![None; wanted.len()], None);
    for line in notation::plain(lines).iter().filter(|line| lexer::token_at(&line.text, 0).kind != Kind::End)
    {
        let unclear = |why: &str| at(line, MarkStatus::SetAside.because(why));
        let given = Equivalence::read(terms, &line.text);
        let is_about = |place: &usize| given.as_ref().is_some_and(|given| given.name == wanted[*place].name);
        let is_same = |place: &usize| given.as_ref().is_some_and(|given| given.shape == wanted[*place].shape);
        let place = (0..wanted.len()).find(is_same).or((0..wanted.len()).find(is_about));
        let (Some(given), Some(place)) = (&given, place) else {
            match line.text.trim_end().ends_with(':') {
                true => continue,
                false => {
                    return unclear("it cannot be read as the completion of a predicate that is asked for");
                }
            }
        };
        let compared = given
            .formula
            .as_ref()
            .zip(wanted[place].formula.as_ref())
            .and_then(|(own, key)| difference(own, key));
        match compared {
            _ if is_same(&place) => _ = is_right[place].get_or_insert(true),
            Some(None) => _ = is_right[place].get_or_insert(true),
            Some(Some(truths)) => {
                is_right[place] = Some(false);
                let truths = Printer::new(terms).goals(&truths).join(", ");
                let why = format!(
                    "its formula for {} has the wrong value where the true atoms are {{{truths}}}",
                    given.name
                );
                mistake.get_or_insert(at(line, MarkStatus::Wrong.because(why)));
            }
            None => return unclear("it is not written as the key is, and may mean the same"),
        }
    }
    let missing = is_right.iter().position(Option::is_none);
    let mark = match (mistake, missing) {
        (Some(mark), _) => mark,
        (None, Some(place)) => {
            MarkStatus::Unfinished.because(format!("it says nothing of {}", wanted[place].name))
        }
        (None, None) => MarkStatus::Right.because("each formula is equivalent to the completion's"),
    };
    mark.sharing(is_right.iter().filter(|&&own| own == Some(true)).count(), wanted.len())
}

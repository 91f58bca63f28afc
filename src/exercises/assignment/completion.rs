//! The question `completion`. A propositional formula may be any that is equivalent to the key's.
//!
//! ```text
//! line = atom ("↔" | "<->" | "iff") formula | atom | "¬" atom
//! ```

use indexmap::IndexSet;
use itertools::Itertools;

use crate::exercises::checker::{Checked, Checker, Unchecked};
use crate::exercises::notation::{self, Line};
use crate::exercises::remarks::numbering;
use crate::exercises::words::{Words, tokens, whole_term};
use crate::logic::{Connective, Term, Terms, preorder, symbol};
use crate::outcome::{MarkStatus, QuestionMark};
use crate::semantics::{Indicator, completed_predicates, completion};
use crate::syntax::Printer;
use crate::syntax::lexer::{self, Kind};

const SPELLINGS: &[(&str, &str)] =
    &[("<->", "↔"), ("<=>", "↔"), ("⟷", "↔"), ("⇔", "↔"), ("≡", "↔"), (" iff ", "↔"), ("exists ", "∃")];
/// Formulas with more atoms or more symbols than this are not compared by a truth table.
const MOST_ATOMS: usize = 14;
const MOST_SYMBOLS: usize = 400;

pub fn key(checker: &mut Checker, wanted: Option<Indicator>) -> Checked<Vec<String>> {
    checker.require_all_pure()?;
    let (kb, terms) = (checker.cx.kb, &mut *checker.cx.terms);
    let predicates = completed_predicates(kb, terms, wanted);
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
    /// The right side, if it is propositional: its subterms, in prefix order.
    formula: Option<Vec<Term>>,
}

impl Equivalence {
    fn read(terms: &mut Terms, line: &str) -> Option<Equivalence> {
        let text = SPELLINGS.iter().fold(line.to_owned(), |text, (from, to)| text.replace(from, to));
        let words = Words { text: &text, tokens: &tokens(&text) };
        let words = words.from(numbering(words));
        let words =
            words.before(words.len() - usize::from(words.kind(words.len().wrapping_sub(1)) == Kind::Period));
        let is_denied = words.is(0, &["~", "\\+", "not"]) && words.len() == 2;
        let name = words.word(usize::from(is_denied)).into_owned();
        let right = match words.position(&["↔"]) {
            Some(sign) => words.from(sign + 1),
            None if words.len() == 1 || is_denied => {
                let formula = Some(vec![Term::name(if is_denied { symbol::FALSE } else { symbol::TRUE })]);
                return Some(Equivalence { name, shape: Vec::new(), formula });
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
        let term = whole_term(terms, &spelled).filter(|_| words.is(1, &["↔"]));
        let mut variables = IndexSet::new();
        let token = |place| match words.word(place) {
            word if words.kind(place) == Kind::Variable => format!("_{}", variables.insert_full(word).0),
            word => word.into_owned(),
        };
        let shape = (0..words.len().min(10 * MOST_SYMBOLS)).map(token).collect();
        Some(Equivalence { name, shape, formula: term.and_then(|term| propositional(terms, term)) })
    }
}

fn propositional(terms: &Terms, root: Term) -> Option<Vec<Term>> {
    let is_allowed = |&term: &Term| {
        term.as_name().is_some() || Connective::of(terms, term).is_some_and(|own| own != Connective::Call)
    };
    let parts = preorder([root], |&term| terms.arguments(term).iter().rev().copied());
    let parts = parts.take(MOST_SYMBOLS + 1).collect_vec();
    (parts.len() <= MOST_SYMBOLS && parts.iter().all(is_allowed)).then_some(parts)
}

fn value(terms: &Terms, formula: &[Term], truths: &[Term]) -> bool {
    let mut values = Vec::new();
    for &part in formula.iter().rev() {
        let mut operand = || values.pop() == Some(true);
        let value = match Connective::of(terms, part) {
            Some(Connective::Not) => !operand(),
            Some(Connective::And) => operand() & operand(),
            Some(Connective::Or) => operand() | operand(),
            _ => part == Term::name(symbol::TRUE) || truths.contains(&part),
        };
        values.push(value);
    }
    values.pop() == Some(true)
}

/// The true atoms of an interpretation in which two formulas differ, if there is one; `None` if there are too many.
fn difference(terms: &Terms, given: &[Term], wanted: &[Term]) -> Option<Option<Vec<Term>>> {
    let is_atom =
        |&part: &Term| !part.is_compound() && !matches!(terms.name_of(part), "true" | "false" | "fail");
    let atoms = wanted.iter().chain(given).copied().filter(is_atom).unique().collect_vec();
    let truths =
        |bits: u32| (0..).zip(&atoms).filter(|own| bits >> own.0 & 1 == 1).map(|own| *own.1).collect_vec();
    (atoms.len() <= MOST_ATOMS).then(|| {
        (0..1 << atoms.len())
            .map(truths)
            .find(|truths| value(terms, given, truths) != value(terms, wanted, truths))
    })
}

pub fn mark(terms: &mut Terms, key: &[String], lines: &[Line]) -> QuestionMark {
    let wanted: Vec<Equivalence> = key.iter().filter_map(|line| Equivalence::read(terms, line)).collect();
    let (mut is_right, mut mistake) = (vec![None; wanted.len()], None);
    for line in notation::plain(lines).iter().filter(|line| lexer::token_at(&line.text, 0).kind != Kind::End)
    {
        let given = Equivalence::read(terms, &line.text);
        let is_about = |place: &usize| given.as_ref().is_some_and(|given| given.name == wanted[*place].name);
        let is_same = |place: &usize| given.as_ref().is_some_and(|given| given.shape == wanted[*place].shape);
        let place = (0..wanted.len()).find(is_same).or((0..wanted.len()).find(is_about));
        let (Some(given), Some(place)) = (&given, place) else {
            if line.text.trim_end().ends_with(':') {
                continue;
            }
            return line.set_aside("it cannot be read as the completion of a predicate that is asked for");
        };
        let formulas = given.formula.as_ref().zip(wanted[place].formula.as_ref());
        match formulas.and_then(|(own, key)| difference(terms, own, key)) {
            _ if is_same(&place) => _ = is_right[place].get_or_insert(true),
            Some(None) => _ = is_right[place].get_or_insert(true),
            Some(Some(truths)) => {
                is_right[place] = Some(false);
                let truths = Printer::new(terms).goals(&truths).join(", ");
                let why = format!(
                    "its formula for {} has the wrong value where the true atoms are {{{truths}}}",
                    given.name
                );
                mistake.get_or_insert(line.wrong(why));
            }
            None => return line.set_aside("it is not written as the key is, and may mean the same"),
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

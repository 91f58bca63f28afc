//! Lines that are not steps, but bear on the steps around them.

use super::citations::{self, Citation};
use super::lines::{Content, Entry};
use super::prose::{Subject, VerdictTopic};
use super::sets::WrittenSet;
use super::words::{Words, whole_term};
use crate::logic::{Clause, Symbol, Term, Terms, conjuncts};
use crate::syntax::Parser;
use crate::syntax::lexer::Kind;

const PARTS: &[&str] = &["#", "##", "###", "part", "question", "exercise", "problem", "derivation"];

/// `(b) A failing derivation`, `b)`, `Part 2`, `## Second`, or words that end in a colon.
pub fn is_heading(words: Words) -> bool {
    let is_letter = |place| words.word(place).len() <= 3 && words.kind(place) == Kind::Word;
    let opened = usize::from(words.is(0, &["("]));
    words.is(0, PARTS)
        || is_letter(opened) && words.is(opened + 1, &[")"])
        || words.is(words.len().wrapping_sub(1), &[":"])
}

/// A line that is a rule or a conjunction and nothing else. It may quote a clause, or be a step in another form.
pub fn formula(terms: &mut Terms, words: Words) -> Option<Clause> {
    let words = words.from(numbering(words));
    if !words.mentions(&["<-", ":-", "&"]) || (1..words.len()).any(|place| words.is_set_off(place)) {
        return None;
    }
    let text = words.respelled(|_| None);
    let rule = Parser::new(&text, terms).whole_clause();
    rule.or_else(|_| Parser::new(&format!("yes <- {text}"), terms).whole_clause()).ok()
}

/// How many tokens at the front number the line or are its bullet.
pub fn numbering(words: Words) -> usize {
    let named = usize::from(words.is(0, &["step", "round", "("]));
    let is_closed = words.is(named + 1, &[".", ")", ":"]);
    match words.kind(named) {
        Kind::Number if is_closed && words.len() > named + 2 => named + 2,
        Kind::Number if words.is_set_off(named + 1) => named + 1,
        _ => usize::from(words.is(0, &["-", "*", "•", "+"]) && !words.gap(1).is_empty()),
    }
}

/// How many tokens at the front say that an atom is added, as in `then add b`.
pub fn adding_words(words: Words) -> usize {
    let leads = |&place: &usize| {
        words.is(place, &["and", "then", "next", "finally", "we", "add", "derive"])
            && words.kind(place + 1) == Kind::Word
    };
    (0..words.len()).take_while(leads).count()
}

/// What a line says that the answer is.
#[derive(Clone)]
pub enum Conclusion {
    /// `so X = a`, by the name of the variable.
    Bindings(Vec<(Symbol, Term)>),
    /// `Answer: a`, or `so p(a)`.
    Value(Term),
}

pub fn conclusion(terms: &mut Terms, words: Words) -> Option<Conclusion> {
    let binds = |&at: &usize| words.kind(at) == Kind::Variable && words.is(at + 1, &["=", "/", "is"]);
    let is_end = |&at: &usize| {
        words.kind(at) == Kind::Period
            || words.is(at, &["}", ";"])
            || words.is_set_off(at)
            || words.is(at, &["("]) && !words.gap(at).is_empty()
    };
    if let Some(start) = (0..words.len()).find(binds) {
        let part = words.until(start + 3, is_end).from(start);
        let text = part.respelled(|at| {
            [("is", "="), ("and", ",")].into_iter().find(|own| part.is(at, &[own.0])).map(|own| own.1)
        });
        // Words may follow the last binding.
        let first = || part.before(part.after_closing(3).filter(|_| part.is(3, &["("])).unwrap_or(3));
        return citations::bindings(terms, &format!("{{{text}}}"))
            .or_else(|| citations::unbraced_bindings(terms, first()))
            .map(Conclusion::Bindings);
    }
    let is_lead = |&at: &usize| {
        words.is(at, &["so", "therefore", "hence", "thus", "the", "answer", "is", ":", "=", ","])
    };
    let start = Some((0..words.len()).take_while(is_lead).count()).filter(|&start| start > 0)?;
    let value =
        whole_term(terms, &words.from(start).respelled(|_| None)).filter(|value| value.is_ground())?;
    let is_verdict = !words.from(start).prose().verdicts(VerdictTopic::Proof, &Subject::default()).is_empty();
    let is_offered = value.is_compound() || words.before(start).mentions(&["answer"]);
    (is_offered && !is_verdict).then_some(Conclusion::Value(value))
}

/// `fuel  (3)` or `add paid, key`: atoms that are added to C, one after another.
pub fn added_atoms(terms: &mut Terms, words: Words) -> Option<(Vec<Term>, Citation)> {
    let words = words.from(numbering(words));
    let words = words.from(adding_words(words));
    let is_remark = |&place: &usize| {
        words.is_set_off(place)
            || words.kind(place) == Kind::Period
            || !words.gap(place).is_empty()
                && words.is(place, &["(", "[", "#", "-", "--", "by", "from", "using"])
    };
    let end = words.outside_brackets(0).map(|place| place + 1).find(is_remark).unwrap_or(words.len());
    let text = words.before(end).respelled(|place| words.is(place, &["->", "=>", ";"]).then_some(","));
    let list = whole_term(terms, text.trim_end_matches(',')).filter(|list| list.is_ground())?;
    Some((conjuncts(terms, list), Citation::read(terms, words.from(end))))
}

pub fn addition(atom: Term, citation: Citation) -> Entry {
    Entry { citation, ..Entry::of(Content::Set(Ok(WrittenSet { atoms: vec![atom], adds: true }))) }
}

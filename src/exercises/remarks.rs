//! Lines that are not steps, but bear on the steps around them.

use super::citations::{self, Citation};
use super::lines::{Content, Entry};
use super::sets::WrittenSet;
use super::words::Words;
use crate::logic::{Clause, Symbol, Term, Terms, conjuncts};
use crate::syntax::Parser;
use crate::syntax::lexer::Kind;

const PARTS: &[&str] = &["#", "##", "###", "part", "question", "exercise", "problem", "derivation"];
const DENIALS: &[&str] = &[
    "not a logical consequence",
    "not a consequence",
    "not follow",
    "not provable",
    "unprovable",
    "not derivable",
    "not entailed",
    "not hold",
    "not true",
    "is false",
    "has no proof",
    "not be proved",
    "not be proven",
    "not be derived",
];

/// `This way`, and the like, limit a denial to one derivation.
const LOCAL: &[&str] = &["way", "branch", "choice", "path", "clause", "route"];

/// `(b) A failing derivation`, `b)`, `Part 2`, `## Second`, or words that end in a colon.
pub fn is_heading(words: Words) -> bool {
    let is_letter = |place| words.word(place).len() <= 3 && words.kind(place) == Kind::Word;
    let opened = usize::from(words.is(0, &["("]));
    words.is(0, PARTS)
        || is_letter(opened) && words.is(opened + 1, &[")"])
        || words.is(words.len().wrapping_sub(1), &[":"])
}

/// The words that name what is said to have no proof. There are none if that can only be the query.
pub fn denial(words: Words) -> Option<Vec<String>> {
    let all: Vec<String> = (0..words.len().min(60)).map(|place| words.word(place).to_lowercase()).collect();
    let begins = |word: &String| ["so", "therefore", "hence", "thus"].contains(&word.as_str());
    let start = all.iter().rposition(begins).map_or(0, |at| at + 1);
    let conclusion = &all[start..];
    let is_filler = |word: &&str| ["the", "answer", "is", "query", ":", ".", ",", "kb"].contains(word);
    let said: Vec<&str> = conclusion.iter().map(String::as_str).filter(|word| !is_filler(word)).collect();
    let names_query = conclusion.iter().any(|word| word == "query");
    if matches!(said[..], ["no" | "false"] | ["⊭", ..]) || names_query && said == ["fails"] {
        return Some(Vec::new());
    }
    let prose = words.before(all.len()).from(start).prose();
    let is_local = |pair: &[&str]| matches!(pair, ["this" | "that", word] if LOCAL.contains(word));
    let said = Vec::from_iter(prose.words());
    if said.windows(2).any(is_local) || prose.mentions("here although though") || words.mentions(&["using"]) {
        return None;
    }
    let text = said.join(" ");
    let at = DENIALS.iter().find_map(|phrase| text.find(phrase))?;
    Some(if names_query { Vec::new() } else { text[..at].split(' ').map(str::to_owned).collect() })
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

/// The bindings in a conclusion, `so X = a`, by the name of the variable.
pub fn concluded_bindings(terms: &mut Terms, words: Words) -> Option<Vec<(Symbol, Term)>> {
    let is_lead = |&place: &usize| {
        words.is(place, &["so", "therefore", "hence", "thus", "the", "answer", "is", ":", ","])
    };
    let start = Some((0..words.len()).take_while(is_lead).count()).filter(|&start| start > 0)?;
    citations::unbraced_bindings(terms, words.from(start))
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
    let mut depth = 0;
    let is_outside = |&place: &usize| {
        depth += words.nesting(place - 1);
        depth == 0
    };
    let end = (1..words.len()).filter(is_outside).find(is_remark).unwrap_or(words.len());
    let text = words.before(end).respelled(|place| words.is(place, &["->", "=>", ";"]).then_some(","));
    let mut parser = Parser::new(text.trim_end_matches(','), terms);
    let list = parser.term().ok().filter(|list| list.is_ground())?;
    parser.finish_text().ok()?;
    Some((conjuncts(terms, list), Citation::read(terms, words.from(end))))
}

pub fn addition(atom: Term, citation: Citation) -> Entry {
    Entry { citation, ..Entry::of(Content::Set(Ok(WrittenSet { atoms: vec![atom], adds: true }))) }
}

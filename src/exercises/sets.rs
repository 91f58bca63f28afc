//! Reading the states of C out of a line.
//!
//! ```text
//! states = [ "C" "=" ] union { ("=" | "," | "→" | …) union }
//! union  = ("C" | set) { ("∪" | "U" | "+") ("C" | set) }
//! ```

use super::citations::Citation;
use super::lines::{Content, Entry};
use super::words::Words;
use crate::logic::{Term, Terms};
use crate::syntax::Parser;
use crate::syntax::lexer::Kind;

#[derive(Clone, Default)]
pub struct WrittenSet {
    pub atoms: Vec<Term>,
    /// It was written `C ∪ {…}`, so these are only the new ones.
    pub adds: bool,
}

const UNIONS: &[&str] = &["∪", "⋃", "u", "+", "+=", "union", "cup"];
const SEPARATORS: &[&str] = &[",", ";", "->", "=>", "-->", "⊂", "⊆"];

pub fn is_empty_set(words: Words, place: usize) -> bool {
    words.is(place, &["∅", "ø", "⌀"])
}

/// Whether a token is `C`, `C2` or `C_2`.
fn names_c(words: Words, place: usize) -> bool {
    words.word(place).trim_end_matches(|c: char| c.is_ascii_digit() || c == '_') == "C"
}

/// Whether a set of atoms begins here, and not a substitution.
pub fn begins_set(words: Words, place: usize) -> bool {
    let binds = words.kind(place + 1) == Kind::Variable && words.word(place + 2).starts_with(['/', '=']);
    is_empty_set(words, place) || words.is(place, &["{"]) && !binds
}

pub fn read(terms: &mut Terms, words: Words) -> Vec<Entry> {
    let Some(mut place) = (0..words.len()).find(|&place| begins_set(words, place)) else {
        return Vec::from_iter(without_braces(terms, words));
    };
    let back = |steps| place.checked_sub(steps).unwrap_or(usize::MAX);
    let labelled = words.label_length() >= place;
    let named = names_c(words, back(2))
        && (words.is(back(1), &["=", ":=", ":", "<-", "is"]) || words.is(back(1), UNIONS));
    if !(labelled || named || words.is(back(1), &[":", "->", "=>", "gives"]) || words.is_set_off(place)) {
        return Vec::new();
    }
    let mut may_be_remark = !labelled && !named;
    let adds = place > 0 && words.is(back(1), UNIONS) && (named || place > 1);
    let (mut entries, mut state) = (Vec::new(), Ok(WrittenSet { atoms: Vec::new(), adds }));
    loop {
        let end = words.after_closing(place);
        let set = words.before(end.unwrap_or(words.len())).from(place);
        if set.is_elided() {
            entries.extend((!may_be_remark).then(|| Entry::of(Content::Elided)));
            return entries;
        }
        let members = members(terms, set);
        // Alone, an empty pair of braces may be a substitution.
        may_be_remark |= place == 0 && members.as_ref().is_ok_and(Vec::is_empty);
        state = state.and_then(|mut state: WrittenSet| {
            state.atoms.extend(members?);
            Ok(state)
        });
        let next = end.unwrap_or(words.len());
        place = next + usize::from(!words.is(next, &["{"]));
        if let (Ok(state), true) = (&mut state, words.is(next, UNIONS) && names_c(words, place)) {
            state.adds = true;
        }
        let goes_on = begins_set(words, place) && !(place == next && words.is(place + 1, &["}"]));
        if goes_on && words.is(next, &["="]) {
            state = state.map(|_| WrittenSet::default());
        } else if !(goes_on && words.is(next, UNIONS)) {
            let done = std::mem::replace(&mut state, Ok(WrittenSet::default()));
            let is_last = !(goes_on && (place == next || words.is(next, SEPARATORS)));
            let citation =
                if is_last { Citation::read(terms, words.from(next)) } else { Citation::default() };
            entries.push(Entry { may_be_remark, citation, ..Entry::of(Content::Set(done)) });
            if is_last {
                return entries;
            }
        }
    }
}

/// `C = a, b` or `C = [a, b]`, which could also be an answer for a variable named C.
fn without_braces(terms: &mut Terms, words: Words) -> Option<Entry> {
    let name = (0..words.label_length())
        .find(|&place| names_c(words, place) && words.is(place + 1, &["=", ":="]))?;
    let list = words.from(name + 2);
    let list = list.until(1, |&at| list.is_set_off(at) || list.kind(at) == Kind::Period);
    let text = list.respelled(|_| None);
    let inner = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(&text);
    let atoms = parse(terms, &format!("{{{}}}", if inner == "empty" { "" } else { inner }))
        .ok()
        .filter(|atoms| atoms.iter().all(|atom| atom.is_ground()))?;
    Some(Entry { may_be_remark: true, ..Entry::of(Content::Set(Ok(WrittenSet { atoms, adds: false }))) })
}

pub fn members(terms: &mut Terms, set: Words) -> Result<Vec<Term>, String> {
    if is_empty_set(set, 0) || set.len() == 3 && is_empty_set(set, 1) {
        return Ok(Vec::new());
    }

    let mut depth = 0;
    let text = set.respelled(|place| {
        depth += set.nesting(place);
        (depth == 1 && set.is(place, &[",", ";"])).then(|| if place + 2 == set.len() { "" } else { "," })
    });
    parse(terms, &text)
}

fn parse(terms: &mut Terms, text: &str) -> Result<Vec<Term>, String> {
    Parser::new(text, terms).set().map_err(|error| error.message)
}

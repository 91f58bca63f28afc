//! Reading an interpretation that is given by truth values, in words or as a row of a table.
//!
//! ```text
//! answer = { atom { atom } value } | { value atom { atom } } | atom { atom } value { value } | value { value }
//! atom   = an atom of the knowledge base | "the rest" | "everything else" | "all" | …
//! value  = "true" | "false" | "T" | "F" | "1" | "0"
//! ```
//!
//! Words such as `and`, `is` and `only`, and the bars of a table, may stand anywhere.

use itertools::Itertools;

use crate::exercises::notation::Line;
use crate::exercises::words::Words;
use crate::logic::{Term, Terms};
use crate::semantics::Theory;
use crate::syntax::Parser;
use crate::syntax::lexer::{Kind, Token};

/// More atoms than this are not listed, to give `the rest` or a row its meaning.
const MOST_ATOMS: usize = 2000;
const FILLERS: &str = "and is are be both only just the atom atoms in which where with a an model minimal \
    interpretation make let set assign take to while but answer this also value values , ; : = . | & -> - # ↦";
const REST: &[&str] = &["all", "everything", "every", "rest", "other", "others", "else", "remaining"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Item {
    Atom(Term),
    /// The atoms that are not named.
    Rest,
    Value(bool),
}

/// The items of a line, unless it has any other words.
fn items(terms: &mut Terms, theory: &Theory, words: Words) -> Option<Vec<Item>> {
    let (mut found, mut place) = (Vec::new(), 0);
    while place < words.len() {
        let is_called = words.is(place + 1, &["("]) && words.gap(place + 1).is_empty();
        let end = if is_called { words.after_closing(place + 1)? } else { place + 1 };
        let word = words.word(place);
        // An atom may begin a sentence with a capital, and `a` may be the article.
        let is_subject = words.is(end, &["is", "are", "and", ",", "="]) && !matches!(&*word, "T" | "F");
        let is_article = word == "a" && words.is(end, &["model", "minimal"]);
        let text = words.before(end).from(place).respelled(|_| None);
        let text = if is_subject && !is_called { text.to_lowercase() } else { text };
        let atom = Parser::new(&text, terms).term().ok().filter(|atom| atom.is_ground() && !is_article);
        found.extend(
            match atom.filter(|&atom| terms.functor(atom).is_some_and(|own| theory.predicates.contains(&own)))
            {
                Some(atom) => Some(Item::Atom(atom)),
                None if words.is(place, &["true", "t", "1", "⊤"]) => Some(Item::Value(true)),
                None if words.is(place, &["false", "f", "0", "⊥"]) => Some(Item::Value(false)),
                None if words.is(place, REST) => Some(Item::Rest),
                None if words.is_among(place, FILLERS)
                    || words.kind(place) == Kind::Period
                    || word.chars().all(|c| "-+│─┼".contains(c)) =>
                {
                    None
                }
                None => return None,
            },
        );
        place = end;
    }
    Some(found)
}

/// The true atoms, if `lines` give truth values and nothing else.
pub fn read(terms: &mut Terms, theory: &Theory, lines: &[(Line, Vec<Token>)]) -> Option<Vec<Term>> {
    let mut all = Vec::new();
    for (line, tokens) in lines {
        all.extend(items(terms, theory, Words { text: &line.text, tokens })?);
    }
    all.dedup_by(|a, b| *a == Item::Rest && *b == Item::Rest);
    let every: Vec<Term> = theory.each_atom(terms).take(MOST_ATOMS).collect();
    let is_value = |item: &Item| matches!(item, Item::Value(_));
    let runs: Vec<&[Item]> = all.chunk_by(|a, b| is_value(a) == is_value(b)).collect();
    let mut pairs: Vec<(Item, Item)> = Vec::new();
    match runs[..] {
        // A row without a header can be read only where the alphabet and the clauses agree on the order of the atoms.
        [values]
            if is_value(&values[0])
                && values.len() == every.len()
                && every.len() > 1
                && is_in_order(terms, theory, &every) =>
        {
            pairs.extend(every.iter().map(|&atom| Item::Atom(atom)).zip(values.iter().copied()))
        }
        [atoms, values] if is_value(&values[0]) && values.len() == atoms.len() => {
            pairs.extend(atoms.iter().copied().zip(values.iter().copied()))
        }
        _ => {
            for group in runs.chunks(2) {
                let (&[atoms, &[value @ Item::Value(_)]] | &[&[value @ Item::Value(_)], atoms]) = group
                else {
                    return None;
                };
                pairs.extend(atoms.iter().map(|&atom| (atom, value)));
            }
        }
    }
    let has = |item: Item, value: bool| pairs.contains(&(item, Item::Value(value)));
    let is_contradictory =
        pairs.len() > MOST_ATOMS || pairs.iter().any(|pair| has(pair.0, true) && has(pair.0, false));
    // Where only false atoms are named, the others may be meant to be true.
    let says_what_is_true = pairs.iter().any(|pair| pair.1 == Item::Value(true) || pair.0 == Item::Rest)
        || !pairs.is_empty() && every.iter().all(|&atom| has(Item::Atom(atom), false));
    if is_contradictory || !says_what_is_true || has(Item::Rest, true) && every.len() == MOST_ATOMS {
        return None;
    }
    let named = pairs
        .iter()
        .filter_map(|pair| if let (Item::Atom(atom), Item::Value(true)) = *pair { Some(atom) } else { None });
    let rest = every.iter().copied().filter(|&atom| has(Item::Rest, true) && !has(Item::Atom(atom), false));
    Some(named.chain(rest).collect())
}

/// Whether the clauses first mention `atoms` in this order, and that is the alphabet's.
fn is_in_order(terms: &Terms, theory: &Theory, atoms: &[Term]) -> bool {
    let mentioned = theory.premises.iter().flat_map(|premise| premise.clause.atoms()).unique();
    mentioned.collect_vec() == atoms && terms.sorted(atoms.to_vec()) == atoms
}

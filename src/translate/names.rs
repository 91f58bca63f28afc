//! Names that another system reads, and that clash with none of the user's.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::rules::{Program, Rule};
use crate::logic::{Clause, Symbol, Term, Terms, Variable, symbol};

/// The ASCII letters and digits of `name` without their accents, and `_` for whatever stood between them.
pub fn plain_letters(name: &str) -> String {
    let letters: String = name.nfd().filter(|&c| !is_combining_mark(c)).collect();
    letters.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty()).join("_")
}

/// The names that are in use.
#[derive(Default)]
pub struct Taken(FxHashSet<String>);

impl Taken {
    pub fn insert(&mut self, name: &str) {
        if !self.0.contains(name) {
            self.0.insert(name.to_owned());
        }
    }

    /// Takes `wanted`, with a number after it if that is in use.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        // Counting on from the size of the set keeps many clashes with one name from taking quadratic time.
        let mut numbers = (2..10).chain(self.0.len().max(10)..);
        while self.0.contains(&name) {
            name = format!("{wanted}{}", numbers.next().unwrap_or_default());
        }
        self.insert(&name);
        name
    }
}

/// A name for each variable of `rule`, by number: `_` for one that is written once, unless it is among `named`.
pub fn variable_names(program: &Program, rule: &Rule, named: &[Variable]) -> Vec<String> {
    let (terms, names) = (program.terms, program.kb.clause(rule.clause).names());
    if names.is_empty() {
        return Vec::new();
    }
    let mut counts = Clause::new(Term::name(symbol::YES), &rule.leaves(), names).occurrences(terms);
    named.iter().for_each(|variable| counts[variable.index()] += 1);
    readable_names(terms, names, &counts)
}

/// The same, for variables that are written so many times each.
pub fn readable_names(terms: &Terms, names: &[Symbol], counts: &[usize]) -> Vec<String> {
    let mut taken = Taken::default();
    let name = |(&name, count): (_, &usize)| {
        let letters = plain_letters(terms.text(name));
        match letters.trim_start_matches('_') {
            _ if *count < 2 => "_".to_owned(),
            letters if letters.starts_with(|c: char| c.is_ascii_uppercase()) => taken.fresh(letters),
            letters => taken.fresh(&format!("V{letters}")),
        }
    };
    names.iter().zip(counts).map(name).collect()
}

//! Queries that a student has not seen, made from the tests of a definition. They are the same on every run.
//!
//! Nothing says which queries the question means, so each stays close to a test. It keeps what holds of all the tests:
//! that a list is not empty, that two are as long as each other, that a count fits a list, or that an item is in one.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::define::Case;
use super::runner::Runner;
use super::smaller_queries::size;
use super::variations::{Change, Variations, rewritten};
use crate::kb::KnowledgeBase;
use crate::logic::{Clause, Functor, Query, Random, Term, Terms};

/// Of each kind of change to a test: how many queries are tried on the key, and how many are kept that have an answer,
/// or that have none.
const MOST_TRIED: usize = 60;
const MOST_KEPT: usize = 6;

/// For each of the `tests` of `functor`, the queries made from it, with what the `key` does.
pub fn cases(runner: &mut Runner, key: &KnowledgeBase, functor: Functor, tests: &[Case]) -> Vec<Vec<Case>> {
    let calls: Vec<Option<Term>> =
        tests.iter().map(|test| call_in(runner.terms, &test.query, functor)).collect();
    let mut seen: FxHashSet<Vec<Term>> = tests.iter().map(|test| test.query.body().to_vec()).collect();
    let mut all = Vec::new();
    for (test, &call) in tests.iter().zip(&calls) {
        let mut made = Vec::new();
        if let Some(call) = call {
            let is_alike = |&other: &Term| runner.terms.functor(other) == runner.terms.functor(call);
            let rows = calls
                .iter()
                .flatten()
                .copied()
                .filter(is_alike)
                .map(|own| runner.terms.arguments(own).to_vec());
            let variations =
                Variations::new(key, runner.terms, functor, rows.collect(), test.query.is_closed());
            let source = Source { key, test, call, variations };
            made = source.cases(runner, &mut seen, true);
            if made.iter().all(|case| case.expected.answers.is_empty()) {
                made.extend(source.cases(runner, &mut seen, false));
            }
        }
        made.sort_by_cached_key(|case| size(runner.terms, case.query.body()));
        all.push(made);
    }
    all
}

/// The first call of `functor` in a test, or else its first goal.
fn call_in(terms: &Terms, test: &Query, functor: Functor) -> Option<Term> {
    let found = terms.subterms(test.body()).into_iter().find(|&term| terms.functor(term) == Some(functor));
    found.or(test.body().first().copied())
}

struct Source<'a> {
    key: &'a KnowledgeBase,
    test: &'a Case,
    call: Term,
    variations: Variations<'a>,
}

impl Source<'_> {
    /// Queries that are not among those `seen`. Unless it `is_strict`, they need not keep what the tests share.
    fn cases(&self, runner: &mut Runner, seen: &mut FxHashSet<Vec<Term>>, is_strict: bool) -> Vec<Case> {
        let Case { query: test, expected: usual } = self.test;
        let mut cases = Vec::new();
        let arguments = runner.terms.arguments(self.call).to_vec();
        for change in Change::ALL {
            let mut rows =
                Random::new(1).shuffled(self.variations.of(runner.terms, &arguments, change, is_strict));
            rows.retain(|row| !is_strict || self.is_like_the_tests(runner.terms, row));
            let (mut answered, mut unanswered, mut failures) = (Vec::new(), Vec::new(), 0);
            for row in rows.iter().take(MOST_TRIED) {
                let query = self.with_arguments(runner.terms, row);
                if seen.contains(query.body()) || answered.len() == MOST_KEPT || failures == 3 {
                    continue;
                }
                match runner.expect(self.key, &query, usual.mode) {
                    // Right programs may leave different constraints.
                    Ok(expected) if !expected.conditional.is_empty() => {}
                    Ok(expected) if expected.answers.is_empty() => unanswered.push(Case { query, expected }),
                    Ok(expected) => answered.push(Case { query, expected }),
                    Err(_) => failures += 1,
                }
            }
            // If the key gives the same result as for the test, it may just be reaching a catch-all clause, so these are dropped.
            let differs = |case: &Case| {
                (&case.expected.answers, &case.expected.output) != (&usual.answers, &usual.output)
            };
            if change == Change::Beyond && !answered.iter().chain(&unanswered).any(differs) {
                continue;
            }
            // Where the key finds no values, the query may lie outside what the question asks.
            let is_no_fair = test.is_closed() || change == Change::Renamed && usual.answers.is_empty();
            unanswered.truncate(if is_no_fair { MOST_KEPT } else { 0 });
            cases.extend(
                answered.into_iter().chain(unanswered).filter(|case| seen.insert(case.query.body().to_vec())),
            );
        }
        cases
    }

    fn with_arguments(&self, terms: &mut Terms, row: &[Term]) -> Query {
        let Query(test) = &self.test.query;
        let call = terms.functor(self.call).map_or(self.call, |functor| terms.compound(functor.name, row));
        let mut replaced = |&goal| rewritten(terms, goal, |_, term| (term == self.call).then_some(call));
        Query(Clause::new(
            test.head,
            &test.body().iter().map(&mut replaced).collect::<Vec<_>>(),
            test.names(),
        ))
    }

    fn is_like_the_tests(&self, terms: &Terms, row: &[Term]) -> bool {
        let measure =
            |argument: Term| argument.as_small().or_else(|| Some(terms.items(argument)?.len() as i64));
        let order = |row: &[Term], left: usize, right: Option<usize>| {
            Some(measure(row[left])?.cmp(&right.map_or(Some(0), |right| measure(row[right]))?))
        };
        let is_item = |row: &[Term], left: usize, right: usize| {
            Some(terms.items(row[right]).filter(|_| row[left].is_constant())?.contains(&row[left]))
        };
        let is_seen = |left, right, wanted: Ordering| {
            self.variations.rows.iter().any(|own| order(own, left, right) == Some(wanted))
        };
        (0..row.len()).all(|left| {
            let is_new_zero =
                order(row, left, None) == Some(Ordering::Equal) && !is_seen(left, None, Ordering::Equal);
            !is_new_zero
                && (0..row.len()).filter(|&right| right != left).all(|right| {
                    let is_new_order = order(row, left, Some(right)) == Some(Ordering::Greater)
                        && !is_seen(left, Some(right), Ordering::Greater);
                    let is_lost = is_item(row, left, right) == Some(false)
                        && self.variations.rows.iter().all(|own| is_item(own, left, right) != Some(false));
                    !is_new_order && !is_lost
                })
        })
    }
}

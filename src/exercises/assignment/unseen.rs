//! Queries that a student has not seen, made from the tests of a definition. They are the same on every run.
//!
//! Nothing says which queries the question means, so each stays close to a test. It keeps what holds of all the tests:
//! that a list is not empty, that two are as long as each other, that a count fits a list, or that an item is in one.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::define::Case;
use super::runner::Runner;
use super::smaller_queries::{items_of, size, smaller_arguments};
use crate::exercises::random::Random;
use crate::kb::KnowledgeBase;
use crate::logic::{Clause, Functor, Query, Term, Terms, symbol};

/// Of each kind of change to a test: how many queries are tried on the key, and how many are kept that have an answer.
/// Half as many are kept that have none.
const MOST_TRIED: usize = 60;
const MOST_KEPT: usize = 6;

/// The arguments of a call.
type Row = Vec<Term>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Change {
    Smaller,
    /// A list has one more item.
    Longer,
    /// The items have other names and values, in the same order.
    Renamed,
    /// A constant of the knowledge base stands in place of another.
    Exchanged,
    /// A number or a name lies beyond those of the tests.
    Beyond,
}

/// For each of the `tests` of `functor`, the queries made from it, with what the `key` does.
pub fn cases(runner: &mut Runner, key: &KnowledgeBase, functor: Functor, tests: &[Case]) -> Vec<Vec<Case>> {
    let calls: Vec<Option<Term>> =
        tests.iter().map(|test| call_in(runner.terms, &test.query, functor)).collect();
    let mut seen: FxHashSet<Vec<Term>> = tests.iter().map(|test| test.query.body().to_vec()).collect();
    let (constants, mut all) = (key.constants(runner.terms, &[]), Vec::new());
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
            let source = Source { key, constants: &constants, test, call, rows: rows.collect() };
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
    let mut found = None;
    terms.walk(test.body(), |term| {
        found = found.or((terms.functor(term) == Some(functor)).then_some(term));
        found.is_none()
    });
    found.or(test.body().first().copied())
}

struct Source<'a> {
    key: &'a KnowledgeBase,
    /// Those that the clauses mention.
    constants: &'a [Term],
    test: &'a Case,
    call: Term,
    /// The arguments of the same call in all the tests.
    rows: Vec<Row>,
}

impl Source<'_> {
    /// Queries that are not among those `seen`. Unless it `is_strict`, they need not keep what the tests share.
    fn cases(&self, runner: &mut Runner, seen: &mut FxHashSet<Vec<Term>>, is_strict: bool) -> Vec<Case> {
        let Case { query: test, expected: usual } = self.test;
        let mut cases = Vec::new();
        for change in [Change::Smaller, Change::Longer, Change::Renamed, Change::Exchanged, Change::Beyond] {
            let mut rows = Random::new(1).shuffled(self.changed(runner.terms, change));
            rows.retain(|row| !is_strict || self.is_like_the_tests(runner.terms, row));
            let (mut answered, mut unanswered, mut failures) = (Vec::new(), Vec::new(), 0);
            for row in rows.iter().take(MOST_TRIED) {
                let query = self.with_arguments(runner.terms, row);
                if seen.contains(query.body()) || answered.len() == MOST_KEPT || failures == 3 {
                    continue;
                }
                match runner.expect(self.key, &query, usual.manner) {
                    Ok(expected) if expected.answers.is_empty() => unanswered.push(Case { query, expected }),
                    Ok(expected) => answered.push(Case { query, expected }),
                    Err(_) => failures += 1,
                }
            }
            // If the key does the same as before, it may only be taking a last clause that is meant for no such value.
            let differs = |case: &Case| {
                (&case.expected.answers, &case.expected.output) != (&usual.answers, &usual.output)
            };
            if change == Change::Beyond && !answered.iter().chain(&unanswered).any(differs) {
                continue;
            }
            // Where the key finds no values, the query may lie outside what the question asks.
            let is_no_fair = test.is_closed() || change == Change::Renamed && usual.answers.is_empty();
            unanswered.truncate(if is_no_fair { MOST_KEPT / 2 } else { 0 });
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

    fn changed(&self, terms: &mut Terms, change: Change) -> Vec<Row> {
        let row = terms.arguments(self.call).to_vec();
        let with = |place: usize, value: Term| [&row[..place], &[value], &row[place + 1..]].concat();
        let mut each = |values: &mut dyn FnMut(&mut Terms, usize) -> Vec<Term>| -> Vec<Row> {
            let rows =
                |place| values(terms, place).into_iter().map(|value| with(place, value)).collect::<Vec<_>>();
            (0..row.len()).flat_map(rows).collect()
        };
        match change {
            Change::Exchanged => each(&mut |terms, place| self.exchanged(terms, row[place])),
            Change::Beyond => each(&mut |terms, place| self.beyond(terms, row[place])),
            Change::Longer => {
                let mut rows = each(&mut |terms, place| Vec::from_iter(self.longer(terms, row[place])));
                rows.push(
                    row.iter().map(|&argument| self.longer(terms, argument).unwrap_or(argument)).collect(),
                );
                // That a list has a property often depends on the order of its items.
                if let &[list] = &row[..] {
                    let items: Vec<Term> =
                        items_of(terms, list).unwrap_or_default().into_iter().rev().collect();
                    rows.extend((items.len() > 1).then(|| vec![terms.list(&items, Term::name(symbol::NIL))]));
                }
                rows
            }
            Change::Smaller => {
                let has_zero = self.rows.iter().flatten().any(|argument| argument.as_small() == Some(0));
                smaller_arguments(terms, &row, i64::from(!has_zero))
            }
            Change::Renamed => {
                let inner: Vec<Term> =
                    row.iter().flat_map(|&argument| terms.arguments(argument)).copied().collect();
                let names = self.renaming(terms, &inner);
                let mut renamed = |&argument| rewritten(terms, argument, |_, term| names.get(&term).copied());
                vec![row.iter().map(&mut renamed).collect()]
            }
        }
    }

    /// For each constant in `roots` that the clauses do not mention, the next one of its kind.
    fn renaming(&self, terms: &mut Terms, roots: &[Term]) -> FxHashMap<Term, Term> {
        let mut found = Vec::new();
        terms.walk(roots, |term| {
            found.extend((term.is_constant() && term != Term::name(symbol::NIL)).then_some(term));
            true
        });
        // Bits stay bits, and digits stay digits.
        let are_digits = found.iter().filter_map(|term| term.as_small()).max() == Some(9);
        let mut next =
            |term: Term| match (term.as_small(), term.as_name().map(|name| terms.text(name).to_owned())) {
                _ if self.constants.contains(&term) => None,
                (Some(number), _) => Term::small(number + 1).filter(|_| number > 1 && !are_digits),
                (_, Some(name)) if let &[letter @ b'a'..=b'z'] = name.as_bytes() => {
                    let later = (letter + 1..=b'z').map(|own| terms.name(&char::from(own).to_string()));
                    later.into_iter().find(|own| !self.constants.contains(own))
                }
                (_, Some(name)) if name.starts_with(char::is_lowercase) => {
                    Some(terms.name(&format!("z{name}")))
                }
                _ => None,
            };
        found.into_iter().filter_map(|term| Some((term, next(term)?))).collect()
    }

    /// A list with an item beyond its greatest, so that one that was sorted or had no repeats is so still; or `s(N)`.
    fn longer(&self, terms: &mut Terms, argument: Term) -> Option<Term> {
        let Some(mut items) = items_of(terms, argument) else {
            let functor =
                terms.functor(argument).filter(|functor| functor.arity == 1 && argument.is_ground())?;
            let inner = terms.arguments(argument)[0];
            let is_numeral = terms.functor(inner) == Some(functor) || inner.as_small() == Some(0);
            return is_numeral.then(|| terms.compound(functor.name, &[argument]));
        };
        let mut sorted = items.clone();
        terms.sort(&mut sorted);
        let greatest = *sorted.last().filter(|_| argument.is_ground())?;
        let names = self.renaming(terms, &[greatest]);
        items.push(rewritten(terms, greatest, |_, term| names.get(&term).copied()));
        Some(terms.list(&items, Term::name(symbol::NIL)))
    }

    /// For a constant, those that stand where it does in other facts. For a list, it with another name for one item.
    fn exchanged(&self, terms: &mut Terms, argument: Term) -> Vec<Term> {
        let is_known = |term: &Term| {
            term.as_name().is_some_and(|name| name != symbol::NIL) && self.constants.contains(term)
        };
        let mut values = Vec::new();
        if let Some(items) = items_of(terms, argument) {
            for place in (0..items.len()).filter(|&place| is_known(&items[place])).take(MOST_KEPT) {
                for &other in self.constants.iter().take(MOST_TRIED).filter(|other| is_known(other)) {
                    let items = [&items[..place], &[other], &items[place + 1..]].concat();
                    values.push(terms.list(&items, Term::name(symbol::NIL)));
                }
            }
        } else if argument.is_constant() {
            for predicate in self.key.predicates() {
                let heads =
                    || predicate.clauses().iter().map(|&id| terms.arguments(self.key.clause(id).head));
                for column in (0..predicate.functor.arity as usize)
                    .filter(|&own| heads().any(|head| head[own] == argument))
                {
                    let is_alike =
                        |value: &Term| value.is_constant() && terms.kind(*value) == terms.kind(argument);
                    values.extend(heads().map(|head| head[column]).filter(is_alike).take(MOST_TRIED));
                }
            }
        }
        values.retain(|&value| value != argument);
        values
    }

    /// The next number, or a word with letters left off its ends.
    fn beyond(&self, terms: &mut Terms, argument: Term) -> Vec<Term> {
        if let Some(number) = argument.as_small() {
            return Vec::from_iter(Term::small(number + 1));
        }
        let word =
            argument.as_name().or(terms.as_string(argument)).filter(|_| !self.constants.contains(&argument));
        let letters: Vec<char> =
            word.filter(|&name| name != symbol::NIL).map_or("", |name| terms.text(name)).chars().collect();
        let Some(last) = letters.len().checked_sub(1).filter(|&last| last > 1) else { return Vec::new() };
        let shortened = |part: &[char]| match argument.as_name() {
            Some(_) => terms.name(&String::from_iter(part)),
            None => terms.string(&String::from_iter(part)),
        };
        [&letters[1..], &letters[..last], &letters[1..last]].map(shortened).to_vec()
    }

    fn is_like_the_tests(&self, terms: &Terms, row: &[Term]) -> bool {
        let measure =
            |argument: Term| argument.as_small().or_else(|| Some(items_of(terms, argument)?.len() as i64));
        let order = |row: &[Term], left: usize, right: Option<usize>| {
            Some(measure(row[left])?.cmp(&right.map_or(Some(0), |right| measure(row[right]))?))
        };
        let is_item = |row: &[Term], left: usize, right: usize| {
            Some(items_of(terms, row[right]).filter(|_| row[left].is_constant())?.contains(&row[left]))
        };
        let is_seen = |left, right, wanted: Ordering| {
            self.rows.iter().any(|own| order(own, left, right) == Some(wanted))
        };
        (0..row.len()).all(|left| {
            let is_new_zero =
                order(row, left, None) == Some(Ordering::Equal) && !is_seen(left, None, Ordering::Equal);
            !is_new_zero
                && (0..row.len()).filter(|&right| right != left).all(|right| {
                    let is_new_order = order(row, left, Some(right)) == Some(Ordering::Greater)
                        && !is_seen(left, Some(right), Ordering::Greater);
                    let is_lost = is_item(row, left, right) == Some(false)
                        && self.rows.iter().all(|own| is_item(own, left, right) != Some(false));
                    !is_new_order && !is_lost
                })
        })
    }
}

/// `root`, with each outermost part for which `replace` has another term replaced.
fn rewritten(terms: &mut Terms, root: Term, replace: impl Fn(&Terms, Term) -> Option<Term>) -> Term {
    let (mut done, mut pending) = (FxHashMap::<Term, Term>::default(), vec![root]);
    while let Some(&term) = pending.last() {
        let arguments: Option<Vec<Term>> =
            terms.arguments(term).iter().map(|part| done.get(part).copied()).collect();
        let new = match (replace(terms, term), terms.functor(term), arguments) {
            (Some(new), ..) => new,
            (None, Some(functor), Some(arguments)) if !arguments.is_empty() => {
                terms.compound(functor.name, &arguments)
            }
            (None, _, Some(_)) => term,
            (None, _, None) => {
                pending.extend(terms.arguments(term).iter().filter(|part| !done.contains_key(part)));
                continue;
            }
        };
        done.insert(term, new);
        pending.pop();
    }
    done.get(&root).copied().unwrap_or(root)
}

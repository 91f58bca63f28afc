//! The queries that are smaller than a test, among which the feedback on a definition finds the smallest that fails.

use crate::logic::{Clause, Query, Term, Terms, preorder, symbol};

/// How many values are tried for one argument, and how many queries are made from one test.
const MOST_VALUES: usize = 64;
const MOST_QUERIES: usize = 500;

/// The number of symbols in `terms`, where a count weighs as much as its value.
pub fn size(terms: &Terms, roots: &[Term]) -> u64 {
    const MOST_VISITS: usize = 10_000;
    let parts = preorder(roots.iter().rev(), |&&term| terms.arguments(term).iter().rev());
    parts.take(MOST_VISITS).map(|term| 1 + term.as_small().map_or(0, i64::unsigned_abs)).sum()
}

/// `test` with items left out of its lists, lower counts down to `lowest`, and parts in place of its trees.
pub fn smaller(terms: &mut Terms, test: &Query, lowest: i64) -> Vec<Query> {
    let &[goal] = test.body() else { return Vec::new() };
    let Some(functor) = terms.functor(goal) else { return Vec::new() };
    let arguments = terms.arguments(goal).to_vec();
    let rows = smaller_arguments(terms, &arguments, lowest);
    let query = |row: Vec<Term>| {
        Query(Clause::new(test.0.head, &[terms.compound(functor.name, &row)], test.0.names()))
    };
    rows.into_iter().map(query).collect()
}

/// The same for the arguments of one call, the smallest first.
pub fn smaller_arguments(terms: &mut Terms, arguments: &[Term], lowest: i64) -> Vec<Vec<Term>> {
    let mut rows: Vec<Vec<Term>> = vec![Vec::new()];
    for &argument in arguments {
        let values = values_up_to(terms, argument, lowest);
        rows = rows.iter().flat_map(|row| values.iter().map(|&value| [row, &[value][..]].concat())).collect();
        rows.sort_by_cached_key(|row| size(terms, row));
        rows.truncate(MOST_QUERIES);
    }
    rows
}

fn values_up_to(terms: &mut Terms, argument: Term, lowest: i64) -> Vec<Term> {
    let mut values = match argument.as_small() {
        _ if !argument.is_ground() => Vec::new(),
        Some(count) => (lowest..count).take(MOST_VALUES).filter_map(Term::small).collect(),
        None if terms.as_pair(argument, symbol::CONS).is_some() => sublists(terms, argument),
        None => subtrees(terms, argument),
    };
    values.extend((!values.contains(&argument)).then_some(argument));
    values
}

/// The shortest first.
fn sublists(terms: &mut Terms, list: Term) -> Vec<Term> {
    let (items, tail) = terms.items_and_tail(list);
    // Each with the place of the first item that may still be put before it.
    let (mut found, mut next) = (vec![(tail, items.len())], 0);
    while let Some(&(rest, end)) = found.get(next).filter(|_| found.len() < MOST_VALUES) {
        for place in (0..end).rev().take(MOST_VALUES) {
            let longer = terms.list(&items[place..=place], rest);
            if found.iter().all(|known| known.0 != longer) {
                found.push((longer, place));
            }
        }
        next += 1;
    }
    found.into_iter().map(|(sublist, _)| sublist).collect()
}

/// The parts of `tree` that stand where it has its own functor again, or may have: `s(0)` and `0` in `s(s(0))`.
fn subtrees(terms: &Terms, tree: Term) -> Vec<Term> {
    let (functor, mut nodes, mut next) = (terms.functor(tree), vec![tree], 0);
    while let Some(&node) = nodes.get(next).filter(|_| nodes.len() < MOST_VALUES) {
        nodes.extend(terms.arguments(node).iter().filter(|&&part| terms.functor(part) == functor));
        next += 1;
    }
    let children = |place: usize| nodes.iter().map(move |&node| terms.arguments(node)[place]);
    let is_recursive = |&place: &usize| children(place).any(|child| terms.functor(child) == functor);
    (0..terms.arguments(tree).len()).filter(is_recursive).flat_map(children).collect()
}

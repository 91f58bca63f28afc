//! The heap against the stored terms, whose unification is written apart from it.

use proptest::prelude::*;

use super::*;
use crate::logic::{Substitution, Term, Terms};
use crate::syntax::Parser;

fn term_text() -> impl Strategy<Value = String> {
    let leaves = [
        "X",
        "Y",
        "Z",
        "a",
        "[]",
        "7",
        "1.5",
        "\"a\"",
        "-123456789012345678901234567890",
        "576460752303423488",
    ];
    proptest::sample::select(leaves.to_vec()).prop_map(str::to_owned).prop_recursive(4, 24, 2, |inner| {
        let pair = (inner.clone(), inner.clone());
        prop_oneof![
            inner.prop_map(|a| format!("g({a})")),
            pair.clone().prop_map(|(a, b)| format!("f({a}, {b})")),
            pair.prop_map(|(a, b)| format!("[{a}|{b}]")),
        ]
    })
}

fn stored(terms: &mut Terms, text: &str) -> Term {
    Parser::new(text, terms).term().unwrap()
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    #[test]
    fn unification_agrees_and_survives_copying_and_collecting(a in term_text(), b in term_text()) {
        let (mut terms, mut heap) = (Terms::default(), Heap { boundary: u32::MAX, ..Heap::default() });
        let pair = stored(&mut terms, &format!("p({a}, {b})"));
        heap.import_renamed(&terms, pair);
        let cell = heap.import_renamed(&terms, pair);
        let (left, right) = (heap.arguments(cell)[0], heap.arguments(cell)[1]);
        let unifier = Substitution::unifier(&terms, terms.arguments(pair)[0], terms.arguments(pair)[1]);
        prop_assert_eq!(heap.unify(left, right), unifier.is_some());
        if let Some(unifier) = unifier {
            let expected = unifier.apply(&mut terms, pair);
            let expected = terms.canonical(expected);
            prop_assert!(heap.compare(&terms, left, right).is_eq());
            let copy = heap.copy(cell, super::Goals::Kept);
            prop_assert_eq!(heap.export(&mut terms, copy), expected);
            let (before, marks) = (heap.len(), heap.mark([cell].into_iter()));
            heap.compact(&marks, |_, _| true);
            prop_assert!(heap.len() < before);
            prop_assert_eq!(heap.export(&mut terms, marks.cell(cell)), expected);
            heap.undo(0, heap.len());
            prop_assert_eq!(heap.export(&mut terms, marks.cell(cell)), pair);
        }
    }
}

#[test]
fn a_term_that_sharing_makes_huge_is_walked_once() {
    let (mut terms, mut heap) = (Terms::default(), Heap { boundary: u32::MAX, ..Heap::default() });
    let (f, end, other) = (terms.symbol("f"), heap.variable(), heap.variable());
    let doubled = (0..200).fold(end, |part, _| heap.compound(f, &[part, part]));
    let copy = heap.copy(doubled, super::Goals::Kept);
    assert!(!heap.occurs(other, doubled) && heap.occurs(end, doubled));
    assert!(heap.unify(doubled, copy) && heap.compare(&terms, doubled, copy).is_eq());
    let exported = heap.export(&mut terms, doubled);
    let back = heap.import_renamed(&terms, exported);
    assert!(heap.unify(back, copy));
}

#[test]
fn terms_that_are_too_deep_to_recurse_on_unify_or_differ_at_the_bottom() {
    let (mut terms, mut heap) = (Terms::default(), Heap::default());
    let (f, end) = (terms.symbol("f"), heap.variable());
    let [open, one, two] = [end, Cell::count(1), Cell::count(2)]
        .map(|bottom| (0..100_000).fold(bottom, |part, _| heap.compound(f, &[part, Cell::NIL])));
    assert!(!heap.unify(one, two) && heap.compare(&terms, one, two).is_lt());
    assert!(heap.unify(open, two) && heap.deref(end) == Cell::count(2));
}

#[test]
fn a_term_is_not_ground_again_after_backtracking() {
    let mut heap = Heap::default();
    let end = heap.variable();
    let list = heap.list(&[Cell::count(1); 100], end);
    heap.tentatively(|heap, _| assert!(heap.unify(end, Cell::NIL) && heap.any_variable(list).is_none()));
    assert!(!heap.unify(end, list));
}

//! Checks that the image in the source is the one that the library's files give.

use std::collections::BTreeMap;

use super::source::{FILES, image, parse};
use super::{NAMES, TABLES, WORDS};
use crate::kb::{Declaration, KnowledgeBase, Origin};
use crate::logic::{Clause, Term, Terms, View, symbol};

#[test]
fn the_image_is_what_the_files_and_the_table_give() {
    let (image, terms, definitions) = image();
    let words = image.store.words.iter().flat_map(|word| word.bits().to_le_bytes());
    let files = [
        ("tables", TABLES, postcard::to_allocvec(&image).unwrap()),
        ("names", NAMES.as_bytes(), image.store.names.text.into()),
        ("words", WORDS, words.collect()),
    ];
    if std::env::var_os("UPDATE_IMAGE").is_some() {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/src/builtins/library/image");
        return files
            .iter()
            .for_each(|file| std::fs::write(format!("{folder}/{}.bin", file.0), &file.2).unwrap());
    }
    assert!(files.iter().all(|(_, old, new)| old == new), "run UPDATE_IMAGE=1 cargo test --lib image");

    let (mut loaded, mut kb) = (Terms::default(), KnowledgeBase::default());
    kb.declare(&loaded, Declaration::Import(symbol::CLPFD), Origin::TYPED);
    for (functor, (_, clauses)) in definitions {
        assert!(kb.clauses_for(functor).iter().map(|&id| kb.clause(id)).eq(&clauses));
        terms.walk(&clauses.iter().flat_map(Clause::atoms).collect::<Vec<_>>(), |term| {
            let rebuilt = match terms.view(term) {
                View::Compound(name, arguments) => loaded.compound(name, arguments),
                View::Number(number) => loaded.number(number),
                View::Text(text) => loaded.string(text),
                View::Name(name) if loaded.symbol(terms.text(name)) == name => term,
                View::Name(name) => Term::name(loaded.private_symbol(terms.text(name))),
                View::Variable(_) => term,
            };
            assert_eq!(rebuilt, term, "a term is stored twice");
            assert_eq!(loaded.arguments(term), terms.arguments(term));
            assert_eq!((loaded.name_of(term), loaded.kind(term)), (terms.name_of(term), terms.kind(term)));
            true
        });
    }
    assert_eq!(loaded.symbol_count(), terms.symbol_count());
}

/// The files share one set of private names, so two helpers of the same name would merge.
#[test]
fn no_predicate_has_clauses_in_two_files() {
    let (mut terms, mut homes) = (image().1, BTreeMap::new());
    for (file, (_, text)) in FILES.iter().enumerate() {
        for functor in parse(&mut terms, text).iter().filter_map(|clause| terms.functor(clause.head)) {
            assert_eq!(*homes.entry(functor).or_insert(file), file, "{}", terms.text(functor.name));
        }
    }
}

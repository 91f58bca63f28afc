//! Reads the library's files into its image, and checks that the image in the source is that one.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{FILES, image};
use crate::builtins::table::Row;
use crate::builtins::{BUILTINS, Kind, row_of};
use crate::kb::{Declaration, KnowledgeBase, Origin, Versions};
use crate::logic::{BuiltinEntry, Clause, Connective, Functor, StoreImage, Term, Terms, symbol};
use crate::syntax::{Dialect, Parser};

#[test]
fn the_image_is_what_the_files_and_the_table_give() {
    let (terms, definitions) = read();
    let store = postcard::to_allocvec(&StoreImage::from(&terms)).unwrap();
    let encoded = definitions
        .iter()
        .map(|(functor, (versions, clauses))| (functor, versions, postcard::to_allocvec(clauses).unwrap()));
    let library = postcard::to_allocvec(&encoded.collect::<Vec<_>>()).unwrap();
    if std::env::var_os("UPDATE_IMAGE").is_some() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/builtins/library/image.bin");
        return std::fs::write(path, postcard::to_allocvec(&(store, library)).unwrap()).unwrap();
    }
    assert!(image() == (&store[..], &library[..]), "run UPDATE_IMAGE=1 cargo test --lib image");

    let (mut loaded, mut kb) = (Terms::default(), KnowledgeBase::default());
    kb.declare(&loaded, Declaration::Import(symbol::CLPFD), Origin::TYPED);
    for (functor, (_, clauses)) in definitions {
        assert!(kb.clauses_for(functor).iter().map(|&id| kb.clause(id)).eq(&clauses));
        terms.walk(&clauses.iter().flat_map(Clause::atoms).collect::<Vec<_>>(), |term| {
            let rebuilt =
                terms.functor(term).map(|functor| loaded.compound(functor.name, terms.arguments(term)));
            assert!(rebuilt.is_none_or(|rebuilt| rebuilt == term), "a term is stored twice");
            true
        });
    }
    assert_eq!(postcard::to_allocvec(&StoreImage::from(&loaded)).unwrap(), store);
}

/// The files share one set of private names, so two helpers of the same name would merge.
#[test]
fn no_predicate_has_clauses_in_two_files() {
    let (mut terms, mut homes) = (read().0, BTreeMap::new());
    for (file, (_, text)) in FILES.iter().enumerate() {
        for functor in parse(&mut terms, text).iter().filter_map(|clause| terms.functor(clause.head)) {
            assert_eq!(*homes.entry(functor).or_insert(file), file, "{}", terms.text(functor.name));
        }
    }
}

type Arguments = SmallVec<[Term; 8]>;

fn read() -> (Terms, BTreeMap<Functor, (Versions, Vec<Clause>)>) {
    let (mut terms, mut own) = (Terms::empty(), FxHashSet::default());
    let mut definitions = BTreeMap::<Functor, (Versions, Vec<Clause>)>::new();
    for (row, &Row { name, arity, kind, is_reserved, is_private, .. }) in BUILTINS.iter().enumerate() {
        let needs_import = BUILTINS[row].needs_import();
        let (functor, entry) = (
            Functor { name: terms.symbol(name), arity },
            BuiltinEntry { arity, row, is_reserved, is_private, needs_import },
        );
        if !is_private {
            terms.add_builtin(functor.name, entry);
        }
        if !is_reserved {
            own.insert(functor);
            let name = terms.private_twin(functor.name);
            terms.add_builtin(name, BuiltinEntry { is_private: true, needs_import: false, ..entry });
            if let Kind::Clauses = kind {
                definitions.insert(functor, (Versions { needs_import, ..Versions::default() }, Vec::new()));
                definitions.insert(Functor { name, arity }, Default::default());
            }
        }
    }
    terms.operators.add_constraints();
    let written: Vec<Clause> = FILES.iter().flat_map(|file| parse(&mut terms, file.1)).collect();
    own.extend(written.iter().filter_map(|clause| terms.functor(clause.head)));
    for clause in written {
        let body: Arguments =
            clause.body().iter().map(|&goal| make_private(&mut terms, &own, goal, 0)).collect();
        let Some(public) = terms.functor(clause.head) else { continue };
        let private = Functor { name: terms.private_twin(public.name), ..public };
        let head = terms.compound(private.name, &Arguments::from_slice(terms.arguments(clause.head)));
        // A public predicate is kept twice: under its own name, and under the private one that bodies call.
        if let Some((_, clauses)) = definitions.get_mut(&public) {
            clauses.push(Clause::new(clause.head, &body, clause.names()));
        }
        definitions.entry(private).or_default().1.push(Clause::new(head, &body, clause.names()));
        if let Some((prefix @ ("prolog" | "generating"), plain)) =
            terms.text(public.name).to_owned().split_once('_')
        {
            for name in [terms.symbol(plain), terms.private_symbol(plain)] {
                let Some((versions, _)) = definitions.get_mut(&Functor { name, ..private }) else { continue };
                *(if prefix == "prolog" { &mut versions.for_prolog } else { &mut versions.generating }) =
                    Some(private);
            }
        }
    }
    (terms, definitions)
}

fn parse(terms: &mut Terms, text: &str) -> Vec<Clause> {
    let (mut parser, mut clauses) = (Parser::new(text, terms).in_dialect(Dialect::Prolog), Vec::new());
    while !parser.at_end() {
        match parser.opening().and_then(|_| parser.clause()).and_then(|read| Ok((read, parser.finish()?))) {
            Ok(((clause, _), _)) => clauses.push(clause),
            Err(error) => panic!("the library does not read: {error:?} in {}", parser.source()),
        }
    }
    clauses
}

/// `goal`, calling the library's `own` predicates by their private names. `call/N` will give it `extra` arguments.
fn make_private(terms: &mut Terms, own: &FxHashSet<Functor>, goal: Term, extra: u32) -> Term {
    let Some(functor) = terms.functor(goal) else { return goal };
    let predicate = Functor { arity: functor.arity + extra, ..functor };
    let is_connective = Connective::named(predicate).is_some();
    let row = if is_connective { None } else { row_of(terms, predicate) };
    let is_own = functor.name != symbol::SOFT_THEN && own.contains(&predicate);
    let name = if is_own { terms.private_twin(functor.name) } else { functor.name };
    let mut arguments = Arguments::from_slice(terms.arguments(goal));
    if is_connective || row.is_some_and(|row| !row.roles.is_empty()) {
        for (place, argument) in arguments.iter_mut().enumerate() {
            let passed = row.map_or(Some(0), |row| row.role(place).extra_arguments());
            *argument = passed.map_or(*argument, |passed| make_private(terms, own, *argument, passed));
        }
    } else if !is_own {
        return goal;
    }
    terms.compound(name, &arguments)
}

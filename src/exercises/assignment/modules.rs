//! Work in several modules. It is marked as one program, in which a name that two of its files define is kept apart.

use super::Assignment;
use super::listing::Listing;
use crate::analysis::calls::called;
use crate::builtins::Role;
use crate::kb::{Declaration, Interface, KnowledgeBase, Module, Origin, Property};
use crate::logic::{Clause, Functor, Terms};
use crate::modules::{Item, Names, Resolver, Stage, header, items, link};
use crate::syntax::Printer;

/// Gives a flat name to each unexported predicate of a module that another file defines too, unless it is asked for.
pub fn separate_helpers(assignment: &Assignment, terms: &mut Terms, listings: &mut [Listing]) {
    let defined: Vec<(&String, Functor)> = listings
        .iter()
        .flat_map(|own| own.clauses.iter().map(|clause| (&own.passage.file, clause.0)))
        .collect();
    for place in 0..listings.len() {
        let file = &listings[place].passage.file;
        let Some((module, exports)) = listings[place].goals.iter().find_map(|goal| header(terms, goal.0))
        else {
            continue;
        };
        let exports: Vec<Item> =
            items(terms, exports).into_iter().filter_map(|item| Item::read(terms, item)).collect();
        let is_separate = |functor: Functor| {
            defined.contains(&(file, functor))
                && defined.iter().any(|other| other.1 == functor && other.0 != file)
                && !exports.iter().any(|item| matches!(*item, Item::Predicate(own, _) if own == functor))
                && !assignment.asks_for(&Printer::new(terms).predicate(functor))
        };
        // To the linker, whatever else the module names is a predicate of `user`.
        let (mut kb, mut named) = (KnowledgeBase::default(), Vec::from_iter(defined.iter().map(|own| own.1)));
        for (_, clause) in
            listings.iter().filter(|own| own.passage.file == *file).flat_map(|own| &own.clauses)
        {
            named.extend(
                called(&kb, terms, clause.body()).into_iter().filter(|&own| kb.row(terms, own).is_none()),
            );
        }
        for listing in listings.iter() {
            named.extend(listing.declarations.iter().filter_map(|own| kb.declared_predicate(terms, own)));
        }
        for functor in named {
            let own = Declaration::Predicate(functor, Property::Dynamic);
            let import = Interface::Import { name: functor.name, source: Module::USER.predicate(functor) };
            let made =
                if is_separate(functor) { own.within(module) } else { Declaration::Module(module, import) };
            kb.declare_once(terms, made, Origin::TYPED);
        }
        link(&mut kb, terms);
        if kb.modules().properties.is_empty() {
            continue;
        }
        let names = Names::of(&kb);
        let flat = |terms: &mut Terms, own| {
            let predicate = names.changed(terms, module.predicate(own));
            kb.modules().flat(terms, predicate)
        };
        for listing in listings.iter_mut().filter(|own| own.passage.file == *file) {
            for (functor, clause) in &mut listing.clauses {
                *functor = flat(terms, *functor);
                let (head, mut resolver) =
                    (terms.renamed(clause.head, functor.name), Resolver::new(terms, names, Stage::Link));
                let body: Vec<_> =
                    clause.body().iter().map(|&goal| resolver.resolve(module, goal, Role::GOAL)).collect();
                *clause = Clause::new(head, &body, clause.names());
            }
            for declaration in &mut listing.declarations {
                if let Declaration::Predicate(functor, _) = declaration {
                    *functor = flat(terms, *functor);
                }
            }
        }
    }
}

//! Linking a knowledge base: the table of its modules, then the heads of its clauses, and then their bodies.

use rustc_hash::{FxHashMap, FxHashSet};

use super::resolve::is_meta_argument;
use super::{Names, Resolver, Stage, is_library_module, unqualified};
use crate::builtins::{Role, row_of};
use crate::kb::{ClauseId, Declaration, Interface, KnowledgeBase, Module, Modules, Property, Qualified};
use crate::logic::{Clause, Functor, Term, Terms, symbol};
use crate::syntax::respelled_body;

/// Makes every clause use the flat names that are right for the knowledge base as it is now.
pub fn link(kb: &mut KnowledgeBase, terms: &mut Terms) {
    if !kb.needs_linking() {
        return;
    }
    let modules = table(kb, terms);
    for module in modules.all.iter().flat_map(|&module| [module, Module::USER]) {
        let name = Term::name(module.name(terms));
        terms.modules.insert(name);
    }
    kb.set_modules(modules);
    // The bodies are resolved by what is defined, so the heads must be in their places first.
    let mut moved = Vec::new();
    for id in kb.clauses() {
        let Some((predicate, head)) = written_head(kb.modules(), terms, kb.written(id)) else { continue };
        let flat = kb.modules().flat(terms, predicate);
        if terms.functor(kb.clause(id).head) != Some(flat) {
            moved.push((id, kb.clause(id).with_head(terms.renamed(head, flat.name))));
        }
    }
    kb.rewrite(terms, moved);
    let rules = kb.clauses().filter(|&id| !kb.written(id).body().is_empty());
    let changed = rules.filter_map(|id| Some((id, linked_rule(kb, terms, id)?))).collect();
    kb.rewrite(terms, changed);
    kb.note_linked();
}

fn written_head(modules: &Modules, terms: &Terms, clause: &Clause) -> Option<(Qualified, Term)> {
    // Outside a Prolog file, `user : admin` is a fact for `:`.
    let (module, head) =
        unqualified(terms, Module::USER, clause.head, |module| modules.all.contains(&module));
    match terms.functor(head) {
        Some(functor) if !terms.is_reserved(functor) => Some((module.predicate(functor), head)),
        _ => Some((Module::USER.predicate(terms.functor(clause.head)?), clause.head)),
    }
}

/// The rule with its body linked, unless it is that already.
fn linked_rule(kb: &KnowledgeBase, terms: &mut Terms, id: ClauseId) -> Option<Clause> {
    let (written, clause) = (kb.written(id), kb.clause(id));
    let mut body = written.body().to_vec();
    if !kb.modules().is_empty() {
        let meta = kb.modules().meta.get(&kb.modules().owner(terms, terms.functor(clause.head)?));
        let arguments = terms.arguments(clause.head).iter().enumerate();
        let qualified = arguments.filter(|&(place, argument)| {
            argument.is_variable() && meta.is_some_and(|&head| is_meta_argument(terms, head, place))
        });
        let qualified = qualified.map(|(_, &variable)| variable).collect();
        let mut resolver = Resolver::new(terms, Names::of(kb), Stage::Link);
        resolver.qualified = qualified;
        body.iter_mut().for_each(|goal| *goal = resolver.resolve(Module::USER, *goal, Role::GOAL));
    }
    if body != written.body() {
        let whole = terms.join(symbol::COMMA, &body);
        body = respelled_body(terms, whole);
    }
    (body != clause.body()).then(|| Clause::new(clause.head, &body, clause.names()))
}

fn table(kb: &KnowledgeBase, terms: &mut Terms) -> Modules {
    let (mut modules, mut defined) = (Modules::default(), FxHashSet::default());
    for (_, module, _) in kb.interfaces() {
        modules.all.extend((!modules.has(module)).then_some(module));
    }
    for id in kb.clauses() {
        defined.extend(written_head(&modules, terms, kb.written(id)).map(|head| head.0));
        note_asserted(&mut modules, terms, kb.written(id));
    }
    let (mut imports, mut properties) = (FxHashMap::default(), Vec::new());
    for (_, declaration) in kb.declarations() {
        match *declaration {
            Declaration::Predicate(functor, _) => _ = defined.insert(Module::USER.predicate(functor)),
            Declaration::Module(module, Interface::Property(functor, property)) => {
                defined.insert(module.predicate(functor));
                properties.push((module.predicate(functor), property));
            }
            Declaration::Module(module, Interface::Library(library)) => {
                modules.libraries.push((module, library))
            }
            Declaration::Module(module, Interface::Meta(head)) => {
                modules.meta.extend(terms.functor(head).map(|functor| (module.predicate(functor), head)))
            }
            _ => {}
        }
    }
    for (_, module, interface) in kb.interfaces() {
        let Interface::Import { name, source } = interface else { continue };
        let local = module.predicate(Functor { name, ..source.functor });
        if !modules.has(source.module) && !is_library_module(terms, source.module) {
            continue;
        } else if !defined.contains(&local) {
            imports.entry(local).or_insert(source);
        } else if modules.has(source.module) && !modules.overridden.contains(&(local, source.module)) {
            modules.overridden.push((local, source.module));
        }
    }
    for (&local, &source) in &imports {
        // Modules that reexport each other may lead round in a circle.
        let way = std::iter::successors(Some(source), |step| imports.get(step).copied());
        let source = way.take(modules.all.len() + 1).last().unwrap_or(source);
        modules.imports.insert(local, source);
        if local == Module::USER.predicate(source.functor) && modules.all.contains(&source.module) {
            modules.owners.insert(source.functor, source.module);
        }
    }
    for (predicate, mut property) in properties {
        let flat = modules.flat(terms, predicate);
        if let Property::Moded(head) = &mut property {
            *head = linked_modes(terms, predicate.module, *head, flat);
        }
        modules.properties.push((flat, property));
    }
    modules
}

/// Notes the predicates for which a rule asserts facts.
fn note_asserted(modules: &mut Modules, terms: &Terms, clause: &Clause) {
    for &goal in clause.body() {
        let (module, body) = unqualified(terms, Module::USER, goal, |_| true);
        terms.walk(&[body], |part| {
            let row = terms.functor(part).and_then(|own| row_of(terms, own));
            if let &[fact] = terms.arguments(part)
                && row.is_some_and(|row| row.role(0) == Role::Asserted)
            {
                let (home, fact) = unqualified(terms, module, fact, |_| true);
                modules.asserted.extend(terms.functor(fact).map(|functor| home.predicate(functor)));
            }
            true
        });
    }
}

/// The head of a table with modes, where `lattice(join/3)` names a predicate of `module`.
fn linked_modes(terms: &mut Terms, module: Module, head: Term, flat: Functor) -> Term {
    let mut modes = terms.arguments(head).to_vec();
    for mode in &mut modes {
        if let (Some(functor), &[predicate]) = (terms.functor(*mode), terms.arguments(*mode)) {
            let predicate = module.qualify(terms, predicate);
            *mode = terms.compound(functor.name, &[predicate]);
        }
    }
    terms.compound(flat.name, &modes)
}

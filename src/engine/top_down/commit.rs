//! Telling the knowledge base what a search has asserted, retracted and declared. The cost is that of the changes.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::clauses::{Clauses, Source};
use super::database::Database;
use super::machine::Machine;
use crate::engine::EngineCache;
use crate::kb::{ClauseId, Declaration, KnowledgeBase, Origin, Property};
use crate::logic::{Clause, Functor, Term, Terms, symbol};
use crate::syntax;

impl Machine {
    /// Whether it has changed any clause or declaration, or may have.
    pub fn has_changes(&self) -> bool {
        self.database.has_changed() || !self.database.declared.is_empty()
    }

    /// Makes the knowledge base what the search has made it so far. The search can go on afterwards.
    pub fn commit(
        &mut self,
        kb: &mut KnowledgeBase,
        terms: &mut Terms,
        cache: &mut EngineCache,
        origin: Origin,
    ) {
        for functor in self.database.abolished.drain(..) {
            let about = [functor.name, symbol::COLON].map(|name| kb.declarations_about(Term::name(name)));
            let is_about = |&id: &_| kb.declared_predicate(terms, kb.declaration(id)) == Some(functor);
            let ids =
                about.into_iter().flatten().filter(is_about).collect::<BTreeSet<_>>().into_iter().collect();
            kb.undeclare(terms, ids);
        }
        for mut declaration in self.database.declared.drain(..) {
            if let Declaration::Predicate(flat, property) = declaration {
                declaration = kb.property_declaration(terms, flat, property);
            }
            kb.declare_once(terms, declaration, origin);
        }
        self.database.retracted.sort_unstable();
        kb.retract(terms, std::mem::take(&mut self.database.retracted));
        for id in self.database.changed.clone() {
            let (functor, store) = (self.program.procedure(id).functor, self.program.procedure(id).store);
            let Some(list) = store.map(|store| Rc::clone(&self.program.stores[store as usize])) else {
                continue;
            };
            self.tell_asserted(kb, terms, functor, &mut list.borrow_mut(), origin);
            // As in Prolog, a predicate that has been emptied is still known.
            if list.borrow().len() == 0
                && kb.own_definition(functor).is_none_or(|own| !own.is_dynamic() && !own.is_tabled())
            {
                kb.declare_once(terms, kb.property_declaration(terms, functor, Property::Dynamic), origin);
            }
            cache.clauses.inherit(kb, functor, &list);
        }
    }

    fn tell_asserted(
        &mut self,
        kb: &mut KnowledgeBase,
        terms: &mut Terms,
        functor: Functor,
        clauses: &mut Clauses,
        origin: Origin,
    ) {
        let [first, last] = clauses.uncommitted();
        if !(first.is_empty() && last.is_empty()) {
            kb.declare_owner(terms, functor, origin);
        }
        if !first.is_empty() {
            let new =
                first.iter().filter_map(|&number| self.asserted(terms, clauses.source(number))).collect();
            let ids = kb.tell_first(terms, functor, new, origin);
            let is_clause = |&number: &u32| !matches!(clauses.source(number), Source::Assumable(_));
            let numbers: Vec<u32> = clauses.present().filter(is_clause).take(ids.len()).collect();
            ids.iter().for_each(|&id| kb.note_flat(terms, id));
            numbers.into_iter().zip(ids).for_each(|(number, id)| self.note_stored(kb, clauses, number, id));
        }
        for number in last {
            if let Some(clause) = self.asserted(terms, clauses.source(number)) {
                let id = kb.tell(terms, clause, origin);
                kb.note_flat(terms, id);
                self.note_stored(kb, clauses, number, id);
            }
        }
        clauses.note_committed();
    }

    fn asserted(&mut self, terms: &mut Terms, source: &Source) -> Option<Clause> {
        let Source::Asserted { record, .. } = source else { return None };
        let term = self.stacks.heap.export_record(terms, record);
        Some(syntax::clause_of_term(terms, term))
    }

    fn note_stored(&mut self, kb: &KnowledgeBase, clauses: &mut Clauses, number: u32, id: ClauseId) {
        let old = std::mem::replace(clauses.source_mut(number), Source::stored(kb, id));
        self.database.bytes = self.database.bytes.saturating_sub(old.bytes());
    }

    /// Takes up the knowledge base afresh, after a commit and whatever has been loaded since.
    pub fn relink(&mut self, kb: &KnowledgeBase, terms: &Terms) {
        self.program.relink(kb, terms);
        let consulted = std::mem::take(&mut self.database.consulted);
        self.database = Database { has_new_rules: true, consulted, ..Database::default() };
    }

    /// Says whether this is the first time that the search loads `file`.
    pub fn note_consulted(&mut self, file: Term) -> bool {
        self.database.consulted.insert(file)
    }
}

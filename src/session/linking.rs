//! Keeping the clauses linked, and resolving the names in what the user types.

use super::Session;
use crate::analysis::ProgramAnalysis;
use crate::builtins::Role;
use crate::kb::{Module, Qualified};
use crate::logic::{Clause, Query, Term, symbol};
use crate::modules::{self, Lookup, Names, Resolver, Stage, unqualified};
use crate::outcome::{Host, Outcome, Problem};
use crate::syntax::{Printer, respelled_body};

impl Session {
    /// Links what has changed, and warns of each import that a definition has newly hidden. Says whether a clause or a
    /// predicate is now different.
    pub(crate) fn link(&mut self, host: &mut dyn Host) -> bool {
        if !self.kb.needs_linking() {
            return false;
        }
        let (revision, known) = (self.kb.revision(), self.kb.modules().overridden.clone());
        modules::link(&mut self.kb, &mut self.terms);
        for &(own, from) in self.kb.modules().overridden.iter().filter(|hidden| !known.contains(hidden)) {
            let (name, from) = (self.wording().qualified(own), from.text(&self.terms));
            host.show(&Outcome::Warning(Problem::new(format!(
                "{name} overrides the one imported from {from}"
            ))));
        }
        revision != self.kb.revision()
    }

    /// A query of the present module, with flat names.
    pub(crate) fn linked(&mut self, query: &Query) -> Query {
        if self.kb.modules().is_empty() {
            return query.clone();
        }
        let (settled, unseen) = self.resolved(query, Stage::Final);
        // Only a pure query is sure to define nothing before it calls it. Any other has its notes from the machine.
        let is_pure = !unseen.is_empty() && ProgramAnalysis::of(&self.kb, &self.terms, &settled).is_ok();
        let linked = if is_pure { settled } else { self.resolved(query, Stage::Link).0 };
        let mut notes: Vec<String> =
            unseen.into_iter().filter_map(|name| self.note_on(name, is_pure)).collect();
        notes.dedup();
        self.asking.name_notes = Some((linked.clone(), notes));
        linked
    }

    fn resolved(&mut self, Query(query): &Query, stage: Stage) -> (Query, Vec<Qualified>) {
        let whole = self.terms.join(symbol::AND, query.body());
        let mut resolver = Resolver::new(&mut self.terms, Names::of(&self.kb), stage);
        let linked = resolver.resolve(self.files.modules.scope.module, whole, Role::GOAL);
        let unseen = resolver.unseen;
        let body =
            if linked == whole { query.body().to_vec() } else { respelled_body(&mut self.terms, linked) };
        (Query(Clause::new(query.head, &body, query.names())), unseen)
    }

    fn note_on(&self, name: Qualified, is_pure: bool) -> Option<String> {
        match Names::of(&self.kb).definers(&self.terms, name.functor)[..] {
            [] => None,
            [only] => is_pure.then(|| self.wording().borrowing_in_words(only.predicate(name.functor))),
            ref several => {
                let names: Vec<&str> = several.iter().map(|module| module.text(&self.terms)).collect();
                let (predicate, names) =
                    (Printer::new(&self.terms).predicate(name.functor), names.join(" and "));
                Some(format!(
                    "the modules {names} each have their own {predicate}; to call one, write its module and a colon before it"
                ))
            }
        }
    }

    /// What there is to say of the names in a query that [`linked`](Self::linked) gave.
    pub(super) fn notes_on_names(&self, query: &Query) -> Vec<String> {
        match &self.asking.name_notes {
            Some((linked, notes)) if linked == query => notes.clone(),
            _ => Vec::new(),
        }
    }

    /// A head that was typed, with the flat name of the predicate that a call of it would reach.
    pub(crate) fn flat_head(&mut self, written: Term) -> Term {
        let (module, head) =
            unqualified(&self.terms, Module::USER, written, |own| self.kb.modules().all.contains(&own));
        let Some(name) = self.terms.functor(head).map(|functor| module.predicate(functor)) else {
            return written;
        };
        match Names::of(&self.kb).called(&self.terms, name) {
            Lookup::Defined(found) | Lookup::Borrowed(found) => {
                let flat = self.kb.modules().flat(&mut self.terms, found);
                self.terms.renamed(head, flat.name)
            }
            Lookup::Builtin(_) | Lookup::Missing => written,
        }
    }

    /// A clause that is told at the prompt adds to an imported predicate, as an asserted one does.
    pub(super) fn told_in_module(&mut self, clause: Clause) -> Clause {
        let modules = self.kb.modules();
        let (module, head) =
            unqualified(&self.terms, Module::USER, clause.head, |own| modules.all.contains(&own));
        let Some(functor) = self.terms.functor(head) else { return clause };
        let home = Names::of(&self.kb).changed(&self.terms, module.predicate(functor));
        if !modules.all.contains(&home.module) {
            return clause;
        }
        let flat = modules.flat(&mut self.terms, home);
        self.kb.declare_owner(&self.terms, flat, self.files.origin());
        let head = self.terms.renamed(head, home.functor.name);
        clause.with_head(home.module.qualify(&mut self.terms, head))
    }
}

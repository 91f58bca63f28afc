//! What a knowledge base keeps of modules: their declarations, and each clause both as written and as linked.
//!
//! A module's clause is told as `m:Head :- m:Body`. `modules/` then rewrites it in place to use flat names. That is
//! derived from what is present, so it is no step of the history, and files and sessions get the clause as written.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{ClauseId, Declaration, DeclarationId, KnowledgeBase, Origin, Property};
use crate::logic::{Clause, Functor, NotationChange, Symbol, Term, Terms, symbol};
use crate::syntax::name_to_source;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Module(Option<Symbol>);

impl Module {
    pub const USER: Module = Module(None);

    pub fn named(terms: &Terms, name: Symbol) -> Module {
        Module((terms.text(name) != "user").then_some(name))
    }

    pub fn name(self, terms: &mut Terms) -> Symbol {
        self.0.unwrap_or_else(|| terms.symbol("user"))
    }

    pub fn text(self, terms: &Terms) -> &str {
        self.0.map_or("user", |name| terms.text(name))
    }

    /// `module:term`.
    pub fn qualify(self, terms: &mut Terms, term: Term) -> Term {
        let name = Term::name(self.name(terms));
        terms.compound(symbol::COLON, &[name, term])
    }

    pub fn predicate(self, functor: Functor) -> Qualified {
        Qualified { module: self, functor }
    }
}

/// A predicate, by its module and its name there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Qualified {
    pub module: Module,
    pub functor: Functor,
}

/// What is declared of a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interface {
    /// Whichever origin has clauses for a module declares this, since they would otherwise be facts for `:/2`.
    Exists,
    Export(Functor),
    ExportOperator(NotationChange),
    /// `source` is known in the module by this name.
    Import {
        name: Symbol,
        source: Qualified,
    },
    /// The module gets this library's predicates, whatever `user` defines.
    Library(Symbol),
    /// The head that `meta_predicate` was given.
    Meta(Term),
    Property(Functor, Property),
}

/// What the declarations and the heads came to, when the clauses were last linked.
#[derive(Clone, Default)]
pub struct Modules {
    /// All but `user`, in the order declared.
    pub all: Vec<Module>,
    /// The predicates that `user` imports keep their plain names. This has the module of each.
    pub owners: FxHashMap<Functor, Module>,
    /// Where each import leads in the end.
    pub imports: FxHashMap<Qualified, Qualified>,
    /// The imports that a module's own definition hides, each with the module that it came from.
    pub overridden: Vec<(Qualified, Module)>,
    pub libraries: Vec<(Module, Symbol)>,
    pub meta: FxHashMap<Qualified, Term>,
    /// The predicates that some clause would create by asserting.
    pub asserted: FxHashSet<Qualified>,
    /// By flat name.
    pub properties: Vec<(Functor, Property)>,
}

impl Modules {
    /// Whether every name means what it says.
    pub fn is_empty(&self) -> bool {
        self.all.is_empty() && self.imports.is_empty()
    }

    pub fn has(&self, module: Module) -> bool {
        module == Module::USER || self.all.contains(&module)
    }

    /// The flat name of a predicate, if anything has used it.
    pub fn find_flat(&self, terms: &Terms, Qualified { module, functor }: Qualified) -> Option<Functor> {
        match module.0.filter(|_| self.owners.get(&functor) != Some(&module)) {
            Some(module) => Some(Functor { name: terms.find_qualified(module, functor.name)?, ..functor }),
            None => Some(functor),
        }
    }

    pub fn flat(&self, terms: &mut Terms, predicate: Qualified) -> Functor {
        self.find_flat(terms, predicate).unwrap_or_else(|| {
            let (module, name) = (predicate.module.name(terms), predicate.functor.name);
            let [left, right] = [module, name].map(|part| name_to_source(terms.text(part)));
            let gap = if right.starts_with(|c: char| c.is_alphabetic() || c == '\'') { "" } else { " " };
            let text = format!("{left}:{gap}{right}");
            Functor { name: terms.add_qualified(module, name, &text), ..predicate.functor }
        })
    }

    /// The predicate that has this flat name.
    pub fn owner(&self, terms: &Terms, flat: Functor) -> Qualified {
        match terms.qualification(flat.name) {
            Some((module, name)) => Module(Some(module)).predicate(Functor { name, ..flat }),
            None => self.owners.get(&flat).copied().unwrap_or_default().predicate(flat),
        }
    }
}

#[derive(Default)]
pub(super) struct Links {
    pub modules: Modules,
    /// By [`ClauseId`], for the clauses that have been rewritten.
    written: Vec<Option<Clause>>,
    /// The revision of the last linking.
    revision: u64,
}

impl KnowledgeBase {
    pub fn modules(&self) -> &Modules {
        &self.links.modules
    }

    pub fn interfaces(&self) -> impl Iterator<Item = (DeclarationId, Module, Interface)> {
        self.declarations_about(Term::name(symbol::COLON)).filter_map(|id| match *self.declaration(id) {
            Declaration::Module(module, interface) => Some((id, module, interface)),
            _ => None,
        })
    }

    pub fn exports(&self, module: Module) -> Vec<Functor> {
        let exports = self.interfaces().filter_map(|(_, own, interface)| match interface {
            Interface::Export(functor) if own == module => Some(functor),
            _ => None,
        });
        exports.collect()
    }

    /// A clause as it was told.
    pub fn written(&self, id: ClauseId) -> &Clause {
        self.links.written.get(id.index()).and_then(Option::as_ref).unwrap_or_else(|| self.clause(id))
    }

    pub(super) fn set_written(&mut self, id: ClauseId, clause: Clause) {
        let written = &mut self.links.written;
        written.resize(written.len().max(id.index() + 1), None);
        written[id.index()] = Some(clause);
    }

    /// Tells a clause again, under the next number.
    pub(super) fn tell_again(&mut self, terms: &Terms, old: ClauseId) -> ClauseId {
        let new = self.tell(terms, self.clause(old).clone(), self.origin(old));
        if self.written(old) != self.clause(old) {
            self.set_written(new, self.written(old).clone());
        }
        new
    }

    /// A clause has been told under the flat name of its predicate, which may be a module's.
    pub fn note_flat(&mut self, terms: &mut Terms, id: ClauseId) {
        let clause = self.written(id);
        let owner = terms.functor(clause.head).map(|flat| self.modules().owner(terms, flat));
        let Some(Qualified { module, functor }) = owner.filter(|own| own.module != Module::USER) else {
            return;
        };
        let head = terms.renamed(clause.head, functor.name);
        self.set_written(id, clause.with_head(module.qualify(terms, head)));
    }

    /// Declares that `origin` has clauses for the flat predicate, if that is a module's.
    pub fn declare_owner(&mut self, terms: &Terms, flat: Functor, origin: Origin) {
        let module = self.modules().owner(terms, flat).module;
        if module != Module::USER {
            self.declare_once(terms, Declaration::Module(module, Interface::Exists), origin);
        }
    }

    /// The declaration that gives a flat predicate this property.
    pub fn property_declaration(&self, terms: &Terms, flat: Functor, property: Property) -> Declaration {
        let Qualified { module, functor } = self.modules().owner(terms, flat);
        Declaration::Predicate(functor, property).within(module)
    }

    /// The flat predicate to which a declaration gives a property.
    pub fn declared_predicate(&self, terms: &Terms, declaration: &Declaration) -> Option<Functor> {
        match *declaration {
            Declaration::Predicate(functor, _) => Some(functor),
            Declaration::Module(module, Interface::Property(functor, _)) => {
                self.modules().find_flat(terms, module.predicate(functor))
            }
            _ => None,
        }
    }

    pub fn needs_linking(&self) -> bool {
        let is_unused = self.links.written.is_empty() && self.modules().is_empty();
        self.links.revision != self.revision && !(is_unused && self.interfaces().next().is_none())
    }

    pub fn note_linked(&mut self) {
        self.links.revision = self.revision;
    }

    pub fn set_modules(&mut self, modules: Modules) {
        let old = std::mem::replace(&mut self.links.modules, modules).properties;
        let new = &self.links.modules.properties;
        self.revision += u64::from(old != *new);
        for (&(functor, property), change) in
            new.iter().map(|new| (new, 1)).chain(old.iter().map(|old| (old, -1)))
        {
            let predicate = self.predicates.intern(functor);
            let count = &mut self.predicates.all[predicate.index()].properties[property.index()];
            *count = count.saturating_add_signed(change);
        }
    }

    /// Gives present clauses, in rising order, new linked forms.
    pub fn rewrite(&mut self, terms: &Terms, clauses: Vec<(ClauseId, Clause)>) {
        if clauses.is_empty() {
            return;
        }
        let ids: Vec<ClauseId> = clauses.iter().map(|new| new.0).collect();
        self.flip_clauses(&ids);
        for (id, clause) in clauses {
            self.set_written(id, self.written(id).clone());
            let entry = &mut self.entries[id.index()];
            entry.predicate =
                terms.functor(clause.head).map_or(entry.predicate, |own| self.predicates.intern(own));
            entry.clause = clause;
            self.rewrite_alternatives(id);
        }
        self.flip_clauses(&ids);
        self.history.lookup = Default::default();
        self.revision += 1;
    }
}

impl Declaration {
    /// What it declares if it stands in `module`.
    pub fn within(self, module: Module) -> Declaration {
        match self {
            Declaration::Predicate(functor, property) if module != Module::USER => {
                Declaration::Module(module, Interface::Property(functor, property))
            }
            other => other,
        }
    }
}

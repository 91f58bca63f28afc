//! Which predicate a name means in a module.

use crate::builtins::BUILTINS;
use crate::kb::{KnowledgeBase, Module, Qualified};
use crate::logic::{Functor, Symbol, Terms, symbol};

/// The modules of SWI-Prolog whose predicates are built in here.
const LIBRARY_MODULES: &str = "system lists apply pairs ordsets assoc aggregate heaps ugraphs random error occurs terms \
    solution_sequences gensym date swi_option dcg_basics dcg_high_order quintus backward_compatibility yall clpfd";

pub fn is_library_module(terms: &Terms, module: Module) -> bool {
    LIBRARY_MODULES.split(' ').any(|name| name == module.text(terms))
}

/// The group of built-ins that importing a library brings.
pub fn library_group(library: &str) -> Option<&'static str> {
    Some(match library {
        "lists" => "Lists",
        "apply" => "Goals over lists",
        "pairs" => "Pairs",
        "ordsets" => "Sets",
        "assoc" => "Search trees",
        "heaps" => "Priority queues",
        "ugraphs" => "Graphs",
        "dcg/basics" => "Grammars",
        "dcg/high_order" => "Higher-order grammars",
        "clpfd" => "Constraints",
        _ => return None,
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lookup {
    Defined(Qualified),
    /// The built-in, even if `user` has a predicate of that name.
    Builtin(Functor),
    /// The caller cannot see it, but no other module has one of that name.
    Borrowed(Qualified),
    Missing,
}

#[derive(Clone, Copy)]
pub struct Names<'a> {
    pub kb: &'a KnowledgeBase,
    /// Whether a running search has created a flat predicate, which the knowledge base may not have yet.
    pub is_new: &'a dyn Fn(Functor) -> bool,
}

impl<'a> Names<'a> {
    pub fn of(kb: &'a KnowledgeBase) -> Names<'a> {
        Names { kb, is_new: &|_| false }
    }

    /// The module that a name before `:` stands for. A program may also have `:` as a predicate of its own.
    pub fn module(self, terms: &Terms, name: Symbol) -> Option<Module> {
        let module = Module::named(terms, name);
        (self.kb.modules().has(module) || !self.is_colon_taken() && !terms.operators.is_declared(":"))
            .then_some(module)
    }

    pub fn is_colon_taken(self) -> bool {
        self.kb.own_definition(Functor::new(symbol::COLON, 2)).is_some()
    }

    pub fn is_defined(self, terms: &Terms, predicate: Qualified) -> bool {
        let modules = self.kb.modules();
        modules.find_flat(terms, predicate).is_some_and(|flat| {
            (self.kb.own_definition(flat).is_some() || (self.is_new)(flat))
                && modules.owner(terms, flat) == predicate
        })
    }

    /// The predicate that asserting or retracting changes: an imported one, or else the module's own.
    pub fn changed(self, terms: &Terms, name: Qualified) -> Qualified {
        match self.kb.modules().imports.get(&name) {
            Some(&source) => source,
            // These are refused under their own names.
            None if !crate::syntax::can_head_clause(terms, name.functor) => {
                Module::USER.predicate(name.functor)
            }
            None => name,
        }
    }

    /// What the module itself defines or imports.
    pub fn local(self, terms: &Terms, name: Qualified) -> Option<Lookup> {
        let modules = self.kb.modules();
        let import = modules.imports.get(&name).copied();
        let source = import.unwrap_or(name);
        if self.is_defined(terms, source) {
            return Some(Lookup::Defined(source));
        }
        let is_from_library = terms.importable_entry(source.functor).is_some_and(|entry| {
            let brings = |&(module, library): &(Module, Symbol)| {
                module == name.module
                    && library_group(terms.text(library)) == BUILTINS.get(entry.row).map(|row| row.group)
            };
            source.module != Module::USER
                && (modules.libraries.iter().any(brings) || is_library_module(terms, source.module))
        });
        if is_from_library { Some(Lookup::Builtin(source.functor)) } else { import.map(Lookup::Defined) }
    }

    /// What a call means: the module's own, then that of `user`, and then the library's.
    pub fn called(self, terms: &Terms, name: Qualified) -> Lookup {
        let functor = name.functor;
        let visible = self.local(terms, name).or_else(|| self.local(terms, Module::USER.predicate(functor)));
        if let Some(found) = visible {
            return found;
        } else if self.kb.row(terms, functor).is_some() || self.kb.definition(functor).is_some() {
            return Lookup::Builtin(functor);
        }
        match self.definers(terms, functor)[..] {
            [only] => Lookup::Borrowed(only.predicate(functor)),
            _ if self.kb.lacks(terms, functor) => Lookup::Defined(Module::USER.predicate(functor)),
            _ => Lookup::Missing,
        }
    }

    /// The modules that have a predicate of this name.
    pub fn definers(self, terms: &Terms, functor: Functor) -> Vec<Module> {
        let all = self.kb.modules().all.iter().copied();
        all.filter(|module| self.is_defined(terms, module.predicate(functor))).collect()
    }

    /// The flat name by which `name` is called.
    pub fn flat(self, terms: &mut Terms, name: Qualified, lookup: Lookup) -> Functor {
        match lookup {
            Lookup::Defined(predicate) | Lookup::Borrowed(predicate) => {
                self.kb.modules().flat(terms, predicate)
            }
            Lookup::Builtin(functor)
                if self.kb.own_definition(functor).is_some() || (self.is_new)(functor) =>
            {
                Functor { name: terms.private_twin(functor.name), ..functor }
            }
            Lookup::Builtin(functor) => functor,
            Lookup::Missing => self.kb.modules().flat(terms, name),
        }
    }
}

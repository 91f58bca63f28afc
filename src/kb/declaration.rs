//! What a knowledge base holds besides clauses: askables, assumables, observations, constants and the user's replies.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Interface, KnowledgeBase, Module, Origin};
use crate::logic::{Clause, Functor, NotationChange, Substitution, Symbol, Term, Terms, Variable, symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DeclarationId(pub(super) u32);

/// An askable or assumable atom is held as a fact, for the names of its variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Declaration {
    Askable(Clause),
    Assumable(Clause),
    /// The head is the goal that was observed to hold.
    Observation(Clause),
    Constant(Term),
    Predicate(Functor, Property),
    Notation(NotationChange),
    /// A library of SWI-Prolog, such as `clp/bounds`, that has predicates which ponens lacks.
    Import(Symbol),
    Module(Module, Interface),
    LeftOut(LeftOut),
    /// The question is a ground atom or, where a value was asked for, `term = _`.
    Reply {
        question: Term,
        reply: Reply,
    },
}

/// A clause that a file lost to a syntax error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LeftOut {
    /// That of its predicate, as far as can be told.
    pub name: Symbol,
    pub file: Symbol,
    pub line: u32,
}

/// What `:- dynamic` and `:- table` say of a predicate. Either makes it known while it has no clauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    Dynamic,
    Tabled,
    /// Tabled, with a mode for each argument of this term, as in `:- table way(_, _, min)`.
    Moded(Term),
}

impl Property {
    pub(super) fn index(self) -> usize {
        match self {
            Property::Dynamic => 0,
            Property::Tabled => 1,
            Property::Moded(_) => 2,
        }
    }
}

impl Declaration {
    /// Whether it gives this predicate a property.
    pub fn is_about(&self, predicate: Functor) -> bool {
        matches!(*self, Declaration::Predicate(functor, _) if functor == predicate)
    }

    /// The atom, constant or question that it is about.
    pub(super) fn subject(&self) -> Term {
        match *self {
            Declaration::Askable(ref atom) | Declaration::Assumable(ref atom) => atom.head,
            Declaration::Observation(ref goal) => goal.head,
            Declaration::Constant(term) | Declaration::Reply { question: term, .. } => term,
            Declaration::Predicate(functor, _) => Term::name(functor.name),
            Declaration::Notation(_) | Declaration::Import(_) => Term::name(symbol::NECK),
            Declaration::Module(..) => Term::name(symbol::COLON),
            Declaration::LeftOut(_) => Term::name(symbol::IF),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reply {
    Yes,
    No,
    /// The user does not know, so the clauses decide.
    Unknown,
    Value(Term),
}

/// Whether the user can be asked about a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Askability {
    No,
    /// Some instance of the goal is askable, but it is not ground yet.
    Waits,
    Question(Term),
}

pub(super) struct Slot {
    pub declaration: Declaration,
    pub origin: Origin,
    pub present: bool,
}

#[derive(Default)]
pub(super) struct Declarations {
    pub slots: Vec<Slot>,
    /// The present ones, by their subject; those about an equation also by its left side.
    pub by_subject: FxHashMap<Term, BTreeSet<DeclarationId>>,
    pub askables: BTreeSet<DeclarationId>,
    pub assumables: BTreeSet<DeclarationId>,
}

impl KnowledgeBase {
    /// The present declarations about `term`, or about an equation that has it on the left.
    pub fn declarations_about(&self, term: Term) -> impl DoubleEndedIterator<Item = DeclarationId> {
        self.declarations.by_subject.get(&term).into_iter().flatten().copied()
    }

    fn declared_atom(&self, id: DeclarationId) -> Option<&Clause> {
        match self.declaration(id) {
            Declaration::Askable(atom) | Declaration::Assumable(atom) => Some(atom),
            _ => None,
        }
    }

    /// The present declarations, in the order made.
    pub fn declarations(&self) -> impl Iterator<Item = (DeclarationId, &Declaration)> {
        let present = self.declarations.slots.iter().enumerate().filter(|(_, slot)| slot.present);
        present.map(|(index, slot)| (DeclarationId(index as u32), &slot.declaration))
    }

    pub fn declaration(&self, id: DeclarationId) -> &Declaration {
        &self.declarations.slots[id.0 as usize].declaration
    }

    pub fn is_declared(&self, id: DeclarationId) -> bool {
        self.declarations.slots.get(id.0 as usize).is_some_and(|slot| slot.present)
    }

    pub fn declaration_origin(&self, id: DeclarationId) -> Origin {
        self.declarations.slots[id.0 as usize].origin
    }

    pub fn askables(&self) -> impl Iterator<Item = &Clause> {
        self.declarations.askables.iter().filter_map(|&id| self.declared_atom(id))
    }

    pub fn assumables(&self) -> impl Iterator<Item = &Clause> {
        self.declarations.assumables.iter().filter_map(|&id| self.declared_atom(id))
    }

    /// The goals that were observed, in order.
    pub fn observations(&self) -> impl Iterator<Item = (DeclarationId, Term)> {
        self.declarations().filter_map(|(id, declaration)| match declaration {
            Declaration::Observation(goal) => Some((id, goal.head)),
            _ => None,
        })
    }

    pub fn declared_constants(&self) -> impl Iterator<Item = Term> {
        self.declarations()
            .filter_map(|(_, d)| if let Declaration::Constant(term) = d { Some(*term) } else { None })
    }

    /// The changes to the notation in the order made, each with its origin.
    pub fn notation(&self) -> impl Iterator<Item = (NotationChange, Origin)> {
        self.declarations_about(Term::name(symbol::NECK)).filter_map(|id| match *self.declaration(id) {
            Declaration::Notation(change) => Some((change, self.declaration_origin(id))),
            Declaration::Import(symbol::CLPFD) => {
                Some((NotationChange::Constraints, self.declaration_origin(id)))
            }
            _ => None,
        })
    }

    pub fn imports(&self) -> impl Iterator<Item = Symbol> {
        self.declarations_about(Term::name(symbol::NECK)).filter_map(|id| match *self.declaration(id) {
            Declaration::Import(library) => Some(library),
            _ => None,
        })
    }

    pub fn imports_constraints(&self) -> bool {
        self.imports().any(|library| library == symbol::CLPFD)
    }

    pub fn left_out(&self) -> impl Iterator<Item = LeftOut> {
        self.declarations_about(Term::name(symbol::IF)).filter_map(|id| match *self.declaration(id) {
            Declaration::LeftOut(clause) => Some(clause),
            _ => None,
        })
    }

    /// The head with which `functor` was last declared to have a table with modes.
    pub fn table_modes(&self, functor: Functor) -> Option<Term> {
        self.own_definition(functor).filter(|own| own.is_moded())?;
        for &(own, property) in self.modules().properties.iter().rev() {
            if let (Property::Moded(modes), true) = (property, own == functor) {
                return Some(modes);
            }
        }
        self.declarations_about(Term::name(functor.name)).rev().find_map(|id| match *self.declaration(id) {
            Declaration::Predicate(own, Property::Moded(modes)) if own == functor => Some(modes),
            _ => None,
        })
    }

    pub fn has_askables(&self) -> bool {
        !self.declarations.askables.is_empty()
    }

    pub fn has_assumables(&self) -> bool {
        !self.declarations.assumables.is_empty()
    }

    pub fn reply(&self, question: Term) -> Option<Reply> {
        self.declarations_about(question).rev().find_map(|id| match *self.declaration(id) {
            Declaration::Reply { question: asked, reply } if asked == question => Some(reply),
            _ => None,
        })
    }

    pub fn askability(&self, terms: &mut Terms, goal: Term) -> Askability {
        if !terms.functor(goal).and_then(|functor| self.definition(functor)).is_some_and(|p| p.is_askable()) {
            return Askability::No;
        }
        let mut found = Askability::No;
        for declared in self.askables() {
            let valued = terms.as_pair(declared.head, symbol::EQUAL).filter(|(_, value)| value.is_variable());
            let (pattern, subject) = match (valued, terms.as_pair(goal, symbol::EQUAL)) {
                (Some((pattern, _)), Some((subject, _))) => (pattern, subject),
                _ => (declared.head, goal),
            };
            if !subject.is_ground() {
                let apart = terms.shift(subject, declared.names().len() as u32);
                if Substitution::unifier(terms, pattern, apart).is_some() {
                    found = Askability::Waits;
                }
            } else if terms.is_instance(subject, pattern) {
                let open = [subject, Term::variable(Variable(0))];
                return Askability::Question(if subject == goal {
                    goal
                } else {
                    terms.compound(symbol::EQUAL, &open)
                });
            }
        }
        found
    }
}

//! The clauses, in the order told.

use std::fmt;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::choices::Choices;
use super::declaration::Declarations;
use super::history::History;
use super::modules::Links;
use super::predicate::Predicates;
use super::prepending::Headroom;
use super::{Library, Predicate, PredicateId, Versions};
use crate::logic::{Choice, Clause, Functor, Symbol, Term, Terms, each_leaf};

/// Where a clause is kept. It names that clause for ever, even once it is retracted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClauseId(pub(super) u32);

impl ClauseId {
    const LIBRARY: u32 = 1 << 31;

    pub(super) fn of_library(index: usize) -> ClauseId {
        ClauseId(ClauseId::LIBRARY | index as u32)
    }

    #[inline]
    pub fn is_library(self) -> bool {
        self.0 >= ClauseId::LIBRARY
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The number by which users know a clause. Among the present clauses, numbers rise with [`ClauseId`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(transparent)]
pub struct ClauseNumber(pub u32);

impl ClauseNumber {
    /// What all the library's clauses have in place of a number.
    pub const LIBRARY: ClauseNumber = ClauseNumber(0);
}

impl fmt::Display for ClauseNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == ClauseNumber::LIBRARY { f.pad("library") } else { self.0.fmt(f) }
    }
}

/// Which file something came from, as the session numbers its files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Origin(pub u32);

impl Origin {
    pub const TYPED: Origin = Origin(0);
    /// By a query that came from no loaded file.
    pub const ASSERTED: Origin = Origin(u32::MAX);

    pub fn is_a_file(self) -> bool {
        !matches!(self, Origin::TYPED | Origin::ASSERTED)
    }
}

pub(super) struct Entry {
    pub clause: Clause,
    pub number: ClauseNumber,
    pub origin: Origin,
    pub predicate: PredicateId,
    pub present: bool,
}

/// Clauses and declarations. Nothing is ever moved or dropped: a retraction only marks its entry.
#[derive(Default)]
pub struct KnowledgeBase {
    library: &'static Library,
    pub(super) entries: Vec<Entry>,
    pub(super) predicates: Predicates,
    pub(super) declarations: Declarations,
    pub(super) choices: Choices,
    pub(super) history: History,
    pub(super) links: Links,
    /// Where each clause begins in its file, by [`ClauseId`]. The line is 0, or the entry absent, if that is not known. It
    /// is not kept for ground facts, which may be millions.
    positions: Vec<Position>,
    file_names: FxHashMap<Origin, String>,
    pub(super) count: usize,
    pub(super) last_number: u32,
    pub(super) revision: u64,
    pub(super) headroom: FxHashMap<PredicateId, Headroom>,
    /// Counts the changes that `revision` leaves out.
    pub(super) passing_changes: u64,
}

impl KnowledgeBase {
    /// How many clauses are present.
    pub fn len(&self) -> usize {
        self.count
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Rises with every change, except that a new reply to a question leaves it alone.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Differs after any change, even a temporary one.
    pub fn stamp(&self) -> u64 {
        self.revision + self.passing_changes
    }

    pub fn next_number(&self) -> ClauseNumber {
        ClauseNumber(self.last_number.saturating_add(1))
    }

    #[inline]
    pub fn clause(&self, id: ClauseId) -> &Clause {
        self.entries
            .get(id.index())
            .map_or_else(|| self.library.clause((id.0 - ClauseId::LIBRARY) as usize), |entry| &entry.clause)
    }

    pub fn number(&self, id: ClauseId) -> ClauseNumber {
        self.entries.get(id.index()).map_or(ClauseNumber::LIBRARY, |entry| entry.number)
    }

    pub fn origin(&self, id: ClauseId) -> Origin {
        self.entries.get(id.index()).map_or(Origin::TYPED, |entry| entry.origin)
    }

    pub fn name_origin(&mut self, origin: Origin, name: String) {
        self.file_names.insert(origin, name);
    }

    pub fn set_position(&mut self, id: ClauseId, position: Position) {
        self.positions.resize(self.positions.len().max(id.index() + 1), Position::default());
        self.positions[id.index()] = position;
    }

    /// The file of a clause, and where it begins there, if it was loaded in this run.
    pub fn file_and_position(&self, id: ClauseId) -> Option<(&str, Position)> {
        let position = self.positions.get(self.as_told(id).0.index()).filter(|start| start.line > 0)?;
        Some((self.file_names.get(&self.origin(id))?, *position))
    }

    /// The present clauses, in the order told.
    pub fn clauses(&self) -> impl DoubleEndedIterator<Item = ClauseId> + '_ {
        (0..self.entries.len() as u32).map(ClauseId).filter(|id| self.entries[id.index()].present)
    }

    /// The present clauses that came from one file.
    pub fn clauses_from(&self, origin: Origin) -> impl Iterator<Item = ClauseId> + '_ {
        self.clauses().filter(move |&id| self.origin(id) == origin)
    }

    pub fn numbered(&self, number: ClauseNumber) -> Option<ClauseId> {
        let is_it =
            |id: &ClauseId| self.entries.get(id.index()).is_some_and(|e| e.present && e.number == number);
        Some(ClauseId(number.0.wrapping_sub(1))).filter(is_it).or_else(|| self.clauses().rev().find(is_it))
    }

    /// The predicate, if it has ever had a clause or a declaration.
    #[inline]
    pub fn predicate_id(&self, functor: Functor) -> Option<PredicateId> {
        self.predicates.find(functor)
    }

    #[inline]
    pub fn predicate(&self, id: PredicateId) -> &Predicate {
        &self.predicates.all[id.index()]
    }

    /// One more than the highest [`PredicateId`].
    pub fn predicate_bound(&self) -> usize {
        self.predicates.all.len()
    }

    /// The predicate, if it now has a clause or a declaration.
    #[inline]
    pub fn own_definition(&self, functor: Functor) -> Option<&Predicate> {
        self.predicate_id(functor).map(|id| self.predicate(id)).filter(|predicate| predicate.is_defined())
    }

    /// The same, or else the library's.
    #[inline]
    pub fn definition(&self, functor: Functor) -> Option<&Predicate> {
        self.own_definition(functor)
            .or_else(|| self.library.definition(functor, || self.imports_constraints()))
    }

    /// The library's predicates that may be run in place of this one.
    pub fn versions(&self, functor: Functor) -> Versions {
        self.library.versions(functor)
    }

    /// The predicates that now have a clause or a declaration.
    pub fn predicates(&self) -> impl Iterator<Item = &Predicate> {
        self.predicates.all.iter().filter(|predicate| predicate.is_defined())
    }

    /// The defined predicates of this name, whatever their arity.
    pub fn namesakes(&self, name: Symbol) -> impl Iterator<Item = Functor> {
        self.predicates
            .named(name)
            .filter(|predicate| predicate.is_defined())
            .map(|predicate| predicate.functor)
    }

    #[inline]
    pub fn clauses_for(&self, functor: Functor) -> &[ClauseId] {
        self.definition(functor).map_or(&[], Predicate::clauses)
    }

    /// The clauses for `functor` that are not ground facts.
    pub fn rules_for(&self, functor: Functor) -> &[ClauseId] {
        self.definition(functor).map_or(&[], Predicate::rules)
    }

    /// The built-ins that have clauses or declarations here, which then apply in their place.
    pub fn overridden_builtins(&self, terms: &Terms) -> Vec<Functor> {
        let own = terms.builtin_names().flat_map(|name| self.namesakes(name));
        own.filter(|&functor| terms.builtin_entry(functor).is_some_and(|entry| !entry.is_private)).collect()
    }

    /// The constants that stand as arguments in the clauses, the declarations and `goals`, sorted.
    pub fn constants(&self, terms: &Terms, goals: &[Term]) -> Vec<Term> {
        let mut found: rustc_hash::FxHashSet<Term> = self.declared_constants().collect();
        let mut gather = |atoms: &[Term]| {
            each_leaf(terms, atoms, |leaf, _| {
                terms.walk(terms.arguments(leaf), |term| {
                    found.extend(term.is_constant().then_some(term));
                    true
                });
            });
        };
        for clause in self.clauses().map(|id| self.clause(id)).chain(self.askables()).chain(self.assumables())
        {
            gather(&[clause.head]);
            gather(Choice::conditions(terms, clause).unwrap_or(clause.body()));
            Choice::of(terms, clause)
                .iter()
                .flat_map(|own| &own.alternatives)
                .for_each(|one| gather(&[one.atom]));
        }
        gather(goals);
        terms.sorted(found)
    }

    /// Roughly the memory that the clauses take.
    pub fn bytes(&self) -> usize {
        self.entries.len() * (size_of::<Entry>() + 4)
            + self.predicates.all.len() * (size_of::<Predicate>() + 48)
    }
}

/// Where a clause begins in its file. Both count from 1.
#[derive(Clone, Copy, Default)]
pub struct Position {
    pub line: u32,
    pub column: u32,
    /// Whether what stands there is a grammar rule, of which the clause is the translation.
    pub is_grammar_rule: bool,
}

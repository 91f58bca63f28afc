//! The clauses of a predicate, compiled, and how to find those that may match a goal.

use rustc_hash::FxHashMap;

use super::code::{Code, Site};
use super::heap::{Cell, Heap};
use super::switch::Switch;
use crate::engine::Justification;
use crate::kb::{KnowledgeBase, PredicateId};
use crate::logic::{Term, Terms};

pub const END: u32 = u32::MAX;

/// Up to this many clauses are quicker to scan than to look up.
const FEW: usize = 8;

/// Every procedure that has been called. Sites are only ever added, so a paused machine's stay valid.
#[derive(Default)]
pub struct Program {
    pub(super) procedures: Vec<Procedure>,
    pub(super) sites: Vec<Site>,
}

#[derive(Default)]
pub struct Procedure {
    epoch: u32,
    clauses: usize,
    /// The clauses in order, then the assumable patterns.
    pub candidates: Vec<Candidate>,
    /// The most that any candidate needs.
    pub registers: usize,
    indexes: Vec<Index>,
    pub switch: Switch,
}

pub struct Candidate {
    pub justification: Justification,
    pub head: Term,
    keys: Keys,
    /// A ground fact needs none.
    pub code: Option<Box<Code>>,
}

/// The outermost symbols of the first arguments, with [`ANY`] for a variable.
#[derive(Clone, Copy)]
pub struct Keys([u32; 3]);

pub const ANY: u32 = Term::NONE.bits();

#[inline(always)]
pub fn key<'a>(cell: Cell, words: impl FnOnce() -> &'a [Term]) -> u32 {
    if cell.is_compound() {
        let words = words();
        Term::compound_at((words[0].bits() ^ words[1].bits() << 22) as usize % Term::PLACES, true).bits()
    } else if cell.is_variable() {
        ANY
    } else {
        cell.bits()
    }
}

pub fn stored_key(terms: &Terms, term: Term) -> u32 {
    key(term, || &terms.words()[term.place()..])
}

impl Keys {
    #[inline(always)]
    pub fn of_goal(heap: &Heap, terms: &Terms, arguments: &[Cell]) -> Keys {
        let mut keys = [ANY; 3];
        keys.iter_mut()
            .zip(arguments)
            .for_each(|(slot, &cell)| *slot = key(cell, || heap.words(terms, cell)));
        Keys(keys)
    }

    #[inline(always)]
    fn may_match(&self, other: &Keys) -> bool {
        (0..3).fold(true, |may, at| {
            may & ((self.0[at] == other.0[at]) | (self.0[at] == ANY) | (other.0[at] == ANY))
        })
    }
}

/// What an index is keyed by.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Column {
    argument: u16,
    /// The whole ground term, and not only its outermost symbol.
    whole: bool,
}

/// For each key, its candidates in order, linked through `next`. Those that fit any key are under [`ANY`].
struct Index {
    column: Column,
    chains: FxHashMap<u32, Chain>,
    next: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Chain {
    first: u32,
    last: u32,
    length: u32,
}

/// The candidates still to try: all from `keyed` on, or else two chains of an index, merged.
#[derive(Clone, Copy)]
pub struct Cursor {
    column: Option<Column>,
    keyed: u32,
    open: u32,
}

impl Cursor {
    pub const ALL: Cursor = Cursor { column: None, keyed: 0, open: END };

    pub fn at(position: u32) -> Cursor {
        Cursor { keyed: position, ..Cursor::ALL }
    }

    #[inline(always)]
    pub fn position(&self) -> usize {
        self.keyed.min(self.open) as usize
    }
}

impl Program {
    /// The procedure, brought up to date.
    #[inline(always)]
    pub(super) fn procedure(&mut self, kb: &KnowledgeBase, terms: &Terms, id: PredicateId) -> &mut Procedure {
        let predicate = kb.predicate(id);
        let current = |p: &Procedure| p.epoch == predicate.epoch() && p.clauses == predicate.clauses().len();
        if !self.procedures.get(id.index()).is_some_and(current) {
            self.compile(kb, terms, id);
        }
        let procedure = &mut self.procedures[id.index()];
        procedure.switch.stamp.iter_mut().for_each(|stamp| *stamp = kb.stamp());
        procedure
    }

    #[cold]
    fn compile(&mut self, kb: &KnowledgeBase, terms: &Terms, id: PredicateId) {
        if self.procedures.len() <= id.index() {
            self.procedures.resize_with(id.index() + 1, Procedure::default);
        }
        let (predicate, procedure) = (kb.predicate(id), &mut self.procedures[id.index()]);
        if procedure.epoch != predicate.epoch() || predicate.is_assumable() {
            *procedure = Procedure { epoch: predicate.epoch(), ..Procedure::default() };
        }
        let clauses = predicate.clauses()[procedure.clauses..].iter().map(|&id| (kb.clause(id), Some(id)));
        let assumables = predicate.is_assumable().then(|| kb.assumables()).into_iter().flatten();
        let assumables = assumables.filter(|atom| terms.functor(atom.head) == Some(predicate.functor));
        procedure.candidates.reserve(clauses.len());
        for (clause, id) in clauses.chain(assumables.map(|atom| (atom, None))) {
            let code = (!clause.is_ground_fact())
                .then(|| Box::new(Code::compile(kb, terms, clause, id, &mut self.sites)));
            procedure.registers = procedure.registers.max(code.as_ref().map_or(0, |code| code.registers));
            let arguments = terms.arguments(clause.head);
            let keys = Keys(std::array::from_fn(|at| {
                arguments.get(at).map_or(ANY, |&term| stored_key(terms, term))
            }));
            let justification = id.map_or(Justification::Assumption, Justification::Clause);
            procedure.candidates.push(Candidate { justification, head: clause.head, keys, code });
        }
        procedure.clauses = predicate.clauses().len();
        procedure.switch =
            Switch::new(terms, predicate, &procedure.candidates, procedure.registers, kb.stamp());
    }
}

impl Procedure {
    /// Where to look for a goal with these resolved arguments: in the shortest chain that any of them has.
    #[inline(always)]
    pub fn cursor(&mut self, heap: &mut Heap, terms: &mut Terms, arguments: &[Cell]) -> Cursor {
        if self.candidates.len() <= FEW { Cursor::ALL } else { self.best_chain(heap, terms, arguments) }
    }

    fn best_chain(&mut self, heap: &mut Heap, terms: &mut Terms, arguments: &[Cell]) -> Cursor {
        let mut best = (self.candidates.len(), Cursor::ALL);
        for whole in [false, true] {
            for (argument, &cell) in (0..u16::MAX).zip(arguments) {
                if best.0 <= FEW * if whole { 4 } else { 1 }
                    || cell.is_variable()
                    || whole && !cell.is_compound()
                {
                    continue;
                }
                let index = self.index(terms, Column { argument, whole });
                let key = match whole {
                    false => key(cell, || heap.words(terms, cell)),
                    true if index.chain(ANY).length as usize * 2 < best.0
                        && heap.any_variable(cell).is_none() =>
                    {
                        heap.export(terms, cell).bits()
                    }
                    true => continue,
                };
                let (keyed, open) = (index.chain(key), index.chain(ANY));
                let length = (keyed.length + open.length) as usize;
                if length < best.0 {
                    best =
                        (length, Cursor { column: Some(index.column), keyed: keyed.first, open: open.first });
                }
            }
        }
        best.1
    }

    fn index(&mut self, terms: &Terms, column: Column) -> &Index {
        let at = self.indexes.iter().position(|index| index.column == column).unwrap_or_else(|| {
            self.indexes.push(Index { column, chains: FxHashMap::default(), next: Vec::new() });
            self.indexes.len() - 1
        });
        let index = &mut self.indexes[at];
        for candidate in &self.candidates[index.next.len()..] {
            let (term, position) =
                (terms.arguments(candidate.head)[usize::from(column.argument)], index.next.len() as u32);
            let key = match column.whole {
                true if term.is_ground() => term.bits(),
                true => ANY,
                false => stored_key(terms, term),
            };
            index.next.push(END);
            let chain =
                index.chains.entry(key).or_insert(Chain { first: position, last: position, length: 0 });
            if chain.length > 0 {
                index.next[chain.last as usize] = position;
            }
            (chain.last, chain.length) = (position, chain.length + 1);
        }
        index
    }

    #[inline(always)]
    pub fn after(&mut self, terms: &Terms, mut cursor: Cursor) -> Cursor {
        match cursor.column {
            None => cursor.keyed += 1,
            Some(column) => {
                let link = if cursor.keyed < cursor.open { &mut cursor.keyed } else { &mut cursor.open };
                *link = self.index(terms, column).next[*link as usize];
            }
        }
        cursor
    }

    /// The cursor moved on to the first candidate that may match, if there is one.
    #[inline(always)]
    pub fn seek(&mut self, terms: &Terms, mut cursor: Cursor, keys: &Keys) -> Option<Cursor> {
        while !self.candidates.get(cursor.position())?.keys.may_match(keys) {
            cursor = self.after(terms, cursor);
        }
        Some(cursor)
    }
}

impl Index {
    fn chain(&self, key: u32) -> Chain {
        self.chains.get(&key).copied().unwrap_or(Chain { first: END, last: END, length: 0 })
    }
}

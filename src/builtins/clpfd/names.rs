//! What to call each variable of a [`Log`]: `X`, as the query or a clause does, or `Rows[2][3]`, by its place in a term.
//!
//! The variables that have names are kept in lists on the heap, so backtracking and collection need no care.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::log::{Log, VariableId};
use super::solver::Solver;
use crate::builtins::Call;
use crate::kb::ClauseId;
use crate::logic::heap::{Cell, Tag};
use crate::logic::{Symbol, symbol};

/// The keys of the two lists.
const QUERY: &str = "named by the query";
const CLAUSES: &str = "named by clauses";

/// Finding names is bounded, since a picture of more variables than these could not be read anyway.
const MOST_VARIABLES: usize = 2000;
const MOST_ENTRIES: usize = 2000;
const MOST_CELLS: usize = 20_000;
const MOST_LEVELS: usize = 4;

/// A variable as it is written: in a clause, or else in the query.
type Source = (Option<ClauseId>, Symbol);

#[derive(Clone, Debug, Default)]
pub struct Names {
    sources: IndexSet<Source, FxBuildHasher>,
    /// Those of a clause that one branch has used twice. They do not say which variable is meant.
    repeated: FxHashSet<usize>,
    /// Each source that leads to a variable, with the way from there.
    candidates: FxHashMap<VariableId, Vec<(usize, String)>>,
}

impl Names {
    /// The query's own name is best, then a clause's, and then a place in a term. The outermost breaks a tie.
    pub fn best(&self, variable: VariableId) -> Option<(Symbol, &str)> {
        let rank = |(source, path): &&(usize, String)| {
            (self.repeated.contains(source), !path.is_empty(), self.sources[*source].0.is_some())
        };
        let best = self.candidates.get(&variable)?.iter().min_by_key(rank)?;
        Some((self.sources[best.0].1, &best.1))
    }

    pub fn is_in_query(&self, variable: VariableId) -> bool {
        let mut candidates = self.candidates.get(&variable).into_iter().flatten();
        candidates.any(|(source, path)| path.is_empty() && self.sources[*source].0.is_none())
    }
}

impl Call<'_> {
    /// Notes the names of those `values` that are still variables, as `clause` or else the query is entered.
    pub fn note_names(&mut self, clause: Option<ClauseId>, names: &[Symbol], values: &[Cell]) {
        let Some(Log { names: known, .. }) = self.runtime.constraints.log.as_deref_mut() else { return };
        let key = self.terms.private_symbol(if clause.is_some() { CLAUSES } else { QUERY });
        let mut list = self.heap.assigned(key).unwrap_or(Cell::NIL);
        for (&name, &value) in names.iter().zip(values).rev() {
            if name != symbol::ANONYMOUS && value != Cell::NONE && self.heap.deref(value).is_variable() {
                let (number, _) = known.sources.insert_full((clause, name));
                let entry = self.heap.compound(symbol::MINUS, &[Cell::count(number), value.shared()]);
                list = self.heap.list(&[entry], list);
            }
        }
        self.heap.assign(key, list);
    }
}

impl Solver<'_> {
    /// Finds the candidates for those of `variables` that are new. They must have domains, and no values yet.
    pub(super) fn find_names(&mut self, variables: &[VariableId]) {
        let Some(log) = &self.runtime.constraints.log else { return };
        let is_new = |own: &VariableId| !log.names.candidates.contains_key(own);
        let new: FxHashSet<VariableId> = variables.iter().copied().filter(is_new).collect();
        if new.is_empty() {
            return;
        }
        let is_bounded = log.names.candidates.len() > MOST_VARIABLES;
        let entries =
            if is_bounded { Vec::new() } else { [self.entries(QUERY), self.entries(CLAUSES)].concat() };
        let (mut found, mut room) = (Vec::new(), MOST_CELLS);
        for &(source, value) in &entries {
            let mut pending = vec![(value, String::new(), 0)];
            while let Some((cell, path, level)) = pending.pop() {
                let cell = self.value(cell);
                if cell.is_variable() && self.heap.has_attribute(cell) {
                    found.push((self.number_of(self.record(cell)), source, path));
                } else if cell.is_compound() && level < MOST_LEVELS && room > 0 {
                    let parts = self.indexed_parts(cell, room);
                    room -= parts.len();
                    pending.extend(
                        parts.into_iter().map(|(index, part)| (part, format!("{path}[{index}]"), level + 1)),
                    );
                }
            }
        }
        self.heap.fuel -= (entries.len() + MOST_CELLS - room) as i64;
        let Some(Log { names, .. }) = self.runtime.constraints.log.as_deref_mut() else { return };
        let mut seen = FxHashSet::default();
        names.repeated.extend(entries.iter().map(|entry| entry.0).filter(|&source| !seen.insert(source)));
        names.candidates.extend(new.iter().map(|&variable| (variable, Vec::new())));
        for (variable, source, path) in found.into_iter().filter(|found| new.contains(&found.0)) {
            names.candidates.entry(variable).or_default().push((source, path));
        }
    }

    /// The newest entries of a list, from the oldest of them on.
    fn entries(&mut self, key: &str) -> Vec<(usize, Cell)> {
        let list = self.heap.assigned(self.terms.private_symbol(key)).unwrap_or(Cell::NIL);
        let pairs = self.first_items(list, MOST_ENTRIES).into_iter().rev();
        pairs
            .filter_map(|entry| self.heap.as_pair(entry, symbol::MINUS))
            .map(|own| (own.0.as_count(), own.1))
            .collect()
    }

    fn first_items(&self, list: Cell, most: usize) -> Vec<Cell> {
        self.heap.each_item(list).take(most).map(|item| self.value(item)).collect()
    }

    /// The items or arguments of a term, each with its number. That of `red-X` is `X`, with `red`.
    fn indexed_parts(&self, term: Cell, most: usize) -> Vec<(String, Cell)> {
        let parts = match term.is(Tag::List) {
            true => self.first_items(term, most),
            false => self.heap.arguments(term).iter().take(most).map(|&part| self.value(part)).collect(),
        };
        let indexed = |(part, number): (Cell, usize)| {
            let pair =
                self.heap.as_pair(part, symbol::MINUS).or_else(|| self.heap.as_pair(part, symbol::EQUAL));
            match pair.and_then(|(key, value)| Some((self.terms.text(key.as_name()?), value))) {
                Some((key, value)) if key.len() <= 20 => (key.to_owned(), value),
                _ => (number.to_string(), part),
            }
        };
        parts.into_iter().zip(1..).map(indexed).collect()
    }
}

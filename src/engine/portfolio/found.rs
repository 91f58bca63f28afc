//! The answers of a search, in the order found.

use crate::engine::bottom_up::Relation;
use crate::logic::Term;

/// Each answer is a row, with a value for each of the query's variables.
pub enum Found {
    Set(Relation),
    /// Prolog's answers, which may repeat.
    Sequence {
        values: Vec<Term>,
        width: usize,
        count: usize,
    },
}

impl Found {
    pub fn len(&self) -> usize {
        match self {
            Found::Set(rows) => rows.len(),
            Found::Sequence { count, .. } => *count,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn row(&self, number: usize) -> &[Term] {
        match self {
            Found::Set(rows) => rows.row(number),
            Found::Sequence { values, width, .. } => &values[number * width..][..*width],
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Term]> {
        (0..self.len()).map(|number| self.row(number))
    }

    /// Says whether that made one more answer.
    pub fn insert(&mut self, row: &[Term]) -> bool {
        match self {
            Found::Set(rows) => rows.insert(row),
            Found::Sequence { values, count, .. } => {
                values.extend(row);
                *count += 1;
                true
            }
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Found::Set(rows) => rows.bytes(),
            Found::Sequence { values, .. } => size_of_val(values.as_slice()),
        }
    }
}

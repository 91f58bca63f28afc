//! The answers to a query.

use serde::{Serialize, Serializer};

use super::Code;
use crate::syntax::to_ascii;

/// Whether a query follows from the knowledge base.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// It has a proof.
    Yes,
    /// The search was exhausted, and found none.
    No,
    /// The search was cut off, or met a goal that it cannot decide.
    #[default]
    Unknown,
}

#[derive(Clone, Debug, Serialize)]
pub struct Answers {
    pub query: Code,
    pub verdict: Verdict,
    /// Whether these, with those given before, are all the answers.
    pub complete: bool,
    pub answers: Bindings,
    /// For each answer, what it assumes; only where assumables are declared.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assuming: Option<Vec<Vec<Code>>>,
    /// For each answer, the goals that still wait on it; only where some has any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub constraints: Option<Vec<Vec<Code>>>,
    /// For each answer that has constraints over the integers, its parts with the query's names for the variables.
    #[serde(skip)]
    pub constrained: Vec<Option<Vec<Code>>>,
    /// How many answers were given before these.
    pub offset: usize,
    /// Whether `:more` can go on.
    pub more: bool,
    /// Why it is unknown or incomplete, and what else is worth knowing.
    pub notes: Vec<String>,
    /// What the program wrote, where that is not shown as it happens.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub output: String,
    /// Whether the reader is at Prolog's prompt, and so expects to type `;` for more.
    #[serde(skip)]
    pub is_for_prolog_prompt: bool,
}

impl Answers {
    /// The further columns of a table of the answers: the title of each, and its goals in each row.
    pub fn conditions(&self) -> impl Iterator<Item = (&'static str, &Vec<Vec<Code>>)> {
        let columns = [("assuming", &self.assuming), ("constraints", &self.constraints)];
        columns.into_iter().filter_map(|(title, rows)| Some((title, rows.as_ref()?)))
    }
}

/// The values of the query's variables in each answer. They are stored in one string, since there may be millions.
#[derive(Clone, Debug, Default)]
pub struct Bindings {
    pub variables: Vec<String>,
    text: String,
    cells: Vec<Cell>,
    count: usize,
}

#[derive(Clone, Copy, Debug)]
struct Cell {
    end: usize,
    sort: Sort,
}

/// What kind of term a value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Number,
    /// A name or a string, perhaps in quotes.
    Text,
    Other,
}

impl Bindings {
    pub fn new(variables: Vec<String>) -> Bindings {
        Bindings { variables, ..Bindings::default() }
    }

    /// Adds an answer. `write` appends the value in the given column to the text.
    pub fn push(&mut self, mut write: impl FnMut(usize, &mut String) -> Sort) {
        for column in 0..self.variables.len() {
            let sort = write(column, &mut self.text);
            self.cells.push(Cell { end: self.text.len(), sort });
        }
        self.count += 1;
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + self.cells.len() * size_of::<Cell>()
    }

    /// The values of one answer, in source syntax.
    pub fn row(&self, row: usize) -> impl Iterator<Item = (&str, Sort)> {
        let width = self.variables.len();
        (row * width..(row + 1) * width).map(|at| {
            let start = at.checked_sub(1).map_or(0, |before| self.cells[before].end);
            (&self.text[start..self.cells[at].end], self.cells[at].sort)
        })
    }
}

impl Serialize for Bindings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        struct Row<'a>(&'a Bindings, usize);
        impl Serialize for Row<'_> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let values = self.0.row(self.1).map(|(value, _)| to_ascii(value));
                serializer.collect_map(self.0.variables.iter().zip(values))
            }
        }
        serializer.collect_seq((0..self.count).map(|row| Row(self, row)))
    }
}

/// An askable's question, put to the user.
#[derive(Clone, Debug, Serialize)]
pub struct Question {
    /// The atom, or the term whose value is wanted.
    pub subject: Code,
    pub wants_value: bool,
    /// Whether a Prolog program wants a line of input. The subject is then the prompt that it wrote.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_input: bool,
}

/// How many answers a query has.
#[derive(Clone, Debug, Serialize)]
pub struct Count {
    pub query: Code,
    pub count: usize,
    /// Whether there are no others.
    pub complete: bool,
    pub notes: Vec<String>,
}

/// Which engine answered a query, why, and what it did. It holds no time, so that it is the same on every run.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Statistics {
    pub query: Code,
    pub engine: &'static str,
    pub reason: String,
    pub answers: Option<usize>,
    pub depth_first_steps: Option<u64>,
    pub deepening_steps: Option<u64>,
    pub handed_to_bottom_up: Option<u64>,
    /// Not counting atoms that were kept from earlier queries.
    pub atoms_derived: Option<usize>,
    pub rounds: Option<u64>,
}

impl Statistics {
    pub fn of_abduction(query: Code) -> Statistics {
        let reason = "the query reaches assumables, so each answer needs its minimal sets of assumptions";
        Statistics { query, engine: "abduction", reason: reason.to_owned(), ..Statistics::default() }
    }
}

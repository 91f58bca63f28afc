//! First-order interpretations, and expressions worked out in them.

use serde::Serialize;

use super::{cells, plain_row, row_good_if, truth_letter};
use crate::outcome::{Code, Table};

#[derive(Debug, Serialize)]
pub struct InterpretationRead {
    pub domain: Vec<String>,
    /// How many symbols of each kind have a meaning.
    pub constants: usize,
    pub functions: usize,
    pub predicates: usize,
}

#[derive(Debug, Serialize)]
pub struct Evaluation {
    pub expression: Code,
    /// An individual, `true` or `false`.
    pub value: String,
    pub is_term: bool,
    /// From the inside out. With variables, they are those under the assignment that falsifies it.
    pub steps: Vec<EvaluationStep>,
    pub assignments: Option<Assignments>,
    pub notes: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct EvaluationStep {
    /// The part of the expression that this step gives a value to.
    pub part: Code,
    /// Absent for a connective, whose meaning is the same in every interpretation.
    pub mapping: Option<Mapping>,
    /// `father, craig` for a mapping; `true ∧ false` for a connective.
    pub operands: String,
    pub value: String,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub enum Mapping {
    #[serde(rename = "phi")]
    Denotation,
    #[serde(rename = "pi")]
    Truth,
}

impl Mapping {
    pub fn letter(self) -> &'static str {
        match self {
            Mapping::Denotation => "φ",
            Mapping::Truth => "π",
        }
    }
}

impl EvaluationStep {
    /// What follows the letter of the mapping.
    pub fn equation(&self) -> String {
        match self.mapping {
            Some(_) => format!("({}) = {}", self.operands, self.value),
            None => format!("{} is {}", self.operands, self.value),
        }
    }
}

/// A sentence with variables, tried under the variable assignments.
#[derive(Debug, Serialize)]
pub struct Assignments {
    pub count: String,
    pub variables: Vec<String>,
    /// The atoms of the sentence, where there are few, and last the whole.
    pub parts: Vec<Code>,
    /// One for each assignment, where there are few.
    pub rows: Vec<AssignmentRow>,
    /// The first under which it is false: `X = ann, Y = bo`.
    pub falsified_by: Option<String>,
}

#[derive(Debug, Serialize)]
pub struct AssignmentRow {
    pub individuals: Vec<String>,
    pub values: Vec<bool>,
}

impl Evaluation {
    pub fn summary(&self) -> String {
        let (expression, value) = (&self.expression, &self.value);
        match &self.assignments {
            None if self.is_term => format!("{expression} denotes {value}"),
            None => format!("{expression} is {value}"),
            Some(Assignments { falsified_by: Some(assignment), .. }) => {
                format!("{expression} is false: it fails when {assignment}")
            }
            Some(Assignments { count, .. }) => {
                format!(
                    "{expression} is true under every variable assignment ({} in all)",
                    super::brief_count(count)
                )
            }
        }
    }

    pub(super) fn table(&self) -> Table {
        let notes = [&[self.summary()], &self.notes[..]].concat();
        let Some(assignments) = self.assignments.as_ref().filter(|tried| !tried.rows.is_empty()) else {
            let row = |step: &EvaluationStep| {
                plain_row([
                    step.part.to_string(),
                    format!("{}{}", step.mapping.map_or("", Mapping::letter), step.equation()),
                ])
            };
            return Table {
                header: cells(["part", "value"]),
                rows: self.steps.iter().map(row).collect(),
                notes,
            };
        };
        let row = |row: &AssignmentRow| {
            let letters = row.values.iter().map(|&value| truth_letter(value));
            row_good_if(
                row.values.last() == Some(&true),
                row.individuals.iter().map(String::as_str).chain(letters),
            )
        };
        let header = [cells(&assignments.variables), assignments.parts.clone()].concat();
        Table { header, rows: assignments.rows.iter().map(row).collect(), notes }
    }
}

//! Truth tables, models and logical consequence.

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::{Sentence, brief_count, brief_set, cells, plain_row, row_good_if, truth_letter};
use crate::kb::ClauseNumber;
use crate::outcome::{Code, Table, TableRow, Tone, Verdict};

/// How much of a set goes into a cell or a sentence.
const SET_ROOM: usize = 200;

/// Interpretations in rows, with a column for each atom and each sentence.
#[derive(Clone, Debug, Serialize)]
pub struct TruthTable {
    pub atoms: Vec<Code>,
    pub sentences: Vec<Sentence>,
    pub rows: Vec<TruthRow>,
}

#[derive(Clone, Debug, Serialize)]
pub struct TruthRow {
    pub atoms: Vec<bool>,
    pub sentences: Vec<bool>,
    pub standing: RowStatus,
}

#[derive(Clone, Copy, Debug, derive_more::Display, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum RowStatus {
    #[display("")]
    NoModel,
    #[display("model")]
    Model,
    #[display("minimal model")]
    Minimal,
    #[display("counter-model")]
    CounterModel,
}

impl TruthTable {
    fn table(&self, notes: Vec<String>) -> Table {
        let mixed = self.rows.iter().any(|row| row.standing == RowStatus::NoModel);
        let row = |row: &TruthRow| {
            let values = row.atoms.iter().chain(&row.sentences).map(|&value| truth_letter(value));
            let tone = match row.standing {
                RowStatus::CounterModel => Tone::Bad,
                RowStatus::Minimal => Tone::Good,
                RowStatus::Model if mixed => Tone::Good,
                RowStatus::Model | RowStatus::NoModel => Tone::Neutral,
            };
            TableRow { cells: [cells(values), cells([row.standing])].concat(), tone }
        };
        let header = [self.atoms.clone(), cells(&self.sentences), cells([""])].concat();
        Table { header, rows: self.rows.iter().map(row).collect(), notes }
    }
}

/// One set a row, for models with too many atoms to give each a column. The first is the minimal one, and the others
/// show only what they add to it: cut short, they would all look alike.
fn table_of_sets(sets: &[Vec<Code>], notes: Vec<String>) -> Table {
    let (name, brief) =
        (if sets.len() > 1 { "M = " } else { "" }, |set: &[Code]| brief_set(set, 5 * SET_ROOM));
    let minimal = sets.iter().take(1).map(|set| plain_row([format!("{name}{}", brief(set))]));
    let others = additions(sets).map(|added| plain_row([format!("M ∪ {}", brief(&added))]));
    Table { header: cells(["true atoms"]), rows: minimal.chain(others).collect(), notes }
}

/// What each model after the first adds to that one.
pub fn additions(models: &[Vec<Code>]) -> impl Iterator<Item = Vec<Code>> {
    let minimal: FxHashSet<&Code> = models.iter().take(1).flatten().collect();
    models
        .iter()
        .skip(1)
        .map(move |model| model.iter().filter(|atom| !minimal.contains(atom)).cloned().collect())
}

/// What `:models` found. Whatever was out of reach is absent, and a note says why.
#[derive(Debug, Default, Serialize)]
pub struct Models {
    pub atoms: Option<Vec<Code>>,
    pub atom_count: String,
    pub interpretations: Option<String>,
    pub models: Option<String>,
    /// The true atoms of the first models, of which the very first is the minimal one.
    pub first: Vec<Vec<Code>>,
    /// Every interpretation if there are few, else the first models.
    pub truth_table: Option<TruthTable>,
    pub notes: Vec<String>,
}

impl Models {
    pub const ALL_TRUE: &str = "The all-true interpretation is always a model: it makes every head true.";

    /// "3 of 16 interpretations are models".
    pub fn summary(&self) -> String {
        let all = match &self.interpretations {
            Some(digits) if brief_count(digits) == *digits => digits.clone(),
            _ if self.atom_count.len() > 20 => format!("2^({})", brief_count(&self.atom_count)),
            _ => format!("2^{}", self.atom_count),
        };
        match self.models.as_deref() {
            None => format!("unknown: how many of the {all} interpretations are models is out of reach"),
            Some("1") if all == "1" => "there are no atoms, and the one interpretation is a model".into(),
            Some("1") => format!("1 of {all} interpretations is a model"),
            Some(count) => format!("{} of {all} interpretations are models", brief_count(count)),
        }
    }

    pub(super) fn table(&self) -> Table {
        let minimal =
            self.first.first().map(|model| format!("minimal model: {}", brief_set(model, SET_ROOM)));
        let notes = [self.summary()].into_iter().chain(minimal).chain(self.notes.clone()).collect();
        match &self.truth_table {
            Some(table) => table.table(notes),
            None => table_of_sets(&self.first, notes),
        }
    }
}

/// Whether one interpretation is a model.
#[derive(Debug, Serialize)]
pub struct ModelCheck {
    /// The set of true atoms, or the name of the file.
    pub interpretation: Code,
    pub is_model: bool,
    pub violated: Vec<ClauseNumber>,
    /// Every clause of a small knowledge base; of a large one, the first that are false.
    pub clauses: Vec<ClauseValue>,
    pub notes: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct ClauseValue {
    #[serde(flatten)]
    pub clause: Sentence,
    pub value: bool,
    /// Where it has variables, the first ways in which it is false.
    pub falsified_by: Vec<Falsification>,
}

#[derive(Debug, derive_more::Display, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Falsification {
    #[display("under {substitution}: {instance}")]
    Instance { substitution: Code, instance: Code },
    /// `X = ann, Y = bo`: the individual that each variable denotes.
    #[display("when {_0}")]
    Assignment(String),
}

impl ModelCheck {
    pub fn summary(&self) -> String {
        let numbers = cells(self.violated.iter().map(|number| format!("({number})")));
        let subject = &self.interpretation;
        match numbers.len() {
            _ if self.is_model => format!("{subject} is a model: every clause is true in it"),
            0 => format!("{subject} is not a model: a reply of yours is false in it"),
            _ => format!(
                "{subject} is not a model: it violates {}",
                super::first_members(&numbers, 60).join(", ")
            ),
        }
    }

    pub(super) fn table(&self) -> Table {
        let row = |value: &ClauseValue| {
            let why = value.falsified_by.first().map_or(String::new(), |why| format!("false {why}"));
            row_good_if(value.value, [value.clause.to_string(), truth_letter(value.value).into(), why])
        };
        let notes = [&[self.summary()], &self.notes[..]].concat();
        Table { header: cells(["clause", "value", ""]), rows: self.clauses.iter().map(row).collect(), notes }
    }
}

#[derive(Debug, Serialize)]
pub struct MinimalModel {
    /// The true ones.
    pub atoms: Vec<Code>,
    /// Of true and false ones together.
    pub atom_count: String,
    /// The model as a row of T and F, unless there are too many atoms.
    pub row: Option<TruthTable>,
    pub notes: Vec<String>,
}

impl MinimalModel {
    pub(super) fn table(&self) -> Table {
        let notes =
            [&[format!("minimal model: {}", brief_set(&self.atoms, SET_ROOM))], &self.notes[..]].concat();
        match &self.row {
            Some(row) => row.table(notes),
            None => table_of_sets(std::slice::from_ref(&self.atoms), notes),
        }
    }
}

/// Whether KB ⊨ Q.
#[derive(Debug, Default, Serialize)]
pub struct Entailment {
    pub query: Code,
    pub verdict: Verdict,
    /// The true atoms of the smallest model in which the query is false.
    pub countermodel: Option<Vec<Code>>,
    /// For a query with variables, the instances that are true in every model.
    pub instances: Option<Vec<Code>>,
    /// How many models there are, where that is quick to count.
    pub models: Option<String>,
    /// The first models, with the value of the query in each.
    pub truth_table: Option<TruthTable>,
    pub notes: Vec<String>,
}

impl Entailment {
    pub fn summary(&self) -> String {
        let query = &self.query;
        let every = match self.models.as_deref() {
            Some("1") => "the only model".into(),
            Some(count) if count.len() <= 40 => format!("all {count} models"),
            _ => "every model".into(),
        };
        match (self.verdict, &self.instances) {
            (Verdict::Yes, None) => format!("KB ⊨ {query}, which is true in {every}"),
            (Verdict::Yes, Some(_)) => format!("KB ⊨ {query} for some values of its variables, in {every}"),
            (Verdict::No, None) => format!("KB ⊭ {query}, which is false in a model"),
            (Verdict::No, Some(_)) => {
                format!("KB ⊭ {query}: there is a model in which every instance is false")
            }
            (Verdict::Unknown, _) => format!("the models do not settle whether KB ⊨ {query}"),
        }
    }

    pub(super) fn table(&self) -> Table {
        let notes = [&[self.summary()], &self.notes[..]].concat();
        match &self.truth_table {
            Some(table) => table.table(notes),
            None => table_of_sets(self.countermodel.as_slice(), notes),
        }
    }
}

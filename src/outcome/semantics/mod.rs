//! The results of the commands about models, interpretations and substitutions.

mod completion;
mod evaluations;
mod models;
mod procedures;
mod substitutions;

pub use completion::*;
pub use evaluations::*;
pub use models::*;
pub use procedures::*;
use serde::Serialize;
pub use substitutions::*;

use super::{Code, Table, TableRow, Tone};
use crate::kb::ClauseNumber;
use crate::syntax::abbreviate;

#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum SemanticsOutcome {
    Models(Models),
    Model(ModelCheck),
    Minimal(MinimalModel),
    Entails(Entailment),
    Completion(Completion),
    Procedures(Procedures),
    Interpretation(InterpretationRead),
    Eval(Evaluation),
    Ground(GroundInstances),
    Apply(Application),
    Unify(Unification),
}

impl SemanticsOutcome {
    /// What `:export` draws.
    pub fn table(&self) -> Option<Table> {
        Some(match self {
            SemanticsOutcome::Models(models) => models.table(),
            SemanticsOutcome::Model(check) => check.table(),
            SemanticsOutcome::Minimal(minimal) => minimal.table(),
            SemanticsOutcome::Entails(entailment) => entailment.table(),
            SemanticsOutcome::Completion(completion) => completion.table(),
            SemanticsOutcome::Procedures(procedures) => procedures.table(),
            SemanticsOutcome::Eval(evaluation) => evaluation.table(),
            SemanticsOutcome::Ground(instances) => instances.table(),
            SemanticsOutcome::Unify(unification) => unification.table(),
            SemanticsOutcome::Interpretation(_) | SemanticsOutcome::Apply(_) => return None,
        })
    }
}

/// Something that is true or false in an interpretation: a numbered clause, a reply or a query.
#[derive(Clone, Debug, Serialize)]
pub struct Sentence {
    pub number: Option<ClauseNumber>,
    pub text: Code,
}

impl Sentence {
    /// `(3)`, or the text of what has no number.
    pub fn label(&self) -> String {
        self.number.map_or_else(|| self.text.to_string(), |number| format!("({number})"))
    }
}

impl std::fmt::Display for Sentence {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.number.iter().try_for_each(|number| write!(f, "({number}) "))?;
        self.text.fmt(f)
    }
}

/// The members of a set that fit in about `room` characters, and then how many more there are.
pub fn first_members(members: &[Code], room: usize) -> Vec<String> {
    let (mut shown, mut used) = (Vec::new(), 0);
    for (place, member) in members.iter().enumerate() {
        let text = abbreviate(&member.0, 200);
        used += text.chars().count() + 2;
        if used > room && place > 0 && place + 1 < members.len() {
            shown.push(format!("… ({} more)", members.len() - place));
            break;
        }
        shown.push(text.into_owned());
    }
    shown
}

/// `{a, b, … (7 more)}`, in about `room` characters.
pub fn brief_set(members: &[Code], room: usize) -> String {
    format!("{{{}}}", first_members(members, room).join(", "))
}

/// A count, exactly if its digits take only a few lines.
pub fn brief_count(digits: &str) -> String {
    match digits.len() {
        ..=320 => digits.to_owned(),
        length => format!("about {}.{}e{}", &digits[..1], &digits[1..4], length - 1),
    }
}

pub fn truth_letter(value: bool) -> &'static str {
    if value { "T" } else { "F" }
}

pub(super) fn cells<T: ToString>(items: impl IntoIterator<Item = T>) -> Vec<Code> {
    items.into_iter().map(|item| Code(item.to_string())).collect()
}

pub(super) fn plain_row<T: ToString>(items: impl IntoIterator<Item = T>) -> TableRow {
    row_good_if(false, items)
}

fn row_good_if<T: ToString>(is_good: bool, items: impl IntoIterator<Item = T>) -> TableRow {
    TableRow { cells: cells(items), tone: if is_good { Tone::Good } else { Tone::Neutral } }
}

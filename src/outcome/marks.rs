//! An assignment as students see it, and the marks that they earn.

use std::fmt;

use itertools::Itertools;
use serde::{Serialize, Serializer};

use super::{Alternative, Code};

/// In hundredths, so that halves and quarters add up exactly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, derive_more::Add, derive_more::Sum)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Points(pub u64);

impl fmt::Display for Points {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&(self.0 as f64 / 100.0).to_string())
    }
}

impl Serialize for Points {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 % 100 {
            0 => serializer.serialize_u64(self.0 / 100),
            _ => serializer.serialize_f64(self.0 as f64 / 100.0),
        }
    }
}

impl Points {
    /// A `share` of these points, rounded down, and never all of them.
    pub fn part(self, share: f64) -> Points {
        // Without the margin, 0.29 of 100 would round down to 28.
        Points(((self.0 as f64 * share + 1e-6) as u64).min(self.0.saturating_sub(1)))
    }

    /// `1 point`, `2.5 points`.
    pub fn in_words(self) -> String {
        format!("{self} point{}", if self.0 == 100 { "" } else { "s" })
    }
}

/// One student's marks.
#[derive(Clone, Debug, Serialize)]
pub struct Marks {
    pub file: String,
    pub points: Points,
    pub out_of: Points,
    pub questions: Vec<QuestionMark>,
    pub student: String,
    /// The number that Moodle or Canvas gives the student.
    pub id: Option<String>,
    pub notes: Vec<String>,
    /// Where this is one of many and gets one row: the columns for the student's name.
    #[serde(skip)]
    pub name_width: Option<usize>,
}

impl Marks {
    pub fn set_aside(&self) -> impl Iterator<Item = &QuestionMark> {
        self.questions.iter().filter(|mark| mark.status == MarkStatus::SetAside)
    }
}

/// Why answers to the question at `place` are wrong or unfinished, and how many for each reason. The commonest is first.
pub fn commonest_mistakes(class: &[Marks], place: usize) -> Vec<(usize, &str)> {
    let all = class.iter().map(|marks| &marks.questions[place]);
    let mistakes = all.filter(|mark| matches!(mark.status, MarkStatus::Wrong | MarkStatus::Unfinished));
    let reasons = mistakes.map(|mark| mark.reason.as_str()).sorted();
    reasons.dedup_with_count().sorted().rev().collect()
}

#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct QuestionMark {
    pub name: String,
    pub points: Points,
    pub out_of: Points,
    pub reason: String,
    pub status: MarkStatus,
    /// The line that the reason is about, and what it says.
    pub line: Option<usize>,
    pub written: Option<String>,
    /// What could stand in place of a wrong step, or come next.
    #[cfg_attr(test, ts(skip))]
    pub legal: Vec<Alternative>,
    /// From 0 to 1: how much of an answer that is wrong or unfinished is right, for part marks.
    #[serde(skip)]
    pub share: f64,
    /// All that the student wrote which may be the answer, for a person to read.
    #[serde(skip)]
    pub answer: String,
    /// Whether `answer` only lists the student's files, since no words could be read from them.
    #[serde(skip)]
    pub lists_files: bool,
    /// What the person who decided the points wrote about them.
    #[serde(skip)]
    pub comment: String,
}

impl QuestionMark {
    pub(crate) fn label(&self) -> String {
        question_label(&self.name)
    }

    /// The same mark, for an answer that has `right` things right among `all`.
    pub fn sharing(self, right: usize, all: usize) -> QuestionMark {
        QuestionMark { share: right as f64 / all.max(1) as f64, ..self }
    }
}

#[derive(Clone, Copy, Debug, Default, derive_more::Display, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[display(rename_all = "lowercase")]
#[serde(rename_all = "snake_case")]
pub enum MarkStatus {
    Right,
    Wrong,
    /// Right as far as it goes.
    Unfinished,
    #[default]
    Blank,
    /// A person must judge it. Until then it has no points.
    #[display("set aside")]
    SetAside,
    /// A person has given the points.
    Decided,
}

impl MarkStatus {
    pub fn because(self, reason: impl Into<String>) -> QuestionMark {
        QuestionMark { status: self, reason: reason.into(), ..QuestionMark::default() }
    }
}

/// `Q2` for the question named `2`. A name that is a word stays as it is.
pub fn question_label(name: &str) -> String {
    if name.starts_with(|c: char| c.is_ascii_digit()) { format!("Q{name}") } else { name.to_owned() }
}

/// What is handed out.
pub struct QuestionSheet {
    pub title: Option<String>,
    /// The clauses that are given in every section. None of those that students are to write is among them.
    pub clauses: Vec<Code>,
    pub sections: Vec<SheetSection>,
}

impl QuestionSheet {
    pub fn questions(&self) -> impl Iterator<Item = &SheetQuestion> {
        self.sections.iter().flat_map(|section| &section.questions)
    }
}

pub struct SheetSection {
    /// The only section of a sheet needs none.
    pub heading: Option<String>,
    /// The clauses that are given besides those of the whole sheet.
    pub clauses: Vec<Code>,
    pub questions: Vec<SheetQuestion>,
}

pub struct SheetQuestion {
    pub name: String,
    pub points: Points,
    /// The lecturer's words, and then the task and the form of its answer.
    pub wording: Vec<String>,
    /// Empty unless the key is wanted.
    pub key: Vec<Code>,
}

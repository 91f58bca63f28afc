//! Outcomes as lines of text.

mod answers;
mod diagnosis;
mod grade;
mod knowledge;
mod problem;
mod semantics;

pub use knowledge::question;

use super::{Line, Page, Style};
use crate::session::Outcome;

pub fn write_text(page: &mut Page, outcome: &Outcome) {
    match outcome {
        Outcome::Message { message } => page.paragraph(Line::default(), message),
        Outcome::Notice(notice) => problem::write(page, Line::default(), notice),
        Outcome::Warning(warning) => problem::write(page, Line::of(Style::Caution, "warning: "), warning),
        Outcome::Error(error) => problem::write(page, Line::of(Style::Bad, "error: "), error),
        Outcome::Answers(found) => answers::answers(page, found),
        Outcome::Count(count) => answers::count(page, count),
        Outcome::Stats(statistics) => answers::statistics(page, statistics),
        Outcome::Grade(grade) => grade::write(page, grade),
        Outcome::Knowledge(outcome) => knowledge::write(page, outcome),
        Outcome::Semantics(outcome) => semantics::write(page, outcome),
        Outcome::Diagnosis(outcome) => diagnosis::write(page, outcome),
        _ => {}
    }
}

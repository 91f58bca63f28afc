//! Outcomes as lines of text.

mod answers;
mod derivations;
mod diagnosis;
mod grade;
mod knowledge;
mod problem;
mod semantics;
mod trees;

pub use knowledge::question;

use super::{Line, Page, Style};
use crate::outcome::Outcome;

pub fn write_text(page: &mut Page, outcome: &Outcome) {
    match outcome {
        Outcome::Message { message } => page.paragraph(Line::default(), message),
        Outcome::Notice(notice) => problem::write(page, Line::default(), notice),
        Outcome::Warning(warning) => problem::write(page, Line::of(Style::Caution, "warning: "), warning),
        Outcome::Error(error) => problem::write(page, Line::of(Style::Bad, "error: "), error),
        Outcome::Answers(found) => answers::answers(page, found),
        Outcome::Count(count) => answers::count(page, count),
        Outcome::Stats(statistics) => answers::statistics(page, statistics),
        Outcome::Derivation(trace) => derivations::top_down(page, trace),
        Outcome::Consequences(trace) => derivations::bottom_up(page, trace),
        Outcome::Choices(choices) => derivations::choices(page, choices),
        Outcome::Mirror(mirror) => derivations::mirror(page, mirror),
        Outcome::Tree(tree) => trees::search(page, tree),
        Outcome::Proof(tree) => trees::proof(page, tree),
        Outcome::Grade(grade) => grade::write(page, grade),
        Outcome::Knowledge(outcome) => knowledge::write(page, outcome),
        Outcome::Semantics(outcome) => semantics::write(page, outcome),
        Outcome::Diagnosis(outcome) => diagnosis::write(page, outcome),
    }
}

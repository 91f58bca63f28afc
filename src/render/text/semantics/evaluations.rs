//! A first-order interpretation, and the evaluation of an expression in it.

use super::{heading, letter, rule, set};
use crate::outcome::{
    AssignmentRow, Assignments, Code, Evaluation, EvaluationStep, InterpretationRead, Mapping, counted,
};
use crate::render::{Line, Page, Style};

pub fn interpretation(page: &mut Page, read: &InterpretationRead) {
    let domain: Vec<Code> = read.domain.iter().cloned().map(Code).collect();
    set(page, Line::of(Style::Plain, "D = "), &domain);
    let (constants, functions) =
        (counted(read.constants, "constant"), counted(read.functions, "function symbol"));
    let line = Line::of(Style::Notation, "φ").plain(format!(" maps {constants} and {functions}; "));
    page.line(
        &line.add(Style::Notation, "π").plain(format!(" maps {}", counted(read.predicates, "predicate"))),
    );
}

pub fn evaluation(page: &mut Page, evaluation: &Evaluation) {
    if let Some(assignments) = &evaluation.assignments {
        if !assignments.rows.is_empty() {
            let whole = grid(assignments, true);
            page.grid(&if page.fits(&whole) { whole } else { grid(assignments, false) });
        }
        if let Some(assignment) = &assignments.falsified_by {
            page.prose(&format!("when {assignment}:"));
        }
    }
    let indent = if evaluation.assignments.is_some() { "    " } else { "" };
    let row = |step: &EvaluationStep| {
        let letter = step.mapping.map_or("", Mapping::letter);
        let line = Line::of(Style::Plain, indent).add(Style::Notation, letter).code(step.equation());
        (line, Line::of(Style::Aside, if step.part.0 == step.operands { "" } else { &step.part.0 }))
    };
    page.annotated(evaluation.steps.iter().map(row));
    page.prose(&evaluation.summary());
    page.notes(&evaluation.notes);
}

/// The assignments, with the value of the whole under each and, if `with_parts`, of its atoms.
fn grid(assignments: &Assignments, with_parts: bool) -> Vec<Vec<Line>> {
    let last = assignments.parts.len() - 1;
    let first = if with_parts { 0 } else { last };
    let whole = if last == 0 { heading(&assignments.parts[0]) } else { heading("whole") };
    let variables = assignments.variables.iter().map(heading);
    let header =
        variables.chain([rule()]).chain(assignments.parts[first..last].iter().map(heading)).chain([whole]);
    let row = |row: &AssignmentRow| {
        let individuals = row.individuals.iter().map(|name| Line::of(Style::Code, name));
        individuals.chain([rule()]).chain(row.values[first..].iter().copied().map(letter)).collect()
    };
    [header.collect()].into_iter().chain(assignments.rows.iter().map(row)).collect()
}

//! Probabilities, worlds and explanations as text.

use super::trees;
use crate::outcome::{Code, Probabilities, ProbabilityOutcome, Tone, Worlds};
use crate::render::{Line, Page, Style};

pub fn write(page: &mut Page, outcome: &ProbabilityOutcome) {
    match outcome {
        ProbabilityOutcome::Probabilities(found) => probabilities(page, found),
        ProbabilityOutcome::Worlds(found) => worlds(page, found),
        ProbabilityOutcome::Explanations(found) => trees::proof(page, &found.tree()),
    }
}

fn probabilities(page: &mut Page, found: &Probabilities) {
    const WIDEST: usize = 50;
    let equations = found.equations();
    let width = |page: &Page, name: &String| page.width(&Line::of(Style::Code, name));
    let column =
        equations.iter().map(|one| width(page, &one.0)).filter(|&own| own <= WIDEST).max().unwrap_or(0);
    for (name, value) in &equations {
        let line = Line::of(Style::Code, name).plain(" ".repeat(column.saturating_sub(width(page, name))));
        page.line(&match found.complete {
            true => line.plain(" = ").add(Style::Heading, value),
            false => line.plain(" is ").add(Style::Caution, value),
        });
    }
    if equations.is_empty() && !found.complete {
        page.styled(Style::Caution, "unknown");
    }
    page.notes(&found.all_notes());
}

fn worlds(page: &mut Page, found: &Worlds) {
    let table = found.table();
    let (choices, values) = (found.choices.len(), found.choices.len() + found.totals.rows.len());
    let line = |cells: &[Code], style: &dyn Fn(usize, &str) -> Style| {
        let mut line: Vec<Line> =
            (0..).zip(cells).map(|(at, cell)| Line::of(style(at, &cell.0), cell)).collect();
        for at in [values, choices].into_iter().filter(|&at| at > 0) {
            line.insert(at, Line::of(Style::Aside, "│"));
        }
        line
    };
    let mut rows = vec![line(&table.header, &|_, _| Style::Heading)];
    for row in &table.rows {
        rows.push(line(&row.cells, &|at, text| match (row.tone, text) {
            (Tone::Bad, _) => Style::Aside,
            (Tone::Good, _) if at >= values => Style::Heading,
            (_, "T") => Style::Good,
            (_, "F") => Style::Bad,
            _ => Style::Code,
        }));
    }
    page.grid(&rows);
    probabilities(page, &found.totals);
}

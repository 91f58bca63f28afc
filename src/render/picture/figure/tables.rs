//! Answers and truth tables as figures.

use super::{Drawing, Figure, Row, Sheet, Tone, cut_note, headings, joined};
use crate::outcome::{Answers, Code, Table, Verdict, counted};
use crate::render::{Line, Style};

pub fn table(table: &Table) -> Figure {
    let lines = |cells: &[Code]| cells.iter().map(|cell| Line::of(Style::Code, cell)).collect();
    let rows = table.rows.iter().map(|row| Row { cells: lines(&row.cells), tone: row.tone }).collect();
    let drawing = Drawing::Sheet(Sheet { header: lines(&table.header), rows });
    Figure { title: Line::default(), drawing, notes: table.notes.clone(), steps: Vec::new() }
}

pub fn answers(answers: &Answers, most_rows: usize) -> Figure {
    let count = answers.answers.len();
    let mut notes = Vec::from_iter(cut_note(count, most_rows));
    if answers.offset > 0 {
        notes.push(format!("These follow {} given before.", counted(answers.offset, "answer")));
    }
    if !answers.complete && count > 0 {
        notes.push("There may be more answers than these.".to_owned());
    }
    notes.extend_from_slice(&answers.notes);
    let title = Line::of(Style::Heading, "Answers to ").code(&answers.query);
    Figure { title, drawing: Drawing::Sheet(sheet(answers, count.min(most_rows))), notes, steps: Vec::new() }
}

fn sheet(answers: &Answers, count: usize) -> Sheet {
    let verdict = Line::verdict(answers.verdict);
    let tone = match answers.verdict {
        Verdict::Yes => Tone::Good,
        Verdict::No => Tone::Bad,
        Verdict::Unknown => Tone::Caution,
    };
    if count == 0 {
        return Sheet { header: headings(["answer"]), rows: vec![Row { cells: vec![verdict], tone }] };
    }
    let variables = &answers.answers.variables;
    let mut header: Vec<Line> = variables.iter().map(|name| Line::of(Style::Code, name)).collect();
    header.extend(variables.is_empty().then(|| Line::of(Style::Heading, "answer")));
    header.extend(answers.conditions().map(|(title, _)| Line::of(Style::Heading, title)));
    let row = |row| {
        let mut cells: Vec<Line> =
            answers.answers.row(row).map(|(value, _)| Line::of(Style::Code, value)).collect();
        cells.extend(variables.is_empty().then(|| verdict.clone()));
        let conditions = answers.conditions().filter_map(|(_, rows)| rows.get(row));
        cells.extend(
            conditions.map(|atoms| joined(atoms.iter().map(|atom| Line::of(Style::Code, atom)), ", ")),
        );
        Row { cells, tone: Tone::Neutral }
    };
    Sheet { header, rows: (0..count).map(row).collect() }
}

//! Marks as a spreadsheet, with a row for each student.

use csv::{QuoteStyle, WriterBuilder};

use crate::outcome::{Grade, MarkStatus, Marks, Problem, QuestionMark};
use crate::syntax::table::mark;

/// A question that is set aside has an empty cell, for the lecturer to fill.
pub fn gradebook(class: &[Marks]) -> Result<String, Problem> {
    let has_ids = class.iter().any(|marks| marks.id.is_some());
    let names = class.iter().take(1).flat_map(|marks| &marks.questions).map(QuestionMark::label);
    let mut header: Vec<String> = ["student".to_owned()].into_iter().chain(names).collect();
    header.extend(
        ["total", "out of", "set aside"].into_iter().chain(has_ids.then_some("id")).map(String::from),
    );
    let row = |marks: &Marks| {
        let mut row = vec![marks.student.clone()];
        row.extend(marks.questions.iter().map(|mark| match mark.status {
            MarkStatus::SetAside => String::new(),
            _ => mark.points.to_string(),
        }));
        let set_aside: Vec<String> = marks.set_aside().map(QuestionMark::label).collect();
        row.extend([marks.points.to_string(), marks.out_of.to_string(), set_aside.join(" ")]);
        row.extend(has_ids.then(|| marks.id.clone().unwrap_or_default()));
        row
    };
    document([header].into_iter().chain(class.iter().map(row)).collect())
}

/// The same for derivations that belong to no assignment.
pub fn grade_table(grades: &[Grade]) -> Result<String, Problem> {
    let number = |number: Option<usize>| number.map_or(String::new(), |number| number.to_string());
    let row = |grade: &Grade| {
        vec![
            grade.file.clone(),
            grade.status.to_string(),
            number(grade.step),
            number(grade.line),
            grade.reason.clone(),
        ]
    };
    let header = ["file", "result", "step", "line", "reason"].map(String::from).to_vec();
    document([header].into_iter().chain(grades.iter().map(row)).collect())
}

fn document(rows: Vec<Vec<String>>) -> Result<String, Problem> {
    let rows: Vec<Vec<String>> = rows.into_iter().map(|row| row.into_iter().map(inert).collect()).collect();
    Ok(for_excel(csv_rows(b',', &rows)?))
}

/// A cell that no spreadsheet takes for a formula.
pub fn inert(cell: String) -> String {
    if mark::is_needed(&cell) { format!("'{cell}") } else { cell }
}

/// Excel takes a file for UTF-8 only if it begins with a byte-order mark.
pub fn for_excel(text: String) -> String {
    if text.is_ascii() { text } else { format!("\u{FEFF}{text}") }
}

pub fn csv_rows(separator: u8, rows: &[Vec<String>]) -> Result<String, Problem> {
    let unwritable = |cause: String| Problem::new(format!("cannot write the table: {cause}"));
    // Some spreadsheets also split at these, and what follows one could be a formula.
    let needs_quotes = rows
        .iter()
        .flatten()
        .any(|cell| cell.contains([';', '\t', '|']) || separator != b',' && cell.contains(','));
    let style = if needs_quotes { QuoteStyle::NonNumeric } else { QuoteStyle::Necessary };
    let mut writer = WriterBuilder::new().delimiter(separator).quote_style(style).from_writer(Vec::new());
    rows.iter()
        .try_for_each(|row| writer.write_record(row))
        .map_err(|error| unwritable(error.to_string()))?;
    let bytes = writer.into_inner().map_err(|error| unwritable(error.to_string()))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

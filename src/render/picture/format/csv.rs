//! Answers and tables for a spreadsheet.

use std::borrow::Cow;

use csv::{QuoteStyle, WriterBuilder};

use crate::outcome::{Answers, Code, Outcome, Problem, Sort, Table, Verdict};
use crate::render::picture::unwritable;
use crate::syntax::lexer;

type Record<'a> = Vec<Cow<'a, str>>;

pub fn document(outcome: &Outcome, delimiter: u8) -> Result<String, Problem> {
    match outcome {
        Outcome::Answers(answers) => write(delimiter, || answer_records(answers)),
        Outcome::Semantics(outcome) if let Some(table) = outcome.table() => {
            write(delimiter, || table_records(&table))
        }
        _ => Err(Problem::new("a spreadsheet holds answers or a table, and the last result is neither")
            .hint("ask a query first, or export this result to .svg, .html, .tex, .dot, .md or .json")),
    }
}

fn write<'a, I: Iterator<Item = Record<'a>>>(
    delimiter: u8,
    records: impl Fn() -> I,
) -> Result<String, Problem> {
    // Some spreadsheets also split at these, and what follows one could be a formula.
    let splittable =
        records().flatten().any(|cell| cell.contains(|c| ",;\t".contains(c) && c != char::from(delimiter)));
    let style = if splittable { QuoteStyle::NonNumeric } else { QuoteStyle::Necessary };
    let mut writer =
        WriterBuilder::new().delimiter(delimiter).flexible(true).quote_style(style).from_writer(Vec::new());
    for record in records() {
        writer.write_record(record.iter().map(|cell| cell.as_bytes())).map_err(unwritable)?;
    }
    let mut text = String::from_utf8(writer.into_inner().map_err(unwritable)?).map_err(unwritable)?;
    if !text.is_ascii() {
        // Excel takes a file for UTF-8 only if it begins with a byte-order mark.
        text.insert(0, '\u{FEFF}');
    }
    Ok(text)
}

fn answer_records(answers: &Answers) -> impl Iterator<Item = Record<'_>> {
    let bindings = &answers.answers;
    let closed = bindings.variables.is_empty();
    let mut header: Record = bindings.variables.iter().map(Cow::from).collect();
    header.extend(closed.then_some("answer".into()));
    header.extend(answers.assuming.as_ref().map(|_| "assuming".into()));
    let verdict = match answers.verdict {
        Verdict::Yes => "yes",
        Verdict::No => "no",
        Verdict::Unknown => "unknown",
    };
    let record = move |row| {
        let mut record: Record = bindings.row(row).map(|(text, sort)| value(text, sort)).collect();
        record.extend(closed.then_some(verdict.into()));
        record.extend(answers.assuming.as_ref().map(|assuming| {
            let atoms: Vec<&str> = assuming.get(row).into_iter().flatten().map(|atom| &*atom.0).collect();
            inert(atoms.join(", ").into())
        }));
        record
    };
    std::iter::once(header).chain((0..bindings.len().max(usize::from(closed))).map(record))
}

fn table_records(table: &Table) -> impl Iterator<Item = Record<'_>> {
    fn cell(cell: &Code) -> Cow<'_, str> {
        let is_number = cell.0.parse::<f64>().is_ok_and(f64::is_finite);
        value(&cell.0, if is_number { Sort::Number } else { Sort::Other })
    }
    let rows = std::iter::once(&table.header).chain(table.rows.iter().map(|row| &row.cells));
    rows.map(|cells| cells.iter().map(cell).collect())
}

/// A number as it is, a name or a string without its quotes, and any other term in source syntax.
fn value(source: &str, sort: Sort) -> Cow<'_, str> {
    match sort {
        Sort::Number => source.into(),
        Sort::Text if source.starts_with(['\'', '"']) => {
            inert(lexer::unquote(source).map_or(source.into(), Cow::from))
        }
        Sort::Text | Sort::Other => inert(source.into()),
    }
}

/// An apostrophe keeps a spreadsheet from running a cell as a formula.
fn inert(text: Cow<'_, str>) -> Cow<'_, str> {
    let visible = text.trim_start_matches(|c: char| c.is_whitespace() || c.is_control());
    let runs =
        text.starts_with(['\t', '\r']) || visible.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if runs { format!("'{text}").into() } else { text }
}

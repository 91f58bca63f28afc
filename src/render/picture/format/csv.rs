//! Answers and tables for a spreadsheet.

use std::borrow::Cow;

use csv::{QuoteStyle, WriterBuilder};

use crate::outcome::{Answers, Code, Outcome, Problem, Sort, Table, Verdict};
use crate::render::gradebook::for_excel;
use crate::render::picture::unwritable;
use crate::syntax::lexer;
use crate::syntax::table::mark;

/// A number as it is, a name or a string without its quotes, and any other term in source syntax.
struct Cell<'a> {
    text: Cow<'a, str>,
    is_number: bool,
}

type Record<'a> = Vec<Cell<'a>>;

/// What a column holds below its header.
#[derive(Clone, Copy, Default)]
struct Contents {
    numbers: bool,
    names: bool,
    /// Names that nothing would take for a number or an empty cell.
    words: bool,
    codes: bool,
}

pub fn document(outcome: &Outcome, delimiter: u8) -> Result<String, Problem> {
    match outcome {
        Outcome::Answers(answers) => write(delimiter, || answer_records(answers)),
        _ if let Some(table) = outcome.table() => write(delimiter, || table_records(&table)),
        _ => Err(Problem::new("a spreadsheet holds answers or a table, and the last result is neither")
            .hint("ask a query first, or export this result to .svg, .html, .tex, .dot, .md or .json")),
    }
}

fn write<'a, I: Iterator<Item = Record<'a>>>(
    delimiter: u8,
    records: impl Fn() -> I,
) -> Result<String, Problem> {
    let (mut columns, mut needs_quotes) = (Vec::new(), false);
    for (row, record) in records().enumerate() {
        columns.resize(columns.len().max(record.len()), Contents::default());
        for (Cell { text, is_number }, column) in record.iter().zip(&mut columns) {
            // Some spreadsheets also split at these, and what follows one could be a formula.
            needs_quotes |= text.contains(|c| ",;\t|".contains(c) && c != char::from(delimiter));
            // Only quotes keep a blank at the end of a cell, and keep a lone column from being split.
            needs_quotes |= text.ends_with(mark::is_blank) || record.len() == 1 && text.contains("  ");
            column.numbers |= *is_number;
            column.names |= row > 0 && !is_number;
            column.words =
                column.words || row > 0 && !is_number && !text.is_empty() && !mark::is_numeric(text);
            column.codes |= mark::is_code(text);
        }
    }
    // Quotes tell the names from the numbers in a column that has both.
    needs_quotes |= columns.iter().any(|column| column.numbers && column.names);
    let style = if needs_quotes { QuoteStyle::NonNumeric } else { QuoteStyle::Necessary };
    let mut writer =
        WriterBuilder::new().delimiter(delimiter).flexible(true).quote_style(style).from_writer(Vec::new());
    for record in records() {
        let is_empty = record.iter().all(|cell| cell.text.is_empty());
        let cells = record.into_iter().zip(&columns).map(|(Cell { text, is_number }, column)| {
            let is_misread = || match (column.numbers, mark::is_code(&text)) {
                (true, true) => !column.words,
                (true, false) => mark::is_numeric(&text),
                (false, _) => (needs_quotes || !column.words && !column.codes) && mark::is_number(&text),
            };
            let is_marked = !is_number && (is_empty || is_misread() || mark::is_needed(&text));
            if is_marked { Cow::Owned(format!("'{text}")) } else { text }
        });
        for cell in cells {
            writer.write_field(cell.as_bytes()).map_err(unwritable)?;
        }
        writer.write_record(None::<&[u8]>).map_err(unwritable)?;
    }
    String::from_utf8(writer.into_inner().map_err(unwritable)?).map(for_excel).map_err(unwritable)
}

fn answer_records(answers: &Answers) -> impl Iterator<Item = Record<'_>> {
    let bindings = &answers.answers;
    let closed = bindings.variables.is_empty();
    let mut header: Record = bindings.variables.iter().map(|name| value(name, Sort::Other)).collect();
    header.extend(closed.then_some(value("answer", Sort::Other)));
    header.extend(answers.conditions().map(|(title, _)| value(title, Sort::Other)));
    let verdict = match answers.verdict {
        Verdict::Yes => "yes",
        Verdict::No => "no",
        Verdict::Unknown => "unknown",
    };
    let record = move |row| {
        let mut record: Record = bindings.row(row).map(|(text, sort)| value(text, sort)).collect();
        record.extend(closed.then_some(value(verdict, Sort::Other)));
        record.extend(answers.conditions().map(|(_, rows)| {
            let atoms: Vec<&str> = rows.get(row).into_iter().flatten().map(|atom| &*atom.0).collect();
            Cell { text: atoms.join(", ").into(), is_number: false }
        }));
        record
    };
    std::iter::once(header).chain((0..bindings.len().max(usize::from(closed))).map(record))
}

fn table_records(table: &Table) -> impl Iterator<Item = Record<'_>> {
    fn cell(cell: &Code) -> Cell<'_> {
        let is_number = cell.0.parse::<f64>().is_ok_and(f64::is_finite);
        value(&cell.0, if is_number { Sort::Number } else { Sort::Other })
    }
    let rows = std::iter::once(&table.header).chain(table.rows.iter().map(|row| &row.cells));
    rows.map(|cells| cells.iter().map(cell).collect())
}

fn value(source: &str, sort: Sort) -> Cell<'_> {
    let is_quoted = sort == Sort::Text && source.starts_with(['\'', '"']);
    let text =
        if is_quoted { lexer::unquote(source).map_or(source.into(), Cow::from) } else { source.into() };
    Cell { text, is_number: sort == Sort::Number }
}

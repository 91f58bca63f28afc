//! A table of marks, as a platform exports it and as people save it again.

use std::ops::Range;

use csv::ReaderBuilder;

use crate::outcome::Points;

pub struct Spreadsheet {
    pub separator: u8,
    pub header: Vec<String>,
    /// Those below the header that are not empty.
    pub rows: Vec<Row>,
}

pub struct Row {
    pub cells: Vec<String>,
    /// Where it stands in the text.
    pub bytes: Range<usize>,
}

impl Row {
    pub fn cell(&self, column: Option<usize>) -> &str {
        column.and_then(|column| self.cells.get(column)).map_or("", |cell| cell.trim())
    }
}

/// The place of the column that has this title, in either case.
pub fn column(header: &[String], title: &str) -> Option<usize> {
    header.iter().position(|cell| cell.trim().to_lowercase() == title.to_lowercase())
}

impl Spreadsheet {
    /// The separator is the one under which the most cells make up a header. Rows above that are a title.
    pub fn read(text: &str, is_header: impl Fn(&[String]) -> bool) -> Option<Spreadsheet> {
        let with = |separator| {
            let mut reader = ReaderBuilder::new()
                .delimiter(separator)
                .has_headers(false)
                .flexible(true)
                .from_reader(text.as_bytes());
            let (mut rows, mut record) = (Vec::new(), csv::StringRecord::new());
            while reader.read_record(&mut record).ok()? {
                let bytes = record.position()?.byte() as usize..reader.position().byte() as usize;
                rows.push(Row { cells: record.iter().map(String::from).collect(), bytes });
            }
            let filled = rows.into_iter().filter(|row| row.cells.iter().any(|cell| !cell.trim().is_empty()));
            let mut rows = filled.skip_while(|row| !is_header(&row.cells));
            Some(Spreadsheet { separator, header: rows.next()?.cells, rows: rows.collect() })
        };
        [b'|', b'\t', b';', b','].into_iter().filter_map(with).max_by_key(|sheet| sheet.header.len())
    }
}

/// `3`, `3.5` or `3,50`, to the nearest hundredth.
pub fn points(cell: &str) -> Option<Points> {
    let is_plain = cell.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte));
    let number: f64 = cell.replace(',', ".").parse().ok().filter(|_| is_plain)?;
    Some(Points((number * 100.0).round() as u64))
}

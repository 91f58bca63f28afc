//! The marks file: what people have decided, and what still awaits them.
//!
//! People edit it in a spreadsheet, so it keeps their columns, their separator and their title. A row with points or a
//! comment is never changed.

use std::ops::Range;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::layout::Submission;
use super::spreadsheet::{self, Row, Spreadsheet, column};
use crate::exercises::assignment::comparable;
use crate::outcome::{MarkStatus, Marks, Points, Problem, QuestionMark};
use crate::render::{csv_rows, for_excel, inert};
use crate::session::disk::{self, Disk};
use crate::syntax::table::mark;
use crate::syntax::{abbreviate, composed};

const HEADER: &str = "student,id,question,points,comment,answer,reason\n";
/// Excel's cells hold a little more.
const LONGEST_CELL: usize = 30_000;

pub struct MarksFile {
    name: String,
    text: String,
    sheet: Spreadsheet,
    is_new: bool,
    /// Where a row stands that is to change, with its new cells; or with none, if it is to go.
    changed: Vec<(Range<usize>, Option<Vec<String>>)>,
    added: Vec<Vec<String>>,
}

/// A row that fits a student and a question.
struct Entry {
    file: usize,
    row: usize,
}

/// What a person gives an answer. With no points, it takes an earlier decision back.
#[derive(Clone, Copy, Default)]
pub struct Decision<'a> {
    pub points: Option<Points>,
    pub comment: &'a str,
}

pub struct Decisions {
    pub files: Vec<MarksFile>,
    /// By the places of the student and the question.
    entries: FxHashMap<(usize, usize), Vec<Entry>>,
}

impl MarksFile {
    pub fn load(disk: Disk, path: &Path, is_new: bool) -> Result<MarksFile, Problem> {
        MarksFile::read(
            disk::shown(path),
            if is_new { String::new() } else { disk.read_text(path, None)?.text },
        )
    }

    /// An empty text stands for a file that is yet to be made.
    pub fn read(name: String, text: String) -> Result<MarksFile, Problem> {
        let is_new = text.trim().is_empty();
        let text = if is_new { HEADER.to_owned() } else { text };
        let is_header = |row: &[String]| {
            ["student", "question", "points"].iter().all(|title| column(row, title).is_some())
        };
        let sheet = Spreadsheet::read(&text, is_header).ok_or_else(|| {
            Problem::new(format!(
                "{name} is no marks file: no row has the titles student, question and points"
            ))
            .hint("the file was left as it is; name one that does not exist, and grade makes it")
        })?;
        let file = MarksFile { name, text, sheet, is_new, changed: Vec::new(), added: Vec::new() };
        let width = file.sheet.header.len();
        // An unquoted 3,5 would pass for 3 points and a comment.
        match file
            .sheet
            .rows
            .iter()
            .find(|row| row.cells.iter().skip(width).any(|cell| !cell.trim().is_empty()))
        {
            Some(row) => Err(Problem::new(format!(
                "{}: this row has more cells than there are titles",
                file.place(row)
            ))
            .hint("put double quotes around a cell that holds the separator")),
            None => Ok(file),
        }
    }

    fn cell<'a>(&self, row: &'a Row, title: &str) -> &'a str {
        let cell = row.cell(column(&self.sheet.header, title));
        mark::removed(cell).unwrap_or(cell).trim()
    }

    fn place(&self, row: &Row) -> String {
        let start = row.bytes.end - self.text[row.bytes.clone()].trim_start_matches('\n').len();
        format!("{}:{}", self.name, 1 + self.text[..start].matches('\n').count())
    }

    /// Whether the row shows another answer than `mark` is for.
    fn has_other_answer(&self, row: &Row, mark: &QuestionMark) -> bool {
        let (then, now) = (self.cell(row, "answer"), abbreviate(&mark.answer, LONGEST_CELL));
        !then.is_empty() && !then.split_whitespace().eq(now.split_whitespace())
    }

    /// The row for an answer. It keeps what an `old` one has in people's own columns.
    fn cells(&self, marks: &Marks, mark: &QuestionMark, decision: Decision, old: &[String]) -> Vec<String> {
        let cell = |(place, title): (usize, &String)| {
            inert(match title.trim().to_lowercase().as_str() {
                "student" => marks.student.clone(),
                "id" => marks.id.clone().unwrap_or_default(),
                "question" => mark.label(),
                "points" => decision.points.map(|points| points.to_string()).unwrap_or_default(),
                "comment" => decision.comment.to_owned(),
                "answer" => abbreviate(&mark.answer, LONGEST_CELL).into_owned(),
                "reason" => mark.reason.clone(),
                _ => return old.get(place).cloned().unwrap_or_default(),
            })
        };
        self.sheet.header.iter().enumerate().map(cell).collect()
    }

    pub fn rows_added(&self) -> usize {
        self.added.len()
    }

    /// Its text as it should be now; nothing if it is so already.
    pub fn updated(&self) -> Result<Option<String>, Problem> {
        if !self.is_new && self.changed.is_empty() && self.added.is_empty() {
            return Ok(None);
        }
        let (mut text, mut changed) = (self.text.clone(), self.changed.clone());
        changed.sort_by_key(|(bytes, _)| std::cmp::Reverse(bytes.start));
        for (bytes, cells) in changed {
            text.replace_range(bytes, &csv_rows(self.sheet.separator, cells.as_slice())?);
        }
        text.extend((!text.ends_with('\n')).then_some('\n'));
        Ok(Some(for_excel(text + &csv_rows(self.sheet.separator, &self.added)?)))
    }

    /// The one student whom a row means.
    fn student(&self, row: &Row, class: &[Submission]) -> Result<usize, &'static str> {
        // A spreadsheet drops the zeros at the start of a number, and may add one after a point.
        let plain = |name: &str| composed(name).trim().trim_start_matches('0').to_lowercase();
        let (name, id) = (plain(self.cell(row, "student")), self.cell(row, "id"));
        let id = id.strip_suffix(".0").unwrap_or(id);
        let has_name = |own: &Submission| {
            plain(&own.student) == name
                || own.account.as_ref().is_some_and(|account| plain(&account.name) == name)
        };
        let has_id = |own: &Submission| {
            own.account.as_ref().and_then(|account| account.id.as_deref()).map(|own| own == id)
        };
        let fits = |own: &Submission| has_id(own).filter(|_| !id.is_empty()).unwrap_or_else(|| has_name(own));
        let mut found: Vec<usize> = (0..class.len()).filter(|&place| fits(&class[place])).collect();
        if found.len() > 1 {
            found.retain(|&place| has_name(&class[place]));
        }
        match found[..] {
            [place] => Ok(place),
            [] => Err("nobody who has handed in"),
            _ => Err("several students, and needs an id"),
        }
    }
}

impl Decisions {
    /// Matches each row with a student and one of the `questions`, and warns of a decision that fits none.
    pub fn new(
        files: Vec<MarksFile>,
        class: &[Submission],
        questions: &[String],
        warnings: &mut Vec<Problem>,
    ) -> Decisions {
        let mut entries = FxHashMap::<_, Vec<Entry>>::default();
        for (place, file) in files.iter().enumerate() {
            for (number, row) in file.sheet.rows.iter().enumerate() {
                let wanted = file.cell(row, "question");
                let question = questions.iter().position(|name| comparable(name) == comparable(wanted));
                let fault = match (file.student(row, class), question) {
                    (Ok(student), Some(question)) => {
                        entries
                            .entry((student, question))
                            .or_default()
                            .push(Entry { file: place, row: number });
                        continue;
                    }
                    (Err(whom), _) => format!("{} fits {whom}", abbreviate(file.cell(row, "student"), 80)),
                    (_, None) => format!("there is no question {}", abbreviate(wanted, 40)),
                };
                if !file.cell(row, "points").is_empty() {
                    warnings.push(Problem::new(format!(
                        "{}: {fault}, so this row is kept and not used",
                        file.place(row)
                    )));
                }
            }
        }
        Decisions { files, entries }
    }

    /// Lets people overrule the `marks` of the student at this place in the class, and notes what awaits them.
    pub fn apply(&mut self, student: usize, marks: &mut Marks, warnings: &mut Vec<Problem>) {
        for question in 0..marks.questions.len() {
            let entries = self.entries.get(&(student, question)).into_iter().flatten();
            let rows: Vec<(&MarksFile, &Row)> = entries
                .clone()
                .map(|entry| (&self.files[entry.file], &self.files[entry.file].sheet.rows[entry.row]))
                .collect();
            let whose = format!("{}, {}", marks.student, marks.questions[question].label());
            decide(&mut marks.questions[question], &rows, &whose, warnings);
            let mark = &marks.questions[question];
            let (awaits, mut is_listed, mut outdated) =
                (mark.status == MarkStatus::SetAside, false, Vec::new());
            for (entry, &(file, row)) in entries.zip(&rows) {
                let is_current = awaits && !file.has_other_answer(row, mark);
                let is_untouched = file.sheet.header.iter().zip(&row.cells).all(|(title, cell)| {
                    let is_ours = ["student", "id", "question", "answer", "reason"]
                        .contains(&title.trim().to_lowercase().as_str());
                    is_ours || cell.trim().is_empty()
                });
                is_listed |= is_current || !file.cell(row, "points").is_empty();
                // It waits for a decision on an answer that has changed, or needs none any more.
                let is_outdated = entry.file == 0 && is_untouched && !is_current;
                outdated.extend(is_outdated.then(|| (row.bytes.clone(), None)));
            }
            if let Some(first) = self.files.first_mut() {
                first.changed.append(&mut outdated);
                if awaits && !is_listed {
                    first.added.push(first.cells(marks, mark, Decision::default(), &[]));
                }
            }
        }
        marks.points = marks.questions.iter().map(|mark| mark.points).sum();
    }

    /// Writes a `decision` into every row for one answer, so that none disagrees, and into the first file in any case.
    /// `marks` are the machine's.
    #[cfg(feature = "web")]
    pub fn record(&mut self, student: usize, question: usize, marks: &Marks, decision: Decision) {
        let (mark, mut is_in_first) = (&marks.questions[question], false);
        for entry in self.entries.get(&(student, question)).into_iter().flatten() {
            let file = &mut self.files[entry.file];
            let row = &file.sheet.rows[entry.row];
            file.changed.push((row.bytes.clone(), Some(file.cells(marks, mark, decision, &row.cells))));
            is_in_first |= entry.file == 0;
        }
        if let Some(first) = self.files.first_mut().filter(|_| !is_in_first) {
            first.added.push(first.cells(marks, mark, decision, &[]));
        }
    }
}

/// The points in a `cell`, or what is wrong with them.
pub fn points_within(cell: &str, out_of: Points) -> Result<Points, String> {
    let points = spreadsheet::points(cell).filter(|&points| points <= out_of);
    points.ok_or_else(|| format!("`{}`, which is no number from 0 to {out_of}", abbreviate(cell, 40)))
}

/// A decision that cannot be followed leaves the answer to a person again.
fn decide(mark: &mut QuestionMark, rows: &[(&MarksFile, &Row)], whose: &str, warnings: &mut Vec<Problem>) {
    let (mut decided, mut comments, mut fault): (Option<(Points, String)>, Vec<&str>, _) =
        (None, Vec::new(), None);
    for &(file, row) in rows.iter().filter(|(file, row)| !file.cell(row, "points").is_empty()) {
        let (cell, place) = (file.cell(row, "points"), file.place(row));
        match (points_within(cell, mark.out_of), &decided) {
            (Err(what), _) => fault = Some(format!("{place} gives {what}")),
            (Ok(points), Some((other, earlier))) if points != *other => {
                fault = Some(format!("{earlier} gives {other}, and {place} gives {points}"));
            }
            (Ok(points), _) => decided = Some((points, place.clone())),
        }
        if file.has_other_answer(row, mark) {
            let warning = Problem::new(format!("{whose}: the answer has changed since {place} decided it"));
            warnings.push(warning.hint("the decision stands; empty its points to decide afresh"));
        }
        comments.extend(
            Some(file.cell(row, "comment"))
                .filter(|comment| !comment.is_empty() && !comments.contains(comment)),
        );
    }
    (mark.status, mark.points, mark.reason) = match (fault, decided) {
        (Some(fault), _) => {
            warnings.push(Problem::new(format!("{whose}: {fault}, so it is set aside")));
            (MarkStatus::SetAside, Points::default(), "its rows in the marks file need mending".to_owned())
        }
        (None, Some((points, _))) => {
            mark.comment = comments.join(" ");
            let reason = if comments.is_empty() { "a person has read it" } else { &mark.comment };
            (MarkStatus::Decided, points, reason.to_owned())
        }
        (None, None) => return,
    };
    (mark.line, mark.written, mark.legal) = Default::default();
}

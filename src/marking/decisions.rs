//! The marks file: what people have decided, and what still awaits them.
//!
//! People edit it in a spreadsheet, so it keeps their columns, their separator and their title. A row with points or a
//! comment is never changed.

use std::ops::Range;

use super::layout::Submission;
use super::spreadsheet::{self, Row, Spreadsheet, column};
use crate::exercises::assignment::comparable;
use crate::outcome::{MarkStatus, Marks, Points, Problem, QuestionMark, question_label};
use crate::render::{csv_rows, for_excel, inert};
use crate::syntax::table::mark;
use crate::syntax::{abbreviate, composed};

const HEADER: &str = "student,id,question,points,comment,answer,reason\n";
/// Excel's cells hold a little more.
const LONGEST_CELL: usize = 30_000;

pub struct MarksFile {
    name: String,
    text: String,
    sheet: Spreadsheet,
    /// The rows that wait for a decision on an answer which has changed, or needs none any more.
    outdated: Vec<Range<usize>>,
    added: Vec<Vec<String>>,
}

/// A row that fits a student and a question.
struct Entry {
    file: usize,
    row: usize,
    student: usize,
    question: usize,
}

pub struct Decisions {
    files: Vec<MarksFile>,
    entries: Vec<Entry>,
}

impl MarksFile {
    /// An empty text stands for a file that is yet to be made.
    pub fn read(name: String, text: String) -> Result<MarksFile, Problem> {
        let text = if text.trim().is_empty() { HEADER.to_owned() } else { text };
        let is_header = |row: &[String]| {
            ["student", "question", "points"].iter().all(|title| column(row, title).is_some())
        };
        let sheet = Spreadsheet::read(&text, is_header).ok_or_else(|| {
            Problem::new(format!(
                "{name} is no marks file: no row has the titles student, question and points"
            ))
            .hint("the file was left as it is; name one that does not exist, and grade makes it")
        })?;
        let file = MarksFile { name, text, sheet, outdated: Vec::new(), added: Vec::new() };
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

    fn add(&mut self, marks: &Marks, mark: &QuestionMark) {
        let cell = |title: &String| match title.trim().to_lowercase().as_str() {
            "student" => marks.student.clone(),
            "id" => marks.id.clone().unwrap_or_default(),
            "question" => question_label(&mark.name),
            "answer" => abbreviate(&mark.answer, LONGEST_CELL).into_owned(),
            "reason" => mark.reason.clone(),
            _ => String::new(),
        };
        self.added.push(self.sheet.header.iter().map(cell).map(inert).collect());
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
        questions: &[&str],
        warnings: &mut Vec<Problem>,
    ) -> Decisions {
        let mut entries = Vec::new();
        for (place, file) in files.iter().enumerate() {
            for (number, row) in file.sheet.rows.iter().enumerate() {
                let wanted = file.cell(row, "question");
                let question = questions.iter().position(|name| comparable(name) == comparable(wanted));
                let fault = match (file.student(row, class), question) {
                    (Ok(student), Some(question)) => {
                        entries.push(Entry { file: place, row: number, student, question });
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
            let entries =
                self.entries.iter().filter(|entry| (entry.student, entry.question) == (student, question));
            let rows: Vec<(&MarksFile, &Row)> = entries
                .clone()
                .map(|entry| (&self.files[entry.file], &self.files[entry.file].sheet.rows[entry.row]))
                .collect();
            let whose = format!("{}, {}", marks.student, question_label(&marks.questions[question].name));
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
                outdated.extend((entry.file == 0 && is_untouched && !is_current).then(|| row.bytes.clone()));
            }
            if let Some(first) = self.files.first_mut() {
                first.outdated.append(&mut outdated);
                if awaits && !is_listed {
                    first.add(marks, mark);
                }
            }
        }
        marks.points = marks.questions.iter().map(|mark| mark.points).sum();
    }

    /// The first file's text as it should be now, and how many rows are new; nothing if it is so already.
    pub fn updated(self, exists: bool) -> Result<Option<(String, usize)>, Problem> {
        let Some(mut file) = self.files.into_iter().next() else { return Ok(None) };
        if exists && file.outdated.is_empty() && file.added.is_empty() {
            return Ok(None);
        }
        file.outdated.sort_by_key(|bytes| std::cmp::Reverse(bytes.start));
        file.outdated.into_iter().for_each(|bytes| file.text.replace_range(bytes, ""));
        file.text.extend((!file.text.ends_with('\n')).then_some('\n'));
        Ok(Some((for_excel(file.text + &csv_rows(file.sheet.separator, &file.added)?), file.added.len())))
    }
}

/// A decision that cannot be followed leaves the answer to a person again.
fn decide(mark: &mut QuestionMark, rows: &[(&MarksFile, &Row)], whose: &str, warnings: &mut Vec<Problem>) {
    let (mut decided, mut comments, mut fault): (Option<(Points, String)>, Vec<&str>, _) =
        (None, Vec::new(), None);
    for &(file, row) in rows.iter().filter(|(file, row)| !file.cell(row, "points").is_empty()) {
        let (cell, place) = (file.cell(row, "points"), file.place(row));
        match (spreadsheet::points(cell).filter(|&points| points <= mark.out_of), &decided) {
            (None, _) => {
                fault = Some(format!(
                    "{place} gives `{}`, which is no number from 0 to {}",
                    abbreviate(cell, 40),
                    mark.out_of
                ))
            }
            (Some(points), Some((other, earlier))) if points != *other => {
                fault = Some(format!("{earlier} gives {other}, and {place} gives {points}"));
            }
            (Some(points), _) => decided = Some((points, place.clone())),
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
        (None, Some((points, _))) if comments.is_empty() => {
            (MarkStatus::Decided, points, "a person has read it".to_owned())
        }
        (None, Some((points, _))) => (MarkStatus::Decided, points, comments.join(" ")),
        (None, None) => return,
    };
    (mark.line, mark.written, mark.legal) = Default::default();
}

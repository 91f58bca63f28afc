//! Marks in the forms that course platforms take back. None of these has been tried on a live system.

use itertools::Itertools;
use serde_json::json;

use super::layout::Submission;
use super::names::Platform;
use super::spreadsheet::{self, Row, Spreadsheet, column};
use crate::outcome::{MarkStatus, Marks, Points, Problem, QuestionMark};
use crate::render::{self, Look, csv_rows, for_excel, text_of};
use crate::syntax::table::mark;

/// Moodle's title for the column of grades, in some of its languages.
const GRADE: &[&str] =
    &["Grade", "Bewertung", "Note", "Calificación", "Valutazione", "Cijfer", "Nota", "Ocena"];

/// The lecturer's own sheet from a platform, to be filled in.
pub struct PlatformSheet {
    platform: Platform,
    name: String,
    sheet: Spreadsheet,
}

/// The place of the column that takes the marks.
#[derive(Clone, Copy)]
pub struct MarksColumn(usize);

impl PlatformSheet {
    /// Canvas's gradebook, or else Moodle's grading worksheet, whose titles are in the lecturer's language.
    pub fn read(platform: Platform, name: String, text: &str) -> Result<PlatformSheet, Problem> {
        let (sheet, lack) = match platform {
            Platform::Canvas => (
                Spreadsheet::read(text, |row| column(row, "Student").and(column(row, "ID")).is_some()),
                "gradebook of Canvas: no row has the titles Student and ID",
            ),
            _ => (
                Spreadsheet::read(text, |row| row.iter().filter(|cell| !cell.trim().is_empty()).count() > 2),
                "grading worksheet: it has no row of titles",
            ),
        };
        let sheet = sheet.ok_or_else(|| Problem::new(format!("{name} is no {lack}")))?;
        Ok(PlatformSheet { platform, name, sheet })
    }

    /// The titles of the columns that might take marks. They are the last ones.
    pub fn titles(&self) -> &[String] {
        let header = &self.sheet.header;
        let last_of_student = column(header, "Section").or(column(header, "ID"));
        &header[last_of_student.filter(|_| self.platform == Platform::Canvas).map_or(0, |last| last + 1)..]
    }

    /// In Canvas, a column may be named without the number after its title.
    pub fn column(&self, title: Option<&str>) -> Result<MarksColumn, Problem> {
        let header = &self.sheet.header;
        let found = if self.platform == Platform::Canvas {
            let is_meant = |&place: &usize| {
                let whole = header[place].trim();
                title.is_some_and(|title| {
                    whole == title || whole.rsplit_once(" (").is_some_and(|parts| parts.0 == title)
                })
            };
            let meant = (header.len() - self.titles().len()..header.len()).filter(is_meant);
            meant.exactly_one().ok()
        } else {
            title.as_ref().map_or(GRADE, std::slice::from_ref).iter().find_map(|title| column(header, title))
        };
        found.map(MarksColumn).ok_or_else(|| no_column(&self.name, title, self.titles()))
    }

    /// The id and the name in a student's row.
    fn student<'a>(&self, row: &'a Row) -> Option<(&'a str, &'a str)> {
        let header = &self.sheet.header;
        let (id, name) = match self.platform {
            Platform::Canvas => (row.cell(column(header, "ID")), row.cell(column(header, "Student"))),
            _ => {
                // `Participant 1001` comes first, in any language. A bare number there is something else.
                let participant = row.cell(column(header, "Identifier").or(Some(0)));
                let word = participant.trim_end_matches(|c: char| c.is_ascii_digit());
                let id = participant.strip_prefix(word).filter(|_| word.contains(char::is_alphabetic))?;
                (id, row.cell(column(header, "Full name").or(Some(1))))
            }
        };
        (!id.is_empty()).then_some((id, name))
    }

    /// The cell that has the most that the platform gives for the assignment.
    fn maximum(&self, grades: usize) -> Option<&str> {
        let is_canvas = self.platform == Platform::Canvas;
        let rows = self.sheet.rows.iter().filter(|row| self.student(row).is_none() == is_canvas);
        let mut cells = rows.map(|row| row.cell(Some(grades + usize::from(!is_canvas))));
        cells.find(|cell| spreadsheet::points(cell).is_some())
    }

    /// The sheet with each final mark in its cell. Every other cell stays, since an emptied one would erase a grade.
    pub fn filled(
        &self,
        MarksColumn(grades): MarksColumn,
        submissions: &[Submission],
        class: &[Marks],
        warnings: &mut Vec<Problem>,
    ) -> Result<String, Problem> {
        let id_of =
            |own: &Submission| own.account.clone().filter(|account| account.platform == self.platform)?.id;
        let ids: Vec<Option<String>> = submissions.iter().map(id_of).collect();
        let decimal = if self.maximum(grades).is_some_and(|cell| cell.contains(',')) { "," } else { "." };
        let (mut absent, mut undecided, mut has_row) = (Vec::new(), Vec::new(), vec![false; class.len()]);
        let mut rows = vec![self.sheet.header.iter().map(|title| title.trim().to_owned()).collect()];
        for row in &self.sheet.rows {
            let mut cells: Vec<String> = row.cells.iter().map(|cell| without_formula(cell)).collect();
            if cells.iter().skip(self.sheet.header.len()).any(|cell| !cell.is_empty()) {
                return Err(Problem::new(format!(
                    "in {}, the row of {} has more cells than there are titles",
                    self.name, cells[0]
                )));
            }
            cells.resize(self.sheet.header.len(), String::new());
            if let Some((id, name)) = self.student(row) {
                match ids.iter().positions(|own| own.as_deref() == Some(id)).exactly_one() {
                    Ok(place) => {
                        has_row[place] = true;
                        match class[place].set_aside().next() {
                            None => cells[grades] = class[place].points.to_string().replace('.', decimal),
                            Some(_) => undecided.push(name),
                        }
                    }
                    Err(_) => absent.push(name),
                }
            }
            rows.push(cells);
        }
        if !has_row.contains(&true) {
            return Err(Problem::new(format!("no student in {} has the id of any of this work", self.name))
                .hint("give the platform's download as it came, and the sheet of the same assignment"));
        }
        let rowless =
            class.iter().zip(has_row).filter(|pair| !pair.1).map(|(own, _)| own.student.as_str()).collect();
        let groups =
            [("await a person", undecided), ("have no work", absent), ("have no row of their own", rowless)];
        for (why, names) in groups.into_iter().filter(|group| !group.1.is_empty()) {
            let warning = Problem::new(format!("no mark was filled in for these, who {why}:"));
            warnings.push(names.into_iter().fold(warning, Problem::detail));
        }
        let out_of = class.first().map_or(Points::default(), |own| own.out_of);
        if let Some(maximum) =
            self.maximum(grades).and_then(spreadsheet::points).filter(|&maximum| maximum != out_of)
        {
            let warning = Problem::new(format!(
                "{} is out of {maximum}, and the assignment is out of {out_of}",
                self.name
            ));
            warnings.push(warning.hint("the marks were not scaled"));
        }
        // Moodle's form expects commas, and Canvas finds the separator by itself.
        let separator =
            if self.platform == Platform::Canvas && self.sheet.separator == b';' { b';' } else { b',' };
        Ok(for_excel(csv_rows(separator, &rows)?))
    }
}

/// A student's name or typed text may stand in the sheet. The platform's own `-` and its numbers stay as they are.
fn without_formula(cell: &str) -> String {
    let text = cell.trim();
    if text.len() > 1 && mark::is_needed(text) && !mark::is_numeric(text) {
        format!("'{cell}")
    } else {
        cell.to_owned()
    }
}

fn no_column(name: &str, wanted: Option<&str>, titles: &[String]) -> Problem {
    let message = match wanted {
        Some(title) => format!("{name} has no one column called {title}"),
        None => format!("which column of {name} takes the marks?"),
    };
    Problem::new(message).hint(format!("give --column with one of: {}", titles.join(", ")))
}

/// An autograder's `results.json`. Feedback may hold a right answer, so it waits until the marks are published.
pub fn gradescope(marks: &Marks, keys: &[Vec<String>]) -> String {
    let test = |(place, mark): (usize, &QuestionMark)| {
        let alone = Marks {
            questions: vec![mark.clone()],
            points: mark.points,
            out_of: mark.out_of,
            ..marks.clone()
        };
        let key = keys.get(place..=place).unwrap_or_default();
        json!({
            "name": mark.label(),
            "score": mark.points,
            "max_score": mark.out_of,
            "status": if mark.points == mark.out_of && mark.status != MarkStatus::SetAside { "passed" } else { "failed" },
            "output": text_of(Look::default(), |page| render::marks::feedback(page, &alone, key)),
            "visibility": "after_published",
        })
    };
    format!("{:#}\n", json!({ "tests": marks.questions.iter().enumerate().map(test).collect::<Vec<_>>() }))
}

//! The page's `Mark`: all of `ponens grade`, a step at a time.
//!
//! The work stays in memory. Decisions are kept in marks files among the page's own, which each step reads afresh.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::protocol::Request;
use crate::host::{Readers, Writing, worker};
use crate::marking::decisions::{Decision, MarksFile, points_within};
use crate::marking::layout::{Class, Given};
use crate::marking::platforms::PlatformSheet;
use crate::marking::results::{MarkedClass, Results};
use crate::marking::upload::{Contents, Upload};
use crate::marking::{Platform, documents};
use crate::outcome::{
    Code, Done, MarkStatus, Marks, Points, Problem, QuestionMark, QuestionSheet, commonest_mistakes,
    question_label,
};
use crate::render::{self, Look};
use crate::session::Session;
use crate::session::assignments::Problems;
use crate::session::disk::{self, Disk};

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "step", rename_all = "camelCase")]
pub enum Step {
    /// A file of work for the next `Mark`. Its bytes come with it.
    Add {
        name: String,
    },
    Mark {
        assignment: PathBuf,
    },
    /// Gives the same points to one answer of each of these students. Empty points take a decision back.
    Decide {
        students: Vec<usize>,
        question: usize,
        points: String,
        comment: String,
    },
    /// Does nothing but read the marks files again.
    Look,
    /// Whether the bytes that come with it are a marks file.
    Check {
        name: String,
    },
    Read {
        student: usize,
        file: usize,
    },
    /// The platform's sheet comes with it.
    Fill {
        name: String,
        #[cfg_attr(test, ts(optional))]
        column: Option<String>,
    },
    Feedback,
    Gradebook,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Answer {
    /// What was asked for, if anything, is in the bytes that go with it.
    Done,
    Refused,
    Class {
        layout: String,
        questions: Vec<Question>,
        students: Vec<Student>,
    },
    /// The bytes are the file, and then each picture in it.
    File {
        text: Option<String>,
        sizes: Vec<usize>,
    },
    /// The lecturer must choose which of these columns takes the marks.
    Columns {
        titles: Vec<String>,
    },
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Question {
    label: String,
    out_of: Points,
    wording: Vec<String>,
    clauses: Vec<Code>,
    key: Vec<Code>,
    mistakes: Vec<(usize, String)>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Student {
    name: String,
    points: Points,
    notes: Vec<String>,
    files: Vec<String>,
    marks: Vec<Mark>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Mark {
    answer: String,
    /// Whether `answer` only lists the student's files.
    lists_files: bool,
    status: MarkStatus,
    points: Points,
    comment: String,
    /// The automatic mark, before any person's decision.
    machine: QuestionMark,
}

/// An answer, the bytes that go with it, and what the lecturer should know.
pub struct Reply(pub Answer, pub Vec<u8>, pub Vec<Problem>);

#[derive(Default)]
pub struct Marking {
    work: Vec<Given>,
    marked: Option<(MarkedClass, QuestionSheet)>,
}

/// The page's marks files. The first is made if it is absent.
struct MarksFiles<'a> {
    disk: Disk,
    paths: &'a [PathBuf],
}

impl MarksFiles<'_> {
    fn read(&self) -> Result<Vec<MarksFile>, Problem> {
        self.paths.iter().map(|path| MarksFile::load(self.disk, path, !self.disk.is_file(path))).collect()
    }

    fn write(&self, files: &[MarksFile]) -> Done {
        for (path, file) in self.paths.iter().zip(files) {
            if let Some(text) = file.updated()? {
                self.disk.write_whole(
                    path,
                    text.as_bytes(),
                    Writing { may_replace: true, readers: Readers::Usual },
                )?;
            }
        }
        Ok(())
    }
}

impl Marking {
    pub fn take(&mut self, session: &Session, step: Step, marks_files: &[PathBuf], bytes: Vec<u8>) -> Reply {
        let (files, mut problems) =
            (MarksFiles { disk: session.files.disk, paths: marks_files }, Problems::default());
        let done = match step {
            Step::Add { name } => {
                let (size, contents) = (bytes.len() as u64, Contents::InMemory(bytes.into()));
                let files = vec![Upload { path: vec![name.clone()], shown: name.clone(), size, contents }];
                self.work.push(Given { path: name.into(), is_folder: false, files });
                Ok((Answer::Done, Vec::new()))
            }
            Step::Check { name } => text_of(&name, bytes)
                .and_then(|text| MarksFile::read(name, text))
                .map(|_| (Answer::Done, Vec::new())),
            Step::Mark { assignment } => self
                .mark(session, &assignment, &mut problems)
                .and_then(|()| self.about_class(Step::Look, &files, bytes, &mut problems.0)),
            step => self.about_class(step, &files, bytes, &mut problems.0),
        };
        let (answer, bytes) = done.unwrap_or_else(|problem| {
            problems.0.push(problem);
            (Answer::Refused, Vec::new())
        });
        Reply(answer, bytes, problems.0)
    }

    fn mark(&mut self, session: &Session, path: &Path, problems: &mut Problems) -> Done {
        let work = std::mem::take(&mut self.work);
        self.marked = None;
        let assignment = session.empty_copy().load_assignment(problems, path)?;
        let assignment =
            assignment.ok_or_else(|| Problem::new(format!("{} has no questions", disk::shown(path))))?;
        let class = Class::of(work)?;
        let all = class.submissions.len();
        let marked = MarkedClass::new(&assignment, class, |_, done| {
            match worker::ask(&Request::Marked { done, all }) {
                Some(true) => Err(Problem::new("the marking was stopped; your decisions are kept")),
                _ => Ok(()),
            }
        })?;
        self.marked = Some((marked, assignment.sheet(true)));
        Ok(())
    }

    fn about_class(
        &self,
        step: Step,
        files: &MarksFiles,
        bytes: Vec<u8>,
        problems: &mut Vec<Problem>,
    ) -> Result<(Answer, Vec<u8>), Problem> {
        let lost = || {
            Problem::new(
                "the page no longer has the students' work; choose it again, and your decisions will be there",
            )
        };
        let (marked, sheet) = self.marked.as_ref().ok_or_else(lost)?;
        if let Step::Read { student, file } = step {
            let submission = marked.class.submissions.get(student).ok_or_else(lost)?;
            let upload = submission.files.get(file).ok_or_else(lost)?;
            let text = documents::read(upload, submission.is_typed_into_canvas(upload)).ok();
            let mut parts = vec![upload.bytes(documents::MOST_MEGABYTES).map_err(Problem::new)?];
            parts.extend(
                text.iter().filter(|text| text.has_picture).flat_map(|_| documents::pictures(upload)),
            );
            let sizes = parts.iter().map(Vec::len).collect();
            return Ok((Answer::File { text: text.map(|text| text.words), sizes }, parts.concat()));
        }
        if let Step::Decide { students, question, points, comment } = &step {
            let mut decisions = marked.decisions(files.read()?, &mut Vec::new());
            for &student in students {
                let marks = marked.marks.get(student).ok_or_else(lost)?;
                let out_of = marks.questions.get(*question).ok_or_else(lost)?.out_of;
                let points = (!points.is_empty()).then(|| points_within(points, out_of)).transpose();
                let points = points.map_err(|what| Problem::new(format!("you gave {what}")))?;
                decisions.record(student, *question, marks, Decision { points, comment });
            }
            files.write(&decisions.files)?;
        }
        let mut results = marked.results(files.read()?);
        files.write(&results.files)?;
        if let Step::Look | Step::Decide { .. } = step {
            problems.append(&mut results.warnings);
            return Ok((table(marked, sheet, &results.marks), Vec::new()));
        }
        // The table has come with the warnings about the marks files.
        results.warnings.clear();
        let made = match step {
            Step::Fill { name, column } => fill(marked, &mut results, name, bytes, column)?,
            Step::Feedback => (Answer::Done, results.feedback(Look::default(), true).zipped()?),
            _ => (Answer::Done, render::gradebook(&results.marks)?.into_bytes()),
        };
        problems.append(&mut results.warnings);
        Ok(made)
    }
}

fn text_of(name: &str, bytes: Vec<u8>) -> Result<String, Problem> {
    Ok(disk::decoded(bytes, Path::new(name))?.text)
}

/// The sheet is taken to be from the platform that the work is from.
fn fill(
    marked: &MarkedClass,
    results: &mut Results,
    name: String,
    bytes: Vec<u8>,
    column: Option<String>,
) -> Result<(Answer, Vec<u8>), Problem> {
    let submissions = &marked.class.submissions;
    let platform =
        submissions.iter().find_map(|own| Some(own.account.as_ref()?.platform)).unwrap_or(Platform::Moodle);
    let text = text_of(&name, bytes)?;
    let sheet = PlatformSheet::read(platform, name, &text)?;
    Ok(match sheet.column(column.as_deref()) {
        Ok(column) => (
            Answer::Done,
            sheet.filled(column, submissions, &results.marks, &mut results.warnings)?.into_bytes(),
        ),
        Err(_) => (
            Answer::Columns { titles: sheet.titles().iter().map(|title| title.trim().to_owned()).collect() },
            Vec::new(),
        ),
    })
}

fn table(marked: &MarkedClass, sheet: &QuestionSheet, class: &[Marks]) -> Answer {
    /// How many of a question's mistakes are listed.
    const MOST_MISTAKES: usize = 3;
    let posed =
        sheet.sections.iter().flat_map(|section| section.questions.iter().map(move |own| (section, own)));
    let questions = posed.enumerate().map(|(place, (section, own))| Question {
        label: question_label(&own.name),
        out_of: own.points,
        wording: own.wording.clone(),
        clauses: [&sheet.clauses[..], &section.clauses].concat(),
        key: own.key.clone(),
        mistakes: commonest_mistakes(class, place)
            .into_iter()
            .take(MOST_MISTAKES)
            .map(|(count, why)| (count, why.to_owned()))
            .collect(),
    });
    let mark = |(mark, machine): (&QuestionMark, &QuestionMark)| Mark {
        answer: mark.answer.clone(),
        status: mark.status,
        points: mark.points,
        comment: mark.comment.clone(),
        lists_files: mark.lists_files,
        machine: machine.clone(),
    };
    let students = class.iter().zip(&marked.marks).zip(&marked.class.submissions).map(
        |((marks, machine), submission)| Student {
            name: marks.student.clone(),
            points: marks.points,
            notes: marks.notes.clone(),
            files: submission.files.iter().map(|file| file.path.join("/")).collect(),
            marks: marks.questions.iter().zip(&machine.questions).map(mark).collect(),
        },
    );
    Answer::Class {
        layout: marked.class.layout_in_words(),
        questions: questions.collect(),
        students: students.collect(),
    }
}

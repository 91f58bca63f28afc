//! `ponens grade`: an assignment, or written derivations, checked against a knowledge base.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use clap::{Args, ValueHint};
use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use super::arguments::Arguments;
use super::console::Console;
use super::submissions::{self, Submission};
use crate::exercises::assignment::{Assignment, Document};
use crate::exercises::marking::mark;
use crate::logic::Query;
use crate::outcome::{Done, Grade, GradeStatus, Host, MarkStatus, Marks, Outcome, Problem, counted};
use crate::render::text_of;
use crate::render::{self, Look, Page};
use crate::session::{Session, disk};
use crate::syntax::{Opening, Parser, Source, SyntaxError};

#[derive(Args)]
pub struct Grading {
    /// With no assignment: the query that γ0 must be; bottom-up, the one at which the work may stop
    #[arg(short, long, value_name = "QUERY")]
    query: Option<String>,
    /// Print a gradebook, with a row for each student
    #[arg(long)]
    csv: bool,
    /// Write a file for each student into this folder
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    feedback: Option<PathBuf>,
    /// An assignment, or a knowledge base with no questions
    #[arg(value_name = "KB", value_hint = ValueHint::FilePath)]
    kb: PathBuf,
    /// Students' files, or folders of them
    #[arg(value_name = "WORK", required = true, value_hint = ValueHint::AnyPath)]
    work: Vec<PathBuf>,
}

pub(super) fn run(arguments: &Arguments, grading: &Grading, console: &mut Console) -> Done {
    if grading.csv && console.is_json() {
        return Err(Problem::new("--csv and --json cannot be given together"));
    }
    let (session, assignment) = super::sheet::load(arguments, console, &grading.kb)?;
    let (written, noted) = (FxHashSet::default(), Instant::now());
    let mut run = Run { grading, session, console, written, noted };
    match assignment {
        Some(_) if grading.query.is_some() => {
            Err(Problem::new("an assignment takes no --query: each question has its own"))
        }
        Some(assignment) => run.assignment(&assignment),
        None => run.derivations(),
    }
}

struct Run<'a> {
    grading: &'a Grading,
    session: Session,
    console: &'a mut Console,
    /// The names of the feedback files so far, in lower case.
    written: FxHashSet<String>,
    /// When progress was last shown.
    noted: Instant,
}

/// The columns for the names, where there are several and each gets one row.
fn name_width(names: impl ExactSizeIterator<Item = String>) -> Option<usize> {
    let count = names.len();
    names.map(|name| name.width().min(40)).max().filter(|_| count > 1)
}

impl Run<'_> {
    /// What may lie among the submissions and is none.
    fn ignored(&self) -> Vec<&Path> {
        [&self.grading.kb].into_iter().chain(&self.grading.feedback).map(PathBuf::as_path).collect()
    }

    /// Stops at Ctrl-C, and says now and then how far the marking has come, unless the rows show it.
    fn after(&mut self, name: &str, done: usize, all: usize) -> Done {
        const BETWEEN_NOTICES: Duration = Duration::from_secs(2);
        if self.session.watch.interrupt.load(Ordering::Relaxed) {
            return Err(Problem::new(format!("interrupted before {name} was graded")));
        }
        let shows_rows = self.console.output.is_terminal && !self.grading.csv;
        if !shows_rows && done < all && self.noted.elapsed() > BETWEEN_NOTICES {
            self.noted = Instant::now();
            self.console.show(&Outcome::notice(format!("marked {done} of {all}")));
        }
        Ok(())
    }

    fn feedback(&mut self, student: &str, write: impl FnOnce(&mut Page)) -> Done {
        let Some(folder) = &self.grading.feedback else { return Ok(()) };
        std::fs::create_dir_all(folder).map_err(|error| disk::failed("write", folder, &error))?;
        let is_safe = |c: char| c.is_alphanumeric() || " ()-".contains(c);
        let stem: String = student.chars().take(60).map(|c| if is_safe(c) { c } else { '_' }).collect();
        let mut names = (1..)
            .map(|number| if number == 1 { format!("{stem}.txt") } else { format!("{stem}-{number}.txt") });
        let path =
            folder.join(names.find(|name| self.written.insert(name.to_lowercase())).unwrap_or_default());
        let text = text_of(Look { ascii: self.console.output.format.ascii, ..Look::default() }, write) + "\n";
        self.session.write_file(self.console, &path, &text)
    }

    fn print(&mut self, text: &str) {
        self.console.output.raw(|out| out.write_all(text.as_bytes()));
    }

    fn assignment(&mut self, assignment: &Assignment) -> Done {
        let submissions = submissions::gather(&self.grading.work, &self.ignored())?;
        let name_width = name_width(submissions.iter().map(|submission| submission.student.clone()));
        let keys = assignment.keys_for_feedback();
        let mut class = Vec::new();
        for submission in &submissions {
            let marks = Marks { name_width, ..mark_submission(assignment, submission) };
            self.after(&submission.student, class.len() + 1, submissions.len())?;
            self.feedback(&marks.student, |page| render::marks::feedback(page, &marks, &keys))?;
            self.console.has_found_fault |=
                marks.questions.iter().any(|mark| mark.status != MarkStatus::Right && mark.out_of.0 > 0);
            if !self.grading.csv {
                self.console.show(&Outcome::Marks(marks.clone()));
            }
            class.push(marks);
        }
        if self.grading.csv {
            self.print(&render::gradebook(&class)?);
        }
        if self.grading.csv || self.console.is_json() && class.len() > 1 {
            self.console.output.aside(|page| render::marks::summary(page, &class));
        } else if class.len() > 1 {
            let summary = text_of(self.console.output.results, |page| render::marks::summary(page, &class));
            self.print(&format!("\n{summary}\n"));
        }
        Ok(())
    }

    /// Grades each file. One that could not be graded counts as an error too.
    fn derivations(&mut self) -> Done {
        let query =
            self.grading.query.as_deref().map(|text| read_query(&mut self.session, text)).transpose()?;
        let mut paths = Vec::new();
        for path in &self.grading.work {
            paths.extend(if path.is_dir() {
                submissions::files_under(path, &self.ignored())?
            } else {
                vec![path.clone()]
            });
        }
        let (name_width, mut grades) = (name_width(paths.iter().map(|path| disk::shown(path))), Vec::new());
        for path in &paths {
            let grade = grade_file(&mut self.session, path, query.as_ref());
            self.after(&grade.file, grades.len() + 1, paths.len())?;
            let student = disk::shown(&path.with_extension(""));
            self.feedback(&student, |page| render::write_text(page, &Outcome::Grade(grade.clone())))?;
            self.console.output.has_failed |= grade.status >= GradeStatus::Unchecked;
            if !self.grading.csv {
                self.console.show(&Outcome::Grade(Grade { name_width, ..grade.clone() }));
            }
            grades.push(grade);
            if self.console.output.is_closed {
                break;
            }
        }
        if self.grading.csv {
            self.print(&render::grade_table(&grades)?);
        }
        let mut statuses: Vec<GradeStatus> = grades.iter().map(|grade| grade.status).collect();
        statuses.sort();
        if statuses.len() > 1 && !self.console.is_json() {
            let tally: Vec<String> = statuses
                .chunk_by(|a, b| a == b)
                .map(|run| format!("{} {}", run.len(), run[0].word()))
                .collect();
            self.console.show(&Outcome::notice(format!(
                "{}: {}",
                counted(statuses.len(), "file"),
                tally.join(", ")
            )));
        }
        self.console.has_found_fault = statuses.last() > Some(&GradeStatus::Unfinished);
        Ok(())
    }
}

fn mark_submission(assignment: &Assignment, submission: &Submission) -> Marks {
    let document = |(path, own): &(PathBuf, String)| Document {
        stem: Path::new(own).with_extension("").to_string_lossy().into_owned(),
        dialect: disk::dialect(path),
        text: submissions::read(path)
            .map(|decoded| decoded.text)
            .map_err(|why| format!("cannot read {own}: {why}")),
    };
    let (questions, notes) = assignment.mark(&submission.files.iter().map(document).collect::<Vec<_>>());
    Marks {
        file: submission.files.iter().map(|file| disk::shown(&file.0)).collect::<Vec<_>>().join(", "),
        points: questions.iter().map(|mark| mark.points).sum(),
        out_of: questions.iter().map(|mark| mark.out_of).sum(),
        questions,
        student: submission.student.clone(),
        id: submission.id.clone(),
        notes,
        name_width: None,
    }
}

fn grade_file(session: &mut Session, path: &Path, query: Option<&Query>) -> Grade {
    let name = disk::shown(path);
    let decoded = match submissions::read(path) {
        Ok(decoded) => decoded,
        Err(reason) => return Grade::new(&name, GradeStatus::Unreadable, reason),
    };
    let mut grade = mark(session.context(), &name, &decoded.text, query);
    if decoded.guessed {
        grade.notes.push("it is not in UTF-8, so it was read as Windows-1252".into());
        if grade.written.as_ref().is_some_and(|line| !line.is_ascii()) {
            grade.reason.push_str("; the file is not in UTF-8, so this line may be misread");
        }
    }
    grade
}

fn read_query(session: &mut Session, text: &str) -> Result<Query, Problem> {
    let mut parser = Parser::new(text, &mut session.terms);
    let query = parser.opening().and_then(|opening| match opening {
        Opening::Bare | Opening::Ask => parser.query().and_then(|query| parser.finish_text().map(|()| query)),
        _ => Err(SyntaxError::new(parser.span(), "expected a query")),
    });
    query.map_err(|error| Problem::syntax(error, Source::new("--query", text)))
}

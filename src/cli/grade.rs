//! `ponens grade`: an assignment, or written derivations, checked against a knowledge base.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use clap::{ArgGroup, Args, ValueHint};
use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::arguments::Arguments;
use super::console::Console;
use super::{DISK, work};
use crate::exercises::assignment::Assignment;
use crate::exercises::marking::mark;
use crate::host::{Readers, Writing};
use crate::logic::Query;
use crate::marking::decisions::MarksFile;
use crate::marking::feedback::Feedback;
use crate::marking::layout::{Class, Submission};
use crate::marking::platforms::{self, MarksColumn, PlatformSheet};
use crate::marking::results::MarkedClass;
use crate::marking::upload::Upload;
use crate::marking::{Platform, documents};
use crate::outcome::{Done, Grade, GradeStatus, Host, Marks, Outcome, Problem, counted};
use crate::render::{self, Look, Page, text_of};
use crate::session::{Session, disk};
use crate::syntax::{Opening, Parser, Source};

#[derive(Args)]
#[command(group(ArgGroup::new("output")), group(ArgGroup::new("sheet").args(["moodle", "canvas"])))]
pub struct Grading {
    /// With no assignment: the query that γ0 must be; bottom-up, the one at which the work may stop
    #[arg(short, long, value_name = "QUERY")]
    query: Option<String>,
    /// Print a gradebook, with a row for each student
    #[arg(long, group = "output")]
    csv: bool,
    /// Print this grading worksheet from Moodle, with the marks filled in
    #[arg(long, group = "output", value_name = "WORKSHEET.csv", value_hint = ValueHint::FilePath)]
    moodle: Option<PathBuf>,
    /// Print this gradebook from Canvas, with the marks filled in
    #[arg(long, group = "output", value_name = "GRADEBOOK.csv", value_hint = ValueHint::FilePath)]
    canvas: Option<PathBuf>,
    /// The title of the column that takes the marks
    #[arg(long, requires = "sheet", value_name = "TITLE")]
    column: Option<String>,
    /// Take WORK as one student's, and print the results.json of a Gradescope autograder
    #[arg(long, group = "output", conflicts_with = "marks")]
    gradescope: bool,
    /// People's decisions. The first such file gets a row for each answer that awaits one
    #[arg(long, value_name = "FILE.csv", value_hint = ValueHint::FilePath)]
    marks: Vec<PathBuf>,
    /// Write a file for each student into this folder, or into a zip that the platform takes back
    #[arg(long, value_name = "DIR|FILE.zip", value_hint = ValueHint::AnyPath)]
    feedback: Option<PathBuf>,
    /// An assignment, or a knowledge base with no questions
    #[arg(value_name = "KB", value_hint = ValueHint::FilePath)]
    kb: PathBuf,
    /// Students' files, or folders or zips of them
    #[arg(value_name = "WORK", required = true, value_hint = ValueHint::AnyPath)]
    work: Vec<PathBuf>,
}

impl Grading {
    fn platform_sheet(&self) -> Option<&PathBuf> {
        self.moodle.as_ref().or(self.canvas.as_ref())
    }

    /// Whether standard output is one document, and not a result for each student.
    fn prints_document(&self) -> bool {
        self.csv || self.gradescope || self.platform_sheet().is_some()
    }

    fn feedback_zip(&self) -> Option<&PathBuf> {
        self.feedback.as_ref().filter(|path| disk::extension(path) == "zip")
    }

    /// What may lie among the submissions and is none.
    fn ignored(&self) -> Vec<&Path> {
        let own =
            [&self.kb].into_iter().chain(&self.feedback).chain(&self.marks).chain(self.platform_sheet());
        own.map(PathBuf::as_path).collect()
    }

    fn files(&self) -> Result<Vec<Upload>, Problem> {
        self.work.iter().map(|path| work::files(path, &self.ignored())).flatten_ok().collect()
    }
}

pub(super) fn run(arguments: &Arguments, grading: &Grading, console: &mut Console) -> Done {
    if grading.prints_document() && console.is_json() {
        let other = if grading.csv { "--csv" } else { "a platform's format" };
        return Err(Problem::new(format!("{other} and --json cannot be given together")));
    }
    if let Some(path) = grading.feedback_zip().filter(|path| path.exists())
        && !Feedback::is_zip_of_feedback(DISK.read(path, None)?)
    {
        return Err(disk::cannot("write", path, "it exists, and holds no feedback from ponens")
            .hint("choose another name"));
    }
    let (session, assignment) = super::sheet::load(arguments, console, &grading.kb)?;
    let mut run = Run { grading, session, console, feedback: Feedback::default(), noted: Instant::now() };
    match assignment {
        Some(_) if grading.query.is_some() => {
            Err(Problem::new("an assignment takes no --query: each question has its own"))
        }
        Some(assignment) => run.assignment(&assignment),
        None if grading.gradescope || grading.platform_sheet().is_some() || !grading.marks.is_empty() => {
            Err(Problem::new(format!(
                "{} has no questions, so there are no points to give",
                disk::shown(&grading.kb)
            ))
            .hint("--marks, --moodle, --canvas and --gradescope need an assignment"))
        }
        None => run.derivations(),
    }?;
    run.write_feedback()
}

struct Run<'a> {
    grading: &'a Grading,
    session: Session,
    console: &'a mut Console,
    feedback: Feedback,
    /// When progress was last shown.
    noted: Instant,
}

/// The columns for the names, where there are several and each gets one row.
fn name_width(names: impl ExactSizeIterator<Item = String>) -> Option<usize> {
    let count = names.len();
    names.map(|name| name.width().min(40)).max().filter(|_| count > 1)
}

impl Run<'_> {
    /// Stops at Ctrl-C, and says now and then how far the marking has come.
    fn after(&mut self, name: &str, done: usize, all: usize) -> Done {
        const BETWEEN_NOTICES: Duration = Duration::from_secs(2);
        if self.session.watch.interrupt.load(Ordering::Relaxed) {
            return Err(Problem::new(format!("interrupted before {name} was graded")));
        }
        if done < all && self.noted.elapsed() > BETWEEN_NOTICES {
            self.noted = Instant::now();
            self.console.show(&Outcome::notice(format!("marked {done} of {all}")));
        }
        Ok(())
    }

    fn feedback_look(&self) -> Look {
        Look { ascii: self.console.output.format.ascii, ..Look::default() }
    }

    fn write_feedback(&mut self) -> Done {
        let Some(path) = &self.grading.feedback else { return Ok(()) };
        if self.grading.feedback_zip().is_some() {
            let how = Writing { may_replace: true, readers: Readers::Usual };
            return DISK.write_whole(path, &self.feedback.zipped()?, how).map(drop);
        }
        std::fs::create_dir_all(path).map_err(|error| disk::failed("write", path, &error))?;
        let mut files = self.feedback.files.iter();
        files.try_for_each(|(name, text)| self.session.write_file(self.console, &path.join(name), text))
    }

    fn print(&mut self, text: &str) {
        self.console.output.raw(|out| out.write_all(text.as_bytes()));
    }

    fn platform_sheet(&self) -> Result<Option<(PlatformSheet, MarksColumn)>, Problem> {
        let Some(path) = self.grading.platform_sheet() else { return Ok(None) };
        let platform = if self.grading.moodle.is_some() { Platform::Moodle } else { Platform::Canvas };
        let sheet = PlatformSheet::read(platform, disk::shown(path), &DISK.read_text(path, None)?.text)?;
        let column = sheet.column(self.grading.column.as_deref())?;
        Ok(Some((sheet, column)))
    }

    /// Only the first may be absent.
    fn marks_files(&self) -> Result<Vec<MarksFile>, Problem> {
        let read =
            |(place, path): (usize, &PathBuf)| MarksFile::load(DISK, path, place == 0 && !path.exists());
        self.grading.marks.iter().enumerate().map(read).collect()
    }

    fn assignment(&mut self, assignment: &Assignment) -> Done {
        let (grading, sheet) = (self.grading, self.platform_sheet()?);
        let given = grading.work.iter().map(|path| work::given(path, &grading.ignored()));
        let class = match grading.gradescope {
            true => Class { submissions: vec![Submission::of_one(grading.files()?)] },
            false => Class::of(given.collect::<Result<_, _>>()?)?,
        };
        let all = class.submissions.len();
        let marked = MarkedClass::new(assignment, class, |last, done| self.after(&last.student, done, all))?;
        // The marks files are read only now, so that little time passes in which someone could save one.
        let mut results = marked.results(self.marks_files()?);
        if let Some((path, file)) = grading.marks.first().zip(results.files.first())
            && let Some(text) = file.updated()?
        {
            self.session.write_file(self.console, path, &text)?;
            let rows = counted(file.rows_added(), "row");
            self.console
                .show(&Outcome::notice(format!("added {rows} for a person to {}", disk::shown(path))));
        }
        self.feedback = results.feedback(self.feedback_look(), grading.feedback_zip().is_some());
        let name_width = name_width(results.marks.iter().map(|marks| marks.student.clone()));
        for marks in &results.marks {
            self.console.has_found_fault |= marks.points < marks.out_of;
            if grading.gradescope {
                self.print(&platforms::gradescope(marks, &marked.keys));
            } else if !grading.prints_document() {
                self.console.show(&Outcome::Marks(Marks { name_width, ..marks.clone() }));
            }
        }
        if let Some((sheet, column)) = sheet {
            self.print(&sheet.filled(
                column,
                &marked.class.submissions,
                &results.marks,
                &mut results.warnings,
            )?);
        }
        if grading.csv {
            self.print(&render::gradebook(&results.marks)?);
        }
        self.summarise(&results.marks, &marked.class.layout_in_words());
        results.warnings.into_iter().for_each(|warning| self.console.show(&Outcome::Warning(warning)));
        Ok(())
    }

    fn summarise(&mut self, class: &[Marks], layout: &str) {
        let summary = |page: &mut Page| render::marks::summary(page, class, layout);
        if self.grading.prints_document() || self.console.is_json() && class.len() > 1 {
            self.console.output.aside(summary);
        } else if class.len() > 1 {
            self.print(&format!("\n{}\n", text_of(self.console.output.results, summary)));
        } else if class.iter().any(|marks| marks.id.is_some()) {
            self.console.show(&Outcome::notice(layout));
        }
    }

    /// Grades each file. One that could not be graded counts as an error too.
    fn derivations(&mut self) -> Done {
        let query =
            self.grading.query.as_deref().map(|text| read_query(&mut self.session, text)).transpose()?;
        let files: Vec<Upload> = self.grading.files()?.into_iter().flat_map(Upload::unzipped).collect();
        let (name_width, mut grades) = (name_width(files.iter().map(|file| file.shown.clone())), Vec::new());
        for file in &files {
            let grade = grade_file(&mut self.session, file, query.as_ref());
            self.after(&grade.file, grades.len() + 1, files.len())?;
            let text = text_of(self.feedback_look(), |page| {
                render::write_text(page, &Outcome::Grade(grade.clone()))
            }) + "\n";
            self.feedback.add(&disk::shown(&Path::new(&file.shown).with_extension("")), text);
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
        let statuses = grades.iter().map(|grade| grade.status).sorted();
        if grades.len() > 1 && !self.console.is_json() {
            let mut tally =
                statuses.clone().dedup_with_count().map(|(count, status)| format!("{count} {status}"));
            let files = counted(grades.len(), "file");
            self.console.show(&Outcome::notice(format!("{files}: {}", tally.join(", "))));
        }
        self.console.has_found_fault = statuses.max() > Some(GradeStatus::Unfinished);
        Ok(())
    }
}

fn grade_file(session: &mut Session, file: &Upload, query: Option<&Query>) -> Grade {
    let text = match documents::read(file, false) {
        Ok(text) => text,
        Err(why) => return Grade { file: file.shown.clone(), ..Grade::of(GradeStatus::Unreadable, why) },
    };
    let mut grade = mark(session.context(), &file.shown, &text.words, query);
    grade.notes.extend(text.has_picture.then(|| "it has a picture, which was not read".into()));
    if text.guessed {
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
        _ => Err(parser.error("expected a query")),
    });
    query.map_err(|error| Problem::syntax(error, Source::new("--query", text)))
}

//! `ponens grade`: written derivations, checked against a knowledge base.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use clap::{Args, ValueHint};
use unicode_width::UnicodeWidthStr;

use super::DISK;
use super::arguments::Arguments;
use super::console::Console;
use super::toplevel::new_session;
use crate::exercises::marking::mark;
use crate::host::Bytes;
use crate::logic::Query;
use crate::outcome::{Done, Grade, GradeStatus, Host, Outcome, Problem, counted};
use crate::session::writing::Permission;
use crate::session::{Session, disk};
use crate::syntax::{Opening, Parser, Source, SyntaxError};

/// The largest file that is graded, in megabytes. No hand-written derivation comes near it.
const LARGEST_WORK: u64 = 32;

#[derive(Args)]
pub struct Grading {
    /// The query that γ0 must be; bottom-up, the one at which the work may stop
    #[arg(short, long, value_name = "QUERY")]
    query: Option<String>,
    /// The knowledge base
    #[arg(value_name = "KB", value_hint = ValueHint::FilePath)]
    kb: PathBuf,
    /// Files that each hold a derivation
    #[arg(value_name = "WORK", required = true, value_hint = ValueHint::FilePath)]
    work: Vec<PathBuf>,
}

/// Lets only problems through, so that commands in the knowledge base add nothing to the rows.
struct ProblemsOnly<'a>(&'a mut dyn Host);

impl Host for ProblemsOnly<'_> {
    fn show(&mut self, outcome: &Outcome) {
        if matches!(outcome, Outcome::Error(_) | Outcome::Warning(_)) {
            self.0.show(outcome);
        }
    }
}

/// Grades each file. One that could not be graded counts as an error too.
pub(super) fn run(arguments: &Arguments, grading: &Grading, console: &mut Console) -> Done {
    let session = &mut new_session(arguments, console)?;
    session.files.scripts_may = Permission::WriteNothing;
    session.load(&mut ProblemsOnly(console), &grading.kb)?;
    let query = grading.query.as_deref().map(|text| read_query(session, text)).transpose()?;
    let widths = grading.work.iter().map(|path| disk::shown(path).width().min(40));
    let name_width = widths.max().filter(|_| grading.work.len() > 1);
    let mut statuses = Vec::new();
    for path in &grading.work {
        if session.watch.interrupt.load(Ordering::Relaxed) {
            return Err(Problem::new(format!("interrupted before {} was graded", disk::shown(path))));
        }
        if console.output.is_closed {
            break;
        }
        let grade = Grade { name_width, ..grade_file(session, path, query.as_ref()) };
        console.output.has_failed |= grade.status >= GradeStatus::Unchecked;
        statuses.push(grade.status);
        console.show(&Outcome::Grade(grade));
    }
    statuses.sort();
    if statuses.len() > 1 && !console.is_json() {
        let tally: Vec<String> =
            statuses.chunk_by(|a, b| a == b).map(|run| format!("{} {}", run.len(), run[0].word())).collect();
        console.show(&Outcome::notice(format!("{}: {}", counted(statuses.len(), "file"), tally.join(", "))));
    }
    console.has_found_fault = statuses.last() > Some(&GradeStatus::Unfinished);
    Ok(())
}

fn grade_file(session: &mut Session, path: &Path, query: Option<&Query>) -> Grade {
    let name = disk::shown(path);
    let unreadable = |reason| Grade::new(&name, GradeStatus::Unreadable, reason);
    if path.metadata().is_ok_and(|file| file.len() > LARGEST_WORK << 20) {
        return unreadable(format!("it is larger than {LARGEST_WORK} MB, the limit for written work"));
    }
    match DISK.read_text(path, Some(Bytes(LARGEST_WORK << 20))) {
        Ok(decoded) => {
            let mut grade = mark(session.context(), &name, &decoded.text, query);
            if decoded.guessed {
                grade.notes.push("it is not in UTF-8, so it was read as Windows-1252".into());
                if grade.written.as_ref().is_some_and(|line| !line.is_ascii()) {
                    grade.reason.push_str("; the file is not in UTF-8, so this line may be misread");
                }
            }
            grade
        }
        Err(problem) => unreadable(problem.message.replacen(&format!("cannot read {name}: "), "", 1)),
    }
}

fn read_query(session: &mut Session, text: &str) -> Result<Query, Problem> {
    let mut parser = Parser::new(text, &mut session.terms);
    let query = parser.opening().and_then(|opening| match opening {
        Opening::Bare | Opening::Ask => parser.query().and_then(|query| parser.finish_text().map(|()| query)),
        _ => Err(SyntaxError::new(parser.span(), "expected a query")),
    });
    query.map_err(|error| Problem::syntax(error, Source::new("--query", text)))
}

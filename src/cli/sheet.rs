//! `ponens sheet` and `ponens exercise`: handing an assignment out, and making one.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::DISK;
use super::arguments::Arguments;
use super::console::Console;
use super::toplevel::new_session;
use crate::exercises::assignment::Assignment;
use crate::exercises::fresh::{self, Topic};
use crate::host::unix_time;
use crate::outcome::{Done, Host, Outcome, Problem};
use crate::render;
use crate::session::{Session, disk};
use crate::syntax::to_ascii;

#[derive(Args)]
pub struct Handout {
    /// Fill in a right answer to each question
    #[arg(long)]
    key: bool,
    /// Write it to a .txt, .md, .tex or .html file
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    out: Option<PathBuf>,
    /// A knowledge base with :question lines
    #[arg(value_name = "ASSIGNMENT", value_hint = ValueHint::FilePath)]
    assignment: PathBuf,
}

#[derive(Args)]
pub struct Exercise {
    /// top-down, bottom-up, models, unification or datalog; a mixture if left out
    #[arg(long, value_parser = topic)]
    topic: Option<Topic>,
    /// From 1, the easiest, to 3
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=3))]
    level: u8,
    /// The same seed gives the same assignment
    #[arg(long)]
    seed: Option<u64>,
}

fn topic(name: &str) -> Result<Topic, String> {
    Topic::named(name)
        .ok_or_else(|| format!("the topics are {}", Topic::NAMED.map(|known| known.0).join(", ")))
}

/// Loads the lecturer's file, which may or may not have questions.
pub(super) fn load(
    arguments: &Arguments,
    console: &mut Console,
    path: &Path,
) -> Result<(Session, Option<Assignment>), Problem> {
    let mut session = new_session(arguments, console)?;
    let assignment = session.load_assignment(console, path)?;
    Ok((session, assignment))
}

pub(super) fn sheet(arguments: &Arguments, handout: &Handout, console: &mut Console) -> Done {
    let (mut session, Some(assignment)) = load(arguments, console, &handout.assignment)? else {
        let problem = Problem::new(format!("{} has no questions", disk::shown(&handout.assignment)));
        return Err(
            problem.hint("add a line such as :question 1 3 prove wet; ponens exercise prints an example")
        );
    };
    let text = render::sheet(&assignment.sheet(handout.key), handout.out.as_deref())?;
    let text = if arguments.format.ascii { to_ascii(&text).into() } else { text };
    match &handout.out {
        Some(path) if DISK.identity(path) == DISK.identity(&handout.assignment) => {
            return Err(disk::cannot("write", path, "it is the assignment itself"));
        }
        Some(path) => {
            session.write_file(console, path, &text)?;
            console.show(&Outcome::notice(format!("wrote {}", disk::shown(path))));
        }
        None => print(console, &text),
    }
    Ok(())
}

pub(super) fn exercise(exercise: &Exercise, console: &mut Console) -> Done {
    let now = || u64::from(unix_time().subsec_micros());
    print(console, &fresh::assignment(exercise.topic, exercise.level, exercise.seed.unwrap_or_else(now)));
    Ok(())
}

fn print(console: &mut Console, text: &str) {
    match console.is_json() {
        true => console.show(&Outcome::message(text)),
        false => console.output.raw(|out| out.write_all(text.as_bytes())),
    }
}

//! Arguments, the line editor and replay.

mod arguments;
mod completion;
mod console;
mod grade;
mod meter;
mod output;
mod pipe;
mod places;
mod replay;
mod terminal;
mod toplevel;

use std::io::Write;
use std::process::ExitCode;

use arguments::{Arguments, Task};
use clap::{CommandFactory, Parser};
use console::Console;

use crate::commands::Commands;
use crate::host::SystemFiles;
use crate::outcome::Problem;
use crate::session::Session;
use crate::session::disk::Disk;

const DISK: Disk = Disk(&SystemFiles);

fn empty_session() -> Session {
    Session::new(&Commands, DISK)
}

/// Whether what was checked was found right. A run that checks nothing passes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Check {
    Passed,
    Failed,
}

/// Runs the program.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let mut console = Console::new(arguments.format);
    let check = run(&arguments, &mut console);
    let has_passed = matches!(check, Ok(Check::Passed));
    Session::report(&mut console, check.map(drop));
    console.output.flush();
    ExitCode::from(if console.output.has_failed { 2 } else { u8::from(!has_passed) })
}

fn run(arguments: &Arguments, console: &mut Console) -> Result<Check, Problem> {
    let is_toplevel = !arguments.files.is_empty()
        || !arguments.commands.is_empty()
        || arguments.session.is_some()
        || arguments.resume;
    match &arguments.task {
        None => toplevel::run(arguments, console)?,
        Some(_) if is_toplevel => {
            return Err(Problem::new(
                "a task such as replay or grade takes no FILE, -e, --session or --resume before it",
            ));
        }
        Some(Task::Replay(replay)) => return replay::run(arguments, replay, console),
        Some(Task::Grade(grading)) => return grade::run(arguments, grading, console),
        Some(Task::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "ponens", &mut script);
            console.output.raw(|out| out.write_all(&script));
        }
        Some(Task::Man) => console.output.raw(|out| clap_mangen::Man::new(Arguments::command()).render(out)),
    }
    Ok(Check::Passed)
}

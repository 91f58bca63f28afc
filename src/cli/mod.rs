//! Arguments, the line editor and replay.

mod arguments;
mod completion;
mod console;
mod grade;
mod keys;
mod meter;
mod output;
mod pipe;
mod places;
mod replay;
mod sheet;
mod slides;
mod terminal;
mod toplevel;
mod work;

use std::io::Write;
use std::process::ExitCode;

use arguments::{Arguments, Task};
use clap::{CommandFactory, Parser};
use console::Console;

use crate::commands::Commands;
use crate::host::SystemFiles;
use crate::outcome::{Done, Problem};
use crate::session::Session;
use crate::session::disk::Disk;

const DISK: Disk = Disk(&SystemFiles);

fn empty_session() -> Session {
    Session::new(&Commands, DISK)
}

/// Runs the program.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let mut console = Console::new(arguments.format);
    let done = run(&arguments, &mut console);
    let is_broken_off = !Session::report(&mut console, done);
    console.output.flush();
    ExitCode::from(if console.output.has_failed || is_broken_off {
        2
    } else {
        u8::from(console.has_found_fault)
    })
}

fn run(arguments: &Arguments, console: &mut Console) -> Done {
    let is_toplevel = !arguments.files.is_empty()
        || !arguments.commands.is_empty()
        || arguments.session.is_some()
        || arguments.resume;
    match &arguments.task {
        None => toplevel::run(arguments, console),
        Some(_) if is_toplevel => Err(Problem::new(
            "a task such as replay or grade takes no FILE, -e, --session or --resume before it",
        )),
        Some(Task::Replay(replay)) => replay::run(arguments, replay, console),
        Some(Task::Grade(grading)) => grade::run(arguments, grading, console),
        Some(Task::Sheet(handout)) => sheet::sheet(arguments, handout, console),
        Some(Task::Exercise(exercise)) => sheet::exercise(exercise, console),
        Some(Task::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "ponens", &mut script);
            console.output.raw(|out| out.write_all(&script));
            Ok(())
        }
        Some(Task::Man) => {
            console.output.raw(|out| clap_mangen::Man::new(Arguments::command()).render(out));
            Ok(())
        }
    }
}

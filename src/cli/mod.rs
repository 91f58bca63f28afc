//! Arguments, the line editor and replay.

mod arguments;
mod console;
mod output;
mod pipe;

use std::process::ExitCode;

use arguments::Arguments;
use clap::Parser;
use console::Console;

use crate::session::Session;
use crate::session::settings::Setting;
use crate::syntax::Source;

/// Runs the program.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let mut console = Console::new(arguments.format);
    let mut session = Session::default();
    let done = toplevel(&arguments, &mut session, &mut console);
    Session::report(&mut console, done);
    console.output.flush();
    std::mem::forget(session);
    ExitCode::from(if console.output.has_failed { 2 } else { 0 })
}

fn toplevel(
    arguments: &Arguments,
    session: &mut Session,
    console: &mut Console,
) -> crate::session::table::Done {
    if let Some(engine) = &arguments.engine {
        Setting::named("engine")?.set(&mut session.settings, engine)?;
    }
    for file in &arguments.files {
        session.load(console, file)?;
    }
    for command in &arguments.commands {
        session.enter(console, Source::new("<command>", command));
    }
    while (arguments.interactive || arguments.commands.is_empty()) && !session.has_quit {
        let Some((text, first_line)) = console.pipe.statement(&mut || console.output.flush())? else { break };
        session.enter(console, Source { name: pipe::NAME, text: &text, first_line });
    }
    Ok(())
}

//! The toplevel: files, then each `-e`, then standard input.

use super::arguments::Arguments;
use super::console::Console;
use super::terminal::Typed;
use super::{empty_session, pipe, places};
use crate::outcome::{Done, Host, Outcome, Problem};
use crate::render::{Line, Style};
use crate::session::settings::Setting;
use crate::session::{Session, disk};
use crate::syntax::Source;

pub fn run(arguments: &Arguments, console: &mut Console) -> Done {
    let mut session = new_session(arguments, console)?;
    let reads_input = arguments.interactive || arguments.commands.is_empty();
    let is_interactive = reads_input && console.is_typed_at;
    if is_interactive && !console.is_json() {
        let title = Line::of(Style::Heading, concat!("ponens ", env!("CARGO_PKG_VERSION")));
        let guide = title.plain(": tell clauses, ask questions. Try :help or :replay first-steps.");
        console.output.aside(|page| page.line(&guide));
    }
    match &arguments.session {
        Some(path) => session.open_session(console, path)?,
        None if arguments.resume => session.open_session(console, &places::latest_session()?)?,
        None if is_interactive => keep(&mut session),
        None => {}
    }
    let done = load_and_read(arguments, &mut session, console, reads_input);
    if session.close() && is_interactive && arguments.session.is_none() {
        console.show(&Outcome::notice("ponens --resume takes up this session again"));
    }
    // Freeing a million clauses takes time, and the system is about to do it anyway.
    std::mem::forget(session);
    done
}

/// Keeps a terminal session in the user's state folder.
pub fn keep(session: &mut Session) {
    if let Some(path) = places::new_session() {
        session.keep_if_possible(&path);
    }
}

/// An empty session, set up as the arguments say.
pub fn new_session(arguments: &Arguments, console: &Console) -> Result<Session, Problem> {
    let mut session = empty_session();
    session.watch = console.watch.clone();
    session.files.allow_overwrite = arguments.allow_overwrite;
    choose_engine(arguments, &mut session).map(|()| session)
}

fn choose_engine(arguments: &Arguments, session: &mut Session) -> Done {
    let Some(engine) = &arguments.engine else { return Ok(()) };
    Setting::named("engine")?.set(&mut session.settings, engine)
}

fn load_and_read(
    arguments: &Arguments,
    session: &mut Session,
    console: &mut Console,
    reads_input: bool,
) -> Done {
    // `--engine` overrides the engine of a saved session.
    choose_engine(arguments, session)?;
    for file in &arguments.files {
        if session.has_quit {
            break;
        }
        let done = session.load(console, file);
        if reads_input && console.is_typed_at {
            Session::report(console, done);
        } else {
            done?;
        }
        if disk::extension(file) == "ron" {
            choose_engine(arguments, session)?;
        }
    }
    console.commands = arguments.commands.iter().cloned().collect();
    while let Some(command) = console.commands.pop_front().filter(|_| !console.output.is_closed) {
        session.enter(console, Source::new("<command>", &command));
        console.output.flush();
    }
    if reads_input { read_input(session, console) } else { Ok(()) }
}

/// Runs commands from standard input until it ends.
pub fn read_input(session: &mut Session, console: &mut Console) -> Done {
    while !session.has_quit && !console.output.is_closed {
        if console.is_typed_at {
            // Whoever typed a mistake has seen the error, so it does not fail the run.
            console.output.has_failed = false;
            match console.typed_statement(session)? {
                Typed::Text(text) if text.trim().is_empty() && session.asking.stepping.is_some() => {
                    session.enter(console, Source::new("<prompt>", ":next"));
                }
                Typed::Text(text) => session.enter(console, Source::new("<prompt>", &text)),
                Typed::Cancelled => {}
                Typed::End => break,
            }
            console.output.has_failed = false;
        } else {
            let Some((text, first_line)) = console.piped_statement()? else { break };
            session.enter(console, Source { name: pipe::NAME, text: &text, first_line });
        }
    }
    Ok(())
}

//! The toplevel: files, then each `-e`, then standard input.

use super::arguments::Arguments;
use super::console::Console;
use super::terminal::Typed;
use super::{empty_session, pipe, places};
use crate::engine::Engine;
use crate::outcome::{Done, Host, Outcome, Problem};
use crate::render::{Line, Style};
use crate::session::settings::{Prompt, Setting};
use crate::session::storage::Flush;
use crate::session::writing::Permission;
use crate::session::{Session, disk};
use crate::syntax::Source;

pub fn run(arguments: &Arguments, console: &mut Console) -> Done {
    let mut session = new_session(arguments, console)?;
    let reads_input = arguments.interactive || arguments.commands.is_empty();
    let is_interactive = reads_input && console.is_typed_at;
    if is_interactive && !console.is_json() {
        let title = Line::of(Style::Heading, concat!("ponens ", env!("CARGO_PKG_VERSION")));
        let guide = title.plain(match arguments.prolog {
            true => ": type a goal, [file]. to load, ; for more answers, or :help prolog.",
            false => ": tell clauses, ask questions. Try :help or :replay first-steps.",
        });
        console.output.aside(|page| page.line(&guide));
    }
    let flush = if is_interactive { Flush::EachChange } else { Flush::OnLeaving };
    match &arguments.session {
        Some(path) => session.open_session(console, path, flush)?,
        None if arguments.resume => session.open_session(console, &places::latest_session()?, flush)?,
        None if is_interactive => keep(&mut session),
        None => {}
    }
    // Once before, in case of a kill, and once after, in case another session has come and gone meanwhile.
    let remember = || {
        arguments.session.iter().filter(|_| is_interactive).for_each(|path| places::remember_session(path))
    };
    remember();
    let done = load_and_read(arguments, &mut session, console, reads_input);
    remember();
    if session.close(console) && is_interactive && arguments.session.is_none() {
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
    if arguments.allow_overwrite {
        session.files.scripts_may = Permission::Overwrite;
    }
    choose_engine(arguments, &mut session).map(|()| session)
}

fn choose_engine(arguments: &Arguments, session: &mut Session) -> Done {
    if arguments.prolog {
        (session.settings.options.engine, session.settings.prompt) = (Engine::Prolog, Prompt::Prolog);
    }
    let Some(engine) = &arguments.engine else { return Ok(()) };
    Setting::named("engine")?.set(&mut session.settings, engine)
}

fn load_and_read(
    arguments: &Arguments,
    session: &mut Session,
    console: &mut Console,
    reads_input: bool,
) -> Done {
    let is_interactive = reads_input && console.is_typed_at;
    // `--engine` overrides the engine of a saved session.
    choose_engine(arguments, session)?;
    for file in &arguments.files {
        if session.has_quit {
            break;
        }
        if is_interactive {
            let done = session.surviving(console, |session, console| session.load(console, file));
            Session::report(console, done.unwrap_or(Ok(())));
        } else {
            session.load(console, file)?;
        }
        if disk::extension(file) == "ron" {
            choose_engine(arguments, session)?;
        }
    }
    console.commands = arguments.commands.iter().cloned().collect();
    while let Some(command) = console.commands.pop_front().filter(|_| !console.output.is_closed) {
        let source = Source::new("<command>", &command);
        if is_interactive {
            session.surviving(console, |session, console| session.enter(console, source));
        } else {
            session.enter(console, source);
        }
        console.output.flush();
    }
    if reads_input { read_input(session, console) } else { Ok(()) }
}

/// Runs commands from standard input until it ends.
pub fn read_input(session: &mut Session, console: &mut Console) -> Done {
    while !session.has_quit && !console.output.is_closed {
        if console.is_typed_at {
            let has_ended = session.surviving(console, enter_typed);
            // Whoever typed a mistake has seen the error, so it does not fail the run.
            console.output.has_failed = false;
            if has_ended.transpose()? == Some(true) {
                break;
            }
        } else {
            let Some((text, first_line)) = console.piped_statement(session)? else { break };
            session.enter(console, Source { name: pipe::NAME, text: &text, first_line });
        }
    }
    Ok(())
}

/// Runs the next statement that is typed. Returns whether the input has ended instead.
fn enter_typed(session: &mut Session, console: &mut Console) -> Result<bool, Problem> {
    let text = match console.typed_statement(session)? {
        Typed::Text(text) => text,
        Typed::Cancelled => return Ok(false),
        Typed::End => return Ok(true),
    };
    session.enter_typed(console, &text);
    Ok(false)
}

//! The commands that read and write files.

use std::path::{Path, PathBuf};

use super::import;
use crate::commands::table::{Action, action};
use crate::kb::Origin;
use crate::outcome::{Done, Host, Outcome, Problem, counted};
use crate::session::writing::Permission;
use crate::session::{Session, disk};
use crate::syntax::{Parsed, Parser, Source, abbreviate};
use crate::translate;

pub fn load(parser: &mut Parser) -> Parsed<Action> {
    let name = parser.file_name()?;
    action(move |session, host| session.load(host, &with_extension(session, &name)))
}

/// The file of that name or, if there is none, one that has the extension of a knowledge base too.
fn with_extension(session: &Session, name: &str) -> PathBuf {
    let (path, disk) = (session.files.locate(name), session.files.disk);
    let completed = ["pon", "ail", "pl"].map(|extension| path.with_added_extension(extension));
    let found = completed.into_iter().find(|longer| disk.0.kind(&path).is_none() && disk.is_file(longer));
    found.unwrap_or(path)
}

pub fn unload(parser: &mut Parser) -> Parsed<Action> {
    let name = parser.file_name()?;
    action(move |session, host| session.unload(host, &with_extension(session, &name)))
}

pub fn reload(_: &mut Parser) -> Parsed<Action> {
    action(|session, host| {
        let paths: Vec<PathBuf> =
            session.files.loaded_directly().map(|path| session.files.disk.nearby(path).to_owned()).collect();
        if paths.is_empty() {
            return Err(Problem::new("no file has been loaded").hint(":load FILE loads one"));
        }
        let latest = session.files.latest.clone();
        let done = session.as_one_change(host, ":reload".to_owned(), |session, host| {
            paths.iter().try_for_each(|path| session.load(host, path))
        });
        if done.is_ok() {
            session.files.latest = latest;
        } else if paths.len() > 1 {
            host.show(&Outcome::notice("the knowledge base is as it was before :reload"));
        }
        done
    })
}

pub fn edit(parser: &mut Parser) -> Parsed<Action> {
    let name = parser.file_name().ok();
    action(move |session, host| {
        if session.files.is_reading() {
            return Err(Problem::new("a file may not start a program, so :edit works only at the prompt"));
        }
        let latest = session.files.latest.as_deref().or(session.files.loaded_directly().last());
        let latest = latest.map(|path| session.files.disk.nearby(path).to_owned());
        let Some(path) = name.map(|name| session.files.locate(name)).or(latest) else {
            return Err(Problem::new("no file has been loaded, so there is none to edit")
                .hint("name one: :edit mine.pon; to edit what you have typed, :save mine.pon first"));
        };
        host.edit(&path)?;
        if session.files.follows_editor() { Ok(()) } else { session.load(host, &path) }
    })
}

/// The action of a command that writes the file `name`. Where scripts may write nothing, it is skipped.
fn writing(
    name: String,
    write: impl FnOnce(&mut Session, &mut dyn Host, &Path) -> Done + 'static,
) -> Parsed<Action> {
    action(move |session, host| {
        let path = session.files.locate(name);
        if session.files.scripts_may != Permission::WriteNothing {
            return write(session, host, &path);
        }
        let warning = format!("{} was not written: a file writes nothing during grading", disk::shown(&path));
        host.show(&Outcome::Warning(Problem::new(warning)));
        Ok(())
    })
}

pub fn save(parser: &mut Parser) -> Parsed<Action> {
    writing(parser.file_name()?, |session, host, path| {
        match disk::extension(path).as_str() {
            "ron" => session.save_session(host, path)?,
            "pon" | "ail" => save_source(session, host, path)?,
            "pl" | "lp" if session.kb.has_choices() || session.kb.observations().next().is_some() => {
                return Err(disk::cannot(
                    "save",
                    path,
                    "SWI-Prolog and clingo have no probabilities or observations",
                )
                .hint("end its name in .pon or .ron, which keep them"));
            }
            "pl" => save_prolog(session, host, path)?,
            "lp" => {
                let program = translate::clingo(&session.kb, &mut session.terms)?;
                session.write_file(host, path, &program)?;
                note_saved(session, path);
            }
            _ => {
                return Err(disk::cannot("save", path, "its name must say what to write")
                    .hint("end it in .ron (the session), .pon (source), .pl (SWI-Prolog) or .lp (clingo); :export writes pictures and tables"));
            }
        }
        if let Some(warning) = session.declarations_left_out(path) {
            host.show(&Outcome::Warning(warning));
        }
        let clauses = counted(session.kb.len(), "clause");
        host.show(&Outcome::notice(format!("saved {clauses} to {}", disk::shown(path))));
        Ok(())
    })
}

pub fn record(parser: &mut Parser) -> Parsed<Action> {
    let name = parser.file_name()?;
    if name != "off" {
        return writing(name, Session::start_recording);
    }
    action(|session, host| {
        session.stop_recording(host);
        Ok(())
    })
}

pub fn replay(parser: &mut Parser) -> Parsed<Action> {
    let [is_stepped, is_fresh, is_stepped_after] =
        ["--step", "--fresh", "--step"].map(|flag| parser.flag(flag));
    let is_stepped = is_stepped || is_stepped_after;
    let name = parser.file_name().ok();
    action(move |session, host| match name {
        Some(name) => {
            let script = session.read_script(host, Path::new(&name))?;
            session.replay(host, script, is_stepped, is_fresh)
        }
        None if let Some(mut playing) = session.scripts.paused.take() => {
            playing.is_stepped |= is_stepped;
            session.play(host, playing)
        }
        None => Err(Problem::new("no script is waiting to go on")
            .hint("name a file or a lesson; :help lessons lists them")),
    })
}

pub fn export(parser: &mut Parser) -> Parsed<Action> {
    writing(parser.file_name()?, Session::export)
}

/// The file that the text of a command names, if it is one that does.
pub fn named_file(command: &str, text: &str) -> Option<String> {
    let arguments = text.split_once(char::is_whitespace)?.1;
    match command {
        "import" => import::Request::read(arguments).map(|request| request.file),
        "load" | "unload" | "save" | "export" | "interpret" | "edit" => {
            Parser::new(arguments, &mut Default::default()).file_name().ok()
        }
        _ => None,
    }
}

/// The program is for SWI-Prolog first, so it is written even if ponens reads it otherwise.
fn save_prolog(session: &mut Session, host: &mut dyn Host, path: &Path) -> Done {
    let (program, name) = (translate::prolog(&session.kb, &mut session.terms)?, disk::shown(path));
    let read = session.read_back(path, &program)?;
    session.write_file(host, path, &program)?;
    if let Some(error) = read.error {
        let warning = Problem::new(format!("ponens will leave a clause out when it loads {name}: {error}"));
        host.show(&Outcome::Warning(warning.at(Source::new(&name, &program).place(error.span))));
    }
    if let Some(notice) = session.changes_in(path, &read.changed) {
        host.show(&Outcome::Notice(notice));
    }
    note_saved(session, path);
    Ok(())
}

fn save_source(session: &mut Session, host: &mut dyn Host, path: &Path) -> Done {
    let text = session.wording().source(false);
    let read = session.read_back(path, &text)?;
    if let Some(error) = read.error {
        let line = Source::new("", &text).place(error.span).line;
        let refusal = disk::cannot("save", path, format!("it would not load again: {error}"));
        let statement = text.lines().nth(line.saturating_sub(1)).unwrap_or_default();
        return Err(refusal
            .detail(abbreviate(statement, 200))
            .hint(":save FILE.ron keeps the whole session"));
    }
    session.write_file(host, path, &text)?;
    if let Some(warning) = session.changes_in(path, &read.changed) {
        host.show(&Outcome::Warning(warning));
    }
    let Some(origin) = note_saved(session, path) else { return Ok(()) };
    session.kb.adopt_typed(origin);
    session.files.latest.get_or_insert_with(|| path.to_owned());
    session.note_origins_changed();
    session.commit(host, String::new)
}

/// Loading that file now replaces these clauses, and does not double them. Beside an editor, saving changes nothing
/// that is in force.
fn note_saved(session: &mut Session, path: &Path) -> Option<Origin> {
    let follows_editor = session.files.follows_editor();
    let clauses = session.kb.clauses().filter(|_| !follows_editor).collect();
    Some(session.files.note_saved(path, clauses)).filter(|_| !follows_editor)
}

//! `ponens replay`: playing scripts, checking them, and recording their output afresh.

use std::time::Duration;

use similar::TextDiff;

use super::arguments::{Arguments, Replay};
use super::console::Console;
use super::{empty_session, toplevel};
use crate::outcome::{Done, Host, Outcome, Problem};
use crate::session::script::{Script, lessons};
use crate::session::{Session, disk};
use crate::syntax::{Source, abbreviate};

pub fn run(arguments: &Arguments, replay: &Replay, console: &mut Console) -> Done {
    if replay.scripts.is_empty() {
        if replay.check || replay.update {
            return Err(Problem::new("name the scripts to check or update"));
        }
        empty_session().enter(console, Source::new("<command>", ":help lessons"));
    }
    for name in &replay.scripts {
        let mut session = toplevel::new_session(arguments, console)?;
        let done = session.read_script(console, name).and_then(|script| {
            if replay.update {
                update(&mut session, console, &script)
            } else if replay.check {
                let diff = difference(&script, &session.rerun_silently(console, &script)?);
                let same = diff.is_empty();
                console.has_found_fault |= !same;
                console.show(&Outcome::ScriptCheck { file: disk::shown(name), same, diff });
                Ok(())
            } else {
                play(&mut session, console, script, replay.step)
            }
        });
        Session::report(console, done);
    }
    Ok(())
}

fn play(session: &mut Session, console: &mut Console, script: Script, is_stepped: bool) -> Done {
    session.replay(console, script, is_stepped, false)?;
    if session.scripts.paused.is_some() && (is_stepped || console.is_typed_at) {
        if console.is_typed_at {
            toplevel::keep(session);
        }
        toplevel::read_input(session, console)?;
        session.close(console);
    }
    Ok(())
}

fn update(session: &mut Session, console: &mut Console, script: &Script) -> Done {
    if lessons::text_at(&script.path).is_some() {
        return Err(Problem::new("a built-in lesson cannot be updated").hint("name the file of a script"));
    }
    let text = session.rerun_silently(console, script)?;
    let mut state = "up to date";
    if text != script.text {
        session.write_file(console, &script.path, &text)?;
        state = "updated";
    }
    console.show(&Outcome::message(format!("{}: {state}", disk::shown(&script.path))));
    Ok(())
}

/// The lines of a unified diff from the recorded script to the fresh one. Spacing at the ends of lines is ignored.
fn difference(script: &Script, fresh: &str) -> Vec<String> {
    const MOST_LINES: usize = 400;
    let (recorded, fresh) = (Script::normalised(&script.text), Script::normalised(fresh));
    let diff = TextDiff::configure().timeout(Duration::from_secs(5)).diff_lines(&recorded, &fresh);
    let mut lines: Vec<String> =
        diff.unified_diff().to_string().lines().map(|line| abbreviate(line, 400).into_owned()).collect();
    if lines.len() > MOST_LINES {
        let more = lines.drain(MOST_LINES..).len();
        lines.push(format!("… and {more} more lines"));
    }
    lines
}

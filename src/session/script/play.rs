//! Replaying a script, either for an audience or silently, to compare its output with what was recorded.

use std::ops::Range;
use std::path::Path;
use std::sync::atomic::Ordering;

use super::{Entry, Recorded, Script, is_recorded, lessons};
use crate::outcome::{Done, Host, InView, Outcome, Pace, Problem, counted};
use crate::session::statement::Medium;
use crate::session::{Session, disk};
use crate::syntax::{Printer, Source};

/// A script, and how far it has been played.
pub struct Playing {
    script: Script,
    next: usize,
    /// Whether it waits for a key before each command.
    pub is_stepped: bool,
    /// Whether the user's own session is set aside until it ends.
    has_own_session: bool,
}

impl Session {
    /// Reads the script at `path` or, where there is no such file, the lesson of that name.
    pub fn read_script(&self, host: &mut dyn Host, name: &Path) -> Result<Script, Problem> {
        let own = self.files.locate(name);
        let lesson = lessons::named(&name.to_string_lossy()).filter(|_| !self.files.disk.is_file(&own));
        let path = lesson.unwrap_or(own);
        self.files.check_cycle(&path)?;
        let text = self.files.read_text(host, &path, self.settings.limits.memory).map_err(|problem| {
            match lessons::near(&name.to_string_lossy()) {
                _ if self.files.disk.0.kind(&path).is_some() || problem.hint.is_some() => problem,
                Some(lesson) => problem.hint(format!("did you mean the lesson {lesson}?")),
                None => problem.hint("it is no lesson either; :help lessons lists them"),
            }
        })?;
        Ok(Script::new(self.language, path, text))
    }

    /// Plays a script from its start: in a session of its own where `is_fresh`, or where a lesson needs one to begin
    /// from nothing.
    pub fn replay(&mut self, host: &mut dyn Host, script: Script, is_stepped: bool, is_fresh: bool) -> Done {
        let is_in_use = self.kb.next_number().0 > 1 || self.kb.declarations().next().is_some();
        let has_own_session = is_fresh || is_in_use && lessons::text_at(&script.path).is_some();
        if has_own_session {
            let fresh = self.empty_copy();
            self.scripts.set_aside = Some(Box::new(std::mem::replace(self, fresh)));
            let kind = if lessons::text_at(&script.path).is_some() { "lesson" } else { "script" };
            host.show(&Outcome::notice(format!("your knowledge base is set aside until the {kind} ends")));
        }
        self.play(host, Playing { script, next: 0, is_stepped, has_own_session })
    }

    /// Goes back to the session that a lesson set aside. Returns whether there was one.
    pub(crate) fn return_from_lesson(&mut self) -> bool {
        self.scripts.set_aside.take().map(|own| *self = *own).is_some()
    }

    /// Plays until the script ends or the user leaves it.
    pub(crate) fn play(&mut self, host: &mut dyn Host, playing: Playing) -> Done {
        self.guarding(|session| session.play_entries(host, playing))
    }

    fn play_entries(&mut self, host: &mut dyn Host, mut playing: Playing) -> Done {
        let script = &playing.script;
        let left = format!("left {} before that command", disk::short(&script.path));
        while let Some(entry) =
            script.entries.get(playing.next).filter(|_| !self.has_quit && !host.is_closed())
        {
            narrate(host, script, &entry.narration);
            // An audience gets the opening clauses as one listing, with no key for each.
            let is_opening = playing.is_stepped && script.opening > 1 && playing.next < script.opening;
            if !host.is_json() && !is_opening {
                let text = script.text[entry.input.clone()].trim_end().to_owned();
                host.show(&Outcome::Input { prompt: self.prompt(), text });
            }
            if playing.is_stepped && self.scripts.set_aside.is_some() {
                host.keep_in_view(InView::Clauses(&self.kb, Printer::new(&self.terms)));
            }
            let pace = match self.watch.interrupt.swap(false, Ordering::Relaxed) {
                true => Pace::Leave,
                false if playing.is_stepped && !is_opening => host.pause(),
                false => Pace::Go,
            };
            // There is no prompt to go to from within another file.
            let is_nested = self.files.is_reading()
                || self.scripts.set_aside.as_ref().is_some_and(|own| own.files.is_reading());
            if pace == Pace::Leave && !is_nested {
                playing.has_own_session |=
                    self.scripts.paused.as_ref().is_some_and(|earlier| earlier.has_own_session);
                self.scripts.paused = Some(playing);
                host.show(&Outcome::notice(format!("{left}; :replay goes on from there")));
                return Ok(());
            }
            if pace != Pace::Go {
                host.show(&Outcome::notice(left));
                break;
            }
            let recorded = Recorded::read(&script.text[entry.recorded.clone()]);
            recorded.supply(host, |host| self.run_entry(host, script, entry));
            playing.next += 1;
        }
        if playing.next == script.entries.len() {
            narrate(host, script, &script.epilogue);
        }
        if playing.has_own_session && self.return_from_lesson() {
            host.show(&Outcome::notice(format!(
                "your knowledge base is back, with {}",
                counted(self.kb.len(), "clause")
            )));
        }
        Ok(())
    }

    /// The text of `script` with the output that it has now, in place of what is recorded.
    pub fn rerun_silently(&mut self, host: &mut dyn Host, script: &Script) -> Result<String, Problem> {
        let mut text = String::new();
        for entry in &script.entries {
            text.extend(comments(script, &entry.narration));
            text.push_str(&script.text[entry.input.clone()]);
            let recorded = Recorded::read(&script.text[entry.recorded.clone()]);
            text += &recorded.transcribe(host, true, |host| self.run_entry(host, script, entry)).1;
            if self.watch.interrupt.load(Ordering::Relaxed) {
                return Err(Problem::new(format!(
                    "interrupted, so {} was left as it is",
                    disk::shown(&script.path)
                )));
            }
        }
        text.extend(comments(script, &script.epilogue));
        Ok(text)
    }

    fn run_entry(&mut self, host: &mut dyn Host, script: &Script, entry: &Entry) {
        // A place in the script itself would move whenever the recorded output above it did.
        let source = Source::new("<prompt>", &script.text[entry.input.clone()]);
        self.within(&script.path, self.files.origin(), |session| {
            session.run_text(host, source, Medium::File)
        });
    }
}

/// The lines of a stretch between statements, but for output that belongs to no command.
fn comments<'a>(script: &'a Script, range: &Range<usize>) -> impl Iterator<Item = &'a str> {
    script.text[range.clone()].split_inclusive('\n').filter(|line| !is_recorded(line))
}

fn narrate(host: &mut dyn Host, script: &Script, range: &Range<usize>) {
    let lines: Vec<String> =
        comments(script, range).map(|line| line.trim_end().replace('\t', "    ")).collect();
    if !lines.is_empty() && !host.is_json() {
        host.show(&Outcome::Narration { lines });
    }
}

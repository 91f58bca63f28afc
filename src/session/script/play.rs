//! Replaying a script: before an audience, or in silence to learn what it prints now.

use std::ops::Range;
use std::path::Path;
use std::sync::atomic::Ordering;

use super::{Entry, Recorded, Relay, Script, is_recorded, lessons};
use crate::session::files::Open;
use crate::session::host::Pace;
use crate::session::outcome::{KnowledgeOutcome, counted};
use crate::session::settings::Settings;
use crate::session::statement::Medium;
use crate::session::table::Done;
use crate::session::{Host, Outcome, Problem, Session, disk};
use crate::syntax::Source;

/// A script, and how far it has been played.
pub struct Playing {
    script: Script,
    next: usize,
    /// Whether it waits for a key before each command.
    pub is_stepped: bool,
    /// For a lesson: the undoable steps before it, and the user's own settings.
    set_aside: Option<(usize, Settings)>,
}

impl Session {
    /// Reads the script at `path` or, where there is no such file, the lesson of that name.
    pub fn read_script(&self, host: &mut dyn Host, name: &Path) -> Result<Script, Problem> {
        let own = self.locate(name);
        let path = if own.is_file() { own } else { lessons::named(&name.to_string_lossy()).unwrap_or(own) };
        self.files.check_cycle(&path)?;
        let text =
            self.read_text(host, &path).map_err(|problem| match lessons::near(&name.to_string_lossy()) {
                _ if path.exists() || problem.hint.is_some() => problem,
                Some(lesson) => problem.hint(format!("did you mean the lesson {lesson}?")),
                None => problem.hint("it is no lesson either; :help lessons lists them"),
            })?;
        Ok(Script::new(path, text))
    }

    /// Plays a script from its start. A lesson begins from nothing, so that its numbers and results hold.
    pub fn replay(&mut self, host: &mut dyn Host, script: Script, is_stepped: bool) -> Done {
        let mut set_aside = None;
        if lessons::text_at(&script.path).is_some()
            && (self.kb.next_number().0 > 1 || self.kb.declarations().next().is_some())
        {
            set_aside = Some((self.kb.steps_done(), std::mem::take(&mut self.settings)));
            let count = counted(self.kb.len(), "clause");
            self.kb.clear(&self.terms);
            self.commit(host, || ":replay".to_owned())?;
            host.show(&Outcome::notice(format!(
                "the lesson sets your {count} aside; after it, :undo brings all back"
            )));
            self.record_state(host)?;
        }
        self.play(host, Playing { script, next: 0, is_stepped, set_aside })
    }

    /// Plays until the script ends or the user leaves it.
    pub(in crate::session) fn play(&mut self, host: &mut dyn Host, mut playing: Playing) -> Done {
        let script = &playing.script;
        let name = disk::short(&script.path);
        while let Some(entry) =
            script.entries.get(playing.next).filter(|_| !self.has_quit && !host.is_closed())
        {
            narrate(host, script, &entry.narration);
            if !host.is_json() {
                let text = script.text[entry.input.clone()].trim_end().to_owned();
                host.show(&Outcome::Knowledge(KnowledgeOutcome::Input { prompt: self.prompt(), text }));
            }
            let pace = match self.watch.interrupt.swap(false, Ordering::Relaxed) {
                true => Pace::Leave,
                false if playing.is_stepped => host.pause(),
                false => Pace::Go,
            };
            if pace != Pace::Go {
                self.paused = (pace == Pace::Leave).then_some(playing);
                let rest = if pace == Pace::Leave { "; :replay goes on from there" } else { "" };
                host.show(&Outcome::notice(format!("left {name} before that command{rest}")));
                return Ok(());
            }
            let mut relay = Relay::new(host, Recorded::read(&script.text[entry.recorded.clone()]));
            self.run_entry(&mut relay, script, entry);
            relay.warn_of_unused_reply();
            playing.next += 1;
        }
        narrate(host, script, &(script.epilogue..script.text.len()));
        if let Some((floor, settings)) = playing.set_aside {
            self.kb.merge_steps(floor, format!(":replay {name}"));
            self.settings = settings;
        }
        Ok(())
    }

    /// The text of `script` with the output that it has now, in place of what is recorded.
    pub fn rehearse(&mut self, host: &mut dyn Host, script: &Script) -> Result<String, Problem> {
        let mut text = String::new();
        for entry in &script.entries {
            text.extend(comments(script, &entry.narration));
            text.push_str(&script.text[entry.input.clone()]);
            let mut relay = Relay::new(host, Recorded::read(&script.text[entry.recorded.clone()]))
                .transcribing()
                .silent();
            self.run_entry(&mut relay, script, entry);
            text.push_str(&relay.into_transcript());
            if self.watch.interrupt.load(Ordering::Relaxed) {
                return Err(Problem::new(format!(
                    "interrupted, so {} was left as it is",
                    disk::shown(&script.path)
                )));
            }
        }
        text.extend(comments(script, &(script.epilogue..script.text.len())));
        Ok(text)
    }

    fn run_entry(&mut self, host: &mut dyn Host, script: &Script, entry: &Entry) {
        self.files.open.push(Open { path: script.path.clone(), origin: self.files.origin(), floor: None });
        // A place in the script itself would move whenever the recorded output above it did.
        self.run_text(host, Source::new("<prompt>", &script.text[entry.input.clone()]), Medium::File);
        self.files.open.pop();
    }

    pub fn has_paused_script(&self) -> bool {
        self.paused.is_some()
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
        host.show(&Outcome::Knowledge(KnowledgeOutcome::Narration { lines }));
    }
}

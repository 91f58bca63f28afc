//! `:record`: each statement, with its output, is added to a script as soon as it has run.

use std::path::{Path, PathBuf};

use super::{Recorded, Script};
use crate::host::{File, folder_of};
use crate::outcome::{Done, Host, Outcome};
use crate::session::settings::{Batch, SETTINGS, Settings};
use crate::session::statement::{Meaning, Statement};
use crate::session::{Session, disk};
use crate::syntax::Ending;

pub struct Recorder {
    path: PathBuf,
    file: Box<dyn File>,
    /// How many steps the script could undo, and redo, if it were replayed.
    undoable: usize,
    redoable: usize,
}

impl Drop for Recorder {
    fn drop(&mut self) {
        // All of it has been written, so there is nothing more to try.
        let _ = self.file.sync();
    }
}

/// Commands given before a recording began, which it repeats because a later one may refer to them, as `:how`
/// does to the last query.
#[derive(Default)]
pub struct EarlierCommands {
    interpretation: Option<String>,
    /// The last query, and the commands that have gone on with it.
    query_commands: Vec<String>,
    revision: u64,
}

impl EarlierCommands {
    fn remember(&mut self, name: &str, text: String, revision: u64) {
        const LONGEST: usize = 1000;
        match name {
            "interpret" => self.interpretation = Some(text),
            "ask" | "trace" | "tree" | "step" => {
                (self.query_commands, self.revision) = (vec![text], revision)
            }
            "more" | "select" | "choose" | "next" | "back" | "run" | "stop"
                if (1..LONGEST).contains(&self.query_commands.len()) =>
            {
                self.query_commands.push(text);
            }
            _ => {}
        }
    }
}

impl Session {
    pub(crate) fn start_recording(&mut self, host: &mut dyn Host, path: &Path) -> Done {
        let extension = disk::extension(path);
        if extension == "ron" || extension != "pon" && self.files.is_reading() {
            return Err(disk::cannot("record to", path, "a script's name ends in .pon"));
        }
        if self.files.has_loaded(path) {
            return Err(disk::cannot("record to", path, "it is a file that you have loaded")
                .hint("choose another name"));
        }
        let file = self.create_file(host, path, "")?;
        // On Windows the lock would keep out readers.
        let _ = file.unlock();
        self.scripts.recorder = Some(Recorder { path: path.to_owned(), file, undoable: 0, redoable: 0 });
        let mut settings = self.settings.clone();
        if settings.answers == Batch::Auto && host.is_terminal() {
            settings.answers = Batch::Of(settings.batch(host));
        }
        let changed =
            SETTINGS.iter().filter(|setting| setting.get(&settings) != setting.get(&Settings::default()));
        let mut opening: String =
            changed.map(|setting| format!(":set {} {}\n", setting.name, setting.get(&settings))).collect();
        opening.push_str(&self.wording().source(true));
        opening.push_str(&self.debugging_source());
        let earlier = &self.scripts.earlier_commands;
        let query_commands = earlier.query_commands.iter().filter(|_| earlier.revision == self.kb.revision());
        for command in earlier.interpretation.iter().chain(query_commands) {
            opening.extend([&self.relocated(command), "\n"]);
        }
        self.record_afresh(host, opening)?;
        host.show(&Outcome::notice(format!("recording to {}, until :record off", disk::shown(path))));
        Ok(())
    }

    pub(crate) fn stop_recording(&mut self, host: &mut dyn Host) {
        host.show(&Outcome::notice(match self.scripts.recorder.take() {
            Some(recorder) => {
                format!("recorded {0}; ponens replay {0} plays it", disk::shown(&recorder.path))
            }
            None => "nothing is being recorded".to_owned(),
        }));
    }

    /// Runs a statement, and records it if a script is being recorded.
    pub(crate) fn run_recorded(&mut self, host: &mut dyn Host, statement: Statement, typed: &str) {
        let name = if let Meaning::Command(command, _) = statement.meaning { command } else { "" };
        let mut text = statement.respelled.unwrap_or_else(|| typed.to_owned());
        if name.is_empty() && statement.ending == Ending::LineEnd {
            text.push_str(if text.ends_with(|c: char| c.is_alphanumeric() || c == ')') { "." } else { " ." });
        }
        // What a replayed script does is recorded statement by statement.
        let is_recorded = self.scripts.recorder.is_some() && self.floors.is_empty() && !text.is_empty();
        let succeeded = if !is_recorded || matches!(name, "record" | "replay" | "quit") {
            self.run_reporting(host, statement.meaning, typed)
        } else {
            self.record(host, name, &text, |session, host| {
                session.run_reporting(host, statement.meaning, typed)
            })
        };
        if succeeded {
            self.scripts.earlier_commands.remember(name, text, self.kb.revision());
        }
    }

    fn record(
        &mut self,
        host: &mut dyn Host,
        name: &str,
        text: &str,
        run: impl FnOnce(&mut Session, &mut dyn Host) -> bool,
    ) -> bool {
        let (replayable, steps, revision) =
            (self.is_replayable(name, text), self.kb.steps_done(), self.kb.revision());
        let (succeeded, transcript) = Recorded::default().transcribe(host, false, |host| run(self, host));
        let done = match &mut self.scripts.recorder {
            Some(_) if !succeeded && self.language.named_file(name, text).is_some() => Ok(()),
            Some(recorder) if replayable => {
                let now = self.kb.steps_done();
                recorder.undoable = (recorder.undoable + now).saturating_sub(steps);
                recorder.redoable = match name {
                    "undo" | "redo" => (recorder.redoable + steps).saturating_sub(now),
                    _ if now > steps => 0,
                    _ => recorder.redoable,
                };
                self.append(host, &format!("{}\n{transcript}", self.relocated(text)))
            }
            Some(_) if self.kb.revision() != revision => self.record_knowledge_base(host),
            _ => Ok(()),
        };
        Session::report(host, done);
        succeeded
    }

    /// Records the whole knowledge base, after a change that a script could not repeat.
    pub(crate) fn record_knowledge_base(&mut self, host: &mut dyn Host) -> Done {
        let Some(recorder) = &mut self.scripts.recorder else { return Ok(()) };
        (recorder.undoable, recorder.redoable) = (0, 0);
        self.record_afresh(host, format!(":clear\n{}", self.wording().source(true)))
    }

    /// Whether the command will do in the script what it does now. If not, its effect is written instead.
    fn is_replayable(&self, name: &str, text: &str) -> bool {
        let Some(recorder) = &self.scripts.recorder else { return false };
        let named = || self.language.named_file(name, text).map(|file| self.files.locate(file));
        match name {
            "undo" => recorder.undoable > 0,
            "redo" => recorder.redoable > 0,
            "edit" | "reload" | "unload" => false,
            "load" | "import" => !named().is_some_and(|file| self.files.has_loaded(&file)),
            _ => true,
        }
    }

    /// Records `statements` with the output that they have in an empty session.
    fn record_afresh(&mut self, host: &mut dyn Host, statements: String) -> Done {
        let Some(recorder) = self.scripts.recorder.as_ref().filter(|_| !statements.is_empty()) else {
            return Ok(());
        };
        let mut session = self.empty_copy();
        session.files.is_rehearsal = true;
        let text =
            session.rerun_silently(host, &Script::new(self.language, recorder.path.clone(), statements));
        let text = text.inspect_err(|_| self.scripts.recorder = None)?;
        self.append(host, &format!("{text}\n"))
    }

    fn append(&mut self, host: &dyn Host, text: &str) -> Done {
        let Some(Recorder { file, path, .. }) = &mut self.scripts.recorder else { return Ok(()) };
        let written = if file.is_at(path) {
            let written = file.append(text.as_bytes());
            let written = written.and_then(|()| if host.is_terminal() { file.sync() } else { Ok(()) });
            written.map_err(|error| disk::failed("write", path, &error))
        } else {
            Err(disk::cannot("write", path, "it has been moved or replaced"))
        };
        written
            .map_err(|problem| problem.hint("the recording has stopped"))
            .inspect_err(|_| self.scripts.recorder = None)
    }

    /// A command, with the file that it names as seen from the script's folder.
    fn relocated(&self, text: &str) -> String {
        let moved = || {
            let (command, arguments) = text.split_once(' ')?;
            let file = self.language.named_file(command.trim_start_matches(':'), text)?;
            let folder = self.files.disk.identity(folder_of(&self.scripts.recorder.as_ref()?.path));
            let relative = pathdiff::diff_paths(self.files.disk.identity(&self.files.locate(&file)), folder)
                .filter(|_| Path::new(&file).is_relative())?;
            Some(format!("{command} {}", arguments.replacen(&file, &relative.to_string_lossy(), 1)))
        };
        moved().unwrap_or_else(|| text.to_owned())
    }
}

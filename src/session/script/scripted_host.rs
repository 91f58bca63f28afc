//! A `Host` wrapper that supplies a script's replies and records the output.

use std::path::Path;

use super::{OUTPUT, REPLY, Recorded};
use crate::outcome::{DebugCommand, Done, Export, Host, InView, Outcome, Pace, PortStop, Problem, Question};

/// What tells a command to the debugger from a line that the program reads.
const STEERING: &str = "debugger: ";

struct ScriptedHost<'a> {
    inner: &'a mut dyn Host,
    recorded: Recorded,
    /// The results, errors and replies as lines of a script, where they are wanted.
    transcript: Option<String>,
    /// Whether nothing is shown and nobody is asked.
    is_silent: bool,
}

impl Recorded {
    /// Runs `work` with these replies to its questions.
    pub fn supply<T>(self, inner: &mut dyn Host, work: impl FnOnce(&mut dyn Host) -> T) -> T {
        let mut host = ScriptedHost { inner, recorded: self, transcript: None, is_silent: false };
        let result = work(&mut host);
        // A line that was taken for a reply and not needed may have been meant as a fact.
        if let Some(reply) = host.recorded.replies.front() {
            let reply = crate::syntax::abbreviate(reply, 40);
            let warning = Problem::new(format!("no question was put, so the reply `{reply}` was not used"));
            host.inner.show(&Outcome::Warning(warning.hint("if it is a fact, put tell before it")));
        }
        result
    }

    /// As [`supply`](Self::supply), and gives the output too, as lines of a script.
    pub fn transcribe<T>(
        self,
        inner: &mut dyn Host,
        is_silent: bool,
        work: impl FnOnce(&mut dyn Host) -> T,
    ) -> (T, String) {
        let mut host = ScriptedHost { inner, recorded: self, transcript: Some(String::new()), is_silent };
        (work(&mut host), host.transcript.unwrap_or_default())
    }
}

impl ScriptedHost<'_> {
    fn note(&mut self, outcome: &Outcome) {
        if let Some(transcript) = &mut self.transcript {
            for line in self.inner.plain_text(outcome).lines() {
                transcript.extend([format!("{OUTPUT} {line}").trim_end(), "\n"]);
            }
        }
    }
}

impl Host for ScriptedHost<'_> {
    fn show(&mut self, outcome: &Outcome) {
        // These name files as seen from the present folder, so a script would check in that folder alone.
        match outcome {
            Outcome::Notice(_) | Outcome::Warning(_) => {}
            // How much of the calls can be recovered depends on the time that there is.
            Outcome::Error(error) => self.note(&Outcome::Error(Problem { backtrace: None, ..error.clone() })),
            _ => self.note(outcome),
        }
        match outcome {
            _ if self.is_silent => {}
            Outcome::Error(error) if self.recorded.has_error => {
                self.inner.show(&Outcome::Error(Problem { expected: true, ..error.clone() }));
            }
            _ => self.inner.show(outcome),
        }
    }

    fn show_always(&mut self, outcome: &Outcome) {
        self.inner.show_always(outcome);
    }

    fn keep_in_view(&mut self, view: InView) {
        if !self.is_silent {
            self.inner.keep_in_view(view);
        }
    }

    fn keys(&self) -> Option<&'static [(&'static str, &'static str)]> {
        self.inner.keys()
    }

    fn is_terminal(&self) -> bool {
        !self.is_silent && self.inner.is_terminal()
    }

    fn is_json(&self) -> bool {
        !self.is_silent && self.inner.is_json()
    }

    fn is_closed(&self) -> bool {
        self.inner.is_closed()
    }

    fn ask(&mut self, question: &Question) -> Option<String> {
        self.note(&Outcome::Exchange { question: question.clone(), reply: None });
        let reply = match self.recorded.replies.pop_front() {
            scripted if self.is_silent => scripted?,
            None => self.inner.ask(question)?,
            Some(reply) => self.inner.answered(question, reply),
        };
        if let Some(transcript) = &mut self.transcript {
            transcript.extend([format!("{REPLY} {}", reply.trim().replace('\n', " ")).trim_end(), "\n"]);
        }
        Some(reply)
    }

    fn answered(&mut self, question: &Question, reply: String) -> String {
        self.recorded.replies.push_front(reply);
        self.ask(question).unwrap_or_default()
    }

    fn draw(&mut self, export: &Export) -> Result<String, Problem> {
        self.inner.draw(export)
    }

    fn plain_text(&self, outcome: &Outcome) -> String {
        self.inner.plain_text(outcome)
    }

    fn pause(&mut self) -> Pace {
        if self.is_silent { Pace::Go } else { self.inner.pause() }
    }

    fn shows_ports(&self) -> bool {
        self.transcript.is_some() || self.inner.shows_ports()
    }

    fn steer(&mut self, stop: &PortStop) -> Option<DebugCommand> {
        let scripted = self.recorded.replies.front().and_then(|reply| reply.strip_prefix(STEERING));
        let command = match scripted.and_then(DebugCommand::named) {
            Some(command) => self.recorded.replies.pop_front().and(Some(command))?,
            None if self.is_silent => return None,
            None => self.inner.steer(stop)?,
        };
        if let Some(transcript) = &mut self.transcript {
            transcript.extend([REPLY, " ", STEERING, command.name(), "\n"]);
        }
        Some(command)
    }

    fn edit(&mut self, path: &Path) -> Done {
        self.inner.edit(path)
    }
}

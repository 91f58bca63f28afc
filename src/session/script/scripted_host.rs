//! A `Host` wrapper that supplies a script's replies and records the output.

use std::path::Path;

use super::{OUTPUT, REPLY, Recorded};
use crate::outcome::{Done, Export, Host, KnowledgeOutcome, Outcome, Pace, Problem, Question};

pub struct ScriptedHost<'a> {
    inner: &'a mut dyn Host,
    recorded: Recorded,
    /// The results, errors and replies as lines of a script, where they are wanted.
    transcript: Option<String>,
    /// Whether nothing is shown and nobody is asked.
    is_silent: bool,
}

impl<'a> ScriptedHost<'a> {
    pub fn new(inner: &'a mut dyn Host, recorded: Recorded) -> ScriptedHost<'a> {
        ScriptedHost { inner, recorded, transcript: None, is_silent: false }
    }

    pub fn transcribing(self) -> Self {
        ScriptedHost { transcript: Some(String::new()), ..self }
    }

    pub fn silent(self) -> Self {
        ScriptedHost { is_silent: true, ..self }
    }

    pub fn into_transcript(self) -> String {
        self.transcript.unwrap_or_default()
    }

    /// A line that was taken for a reply and not needed may have been meant as a fact.
    pub fn warn_of_unused_reply(self) {
        if let Some(reply) = self.recorded.replies.front() {
            let reply = crate::syntax::abbreviate(reply, 40);
            let warning = Problem::new(format!("no question was put, so the reply `{reply}` was not used"));
            self.inner.show(&Outcome::Warning(warning.hint("if it is a fact, put tell before it")));
        }
    }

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
        if !matches!(outcome, Outcome::Notice(_) | Outcome::Warning(_)) {
            self.note(outcome);
        }
        match outcome {
            _ if self.is_silent => {}
            Outcome::Error(error) if self.recorded.has_error => {
                self.inner.show(&Outcome::Error(Problem { expected: true, ..error.clone() }));
            }
            _ => self.inner.show(outcome),
        }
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
        let exchange =
            |reply| Outcome::Knowledge(KnowledgeOutcome::Exchange { question: question.clone(), reply });
        self.note(&exchange(None));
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

    fn edit(&mut self, path: &Path) -> Done {
        self.inner.edit(path)
    }
}

//! Running what is typed: one statement after another, each a change of its own.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;

use super::Session;
use super::script::Recorded;
use super::settings::Prompt;
use super::statement::{Meaning, Medium, Statement};
use crate::analysis::lint::{self, Finding, Flaw, Occasion};
use crate::builtins::DebugMode;
use crate::kb::{ClauseId, Declaration};
use crate::logic::{Clause, Functor};
use crate::outcome::{Cited, Code, Done, Host, Outcome, Problem};
use crate::syntax::{Declared, Parser, Source, abbreviate};

/// The most errors that are shown for one text.
pub const MOST_ERRORS: usize = 20;
/// The most warnings that one `tell` gives.
const MOST_WARNINGS: usize = 3;

impl Session {
    /// Runs what a person has typed. While stepping, Enter alone takes the next step.
    pub fn enter_typed(&mut self, host: &mut dyn Host, text: &str) {
        let is_next = text.trim().is_empty() && self.asking.stepping.is_some();
        self.enter(host, Source::new("<prompt>", if is_next { ":next" } else { text }));
    }

    /// Runs the statements of a text from the prompt. One that fails does not stop the others.
    pub fn enter(&mut self, host: &mut dyn Host, source: Source) {
        if self.asking.stepping_at().is_some()
            && source.text.trim().trim_end_matches('.').split(' ').all(|word| word.parse::<u32>().is_ok())
        {
            let text = format!(":choose {}", source.text.trim());
            return self.run_text(host, Source { text: &text, ..source }, Medium::Typed);
        }
        if self.take_typed_step(host, source.text) {
            return;
        }
        let medium = match self.settings.prompt {
            Prompt::Prolog => Medium::Goals,
            Prompt::Ponens if source.text.trim().contains('\n') => Medium::Pasted,
            Prompt::Ponens => Medium::Typed,
        };
        self.run_text(host, source, medium);
    }

    pub(crate) fn run_text(&mut self, host: &mut dyn Host, source: Source, medium: Medium) {
        let (mut position, mut errors) = (0, 0);
        while !self.has_quit && !host.is_closed() && errors < MOST_ERRORS {
            let mut parser = Parser::at(source.text, position, &mut self.terms);
            if parser.at_end() {
                return;
            }
            let statement = self.language.read(&mut parser, medium);
            let is_command = matches!(
                statement,
                Ok(Statement { meaning: Meaning::Command(..) | Meaning::Directive(_), .. })
            );
            let recorded =
                if is_command { Recorded::take(&mut parser, source.text) } else { Recorded::default() };
            position = parser.position();
            match statement {
                Ok(statement) => {
                    if !self.files.is_reading() {
                        self.watch.interrupt.store(false, Ordering::Relaxed);
                    }
                    for warning in &statement.warnings {
                        host.show(&Outcome::Warning(Problem::syntax(warning.clone(), source)));
                    }
                    let typed = &source.text[statement.span.start..statement.span.end];
                    let statement =
                        if medium == Medium::File { statement } else { self.as_meant(statement, typed) };
                    recorded.supply(host, |host| self.run_recorded(host, statement, typed));
                }
                Err(error) => {
                    errors += 1;
                    self.restore_notation();
                    host.show(&Outcome::Error(Problem::syntax(error, source)));
                }
            }
        }
        if errors == MOST_ERRORS {
            host.show(&Outcome::notice("after so many errors, the rest was not read"));
        }
    }

    /// Runs a statement, and shows its error if it has one. Returns whether all went well.
    pub(crate) fn run_reporting(&mut self, host: &mut dyn Host, meaning: Meaning, text: &str) -> bool {
        let done = self.run(host, meaning);
        let done = done.and(self.commit(host, || abbreviate(text, 60).into_owned()));
        let succeeded = Session::report(host, done);
        self.drop_stale_results(host);
        succeeded
    }

    /// Runs one command of the table on `arguments`, which must hold nothing else.
    pub fn command(&mut self, host: &mut dyn Host, name: &str, arguments: Source) -> Done {
        let mut parser = Parser::new(arguments.text, &mut self.terms);
        let meaning = self
            .language
            .command(&mut parser, name)
            .and_then(|meaning| parser.finish_text().map(|()| meaning));
        let done = self.run(host, meaning.map_err(|error| Problem::syntax(error, arguments))?);
        self.drop_stale_results(host);
        done
    }

    /// Runs `work`. If it panics, the change that it had begun is taken back, and the session can go on.
    pub fn surviving<H: Host, T>(
        &mut self,
        host: &mut H,
        work: impl FnOnce(&mut Session, &mut H) -> T,
    ) -> Option<T> {
        let result = catch_unwind(AssertUnwindSafe(|| work(self, host))).ok();
        if result.is_none() {
            while self.scripts.paused.is_none() && self.return_from_lesson() {}
            let floor = std::mem::take(&mut self.floors).first().copied();
            self.kb.abandon_steps(&self.terms, floor.unwrap_or(usize::MAX));
            self.files.open.clear();
            self.files.modules = Default::default();
            self.journal.iter_mut().for_each(|journal| journal.guard = None);
            (self.cache, self.asking) = Default::default();
            self.restore_notation();
            let problem =
                Problem::new("ponens has a bug, which broke off that command; your clauses are safe");
            host.show(&Outcome::Error(problem.hint("please report it, with the lines above")));
            let kept = self.keep(host);
            Session::report(host, kept);
        }
        result
    }

    pub fn prompt(&self) -> String {
        let prompt = if self.settings.prompt == Prompt::Prolog { "?- " } else { "ponens> " };
        let mode = match self.cache.runtime.debugging.mode {
            DebugMode::Off => None,
            DebugMode::Debug => Some("debug".to_owned()),
            DebugMode::Trace => Some("trace".to_owned()),
        };
        self.asking.stepping_at().or(mode).map_or(prompt.to_owned(), |state| format!("[{state}] {prompt}"))
    }

    /// Shows the error, if there is one that has not been shown. Returns whether all went well.
    pub fn report(host: &mut dyn Host, done: Done) -> bool {
        let Err(problem) = done else { return true };
        if !problem.reported {
            host.show(&Outcome::Error(problem));
        }
        false
    }

    fn run(&mut self, host: &mut dyn Host, meaning: Meaning) -> Done {
        match meaning {
            Meaning::Clause { clause, bare } => self.tell(host, clause, bare),
            Meaning::Clauses(number, clauses) => {
                number.into_iter().for_each(|number| self.kb.number_from(number));
                let floor = self.kb.steps_done();
                let count = clauses.len();
                let done = clauses.into_iter().try_for_each(|clause| self.tell(host, clause, false));
                if count > 1 {
                    self.kb.merge_steps(floor, format!("tell {count} clauses"));
                }
                done
            }
            Meaning::Declare(Declared::Observed, goals) => self.enter_observation(host, goals),
            Meaning::Declare(kind, atoms) => {
                let made = self.declare(kind, atoms);
                let declarations: Vec<Code> = self.wording().spell_all(made.iter());
                self.commit(host, || declarations.first().map_or(String::new(), Code::to_string))?;
                host.show(&Outcome::Declared { declarations });
                Ok(())
            }
            Meaning::Command(_, action) => action(self, host),
            Meaning::Directive(Ok(directive)) => self.enter_directive(host, directive),
            Meaning::Directive(Err(error)) => {
                let warning = Problem::new(format!("the directive was skipped: {error}"));
                host.show(&Outcome::Warning(Problem { hint: error.hint, ..warning }));
                Ok(())
            }
            Meaning::Nothing => Ok(()),
        }
    }

    fn tell(&mut self, host: &mut dyn Host, clause: Clause, bare: bool) -> Done {
        let like_a_query = bare && clause.body().is_empty() && !clause.names().is_empty();
        let is_undefined = |&functor: &Functor| self.kb.definition(functor).is_none();
        let operator = self.terms.functor(clause.head).filter(is_undefined).filter(|&functor| {
            !self.terms.text(functor.name).starts_with(char::is_alphabetic)
                && self.terms.builtin_entry(functor).is_some_and(|entry| !entry.is_private)
        });
        let habit = self.goal_notice(&clause, bare).filter(|_| !self.files.is_reading());
        let clause = self.told_in_module(clause);
        let id = self.kb.tell(&self.terms, clause, self.files.origin());
        self.link(host);
        let clause = Cited::new(&self.kb, &self.terms, id);
        self.commit(host, || format!("tell {clause}"))?;
        let atom = abbreviate(&clause.text.0, 40).into_owned();
        host.show(&Outcome::Told { clause });
        if let Some(operator) = operator {
            let name = self.terms.text(operator.name);
            let warning = format!(
                "this replaces the built-in `{name}`: in every clause, `{name}` now holds only where you have told it"
            );
            let hint = format!("if you meant to ask, type :undo and then ask {atom}");
            host.show(&Outcome::Warning(Problem::new(warning).hint(hint)));
        } else if let Some(notice) = habit {
            host.show(&Outcome::Notice(notice));
            self.warn_about(host, id, |_| true);
        } else if like_a_query && !self.files.is_reading() {
            let notice = Problem::new("this was told as a fact, true for all values of its variables");
            host.show(&Outcome::Notice(
                notice.hint(format!("if you meant to ask, type :undo and then ask {atom}")),
            ));
            self.warn_about(host, id, |finding| matches!(finding, Finding::In(_, Flaw::LikelyMistake(_))));
        } else {
            self.warn_about(host, id, |_| true);
        }
        Ok(())
    }

    /// Declares those of the atoms that are not declared already, and gives the declarations of all.
    pub(crate) fn declare(&mut self, kind: Declared, atoms: Vec<Clause>) -> Vec<Declaration> {
        let declaration = match kind {
            Declared::Askable => Declaration::Askable,
            Declared::Assumable => Declaration::Assumable,
            Declared::Observed => Declaration::Observation,
        };
        let declarations: Vec<Declaration> = atoms.into_iter().map(declaration).collect();
        for declaration in &declarations {
            self.kb.declare_once(&self.terms, declaration.clone(), self.files.origin());
        }
        declarations
    }

    /// Makes what has changed one undoable step, and keeps it. A change is acknowledged only after this,
    /// and one that cannot be kept is taken back.
    pub(crate) fn commit(&mut self, host: &mut dyn Host, label: impl FnOnce() -> String) -> Done {
        // A file that is being loaded is kept once it is whole.
        if self.floors.is_empty() {
            self.keep(host).inspect_err(|_| self.kb.roll_back(&self.terms))?;
        }
        self.kb.commit(label);
        Ok(())
    }

    /// Warns of likely mistakes in a clause just told.
    fn warn_about(&self, host: &mut dyn Host, id: ClauseId, is_wanted: fn(&Finding) -> bool) {
        for finding in lint::quick_check(&self.kb, &self.terms, &[id], Occasion::Tell)
            .iter()
            .filter(|finding| is_wanted(finding))
            .take(MOST_WARNINGS)
        {
            host.show(&Outcome::Warning(Problem { details: Vec::new(), ..self.wording().describe(finding) }));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Panics at the first answers that it is shown.
    #[derive(Default)]
    struct Faulty(Vec<String>);

    impl Host for Faulty {
        fn show(&mut self, outcome: &Outcome) {
            match outcome {
                Outcome::Answers(_) => panic!("a bug"),
                Outcome::Error(error) => self.0.push(error.message.clone()),
                Outcome::Told { clause } => self.0.push(clause.to_string()),
                _ => {}
            }
        }
    }

    #[test]
    fn a_panic_takes_back_only_the_change_that_it_broke_off() {
        let (mut session, mut host) = (Session::default(), Faulty::default());
        let result = session.surviving(&mut host, |session, host| {
            session.enter(host, Source::new("typed", "mine."));
            session.as_one_change(host, String::new(), |session, host| {
                session.enter(host, Source::new("file", "half. ask half."));
                Ok(())
            })
        });
        session.enter(&mut host, Source::new("typed", "next."));
        assert!(result.is_none() && host.0[2].contains("bug") && session.floors.is_empty());
        assert_eq!((host.0[3].as_str(), session.kb.len()), ("(2) next", 2));
    }
}

//! Reading an assignment: each part of its file is loaded in a session of its own, and its questions are read out.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::load::unloaded;
use super::script::lessons;
use super::sections::{Part, may_have};
use super::settings::Settings;
use super::statement::{Meaning, Medium, Statement};
use super::writing::Permission;
use super::{Session, disk};
use crate::engine::Engine;
#[cfg(any(test, feature = "web"))]
use crate::exercises::assignment::form::{Appraisal, Form};
use crate::exercises::assignment::question::comment_above;
use crate::exercises::assignment::{Assignment, Draft, Question, QuestionOption};
use crate::outcome::{Host, Outcome, Problem, counted};
use crate::syntax::{Dialect, Parser, Source, SyntaxError, is_line_end};

/// The commands that make a file an assignment.
pub const COMMANDS: &[&str] = &["question", "test", "forbid", "require", "section"];

/// Lets only problems through, so that commands in the knowledge base add nothing to the output. Each is shown once,
/// though what stands above the first section is loaded with every section.
pub struct ProblemsOnly<'a> {
    host: &'a mut dyn Host,
    shown: FxHashSet<String>,
}

impl<'a> ProblemsOnly<'a> {
    pub fn new(host: &'a mut dyn Host) -> Self {
        ProblemsOnly { host, shown: FxHashSet::default() }
    }
}

impl Host for ProblemsOnly<'_> {
    fn show(&mut self, outcome: &Outcome) {
        if let Outcome::Error(problem) | Outcome::Warning(problem) = outcome
            && self.shown.insert(format!("{problem:?}"))
        {
            self.host.show(outcome);
        }
    }
}

/// Keeps the errors and the warnings, for a host that has no transcript to show them in.
#[cfg(any(test, feature = "web"))]
#[derive(Default)]
pub struct Problems(pub Vec<Problem>);

#[cfg(any(test, feature = "web"))]
impl Host for Problems {
    fn show(&mut self, outcome: &Outcome) {
        if let Outcome::Error(problem) | Outcome::Warning(problem) = outcome {
            self.0.push(problem.clone());
        }
    }
}

pub fn may_have_questions(text: &str) -> bool {
    may_have(text, "question")
}

/// A comment that stands alone on the first line.
fn title_of(text: &str) -> Option<String> {
    let mut lines = text.lines().flat_map(|line| line.split(is_line_end)).map(str::trim);
    let title = lines.next()?.strip_prefix('%').filter(|_| lines.next() == Some(""))?;
    Some(title.trim_start_matches('%').trim().to_owned())
}

impl Session {
    /// Gives the assignment in a lecturer's file. A file that has no questions is loaded quietly instead.
    pub fn load_assignment(
        &mut self,
        host: &mut dyn Host,
        path: &Path,
    ) -> Result<Option<Assignment>, Problem> {
        self.files.scripts_may = Permission::WriteNothing;
        // A saved session has no questions, and a pipe cannot be read again.
        let is_file = self.files.disk.is_file(path) || lessons::text_at(path).is_some();
        if is_file
            && let Ok(decoded) = self.files.disk.read_text(path, self.settings.limits.memory)
            && disk::extension(path) != "ron"
            && may_have_questions(&decoded.text)
        {
            let assignment = self.assignment(host, path, &decoded.text)?;
            if assignment.questions().next().is_some() {
                return Ok(Some(assignment));
            }
        }
        self.load(&mut ProblemsOnly::new(host), path).map(|()| None)
    }

    /// The assignment in `text`, each part of which begins with this session's settings. Every mistake in it is shown.
    pub fn assignment(
        &mut self,
        host: &mut dyn Host,
        path: &Path,
        text: &str,
    ) -> Result<Assignment, Problem> {
        let (assignment, mistakes) = self.assignment_with_mistakes(host, path, text)?;
        if mistakes.is_empty() {
            return Ok(assignment);
        }
        let (name, count) = (disk::shown(path), counted(mistakes.len(), "mistake"));
        for mistake in mistakes {
            host.show(&Outcome::Error(Problem::syntax(mistake, Source::new(&name, text))));
        }
        Err(unloaded(host, format!("the assignment has {count}, so it cannot be used")))
    }

    /// The assignment lacks the questions that have mistakes.
    pub fn assignment_with_mistakes(
        &mut self,
        host: &mut dyn Host,
        path: &Path,
        text: &str,
    ) -> Result<(Assignment, Vec<SyntaxError>), Problem> {
        let (dialect, quiet) = (disk::dialect(path), &mut ProblemsOnly::new(host));
        let (mut sessions, mut drafts, mut mistakes) = (Vec::new(), Vec::new(), Vec::new());
        for part in self.parts_of(text, dialect) {
            let (mut session, own_text) = (self.with_same_settings(), part.text(text));
            session.load_text(quiet, path, &own_text)?;
            let draft =
                session.draft(quiet, self.with_same_settings(), &own_text, dialect, part, &mut mistakes);
            if !draft.questions.is_empty() {
                drafts.push(draft);
                sessions.push(session);
            }
        }
        let mut questions = drafts.iter().flat_map(|draft| &draft.questions);
        if questions.any(|question| matches!(question.options.engine, Engine::BottomUp | Engine::TopDown)) {
            let warning =
                Problem::new("under the engines bu and sld, work is marked as logic, as under auto");
            quiet.show(&Outcome::Warning(warning.hint("only the engine prolog marks differently")));
        }
        let mut assignment = Assignment::new(title_of(text));
        for (session, draft) in sessions.iter().zip(&drafts) {
            assignment.note_keys(&session.kb, &session.terms, draft);
        }
        for (mut session, draft) in sessions.into_iter().zip(drafts) {
            mistakes.extend(assignment.add(&mut session.tracing(quiet), draft));
        }
        mistakes.sort_by_key(|mistake| mistake.span.start);
        Ok((assignment, mistakes))
    }

    /// What a form says of the box at `place`. This session is given the clauses of that question's section.
    #[cfg(any(test, feature = "web"))]
    pub fn appraise(&mut self, form: &Form, place: usize) -> Option<Appraisal> {
        let (question, host) = (form.questions.get(place)?, &mut Problems::default());
        self.load_text(host, Path::new("sheet.pon"), &form.sections[question.section].clauses).ok()?;
        Some(question.appraise(&mut self.tracing(host)))
    }

    fn with_same_settings(&self) -> Session {
        Session { settings: self.settings.clone(), ..self.empty_copy() }
    }

    /// Reads the questions out of a part that has been loaded. Its `:set` lines are run again in `scratch`, to find the
    /// settings in force at each question.
    fn draft(
        &mut self,
        host: &mut dyn Host,
        mut scratch: Session,
        text: &str,
        dialect: Dialect,
        part: Part,
        mistakes: &mut Vec<SyntaxError>,
    ) -> Draft {
        let mut draft = Draft { title: part.title, ..Draft::default() };
        let (mut parser, mut commands) = (Parser::new(text, &mut self.terms).in_dialect(dialect), Vec::new());
        while !parser.at_end() {
            let before = parser.position();
            let Ok(Statement { meaning, span, .. }) = self.language.read(&mut parser, Medium::File) else {
                continue;
            };
            for functor in meaning.clauses().iter().filter_map(|clause| parser.terms.functor(clause.head)) {
                draft.offsets.entry(functor).or_insert(span.start);
            }
            let Meaning::Command(name, action) = meaning else { continue };
            match name {
                "set" | "engine" => _ = action(&mut scratch, host),
                "clear" if text[span.start..span.end].split_whitespace().count() == 1 => {
                    draft.offsets.clear()
                }
                _ if COMMANDS.contains(&name) && name != "section" && part.own.contains(&span.start) => {
                    commands.push((name, before, span, scratch.settings.clone()))
                }
                _ => {}
            }
        }
        for (name, before, span, Settings { options, marks: scheme, .. }) in commands {
            let parser = &mut Parser::at(text, span.start, &mut self.terms).in_dialect(dialect);
            let read = parser.opening().and_then(|_| match name {
                "question" => {
                    let wording = comment_above(&text[before..span.start], before == 0);
                    draft.questions.push(Question { wording, options, scheme, ..Question::read(parser)? });
                    Ok(())
                }
                "test" => QuestionOption::test(parser)?.attach(draft.questions.last_mut(), span),
                "forbid" => QuestionOption::forbid(parser)?.attach(draft.questions.last_mut(), span),
                _ => QuestionOption::require(parser)?.attach(draft.questions.last_mut(), span),
            });
            mistakes.extend(read.err());
        }
        self.restore_notation();
        // A `:set` below the last question can only be meant for the questions above it.
        if let Some((options, scheme)) = draft.questions.last().map(|last| (last.options, last.scheme)) {
            for question in &mut draft.questions {
                if self.settings.options != options {
                    question.options = self.settings.options;
                }
                if self.settings.marks != scheme {
                    question.scheme = self.settings.marks;
                }
            }
        }
        draft
    }
}

//! Reading the questions out of a file that has been loaded.

use std::path::Path;

use super::script::lessons;
use super::statement::{Meaning, Medium, Statement};
use super::writing::Permission;
use super::{Session, disk};
use crate::exercises::assignment::question::{comment_above, query};
use crate::exercises::assignment::{Assignment, Offsets, Question, Task};
use crate::outcome::{Host, Outcome, Problem, counted};
use crate::syntax::{Parser, Source, Span, SyntaxError, is_line_end};

/// Lets only problems through, so that commands in the knowledge base add nothing to the output.
pub struct ProblemsOnly<'a>(pub &'a mut dyn Host);

impl Host for ProblemsOnly<'_> {
    fn show(&mut self, outcome: &Outcome) {
        if matches!(outcome, Outcome::Error(_) | Outcome::Warning(_)) {
            self.0.show(outcome);
        }
    }
}

/// A quick look, which spares most files a second reading.
pub fn may_have_questions(text: &str) -> bool {
    text.as_bytes().windows(9).any(|word| word.eq_ignore_ascii_case(b":question"))
}

impl Session {
    /// Loads a lecturer's file quietly, and gives its assignment if it has questions.
    pub fn load_assignment(
        &mut self,
        host: &mut dyn Host,
        path: &Path,
    ) -> Result<Option<Assignment>, Problem> {
        self.files.scripts_may = Permission::WriteNothing;
        self.load(&mut ProblemsOnly(host), path)?;
        // A saved session has no questions, and a pipe cannot be read again.
        let is_file = self.files.disk.is_file(path) || lessons::text_at(path).is_some();
        if disk::extension(path) == "ron" || !is_file {
            return Ok(None);
        }
        let text = self.files.disk.read_text(path, None)?.text;
        self.assignment(host, Source::new(&disk::shown(path), &text))
    }

    /// The assignment in `source`, whose clauses are those of this session; `None` if it has no question.
    /// Every mistake in it is shown.
    pub fn assignment(&mut self, host: &mut dyn Host, source: Source) -> Result<Option<Assignment>, Problem> {
        let (questions, offsets, mut mistakes) = self.questions_in(source.text);
        if questions.is_empty() && mistakes.is_empty() {
            return Ok(None);
        }
        // A comment that stands alone on the first line is the title.
        let mut lines = source.text.lines().flat_map(|line| line.split(is_line_end)).map(str::trim);
        let title = lines.next().and_then(|line| line.strip_prefix('%')).filter(|_| lines.next() == Some(""));
        let title = title.map(|title| title.trim_start_matches('%').trim().to_owned());
        match Assignment::new(self.context(), title, questions, &offsets) {
            Ok(assignment) if mistakes.is_empty() => return Ok(Some(assignment)),
            other => mistakes.extend(other.err().into_iter().flatten()),
        }
        let summary =
            format!("the assignment has {}, so it cannot be used", counted(mistakes.len(), "mistake"));
        mistakes.sort_by_key(|mistake| mistake.span.start);
        mistakes.into_iter().for_each(|mistake| host.show(&Outcome::Error(Problem::syntax(mistake, source))));
        host.show(&Outcome::notice(&summary));
        Err(Problem { reported: true, ..Problem::new(summary) })
    }

    fn questions_in(&mut self, text: &str) -> (Vec<Question>, Offsets, Vec<SyntaxError>) {
        let mut offsets = Offsets::default();
        let (mut questions, mut mistakes) = (Vec::<Question>::new(), Vec::new());
        let mut commands: Vec<(&str, usize, Span)> = Vec::new();
        let mut parser = Parser::new(text, &mut self.terms);
        let is_wanted = may_have_questions(text);
        while is_wanted && !parser.at_end() {
            let before = parser.position();
            let Ok(Statement { meaning, span, .. }) = self.language.read(&mut parser, Medium::File) else {
                continue;
            };
            let clauses = match meaning {
                Meaning::Command(name @ ("question" | "test"), _) => {
                    commands.push((name, before, span));
                    continue;
                }
                Meaning::Clause { clause, .. } => vec![clause],
                Meaning::Clauses(_, clauses) => clauses,
                _ => continue,
            };
            for functor in clauses.iter().filter_map(|clause| parser.terms.functor(clause.head)) {
                offsets.entry(functor).or_insert(span.start);
            }
        }
        for (name, before, span) in commands {
            let mut parser = Parser::at(text, span.start, &mut self.terms);
            let read = parser.opening().and_then(|_| match (name, questions.last_mut()) {
                ("question", _) => {
                    let wording = comment_above(&text[before..span.start], before == 0);
                    Question::read(&mut parser)
                        .map(|question| questions.push(Question { wording, ..question }))
                }
                (_, Some(Question { task: Task::Define(_, tests), .. })) => {
                    query(&mut parser).map(|test| tests.push(test))
                }
                _ => Err(SyntaxError::new(span, "a :test belongs under a question of the kind define")),
            });
            mistakes.extend(read.err());
        }
        (questions, offsets, mistakes)
    }
}

//! The library's public face: text in, text out, so that the engines behind it are free to change.

use std::collections::VecDeque;
use std::fmt;

use crate::outcome::{self, Host, Outcome, Problem, TopDownEvent, Verdict};
use crate::session::Session;
use crate::session::answering::LastQuery;
use crate::session::results::Results;
use crate::session::settings::{Batch, Setting};
use crate::syntax::{Source, to_ascii};

/// A knowledge base, and the engines that answer questions about it.
///
/// Clauses, queries and terms are text in the language of the toplevel. Terms come back in its ASCII spelling.
/// Nothing here reads a file or prints, and nobody is there to answer an askable.
#[derive(Default)]
pub struct Reasoner {
    session: Session,
    output: String,
}

/// Why a clause, a query or a setting was refused, or why a search could not go on.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Problem);

/// The answers to a query, found as they are needed. There may be infinitely many.
pub struct Answers<'a> {
    reasoner: &'a mut Reasoner,
    ready: VecDeque<Answer>,
    latest: outcome::Answers,
}

/// One answer: a value for each variable of the query.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    bindings: Vec<(String, String)>,
    assumptions: Vec<String>,
    constraints: Vec<String>,
}

/// One step of a proof procedure.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// What it derived: an answer clause top-down, and an atom bottom-up.
    pub derived: String,
    /// The number of the clause that it used, if it used one.
    pub clause: Option<u32>,
    /// Top-down, the n of γn, which falls again on backtracking. Bottom-up, the size of C.
    pub index: usize,
}

/// Keeps the results of a command.
#[derive(Default)]
struct Collector {
    answers: Option<outcome::Answers>,
    steps: Vec<Step>,
    output: String,
}

impl Host for Collector {
    fn is_json(&self) -> bool {
        true
    }

    fn show(&mut self, outcome: &Outcome) {
        let step = |derived: &str, reason: &outcome::Reason, index| Step {
            derived: to_ascii(derived).into_owned(),
            clause: reason.clause.as_ref().map(|clause| clause.number.0),
            index,
        };
        match outcome {
            Outcome::Answers(answers) => {
                self.output.push_str(&answers.output);
                self.answers = Some(answers.clone());
            }
            Outcome::Output { output } => self.output.push_str(output),
            Outcome::Derivation(trace) => {
                for taken in trace.steps.iter().filter(|taken| taken.nesting == 0) {
                    if let TopDownEvent::Gamma { index, answer_clause, reason } = &taken.event {
                        self.steps.push(step(&answer_clause.text(), reason, *index));
                    }
                }
            }
            Outcome::Consequences(trace) => {
                let added = trace.steps.iter().flat_map(|growth| &growth.added).zip(1..);
                self.steps.extend(added.map(|(added, size)| step(&added.atom.0, &added.reason, size)));
            }
            _ => {}
        }
    }
}

impl Reasoner {
    /// An empty knowledge base, with the default engine and limits.
    pub fn new() -> Reasoner {
        Reasoner::default()
    }

    /// Adds the clauses and declarations in `text`: all of them or, after an error, none.
    /// Directives are run; one that fails or throws is passed over.
    pub fn tell(&mut self, text: &str) -> Result<(), Error> {
        let mut collector = Collector::default();
        let done = self.session.tell_all(&mut collector, Source::new("<text>", text));
        self.output.push_str(&collector.output);
        done.map_err(Error)
    }

    /// What queries and directives have written since the last call, with `write/1`, `format/2` and the like.
    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.output)
    }

    /// Changes a setting as `:set` does, such as `engine`, `time` or `memory`.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        Setting::named(name).and_then(|setting| setting.set(&mut self.session.settings, value)).map_err(Error)
    }

    /// Begins to answer `query`, such as `path(a, Y) & Y \= b`.
    pub fn ask(&mut self, query: &str) -> Result<Answers<'_>, Error> {
        let latest = self.batch("ask", query, 1)?;
        Ok(Answers { reasoner: self, ready: rows(&latest), latest })
    }

    /// The answer clauses of the top-down search for `query`, up to the number that the setting `steps` allows.
    pub fn top_down(&mut self, query: &str) -> Result<impl Iterator<Item = Step> + use<>, Error> {
        Ok(self.run("trace", &format!("sld {query}"))?.steps.into_iter())
    }

    /// The atoms that the bottom-up procedure adds to C, up to the number that the setting `steps` allows.
    pub fn bottom_up(&mut self) -> Result<impl Iterator<Item = Step> + use<>, Error> {
        Ok(self.run("trace", "bu")?.steps.into_iter())
    }

    fn run(&mut self, command: &str, arguments: &str) -> Result<Collector, Error> {
        let mut collector = Collector::default();
        let done = self.session.command(&mut collector, command, Source::new("<text>", arguments));
        self.output.push_str(&collector.output);
        done.map(|()| collector).map_err(Error)
    }

    fn batch(&mut self, command: &str, arguments: &str, size: usize) -> Result<outcome::Answers, Error> {
        // In Prolog the next answer may have effects, so it is not looked for until it is wanted.
        let is_prolog = matches!(&self.session.asking.last, Some(LastQuery { results: Results::Search(search), .. }) if search.prolog.is_some());
        self.session.settings.answers = Batch::Of(if is_prolog { 1 } else { size });
        self.run(command, arguments)?.answers.ok_or_else(|| Error(Problem::new("the query gave no answers")))
    }
}

fn rows(batch: &outcome::Answers) -> VecDeque<Answer> {
    let answer = |row| {
        let values = batch.answers.row(row).map(|(value, _)| to_ascii(value).into_owned());
        let assumed = batch.assuming.iter().flat_map(|assuming| &assuming[row]);
        Answer {
            bindings: batch.answers.variables.iter().cloned().zip(values).collect(),
            constraints: batch
                .constraints
                .iter()
                .flat_map(|left| &left[row])
                .map(|goal| to_ascii(&goal.0).into_owned())
                .collect(),
            assumptions: assumed.map(|atom| to_ascii(&atom.0).into_owned()).collect(),
        }
    };
    (0..batch.answers.len()).map(answer).collect()
}

impl Answers<'_> {
    /// As [`Reasoner::take_output`], while the answers are being read.
    pub fn take_output(&mut self) -> String {
        self.reasoner.take_output()
    }

    /// Whether the query follows from the knowledge base.
    pub fn verdict(&self) -> Verdict {
        self.latest.verdict
    }

    /// Whether the answers are known to be all that there are. Once the iterator has ended, `false` means that
    /// the search was cut off, and [`notes`](Self::notes) says why.
    pub fn is_complete(&self) -> bool {
        self.latest.complete
    }

    /// Why the verdict is unknown or the answers may lack some, in words.
    pub fn notes(&self) -> &[String] {
        &self.latest.notes
    }
}

impl Iterator for Answers<'_> {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ready.is_empty() && std::mem::take(&mut self.latest.more) {
            let so_far = self.latest.offset + self.latest.answers.len();
            match self.reasoner.batch("more", "", so_far.clamp(1, 1 << 16)) {
                Ok(latest) => (self.ready, self.latest) = (rows(&latest), latest),
                Err(error) => return Some(Err(error)),
            }
        }
        self.ready.pop_front().map(Ok)
    }
}

impl Answer {
    /// The value of the query's variable with this name.
    pub fn get(&self, variable: &str) -> Option<&str> {
        self.bindings.iter().find(|binding| binding.0 == variable).map(|binding| binding.1.as_str())
    }

    /// The assumables that this answer rests on.
    pub fn assumptions(&self) -> &[String] {
        &self.assumptions
    }

    /// The goals, such as `dif(_1, a)`, that still wait on its variables. It holds only where they do.
    pub fn constraints(&self) -> &[String] {
        &self.constraints
    }
}

/// `X = a, Y = b`; or `yes`, for a query with no variables.
impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bindings: Vec<String> =
            self.bindings.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        f.write_str(&if bindings.is_empty() { "yes".to_owned() } else { bindings.join(", ") })
    }
}

impl Error {
    /// The line and column, from 1, of a syntax error.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.place.as_ref().map(|place| (place.line, place.column))
    }

    /// What might mend it.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn answers_are_lazy() {
        let mut reasoner = Reasoner::new();
        reasoner.tell("nat(0). nat(s(N)) <- nat(N).").unwrap();
        let mut answers = reasoner.ask("nat(N)").unwrap();
        assert_eq!(answers.nth(9).unwrap().unwrap().get("N").unwrap().matches('s').count(), 9);
        assert!(!answers.is_complete());
    }

    #[test]
    fn a_search_that_is_cut_off_says_so() {
        let mut reasoner = Reasoner::new();
        reasoner.tell("up(X) <- up(s(X)).").unwrap();
        reasoner.set("depth", "20").unwrap();
        let answers = reasoner.ask("up(0)").unwrap();
        assert_eq!((answers.verdict(), answers.notes().is_empty()), (Verdict::Unknown, false));
    }

    #[test]
    fn text_is_told_whole_and_runs_no_command() {
        let mut reasoner = Reasoner::new();
        assert_eq!(reasoner.tell("a.\nb <- & c.").unwrap_err().position(), Some((2, 6)));
        assert!(reasoner.tell("a.\n:clear").is_err() && reasoner.ask("a. :clear").is_err());
        assert_eq!(reasoner.ask("a").unwrap().verdict(), Verdict::No);
    }
}

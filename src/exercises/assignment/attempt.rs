//! An answer that is given one line at a time, for practice.

use super::submission::Place;
use super::{Assignment, Passage, PosedQuestion, Section, Task, Wanted};
use crate::engine::{Context, EngineCache};
use crate::exercises::checker::Checker;
use crate::exercises::marking::mark_lines;
use crate::exercises::notation::Line;
use crate::outcome::{MarkStatus, QuestionMark};
use crate::syntax::Dialect;

pub struct Attempt<'a> {
    assignment: &'a Assignment,
    section: &'a Section,
    posed: &'a PosedQuestion,
    place: usize,
    /// The lines that have been kept.
    pub lines: Vec<Line>,
    /// How many hints have been given since the last line that was kept, and in all.
    hints_here: usize,
    pub hints: usize,
    /// How many lines have been refused since the last that was kept.
    pub refusals: usize,
    /// Whether nothing wrong has been tried.
    pub is_first_try: bool,
    /// Whether the clauses so far are wrong, which is no mistake if more are to come.
    is_wrong_so_far: bool,
}

/// The response to one line of an answer.
pub enum Response {
    Right(String),
    /// It is kept, and more is needed.
    Kept(String),
    Refused(String),
}

impl<'a> Attempt<'a> {
    /// `posed` has this `place` in the `assignment`.
    pub fn new(
        assignment: &'a Assignment,
        section: &'a Section,
        posed: &'a PosedQuestion,
        place: usize,
    ) -> Attempt<'a> {
        let (lines, hints_here, hints, refusals, is_wrong_so_far) = Default::default();
        Attempt {
            assignment,
            section,
            posed,
            place,
            lines,
            hints_here,
            hints,
            refusals,
            is_first_try: true,
            is_wrong_so_far,
        }
    }

    /// The lines so far, as they would stand in a file under the question's heading.
    pub fn passage(&self) -> Passage {
        let (place, lines) = (Place::Headed(self.place), self.lines.clone());
        Passage { file: String::new(), dialect: Dialect::Textbook, place, lines }
    }

    fn mark(&self, earlier: &[Passage]) -> QuestionMark {
        let (terms, passages) = (&mut self.section.terms.clone(), [earlier, &[self.passage()]].concat());
        self.section.mark(self.assignment, terms, self.posed, self.place, &passages)
    }

    fn steps(&self) -> usize {
        let Section { terms, given, budget, .. } = self.section;
        let (terms, cache) = (&mut terms.clone(), &mut EngineCache::default());
        let checker = Checker::new(Context { terms, kb: given, cache, budget: budget.renewed() });
        mark_lines(checker, &self.lines, None).grade.steps
    }

    pub fn take_back(&mut self) -> Option<Line> {
        self.is_first_try &= !self.is_wrong_so_far;
        self.lines.pop()
    }

    /// Checks the answer with one more line. A definition may use the student's `earlier` ones.
    pub fn add(&mut self, text: &str, earlier: &[Passage]) -> Response {
        let task = &self.posed.question.task;
        let before = task.is_derivation().then(|| self.steps());
        self.lines.push(Line { number: self.lines.len() + 1, text: text.to_owned() });
        let (mark, is_program) = (self.mark(earlier), task.defined().is_some());
        if is_program
            && mark.status != MarkStatus::Right
            && let Some(response) = self.right_without_earlier_lines(earlier)
        {
            return response;
        }
        let goes_on =
            [",", "&", "∧", ":-", "<-", "←", ";", "("].iter().any(|end| text.trim_end().ends_with(end));
        let is_declaration = is_program && text.trim_start().starts_with(":-");
        self.is_wrong_so_far = match mark.status {
            MarkStatus::Wrong => is_program && !is_declaration,
            MarkStatus::SetAside => is_program && mark.line.is_none(),
            _ => false,
        };
        self.is_first_try &= is_program || mark.status != MarkStatus::Wrong;
        let response = match mark.status {
            _ if matches!(task, Task::Essay) => Response::Kept(String::new()),
            MarkStatus::Wrong if is_declaration => Response::Kept("go on".into()),
            MarkStatus::Wrong | MarkStatus::SetAside if self.is_wrong_so_far => Response::Kept(format!(
                "not yet: {}; add a clause, write a better one in its place, or take it :back",
                mark.reason
            )),
            MarkStatus::SetAside if is_program && goes_on => Response::Kept("go on".into()),
            MarkStatus::Right => Response::Right(mark.reason),
            MarkStatus::Unfinished if matches!(task, Task::Tree(_)) => {
                Response::Kept("in its place; go on".into())
            }
            MarkStatus::Unfinished if before.is_some_and(|before| before != self.steps()) => {
                Response::Kept("legal; go on".into())
            }
            _ if self.lines.len() == 1 && matches!(task, Task::Prove(_) | Task::Fail(_)) => {
                let first = self.posed.key.first().map_or("", |line| line.trim_start_matches("γ0: "));
                Response::Refused(format!("a derivation begins with its query, as {first}"))
            }
            MarkStatus::Unfinished if before.is_some() => {
                Response::Refused("it cannot be read as the next step".into())
            }
            MarkStatus::Unfinished => Response::Kept("true, and there is more".into()),
            // The reason for the marker would give an answer away.
            MarkStatus::SetAside if matches!(task, Task::Answers(_)) => {
                Response::Refused("it cannot be read as an answer: write X = a, or yes, or no".into())
            }
            MarkStatus::Wrong | MarkStatus::SetAside | MarkStatus::Blank | MarkStatus::Decided => {
                Response::Refused(mark.reason)
            }
        };
        match response {
            Response::Refused(_) => {
                self.lines.pop();
                self.refusals += 1;
            }
            _ => (self.hints_here, self.refusals) = (self.hints_here.min(1), 0),
        }
        response
    }

    /// A student who was told that a clause is wrong writes a better one, and seldom takes the first one back.
    /// So the answer is tried without each run of earlier lines.
    fn right_without_earlier_lines(&mut self, earlier: &[Passage]) -> Option<Response> {
        /// Each try runs all the tests, so only the latest lines are left out.
        const MOST_LEFT_OUT: usize = 4;
        let (all, last) = (self.lines.clone(), self.lines.len() - 1);
        let latest = last.saturating_sub(MOST_LEFT_OUT)..last;
        let runs = latest.flat_map(|end| (0..=end).rev().take(MOST_LEFT_OUT).map(move |start| start..=end));
        for run in runs {
            let left_out: Vec<String> = self.lines.drain(run).map(|line| line.text).collect();
            let mark = self.mark(earlier);
            if mark.status == MarkStatus::Right {
                self.is_first_try = false;
                let left_out = left_out.join(" ");
                return Some(Response::Right(format!("without your earlier `{left_out}`, {}", mark.reason)));
            }
            self.lines.clone_from(&all);
        }
        None
    }

    /// The method first, then a part of an answer, and at last a whole one.
    pub fn hint(&mut self) -> (&'static str, Vec<String>) {
        (self.hints, self.hints_here) = (self.hints + 1, self.hints_here + 1);
        let (task, key) = (&self.posed.question.task, &self.posed.key);
        let legal: Vec<String> = self.mark(&[]).legal.into_iter().map(|legal| legal.step.0).collect();
        match (self.hints_here, task) {
            (1, _) => (method(task), Vec::new()),
            (2, _) if !legal.is_empty() => ("each of these is legal, though not all may lead there:", legal),
            (2, Task::BottomUp(_)) if key.len() > 2 => ("one right answer begins:", key[..2].to_vec()),
            (2, _) if key.len() > 1 => ("one right answer begins:", key[..1].to_vec()),
            (2, _) if key[0].len() > 8 => (
                "one right answer begins:",
                vec![key[0].chars().take(key[0].chars().count() / 3).chain(['…']).collect()],
            ),
            _ => ("one right answer is:", key.clone()),
        }
    }
}

fn method(task: &Task) -> &'static str {
    match task {
        Task::Prove(_) => {
            "begin with yes ← and the query; then replace one atom by the body of a clause for it, until none is left"
        }
        Task::Fail(_) => {
            "begin with yes ← and the query; then choose clauses that bring in an atom which no clause can resolve"
        }
        Task::BottomUp(_) => {
            "begin with {}; then add the head of a clause whose whole body is in the set, as a fact's always is"
        }
        Task::Answers(_) => {
            "find the clauses whose heads match the query, and see for which values their bodies hold"
        }
        Task::Interpretation(Wanted::NonModel) => "make the body of one clause true, and its head false",
        Task::Interpretation(_) => {
            "begin with the facts, and add only the atoms that the rules then force to be true"
        }
        Task::Unify(_) => {
            "match the arguments from the left, and apply each binding everywhere at once; a variable cannot be bound to a term that holds it"
        }
        Task::Tree(_) => {
            "begin with yes ← and the query; under each line, indent one for each clause whose head unifies with the selected atom"
        }
        Task::Completion(_) => {
            "join the bodies of a predicate's clauses by ; and write <-> for the arrow; one with no clauses is false"
        }
        Task::Choice(_) => "look for a small example that rules each option out",
        Task::Essay => "say what each term means, and give an example",
        Task::Define(..) => {
            "write a clause for the simplest case, and then one for each other way in which it can hold"
        }
    }
}

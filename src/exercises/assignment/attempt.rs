//! An answer that is given one line at a time, for practice.

use super::{Assignment, Posed, Task, Wanted};
use crate::engine::{Context, EngineCache};
use crate::exercises::marking::mark_lines;
use crate::exercises::notation::Line;
use crate::outcome::{MarkStatus, QuestionMark};

pub struct Attempt<'a> {
    assignment: &'a Assignment,
    posed: &'a Posed,
    /// The lines that have been kept.
    pub lines: Vec<Line>,
    /// How many hints have been given since the last line that was kept, and in all.
    hints_here: usize,
    pub hints: usize,
    /// How many lines have been refused since the last that was kept.
    pub refusals: usize,
}

/// What is said to a line.
pub enum Response {
    Right(String),
    /// It is kept, and more is needed.
    Kept(String),
    Refused(String),
}

impl<'a> Attempt<'a> {
    pub fn new(assignment: &'a Assignment, posed: &'a Posed) -> Attempt<'a> {
        Attempt { assignment, posed, lines: Vec::new(), hints_here: 0, hints: 0, refusals: 0 }
    }

    fn mark(&self, programs: &[&[Line]]) -> QuestionMark {
        self.assignment.mark_answer(&mut self.assignment.terms.clone(), self.posed, &self.lines, programs)
    }

    fn steps(&self) -> usize {
        let Assignment { terms, given, budget, .. } = self.assignment;
        let (terms, cache) = (&mut terms.clone(), &mut EngineCache::default());
        mark_lines(Context { terms, kb: given, cache, budget: budget.renewed() }, &self.lines, None).0.steps
    }

    /// Checks the answer with one more line. A definition may use the student's earlier `programs`.
    pub fn add(&mut self, text: &str, programs: &[&[Line]]) -> Response {
        let task = &self.posed.question.task;
        let before = task.is_derivation().then(|| self.steps());
        self.lines.push(Line { number: self.lines.len() + 1, text: text.to_owned() });
        let (mark, is_program) = (self.mark(programs), matches!(task, Task::Define(..)));
        let goes_on =
            [",", "&", "∧", ":-", "<-", "←", ";", "("].iter().any(|end| text.trim_end().ends_with(end));
        let response = match mark.status {
            MarkStatus::SetAside if is_program && goes_on => Response::Kept("go on".into()),
            MarkStatus::Right => Response::Right(mark.reason),
            MarkStatus::Wrong if is_program => Response::Kept(format!(
                "not yet: {}; the line is kept, so add a clause, or take it :back",
                mark.reason
            )),
            MarkStatus::Unfinished if before == Some(0) && self.steps() > 0 => {
                Response::Kept("legal; go on".into())
            }
            _ if self.lines.len() == 1 && matches!(task, Task::Prove(_) | Task::Fail(_)) => {
                let first = self.posed.key.first().map_or("", |line| line.trim_start_matches("γ0: "));
                Response::Refused(format!("a derivation begins with its query, as {first}"))
            }
            MarkStatus::Unfinished if before.is_some_and(|before| before == self.steps()) => {
                Response::Refused("it cannot be read as the next step".into())
            }
            MarkStatus::Unfinished if before.is_some() => Response::Kept("legal; go on".into()),
            MarkStatus::Unfinished => Response::Kept("true, and there is more".into()),
            // The reason for the marker would give an answer away.
            MarkStatus::SetAside if matches!(task, Task::Answers(_)) => {
                Response::Refused("it cannot be read as an answer: write X = a, or yes, or no".into())
            }
            MarkStatus::Wrong | MarkStatus::SetAside | MarkStatus::Blank => Response::Refused(mark.reason),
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
        Task::Define(..) => {
            "write a clause for the simplest case, and then one for each other way in which it can hold"
        }
    }
}

//! The proof procedures, behind the one interface through which they take turns.

use crate::analysis::ProgramAnalysis;
use crate::engine::bottom_up::{Pause, Relation, Run, WellFoundedModel};
use crate::engine::top_down::{Deepening, Machine, Yield};
use crate::engine::{Abort, Context, Incompleteness, UserQuestion};
use crate::logic::{Query, Term};

/// A search that can be suspended and resumed.
pub trait Runner {
    /// Runs until something happens or `fuel` is spent. The caller holds `other_bytes` besides.
    fn run(&mut self, cx: &mut Context, task: Task, fuel: u64, other_bytes: usize) -> Result<Turn, Abort>;

    fn usage(&self) -> Usage;

    fn top_down(&self) -> Option<&Machine> {
        None
    }

    fn bottom_up(&mut self) -> Option<&mut Run> {
        None
    }
}

pub struct Usage {
    /// The steps made, or the rows visited.
    pub work: u64,
    pub bytes: usize,
}

impl dyn Runner {
    pub fn incompleteness(&mut self) -> Vec<Incompleteness> {
        match self.top_down() {
            Some(machine) => machine.incompleteness.clone(),
            None => self.bottom_up().map_or_else(Vec::new, |run| run.incompleteness()),
        }
    }
}

/// What all the runners of one scheduler work on.
pub type Task<'a> = (&'a ProgramAnalysis, &'a Query);

/// How a turn ended. A bottom-up runner reports no answers, since they are in its relation.
pub enum Turn {
    Continues,
    Answer(Term),
    Question(UserQuestion),
    Finished,
    /// The answers that hold in the well-founded model, and the reason if some other is undefined.
    WellFounded(Relation, Option<Incompleteness>),
    /// It can find no more answers that are certain.
    GaveUp,
}

impl From<Yield> for Turn {
    fn from(yielded: Yield) -> Turn {
        match yielded {
            Yield::Answer(answer) => Turn::Answer(answer),
            Yield::Question(question) => Turn::Question(question),
            Yield::Exhausted => Turn::Finished,
            Yield::OutOfFuel | Yield::Request(_) => Turn::Continues,
        }
    }
}

impl Runner for Machine {
    fn run(&mut self, cx: &mut Context, _: Task, fuel: u64, other_bytes: usize) -> Result<Turn, Abort> {
        Machine::run(self, cx, fuel, other_bytes).map(Turn::from)
    }

    fn usage(&self) -> Usage {
        Usage { work: self.work(), bytes: self.bytes() }
    }

    fn top_down(&self) -> Option<&Machine> {
        Some(self)
    }
}

impl Runner for Deepening {
    fn run(&mut self, cx: &mut Context, _: Task, fuel: u64, other_bytes: usize) -> Result<Turn, Abort> {
        Deepening::run(self, cx, fuel, other_bytes).map(Turn::from)
    }

    fn usage(&self) -> Usage {
        Usage { work: self.work(), bytes: self.machine.bytes() }
    }

    fn top_down(&self) -> Option<&Machine> {
        Some(&self.machine)
    }
}

impl Runner for WellFoundedModel {
    fn run(&mut self, cx: &mut Context, (analysis, query): Task, _: u64, _: usize) -> Result<Turn, Abort> {
        Ok(match self.narrow(cx, analysis, query)? {
            Some(false) => Turn::Continues,
            Some(true) if let Some((answers, cause)) = self.take_answers(cx) => {
                Turn::WellFounded(answers, cause)
            }
            _ => Turn::GaveUp,
        })
    }

    fn usage(&self) -> Usage {
        Usage { work: self.work, bytes: self.bytes() }
    }
}

impl Runner for Run {
    fn run(&mut self, cx: &mut Context, task: Task, fuel: u64, other_bytes: usize) -> Result<Turn, Abort> {
        Ok(match self.resume(cx, task.0, fuel, other_bytes)? {
            Pause::Answers | Pause::OutOfFuel => Turn::Continues,
            Pause::Question(question) => Turn::Question(question),
            Pause::Finished => Turn::Finished,
        })
    }

    fn usage(&self) -> Usage {
        Usage { work: self.evaluation.work, bytes: self.evaluation.bytes }
    }

    fn bottom_up(&mut self) -> Option<&mut Run> {
        Some(self)
    }
}

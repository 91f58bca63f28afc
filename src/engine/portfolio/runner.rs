//! The proof procedures, behind the one interface through which they take turns.

use crate::analysis::ProgramAnalysis;
use crate::engine::bottom_up::{Extent, Pause, Relation, Run, WellFoundedModel};
use crate::engine::top_down::{Deepening, Machine, Yield};
use crate::engine::{Abort, Context, Incompleteness, UserQuestion};
use crate::host::Stop;
use crate::logic::{Query, Term};

/// A search that can be suspended and resumed.
pub trait Runner {
    /// Runs until something happens or `fuel` is spent. The caller holds `other_bytes` besides.
    fn run(&mut self, cx: &mut Context, task: Task, fuel: u64, other_bytes: usize) -> Result<Turn, Abort>;

    /// The steps that it has made, or the rows that it has visited.
    fn work(&self) -> u64;

    fn bytes(&self) -> usize;

    fn top_down(&self) -> Option<&Machine> {
        None
    }

    fn bottom_up(&mut self) -> Option<&mut Run> {
        None
    }
}

/// What all the runners of one scheduler work on.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub query: &'a Query,
    pub analysis: &'a ProgramAnalysis,
}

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

    fn work(&self) -> u64 {
        Machine::work(self)
    }

    fn bytes(&self) -> usize {
        Machine::bytes(self)
    }

    fn top_down(&self) -> Option<&Machine> {
        Some(self)
    }
}

impl Runner for Deepening {
    fn run(&mut self, cx: &mut Context, _: Task, fuel: u64, other_bytes: usize) -> Result<Turn, Abort> {
        Deepening::run(self, cx, fuel, other_bytes).map(Turn::from)
    }

    fn work(&self) -> u64 {
        Deepening::work(self)
    }

    fn bytes(&self) -> usize {
        self.machine.bytes()
    }

    fn top_down(&self) -> Option<&Machine> {
        Some(&self.machine)
    }
}

impl Runner for WellFoundedModel {
    fn run(&mut self, cx: &mut Context, task: Task, _: u64, _: usize) -> Result<Turn, Abort> {
        Ok(match self.narrow(cx, task.analysis, task.query)? {
            Some(false) => Turn::Continues,
            Some(true) if let Some((answers, cause)) = self.take_answers(cx) => {
                Turn::WellFounded(answers, cause)
            }
            _ => Turn::GaveUp,
        })
    }

    fn work(&self) -> u64 {
        self.work
    }

    fn bytes(&self) -> usize {
        WellFoundedModel::bytes(self)
    }
}

impl Runner for Run {
    fn run(&mut self, cx: &mut Context, task: Task, fuel: u64, other_bytes: usize) -> Result<Turn, Abort> {
        Ok(match self.resume(cx, task.analysis, fuel, other_bytes)? {
            Pause::Answers | Pause::OutOfFuel => Turn::Continues,
            Pause::Question(question) => Turn::Question(question),
            Pause::Finished => Turn::Finished,
        })
    }

    fn work(&self) -> u64 {
        self.evaluation.work
    }

    fn bytes(&self) -> usize {
        self.evaluation.bytes
    }

    fn bottom_up(&mut self) -> Option<&mut Run> {
        Some(self)
    }
}

/// Bottom-up on whole predicates, as the rival of bottom-up on demand. Magic sets can cost more than they save, as when
/// a wide predicate is called in many ways, and no test of the clauses tells when. It finishes only if it has settled
/// the query.
pub struct WholeRival(Run);

impl WholeRival {
    /// Keeps its first joins short, since the whole model may be far larger than what the query needs.
    const PATIENCE: u64 = 1 << 16;

    /// Absent if it reached a limit, which the demanded run will report if that reaches it too.
    pub fn new(cx: &mut Context, task: Task, is_proving: bool) -> Option<WholeRival> {
        let mut run = Run::private(cx, task.analysis, task.query, Extent::Whole, is_proving).ok()?;
        run.evaluation.patience = Some(WholeRival::PATIENCE);
        Some(WholeRival(run))
    }
}

impl Runner for WholeRival {
    fn run(&mut self, cx: &mut Context, task: Task, fuel: u64, other_bytes: usize) -> Result<Turn, Abort> {
        let has_ended = match self.0.resume(cx, task.analysis, fuel, other_bytes) {
            Ok(Pause::Finished) => true,
            Ok(_) => task.query.is_closed() && !self.0.answers().is_empty(),
            // The error may lie in a part of the model that the query does not need.
            Err(Abort::Error(_) | Abort::Stop(Stop::Memory)) => return Ok(Turn::GaveUp),
            Err(abort) => return Err(abort),
        };
        Ok(match has_ended {
            true if self.0.incompleteness().is_empty() => Turn::Finished,
            true => Turn::GaveUp,
            false => Turn::Continues,
        })
    }

    fn work(&self) -> u64 {
        self.0.work()
    }

    fn bytes(&self) -> usize {
        self.0.bytes()
    }

    fn bottom_up(&mut self) -> Option<&mut Run> {
        Some(&mut self.0)
    }
}

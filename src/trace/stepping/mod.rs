//! A derivation in which the user makes the choices.

mod bottom_up;
mod offer;
mod top_down;

pub use self::bottom_up::{BottomUpStepper, step_bottom_up};
pub use self::top_down::{TopDownStepper, step_top_down};
use super::Environment;
use crate::kb::{ClauseId, ClauseNumber, KnowledgeBase};
use crate::logic::{Query, Term};
use crate::outcome::{Done, Problem};

pub enum Stepping {
    TopDown(Box<TopDownStepper>),
    BottomUp(Box<BottomUpStepper>),
}

/// What the user says to do.
#[derive(Clone, Copy)]
pub enum StepCommand {
    Select(usize),
    /// A clause or a branch, and bottom-up which of its instances.
    Choose(usize, Option<usize>),
    /// Bottom-up, whichever instance adds this atom.
    Add(Term),
    Next,
    Back,
    Run,
}

/// What can be done with a derivation.
#[cfg(feature = "web")]
#[derive(serde::Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct SteppingState {
    /// The command that starts this derivation again.
    command: String,
    can_go_back: bool,
    can_go_on: bool,
}

/// How many choices are listed.
const MOST_CHOICES: usize = 20;

impl Stepping {
    /// Where the derivation stands, for the prompt.
    pub fn position(&self) -> String {
        match self {
            Stepping::TopDown(stepper) => stepper.position(),
            Stepping::BottomUp(stepper) => stepper.position(),
        }
    }

    #[cfg(feature = "web")]
    pub fn state(&self, wording: crate::outcome::Wording) -> SteppingState {
        match self {
            Stepping::TopDown(stepper) => stepper.state(wording),
            Stepping::BottomUp(stepper) => stepper.state(wording),
        }
    }

    pub fn execute(&mut self, env: &mut dyn Environment, command: StepCommand) -> Done {
        match self {
            Stepping::TopDown(stepper) => stepper.execute(env, command),
            Stepping::BottomUp(stepper) => stepper.execute(env, command),
        }
    }

    pub fn select_named(&mut self, env: &mut dyn Environment, atom: &Query) -> Done {
        let number = match self {
            Stepping::TopDown(stepper) => stepper.number_of(env, atom)?,
            // It says why nothing can be selected.
            Stepping::BottomUp(_) => 1,
        };
        self.execute(env, StepCommand::Select(number))
    }
}

fn numbered_clause(kb: &KnowledgeBase, number: usize) -> Result<ClauseId, Problem> {
    let id = u32::try_from(number).ok().and_then(|number| kb.numbered(ClauseNumber(number)));
    id.ok_or_else(|| {
        Problem::new(format!("there is no clause {number}"))
            .hint(":list shows the clauses with their numbers")
    })
}

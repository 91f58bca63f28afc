//! A derivation in which the user makes the choices.

mod bottom_up;
mod top_down;

use std::rc::Rc;

use self::bottom_up::BottomUpStepper;
use self::top_down::TopDownStepper;
use crate::commands::table::Done;
use crate::engine::Proof;
use crate::kb::{ClauseId, ClauseNumber};
use crate::logic::{Query, Term};
use crate::outcome::TopDownTrace;
use crate::outcome::{Outcome, Problem};
use crate::session::answering::{Findings, Last};
use crate::session::{Host, Session};

pub enum Stepping {
    TopDown(Box<TopDownStepper>),
    BottomUp(Box<BottomUpStepper>),
}

/// What the user says to do.
#[derive(Clone, Copy)]
pub enum Order {
    Select(usize),
    /// A clause or a branch, and bottom-up which of its instances.
    Choose(usize, Option<usize>),
    Next,
    Back,
    Run,
}

/// How many choices are listed.
const MOST_CHOICES: usize = 20;

impl Session {
    /// Where a stepped derivation stands, for the prompt.
    pub fn stepping_at(&self) -> Option<String> {
        self.asking.stepping.as_ref().map(|stepping| match stepping {
            Stepping::TopDown(stepper) => stepper.position(),
            Stepping::BottomUp(stepper) => stepper.position(),
        })
    }

    pub(crate) fn obey(&mut self, host: &mut dyn Host, order: Order) -> Done {
        let Some(mut stepping) = self.asking.stepping.take() else {
            return Err(Problem::new("no derivation is being stepped through")
                .hint("begin one with :step sld QUERY or :step bu"));
        };
        let done = match &mut stepping {
            Stepping::TopDown(stepper) => stepper.obey(self, host, order),
            Stepping::BottomUp(stepper) => stepper.obey(self, host, order),
        };
        self.asking.stepping = Some(stepping);
        done
    }

    /// The γs so far of a top-down derivation that is being stepped through, unless something was asked since.
    pub(crate) fn derivation_so_far(&self) -> Option<TopDownTrace> {
        match &self.asking.stepping {
            Some(Stepping::TopDown(stepper)) if self.asking.last.is_none() => Some(stepper.derivation(self)),
            _ => None,
        }
    }

    /// The atom that a stepped C gained last, as a query with its proof, unless something was asked since.
    pub(crate) fn last_consequence(&mut self) -> Option<(Query, Proof)> {
        let Some(Stepping::BottomUp(stepper)) =
            self.asking.stepping.as_ref().filter(|_| self.asking.last.is_none())
        else {
            return None;
        };
        let (atom, proof) = stepper.consequences.last_proof()?;
        Some((Query::of_goal(&mut self.terms, atom), proof))
    }

    fn numbered_clause(&self, number: usize) -> Result<ClauseId, Problem> {
        let id = u32::try_from(number).ok().and_then(|number| self.kb.numbered(ClauseNumber(number)));
        id.ok_or_else(|| {
            Problem::new(format!("there is no clause {number}"))
                .hint(":list shows the clauses with their numbers")
        })
    }

    /// Shows an answer that was reached by stepping, and keeps its proof.
    fn reached(&mut self, host: &mut dyn Host, query: &Query, answer: Term, proof: Proof) {
        let findings = Findings::Stepped(self.terms.arguments(answer).to_vec(), proof);
        let mut last = Last { query: query.clone(), findings, given: 0 };
        let answers = self.next_batch(&mut last, 1);
        self.present_below_figure(host, Outcome::Answers(answers));
        self.asking.last = Some(last);
    }

    /// Makes the whole derivation so far what `:export` draws.
    fn keep_figure(&mut self, figure: Outcome) {
        self.figure = Some(Rc::new(figure));
    }
}

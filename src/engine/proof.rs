//! A proof, whichever engine found it.

use crate::kb::ClauseId;
use crate::logic::Term;

/// Inferences that each come after their premises. A subproof that is used twice is held once.
#[derive(Clone, Debug, Default)]
pub struct Proof {
    pub inferences: Vec<Inference>,
    /// The inferences for the goals of the query, in order.
    pub roots: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct Inference {
    /// The goal that holds, with all bindings applied.
    pub atom: Term,
    pub warrant: Warrant,
    /// One for each goal of the body, in order. A disjunction gives way to the goals of the branch taken.
    pub premises: Vec<usize>,
}

/// Why a goal holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Warrant {
    Clause(ClauseId),
    Builtin,
    /// The negated goal has no proof.
    Negation,
    Reply,
    Assumption,
}

impl Proof {
    pub fn add(&mut self, atom: Term, warrant: Warrant, premises: Vec<usize>) -> usize {
        self.inferences.push(Inference { atom, warrant, premises });
        self.inferences.len() - 1
    }
}

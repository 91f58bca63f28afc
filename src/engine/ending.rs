//! The ways in which a search can fall short of a complete answer.

use crate::analysis::{Cycle, Impurity, Procedural, ProgramAnalysis};
use crate::host::Stop;
use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::arithmetic::ArithmeticError;
use crate::logic::{Query, Term, Terms, Variable, WeightError};

/// A reason why there may be answers besides those found. A search that reports none was exhausted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Incompleteness {
    Stopped(Stop),
    /// A branch was cut at the depth limit.
    Depth,
    /// The program called `halt`.
    Halted,
    /// In the debugger, the user aborted it or made a goal fail.
    Steered,
    /// An exception that nothing caught ended the search, after the answers that it had found.
    Thrown,
    /// A goal waits for a variable that nothing binds. Both are as written in the clause, or else the query.
    Floundered {
        clause: Option<ClauseId>,
        goal: Term,
        variable: Option<Variable>,
    },
    /// This atom depends on its own negation.
    NegativeLoop(Term),
    /// Prolog would have had to act on the absence of answers to this goal, while its table could still grow.
    UnfinishedTable(Term),
    /// This question has no reply.
    Unanswered(Term),
    /// A variable of this clause stands for any term, and bottom-up tried only the constants.
    Ranged {
        clause: Option<ClauseId>,
        variable: Variable,
    },
}

impl Incompleteness {
    pub fn is_limit(&self) -> bool {
        matches!(self, Incompleteness::Depth | Incompleteness::Stopped(Stop::Time | Stop::Memory))
    }

    pub fn is_ranged(&self) -> bool {
        matches!(self, Incompleteness::Ranged { .. })
    }
}

#[derive(Clone, Debug)]
pub enum EngineError {
    /// `goal` has its values filled in; no `clause` means the query.
    Arithmetic {
        clause: Option<ClauseId>,
        goal: Term,
        error: ArithmeticError,
    },
    NegativeCycle(Cycle),
    /// `call/1` met a number or a string.
    Uncallable {
        clause: Option<ClauseId>,
        goal: Term,
    },
    /// The bottom-up procedure met `call/1` on a variable.
    CallBottomUp {
        clause: Option<ClauseId>,
    },
    /// An engine or a command that works by logic met this goal.
    Procedural(Procedural),
    /// SWI-Prolog has the predicate, and ponens does not.
    Lacking(Procedural),
    /// Nothing caught `ball`. It was thrown by `goal`, as written in the clause, or by something that this called.
    Uncaught {
        clause: Option<ClauseId>,
        goal: Option<Term>,
        ball: Term,
    },
    /// A search that is only run to be looked at would have read input or loaded a file.
    Unrepeatable,
    Choice(ChoiceError),
}

/// What keeps a goal from having a probability, or a goal that has one from being proved.
#[derive(Clone, Copy, Debug)]
pub enum ChoiceError {
    /// An engine has come to a choice.
    Met(Option<ClauseId>),
    /// A choice lies below this goal.
    Below(Procedural),
    /// This goal leaves clauses asserted or retracted.
    Changes(Procedural),
    Assumable(Procedural),
    /// ProbLog has the predicate, and ponens does not.
    Lacking(Procedural),
    Unbound {
        clause: ClauseId,
        variable: Variable,
    },
    Weight {
        clause: ClauseId,
        error: WeightError,
    },
    NegativeLoop {
        clause: Option<ClauseId>,
        goal: Term,
    },
    /// The second argument of this `evidence/2` is none that is known.
    NoTruthValue {
        clause: Option<ClauseId>,
        fact: Term,
    },
    /// In no world does `goal` have this value; unless it `is_alone`, in none that the evidence before it leaves.
    Impossible {
        clause: Option<ClauseId>,
        goal: Term,
        value: bool,
        is_alone: bool,
    },
}

impl From<Impurity> for EngineError {
    fn from(impurity: Impurity) -> EngineError {
        match impurity {
            Impurity::Procedural(goal) => EngineError::Procedural(goal),
            Impurity::Lacking(goal) => EngineError::Lacking(goal),
        }
    }
}

impl ProgramAnalysis {
    /// Says why the bottom-up procedure cannot run this query, if it cannot.
    pub fn refuse_bottom_up(
        &self,
        kb: &KnowledgeBase,
        terms: &Terms,
        query: &Query,
    ) -> Result<(), EngineError> {
        if self.whole.calls {
            return Err(EngineError::CallBottomUp { clause: self.caller_of_variable(kb, terms, query) });
        }
        let cycle = self.whole.unstratified.then(|| self.graph.negative_cycles().next()).flatten();
        cycle.map_or(Ok(()), |cycle| Err(EngineError::NegativeCycle(cycle)))
    }
}

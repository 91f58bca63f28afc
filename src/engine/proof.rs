//! A proof, whichever engine found it.

use itertools::Itertools;

use crate::builtins::Literal;
use crate::kb::ClauseId;
use crate::logic::{Term, Terms, conjuncts, disjuncts, preorder, symbol};

/// Inferences, which refer to their premises by position. A subproof that is used twice may be held once.
#[derive(Clone, Debug, Default)]
pub struct Proof {
    pub inferences: Vec<Inference>,
    /// The inferences for the goals of the query, in order.
    pub roots: Vec<usize>,
    /// Whether the inferences stand in the order in which a top-down derivation made them.
    pub in_order: bool,
}

#[derive(Clone, Debug)]
pub struct Inference {
    /// The goal that holds, with all bindings applied.
    pub atom: Term,
    pub justification: Justification,
    /// One for each goal of the clause's body, the branch or the called goal, in order.
    pub premises: Vec<usize>,
}

/// Why a goal holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Justification {
    Clause(ClauseId),
    /// This branch of a disjunction holds, counting from 0.
    Branch(u32),
    Builtin,
    Cut,
    /// The cut that a conditional makes once its condition holds.
    Commit,
    /// This `catch/3` took an exception, and its recovery holds.
    Caught,
    /// The negated goal has no proof.
    Negation,
    Reply,
    Assumption,
    /// The bottom-up engine derived it. A finished proof has its derivation in this place.
    Derived,
    /// It is among the answers that a tabled predicate has kept.
    Tabled,
    /// A clause that this query asserted.
    Asserted,
    /// The library's clauses prove it, in steps that were not kept.
    Library,
    /// It lies below the levels whose steps were kept.
    Omitted,
}

/// The goals that a call, or the branch of a disjunction, comes down to.
pub fn inner_goals(terms: &Terms, goal: Term, justification: Justification) -> Option<Vec<Term>> {
    match (Literal::of(terms, goal), justification) {
        (Literal::Call(inner), _) => Some(conjuncts(terms, inner)),
        (_, Justification::Branch(n)) => {
            let branches = disjuncts(terms, goal);
            let (branch, is_last) = (*branches.get(n as usize)?, n as usize + 1 == branches.len());
            let (commit, (condition, then)) =
                match [symbol::THEN, symbol::SOFT_THEN].map(|arrow| terms.as_pair(branch, arrow)) {
                    [Some(parts), _] => (Some(symbol::CUT), parts),
                    [_, Some(parts)] => ((!is_last).then_some(symbol::TRUE), parts),
                    [None, None] => return Some(conjuncts(terms, branch)),
                };
            Some(
                [conjuncts(terms, condition), Vec::from_iter(commit.map(Term::name)), conjuncts(terms, then)]
                    .concat(),
            )
        }
        _ => None,
    }
}

impl Proof {
    pub fn add(&mut self, atom: Term, justification: Justification, premises: Vec<usize>) -> usize {
        self.inferences.push(Inference { atom, justification, premises });
        self.inferences.len() - 1
    }

    /// Replaces an inference by the proof of its atom.
    pub fn graft(&mut self, at: usize, other: Proof) {
        let offset = self.inferences.len();
        let moved = |inference: Inference| Inference {
            premises: inference.premises.iter().map(|p| p + offset).collect(),
            ..inference
        };
        self.inferences.extend(other.inferences.into_iter().map(moved));
        if let Some(&root) = other.roots.first() {
            self.inferences[at] = self.inferences[root + offset].clone();
        }
        self.in_order = false;
    }

    /// The atoms that it assumes, each once.
    pub fn assumptions(&self) -> Vec<Term> {
        let assumed =
            self.inferences.iter().filter(|inference| inference.justification == Justification::Assumption);
        assumed.map(|inference| inference.atom).unique().collect()
    }

    /// `premises`, with each disjunction or conditional replaced by the goals of the branch that holds.
    pub fn through_branches(&self, premises: &[usize]) -> Vec<usize> {
        let is_branch = |at: usize| matches!(self.inferences[at].justification, Justification::Branch(_));
        let all =
            preorder(premises, |&&at| if is_branch(at) { &self.inferences[at].premises[..] } else { &[] });
        let is_goal =
            |&at: &usize| !is_branch(at) && self.inferences[at].justification != Justification::Commit;
        all.copied().filter(is_goal).collect()
    }
}

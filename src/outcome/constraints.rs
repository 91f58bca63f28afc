//! Constraints at work: the trace of their propagation, and the tree of a labelling.

use serde::Serialize;

use super::{Code, LeafStatus};

#[derive(Clone, Debug, Default, Serialize)]
pub struct DomainTrace {
    pub query: Code,
    pub steps: Vec<DomainStep>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
pub struct DomainStep {
    /// How many choices it stands under.
    pub depth: usize,
    #[serde(flatten)]
    pub event: DomainEvent,
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub enum DomainEvent {
    /// The program calls a constraint.
    Post(Revision),
    /// A constraint runs again, because one of its domains has changed.
    Revise(Revision),
    Choose(Revision),
    /// The program unifies a variable that has a domain.
    Bind(Revision),
    /// In a search for an optimum, the cost must be less than the best so far.
    Bound(Revision),
    /// No constraint has more to take.
    Domains(Domains),
    DeadEnd {
        reason: String,
    },
    /// Backtracking takes back `undone`, and all that came after it.
    Back {
        undone: Code,
        #[serde(flatten)]
        domains: Domains,
    },
    /// A labelling has given all its variables values, and the query has no answer yet.
    Solution {
        remark: String,
    },
    Answer {
        is_decided: bool,
        #[serde(flatten)]
        domains: Domains,
    },
}

/// What one constraint or choice has taken from the domains.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Revision {
    pub constraint: Code,
    pub changes: Vec<Narrowing>,
    /// How many more there were.
    pub omitted: usize,
    /// The pairs of variables that have become one.
    pub merged: Vec<[Code; 2]>,
    pub fails: bool,
}

#[derive(Clone, Debug, Serialize)]
pub struct Narrowing {
    pub variable: Code,
    /// Absent where this is its first domain.
    pub removed: Option<Code>,
    pub left: Code,
}

/// Those of all the variables. Of many, only some that have changed.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Domains {
    pub domains: Vec<VariableDomain>,
    pub omitted: usize,
}

/// `X in 1..9` or `X = 3`.
#[derive(Clone, Debug, derive_more::Display, Serialize)]
#[display("{variable} {} {domain}", if *is_fixed { "=" } else { "in" })]
pub struct VariableDomain {
    pub variable: Code,
    pub domain: Code,
    pub is_fixed: bool,
    /// Since the choice above.
    pub has_changed: bool,
}

/// Node 0 is the root, and the nodes are in depth-first order.
#[derive(Clone, Debug, Default, Serialize)]
pub struct LabellingTree {
    pub query: Code,
    pub nodes: Vec<LabellingNode>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct LabellingNode {
    pub parent: Option<usize>,
    /// What leads here from the parent: a choice, or a constraint with which the program itself branches.
    pub choice: Option<Code>,
    /// Once propagation has ended.
    #[serde(flatten)]
    pub domains: Domains,
    pub status: Option<LeafStatus>,
    pub remark: Option<String>,
}

//! The results of the commands that look for faults.

use serde::Serialize;

use super::{Code, Problem, Verdict};
use crate::kb::ClauseNumber;

#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum DiagnosisOutcome {
    Check(Check),
    Conflicts(Sets),
    Diagnoses(Sets),
    Whynot(WhyNot),
}

/// What `:check` found.
#[derive(Debug, Default, Serialize)]
pub struct Check {
    /// How many clauses there are.
    pub clauses: usize,
    /// How many mistakes were found, listed or not.
    pub count: usize,
    pub mistakes: Vec<Mistake>,
    /// Whether every check ran to its end.
    pub complete: bool,
    pub notes: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct Mistake {
    pub kind: MistakeKind,
    #[serde(flatten)]
    pub problem: Problem,
}

/// In the order listed: causes before their effects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum MistakeKind {
    Notation,
    Slip,
    Prolog,
    Undefined,
    Singleton,
    Unbound,
    Arities,
    NeverFires,
    Duplicate,
    NegativeCycle,
    GoalOrder,
    LeftRecursion,
    EndlessRecursion,
}

impl MistakeKind {
    pub fn plural(self) -> &'static str {
        match self {
            MistakeKind::Notation => "habits from other notations",
            MistakeKind::Prolog => "predicates that ponens lacks",
            MistakeKind::Slip => "slips",
            MistakeKind::GoalOrder => "goals that Prolog would run too early",
            MistakeKind::Undefined => "undefined predicates",
            MistakeKind::Singleton => "clauses with singleton variables",
            MistakeKind::Unbound => "goals that wait for ever",
            MistakeKind::Arities => "names with two arities",
            MistakeKind::NeverFires => "clauses that can never fire",
            MistakeKind::Duplicate => "duplicates",
            MistakeKind::NegativeCycle => "negative cycles",
            MistakeKind::LeftRecursion => "left recursions",
            MistakeKind::EndlessRecursion => "endless recursions",
        }
    }
}

/// Minimal sets of assumables, smallest first.
#[derive(Debug, Serialize)]
pub struct Sets {
    pub sets: Vec<Vec<Code>>,
    /// Whether these are all.
    pub complete: bool,
    pub notes: Vec<String>,
    /// How many of them the text lists.
    #[serde(skip)]
    pub shown: usize,
}

#[derive(Debug, Serialize)]
pub struct WhyNot {
    pub query: Code,
    /// Whether it follows with no assumption.
    pub verdict: Verdict,
    /// The consistent sets of assumables with which it does follow.
    pub assuming: Vec<Vec<Code>>,
    /// The rows of one or more trees, from the top down.
    pub reasons: Vec<WhyNotRow>,
    /// For a procedural query, which has no such tree and no missing facts.
    #[serde(flatten)]
    pub calls: Option<super::FailedCalls>,
    /// The minimal sets of facts that would each make the query follow, smallest first.
    pub missing: Vec<Vec<Code>>,
    /// Whether those are all.
    pub complete: bool,
    pub notes: Vec<String>,
    /// How many of the sets the text lists.
    #[serde(skip)]
    pub shown: usize,
}

/// One line of the tree of `:whynot`.
#[derive(Debug, Default, Serialize)]
pub struct WhyNotRow {
    pub depth: usize,
    pub kind: RowKind,
    pub clause: Option<ClauseNumber>,
    pub text: Code,
    /// Whether a goal holds.
    pub verdict: Option<Verdict>,
    pub remark: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum RowKind {
    /// A clause or a branch of a disjunction, which could prove the nearest goal above it that is less deep.
    Way,
    /// A goal of the query, or of the nearest clause or branch above it at the same depth.
    #[default]
    Goal,
}

//! Derivations, step by step: the answer clauses γ0…γn, and the growth of C.

use serde::Serialize;

use super::{Cited, Code};
pub use crate::builtins::Port;

/// The justification of a step. Any part may be absent.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Reason {
    pub clause: Option<Cited>,
    /// `{X/a, Y/b}`, unless it is empty.
    pub unifier: Option<Code>,
    /// For a step that uses no clause: "3 < 4 holds", "you told me".
    pub remark: Option<String>,
}

/// `yes(X) ← a ∧ b`.
#[derive(Clone, Debug, Default, Serialize)]
pub struct AnswerClause {
    pub head: Code,
    /// Of a very long body only a part is given, and an item such as `… (90 more)` stands for the rest.
    pub goals: Vec<Code>,
    /// The place in `goals` of the atom that is resolved next.
    pub selected: Option<usize>,
}

impl AnswerClause {
    pub fn text(&self) -> String {
        let goals: Vec<&str> = self.goals.iter().map(|goal| goal.0.as_str()).collect();
        format!("{} ← {}", self.head, goals.join(" ∧ ")).trim_end().to_owned()
    }
}

/// A top-down search as it happened, or one derivation alone.
#[derive(Clone, Debug, Default, Serialize)]
pub struct TopDownTrace {
    pub query: Code,
    pub steps: Vec<TopDownStep>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
pub struct TopDownStep {
    /// How many negations this step's subsidiary search stands under.
    pub nesting: usize,
    #[serde(flatten)]
    pub event: TopDownEvent,
}

impl TopDownStep {
    pub fn is_gamma(&self) -> bool {
        matches!(self.event, TopDownEvent::Gamma { .. })
    }

    pub fn is_back(&self) -> bool {
        matches!(self.event, TopDownEvent::Back { .. })
    }
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub enum TopDownEvent {
    /// γ`index`, derived from the latest γ`index - 1` of the same nesting. γ0 has an empty reason.
    Gamma { index: usize, answer_clause: AnswerClause, reason: Reason },
    /// The latest γ leads nowhere.
    DeadEnd { reason: String },
    /// The selected goal of the latest γ throws this, and a `catch/3` takes it.
    Thrown { exception: Code },
    /// The search returns to an earlier γ, to try another choice.
    Back { index: usize, answer_clause: AnswerClause },
    /// Anything else, such as a new depth bound.
    Remark { text: String },
    /// Control passes a port of a goal. The query's own goals have depth 1. An Exit cites the clause that gave it.
    /// In the debugger, so does the first Call of a body.
    Port { port: Port, depth: usize, goal: Code, clause: Option<Cited> },
}

/// The growth of C, from the empty set.
#[derive(Clone, Debug, Default, Serialize)]
pub struct BottomUpTrace {
    pub steps: Vec<Growth>,
    /// Why it ended: "fixed point: no clause can be selected".
    pub ending: Option<String>,
    /// At the fixed point, the clauses that could never be selected.
    pub never_selected: Vec<Blocked>,
    pub notes: Vec<String>,
}

/// One state of C, and how it came about.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Growth {
    /// None for the first state, one for a step, and any number for a round.
    pub added: Vec<Derived>,
    /// All of C, sorted, for as long as it is short enough to show.
    pub set: Option<Vec<Code>>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Derived {
    pub atom: Code,
    pub reason: Reason,
}

#[derive(Clone, Debug, Serialize)]
pub struct Blocked {
    pub clause: Cited,
    /// "k is not in C".
    pub reason: String,
}

/// A top-down derivation beside the bottom-up one that it gives when read backwards.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Mirror {
    /// From γn, beside the empty C, back to γ0.
    pub rows: Vec<MirrorRow>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
pub struct MirrorRow {
    pub index: usize,
    pub answer_clause: AnswerClause,
    /// The C that holds this γ's body. It adds the selected atom, unless that is built in or there already.
    pub growth: Growth,
}

/// What can be done next in a derivation that is being stepped through.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Choices {
    /// Top-down, the atoms of the answer clause.
    pub atoms: Vec<Selectable>,
    pub choices: Vec<Choice>,
    /// Whether there are more choices than these.
    pub more: bool,
    pub advice: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Selectable {
    /// What `:select` takes.
    pub number: usize,
    pub atom: Code,
    pub selected: bool,
    /// Whether it waits for a variable, and so cannot be selected.
    pub waits: bool,
}

#[derive(Clone, Debug, Serialize)]
pub struct Choice {
    /// The command that makes it.
    pub command: String,
    pub reason: Reason,
    /// Bottom-up, the atom that it adds to C.
    pub adds: Option<Code>,
}

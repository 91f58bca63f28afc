//! What a clause is compiled to: joins of flat atoms, each of which adds rows to one relation.

use super::network::NodeId;
use super::plan::Plan;
use super::storage::TermSet;
use crate::builtins::Builtin;
use crate::engine::Incompleteness;
use crate::kb::ClauseId;
use crate::logic::{Functor, Term, Variable};

pub struct Rule {
    pub home: Home,
    pub work: Work,
}

/// The place in the program that a rule belongs to, which decides how early it runs.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Home {
    /// Absent for the query.
    pub predicate: Option<Functor>,
    /// How many negations stand around it within its clause.
    pub negations: u32,
}

pub enum Work {
    /// Copies the ground facts of a predicate.
    Load(Load),
    Join(Box<Join>),
    /// Looks up, or asks for, the user's reply to each goal that is demanded of an askable predicate.
    AskUser(AskUser),
}

pub struct Load {
    pub predicate: Functor,
    pub epoch: u32,
    /// How many clauses the predicate had when the network last looked, and how many have been read.
    pub known: usize,
    pub read: usize,
    pub facts: TermSet,
}

pub struct AskUser {
    pub predicate: Functor,
    pub bound: Vec<bool>,
    pub demand: NodeId,
    pub seen: usize,
    /// Receives the demands that no reply decides, so that the clauses can.
    pub silent: NodeId,
}

/// In a [`Join`], each argument is a variable or ground. Under a negation, [`Term::NONE`] matches anything.
#[derive(Clone)]
pub struct Atom {
    pub node: NodeId,
    pub arguments: Vec<Term>,
}

#[derive(Clone)]
pub enum Condition {
    Absent(Atom),
    Builtin(Builtin, Term),
    /// Takes the variable's value apart.
    Match(Term, Term),
    /// Binds the variable to an instance of the pattern.
    Build(Term, Term),
}

impl Condition {
    /// Whether it can give a variable its value, and so runs only after every atom has been joined.
    pub fn binds(&self) -> bool {
        matches!(self, Condition::Builtin(Builtin::Is, _) | Condition::Match(..) | Condition::Build(..))
    }
}

/// Every combination of rows that all lie below `seen` has been joined. That holds between any two batches,
/// so work can be broken off there and taken up again, also after more facts have been told.
#[derive(Default)]
pub struct Join {
    pub atoms: Vec<Atom>,
    pub conditions: Vec<Condition>,
    pub head: Vec<Term>,
    /// The clause's own number for each variable.
    pub variables: Vec<Variable>,
    pub clause: Option<ClauseId>,
    pub purpose: Purpose,
    /// Whether the first atom holds what an earlier join made of the same clause.
    pub continues: bool,
    /// How its clause was compiled, if derivations are being recorded.
    pub provenance: Option<usize>,
    /// For each atom. Empty until the first batch.
    pub seen: Vec<usize>,
    pub begun: bool,
    /// The atom whose new rows were joined last.
    pub turn: usize,
    /// How many new rows make one chunk of work.
    pub stride: usize,
    /// The most work that one batch has taken.
    pub heaviest: usize,
    /// By the atom whose new rows drive the join.
    pub plans: Vec<Option<Plan>>,
}

#[derive(Clone, Copy, Default)]
pub enum Purpose {
    /// It gives the heads of a clause.
    Head,
    /// It stores a step on the way to them.
    #[default]
    Step,
    /// It derives the demand for a goal. A comparison that raises an error lets the demand through, so that the clause
    /// itself reports the error.
    Demand { goal: Term, unbound: Option<Variable> },
    /// It derives nothing, and notes whether its body ever held.
    Alarm { alarm: Alarm, rang: bool },
}

#[derive(Clone, Copy)]
pub enum Alarm {
    /// A goal waits for ever.
    Stuck(Incompleteness),
    /// A variable ranges over the constants. The incompleteness names a goal that waits for it, if any does.
    Ranges(Variable, Option<Incompleteness>),
}

impl Rule {
    /// The nodes that it reads, each with whether it is under a negation.
    pub fn reads(&self) -> impl Iterator<Item = (NodeId, bool)> + '_ {
        let (atoms, conditions, demand): (&[Atom], &[Condition], _) = match &self.work {
            Work::Load(_) => (&[], &[], None),
            Work::Join(join) => (&join.atoms, &join.conditions, None),
            Work::AskUser(consult) => (&[], &[], Some((consult.demand, false))),
        };
        let denied = conditions.iter().filter_map(|condition| match condition {
            Condition::Absent(atom) => Some((atom.node, true)),
            _ => None,
        });
        atoms.iter().map(|atom| (atom.node, false)).chain(denied).chain(demand)
    }

    /// Whether its rows are atoms derived by a clause, rather than demands or intermediate results.
    pub fn derives_atoms(&self) -> bool {
        matches!(&self.work, Work::Join(join) if matches!(join.purpose, Purpose::Head) && self.home.predicate.is_some())
    }
}

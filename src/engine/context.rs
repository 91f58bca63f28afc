//! What every engine works in, and what is kept from one query to the next.

use rustc_hash::FxHashMap;

use super::bottom_up::Network;
use super::top_down::Program;
use super::{Doubt, EngineError};
use crate::host::{Budget, Progress, Stop};
use crate::kb::{Askability, ClauseId, KnowledgeBase, Reply};
use crate::logic::{Term, Terms};

pub struct Context<'a> {
    pub terms: &'a mut Terms,
    pub kb: &'a KnowledgeBase,
    pub memo: &'a mut Memo,
    pub budget: Budget,
}

/// Compiled clauses, indexes and derived relations. Each part notices for itself when it is out of date.
#[derive(Default)]
pub struct Memo {
    pub(super) program: Program,
    pub(super) network: Network,
    /// The questions that got no reply to keep, and are not to be put again for now.
    pub declined: FxHashMap<Term, Declined>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declined {
    /// The user said to let the goal fail this time.
    Fail,
    /// There was nobody to ask.
    Nobody,
}

/// A question that a search needs a reply to.
#[derive(Clone, Debug)]
pub struct Inquiry {
    pub question: Term,
    /// The rules that need it, from the nearest up to the query.
    pub needed_by: Vec<Need>,
}

#[derive(Clone, Copy, Debug)]
pub struct Need {
    pub clause: ClauseId,
    /// The goal that the clause is being used for, where that is known.
    pub goal: Option<Term>,
}

impl Need {
    /// How many rules `why` can go up.
    pub const MOST: usize = 1000;
}

/// What the user has said about a goal.
pub enum Testimony {
    /// Nothing, so the clauses decide.
    Silent,
    /// This instance of it is true.
    Holds(Term),
    Fails,
    Waits,
    Ask(Term),
    Unanswered(Term),
}

/// Why an engine cannot go on.
#[derive(Debug)]
pub enum Halt {
    Stop(Stop),
    Error(EngineError),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        Halt::Stop(stop)
    }
}

impl From<EngineError> for Halt {
    fn from(error: EngineError) -> Halt {
        Halt::Error(error)
    }
}

/// Adds a doubt, unless it is known or there are plenty.
pub fn note_doubt(doubts: &mut Vec<Doubt>, doubt: Doubt) {
    let alike =
        doubts.iter().filter(|known| std::mem::discriminant(*known) == std::mem::discriminant(&doubt));
    if alike.count() < 3 && !doubts.contains(&doubt) {
        doubts.push(doubt);
    }
}

impl Context<'_> {
    /// The memory in use, but for what the memo's network and the running search hold.
    pub(super) fn shared_bytes(&self) -> usize {
        self.terms.bytes() + self.kb.bytes()
    }

    /// Whether a search that holds `bytes` may go on.
    pub fn poll(&self, bytes: usize, progress: Progress) -> Result<(), Stop> {
        if self.terms.is_full() {
            return Err(Stop::Memory);
        }
        self.budget.report(self.shared_bytes() + bytes, progress)
    }

    pub fn testimony(&mut self, goal: Term) -> Testimony {
        let question = match self.kb.askability(self.terms, goal) {
            Askability::No => return Testimony::Silent,
            Askability::Waits => return Testimony::Waits,
            Askability::Question(question) => question,
        };
        match (self.kb.reply(question), self.memo.declined.get(&question)) {
            (Some(Reply::Yes), _) => Testimony::Holds(question),
            (Some(Reply::Value(value)), _) => Testimony::Holds(self.terms.instantiate(question, &[value])),
            (Some(Reply::Unknown), _) => Testimony::Silent,
            (Some(Reply::No), _) | (None, Some(Declined::Fail)) => Testimony::Fails,
            (None, Some(Declined::Nobody)) => Testimony::Unanswered(question),
            (None, None) => Testimony::Ask(question),
        }
    }
}

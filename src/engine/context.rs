//! What every engine works in, and what is kept from one query to the next.

use rustc_hash::FxHashMap;

use super::bottom_up::Network;
use super::top_down::ClauseCache;
use super::{EngineError, Incompleteness};
use crate::builtins::Runtime;
use crate::host::{Budget, Progress, Stop};
use crate::kb::{Askability, ClauseId, KnowledgeBase, Reply};
use crate::logic::{Term, Terms};

pub struct Context<'a> {
    pub terms: &'a mut Terms,
    pub kb: &'a KnowledgeBase,
    pub cache: &'a mut EngineCache,
    pub budget: Budget,
}

/// Clause indexes and derived relations. Each part notices for itself when it is out of date.
#[derive(Default)]
pub struct EngineCache {
    pub(super) clauses: ClauseCache,
    pub(super) network: Network,
    /// The work of all the goals that top-down searches have delegated to the bottom-up engine.
    pub(super) delegated_work: u64,
    /// The questions that got no lasting reply, and are not to be asked again for now.
    pub declined: FxHashMap<Term, Declined>,
    /// What a Prolog search begins with a copy of: the global variables, the random numbers, and unread input.
    pub runtime: Runtime,
}

impl EngineCache {
    /// Drops all that refers to stored terms.
    pub fn forget_terms(&mut self) {
        *self = EngineCache { runtime: std::mem::take(&mut self.runtime), ..EngineCache::default() };
    }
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
pub struct UserQuestion {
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
pub enum UserAnswer {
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
#[derive(Debug, derive_more::From)]
pub enum Abort {
    Stop(Stop),
    Error(EngineError),
}

/// Records a cause of incompleteness, unless it is known already or the list is long.
pub fn note_incompleteness(causes: &mut Vec<Incompleteness>, cause: Incompleteness) {
    let alike =
        causes.iter().filter(|known| std::mem::discriminant(*known) == std::mem::discriminant(&cause));
    if alike.count() < 3 && !causes.contains(&cause) {
        causes.push(cause);
    }
}

impl Context<'_> {
    /// The memory in use, not counting the cached network and the running search.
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

    pub fn user_answer(&mut self, goal: Term) -> UserAnswer {
        let question = match self.kb.askability(self.terms, goal) {
            Askability::No => return UserAnswer::Silent,
            Askability::Waits => return UserAnswer::Waits,
            Askability::Question(question) => question,
        };
        match (self.kb.reply(question), self.cache.declined.get(&question)) {
            (Some(Reply::Yes), _) => UserAnswer::Holds(question),
            (Some(Reply::Value(value)), _) => UserAnswer::Holds(self.terms.instantiate(question, &[value])),
            (Some(Reply::Unknown), _) => UserAnswer::Silent,
            (Some(Reply::No), _) | (None, Some(Declined::Fail)) => UserAnswer::Fails,
            (None, Some(Declined::Nobody)) => UserAnswer::Unanswered(question),
            (None, None) => UserAnswer::Ask(question),
        }
    }
}

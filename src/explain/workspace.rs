//! What explaining works in: an engine's context, with a knowledge base that can suppose facts.

use crate::engine::{self, Context, EngineError, Memo, Options, Solution};
use crate::host::Budget;
use crate::kb::KnowledgeBase;
use crate::logic::{Query, Term, Terms};

pub struct Workspace<'a> {
    pub terms: &'a mut Terms,
    pub kb: &'a mut KnowledgeBase,
    pub memo: &'a mut Memo,
    pub budget: Budget,
}

impl Workspace<'_> {
    pub fn context(&mut self) -> Context<'_> {
        Context { terms: self.terms, kb: self.kb, memo: self.memo, budget: self.budget.clone() }
    }

    /// Runs `work` as though `facts` had been told.
    pub fn supposing<T>(&mut self, facts: &[Term], work: impl FnOnce(&mut Context) -> T) -> T {
        let (memo, budget) = (&mut *self.memo, self.budget.clone());
        self.kb.supposing(self.terms, facts, |kb, terms, _| work(&mut Context { terms, kb, memo, budget }))
    }

    /// Looks for one proof of `goal`, with the default engine, as though `facts` had been told.
    pub fn prove(&mut self, goal: Term, facts: &[Term]) -> Result<Solution, EngineError> {
        let query = Query::of_goal(self.terms, goal);
        self.follows(&query, facts)
    }

    pub fn follows(&mut self, query: &Query, facts: &[Term]) -> Result<Solution, EngineError> {
        self.supposing(facts, |cx| engine::solve(cx, query, Options::default(), 1))
    }
}

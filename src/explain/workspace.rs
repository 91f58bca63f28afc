//! An engine's context, with a knowledge base to which facts can be added temporarily.

use crate::engine::{self, Context, EngineCache, EngineError, Solution};
use crate::host::Budget;
use crate::kb::KnowledgeBase;
use crate::logic::{Query, Term, Terms};

pub struct Workspace<'a> {
    pub terms: &'a mut Terms,
    pub kb: &'a mut KnowledgeBase,
    pub cache: &'a mut EngineCache,
    pub budget: Budget,
}

impl Workspace<'_> {
    pub fn context(&mut self) -> Context<'_> {
        Context { terms: self.terms, kb: self.kb, cache: self.cache, budget: self.budget.clone() }
    }

    /// Looks for one proof of `goal`, with the default engine, as though `facts` had been told.
    pub fn prove(&mut self, goal: Term, facts: &[Term]) -> Result<Solution, EngineError> {
        let query = Query::of_goal(self.terms, goal);
        self.follows(&query, facts)
    }

    pub fn follows(&mut self, query: &Query, facts: &[Term]) -> Result<Solution, EngineError> {
        let (cache, budget) = (&mut *self.cache, self.budget.clone());
        self.kb.supposing(self.terms, facts, |kb, terms, _| {
            engine::solve_in_time(&mut Context { terms, kb, cache, budget }, query, 1)
        })
    }
}

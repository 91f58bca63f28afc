//! Where each goal is written. That says which of its variables are local, and whom to blame for it.

use std::ops::Index;

use rustc_hash::FxHashMap;

use crate::analysis::Locals;
use crate::builtins::{Builtin, Literal, is_dif};
use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::{Clause, Term, Terms, Variable, symbol};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CallSiteId(pub u32);

pub struct CallSite {
    /// Absent for the query, and for a clause that this search has asserted.
    pub clause: Option<ClauseId>,
    /// Whether it stands in the query or in a clause that the user told, so that a message can point to it.
    pub is_users: bool,
    /// The goal as written. For one that is built at run time, it is the goal that calls it.
    pub source: Term,
    pub is_written: bool,
    /// What the compiler makes code for. It differs from the source in the [skeleton](super::meta_call) of a goal.
    pub goal: Term,
    /// The sites of the goals inside it.
    pub parts: [CallSiteId; 2],
    /// For a negation or a `\=` in a clause that has local variables: the others, for which alone it waits.
    pub shared: Option<Vec<Variable>>,
}

impl CallSite {
    pub fn is_dif(&self, terms: &Terms) -> bool {
        terms.functor(self.goal).is_some_and(|functor| is_dif(terms, functor))
    }
}

pub struct CallSites {
    all: Vec<CallSite>,
    first_of_clause: FxHashMap<ClauseId, CallSiteId>,
}

impl CallSiteId {
    /// Of a goal that nobody wrote.
    pub const UNKNOWN: CallSiteId = CallSiteId(0);
    /// Of the goal that ends the condition of `*->`.
    pub const SOFT_CUT: CallSiteId = CallSiteId(1);

    /// The site of the goal that stands so many places later in the same body.
    pub fn plus(self, places: usize) -> CallSiteId {
        CallSiteId(self.0 + places as u32)
    }
}

impl Default for CallSites {
    fn default() -> CallSites {
        let source = Term::name(symbol::TRUE);
        let unknown = || CallSite {
            clause: None,
            is_users: false,
            source,
            goal: source,
            is_written: false,
            parts: [CallSiteId::UNKNOWN; 2],
            shared: None,
        };
        CallSites { all: vec![unknown(), unknown()], first_of_clause: FxHashMap::default() }
    }
}

impl Index<CallSiteId> for CallSites {
    type Output = CallSite;

    fn index(&self, id: CallSiteId) -> &CallSite {
        &self.all[id.0 as usize]
    }
}

impl CallSites {
    /// The site of the first goal of a clause.
    pub fn of_clause(&mut self, kb: &KnowledgeBase, terms: &Terms, id: ClauseId) -> CallSiteId {
        if let Some(&first) = self.first_of_clause.get(&id) {
            return first;
        }
        let first = self.add(kb, terms, kb.clause(id), Some(id), !id.is_library());
        self.first_of_clause.insert(id, first);
        first
    }

    /// For when clauses may have been linked afresh.
    pub fn forget_clauses(&mut self) {
        self.first_of_clause.clear();
    }

    /// As [`add`](Self::add), for the goals that `caller` has built. That is the one to blame for them.
    pub fn add_built(
        &mut self,
        kb: &KnowledgeBase,
        terms: &Terms,
        clause: &Clause,
        caller: CallSiteId,
    ) -> CallSiteId {
        let CallSite { clause: id, is_users, source, .. } = self[caller];
        let first = self.add(kb, terms, clause, id, is_users);
        self.all[first.0 as usize..]
            .iter_mut()
            .for_each(|site| (site.source, site.is_written) = (source, false));
        first
    }

    /// Adds a site for each goal of the body, and for each goal inside those. Gives the first.
    pub fn add(
        &mut self,
        kb: &KnowledgeBase,
        terms: &Terms,
        clause: &Clause,
        id: Option<ClauseId>,
        is_users: bool,
    ) -> CallSiteId {
        let first = CallSiteId(self.all.len() as u32);
        let site = |source, is_written| CallSite {
            clause: id,
            is_users,
            source,
            goal: source,
            is_written,
            parts: [first; 2],
            shared: None,
        };
        self.all.extend(clause.body().iter().map(|&goal| site(goal, true)));
        let locals = Locals::of_clause(kb, terms, clause);
        let mut at = first.0 as usize;
        while let Some(&CallSite { source, is_written, .. }) = self.all.get(at) {
            let (next, literal) = (CallSiteId(self.all.len() as u32), Literal::of(terms, source));
            let is_conditional =
                [symbol::THEN, symbol::SOFT_THEN].iter().any(|&arrow| terms.as_pair(source, arrow).is_some());
            self.all[at].parts = match literal {
                _ if !is_written => [CallSiteId(at as u32); 2],
                Literal::Call(inner) if inner.is_variable() => {
                    self.all.push(site(source, false));
                    [next; 2]
                }
                _ if is_conditional
                    || matches!(literal, Literal::And | Literal::Or | Literal::Not(_) | Literal::Call(_)) =>
                {
                    self.all.extend(terms.arguments(source).iter().map(|&part| site(part, true)));
                    [next, next.plus(1)]
                }
                // Such as `call/2` and `catch/3`.
                Literal::Atom(functor) if terms.builtin_entry(functor).is_some() => {
                    self.all.push(site(source, false));
                    [next; 2]
                }
                _ => [CallSiteId::UNKNOWN; 2],
            };
            if is_written
                && matches!(literal, Literal::Not(_) | Literal::Builtin(Builtin::Different))
                && !self.all[at].is_dif(terms)
            {
                self.all[at].shared = (!locals.is_empty()).then(|| locals.shared(terms, source));
            }
            at += 1;
        }
        first
    }
}

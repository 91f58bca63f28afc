//! Which predicates have a probabilistic choice below them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::{Use, called, each_use};
use crate::kb::KnowledgeBase;
use crate::logic::{Choice, Functor, Term, Terms};

#[derive(Default)]
pub struct Chances {
    /// Those from which written goals lead to a choice.
    uncertain: FxHashSet<Functor>,
}

impl Chances {
    pub fn of(kb: &KnowledgeBase, terms: &Terms) -> Chances {
        let (mut callers, mut pending) = (FxHashMap::<Functor, Vec<Functor>>::default(), Vec::new());
        for predicate in kb.predicates().filter(|_| kb.has_choices()) {
            for &id in predicate.rules() {
                each_use(kb, terms, kb.clause(id).body(), |used| match used {
                    Use::Call { predicate: goal, .. } if Choice::is_goal(terms, goal) => {
                        pending.push(predicate.functor)
                    }
                    Use::Call { predicate: goal, .. } => {
                        callers.entry(goal).or_default().push(predicate.functor)
                    }
                    Use::Unknown | Use::Assert(_) | Use::Retract(_) => {}
                });
            }
        }
        let mut uncertain = FxHashSet::default();
        while let Some(predicate) = pending.pop() {
            uncertain.insert(predicate);
            pending.extend(callers.remove(&predicate).into_iter().flatten());
        }
        Chances { uncertain }
    }

    /// Whether a choice lies below `goals`. One that is reached only by a goal built at run time is not seen.
    pub fn lie_below(&self, kb: &KnowledgeBase, terms: &Terms, goals: &[Term]) -> bool {
        !self.uncertain.is_empty() && called(kb, terms, goals).iter().any(|one| self.uncertain.contains(one))
    }
}

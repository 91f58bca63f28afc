//! A recursion that adds to a number at each step and goes round a cycle of facts, as the length of a path does.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Finding, Flaw, WholeProgram, poll};
use crate::analysis::Dependencies;
use crate::builtins::{Builtin, Literal};
use crate::host::{Budget, Stop};
use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::{Clause, Term, Terms, symbol};

pub fn find(whole: &WholeProgram, terms: &Terms, clause: ClauseId) -> Result<Option<Finding>, Stop> {
    let Some(counting) = Counting::of(whole.kb, terms, whole.kb.clause(clause)) else { return Ok(None) };
    Ok(counting.has_cycle(whole.kb, terms, whole.budget)?.then_some(Finding::In(clause, Flaw::Endless)))
}

/// A rule whose body has a call of its own predicate, an `is` that adds to what that gives, and at most one more atom.
struct Counting {
    /// The other arguments of the head, and those of the call.
    ends: [Vec<Term>; 2],
    link: Option<Term>,
    variables: usize,
}

impl Counting {
    fn of(kb: &KnowledgeBase, terms: &Terms, clause: &Clause) -> Option<Counting> {
        let (mut call, mut sum, mut link) = (None, None, None);
        for &goal in clause.body() {
            let role = match kb.literal(terms, goal) {
                Literal::Atom(functor) if Some(functor) == terms.functor(clause.head) => &mut call,
                Literal::Atom(_) => &mut link,
                Literal::Builtin(Builtin::Is) => &mut sum,
                _ => return None,
            };
            role.replace(goal).is_none().then_some(())?;
        }
        let (&[total, value], call) = (terms.arguments(sum?), terms.arguments(call?)) else { return None };
        let (left, right) = terms.as_pair(value, symbol::PLUS).or(terms.as_pair(value, symbol::TIMES))?;
        let head = terms.arguments(clause.head);
        let column = (0..head.len()).find(|&at| head[at] == total && [left, right].contains(&call[at]))?;
        let ends = [head, call].map(|arguments| [&arguments[..column], &arguments[column + 1..]].concat());
        Some(Counting { ends, link, variables: clause.names().len() })
    }

    /// Whether the steps that the facts allow lead back to where they began.
    fn has_cycle(&self, kb: &KnowledgeBase, terms: &Terms, budget: &Budget) -> Result<bool, Stop> {
        let Some((link, predicate)) = self.link.and_then(|link| Some((link, terms.functor(link)?))) else {
            return Ok(self.ends[0] == self.ends[1]);
        };
        let (mut nodes, mut steps) =
            (IndexSet::<Vec<Term>, FxBuildHasher>::default(), Vec::<Vec<(usize, ())>>::new());
        for (step, fact) in kb.clauses_for(predicate).iter().map(|&id| kb.clause(id)).enumerate() {
            poll(budget, step)?;
            let mut values = vec![Term::NONE; self.variables];
            if !fact.is_ground_fact() || !terms.matches(link, fact.head, &mut values) {
                continue;
            }
            let value = |end: &Term| {
                end.as_variable()
                    .map(|v| values[v.index()])
                    .filter(|&value| value != Term::NONE)
                    .unwrap_or(*end)
            };
            let [from, to] =
                self.ends.each_ref().map(|ends| nodes.insert_full(ends.iter().map(value).collect()).0);
            if from == to {
                return Ok(true);
            }
            steps.resize_with(nodes.len(), Vec::new);
            steps[from].push((to, ()));
        }
        Ok(Dependencies::components_of(&steps).0.iter().any(|members| members.len() > 1))
    }
}

//! The line between pure and procedural: whether all that a query reaches has a logical reading.

use super::calls::{Provider, called};
use super::{Dependencies, ProgramAnalysis};
use crate::builtins::{Control, Kind, Literal, is_changing_function};
use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::{Choice, Functor, Term, Terms};

/// A goal that only Prolog's order gives a meaning to. No `clause` means the query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Procedural {
    pub clause: Option<ClauseId>,
    pub predicate: Functor,
}

/// Why the logical engines refuse a query.
#[derive(Clone, Copy, Debug)]
pub enum Impurity {
    Procedural(Procedural),
    /// It reaches a predicate that SWI-Prolog has and ponens lacks, for which `no` would mislead.
    Lacking(Procedural),
}

/// Whether `predicate` is a choice, or a built-in that has no logical reading. The library's are judged by their clauses.
pub(super) fn is_procedural(kb: &KnowledgeBase, terms: &Terms, predicate: Functor) -> bool {
    Choice::is_goal(terms, predicate)
        || kb.row(terms, predicate).is_some_and(|row| match row.kind {
            Kind::Logical(_) | Kind::Clauses | Kind::Control(Control::Call | Control::Phrase) => false,
            Kind::Procedure(_)
            | Kind::Control(Control::Cut | Control::Then | Control::SoftThen | Control::Operation(_)) => true,
        })
}

/// A function such as `random/1` in a body that does arithmetic. Its value depends on when it is asked for.
pub(super) fn changing_function(kb: &KnowledgeBase, terms: &Terms, body: &[Term]) -> Option<Functor> {
    let (mut computes, mut found) = (false, None);
    kb.each_leaf(terms, body, |_, literal, _| {
        computes |= matches!(literal, Literal::Builtin(builtin) if builtin.is_arithmetic())
    });
    terms.walk(body, |part| {
        found = found.or(terms.functor(part).filter(|functor| {
            computes && is_changing_function(terms.text(functor.name), functor.arity) && !body.contains(&part)
        }));
        computes
    });
    found
}

/// Whether `predicate` is `call/N` or `phrase`.
pub(super) fn calls_argument(kb: &KnowledgeBase, terms: &Terms, predicate: Functor) -> bool {
    kb.row(terms, predicate)
        .is_some_and(|row| matches!(row.kind, Kind::Control(Control::Call | Control::Phrase)))
}

impl ProgramAnalysis {
    /// The bodies that the user wrote, of `goals` and all that they reach.
    fn bodies<'a>(
        &'a self,
        kb: &'a KnowledgeBase,
        goals: &'a [Term],
    ) -> impl Iterator<Item = (Option<ClauseId>, &'a [Term])> {
        let own = self.graph.rules(kb).filter(|id| !id.is_library());
        [(None, goals)].into_iter().chain(own.map(|id| (Some(id), kb.clause(id).body())))
    }

    /// This analysis of `goals`, widened to the goals and closures that they pass, until one is procedural. A goal that
    /// is built at run time is not seen.
    pub(super) fn with_closures(
        mut self,
        kb: &KnowledgeBase,
        terms: &Terms,
        goals: &[Term],
    ) -> ProgramAnalysis {
        while self.whole.calls && !self.whole.procedural {
            let mut roots: Vec<Functor> =
                self.bodies(kb, goals).flat_map(|body| called(kb, terms, body.1)).collect();
            roots.retain(|&root| self.graph.node(root).is_none());
            if roots.is_empty() {
                break;
            }
            let graph =
                Dependencies::of_predicates(kb, terms, self.graph.predicates.iter().copied().chain(roots));
            self = ProgramAnalysis::over(kb, terms, graph, self.whole);
        }
        self
    }

    /// The first goal of the user's, nearest to `goals`, that keeps them from being pure.
    pub(super) fn impurity(&self, kb: &KnowledgeBase, terms: &Terms, goals: &[Term]) -> Option<Impurity> {
        let first = |is_it: &dyn Fn(Functor) -> bool| {
            self.bodies(kb, goals).find_map(|(clause, body)| {
                called(kb, terms, body)
                    .into_iter()
                    .find(|&predicate| is_it(predicate))
                    .map(|predicate| Procedural { clause, predicate })
            })
        };
        if self.whole.procedural {
            let changing = || {
                self.bodies(kb, goals).find_map(|(clause, body)| {
                    changing_function(kb, terms, body).map(|predicate| Procedural { clause, predicate })
                })
            };
            let called =
                first(&|predicate| match (kb.own_definition(predicate), self.graph.node(predicate)) {
                    (Some(own), _) => own.is_moded(),
                    (None, Some(_)) => self.traits(predicate).procedural,
                    (None, None) => Provider::of(kb, terms, predicate) == Provider::Procedure,
                });
            return called.or_else(changing).map(Impurity::Procedural);
        }
        let is_missing = |predicate| kb.definition(predicate).is_none() && kb.lacks(terms, predicate);
        self.graph
            .predicates
            .iter()
            .any(|&predicate| is_missing(predicate))
            .then(|| first(&is_missing))
            .flatten()
            .map(Impurity::Lacking)
    }
}

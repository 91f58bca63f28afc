//! Finding the clauses whose heads may match a goal, without a scan of a million facts for each goal.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::{Functor, Substitution, Term, Terms};

/// Predicates with at most this many clauses are scanned.
const FEW: usize = 8;

/// The clauses of one predicate by one of their arguments.
#[derive(Default)]
struct Column {
    ground: FxHashMap<Term, SmallVec<[ClauseId; 2]>>,
    /// The clauses that have a variable in this argument.
    open: Vec<ClauseId>,
}

/// Hash indexes on single arguments, each built when first needed. It serves one state of a knowledge base.
#[derive(Default)]
pub struct ClauseIndex {
    columns: FxHashMap<(Functor, usize), Column>,
    whole: FxHashMap<Functor, Rc<[ClauseId]>>,
}

impl ClauseIndex {
    /// In the order told, all the clauses whose heads unify with `goal`, and perhaps others.
    pub fn candidates(&mut self, kb: &KnowledgeBase, terms: &Terms, goal: Term) -> Rc<[ClauseId]> {
        let Some(functor) = terms.functor(goal) else { return Rc::default() };
        let all = kb.clauses_for(functor);
        let mut best = None;
        let mut fewest = all.len();
        for (position, &argument) in terms.arguments(goal).iter().enumerate() {
            if fewest > FEW && argument.is_ground() {
                let column = self
                    .columns
                    .entry((functor, position))
                    .or_insert_with(|| column(kb, terms, all, position));
                let count = column.open.len() + column.ground.get(&argument).map_or(0, |ids| ids.len());
                if count < fewest {
                    (best, fewest) = (Some((position, argument)), count);
                }
            }
        }
        let Some((position, argument)) = best else {
            return Rc::clone(self.whole.entry(functor).or_insert_with(|| all.into()));
        };
        let column = &self.columns[&(functor, position)];
        let mut ids = [&column.open[..], column.ground.get(&argument).map_or(&[], |ids| ids)].concat();
        ids.sort();
        ids.into()
    }

    /// The clauses whose heads unify with `goal`, in the order told.
    pub fn matching<'a>(
        &mut self,
        kb: &'a KnowledgeBase,
        terms: &'a mut Terms,
        goal: Term,
    ) -> impl Iterator<Item = ClauseId> + use<'a> {
        let candidates = self.candidates(kb, terms, goal);
        (0..candidates.len())
            .map(move |at| candidates[at])
            .filter(move |&id| unify_apart(terms, kb.clause(id).head, goal))
    }
}

fn column(kb: &KnowledgeBase, terms: &Terms, clauses: &[ClauseId], position: usize) -> Column {
    let mut column = Column::default();
    for &id in clauses {
        match terms.arguments(kb.clause(id).head)[position] {
            argument if argument.is_ground() => column.ground.entry(argument).or_default().push(id),
            _ => column.open.push(id),
        }
    }
    column
}

/// Whether two terms unify once they share no variable.
pub fn unify_apart(terms: &mut Terms, a: Term, b: Term) -> bool {
    if a.is_ground() && b.is_ground() {
        return a == b;
    }
    let b = if a.is_ground() { b } else { terms.shift(b, terms.variable_bound(&[a])) };
    Substitution::unifier(terms, a, b).is_some()
}

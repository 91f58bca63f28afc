//! When trying the constants for an unbound variable gives the verdict that holds over all terms.
//!
//! With no test on such a variable, any constant does as well as any other term. `\=` and negation can tell a
//! constant from the terms that the program never mentions, but cannot tell those terms apart except by equality
//! (Datalog is generic). So a few spare constants stand for them all: one for each such variable of a clause.
//! Nothing stands for all numbers or all compound terms.

use rustc_hash::FxHashSet;

use super::{Locals, ProgramAnalysis};
use crate::builtins::{Builtin, Literal};
use crate::kb::KnowledgeBase;
use crate::logic::{Clause, Fold, Functor, Term, Terms, Variable, conjuncts, disjuncts};

/// With more, a join over a few such variables would be too large.
const MOST_SPARES: usize = 4;

/// How many constants, besides its own, a program needs so that they stand for all terms; `None` if none will do.
pub fn spare_constants(
    kb: &KnowledgeBase,
    terms: &Terms,
    analysis: &ProgramAnalysis,
    query: &Clause,
) -> Option<usize> {
    if analysis.has_other_terms(kb, terms) {
        return None;
    }
    let mut program = Openness { kb, terms, columns: FxHashSet::default() };
    for members in &analysis.graph.components {
        let rules = || members.iter().flat_map(|&node| kb.rules_for(analysis.graph.predicates[node]));
        while rules().filter(|&&id| program.open_head(kb.clause(id))).count() > 0 {}
    }
    let (mut most, mut is_tested) = (0, false);
    for clause in analysis.graph.rules(kb).map(|id| kb.clause(id)).chain([query]) {
        most = most.max(program.open_variables(clause, &mut is_tested)?);
    }
    match is_tested {
        false => Some(0),
        // The user is not to be asked about an invented constant.
        true => (most <= MOST_SPARES && !analysis.whole.asks).then_some(most),
    }
}

/// A variable or an argument is *open* if it may hold any term, and not just one that the program mentions.
struct Openness<'a> {
    kb: &'a KnowledgeBase,
    terms: &'a Terms,
    /// The open arguments of the predicates.
    columns: FxHashSet<(Functor, usize)>,
}

impl Openness<'_> {
    /// The variables that the atoms of a conjunction give a value which the program mentions.
    fn closed_by_atoms(&self, goals: &[Term]) -> FxHashSet<Variable> {
        let mut closed = FxHashSet::default();
        for &goal in goals {
            if let Literal::Atom(functor) = self.kb.literal(self.terms, goal)
                && !self.kb.definition(functor).is_some_and(|predicate| predicate.is_askable())
            {
                let arguments = self.terms.arguments(goal).iter().enumerate();
                let given = arguments.filter(|&(column, _)| !self.columns.contains(&(functor, column)));
                closed.extend(given.filter_map(|(_, argument)| argument.as_variable()));
            }
        }
        closed
    }

    /// The same, and those that its equations or all branches of its disjunctions give such a value.
    fn closed(&self, goals: &[Term]) -> FxHashSet<Variable> {
        let mut closed = self.closed_by_atoms(goals);
        for &goal in goals {
            let is_closed =
                |side: &Term| side.as_variable().is_none_or(|variable| closed.contains(&variable));
            match (self.kb.literal(self.terms, goal), self.terms.arguments(goal)) {
                (Literal::Builtin(Builtin::Equal), sides) if sides.iter().any(is_closed) => {
                    closed.extend(self.terms.variables(sides))
                }
                (Literal::Or, _) => {
                    let branches = disjuncts(self.terms, goal).into_iter();
                    let by_each = branches.map(|branch| self.closed_by_atoms(&conjuncts(self.terms, branch)));
                    closed.extend(by_each.reduce(|a, b| &a & &b).unwrap_or_default());
                }
                _ => {}
            }
        }
        closed
    }

    /// Marks the arguments that `clause` leaves open. Returns whether any is new.
    fn open_head(&mut self, clause: &Clause) -> bool {
        let (closed, before) = (self.closed(clause.body()), self.columns.len());
        for (column, argument) in self.terms.arguments(clause.head).iter().enumerate() {
            let is_open = argument.as_variable().is_some_and(|variable| !closed.contains(&variable));
            self.columns.extend(self.terms.functor(clause.head).filter(|_| is_open).map(|own| (own, column)));
        }
        self.columns.len() > before
    }

    /// How many open variables a clause has, unless arithmetic or a type test meets one.
    /// Sets `is_tested` if a negation or `\=` does.
    fn open_variables(&self, clause: &Clause, is_tested: &mut bool) -> Option<usize> {
        let (terms, locals) = (self.terms, Locals::of_clause(self.kb, self.terms, clause));
        let mut closed = self.closed(clause.body());
        let mut open: FxHashSet<Variable> = terms.variables(&[clause.head]).into_iter().collect();
        open.retain(|variable| !closed.contains(variable));
        // Each conjunction comes with the variables that it closes, which are open again after it.
        let mut fold = Fold::new([clause.body().to_vec()]);
        while let Some(goals) =
            fold.next(|own: Vec<_>, _| own.iter().for_each(|variable| _ = closed.remove(variable)))
        {
            let closes =
                self.closed(&goals).into_iter().filter(|&variable| closed.insert(variable)).collect();
            let mut inner = Vec::new();
            for goal in goals {
                let mut own = locals.shared(terms, goal);
                own.retain(|variable| !closed.contains(variable));
                let parts = match self.kb.literal(terms, goal) {
                    Literal::Builtin(Builtin::Is | Builtin::Compare(_) | Builtin::TypeTest(_)) => {
                        own.is_empty().then(Vec::new)?
                    }
                    Literal::Builtin(Builtin::Different) => {
                        *is_tested |= !own.is_empty();
                        Vec::new()
                    }
                    Literal::Not(inner) => {
                        *is_tested |= !own.is_empty();
                        vec![inner]
                    }
                    Literal::Call(inner) => vec![inner],
                    Literal::And | Literal::Or => disjuncts(terms, goal),
                    Literal::Builtin(Builtin::True | Builtin::Equal)
                    | Literal::Atom(_)
                    | Literal::Uncallable => Vec::new(),
                };
                open.extend(own);
                inner.extend(parts.into_iter().map(|part| conjuncts(terms, part)));
            }
            fold.branch(closes, inner);
        }
        Some(open.len())
    }
}

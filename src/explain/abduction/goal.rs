//! The goals that a state has still to prove. They are held as terms, so that a substitution applies to a
//! whole state at once, and two states are the same exactly when their terms are.

use rustc_hash::FxHashMap;

use crate::analysis::Locals;
use crate::engine::Incompleteness;
use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::{Choice, Clause, Term, Terms, Variable, View, symbol};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Goal {
    Prove(Subgoal),
    /// This atom is to be assumed, once it is ground.
    Assume(Term),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Subgoal {
    pub term: Term,
    /// Its place among the [`Sources`].
    source: Term,
    /// A term, with those of its variables that are local to a negation.
    locals: Term,
}

impl Goal {
    pub fn encode(self, terms: &mut Terms) -> Term {
        match self {
            Goal::Prove(goal) => terms.compound(symbol::CALL, &[goal.term, goal.source, goal.locals]),
            Goal::Assume(atom) => terms.compound(symbol::TRUE, &[atom]),
        }
    }

    pub fn decode(terms: &Terms, encoded: Term) -> Goal {
        match terms.view(encoded) {
            View::Compound(_, &[term, source, locals]) => Goal::Prove(Subgoal { term, source, locals }),
            View::Compound(_, &[atom]) => Goal::Assume(atom),
            _ => Goal::Assume(encoded),
        }
    }

    /// Its variables that something else may bind.
    pub fn variables(self, terms: &Terms) -> Vec<Variable> {
        match self {
            Goal::Prove(goal) => {
                let locals = terms.variables(&[goal.locals]);
                terms.variables(&[goal.term]).into_iter().filter(|v| !locals.contains(v)).collect()
            }
            Goal::Assume(atom) => terms.variables(&[atom]),
        }
    }
}

impl Subgoal {
    /// Whether all its variables are local to a negation.
    pub fn is_closed(self, terms: &Terms) -> bool {
        self.term.is_ground() || Goal::Prove(self).variables(terms).is_empty()
    }

    /// A part of this goal, as a goal of its own.
    pub fn part(self, terms: &mut Terms, term: Term) -> Term {
        Goal::Prove(Subgoal { term, ..self }).encode(terms)
    }
}

/// Where each goal was written.
#[derive(Default)]
pub struct Sources {
    /// No clause means the query.
    written: Vec<(Option<ClauseId>, Term)>,
    bodies: FxHashMap<ClauseId, Term>,
}

impl Sources {
    /// The body of a clause, as a list of goals.
    pub fn body(&mut self, kb: &KnowledgeBase, terms: &mut Terms, id: ClauseId) -> Term {
        if kb.clause(id).body().is_empty() {
            return Term::name(symbol::NIL);
        }
        let body = self
            .bodies
            .get(&id)
            .copied()
            .unwrap_or_else(|| self.goals(kb, terms, Some(id), kb.clause(id), None));
        *self.bodies.entry(id).or_insert(body)
    }

    /// The same for a query too, and for one that stands for a part of the goal `within`.
    pub fn goals(
        &mut self,
        kb: &KnowledgeBase,
        terms: &mut Terms,
        id: Option<ClauseId>,
        clause: &Clause,
        within: Option<Subgoal>,
    ) -> Term {
        let (all_locals, nil) = (Locals::of_clause(kb, terms, clause), Term::name(symbol::NIL));
        let mut goals = Vec::new();
        for mut term in clause.body().iter().copied() {
            let locals: Vec<Term> = all_locals.of(terms, term).into_iter().map(Term::variable).collect();
            let source =
                within.map_or(Term::small(self.written.len() as i64).unwrap_or(nil), |goal| goal.source);
            self.written.push((id, term));
            // Each instance of a whole clause is a choice of its own, so the goal must keep all the variables.
            if let Some(functor) = terms.functor(term).filter(|&functor| Choice::is_goal(terms, functor)) {
                let variables = (0..clause.names().len() as u32).map(Variable).map(Term::variable);
                let parts: Vec<Term> = terms.arguments(term).iter().copied().chain(variables).collect();
                let instance = terms.compound(symbol::YES, &parts);
                term = terms.compound(functor.name, &[instance]);
            }
            goals.push(Goal::Prove(Subgoal { term, source, locals: terms.list(&locals, nil) }).encode(terms));
        }
        terms.list(&goals, nil)
    }

    fn of(&self, goal: Subgoal) -> (Option<ClauseId>, Term) {
        goal.source.as_small().map_or((None, goal.term), |place| self.written[place as usize])
    }

    pub fn clause(&self, goal: Subgoal) -> Option<ClauseId> {
        self.of(goal).0
    }

    /// The incompleteness that results if `goal` waits for ever.
    pub fn floundered(&self, terms: &Terms, goal: Subgoal) -> Incompleteness {
        let (clause, written) = self.of(goal);
        let mut values = vec![Term::NONE; terms.variable_bound(&[written]) as usize];
        let is_whole = terms.matches(written, goal.term, &mut values);
        let unbound = Goal::Prove(goal).variables(terms);
        let is_unbound =
            |v: &Variable| terms.variables(&[values[v.index()]]).iter().any(|v| unbound.contains(v));
        let variable = terms.variables(&[written]).into_iter().find(|v| is_whole && is_unbound(v));
        Incompleteness::Floundered { clause, goal: written, variable }
    }
}

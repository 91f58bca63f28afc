//! Goals of the library in a body. Like built-ins, they are computed when they are needed, and never enter C.
//!
//! The default engine answers them all together, once for each way in which the body's own atoms hold in C. The
//! answers then stand in for them as one more relation.

use std::rc::Rc;

use super::Consequences;
use crate::analysis::Locals;
use crate::analysis::calls::Provider;
use crate::builtins::Literal;
use crate::engine::top_down::{self, World};
use crate::engine::{Abort, Context, Incompleteness, solve_in_time};
use crate::kb::ClauseId;
use crate::logic::{Clause, Polarity, Query, Term, symbol};

/// How many answers the library's goals may have for one instance of the atoms. They may have no end.
const MOST_ANSWERS: usize = 2000;

pub(super) struct Computed {
    /// C, and the relation.
    pub world: Rc<World>,
    /// The goal that looks the relation up.
    pub goal: Term,
    pub incompleteness: Option<Incompleteness>,
}

/// Whether a goal has an atom of `provider` in it, with this polarity or, for `None`, with either.
fn has_atom(cx: &Context, goal: Term, provider: Provider, wanted: Option<Polarity>) -> bool {
    let mut found = false;
    cx.kb.each_atom(cx.terms, &[goal], |_, predicate, polarity| {
        found |= wanted.is_none_or(|wanted| wanted == polarity)
            && Provider::of(cx.kb, cx.terms, predicate) == provider;
    });
    found
}

impl Consequences {
    pub(super) fn is_computed(&self, cx: &Context, goal: Term) -> bool {
        self.uses_library && has_atom(cx, goal, Provider::Library, None)
    }

    /// A disjunction that can be neither computed nor looked up in C, because it needs both.
    pub fn mixed_goal(&self, cx: &Context) -> Option<(ClauseId, Term)> {
        let is_mixed = |&&goal: &&Term| {
            self.is_computed(cx, goal)
                && has_atom(cx, goal, Provider::KnowledgeBase, Some(Polarity::Positive))
        };
        self.entries
            .iter()
            .find_map(|entry| Some((entry.id, *cx.kb.clause(entry.id).body().iter().find(is_mixed)?)))
    }

    pub(super) fn compute(
        &self,
        cx: &mut Context,
        clause: &Clause,
        id: Option<ClauseId>,
    ) -> Result<Option<Computed>, Abort> {
        let Some(&first) = clause.body().iter().find(|&&goal| self.is_computed(cx, goal)) else {
            return Ok(None);
        };
        let is_looked_up = |goal: &Term| {
            !self.is_computed(cx, *goal)
                && matches!(cx.kb.literal(cx.terms, *goal), Literal::Atom(_) | Literal::Or)
        };
        let (atoms, mut others): (Vec<Term>, Vec<Term>) =
            clause.body().iter().copied().partition(is_looked_up);
        others.retain(|&goal| {
            self.is_computed(cx, goal) || matches!(cx.kb.literal(cx.terms, goal), Literal::Builtin(_))
        });
        let locals = Locals::of_clause(cx.kb, cx.terms, clause);
        let shared = cx.terms.variables(&others).into_iter().filter(|&variable| !locals.contains(variable));
        let shared: Vec<Term> = shared.map(Term::variable).collect();
        // Two more arguments keep it apart from `World::CONSTANT`.
        let goal =
            cx.terms.compound(World::CONSTANT.name, &[&[Term::name(symbol::NIL); 2], &shared[..]].concat());
        let names = Locals::part(cx.kb, cx.terms, clause, &[]).names().to_vec();
        let head = cx.terms.compound(symbol::YES, &shared);

        let mut bindings = Vec::new();
        let query = Query(Clause::new(head, &atoms, &names));
        let mut incompleteness = top_down::match_world(cx, &query, &self.world, id, |_, answer, _| {
            bindings.push(answer);
            true
        })?;
        let mut world = World::clone(&self.world);
        for binding in bindings {
            let values = cx.terms.arguments(binding).to_vec();
            let mut instance = Query(Clause::new(head, &[&[goal], &others[..]].concat(), &names))
                .instance(cx.terms, &values);
            let row = instance.remove(0);
            let mut names = names.clone();
            names.resize(names.len().max(cx.terms.variable_bound(&[row]) as usize), Locals::OUTER);
            let head = cx.terms.compound(symbol::YES, &[row]);
            let solution = solve_in_time(cx, &Query(Clause::new(head, &instance, &names)), MOST_ANSWERS)?;
            if let Some(&Incompleteness::Stopped(stop)) =
                solution.incompleteness.iter().find(|cause| matches!(cause, Incompleteness::Stopped(_)))
            {
                return Err(stop.into());
            }
            let rows: Vec<Term> =
                solution.answers.iter().map(|&answer| cx.terms.arguments(answer)[0]).collect();
            if !solution.incompleteness.is_empty()
                || rows.len() == MOST_ANSWERS
                || !rows.iter().all(|row| row.is_ground())
            {
                incompleteness = Some(Incompleteness::Floundered { clause: id, goal: first, variable: None });
            }
            rows.into_iter().filter(|row| row.is_ground()).for_each(|row| _ = world.insert(cx.terms, row));
        }
        Ok(Some(Computed { world: Rc::new(world), goal, incompleteness }))
    }
}

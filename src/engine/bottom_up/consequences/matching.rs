//! The instances of a clause whose bodies hold in C, or what keeps it from having any.

use rustc_hash::FxHashSet;

use super::{Consequences, Instance, Obstacle};
use crate::analysis::Locals;
use crate::analysis::program::is_range_restricted;
use crate::builtins::Literal;
use crate::engine::top_down::{self, World};
use crate::engine::{Abort, Context, Incompleteness, Justification, Options, Proof, solve};
use crate::host::Progress;
use crate::kb::{ClauseId, Reply};
use crate::logic::{Clause, Query, Term, Variable, symbol};

impl Consequences {
    /// Up to `most` instances of a clause whose bodies hold in C, and why there may be others.
    pub(super) fn matches(
        &self,
        cx: &mut Context,
        clause: &Clause,
        id: Option<ClauseId>,
        most: usize,
        mut is_wanted: impl FnMut(&World, Term) -> bool,
    ) -> Result<(Vec<Instance>, Option<Incompleteness>), Abort> {
        let (justification, mut found, mut cause) =
            (id.map_or(Justification::Derived, Justification::Clause), Vec::new(), None);
        let is_refused = |cx: &Context, head| matches!(cx.kb.reply(head), Some(Reply::No));
        if clause.body().iter().any(|&goal| self.lacks(cx, goal)) {
            return Ok((found, None));
        }
        cx.poll(
            self.atoms.len() * 200,
            Progress::BottomUp { round: self.atoms.len(), atoms: self.atoms.len() },
        )?;
        // A variable that is local to a negation would stop being local if it were put in the head.
        let (locals, blank) = (Locals::of_clause(cx.kb, cx.terms, clause), Term::name(symbol::ANONYMOUS));
        let shown = |variable| if locals.contains(variable) { blank } else { Term::variable(variable) };
        let variables: Vec<Term> = (0..clause.names().len() as u32).map(Variable).map(shown).collect();
        let head = cx.terms.compound(symbol::YES, &[&[clause.head], &variables[..]].concat());
        let ranging = ranging_variables(cx, clause).into_iter().map(Term::variable);
        let ranging: Vec<Term> = ranging.map(|v| cx.terms.compound(World::CONSTANT.name, &[v])).collect();
        let computed = self.compute(cx, clause, id)?;
        let places: Vec<usize> =
            (0..clause.body().len()).filter(|&at| self.is_computed(cx, clause.body()[at])).collect();
        let mut body = clause.body().to_vec();
        places.iter().for_each(|&at| body[at] = Term::name(symbol::TRUE));
        body.extend(computed.iter().map(|computed| computed.goal).chain(ranging));
        let query = Query(Clause::new(head, &body, clause.names()));
        let world = computed.as_ref().map_or(&self.world, |computed| &computed.world);
        let stuck = top_down::match_world(cx, &query, world, id, |cx, answer, proof| {
            let (head, values) = (cx.terms.arguments(answer)[0], cx.terms.arguments(answer)[1..].to_vec());
            if head.is_ground() && !is_refused(cx, head) && is_wanted(&self.world, head) {
                let mut body = proof(cx);
                body.roots.truncate(clause.body().len());
                for &at in &places {
                    let atom = cx.terms.instantiate(clause.body()[at], &values);
                    let inference = body.add(atom, Justification::Library, Vec::new());
                    body.roots.iter_mut().skip(at).take(1).for_each(|root| *root = inference);
                }
                found.push(Instance { justification, head, values, body });
            }
            found.len() < most
        })?;
        if self.analysis.whole.not_range_restricted {
            // C may lack atoms that only a caller or the user could supply, so absence from C does not prove a
            // negation.
            let mut sure = Vec::new();
            for instance in found {
                match incompleteness_of_negations(cx, &instance.body)? {
                    Ok(()) => sure.push(instance),
                    Err(reason) => cause = cause.or(reason),
                }
            }
            found = sure;
        }
        Ok((found, stuck.or(cause).or(computed.and_then(|computed| computed.incompleteness))))
    }

    /// Whether a goal is an atom that plainly has no instance in C.
    fn lacks(&self, cx: &Context, goal: Term) -> bool {
        match cx.kb.literal(cx.terms, goal) {
            _ if self.is_computed(cx, goal) => false,
            Literal::Atom(_) if goal.is_ground() => !self.world.contains(goal),
            Literal::Atom(functor) => self.world.atoms(functor).is_empty(),
            _ => false,
        }
    }

    pub fn obstacle(&self, cx: &mut Context, id: ClauseId) -> Result<Obstacle, Abort> {
        /// In a longer body, finding the goal at fault would take quadratic time.
        const LONGEST: usize = 40;
        let clause = cx.kb.clause(id);
        if let Some(&goal) = clause.body().iter().find(|&&goal| self.lacks(cx, goal)) {
            return Ok(Obstacle::Goal { goal, jointly: false });
        }
        let fails = |cx: &mut Context, goals: &[Term]| {
            let part = Locals::part(cx.kb, cx.terms, clause, goals);
            // An error in part of a body does not count if the rest of the body fails.
            self.matches(cx, &part, Some(id), 1, |_, _| true)
                .is_ok_and(|(found, cause)| found.is_empty() && cause.is_none())
        };
        for (at, &goal) in clause.body().iter().enumerate() {
            if (at < LONGEST || at + 1 == clause.body().len()) && fails(cx, &clause.body()[..=at]) {
                return Ok(Obstacle::Goal { goal, jointly: !fails(cx, &[goal]) });
            }
        }
        Ok(self
            .matches(cx, clause, Some(id), 1, |_, _| true)?
            .1
            .map_or(Obstacle::HeadKnown, Obstacle::Undecided))
    }
}

/// The variables of a head that range over the constants: those that neither an atom nor arithmetic binds.
pub(super) fn ranging_variables(cx: &Context, clause: &Clause) -> Vec<Variable> {
    if is_range_restricted(cx.kb, cx.terms, clause) {
        return Vec::new();
    }
    let binds = |goal: &Term| match cx.kb.literal(cx.terms, *goal) {
        Literal::Builtin(builtin) => builtin.is_arithmetic(),
        literal => matches!(literal, Literal::Atom(_)),
    };
    let binders: Vec<Term> = clause.body().iter().copied().filter(binds).collect();
    let bound = FxHashSet::from_iter(cx.terms.variables(&binders));
    cx.terms.variables(&[clause.head]).into_iter().filter(|variable| !bound.contains(variable)).collect()
}

/// Whether each negation in the proof of a body does hold; if not, why it cannot be decided.
fn incompleteness_of_negations(
    cx: &mut Context,
    body: &Proof,
) -> Result<Result<(), Option<Incompleteness>>, Abort> {
    for inference in
        body.inferences.iter().filter(|inference| inference.justification == Justification::Negation)
    {
        let query = Query::of_goal(cx.terms, inference.atom);
        let solution = solve(cx, &query, Options::default(), 1)?;
        if solution.answers.is_empty() {
            return Ok(Err(solution.incompleteness.first().copied()));
        }
    }
    Ok(Ok(()))
}

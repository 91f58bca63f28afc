//! The steps of the search that are its own where the hypotheses are the outcomes of probabilistic choices.
//!
//! A negation with a choice below it gets a table, so that the network says in which worlds it holds. A goal that only
//! Prolog's order gives a meaning to is run by an engine, which is sound for as long as that meets no choice.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Interruption;
use super::goal::Subgoal;
use super::network::Claim;
use super::selection::Move;
use super::tabling::{Gap, Search, TableId};
use crate::analysis::calls::{Provider, Use, each_use};
use crate::analysis::{Chances, Procedural, any_subterm};
use crate::builtins::Literal;
use crate::engine::{self, ChoiceError, EngineError, Incompleteness, Options};
use crate::explain::Workspace;
use crate::kb::ClauseId;
use crate::logic::{
    Choice, Functor, Polarity, Query, Substitution, Term, Terms, Variable, conjuncts, is_conditional, symbol,
};
use crate::semantics::compilation::Outcome;

/// ProbLog's own predicates and those of its libraries, for which `false` would be a wrong answer.
const PROBLOG_HAS: &str = "subquery all all_or_none possible try_call call_nc select_uniform select_weighted \
    sample_uniform1 cut groupby enum_groups aggregate collect_m writenl debugprint error";

/// One ground instance of a choice.
pub struct ChoiceInstance {
    pub clause: ClauseId,
    /// Of the clause's variables.
    pub values: Vec<Term>,
    pub atoms: Vec<Term>,
    /// Of each atom, and then of none.
    pub weights: Vec<f64>,
}

#[derive(Default)]
pub struct Chance {
    pub below: Chances,
    pub instances: Vec<ChoiceInstance>,
    numbers: FxHashMap<Term, usize>,
    pub negations: FxHashMap<Term, TableId>,
    /// The predicates that were called and have no clauses.
    pub undefined: Vec<Functor>,
    /// Whether a goal was run whose answers may depend on what was bound.
    pub is_order_sensitive: bool,
    runs: FxHashMap<(Term, usize), Run>,
    /// For each predicate, a goal of its clauses for which it must be run as a whole.
    commitments: FxHashMap<Functor, Option<Procedural>>,
}

/// What an engine made of a goal.
#[derive(Clone)]
enum Run {
    /// The values of its variables in each answer.
    Answers(Rc<[Term]>),
    /// It needs more of them bound.
    Waits,
    MetChoice,
}

impl Search {
    /// The move for `goal`, unless it is the usual one.
    pub(super) fn consider_in_worlds(
        &mut self,
        space: &mut Workspace,
        gap: &Gap,
        goal: Subgoal,
    ) -> Result<Option<Move>, Interruption> {
        let (truth, clause) = (Term::name(symbol::TRUE), self.sources.clause(goal));
        let (first, other) = space.terms.as_pair(goal.term, symbol::OR).unzip();
        if let Some(conditional) =
            Some(first.unwrap_or(goal.term)).filter(|&one| is_conditional(space.terms, one))
            && let (Some(predicate), &[condition, then]) =
                (space.terms.functor(conditional), space.terms.arguments(conditional))
        {
            let cause = Procedural { clause, predicate };
            let most = if predicate.name == symbol::THEN { 1 } else { usize::MAX };
            return Ok(Some(match self.solve(space, gap, condition, most, cause)? {
                None => Move::Wait,
                Some(unifiers) if unifiers.is_empty() => Move::Branch(goal, Vec::from_iter(other)),
                Some(unifiers) => Move::Solved(goal, unifiers, then),
            }));
        }
        let predicate = match space.kb.literal(space.terms, goal.term) {
            Literal::Or => return Ok(Some(Move::Branch(goal, first.into_iter().chain(other).collect()))),
            Literal::Not(inner) if goal.is_closed(space.terms) => {
                return self.negate(space, goal, inner).map(Some);
            }
            Literal::Atom(predicate) if Choice::is_goal(space.terms, predicate) => {
                return self.choose(space, goal).map(Some);
            }
            Literal::Atom(predicate) => predicate,
            _ => return Ok(None),
        };
        let here = Procedural { clause, predicate };
        let cause = match self.provider(space, predicate) {
            Provider::Procedure if predicate.name == symbol::CUT => {
                return Err(ChoiceError::Below(here).into());
            }
            Provider::Procedure => Some(here),
            Provider::KnowledgeBase => self.commitment(space, here)?,
            // Tables would take quadratic time over `member` or `between`.
            Provider::Library
                if space.kb.row(space.terms, predicate).is_some_and(|row| row.roles.is_empty()) =>
            {
                let Run::Answers(answers) = self.run(space, goal.term, usize::MAX, here)? else {
                    return Ok(None);
                };
                return Ok(Some(Move::Solved(goal, unifiers(space.terms, gap, goal.term, &answers), truth)));
            }
            _ => None,
        };
        let Some(cause) = cause else { return Ok(None) };
        let solved = self.solve(space, gap, goal.term, usize::MAX, cause)?;
        Ok(Some(solved.map_or(Move::Wait, |unifiers| Move::Solved(goal, unifiers, truth))))
    }

    /// A cut or a change of clauses in the predicate that is `called`, if it has one.
    fn commitment(
        &mut self,
        space: &Workspace,
        called: Procedural,
    ) -> Result<Option<Procedural>, Interruption> {
        if let Some(&known) = self.chance.commitments.get(&called.predicate) {
            return Ok(known);
        }
        let (kb, terms) = (&*space.kb, &*space.terms);
        let mut found = None;
        match kb.definition(called.predicate) {
            Some(own) if own.is_assumable() => return Err(ChoiceError::Assumable(called).into()),
            Some(own) if own.is_moded() => found = Some(called),
            Some(_) => {}
            None if PROBLOG_HAS.split(' ').any(|name| name == terms.text(called.predicate.name))
                && called.predicate.arity > 0 =>
            {
                return Err(ChoiceError::Lacking(called).into());
            }
            None => self.chance.undefined.push(called.predicate),
        }
        for &id in kb.rules_for(called.predicate) {
            let mut last = None;
            each_use(kb, terms, kb.clause(id).body(), |used| match used {
                Use::Call { predicate, .. } => {
                    last = Some(Procedural { clause: Some(id), predicate });
                    found = found.or(last.filter(|_| predicate.name == symbol::CUT));
                }
                Use::Assert(_) | Use::Retract(_) => found = found.or(last),
                Use::Unknown => {}
            });
        }
        self.chance.commitments.insert(called.predicate, found);
        Ok(found)
    }

    fn negate(&mut self, space: &mut Workspace, goal: Subgoal, inner: Term) -> Result<Move, Interruption> {
        let inner = space.terms.canonical(inner);
        if !self.chance.below.lie_below(space.kb, space.terms, &[inner]) {
            let cause =
                Procedural { clause: self.sources.clause(goal), predicate: Functor::new(symbol::NOT, 1) };
            if let Run::Answers(answers) = self.run(space, inner, 1, cause)? {
                return Ok(if answers.is_empty() { Move::Bind(Substitution::default()) } else { Move::Fail });
            }
        }
        Ok(Move::Deny(goal, inner))
    }

    /// The first `most` ways to satisfy a procedural goal, unless it has to wait.
    fn solve(
        &mut self,
        space: &mut Workspace,
        gap: &Gap,
        goal: Term,
        most: usize,
        cause: Procedural,
    ) -> Result<Option<Vec<Substitution>>, Interruption> {
        self.chance.is_order_sensitive |= !goal.is_ground();
        let is_uncertain = self.chance.below.lie_below(space.kb, space.terms, &[goal]);
        match if is_uncertain { Run::MetChoice } else { self.run(space, goal, most, cause)? } {
            Run::Answers(answers) => Ok(Some(unifiers(space.terms, gap, goal, &answers))),
            Run::Waits => Ok(None),
            Run::MetChoice => Err(ChoiceError::Below(cause).into()),
        }
    }

    fn run(
        &mut self,
        space: &mut Workspace,
        goal: Term,
        most: usize,
        cause: Procedural,
    ) -> Result<Run, Interruption> {
        let goal = space.terms.canonical(goal);
        if let Some(known) = self.chance.runs.get(&(goal, most)) {
            return Ok(known.clone());
        }
        let wanted: Vec<Term> = space.terms.variables(&[goal]).into_iter().map(Term::variable).collect();
        let body = conjuncts(space.terms, goal);
        let query = Query::internal(space.terms, &wanted, &body);
        // Where only the first answer counts, it must be Prolog's first.
        let is_ordered = most == 1 && cause.predicate.name == symbol::THEN && !goal.is_ground();
        let engine = if is_ordered { engine::Engine::Prolog } else { engine::Engine::Auto };
        let cx = &mut space.context();
        let search =
            engine::Search::new(cx, &query, Options { engine, ..Options::default() }).and_then(|search| {
                let mut search = search.timed();
                search.pull_unasked(cx, most).map(|()| search)
            });
        let search = match search {
            Err(EngineError::Lacking(met)) if Choice::is_goal(space.terms, met.predicate) => {
                return Ok(Run::MetChoice);
            }
            Err(EngineError::Uncaught { clause: None, ball, .. }) => {
                return Err(EngineError::Uncaught { clause: cause.clause, goal: None, ball }.into());
            }
            search => search?,
        };
        if search.prolog.as_ref().is_some_and(|run| run.machine.has_changes()) {
            return Err(ChoiceError::Changes(cause).into());
        }
        let count = search.found.len().min(most);
        let causes = if count == most { &[][..] } else { &search.incompleteness };
        let waits = causes.iter().any(|cause| matches!(cause, Incompleteness::Floundered { .. }))
            || (0..count).any(|number| search.residue(number).is_some());
        let is_choice = |part| space.terms.functor(part).is_some_and(|own| Choice::is_goal(space.terms, own));
        let run = if search.prolog.is_some()
            && search.found.iter().any(|row| any_subterm(space.terms, row, is_choice))
        {
            // `clause/2` has read one.
            Run::MetChoice
        } else if waits {
            Run::Waits
        } else {
            self.oracle.record_incompleteness(space, causes)?;
            Run::Answers(
                search.found.iter().take(most).map(|row| space.terms.compound(symbol::YES, row)).collect(),
            )
        };
        self.chance.runs.insert((goal, most), run.clone());
        Ok(run)
    }

    /// `goal` is the last of a choice's clause, to which [`Sources`](super::goal::Sources) has added its variables.
    fn choose(&mut self, space: &mut Workspace, goal: Subgoal) -> Result<Move, Interruption> {
        let source = self.sources.clause(goal);
        // An interpreter may call the goal of a clause that it has read.
        let id = source.filter(|&id| Choice::conditions(space.terms, space.kb.clause(id)).is_some());
        let id = id.ok_or(ChoiceError::Met(source))?;
        let (clause, alternative) = space.kb.as_told(id);
        let instance = space.terms.arguments(goal.term)[0];
        let parts = space.terms.arguments(instance).split_first();
        let parts = parts.filter(|parts| parts.1.len() == space.kb.clause(id).names().len());
        let (encoded, values) =
            parts.map(|(&line, values)| (line, values.to_vec())).ok_or(ChoiceError::Met(source))?;
        if !instance.is_ground() {
            // A variable of a negation or of a `findall` is rightly left unbound.
            let (kb, terms, mut plain) = (&*space.kb, &*space.terms, Vec::new());
            kb.each_atom(terms, kb.clause(clause).body(), |atom, predicate, polarity| {
                plain.extend(
                    (polarity == Polarity::Positive && kb.row(terms, predicate).is_none()).then_some(atom),
                )
            });
            plain.reverse();
            let is_unbound = |variable: &Variable| !values[variable.index()].is_ground();
            if let Some(variable) = terms.variables(&plain).into_iter().find(is_unbound) {
                return Err(ChoiceError::Unbound { clause, variable }.into());
            }
        }
        let place = Term::small(clause.index() as i64).unwrap_or(instance);
        let key = space.terms.compound(symbol::YES, &[place, instance]);
        let choice =
            *self.chance.numbers.entry(space.terms.canonical(key)).or_insert(self.chance.instances.len());
        if choice == self.chance.instances.len() {
            let line = Choice::decode(space.terms, encoded).ok_or(ChoiceError::Met(source))?;
            let weights = line.weights(space.terms).map_err(|error| ChoiceError::Weight { clause, error })?;
            let atoms = line.alternatives.iter().map(|one| one.atom).collect();
            self.chance.instances.push(ChoiceInstance { clause, values, atoms, weights });
        }
        Ok(Move::Grant(Claim::Outcome(Outcome { choice, alternative })))
    }
}

/// What each of the `answers` to `goal` binds in the state that has the gap.
fn unifiers(terms: &mut Terms, gap: &Gap, goal: Term, answers: &[Term]) -> Vec<Substitution> {
    let variables: Vec<Term> = terms.variables(&[goal]).into_iter().map(Term::variable).collect();
    let (head, unused) = (terms.compound(symbol::YES, &variables), terms.variable_bound(&[gap.state.term]));
    let unifier = |&answer: &Term| {
        let answer = terms.shift(answer, unused);
        Substitution::unifier(terms, head, answer)
    };
    answers.iter().filter_map(unifier).collect()
}

impl From<ChoiceError> for Interruption {
    fn from(error: ChoiceError) -> Interruption {
        Interruption::Error(EngineError::Choice(error))
    }
}

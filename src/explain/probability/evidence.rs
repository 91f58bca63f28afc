//! What a knowledge base observes and asks: `observe`, and ProbLog's `evidence/1`, `evidence/2` and `query/1`.

use super::Question;
use crate::engine::ChoiceError;
use crate::explain::Workspace;
use crate::explain::abduction::{Event, Grounder, Interruption};
use crate::kb::ClauseId;
use crate::logic::{Clause, Connective, Functor, Query, Term, Terms, symbol};

/// That `goal` has this value.
#[derive(Clone, Copy)]
pub struct Evidence {
    pub goal: Term,
    pub value: bool,
    /// The clause for `evidence` that says so, if any does.
    pub clause: Option<ClauseId>,
}

impl Question {
    /// For the instances of `goal` itself.
    pub fn of_goal(terms: &mut Terms, goal: Term) -> Question {
        Question { head: goal, query: Query::of_goal(terms, goal).0 }
    }
}

/// The instances of `name/arity` that may hold, each with the first clause that could give it.
fn declared(
    space: &mut Workspace,
    grounder: &mut Grounder,
    name: &str,
    arity: u32,
) -> Result<Vec<(Term, Option<ClauseId>)>, Interruption> {
    let functor = Functor { name: space.terms.symbol(name), arity };
    let mut found = Vec::new();
    for id in space.kb.own_definition(functor).map_or(Vec::new(), |own| own.clauses().to_vec()) {
        let clause: Clause = space.kb.clause(id).clone();
        if clause.body().is_empty() {
            found.push((clause.head, Some(id)));
            continue;
        }
        let variables = Term::variables(0..arity as usize);
        let goal = space.terms.compound(functor.name, &variables);
        let question = Question::of_goal(space.terms, goal);
        // The whole predicate is asked for, so that an error names its clause.
        for (instance, _) in grounder.instances(space, goal, &question.query)? {
            found.extend(space.terms.is_instance(instance, clause.head).then_some((instance, Some(id))));
        }
    }
    let mut seen = rustc_hash::FxHashSet::default();
    found.retain(|one| seen.insert(one.0));
    Ok(found)
}

/// The goals of `query/1`.
pub fn declared_queries(
    space: &mut Workspace,
    grounder: &mut Grounder,
) -> Result<Vec<Question>, Interruption> {
    let question = |(query, _), terms: &mut Terms| Question::of_goal(terms, terms.arguments(query)[0]);
    Ok(declared(space, grounder, "query", 1)?.into_iter().map(|one| question(one, space.terms)).collect())
}

impl Evidence {
    /// Of `evidence/1` and `evidence/2`. A goal with variables stands for each of its instances.
    pub fn declared(
        space: &mut Workspace,
        grounder: &mut Grounder,
    ) -> Result<Vec<(Evidence, Event)>, Interruption> {
        let mut facts =
            [declared(space, grounder, "evidence", 1)?, declared(space, grounder, "evidence", 2)?].concat();
        facts.sort_by_key(|fact| fact.1);
        let mut all = Vec::new();
        for (fact, clause) in facts {
            let (mut goal, word) = (space.terms.arguments(fact)[0], space.terms.arguments(fact).get(1));
            let mut value = match word.map(|word| word.as_name().map(|name| space.terms.text(name))) {
                None | Some(Some("true")) => true,
                Some(Some("false")) => false,
                Some(Some("none")) => continue,
                Some(_) => return Err(ChoiceError::NoTruthValue { clause, fact }.into()),
            };
            while Connective::of(space.terms, goal) == Some(Connective::Not) {
                (goal, value) = (space.terms.arguments(goal)[0], !value);
            }
            let question = Question::of_goal(space.terms, goal);
            let mut instances = grounder.instances(space, goal, &question.query)?;
            instances.extend(instances.is_empty().then(|| (goal, Event::default())));
            all.extend(instances.into_iter().map(|(goal, event)| (Evidence { goal, value, clause }, event)));
        }
        Ok(all)
    }

    /// Of an observation, whose variables stand for some values.
    pub fn observed(
        space: &mut Workspace,
        grounder: &mut Grounder,
        goal: Term,
    ) -> Result<(Evidence, Event), Interruption> {
        let question = Question::of_goal(space.terms, goal);
        let event = grounder.instances(space, Term::name(symbol::YES), &question.query)?.pop();
        Ok((Evidence { goal, value: true, clause: None }, event.map(|found| found.1).unwrap_or_default()))
    }
}

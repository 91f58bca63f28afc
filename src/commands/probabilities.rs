//! `predict`, `:unobserve`, `:worlds`, and `:how` where a choice lies below the query.

use super::knowledge::acknowledge;
use super::tracing::optional_query;
use crate::commands::table::{Action, action, search};
use crate::explain::abduction::ChoiceInstance;
use crate::explain::probability::{Explanation, MOST_COLUMNS, Model, World};
use crate::logic::{Functor, Query, Substitution, Term, Variable};
use crate::outcome::{
    ChosenOutcome, Cited, Code, Done, ExplanationRow, Explanations, Host, Outcome, Probabilities,
    ProbabilityOutcome, ProbabilityRow, Problem, Weight, WorldRow, Worlds, counted, truth_letter,
};
use crate::semantics::compilation::{self, Probability, Semiring};
use crate::session::Session;
use crate::session::answering::LastQuery;
use crate::session::probabilities::Inquiry;
use crate::session::results::Results;
use crate::syntax::{Parsed, Parser, Printer};

const MOST_WORLDS: usize = 64;
const MOST_EXPLANATIONS: usize = 5;

fn present(session: &mut Session, host: &mut dyn Host, outcome: ProbabilityOutcome) -> Done {
    session.exportable.present(host, Outcome::Probability(outcome));
    Ok(())
}

fn present_unknown(
    session: &mut Session,
    host: &mut dyn Host,
    query: Option<&Query>,
    notes: Vec<String>,
) -> Done {
    let row =
        query.map(|query| ProbabilityRow { atom: session.wording().query_code(query), probability: None });
    let found = Probabilities { rows: Vec::from_iter(row), notes, ..Probabilities::default() };
    present(session, host, ProbabilityOutcome::Probabilities(found))
}

/// The query, or else those of `query/1` if there are any.
fn inquiry<'a>(session: &mut Session, query: Option<&'a Query>) -> Result<Inquiry<'a>, Problem> {
    let declared = Functor::new(session.terms.symbol("query"), 1);
    match query {
        Some(query) => Ok(Inquiry::Instances(query)),
        None if session.kb.own_definition(declared).is_some() => Ok(Inquiry::Declared),
        None => Err(Problem::new("there is no query to weigh")
            .hint("name one after the command, or tell a fact such as query(wet).")),
    }
}

pub fn predict(parser: &mut Parser) -> Parsed<Action> {
    let query = optional_query(parser)?;
    search(move |session, host| {
        let query = query.map(|query| session.linked(&query));
        let inquiry = inquiry(session, query.as_ref())?;
        let weighed = session.weighed(host, inquiry, Model::likelihoods)?;
        session.asking.last =
            query.clone().map(|query| LastQuery { query, results: Results::Gone, given: 0 });
        let (model, (likelihoods, _)) = match weighed {
            Ok(weighed) => weighed,
            Err(notes) => return present_unknown(session, host, query.as_ref(), notes),
        };
        let mut found = session.probabilities(&model, &likelihoods);
        found.notes.extend(found.rows.is_empty().then(|| "query/1 has no answers".to_owned()));
        present(session, host, ProbabilityOutcome::Probabilities(found))
    })
}

pub fn unobserve(parser: &mut Parser) -> Parsed<Action> {
    let is_all = parser.keyword(&["all"]).is_some();
    action(move |session, host| {
        let mut observations: Vec<_> = session.kb.observations().collect();
        observations.drain(..if is_all { 0 } else { observations.len().saturating_sub(1) });
        let message = match observations[..] {
            [] => "there is no observation to take back".to_owned(),
            [(_, goal)] => {
                format!("took back the observation {}", session.wording().evidence_code(goal, true))
            }
            _ => format!("took back {}", counted(observations.len(), "observation")),
        };
        session.kb.undeclare(&session.terms, observations.into_iter().map(|one| one.0).collect());
        acknowledge(session, host, ":unobserve", message)
    })
}

pub fn worlds(parser: &mut Parser) -> Parsed<Action> {
    let query = optional_query(parser)?;
    search(move |session, host| {
        let query = query
            .map(|query| session.linked(&query))
            .or_else(|| Some(session.asking.last.as_ref()?.query.clone()));
        let inquiry = inquiry(session, query.as_ref())?;
        let weighed = session.weighed(host, inquiry, |model| {
            let (choices, weights) = (model.relevant_choices(), model.likelihoods()?);
            let table = (choices.len() <= MOST_COLUMNS).then(|| model.worlds(&choices, MOST_WORLDS));
            Ok((choices, weights, table.transpose()?))
        })?;
        let (model, (choices, (likelihoods, evidence), table)) = match weighed {
            Ok(weighed) => weighed,
            Err(notes) => return present_unknown(session, host, query.as_ref(), notes),
        };
        let mut totals = session.probabilities(&model, &likelihoods);
        let Some((worlds, count)) = table else {
            let count = choices.len();
            totals.notes.push(format!(
                "it depends on {count} choices, too many for a table; :how shows the likeliest explanations"
            ));
            return present(session, host, ProbabilityOutcome::Probabilities(totals));
        };
        totals.notes.extend(
            (count > MOST_WORLDS as f64)
                .then(|| format!("these are the first {MOST_WORLDS} of {count} worlds")),
        );
        let instances = &model.grounding.choices;
        let cell = |&compilation::Outcome { choice, alternative }: &compilation::Outcome| match &instances
            [choice]
            .atoms[..]
        {
            [_] => Code(truth_letter(alternative == 0).to_owned()),
            atoms => Code(
                atoms
                    .get(alternative)
                    .map_or("none".to_owned(), |&atom| Printer::new(&session.terms).goal(atom)),
            ),
        };
        let row = |world: World| WorldRow {
            outcomes: world.outcomes.iter().map(cell).collect(),
            weight: world.weight.into(),
            posterior: world.agrees_with_evidence.then(|| world.weight.over(evidence).into()),
            values: world.values,
        };
        let worlds = worlds.into_iter().map(row).collect();
        let choices = choices.iter().map(|&choice| Code(name(session, &instances[choice], None))).collect();
        present(session, host, ProbabilityOutcome::Worlds(Worlds { choices, worlds, totals }))
    })
}

/// The likeliest explanations of `query`, for any values of its variables.
pub(super) fn explain(session: &mut Session, host: &mut dyn Host, query: &Query) -> Done {
    let weighed =
        session.weighed(host, Inquiry::Whether(query), |model| model.explanations(MOST_EXPLANATIONS + 1))?;
    let (model, (likelihood, mut found, evidence)) = match weighed {
        Ok(weighed) => weighed,
        Err(notes) => return present_unknown(session, host, Some(query), notes),
    };
    let Probabilities { given, mut notes, .. } = session.probabilities(&model, &[]);
    let sum = found.iter().fold(Probability::of(0.0), |sum, one| sum.plus(one.weight.over(evidence)));
    let (sum, probability) = (Weight::from(sum), Weight::from(likelihood));
    notes.extend(match found.len() {
        0 => Some("it holds in no world, so nothing explains it".to_owned()),
        1 => None,
        count if count > MOST_EXPLANATIONS => {
            Some(format!("these are the {MOST_EXPLANATIONS} likeliest, and there are more"))
        }
        _ if sum.to_string() == probability.to_string() => {
            Some("these exclude each other, so they add up".to_owned())
        }
        _ => Some(format!("these add up to {sum}, since a world in which several hold is counted for each")),
    });
    found.truncate(MOST_EXPLANATIONS);
    let instances = &model.grounding.choices;
    let mut row = |Explanation { mut outcomes, weight }| {
        outcomes.sort_by_key(|one: &compilation::Outcome| instances[one.choice].clause);
        let chosen = |compilation::Outcome { choice, alternative }| ChosenOutcome {
            outcome: Code(name(session, &instances[choice], Some(alternative))),
            weight: Probability::of(instances[choice].weights[alternative]).into(),
            clause: Cited::new(&session.kb, &session.terms, instances[choice].clause),
        };
        let outcomes = outcomes.into_iter().map(chosen).collect();
        ExplanationRow { outcomes, weight: weight.into(), posterior: weight.over(evidence).into() }
    };
    let explanations = found.into_iter().map(&mut row).collect();
    let query = session.wording().query_code(query);
    present(
        session,
        host,
        ProbabilityOutcome::Explanations(Explanations { query, probability, given, explanations, notes }),
    )
}

/// What a choice is called, or one of its alternatives: `rain`, `~rain`, `wet by (3)`, `(4) {X/a}`. It is just the atom
/// where nothing else could make that true.
fn name(session: &mut Session, instance: &ChoiceInstance, alternative: Option<usize>) -> String {
    let Session { kb, terms, .. } = session;
    let atom = match (&instance.atoms[..], alternative) {
        (&[atom], _) => Some(atom),
        (atoms, alternative) => alternative.and_then(|at| atoms.get(at).copied()),
    };
    let clause = kb.clause(instance.clause);
    let shown = if atom.is_some() { terms.variables(&[clause.head]) } else { Vec::new() };
    let others = (0..).map(Variable).zip(instance.values.iter().copied());
    let others: Vec<(Variable, Term)> =
        others.filter(|(own, value)| value.is_ground() && !shown.contains(own)).collect();
    let printer = Printer::new(terms).named(clause.names());
    let mut source = format!("({})", kb.number(instance.clause));
    source.extend((!others.is_empty()).then(|| format!(" {}", printer.substitution(others))));
    let Some(atom) = atom else {
        return if alternative.is_some() { format!("none of {source}") } else { source };
    };
    let rivals = terms.functor(atom).map_or(&[][..], |predicate| kb.clauses_for(predicate)).iter();
    let rivals = rivals.filter(|&&id| Substitution::unifier(terms, kb.clause(id).head, atom).is_some());
    let is_denied = alternative == Some(instance.atoms.len());
    match (clause.body().len() == 1 && rivals.count() == 1, printer.goal(atom)) {
        (true, atom) if is_denied => format!("~{atom}"),
        (true, atom) => atom,
        (false, atom) if is_denied => format!("no {atom} by {source}"),
        (false, atom) => format!("{atom} by {source}"),
    }
}

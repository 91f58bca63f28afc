//! `:entails`: logical consequence, decided from the models alone.

use super::models::{FIRST_MODELS, MOST_COLUMNS, atoms_up_to, table_of_models};
use super::{codes, obstructed, reading_notes, showing, stop_in_words};
use crate::analysis::{ProgramAnalysis, spare_constants};
use crate::commands::table::Action;
use crate::engine::{Incompleteness, Options, solve};
use crate::host::{Meter, Stop};
use crate::logic::{Query, Terms, symbol};
use crate::outcome::{Code, Entailment, RowStatus, SemanticsOutcome, Sentence, Verdict};
use crate::semantics::{Formula, Interpretation, Theory};
use crate::session::Session;
use crate::syntax::{Parsed, Parser, Printer};

/// The verdict needs only the minimal model. Showing and counting the others gets this much work,
const SHOWING_WORK: usize = 1_000_000;
/// and is tried only up to this many atoms.
const SHOWING_ATOMS: usize = 1000;

pub fn entails(parser: &mut Parser) -> Parsed<Action> {
    let query = parser.query()?;
    showing(move |session, _| {
        let query = session.linked(&query);
        Ok(SemanticsOutcome::Entails(decide(session, &query)))
    })
}

fn decide(session: &mut Session, query: &Query) -> Entailment {
    let mut meter = Meter::new(session.budget());
    let mut found = Entailment { query: session.wording().query_code(query), ..Entailment::default() };
    let (kb, terms) = (&session.kb, &mut session.terms);
    match Theory::new(kb, terms, Some(&query.0)) {
        Ok(theory) => {
            let settled = settle(&mut found, &theory, terms, query, &mut meter).map(|()| {
                show_models(&mut found, &theory, terms, query, &mut meter.limited_to(SHOWING_WORK))
            });
            match settled {
                Err(stop) => found.notes.push(stop_in_words(stop).into()),
                Ok(Err(_)) => found.notes.push("the models were not counted".into()),
                Ok(Ok(())) => {}
            }
            found.notes.extend(reading_notes(&theory, terms));
        }
        Err(obstacle) => {
            let problem = obstructed(kb, terms, &obstacle);
            found.notes.extend([problem.message].into_iter().chain(problem.hint));
        }
    }
    if found.verdict == Verdict::No && may_hold_of_other_terms(session, query) {
        let note = "it is false in the minimal model over the constants, but a variable can also stand for other terms, and a test may hold of those; :constants adds more";
        let Entailment { query, models, .. } = found;
        return Entailment { query, models, notes: vec![note.into()], ..Entailment::default() };
    }
    found
}

/// Whether a query that fails over the constants does not surely fail over all terms.
fn may_hold_of_other_terms(session: &mut Session, query: &Query) -> bool {
    let Ok(analysis) = ProgramAnalysis::of(&session.kb, &session.terms, query) else { return false };
    let is_undecided =
        |cause: &_| matches!(cause, Incompleteness::Ranged { .. } | Incompleteness::Floundered { .. });
    spare_constants(&session.kb, &session.terms, &analysis, &query.0) != Some(0)
        && solve(&mut session.context(), query, Options::default(), 1)
            .is_ok_and(|found| !found.answers.is_empty() || found.incompleteness.iter().any(is_undecided))
}

fn settle(
    found: &mut Entailment,
    theory: &Theory,
    terms: &mut Terms,
    query: &Query,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let minimal = theory.minimal_model(terms, meter)?;
    let answers = theory.answers(terms, &query.0, &minimal, meter)?;
    found.verdict = if answers.is_empty() { Verdict::No } else { Verdict::Yes };
    found.countermodel = answers.is_empty().then(|| codes(terms, &minimal.sorted(terms)));
    let instance = |answer| {
        let values = terms.arguments(answer).to_vec();
        let goals = query.instance(terms, &values);
        let body = terms.join(symbol::AND, &goals);
        Code(Printer::new(terms).named(query.0.names()).term(body))
    };
    found.instances = (!query.is_closed()).then(|| answers.into_iter().map(instance).collect());
    Ok(())
}

/// Counts the models, and evaluates the query in the first few.
fn show_models(
    found: &mut Entailment,
    theory: &Theory,
    terms: &mut Terms,
    query: &Query,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let Some(atoms) = atoms_up_to(theory, terms, SHOWING_ATOMS) else { return Ok(()) };
    let formula = Formula::of(theory, terms, atoms, meter)?;
    if formula.atoms.len() <= MOST_COLUMNS {
        let models = formula.models(FIRST_MODELS, meter)?;
        let mut table = table_of_models(terms, &formula.atoms, &models);
        table.sentences.push(Sentence { number: None, text: found.query.clone() });
        for (row, model) in table.rows.iter_mut().zip(models) {
            let truths = Interpretation::of(terms, model);
            let holds = !theory.answers(terms, &query.0, &truths, meter)?.is_empty();
            row.sentences.push(holds);
            row.standing = if holds { RowStatus::Model } else { RowStatus::CounterModel };
        }
        found.truth_table = Some(table);
    }
    found.models = Some(formula.count_models(meter)?.to_string());
    Ok(())
}

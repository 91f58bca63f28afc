//! `:models`: the truth table, and the count.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::{Found, codes, reading_notes, sentence, showing, stop_in_words, theory};
use crate::commands::table::Action;
use crate::host::{Meter, Stop};
use crate::logic::{MAX_DIGITS, Term, Terms};
use crate::outcome::{Models, RowStatus, SemanticsOutcome, TruthRow, TruthTable};
use crate::semantics::{Formula, Interpretation, Theory, tuples};
use crate::session::Session;
use crate::syntax::{Parsed, Parser};

/// A whole truth table has at most this many atoms, which make a screenful of rows, and this many clauses.
const WHOLE_TABLE: (usize, usize) = (5, 40);
/// How many models are listed where the whole table is not.
pub(super) const FIRST_MODELS: usize = 16;
/// The most atoms that get a column each.
pub(super) const MOST_COLUMNS: usize = 30;
/// With more atoms, the number of interpretations would be longer than any number may be.
const MOST_ATOMS: usize = MAX_DIGITS * 3;

pub fn models(_: &mut Parser) -> Parsed<Action> {
    showing(|session, _| find(session))
}

/// The atoms, sorted, unless there are more than `most`.
pub(super) fn atoms_up_to(theory: &Theory, terms: &mut Terms, most: usize) -> Option<Vec<Term>> {
    theory.atom_count().to_usize().filter(|&count| count <= most).map(|_| theory.each_atom(terms).collect())
}

/// A table of `models` with no sentences. The first model is the minimal one.
pub(super) fn table_of_models(terms: &Terms, atoms: &[Term], models: &[Vec<Term>]) -> TruthTable {
    let row = |(place, model): (usize, &Vec<Term>)| TruthRow {
        atoms: atoms.iter().map(|atom| model.contains(atom)).collect(),
        sentences: Vec::new(),
        standing: if place == 0 { RowStatus::Minimal } else { RowStatus::Model },
    };
    TruthTable {
        atoms: codes(terms, atoms),
        sentences: Vec::new(),
        rows: models.iter().enumerate().map(row).collect(),
    }
}

fn find(session: &mut Session) -> Found {
    let mut meter = Meter::new(session.budget());
    let terms = &mut session.terms;
    let theory = theory(&session.kb, terms, &[])?;
    let mut found = Models { atom_count: theory.atom_count().to_string(), ..Models::default() };
    if let Err(stop) = fill(&mut found, &theory, terms, &mut meter) {
        found.notes.push(format!("the count was {}", stop_in_words(stop)));
    }
    found.notes.extend(reading_notes(&theory, terms));
    Ok(SemanticsOutcome::Models(found))
}

/// Computes the cheapest results first, so that as little as possible is lost if a limit ends the work.
fn fill(found: &mut Models, theory: &Theory, terms: &mut Terms, meter: &mut Meter) -> Result<(), Stop> {
    let minimal = theory.minimal_model(terms, meter)?.sorted(terms);
    found.first = vec![codes(terms, &minimal)];
    let Some(atoms) = atoms_up_to(theory, terms, MOST_ATOMS) else {
        found.notes.push(format!("the limit for counting models is {MOST_ATOMS} ground atoms"));
        return Ok(());
    };
    found.interpretations = Some((BigUint::from(1_u8) << atoms.len()).to_string());
    found.atoms = Some(codes(terms, &atoms));
    let formula = Formula::of(theory, terms, atoms, meter)?;
    let atoms = &formula.atoms;
    let first = formula.models((100_000 / atoms.len().max(1)).clamp(1, FIRST_MODELS), meter)?;
    found.first = first.iter().map(|model| codes(terms, model)).collect();
    if atoms.len() <= WHOLE_TABLE.0 && theory.premises.len() <= WHOLE_TABLE.1 {
        found.truth_table = Some(whole_table(theory, terms, atoms, &minimal, meter)?);
    } else if atoms.len() <= MOST_COLUMNS {
        found.truth_table = Some(table_of_models(terms, atoms, &first));
    }
    found.models = Some(formula.count_models(meter)?.to_string());
    Ok(())
}

fn whole_table(
    theory: &Theory,
    terms: &mut Terms,
    atoms: &[Term],
    minimal: &[Term],
    meter: &mut Meter,
) -> Result<TruthTable, Stop> {
    let mut rows = Vec::new();
    for row in tuples([false, true].into_iter(), atoms.len()) {
        let true_atoms = atoms.iter().zip(&row).filter(|(_, value)| **value).map(|(&atom, _)| atom);
        let truths = Interpretation::of(terms, true_atoms);
        let values = theory
            .premises
            .iter()
            .map(|premise| theory.violations(terms, &premise.clause, &truths, 1, meter));
        let sentences: Vec<bool> =
            values.map(|found| found.map(|found| found.is_empty())).collect::<Result<_, _>>()?;
        let standing = match sentences.contains(&false) {
            true => RowStatus::NoModel,
            false if truths.atoms().len() == minimal.len() => RowStatus::Minimal,
            false => RowStatus::Model,
        };
        rows.push(TruthRow { atoms: row, sentences, standing });
    }
    let sentences = theory.premises.iter().map(|premise| sentence(theory.kb, terms, premise)).collect();
    Ok(TruthTable { atoms: codes(terms, atoms), sentences, rows })
}

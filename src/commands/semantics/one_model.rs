//! `:model` and `:minimal`: one interpretation at a time.

use super::models::{atoms_up_to, table_of_models};
use super::{Found, codes, first_order, optional_atoms, reading_notes, sentence, showing, stopped, theory};
use crate::commands::table::Action;
use crate::host::Meter;
use crate::kb::KnowledgeBase;
use crate::logic::{Clause, Term, Terms, Variable};
use crate::outcome::{
    ClauseValue, Code, Falsification, MinimalModel, ModelCheck, Problem, SemanticsOutcome, brief_set,
};
use crate::semantics::{Interpretation, Premise};
use crate::session::Session;
use crate::syntax::{Parsed, Parser, Printer};

/// The most clauses whose value is listed.
const MOST_CLAUSES: usize = 60;
/// How many false instances of one clause are shown.
const MOST_INSTANCES: usize = 3;
/// The most atoms in the row of T and F.
const LONGEST_ROW: usize = 120;

pub fn model(parser: &mut Parser) -> Parsed<Action> {
    let atoms = optional_atoms(parser)?;
    showing(move |session, _| match atoms {
        Some(atoms) => check_set(session, &atoms),
        None => first_order::check_model(session),
    })
}

pub fn minimal(_: &mut Parser) -> Parsed<Action> {
    showing(|session, _| {
        let mut meter = Meter::new(session.budget());
        let terms = &mut session.terms;
        let theory = theory(&session.kb, terms, &[])?;
        let model = theory.minimal_model(terms, &mut meter).map_err(stopped)?.sorted(terms);
        let atoms = atoms_up_to(&theory, terms, LONGEST_ROW);
        Ok(SemanticsOutcome::Minimal(MinimalModel {
            atoms: codes(terms, &model),
            atom_count: theory.atom_count().to_string(),
            row: atoms.map(|atoms| table_of_models(terms, &atoms, &[model])),
            notes: reading_notes(&theory, terms),
        }))
    })
}

/// Gives each premise its value. `falsify` says how one is false, or gives `None` if it is true.
pub(super) fn check_premises(
    kb: &KnowledgeBase,
    terms: &mut Terms,
    premises: &[Premise],
    interpretation: String,
    mut falsify: impl FnMut(&mut Terms, &Premise) -> Result<Option<Vec<Falsification>>, Problem>,
) -> Result<ModelCheck, Problem> {
    let (violated, clauses, notes) = Default::default();
    let mut check =
        ModelCheck { interpretation: Code(interpretation), is_model: true, violated, clauses, notes };
    let few = premises.len() <= MOST_CLAUSES;
    for premise in premises {
        let falsified_by = falsify(terms, premise)?;
        let value = falsified_by.is_none();
        check.is_model &= value;
        check.violated.extend(premise.id.filter(|_| !value).map(|id| kb.number(id)));
        if few || !value && check.clauses.len() < MOST_CLAUSES / 3 {
            let clause = sentence(kb, terms, premise);
            check.clauses.push(ClauseValue { clause, value, falsified_by: falsified_by.unwrap_or_default() });
        }
    }
    if !few && !check.is_model {
        let (count, all) = (check.violated.len(), premises.len());
        let which = if count > check.clauses.len() { "the first of those" } else { "those" };
        check.notes.push(format!("false clauses: {count} of {all}; only {which} are listed"));
    }
    Ok(check)
}

fn check_set(session: &mut Session, atoms: &[Term]) -> Found {
    let mut meter = Meter::new(session.budget());
    let (kb, terms) = (&session.kb, &mut session.terms);
    let own = theory(kb, terms, &[])?.predicates;
    let theory = theory(kb, terms, atoms)?;
    let truths = Interpretation::of(terms, atoms.iter().copied());
    let name = brief_set(&codes(terms, &truths.sorted(terms)), 40);
    let mut check = check_premises(kb, terms, &theory.premises, name, |terms, Premise { clause, .. }| {
        let found = theory.violations(terms, clause, &truths, MOST_INSTANCES, &mut meter).map_err(stopped)?;
        let open = found.iter().filter(|values| !values.is_empty());
        Ok((!found.is_empty()).then(|| open.map(|values| falsification(terms, clause, values)).collect()))
    })?;
    let own: rustc_hash::FxHashSet<_> = own.into_iter().map(Some).collect();
    let foreign: Vec<Term> =
        atoms.iter().copied().filter(|&atom| !own.contains(&terms.functor(atom))).collect();
    if !foreign.is_empty() {
        let foreign = brief_set(&codes(terms, &foreign), 60);
        check.notes.push(format!("no clause mentions {foreign}, which makes no difference to any of them"));
    }
    check.notes.extend(reading_notes(&theory, terms));
    Ok(SemanticsOutcome::Model(check))
}

fn falsification(terms: &mut Terms, clause: &Clause, values: &[Term]) -> Falsification {
    let (substitution, instance) = instance_in_words(terms, clause, values);
    Falsification::Instance { substitution, instance }
}

/// The substitution that gives variable `n` of `clause` the value `values[n]`, and the instance that it makes.
pub(super) fn instance_in_words(terms: &mut Terms, clause: &Clause, values: &[Term]) -> (Code, Code) {
    let atoms: Vec<Term> = clause.atoms().into_iter().map(|atom| terms.instantiate(atom, values)).collect();
    let printer = Printer::new(terms).named(clause.names());
    let bindings = (0..).map(Variable).zip(values.iter().copied()).filter(|(_, value)| value.is_ground());
    (Code(printer.substitution(bindings)), Code(printer.rule(atoms[0], &atoms[1..])))
}

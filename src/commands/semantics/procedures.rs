//! `:procedures`: seven proof procedures are run, and what each derives is compared with the minimal model.

use rustc_hash::FxHashSet;

use super::models::atoms_up_to;
use super::{Found, codes, optional_atoms, reading_notes, showing, stop_in_words, stopped, theory};
use crate::analysis::{Dependencies, ProgramAnalysis, spare_constants};
use crate::commands::table::Action;
use crate::engine::{Context, Engine, EngineCache, Incompleteness, Options, solve};
use crate::host::{Budget, Meter, Stop};
use crate::logic::{Functor, Query, Term, Terms, symbol};
use crate::outcome::{Problem, Procedure, ProcedureRun, Procedures, SemanticsOutcome, brief_set};
use crate::semantics::{Formula, Interpretation, Theory, tuples};
use crate::session::Session;
use crate::syntax::{Parsed, Parser};

/// Procedure Y derives every atom, so there must not be more than this.
const MOST_ATOMS: usize = 100_000;
/// How many truth values procedure S looks at.
const ENUMERATED_VALUES: usize = 1_000_000;

pub fn procedures(parser: &mut Parser) -> Parsed<Action> {
    let yours = optional_atoms(parser)?;
    showing(move |session, _| compare(session, yours))
}

/// The atoms that a procedure derived, and why it did not finish, if it did not.
#[derive(Default)]
struct Derived {
    atoms: FxHashSet<Term>,
    unfinished: Option<&'static str>,
}

impl Derived {
    fn of(atoms: Result<Vec<Term>, Stop>) -> Derived {
        match atoms {
            Ok(atoms) => Derived { atoms: atoms.into_iter().collect(), unfinished: None },
            Err(stop) => Derived { unfinished: Some(stop_in_words(stop)), ..Derived::default() },
        }
    }
}

fn compare(session: &mut Session, yours: Option<Vec<Term>>) -> Found {
    let (limits, watch) = (session.settings.limits, session.watch.clone());
    let budget = || Budget::new(limits, watch.clone());
    let (kb, terms) = (&session.kb, &mut session.terms);
    let own = theory(kb, terms, &[])?.predicates;
    // The user's set may bring constants, but its predicates are not the knowledge base's.
    let mut notes = Vec::new();
    let mut theory = Theory { predicates: own, ..theory(kb, terms, yours.as_deref().unwrap_or(&[]))? };
    notes.extend(add_spares(&mut theory, terms, &mut Meter::new(budget())).map_err(stopped)?);
    let atoms = atoms_up_to(&theory, terms, MOST_ATOMS).ok_or_else(|| {
        Problem::new(format!("there are more than {MOST_ATOMS} ground atoms, too many for Y and S to list"))
            .hint("try it on a knowledge base with fewer constants")
    })?;
    let minimal = theory.minimal_model(terms, &mut Meter::new(budget())).map_err(stopped)?;
    let consequences = minimal.sorted(terms);
    let everything = [&atoms[..], &[fresh_atom(&theory, terms)]].concat();
    let mut derived = vec![
        (Procedure::EveryAtom, Derived::of(Ok(everything))),
        (Procedure::Nothing, Derived::default()),
        (Procedure::Facts, Derived::of(theory.facts(terms, &mut Meter::new(budget())))),
        (Procedure::OwnAtoms, Derived::of(Ok(atoms.clone()))),
        (
            Procedure::Enumeration,
            Derived::of(enumerate(&theory, terms, atoms, &mut Meter::new(budget()), &mut notes)),
        ),
    ];
    let mut cx = Context { terms, kb, cache: &mut EngineCache::default(), budget: budget() };
    derived.push((Procedure::BottomUp, run(&mut cx, &theory, Engine::BottomUp).0));
    cx.budget = budget();
    derived.push((Procedure::TopDown, top_down(&mut cx, &theory, &minimal, &mut notes)));
    derived.extend(yours.map(|atoms| (Procedure::Yours, Derived::of(Ok(atoms)))));
    for (procedure, derived) in &derived {
        notes.extend(derived.unfinished.map(|why| format!("{} was {why}", procedure.words().0)));
    }
    notes.extend(reading_notes(&theory, terms));
    let judged = derived
        .into_iter()
        .map(|(procedure, derived)| judge(terms, &minimal, &consequences, procedure, derived));
    Ok(SemanticsOutcome::Procedures(Procedures {
        procedures: judged.collect(),
        consequences: codes(terms, &consequences),
        notes,
    }))
}

/// Adds the engine's spare constants where a test on one makes more atoms follow, and says so.
fn add_spares(theory: &mut Theory, terms: &mut Terms, meter: &mut Meter) -> Result<Option<String>, Stop> {
    let (analysis, anything) = (ProgramAnalysis::of_all(theory.kb, terms), Query::internal(terms, &[], &[]));
    let count = spare_constants(theory.kb, terms, &analysis, &anything.0).unwrap_or(0);
    if count == 0 {
        return Ok(None);
    }
    let (spares, own) = (theory.universe.spares(terms, count), theory.universe.constants.clone());
    let before = theory.minimal_model(terms, meter)?;
    theory.universe.constants.extend(&spares);
    terms.sort(&mut theory.universe.constants);
    let after = theory.minimal_model(terms, meter)?;
    let is_new = |&atom: &Term| {
        !before.contains(atom) && !terms.arguments(atom).iter().any(|value| spares.contains(value))
    };
    if !after.atoms().iter().any(is_new) {
        theory.universe.constants = own;
        return Ok(None);
    }
    Ok(Some(format!(
        "{} stands for the terms that no clause mentions",
        brief_set(&codes(terms, &spares), 60)
    )))
}

fn judge(
    terms: &Terms,
    minimal: &Interpretation,
    consequences: &[Term],
    procedure: Procedure,
    derived: Derived,
) -> ProcedureRun {
    let atoms = terms.sorted(derived.atoms.iter().copied());
    let finished = derived.unfinished.is_none();
    let wrong = atoms.iter().find(|&&atom| !minimal.contains(atom));
    let missed = consequences.iter().find(|atom| !derived.atoms.contains(atom));
    let code = |atom: &Term| codes(terms, &[*atom]).pop();
    ProcedureRun {
        procedure,
        derives: codes(terms, &atoms),
        sound: (finished || wrong.is_some()).then_some(wrong.is_none()),
        complete: (finished || missed.is_none()).then_some(missed.is_none()),
        wrongly_derives: wrong.and_then(code),
        misses: missed.filter(|_| finished).and_then(code),
    }
}

/// A proposition that the knowledge base does not mention.
fn fresh_atom(theory: &Theory, terms: &mut Terms) -> Term {
    let taken: FxHashSet<&str> = theory.predicates.iter().map(|functor| terms.text(functor.name)).collect();
    let mut name = String::from("z");
    while taken.contains(name.as_str()) {
        name.push('z');
    }
    terms.name(&name)
}

/// Procedure S.
fn enumerate(
    theory: &Theory,
    terms: &mut Terms,
    atoms: Vec<Term>,
    meter: &mut Meter,
    notes: &mut Vec<String>,
) -> Result<Vec<Term>, Stop> {
    let mut kept = atoms.clone();
    let most = (ENUMERATED_VALUES / atoms.len().max(1)).max(2);
    let models = Formula::of(theory, terms, atoms, meter)?.models(most, meter)?;
    if models.len() == most {
        notes.push(format!(
            "S has 2^{} interpretations to go through; it stopped after {most} models, \
             when only atoms that the clauses force were left",
            kept.len()
        ));
    }
    for model in models {
        let model: FxHashSet<Term> = model.into_iter().collect();
        kept.retain(|atom| model.contains(atom));
    }
    Ok(kept)
}

/// Procedure TD. Recursion on variables can make the search infinite, so there it goes one level deeper at a time.
fn top_down(cx: &mut Context, theory: &Theory, minimal: &Interpretation, notes: &mut Vec<String>) -> Derived {
    let graph = Dependencies::of_all(cx.kb, cx.terms);
    let endless = graph
        .predicates
        .iter()
        .enumerate()
        .any(|(node, functor)| functor.arity > 0 && graph.is_recursive(node));
    let mut depth = 0;
    loop {
        depth += 1;
        cx.budget.limits.depth = endless.then_some(depth);
        let (mut derived, cut) = run(cx, theory, Engine::TopDown);
        if !cut || derived.unfinished.is_some() {
            return derived;
        }
        if minimal.atoms().iter().all(|atom| derived.atoms.contains(atom)) {
            notes.push(format!(
                "TD searched by iterative deepening, and was ended at depth {depth}, \
                 when it had every consequence"
            ));
            return derived;
        }
        if let Err(stop) = cx.budget.check(0) {
            derived.unfinished = Some(stop_in_words(stop));
            return derived;
        }
    }
}

/// Asks an engine for all of each predicate. Also says whether a branch was cut at the depth limit.
fn run(cx: &mut Context, theory: &Theory, engine: Engine) -> (Derived, bool) {
    let (mut derived, mut cut) = (Derived::default(), false);
    let constants = &theory.universe.constants;
    // Bottom-up, variables range over the query's constants too, so the query mentions any that the clauses lack.
    let known: FxHashSet<Term> = cx.kb.constants(cx.terms, &[]).into_iter().collect();
    let added = constants.iter().filter(|constant| !known.contains(constant));
    let mentions: Vec<Term> = added.map(|&constant| cx.terms.compound(symbol::ATOMIC, &[constant])).collect();
    for &Functor { name, arity } in &theory.predicates {
        let variables = Term::variables(0..arity as usize);
        let body = [&[cx.terms.compound(name, &variables)], &mentions[..]].concat();
        let query = Query::internal(cx.terms, &variables, &body);
        let Ok(solution) = solve(cx, &query, Options { engine, ..Options::default() }, usize::MAX) else {
            derived.unfinished = Some("ended by an error in a clause, which ask shows");
            continue;
        };
        for answer in solution.answers {
            let arguments = cx.terms.arguments(answer).to_vec();
            let atom = cx.terms.compound(name, &arguments);
            let atom = cx.terms.canonical(atom);
            let open = cx.terms.variable_bound(&[atom]) as usize;
            let all_values = tuples(constants.iter().copied(), open);
            derived.atoms.extend(all_values.map(|values| cx.terms.instantiate(atom, &values)));
        }
        for cause in
            solution.incompleteness.into_iter().chain(cx.budget.check(0).err().map(Incompleteness::Stopped))
        {
            match cause {
                Incompleteness::Stopped(stop) => {
                    return (Derived { unfinished: Some(stop_in_words(stop)), ..derived }, cut);
                }
                Incompleteness::Depth
                | Incompleteness::Halted
                | Incompleteness::Steered
                | Incompleteness::Thrown => cut = true,
                Incompleteness::Floundered { .. } => {
                    derived.unfinished = Some("left with a test whose variable nothing binds")
                }
                Incompleteness::NegativeLoop(_)
                | Incompleteness::Unanswered(_)
                | Incompleteness::UnfinishedTable(_)
                | Incompleteness::Ranged { .. } => {}
            }
        }
    }
    (derived, cut)
}

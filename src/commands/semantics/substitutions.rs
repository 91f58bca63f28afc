//! `:ground`, `:apply` and `:unify`.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::one_model::instance_in_words;
use super::{Found, codes, expression, showing, stopped};
use crate::commands::table::Action;
use crate::engine::ChoiceError;
use crate::host::Meter;
use crate::kb::{ClauseId, ClauseNumber};
use crate::logic::{Choice, Mismatch, Substitution, Symbol, Term, Terms, UnifyStep, Variable, symbol};
use crate::outcome::{
    Application, Code, Equation, GroundInstance, GroundInstances, Problem, SemanticsOutcome, Unification,
};
use crate::semantics::{ObstacleKind, Premise, ground_instances, universe};
use crate::session::Session;
use crate::syntax::{Parsed, Parser, Printer, SyntaxError};

/// How many ground instances are listed unless `answers` is set: for a reader, and for a program.
const FIRST_INSTANCES: (usize, usize) = (40, 10_000);
/// The longest result that is printed whole, in bytes.
const LONGEST_RESULT: usize = 100_000;

pub fn ground(parser: &mut Parser) -> Parsed<Action> {
    let number = if parser.at_line_end() {
        None
    } else {
        let at = parser.next_span();
        let number = parser.term()?.as_small().and_then(|number| u32::try_from(number).ok());
        let error =
            || SyntaxError::new(at, "expected the number of a clause").hint(":list shows the numbers");
        Some(ClauseNumber(number.ok_or_else(error)?))
    };
    showing(move |session, host| {
        let usual = if host.is_json() { FIRST_INSTANCES.1 } else { FIRST_INSTANCES.0 };
        let most = session.settings.answers.size_or(usual);
        let missing =
            |number| Problem::new(format!("there is no clause ({number})")).hint(":list shows the numbers");
        let ids = match number {
            Some(number) => vec![session.kb.numbered(number).ok_or_else(|| missing(number))?],
            None => session.kb.clauses().collect(),
        };
        if let Some(&id) = ids.iter().find(|&&id| Choice::of(&session.terms, session.kb.clause(id)).is_some())
        {
            return Err(session.wording().choice_problem(ChoiceError::Met(Some(id))));
        }
        list_instances(session, &ids, most)
    })
}

fn list_instances(session: &mut Session, ids: &[ClauseId], most: usize) -> Found {
    let mut meter = Meter::new(session.budget());
    let (kb, terms) = (&session.kb, &mut session.terms);
    let universe = universe(kb, terms, &[]);
    let (mut count, mut instances, mut notes, mut bytes) = (BigUint::ZERO, Vec::new(), Vec::new(), 0);
    for &id in ids {
        let clause = kb.clause(id);
        let (more, all_values) = ground_instances(kb, terms, clause, &universe.constants);
        count += more;
        for values in all_values.take(most - instances.len()) {
            let (substitution, instance) = instance_in_words(terms, clause, &values);
            bytes += 128 + substitution.0.len() + instance.0.len();
            meter.spend_holding(1 + clause.body().len(), || terms.bytes() + 3 * bytes).map_err(stopped)?;
            let substitution = values.iter().any(|value| value.is_ground()).then_some(substitution);
            instances.push(GroundInstance { clause: kb.number(id), substitution, instance });
        }
    }
    let open = ids.iter().any(|&id| !kb.clause(id).names().is_empty());
    let has_function =
        |premise: &Premise| premise.obstacle(kb, terms, &[ObstacleKind::FunctionSymbol]).is_some();
    let infinite =
        open && kb.clauses().any(|id| has_function(&Premise { id: None, clause: kb.clause(id).clone() }));
    if count > instances.len().into() {
        notes.push(format!("these are the first {most}; :set answers N lists N of them"));
    }
    if infinite {
        notes.push(
            "with function symbols, a variable can also stand for infinitely many compound terms".into(),
        );
    }
    if open && universe.invented.is_some() {
        notes.push("there are no constants, so one is invented; :constants adds your own".into());
    }
    let constants = if open { codes(terms, &universe.constants) } else { Vec::new() };
    Ok(SemanticsOutcome::Ground(GroundInstances {
        constants,
        count: count.to_string(),
        infinite,
        instances,
        notes,
    }))
}

pub fn apply(parser: &mut Parser) -> Parsed<Action> {
    let (mut bindings, mut values) = (Vec::new(), FxHashMap::default());
    for item in parser.set()? {
        let printer = Printer::new(parser.terms).named(parser.names());
        let refuse = |message: String, hint| Err(parser.error(message).hint(hint));
        let pair = parser.terms.as_pair(item, symbol::SLASH).or(parser.terms.as_pair(item, symbol::EQUAL));
        let Some((variable, value)) = pair.and_then(|(left, value)| Some((left.as_variable()?, value)))
        else {
            let hint = "the variable comes first, then / and its value: X/kim, Y/(1 + 2)";
            return refuse(format!("{} does not bind a variable", printer.term(item)), hint);
        };
        if values.insert(variable, value).is_some() {
            let name = printer.term(Term::variable(variable));
            return refuse(
                format!("{name} is bound twice"),
                "a substitution has one value for each variable",
            );
        }
        bindings.push((variable, value));
    }
    if parser.at_line_end() {
        let error = parser.error("there is nothing to apply the substitution to");
        return Err(error.hint("put an expression after it: :apply {X/kim} likes(X, Y)"));
    }
    let (root, names) = (expression(parser)?, parser.names().to_vec());
    showing(move |session, _| {
        let terms = &mut session.terms;
        let result = terms
            .replace(root, |variable| values.get(&variable).copied().unwrap_or(Term::variable(variable)));
        let printer = Printer::new(terms).named(&names).up_to(LONGEST_RESULT);
        let again = terms
            .variables(&[result])
            .into_iter()
            .find(|&variable| values.get(&variable).is_some_and(|&value| value != Term::variable(variable)));
        let note = again.map(|variable| {
            let name = printer.term(Term::variable(variable));
            format!("all variables are replaced at once, so the {name} that a value brings in stays")
        });
        Ok(SemanticsOutcome::Apply(Application {
            expression: Code(printer.term(root)),
            substitution: Code(Printer::new(terms).named(&names).substitution(bindings)),
            result: Code(printer.term(result)),
            notes: note.into_iter().collect(),
        }))
    })
}

pub fn unify(parser: &mut Parser) -> Parsed<Action> {
    let both = parser.argument()?;
    let is_list = |term| parser.terms.as_pair(term, symbol::COMMA).is_some();
    let pair =
        parser.terms.as_pair(both, symbol::COMMA).filter(|&(left, right)| is_list(left) || !is_list(right));
    let Some((left, right)) = pair.or(parser.terms.as_pair(both, symbol::EQUAL)) else {
        let error = parser.error("expected two terms with a comma between them");
        return Err(error.hint("for example, :unify p(X, b), p(a, Y)"));
    };
    let names = distinct_names(parser.terms, parser.names());
    showing(move |session, _| {
        let most = session.settings.extent.steps.unwrap_or(usize::MAX);
        Ok(SemanticsOutcome::Unify(unification(&mut session.terms, left, right, &names, most)))
    })
}

/// The names of variables, with a number for each `_`, since a unifier may have to tell them apart.
fn distinct_names(terms: &Terms, names: &[Symbol]) -> Vec<String> {
    let taken: rustc_hash::FxHashSet<&str> = names.iter().map(|&name| terms.text(name)).collect();
    let mut fresh =
        (1_u64..).map(|number| format!("_{number}")).filter(|name| !taken.contains(name.as_str()));
    let name = |&name| {
        if name == symbol::ANONYMOUS { fresh.next().unwrap_or_default() } else { terms.text(name).into() }
    };
    names.iter().map(name).collect()
}

fn unification(terms: &mut Terms, left: Term, right: Term, names: &[String], most: usize) -> Unification {
    /// More bindings than this are never printed.
    const MOST_BINDINGS: usize = 200;
    let (mut unifier, mut taken) = (Substitution::default(), Vec::new());
    let ending = unifier.unify_watching(terms, left, right, |step| taken.push(step));
    let equation = |terms: &mut Terms, so_far: &Substitution, a: Term, b: Term, action: String| {
        let sides = so_far.apply_all(terms, &[a, b]);
        let equation = terms.compound(symbol::EQUAL, &sides);
        Equation { equation: Code(Printer::new(terms).named_by(names).term(equation)), action }
    };
    let bindings = |terms: &mut Terms, so_far: &Substitution, steps: &[UnifyStep]| {
        let bound = steps
            .iter()
            .filter_map(|step| if let UnifyStep::Bind(variable, _) = step { Some(*variable) } else { None });
        let value = |variable: Variable| (variable, so_far.apply(terms, Term::variable(variable)));
        let bindings: Vec<_> = bound.take(MOST_BINDINGS).map(value).collect();
        Printer::new(terms).named_by(names).substitution(bindings)
    };
    let (mut so_far, mut steps) = (Substitution::default(), Vec::new());
    for (place, &step) in taken.iter().enumerate().take(most) {
        steps.push(match step {
            UnifyStep::Identical(term) => equation(terms, &so_far, term, term, "identical already".into()),
            UnifyStep::Decompose(a, b) => equation(terms, &so_far, a, b, "match the arguments".into()),
            UnifyStep::Bind(variable, value) => {
                let shown = equation(terms, &so_far, Term::variable(variable), value, String::new());
                so_far.unify(terms, Term::variable(variable), value);
                Equation { action: bindings(terms, &so_far, &taken[..=place]), ..shown }
            }
        });
    }
    let cut =
        (taken.len() > most).then(|| format!("only the first {most} steps are shown; :set steps shows more"));
    let mut found =
        Unification { steps, unifier: None, instance: None, failure: None, notes: cut.into_iter().collect() };
    let text = |terms: &mut Terms, term: Term| {
        let term = unifier.apply(terms, term);
        Printer::new(terms).named_by(names).term(term)
    };
    match ending {
        Ok(()) => {
            found.unifier = Some(Code(bindings(terms, &unifier, &taken)));
            found.instance = Some(Code(text(terms, left)));
        }
        Err(Mismatch::Clash(a, b)) => {
            found.steps.push(equation(terms, &unifier, a, b, "clash".into()));
            let why = match (terms.functor(a), terms.functor(b)) {
                _ if a.is_constant() && b.is_constant() => "they are different constants",
                (Some(f), Some(g)) if f.name == g.name => "they have different numbers of arguments",
                _ => "they begin with different symbols",
            };
            found.failure = Some(format!("{} and {} clash, since {why}", text(terms, a), text(terms, b)));
        }
        Err(Mismatch::Occurs(variable, value)) => {
            let variable = Term::variable(variable);
            found.steps.push(equation(terms, &unifier, variable, value, "occurs check".into()));
            let (variable, value) = (text(terms, variable), text(terms, value));
            found.failure = Some(format!("{variable} occurs in {value}, and no term is a part of itself"));
        }
    }
    found
}

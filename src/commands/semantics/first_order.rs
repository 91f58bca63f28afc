//! `:interpret`, `:eval`, and `:model` for the interpretation that was read.

use itertools::Itertools;
use num_traits::ToPrimitive;

use super::one_model::check_premises;
use super::{Found, expression, obstructed, sentence, showing, stopped};
use crate::commands::table::Action;
use crate::host::Meter;
use crate::logic::{Clause, Functor, Symbol, Term, Terms, symbol};
use crate::outcome::{
    AssignmentRow, Assignments, Code, Evaluation, EvaluationStep, Falsification, InterpretationRead, Mapping,
    Problem, SemanticsOutcome, first_members,
};
use crate::semantics::first_order::{Expression, Individual, Operation, Structure, Undefined, Value};
use crate::semantics::{Obstacle, ObstacleKind, Premise, power};
use crate::session::{Session, disk};
use crate::syntax::{Parsed, Parser, Printer, Source, Span, SyntaxError, abbreviate};

/// The most variable assignments that get a row each, and the most atoms that get a column.
const MOST_ROWS: usize = 36;
const MOST_COLUMNS: usize = 8;

pub fn interpret(parser: &mut Parser) -> Parsed<Action> {
    if let Some((text, Span { start, .. })) = parser.record()? {
        let structure = Structure::read(text).map_err(|error| SyntaxError {
            span: Span::new(start + error.span.start, start + error.span.end),
            ..error
        })?;
        return showing(|session, _| Ok(adopt(session, "the interpretation".into(), structure)));
    }
    let name = parser.file_name()?;
    showing(move |session, host| {
        let path = session.files.locate(&name);
        let (file, text) =
            (disk::shown(&path), session.files.read_text(host, &path, session.settings.limits.memory)?);
        let structure =
            Structure::read(&text).map_err(|error| Problem::syntax(error, Source::new(&file, &text)))?;
        Ok(adopt(session, file, structure))
    })
}

pub fn eval(parser: &mut Parser) -> Parsed<Action> {
    let root = expression(parser)?;
    let names = parser.names().to_vec();
    showing(move |session, _| evaluate(session, root, &names))
}

fn adopt(session: &mut Session, name: String, structure: Structure) -> SemanticsOutcome {
    let [constants, functions, predicates] = structure.symbol_counts();
    let read = InterpretationRead { domain: structure.domain.clone(), constants, functions, predicates };
    session.interpretation = Some((name, structure));
    SemanticsOutcome::Interpretation(read)
}

fn current<'a>(
    interpretation: &'a Option<(String, Structure)>,
    hint: &str,
) -> Result<&'a (String, Structure), Problem> {
    interpretation.as_ref().ok_or_else(|| Problem::new("no interpretation has been read").hint(hint))
}

fn meaningless(printer: Printer, file: &str, undefined: Undefined) -> Problem {
    let (message, hint) = match undefined {
        Undefined::Constant(term) => (
            format!("{file} does not say which individual the constant {} denotes", printer.term(term)),
            "add it under constants; the name of an individual is not a constant by itself",
        ),
        Undefined::Function(functor) => (
            format!("{file} has no table for the function symbol {}", printer.predicate(functor)),
            "add one under functions",
        ),
        Undefined::Arity(functor) => (
            format!("the tuples that {file} lists for {} have another length", printer.predicate(functor)),
            "a tuple has one individual for each argument",
        ),
        Undefined::Builtin(functor) => (
            format!(
                "{} is built in for numbers, and has no meaning on the individuals of {file}",
                printer.predicate(functor)
            ),
            "list its true tuples under predicates",
        ),
        Undefined::Goal(term) => (
            format!("{} is neither true nor false", printer.term(term)),
            "an atom begins with a lower-case letter",
        ),
    };
    Problem::new(message).hint(hint)
}

fn unlisted_note(terms: &Terms, file: &str, unlisted: Vec<Functor>) -> Option<String> {
    let in_order = unlisted.into_iter().sorted_by_key(|functor| (terms.text(functor.name), functor.arity));
    let names = in_order.dedup().map(|functor| Code(Printer::new(terms).predicate(functor))).collect_vec();
    (!names.is_empty()).then(|| {
        format!(
            "a predicate that {file} does not list is false of everything: {}",
            first_members(&names, 100).join(", ")
        )
    })
}

/// `X = ann, Y = bo`.
fn assignment_in_words(
    terms: &Terms,
    structure: &Structure,
    names: &[Symbol],
    assignment: &[Individual],
) -> String {
    let pair = |(&name, &individual)| Code(format!("{} = {}", terms.text(name), structure.name(individual)));
    first_members(&names.iter().zip(assignment).map(pair).collect::<Vec<_>>(), 300).join(", ")
}

fn as_term(terms: &mut Terms, clause: &Clause) -> Term {
    let body = terms.join(symbol::AND, clause.body());
    if clause.body().is_empty() { clause.head } else { terms.compound(symbol::IF, &[clause.head, body]) }
}

pub(super) fn check_model(session: &mut Session) -> Found {
    let mut meter = Meter::new(session.budget());
    let hint = "give the true atoms, as in :model {p, q}, or read an interpretation with :interpret FILE.ron";
    let (file, structure) = current(&session.interpretation, hint)?;
    let (kb, terms) = (&session.kb, &mut session.terms);
    let (premises, mut unlisted) = (Premise::all(kb, terms), Vec::new());
    let mut check = check_premises(kb, terms, &premises, file.clone(), |terms, premise| {
        // An interpretation may give a name such as `member` a meaning of its own.
        let is_unlisted = |obstacle: &Obstacle| !structure.lists(terms, obstacle.part);
        let built_in = || premise.obstacle(kb, terms, &ObstacleKind::BUILT_IN).filter(is_unlisted);
        if let Some(obstacle) = premise.obstacle(kb, terms, &ObstacleKind::UNCLASSICAL).or_else(built_in) {
            return Err(obstructed(kb, terms, &obstacle));
        }
        let (root, names) = (as_term(terms, &premise.clause), premise.clause.names());
        let expression = Expression::new(structure, kb, terms, root, false).map_err(|undefined| {
            meaningless(Printer::new(terms).named(names), file, undefined)
                .detail(sentence(kb, terms, premise))
        })?;
        unlisted.extend(expression.unlisted(terms));
        let assignment = expression.counterexample(names.len(), &mut meter).map_err(stopped)?;
        Ok(assignment.map(|assignment| {
            let words =
                (!names.is_empty()).then(|| assignment_in_words(terms, structure, names, &assignment));
            words.into_iter().map(Falsification::Assignment).collect()
        }))
    })?;
    check.notes.extend(unlisted_note(terms, file, unlisted));
    Ok(SemanticsOutcome::Model(check))
}

fn evaluate(session: &mut Session, root: Term, names: &[Symbol]) -> Found {
    let (file, structure) = current(&session.interpretation, "read one with :interpret FILE.ron")?;
    let terms = &session.terms;
    let printer = Printer::new(terms).named(names);
    let is_term = structure.is_term(terms, root);
    if is_term && !root.is_ground() {
        return Err(Problem::new(format!(
            "{} has a variable, so it denotes no one individual",
            printer.term(root)
        ))
        .hint("give a ground term; an atom or a clause may have variables"));
    }
    let expression = Expression::new(structure, &session.kb, terms, root, is_term)
        .map_err(|undefined| meaningless(printer, file, undefined))?;
    let working = Working { terms, printer, structure, expression: &expression };
    let mut notes = Vec::from_iter(unlisted_note(terms, file, expression.unlisted(terms).collect()));
    if expression.nodes.iter().any(|node| matches!(node.operation, Operation::Not)) {
        notes.push("~ is read here as classical negation, not as failure".into());
    }
    let (shown, assignments) = if names.is_empty() {
        (Some(Vec::new()), None)
    } else {
        let falsifying =
            expression.counterexample(names.len(), &mut Meter::new(session.budget())).map_err(stopped)?;
        let assignments = working.assignments(names, falsifying.as_deref());
        (falsifying, Some(assignments))
    };
    let values = shown.map_or(Vec::new(), |assignment| expression.values(&assignment));
    let most = session.settings.extent.steps.unwrap_or(usize::MAX);
    let mut places = (0..values.len())
        .filter(|&place| !matches!(expression.nodes[place].operation, Operation::Variable(_)));
    let steps = places.by_ref().take(most).map(|place| working.step(place, &values)).collect();
    if places.next().is_some() {
        notes.push(format!("only the first {most} steps are shown; :set steps shows more"));
    }
    let value = working.word(values.last().copied().unwrap_or(Value::Truth(true))).to_owned();
    let expression = Code(printer.term(root));
    Ok(SemanticsOutcome::Eval(Evaluation { expression, value, is_term, steps, assignments, notes }))
}

/// Puts the evaluation of an expression into words.
struct Working<'a> {
    terms: &'a Terms,
    printer: Printer<'a>,
    structure: &'a Structure,
    expression: &'a Expression<'a>,
}

impl Working<'_> {
    fn word(&self, value: Value) -> &str {
        match value {
            Value::Individual(individual) => self.structure.name(individual),
            Value::Truth(true) => "true",
            Value::Truth(false) => "false",
        }
    }

    fn step(&self, place: usize, values: &[Value]) -> EvaluationStep {
        let node = &self.expression.nodes[place];
        let words: Vec<&str> = node.operands.iter().map(|&operand| self.word(values[operand])).collect();
        let symbol = self.terms.functor(node.term).map_or(node.term, |functor| Term::name(functor.name));
        let applied = || [&[self.printer.term(symbol).as_str()], &words[..]].concat().join(", ");
        let (mapping, operands) = match node.operation {
            Operation::Variable(_) | Operation::Constant(_) | Operation::Function(_) => {
                (Some(Mapping::Denotation), applied())
            }
            Operation::Predicate(_) => (Some(Mapping::Truth), applied()),
            Operation::Same => (None, words.join(" = ")),
            Operation::Different => (None, words.join(" \\= ")),
            Operation::Not => (None, format!("~{}", words.concat())),
            Operation::And if words.is_empty() => (None, "true".into()),
            Operation::And => (None, words.join(" ∧ ")),
            Operation::Or => (None, words.join(" ; ")),
            Operation::If => (None, words.join(" ← ")),
        };
        EvaluationStep {
            part: Code(self.printer.term(node.term)),
            mapping,
            operands: abbreviate(&operands, 300).into_owned(),
            value: abbreviate(self.word(values[place]), 300).into_owned(),
        }
    }

    fn assignments(&self, names: &[Symbol], falsifying: Option<&[Individual]>) -> Assignments {
        let nodes = &self.expression.nodes;
        let is_atom = |&place: &usize| {
            matches!(nodes[place].operation, Operation::Predicate(_) | Operation::Same | Operation::Different)
        };
        let mut columns: Vec<usize> = (0..nodes.len() - 1).filter(is_atom).collect();
        if columns.len() > MOST_COLUMNS {
            columns.clear();
        }
        columns.push(nodes.len() - 1);
        let count = power(self.structure.domain.len(), names.len());
        let row = |assignment: Vec<Individual>| {
            let values = self.expression.values(&assignment);
            AssignmentRow {
                individuals: assignment
                    .iter()
                    .map(|&one| abbreviate(self.structure.name(one), 100).into_owned())
                    .collect(),
                values: columns.iter().map(|&place| values[place] == Value::Truth(true)).collect(),
            }
        };
        let rows =
            count.to_usize().filter(|&count| count <= MOST_ROWS && names.len() <= MOST_COLUMNS).unwrap_or(0);
        Assignments {
            count: count.to_string(),
            variables: names.iter().map(|&name| self.terms.text(name).to_owned()).collect(),
            parts: columns.iter().map(|&place| Code(self.printer.term(nodes[place].term))).collect(),
            rows: self.expression.assignments(names.len()).take(rows).map(row).collect(),
            falsified_by: falsifying
                .map(|assignment| assignment_in_words(self.terms, self.structure, names, assignment)),
        }
    }
}

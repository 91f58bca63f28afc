//! The commands about meaning: models, consequence, interpretations and substitutions.

mod completion;
mod entailment;
mod first_order;
mod models;
mod one_model;
mod procedures;
mod substitutions;

pub use completion::completion;
pub use entailment::entails;
pub use first_order::{eval, interpret};
pub use models::models;
pub use one_model::{minimal, model};
pub use procedures::procedures;
pub use substitutions::{apply, ground, unify};

use crate::builtins::Literal;
use crate::commands::table::{Action, action};
use crate::engine::ChoiceError;
use crate::host::Stop;
use crate::kb::KnowledgeBase;
use crate::logic::{Choice, Clause, Functor, Term, Terms, conjuncts, symbol};
use crate::outcome::{Cited, Code, Host, Outcome, Problem, SemanticsOutcome, Sentence, Wording};
use crate::semantics::{Obstacle, ObstacleKind, Premise, Theory};
use crate::session::Session;
use crate::syntax::{Parsed, Parser, Printer};

type Found = Result<SemanticsOutcome, Problem>;

/// An action that shows what `work` finds.
fn showing(work: impl FnOnce(&mut Session, &mut dyn Host) -> Found + 'static) -> Parsed<Action> {
    action(|session, host| {
        let outcome = work(session, host)?;
        session.exportable.present(host, Outcome::Semantics(outcome));
        Ok(())
    })
}

/// Reads `{p, q(a)}`, unless the command ends here.
fn optional_atoms(parser: &mut Parser) -> Parsed<Option<Vec<Term>>> {
    if parser.at_line_end() {
        return Ok(None);
    }
    let atoms = parser.set()?;
    let is_atom = |goal| match Literal::of(parser.terms, goal) {
        Literal::Atom(functor) => ![symbol::IF, symbol::NECK].contains(&functor.name),
        _ => parser.terms.as_pair(goal, symbol::EQUAL).is_some(),
    };
    let Some(&odd) = atoms.iter().find(|&&atom| !atom.is_ground() || !is_atom(atom)) else {
        return Ok(Some(atoms));
    };
    let odd = Printer::new(parser.terms).named(parser.names()).term(odd);
    Err(parser
        .error(format!("{odd} is not a ground atom"))
        .hint("list the atoms that are true, with no variables: {p, likes(kim, tea)}; all others are false"))
}

/// Reads a term, an atom, a body or a clause, with the connectives of the last two in their one spelling.
fn expression(parser: &mut Parser) -> Parsed<Term> {
    let term = parser.argument()?;
    let terms = &mut *parser.terms;
    let rule = terms.as_pair(term, symbol::IF).or(terms.as_pair(term, symbol::NECK));
    let goals = conjuncts(terms, rule.map_or(term, |(_, body)| body));
    let body = terms.join(symbol::AND, &goals);
    Ok(match rule {
        Some((head, _)) if body == Term::name(symbol::TRUE) => head,
        Some((head, _)) => terms.compound(symbol::IF, &[head, body]),
        None => body,
    })
}

fn codes(terms: &Terms, atoms: &[Term]) -> Vec<Code> {
    atoms.iter().map(|&atom| Code(Printer::new(terms).whole().goal(atom))).collect()
}

fn sentence(kb: &KnowledgeBase, terms: &Terms, premise: &Premise) -> Sentence {
    Sentence {
        number: premise.id.map(|id| kb.number(id)),
        text: Code(Printer::new(terms).clause(&premise.clause)),
    }
}

/// The knowledge base as logic, in a language that also has `atoms`.
fn theory<'a>(kb: &'a KnowledgeBase, terms: &mut Terms, atoms: &[Term]) -> Result<Theory<'a>, Problem> {
    let beside = Clause::new(Term::name(symbol::YES), atoms, &[]);
    Theory::new(kb, terms, Some(&beside)).map_err(|obstacle| obstructed(kb, terms, &obstacle))
}

fn obstructed(kb: &KnowledgeBase, terms: &Terms, obstacle: &Obstacle) -> Problem {
    if Choice::conditions(terms, &obstacle.premise.clause).is_some() {
        let wording = Wording { kb, terms, limits: Default::default() };
        return wording.choice_problem(ChoiceError::Met(obstacle.premise.id));
    }
    let printer = Printer::new(terms).named(obstacle.premise.clause.names());
    let place = obstacle.premise.id.map_or(String::new(), |id| format!(" in clause ({})", kb.number(id)));
    let part = match (obstacle.kind, printer.term(obstacle.part)) {
        (ObstacleKind::Call, goal) if !obstacle.part.is_compound() => format!("call({goal}){place}"),
        (ObstacleKind::Procedure, _) if obstacle.part == Term::name(symbol::CUT) => {
            format!("the cut (!){place}")
        }
        (_, part) => format!("{part}{place}"),
    };
    let (message, hint) = match obstacle.kind {
        ObstacleKind::FunctionSymbol => (
            format!(
                "the function symbol of {part} makes the ground atoms infinite, \
                 so the interpretations cannot be listed"
            ),
            "ask still finds what has a proof, and :interpret reads an interpretation with a finite domain",
        ),
        ObstacleKind::Arithmetic => (
            format!(
                "{part} makes new numbers, so the ground atoms are infinite \
                 and the interpretations cannot be listed"
            ),
            "ask still finds what has a proof",
        ),
        ObstacleKind::Negation => (
            format!(
                "{part} is negation as failure, which has no classical reading: \
                 it says that there is no proof, not that something is false in an interpretation"
            ),
            "models are for definite clauses; ask and :trace bu show what negation as failure derives",
        ),
        ObstacleKind::Call => (
            format!("{part} takes a term for an atom, which has no classical reading"),
            "ask still finds what has a proof",
        ),
        ObstacleKind::Library => (
            format!("{part} is defined by the library, whose ground atoms are infinite"),
            "ask still finds what has a proof",
        ),
        ObstacleKind::Procedure => (
            format!("{part} has no logical reading, and so no truth value"),
            "models are for definite clauses; ask runs this as Prolog does",
        ),
        ObstacleKind::Lacking => (
            format!("{part} calls a predicate that SWI-Prolog has and ponens does not"),
            "if it is a predicate of your own, give it a clause or declare it with :- dynamic",
        ),
    };
    let problem = Problem::new(message).hint(hint);
    match obstacle.premise.id {
        Some(id) => problem.detail(Cited::new(kb, terms, id)),
        None => problem,
    }
}

/// Why work is unfinished, and what to try.
fn stop_in_words(stop: Stop) -> &'static str {
    match stop {
        Stop::Time => "stopped at the time limit; :set time raises it",
        Stop::Memory => "stopped at the memory limit; :set memory raises it",
        Stop::Interrupted => "interrupted",
    }
}

fn stopped(stop: Stop) -> Problem {
    Problem::new(stop_in_words(stop))
}

/// Notes on how the clauses were read as logic, where that might surprise.
fn reading_notes(theory: &Theory, terms: &Terms) -> Vec<String> {
    let (kb, mut notes) = (theory.kb, Vec::new());
    if theory.universe.invented.is_some() && theory.predicates.iter().any(|functor| functor.arity > 0) {
        let constant = Printer::new(terms).term(theory.universe.constants[0]);
        notes.push(format!("there are no constants, so variables range over an invented one, {constant}"));
    }
    if kb.has_askables() {
        notes.push("an askable atom is a fact only once you have replied yes".into());
    }
    if kb.has_assumables() {
        notes.push("an assumable atom is not a fact: a model may make it false".into());
    }
    if kb.own_definition(Functor::new(symbol::FALSE, 0)).is_some() {
        notes.push("false is read here as an atom like any other, so a model may make it true".into());
    }
    notes
}

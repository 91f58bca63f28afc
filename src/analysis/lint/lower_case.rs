//! Variables that were written in lower case, and so are names.

use itertools::Itertools;

use super::likely_mistakes::{LikelyMistake, MistakeFinder, PLACEHOLDERS, SAMPLE};
use crate::analysis::any_subterm;
use crate::builtins::{Builtin, Literal, is_changing_function};
use crate::logic::arithmetic::evaluate;
use crate::logic::{Clause, Symbol, Term, Terms, symbol};

pub fn find(finder: &MistakeFinder, clause: &Clause) -> Option<LikelyMistake> {
    let terms = finder.terms;
    let (mut atoms, mut sure) = (Vec::new(), Vec::new());
    finder.kb.each_leaf(terms, clause.body(), |goal, literal, _| match literal {
        Literal::Atom(_) => atoms.push(goal),
        Literal::Builtin(builtin) if builtin.is_arithmetic() => operands(terms, builtin, goal, &mut sure),
        _ => {}
    });
    let arguments = || atoms.iter().chain([&clause.head]).flat_map(|&atom| terms.arguments(atom)).copied();
    if arguments().any(|argument| argument.is_compound()) {
        for term in terms.subterms(&arguments().collect_vec()) {
            let tail = terms.as_pair(term, symbol::CONS).and_then(|(_, tail)| tail.as_name());
            sure.extend(tail.filter(|&tail| matches!(terms.text(tail), "t" | "xs" | "tail" | "rest")));
        }
    }
    if sure.is_empty() && !links(finder, clause, &atoms) {
        return None;
    }
    // The clause's other one-letter names are probably variables too, so they are reported with it.
    let roots: Vec<Term> = clause.atoms().iter().flat_map(|&atom| terms.arguments(atom)).copied().collect();
    let has_tail = |name| {
        any_subterm(terms, &roots, |part| {
            terms.as_pair(part, symbol::CONS).is_some_and(|(item, tail)| {
                item == Term::name(name) && tail.as_name().is_some_and(|tail| sure.contains(&tail))
            })
        })
    };
    let is_meant = |&name: &Symbol| {
        let text = terms.text(name);
        sure.contains(&name)
            || has_tail(name)
            || is_placeholder(text) && (clause.body().is_empty() || !finder.is_constant(text))
    };
    let names = terms.subterms(&roots).into_iter().filter_map(Term::as_name).unique().filter(is_meant);
    let names = names.sorted_by_key(|&name| terms.text(name)).collect_vec();
    (!names.is_empty()).then_some(LikelyMistake::LowerCase(names))
}

fn is_letter(name: &str) -> bool {
    name.len() == 1 && name.starts_with(|c: char| c.is_ascii_lowercase())
}

fn is_placeholder(name: &str) -> bool {
    is_letter(name) || PLACEHOLDERS.split(' ').any(|word| word == name)
}

/// Adds the names that stand in an arithmetic goal where only a number or a variable can.
fn operands(terms: &Terms, builtin: Builtin, goal: Term, names: &mut Vec<Symbol>) {
    let target = terms.arguments(goal).first().filter(|_| builtin == Builtin::Is);
    let is_word = |&name: &Symbol| terms.text(name).starts_with(char::is_lowercase);
    names.extend(target.and_then(|target| target.as_name()).filter(is_word));
    terms.walk(builtin.inputs(terms, goal), |term| {
        let has_no_value = |&name: &Symbol| {
            evaluate(terms, term, Term::variable).is_err() && !is_changing_function(terms.text(name), 0)
        };
        names.extend(term.as_name().filter(is_word).filter(has_no_value));
        terms.as_pair(term, symbol::CONS).is_none()
    });
}

/// Whether a letter joins two atoms as a variable would, though no fact is about it.
fn links(finder: &MistakeFinder, clause: &Clause, atoms: &[Term]) -> bool {
    let (kb, terms) = (finder.kb, finder.terms);
    let has = |atom: Term, letter: Term| terms.arguments(atom).contains(&letter);
    let mut unknowns = Vec::new();
    for &atom in atoms {
        let Some(predicate) = terms.functor(atom).filter(|&functor| kb.row(terms, functor).is_none()) else {
            continue;
        };
        for (place, &letter) in terms.arguments(atom).iter().enumerate() {
            let Some(text) =
                letter.as_name().map(|name| terms.text(name)).filter(|text| is_placeholder(text))
            else {
                continue;
            };
            let in_head = has(clause.head, letter);
            let joins = in_head
                || clause.names().is_empty()
                    && atoms.iter().any(|&other| other != atom && has(other, letter));
            let is_open = kb
                .definition(predicate)
                .is_some_and(|known| known.is_dynamic() || known.is_askable() || known.is_assumable());
            if !joins || is_open || finder.is_constant(text) {
                continue;
            }
            let clauses = || kb.clauses_for(predicate).iter().take(SAMPLE).map(|&id| kb.clause(id));
            let value = |other: &Clause| terms.arguments(other.head)[place];
            let is_mistake = if matches!(text, "x" | "y" | "z") {
                unknowns.extend((in_head && !unknowns.contains(&letter)).then_some(letter));
                clauses().all(|other| {
                    value(other).is_ground() && (value(other) != letter || !other.body().is_empty())
                })
            } else {
                // Among facts about `ann` and `bob`, `p` is no individual.
                let is_word = |other: &Clause| {
                    value(other).as_name().is_some_and(|name| terms.text(name).chars().count() > 2)
                };
                clauses().next().is_some()
                    && clauses()
                        .all(|other| other.is_ground_fact() && is_word(other) && value(other) != letter)
            };
            if is_mistake {
                return true;
            }
        }
    }
    unknowns.len() > 1 && clause.names().is_empty()
}

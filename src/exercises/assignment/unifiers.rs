//! The question `unify`.

use rustc_hash::FxHashSet;

use super::short_answer::{Reader, tokenised};
use super::written_unifier::{Bindings, WrittenUnifier};
use crate::exercises::notation::Line;
use crate::exercises::prose::Subject;
use crate::logic::{Clause, Mismatch, Substitution, Symbol, Term, Terms, Variable};
use crate::outcome::{MarkStatus, QuestionMark};
use crate::syntax::Printer;

/// The most general unifier, or why there is none.
fn unifier(terms: &Terms, pair: &Clause) -> Result<Substitution, String> {
    let (mut unifier, printer) = (Substitution::default(), Printer::new(terms).named(pair.names()));
    match unifier.unify_watching(terms, pair.body()[0], pair.body()[1], |_| {}) {
        Ok(()) => {
            unifier.shorten();
            Ok(unifier)
        }
        Err(Mismatch::Clash(a, b)) => Err(format!("{} clashes with {}", printer.term(a), printer.term(b))),
        Err(Mismatch::Occurs(variable, term)) => Err(format!(
            "{} would occur inside its own value, {}",
            printer.term(Term::variable(variable)),
            printer.term(term)
        )),
    }
}

pub fn key(terms: &mut Terms, pair: &Clause) -> Vec<String> {
    vec![match unifier(terms, pair) {
        Err(why) => format!("none, since {why}"),
        Ok(unifier) => {
            let bound =
                terms.variables(pair.body()).into_iter().filter(|&variable| unifier.get(variable).is_some());
            let bindings: Vec<_> =
                bound.map(|variable| (variable, unifier.apply(terms, Term::variable(variable)))).collect();
            Printer::new(terms).whole().named(pair.names()).substitution(bindings)
        }
    }]
}

pub fn mark(terms: &mut Terms, pair: &Clause, lines: &[Line]) -> QuestionMark {
    let lines = tokenised(lines);
    let subject = Subject::new(&Printer::new(terms).whole().named(pair.names()).body(pair.body()));
    let mut reader = Reader::new(terms, pair.names());
    let WrittenUnifier { last, denial, unread, hedge } = WrittenUnifier::read(&mut reader, &subject, &lines);
    let names = reader.names;
    let unclear = "it cannot be read as a substitution, and does not say that there is none";
    let undecided = |line: &Line| line.set_aside("it is not clear whether it says that they unify");
    let (mark, line) = match (denial, last, unifier(terms, pair)) {
        _ if let Some(line) = hedge => return undecided(line),
        (Some(_), Some(later), general) if later.is_final || general.is_ok() => return undecided(later.line),
        (Some(_), _, Err(why)) => return MarkStatus::Right.because(format!("there is no unifier: {why}")),
        (Some(line), _, Ok(_)) => {
            (MarkStatus::Wrong.because("it says that there is none, but the terms do unify"), line)
        }
        (None, None, _) => {
            return unread.map_or(MarkStatus::SetAside.because(unclear), |line| line.set_aside(unclear));
        }
        (None, Some(written), Err(why)) => {
            (MarkStatus::Wrong.because(format!("there is no unifier: {why}")), written.line)
        }
        (None, Some(written), Ok(general)) => (judge(terms, pair, &names, &written, &general), written.line),
    };
    match unread {
        _ if mark.status == MarkStatus::Right => mark,
        Some(later) => later.set_aside(unclear),
        None => line.marked(mark),
    }
}

/// Gives each variable the value at the end of its chain, as in `X = Y, Y = Z`. Each link is followed once.
fn follow_chains(values: &mut [Term]) {
    let mut is_visited = vec![false; values.len()];
    for start in 0..values.len() {
        let (mut chain, mut end) = (Vec::new(), Term::variable(Variable(start as u32)));
        while let Some(variable) = end.as_variable() {
            end = values[variable.index()];
            if std::mem::replace(&mut is_visited[variable.index()], true) {
                break;
            }
            chain.push(variable);
        }
        chain.into_iter().for_each(|variable| values[variable.index()] = end);
    }
}

fn judge(
    terms: &mut Terms,
    pair: &Clause,
    names: &[Symbol],
    Bindings { pairs, line, .. }: &Bindings,
    general: &Substitution,
) -> QuestionMark {
    let mut values = Term::variables(0..names.len());
    for &(variable, value) in pairs {
        let earlier = std::mem::replace(&mut values[variable.index()], value);
        if earlier != Term::variable(variable) && earlier != value {
            return MarkStatus::Wrong
                .because(format!("it binds {} twice", terms.text(names[variable.index()])));
        }
    }
    // Prolog writes three variables that are one as `X = Y, Y = Z`.
    if line.text.contains('=') && !line.text.contains(['/', '{']) {
        follow_chains(&mut values);
    }
    let [left, right] = [0, 1].map(|side| terms.instantiate(pair.body()[side], &values));
    if left != right {
        let printer = Printer::new(terms).named(names);
        let is_bound = |variable: &&Variable| values[variable.index()] != Term::variable(**variable);
        let left_over = terms.variables(&[left, right]).iter().find(is_bound).map(|&variable| {
            format!(
                "; all its bindings apply at once, so {} must not be left in a value",
                printer.term(Term::variable(variable))
            )
        });
        let (left, right) = (printer.term(left), printer.term(right));
        return MarkStatus::Wrong
            .because(format!("it gives {left} and {right}, which differ{}", left_over.unwrap_or_default()));
    }
    let common = general.apply(terms, pair.body()[0]);
    let own: FxHashSet<Variable> = terms.variables(pair.body()).into_iter().collect();
    let binds_another = pairs.iter().any(|(variable, value)| !value.is_variable() && !own.contains(variable));
    if terms.canonical(left) != terms.canonical(common) || binds_another {
        let mark =
            MarkStatus::Wrong.because("it is a unifier, but not most general: it binds more than it must");
        return mark.sharing(1, 2);
    }
    MarkStatus::Right.because(format!("both become {}", Printer::new(terms).named(names).term(left)))
}

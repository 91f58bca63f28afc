//! The question `unify`.

use super::at;
use super::short_answer::{Item, Reader, is_formal, phrase, tokenised};
use crate::exercises::notation::Line;
use crate::exercises::words::Words;
use crate::logic::{Clause, Mismatch, Substitution, Symbol, Term, Terms, Variable, symbol};
use crate::outcome::{MarkStatus, QuestionMark};
use crate::syntax::Printer;

const DENIALS: &[&str] = &[
    " none ",
    " no unifi",
    " no mgu",
    " no most general",
    " no such",
    " not unif",
    " t unif",
    " not be unif",
    " t be unif",
    " cannot unif",
    " cannot be unif",
    " not exist",
    " non unif",
];
/// These deny it only on a line that has no substitution.
const FAILURES: &[&str] = &[" fail ", " fails ", " failure ", " false ", " impossible ", " clash "];

/// The most general unifier, or why there is none.
fn unifier(terms: &Terms, pair: &Clause) -> Result<Substitution, String> {
    let (mut unifier, printer) = (Substitution::default(), Printer::new(terms).named(pair.names()));
    match unifier.unify_watching(terms, pair.body()[0], pair.body()[1], |_| {}) {
        Ok(()) => Ok(unifier),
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

/// The last thing that the answer says counts, so working may stand before it.
pub fn mark(terms: &mut Terms, pair: &Clause, lines: &[Line]) -> QuestionMark {
    let lines = tokenised(lines);
    let mut reader = Reader { terms, names: pair.names().to_vec() };
    let (mut last, mut is_listing, mut unread) = (None::<(Option<Vec<Item>>, &Line)>, false, None);
    let accepts = |_: &Terms, item: &Item| !matches!(item, Item::Value(_));
    for (line, tokens) in &lines {
        let (words, text) = (Words { text: &line.text, tokens }, phrase(Words { text: &line.text, tokens }));
        let open = (0..words.len()).rfind(|&place| words.is(place, &["{"]));
        let braces = open.and_then(|open| Some(words.before(words.after_closing(open)?).from(open)));
        let fails = !words.mentions(&["/", "{"])
            && (text.starts_with(" no ") || FAILURES.iter().any(|word| text.contains(word)));
        let is_empty = words.mentions(&["∅"]) || text.contains(" empty substitution ");
        let items = match braces {
            _ if DENIALS.iter().any(|denial| text.contains(denial)) || fails => None,
            _ if is_empty => Some(Vec::new()),
            _ if let Some(items) = reader.line(braces.unwrap_or(words), accepts) => Some(items),
            _ => {
                let is_instance = text.starts_with(" both ");
                unread = unread.or(Some(line).filter(|_| last.is_none() || is_formal(words) && !is_instance));
                continue;
            }
        };
        match (&mut last, items) {
            (Some((Some(listed), _)), Some(items)) if is_listing && braces.is_none() => listed.extend(items),
            (_, items) => last = Some((items, line)),
        }
        (is_listing, unread) = (braces.is_none(), None);
    }
    let names = reader.names;
    let unclear = MarkStatus::SetAside
        .because("it cannot be read as a substitution, and does not say that there is none");
    let Some((items, line)) = last else {
        return match unread {
            Some(line) => at(line, unclear),
            None => unclear,
        };
    };
    let mark = match (items, unifier(terms, pair)) {
        (None, Err(why)) => MarkStatus::Right.because(format!("there is no unifier: {why}")),
        (None, Ok(_)) => MarkStatus::Wrong.because("it says that there is none, but the terms do unify"),
        (Some(_), Err(why)) => MarkStatus::Wrong.because(format!("there is no unifier: {why}")),
        (Some(items), Ok(general)) => judge(terms, pair, &names, &items, &general),
    };
    match unread {
        _ if mark.status == MarkStatus::Right => mark,
        Some(later) => at(later, unclear),
        None => at(line, mark),
    }
}

fn judge(
    terms: &mut Terms,
    pair: &Clause,
    names: &[Symbol],
    items: &[Item],
    general: &Substitution,
) -> QuestionMark {
    let mut values: Vec<Term> =
        (0..names.len() as u32).map(|number| Term::variable(Variable(number))).collect();
    for &item in items {
        if let Item::Binding(variable, value) = item {
            let earlier = std::mem::replace(&mut values[variable.index()], value);
            if earlier != Term::variable(variable) && earlier != value {
                return MarkStatus::Wrong
                    .because(format!("it binds {} twice", terms.text(names[variable.index()])));
            }
        }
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
    let both = terms.compound(symbol::AND, pair.body());
    let foreign = items.iter().find_map(|item| match *item {
        Item::Binding(variable, value)
            if !value.is_variable() && !terms.variables(&[both]).contains(&variable) =>
        {
            Some(variable)
        }
        _ => None,
    });
    if terms.canonical(left) != terms.canonical(common) || foreign.is_some() {
        return MarkStatus::Wrong
            .because("it is a unifier, but not most general: it binds more than it must");
    }
    MarkStatus::Right.because(format!("both become {}", Printer::new(terms).named(names).term(left)))
}

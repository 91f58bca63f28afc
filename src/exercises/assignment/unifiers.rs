//! The question `unify`.

use super::at;
use super::short_answer::{Item, Reader, around, is_formal, tokenised};
use crate::exercises::notation::Line;
use crate::exercises::prose::{Matter, Prose};
use crate::exercises::words::Words;
use crate::logic::{Clause, Mismatch, Substitution, Symbol, Term, Terms, Variable, symbol};
use crate::outcome::{MarkStatus, QuestionMark};
use crate::syntax::Printer;

/// A remark with one of these may take back the substitution before it.
const TROUBLE: &str = "no not occurs check circular cyclic infinite fail fails clash";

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

/// A substitution, as written on one line or on several.
struct Written<'a> {
    items: Vec<Item>,
    line: &'a Line,
    /// It is in braces, and has a line to itself or is called the unifier. So it is not just a step of the working.
    is_final: bool,
}

/// The last substitution counts, so working may stand before it. Beside a statement that there is none, all is working.
pub fn mark(terms: &mut Terms, pair: &Clause, lines: &[Line]) -> QuestionMark {
    let lines = tokenised(lines);
    let subject = Prose::new(&Printer::new(terms).named(pair.names()).body(pair.body()));
    let mut reader = Reader { terms, names: pair.names().to_vec() };
    let (mut last, mut is_listing, mut denial) = (None::<Written>, false, None::<&Line>);
    // The first line after the last substitution that was not understood, and one that casts doubt on that.
    let (mut unread, mut hedge) = (None, None);
    let accepts = |_: &Terms, item: &Item| !matches!(item, Item::Value(_));
    for (line, tokens) in &lines {
        let words = Words { text: &line.text, tokens };
        let open = (0..words.len()).rfind(|&place| words.is(place, &["{"]));
        let braces = open.and_then(|open| Some(open..words.after_closing(open)?));
        // `{X/a} is not a unifier` is about that substitution, and not about the terms.
        let is_about_it =
            braces.as_ref().is_some_and(|braces| words.is(braces.end, &["is", "does", "fails"]));
        let verdicts =
            if is_about_it { Vec::new() } else { words.prose().verdicts(Matter::Unifier, &subject) };
        let part = braces.clone().map_or(words, |braces| words.before(braces.end).from(braces.start));
        let is_empty = words.mentions(&["∅"]) || line.text.to_lowercase().contains("empty substitution");
        let (items, others) = match reader.line(part, accepts) {
            _ if !verdicts.is_empty() && !verdicts.contains(&true) => {
                // A denial after a finished answer may be about something else: `no clash, no occurs check`.
                let is_bare = !words.prose().mentions("unify unifier unifiable mgu none fail fails");
                last.take_if(|earlier| !(earlier.is_final && is_bare));
                (denial, unread, hedge) = (Some(line), None, None);
                continue;
            }
            _ if is_empty => (Vec::new(), words.prose()),
            Some(reading) => {
                (reading.items, braces.clone().map_or(reading.around, |braces| around(words, braces)))
            }
            None => {
                let is_instance = words.is(0, &["both"]);
                let bears =
                    last.is_none() || is_formal(words) && !is_instance || words.prose().mentions(TROUBLE);
                unread = unread.or(Some(line).filter(|_| bears));
                hedge = hedge.or(Some(line).filter(|_| denial.is_some() && verdicts.contains(&true)));
                continue;
            }
        };
        match &mut last {
            Some(listed) if is_listing && braces.is_none() => listed.items.extend(items),
            _ => {
                let is_final = braces.is_some()
                    && (others.words().next().is_none() || others.mentions("mgu unifier answer"));
                (last, hedge) = (Some(Written { items, line, is_final }), None);
            }
        }
        hedge = hedge.or(Some(line).filter(|_| others.hedges() && denial.is_none()));
        (is_listing, unread) = (braces.is_none(), None);
    }
    let names = reader.names;
    let unclear = || {
        MarkStatus::SetAside
            .because("it cannot be read as a substitution, and does not say that there is none")
    };
    let undecided =
        |line| at(line, MarkStatus::SetAside.because("it is not clear whether it says that they unify"));
    let (mark, line) = match (denial, last, unifier(terms, pair)) {
        _ if let Some(line) = hedge => return undecided(line),
        (Some(_), Some(later), general) if later.is_final || general.is_ok() => return undecided(later.line),
        (Some(_), _, Err(why)) => return MarkStatus::Right.because(format!("there is no unifier: {why}")),
        (Some(line), _, Ok(_)) => {
            (MarkStatus::Wrong.because("it says that there is none, but the terms do unify"), line)
        }
        (None, None, _) => return unread.map_or_else(unclear, |line| at(line, unclear())),
        (None, Some(written), Err(why)) => {
            (MarkStatus::Wrong.because(format!("there is no unifier: {why}")), written.line)
        }
        (None, Some(written), Ok(general)) => (judge(terms, pair, &names, &written, &general), written.line),
    };
    match unread {
        _ if mark.status == MarkStatus::Right => mark,
        Some(later) => at(later, unclear()),
        None => at(line, mark),
    }
}

fn judge(
    terms: &mut Terms,
    pair: &Clause,
    names: &[Symbol],
    Written { items, line, .. }: &Written,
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
    // Prolog writes three variables that are one as `X = Y, Y = Z`.
    for _ in (0..names.len()).filter(|_| line.text.contains('=') && !line.text.contains(['/', '{'])) {
        values = values
            .iter()
            .map(|value| value.as_variable().map_or(*value, |own| values[own.index()]))
            .collect();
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

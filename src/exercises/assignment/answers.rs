//! The question `answers`.

use super::at;
use super::short_answer::{Item, Reader, is_formal, phrase, tokenised};
use crate::engine::{Context, solve_in_time};
use crate::exercises::checker::{Checked, Unchecked};
use crate::exercises::notation::Line;
use crate::exercises::remarks::numbering;
use crate::exercises::words::Words;
use crate::logic::{Query, Substitution, Term, Terms, Variable, conjuncts, symbol};
use crate::outcome::{MarkStatus, QuestionMark, Wording};
use crate::syntax::Printer;

/// A query that is to be answered in full may have this many answers.
const MOST_ANSWERS: usize = 10_000;

/// Each of `answers` once, in a form that is the same whatever its variables are called.
pub fn distinct(terms: &mut Terms, answers: &[Term]) -> Vec<Term> {
    let mut seen = rustc_hash::FxHashSet::default();
    answers.iter().map(|&answer| terms.canonical(answer)).filter(|&answer| seen.insert(answer)).collect()
}

/// Every answer, as instances of the query's head.
pub fn all(cx: &mut Context, query: &Query) -> Checked<Vec<Term>> {
    let solution = solve_in_time(cx, query, MOST_ANSWERS + 1);
    let why = match solution {
        Ok(found) if found.answers.len() > MOST_ANSWERS => format!("it has more than {MOST_ANSWERS}"),
        Ok(found) if found.incompleteness.is_empty() => return Ok(distinct(cx.terms, &found.answers)),
        Ok(found) => Wording::of(cx).incompleteness_in_words(found.incompleteness[0], Some(query)),
        Err(error) => Wording::of(cx).engine_problem(error, Some(query)).message,
    };
    Err(Unchecked(format!("not every answer to {} can be found: {why}", Wording::of(cx).query_code(query))))
}

/// `X = a, Y = b`.
pub fn in_words(terms: &Terms, query: &Query, answer: Term) -> String {
    let printer = Printer::new(terms).up_to(2000);
    let binding = |(&variable, &value)| {
        let mut text = format!("{} = ", printer.named(query.0.names()).term(variable));
        text.push_str(&printer.goal(value));
        text
    };
    query.wanted(terms).iter().zip(terms.arguments(answer)).map(binding).collect::<Vec<_>>().join(", ")
}

pub fn key(terms: &Terms, query: &Query, answers: &[Term]) -> Vec<String> {
    match answers {
        [] => vec!["no".into()],
        _ if query.is_closed() => vec!["yes".into()],
        _ => answers.iter().map(|&answer| in_words(terms, query, answer)).collect(),
    }
}

/// Whether a line says yes or no.
fn verdict(words: Words) -> Option<bool> {
    let text = phrase(words);
    let is_filler =
        |word: &&str| ["the", "answer", "answers", "is", "so", "there", "are", "it", "has"].contains(word);
    match text.split_whitespace().find(|word| !is_filler(word)) {
        _ if words.len() > 1 && words.is(1, &["(", "="]) && words.gap(1).is_empty() => None,
        Some("yes" | "true") => Some(true),
        Some("no" | "false" | "none" | "fail" | "fails") => Some(false),
        None if words.mentions(&["∅", "{"]) => Some(false),
        _ => None,
    }
}

/// What a student has written.
#[derive(Default)]
struct Written<'a> {
    /// Each answer as equations, with its line.
    answers: Vec<(Vec<(Term, Term)>, &'a Line)>,
    /// Values that stand alone, which could also be words.
    bare: Vec<(Vec<(Term, Term)>, &'a Line)>,
    verdicts: Vec<bool>,
    remark: Option<&'a Line>,
}

pub fn mark(terms: &mut Terms, query: &Query, expected: &[Term], lines: &[Line]) -> QuestionMark {
    let (lines, wanted) = (tokenised(lines), query.wanted(terms).to_vec());
    let goal = if let &[goal] = query.body() { goal } else { query.0.head };
    let mut reader = Reader { terms, names: query.0.names().to_vec() };
    let (mut written, mut is_open) = (Written::default(), false);
    let whole = |terms: &Terms, value| {
        [query.0.head, goal].into_iter().find(|&own| terms.functor(own) == terms.functor(value))
    };
    let accepts = |terms: &Terms, item: &Item| match *item {
        Item::Binding(variable, _) => variable.index() < query.0.names().len(),
        Item::Value(value) => {
            let is_sentence =
                terms.functor(value).is_some_and(|own| matches!(terms.text(own.name), ":" | "=" | "is"));
            whole(terms, value).is_some()
                || value.is_ground() && !is_sentence && conjuncts(terms, value).len() == wanted.len()
        }
        Item::End => true,
    };
    for (line, tokens) in &lines {
        let words = Words { text: &line.text, tokens };
        let said = verdict(words.from(numbering(words)))
            .filter(|_| query.is_closed() || !words.mentions(&["=", "/"]));
        written.verdicts.extend(said);
        if said.is_some() || words.is(0, &["?-", "ask"]) {
            continue;
        }
        let Some(items) = reader.line(words, accepts).filter(|_| !query.is_closed()) else {
            if is_formal(words) && !query.is_closed() {
                return at(line, MarkStatus::SetAside.because("it cannot be read as answers such as X = a"));
            }
            written.remark = written.remark.or(Some(line));
            continue;
        };
        for item in items {
            match item {
                Item::Binding(variable, value) => {
                    let equation = (Term::variable(variable), value);
                    match written.answers.last_mut() {
                        Some((open, _)) if is_open && open.iter().all(|known| known.0 != equation.0) => {
                            open.push(equation)
                        }
                        _ => written.answers.push((vec![equation], line)),
                    }
                }
                Item::Value(value) => match whole(reader.terms, value) {
                    Some(pattern) => written.answers.push((vec![(pattern, value)], line)),
                    None => written
                        .bare
                        .push((wanted.iter().copied().zip(conjuncts(reader.terms, value)).collect(), line)),
                },
                Item::End => {}
            }
            is_open = matches!(item, Item::Binding(..));
        }
    }
    judge(terms, query, expected, written)
}

fn judge(terms: &mut Terms, query: &Query, expected: &[Term], mut written: Written) -> QuestionMark {
    let text = Printer::new(terms).named(query.0.names()).body(query.body());
    if written.answers.is_empty() && written.verdicts.iter().all(|&holds| holds) {
        written.answers = std::mem::take(&mut written.bare);
    }
    let remark = written.remark.or(written.bare.first().map(|bare| bare.1));
    if written.answers.is_empty() {
        written.verdicts.dedup();
        return match (&written.verdicts[..], expected.is_empty()) {
            ([false], true) => MarkStatus::Right.because(format!("{text} has no proof")),
            ([true], false) if query.is_closed() => MarkStatus::Right.because(format!("{text} has a proof")),
            ([true], false) => {
                MarkStatus::Unfinished.because("it says yes, but gives no values for the variables")
            }
            ([true], true) => MarkStatus::Wrong.because(format!("it says yes, but {text} has no proof")),
            ([false], false) => MarkStatus::Wrong.because(format!("it says no, but {text} has a proof")),
            ([], _) if let Some(line) = remark => {
                at(line, MarkStatus::SetAside.because("it gives no answer, and says neither yes nor no"))
            }
            _ => MarkStatus::SetAside.because("it does not say just one of yes and no"),
        };
    }
    let mut given = Vec::new();
    for (equations, line) in &written.answers {
        let mut values = Substitution::default();
        if !equations.iter().all(|&(left, right)| values.unify(terms, left, right)) {
            return at(line, MarkStatus::Wrong.because(format!("it is not an instance of {text}")));
        }
        let answer = values.apply(terms, query.0.head);
        let answer = terms.canonical(answer);
        if !expected.iter().any(|&general| terms.is_instance(answer, general)) {
            let is_listed =
                |&value: &Term| terms.functor(value).is_some_and(|own| own.name == symbol::BRACES);
            if terms.arguments(answer).iter().any(is_listed) {
                return at(line, MarkStatus::SetAside.because("it gives a variable a set of values"));
            }
            let unbound = query
                .wanted(terms)
                .iter()
                .filter_map(|own| own.as_variable())
                .find(|&own: &Variable| values.get(own).is_none());
            return at(
                line,
                MarkStatus::Wrong.because(match unbound {
                    Some(own) => {
                        format!("it gives no value for {}", terms.text(query.0.names()[own.index()]))
                    }
                    None => format!("{} is not an answer", in_words(terms, query, answer)),
                }),
            );
        }
        given.push(answer);
    }
    let missing = expected.iter().find(|&&answer| !given.iter().any(|&own| terms.is_instance(answer, own)));
    match (missing.map(|&answer| in_words(terms, query, answer)), remark) {
        (None, _) => MarkStatus::Right.because("it gives every answer"),
        (Some(answer), None) => MarkStatus::Unfinished.because(format!("it leaves out {answer}")),
        (Some(answer), Some(line)) => at(
            line,
            MarkStatus::SetAside.because(format!("it leaves out {answer}, unless this line gives it")),
        ),
    }
}

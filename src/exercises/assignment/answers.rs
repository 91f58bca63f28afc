//! The question `answers`.

use rustc_hash::FxHashSet;

use super::at;
use super::short_answer::{Item, Reader, Reading, is_formal, tokenised};
use crate::engine::{Context, solve_in_time};
use crate::exercises::answer_clauses::find_head;
use crate::exercises::checker::{Checked, Unchecked};
use crate::exercises::notation::Line;
use crate::exercises::prose::{Matter, Prose};
use crate::exercises::remarks::numbering;
use crate::exercises::words::Words;
use crate::logic::{Query, Substitution, Term, Terms, Variable, conjuncts, symbol};
use crate::outcome::{MarkStatus, QuestionMark, Wording};
use crate::syntax::Printer;

/// A query that is to be answered in full may have this many answers.
const MOST_ANSWERS: usize = 10_000;

/// Each of `answers` once, in a form that is the same whatever its variables are called.
pub fn distinct(terms: &mut Terms, answers: &[Term]) -> Vec<Term> {
    let mut seen = FxHashSet::default();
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

/// Equations that make one answer of the query, with the line that gives them.
type Answer<'a> = (Vec<(Term, Term)>, &'a Line);

/// What a student has written.
#[derive(Default)]
struct Written<'a> {
    answers: Vec<Answer<'a>>,
    /// Names that stand alone and that no clause mentions, which could also be words.
    bare: Vec<Answer<'a>>,
    verdicts: Vec<bool>,
    /// The first line that gives neither an answer nor a verdict.
    remark: Option<&'a Line>,
    prose: Vec<(Prose, &'a Line)>,
    /// Whether another binding may join the last answer.
    is_open: bool,
}

impl<'a> Written<'a> {
    fn add(&mut self, terms: &Terms, query: &Query, constants: &[Term], items: &[Item], line: &'a Line) {
        let wanted = query.wanted(terms);
        // A row of values, `ada, di`, is one answer.
        let mut row = Vec::new();
        for &item in items {
            match item {
                Item::Binding(variable, value) => {
                    let equation = (Term::variable(variable), value);
                    match self.answers.last_mut() {
                        Some((open, _)) if self.is_open && open.iter().all(|known| known.0 != equation.0) => {
                            open.push(equation)
                        }
                        _ => self.answers.push((vec![equation], line)),
                    }
                }
                Item::Value(value) if let Some(pattern) = pattern_of(terms, query, value) => {
                    self.answers.push((vec![(pattern, value)], line))
                }
                Item::Value(value) => row.extend(conjuncts(terms, value)),
                Item::End => {}
            }
            self.is_open = matches!(item, Item::Binding(..));
        }
        let is_word = matches!(row[..], [value] if value.as_name().is_some() && !constants.contains(&value));
        let is_alone = items.iter().filter(|item| **item != Item::End).count() == 1;
        let answers = if is_word && is_alone { &mut self.bare } else { &mut self.answers };
        for values in row.chunks(wanted.len()) {
            answers.push((wanted.iter().copied().zip(values.iter().copied()).collect(), line));
        }
    }
}

/// The query or its head, if `value` is written as an instance of one.
fn pattern_of(terms: &Terms, query: &Query, value: Term) -> Option<Term> {
    let goal = if let &[goal] = query.body() { goal } else { query.0.head };
    [query.0.head, goal].into_iter().find(|&own| terms.functor(own) == terms.functor(value))
}

pub fn mark(cx: Context, query: &Query, expected: &[Term], lines: &[Line]) -> QuestionMark {
    let (lines, constants) = (tokenised(lines), cx.kb.constants(cx.terms, query.body()));
    let subject = Prose::new(&Printer::new(cx.terms).named(query.0.names()).body(query.body()));
    let width = query.wanted(cx.terms).len();
    let mut reader = Reader { terms: cx.terms, names: query.0.names().to_vec() };
    let mut written = Written::default();
    let accepts = |terms: &Terms, item: &Item| match *item {
        Item::Binding(variable, _) => variable.index() < query.0.names().len(),
        Item::Value(value) => {
            let is_sentence = terms
                .functor(value)
                .is_some_and(|own| matches!(terms.text(own.name), ":" | "=" | "is" | "not"));
            let fits = conjuncts(terms, value).len() == width || constants.contains(&value);
            pattern_of(terms, query, value).is_some() || value.is_ground() && !is_sentence && fits
        }
        Item::End => true,
    };
    let is_whole = |terms: &Terms, reading: &Reading| {
        let values = |item: &Item| match *item {
            Item::Value(value) if pattern_of(terms, query, value).is_none() => conjuncts(terms, value).len(),
            _ => 0,
        };
        reading.items.iter().map(values).sum::<usize>().is_multiple_of(width) && !reading.around.hedges()
    };
    for (line, tokens) in &lines {
        let words = Words { text: &line.text, tokens };
        if words.is(0, &["?-", "ask"]) {
            continue;
        }
        // A derivation is working, and its `yes` is no verdict.
        if find_head(words).is_some() && query.is_closed() {
            written.remark = written.remark.or(Some(line));
            continue;
        }
        let said = words.from(numbering(words));
        let mut verdicts = said.prose().verdicts(Matter::Proof, &subject);
        verdicts.extend(matches!(said.respelled(|_| None).trim(), "∅" | "{}" | "{ }").then_some(false));
        let reading = match query.is_closed() || !verdicts.is_empty() && !is_formal(words) {
            true => None,
            false => reader.line(words, accepts).filter(|reading| is_whole(reader.terms, reading)),
        };
        match reading {
            Some(Reading { items, around }) => {
                written.add(reader.terms, query, &constants, &items, line);
                written.prose.push((around, line));
            }
            None if !query.is_closed()
                && is_formal(words)
                && (verdicts.is_empty() || words.mentions(&["=", "/"])) =>
            {
                return at(line, MarkStatus::SetAside.because("it cannot be read as answers such as X = a"));
            }
            None => {
                written.remark = written.remark.or(verdicts.is_empty().then_some(line));
                written.verdicts.extend(verdicts);
                written.prose.push((said.prose(), line));
            }
        }
    }
    let others = other_constants(cx.terms, &constants, query, &written);
    let addition = written.prose.iter().find_map(|(prose, line)| {
        Some((prose.addition(|word| !query.is_closed() && others.contains(word))?.to_owned(), *line))
    });
    match (judge(cx.terms, query, expected, written), addition) {
        (mark, Some((word, line))) if mark.status == MarkStatus::Right => {
            at(line, MarkStatus::SetAside.because(format!("it may be giving {word} as another answer")))
        }
        (mark, _) => mark,
    }
}

/// The names, in lower case, of the constants that are neither in the query nor in an answer that was written.
fn other_constants(terms: &Terms, constants: &[Term], query: &Query, written: &Written) -> FxHashSet<String> {
    let values = written.answers.iter().flat_map(|answer| &answer.0).map(|equation| equation.1);
    let mut pending: Vec<Term> = values.chain(query.body().iter().copied()).collect();
    let mut used = FxHashSet::default();
    while let Some(term) = pending.pop() {
        pending.extend(terms.arguments(term).iter().filter(|_| !used.contains(&term)));
        used.insert(term);
    }
    let name = |&constant: &Term| Printer::new(terms).term(constant).trim_matches('\'').to_lowercase();
    constants.iter().filter(|constant| !used.contains(constant)).map(name).collect()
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

//! Reading what a student gives as the answers to a query.

use rustc_hash::FxHashSet;

use super::short_answer::{Item, Reader, Reading, binds, has_formula};
use crate::engine::Context;
use crate::exercises::answer_clauses::find_head;
use crate::exercises::notation::Line;
use crate::exercises::prose::{Prose, Subject, Verdict, VerdictTopic};
use crate::exercises::remarks::numbering;
use crate::exercises::words::Words;
use crate::logic::{Query, Term, Terms, conjuncts};
use crate::syntax::Printer;
use crate::syntax::lexer::Token;

/// Equations that make one answer of the query, with the line that gives them.
pub type Answer<'a> = (Vec<(Term, Term)>, &'a Line);

/// What a student has written.
#[derive(Default)]
pub struct Written<'a> {
    pub answers: Vec<Answer<'a>>,
    /// Names that stand alone and that no clause mentions, which could also be words.
    pub bare: Vec<Answer<'a>>,
    pub verdicts: Vec<Verdict>,
    /// The first line that gives neither an answer nor a verdict.
    pub remark: Option<&'a Line>,
    /// A word that may be one more answer.
    pub addition: Option<(String, &'a Line)>,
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

/// Bindings, and the verdict that follows them on their line: `X = 1 ; X = 2 ; false`.
fn split_off_verdict<'a>(
    words: Words<'a>,
    topic: VerdictTopic,
    subject: &Subject,
) -> (Words<'a>, Option<Verdict>) {
    let last_binding = (0..words.len()).rfind(|&place| binds(words, place));
    let divides = |&place: &usize| words.is(place, &[";", ",", ".", "then"]);
    let end = last_binding.and_then(|last| words.outside_brackets(last + 2).find(divides));
    match end.map(|end| (end, words.from(end).prose().verdicts(topic, subject))) {
        Some((end, verdicts))
            if let &[verdict] = &verdicts[..]
                && words.from(end).prose().is_one_statement() =>
        {
            (words.before(end), Some(verdict))
        }
        _ => (words, None),
    }
}

/// The parts of a line that each have their own remark in brackets: `X = a (by 1), X = b (by 2)`, or
/// `a (by 1), b (by 2)`.
fn between_asides(words: Words) -> Vec<Words> {
    let (mut parts, mut start, mut place) = (Vec::new(), 0, 1);
    while place < words.len() {
        let end = words.after_closing(place).unwrap_or(words.len());
        let is_aside =
            words.is(place, &["("]) && !words.gap(place).is_empty() && !words.is(place - 1, &["=", "/"]);
        let next = end + usize::from(words.is(end, &[",", ";", "and", "or"]));
        let goes_on = binds(words, start) && binds(words, next) || place == start + 1 && next > end;
        if is_aside && goes_on {
            parts.push(words.before(end).from(start));
            start = next;
        }
        place = end;
    }
    parts.push(words.from(start));
    parts
}

/// Reads the answers in `lines`. The error is the first line that cannot be read.
pub fn read<'a>(
    cx: &mut Context,
    query: &Query,
    topic: VerdictTopic,
    lines: &'a [(Line, Vec<Token>)],
) -> Result<Written<'a>, &'a Line> {
    let constants = cx.kb.constants(cx.terms, query.body());
    let subject = Subject::new(&Printer::new(cx.terms).named(query.0.names()).body(query.body()));
    let width = query.wanted(cx.terms).len();
    let mut reader = Reader::new(cx.terms, query.0.names());
    let (mut written, mut prose) = (Written::default(), Vec::<(Prose, &Line)>::new());
    let accepts = |terms: &Terms, item: &Item| match *item {
        Item::Binding(variable, _) => variable.index() < query.0.names().len(),
        Item::Value(value) => {
            let is_sentence = matches!(terms.name_of(value), ":" | "=" | "is" | "not");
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
    let parts = |(line, tokens): &'a (Line, Vec<Token>)| {
        between_asides(Words { text: &line.text, tokens }).into_iter().map(move |words| (line, words))
    };
    for (line, words) in lines.iter().flat_map(parts) {
        if words.is(0, &["?-", "ask"]) {
            continue;
        }
        // A derivation only shows the student's working, so its `yes` is not a verdict.
        if find_head(words).is_some() && query.is_closed() {
            written.remark = written.remark.or(Some(line));
            continue;
        }
        let (words, closing) = split_off_verdict(words, topic, &subject);
        written.verdicts.extend(closing);
        let said = words.from(numbering(words));
        let mut verdicts = said.prose().verdicts(topic, &subject);
        // Prolog's own message may quote any goal.
        let is_message = verdicts.iter().any(|own| matches!(own, Verdict::Error | Verdict::Loops))
            && !(0..words.len()).any(|at| binds(words, at));
        verdicts.extend(matches!(said.respelled(|_| None).trim(), "∅" | "{}" | "{ }").then_some(Verdict::No));
        let reading = match query.is_closed() || is_message || !verdicts.is_empty() && !has_formula(words) {
            true => None,
            false => reader.line(words, accepts).filter(|reading| is_whole(reader.terms, reading)),
        };
        match reading {
            Some(Reading { items, around, end }) => {
                let is_listed = |&at: &usize| {
                    binds(words, at)
                        && query.0.names().iter().any(|&name| reader.terms.text(name) == words.word(at))
                        && words.is(at - 1, &[",", ";", "and", "or", "then"])
                };
                if (end + 1..words.len()).any(|at| is_listed(&at)) {
                    return Err(line);
                }
                written.add(reader.terms, query, &constants, &items, line);
                prose.push((around, line));
            }
            None if !query.is_closed()
                && !is_message
                && has_formula(words)
                && (verdicts.is_empty() || words.mentions(&["=", "/"])) =>
            {
                return Err(line);
            }
            None => {
                written.remark = written.remark.or(verdicts.is_empty().then_some(line));
                written.verdicts.extend(verdicts);
                prose.push((said.prose(), line));
            }
        }
    }
    let others = other_constants(cx.terms, &constants, query, &written);
    written.addition = prose.iter().find_map(|(prose, line)| {
        Some((prose.addition(|word| !query.is_closed() && others.contains(word))?.to_owned(), *line))
    });
    Ok(written)
}

/// The names, in lower case, of the constants that are neither in the query nor in an answer that was written.
fn other_constants(terms: &Terms, constants: &[Term], query: &Query, written: &Written) -> FxHashSet<String> {
    let values = written.answers.iter().flat_map(|answer| &answer.0).map(|equation| equation.1);
    let roots: Vec<Term> = values.chain(query.body().iter().copied()).collect();
    let used = FxHashSet::from_iter(terms.subterms(&roots));
    let name = |&constant: &Term| Printer::new(terms).term(constant).trim_matches('\'').to_lowercase();
    constants.iter().filter(|constant| !used.contains(constant)).map(name).collect()
}

//! Reading an answer clause out of a line, whatever stands before and after it.

use super::lines::{Content, Entry};
use super::sets;
use super::words::Words;
use crate::logic::{Clause, Term, Terms, symbol};
use crate::syntax::Parser;
use crate::syntax::lexer::Kind;

#[derive(Clone)]
pub struct Written {
    pub clause: Clause,
    /// Only the body was written, so the head is not checked.
    pub headless: bool,
    /// The body is so far from the arrow that it may really be a remark after an answer.
    pub may_be_remark: bool,
}

impl Written {
    pub fn new(clause: Clause) -> Written {
        Written { clause, headless: false, may_be_remark: false }
    }

    /// The same, with a head that is not to be checked.
    pub fn without_head(&self) -> Written {
        Written { headless: true, ..self.clone() }
    }

    /// The same head with no body.
    pub fn emptied(&self) -> Written {
        Written { clause: Clause::new(self.clause.head, &[], self.clause.names()), ..self.clone() }
    }
}

const HEADS: &[&str] = &["yes", "answer", "ans"];
const ARROWS: &[&str] = &["<-", ":-", "<--", "<=", "<==", "if", "<-.", ":-."];
const ANDS: &[&str] = &["^", "/\\", "&&", "and", "λ", "ʌ"];
const ARITHMETIC: &[&str] = &["is", "<", ">", "=<", ">=", "=:=", "=\\="];
const DASHES: &[&str] = &["-", "--", "---"];
const EMPTY: &[&str] = &["□", "◻", "☐", "∅"];
/// What begins a remark even after a single space.
const REMARKS: &str = "( [ { # // - -- -> => --> | : by using use from via with since because resolve \
    resolving select choose clause rule fact dead fail fails done success θ σ mgu unifier substitution ✓ ✗";
/// How many places are tried for the beginning of a remark.
const MOST_CUTS: usize = 12;

/// The place of `yes` and of what follows its arguments, if that is an arrow.
pub fn find_head(words: Words) -> Option<(usize, usize)> {
    let heads = (0..words.len().min(40)).filter(|&place| words.is(place, HEADS));
    heads.map(|head| (head, after_head(words, head))).find(|&(_, arrow)| arrow_length(words, arrow) > 0)
}

fn after_head(words: Words, head: usize) -> usize {
    if !words.is(head + 1, &["("]) {
        return head + 1;
    }
    let end = words.after_closing(head + 1).unwrap_or(words.len());
    if words.gap(head + 1).is_empty() || arrow_length(words, end) > 0 { end } else { head + 1 }
}

fn arrow_length(words: Words, place: usize) -> usize {
    if words.is(place, ARROWS) {
        // The lexer reads `<--` as an arrow and a minus sign.
        1 + usize::from(words.is(place + 1, &["-"]) && words.gap(place + 1).is_empty())
    } else {
        2 * usize::from(words.is(place, &["<"]) && words.is(place + 1, &["-"]))
    }
}

/// The answer clause in `words`, with what stands before it and after it.
/// Unless it is the `first` of its line, only a label may stand before it.
pub fn read<'a>(terms: &mut Terms, words: Words<'a>, first: bool) -> Option<(Entry, Words<'a>, Words<'a>)> {
    let label = words.label_length();
    let (start, head, body, may_be_remark) = match find_head(words) {
        Some((head, _)) if !first && (head > label || words.is(0, &["("])) => return None,
        Some((head, _)) if (0..head).any(|place| sets::begins_set(words, place)) => return None,
        Some((head, arrow)) => {
            (head, Some(words.before(arrow).from(head)), arrow + arrow_length(words, arrow), false)
        }
        None if !first => return None,
        None if words.is(label, &["yes"]) => {
            let end = after_head(words, label);
            (label, Some(words.before(end).from(label)), end, true)
        }
        None => headless_body(words).map(|(body, may_be_remark)| (body, None, body, may_be_remark))?,
    };
    let head_text = head.map_or(String::new(), |head| head.from(1).respelled(|_| None));
    let (before, body) = (words.before(start), words.from(body));
    let set_off = words.is_set_off(words.len() - body.len());
    let ends = body.len() == 0
        || set_off
        || body.kind(0) == Kind::Period
        || body.len() > 0 && ends_step(body, 0)
        || body.is_among(0, REMARKS) && !body.is(0, &["->", "=>"]);
    let (clause, end) = match head {
        Some(_) if may_be_remark && !ends => {
            (Err("the arrow after yes is missing: write <- or ←".into()), body.len())
        }
        Some(_) if may_be_remark => longest_reading(terms, &head_text, body.before(0), true),
        _ => longest_reading(terms, &head_text, body, ends),
    };
    let written = clause.map(|clause| Written { clause, headless: head.is_none(), may_be_remark: set_off });
    let label = before.before(label).label_number();
    if written.is_err() && words.is_elided() {
        return Some((Entry::of(Content::Elided), before, body.from(end)));
    }
    Some((
        Entry { label, may_be_remark, ..Entry::of(Content::AnswerClause(written)) },
        before,
        body.from(end),
    ))
}

/// Where the body begins in `← a`, `γ1: a` or `□`, and whether it may be a remark instead.
fn headless_body(words: Words) -> Option<(usize, bool)> {
    let name = words.word(0).to_lowercase();
    let is_gamma = ["γ", "gamma", "g"]
        .into_iter()
        .filter_map(|letter| name.strip_prefix(letter))
        .any(|digits| digits.trim_start_matches('_').parse::<u32>().is_ok());
    let numbered = words.kind(0) == Kind::Number && words.is(1, &[".", ")", ":"]);
    let labelled = is_gamma && words.is(1, &[":", "="]);
    let start = if labelled || numbered { 2 } else { 0 };
    if words.is(start, &["<-", ":-"]) || labelled && words.is(start, &["?-", "?"]) {
        return Some((start + 1, false));
    }
    let is_box = words.is(start, &EMPTY[..3])
        || words.is(start, &["true"]) && words.len() <= start + 2 && words.kind(start + 1) != Kind::Word
        || words.is(start, &["?-"]) && words.len() <= start + 2 && words.kind(start + 1) != Kind::Word;
    if is_box { Some((words.len(), true)) } else { labelled.then_some((start, false)) }
}

/// The query in a heading such as `?- a`, `Query: a` or `ponens> :trace bu a`.
pub fn read_query(terms: &mut Terms, words: Words) -> Option<Clause> {
    let words = words.from(if words.is(0, &["ponens"]) && words.is(1, &[">"]) { 2 } else { 0 });
    let start = if words.is(0, &[":"]) && words.is(1, &["trace", "step"]) {
        2 + usize::from(words.is(2, &["sld", "bu", "rounds", "ports", "on", "off"]))
    } else if words.is(0, &["query", "goal"]) && words.is(1, &[":"]) {
        2 + usize::from(words.is(2, &["?-", "?"]))
    } else {
        words.is(0, &["?-", "?", "ask"]).then_some(1)?
    };
    longest_reading(terms, "", words.from(start), false).0.ok().filter(|clause| !clause.body().is_empty())
}

/// Reads as much of `body` as makes sense, and says how many tokens that is. The rest is a remark.
pub fn longest_reading(
    terms: &mut Terms,
    arguments: &str,
    body: Words,
    may_be_empty: bool,
) -> (Result<Clause, String>, usize) {
    let mut cuts = Vec::from_iter(may_be_empty.then_some(0));
    let end = (0..body.len()).find(|&place| ends_step(body, place)).unwrap_or(body.len());
    let places = body.outside_brackets(0).map(|place| place + 1).take_while(|&place| place < end);
    cuts.extend(places.filter(|&place| may_begin_remark(body, place)).take(MOST_CUTS - cuts.len()));
    cuts.push(end);
    let mut error = String::new();
    for &cut in cuts.iter().rev() {
        match parse(terms, arguments, body.before(cut)) {
            Ok(clause) if cuts.len() > 1 && clause.body().iter().any(|&goal| has_remark(terms, goal)) => {
                error = "a remark must stand after two spaces or %".into();
            }
            Ok(clause) => return (Ok(clause), cut),
            Err(message) if cut > 0 || error.is_empty() => error = message,
            Err(_) => {}
        }
    }
    (Err(error), body.len())
}

/// Whether no reading of a step goes past here: a period, a dash before words, or a comma before another step.
fn ends_step(body: Words, place: usize) -> bool {
    match body.kind(place) {
        Kind::Period => true,
        Kind::Punctuation(',') | Kind::Symbolic if body.is(place, &[",", ";"]) => {
            let rest = body.from(place + 1);
            let head = rest.before(5).label_length();
            rest.is(head, HEADS) && arrow_length(rest, after_head(rest, head)) > 0
        }
        Kind::Symbolic if body.is(place, DASHES) && place > 0 && !body.gap(place).is_empty() => {
            let joined =
                (place + 1..body.len()).take_while(|&at| body.is(at, DASHES) && body.gap(at).is_empty());
            let next = place + 1 + joined.count();
            let mut goal = (0..place).rev().take_while(|&at| !body.is(at, &["&", ","])).take(40);
            let is_minus = goal.any(|at| body.is(at, ARITHMETIC) || body.is(at, &["=", "\\="]))
                || matches!(body.kind(place - 1), Kind::Variable | Kind::Number)
                || body.kind(next) != Kind::Word
                || body.is(next + 1, &["("]);
            let is_long = next > place + 1 || !body.is(place, &["-"]);
            let depth: isize = (place.saturating_sub(200)..place).map(|at| body.nesting(at)).sum();
            !body.gap(next).is_empty() && depth == 0 && (is_long || !is_minus)
        }
        _ => false,
    }
}

/// Whether a goal is one only by accident: `p - fact`, `negation as failure`, `p is a`, `{X/a}` or `θ = {X/a}`.
fn has_remark(terms: &Terms, goal: Term) -> bool {
    let is_braced = |term| terms.functor(term).is_some_and(|functor| functor.name == symbol::BRACES);
    match (terms.name_of(goal), terms.arguments(goal)) {
        ("-" | "//" | "as", [_, _]) => true,
        ("is", [subject, _]) => subject.as_name().is_some(),
        ("=", &[name, value]) => name.is_constant() && is_braced(value),
        _ => is_braced(goal) && goal.is_compound(),
    }
}

fn may_begin_remark(body: Words, place: usize) -> bool {
    let joins = |place| body.is(place, &["&", ",", ";"]) || body.is(place, ANDS);
    let after_comma =
        body.is(place, &[",", ";"]) && (place + 1 == body.len() || body.is_among(place + 1, REMARKS));
    let is_within_remark = body.kind(place) == Kind::Word && body.is_among(place - 1, REMARKS);
    let begins = body.is_set_off(place)
        || !body.gap(place).is_empty() && body.is_among(place, REMARKS) && !is_within_remark;
    !joins(place - 1) && (after_comma || begins && !joins(place))
}

fn parse(terms: &mut Terms, arguments: &str, body: Words) -> Result<Clause, String> {
    let computes = (0..body.len()).any(|place| body.is(place, ARITHMETIC));
    let mut depth = 0;
    let text = body.respelled(|place| {
        depth += body.nesting(place);
        let is_power = computes && body.is(place, &["^"]);
        let between = place > 0 && place + 1 < body.len() && !body.is(place - 1, &["&", ","]);
        (depth == 0 && between && body.is(place, ANDS) && !is_power).then_some(" & ")
    });
    let empty =
        body.len() == 0 || body.len() == 1 && body.is(0, EMPTY) || matches!(text.as_str(), "[]" | "{}");
    if body.is_elided() {
        return Err("a part of it is left out".into());
    }
    let text = format!("yes{arguments} <- {}", if empty { "true" } else { &text });
    Parser::new(&text, terms).whole_clause().map_err(|error| error.message)
}

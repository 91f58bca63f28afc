//! Reading answers that are bindings or values.
//!
//! ```text
//! line    = [ prose ] item { ("," | ";" | "&" | "and" | "or") item } [ prose ]
//! item    = binding { binding } | term | "{" item { "," item } "}" | "[" binding { "," binding } "]"
//! binding = VARIABLE { "=" VARIABLE } ("=" | "/" | ":=" | "↦" | "->" | "<-") term | term "/" VARIABLE
//! ```

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::exercises::lines::with_primes;
use crate::exercises::notation::{self, Line};
use crate::exercises::prose::Prose;
use crate::exercises::remarks::numbering;
use crate::exercises::words::{Words, tokens};
use crate::logic::{Symbol, Term, Terms, Variable, symbol};
use crate::syntax::Parser;
use crate::syntax::lexer::{Kind, Token};

const BINDERS: &[&str] = &[":=", "=", "/", "↦", "|->", "->", "→", "<-", "←"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Item {
    Binding(Variable, Term),
    Value(Term),
    /// A semicolon or a closing brace, which ends one answer.
    End,
}

/// One line of an answer.
pub struct Reading {
    pub items: Vec<Item>,
    /// The words before the items, and those after them.
    pub around: Prose,
    /// The place after the items.
    pub end: usize,
}

/// The lines that say something, in plain notation, with their tokens.
pub fn tokenised(lines: &[Line]) -> Vec<(Line, Vec<Token>)> {
    let split = |line: Line| {
        let tokens = tokens(&line.text);
        (!tokens.is_empty()).then_some((line, tokens))
    };
    notation::plain(lines).into_iter().map(with_primes).filter_map(split).collect()
}

/// Reads the terms of one answer, in which a name is the same variable on every line.
pub struct Reader<'a> {
    pub terms: &'a mut Terms,
    /// Those of the question come first.
    pub names: Vec<Symbol>,
    numbers: FxHashMap<Symbol, Variable>,
}

impl<'a> Reader<'a> {
    pub fn new(terms: &'a mut Terms, names: &[Symbol]) -> Reader<'a> {
        Reader {
            terms,
            names: names.to_vec(),
            numbers: names.iter().copied().zip((0..).map(Variable)).collect(),
        }
    }

    fn term(&mut self, text: &str) -> Option<Term> {
        let mut parser = Parser::new(text, self.terms);
        let term = parser.term().ok()?;
        parser.finish_text().ok()?;
        let mut values = Vec::new();
        for &name in parser.names() {
            let known = self.numbers.get(&name).copied().filter(|_| name != symbol::ANONYMOUS);
            let variable = known.unwrap_or(Variable(self.names.len() as u32));
            if known.is_none() {
                self.names.push(name);
                self.numbers.insert(name, variable);
            }
            values.push(Term::variable(variable));
        }
        Some(self.terms.instantiate(term, &values))
    }

    fn item(&mut self, words: Words, is_reversed: bool) -> Option<Vec<Item>> {
        let last = words.len() - 1;
        // `X = Y = a` gives both variables the last value.
        let is_link = |&at: &usize| words.kind(at) == Kind::Variable && words.is(at + 1, &["="]);
        let chain = 2 * (0..last).step_by(2).take_while(is_link).count().saturating_sub(1);
        let after = words.from(chain + 1).respelled(|_| None);
        let value = BINDERS.iter().find_map(|binder| after.strip_prefix(binder));
        if let (Kind::Variable, Some(value), false) = (words.kind(0), value, is_reversed) {
            let value = self.term(value)?;
            let binding = |at| Some(Item::Binding(self.term(&words.word(at))?.as_variable()?, value));
            return (0..=chain).step_by(2).map(binding).collect();
        }
        if last > 1 && words.kind(last) == Kind::Variable && words.is(last - 1, &["/"]) {
            let value = self.term(&words.before(last - 1).respelled(|_| None))?;
            return Some(vec![Item::Binding(self.term(&words.word(last))?.as_variable()?, value)]);
        }
        Some(vec![Item::Value(self.term(&words.respelled(|_| None))?)])
    }

    /// The items of `words`, if they are nothing else.
    fn items(&mut self, words: Words) -> Option<Vec<Item>> {
        if words.is(0, &["["])
            && words.after_closing(0) == Some(words.len())
            && words.mentions(&["/", "=", "->", "↦"])
        {
            let inner = self.separated(words.before(words.len() - 1).from(1));
            if inner.as_ref().is_some_and(|items| items.iter().all(|item| matches!(item, Item::Binding(..))))
            {
                return inner;
            }
        }
        self.separated(words)
    }

    fn separated(&mut self, words: Words) -> Option<Vec<Item>> {
        let (mut items, mut start, mut depth) = (Vec::new(), 0, 0);
        // Some books put the value first. One such binding shows how to read `Y/Z`.
        let is_reversed = (1..words.len()).any(|at| {
            words.is(at, &["/"])
                && words.kind(at - 1) != Kind::Variable
                && words.kind(at + 1) == Kind::Variable
        }) && !words.mentions(&["="]);
        for place in 0..=words.len() {
            let ends = words.is(place, &[";", "}", "or"]) || words.kind(place) == Kind::Period;
            let opens = place == start && words.is(place, &["{"]);
            let divides = ends
                || opens
                || words.is(place, &[",", "&", "and"])
                || words.is(place, &["then"]) && binds(words, place + 1);
            // Nothing but space need stand between two bindings.
            let begins = place > start + 2
                && binds(words, place)
                && !words.gap(place).is_empty()
                && words.kind(place - 1) != Kind::Symbolic;
            if place == words.len() || depth == 0 && (divides || begins) {
                if place > start {
                    items.extend(self.item(words.before(place).from(start), is_reversed)?);
                }
                items.extend(ends.then_some(Item::End));
                start = place + usize::from(!begins);
            } else {
                depth += words.nesting(place);
            }
        }
        Some(items)
    }

    /// The items of the longest part of a line that `accepts` takes.
    pub fn line(&mut self, words: Words, accepts: impl Fn(&Terms, &Item) -> bool) -> Option<Reading> {
        let starts = [
            Some(numbering(words)),
            words.position(&[":"]).map(|place| place + 1),
            words.position(&["{"]),
            (0..words.len()).find(|&place| binds(words, place)),
        ];
        for start in starts.into_iter().flatten() {
            let rest = words.from(start);
            let is_remark = |&place: &usize| {
                rest.is_set_off(place) && !binds(rest, place)
                    || !rest.gap(place).is_empty() && rest.is(place, &["(", "#", "--", "since", "because"])
            };
            for end in [Some(rest.len()), (1..rest.len()).find(is_remark)].into_iter().flatten() {
                let items = self.items(rest.before(end));
                if let Some(items) =
                    items.filter(|items| end > 0 && items.iter().all(|item| accepts(self.terms, item)))
                {
                    return Some(Reading {
                        items,
                        around: around(words, start..start + end),
                        end: start + end,
                    });
                }
            }
        }
        None
    }
}

/// Whether a binding begins here.
pub fn binds(words: Words, place: usize) -> bool {
    words.kind(place) == Kind::Variable && words.is(place + 1, &["=", "/"])
}

/// The words of a line that lie outside a `part` of it.
pub fn around(words: Words, part: Range<usize>) -> Prose {
    let [before, after] = [words.before(part.start).from(numbering(words)), words.from(part.end)];
    Prose::new(&format!("{}, {}", before.respelled(|_| None), after.respelled(|_| None)))
}

/// Whether a line has the marks of a formula, and so cannot be passed over as a remark.
pub fn has_formula(words: Words) -> bool {
    let is_call = |place| words.is(place, &["("]) && place > 0 && words.gap(place).is_empty();
    words.mentions(&["=", "/", "{", "}"]) || (0..words.len()).any(is_call)
}

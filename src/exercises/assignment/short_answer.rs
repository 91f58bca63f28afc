//! Reading answers that are bindings or values.
//!
//! ```text
//! line    = [ words ":" ] item { ("," | ";" | "&" | "and" | "or") item } [ remark ]
//! item    = binding | term | "{" item { "," item } "}"
//! binding = VARIABLE ("=" | "/" | ":=" | "↦" | "->" | "<-") term | term "/" VARIABLE
//! ```

use crate::exercises::lines::with_primes;
use crate::exercises::notation::{self, Line};
use crate::exercises::remarks::numbering;
use crate::exercises::words::Words;
use crate::logic::{Symbol, Term, Terms, Variable, symbol};
use crate::syntax::Parser;
use crate::syntax::lexer::{self, Kind, Token};

const BINDERS: &[&str] = &[":=", "=", "/", "↦", "|->", "->", "→", "<-", "←"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Item {
    Binding(Variable, Term),
    Value(Term),
    /// A semicolon or a closing brace, which ends one answer.
    End,
}

/// The lines that say something, in plain notation, with their tokens.
pub fn tokenised(lines: &[Line]) -> Vec<(Line, Vec<Token>)> {
    let split = |line: Line| {
        let text = with_primes(&line.text).into_owned();
        let tokens: Vec<Token> = lexer::tokens(&text).collect();
        (!tokens.is_empty()).then_some((Line { text, ..line }, tokens))
    };
    notation::plain(lines).into_iter().filter_map(split).collect()
}

/// Reads the terms of one answer, in which a name is the same variable on every line.
pub struct Reader<'a> {
    pub terms: &'a mut Terms,
    /// Those of the question come first.
    pub names: Vec<Symbol>,
}

impl Reader<'_> {
    fn term(&mut self, text: &str) -> Option<Term> {
        let mut parser = Parser::new(text, self.terms);
        let term = parser.term().ok()?;
        parser.finish_text().ok()?;
        let mut values = Vec::new();
        for &name in parser.names() {
            let known = self.names.iter().position(|&known| known == name && name != symbol::ANONYMOUS);
            values.push(Term::variable(Variable(known.unwrap_or(self.names.len()) as u32)));
            self.names.extend(known.is_none().then_some(name));
        }
        Some(self.terms.instantiate(term, &values))
    }

    fn item(&mut self, words: Words, is_reversed: bool) -> Option<Item> {
        let last = words.len() - 1;
        let after = words.from(1).respelled(|_| None);
        let value = BINDERS.iter().find_map(|binder| after.strip_prefix(binder));
        if let (Kind::Variable, Some(value), false) = (words.kind(0), value, is_reversed) {
            return Some(Item::Binding(self.term(&words.word(0))?.as_variable()?, self.term(value)?));
        }
        if last > 1 && words.kind(last) == Kind::Variable && words.is(last - 1, &["/"]) {
            let value = self.term(&words.before(last - 1).respelled(|_| None))?;
            return Some(Item::Binding(self.term(&words.word(last))?.as_variable()?, value));
        }
        self.term(&words.respelled(|_| None)).map(Item::Value)
    }

    /// The items of `words`, if they are nothing else.
    pub fn items(&mut self, words: Words) -> Option<Vec<Item>> {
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
            if place == words.len() || depth == 0 && (ends || opens || words.is(place, &[",", "&", "and"])) {
                if place > start {
                    items.push(self.item(words.before(place).from(start), is_reversed)?);
                }
                items.extend(ends.then_some(Item::End));
                start = place + 1;
            } else {
                depth += words.nesting(place);
            }
        }
        Some(items)
    }

    /// The items of a line: of the longest part of it that `accepts` takes, with words before and a remark after.
    pub fn line(&mut self, words: Words, accepts: impl Fn(&Terms, &Item) -> bool) -> Option<Vec<Item>> {
        let places = || 0..words.len();
        let binds = |&place: &usize| words.kind(place) == Kind::Variable && words.is(place + 1, &["=", "/"]);
        let starts = [
            Some(numbering(words)),
            places().find(|&place| words.is(place, &[":"])).map(|place| place + 1),
            places().find(|&place| words.is(place, &["{"])),
            places().find(binds),
        ];
        for rest in starts.into_iter().flatten().map(|start| words.from(start)) {
            let is_remark = |&place: &usize| {
                rest.is_set_off(place)
                    || !rest.gap(place).is_empty() && rest.is(place, &["(", "#", "--", "since", "because"])
            };
            for end in [Some(rest.len()), (1..rest.len()).find(is_remark)].into_iter().flatten() {
                let items = self.items(rest.before(end));
                if let Some(items) =
                    items.filter(|items| end > 0 && items.iter().all(|item| accepts(self.terms, item)))
                {
                    return Some(items);
                }
            }
        }
        None
    }
}

/// Whether a line has the marks of a formula, and so cannot be passed over as a remark.
pub fn is_formal(words: Words) -> bool {
    let is_call = |place| words.is(place, &["("]) && place > 0 && words.gap(place).is_empty();
    words.mentions(&["=", "/", "{", "}"]) || (0..words.len()).any(is_call)
}

/// The words of a line in lower case, with one space around each.
pub fn phrase(words: Words) -> String {
    let text = words.respelled(|_| None).to_lowercase();
    let parts: Vec<&str> =
        text.split(|c: char| !c.is_alphanumeric()).filter(|part| !part.is_empty()).collect();
    format!(" {} ", parts.join(" "))
}

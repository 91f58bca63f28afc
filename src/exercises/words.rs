//! The tokens of a line of written work, which need not be a term.

use std::borrow::Cow;

use super::prose::{Prose, is_among};
use super::sets;
use crate::logic::{Term, Terms};
use crate::syntax::Parser;
use crate::syntax::lexer::{self, Kind, Token};

/// A part of a line, as tokens.
#[derive(Clone, Copy)]
pub struct Words<'a> {
    pub text: &'a str,
    pub tokens: &'a [Token],
}

pub fn tokens(text: &str) -> Vec<Token> {
    lexer::tokens(text).collect()
}

/// The one term that all of `text` is.
pub fn whole_term(terms: &mut Terms, text: &str) -> Option<Term> {
    let mut parser = Parser::new(text, terms);
    parser.term().ok().filter(|_| parser.finish_text().is_ok())
}

impl<'a> Words<'a> {
    pub fn len(self) -> usize {
        self.tokens.len()
    }

    pub fn kind(self, place: usize) -> Kind {
        self.tokens.get(place).map_or(Kind::End, |token| token.kind)
    }

    /// A token in its one spelling, or nothing past the end.
    pub fn word(self, place: usize) -> Cow<'a, str> {
        match self.tokens.get(place) {
            Some(token) if matches!(token.kind, Kind::Word | Kind::Variable | Kind::Symbolic) => {
                token.spelling(self.text)
            }
            Some(Token { kind: Kind::Punctuation(mark), .. }) => mark.to_string().into(),
            Some(token) => token.source(self.text).into(),
            None => "".into(),
        }
    }

    /// Whether a token is one of `words`, in any case.
    pub fn is(self, place: usize, words: &[&str]) -> bool {
        words.contains(&self.word(place).to_lowercase().as_str())
    }

    /// The same, for a vocabulary as `prose.rs` writes one.
    pub fn is_among(self, place: usize, list: &str) -> bool {
        is_among(&self.word(place).to_lowercase(), list)
    }

    pub fn from(self, place: usize) -> Words<'a> {
        Words { tokens: &self.tokens[place.min(self.len())..], ..self }
    }

    pub fn before(self, place: usize) -> Words<'a> {
        Words { tokens: &self.tokens[..place.min(self.len())], ..self }
    }

    /// The tokens before the first place, from `start` on, that `ends` them.
    pub fn until(self, start: usize, ends: impl FnMut(&usize) -> bool) -> Words<'a> {
        self.before((start..self.len()).find(ends).unwrap_or(self.len()))
    }

    /// The layout before a token.
    pub fn gap(self, place: usize) -> &'a str {
        let pair = place.checked_sub(1).and_then(|before| self.tokens.get(before..=place));
        pair.map_or("", |pair| &self.text[pair[0].span.end..pair[1].span.start])
    }

    /// Whether a tab or several spaces stand before a token.
    pub fn is_set_off(self, place: usize) -> bool {
        self.gap(place).contains('\t') || self.gap(place).chars().filter(|c| c.is_whitespace()).count() > 1
    }

    /// How a token changes the depth of brackets.
    pub fn nesting(self, place: usize) -> isize {
        match self.kind(place) {
            Kind::Punctuation('(' | '[' | '{') => 1,
            Kind::Punctuation(')' | ']' | '}') => -1,
            _ => 0,
        }
    }

    /// The places from `start` on, each with the number of brackets that are open after it.
    pub fn depths(self, start: usize) -> impl Iterator<Item = (usize, isize)> {
        (start..self.len()).scan(0, move |depth, place| {
            *depth += self.nesting(place);
            Some((place, *depth))
        })
    }

    /// The places from `start` on after which no bracket is open.
    pub fn outside_brackets(self, start: usize) -> impl Iterator<Item = usize> {
        self.depths(start).filter(|&(_, depth)| depth == 0).map(|(place, _)| place)
    }

    /// The place after the bracket that closes the one at `open`.
    pub fn after_closing(self, open: usize) -> Option<usize> {
        self.depths(open).find(|&(_, depth)| depth <= 0).map(|(place, _)| place + 1)
    }

    /// The text, with the tokens for which `respell` has another spelling replaced.
    pub fn respelled(self, mut respell: impl FnMut(usize) -> Option<&'static str>) -> String {
        let piece = |place| [self.gap(place), respell(place).unwrap_or(self.tokens[place].source(self.text))];
        (0..self.len()).flat_map(piece).collect()
    }

    pub fn prose(self) -> Prose {
        Prose::new(&self.respelled(|_| None))
    }

    /// How many tokens at the front make up a label.
    pub fn label_length(self) -> usize {
        const NAMES: &str = "γ g y ɣ gamma step round iteration pass line c s u union cup";
        let is_label = |place| match self.kind(place) {
            Kind::Word | Kind::Variable => {
                let word = self.word(place).to_lowercase();
                is_among(word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_'), NAMES)
            }
            Kind::Number | Kind::Period | Kind::Symbolic => true,
            Kind::Stray => !sets::is_empty_set(self, place),
            kind => matches!(kind, Kind::Punctuation('(' | ')' | '[' | ']' | '|')),
        };
        (0..self.len()).take_while(|&place| is_label(place)).count()
    }

    /// The last number in a label.
    pub fn label_number(self) -> Option<usize> {
        let digits = |place| self.word(place).trim_start_matches(|c: char| !c.is_ascii_digit()).parse().ok();
        (0..self.len()).rev().find_map(digits)
    }

    pub fn is_elided(self) -> bool {
        self.mentions(&["…", "...", ".."])
    }

    /// The place of the first token that is one of `words`.
    pub fn position(self, words: &[&str]) -> Option<usize> {
        (0..self.len()).find(|&place| self.is(place, words))
    }

    pub fn mentions(self, words: &[&str]) -> bool {
        self.position(words).is_some()
    }
}

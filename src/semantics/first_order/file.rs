//! An interpretation as its RON file has it, before anything is checked.

use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;
use serde::de::{Deserializer, Error, MapAccess, SeqAccess, Visitor};
use unicode_normalization::UnicodeNormalization;

use crate::syntax::{Span, SyntaxError, lexer};

const EXAMPLE: &str = concat!(
    r#"an interpretation looks like (domain: ["ann", "bo"], constants: {"me": "ann"}, "#,
    r#"functions: {"boss": {["ann"]: "bo", ["bo"]: "bo"}}, predicates: {"happy": [["bo"]]})"#,
);

#[derive(Deserialize)]
#[serde(rename = "Interpretation", deny_unknown_fields)]
pub struct File {
    pub domain: Vec<Name>,
    #[serde(default)]
    pub constants: Entries<Name, Name>,
    #[serde(default)]
    pub functions: Entries<Name, Entries<Items<Name>, Name>>,
    #[serde(default)]
    pub predicates: Entries<Name, Items<Items<Name>>>,
}

impl File {
    pub fn parse(text: &str) -> Result<File, SyntaxError> {
        let (plain, origins) = straighten(text);
        if plain.trim().is_empty() {
            return Err(SyntaxError::new(Span::default(), "the file is empty").hint(EXAMPLE));
        }
        ron::from_str(&plain).map_err(|error| {
            let start = error.span.start;
            let line: usize = plain
                .split('\n')
                .take(start.line.saturating_sub(1))
                .map(|line| line.chars().count() + 1)
                .sum();
            let at = origins.get(line + start.col.saturating_sub(1)).copied().unwrap_or(text.len());
            let at = lexer::token_at(text, at).span.start;
            SyntaxError::new(Span::new(at, at), crate::syntax::abbreviate(&error.code.to_string(), 300))
                .hint(EXAMPLE)
        })
    }
}

/// Undoes what a word processor does outside quotes. Also gives the byte at which each character stood.
fn straighten(text: &str) -> (String, Vec<usize>) {
    let (mut plain, mut origins) = (String::new(), Vec::new());
    let (mut closers, mut escaped, mut comment) = ("", false, false);
    for (at, c) in text.char_indices() {
        comment = c != '\n' && (comment || closers.is_empty() && text[at..].starts_with("//"));
        let c = if comment || std::mem::take(&mut escaped) {
            c
        } else if closers.contains(c) {
            closers = "";
            '"'
        } else if !closers.is_empty() {
            escaped = c == '\\';
            c
        } else if "\"“”„".contains(c) {
            closers = if c == '"' { "\"" } else { "”“\"" };
            '"'
        } else if lexer::is_blank(c) && !c.is_whitespace() {
            continue;
        } else if c != '\n' && lexer::is_blank(c) {
            ' '
        } else {
            c
        };
        plain.push(c);
        origins.push(at);
    }
    (plain, origins)
}

/// A string in NFC; or a number, as its digits.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Name(pub String);

/// A list or a tuple. One name alone is a list of one; `true` and `false` are the tables of a proposition.
#[derive(Default)]
pub struct Items<T>(pub Vec<T>);

/// A map in the order written, with any key that is repeated.
#[derive(Default)]
pub struct Entries<K, V>(pub Vec<(K, V)>);

struct Reading<T>(PhantomData<T>);

impl Visitor<'_> for Reading<Name> {
    type Value = Name;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a name in double quotes")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Name, E> {
        Ok(Name(text.nfc().collect()))
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Name, E> {
        Ok(Name(number.to_string()))
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Name, E> {
        Ok(Name(number.to_string()))
    }

    fn visit_unit<E: Error>(self) -> Result<Name, E> {
        Err(E::custom("a name must stand in double quotes"))
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Reading<Items<T>> {
    type Value = Items<T>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list in square brackets")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Items<T>, A::Error> {
        std::iter::from_fn(|| items.next_element().transpose()).collect::<Result<_, _>>().map(Items)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Items<T>, E> {
        Ok(Items(vec![T::deserialize(serde::de::value::StrDeserializer::new(text))?]))
    }

    fn visit_bool<E: Error>(self, holds: bool) -> Result<Items<T>, E> {
        let empty = || T::deserialize(serde::de::value::SeqDeserializer::new(std::iter::empty::<()>()));
        Ok(Items(if holds { vec![empty()?] } else { Vec::new() }))
    }
}

impl<'de, K: Deserialize<'de>, V: Deserialize<'de>> Visitor<'de> for Reading<Entries<K, V>> {
    type Value = Entries<K, V>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("entries in braces")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Entries<K, V>, A::Error> {
        std::iter::from_fn(|| entries.next_entry().transpose()).collect::<Result<_, _>>().map(Entries)
    }
}

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(Reading::<Self>(PhantomData))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Items<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(Reading::<Self>(PhantomData))
    }
}

impl<'de, K: Deserialize<'de>, V: Deserialize<'de>> Deserialize<'de> for Entries<K, V> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_map(Reading::<Self>(PhantomData))
    }
}

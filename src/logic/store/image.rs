//! A store as plain data, from which one with the same handles is made again.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::{BuiltinEntry, Terms, hash};
use crate::logic::{Number, Symbol, Term};

#[derive(Serialize, Deserialize)]
pub struct StoreImage<'a> {
    #[serde(borrow)]
    names: Vec<Name<'a>>,
    /// Four bytes for each, the lowest first. Bytes are read in place, where numbers would be decoded one by one.
    #[serde(borrow)]
    words: Cow<'a, [u8]>,
    constants: Vec<Constant>,
    builtins: Vec<(Symbol, BuiltinEntry)>,
}

#[derive(Serialize, Deserialize)]
enum Name<'a> {
    Public(&'a str),
    PrivateTwinOf(Symbol),
}

#[derive(Serialize, Deserialize)]
enum Constant {
    Integer(i64),
    Float(f64),
    Text(Symbol),
}

impl From<StoreImage<'_>> for Terms {
    fn from(image: StoreImage) -> Terms {
        let mut terms = Terms::empty();
        for name in image.names {
            match name {
                Name::Public(text) => terms.symbol(text),
                Name::PrivateTwinOf(public) => terms.private_twin(public),
            };
        }
        for constant in image.constants {
            match constant {
                Constant::Integer(value) => terms.number(Number::Integer(value)),
                Constant::Float(value) => terms.number(Number::Float(value)),
                Constant::Text(text) => terms.string_of(text),
            };
        }
        image.builtins.into_iter().for_each(|(name, entry)| terms.add_builtin(name, entry));
        terms.words = image
            .words
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| Term::from_bits(u32::from_le_bytes(bytes)))
            .collect();
        terms.compounds.reserve(terms.words.len() / 3, |_| 0);
        let mut place = 0;
        while let Some(name) = terms.words.get(place) {
            let arguments = terms.arguments(Term::compound_at(place, false));
            let compound = Term::compound_at(place, arguments.iter().all(|argument| argument.is_ground()));
            place += 2 + arguments.len();
            terms.enter(compound, hash(Symbol(name.bits()), arguments));
        }
        terms
    }
}

#[cfg(test)]
impl<'a> From<&'a Terms> for StoreImage<'a> {
    fn from(terms: &'a Terms) -> Self {
        use super::Boxed;

        let symbols = || (0..terms.symbol_count()).map(Symbol::numbered);
        let name = |symbol| match terms.private.iter().find(|pair| *pair.1 == symbol) {
            Some((&public, _)) => Name::PrivateTwinOf(public),
            None => Name::Public(terms.text(symbol)),
        };
        let constant = |boxed: &Boxed| match *boxed {
            Boxed::Number(Number::Integer(value)) => Constant::Integer(value),
            Boxed::Number(Number::Float(value)) => Constant::Float(value),
            Boxed::Number(Number::Big(_)) => panic!("an image has no integer beyond 64 bits"),
            Boxed::Text(text) => Constant::Text(text),
        };
        let builtins = |name| terms.builtins_named(name).iter().map(move |&entry| (name, entry));
        StoreImage {
            names: symbols().map(name).collect(),
            words: terms.words.iter().flat_map(|word| word.bits().to_le_bytes()).collect(),
            constants: terms.boxed.iter().map(|boxed| constant(boxed)).collect(),
            builtins: symbols().flat_map(builtins).collect(),
        }
    }
}

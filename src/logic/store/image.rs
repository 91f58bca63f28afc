//! The part that every store begins with, and that none has to build: the names and terms of the library.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::{Boxed, BuiltinEntry};
use crate::logic::image::{Index, List, Map, Numbers};
use crate::logic::symbol::NameImage;
use crate::logic::{Number, Symbol, Term};

/// Its fields are those of [`Terms`](super::Terms). The words and the text of the names are read so often that they have
/// files of their own, which need no decoding.
#[derive(Default, Serialize, Deserialize)]
#[serde(bound(deserialize = "'de: 'static"))]
pub struct StoreImage {
    pub names: NameImage,
    /// By symbol. It is 0 for one that has no private twin.
    pub(super) private: Numbers,
    #[serde(skip)]
    pub words: &'static [Term],
    pub(super) compounds: Index,
    pub(super) boxed: Map<Constant>,
    /// By symbol. The names of built-ins are interned first, so this is short.
    pub(super) builtins: List<SmallVec<[BuiltinEntry; 2]>>,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Constant {
    Integer(i64),
    Float(f64),
    Text(Symbol),
}

impl Constant {
    /// An image has no integer beyond 64 bits.
    pub fn of(boxed: &Boxed) -> Option<Constant> {
        match *boxed {
            Boxed::Number(Number::Integer(value)) => Some(Constant::Integer(value)),
            Boxed::Number(Number::Float(value)) => Some(Constant::Float(value)),
            Boxed::Number(Number::Big(_)) => None,
            Boxed::Text(text) => Some(Constant::Text(text)),
        }
    }
}

impl From<Constant> for Boxed {
    fn from(constant: Constant) -> Boxed {
        match constant {
            Constant::Integer(value) => Boxed::Number(Number::Integer(value)),
            Constant::Float(value) => Boxed::Number(Number::Float(value)),
            Constant::Text(text) => Boxed::Text(text),
        }
    }
}

impl StoreImage {
    /// Turns bytes into [`words`](Self::words) while the program is compiled.
    pub const fn words_of<const N: usize>(bytes: &[u8]) -> [Term; N] {
        let (mut words, mut place) = ([Term::NONE; N], 0);
        let bytes = bytes.as_chunks().0;
        while place < N {
            words[place] = Term::from_bits(u32::from_le_bytes(bytes[place]));
            place += 1;
        }
        words
    }

    /// Of a store that began with no names and no terms.
    #[cfg(test)]
    pub fn of(terms: &super::Terms) -> StoreImage {
        let twin = |symbol| terms.private.get(&Symbol::numbered(symbol)).map_or(0, |twin| twin.0);
        let mut compounds = Vec::from_iter(terms.compounds.iter().map(|&(term, hash)| (term.place(), hash)));
        compounds.sort_unstable();
        StoreImage {
            names: NameImage::of(&terms.symbols),
            private: (0..terms.symbol_count()).map(twin).collect(),
            words: terms.words.clone().leak(),
            compounds: compounds.into_iter().collect(),
            boxed: terms.boxed.iter().map(|boxed| (Constant::of(boxed).unwrap(), ())).collect(),
            builtins: (0..terms.image.builtins.count()).map(|name| terms.image.builtins.at(name)).collect(),
        }
    }
}

#[cfg(test)]
impl super::Terms {
    /// For the store that an image is made of, which began with an empty one.
    pub fn set_builtins(&mut self, entries: &[(Symbol, BuiltinEntry)]) {
        let mut builtins = vec![SmallVec::new(); self.symbol_count()];
        entries.iter().for_each(|&(name, entry)| builtins[name.index()].push(entry));
        self.image = Box::leak(Box::new(StoreImage {
            builtins: builtins.into_iter().collect(),
            ..Default::default()
        }));
    }
}

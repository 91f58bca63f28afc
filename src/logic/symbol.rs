//! Names, interned to small integers.

use std::hash::BuildHasher;
use std::num::NonZeroU32;
use std::ops::Range;

use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::image::{self, Index, Numbers};

/// An interned name. Two symbols of one table are equal exactly when their texts are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Symbol(pub(super) u32);

impl Symbol {
    /// The symbol with this [`index`](Self::index).
    pub fn numbered(index: usize) -> Symbol {
        Symbol(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub(super) fn is_well_known(self) -> bool {
        self.index() < WELL_KNOWN.len()
    }
}

macro_rules! well_known {
    ($($name:ident = $text:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Position { $($name),* }
        $(pub const $name: Symbol = Symbol(Position::$name as u32);)*
        const WELL_KNOWN: &[&str] = &[$($text),*];
    };
}

well_known! {
    NIL = "[]", CONS = "[|]", BRACES = "{}", ANONYMOUS = "_",
    IF = "<-", NECK = ":-", AND = "&", COMMA = ",", OR = ";",
    NOT = "~", NOT_PROVABLE = "\\+", NOT_WORD = "not",
    TRUE = "true", FALSE = "false", FAIL = "fail", YES = "yes", CALL = "call",
    EQUAL = "=", LESS = "<", GREATER = ">", ATOMIC = "atomic",
    PLUS = "+", MINUS = "-", TIMES = "*", SLASH = "/", QUOTIENT = "//", MOD = "mod",
    META_IF = "<=", CUT = "!", THEN = "->", SOFT_THEN = "*->", ERROR = "error", COLON = ":",
    CLPFD = "clpfd",
}

/// The first names of every table, which are read in place.
#[derive(Default, Serialize, Deserialize)]
#[serde(bound(deserialize = "'de: 'static"))]
pub struct NameImage {
    #[serde(skip)]
    pub text: &'static str,
    ends: Numbers,
    index: Index,
}

impl NameImage {
    #[cfg(test)]
    pub(super) fn of(symbols: &Symbols) -> NameImage {
        let mut public =
            Vec::from_iter(symbols.table.iter().flatten().map(|entry| (entry.symbol, entry.short)));
        public.sort_unstable();
        NameImage {
            text: symbols.text.clone().leak(),
            ends: symbols.bounds[1..].iter().map(|&end| end as u32).collect(),
            index: public
                .iter()
                .map(|&(own, short)| (own.index(), image_hash(symbols.text(own), short)))
                .collect(),
        }
    }
}

/// All texts lie end to end in one string, so a new name costs no allocation of its own.
#[derive(Clone)]
pub(super) struct Symbols {
    image: &'static NameImage,
    /// Of the names that follow the image's.
    text: String,
    bounds: Vec<usize>,
    /// Open addressing, at most half full. A look-up is one cache miss where a general table takes two, and among
    /// millions of names those misses are most of the time that loading takes. A name of the image is entered when it
    /// is first met.
    table: Vec<Option<Entry>>,
    entries: usize,
}

/// An entry holds enough that neither growing the table nor finding a short name has to read the texts.
#[derive(Clone, Copy)]
struct Entry {
    symbol: Symbol,
    /// Never zero, so that an empty slot needs no tag.
    hash: NonZeroU32,
    short: u64,
}

const LONG: u64 = u64::MAX;

/// An ASCII text of up to nine characters, at seven bits each after a leading 1; [`LONG`] for any other. That covers a
/// letter and a number in the millions, which is what large files are made of.
#[inline]
fn packed(text: &str) -> u64 {
    if text.len() <= 9 && text.is_ascii() {
        text.bytes().fold(1, |word, byte| word << 7 | u64::from(byte))
    } else {
        LONG
    }
}

#[inline]
fn hash(text: &[u8]) -> NonZeroU32 {
    NonZeroU32::MIN | FxBuildHasher.hash_one(text) as u32
}

#[inline]
fn image_hash(text: &str, short: u64) -> u32 {
    match short {
        LONG => image::hash(text.bytes()),
        short => image::hash([short]),
    }
}

/// Spreads a 32-bit hash over the 64 bits that the table expects.
pub(super) fn widen(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

impl Symbols {
    pub fn new(image: &'static NameImage) -> Self {
        let mut symbols =
            Symbols { image, text: String::new(), bounds: vec![0], table: vec![None; 256], entries: 0 };
        for text in WELL_KNOWN {
            symbols.intern(text);
        }
        symbols
    }

    #[inline]
    pub fn intern(&mut self, text: &str) -> Symbol {
        let (hash, short) = (hash(text.as_bytes()), packed(text));
        let slot = self.slot(hash, |entry| {
            entry.hash == hash && entry.short == short && (short != LONG || self.text(entry.symbol) == text)
        });
        if let Some(entry) = self.table[slot] {
            return entry.symbol;
        }
        let known = self
            .image
            .index
            .find(image_hash(text, short), |place| self.text(Symbol::numbered(place)) == text);
        let symbol = known.map_or_else(|| self.add(text), Symbol::numbered);
        self.table[slot] = Some(Entry { symbol, hash, short });
        self.entries += 1;
        if self.entries * 2 > self.table.len() {
            self.grow();
        }
        symbol
    }

    /// A new symbol, which [`intern`](Self::intern) does not find.
    #[inline]
    pub fn add(&mut self, text: &str) -> Symbol {
        self.text.push_str(text);
        self.bounds.push(self.text.len());
        Symbol(self.count() as u32 - 1)
    }

    #[inline]
    fn first_slot(&self, hash: NonZeroU32) -> usize {
        (widen(hash.get()) >> (64 - self.table.len().ilog2())) as usize
    }

    /// Brings the slots of names that are about to be interned into the cache, if the table is too large to be there.
    /// The processor waits for many such reads at once, where one look-up after another would wait for each.
    pub fn prefetch<'a>(&self, texts: impl Iterator<Item = &'a [u8]>) {
        const CACHED_BYTES: usize = 1 << 22;
        if size_of_val(self.table.as_slice()) > CACHED_BYTES {
            let slots: Vec<usize> = texts.map(|text| self.first_slot(hash(text))).collect();
            std::hint::black_box(slots.iter().filter(|&&slot| self.table[slot].is_some()).count());
        }
    }

    /// The slot of the entry that `is_it`, or else the empty one where it would go.
    #[inline]
    fn slot(&self, hash: NonZeroU32, is_it: impl Fn(Entry) -> bool) -> usize {
        let mut slot = self.first_slot(hash);
        while self.table[slot].is_some_and(|entry| !is_it(entry)) {
            slot = (slot + 1) & (self.table.len() - 1);
        }
        slot
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![None; self.table.len() * 2];
        for entry in std::mem::replace(&mut self.table, larger).into_iter().flatten() {
            let slot = self.slot(entry.hash, |_| false);
            self.table[slot] = Some(entry);
        }
    }

    /// The string that holds a symbol's text, and where.
    #[inline(always)]
    pub fn place(&self, symbol: Symbol) -> (&str, Range<usize>) {
        match symbol.index().checked_sub(self.image.ends.count()) {
            Some(own) => (&self.text, self.bounds[own]..self.bounds[own + 1]),
            None => (self.image.text, self.image.ends.span(symbol.index()).unwrap_or_default()),
        }
    }

    #[inline]
    pub fn text(&self, symbol: Symbol) -> &str {
        let (all, own) = self.place(symbol);
        &all[own]
    }

    pub fn count(&self) -> usize {
        self.image.ends.count() + self.bounds.len() - 1
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + self.bounds.len() * 8 + size_of_val(self.table.as_slice())
    }
}

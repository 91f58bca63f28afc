//! Names, interned to small integers.

use std::hash::BuildHasher;
use std::num::NonZeroU32;

use rustc_hash::FxBuildHasher;

use super::series::Series;

/// An interned name. Two symbols of one table are equal exactly when their texts are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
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
    EQUAL = "=", ATOMIC = "atomic",
    PLUS = "+", MINUS = "-", TIMES = "*", SLASH = "/", QUOTIENT = "//", MOD = "mod",
    META_IF = "<=", CUT = "!", THEN = "->", SOFT_THEN = "*->", ERROR = "error",
}

/// All texts lie end to end in one string, so a new name costs no allocation of its own.
#[derive(Clone)]
pub(super) struct Symbols {
    text: String,
    bounds: Vec<usize>,
    /// Open addressing, at most half full. A look-up is one cache miss where a general table takes two, and among
    /// millions of names those misses are most of the time that loading takes.
    table: Vec<Option<Entry>>,
    entries: usize,
    /// The names that have a place here are not in the table.
    series: Series,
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

/// Spreads a 32-bit hash over the 64 bits that the table expects.
pub(super) fn widen(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

impl Symbols {
    pub fn new() -> Self {
        let mut symbols = Symbols {
            text: String::new(),
            bounds: vec![0],
            table: vec![None; 4096],
            entries: 0,
            series: Series::default(),
        };
        for text in WELL_KNOWN {
            symbols.intern(text);
        }
        symbols
    }

    #[inline]
    pub fn intern(&mut self, text: &str) -> Symbol {
        let next = Symbol::numbered(self.count());
        if let Some(place) = self.series.place(text) {
            let symbol = place.get_or_insert(next);
            if symbol == next {
                self.text.push_str(text);
                self.end_text();
            }
            return symbol;
        }
        let (hash, short) = (NonZeroU32::MIN | FxBuildHasher.hash_one(text.as_bytes()) as u32, packed(text));
        let slot = self.slot(hash, |entry| {
            entry.hash == hash && entry.short == short && (short != LONG || self.text(entry.symbol) == text)
        });
        if let Some(entry) = self.table[slot] {
            return entry.symbol;
        }
        self.text.push_str(text);
        let symbol = self.end_text();
        self.table[slot] = Some(Entry { symbol, hash, short });
        self.entries += 1;
        if self.entries * 2 > self.table.len() {
            self.grow();
        }
        symbol
    }

    /// A new symbol with the same text, which [`intern`](Self::intern) does not find.
    pub fn add_copy(&mut self, symbol: Symbol) -> Symbol {
        self.text.extend_from_within(self.bounds[symbol.index()]..self.bounds[symbol.index() + 1]);
        self.end_text()
    }

    #[inline]
    fn end_text(&mut self) -> Symbol {
        self.bounds.push(self.text.len());
        Symbol(self.count() as u32 - 1)
    }

    /// The slot of the entry that `is_it`, or else the empty one where it would go.
    #[inline]
    fn slot(&self, hash: NonZeroU32, is_it: impl Fn(Entry) -> bool) -> usize {
        let mut slot = (widen(hash.get()) >> (64 - self.table.len().ilog2())) as usize;
        while self.table[slot].is_some_and(|entry| !is_it(entry)) {
            slot = (slot + 1) & (self.table.len() - 1);
        }
        slot
    }

    #[cold]
    fn grow(&mut self) {
        let mut entries: Vec<Entry> = std::mem::take(&mut self.table).into_iter().flatten().collect();
        let text = |entry: &Entry| {
            &self.text[self.bounds[entry.symbol.index()]..self.bounds[entry.symbol.index() + 1]]
        };
        if self.series.make_room(entries.iter().map(text)) {
            entries.retain(|entry| {
                self.series.place(text(entry)).map(|place| place.get_or_insert(entry.symbol)).is_none()
            });
        }
        // Filling it must take long enough to pay for the next time.
        self.table = vec![None; (3 * entries.len()).next_power_of_two().max(1 << 13)];
        self.entries = entries.len();
        for entry in entries {
            let slot = self.slot(entry.hash, |_| false);
            self.table[slot] = Some(entry);
        }
    }

    #[inline]
    pub fn text(&self, symbol: Symbol) -> &str {
        &self.text[self.bounds[symbol.index()]..self.bounds[symbol.index() + 1]]
    }

    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + self.bounds.len() * 8 + size_of_val(self.table.as_slice()) + self.series.bytes()
    }
}

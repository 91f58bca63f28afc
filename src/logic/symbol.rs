//! Names, interned to small integers.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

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

    /// Whether the language gives this name a meaning.
    pub fn is_well_known(self) -> bool {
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
    EQUAL = "=", DIFFERENT = "\\=", IS = "is", NUMBER = "number", ATOMIC = "atomic",
    LESS = "<", GREATER = ">", AT_MOST = "=<", AT_LEAST = ">=", SAME_VALUE = "=:=", OTHER_VALUE = "=\\=",
    PLUS = "+", MINUS = "-", TIMES = "*", SLASH = "/", QUOTIENT = "//", MOD = "mod",
    META_IF = "<=",
}

/// All texts lie end to end in one string, so a new name costs no allocation of its own.
pub(super) struct Symbols {
    text: String,
    bounds: Vec<usize>,
    table: HashTable<Entry>,
}

/// It holds enough that growing the table, and finding a short name, need not visit the texts.
struct Entry {
    symbol: Symbol,
    hash: u32,
    short: u64,
}

const LONG: u64 = u64::MAX;

/// A text of up to seven bytes, after its length; [`LONG`] for any other.
#[inline]
fn packed(text: &str) -> u64 {
    if text.len() < 8 {
        text.bytes().fold(text.len() as u64, |word, byte| word << 8 | u64::from(byte))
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
        let mut symbols = Symbols { text: String::new(), bounds: vec![0], table: HashTable::new() };
        for text in WELL_KNOWN {
            symbols.intern(text);
        }
        symbols
    }

    #[inline]
    pub fn intern(&mut self, text: &str) -> Symbol {
        let hash = FxBuildHasher.hash_one(text.as_bytes()) as u32;
        let short = packed(text);
        let same = |entry: &Entry| {
            entry.hash == hash && entry.short == short && (short != LONG || self.text(entry.symbol) == text)
        };
        if let Some(entry) = self.table.find(widen(hash), same) {
            return entry.symbol;
        }
        let symbol = Symbol(self.bounds.len() as u32 - 1);
        self.text.push_str(text);
        self.bounds.push(self.text.len());
        self.table.insert_unique(widen(hash), Entry { symbol, hash, short }, |entry| widen(entry.hash));
        symbol
    }

    #[inline]
    pub fn text(&self, symbol: Symbol) -> &str {
        &self.text[self.bounds[symbol.index()]..self.bounds[symbol.index() + 1]]
    }

    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + self.bounds.len() * 8 + self.table.allocation_size()
    }
}

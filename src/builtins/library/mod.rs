//! The built-ins that are written as clauses, in the files of this folder.
//!
//! Two comment lines make a predicate public, and are its row of the table: `%! name/arity  example`, then its help.
//! One that calls an argument has each argument's [role](super::Role) in place of its arity: `%! findall(?,0,?)  example`.
//!
//! The other predicates are private. Where there is a `prolog_name/arity`, the engine `prolog` runs that in place of
//! `name/arity`, which can then be pure and leave errors and speed to the other. Where there is a
//! `generating_name/arity`, it is pure and means the same, and compiled logic runs it if the last argument is unbound.
//!
//! The program holds none of these files, but their [`IMAGE`], which `source.rs` makes from them, from the table of
//! built-ins and from `swi-prolog.txt`. After a change to any of those, run `UPDATE_IMAGE=1 cargo test --lib image`.

#[cfg(test)]
mod source;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::Kind;
use super::prolog::Predicates;
use super::table::{Row, Text};
use crate::kb::{Definitions, Library};
use crate::logic::image::{List, Map, decode};
use crate::logic::{StoreImage, Term, Terms};

/// All that a start would otherwise have to work out. It is read in place, so a larger one makes no start slower.
#[derive(Serialize, Deserialize)]
#[serde(bound(deserialize = "'de: 'static"))]
pub(super) struct Image {
    store: StoreImage,
    definitions: Definitions,
    pub rows: List<Documentation>,
    pub lacking: Predicates,
    /// By the name of a library of SWI-Prolog.
    pub lacking_exports: Map<Text, Predicates>,
}

/// What a file's name and two comment lines say of a public predicate.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(bound(deserialize = "'de: 'static"))]
pub(super) struct Documentation {
    name: Text,
    arity: u32,
    roles: Text,
    example: Text,
    help: Text,
    group: Text,
}

impl From<Documentation> for Row {
    fn from(Documentation { name, arity, roles, example, help, group }: Documentation) -> Row {
        Row { group, roles, ..Row::new(name, arity, Kind::Clauses, example, help) }
    }
}

const TABLES: &[u8] = include_bytes!("image/tables.bin");
const NAMES: &str = include_str!("image/names.bin");
const WORDS: &[u8] = include_bytes!("image/words.bin");

pub(super) static IMAGE: LazyLock<Image> = LazyLock::new(|| {
    static TERMS: [Term; WORDS.len() / 4] = StoreImage::words_of(WORDS);
    let mut image: Image = decode(TABLES);
    (image.store.names.text, image.store.words) = (NAMES, &TERMS);
    image
});

impl Default for &'static Library {
    fn default() -> Self {
        static LIBRARY: LazyLock<Library> = LazyLock::new(|| Library::new(&IMAGE.definitions));
        &LIBRARY
    }
}

impl Default for Terms {
    /// Every store begins as the library's own, so its clauses are valid in all.
    fn default() -> Terms {
        Terms::new(&IMAGE.store)
    }
}

//! The clauses that stand behind every knowledge base, for the predicates that it does not define itself.

use std::sync::OnceLock;

use serde::Deserialize;

use super::{ClauseId, Predicate};
use crate::logic::{Clause, Functor};

/// `builtins/library/` has the one that a new knowledge base gets. A predicate is decoded when it is first looked at.
#[derive(Deserialize)]
pub struct Library<'a> {
    /// In the order of their functors.
    #[serde(borrow)]
    definitions: Vec<Definition<'a>>,
}

#[derive(Deserialize)]
struct Definition<'a> {
    functor: Functor,
    versions: Versions,
    encoded_clauses: &'a [u8],
    #[serde(skip)]
    decoded: OnceLock<Box<(Predicate, Vec<Clause>)>>,
}

/// The predicates that may be run in place of one.
#[derive(Clone, Copy, Default, Deserialize, serde::Serialize)]
pub struct Versions {
    pub for_prolog: Option<Functor>,
    /// It finds the last argument with less work, where that is unbound.
    pub generating: Option<Functor>,
    /// Whether it is there only after the import of `library(clpfd)`.
    pub needs_import: bool,
}

/// A [`ClauseId`] has the place of its predicate, and then so many bits for its own.
const CLAUSE_BITS: usize = 12;

/// Reads a part of the library's image. That is part of the program, so every test would show a fault in it.
pub fn decode<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> T {
    postcard::from_bytes(bytes)
        .unwrap_or_else(|error| unreachable!("the library's image does not read: {error}"))
}

impl Library<'_> {
    fn place(&self, functor: Functor) -> Option<usize> {
        self.definitions.last().filter(|last| functor <= last.functor)?;
        self.definitions.binary_search_by_key(&functor, |definition| definition.functor).ok()
    }

    fn decoded(&self, place: usize) -> &(Predicate, Vec<Clause>) {
        let Definition { functor, encoded_clauses, decoded, .. } = &self.definitions[place];
        decoded.get_or_init(|| {
            let (mut predicate, clauses) = (Predicate::new(*functor), decode::<Vec<Clause>>(encoded_clauses));
            for (index, clause) in (place << CLAUSE_BITS..).zip(&clauses) {
                predicate.push(ClauseId::of_library(index), clause);
            }
            Box::new((predicate, clauses))
        })
    }

    pub fn definition(&self, functor: Functor, is_imported: impl FnOnce() -> bool) -> Option<&Predicate> {
        let place = self
            .place(functor)
            .filter(|&place| !self.definitions[place].versions.needs_import || is_imported());
        place.map(|place| &self.decoded(place).0)
    }

    pub fn versions(&self, functor: Functor) -> Versions {
        self.place(functor).map(|place| self.definitions[place].versions).unwrap_or_default()
    }

    pub(super) fn clause(&self, index: usize) -> &Clause {
        &self.decoded(index >> CLAUSE_BITS).1[index % (1 << CLAUSE_BITS)]
    }
}

//! The clauses that stand behind every knowledge base, for the predicates that it does not define itself.

use serde::{Deserialize, Serialize};

use super::{ClauseId, Predicate};
use crate::logic::image::{Cache, Map, decode};
use crate::logic::{Clause, Functor};

/// `builtins/library/` has the one that a new knowledge base gets. A predicate is decoded when it is first looked at.
pub struct Library {
    definitions: &'static Definitions,
    decoded: Cache<Box<(Predicate, Vec<Clause>)>>,
}

/// The bytes are a predicate's encoded clauses.
pub type Definitions = Map<Functor, (Versions, &'static [u8])>;

/// The predicates that may be run in place of one.
#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub struct Versions {
    pub for_prolog: Option<Functor>,
    /// It finds the last argument with less work, where that is unbound.
    pub generating: Option<Functor>,
    /// Whether it is there only after the import of `library(clpfd)`.
    pub needs_import: bool,
}

/// A [`ClauseId`] has the place of its predicate, and then so many bits for its own.
const CLAUSE_BITS: usize = 12;

impl Library {
    pub fn new(definitions: &'static Definitions) -> Library {
        Library { definitions, decoded: Cache::new(definitions.entries.count()) }
    }

    fn decoded(&self, place: usize) -> &(Predicate, Vec<Clause>) {
        self.decoded.get_or_init(place, || {
            let (functor, (_, encoded)) = self.definitions.entries.at(place);
            let (mut predicate, clauses) = (Predicate::new(functor), decode::<Vec<Clause>>(encoded));
            for (index, clause) in (place << CLAUSE_BITS..).zip(&clauses) {
                predicate.push(ClauseId::of_library(index), clause);
            }
            Box::new((predicate, clauses))
        })
    }

    pub fn definition(&self, functor: Functor, is_imported: impl FnOnce() -> bool) -> Option<&Predicate> {
        let (place, (versions, _)) = self.definitions.get(&functor)?;
        (!versions.needs_import || is_imported()).then(|| &self.decoded(place).0)
    }

    pub fn versions(&self, functor: Functor) -> Versions {
        self.definitions.get(&functor).map(|(_, (versions, _))| versions).unwrap_or_default()
    }

    pub(super) fn clause(&self, index: usize) -> &Clause {
        &self.decoded(index >> CLAUSE_BITS).1[index % (1 << CLAUSE_BITS)]
    }
}

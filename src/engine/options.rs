//! The choices that a user makes about how to search.

use serde::Serialize;

/// A proof procedure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub enum Engine {
    /// Whichever of the two suits the query.
    #[default]
    #[serde(rename = "auto")]
    Auto,
    /// Grows the set C of consequences to its fixed point.
    #[serde(rename = "bu")]
    BottomUp,
    /// SLD resolution on answer clauses.
    #[serde(rename = "sld")]
    TopDown,
    /// Depth first and from left to right, with cuts and effects, as SWI-Prolog does it.
    #[serde(rename = "prolog")]
    Prolog,
}

/// Which atom of an answer clause is resolved next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Selection {
    #[default]
    Leftmost,
    Rightmost,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SearchOrder {
    #[default]
    Depth,
    Breadth,
    Deepening,
}

/// When the debugger watches a search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DebuggerUse {
    /// `trace` and its kin just succeed.
    #[default]
    Never,
    /// Once the search calls `trace` or `spy`.
    OnCall,
    /// Also from its start, if an earlier query has left the debugger on.
    AsLeft,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub engine: Engine,
    pub select: Selection,
    pub search: SearchOrder,
    /// Whether traces and proofs go into the library's clauses.
    pub opens_library: bool,
    pub debugger: DebuggerUse,
}

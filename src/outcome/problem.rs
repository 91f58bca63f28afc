//! Errors, warnings and notices.

use serde::Serialize;

use crate::syntax::{Place, Source, SyntaxError};

/// Something to tell the user: what, where, and what to do about it.
#[derive(Clone, Debug, Default, Serialize, thiserror::Error)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[error("{message}")]
pub struct Problem {
    pub message: String,
    #[serde(flatten)]
    #[cfg_attr(test, ts(skip))]
    pub place: Option<Box<Place>>,
    /// Lines that show what the message is about, such as a clause.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(test, ts(optional, as = "Option<Vec<super::Code>>"))]
    pub details: Vec<super::Code>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub hint: Option<String>,
    /// The calls that led to it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(skip))]
    pub backtrace: Option<Box<super::Backtrace>>,
    /// Whether it only sums up errors that have been shown already, and so is not shown itself.
    #[serde(skip)]
    pub reported: bool,
    /// Whether the script being replayed has this error recorded, so that it does not fail the run.
    #[serde(skip)]
    pub expected: bool,
}

impl Problem {
    pub fn new(message: impl Into<String>) -> Problem {
        Problem { message: message.into(), ..Problem::default() }
    }

    pub fn syntax(error: SyntaxError, source: Source) -> Problem {
        Problem { hint: error.hint, ..Problem::new(error.message).at(source.place(error.span)) }
    }

    pub fn at(self, place: Place) -> Problem {
        Problem { place: Some(Box::new(place)), ..self }
    }

    pub fn detail(mut self, detail: impl ToString) -> Problem {
        self.details.push(super::Code(detail.to_string()));
        self
    }

    pub fn hint(self, hint: impl Into<String>) -> Problem {
        Problem { hint: Some(hint.into()), ..self }
    }
}

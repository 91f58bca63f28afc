//! Reading and writing, on the toplevel's own input and output.

mod streams;

pub use streams::{Input, Output};

use super::table::Row;

pub(super) static ROWS: &[Row] = &[];

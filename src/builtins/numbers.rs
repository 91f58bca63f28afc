//! Relations on numbers.

use super::table::Row;

pub(super) static ROWS: &[Row] = &[];

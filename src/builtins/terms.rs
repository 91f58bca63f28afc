//! Looking at terms, and taking them apart.

use super::table::Row;
use super::table::procedure;

#[rustfmt::skip]
pub(super) static ROWS: &[Row] = &[
    procedure("var", 1, |call| Ok(call.argument(0).is_variable()), "var(_)", "The argument is unbound now."),
];

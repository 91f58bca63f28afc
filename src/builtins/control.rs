//! The built-ins that steer the search or change the clauses, and so need the machine itself.

use super::table::Row;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {}

pub(super) static CONTROL: &[Row] = &[];

pub(super) static DATABASE: &[Row] = &[];

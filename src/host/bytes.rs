//! An amount of memory, or the size of a file.

use std::fmt;

/// It has 64 bits even where `usize` has 32, so that a limit such as `8G` means the same everywhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bytes(pub u64);

impl Bytes {
    pub const UNITS: &[(&str, u64)] =
        &[("T", 1 << 40), ("G", 1 << 30), ("M", 1 << 20), ("K", 1 << 10), ("", 1)];

    pub fn of(count: usize) -> Bytes {
        Bytes(count as u64)
    }
}

/// In the largest unit that divides it, as in `200M`.
impl fmt::Display for Bytes {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (name, unit) =
            Bytes::UNITS.iter().find(|(_, unit)| self.0.is_multiple_of(*unit)).unwrap_or(&("", 1));
        write!(out, "{}{name}", self.0 / unit)
    }
}

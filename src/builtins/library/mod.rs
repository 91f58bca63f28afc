//! The built-ins that are written as clauses, in the files of this folder.
//!
//! Two comment lines make a predicate public, and are its row of the table: `%! name/arity  example`, then its help.
//! One that calls an argument has each argument's [role](super::Role) in place of its arity: `%! findall(?,0,?)  example`.
//!
//! The other predicates are private. Where there is a `prolog_name/arity`, the engine `prolog` runs that in place of
//! `name/arity`, which can then be pure and leave errors and speed to the other. Where there is a
//! `generating_name/arity`, it is pure and means the same, and compiled logic runs it if the last argument is unbound.
//!
//! No start of the program parses these files. It loads `image.bin`, which `tests.rs` makes from them and from the table
//! of built-ins. After a change to either, run `UPDATE_IMAGE=1 cargo test --lib image`.

#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use super::Kind;
use super::table::{Row, Text};
use crate::kb::{Library, decode};
use crate::logic::{StoreImage, Terms};

/// Each file, under the heading of its rows.
const FILES: &[(Text, Text)] = &[
    ("Control", include_str!("control.pl")),
    ("Control", include_str!("bounded.pl")),
    ("Control", include_str!("modules.pl")),
    ("Database", include_str!("database.pl")),
    ("Terms", include_str!("terms.pl")),
    ("All solutions", include_str!("solutions.pl")),
    ("Lists", include_str!("lists.pl")),
    ("Goals over lists", include_str!("apply.pl")),
    ("Pairs", include_str!("pairs.pl")),
    ("Sets", include_str!("sets.pl")),
    ("Search trees", include_str!("assoc.pl")),
    ("Search trees", include_str!("rbtrees.pl")),
    ("Priority queues", include_str!("heaps.pl")),
    ("Graphs", include_str!("graphs.pl")),
    ("Numbers", include_str!("numbers.pl")),
    ("Text", include_str!("text.pl")),
    ("Text", include_str!("words.pl")),
    ("Regular expressions", include_str!("regex.pl")),
    ("Grammars", include_str!("basics.pl")),
    ("Higher-order grammars", include_str!("high_order.pl")),
    ("Dates", include_str!("dates.pl")),
    ("Options", include_str!("options.pl")),
    ("Older names", include_str!("older.pl")),
    ("Errors", include_str!("errors.pl")),
    ("Messages", include_str!("messages.pl")),
    (super::debugging::GROUP, include_str!("debugger.pl")),
    ("Unit tests", include_str!("unit_tests.pl")),
    ("Global state", include_str!("state.pl")),
    ("Input and output", include_str!("io.pl")),
    ("Files and streams", include_str!("files.pl")),
    (super::clpfd::GROUP, include_str!("clpfd.pl")),
    ("GNU Prolog's constraints", include_str!("gnu_fd.pl")),
];

pub(super) fn rows() -> impl Iterator<Item = Row> {
    FILES.iter().flat_map(|&(group, text)| {
        // Most starts pay for this, and one rare character is much quicker to search for than a string.
        text.match_indices('!').filter(|&(at, _)| text[..at].ends_with('%')).filter_map(move |(at, _)| {
            let (first, rest) = text[at + 1..].split_once('\n')?;
            let (second, (indicator, example)) = (rest.lines().next()?, first.trim().split_once(' ')?);
            let with_roles = indicator.strip_suffix(')').and_then(|head| head.split_once('('));
            let (name, roles) = with_roles.or_else(|| Some((indicator.rsplit_once('/')?.0, "")))?;
            let arity =
                indicator[name.len() + 1..].parse().unwrap_or_else(|_| roles.split(',').count() as u32);
            let help = second.trim_start_matches(['%', ' ']);
            Some(Row { group, roles, ..Row::new(name, arity, Kind::Clauses, example.trim_start(), help) })
        })
    })
}

/// The bytes of a [`StoreImage`], and those of the [`Library`] whose terms are in that store.
fn image() -> (&'static [u8], &'static [u8]) {
    decode(include_bytes!("image.bin"))
}

impl Default for &'static Library<'static> {
    fn default() -> Self {
        static LIBRARY: LazyLock<Library> = LazyLock::new(|| decode(image().1));
        &LIBRARY
    }
}

impl Default for Terms {
    /// Every store begins as the library's own, so its clauses are valid in all.
    fn default() -> Terms {
        decode::<StoreImage>(image().0).into()
    }
}

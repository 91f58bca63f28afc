//! The table of built-ins. Every engine, the checker, the exporters, `:help` and completion read it.

use std::sync::LazyLock;

use super::library::IMAGE;
use super::{Builtin, Control, Function, control, io, lists, logical, numbers, state, terms, text};
use crate::logic::image::Cache;

pub(super) type Text = &'static str;

#[derive(Clone, Copy)]
pub struct Row<K = Kind> {
    pub name: Text,
    pub arity: u32,
    pub kind: K,
    /// The [`Role`](super::Role) of each argument, such as `?,0,?`. Empty if all are data.
    pub roles: Text,
    /// A query that succeeds.
    pub example: Text,
    pub help: Text,
    /// The heading that it stands under in the reference.
    pub group: Text,
    /// Whether it is an error to give it clauses. If not, a knowledge base's own definition replaces it.
    pub is_reserved: bool,
    /// Whether only the library can call it.
    pub is_private: bool,
}

/// How a built-in is run.
#[derive(Clone, Copy)]
pub enum Kind {
    /// Every engine decides it, once enough of it is bound.
    Logical(Builtin),
    /// A function with at most one solution, which only Prolog's order of goals gives a meaning to.
    Procedure(Function),
    /// The top-down machine itself carries it out.
    Control(Control),
    /// The library has clauses for it.
    Clauses,
}

/// The rows that are written in Rust, under their headings.
static GROUPS: &[(Text, &[Row])] = &[
    ("Control", control::CONTROL),
    ("Database", control::DATABASE),
    ("Terms", terms::ROWS),
    ("Lists", lists::ROWS),
    ("Numbers", numbers::ROWS),
    ("Text", text::convert::ROWS),
    ("Text", text::pieces::ROWS),
    ("Text", text::characters::ROWS),
    (super::debugging::GROUP, super::debugging::ROWS),
    ("Global state", state::ROWS),
    ("Input and output", io::ROWS),
    ("Input and output", super::operators::ROWS),
    ("Files and streams", io::files::ROWS),
    ("Files and streams", io::stream_control::ROWS),
    (super::clpfd::GROUP, super::clpfd::ROWS),
];

/// The logical rows come first, so they have the same numbers here as in their own list.
pub(super) fn rows_in_rust() -> impl Iterator<Item = Row> {
    let logical = logical::ROWS.iter().map(|row| Row {
        group: "Logic",
        is_reserved: row.is_reserved,
        ..Row::new(row.name, row.arity, Kind::Logical(row.kind), row.example, row.help)
    });
    logical.chain(GROUPS.iter().flat_map(|&(group, rows)| rows.iter().map(move |&row| Row { group, ..row })))
}

/// The rows in Rust, and then the library's. Each is made when it is first needed.
pub struct Table {
    in_rust: usize,
    count: usize,
    rows: Cache<Row>,
}

pub static BUILTINS: LazyLock<Table> = LazyLock::new(|| {
    let in_rust = logical::ROWS.len() + GROUPS.iter().map(|group| group.1.len()).sum::<usize>();
    let count = in_rust + IMAGE.rows.count();
    Table { in_rust, count, rows: Cache::new(count) }
});

impl Table {
    pub fn get(&self, number: usize) -> Option<&Row> {
        let make =
            || rows_in_rust().nth(number).unwrap_or_else(|| IMAGE.rows.at(number - self.in_rust).into());
        (number < self.count).then(|| self.rows.get_or_init(number, make))
    }

    pub fn iter(&self) -> impl Iterator<Item = &Row> {
        (0..).map_while(|number| self.get(number))
    }
}

impl<K: Copy> Row<K> {
    pub(super) const fn new(name: Text, arity: u32, kind: K, example: Text, help: Text) -> Self {
        Row { name, arity, kind, roles: "", example, help, group: "", is_reserved: false, is_private: false }
    }

    /// Whether a program has it only after `use_module(library(clpfd))`.
    pub fn needs_import(&self) -> bool {
        self.group == super::clpfd::GROUP && !self.is_private
    }

    pub(super) const fn meta(self, roles: Text) -> Self {
        Row { roles, ..self }
    }

    pub(super) const fn reserved(self) -> Self {
        Row { is_reserved: true, ..self }
    }
}

pub(super) const fn procedure(name: Text, arity: u32, function: Function, example: Text, help: Text) -> Row {
    Row::new(name, arity, Kind::Procedure(function), example, help)
}

/// A function for the library's clauses to call.
pub(super) const fn primitive(name: Text, arity: u32, function: Function) -> Row {
    Row { is_private: true, ..procedure(name, arity, function, "", "") }
}

impl Kind {
    /// What must be bound before it is run, in words.
    pub fn waits(self) -> &'static str {
        match self {
            Kind::Logical(builtin) => builtin.waits(),
            Kind::Procedure(_) | Kind::Control(_) => {
                "It never waits, so a query that reaches it runs as Prolog."
            }
            Kind::Clauses => "The library defines it by clauses.",
        }
    }
}

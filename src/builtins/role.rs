//! Which arguments of a built-in are goals. Its row says so, with one specifier for each argument.

use super::BUILTINS;
use super::table::Row;
use crate::kb::KnowledgeBase;
use crate::logic::{Connective, Functor, Terms};

/// What a built-in does with one of its arguments. The first five specifiers are those of Prolog's `meta_predicate`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// `?`
    Data,
    /// A digit: it is called with so many more arguments.
    Closure(u32),
    /// `^`: a goal, before which `Variable^` may stand.
    Existential,
    /// `//`: the body of a grammar rule.
    Grammar,
    /// `:`: it is given with the module of its caller before it, unless that is `user`.
    Qualified,
    /// `lambda`: it is called with the later arguments for which the first has no parameter.
    Lambda,
    /// `assert`: a clause that is added.
    Asserted,
    /// `retract`: a clause that is removed.
    Retracted,
    /// `indicator`: the `name/arity` of a predicate that is to be changed.
    Indicator,
}

impl Role {
    pub const GOAL: Role = Role::Closure(0);

    pub(super) fn named(specifier: &str) -> Option<Role> {
        Some(match specifier {
            "?" => Role::Data,
            "^" => Role::Existential,
            "//" => Role::Grammar,
            ":" => Role::Qualified,
            "lambda" => Role::Lambda,
            "assert" => Role::Asserted,
            "retract" => Role::Retracted,
            "indicator" => Role::Indicator,
            _ => Role::Closure(specifier.parse().ok()?),
        })
    }

    pub fn of(kb: &KnowledgeBase, terms: &Terms, predicate: Functor, place: usize) -> Role {
        let role = kb.row(terms, predicate).map_or(Role::Data, |row| row.role(place));
        if Connective::named(predicate).is_some() { Role::GOAL } else { role }
    }

    /// How many arguments are added to it, if it is called as a goal or a closure.
    pub fn extra_arguments(self) -> Option<u32> {
        match self {
            Role::Closure(extra) => Some(extra),
            Role::Existential => Some(0),
            _ => None,
        }
    }
}

/// The row of `predicate`, even if a knowledge base defines it too.
pub(crate) fn row_of(terms: &Terms, predicate: Functor) -> Option<&'static Row> {
    terms.importable_entry(predicate).and_then(|entry| BUILTINS.get(entry.row))
}

impl Row {
    pub fn role(&self, place: usize) -> Role {
        self.roles.split(',').nth(place).and_then(Role::named).unwrap_or(Role::Data)
    }
}

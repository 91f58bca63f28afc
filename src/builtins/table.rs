//! The table of built-ins.

use super::Builtin::{self, Compare, Different, Equal, Is, True};
use super::{Comparison, TypeTest};
use crate::logic::{BuiltinEntry, TermKind, Terms};

pub struct Row {
    pub name: &'static str,
    pub arity: u32,
    /// How it is decided, which also fixes what must be bound first.
    pub kind: Builtin,
    /// A query that succeeds.
    pub example: &'static str,
    pub help: &'static str,
    /// Whether it is an error to give it clauses. If not, a knowledge base's own definition replaces it.
    pub is_reserved: bool,
}

#[rustfmt::skip]
pub static BUILTINS: &[Row] = &[
    reserved("true", 0, True, "true", "Always holds."),
    overridable("=", 2, Equal, "f(X, b) = f(a, Y)", "Unifies the two sides."),
    reserved("\\=", 2, Different, "a \\= b", "The two sides cannot be unified."),
    reserved("is", 2, Is, "X is 2 + 3", "Unifies the left side with the value of the right."),
    reserved("<", 2, Compare(Comparison::Less), "1 < 1 + 1", "The left value is less than the right."),
    reserved(">", 2, Compare(Comparison::Greater), "3 > 1 + 1", "The left value is greater than the right."),
    reserved("=<", 2, Compare(Comparison::AtMost), "2 =< 1 + 1", "The left value is at most the right."),
    reserved(">=", 2, Compare(Comparison::AtLeast), "2 >= 1 + 1", "The left value is at least the right."),
    reserved("=:=", 2, Compare(Comparison::Same), "2 =:= 1 + 1", "The two sides have the same value."),
    reserved("=\\=", 2, Compare(Comparison::Other), "3 =\\= 1 + 1", "The two sides have different values."),
    reserved("number", 1, type_test(TermKind::is_number), "number(2.5)", "The argument is an integer or a float."),
    reserved("atomic", 1, type_test(|kind| kind != TermKind::Compound), "atomic(kim)", "The argument is a name, a number or a string."),
];

type Text = &'static str;

const fn reserved(name: Text, arity: u32, kind: Builtin, example: Text, help: Text) -> Row {
    Row { name, arity, kind, example, help, is_reserved: true }
}

const fn overridable(name: Text, arity: u32, kind: Builtin, example: Text, help: Text) -> Row {
    Row { is_reserved: false, ..reserved(name, arity, kind, example, help) }
}

const fn type_test(accepts: fn(TermKind) -> bool) -> Builtin {
    Builtin::TypeTest(TypeTest(accepts))
}

/// Every store is made here, so that each can find a row from a symbol's number, without hashing.
impl Default for Terms {
    fn default() -> Terms {
        Terms::with_builtins(BUILTINS.iter().enumerate().map(
            |(row, &Row { name, arity, is_reserved, .. })| (name, BuiltinEntry { arity, row, is_reserved }),
        ))
    }
}

#[cfg(test)]
mod tests {
    use crate::{Reasoner, Verdict};

    #[test]
    fn each_example_uses_its_built_in_and_succeeds() {
        for row in super::BUILTINS {
            assert!(row.example.contains(row.name), "{}", row.example);
            assert_eq!(Reasoner::new().ask(row.example).unwrap().verdict(), Verdict::Yes, "{}", row.example);
        }
    }
}

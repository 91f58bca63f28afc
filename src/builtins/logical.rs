//! The built-ins that have a logical reading, and that every engine decides.

use super::Builtin::{self, Compare, Different, Equal, Is, True};
use super::table::Text;
use super::{Comparison, Row, TypeTest};
use crate::logic::{Functor, TermKind, Terms};

const DIF: Text = "dif";

/// Whether this is the one of the two ways to write [`Different`] that waits in Prolog too, and has no local variables.
pub fn is_dif(terms: &Terms, functor: Functor) -> bool {
    terms.text(functor.name) == DIF
}

#[rustfmt::skip]
pub(super) static ROWS: &[Row] = &[
    reserved("true", 0, True, "true", "Always holds."),
    overridable("=", 2, Equal, "f(X, b) = f(a, Y)", "Unifies the two sides."),
    reserved("\\=", 2, Different, "a \\= b", "The two sides cannot be unified."),
    overridable(DIF, 2, Different, "dif(X, a), X = b", "The same as `\\=`, but it waits under the engine `prolog` too."),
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

const fn overridable(name: Text, arity: u32, builtin: Builtin, example: Text, help: Text) -> Row {
    Row::new(name, arity, builtin, example, help)
}

const fn reserved(name: Text, arity: u32, builtin: Builtin, example: Text, help: Text) -> Row {
    overridable(name, arity, builtin, example, help).reserved()
}

const fn type_test(accepts: fn(TermKind) -> bool) -> Builtin {
    Builtin::TypeTest(TypeTest(accepts))
}

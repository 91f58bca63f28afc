//! Arithmetic on the heap.

use super::table::Row;
use super::{Call, Exception};
use crate::logic::Number;
use crate::logic::arithmetic::evaluate;
use crate::logic::heap::Cell;

pub(super) static ROWS: &[Row] = &[];

impl Call<'_> {
    /// The value of an expression, as Prolog's `is` finds it.
    pub fn evaluate(&mut self, expression: Cell) -> Result<Number, Exception> {
        let stored = self.heap.export(self.terms, expression);
        if !stored.is_ground() {
            return Err(self.instantiation_error());
        }
        evaluate(self.terms, stored, crate::logic::Term::variable)
            .map_err(|_| self.type_error("evaluable", expression))
    }
}

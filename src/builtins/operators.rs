//! `op/3`.

use super::table::{Row, procedure};
use super::{Call, Exception};
use crate::logic::OperatorError;

#[rustfmt::skip]
pub(super) static ROWS: &[Row] = &[
    procedure("op", 3, op, "op(700, xfx, likes)", "Makes a name, or each of a list, an operator of this priority and type. Priority 0 makes it none."),
];

fn op(call: &mut Call) -> Result<bool, Exception> {
    let cells = [0, 1, 2].map(|place| call.argument(place));
    let [priority, specifier, names] = cells.map(|cell| call.heap.export(call.terms, cell));
    let Err(error) = call.terms.declare_operators(priority, specifier, names) else { return Ok(true) };
    let mut refuse = |action, name| {
        let name = call.name(name);
        call.error("permission_error", &[action, "operator"], &[name])
    };
    Err(match error {
        OperatorError::Comma => refuse("modify", ","),
        OperatorError::Bar => refuse("create", "|"),
        OperatorError::Instantiation => call.instantiation_error(),
        OperatorError::Priority => call.domain_error("operator_priority", cells[0]),
        OperatorError::Specifier => call.domain_error("operator_specifier", cells[1]),
        OperatorError::Type(expected, culprit) => {
            let culprit = call.heap.import_renamed(call.terms, culprit);
            call.type_error(expected, culprit)
        }
    })
}

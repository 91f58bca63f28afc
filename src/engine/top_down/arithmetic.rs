//! The arithmetic of compiled code. It gives no value where anything is unusual, and the goal is then decided whole.

use std::cmp::Ordering;
use std::sync::LazyLock;

use super::machine::Dialect;
use super::program::Program;
use crate::builtins::{Call, Runtime};
use crate::engine::formula::FORMULA_DEPTH;
use crate::logic::arithmetic::{Function, on_small};
use crate::logic::heap::{Cell, Heap};
use crate::logic::{Number, Terms};

/// A function of one or two arguments. The commonest have a quick way for small integers and floats.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Quotient,
    Modulo,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Xor,
    Min,
    Max,
    Identity,
    Negate,
    Abs,
    Other(Function),
}

static QUICK: LazyLock<Vec<(Operation, Option<Function>)>> = LazyLock::new(|| {
    use Operation::*;
    let binary =
        [Add, Subtract, Multiply, Divide, Quotient, Modulo, ShiftLeft, ShiftRight, And, Or, Xor, Min, Max];
    let binary = binary
        .into_iter()
        .zip(r"+ - * / // mod << >> /\ \/ xor min max".split(' ').map(|name| Function::named(name, 2)));
    binary
        .chain(
            [Identity, Negate, Abs].into_iter().zip(["+", "-", "abs"].map(|name| Function::named(name, 1))),
        )
        .collect()
});

impl Operation {
    pub fn of(function: Function) -> Operation {
        QUICK
            .iter()
            .find(|quick| quick.1 == Some(function))
            .map_or(Operation::Other(function), |quick| quick.0)
    }

    /// An operation of one argument is given it twice.
    #[inline(always)]
    pub fn on_small(self, left: Cell, right: Cell) -> Option<Cell> {
        let (a, b) = (left.as_small()?, right.as_small()?);
        // Most divisions are of numbers that fit 32 bits, which many processors divide much faster.
        let narrow = || u32::try_from(a).ok().zip(u32::try_from(b).ok());
        Cell::small(match self {
            Operation::Multiply => a.checked_mul(b)?,
            Operation::Quotient if let Some((a, b)) = narrow() => a.checked_div(b)?.into(),
            Operation::Modulo if let Some((a, b)) = narrow() => a.checked_rem(b)?.into(),
            Operation::Quotient => a.checked_div(b)?,
            Operation::Modulo if b > 0 => a.rem_euclid(b),
            Operation::Divide if a.checked_rem(b)? == 0 => a / b,
            Operation::ShiftLeft if (0..60).contains(&b) => a.checked_mul(1 << b)?,
            Operation::ShiftRight if (0..60).contains(&b) => a >> b,
            Operation::And => a & b,
            Operation::Or => a | b,
            Operation::Xor => a ^ b,
            Operation::Min => a.min(b),
            Operation::Max => a.max(b),
            Operation::Identity => a,
            Operation::Negate => -a,
            Operation::Abs => a.abs(),
            _ => return None,
        })
    }

    #[inline(always)]
    fn on_floats(self, heap: &Heap, left: Cell, right: Cell) -> Option<f64> {
        let (a, b) = match (heap.as_float(left), heap.as_float(right)) {
            (Some(a), Some(b)) => (a, b),
            (Some(a), None) => (a, right.as_small()? as f64),
            (None, b) => (left.as_small()? as f64, b?),
        };
        let value = match self {
            Operation::Add => a + b,
            Operation::Subtract => a - b,
            Operation::Multiply => a * b,
            Operation::Divide => a / b,
            Operation::Negate => -a,
            _ => return None,
        };
        // The sign of a zero, and overflow, are left to the one place that knows the rules.
        value.is_normal().then_some(value)
    }

    fn on_big(self, heap: &mut Heap, left: Cell, right: Cell) -> Option<Cell> {
        match self {
            Operation::Add => heap.add_big(left, right),
            Operation::Multiply => heap.scale_big(left, right).or_else(|| heap.scale_big(right, left)),
            _ => None,
        }
    }

    #[inline(never)]
    pub fn apply(
        self,
        program: &Program,
        heap: &mut Heap,
        terms: &mut Terms,
        runtime: &mut Runtime,
        left: Cell,
        right: Cell,
    ) -> Option<Cell> {
        if let Some(value) = self.on_floats(heap, left, right) {
            return Some(heap.float(value));
        }
        if let Some(value) = self.on_big(heap, left, right) {
            return Some(value);
        }
        if left.is_compound() && self == Operation::Identity {
            return Cell::small(small_value(heap, left, FORMULA_DEPTH)?);
        }
        let function = match self {
            Operation::Other(function) => function,
            _ => QUICK.iter().find(|quick| quick.0 == self)?.1?,
        };
        let numbers = [
            heap.as_number(left)?,
            if function.arity() == 2 { heap.as_number(right)? } else { Number::Integer(0) },
        ];
        let numbers = &numbers[..function.arity()];
        let value = match program.dialect {
            Dialect::Logic if numbers.iter().all(|number| number.bits() <= 64) && heap.fuel >= 0 => {
                function.apply(numbers).ok()?
            }
            _ => Call { heap, terms, runtime, arguments: &[] }.apply(function, numbers).ok()?,
        };
        Some(heap.number(&value))
    }
}

/// The order of two numbers that are not both small integers.
#[inline(never)]
pub fn compare(heap: &Heap, left: Cell, right: Cell) -> Option<Ordering> {
    match (heap.as_float(left), heap.as_float(right)) {
        (Some(a), Some(b)) => a.partial_cmp(&b),
        // So small an integer is a float exactly.
        (Some(a), None) if let Some(Ok(b)) = right.as_small().map(i32::try_from) => a.partial_cmp(&b.into()),
        (Some(a), _) | (_, Some(a)) if a.is_nan() => None,
        // A big integer lies beyond every small one.
        (None, None) if let (Some(order), Some(_)) = (heap.sign_of_big(left), right.as_small()) => {
            Some(order)
        }
        _ if left.is_compound() || right.is_compound() => {
            Some(small_value(heap, left, FORMULA_DEPTH)?.cmp(&small_value(heap, right, FORMULA_DEPTH)?))
        }
        _ => Some(heap.as_number(left)?.compare(&heap.as_number(right)?)),
    }
}

/// The value of an expression that was built at run time, if all its steps are simple ones on small integers.
pub fn small_value(heap: &Heap, cell: Cell, depth: usize) -> Option<i64> {
    match *heap.arguments(cell) {
        [a, b] if depth > 0 => on_small(
            heap.functor(cell)?.name,
            small_value(heap, a, depth - 1)?,
            small_value(heap, b, depth - 1)?,
        ),
        _ => heap.deref(cell).as_small(),
    }
}

//! Arithmetic on the heap, with Prolog's errors.

use num_traits::Signed;

use super::{Call, Exception};
use crate::logic::arithmetic::{ArithmeticError, Evaluator, Expression, Function};
use crate::logic::heap::{Cell, Shape, Tag};
use crate::logic::{Functor, Number, Random};

/// Whether only [`Call::evaluate`] has this function. It has no fixed value, or none that is equal to itself, so a
/// clause that uses it has no logical reading.
pub fn is_changing_function(name: &str, arity: u32) -> bool {
    matches!((name, arity), ("random", 1) | ("random_float" | "cputime" | "realtime" | "nan", 0))
}

enum Operation {
    Function(Function),
    Random,
}

/// One evaluation, with the random numbers as they were when it began.
struct Evaluation<'a, 'b> {
    call: &'a mut Call<'b>,
    random: Random,
}

impl Evaluation<'_, '_> {
    #[inline(always)]
    fn charge(&mut self, value: Number) -> Result<Number, Exception> {
        self.call.heap.fuel -= 8 + value.bits() as i64 / 128;
        self.call.check_work().map(|()| value)
    }
}

impl Evaluator for Evaluation<'_, '_> {
    type Term = Cell;
    type Operation = Operation;
    type Error = Exception;
    const IS_RIGHT_TO_LEFT: bool = true;

    #[inline(always)]
    fn expression(&mut self, cell: Cell) -> Result<Expression<Cell, Operation>, Exception> {
        let (cell, Call { heap, terms, .. }) = (self.call.heap.deref(cell), &*self.call);
        let value = match heap.functor(cell).map(|own| (terms.text(own.name), own.arity)) {
            Some(("random", 1)) => return Ok(Expression::Apply(cell, Operation::Random, 1)),
            Some((name, arity)) if let Some(function) = Function::named(name, arity) => {
                return Ok(Expression::Apply(cell, Operation::Function(function), arity as usize));
            }
            None if let Some(number) = heap.as_number(cell) => number,
            _ => self.call.leaf(cell)?,
        };
        self.charge(value).map(Expression::Value)
    }

    fn arguments(&self, cell: Cell) -> &[Cell] {
        self.call.heap.arguments(cell)
    }

    #[inline(always)]
    fn apply(&mut self, operation: Operation, arguments: &[Number]) -> Result<Number, Exception> {
        let value = match operation {
            Operation::Function(function) => self.call.apply(function, arguments)?,
            Operation::Random => self.call.random_integer(&arguments[0])?,
        };
        self.charge(value)
    }

    fn may_remember(&self, value: &Number) -> bool {
        value.bits() <= 1 << 12 && self.random == self.call.runtime.random
    }
}

impl Call<'_> {
    /// The value of an expression, as Prolog's `is` finds it.
    pub fn evaluate(&mut self, expression: Cell) -> Result<Number, Exception> {
        if let Some(number) = self.heap.as_number(expression) {
            return Ok(number);
        }
        Evaluation { random: self.runtime.random, call: self }.value(expression)
    }

    /// [`Function::apply`], with Prolog's errors.
    #[inline]
    pub fn apply(&mut self, function: Function, arguments: &[Number]) -> Result<Number, Exception> {
        // Compiled code tries again after an error, and must not do the work twice.
        self.check_work()?;
        let mut checked = Ok(());
        let value = function.apply_paced(arguments, &mut |work| {
            self.heap.fuel -= work as i64;
            checked = self.check_work();
            checked.is_ok()
        });
        checked?;
        value.map_err(|error| self.failure(error, function, arguments))
    }

    /// The value of what is neither a number nor a function of the table.
    fn leaf(&mut self, cell: Cell) -> Result<Number, Exception> {
        let character = match self.heap.shape(cell) {
            Shape::Name(name) => {
                return Ok(match self.terms.text(name) {
                    "nan" => Number::Float(f64::NAN),
                    "random_float" => Number::Float(self.runtime.random.float()),
                    "cputime" => Number::Float(self.runtime.seconds()),
                    "realtime" => Number::Integer(self.runtime.seconds() as i64),
                    "[]" => return Err(self.type_error("evaluable", cell)),
                    _ => return Err(self.not_evaluable(Functor::new(name, 0))),
                });
            }
            Shape::Text(text) => self.terms.text(text).parse().ok(),
            Shape::Compound(_) if cell.tag() == Tag::List => {
                let (item, rest) = self.heap.pair_at(cell.address());
                (self.heap.deref(rest) == Cell::NIL).then(|| self.character(item)).transpose()?
            }
            Shape::Compound(functor) if self.heap.any_variable(cell).is_none() => {
                return Err(self.not_evaluable(functor));
            }
            _ => return Err(self.instantiation_error()),
        };
        character.map(|one: char| Number::Integer(one as i64)).ok_or_else(|| self.type_error("[]", cell))
    }

    fn not_evaluable(&mut self, functor: Functor) -> Exception {
        let indicator = self.indicator(functor);
        self.type_error("evaluable", indicator)
    }

    fn random_integer(&mut self, bound: &Number) -> Result<Number, Exception> {
        match bound.to_integer() {
            Some(bound) if bound.is_positive() => Ok(self.runtime.random.integer_below(&bound).into()),
            integer => {
                let culprit = self.heap.number(bound);
                Err(match integer {
                    Some(_) => self.domain_error("not_less_than_one", culprit),
                    None => self.type_error("integer", culprit),
                })
            }
        }
    }

    #[cold]
    fn failure(&mut self, error: ArithmeticError, function: Function, arguments: &[Number]) -> Exception {
        let float = arguments.iter().find(|number| matches!(number, Number::Float(_)));
        let culprit = float.or(arguments.first()).map_or(Cell::NIL, |number| self.heap.number(number));
        let cause = match (error, function.name()) {
            (ArithmeticError::NeedsIntegers(_), _) => return self.type_error("integer", culprit),
            (ArithmeticError::TooLarge, _) => return self.error("resource_error", &["digits"], &[]),
            (_, "msb" | "lsb") => return self.domain_error("not_less_than_one", culprit),
            (_, "popcount" | "getbit") => return self.domain_error("not_less_than_zero", culprit),
            (ArithmeticError::DivisionByZero, "/") if float.is_some() && arguments[0].to_float() == 0.0 => {
                "undefined"
            }
            (ArithmeticError::DivisionByZero, _) => "zero_divisor",
            (ArithmeticError::OutOfRange, _) => "float_overflow",
            (
                ArithmeticError::Undefined | ArithmeticError::NotANumber(_) | ArithmeticError::Unfinished,
                _,
            ) => "undefined",
        };
        self.error("evaluation_error", &[cause], &[])
    }
}

//! Arithmetic on the heap, with Prolog's errors.

use num_traits::Signed;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Call, Exception};
use crate::logic::arithmetic::{ArithmeticError, Function};
use crate::logic::heap::{Cell, Shape, Tag};
use crate::logic::{Functor, Number};

/// Sharing can make an expression exponentially larger than it is, so long ones remember their parts.
const REMEMBER_AFTER: usize = 1 << 12;

/// Whether only [`Call::evaluate`] has this function. It has no fixed value, or none that is equal to itself, so a
/// clause that uses it has no logical reading.
pub fn is_changing_function(name: &str, arity: u32) -> bool {
    matches!((name, arity), ("random", 1) | ("random_float" | "cputime" | "realtime" | "nan", 0))
}

enum Task {
    Evaluate(Cell),
    Apply(Cell, Function),
    Random,
}

impl Call<'_> {
    /// The value of an expression, as Prolog's `is` finds it: from the last argument to the first.
    pub fn evaluate(&mut self, expression: Cell) -> Result<Number, Exception> {
        if let Some(number) = self.heap.as_number(expression) {
            return Ok(number);
        }
        let mut tasks: SmallVec<[Task; 16]> = smallvec::smallvec![Task::Evaluate(expression)];
        let mut values: SmallVec<[Number; 8]> = SmallVec::new();
        let mut known: FxHashMap<Cell, Number> = FxHashMap::default();
        let (mut operations, fuel, seed) = (0, self.heap.fuel, self.runtime.random);
        while let Some(task) = tasks.pop() {
            let value = match task {
                Task::Evaluate(cell) => match (self.heap.deref(cell), self.heap.shape(cell)) {
                    (_, Shape::Number(number)) => number,
                    (cell, _) if let Some(number) = known.get(&cell) => number.clone(),
                    (cell, _) if let Some(task) = self.operation(cell) => {
                        tasks.push(task);
                        tasks.extend(self.heap.arguments(cell).iter().map(|&part| Task::Evaluate(part)));
                        continue;
                    }
                    (cell, _) => self.leaf(cell)?,
                },
                Task::Random => self.random_integer(values.pop().unwrap_or(Number::Integer(0)))?,
                Task::Apply(cell, function) => {
                    let start = values.len() - function.arity();
                    values[start..].reverse();
                    let value = self.apply(function, &values[start..])?;
                    values.truncate(start);
                    operations += 1;
                    if operations > REMEMBER_AFTER && value.bits() <= 1 << 12 && seed == self.runtime.random {
                        known.insert(cell, value.clone());
                    }
                    value
                }
            };
            self.heap.fuel -= 8 + value.bits() as i64 / 128;
            self.check_work(fuel)?;
            values.push(value);
        }
        values.pop().ok_or_else(|| self.instantiation_error())
    }

    /// [`Function::apply`], with Prolog's errors, and its results where they differ.
    #[inline]
    pub fn apply(&mut self, function: Function, arguments: &[Number]) -> Result<Number, Exception> {
        let value = function.apply(arguments).map_err(|error| self.failure(error, function, arguments))?;
        if arguments.iter().chain([&value]).any(|number| matches!(number, Number::Big(_))) {
            // The work is in the shorter operand, or in a result that is longer than both.
            let sizes = || arguments.iter().map(Number::bits);
            self.spend_on_digits(sizes().min().unwrap_or(0).max(value.bits().saturating_sub(sizes().sum())));
            self.heap.fuel -= sizes().sum::<u64>() as i64 / 64;
        }
        Ok(match arguments {
            [a, Number::Float(x)] | [Number::Float(x), a]
                if matches!(function.name(), "min" | "max") && a.compare(&Number::Float(*x)).is_eq() =>
            {
                Number::Float(*x)
            }
            _ => value,
        })
    }

    fn operation(&self, cell: Cell) -> Option<Task> {
        let Functor { name, arity } = self.heap.functor(cell)?;
        match (self.terms.text(name), arity) {
            ("random", 1) => Some(Task::Random),
            (name, _) => Function::named(name, arity).map(|function| Task::Apply(cell, function)),
        }
    }

    /// The value of what is neither a number nor a function of the table.
    fn leaf(&mut self, cell: Cell) -> Result<Number, Exception> {
        let character = match self.heap.shape(cell) {
            Shape::Name(name) => {
                return Ok(match self.terms.text(name) {
                    "nan" => Number::Float(f64::NAN),
                    "random_float" => Number::Float(self.runtime.random_float()),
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

    fn random_integer(&mut self, bound: Number) -> Result<Number, Exception> {
        match bound.to_integer() {
            Some(bound) if bound.is_positive() => Ok(self.runtime.random_below(&bound).into()),
            integer => {
                let culprit = self.heap.number(&bound);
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
            (ArithmeticError::Undefined | ArithmeticError::NotANumber(_), _) => "undefined",
        };
        self.error("evaluation_error", &[cause], &[])
    }
}

//! What the function of a built-in works with.

use super::{Exception, Runtime};
use crate::logic::arithmetic::digit_work;
use crate::logic::heap::{Cell, Heap, Shape};
use crate::logic::{Number, Symbol, Terms};

/// Says whether the goal succeeds. Whatever it bound before it failed or threw, the machine unbinds.
///
/// Work that grows with the input is counted off `heap.fuel`, so that the limits are looked at in time.
pub type Function = fn(&mut Call) -> Outcome;

pub(super) type Outcome = Result<bool, Exception>;

/// How much work a call does between looks at the clock, once the machine's fuel is used up.
pub(super) const BETWEEN_CHECKS: i64 = 1 << 16;

/// One call of a built-in.
pub struct Call<'a> {
    pub heap: &'a mut Heap,
    pub terms: &'a mut Terms,
    pub runtime: &'a mut Runtime,
    pub arguments: &'a [Cell],
}

impl Call<'_> {
    /// An argument, counting from 0, dereferenced.
    #[inline]
    pub fn argument(&self, place: usize) -> Cell {
        self.heap.deref(self.arguments[place]).shared()
    }

    /// Unifies an argument with a result.
    #[inline]
    pub fn give(&mut self, place: usize, value: Cell) -> Outcome {
        Ok(self.heap.unify(self.arguments[place], value))
    }

    /// The same for a result whose variables are all new, which needs no occurs check.
    pub fn give_copy(&mut self, place: usize, value: Cell) -> Outcome {
        let argument = self.argument(place);
        Ok(self.heap.unify(argument.new_if(argument.is_variable()), value))
    }

    pub fn give_integer(&mut self, place: usize, value: i64) -> Outcome {
        let value = self.heap.integer(value);
        self.give(place, value)
    }

    pub fn give_list(&mut self, place: usize, items: &[Cell]) -> Outcome {
        let list = self.heap.list(items, Cell::NIL);
        self.give(place, list)
    }

    pub fn name(&mut self, text: &str) -> Cell {
        Cell::name(self.terms.symbol(text))
    }

    pub fn string(&mut self, text: &str) -> Cell {
        Cell::text(self.terms.symbol(text))
    }

    pub fn compound(&mut self, name: &str, arguments: &[Cell]) -> Cell {
        self.heap.compound(self.terms.symbol(name), arguments)
    }

    /// To be asked before building something whose size an argument gives.
    pub fn reserve(&self, bytes: u64) -> Result<(), Exception> {
        if bytes > self.runtime.room { Err(Exception::OutOfMemory) } else { Ok(()) }
    }

    /// [`reserve`](Self::reserve), and counts the work of filling that memory.
    pub fn spend(&mut self, bytes: usize) -> Result<(), Exception> {
        self.reserve(bytes as u64)?;
        self.heap.fuel -= bytes as i64 / 8;
        Ok(())
    }

    /// Counts the work of reading or spelling a number of this size.
    pub fn spend_on_digits(&mut self, bits: u64) {
        self.heap.fuel -= digit_work(bits) as i64;
    }

    /// To be called in a loop whose work the memory does not bound. It ends the search at the time limit or at Ctrl-C.
    #[inline]
    pub fn check_work(&mut self) -> Result<(), Exception> {
        if self.heap.fuel >= -BETWEEN_CHECKS {
            return Ok(());
        }
        self.runtime.budget.check(0).map_err(Exception::Stopped)?;
        self.heap.refuel(0);
        Ok(())
    }

    /// An argument that must be a name.
    pub fn atom(&mut self, cell: Cell) -> Result<Symbol, Exception> {
        self.heap.deref(cell).as_name().ok_or_else(|| self.type_error("atom", cell))
    }

    /// The text of such an argument.
    pub fn word(&mut self, cell: Cell) -> Result<&str, Exception> {
        self.atom(cell).map(|name| self.terms.text(name))
    }

    /// An integer that must not be negative. One that is too large for any memory is cut down.
    #[inline(always)]
    pub fn count(&mut self, cell: Cell) -> Result<usize, Exception> {
        cell.as_small().and_then(|value| value.try_into().ok()).map_or_else(|| self.unusual_count(cell), Ok)
    }

    fn unusual_count(&mut self, cell: Cell) -> Result<usize, Exception> {
        match self.heap.as_number(cell) {
            Some(Number::Integer(value)) if value >= 0 => Ok(value.try_into().unwrap_or(usize::MAX)),
            Some(Number::Float(_)) | None => Err(self.type_error("integer", cell)),
            Some(large) if large.to_float() > 0.0 => Ok(usize::MAX),
            Some(_) => Err(self.domain_error("not_less_than_zero", cell)),
        }
    }

    pub fn integer(&mut self, cell: Cell) -> Result<i64, Exception> {
        match self.heap.shape(cell) {
            Shape::Number(number) if let Some(value) = number.to_small() => Ok(value),
            Shape::Number(Number::Big(_)) => Err(self.error("representation_error", &["int64_t"], &[])),
            _ => Err(self.type_error("integer", cell)),
        }
    }

    /// The length of a proper list.
    pub fn length(&mut self, cell: Cell) -> Result<usize, Exception> {
        let (length, end) = self.heap.skip_list(cell);
        self.require_proper(cell, end).map(|()| length)
    }

    /// The items of a proper list, dereferenced.
    pub fn list(&mut self, cell: Cell) -> Result<Vec<Cell>, Exception> {
        let (items, end) = self.heap.items(cell);
        self.require_proper(cell, end).map(|()| items)
    }

    fn require_proper(&mut self, list: Cell, end: Cell) -> Result<(), Exception> {
        match end {
            Cell::NIL => Ok(()),
            _ if end.is_variable() => Err(self.instantiation_error()),
            _ => Err(self.type_error("list", list)),
        }
    }
}

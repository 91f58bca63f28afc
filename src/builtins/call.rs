//! What the function of a built-in works with.

use super::{Exception, Runtime};
use crate::logic::Terms;
use crate::logic::heap::{Cell, Heap, Shape};

/// Says whether the goal succeeds. Whatever it bound before it failed or threw, the machine unbinds.
///
/// Work that grows with the input is counted off `heap.fuel`, so that the limits are looked at in time.
pub type Function = fn(&mut Call) -> Result<bool, Exception>;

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
    pub fn give(&mut self, place: usize, value: Cell) -> Result<bool, Exception> {
        Ok(self.heap.unify(self.arguments[place], value))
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

    pub fn integer(&mut self, cell: Cell) -> Result<i64, Exception> {
        match self.heap.shape(cell) {
            Shape::Number(number) if let Some(value) = number.to_small() => Ok(value),
            _ => Err(self.type_error("integer", cell)),
        }
    }

    /// The items of a proper list, dereferenced.
    pub fn list(&mut self, cell: Cell) -> Result<Vec<Cell>, Exception> {
        match self.heap.items(cell) {
            (items, Cell::NIL) => Ok(items),
            (_, end) if end.is_variable() => Err(self.instantiation_error()),
            _ => Err(self.type_error("list", cell)),
        }
    }

    /// The text of a name, a string, a number, or a list of characters or codes. `[]` is the empty list.
    pub fn text(&mut self, cell: Cell) -> Result<String, Exception> {
        match self.heap.shape(cell) {
            Shape::Name(_) if self.heap.deref(cell) == Cell::NIL => Ok(String::new()),
            Shape::Name(text) | Shape::Text(text) => Ok(self.terms.text(text).to_owned()),
            Shape::Number(number) => Ok(number.to_string()),
            Shape::Variable | Shape::Compound(_) => {
                self.list(cell)?.into_iter().map(|item| self.character(item)).collect()
            }
        }
    }

    /// A name of one character, or a character's code.
    pub fn character(&mut self, cell: Cell) -> Result<char, Exception> {
        let found = match self.heap.shape(cell) {
            Shape::Name(name) => self.terms.text(name).parse().ok(),
            Shape::Number(code) => code.to_small().and_then(|code| char::from_u32(code.try_into().ok()?)),
            _ => None,
        };
        found.ok_or_else(|| self.type_error("character", cell))
    }
}

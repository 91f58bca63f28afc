//! Matching and building compound terms, for the emulator.

use super::instruction::{Address, BASE, Operand, Register, ZERO};
use super::stacks::Stacks;
use crate::logic::Functor;
use crate::logic::heap::{Cell, Heap, Tag};

impl Stacks {
    #[inline(always)]
    pub fn split_list(&mut self, list: Cell, parts: &[Register; 2]) {
        let (head, tail) = self.heap.pair_at(list.address());
        self.set(parts[0], head);
        self.set(parts[1], tail);
    }

    /// Puts the arguments of a structure in registers, if it has this functor.
    #[inline(always)]
    pub fn split(&mut self, term: Cell, functor: Cell, parts: impl Iterator<Item = Register>) -> bool {
        match self.heap.cells_at(term.address(), functor.as_functor().arity as usize + 1) {
            Some([found, arguments @ ..]) if *found == functor => {
                for (place, part) in parts.enumerate() {
                    let Some(&argument) = arguments.get(place) else { break };
                    self.registers[usize::from(part)] = argument;
                }
                true
            }
            _ => false,
        }
    }

    /// Binds a variable to a list whose head and tail are new variables.
    #[inline(always)]
    pub fn bind_to_list(&mut self, variable: Cell, parts: &[Register; 2]) {
        let address = self.heap.len();
        let (first, rest) = (Cell::reference(address), Cell::reference(address + 1));
        self.heap.push_pair(first, rest);
        self.heap.bind(variable, Cell::pointer(Tag::List, address));
        self.set(parts[0], first.new_if(variable.is_new()));
        self.set(parts[1], rest.new_if(variable.is_new()));
    }

    #[inline(always)]
    pub fn match_head(&mut self, from: Register, head: Register, tail: Register) -> bool {
        let (cell, item) = (self.value(from), self.get(head));
        if cell.is(Tag::List) {
            let (first, rest) = self.heap.pair_at(cell.address());
            self.set(tail, rest);
            return self.heap.unify(item, first);
        } else if !cell.is_variable() || !cell.is_new() && contains(&mut self.heap, item, cell) {
            return false;
        }
        let address = self.heap.len();
        let rest = Cell::reference(address + 1);
        self.heap.push_pair(item.shared(), rest);
        self.heap.bind(cell, Cell::pointer(Tag::List, address));
        self.set(tail, rest.new_if(cell.is_new()));
        true
    }

    /// Binds a variable to the term that begins at `table[start]`. Gives the address to go on at, unless it occurs in that.
    #[inline(always)]
    pub fn bind_to_term(
        &mut self,
        variable: Cell,
        tag: Tag,
        table: &[Operand],
        start: u32,
    ) -> Option<Address> {
        let operands = term_at(table, start);
        let term = self.fill(tag, operands, start, variable.is_new());
        if !variable.is_new() {
            for operand in operands.iter().filter(|operand| operand.source < ZERO) {
                let value = self.get(operand.source);
                (!contains(&mut self.heap, value, variable)).then_some(())?;
            }
        }
        self.heap.bind(variable, term);
        operands.first().map(|first| first.next)
    }

    #[inline(always)]
    pub fn build(&mut self, tag: Tag, table: &[Operand], start: u32) -> Cell {
        self.fill(tag, term_at(table, start), start, false)
    }

    /// With `is_new`, nothing else will reach the term, and so nothing reaches its new variables either.
    #[inline(always)]
    fn fill(&mut self, tag: Tag, operands: &[Operand], start: u32, is_new: bool) -> Cell {
        let (address, registers) = (self.heap.len(), &mut self.registers);
        registers[usize::from(BASE)] = Cell::displacement(start as usize, address);
        self.heap.extend(operands.iter().map(|operand| {
            let cell = operand.constant.plus(registers[usize::from(operand.source)].shared());
            registers[usize::from(operand.target)] = cell.new_if(is_new);
            cell
        }));
        Cell::pointer(tag, address)
    }

    /// An argument of a structure, counting from 1. `None` leaves every other case to the library's `arg/3`.
    #[inline(always)]
    pub fn argument(&self, place: Register, term: Register) -> Option<Cell> {
        let place = usize::try_from(self.value(place).as_small()?).ok()?;
        self.heap.arguments(self.get(term)).get(place.wrapping_sub(1)).copied()
    }

    /// A term whose arguments are new variables, if it is too small to threaten the memory limit.
    /// `None` leaves every other case to `functor/3`.
    #[inline(always)]
    pub fn most_general(&mut self, name: Register, arity: Register) -> Option<Cell> {
        let arity = u16::try_from(self.value(arity).as_small()?).ok()?;
        self.heap.fuel -= i64::from(arity / 8);
        Some(self.heap.most_general(Functor::new(self.value(name).as_name()?, arity.into())))
    }
}

#[inline(always)]
fn term_at(table: &[Operand], start: u32) -> &[Operand] {
    let rest = &table[start as usize..];
    &rest[..usize::from(rest[0].length)]
}

/// The occurs check.
#[inline(always)]
fn contains(heap: &mut Heap, term: Cell, variable: Cell) -> bool {
    let term = heap.deref(term);
    term.shared() == variable || heap.is_open_compound(term) && heap.occurs(variable, term)
}

//! Matching and building compound terms, for the emulator.

use super::instruction::{Operand, Register, ShortOperand};
use super::stacks::Stacks;
use crate::logic::heap::{Cell, Heap, Tag};

impl Stacks {
    #[inline(always)]
    pub fn split_list(&mut self, from: Register, head: Register, tail: Register) -> bool {
        let cell = self.value(from);
        let parts = if cell.tag() == Tag::List {
            self.heap.pair_at(cell.address())
        } else if cell.is_variable() {
            let address = self.heap.len();
            let (first, rest) = (Cell::reference(address), Cell::reference(address + 1));
            self.heap.push_pair(first, rest);
            self.heap.bind(cell, Cell::pointer(Tag::List, address));
            (first.new_if(cell.is_new()), rest.new_if(cell.is_new()))
        } else {
            return false;
        };
        self.set(head, parts.0);
        self.set(tail, parts.1);
        true
    }

    #[inline(always)]
    pub fn match_head(&mut self, from: Register, head: Register, tail: Register) -> bool {
        let (cell, item) = (self.value(from), self.get(head));
        match cell.tag() {
            Tag::List => {
                let (first, rest) = self.heap.pair_at(cell.address());
                self.set(tail, rest);
                self.heap.unify(item, first)
            }
            Tag::Reference if cell.is_new() || !contains(&mut self.heap, item, cell) => {
                let address = self.heap.len();
                let rest = Cell::reference(address + 1);
                self.heap.push_pair(item.shared(), rest);
                self.heap.bind(cell, Cell::pointer(Tag::List, address));
                self.set(tail, rest.new_if(cell.is_new()));
                true
            }
            _ => false,
        }
    }

    #[inline(always)]
    pub fn match_two(&mut self, from: Register, functor: Cell, operands: [ShortOperand; 2]) -> bool {
        let cell = self.value(from);
        let first = if cell.is_variable() {
            let term = self.build_two(functor, operands, cell.is_new());
            let mut is_inside = |operand: ShortOperand| {
                !operand.is_first
                    && contains(&mut self.heap, self.registers[usize::from(operand.register)], cell)
            };
            if !cell.is_new() && (is_inside(operands[0]) || is_inside(operands[1])) {
                return false;
            }
            self.heap.bind(cell, term);
            return true;
        } else if let Some(first) = self.first_argument(cell, functor) {
            first
        } else {
            return false;
        };
        let (left, right) = self.heap.pair_at(first);
        self.match_argument(operands[0], left) && self.match_argument(operands[1], right)
    }

    #[inline(always)]
    fn match_argument(&mut self, operand: ShortOperand, argument: Cell) -> bool {
        if operand.is_first {
            self.set(operand.register, argument);
            return true;
        }
        self.heap.unify(self.get(operand.register), argument)
    }

    /// Where the arguments of a dereferenced cell begin, if it has this functor.
    #[inline(always)]
    fn first_argument(&self, cell: Cell, functor: Cell) -> Option<usize> {
        if functor == Cell::CONS {
            return (cell.tag() == Tag::List).then_some(cell.address());
        }
        (cell.tag() == Tag::Structure && self.heap.at(cell.address()) == functor)
            .then_some(cell.address() + 1)
    }

    #[inline(always)]
    pub fn match_compound(&mut self, from: Register, functor: Cell, operands: &[Operand]) -> bool {
        let cell = self.value(from);
        if cell.is_variable() {
            let term = self.build(functor, operands, cell.is_new());
            let mut values = operands.iter().filter_map(|operand| match operand {
                Operand::Value(register) => Some(self.registers[usize::from(*register)]),
                _ => None,
            });
            if !cell.is_new() && values.any(|value| contains(&mut self.heap, value, cell)) {
                return false;
            }
            self.heap.bind(cell, term);
            return true;
        }
        let Some(first) = self.first_argument(cell, functor) else { return false };
        for (address, operand) in (first..).zip(operands) {
            let argument = self.heap.at(address);
            match *operand {
                Operand::New(register) => self.set(register, argument),
                Operand::Value(register) if self.heap.unify(self.get(register), argument) => {}
                Operand::Constant(constant) if self.heap.unify_immediate(argument, constant) => {}
                Operand::Value(_) | Operand::Constant(_) => return false,
            }
        }
        true
    }

    /// With `is_new`, nothing else will reach the term, and so nothing reaches its new variables either.
    #[inline(always)]
    pub fn build(&mut self, functor: Cell, operands: &[Operand], is_new: bool) -> Cell {
        let term =
            Cell::pointer(if functor == Cell::CONS { Tag::List } else { Tag::Structure }, self.heap.len());
        if functor != Cell::CONS {
            self.heap.push(functor);
        }
        for operand in operands {
            let here = Cell::reference(self.heap.len());
            let argument = match *operand {
                Operand::New(register) => {
                    self.set(register, here.new_if(is_new));
                    here
                }
                Operand::Value(register) => self.get(register).shared(),
                Operand::Constant(constant) => constant,
            };
            self.heap.push(argument);
        }
        term
    }

    #[inline(always)]
    pub fn build_two(&mut self, functor: Cell, operands: [ShortOperand; 2], is_new: bool) -> Cell {
        let (start, is_list) = (self.heap.len(), functor == Cell::CONS);
        let mut argument = |operand: ShortOperand, address: usize| {
            if operand.is_first {
                self.set(operand.register, Cell::reference(address).new_if(is_new));
            }
            self.get(operand.register).shared()
        };
        let first = start + usize::from(!is_list);
        let (left, right) = (argument(operands[0], first), argument(operands[1], first + 1));
        if is_list {
            self.heap.push_pair(left, right);
            return Cell::pointer(Tag::List, start);
        }
        self.heap.push_three([functor, left, right]);
        Cell::pointer(Tag::Structure, start)
    }
}

/// The occurs check.
#[inline(always)]
fn contains(heap: &mut Heap, term: Cell, variable: Cell) -> bool {
    let term = heap.deref(term);
    term.shared() == variable || term.is_open_compound() && heap.occurs(variable, term)
}

//! Where each variable of a clause is, at one point of its code.

use std::ops::Sub;

use super::Compiler;
use crate::engine::top_down::instruction::{Instruction, Register, Slot, ZERO};
use crate::logic::heap::Sharing;
use crate::logic::{Term, Terms, Variable};

#[derive(Clone, Copy, Default, PartialEq, Eq, derive_more::BitAnd, derive_more::BitOr)]
pub struct Variables(u128);

impl Variables {
    pub const NONE: Variables = Variables(0);
    pub const MOST: u32 = u128::BITS;

    pub fn of(terms: &Terms, roots: &[Term]) -> Variables {
        terms.variables(roots).into_iter().fold(Variables::NONE, Variables::with)
    }

    pub fn with(self, variable: Variable) -> Variables {
        Variables(self.0 | 1 << variable.0)
    }

    pub fn contains(self, variable: Variable) -> bool {
        self.0 >> variable.0 & 1 == 1
    }

    pub fn iter(self) -> impl Iterator<Item = Variable> {
        let rests = std::iter::successors(Some(self.0), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(|rest| Variable(rest.trailing_zeros()))
    }
}

impl Sub for Variables {
    type Output = Variables;
    fn sub(self, other: Variables) -> Variables {
        Variables(self.0 & !other.0)
    }
}

#[derive(Clone, Default)]
pub struct Allocation {
    pub registers: Vec<(Variable, Register)>,
    /// The registers that hold an argument or a part of a term.
    held: Vec<Register>,
    pub defined: Variables,
    pub stored: Variables,
    /// Those whose cell may carry the mark of a [new](crate::logic::heap::Cell::is_new) variable.
    pub marked: Variables,
    /// Those that some other term or goal may have come to share, so that the mark is no longer true.
    pub shared: Variables,
    pub has_frame: bool,
}

impl Allocation {
    pub fn register(&self, variable: Variable) -> Option<Register> {
        self.registers.iter().find(|entry| entry.0 == variable).map(|entry| entry.1)
    }

    pub fn occupant(&self, register: Register) -> Option<Variable> {
        self.registers.iter().find(|entry| entry.1 == register).map(|entry| entry.0)
    }

    pub fn is_free(&self, register: Register) -> bool {
        self.occupant(register).is_none() && !self.held.contains(&register)
    }

    pub fn hold(&mut self, register: Register) {
        self.held.push(register);
    }

    pub fn release(&mut self, register: Register) {
        self.held.retain(|&held| held != register);
    }

    pub fn assign(&mut self, variable: Variable, register: Register) {
        self.registers.retain(|entry| entry.0 != variable);
        self.registers.push((variable, register));
        self.defined = self.defined.with(variable);
    }

    /// Frees the registers of all other variables.
    pub fn keep_only(&mut self, live: Variables) {
        self.registers.retain(|entry| live.contains(entry.0));
    }

    pub fn sharing(&self, variable: Variable) -> Sharing {
        if (self.marked & self.shared).contains(variable) { Sharing::Shared } else { Sharing::Unchanged }
    }
}

impl Compiler<'_> {
    /// A free register, which is held until it is released.
    pub(super) fn temporary(&mut self) -> Option<Register> {
        let register =
            (self.first_temporary as Register..ZERO).find(|&register| self.now.is_free(register))?;
        self.now.hold(register);
        self.program.registers_used = self.program.registers_used.max(usize::from(register) + 1);
        Some(register)
    }

    /// Gives a variable a register: if it can, the one in which the next call wants it.
    pub(super) fn define(&mut self, variable: Variable) -> Option<Register> {
        let wanted = self.wanted.iter().position(|&argument| argument == Term::variable(variable));
        let register = match wanted.map(|place| place as Register) {
            Some(register) if self.now.is_free(register) => register,
            _ => self.temporary()?,
        };
        self.now.release(register);
        self.now.assign(variable, register);
        Some(register)
    }

    /// The register of a variable, which is first loaded or made if it has none.
    pub(super) fn fetch(&mut self, variable: Variable) -> Option<Register> {
        if let Some(register) = self.now.register(variable) {
            return Some(register);
        }
        let is_defined = self.now.defined.contains(variable);
        let to = self.define(variable)?;
        self.bring(variable, is_defined, to);
        Some(to)
    }

    /// Emits what loads a stored variable, or makes a new one.
    pub(super) fn bring(&mut self, variable: Variable, is_defined: bool, to: Register) {
        if is_defined {
            let slot = self.slot(variable);
            self.emit(Instruction::Load { to, slot, share: self.now.sharing(variable) });
        } else {
            self.now.marked = self.now.marked.with(variable);
            self.emit(Instruction::Variable { to });
        }
    }

    /// [`fetch`](Self::fetch), for a use that may bind the variable or pass it on.
    pub(super) fn fetch_to_unify(&mut self, variable: Variable) -> Option<Register> {
        let register = self.fetch(variable)?;
        self.share_in_place(variable, register);
        self.now.shared = self.now.shared.with(variable);
        Some(register)
    }

    pub(super) fn share_in_place(&mut self, variable: Variable, register: Register) {
        if let share @ Sharing::Shared = self.now.sharing(variable) {
            self.emit(Instruction::Move { to: register, from: register, share });
        }
    }

    /// Notes that a variable which stands twice in `goal` is shared from the start.
    pub(super) fn share_repeated(&mut self, goal: Term) {
        let mut seen = Variables::NONE;
        let mut pending = vec![goal];
        while let Some(term) = pending.pop() {
            match term.as_variable() {
                Some(variable) if seen.contains(variable) => self.now.shared = self.now.shared.with(variable),
                Some(variable) => seen = seen.with(variable),
                None if term.is_ground() => {}
                None => pending.extend(self.terms.arguments(term)),
            }
        }
    }

    fn slot(&mut self, variable: Variable) -> Slot {
        if !self.slots.contains(&variable) {
            self.slots.push(variable);
        }
        self.slots.iter().position(|&other| other == variable).unwrap_or(0) as Slot
    }

    /// Makes the frame, and puts in it those of `variables` that exist by now.
    pub(super) fn store(&mut self, variables: Variables) {
        if !std::mem::replace(&mut self.now.has_frame, true) {
            self.emit(Instruction::Allocate { slots: 0 });
        }
        for variable in (variables - self.now.stored).iter() {
            if let Some(from) = self.now.register(variable) {
                let slot = self.slot(variable);
                self.emit(Instruction::Store { slot, from });
                self.now.stored = self.now.stored.with(variable);
            }
        }
    }
}

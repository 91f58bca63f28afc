//! Instructions that match a term against a register, or build it in one.

use super::{Compiler, MOST_LEVELS};
use crate::engine::top_down::instruction::{Instruction, Operand, Register};
use crate::logic::heap::Cell;
use crate::logic::{Number, Term, Variable, symbol};

/// A ground term with more compound parts than this is copied whole from the knowledge base.
const SMALL: usize = 24;

impl Compiler<'_> {
    fn is_void(&self, variable: Variable) -> bool {
        self.occurrences.get(variable.index()) == Some(&1) && !self.now.defined.contains(variable)
    }

    fn is_built_in_parts(&self, term: Term) -> bool {
        let (mut parts, mut pending) = (0, vec![term]);
        while term.is_ground()
            && parts <= SMALL
            && let Some(part) = pending.pop()
        {
            parts += 1 + self.terms.arguments(part).len() / 8;
            pending.extend(
                self.terms.arguments(part).iter().filter(|argument| argument.is_compound()).take(SMALL),
            );
        }
        term.is_compound() && parts <= SMALL
    }

    /// Unifies `term` with a register. With `is_last_use`, the register is held for this alone, and is released.
    pub(super) fn match_term(
        &mut self,
        from: Register,
        term: Term,
        is_last_use: bool,
        level: usize,
    ) -> Option<()> {
        if self.is_built_in_parts(term) {
            return self.match_compound(from, term, is_last_use, level);
        }
        match term.as_variable() {
            Some(variable) if self.is_void(variable) => {}
            Some(variable) if !self.now.defined.contains(variable) && is_last_use => {
                self.now.assign(variable, from);
                self.now.marked = self.now.marked.with(variable);
            }
            Some(variable) if !self.now.defined.contains(variable) => {
                let to = self.define(variable)?;
                self.emit(Instruction::Move { to, from, share: true });
            }
            Some(variable) => {
                let register = self.fetch_to_unify(variable)?;
                self.emit(Instruction::Unify(register, from));
            }
            None if let Some(cell) = Cell::of_constant(self.terms, term) => {
                self.emit(Instruction::MatchConstant { from, cell })
            }
            None => {
                let built = self.operand_register(term, level)?;
                self.emit(Instruction::Unify(from, built));
                self.now.release(built);
            }
        }
        if is_last_use {
            self.now.release(from);
        }
        Some(())
    }

    fn match_compound(&mut self, from: Register, term: Term, is_last_use: bool, level: usize) -> Option<()> {
        let (functor, arguments) =
            (self.terms.functor(term).filter(|_| level < MOST_LEVELS)?, self.terms.arguments(term));
        // The instruction writes some registers before it reads others, so all that it reads are fetched first.
        for variable in arguments.iter().filter_map(|argument| argument.as_variable()) {
            if self.now.defined.contains(variable) {
                self.fetch(variable)?;
            }
        }
        if is_last_use {
            self.now.release(from);
        }
        let (mut operands, mut nested) = (Vec::new(), Vec::new());
        for &argument in arguments {
            operands.push(match argument.as_variable() {
                Some(variable) if self.is_void(variable) => Operand::VOID,
                Some(variable) if self.now.defined.contains(variable) => {
                    Operand::Value(self.fetch_to_unify(variable)?)
                }
                Some(variable) => {
                    self.now.marked = self.now.marked.with(variable);
                    if !is_last_use || arguments.iter().filter(|&&other| other == argument).count() > 1 {
                        self.now.shared = self.now.shared.with(variable);
                    }
                    Operand::New(self.define(variable)?)
                }
                None if let Some(cell) = Cell::of_constant(self.terms, argument) => Operand::Constant(cell),
                None => {
                    nested.push((self.temporary()?, argument));
                    Operand::New(nested[nested.len() - 1].0)
                }
            });
        }
        let is_list = functor.name == symbol::CONS;
        let instruction = match *operands {
            [Operand::New(head), Operand::New(tail)] if is_list => {
                Instruction::SplitList { from, head, tail }
            }
            [Operand::Value(head), Operand::New(tail)] if is_list => {
                Instruction::MatchHead { from, head, tail }
            }
            [first, second] if let (Some(first), Some(second)) = (first.short(), second.short()) => {
                Instruction::MatchTwo { from, operands: [first, second], functor: Cell::functor(functor) }
            }
            _ => Instruction::Match { from, operands: self.keep(operands), functor: Cell::functor(functor) },
        };
        self.emit(instruction);
        for (register, argument) in nested {
            self.match_term(register, argument, is_last_use, level + 1)?;
            if !is_last_use {
                self.now.release(register);
            }
        }
        Some(())
    }

    fn keep(&mut self, operands: Vec<Operand>) -> u32 {
        let start = self.program.operands.len() as u32;
        self.program.operands.extend(operands);
        start
    }

    /// A register that holds `term`. It is to be released after use.
    pub(super) fn operand_register(&mut self, term: Term, level: usize) -> Option<Register> {
        match term.as_variable() {
            Some(variable) => self.fetch(variable),
            None => self.build(term, None, level),
        }
    }

    /// Builds a term that is no variable, in `target` or else in a temporary. Only the last instruction writes that.
    pub(super) fn build(&mut self, term: Term, target: Option<Register>, level: usize) -> Option<Register> {
        if !self.is_built_in_parts(term) {
            let to = target.or_else(|| self.temporary())?;
            self.emit(match (Cell::of_constant(self.terms, term), self.terms.as_number(term)) {
                (Some(cell), _) => Instruction::Constant { to, cell },
                (_, Some(Number::Float(value))) => Instruction::Float { to, value },
                _ => Instruction::Import { to, term },
            });
            return Some(to);
        }
        let (functor, arguments) =
            (self.terms.functor(term).filter(|_| level < MOST_LEVELS)?, self.terms.arguments(term));
        let mut operands = vec![Operand::VOID; arguments.len()];
        for (operand, &argument) in operands.iter_mut().zip(arguments) {
            *operand = match argument.as_variable() {
                Some(variable) if self.now.defined.contains(variable) => {
                    Operand::Value(self.fetch(variable)?)
                }
                Some(_) => continue,
                None if let Some(cell) = Cell::of_constant(self.terms, argument) => Operand::Constant(cell),
                None => Operand::Value(self.build(argument, None, level + 1)?),
            };
        }
        for (operand, argument) in operands.iter_mut().zip(arguments) {
            let Some(variable) = argument.as_variable().filter(|&variable| !self.is_void(variable)) else {
                continue;
            };
            self.now.shared = self.now.shared.with(variable);
            *operand = match self.now.register(variable) {
                Some(register) => Operand::Value(register),
                None => Operand::New(self.define(variable)?),
            };
        }
        for (operand, argument) in operands.iter().zip(arguments) {
            if let (Operand::Value(register), false) = (operand, argument.is_variable()) {
                self.now.release(*register);
            }
        }
        let to = target.or_else(|| self.temporary())?;
        let instruction = match *operands {
            [Operand::Value(head), Operand::Value(tail)] if functor.name == symbol::CONS => {
                Instruction::BuildList { to, head, tail }
            }
            [first, second] if let (Some(first), Some(second)) = (first.short(), second.short()) => {
                Instruction::BuildTwo { to, operands: [first, second], functor: Cell::functor(functor) }
            }
            _ => Instruction::Build { to, operands: self.keep(operands), functor: Cell::functor(functor) },
        };
        self.emit(instruction);
        Some(to)
    }
}

//! Instructions that match a term against a register, or build it in one.

use super::registers::Variables;
use super::{Compiler, MOST_LEVELS};
use crate::engine::top_down::instruction::{BASE, FEW, Instruction, Operand, Register, VOID, ZERO};
use crate::logic::heap::{Cell, Sharing, Tag};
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
    pub(super) fn match_term(&mut self, from: Register, term: Term, is_last_use: bool) -> Option<()> {
        if self.is_built_in_parts(term) {
            // The instruction may build the whole term, so all that the term needs is fetched first.
            for variable in (Variables::of(self.terms, &[term]) & self.now.defined).iter() {
                self.fetch(variable)?;
            }
            if is_last_use {
                self.now.release(from);
            }
            let mut imported = Vec::new();
            self.match_compound(from, term, !is_last_use, 0, &mut imported)?;
            return imported
                .into_iter()
                .try_for_each(|(register, part)| self.match_term(register, part, true));
        }
        match term.as_variable() {
            Some(variable) if self.is_void(variable) => {}
            Some(variable) if !self.now.defined.contains(variable) && is_last_use => {
                self.now.assign(variable, from);
                self.now.marked = self.now.marked.with(variable);
            }
            Some(variable) if !self.now.defined.contains(variable) => {
                let to = self.define(variable)?;
                self.emit(Instruction::Move { to, from, share: Sharing::Shared });
            }
            Some(variable) => {
                let register = self.fetch_to_unify(variable)?;
                self.emit(Instruction::Unify(register, from));
            }
            None if let Some(cell) = Cell::of_constant(self.terms, term) => {
                self.emit(Instruction::MatchConstant { from, cell })
            }
            None => {
                let built = self.operand_register(term)?;
                self.emit(Instruction::Unify(from, built));
                self.now.release(built);
            }
        }
        if is_last_use {
            self.now.release(from);
        }
        Some(())
    }

    /// With `is_reachable`, the clause can still reach the term, and so its variables. The parts that must be copied
    /// from the knowledge base are added to `imported`, to be matched later whether the term is read or built.
    fn match_compound(
        &mut self,
        from: Register,
        term: Term,
        is_reachable: bool,
        level: usize,
        imported: &mut Vec<(Register, Term)>,
    ) -> Option<()> {
        let (start, arguments) = (self.begin_term(term, level)?, self.terms.arguments(term));
        let (mut parts, mut tests, mut nested) = (Vec::new(), Vec::new(), Vec::new());
        for &argument in arguments {
            let first = argument.as_variable().filter(|&variable| !self.now.defined.contains(variable));
            let mut operand = self.operand(argument)?;
            match first {
                Some(variable) if is_reachable => self.now.shared = self.now.shared.with(variable),
                Some(_) => {}
                None => {
                    operand.target = self.temporary()?;
                    match operand.source {
                        BASE if self.is_built_in_parts(argument) => {
                            nested.push((self.program.operands.len(), argument))
                        }
                        BASE => imported.push((operand.target, argument)),
                        _ => tests.push((operand.target, argument)),
                    }
                }
            }
            self.now.marked = first.into_iter().fold(self.now.marked, Variables::with);
            parts.push(operand.target);
            self.program.operands.push(operand);
        }
        let (operands, functor) = (start as u32, Cell::functor(self.terms.functor(term)?));
        let is_first = |place: usize| {
            arguments[place].is_variable() && self.program.operands[start + place].source == BASE
        };
        let instruction = match *parts {
            [head, tail] if functor == Cell::CONS => match arguments[0].as_variable() {
                Some(_) if is_first(0) && is_first(1) => {
                    Instruction::SplitList { from, parts: [head, tail], operands: None }
                }
                Some(variable) if is_first(1) => {
                    tests.clear();
                    self.now.release(head);
                    Instruction::MatchHead { from, head: self.fetch_to_unify(variable)?, tail }
                }
                _ => Instruction::SplitList { from, parts: [head, tail], operands: Some(operands) },
            },
            _ if parts.len() <= FEW => Instruction::SplitFew {
                from,
                arity: parts.len() as u8,
                parts: std::array::from_fn(|place| parts.get(place).copied().unwrap_or(VOID)),
                name: functor.as_functor().name,
                operands,
            },
            _ => Instruction::Split { from, operands, functor },
        };
        self.emit(instruction);
        let has_more = !(tests.is_empty() && nested.is_empty());
        for (register, argument) in tests {
            self.match_term(register, argument, true)?;
        }
        for (place, argument) in nested {
            let register = self.program.operands[place].target;
            self.point_to_next(place, argument);
            self.now.release(register);
            self.match_compound(register, argument, is_reachable, level + 1, imported)?;
        }
        self.program.operands[start].next = if has_more { self.label() } else { self.program.here() };
        self.end_term(start)
    }

    /// Adds the functor of a compound term to the operands, unless it is a list. Gives the place where the term begins.
    fn begin_term(&mut self, term: Term, level: usize) -> Option<usize> {
        let functor = Cell::functor(self.terms.functor(term).filter(|_| level < MOST_LEVELS)?);
        let start = self.program.operands.len();
        self.program.operands.extend((functor != Cell::CONS).then_some(Operand::new(functor, ZERO)));
        Some(start)
    }

    fn end_term(&mut self, start: usize) -> Option<()> {
        self.program.operands[start].length = (self.program.operands.len() - start).try_into().ok()?;
        Some(())
    }

    /// The next operand, for an argument. It is a new variable if the argument needs cells of its own.
    fn operand(&mut self, argument: Term) -> Option<Operand> {
        let new = Operand::new(Cell::reference(self.program.operands.len()), BASE);
        Some(match argument.as_variable() {
            Some(variable) if self.is_void(variable) => new,
            Some(variable) if self.now.defined.contains(variable) => {
                Operand::new(Cell::count(0), self.fetch(variable)?)
            }
            Some(variable) => Operand { target: self.define(variable)?, ..new },
            None => Cell::of_constant(self.terms, argument).map_or(new, |cell| Operand::new(cell, ZERO)),
        })
    }

    /// Makes an operand point to the compound term that is added next.
    fn point_to_next(&mut self, place: usize, term: Term) {
        self.program.operands[place].constant = Cell::pointer(self.tag_of(term), self.program.operands.len());
    }

    fn tag_of(&self, compound: Term) -> Tag {
        if self.terms.as_pair(compound, symbol::CONS).is_some() { Tag::List } else { Tag::Structure }
    }

    /// A register that holds `term`. It is to be released after use.
    pub(super) fn operand_register(&mut self, term: Term) -> Option<Register> {
        match term.as_variable() {
            Some(variable) => self.fetch(variable),
            None => self.build(term, None),
        }
    }

    /// Builds a term that is no variable, in `target` or else in a temporary. Only the last instruction writes that.
    pub(super) fn build(&mut self, term: Term, target: Option<Register>) -> Option<Register> {
        let (start, mut imported) = (self.program.operands.len(), Vec::new());
        if self.is_built_in_parts(term) {
            self.add_operands(term, 0, &mut imported)?;
            self.now.shared = self.now.shared | Variables::of(self.terms, &[term]);
        }
        imported.into_iter().for_each(|register| self.now.release(register));
        let (to, tag) = (target.or_else(|| self.temporary())?, self.tag_of(term));
        self.emit(match self.program.operands[start..] {
            [head, tail] if tag == Tag::List && head.source.max(tail.source) < ZERO => {
                Instruction::BuildList { to, head: head.source, tail: tail.source }
            }
            [_, ..] => Instruction::Build { to, operands: start as u32, tag },
            [] if let Some(cell) = Cell::of_constant(self.terms, term) => Instruction::Constant { to, cell },
            [] if let Some(Number::Float(value)) = self.terms.as_number(term) => {
                Instruction::Float { to, value }
            }
            [] => Instruction::Import { to, term },
        });
        Some(to)
    }

    /// The parts that are copied from the knowledge base are built at once, in registers that are added to `imported`.
    fn add_operands(&mut self, term: Term, level: usize, imported: &mut Vec<Register>) -> Option<()> {
        let (start, mut nested) = (self.begin_term(term, level)?, Vec::new());
        for &argument in self.terms.arguments(term) {
            let mut operand = self.operand(argument)?;
            if self.is_built_in_parts(argument) {
                nested.push((self.program.operands.len(), argument));
            } else if operand.source == BASE && !argument.is_variable() {
                operand = Operand::new(Cell::count(0), self.build(argument, None)?);
                imported.push(operand.source);
            }
            self.program.operands.push(operand);
        }
        for (place, argument) in nested {
            self.point_to_next(place, argument);
            self.add_operands(argument, level + 1, imported)?;
        }
        self.end_term(start)
    }
}

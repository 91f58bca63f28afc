//! Built-ins that become instructions, and so leave the other registers alone.

use super::goals::{Goal, Inline, Inspection};
use super::registers::Variables;
use super::{Compiler, MOST_LEVELS};
use crate::builtins::Comparison;
use crate::engine::top_down::arithmetic::Operation;
use crate::engine::top_down::instruction::{FAIL, Instruction, Register};
use crate::logic::arithmetic::Function;
use crate::logic::{Number, Term, Variable};

/// The last instruction of an expression, which has yet to be given a register for its value.
type Unfinished = Box<dyn FnOnce(Register) -> Instruction>;

impl Compiler<'_> {
    /// `live` has the variables that are needed after the goal.
    pub(super) fn inline(&mut self, goal: &Goal, inline: Inline, live: Variables) -> Option<()> {
        if let Inline::Constraint(how, function) = inline {
            return self.constraint(goal, how, function, live);
        }
        let source = self.program.sites[goal.site].goal;
        let arguments = self.terms.arguments(source);
        let [left, right] = [0, 1].map(|place| arguments.get(place).copied().unwrap_or(Term::NONE));
        let result = self.first_occurrence(left, right).filter(|_| matches!(inline, Inline::Is));
        if !matches!(inline, Inline::Unify | Inline::Function(_) | Inline::Inspect(_)) {
            self.keep_inputs(goal.variables - result.into_iter().fold(Variables::NONE, Variables::with))?;
        }
        let (mut used, otherwise) = (Vec::new(), FAIL);
        let instruction = match inline {
            Inline::Unify => return self.unify(source, left, right, live),
            Inline::Inspect(inspection) => return self.inspect(goal, inspection),
            Inline::Constraint(..) => return None,
            Inline::Is => return self.assign(left, right, result, live),
            Inline::Compare(how) if let Some(right) = small(right) => Instruction::CompareConstant {
                how,
                left: self.expression(left, &mut used, 0)?,
                right,
                otherwise,
            },
            Inline::Compare(how) => {
                let (left, right) =
                    (self.expression(left, &mut used, 0)?, self.expression(right, &mut used, 0)?);
                Instruction::Compare { how, left, right, otherwise }
            }
            Inline::Order(_) | Inline::Differ | Inline::Atom | Inline::Tags(..) => {
                used = arguments
                    .iter()
                    .map(|&argument| self.operand_register(argument))
                    .collect::<Option<_>>()?;
                match inline {
                    Inline::Order(how @ (Comparison::Same | Comparison::Other)) => {
                        let should_be = matches!(how, Comparison::Same);
                        Instruction::Identical { should_be, left: used[0], right: used[1], otherwise }
                    }
                    Inline::Order(how) => {
                        Instruction::Order { how, left: used[0], right: used[1], otherwise }
                    }
                    Inline::Atom => Instruction::TestAtom { from: used[0], otherwise },
                    Inline::Tags(passes, fails) => {
                        Instruction::TestTag { from: used[0], passes, fails, otherwise }
                    }
                    _ => Instruction::Differ { left: used[0], right: used[1], otherwise },
                }
            }
            Inline::Function(function) => {
                self.share_repeated(source);
                for &argument in arguments {
                    used.push(match argument.as_variable() {
                        Some(variable) => self.fetch_to_unify(variable)?,
                        None => self.build(argument, None)?,
                    });
                }
                let arguments = std::array::from_fn(|place| used.get(place).copied().unwrap_or(0));
                Instruction::Builtin { arity: used.len() as u8, arguments, function }
            }
        };
        self.emit(instruction);
        used.into_iter().for_each(|register| self.now.release(register));
        self.program.places[self.place as usize].next = self.label();
        Some(())
    }

    /// Where an instruction gives up, the goal is put together again from these variables.
    pub(super) fn keep_inputs(&mut self, inputs: Variables) -> Option<()> {
        let registers = inputs.iter().map(|variable| Some((variable, self.fetch(variable)?)));
        self.program.places[self.place as usize].registers = registers.collect::<Option<_>>()?;
        Some(())
    }

    /// One instruction puts the results in registers, and those that are not simply new variables are then matched.
    fn inspect(&mut self, goal: &Goal, inspection: Inspection) -> Option<()> {
        let source = self.program.sites[goal.site].goal;
        let arguments = self.terms.arguments(source);
        let is_result = |place: usize| match inspection {
            Inspection::Argument => place == 2,
            Inspection::Functor => place > 0,
            Inspection::MostGeneral => place == 0,
        };
        let first = |place: usize| {
            let others = Variables::of(self.terms, &[arguments[(place + 1) % 3], arguments[(place + 2) % 3]]);
            arguments[place]
                .as_variable()
                .filter(|&variable| is_result(place) && !(self.now.defined | others).contains(variable))
        };
        let firsts = [0, 1, 2].map(first);
        self.keep_inputs(
            goal.variables - firsts.into_iter().flatten().fold(Variables::NONE, Variables::with),
        )?;
        let mut registers = [0; 3];
        for place in 0..3 {
            registers[place] = match firsts[place] {
                Some(variable) => self.define(variable)?,
                None if is_result(place) => self.temporary()?,
                None => self.operand_register(arguments[place])?,
            };
            self.program.places[self.place as usize]
                .results
                .extend(firsts[place].zip(Some(registers[place])));
        }
        self.emit(match (inspection, registers) {
            (Inspection::Argument, [place, term, to]) => Instruction::Argument { place, term, to },
            (Inspection::Functor, [term, name, arity]) => Instruction::Functor { term, name, arity },
            (Inspection::MostGeneral, [to, name, arity]) => Instruction::MostGeneral { name, arity, to },
        });
        self.now.shared = self.now.shared | goal.variables;
        for place in (0..3).filter(|&place| firsts[place].is_none()) {
            match is_result(place) {
                true => self.match_term(registers[place], arguments[place], true)?,
                false => self.now.release(registers[place]),
            }
        }
        self.program.places[self.place as usize].next = self.label();
        Some(())
    }

    /// `side`, if it is a variable that does not exist yet and does not stand in `other`.
    pub(super) fn first_occurrence(&self, side: Term, other: Term) -> Option<Variable> {
        side.as_variable()
            .filter(|&variable| !(self.now.defined | Variables::of(self.terms, &[other])).contains(variable))
    }

    fn unify(&mut self, goal: Term, left: Term, right: Term, live: Variables) -> Option<()> {
        self.share_repeated(goal);
        for (side, other) in [(left, right), (right, left)] {
            if let Some(variable) = self.first_occurrence(side, other).filter(|_| !other.is_variable()) {
                let to = self.define(variable)?;
                return self.build(other, Some(to)).map(drop);
            }
        }
        let exists =
            |side: Term| side.as_variable().is_some_and(|variable| self.now.defined.contains(variable));
        let (subject, pattern) =
            if exists(left) || !right.is_variable() { (left, right) } else { (right, left) };
        let from = match subject.as_variable() {
            Some(variable) => self.fetch_to_unify(variable)?,
            None => self.build(subject, None)?,
        };
        let needed = live | Variables::of(self.terms, &[pattern]);
        let is_last_use = subject.as_variable().is_none_or(|variable| !needed.contains(variable));
        if is_last_use {
            self.now.registers.retain(|entry| entry.1 != from);
            self.now.hold(from);
        }
        self.match_term(from, pattern, is_last_use)
    }

    pub(super) fn assign(
        &mut self,
        target: Term,
        expression: Term,
        result: Option<Variable>,
        live: Variables,
    ) -> Option<()> {
        let last = match self.operation(expression, 0)? {
            Some(last) => last,
            None => {
                let left = self.operand_register(expression)?;
                self.now.release(left);
                Box::new(move |to| Instruction::Apply {
                    to,
                    left,
                    right: left,
                    operation: Operation::Identity,
                })
            }
        };
        if let Some(variable) = result {
            // The value may take the register of an operand that is needed no more.
            self.now.keep_only(live);
            let to = self.define(variable)?;
            self.emit(last(to));
            self.program.places[self.place as usize].results.push((variable, to));
        } else {
            let value = self.temporary()?;
            self.emit(last(value));
            let known = self.operand_register(target)?;
            self.emit(Instruction::Unify(known, value));
            self.now.shared = self.now.shared | Variables::of(self.terms, &[target]);
            [known, value].into_iter().for_each(|register| self.now.release(register));
        }
        self.program.places[self.place as usize].next = self.label();
        Some(())
    }

    /// Puts the value of an expression in a register, which is added to `used`. A part that is not a known function is
    /// left as a term, on which the instruction that gets it gives up.
    fn expression(&mut self, expression: Term, used: &mut Vec<Register>, level: usize) -> Option<Register> {
        let register = match self.operation(expression, level)? {
            Some(last) => {
                let to = self.temporary()?;
                self.emit(last(to));
                to
            }
            None => self.operand_register(expression)?,
        };
        used.push(register);
        Some(register)
    }

    /// Emits all but the last instruction of an expression that applies a function.
    fn operation(&mut self, expression: Term, level: usize) -> Option<Option<Unfinished>> {
        let function = self
            .terms
            .functor(expression)
            .and_then(|functor| Function::named(self.terms.text(functor.name), functor.arity));
        let (Some(function), arguments) = (function, self.terms.arguments(expression)) else {
            return Some(None);
        };
        let Some(&first) = arguments.first().filter(|_| arguments.len() <= 2 && level < MOST_LEVELS) else {
            let Ok(Number::Float(value)) =
                (if arguments.is_empty() { function.apply(&[]) } else { return Some(None) })
            else {
                return Some(None);
            };
            return Some(
                value.is_finite().then(|| Box::new(move |to| Instruction::Float { to, value }) as Unfinished),
            );
        };
        let (operation, mut used) = (Operation::of(function), Vec::new());
        let left = self.expression(first, &mut used, level + 1)?;
        let last: Unfinished = match (operation, arguments.get(1).copied().and_then(small)) {
            (Operation::Add, Some(right)) => Box::new(move |to| Instruction::AddConstant { to, left, right }),
            (Operation::Subtract, Some(right)) => {
                Box::new(move |to| Instruction::AddConstant { to, left, right: -right })
            }
            (_, Some(right)) => Box::new(move |to| Instruction::ApplyConstant { to, left, right, operation }),
            _ => {
                let right = arguments
                    .get(1)
                    .map_or(Some(left), |&second| self.expression(second, &mut used, level + 1))?;
                Box::new(move |to| match operation {
                    Operation::Add => Instruction::Add { to, left, right },
                    Operation::Subtract => Instruction::Subtract { to, left, right },
                    _ => Instruction::Apply { to, left, right, operation },
                })
            }
        };
        used.into_iter().for_each(|register| self.now.release(register));
        Some(Some(last))
    }
}

fn small(term: Term) -> Option<i32> {
    term.as_small().and_then(|value| value.try_into().ok())
}

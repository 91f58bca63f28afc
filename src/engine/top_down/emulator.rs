//! The inner loop, which runs compiled clauses.

use smallvec::SmallVec;

use super::ancestors::{Lineage, Repetition};
use super::arithmetic::Operation;
use super::instruction::{Address, FAIL, Instruction, Operand, Register, Trap};
use super::program::{ProcedureId, Program};
use super::stacks::{Alternative, Stacks};
use crate::builtins::{Call, Exception, Runtime};
use crate::logic::Terms;
use crate::logic::heap::{Cell, Heap, Tag};

/// Why the emulator hands control back.
pub enum Exit {
    /// The procedure has no code, or the fuel is spent.
    Call(ProcedureId),
    Backtrack,
    Trap(Trap),
    /// An inlined built-in met something unusual, and has done nothing.
    Decide,
    /// Waiting goals must be looked at before this instruction runs.
    Wake,
    Exception(Exception),
    NegativeLoop(ProcedureId),
    Probe(ProcedureId),
    Unbound {
        variable: Cell,
        is_needed_later: bool,
    },
}

impl Stacks {
    /// Runs the code from `start`. Gives the address of the instruction at which it stopped, and why.
    pub fn emulate(
        &mut self,
        program: &Program,
        terms: &mut Terms,
        runtime: &mut Runtime,
        start: Address,
    ) -> (Address, Exit) {
        let (code, mut next) = (program.code.as_slice(), start as usize);
        let exit = loop {
            let instruction = &code[next];
            next += 1;
            macro_rules! require {
                ($holds:expr) => {
                    require!($holds, FAIL)
                };
                ($holds:expr, $otherwise:expr) => {
                    if !$holds {
                        next = $otherwise as usize
                    }
                };
            }
            macro_rules! enter {
                ($procedure:expr, $lineage:expr) => {{
                    let entry = program.entries[$procedure.index()];
                    (self.lineage, self.barrier) = ($lineage.deeper(), self.choices.len() as u32);
                    self.heap.fuel -= 1;
                    if self.heap.fuel < 0 || entry == FAIL {
                        break Exit::Call($procedure);
                    }
                    next = entry as usize;
                }};
            }
            macro_rules! compute {
                ($to:expr, $quick:expr, $operation:expr, $left:expr, $right:expr) => {
                    match $quick
                        .or_else(|| $operation.apply(program, &mut self.heap, terms, runtime, $left, $right))
                    {
                        Some(value) => self.set($to, value),
                        None => break Exit::Decide,
                    }
                };
            }
            macro_rules! compare {
                ($how:expr, $left:expr, $right:expr, $otherwise:expr) => {
                    match Cell::both_scaled($left, $right) {
                        Some((left, right)) => require!($how.holds(left.cmp(&right)), $otherwise),
                        None => match super::arithmetic::compare(&self.heap, $left, $right) {
                            Some(order) => require!($how.holds(order), $otherwise),
                            None => break Exit::Decide,
                        },
                    }
                };
            }
            match *instruction {
                Instruction::Move { to, from, share } => self.set(to, self.get(from).shared_if(share)),
                Instruction::MoveTwo { to, from } => (0..2).for_each(|n| self.set(to[n], self.get(from[n]))),
                Instruction::Load { to, slot, share } => {
                    let cell = self.slot(slot).shared_if(share);
                    self.set(to, cell);
                }
                Instruction::LoadTwo { to, slots, share } => {
                    let cells =
                        [self.slot(slots[0]).shared_if(share[0]), self.slot(slots[1]).shared_if(share[1])];
                    (0..2).for_each(|n| self.set(to[n], cells[n]));
                }
                Instruction::Store { slot, from } => *self.slot(slot) = self.get(from),
                Instruction::StoreTwo { slots, from } => {
                    (0..2).for_each(|n| *self.slot(slots[n]) = self.get(from[n]))
                }
                Instruction::Variable { to } => {
                    let variable = self.heap.variable();
                    self.set(to, variable.new_if(true));
                }
                Instruction::StoredVariable { to, slot } => {
                    let variable = self.heap.variable().new_if(true);
                    *self.slot(slot) = variable;
                    self.set(to, variable);
                }
                Instruction::Constant { to, cell } => self.set(to, cell),
                Instruction::Float { to, value } => {
                    let cell = self.heap.float(value);
                    self.set(to, cell);
                }
                Instruction::Import { to, term } => {
                    let cell = self.heap.import(terms, term, &mut []);
                    self.set(to, cell);
                }
                Instruction::BuildList { to, head, tail } => {
                    let list = Cell::pointer(Tag::List, self.heap.len());
                    self.heap.push_pair(self.get(head).shared(), self.get(tail).shared());
                    self.set(to, list);
                }
                Instruction::Build { to, operands, functor } => {
                    let term = self.build(functor, program.operands(operands, functor), false);
                    self.set(to, term);
                }

                Instruction::Unify(a, b) => require!(self.heap.unify(self.get(a), self.get(b))),
                Instruction::MatchConstant { from, cell } => {
                    require!(self.heap.unify_immediate(self.get(from), cell))
                }
                Instruction::SplitList { from, head, tail } => require!(self.split_list(from, head, tail)),
                Instruction::MatchHead { from, head, tail } => require!(self.match_head(from, head, tail)),
                Instruction::Match { from, operands, functor } => {
                    require!(self.match_compound(from, functor, program.operands(operands, functor)))
                }

                Instruction::Add { to, left, right } => {
                    let (left, right) = (self.value(left), self.value(right));
                    let sum = Cell::both_scaled(left, right).and_then(|(a, b)| a.checked_add(b));
                    compute!(to, sum.map(Cell::from_scaled), Operation::Add, left, right)
                }
                Instruction::Subtract { to, left, right } => {
                    let (left, right) = (self.value(left), self.value(right));
                    let difference = Cell::both_scaled(left, right).and_then(|(a, b)| a.checked_sub(b));
                    compute!(to, difference.map(Cell::from_scaled), Operation::Subtract, left, right)
                }
                Instruction::AddConstant { to, left, right } => {
                    let (left, right) = (self.value(left), Cell::of_i32(right));
                    let sum = Cell::both_scaled(left, right).and_then(|(a, b)| a.checked_add(b));
                    compute!(to, sum.map(Cell::from_scaled), Operation::Add, left, right)
                }
                Instruction::Apply { to, left, right, operation } => {
                    let (left, right) = (self.value(left), self.value(right));
                    compute!(to, operation.on_small(left, right), operation, left, right)
                }
                Instruction::Compare { how, left, right, otherwise } => {
                    let (left, right) = (self.value(left), self.value(right));
                    compare!(how, left, right, otherwise)
                }
                Instruction::CompareConstant { how, left, right, otherwise } => {
                    let (left, right) = (self.value(left), Cell::of_i32(right));
                    compare!(how, left, right, otherwise)
                }
                Instruction::Order { how, left, right, otherwise } => {
                    require!(how.holds(self.heap.compare(terms, self.get(left), self.get(right))), otherwise)
                }
                Instruction::Differ { left, right, otherwise } => {
                    let (left, right) = (self.value(left).shared(), self.value(right).shared());
                    if left == right {
                        next = otherwise as usize;
                    } else if !(left.is_immediate() && right.is_immediate())
                        && self.heap.can_unify(left, right)
                    {
                        break Exit::Decide;
                    }
                }
                Instruction::TestTag { from, passes, fails, otherwise } => {
                    match 1 << self.value(from).tag() as u8 {
                        tag if passes & tag != 0 => {}
                        tag if fails & tag != 0 => next = otherwise as usize,
                        _ => break Exit::Decide,
                    }
                }
                Instruction::Builtin { .. } | Instruction::NeckCut | Instruction::Cut { .. }
                    if self.must_wake() =>
                {
                    break Exit::Wake;
                }
                Instruction::Builtin { arity, arguments, function } => {
                    let cells = arguments.map(|register| self.get(register));
                    let arguments = &cells[..usize::from(arity)];
                    match function(&mut Call { heap: &mut self.heap, terms, runtime, arguments }) {
                        Ok(holds) => require!(holds),
                        Err(exception) => break Exit::Exception(exception),
                    }
                }

                Instruction::Allocate { slots } => self.allocate(slots),
                Instruction::Call(procedure) => {
                    self.continuation = next as Address;
                    enter!(procedure, self.own_lineage())
                }
                Instruction::Execute(procedure) => enter!(procedure, self.lineage),
                Instruction::DeallocateExecute(procedure) => {
                    self.deallocate();
                    enter!(procedure, self.lineage)
                }
                Instruction::Proceed => next = self.continuation as usize,
                Instruction::DeallocateProceed => {
                    self.deallocate();
                    next = self.continuation as usize;
                }
                Instruction::Jump(address) => next = address as usize,
                Instruction::Fail if self.heap.fuel < 0 => break Exit::Backtrack,
                Instruction::Fail => match self.retry_code(program) {
                    Some(address) => next = address as usize,
                    None => break Exit::Backtrack,
                },

                Instruction::SwitchOnList { from, list, empty } => {
                    let cell = self.value(from);
                    self.set(from, cell);
                    if cell.tag() == Tag::List {
                        next = list as usize;
                    } else if cell == Cell::NIL {
                        next = empty as usize;
                    }
                }
                Instruction::Select(number) => {
                    let selection = &program.selections[number as usize];
                    let candidates = selection.candidates(self);
                    let untried = candidates & candidates.wrapping_sub(1);
                    if untried != 0 {
                        self.push_choice(
                            Alternative::Compiled { selection: number, untried },
                            selection.arity,
                        );
                    }
                    next = selection.first_of(candidates) as usize;
                }
                Instruction::Try { otherwise, saved } => {
                    self.push_choice(Alternative::Code(otherwise), usize::from(saved))
                }
                Instruction::KeepBarrier { to } => self.set(to, Cell::count(self.barrier as usize)),
                Instruction::KeepChoice { to } => self.set(to, Cell::count(self.choices.len() - 1)),
                Instruction::NeckCut => self.cut(self.barrier),
                Instruction::Cut { barrier } => self.cut(self.get(barrier).as_count() as u32),

                Instruction::CheckAncestors { procedure, arity } => {
                    // An unbound result is usually last.
                    if (0..arity).rev().all(|register| self.value(register).is_immediate()) {
                        let arguments: SmallVec<[Cell; 8]> =
                            (0..arity).map(|register| self.value(register)).collect();
                        match self.enter_ancestor(procedure, &arguments) {
                            Repetition::None => {}
                            Repetition::Loop => next = FAIL as usize,
                            Repetition::ThroughNegation => break Exit::NegativeLoop(procedure),
                        }
                    }
                }
                Instruction::Gather if self.state.is_gathering => {}
                Instruction::Gather => self.state_mut().is_gathering = true,
                Instruction::Probe(procedure) => {
                    if self.state.is_gathering && self.lineage.ancestor() != Lineage::ENDS {
                        break Exit::Probe(procedure);
                    }
                }
                Instruction::CheckBound { from, is_needed_later } => {
                    let variable = self.value(from).shared();
                    if variable.is_variable() {
                        break Exit::Unbound { variable, is_needed_later };
                    }
                }
                Instruction::Trap(trap) => break Exit::Trap(trap),
            }
        };
        (next as Address - 1, exit)
    }

    /// Returns to the newest choice if that is in compiled code, and gives the address to go on at.
    #[inline(always)]
    pub fn retry_code(&mut self, program: &Program) -> Option<Address> {
        let (address, rest) = match self.newest().alternative {
            Alternative::Code(address) => (address, None),
            Alternative::Compiled { selection, untried } => {
                let rest = Some(untried & (untried - 1)).filter(|&rest| rest != 0);
                let address = program.selections[selection as usize].first_of(untried);
                (address, rest.map(|untried| Alternative::Compiled { selection, untried }))
            }
            _ => return None,
        };
        self.heap.fuel -= 1;
        self.restore();
        match rest {
            Some(rest) => self.set_alternative(rest),
            None => self.pop_choice(),
        }
        Some(address)
    }

    #[inline(always)]
    fn split_list(&mut self, from: Register, head: Register, tail: Register) -> bool {
        let cell = self.value(from);
        let parts = match cell.tag() {
            Tag::List => self.heap.pair_at(cell.address()),
            Tag::Reference => {
                let address = self.heap.len();
                let (first, rest) = (Cell::reference(address), Cell::reference(address + 1));
                self.heap.push_pair(first, rest);
                self.heap.bind(cell, Cell::pointer(Tag::List, address));
                (first.new_if(cell.is_new()), rest.new_if(cell.is_new()))
            }
            _ => return false,
        };
        self.set(head, parts.0);
        self.set(tail, parts.1);
        true
    }

    #[inline(always)]
    fn match_head(&mut self, from: Register, head: Register, tail: Register) -> bool {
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
    fn match_compound(&mut self, from: Register, functor: Cell, operands: &[Operand]) -> bool {
        let cell = self.value(from);
        let first = match cell.tag() {
            Tag::Structure if self.heap.at(cell.address()) == functor => cell.address() + 1,
            Tag::List if functor == Cell::CONS => cell.address(),
            Tag::Reference => {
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
            _ => return false,
        };
        for (address, operand) in (first..).zip(operands) {
            let argument = self.heap.at(address);
            match *operand {
                Operand::New(register) => self.set(register, argument),
                Operand::Void => {}
                Operand::Value(register) if self.heap.unify(self.get(register), argument) => {}
                Operand::Constant(constant) if self.heap.unify_immediate(argument, constant) => {}
                Operand::Value(_) | Operand::Constant(_) => return false,
            }
        }
        true
    }

    /// With `is_new`, nothing else will reach the term, and so nothing reaches its new variables either.
    #[inline(always)]
    fn build(&mut self, functor: Cell, operands: &[Operand], is_new: bool) -> Cell {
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
                Operand::Void => here,
                Operand::Value(register) => self.get(register).shared(),
                Operand::Constant(constant) => constant,
            };
            self.heap.push(argument);
        }
        term
    }
}

/// The occurs check.
#[inline(always)]
fn contains(heap: &mut Heap, term: Cell, variable: Cell) -> bool {
    let term = heap.deref(term);
    term.shared() == variable || term.is_open_compound() && heap.occurs(variable, term)
}

//! The inner loop, which runs compiled clauses.

use std::hint::cold_path;
use std::slice::Iter;

use smallvec::SmallVec;

use super::ancestors::{Lineage, Repetition};
use super::arithmetic::{Operation, compare};
use super::instruction::{Address, FAIL, Instruction, Register, Transfer, Trap};
use super::program::{ProcedureId, Program};
use super::stacks::{Alternative, Stacks, place};
use crate::builtins::{Call, Exception, Function, Runtime};
use crate::logic::heap::{Cell, Tag};
use crate::logic::{Functor, Terms};

/// Why the emulator hands control back.
pub enum Exit {
    /// The procedure has no code, or the fuel is spent.
    Call(ProcedureId),
    /// The fuel is spent, and a clause has just succeeded.
    Return,
    Backtrack,
    Trap(Trap),
    /// An inlined built-in met something unusual, and has done nothing.
    Decide,
    /// Goals must be woken before this instruction runs.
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
    ///
    /// The paths that call another function are marked as cold, so that the compiler lays out the others first.
    /// It never reports progress, and `src/web/build` relies on that to spare it, by name, the cost of Asyncify.
    #[inline(never)]
    pub fn emulate(
        &mut self,
        program: &Program,
        terms: &mut Terms,
        runtime: &mut Runtime,
        start: Address,
    ) -> (Address, Exit) {
        let code = program.code.as_slice();
        let at = |address: Address| code[address as usize..].iter();
        let address_of = |rest: &Iter<Instruction>| (code.len() - rest.len()) as Address;
        let mut next = at(start);
        let exit = 'run: loop {
            // No code runs past its end.
            let Some(instruction) = next.next() else { break Exit::Backtrack };
            // Failing and calling are written once, below, and reached without a turn through the dispatch.
            let (mut procedure, lineage) = 'call: {
                'fail: {
                    macro_rules! require {
                        ($holds:expr) => {
                            if !$holds {
                                break 'fail;
                            }
                        };
                        ($holds:expr, $otherwise:expr) => {
                            if !$holds {
                                require!($otherwise != FAIL);
                                next = at($otherwise)
                            }
                        };
                    }
                    macro_rules! bind_to_term {
                        ($cell:expr, $tag:expr, $operands:expr) => {{
                            require!($cell.is_variable());
                            match self.bind_to_term($cell, $tag, &program.operands, $operands) {
                                Some(address) => next = at(address),
                                None => break 'fail,
                            }
                        }};
                    }
                    macro_rules! compute {
                        ($to:expr, $quick:expr, $operation:expr, $left:expr, $right:expr) => {
                            match $quick.or_else(|| {
                                cold_path();
                                $operation.apply(program, &mut self.heap, terms, runtime, $left, $right)
                            }) {
                                Some(value) => self.set($to, value),
                                None => break 'run Exit::Decide,
                            }
                        };
                    }
                    macro_rules! compare {
                        ($how:expr, $left:expr, $right:expr, $otherwise:expr) => {
                            match Cell::both_scaled($left, $right) {
                                Some((left, right)) => require!($how.holds(left.cmp(&right)), $otherwise),
                                None => {
                                    cold_path();
                                    let Some(order) = compare(&self.heap, $left, $right) else {
                                        break 'run Exit::Decide;
                                    };
                                    require!($how.holds(order), $otherwise)
                                }
                            }
                        };
                    }
                    match *instruction {
                        // What these do or find may depend on the goals that the bindings before them wake.
                        Instruction::Wake
                        | Instruction::Compare { .. }
                        | Instruction::CompareConstant { .. }
                        | Instruction::Order { .. }
                        | Instruction::Identical { .. }
                        | Instruction::Differ { .. }
                        | Instruction::TestAtom { .. }
                        | Instruction::TestTag { .. }
                        | Instruction::Builtin { .. }
                        | Instruction::Argument { .. }
                        | Instruction::Functor { .. }
                        | Instruction::MostGeneral { .. }
                        | Instruction::Try { .. }
                        | Instruction::NeckCut
                        | Instruction::NeckCutProceed
                        | Instruction::Cut { .. }
                        | Instruction::CheckBound { .. }
                            if self.heap.must_wake() =>
                        {
                            cold_path();
                            break 'run Exit::Wake;
                        }
                        Instruction::Move { to, from, share } => self.set(to, self.get(from).with(share)),
                        Instruction::MoveTwo(ref moves) => self.move_two(moves),
                        Instruction::Load { to, slot, share } => {
                            let cell = self.slot(slot).with(share);
                            self.set(to, cell);
                        }
                        Instruction::LoadTwo(ref loads) => self.load_two(loads),
                        Instruction::Store { slot, from } => *self.slot(slot) = self.get(from),
                        Instruction::StoreTwo { ref slots, ref from } => self.store_two(slots, from),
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
                            cold_path();
                            let cell = self.heap.float(value);
                            self.set(to, cell);
                        }
                        Instruction::Import { to, term } => {
                            cold_path();
                            let cell = self.heap.import(terms, term, &mut []);
                            self.set(to, cell);
                        }
                        Instruction::BuildList { to, head, tail } => {
                            let list = Cell::pointer(Tag::List, self.heap.len());
                            self.heap.push_pair(self.get(head).shared(), self.get(tail).shared());
                            self.set(to, list);
                        }
                        Instruction::Build { to, operands, tag } => {
                            let term = self.build(tag, &program.operands, operands);
                            self.set(to, term);
                        }

                        Instruction::Unify(a, b) => require!(self.heap.unify(self.get(a), self.get(b))),
                        Instruction::MatchConstant { from, cell } => {
                            require!(self.heap.unify_immediate(self.get(from), cell))
                        }
                        Instruction::Split { from, operands, functor } => match self.value(from) {
                            cell if cell.is(Tag::Structure) => {
                                let parts = program.operands[operands as usize + 1..].iter();
                                require!(self.split(cell, functor, parts.map(|part| part.target)))
                            }
                            cell => bind_to_term!(cell, Tag::Structure, operands),
                        },
                        Instruction::SplitFew { from, arity, ref parts, name, operands } => {
                            match self.value(from) {
                                cell if cell.is(Tag::Structure) => {
                                    let functor = Cell::functor(Functor::new(name, arity.into()));
                                    require!(self.split(cell, functor, parts.iter().copied()))
                                }
                                cell => bind_to_term!(cell, Tag::Structure, operands),
                            }
                        }
                        Instruction::SplitList { from, ref parts, operands } => match self.value(from) {
                            cell if cell.is(Tag::List) => self.split_list(cell, parts),
                            cell if let Some(operands) = operands => bind_to_term!(cell, Tag::List, operands),
                            cell if cell.is_variable() => self.bind_to_list(cell, parts),
                            _ => break 'fail,
                        },
                        Instruction::MatchHead { from, head, tail } => {
                            require!(self.match_head(from, head, tail))
                        }

                        Instruction::Argument { place, term, to } => match self.argument(place, term) {
                            Some(argument) => self.set(to, argument),
                            None if self.value(place).as_small() >= Some(0)
                                && self.value(term).is_compound() =>
                            {
                                break 'fail;
                            }
                            None => break 'run Exit::Decide,
                        },
                        Instruction::Functor { term, name, arity } => match self.value(term) {
                            term if term.is_variable() => break 'run Exit::Decide,
                            term => {
                                self.set(name, self.heap.name_of(term));
                                self.set(arity, Cell::count(self.heap.arguments(term).len()));
                            }
                        },
                        Instruction::MostGeneral { name, arity, to } => {
                            match self.most_general(name, arity) {
                                Some(term) => self.set(to, term),
                                None => break 'run Exit::Decide,
                            }
                        }

                        Instruction::Add { to, left, right } => {
                            let (left, right) = (self.value(left), self.value(right));
                            let sum = Cell::both_scaled(left, right).and_then(|(a, b)| a.checked_add(b));
                            compute!(to, sum.map(Cell::from_scaled), Operation::Add, left, right)
                        }
                        Instruction::Subtract { to, left, right } => {
                            let (left, right) = (self.value(left), self.value(right));
                            let difference =
                                Cell::both_scaled(left, right).and_then(|(a, b)| a.checked_sub(b));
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
                        Instruction::ApplyConstant { to, left, right, operation } => {
                            let (left, right) = (self.value(left), Cell::of_i32(right));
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
                            cold_path();
                            require!(
                                how.holds(self.heap.compare(terms, self.get(left), self.get(right))),
                                otherwise
                            )
                        }
                        Instruction::Identical { should_be, left, right, otherwise } => {
                            require!(
                                self.heap.is_identical(terms, self.get(left), self.get(right)) == should_be,
                                otherwise
                            )
                        }
                        Instruction::Differ { left, right, otherwise } => {
                            cold_path();
                            let (left, right) = (self.value(left).shared(), self.value(right).shared());
                            if left == right {
                                next = at(otherwise);
                            } else if !(left.is_immediate() && right.is_immediate())
                                && self.heap.can_unify(left, right)
                            {
                                break 'run Exit::Decide;
                            }
                        }
                        Instruction::TestAtom { from, otherwise } => {
                            let cell = self.value(from);
                            require!(cell.is(Tag::Functor) && cell != Cell::NIL, otherwise)
                        }
                        Instruction::TestTag { from, passes, fails, otherwise } => {
                            match 1 << self.value(from).tag_number() {
                                tag if passes & tag != 0 => {}
                                tag if fails & tag != 0 => next = at(otherwise),
                                _ => break 'run Exit::Decide,
                            }
                        }
                        Instruction::Wake => {}
                        Instruction::Builtin { arity, ref arguments, function } => {
                            cold_path();
                            match self.call_builtin(function, arguments, arity, terms, runtime) {
                                Ok(holds) => require!(holds),
                                Err(exception) => break 'run Exit::Exception(exception),
                            }
                        }

                        Instruction::Allocate { slots } => {
                            self.pass_neck();
                            self.allocate(slots)
                        }
                        Instruction::AllocateStoring { slots, ref into, ref from } => {
                            self.pass_neck();
                            self.allocate(slots);
                            self.store_two(into, from);
                        }
                        Instruction::Call(procedure) => {
                            self.continuation = address_of(&next);
                            break 'call (procedure, self.own_lineage());
                        }
                        Instruction::Execute(procedure) => {
                            self.pass_neck();
                            break 'call (procedure, self.lineage);
                        }
                        Instruction::DeallocateExecute(procedure) => {
                            self.deallocate();
                            break 'call (procedure, self.lineage);
                        }
                        Instruction::LoadCall(ref loads, procedure) => {
                            self.load_two(loads);
                            self.continuation = address_of(&next);
                            break 'call (procedure, self.own_lineage());
                        }
                        Instruction::LoadDeallocateExecute(ref loads, procedure) => {
                            self.load_two(loads);
                            self.deallocate();
                            break 'call (procedure, self.lineage);
                        }
                        Instruction::MoveExecute(ref moves, procedure) => {
                            self.pass_neck();
                            self.move_two(moves);
                            break 'call (procedure, self.lineage);
                        }
                        Instruction::MatchConstantProceed { from, cell } => {
                            require!(self.heap.unify_immediate(self.get(from), cell));
                            self.pass_neck();
                            next = at(self.continuation);
                        }
                        Instruction::UnifyProceed(a, b) => {
                            require!(self.heap.unify(self.get(a), self.get(b)));
                            self.pass_neck();
                            next = at(self.continuation)
                        }
                        Instruction::Proceed => {
                            self.pass_neck();
                            next = at(self.continuation)
                        }
                        Instruction::DeallocateProceed => {
                            // A solution may return through very many frames, with no call on the way. Each is half a step.
                            self.deallocate();
                            self.heap.fuel -= i64::from(self.lineage.depth().is_multiple_of(2));
                            if self.heap.fuel < 0 {
                                break 'run Exit::Return;
                            }
                            next = at(self.continuation);
                        }
                        Instruction::Jump(address) => next = at(address),
                        Instruction::Fail => break 'fail,

                        Instruction::SwitchOnList { .. } | Instruction::Select(..) => {
                            next = at(self.select(program, address_of(&next) - 1))
                        }
                        Instruction::Try { otherwise, saved } => {
                            self.push_choice(Alternative::Code(otherwise), usize::from(saved))
                        }
                        Instruction::KeepBarrier { to } => self.set(to, Cell::count(self.barrier as usize)),
                        Instruction::KeepChoice { to } => self.set(to, Cell::count(self.choices.len() - 1)),
                        Instruction::NeckCut => self.cut_at_neck(),
                        Instruction::NeckCutProceed => {
                            self.cut_at_neck();
                            next = at(self.continuation)
                        }
                        Instruction::Cut { barrier, is_local } => {
                            self.cut(self.get(barrier).as_count() as u32 + u32::from(is_local))
                        }

                        Instruction::CheckAncestors { procedure, arity } => {
                            cold_path();
                            // An unbound result is usually last.
                            if (0..arity).rev().all(|register| self.value(register).is_immediate()) {
                                match self.check_ancestors(procedure, arity) {
                                    Repetition::None => {}
                                    Repetition::Loop => next = at(FAIL),
                                    Repetition::ThroughNegation => break 'run Exit::NegativeLoop(procedure),
                                }
                            }
                        }
                        Instruction::Gather if self.state.is_gathering => {}
                        Instruction::Gather => self.state_mut().is_gathering = true,
                        Instruction::Probe(procedure) => {
                            if self.state.is_gathering && self.lineage.ancestor() != Lineage::ENDS {
                                break 'run Exit::Probe(procedure);
                            }
                        }
                        Instruction::CheckBound { from, is_needed_later } => {
                            let variable = self.value(from).shared();
                            if variable.is_variable() {
                                break 'run Exit::Unbound { variable, is_needed_later };
                            }
                        }
                        Instruction::Trap(trap) => break 'run Exit::Trap(trap),
                    }
                    continue 'run;
                }
                if self.has_shallow_choice() {
                    next = at(self.retry_shallow(program));
                    continue 'run;
                }
                match (self.heap.fuel >= 0).then(|| self.retry_code(program)).flatten() {
                    Some(address) => next = at(address),
                    None => break 'run Exit::Backtrack,
                }
                continue 'run;
            };
            let mut entry = program.entries[procedure.index()];
            (self.lineage, self.barrier) = (lineage.deeper(), self.choices.len() as u32);
            self.heap.fuel -= 1;
            if self.heap.fuel < 0 {
                break Exit::Call(procedure);
            } else if entry == FAIL {
                cold_path();
                procedure = self.load_closure(program, procedure).unwrap_or(procedure);
                entry = program.entries[procedure.index()];
                if entry == FAIL {
                    break Exit::Call(procedure);
                }
            }
            next = at(self.select(program, entry));
        };
        self.pass_neck();
        (address_of(&next) - 1, exit)
    }

    #[inline(always)]
    fn move_two(&mut self, Transfer { to, from, share }: &Transfer) {
        (0..2).for_each(|n| self.set(to[n], self.get(from[n]).with(share[n])));
    }

    #[inline(always)]
    fn load_two(&mut self, Transfer { to, from, share }: &Transfer) {
        let frame = self.frame_cells(self.frame);
        let cells = [0, 1].map(|n| frame[place(from[n])].with(share[n]));
        (0..2).for_each(|n| self.set(to[n], cells[n]));
    }

    #[inline(always)]
    fn call_builtin(
        &mut self,
        function: Function,
        registers: &[Register; 6],
        arity: u8,
        terms: &mut Terms,
        runtime: &mut Runtime,
    ) -> Result<bool, Exception> {
        let mut cells = [Cell::NIL; 6];
        (0..3).for_each(|place| cells[place] = self.get(registers[place]));
        if arity > 3 {
            (3..6).for_each(|place| cells[place] = self.get(registers[place]));
        }
        function(&mut Call { heap: &mut self.heap, terms, runtime, arguments: &cells[..usize::from(arity)] })
    }

    #[inline(never)]
    fn check_ancestors(&mut self, procedure: ProcedureId, arity: u8) -> Repetition {
        let arguments: SmallVec<[Cell; 8]> = (0..arity).map(|register| self.value(register)).collect();
        self.enter_ancestor(procedure, &arguments)
    }

    /// Returns to the newest choice if that is in compiled code, and gives the address to go on at.
    #[inline(always)]
    pub fn retry_code(&mut self, program: &Program) -> Option<Address> {
        let address = self.restore_with(|alternative| match alternative {
            Alternative::Code(address) => Some((address, None)),
            Alternative::Compiled { selection, untried } => {
                let rest = Some(untried & (untried - 1)).filter(|&rest| rest != 0);
                let address = program.selections[selection as usize].first_of(untried);
                Some((address, rest.map(|untried| Alternative::Compiled { selection, untried })))
            }
            _ => None,
        })?;
        self.heap.fuel -= 1;
        Some(address)
    }
}

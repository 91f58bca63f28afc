//! The instruction set: Warren's, with each compound term taken apart or built by one instruction.

use super::arithmetic::Operation;
use super::program::ProcedureId;
use super::selection::KeyTest;
use crate::builtins::{Comparison, Function};
use crate::kb::ClauseId;
use crate::logic::heap::{Cell, Sharing, Tag};
use crate::logic::{Symbol, Term};

pub type Address = u32;
/// The arguments of a call are in the first registers.
pub type Register = u8;
/// A place in a frame, for a variable that must outlast a call.
pub type Slot = u8;

/// The most arguments that are passed in registers. Wider goals are interpreted.
pub const MOST_ARGUMENTS: usize = 128;

pub const FEW: usize = 5;

/// It always holds the integer 0.
pub const ZERO: Register = 253;
/// While a term is built, it holds what turns a place in the table of [operands](Operand) into an address on the heap.
pub const BASE: Register = 254;
/// It takes the values that nothing needs, and is never read.
pub const VOID: Register = 255;

pub const FAIL: Address = 0;
pub const FINISH: Address = 1;
pub const RESUME: Address = 2;
pub const LEAVE_OPAQUE: Address = 3;
pub const LEAVE_CATCH: Address = 4;
pub const PROBE_ANSWER: Address = 5;
pub const RESUME_INTERRUPTED: Address = 6;

/// The code at those addresses.
pub const PRELUDE: [Instruction; 7] = [
    Instruction::Fail,
    Instruction::Trap(Trap::Finish),
    Instruction::Trap(Trap::Resume),
    Instruction::Trap(Trap::LeaveOpaque),
    Instruction::Trap(Trap::LeaveCatch),
    Instruction::Trap(Trap::ProbeAnswer),
    Instruction::Trap(Trap::ResumeInterrupted),
];

/// A test that fails goes on at `otherwise`.
#[derive(Clone, Copy)]
pub enum Instruction {
    Move {
        to: Register,
        from: Register,
        share: Sharing,
    },
    MoveTwo(Transfer),
    Load {
        to: Register,
        slot: Slot,
        share: Sharing,
    },
    LoadTwo(Transfer),
    Store {
        slot: Slot,
        from: Register,
    },
    StoreTwo {
        slots: [Slot; 2],
        from: [Register; 2],
    },
    Variable {
        to: Register,
    },
    /// A new variable that is stored at once.
    StoredVariable {
        to: Register,
        slot: Slot,
    },
    Constant {
        to: Register,
        cell: Cell,
    },
    Float {
        to: Register,
        value: f64,
    },
    /// Copies a ground term from the knowledge base.
    Import {
        to: Register,
        term: Term,
    },
    BuildList {
        to: Register,
        head: Register,
        tail: Register,
    },
    /// `operands` is where the term begins in the program's table of them.
    Build {
        to: Register,
        operands: u32,
        tag: Tag,
    },

    Unify(Register, Register),
    MatchConstant {
        from: Register,
        cell: Cell,
    },
    /// Puts the arguments of a structure in registers, for the next instructions to match. Where it meets an unbound
    /// variable instead, it builds the whole term and skips those.
    Split {
        from: Register,
        operands: u32,
        functor: Cell,
    },
    /// The same, where the instruction has room for the registers.
    SplitFew {
        from: Register,
        arity: u8,
        parts: [Register; FEW],
        name: Symbol,
        operands: u32,
    },
    /// It needs no operands where both parts are variables that are met for the first time.
    SplitList {
        from: Register,
        parts: [Register; 2],
        operands: Option<u32>,
    },
    /// `[Head|Tail]`, where only the tail is met for the first time.
    MatchHead {
        from: Register,
        head: Register,
        tail: Register,
    },

    /// `arg/3`, for a given place.
    Argument {
        place: Register,
        term: Register,
        to: Register,
    },
    /// `functor/3`, for a given term.
    Functor {
        term: Register,
        name: Register,
        arity: Register,
    },
    /// `functor/3`, for a given name and arity.
    MostGeneral {
        name: Register,
        arity: Register,
        to: Register,
    },

    Add {
        to: Register,
        left: Register,
        right: Register,
    },
    Subtract {
        to: Register,
        left: Register,
        right: Register,
    },
    AddConstant {
        to: Register,
        left: Register,
        right: i32,
    },
    Apply {
        to: Register,
        left: Register,
        right: Register,
        operation: Operation,
    },
    ApplyConstant {
        to: Register,
        left: Register,
        right: i32,
        operation: Operation,
    },
    Compare {
        how: Comparison,
        left: Register,
        right: Register,
        otherwise: Address,
    },
    CompareConstant {
        how: Comparison,
        left: Register,
        right: i32,
        otherwise: Address,
    },
    /// Compares in the standard order of terms.
    Order {
        how: Comparison,
        left: Register,
        right: Register,
        otherwise: Address,
    },
    /// `==`, or `\==` if they should not be the same.
    Identical {
        should_be: bool,
        left: Register,
        right: Register,
        otherwise: Address,
    },
    Differ {
        left: Register,
        right: Register,
        otherwise: Address,
    },
    /// `atom/1`, which does not hold of `[]`.
    TestAtom {
        from: Register,
        otherwise: Address,
    },
    /// Each set has a bit for each tag. A tag that is in neither leaves the goal to be decided the slow way.
    TestTag {
        from: Register,
        passes: u8,
        fails: u8,
        otherwise: Address,
    },
    Builtin {
        arity: u8,
        arguments: [Register; 6],
        function: Function,
    },

    Allocate {
        slots: Slot,
    },
    /// With the first stores, which may be one store twice.
    AllocateStoring {
        slots: Slot,
        into: [Slot; 2],
        from: [Register; 2],
    },
    Call(ProcedureId),
    /// A last call, from a clause that has no frame.
    Execute(ProcedureId),
    DeallocateExecute(ProcedureId),
    /// Each of these three has the instruction before it fused in.
    LoadCall(Transfer, ProcedureId),
    LoadDeallocateExecute(Transfer, ProcedureId),
    MoveExecute(Transfer, ProcedureId),
    Proceed,
    NeckCutProceed,
    UnifyProceed(Register, Register),
    MatchConstantProceed {
        from: Register,
        cell: Cell,
    },
    DeallocateProceed,
    Jump(Address),
    Fail,

    /// Goes straight to the only clause for a list or for `[]`, or else on to the next instruction.
    SwitchOnList {
        from: Register,
        list: Address,
        empty: Address,
    },
    /// Goes to the first clause that may match, by this test and then by those of a selection.
    Select(KeyTest, u32),
    /// Leaves a choice that saves the first `saved` registers.
    Try {
        otherwise: Address,
        saved: u8,
    },
    /// Keeps the barrier of the clause, for a cut that comes after a call.
    KeepBarrier {
        to: Register,
    },
    /// Keeps a barrier that cuts the newest choice.
    KeepChoice {
        to: Register,
    },
    /// Does nothing, unless goals must be woken.
    Wake,
    NeckCut,
    /// With `is_local`, it stands in a condition, and spares the choice of the other branch.
    Cut {
        barrier: Register,
        is_local: bool,
    },

    /// Prunes a goal of constants that repeats an ancestor.
    CheckAncestors {
        procedure: ProcedureId,
        arity: u8,
    },
    /// Notes that a negation has been entered.
    Gather,
    /// The entry of a recursive Datalog procedure, which may have to be probed for a loop.
    Probe(ProcedureId),
    /// Notices that a negation or `\=` is about to be decided on an unbound variable.
    CheckBound {
        from: Register,
        is_needed_later: bool,
    },
    Trap(Trap),
}

/// Work that the emulator leaves to the rest of the machine.
#[derive(Clone, Copy)]
pub enum Trap {
    /// No goal is left in the present search.
    Finish,
    /// Compiled code returns to a list of goals.
    Resume,
    LeaveOpaque,
    LeaveCatch,
    ProbeAnswer,
    /// A list of goals returns to the middle of a compiled clause.
    ResumeInterrupted,
    /// The procedure's clauses are found through its indexes.
    Lookup(ProcedureId),
    /// The procedure is tabled. Its clauses follow.
    Table(ProcedureId),
    /// The procedure's goals go to the bottom-up engine. Its clauses follow, in case that cannot decide one.
    Delegate(ProcedureId),
    /// A clause that is too large to compile.
    Interpret(ClauseId),
}

/// One cell of a term that is built: a constant, with the content of a register added to it. So a whole term is built
/// by one loop with no branch. Each compound part stands after the term that it is part of, with all its own parts.
#[derive(Clone, Copy)]
pub struct Operand {
    pub constant: Cell,
    /// [`ZERO`] for a constant, [`BASE`] for a pointer into the term, and otherwise a variable that exists already.
    pub source: Register,
    /// Where the cell is put besides, whether it is built or read.
    pub target: Register,
    /// In the first cell of a compound term: how many cells the term has, and the address after those that match it.
    pub length: u16,
    pub next: Address,
}

/// Two moves or two loads, one after the other. They may be the same one twice.
#[derive(Clone, Copy)]
pub struct Transfer {
    pub to: [Register; 2],
    /// Registers or slots.
    pub from: [u8; 2],
    pub share: [Sharing; 2],
}

impl Transfer {
    fn single(to: Register, from: u8, share: Sharing) -> Transfer {
        Transfer { to: [to; 2], from: [from; 2], share: [share; 2] }
    }
}

impl Operand {
    pub fn new(constant: Cell, source: Register) -> Operand {
        Operand { constant, source, target: VOID, length: 0, next: FAIL }
    }
}

impl Instruction {
    /// Where it goes when its test fails.
    pub fn otherwise_mut(&mut self) -> Option<&mut Address> {
        match self {
            Instruction::Compare { otherwise, .. }
            | Instruction::CompareConstant { otherwise, .. }
            | Instruction::Order { otherwise, .. }
            | Instruction::Identical { otherwise, .. }
            | Instruction::Differ { otherwise, .. }
            | Instruction::TestAtom { otherwise, .. }
            | Instruction::TestTag { otherwise, .. }
            | Instruction::Try { otherwise, .. } => Some(otherwise),
            _ => None,
        }
    }

    /// Whether it touches only registers and the heap, and then goes on to the next instruction or fails.
    pub fn is_guard(mut self) -> bool {
        use Instruction::*;
        if let Some(&mut otherwise) = self.otherwise_mut() {
            return otherwise == FAIL && !matches!(self, Try { .. });
        }
        matches!(
            self,
            Move { .. }
                | MoveTwo(_)
                | Variable { .. }
                | Constant { .. }
                | Float { .. }
                | Import { .. }
                | BuildList { .. }
                | Build { .. }
                | Unify(..)
                | MatchConstant { .. }
                | SplitList { .. }
                | MatchHead { .. }
                | Split { .. }
                | SplitFew { .. }
                | Argument { .. }
                | Functor { .. }
                | MostGeneral { .. }
                | Builtin { .. }
                | Add { .. }
                | Subtract { .. }
                | AddConstant { .. }
                | Apply { .. }
                | ApplyConstant { .. }
                | KeepBarrier { .. }
                | CheckBound { .. }
                | Wake
        )
    }

    /// Whether it can follow a clause's guards: it drops a shallow choice, or makes a whole choice point of it.
    pub fn is_neck(&self) -> bool {
        use Instruction::*;
        let ends = matches!(
            self,
            Execute(_) | MoveExecute(..) | Proceed | MatchConstantProceed { .. } | UnifyProceed(..)
        );
        ends || matches!(self, NeckCut | NeckCutProceed | Allocate { .. } | AllocateStoring { .. })
    }

    /// One instruction that does this and then `next`. Each instruction saved is a jump saved.
    pub fn fused(self, next: Instruction) -> Option<Instruction> {
        use Instruction::*;
        Some(match (self, next) {
            (Move { to: a, from: b, share: c }, Move { to, from, share }) => {
                MoveTwo(Transfer { to: [a, to], from: [b, from], share: [c, share] })
            }
            (Load { to: a, slot: b, share: c }, Load { to, slot, share }) => {
                LoadTwo(Transfer { to: [a, to], from: [b, slot], share: [c, share] })
            }
            (Move { to, from, share }, Execute(callee)) => {
                MoveExecute(Transfer::single(to, from, share), callee)
            }
            (MoveTwo(moves), Execute(callee)) => MoveExecute(moves, callee),
            (Load { to, slot, share }, Call(_) | DeallocateExecute(_)) => {
                return LoadTwo(Transfer::single(to, slot, share)).fused(next);
            }
            (LoadTwo(loads), Call(callee)) => LoadCall(loads, callee),
            (LoadTwo(loads), DeallocateExecute(callee)) => LoadDeallocateExecute(loads, callee),
            (NeckCut, Proceed) => NeckCutProceed,
            (Unify(a, b), Proceed) => UnifyProceed(a, b),
            (MatchConstant { from, cell }, Proceed) => MatchConstantProceed { from, cell },
            (Store { slot: a, from: b }, Store { slot, from }) => {
                StoreTwo { slots: [a, slot], from: [b, from] }
            }
            (Variable { to }, Store { slot, from }) if to == from => StoredVariable { to, slot },
            (Allocate { slots }, Store { slot, from }) => {
                AllocateStoring { slots, into: [slot; 2], from: [from; 2] }
            }
            (AllocateStoring { slots, into: [a, same], from: [b, _] }, Store { slot, from }) if a == same => {
                AllocateStoring { slots, into: [a, slot], from: [b, from] }
            }
            _ => return None,
        })
    }
}

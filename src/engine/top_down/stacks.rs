//! The machine's memory: the heap, the registers, the frames (Warren's environments) and the choice points.

use super::ancestors::{Ancestors, Lineage};
use super::clauses::Cursor;
use super::instruction::{Address, FINISH, Register, Slot, ZERO};
use super::program::ProcedureId;
use super::resolve::Purpose;
use super::shallow::ShallowChoice;
use crate::logic::heap::{Cell, Heap};

/// An index that refers to nothing.
pub const NONE: u32 = u32::MAX;

/// The cells of a frame that are not slots.
const HEADER: usize = 2;

pub const REGISTERS: usize = 256;

/// The most cells that a frame can have. The first frame has so many before it, so that one check covers any slot.
pub const FRAME: usize = Slot::MAX as usize + 1 + HEADER;

/// Where a slot is among those cells.
#[inline(always)]
pub fn place(slot: Slot) -> usize {
    usize::from(Slot::MAX - slot)
}

/// The registers come first, so that the emulator needs no second pointer for them.
#[repr(C)]
pub struct Stacks {
    pub registers: [Cell; REGISTERS],
    pub heap: Heap,
    /// A frame is known by where it ends, less [`FRAME`]. Backwards from there stand the previous frame and continuation, the
    /// lineage, and the slots. Variables live on the heap, so nothing points into a frame.
    pub frames: Vec<Cell>,
    pub frame: u32,
    /// Where to go on when the present call succeeds.
    pub continuation: Address,
    /// How many choices there were when the present procedure was called. Its cut leaves so many.
    pub barrier: u32,
    pub lineage: Lineage,
    /// Never empty: the first is [`Alternative::Exhausted`].
    pub choices: Vec<Choice>,
    pub shallow: ShallowChoice,
    /// Frames below this are needed by some choice.
    protected: u32,
    /// The registers that the choices have saved, and after them room for a whole set more.
    pub saved: Vec<Cell>,
    pub saved_top: u32,
    pub ancestors: Ancestors,
    /// Changed only through [`state_mut`](Self::state_mut).
    pub state: State,
    /// Earlier states. The state seldom changes, so a choice does not copy it.
    pub history: Vec<State>,
    /// All ones if bindings are trailed even where no choice needs that, so that a trace can show them, and otherwise 0.
    pub watched: u32,
}

/// What backtracking restores, besides the stacks.
#[derive(Clone, Copy, Default)]
pub struct State {
    /// The newest suspension that has not woken, or `[]`.
    pub suspended: Cell,
    /// The list of those whose variables were bound inside a goal that counts as one step, and that wake after it.
    pub deferred: Cell,
    /// The flaw that keeps this branch from being a proof.
    pub taint: Option<u32>,
    /// The choice that began the present subsidiary search, or 0.
    pub search: u32,
    pub negations: u32,
    /// The number of visible steps that led here.
    pub length: u32,
    pub steps: u32,
    /// So many ancestors are needed by goals that were set aside.
    pub ancestors: u32,
    /// Whether the machine is inside a goal that counts as one step, and where that step's bindings begin.
    pub is_opaque: bool,
    pub opaque_trail: u32,
    /// Whether it is inside a negation or an all-solutions predicate.
    pub is_gathering: bool,
}

#[derive(Clone, Copy)]
pub struct Choice {
    pub alternative: Alternative,
    pub frame: u32,
    pub continuation: Address,
    pub lineage: Lineage,
    /// The heights to which the stacks are cut back.
    pub protected: u32,
    pub cells: u32,
    pub trail: u32,
    pub history: u32,
    pub ancestors: u32,
    /// Where its saved registers end. They begin where those of the choice before it end.
    pub saved: u32,
}

/// What it takes to come back to this moment with no choice point, on a machine that trails every binding.
pub struct Checkpoint {
    pub choices: u32,
    pub cells: u32,
    pub trail: u32,
    pub state: State,
    frame: u32,
    continuation: Address,
}

/// What is left to try. The interpreter's alternatives save their goal as the first register.
#[derive(Clone, Copy)]
#[repr(u8)]
pub enum Alternative {
    Exhausted,
    Code(Address),
    /// The compiled clauses of a selection, one for each bit.
    Compiled {
        selection: u32,
        untried: u64,
    },
    Clauses {
        store: u32,
        cursor: Cursor,
        purpose: Purpose,
    },
    /// Clauses or branches in an order that the user chose.
    Listed {
        list: u32,
        next: u32,
    },
    /// Atoms that are known to hold.
    Atoms {
        table: u32,
        next: u32,
    },
    /// The branches of a disjunction from this one on.
    Branch(u32),
    /// The subsidiary search is over. With a flaw, it has not shown that there is no proof.
    Negation {
        flaw: Option<u32>,
    },
    /// A tabled goal has been resolved with all its clauses, which begin at this address.
    Generator {
        table: u32,
        clauses: Address,
    },
    /// The trial run of a Datalog goal has ended without a loop.
    Probe {
        procedure: ProcedureId,
        clauses: Address,
    },
    /// A goal that counts as one step has no more solutions.
    Opaque {
        has_succeeded: bool,
    },
    Catch,
    /// What a soft cut leaves.
    Nothing,
}

/// Copies at least `count` registers. A few too many do no harm, and a fixed number needs no call.
#[inline(always)]
fn copy_registers(to: &mut [Cell; REGISTERS], from: &[Cell; REGISTERS], count: usize) {
    to[..4].copy_from_slice(&from[..4]);
    if count > 4 {
        to[4..10].copy_from_slice(&from[4..10]);
        if count > 10 {
            to[10..count].copy_from_slice(&from[10..count]);
        }
    }
}

impl Default for Stacks {
    fn default() -> Stacks {
        let mut stacks = Stacks {
            heap: Heap::default(),
            registers: [Cell::NIL; REGISTERS],
            frames: vec![Cell::count(0); FRAME + HEADER],
            frame: HEADER as u32,
            continuation: FINISH,
            barrier: 1,
            lineage: Lineage::default(),
            choices: Vec::new(),
            shallow: ShallowChoice::default(),
            protected: 0,
            saved: Vec::new(),
            saved_top: 0,
            ancestors: Ancestors::default(),
            state: State { suspended: Cell::NIL, deferred: Cell::NIL, ..State::default() },
            history: Vec::new(),
            watched: 0,
        };
        stacks.set(ZERO, Cell::count(0));
        stacks.push_choice(Alternative::Exhausted, 0);
        stacks
    }
}

impl Stacks {
    #[inline(always)]
    pub fn get(&self, register: Register) -> Cell {
        self.registers[usize::from(register)]
    }

    #[inline(always)]
    pub fn value(&self, register: Register) -> Cell {
        self.heap.deref(self.get(register))
    }

    /// The [value](Self::value), which is also left in the register for those who look next.
    #[inline(always)]
    pub fn resolve(&mut self, register: Register) -> Cell {
        let mut cell = self.get(register);
        if cell.is_variable() {
            cell = self.heap.deref(cell);
            self.set(register, cell);
        }
        cell
    }

    #[inline(always)]
    pub fn set(&mut self, register: Register, cell: Cell) {
        self.registers[usize::from(register)] = cell;
    }

    #[inline(always)]
    pub fn frame_cells(&self, frame: u32) -> &[Cell] {
        &self.frames[frame as usize..frame as usize + FRAME]
    }

    #[inline(always)]
    pub fn slot(&mut self, slot: Slot) -> &mut Cell {
        &mut self.frames[self.frame as usize..self.frame as usize + FRAME][place(slot)]
    }

    #[inline(always)]
    pub fn store_two(&mut self, slots: &[Slot; 2], from: &[Register; 2]) {
        let frame = &mut self.frames[self.frame as usize..self.frame as usize + FRAME];
        (0..2).for_each(|n| frame[place(slots[n])] = self.registers[usize::from(from[n])]);
    }

    pub fn slot_of(&self, frame: u32, slot: Slot) -> Cell {
        self.frame_cells(frame)[place(slot)]
    }

    /// Where the frames that are in use end.
    #[inline(always)]
    pub fn frames_top(&self) -> usize {
        self.frame.max(self.protected) as usize
    }

    #[inline(always)]
    pub fn allocate(&mut self, slots: Slot) {
        let frame = self.frames_top() as u32 + HEADER as u32 + u32::from(slots);
        let (end, header) =
            (frame as usize + FRAME, [self.lineage.0, Cell::pair(self.frame, self.continuation)]);
        match self.frames.get_mut(end - HEADER..end) {
            Some(cells) => cells.copy_from_slice(&header),
            None => self.grow_frames(end, header[0], header[1]),
        }
        self.frame = frame;
    }

    #[cold]
    fn grow_frames(&mut self, end: usize, lineage: Cell, link: Cell) {
        self.frames.resize(end + 1024, Cell::NIL);
        self.frames[end - HEADER..end].copy_from_slice(&[lineage, link]);
    }

    #[inline(always)]
    pub fn deallocate(&mut self) {
        let link = self.frame_cells(self.frame)[FRAME - 1];
        self.lineage = self.own_lineage();
        (self.frame, self.continuation) = link.as_pair();
    }

    /// The lineage of the clause that owns the present frame.
    #[inline(always)]
    pub fn own_lineage(&self) -> Lineage {
        Lineage(self.frame_cells(self.frame)[FRAME - HEADER])
    }

    /// Each frame that the present call will return through, with the address at which its clause goes on.
    pub fn continuations(&self) -> impl Iterator<Item = (u32, Address)> {
        let above = |&(frame, _): &(u32, Address)| Some(self.frame_cells(frame)[FRAME - 1].as_pair());
        std::iter::successors(Some((self.frame, self.continuation)), above).take_while(|pair| pair.0 > 0)
    }

    /// Saves the first `count` registers with it.
    #[inline(always)]
    pub fn push_choice(&mut self, alternative: Alternative, count: usize) {
        self.save_registers(count);
        self.push_saved_choice(alternative, count, self.heap.len() as u32, self.heap.trail().len() as u32);
    }

    /// Copies them to where the next choice will have them.
    #[inline(always)]
    pub fn save_registers(&mut self, count: usize) {
        let start = self.saved_top as usize;
        match self.saved.get_mut(start..start + REGISTERS).and_then(|room| room.first_chunk_mut()) {
            Some(room) => copy_registers(room, &self.registers, count),
            None => self.grow_saved(),
        }
    }

    #[cold]
    fn grow_saved(&mut self) {
        self.saved.truncate(self.saved_top as usize);
        self.saved.extend([self.registers; 2].as_flattened());
    }

    #[inline(always)]
    pub fn load_registers(&mut self, start: u32, count: usize) {
        if let Some(saved) = self.saved[start as usize..start as usize + REGISTERS].first_chunk() {
            copy_registers(&mut self.registers, saved, count);
        }
    }

    /// A choice from when the heap and the trail had these heights, whose `count` registers are saved already.
    #[inline(always)]
    pub fn push_saved_choice(&mut self, alternative: Alternative, count: usize, cells: u32, trail: u32) {
        self.saved_top += count as u32;
        self.protected = self.frames_top() as u32;
        self.heap.boundary = self.watched | cells;
        self.choices.push(Choice {
            alternative,
            frame: self.frame,
            continuation: self.continuation,
            lineage: self.lineage,
            protected: self.protected,
            cells,
            trail,
            history: self.history.len() as u32,
            ancestors: self.ancestors.count,
            saved: self.saved_top,
        });
    }

    #[inline(always)]
    pub fn newest(&self) -> &Choice {
        &self.choices[self.choices.len() - 1]
    }

    #[inline(always)]
    pub fn set_alternative(&mut self, alternative: Alternative) {
        let newest = self.choices.len() - 1;
        self.choices[newest].alternative = alternative;
    }

    /// Goes back to the newest choice, and leaves it in place.
    #[inline(always)]
    pub fn restore(&mut self) {
        self.restore_with(|alternative| Some(((), Some(alternative))));
    }

    /// Goes back to the newest choice, unless `take` gives nothing. It gives what to try now, and what is left then.
    #[inline(always)]
    pub fn restore_with<T>(
        &mut self,
        take: impl FnOnce(Alternative) -> Option<(T, Option<Alternative>)>,
    ) -> Option<T> {
        let count = self.choices.len();
        let [.., before, choice] = self.choices.as_mut_slice() else { return None };
        let (taken, rest) = take(choice.alternative)?;
        self.heap.undo(choice.trail as usize, choice.cells as usize);
        (self.frame, self.continuation, self.lineage) = (choice.frame, choice.continuation, choice.lineage);
        (self.barrier, self.ancestors.count) = (count as u32 - 1, choice.ancestors);
        let (start, end, history) = (before.saved, choice.saved, choice.history as usize);
        match rest {
            Some(rest) => choice.alternative = rest,
            None => {
                (self.saved_top, self.protected) = (start, before.protected);
                self.heap.boundary = self.watched | before.cells;
                self.choices.truncate(count - 1);
            }
        }
        self.load_registers(start, (end - start) as usize);
        if self.history.len() > history {
            self.restore_state(history);
        }
        Some(taken)
    }

    #[inline(never)]
    fn restore_state(&mut self, history: usize) {
        self.state = self.history[history];
        self.history.truncate(history);
    }

    /// Leaves only the first `count` choices.
    #[inline(always)]
    pub fn cut(&mut self, count: u32) {
        if (count as usize) < self.choices.len() {
            self.choices.truncate(count as usize);
            let &Choice { protected, cells, saved, .. } = self.newest();
            self.saved_top = saved;
            (self.protected, self.heap.boundary) = (protected, self.watched | cells);
        }
    }

    #[inline(always)]
    pub fn pop_choice(&mut self) {
        self.cut(self.choices.len() as u32 - 1);
    }

    /// Goes back to choice number `choice`, and removes it with all later ones.
    pub fn return_to(&mut self, choice: u32) {
        self.cut(choice + 1);
        self.restore_with(|_| Some(((), None)));
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            choices: self.choices.len() as u32,
            cells: self.heap.len() as u32,
            trail: self.heap.trail().len() as u32,
            state: self.state,
            frame: self.frame,
            continuation: self.continuation,
        }
    }

    /// The choices that there were at the checkpoint must all still be there.
    pub fn roll_back(&mut self, checkpoint: &Checkpoint) {
        self.cut(checkpoint.choices);
        self.heap.undo(checkpoint.trail as usize, checkpoint.cells as usize);
        (self.frame, self.continuation) = (checkpoint.frame, checkpoint.continuation);
        *self.state_mut() = checkpoint.state;
    }

    #[inline]
    pub fn state_mut(&mut self) -> &mut State {
        let kept = self.newest().history as usize;
        self.history.truncate(kept + 1);
        if self.history.len() == kept {
            self.history.push(self.state);
        }
        &mut self.state
    }

    /// The state just before the subsidiary search that choice number `search` began.
    pub fn state_before(&self, search: u32) -> State {
        if search == 0 {
            State::default()
        } else {
            self.history[self.choices[search as usize].history as usize]
        }
    }

    /// Makes every later binding show on the trail.
    pub fn trail_everything(&mut self) {
        (self.watched, self.heap.boundary) = (u32::MAX, u32::MAX);
    }

    pub fn bytes(&self) -> usize {
        self.heap.bytes() as usize
            + (self.frames_top() + self.saved_top as usize) * size_of::<Cell>()
            + size_of_val(self.choices.as_slice())
            + size_of_val(self.history.as_slice())
            + self.ancestors.count as usize * 96
    }
}

//! The state of a top-down search, and its one move.

use super::atoms::Tables;
use super::call_site::CallSiteId;
use super::database::Database;
use super::exceptions::Thrown;
use super::goal::Goal;
use super::inspect::Watching;
use super::instruction::{Address, MOST_ARGUMENTS};
use super::program::{ProcedureId, Program};
use super::record::Step;
use super::repetition::Repetitions;
use super::sampling::Samples;
use super::setup::{Execution, Role, Setup};
use super::stacks::{Alternative, Stacks};
use super::subsidiary::Flaw;
use crate::builtins::{Report, Runtime, Switch};
use crate::engine::{Abort, Context, Incompleteness, Justification, Selection, UserQuestion};
use crate::host::{Limits, Progress, Stop};
use crate::kb::ClauseId;
use crate::logic::heap::{Cell, Heap};
use crate::logic::{Functor, Query, Term, Variable};

/// How the goals of a body are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// As a conjunction, whose order does not matter. A procedural goal aborts the search.
    #[default]
    Logic,
    /// As steps to take from left to right. Only `dif/2`, `freeze/2` and `when/2` wait, and errors are thrown at once.
    Prolog,
}

/// What one move did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Resolved(Justification),
    /// The selected goal cannot be decided. It is dropped, and the branch tainted.
    Passed,
    /// A subsidiary search begins.
    Entered,
    Failed(Failure),
    /// Nothing that changes the answer clause.
    Idle,
    Answer,
    /// The selected goal needs a reply to this.
    Question(Term),
    Request(Request),
    /// See [`Machine::abort`].
    Aborted,
    Exhausted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    NoClause,
    /// A built-in is false.
    Test,
    /// The user said no.
    Denied,
    Loop,
    Depth,
    Bound,
    /// The subsidiary search found a proof, so the negation fails.
    Refuted,
    Floundered,
    Tainted,
}

/// What a Prolog program needs its host to do before it goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request {
    /// Take the output that the runtime holds.
    Output,
    /// Give the runtime a line of input.
    Input,
    /// Save the changes to files that the runtime holds, and tell it how that went.
    Save,
    /// Load the file that this term names.
    Consult(Term),
    /// Start or stop the debugger.
    Switch(Switch),
    /// Show the port at which the debugger stands.
    Port,
    Report(Report, Term),
}

/// Why a run handed control back.
pub enum Yield {
    /// An instance of the query's head.
    Answer(Term),
    Question(UserQuestion),
    Request(Request),
    OutOfFuel,
    Exhausted,
}

/// A place where Prolog's answer may not be what the user expects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remark {
    /// It was called, and has no clauses.
    Undefined(Functor),
    /// That happened inside `catch/3`, which may have been meant to take the error that SWI-Prolog throws.
    NothingThrown,
    /// A negation or `\=` was decided while a variable that was needed later had no value.
    Unbound { clause: Option<ClauseId>, goal: Term },
    /// Prolog would never have finished this goal, so its answers were derived bottom-up.
    BottomUp(Term),
    /// The user made a goal fail, in the debugger.
    MadeToFail,
    /// A name that its caller lacks has reached this predicate of another module.
    Borrowed(Functor),
}

#[derive(Clone, Copy)]
pub(super) enum Next {
    Code(Address),
    /// The arguments are in the registers.
    Call(ProcedureId),
    Goals,
    Backtrack,
    /// The exception that was thrown goes to the newest `catch/3`.
    Unwind,
}

pub struct Machine {
    pub(super) stacks: Stacks,
    pub(super) program: Program,
    pub(super) next: Next,
    /// The interpreter's list. When that is used up, the machine goes on at its continuation.
    pub(super) goals: Cell,
    /// Where the goal of [`Next::Call`] is written.
    pub(super) caller: CallSiteId,
    pub(super) head: Cell,
    /// The arguments of the goal whose clauses are being tried, and the values of a clause's variables.
    pub(super) arguments: Vec<Cell>,
    pub(super) values: Vec<Cell>,
    pub(super) steps: Vec<Step>,
    pub(super) flaws: Vec<Flaw>,
    pub(super) tables: Tables,
    pub(super) database: Database,
    pub(super) watching: Option<Watching>,
    pub(super) keeps_parents: bool,
    /// The longest derivation allowed, and whether one was cut for that.
    pub(super) bound: u32,
    pub(super) bound_hit: bool,
    pub(super) abort: Option<Abort>,
    pub(super) thrown: Option<Thrown>,
    pub(super) next_collection: usize,
    /// Absent while the limit does not apply.
    depth_limit: Option<u32>,
    next_poll: u64,
    /// The flaw that taints the branch, and the work at which that was first seen.
    erring_since: Option<(u32, u64)>,
    pub runtime: Runtime,
    pub incompleteness: Vec<Incompleteness>,
    pub remarks: Vec<Remark>,
    pub(super) samples: Samples,
    pub(super) repetitions: Repetitions,
}

/// How much work passes between looks at the clock.
const POLL_EVERY: u64 = 1 << 12;

/// How much work a branch may do after an error, in the hope that it fails anyway.
const ERROR_PATIENCE: u64 = 1 << 18;

impl Machine {
    pub fn new(cx: &mut Context, query: &Query, mut setup: Setup) -> Machine {
        // Compiled code keeps no way up from a goal to its parent, which `why` needs.
        let asks = cx.kb.has_askables() && setup.analysis.as_ref().is_none_or(|analysis| analysis.whole.asks);
        if asks || setup.select != Selection::Leftmost {
            setup.execution = setup.execution.max(Execution::Stepwise);
        }
        let mut machine = Machine {
            stacks: Stacks::default(),
            next: Next::Goals,
            goals: Cell::NIL,
            caller: CallSiteId::UNKNOWN,
            head: Cell::NIL,
            arguments: Vec::new(),
            values: Vec::new(),
            steps: Vec::new(),
            flaws: Vec::new(),
            tables: Tables::default(),
            database: Database::default(),
            watching: None,
            keeps_parents: setup.execution == Execution::Recorded || asks,
            bound: u32::MAX,
            bound_hit: false,
            abort: None,
            thrown: None,
            next_collection: super::collect::NURSERY,
            depth_limit: None,
            next_poll: POLL_EVERY,
            erring_since: None,
            runtime: if setup.dialect == Dialect::Prolog {
                cx.cache.runtime.clone()
            } else {
                Runtime::default()
            },
            incompleteness: Vec::new(),
            remarks: Vec::new(),
            samples: Samples::default(),
            repetitions: Repetitions::new(setup.role == Role::Competing),
            program: Program::new(setup),
        };
        machine.set_limits(cx, 0);
        machine.pose(cx, query);
        machine
    }

    fn pose(&mut self, cx: &Context, Query(query): &Query) {
        let heap = &mut self.stacks.heap;
        // The query's variables take the first places, in order.
        self.values = query.names().iter().map(|_| heap.variable()).collect();
        self.head = heap.import(cx.terms, query.head, &mut self.values);
        let first = self.program.sites.add(cx.kb, cx.terms, query, None, true);
        let is_compiled = self.program.setup.execution == Execution::Compiled;
        if is_compiled && self.values.len() <= MOST_ARGUMENTS {
            let variables: Vec<Term> =
                (0..self.values.len() as u32).map(Variable).map(Term::variable).collect();
            if let Some(address) = self.program.compile(cx, query, &variables, first, None) {
                self.stacks
                    .registers
                    .iter_mut()
                    .zip(&self.values)
                    .for_each(|(to, cell)| *to = cell.new_if(true));
                self.next = Next::Code(address);
                return;
            }
        }
        let parent = if is_compiled { Goal::HIDDEN } else { Goal::ORPHAN };
        let like = Goal { parent, ..self.only_goal(Cell::NIL, first, self.stacks.lineage) };
        self.goals = Cell::NIL;
        self.push_clause_body(cx, query.body(), first, like);
    }

    pub fn dialect(&self) -> Dialect {
        self.program.dialect
    }

    /// Moves on until something happens, or `fuel` is spent.
    pub fn run(&mut self, cx: &mut Context, fuel: u64, other_bytes: usize) -> Result<Yield, Abort> {
        let end = self.work().saturating_add(fuel);
        self.runtime.budget.follow(&cx.budget);
        loop {
            let pause = end.min(self.next_poll);
            while self.work() < pause {
                let fuel = self.repetitions.fuel(self.work()).min(pause - self.work());
                let made = self.advance(cx, fuel as i64);
                if let Some(result) = self.yielded(cx, made) {
                    return result;
                }
            }
            if self.work() >= self.next_poll {
                self.next_poll = self.work() + POLL_EVERY;
                self.take_stock(cx, other_bytes)?;
                if self.has_output() {
                    return Ok(Yield::Request(Request::Output));
                }
            }
            if self.work() >= end {
                return Ok(Yield::OutOfFuel);
            }
        }
    }

    /// What the caller of a run gets for this move, unless the run goes on.
    #[inline(always)]
    pub(super) fn yielded(&mut self, cx: &mut Context, made: Move) -> Option<Result<Yield, Abort>> {
        Some(match made {
            Move::Answer => Ok(Yield::Answer(self.answer(cx))),
            Move::Question(question) => Ok(Yield::Question(self.inquiry(cx, question))),
            Move::Request(request) => Ok(Yield::Request(request)),
            Move::Exhausted => Ok(Yield::Exhausted),
            Move::Aborted => Err(self.abort()),
            Move::Resolved(_) | Move::Passed | Move::Entered | Move::Failed(_) | Move::Idle => return None,
        })
    }

    pub(super) fn has_output(&self) -> bool {
        !(self.runtime.output.pending.is_empty() && self.runtime.output.pending_errors.is_empty())
    }

    /// Checks the limits, and raises an error whose branch has gone on for too long to fail anyway.
    fn take_stock(&mut self, cx: &Context, other_bytes: usize) -> Result<(), Abort> {
        let polled = self.poll(cx, other_bytes);
        self.sample(polled.is_err());
        let taint = self.stacks.state.taint.map(|taint| (taint, &self.flaws[taint as usize]));
        let Some((taint, Flaw::Error(error))) = taint else { return Ok(polled?) };
        let work = self.stacks.heap.work();
        self.erring_since.take_if(|since| since.0 != taint);
        match polled {
            Ok(()) if work - self.erring_since.get_or_insert((taint, work)).1 <= ERROR_PATIENCE => Ok(()),
            Err(Stop::Interrupted) => Err(Stop::Interrupted.into()),
            _ => Err(Abort::Error(error.clone())),
        }
    }

    pub fn poll(&mut self, cx: &Context, other_bytes: usize) -> Result<(), Stop> {
        let stacks = &self.stacks;
        if stacks.heap.len().max(stacks.frames_top()) > Heap::MOST_CELLS
            || stacks.choices.len() > Heap::MOST_ARGUMENTS / 2
        {
            return Err(Stop::Memory);
        }
        if matches!(self.program.setup.role, Role::DryRun | Role::Tracing) {
            self.runtime.output.pending.clear();
            self.runtime.output.pending_errors.clear();
        }
        self.set_limits(cx, other_bytes);
        cx.poll(self.bytes() + other_bytes, Progress::TopDown { steps: self.work() })
    }

    fn set_limits(&mut self, cx: &Context, other_bytes: usize) {
        let (own, most) = (self.bytes() as u64, cx.budget.most_bytes());
        self.runtime.room = most.saturating_sub(own + (cx.shared_bytes() + other_bytes) as u64);
        // A recursion that takes no memory may go on for as long as there is time, unless the user asked for a limit.
        let applies = |&depth: &usize| {
            Some(depth) < Limits::default().depth
                || self.dialect() == Dialect::Logic
                    && (self.stacks.choices.len() > depth / 2 || own > most / 4)
        };
        self.depth_limit = self.depth_limit.or(cx
            .budget
            .limits
            .depth
            .filter(applies)
            .and_then(|depth| depth.try_into().ok()));
    }

    /// Whether a goal of a clause at this depth is past the limit.
    pub(super) fn is_too_deep(&self, depth: u32) -> bool {
        self.depth_limit.is_some_and(|limit| depth > limit)
    }

    /// Whether there is anything left to try after the present answer.
    pub fn has_choices(&self) -> bool {
        self.stacks.choices.len() > 1
    }

    pub fn work(&self) -> u64 {
        self.stacks.heap.work()
    }

    pub fn bytes(&self) -> usize {
        self.stacks.bytes()
            + self.program.bytes()
            + self.tables.bytes
            + (self.database.bytes + self.runtime.globals.bytes) as usize
            + self.runtime.output.bytes()
            + self.runtime.streams.bytes()
            + size_of_val(self.flaws.as_slice())
            + size_of_val(self.steps.as_slice())
            + self.stacks.heap.bytes_in_bags()
    }

    /// What ended the search, after [`Move::Aborted`].
    pub fn abort(&mut self) -> Abort {
        self.abort.take().unwrap_or(Abort::Stop(Stop::Interrupted))
    }

    pub(super) fn abort_with(&mut self, abort: impl Into<Abort>) -> Move {
        self.abort = Some(abort.into());
        Move::Aborted
    }

    pub(super) fn remark(&mut self, remark: Remark) {
        let alike = self
            .remarks
            .iter()
            .filter(|known| std::mem::discriminant(*known) == std::mem::discriminant(&remark));
        if alike.count() < if let Remark::Undefined(_) = remark { 3 } else { 1 }
            && !self.remarks.contains(&remark)
        {
            self.remarks.push(remark);
        }
    }

    /// The query's head as it is now bound.
    pub fn answer(&mut self, cx: &mut Context) -> Term {
        self.stacks.heap.export(cx.terms, self.head)
    }

    /// Whether the moves that it makes now are steps of a derivation.
    pub(super) fn is_stepping(&self) -> bool {
        self.program.setup.execution != Execution::Compiled && !self.stacks.state.is_opaque
    }

    /// One move, which in compiled code may do up to `fuel` of work.
    #[inline(always)]
    pub(super) fn advance(&mut self, cx: &mut Context, fuel: i64) -> Move {
        let needs_each_call = self.stacks.heap.must_wake()
            || self.stacks.heap.len() > self.next_collection
            || self.is_too_deep(self.stacks.lineage.depth().saturating_add(2 * POLL_EVERY as u32));
        self.stacks.heap.refuel(if needs_each_call { fuel.min(0) } else { fuel });
        let made = match self.next {
            Next::Code(address) => self.run_code(cx, address),
            Next::Call(procedure) => self.call(cx, procedure),
            Next::Goals => self.interpret(cx),
            Next::Backtrack => self.backtrack(cx),
            Next::Unwind => self.unwind(cx),
        };
        if matches!(made, Move::Failed(_) | Move::Answer) {
            self.next = Next::Backtrack;
        }
        made
    }

    fn backtrack(&mut self, cx: &mut Context) -> Move {
        if let Some(address) = self.stacks.retry_code(&self.program) {
            self.next = Next::Code(address);
            return Move::Idle;
        }
        self.stacks.heap.fuel -= 1;
        self.stacks.restore();
        let alternative = self.stacks.newest().alternative;
        if !matches!(alternative, Alternative::Exhausted | Alternative::Clauses { .. }) {
            self.stacks.pop_choice();
        }
        let has_goal = matches!(
            alternative,
            Alternative::Listed { .. }
                | Alternative::Atoms { .. }
                | Alternative::Branch(_)
                | Alternative::Negation { .. }
                | Alternative::Generator { .. }
        );
        let made = match (alternative, has_goal.then(|| self.goal(self.stacks.get(0))).flatten()) {
            (Alternative::Exhausted, _) => return Move::Exhausted,
            (Alternative::Clauses { store, cursor, purpose }, _) => {
                self.retry_clauses(cx, store, cursor, purpose)
            }
            (Alternative::Probe { procedure, clauses }, _) => self.end_probe(cx, procedure, clauses, false),
            (Alternative::Opaque { has_succeeded: false }, _) => return Move::Failed(Failure::Test),
            (Alternative::Listed { list, next }, Some(goal)) => self.try_listed(cx, goal, list, next),
            (Alternative::Atoms { table, next }, Some(goal)) => self.try_atoms(cx, goal, table, next),
            (Alternative::Branch(number), Some(goal)) => self.retry_branch(goal, number),
            (Alternative::Negation { flaw }, Some(goal)) => return self.leave_negation(goal, flaw),
            (Alternative::Generator { table, clauses }, Some(goal)) => {
                return self.end_round(cx, goal, table, clauses);
            }
            _ => Move::Failed(Failure::NoClause),
        };
        // Running out of clauses is no dead end of its own.
        if let Move::Failed(_) = made {
            self.next = Next::Backtrack;
            return Move::Idle;
        }
        made
    }
}

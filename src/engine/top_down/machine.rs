//! The state of a top-down search, and its one move.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::ancestors::Ancestors;
use super::code::{Code, SiteId};
use super::heap::{Cell, Heap};
use super::procedure::{Cursor, END};
use super::stacks::{Alternative, Choice, Flaw, Goal, GoalId, Sizes, State};
use super::waiting::Watchers;
use super::world::World;
use crate::analysis::ProgramAnalysis;
use crate::builtins::Literal;
use crate::engine::context::note_incompleteness;
use crate::engine::{Abort, Context, Incompleteness, Justification, Selection, UserQuestion};
use crate::host::{Progress, Stop};
use crate::logic::{Query, Term};

#[derive(Clone, Default)]
pub struct Setup {
    pub select: Selection,
    /// Whether an assumable may be assumed. Nothing here checks that for consistency.
    pub assume: bool,
    /// Whether to keep what a proof needs.
    pub recording: bool,
    /// Whether several steps may be taken as one, which only a search that nobody watches can afford.
    pub shortcuts: bool,
    /// Where given, recursive Datalog goals go to the bottom-up engine.
    pub handoff: Option<Rc<ProgramAnalysis>>,
    /// Where given, an atom is true if it is in here, and no clause is used.
    pub world: Option<Rc<World>>,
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
    /// See [`Machine::halt`].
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

/// Why a run handed control back.
pub enum Yield {
    /// An instance of the query's head.
    Answer(Term),
    Question(UserQuestion),
    OutOfFuel,
    Exhausted,
}

pub struct Machine {
    pub(super) setup: Setup,
    pub(super) heap: Heap,
    pub(super) goals: Vec<Goal>,
    pub(super) choices: Vec<Choice>,
    pub(super) watchers: Watchers,
    pub(super) ancestors: Ancestors,
    pub(super) records: Vec<super::record::Record>,
    pub(super) flaws: Vec<Flaw>,
    pub(super) now: State,
    pub(super) registers: Vec<Cell>,
    pub(super) arguments: Vec<Cell>,
    pub(super) tables: Vec<Vec<Term>>,
    /// For each goal that was handed off, its table, unless the bottom-up engine could not decide it.
    pub(super) handed: FxHashMap<Term, Option<u32>>,
    /// By predicate, whether its goals are handed off.
    pub(super) handed_off: Vec<bool>,
    pub(super) watching: super::inspect::Watching,
    pub(super) head: Cell,
    /// Whether the next move is a return to the latest choice.
    pub(super) failing: bool,
    pub(super) depth_limit: u32,
    /// The longest derivation allowed, and whether one was cut for that.
    pub(super) bound: u32,
    pub(super) bound_hit: bool,
    pub(super) abort: Option<Abort>,
    next_poll: u64,
    /// The flaw that taints the branch, and the work at which that was first seen.
    erring_since: (u32, u64),
    pub steps: u64,
    pub incompleteness: Vec<Incompleteness>,
}

/// How many moves pass between looks at the clock.
const POLL_EVERY: u64 = 1 << 12;

/// How much work a branch may do after an error, in the hope that it fails anyway.
const ERROR_PATIENCE: u64 = 1 << 18;

impl Machine {
    pub fn new(cx: &mut Context, query: &Query, setup: Setup) -> Machine {
        let mut heap = Heap::default();
        // The query's variables take the first places, in order.
        let mut registers: Vec<Cell> = query.0.names().iter().map(|_| heap.fresh()).collect();
        let whole = crate::logic::Clause::new(
            query.0.head,
            &[query.body(), &[query.0.head]].concat(),
            query.0.names(),
        );
        let code = Code::compile(cx.kb, cx.terms, &whole, None, &mut cx.cache.program.sites);
        let offset = code.build(0, &mut heap, &mut registers);
        let (body, head) = code.goals.split_at(query.body().len());
        let mut machine = Machine {
            handed_off: setup
                .handoff
                .as_ref()
                .map_or(Vec::new(), |analysis| analysis.recursive_datalog(cx.kb)),
            setup,
            heap,
            goals: Vec::new(),
            choices: Vec::new(),
            watchers: Watchers::default(),
            ancestors: Ancestors::default(),
            records: Vec::new(),
            flaws: Vec::new(),
            now: State { goal: END, waiting: 0, length: 0, taint: END, negation: END },
            registers,
            arguments: Vec::new(),
            tables: Vec::new(),
            handed: FxHashMap::default(),
            watching: Default::default(),
            head: head[0].cell(offset),
            failing: false,
            depth_limit: cx.budget.limits.depth.map_or(END, |depth| u32::try_from(depth).unwrap_or(END)),
            bound: END,
            bound_hit: false,
            abort: None,
            next_poll: POLL_EVERY,
            erring_since: (END, 0),
            steps: 0,
            incompleteness: Vec::new(),
        };
        let root = Goal { cell: Term::NONE, next: END, parent: END, site: 0, depth: 0, ancestor: END };
        machine.push_body(body.iter().map(|goal| (goal.cell(offset), goal.site)), root);
        machine
    }

    /// Moves on until something happens, or `fuel` is spent.
    pub fn run(&mut self, cx: &mut Context, fuel: u64, other_bytes: usize) -> Result<Yield, Abort> {
        let end = self.work().saturating_add(fuel);
        // The quick loop keeps no way up from a goal to its parent, which `why` needs.
        let sprints =
            self.setup.shortcuts && self.setup.select == Selection::Leftmost && !cx.kb.has_askables();
        loop {
            let pause = end.min(self.next_poll);
            while self.work() < pause {
                if sprints {
                    self.sprint(cx, pause);
                }
                match self.advance(cx) {
                    Move::Answer => return Ok(Yield::Answer(self.answer(cx))),
                    Move::Question(question) => return Ok(Yield::Question(self.inquiry(cx, question))),
                    Move::Exhausted => return Ok(Yield::Exhausted),
                    Move::Aborted => return Err(self.abort()),
                    _ => {}
                }
            }
            if self.work() >= self.next_poll {
                self.next_poll = self.work() + POLL_EVERY;
                self.take_stock(cx, other_bytes)?;
            }
            if self.work() >= end {
                return Ok(Yield::OutOfFuel);
            }
        }
    }

    /// Checks the limits, and raises an error whose branch has gone on for too long to fail anyway.
    fn take_stock(&mut self, cx: &Context, other_bytes: usize) -> Result<(), Abort> {
        let polled = self.poll(cx, other_bytes);
        let Some(Flaw::Error(error)) = self.flaws.get(self.now.taint as usize) else { return Ok(polled?) };
        if self.erring_since.0 != self.now.taint {
            self.erring_since = (self.now.taint, self.work());
        }
        match polled {
            Ok(()) if self.work() - self.erring_since.1 <= ERROR_PATIENCE => Ok(()),
            Err(Stop::Interrupted) => Err(Stop::Interrupted.into()),
            _ => Err(Abort::Error(error.clone())),
        }
    }

    pub fn poll(&self, cx: &Context, other_bytes: usize) -> Result<(), Stop> {
        if self.heap.cells.len() > Term::PLACES / 4 * 3 || self.goals.len() > Term::PLACES {
            return Err(Stop::Memory);
        }
        cx.poll(self.bytes() + other_bytes, Progress::TopDown { steps: self.steps })
    }

    #[inline(always)]
    pub fn work(&self) -> u64 {
        self.steps + self.heap.walked
    }

    pub fn bytes(&self) -> usize {
        self.heap.bytes()
            + size_of_val(self.goals.as_slice())
            + size_of_val(self.choices.as_slice())
            + size_of_val(self.flaws.as_slice())
            + size_of_val(self.records.as_slice())
            + (self.watchers.len() + self.ancestors.len() + self.handed.len()) * 56
    }

    /// How many goals went to the bottom-up engine.
    pub fn handed_goals(&self) -> usize {
        self.tables.len()
    }

    /// What ended the search, after [`Move::Halted`].
    pub fn abort(&mut self) -> Abort {
        self.abort.take().unwrap_or(Abort::Stop(Stop::Interrupted))
    }

    /// The query's head as it is now bound.
    pub fn answer(&mut self, cx: &mut Context) -> Term {
        self.heap.export(cx.terms, self.head)
    }

    #[inline(always)]
    pub fn advance(&mut self, cx: &mut Context) -> Move {
        self.steps += 1;
        let made = if self.failing {
            self.backtrack(cx)
        } else if let Some(&goal) = self.goals.get(self.now.goal as usize) {
            match cx.cache.program.sites[goal.site as usize].literal {
                _ if self.now.length >= self.bound => self.cut(Flaw::Bound, Failure::Bound),
                Some(Literal::Atom(functor)) => self.call(cx, goal, functor),
                _ => self.execute(cx, goal),
            }
        } else {
            self.finish(cx)
        };
        self.failing |= matches!(made, Move::Failed(_) | Move::Answer);
        made
    }

    #[inline(always)]
    fn backtrack(&mut self, cx: &mut Context) -> Move {
        let Some(choice) = self.choices.pop() else { return Move::Exhausted };
        self.restore(&choice);
        self.failing = false;
        let goal = self.goals[self.now.goal as usize];
        let made = match choice.alternative {
            Alternative::Clauses { cursor, ancestor } => self.retry(cx, goal, cursor, ancestor),
            Alternative::Few { untried } => {
                self.retry(cx, goal, Cursor::at(untried.trailing_zeros()), goal.ancestor)
            }
            Alternative::Listed { list, next, ancestor } => self.try_listed(cx, goal, list, next, ancestor),
            Alternative::Atoms { table, next } => self.try_atoms(cx, goal, table, next),
            Alternative::Branch(branches) => self.take_branch(cx, goal, branches, true),
            Alternative::Negation { flaw } => return self.leave_negation(goal, flaw),
        };
        // Running out of clauses is no dead end of its own.
        if let Move::Failed(_) = made {
            self.failing = true;
            return Move::Idle;
        }
        made
    }

    #[inline(always)]
    pub(super) fn sizes(&self) -> Sizes {
        Sizes {
            cells: self.heap.cells.len() as u32,
            trail: self.heap.trail.len() as u32,
            goals: self.goals.len() as u32,
            watchers: self.watchers.len() as u32,
            ancestors: self.ancestors.len() as u32,
            records: self.records.len() as u32,
        }
    }

    #[inline(always)]
    pub(super) fn restore(&mut self, choice: &Choice) {
        let sizes = choice.sizes;
        self.now = choice.state;
        self.heap.undo(sizes.trail as usize, sizes.cells as usize);
        self.goals.truncate(sizes.goals as usize);
        self.watchers.truncate(sizes.watchers as usize);
        self.ancestors.truncate(sizes.ancestors as usize);
        self.records.truncate(sizes.records as usize);
    }

    #[inline(always)]
    pub(super) fn push_goal(&mut self, goal: Goal) {
        self.now.goal = self.goals.len() as GoalId;
        self.goals.push(goal);
    }

    /// Puts goals in front, to be selected in the order of the selection rule. They take after `like`.
    #[inline(always)]
    pub(super) fn push_body(&mut self, body: impl DoubleEndedIterator<Item = (Cell, SiteId)>, like: Goal) {
        let leftmost = self.setup.select == Selection::Leftmost;
        let push = |(cell, site)| self.push_goal(Goal { cell, site, next: self.now.goal, ..like });
        if leftmost { body.rev().for_each(push) } else { body.for_each(push) }
    }

    /// Drops the selected goal as resolved.
    #[inline(always)]
    pub(super) fn resolved(&mut self, goal: Goal, justification: Justification) -> Move {
        if self.setup.recording {
            self.records.push(super::record::Record { goal: self.now.goal, justification });
        }
        self.now.goal = goal.next;
        self.now.length += 1;
        Move::Resolved(justification)
    }

    fn keep(&mut self, flaw: Flaw) -> u32 {
        if !matches!((self.flaws.last(), &flaw), (Some(Flaw::Incompleteness(last)), Flaw::Incompleteness(cause)) if last == cause)
            && !matches!((self.flaws.last(), &flaw), (Some(Flaw::Bound), Flaw::Bound))
        {
            self.flaws.push(flaw);
        }
        self.flaws.len() as u32 - 1
    }

    /// Goes on without the selected goal, on a branch that can no longer be a proof.
    pub(super) fn pass(&mut self, goal: Goal, flaw: Flaw) -> Move {
        if self.now.taint == END {
            self.now.taint = self.keep(flaw);
        }
        self.now.goal = goal.next;
        self.now.length += 1;
        Move::Passed
    }

    /// Gives up a branch that might have led to a proof.
    pub(super) fn cut(&mut self, flaw: Flaw, failure: Failure) -> Move {
        let flaw = match self.flaws.get(self.now.taint as usize) {
            Some(earlier) if failure != Failure::Bound => earlier.clone(),
            _ => flaw,
        };
        if self.now.negation != END {
            let is_bound = matches!(flaw, Flaw::Bound);
            let kept = self.keep(flaw);
            if let Alternative::Negation { flaw } = &mut self.choices[self.now.negation as usize].alternative
                && (*flaw == END || is_bound)
            {
                *flaw = kept;
            }
            return Move::Failed(failure);
        }
        match flaw {
            Flaw::Incompleteness(cause) => note_incompleteness(&mut self.incompleteness, cause),
            Flaw::Bound => self.bound_hit = true,
            Flaw::Error(error) => {
                self.abort = Some(Abort::Error(error));
                return Move::Aborted;
            }
        }
        Move::Failed(failure)
    }
}

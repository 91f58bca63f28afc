//! Propagation: the propagators, the changes that wake them, and the queue that runs them to a fixed point (AC-3).

use std::collections::VecDeque;

use super::log::{ConstraintId, Event, Log};
use super::matching::Matching;
use super::store::{DEGREE, WAITING};
use super::sweep::Sweep;
use crate::builtins::call::{BETWEEN_CHECKS, Outcome};
use crate::builtins::{Call, Exception, Runtime};
use crate::logic::heap::{Cell, Heap, Tag};
use crate::logic::{Functor, Symbol, Terms, symbol};

/// A constraint cannot hold, or else the solver has an exception to throw.
pub(super) struct Failed;
pub(super) type Step = Result<(), Failed>;

#[inline(always)]
pub(super) fn require(holds: bool) -> Step {
    if holds { Ok(()) } else { Err(Failed) }
}

/// What a propagator can wait for. Each includes the first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    Value,
    Min,
    Max,
    Bounds,
    Any,
}

impl Change {
    pub const ALL: [Change; 5] = [Change::Value, Change::Min, Change::Max, Change::Bounds, Change::Any];
}

macro_rules! kinds {
    ($($kind:ident)*) => {
        /// The propagators. Those from `Element` on are costly, and run only once the others have come to rest.
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub(super) enum Kind { $($kind),* }
        const KINDS: &[Kind] = &[$(Kind::$kind),*];
    };
}

kinds! {
    Offset Distance Different Equal Unequal AtMost Binary Connective Member Apart Function
    Element Table Distinct Cardinality Circuit Cumulative
}

/// The address of a structure on the heap: a state, the goal that made it, and the arguments of its kind.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Propagator(pub usize);

/// `[]` once it is entailed. Until then, its number in the log, its kind, and whether it is queued.
const STATE: usize = 1;
const GOAL: usize = 2;
const ARGUMENTS: usize = 3;
const QUEUED: u32 = 1;

/// What the solver keeps between calls.
#[derive(Clone, Default)]
pub struct Workspace {
    pub log: Option<Box<Log>>,
    /// For each variable that has got its value, the propagators that waited only for that, and the value.
    fixed: Vec<(Cell, Cell)>,
    /// Those in which two variables may have become one.
    merged: Vec<Propagator>,
    queues: [VecDeque<Propagator>; 2],
    sweep: Sweep,
    pub(super) matching: Option<Box<Matching>>,
    /// For each search for an optimum that is under way, the least cost so far.
    pub(super) incumbents: Vec<super::Int>,
    propagations: u32,
    hook: Option<Symbol>,
}

/// One call of a constraint, with the propagation that follows it.
pub(super) struct Solver<'a> {
    pub heap: &'a mut Heap,
    pub terms: &'a mut Terms,
    pub runtime: &'a mut Runtime,
    pub arguments: &'a [Cell],
    pub is_logging: bool,
    /// The goal that new propagators stand for, and its number in the log.
    pub goal: Cell,
    pub constraint: ConstraintId,
    is_replacing: bool,
    /// Work that has yet to be counted off the fuel.
    pub long_work: std::cell::Cell<i64>,
    pub has_long_numbers: std::cell::Cell<bool>,
    /// The work at which it gives up.
    pub most_work: u64,
    pub exception: Option<Exception>,
    /// The size of the heap when the limits were first looked at.
    first_bytes: Option<u64>,
}

impl<'a> Solver<'a> {
    #[inline(always)]
    pub fn new(call: &'a mut Call) -> Solver<'a> {
        Solver {
            is_logging: call.runtime.constraints.log.is_some(),
            heap: call.heap,
            terms: call.terms,
            runtime: call.runtime,
            arguments: call.arguments,
            goal: Cell::NIL,
            constraint: ConstraintId(0),
            is_replacing: false,
            long_work: 0.into(),
            has_long_numbers: false.into(),
            most_work: u64::MAX,
            exception: None,
            first_bytes: None,
        }
    }

    /// Makes a change, and propagates it.
    #[inline(always)]
    pub fn solve(call: &mut Call, change: impl FnOnce(&mut Solver) -> Step) -> Outcome {
        let mut solver = Solver::new(call);
        if solver.is_logging {
            solver.log_beginning();
        }
        let changed = change(&mut solver);
        let holds = solver.settle(changed);
        solver.exception.map_or(Ok(holds), Err)
    }

    /// The same, for the constraint that `call` is a goal of.
    pub fn post(call: &mut Call, name: &str, change: fn(&mut Solver) -> Step) -> Outcome {
        Solver::solve(call, |solver| {
            solver.goal = solver.heap.compound(solver.terms.symbol(name), solver.arguments);
            solver.log_posting()?;
            change(solver)
        })
    }

    #[inline]
    pub fn argument(&self, place: usize) -> Cell {
        self.value(self.arguments[place]).shared()
    }

    pub fn call(&mut self) -> Call<'_> {
        Call { heap: self.heap, terms: self.terms, runtime: self.runtime, arguments: self.arguments }
    }

    #[cold]
    pub fn throw(&mut self, exception: impl FnOnce(&mut Call) -> Exception) -> Failed {
        self.exception = Some(exception(&mut self.call()));
        Failed
    }

    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Call) -> Result<T, Exception>) -> Result<T, Failed> {
        work(&mut self.call()).map_err(|exception| self.throw(|_| exception))
    }

    /// The name and arity of a term, or `("", 0)`.
    pub fn spelling(&self, term: Cell) -> (&str, u32) {
        self.heap.functor(term).map_or(("", 0), |own| (self.terms.text(own.name), own.arity))
    }

    /// The name of each record, which is that of the goal that runs when its variable is bound.
    pub fn hook(&mut self) -> Symbol {
        *self.runtime.constraints.hook.get_or_insert_with(|| self.terms.private_symbol("propagate"))
    }

    pub fn propagation(&self) -> u32 {
        self.runtime.constraints.propagations
    }

    /// Counts work, and keeps the limits. The caller holds `bytes` that are not on the heap.
    #[inline(always)]
    pub fn spend(&mut self, work: usize, bytes: usize) -> Step {
        self.heap.fuel -= work as i64 + self.long_work.take();
        if self.heap.fuel >= -BETWEEN_CHECKS { Ok(()) } else { self.check_limits(bytes) }
    }

    #[cold]
    fn check_limits(&mut self, bytes: usize) -> Step {
        let now = self.heap.bytes();
        let grown = now.saturating_sub(*self.first_bytes.get_or_insert(now)) + bytes as u64;
        if self.heap.work() > self.most_work || self.heap.len() > Heap::MOST_CELLS {
            return Err(self.throw(|_| Exception::OutOfMemory));
        }
        self.attempt(|call| call.reserve(grown).and_then(|()| call.check_work()))
    }

    /// Makes a propagator of the present goal, and queues it. Its variables must have domains.
    pub fn propagator(&mut self, kind: Kind, arguments: &[Cell]) -> Propagator {
        let term = self.heap.begin(Functor::new(symbol::ANONYMOUS, ARGUMENTS - 1 + arguments.len()));
        self.heap.push_pair(Cell::pair(self.constraint.0 as u32, (kind as u32) << 1), self.goal);
        self.heap.extend(arguments.iter().map(|argument| argument.shared()));
        self.heap.add_constraint(term);
        self.schedule(Propagator(term.address()));
        Propagator(term.address())
    }

    /// The same, waiting for one kind of change to every argument.
    pub fn watching(&mut self, kind: Kind, arguments: &[Cell], change: Change) {
        let propagator = self.propagator(kind, arguments);
        arguments.iter().for_each(|&x| self.subscribe(propagator, x, change));
    }

    pub fn subscribe(&mut self, propagator: Propagator, x: Cell, change: Change) {
        let x = self.value(x);
        if x.is_variable() {
            if !self.is_replacing {
                self.heap.overwrite(self.record(x) + DEGREE, Cell::count(self.degree(x) + 1));
            }
            let place = self.record(x) + WAITING + change as usize;
            let mut rest = self.heap.at(place);
            while rest.is(Tag::List)
                && self.kind(Propagator(self.heap.at(rest.address()).address())).is_none()
            {
                rest = self.heap.at(rest.address() + 1);
            }
            self.heap.push_pair(Cell::pointer(Tag::Structure, propagator.0), rest);
            self.heap.overwrite(place, Cell::pointer(Tag::List, self.heap.len() - 2));
        }
    }

    pub fn degree(&self, variable: Cell) -> usize {
        self.heap.at(self.record(variable) + DEGREE).as_count()
    }

    /// Those that are not entailed, and wait for this change to a record.
    pub fn waiting(&self, record: usize, change: Change) -> impl Iterator<Item = Propagator> {
        self.heap
            .each_item(self.heap.at(record + WAITING + change as usize))
            .map(|own| Propagator(own.address()))
            .filter(|&own| self.kind(own).is_some())
    }

    /// `None` once it is entailed.
    #[inline(always)]
    pub fn kind(&self, propagator: Propagator) -> Option<Kind> {
        let state = self.heap.at(propagator.0 + STATE);
        (state != Cell::NIL).then(|| KINDS[state.as_pair().1 as usize >> 1])
    }

    pub fn goal_of(&self, propagator: Propagator) -> Cell {
        self.heap.at(propagator.0 + GOAL)
    }

    /// Not dereferenced.
    #[inline(always)]
    pub fn parts(&self, propagator: Propagator) -> &[Cell] {
        let count = self.heap.at(propagator.0).as_functor().arity as usize + 1 - ARGUMENTS;
        self.heap.cells_at(propagator.0 + ARGUMENTS, count).unwrap_or_default()
    }

    #[inline(always)]
    pub fn part(&self, propagator: Propagator, place: usize) -> Cell {
        self.value(self.heap.at(propagator.0 + ARGUMENTS + place))
    }

    pub fn set_part(&mut self, propagator: Propagator, place: usize, value: Cell) {
        self.heap.overwrite(propagator.0 + ARGUMENTS + place, value);
    }

    /// It need never run again.
    #[inline]
    pub fn entail(&mut self, propagator: Propagator) -> Step {
        if self.set_queued(propagator, false) {
            self.heap.overwrite(propagator.0 + STATE, Cell::NIL);
        }
        Ok(())
    }

    /// The propagators that are made next take the place of this one.
    pub fn replace(&mut self, propagator: Propagator) -> Step {
        let number = self.heap.at(propagator.0 + STATE).as_pair().0;
        (self.goal, self.constraint) = (self.goal_of(propagator), ConstraintId(number as usize));
        self.is_replacing = true;
        self.entail(propagator)
    }

    /// Says whether it is not entailed. The queue is empty at every choice, so the mark needs no trail.
    #[inline(always)]
    fn set_queued(&mut self, propagator: Propagator, is_queued: bool) -> bool {
        let state = self.heap.at(propagator.0 + STATE);
        let (number, marks) = state.as_pair();
        if state != Cell::NIL {
            self.heap.set_untrailed(
                propagator.0 + STATE,
                Cell::pair(number, marks & !QUEUED | u32::from(is_queued)),
            );
        }
        state != Cell::NIL
    }

    #[inline(always)]
    fn schedule(&mut self, propagator: Propagator) {
        let marks = self.heap.at(propagator.0 + STATE).as_pair().1;
        if marks & QUEUED == 0 && self.set_queued(propagator, true) {
            let is_costly = marks >> 1 >= Kind::Element as u32;
            self.runtime.constraints.queues[usize::from(is_costly)].push_back(propagator);
        }
    }

    #[inline(always)]
    fn wake(&mut self, record: usize, change: Change) {
        let mut list = self.heap.at(record + WAITING + change as usize);
        while list.is(Tag::List) {
            let (propagator, rest) = self.heap.pair_at(list.address());
            self.schedule(Propagator(propagator.address()));
            list = rest;
        }
    }

    /// A domain has lost values, and still has several.
    #[inline(always)]
    pub fn notify(&mut self, record: usize, has_new_min: bool, has_new_max: bool) {
        if has_new_min {
            self.wake(record, Change::Min);
        }
        if has_new_max {
            self.wake(record, Change::Max);
        }
        if has_new_min || has_new_max {
            self.wake(record, Change::Bounds);
        }
        self.wake(record, Change::Any);
    }

    #[inline]
    pub fn fix(&mut self, variable: Cell, record: usize, value: Cell) {
        self.heap.bind_without_hook(variable, value);
        self.notify_value(record, value);
    }

    fn notify_value(&mut self, record: usize, value: Cell) {
        let waiting = self.heap.at(record + WAITING);
        if waiting != Cell::NIL {
            self.runtime.constraints.fixed.push((waiting, value));
        }
        self.notify(record, true, true);
    }

    /// Makes two operands one.
    pub fn equate(&mut self, x: Cell, y: Cell) -> Step {
        let (x, y) = (self.value(x), self.value(y));
        let (younger, older) =
            if !y.is_variable() || x.is_variable() && x.address() > y.address() { (x, y) } else { (y, x) };
        if younger == older || !younger.is_variable() {
            return require(younger == older || self.int(x) == self.int(y));
        }
        let record = self.record(younger);
        self.heap.bind_without_hook(younger, older);
        self.hand_over(record, older)
    }

    /// The variable that had this record has been bound to `value`.
    fn hand_over(&mut self, record: usize, value: Cell) -> Step {
        let (value, domain) = (self.operand(value)?, self.domain_in(record));
        if !value.is_variable() {
            if self.is_logging {
                let (variable, given) = (self.number_of(record), self.domain(value));
                self.log(Event::Given { variable, value: given.min().clone() });
                let to = domain.intersection(&given);
                self.log(Event::Narrowed { variable, from: domain.clone(), to });
            }
            self.intersect(value, &domain)?;
            self.notify_value(record, value);
            return Ok(());
        }
        self.log(Event::Merged {
            variable: self.number_of(record),
            into: self.number_of(self.record(value)),
        });
        for change in Change::ALL {
            for propagator in self.waiting(record, change).collect::<Vec<_>>() {
                self.subscribe(propagator, value, change);
                self.runtime.constraints.merged.push(propagator);
            }
        }
        self.intersect(value, &domain)
    }

    /// Unification has bound these constrained variables. All are checked before any propagator sees their values.
    pub fn take_bindings(&mut self, mut variables: Cell) -> Step {
        self.log(Event::Unified);
        while variables.is(Tag::List) {
            let (variable, rest) = self.heap.pair_at(variables.address());
            let record = self.heap.take_attribute(variable);
            if record != Cell::NIL {
                self.hand_over(record.address(), variable)?;
            }
            variables = rest;
        }
        Ok(())
    }

    /// Propagates a change if it was made, and says whether all went well. It leaves the queues empty.
    pub fn settle(&mut self, changed: Step) -> bool {
        let holds = changed.and_then(|()| self.propagate()).is_ok();
        if !holds {
            self.runtime.constraints.fixed.clear();
            self.runtime.constraints.merged.clear();
            while let Some(propagator) = self.next_queued() {
                self.set_queued(propagator, false);
            }
        }
        // An error or a limit is no failure, and leaves the propagation unfinished.
        if self.is_logging && self.exception.is_none() {
            self.log(if holds { Event::Settled } else { Event::Failed });
        }
        self.heap.fuel -= self.long_work.take();
        self.runtime.constraints.propagations = self.propagation().wrapping_add(1);
        holds
    }

    #[inline(always)]
    fn next_queued(&mut self) -> Option<Propagator> {
        let Workspace { queues: [cheap, costly], sweep, .. } = &mut self.runtime.constraints;
        if self.has_long_numbers.get() {
            sweep.queued.extend(cheap.drain(..));
            return sweep.next().or_else(|| costly.pop_front());
        }
        cheap.pop_front().or_else(|| costly.pop_front())
    }

    fn propagate(&mut self) -> Step {
        loop {
            if let Some(propagator) = self.runtime.constraints.merged.pop() {
                match self.kind(propagator) {
                    Some(kind @ (Kind::Equal | Kind::Unequal | Kind::AtMost | Kind::Binary)) => {
                        self.simplify(propagator, kind)?
                    }
                    _ => self.schedule(propagator),
                }
            } else if let Some((mut list, value)) = self.runtime.constraints.fixed.pop() {
                while list.is(Tag::List) {
                    let (propagator, rest) = self.heap.pair_at(list.address());
                    self.heap.fuel -= 1;
                    self.run(Propagator(propagator.address()), Some(value))?;
                    list = rest;
                }
            } else if let Some(propagator) = self.next_queued() {
                self.set_queued(propagator, false);
                self.run(propagator, None)?;
            } else {
                return Ok(());
            }
            self.spend(2, 0)?;
        }
    }

    /// Runs a propagator that would find nothing new in its own changes.
    pub fn idempotent(&mut self, propagator: Propagator, run: fn(&mut Self, Propagator) -> Step) -> Step {
        self.set_queued(propagator, true);
        let step = run(self, propagator);
        self.set_queued(propagator, false);
        step
    }

    /// `value` is that of the variable that woke it, if it waited only for values.
    #[inline(always)]
    fn run(&mut self, propagator: Propagator, value: Option<Cell>) -> Step {
        let Some(kind) = self.kind(propagator) else { return Ok(()) };
        if self.is_logging {
            self.log(Event::Run(ConstraintId(self.heap.at(propagator.0 + STATE).as_pair().0 as usize)));
        }
        match kind {
            Kind::Offset => self.run_offset(propagator, false),
            Kind::Distance => self.run_offset(propagator, true),
            Kind::Different => self.run_different(propagator, value),
            Kind::Equal | Kind::Unequal | Kind::AtMost | Kind::Binary => self.run_linear(propagator, kind),
            Kind::Connective => self.run_connective(propagator),
            Kind::Member => self.run_member(propagator),
            Kind::Apart => self.run_apart(propagator),
            Kind::Function => self.run_function(propagator),
            Kind::Element => self.run_element(propagator),
            Kind::Table => self.run_table(propagator),
            Kind::Distinct => self.idempotent(propagator, Self::run_distinct),
            Kind::Cardinality => self.run_cardinality(propagator),
            Kind::Circuit => self.run_circuit(propagator),
            Kind::Cumulative => self.run_cumulative(propagator),
        }
    }
}

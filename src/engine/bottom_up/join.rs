//! Running a plan over some new rows. Relations are only read here; the new heads go to a buffer.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use smallvec::SmallVec;

use super::pairs;
use super::plan::{Check, Plan, Probe, Read, Slot, Source, Step};
use super::storage::Relation;
use crate::builtins::{Builtin, Decision, decide};
use crate::engine::formula::Formula;
use crate::host::{Budget, Progress, Stop};
use crate::logic::arithmetic::{ArithmeticError, evaluate_checking};
use crate::logic::{Number, Term, Terms, Variable};

/// What all the chunks of one delta batch have in common.
#[derive(Clone, Copy)]
pub struct DeltaBatch<'a> {
    pub plan: &'a Plan,
    pub relations: &'a [Relation],
    /// Heads that are already in this relation are not output again.
    pub known: &'a Relation,
    /// How many variable values to output after each head, to record its derivation.
    pub witness: usize,
    /// Whether a comparison that raises an error counts as true.
    pub lenient: bool,
    /// The work after which a chunk is given up.
    pub most_work: usize,
    pub budget: &'a Budget,
    /// The memory in use, not counting terms. Each chunk adds its output buffer as that grows.
    pub bytes: &'a AtomicUsize,
    pub progress: Progress,
}

/// A plan that builds no terms can share the store between threads.
pub enum Store<'a> {
    Shared(&'a Terms),
    Own(&'a mut Terms),
}

/// An arithmetic error, with the slots as they stood.
pub struct ArithmeticFault {
    pub goal: Term,
    pub error: ArithmeticError,
    pub slots: Vec<Term>,
    depth: usize,
}

pub enum JoinError {
    Stop(Stop),
    ArithmeticFault(ArithmeticFault),
    TooLong,
}

#[derive(Default)]
pub struct OutputBuffer {
    /// Each head, then its witness. There may be duplicates.
    pub words: Vec<Term>,
    pub count: usize,
    /// The work done, in rows visited.
    pub ticks: usize,
}

const POLL_EVERY: usize = 1 << 16;

struct Joiner<'a> {
    batch: DeltaBatch<'a>,
    store: Store<'a>,
    new_rows: Range<usize>,
    slots: Vec<Term>,
    settled: usize,
    output: OutputBuffer,
    next_poll: usize,
    /// The bytes that this chunk has added to the batch's total.
    declared: usize,
    /// Duplicates are removed from the output buffer when it reaches this size.
    crowded: usize,
    /// An error is reported only if the rest of the body holds, so that the order of a body does not matter.
    fault: Option<ArithmeticFault>,
    trouble: Option<JoinError>,
}

pub fn run<'a>(
    batch: DeltaBatch<'a>,
    store: Store<'a>,
    new_rows: Range<usize>,
) -> Result<OutputBuffer, JoinError> {
    let (slots, settled, output) = (batch.plan.slots.clone(), batch.plan.settled, OutputBuffer::default());
    let mut joiner = Joiner {
        batch,
        store,
        new_rows,
        slots,
        settled,
        output,
        next_poll: POLL_EVERY,
        declared: 0,
        crowded: 1 << 20,
        fault: None,
        trouble: None,
    };
    if joiner.passes(&batch.plan.checks, 0) {
        match batch.plan.runs().filter(|_| batch.witness == 0 && joiner.fault.is_none()) {
            Some((node, probe)) => {
                joiner.take_runs(batch.relations[node.index()].rows(joiner.new_rows.clone()), probe)
            }
            None => _ = joiner.go_on(0),
        }
    }
    joiner.trouble.map_or(Ok(joiner.output), Err)
}

impl Store<'_> {
    fn terms(&self) -> &Terms {
        match self {
            Store::Shared(terms) => terms,
            Store::Own(terms) => terms,
        }
    }

    fn build(&mut self, build: impl FnOnce(&mut Terms) -> Term) -> Term {
        match self {
            Store::Own(terms) => build(terms),
            Store::Shared(_) => Term::NONE,
        }
    }
}

impl<'a> Joiner<'a> {
    /// Goes on from step `depth`, and returns whether the body was satisfied.
    #[inline(always)]
    fn go_on(&mut self, depth: usize) -> bool {
        match self.batch.plan.steps.get(depth) {
            None => self.emit(),
            Some(step) => self.take(step, depth),
        }
    }

    /// The native recursion here is as deep as a join has atoms, which the compiler keeps few.
    fn take(&mut self, step: &'a Step, depth: usize) -> bool {
        if depth == self.settled && self.holds(self.batch.known, &self.batch.plan.head) {
            return true;
        }
        let (relations, swept) = (self.batch.relations, &mut Vec::new());
        let values = match &step.source {
            Source::Group(probe) => self.group(probe),
            Source::New(node) => relations[node.index()].rows(self.new_rows.clone()),
            Source::All(node) => relations[node.index()].rows(0..relations[node.index()].len()),
            Source::Sweep { node, column, key } => {
                self.output.ticks += relations[node.index()].sweep_cost().unwrap_or(0);
                *swept = relations[node.index()].sweep(*column, self.slots[*key]);
                swept
            }
            Source::Meet(sides) => return self.meet(step, depth, sides),
        };
        let values = if step.once { &values[..values.len().min(step.reads.len())] } else { values };
        if let [Read::Bind(slot)] = step.reads[..] {
            if let (Some(column), Source::Group(probe)) = (step.pairs, &step.source)
                && self.batch.witness == 0
                && self.fault.is_none()
            {
                self.emit_pairs(probe, column, values);
                return !values.is_empty();
            }
            return values.iter().any(|&value| {
                self.slots[slot] = value;
                self.finishes(step, depth)
            });
        }
        values.chunks_exact(step.reads.len()).any(|row| {
            step.reads.iter().zip(row).all(|(&read, &value)| self.read(read, value))
                && self.finishes(step, depth)
        })
    }

    /// The last step, where each value completes a head of two terms, in this column.
    #[inline(always)]
    fn emit_pairs(&mut self, probe: &Probe, column: usize, values: &[Term]) {
        let (other, known) = (self.slots[self.batch.plan.head[1 - column]], self.batch.known);
        if column == 0 {
            return pairs::with_second(&mut self.output, known, values, other);
        }
        let (source, key) = (&self.batch.relations[probe.node.index()], self.slots[probe.key[0]]);
        pairs::with_first(&mut self.output, known, other, values, || source.group_as_set(probe.index, key));
    }

    /// The whole join, where the plan takes the new rows [by runs](Plan::runs).
    fn take_runs(&mut self, rows: &[Term], probe: &Probe) {
        let index = self.batch.relations[probe.node.index()].index(probe.index);
        for run in rows.as_chunks::<2>().0.chunk_by(|a, b| a[0] == b[0]) {
            pairs::with_run(&mut self.output, self.batch.known, index, run);
            if self.output.ticks >= self.next_poll && !self.poll() {
                return;
            }
        }
    }

    /// Continues the join with the row just read, and returns whether this step can stop reading rows.
    #[inline(always)]
    fn finishes(&mut self, step: &'a Step, depth: usize) -> bool {
        self.output.ticks += 1;
        if self.output.ticks >= self.next_poll && !self.poll() {
            return true;
        }
        let satisfied =
            (step.checks.is_empty() || self.passes(&step.checks, depth + 1)) && self.go_on(depth + 1);
        satisfied && depth >= self.settled
    }

    fn meet(&mut self, step: &'a Step, depth: usize, sides: &'a [(Probe, Vec<Slot>); 2]) -> bool {
        /// Scanning a list of up to this length is quicker than a look-up in its relation.
        const SHORT: usize = 24;
        let groups = sides.each_ref().map(|side| self.group(&side.0));
        let longer = usize::from(groups[0].len() <= groups[1].len());
        let (relation, row) = (&self.batch.relations[sides[longer].0.node.index()], &sides[longer].1);
        self.output.ticks += groups[1 - longer].len();
        groups[1 - longer].iter().any(|&value| {
            self.read(step.reads[0], value);
            let is_shared = if groups[longer].len() <= SHORT {
                groups[longer].contains(&value)
            } else {
                self.holds(relation, row)
            };
            is_shared && self.finishes(step, depth)
        })
    }

    #[inline(always)]
    fn read(&mut self, read: Read, value: Term) -> bool {
        match read {
            Read::Bind(slot) => self.slots[slot] = value,
            Read::Same(slot) => return self.slots[slot] == value,
        }
        true
    }

    fn values(&self, slots: &[Slot]) -> SmallVec<[Term; 8]> {
        slots.iter().map(|&slot| self.slots[slot]).collect()
    }

    #[inline(always)]
    fn group(&self, probe: &Probe) -> &'a [Term] {
        let index = self.batch.relations[probe.node.index()].index(probe.index);
        match probe.key[..] {
            [key] => index.group_of(self.slots[key]),
            _ => index.group(&self.values(&probe.key)),
        }
    }

    #[inline(always)]
    fn holds(&self, relation: &Relation, row: &[Slot]) -> bool {
        match *row {
            [a, b] => relation.contains(&[self.slots[a], self.slots[b]]),
            [a] => relation.contains(&[self.slots[a]]),
            _ => relation.contains(&self.values(row)),
        }
    }

    #[inline(always)]
    fn emit(&mut self) -> bool {
        if self.fault.is_some() {
            return self.raise();
        }
        let head = &self.batch.plan.head;
        if !self.holds(self.batch.known, head) {
            head.iter().for_each(|&slot| self.output.words.push(self.slots[slot]));
            if self.batch.witness > 0 {
                self.output.words.extend_from_slice(&self.slots[..self.batch.witness]);
            }
            self.output.count += 1;
        }
        true
    }

    /// Unwinds the join, by making every step act as though it had finished.
    #[cold]
    fn give_up(&mut self, trouble: Option<JoinError>) -> bool {
        (self.trouble, self.settled, self.next_poll) = (self.trouble.take().or(trouble), 0, 0);
        false
    }

    #[cold]
    fn poll(&mut self) -> bool {
        if self.trouble.is_some() {
            return self.give_up(None);
        }
        if self.output.ticks + self.output.words.len() > self.batch.most_work {
            return self.give_up(Some(JoinError::TooLong));
        }
        self.next_poll = self.output.ticks + POLL_EVERY;
        if self.output.count > self.crowded {
            self.drop_duplicates();
        }
        // The output will be stored twice more: as rows, and in the set of members.
        let growth = (self.output.words.len() * 12).saturating_sub(self.declared);
        self.declared += growth;
        let bytes =
            self.batch.bytes.fetch_add(growth, Ordering::Relaxed) + growth + self.store.terms().bytes();
        match self.batch.budget.report(bytes, self.batch.progress) {
            Ok(()) if self.store.terms().is_full() => self.give_up(Some(JoinError::Stop(Stop::Memory))),
            Ok(()) => true,
            Err(stop) => self.give_up(Some(JoinError::Stop(stop))),
        }
    }

    fn drop_duplicates(&mut self) {
        let (arity, before) = (self.batch.plan.head.len(), self.output.count);
        let mut seen = Relation::new(arity);
        let rows = self.output.words.chunks_exact((arity + self.batch.witness).max(1));
        self.output.words = rows.filter(|row| seen.insert(&row[..arity])).flatten().copied().collect();
        self.output.count = seen.len().max(1);
        // If there were few duplicates, removing them again soon would only delay the next check of the limits.
        self.crowded =
            if self.output.count * 2 > before { usize::MAX } else { self.output.count * 2 + (1 << 20) };
    }

    fn passes(&mut self, checks: &[Check], depth: usize) -> bool {
        if self.fault.as_ref().is_some_and(|fault| fault.depth >= depth) {
            self.fault = None;
        }
        checks.iter().all(|check| self.check(check, depth))
    }

    #[inline(always)]
    fn check(&mut self, check: &Check, depth: usize) -> bool {
        match *check {
            Check::Member { node, ref row, expected } => {
                self.holds(&self.batch.relations[node.index()], row) == expected
            }
            Check::NoGroup(ref probe) => self.group(probe).is_empty(),
            Check::NoRows(node) => self.batch.relations[node.index()].is_empty(),
            Check::Distinct(a, b) => self.slots[a] != self.slots[b],
            Check::Compare { how, quick: Some(ref formula), .. }
                if let Some(difference) = self.quick_value(formula) =>
            {
                how.holds(difference.cmp(&0))
            }
            Check::Is { target, quick: Some(ref formula), .. }
                if let Some(value) = self.quick_value(formula).and_then(Term::small) =>
            {
                self.read(target, value)
            }
            _ => self.check_slowly(check, depth),
        }
    }

    #[inline(always)]
    fn quick_value(&mut self, formula: &Formula) -> Option<i64> {
        self.output.ticks += 2 * formula.operations() as usize;
        formula.value(|slot| self.slots[slot].as_small())
    }

    fn check_slowly(&mut self, check: &Check, depth: usize) -> bool {
        self.output.ticks += 8;
        match *check {
            Check::Compare { how, goal, .. } => {
                match self.value(goal, 0).and_then(|a| Ok(a.compare(&self.value(goal, 1)?))) {
                    Ok(order) => how.holds(order),
                    Err(error) => self.note_fault(goal, error, depth),
                }
            }
            Check::Is { target, goal, .. } => match self.value(goal, 1) {
                Ok(value) => {
                    let value = self.store.build(|terms| terms.number(value));
                    self.read(target, value)
                }
                // The join cannot continue without the value. The goals that do not need it have already been tried.
                Err(error) => {
                    self.note_fault(goal, error, depth);
                    !self.raise()
                }
            },
            Check::Test(builtin, goal) => self.test(builtin, goal),
            Check::Match { subject, pattern, ref fresh } => {
                fresh.iter().for_each(|&slot| self.slots[slot] = Term::NONE);
                self.store.terms().matches(pattern, self.slots[subject], &mut self.slots)
            }
            Check::Build { target, pattern } => {
                self.slots[target] = self.store.build(|terms| terms.instantiate(pattern, &self.slots));
                true
            }
            Check::Member { .. } | Check::NoGroup(_) | Check::NoRows(_) | Check::Distinct(..) => {
                self.check(check, depth)
            }
        }
    }

    fn test(&mut self, builtin: Builtin, goal: Term) -> bool {
        if let Builtin::TypeTest(test) = builtin {
            let terms = self.store.terms();
            let term = terms.arguments(goal)[0];
            let value = term.as_variable().map_or(term, |variable| self.slots[variable.index()]);
            return test.decide(terms, value) == Some(true);
        }
        // A plan with such a test never runs on a shared store.
        let Store::Own(terms) = &mut self.store else { return false };
        let goal = terms.instantiate(goal, &self.slots);
        matches!(decide(terms, builtin, goal), Ok(Decision::Holds(_)))
    }

    fn value(&mut self, goal: Term, operand: usize) -> Result<Number, ArithmeticError> {
        let terms = self.store.terms();
        let value_of = |variable: Variable| self.slots[variable.index()];
        let check = || self.batch.budget.check(0);
        let value = evaluate_checking(terms, terms.arguments(goal)[operand], value_of, check)
            .unwrap_or_else(|stop| {
                self.give_up(Some(JoinError::Stop(stop)));
                Err(ArithmeticError::Unfinished)
            })?;
        self.output.ticks += value.bits() as usize / 16;
        Ok(value)
    }

    fn note_fault(&mut self, goal: Term, error: ArithmeticError, depth: usize) -> bool {
        if !self.batch.lenient && self.fault.is_none() {
            self.fault = Some(ArithmeticFault { goal, error, slots: self.slots.clone(), depth });
        }
        true
    }

    #[cold]
    fn raise(&mut self) -> bool {
        let fault = self.fault.take().map(JoinError::ArithmeticFault);
        !self.give_up(fault)
    }
}

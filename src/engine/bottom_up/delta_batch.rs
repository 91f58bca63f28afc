//! One delta batch of a join: some rows that it has not seen are joined with the other relations, and the new heads are
//! added.
//!
//! This is semi-naive evaluation, with a cursor for each atom in place of global rounds. A batch is cut into chunks for
//! the threads. Their size depends on the work done so far and never on the number of cores, so rows are always derived
//! in the same order.

use std::ops::Range;

use super::join::{self, DeltaBatch, JoinError, OutputBuffer, Store};
use super::network::{Network, NodeId};
use super::plan::{Driver, Plan};
use super::rule::{Join, Purpose, Work};
use super::storage::Relation;
use super::tuning::threshold;
use crate::engine::{Abort, EngineError};
use crate::host::in_parallel;
use crate::host::{Budget, Progress};
use crate::logic::Terms;
use std::sync::atomic::AtomicUsize;

/// How many rows may be copied or indexed between two looks at the clock.
pub const ROWS_AT_ONCE: usize = 1 << 17;

/// The target amount of work for one chunk, and how many chunks make a batch.
const SHARE: usize = 1 << 15;
const SHARES: usize = 8;

/// The work of storing a row of up to `NARROW` columns, where visiting a row is 1.
const STORING: usize = 2;
const NARROW: usize = 3;

/// The limits and settings under which a batch runs.
pub struct Conditions<'a> {
    pub budget: &'a Budget,
    pub bytes: usize,
    pub progress: Progress,
    /// A batch with a chunk that takes more is put off, and counts as this much work.
    pub most_work: usize,
}

/// Runs the next batch of a join. Returns the work done, or `None` if nothing was left to do.
pub fn fire(
    network: &mut Network,
    terms: &mut Terms,
    node: NodeId,
    rule: usize,
    within: &Conditions,
) -> Result<Option<usize>, Abort> {
    let Network { relations, rules, witnesses, .. } = network;
    let Work::Join(join) = &mut rules[node.index()][rule].work else { return Ok(None) };
    let Some(driver) = join.next_driver(relations) else { return Ok(None) };
    let cached = driver
        .and_then(|driver| join.plans[driver.atom].take())
        .filter(|plan| plan.still_suits(join, relations));
    let plan = cached.unwrap_or_else(|| Plan::new(join, driver, relations, terms));
    let (mut ticks, ready) = prepare(&plan, relations);
    if ready {
        let nothing = Relation::new(0);
        let is_alarm = matches!(join.purpose, Purpose::Alarm { .. });
        let batch = DeltaBatch {
            plan: &plan,
            relations,
            known: if is_alarm { &nothing } else { &relations[node.index()] },
            witness: if witnesses.is_some() { join.variables.len() } else { 0 },
            lenient: matches!(join.purpose, Purpose::Demand { .. }),
            most_work: within.most_work,
            budget: within.budget,
            bytes: &AtomicUsize::new(within.bytes),
            progress: within.progress,
        };
        let rows = driver.map_or(0..1, |driver| join.seen[driver.atom]..join.seen[driver.atom] + driver.rows);
        let width = plan.head.len() + batch.witness;
        let Some(outputs) = join.output(batch, terms, rows.clone())? else {
            join.stride = 1;
            return Ok(Some(ticks + within.most_work));
        };
        // A wide row costs more to store than to find.
        let extra_columns = plan.head.len().saturating_sub(NARROW);
        let work = outputs.iter().map(|output| output.ticks + output.count * extra_columns).sum::<usize>();
        let sizes = if driver.is_some() { Vec::new() } else { join.sizes(relations) };
        ticks += work + outputs.iter().map(|output| output.count * STORING).sum::<usize>();
        plan.sweeps.iter().for_each(|swept| relations[swept.index()].swept += work + 256);
        let relation = &mut relations[node.index()];
        for output in &outputs {
            for first in (0..output.count).step_by(ROWS_AT_ONCE) {
                if first > 0 {
                    within.budget.report(0, within.progress)?;
                }
                let count = ROWS_AT_ONCE.min(output.count - first);
                let words = &output.words[first * width..][..count * width];
                let rows =
                    (0..count).map(|number| words[number * width..][..width].split_at(plan.head.len()));
                match (&mut join.purpose, &mut *witnesses) {
                    (Purpose::Alarm { rang, .. }, _) => *rang = true,
                    (_, Some(witnesses)) => rows
                        .filter(|row| relation.insert(row.0))
                        .for_each(|row| witnesses.add(node, rule, row.1)),
                    (_, None) if width == 2 => {
                        words.as_chunks::<2>().0.iter().for_each(|row| _ = relation.insert(row))
                    }
                    (_, None) => rows.for_each(|row| _ = relation.insert(row.0)),
                }
            }
        }
        // The cursors move only now, so that an interrupted batch is done again.
        join.advance(driver, work, sizes);
    }
    if let Some(driver) = driver {
        join.plans[driver.atom] = Some(plan);
    }
    Ok(Some(ticks))
}

/// Does part of the work of updating the plan's indexes. Returns the work done, and whether they are now up to date.
fn prepare(plan: &Plan, relations: &mut [Relation]) -> (usize, bool) {
    let mut done = 0;
    for &(node, lookup) in &plan.needs {
        let relation = &mut relations[node.index()];
        let count = relation.lag(lookup).min(ROWS_AT_ONCE - done);
        relation.catch_up(lookup, count);
        done += count;
    }
    (done, done < ROWS_AT_ONCE)
}

impl Join {
    /// The atom whose new rows the next batch joins, if there is work left. With no driver, the batch is the whole
    /// join.
    fn next_driver(&mut self, relations: &[Relation]) -> Option<Option<Driver>> {
        let count = self.atoms.len();
        let size = |atom: usize| relations[self.atoms[atom].node.index()].len();
        if matches!(self.purpose, Purpose::Alarm { rang: true, .. }) {
            return None;
        }
        if !self.begun {
            if (0..count).any(|atom| size(atom) == 0) {
                return None;
            }
            let constants = |atom: usize| {
                let arguments = &self.atoms[atom].arguments;
                (0..arguments.len()).filter(|&column| arguments[column].is_ground()).collect::<Vec<_>>()
            };
            let open = (0..count).filter(|&atom| constants(atom).len() < self.atoms[atom].arguments.len());
            let first =
                open.min_by_key(|&atom| relations[self.atoms[atom].node.index()].fan_out(&constants(atom)));
            // An atom with constants is looked up, not scanned.
            let Some(first) = first.filter(|&atom| constants(atom).is_empty()) else { return Some(None) };
            // While one cursor is at 0 no combination has been joined, so the other cursors can start at the end.
            self.seen = (0..count).map(|atom| if atom == first { 0 } else { size(atom) }).collect();
            self.begun = true;
        }
        let atom = (1..=count)
            .map(|offset| (self.turn + offset) % count)
            .find(|&atom| self.seen[atom] < size(atom))?;
        Some(Some(Driver { atom, rows: (size(atom) - self.seen[atom]).min(self.stride * SHARES) }))
    }

    /// Absent if a chunk took too long.
    fn output(
        &self,
        batch: DeltaBatch,
        terms: &mut Terms,
        rows: Range<usize>,
    ) -> Result<Option<Vec<OutputBuffer>>, Abort> {
        let stride = threshold(self.stride, 1);
        let chunks = rows.clone().step_by(stride).map(|start| start..rows.end.min(start + stride));
        let outputs: Result<Vec<OutputBuffer>, JoinError> =
            if batch.plan.builds_no_terms && rows.len() > stride && self.is_heavy() {
                in_parallel(&chunks.collect::<Vec<_>>(), |chunk| {
                    join::run(batch, Store::Shared(terms), chunk.clone())
                })
                .into_iter()
                .collect()
            } else {
                chunks.map(|chunk| join::run(batch, Store::Own(terms), chunk)).collect()
            };
        match outputs {
            Ok(outputs) => Ok(Some(outputs)),
            Err(JoinError::TooLong) => Ok(None),
            Err(JoinError::Stop(stop)) => Err(Abort::Stop(stop)),
            Err(JoinError::ArithmeticFault(fault)) => {
                let goal = terms.instantiate(fault.goal, &fault.slots);
                Err(Abort::Error(EngineError::Arithmetic { clause: self.clause, goal, error: fault.error }))
            }
        }
    }

    /// Whether its chunks have been large enough to be worth a thread each.
    fn is_heavy(&self) -> bool {
        self.heaviest >= threshold(SHARE * 2, 0)
    }

    pub fn sizes(&self, relations: &[Relation]) -> Vec<usize> {
        self.atoms.iter().map(|atom| relations[atom.node.index()].len()).collect()
    }

    /// Moves the cursors past a batch that took `work`; with no driver, to the `sizes` that it saw.
    fn advance(&mut self, driver: Option<Driver>, work: usize, sizes: Vec<usize>) {
        let Some(driver) = driver else {
            (self.seen, self.begun) = (sizes, true);
            return;
        };
        self.seen[driver.atom] += driver.rows;
        self.turn = driver.atom;
        self.heaviest = self.heaviest.max(work);
        self.stride =
            (SHARE * driver.rows / work.max(driver.rows)).clamp(1, self.stride.max(driver.rows) * 2);
    }
}

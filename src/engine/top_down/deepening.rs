//! Iterative deepening on the length of a derivation, which finds answers in breadth-first order.
//!
//! Raising the bound by one each round would make a long, narrow search quadratic. So the stride doubles
//! while rounds stay cheap, and a round that outgrows its allowance is begun again with a shorter stride.

use std::collections::VecDeque;

use super::machine::{Machine, Yield};
use super::setup::{Execution, Setup};
use crate::engine::runner::{Runner, Usage};
use crate::engine::{Abort, Context, Proof};
use crate::logic::{Query, Term};

pub struct Deepening {
    query: Query,
    setup: Setup,
    machine: Machine,
    /// Every derivation up to this length has been seen.
    floor: u32,
    stride: u32,
    /// The work of the last full round.
    last_round: u64,
    /// Whether answers must come shortest first, and so wait for the end of their round.
    ordered: bool,
    held: Vec<(u32, Term, Option<Proof>)>,
    released: VecDeque<(u32, Term, Option<Proof>)>,
    /// The answer whose proof is wanted.
    target: Option<Term>,
    pub proof: Option<Proof>,
    finished: bool,
    earlier_work: u64,
}

impl Deepening {
    pub fn new(
        cx: &mut Context,
        query: &Query,
        setup: Setup,
        ordered: bool,
        target: Option<Term>,
    ) -> Deepening {
        // Every step must count towards the bound, the library's too.
        let execution = setup.execution.max(Execution::Stepwise);
        let setup = Setup { execution, opens_library: true, levels: None, ..setup };
        let mut machine = Machine::new(cx, query, setup.clone());
        machine.bound = 1;
        let (held, released) = Default::default();
        Deepening {
            query: query.clone(),
            setup,
            machine,
            floor: 0,
            stride: 1,
            last_round: 0,
            ordered,
            held,
            released,
            target,
            proof: None,
            finished: false,
            earlier_work: 0,
        }
    }

    fn work(&self) -> u64 {
        self.earlier_work + self.machine.work()
    }

    fn end_round(&mut self, cx: &mut Context) -> Result<(), Abort> {
        self.held.sort_by_key(|found| found.0);
        self.released.extend(self.held.drain(..));
        self.finished = !self.machine.bound_hit;
        if self.finished {
            return Ok(());
        }
        self.floor = self.machine.bound;
        if self.machine.work() <= self.last_round * 3 {
            self.stride = self.stride.saturating_mul(2).min(self.floor);
        }
        self.last_round = self.machine.work();
        self.restart(cx)
    }

    fn restart(&mut self, cx: &mut Context) -> Result<(), Abort> {
        let old = std::mem::replace(&mut self.machine, Machine::new(cx, &self.query, self.setup.clone()));
        self.earlier_work += old.work();
        self.machine.tables = old.tables;
        self.machine.bound = self.floor.saturating_add(self.stride);
        Ok(self.machine.poll(cx, 0)?)
    }
}

impl Runner for Deepening {
    fn run(&mut self, cx: &mut Context, fuel: u64, other_bytes: usize) -> Result<Yield, Abort> {
        let end = self.work().saturating_add(fuel);
        loop {
            if let Some((_, answer, proof)) = self.released.pop_front() {
                self.proof = proof;
                return Ok(Yield::Answer(answer));
            }
            if self.finished {
                return Ok(Yield::Exhausted);
            }
            let allowance = if self.stride == 1 { u64::MAX } else { self.last_round * 8 + 1000 };
            let fuel = end.saturating_sub(self.work()).min(allowance.saturating_sub(self.machine.work()));
            match self.machine.run(cx, fuel, other_bytes + self.held.len() * 64)? {
                Yield::Answer(answer) => {
                    let length = self.machine.stacks.state.length;
                    let found =
                        (length, answer, (self.target == Some(answer)).then(|| self.machine.proof(cx)));
                    if self.ordered && length > self.floor + 1 {
                        self.held.push(found)
                    } else {
                        self.released.push_back(found)
                    }
                }
                Yield::Exhausted => self.end_round(cx)?,
                Yield::OutOfFuel if self.machine.work() >= allowance => {
                    self.held.clear();
                    self.stride = self.stride.div_ceil(4);
                    self.restart(cx)?;
                }
                other => return Ok(other),
            }
        }
    }

    fn usage(&self) -> Usage {
        Usage { work: self.work(), bytes: self.machine.bytes() }
    }

    fn top_down(&self) -> Option<&Machine> {
        Some(&self.machine)
    }
}

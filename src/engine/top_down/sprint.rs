//! The machine's commonest moves in one tight loop, for a search that nobody watches.
//!
//! It makes the same choices in the same order as [`Machine::advance`], and leaves to that whatever is unusual.
//! What it saves is the goal itself: the first goal of a body gets its arguments straight from the registers, and
//! is built only if a choice must be able to return to it.

use super::code::{MOST_ARGUMENTS, MOST_REGISTERS, SiteId};
use super::heap::Cell;
use super::machine::Machine;
use super::procedure::{END, Procedure, Program};
use super::resolve::pass_guards;
use super::stacks::{Alternative, Choice, Goal, GoalId, Sizes};
use super::switch::Candidates;
use crate::engine::Context;
use crate::logic::{Term, Terms};

/// The selected goal, whose resolved arguments are at hand.
struct Call<'a> {
    procedure: &'a Procedure,
    number: u32,
    untried: Candidates,
    /// Its place among the machine's goals, if it has one.
    placed: GoalId,
    next: GoalId,
    site: SiteId,
    depth: u32,
    ancestor: u32,
}

struct Frame {
    arguments: [Cell; MOST_ARGUMENTS],
    registers: [Cell; MOST_REGISTERS],
}

impl Machine {
    /// Moves on until the work reaches `pause`, or the next move is not one for this loop.
    #[inline(never)]
    pub(super) fn sprint(&mut self, cx: &Context, pause: u64) {
        let (terms, program, stamp) = (&*cx.terms, &cx.cache.program, cx.kb.stamp());
        let mut frame =
            Frame { arguments: [Term::NONE; MOST_ARGUMENTS], registers: [Term::NONE; MOST_REGISTERS] };
        while self.work() < pause
            && let Some(mut call) = self.next_call(terms, program, stamp, &mut frame)
        {
            while self.resolve_call(terms, program, &mut call, &mut frame) {
                if self.work() >= pause || !self.is_ordinary(&call, stamp, &frame) {
                    self.now.goal = self.place(&mut call, &frame);
                    return;
                }
                call.untried = call.procedure.switch.candidates(&self.heap, terms, &frame.arguments);
            }
        }
    }

    /// The selected goal or, after a failure, that of the latest choice.
    #[inline(always)]
    fn next_call<'a>(
        &mut self,
        terms: &Terms,
        program: &'a Program,
        stamp: u64,
        frame: &mut Frame,
    ) -> Option<Call<'a>> {
        let mut retried = None;
        if self.failing {
            let Alternative::Few { untried } = self.choices.last()?.alternative else { return None };
            let choice = self.choices.pop()?;
            self.restore(&choice);
            (self.failing, retried) = (false, Some(untried));
        }
        let goal = self.goals.get(self.now.goal as usize).filter(|_| self.now.waiting == 0)?;
        let number = program.sites[goal.site as usize].procedure;
        let procedure = program.procedures.get(number as usize)?;
        for (argument, &cell) in frame.arguments.iter_mut().zip(self.heap.arguments(terms, goal.cell)) {
            *argument = self.heap.resolve(cell);
        }
        let Goal { next, site, depth, ancestor, .. } = *goal;
        let mut call =
            Call { procedure, number, untried: 0, placed: self.now.goal, next, site, depth, ancestor };
        call.untried = match retried {
            Some(untried) => untried,
            None if self.is_ordinary(&call, stamp, frame) => {
                procedure.switch.candidates(&self.heap, terms, &frame.arguments)
            }
            None => return None,
        };
        Some(call)
    }

    /// Whether nothing is to be done for a goal but to try its few clauses.
    #[inline(always)]
    fn is_ordinary(&self, call: &Call, stamp: u64, frame: &Frame) -> bool {
        let switch = &call.procedure.switch;
        switch.stamp == Some(stamp)
            && call.depth <= self.depth_limit
            && self.now.length < self.bound
            && self.handed_off.get(call.number as usize) != Some(&true)
            && (switch.has_only_facts || !is_all_constants(&frame.arguments, switch.functor.arity as usize))
    }

    /// Gives the goal a place among the machine's goals, unless it has one.
    #[inline(always)]
    fn place(&mut self, call: &mut Call, frame: &Frame) -> GoalId {
        if call.placed == END {
            let functor = call.procedure.switch.functor;
            let cell = self.heap.compound(functor, &frame.arguments);
            call.placed = self.goals.len() as GoalId;
            self.goals.push(Goal {
                cell,
                next: call.next,
                parent: END,
                site: call.site,
                depth: call.depth,
                ancestor: call.ancestor,
            });
        }
        call.placed
    }

    /// Resolves the call with the first candidate that matches. Returns whether `call` is now the first goal of
    /// that one's body; otherwise the machine's own state says how to go on.
    #[inline(always)]
    fn resolve_call<'a>(
        &mut self,
        terms: &Terms,
        program: &'a Program,
        call: &mut Call<'a>,
        frame: &mut Frame,
    ) -> bool {
        self.steps += 1;
        if call.untried & call.untried.wrapping_sub(1) != 0 {
            self.now.goal = self.place(call, frame);
        }
        let (cells, trail) = (self.heap.cells.len(), self.heap.trail.len());
        let (code, first) = loop {
            if call.untried == 0 {
                self.failing = true;
                return false;
            }
            let candidate = &call.procedure.candidates[call.untried.trailing_zeros() as usize];
            call.untried &= call.untried - 1;
            let matched = match candidate.code.as_deref() {
                Some(code)
                    if code.match_head(&mut self.heap, terms, &frame.arguments, &mut frame.registers) =>
                {
                    pass_guards(code, &mut self.heap, terms, &mut frame.registers)
                        .map(|first| (Some(code), first))
                }
                Some(_) => None,
                None => {
                    let mut pairs = frame.arguments.iter().zip(terms.arguments(candidate.head));
                    pairs
                        .all(|(&argument, &term)| self.heap.unify(terms, argument, term))
                        .then_some((None, 0))
                }
            };
            match matched {
                Some(matched) => break matched,
                None => self.heap.undo(trail, cells),
            }
        };
        if call.untried != 0 {
            let sizes = Sizes { cells: cells as u32, trail: trail as u32, ..self.sizes() };
            self.choices.push(Choice {
                state: self.now,
                sizes,
                alternative: Alternative::Few { untried: call.untried },
            });
        }
        self.now.length += 1;
        let Some((code, goal)) = code.and_then(|code| Some((code, code.goals.get(first)?))) else {
            self.now.goal = call.next;
            return false;
        };
        call.depth += 1;
        let callee = program
            .procedures
            .get(goal.procedure as usize)
            .filter(|callee| goal.is_flat && callee.switch.stamp.is_some());
        let built = first + usize::from(callee.is_some());
        if built < code.goals.len() {
            let offset = code.build(built, &mut self.heap, &mut frame.registers);
            for later in code.goals[built..].iter().rev() {
                let next = std::mem::replace(&mut call.next, self.goals.len() as GoalId);
                self.goals.push(Goal {
                    cell: later.cell(offset),
                    next,
                    parent: END,
                    site: later.site,
                    depth: call.depth,
                    ancestor: call.ancestor,
                });
            }
        }
        let Some(callee) = callee else {
            self.now.goal = call.next;
            return false;
        };
        for (argument, &written) in frame.arguments.iter_mut().zip(&goal.arguments) {
            *argument = written;
            if written.is_variable() {
                let register = &mut frame.registers[written.place() % MOST_REGISTERS];
                if *register == Term::NONE {
                    *register = self.heap.fresh();
                }
                *argument = self.heap.resolve(*register);
            }
        }
        (call.procedure, call.number, call.placed, call.site) = (callee, goal.procedure, END, goal.site);
        true
    }
}

/// Whether the loop check applies to a goal with these arguments.
#[inline(always)]
fn is_all_constants(arguments: &[Cell; MOST_ARGUMENTS], arity: usize) -> bool {
    arity == 0 || arguments[0].is_constant() && arguments[1..arity].iter().all(|cell| cell.is_constant())
}

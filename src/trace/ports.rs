//! Byrd's box model: each goal is a box, entered at Call or Redo and left at Exit or Fail.
//!
//! As in most Prologs, backtracking passes in silence over a goal that has exited and has no choice left.

use super::search_order::Log;
use super::tracer::tracer_machine;
use crate::builtins::{Builtin, Literal};
use crate::engine::top_down::{GoalId, GoalKind, Machine, Move};
use crate::engine::{Abort, Context, Engine, EngineError, Justification, Options};
use crate::logic::Query;
use crate::outcome::{Cited, Code, Done, Port, TopDownEvent, TopDownStep};
use crate::syntax::Printer;
use crate::trace::{Effects, Environment, is_procedural};

/// One call of a goal.
struct Invocation {
    goal: GoalId,
    parent: Option<usize>,
    depth: usize,
    /// How many negations it stands under.
    nesting: usize,
    called: Code,
    exited: Code,
    clause: Option<Cited>,
}

struct Boxes {
    machine: Machine,
    invocations: Vec<Invocation>,
    /// The innermost invocation that control is inside.
    inside: Option<usize>,
    /// For each of the machine's choices, the invocation that control was inside when it was made.
    owners: Vec<Option<usize>>,
    /// The lines that have not been logged yet.
    lines: Vec<TopDownEvent>,
    /// Whether a negation or `\=` was called on a variable, where logic would have waited.
    was_hasty: bool,
}

/// Shows the ports that Prolog's search passes, and then the answers.
pub fn trace_ports(env: &mut dyn Environment, query: &Query, effects: Effects) -> Done {
    let options = env.options();
    let is_prolog = options.engine == Engine::Prolog || is_procedural(&mut env.context(), query);
    let as_prolog = if is_prolog { options } else { Options { engine: Engine::Prolog, ..options } };
    let machine = tracer_machine(&mut env.context(), query, as_prolog);
    let (invocations, inside, owners, lines, was_hasty) = Default::default();
    let (mut boxes, mut log) =
        (Boxes { machine, invocations, inside, owners, lines, was_hasty }, Log::new(env, query));
    let ending = follow(env, query, &mut boxes, &mut log);
    if matches!(ending, Ok(false)) {
        log.trace.notes.push(env.extent().cut_note());
    }
    if !is_prolog && (boxes.was_hasty || !matches!(ending, Ok(true))) {
        let note = "the ports follow Prolog, where no goal waits and no loop is pruned; the answers below follow logic";
        log.trace.notes.push(note.to_owned());
    }
    let effects = if is_prolog { effects } else { Effects::Run };
    log.finish_as_prolog(env, query, &boxes.machine, ending.err(), effects)
}

/// Says whether there was room for the whole search.
fn follow(env: &mut dyn Environment, query: &Query, boxes: &mut Boxes, log: &mut Log) -> Result<bool, Abort> {
    let (budget, mut calls) = (env.budget(), 0);
    loop {
        let cx = &mut env.context_within(&budget);
        boxes.machine.poll(cx, log.bytes)?;
        let made = boxes.step(cx, query);
        for event in std::mem::take(&mut boxes.lines) {
            if let TopDownEvent::Port { port, goal, .. } = &event {
                calls += usize::from(matches!(port, Port::Call | Port::Redo));
                log.bytes += 3 * goal.0.len() + 300;
            }
            if env.extent().steps.is_some_and(|most| calls > most) {
                return Ok(false);
            }
            log.trace.steps.push(TopDownStep { nesting: 0, event });
        }
        let cx = &mut env.context_within(&budget);
        match made {
            Move::Answer => {
                let answer = boxes.machine.answer(cx);
                if log.answer(env, query, answer) {
                    return Ok(true);
                }
            }
            Move::Question(question) => {
                let inquiry = boxes.machine.inquiry(cx, question);
                env.inquire(&inquiry, query);
            }
            Move::Request(_) => return Err(EngineError::Unrepeatable.into()),
            Move::Aborted => {
                let abort = boxes.machine.abort();
                if let Abort::Error(EngineError::Uncaught { .. }) = abort {
                    boxes.unwind(None);
                    log.trace
                        .steps
                        .extend(boxes.lines.drain(..).map(|event| TopDownStep { nesting: 0, event }));
                }
                return Err(abort);
            }
            Move::Exhausted => return Ok(true),
            Move::Resolved(_) | Move::Passed | Move::Entered | Move::Failed(_) | Move::Idle => {}
        }
    }
}

impl Invocation {
    fn line(&self, port: Port) -> TopDownEvent {
        let goal = if matches!(port, Port::Exit | Port::Redo) { &self.exited } else { &self.called };
        let clause = self.clause.clone().filter(|_| port == Port::Exit);
        TopDownEvent::Port { port, depth: self.depth, goal: goal.clone(), clause }
    }
}

impl Boxes {
    /// Makes one move, with the ports before and after it.
    fn step(&mut self, cx: &mut Context, query: &Query) -> Move {
        if self.machine.is_failing() {
            self.return_to(self.owners.last().copied().flatten());
        } else if let Some((goal, kind)) = self.machine.selected(cx)
            && !matches!(kind, GoalKind::Disjunction | GoalKind::Conditional | GoalKind::Commit(_))
            // After a question, the goal is selected again.
            && self.inside.is_none_or(|at| self.invocations[at].goal != goal)
        {
            self.call(cx, goal);
        }
        let made = self.machine.step(cx, query);
        self.owners.resize(self.machine.choice_count(), self.inside);
        if let Move::Resolved(justification) = made {
            match (justification, self.inside) {
                (Justification::Clause(id), Some(at)) => {
                    self.invocations[at].clause = Some(Cited::new(cx.kb, cx.terms, id))
                }
                (Justification::Asserted, Some(at)) => self.invocations[at].clause = None,
                (Justification::Caught, _) => self.unwind(self.machine.caught()),
                _ => {}
            }
            self.exit(cx);
        }
        made
    }

    fn call(&mut self, cx: &mut Context, goal: GoalId) {
        let (term, names) = self.machine.named_goal(cx, goal);
        self.was_hasty |= !term.is_ground()
            && matches!(
                cx.kb.literal(cx.terms, term),
                Literal::Not(_) | Literal::Builtin(Builtin::Different)
            );
        let invocation = Invocation {
            goal,
            parent: self.inside,
            depth: self.inside.map_or(1, |at| self.invocations[at].depth + 1),
            nesting: self.machine.nesting(),
            called: Code(Printer::new(cx.terms).named_by(&names).goal(term)),
            exited: Code::default(),
            clause: None,
        };
        self.lines.push(invocation.line(Port::Call));
        self.inside = Some(self.invocations.len());
        self.invocations.push(invocation);
    }

    /// Leaves each box that has nothing left to prove. A negation stays open while its subsidiary search goes on.
    fn exit(&mut self, cx: &mut Context) {
        while let Some(invocation) = self.inside.map(|at| &mut self.invocations[at])
            && invocation.nesting == self.machine.nesting()
            && !self.machine.is_under_way(invocation.goal)
        {
            let (term, names) = self.machine.named_goal(cx, invocation.goal);
            invocation.exited = Code(Printer::new(cx.terms).named_by(&names).goal(term));
            self.lines.push(invocation.line(Port::Exit));
            self.inside = invocation.parent;
        }
    }

    /// An exception leaves every box up to that of `catch`.
    fn unwind(&mut self, catch: Option<GoalId>) {
        while let Some(invocation) =
            self.inside.map(|at| &self.invocations[at]).filter(|one| Some(one.goal) != catch)
        {
            self.lines.push(invocation.line(Port::Exception));
            self.inside = invocation.parent;
        }
    }

    /// Fails out of the boxes that do not hold `target`, and goes back into those that do.
    fn return_to(&mut self, target: Option<usize>) {
        let (mut from, mut to, mut redone) = (self.inside, target, Vec::new());
        // A parent is older than its children, so the newer of the two cannot be what they have in common.
        while let Some(newer) = from.max(to).filter(|_| from != to) {
            let invocation = &self.invocations[newer];
            if from > to {
                self.lines.push(invocation.line(Port::Fail));
                from = invocation.parent;
            } else {
                redone.push(invocation.line(Port::Redo));
                to = invocation.parent;
            }
        }
        self.lines.extend(redone.into_iter().rev());
        self.inside = target;
    }
}

//! Byrd's box model: each goal is a box, entered at Call or Redo and left at Exit or Fail.
//!
//! As in most Prologs, backtracking passes in silence over a goal that has exited and has no choice left. A watched
//! machine trails every binding, so a goal can be shown as it was at an earlier port, and called again.

use std::collections::VecDeque;

use super::machine::{Machine, Move, Next};
use super::selected::{GoalId, GoalKind};
use super::stacks::Checkpoint;
use crate::builtins::Port;
use crate::engine::{Context, Justification};
use crate::kb::ClauseId;
use crate::logic::{Functor, Query, Term};
use crate::syntax::Printer;

/// The debugger cuts the long arguments of a goal that has more letters than this.
const LONGEST_GOAL: usize = 240;

/// One call of a goal.
pub struct Invocation {
    goal: GoalId,
    parent: Option<usize>,
    /// The query's own goals have depth 1.
    pub depth: usize,
    pub kind: GoalKind,
    pub predicate: Option<Functor>,
    /// The user's clause in whose body it stands.
    pub written_in: Option<ClauseId>,
    /// Whether it is the first goal of that clause to be called.
    pub begins_clause: bool,
    /// The clause that it was last resolved with.
    pub clause: Option<ClauseId>,
    called: Checkpoint,
    /// The length of the trail at its latest Exit.
    exited: Option<usize>,
    /// How it was shown at Call and at its latest Exit. A variable may have been named since.
    texts: [Option<Box<str>>; 2],
}

impl Invocation {
    pub fn has_exited(&self) -> bool {
        self.exited.is_some()
    }
}

/// Control passes a port of an invocation. It is valid until the machine's next move.
#[derive(Clone, Copy)]
pub struct Passage {
    pub port: Port,
    at: usize,
}

pub enum PortEvent {
    Port(Passage),
    Move(Move),
}

/// Where one of the machine's choices was made.
#[derive(Clone, Copy)]
struct Owner {
    inside: Option<usize>,
    /// How many invocations there were.
    invocations: usize,
    /// The height of the heap, which tells the choice from a later one in its place.
    cells: u32,
}

#[derive(Default)]
pub struct Boxes {
    invocations: Vec<Invocation>,
    /// The innermost invocation that control is inside.
    inside: Option<usize>,
    owners: Vec<Owner>,
    /// Whether a body has been entered, and none of its goals called yet.
    is_at_neck: bool,
    /// The ports that are passed before the next move.
    due: VecDeque<Passage>,
}

impl std::ops::Index<Passage> for Boxes {
    type Output = Invocation;

    fn index(&self, passage: Passage) -> &Invocation {
        &self.invocations[passage.at]
    }
}

impl Boxes {
    /// The next port, or else the machine's next move.
    pub fn next(&mut self, machine: &mut Machine, cx: &mut Context, query: &Query) -> PortEvent {
        if self.due.is_empty() {
            self.before_move(machine, cx);
        }
        if let Some(passage) = self.due.pop_front() {
            return PortEvent::Port(passage);
        }
        let made = machine.step(cx, query);
        self.note_choices(machine);
        if let Move::Resolved(justification) = made {
            match (justification, self.inside.map(|at| &mut self.invocations[at])) {
                (Justification::Clause(id), Some(invocation)) if !machine.hides_clause(id) => {
                    (invocation.clause, self.is_at_neck) = (Some(id), true)
                }
                (Justification::Asserted, Some(invocation)) => invocation.clause = None,
                _ => {}
            }
            self.exit(machine);
        }
        PortEvent::Move(made)
    }

    fn before_move(&mut self, machine: &mut Machine, cx: &Context) {
        let newest = self.owners.last();
        let needed = newest.map_or(0, |owner| owner.invocations).max(self.inside.map_or(0, |at| at + 1));
        self.invocations.truncate(needed);
        if machine.is_failing() {
            self.return_to(newest.and_then(|owner| owner.inside));
        } else if let Next::Unwind = machine.next {
            self.unwind(machine.active_catch().unwrap_or(0));
        } else if let Some((goal, kind)) = machine.selected(cx)
            // After its Call, and after a question, the goal is still selected.
            && self.inside.is_none_or(|at| self.invocations[at].goal != goal)
            && machine.has_ports(cx, goal, kind)
        {
            self.call(machine, goal, kind);
        }
    }

    fn note_choices(&mut self, machine: &Machine) {
        let choices = &machine.stacks.choices[1..];
        self.owners.truncate(choices.len());
        while self.owners.last().is_some_and(|owner| owner.cells != choices[self.owners.len() - 1].cells) {
            self.owners.pop();
        }
        let (inside, invocations) = (self.inside, self.invocations.len());
        for choice in &choices[self.owners.len()..] {
            self.owners.push(Owner { inside, invocations, cells: choice.cells });
        }
    }

    fn call(&mut self, machine: &Machine, goal: GoalId, kind: GoalKind) {
        let Some(listed) = machine.goal(goal.0) else { return };
        // What the library calls back counts as written where the library was called.
        let site = &machine.program.sites[listed.site];
        let parent = self.inside.map(|at| &self.invocations[at]);
        let written_in = site.clause.filter(|_| site.is_users);
        let invocation = Invocation {
            goal,
            parent: self.inside,
            depth: parent.map_or(1, |parent| parent.depth + 1),
            kind,
            predicate: machine.stacks.heap.functor(listed.term),
            written_in: written_in
                .or(parent.filter(|_| site.clause.is_some()).and_then(|own| own.written_in)),
            begins_clause: std::mem::take(&mut self.is_at_neck),
            clause: None,
            called: machine.stacks.checkpoint(),
            exited: None,
            texts: [None, None],
        };
        let at = self.invocations.len();
        self.invocations.push(invocation);
        self.inside = Some(at);
        self.due.push_back(Passage { port: Port::Call, at });
    }

    /// Leaves each box that has nothing left to prove. A negation stays open while its subsidiary search goes on.
    fn exit(&mut self, machine: &Machine) {
        while let Some((at, invocation)) = self.inside.map(|at| (at, &mut self.invocations[at]))
            && invocation.called.state.negations as usize == machine.nesting()
            && !machine.is_under_way(invocation.goal, invocation.called.cells as usize)
        {
            (invocation.exited, invocation.texts[1]) = (Some(machine.stacks.heap.trail().len()), None);
            (self.inside, self.is_at_neck) = (invocation.parent, false);
            self.due.push_back(Passage { port: Port::Exit, at });
        }
    }

    /// An exception leaves every box that was entered after this choice, which is that of a `catch`.
    fn unwind(&mut self, catch: u32) {
        while let Some(at) = self.inside.filter(|&at| self.invocations[at].called.choices > catch) {
            self.inside = self.invocations[at].parent;
            self.due.push_back(Passage { port: Port::Exception, at });
        }
    }

    /// Fails out of the boxes that do not hold `target`, and goes back into those that do.
    fn return_to(&mut self, target: Option<usize>) {
        let (mut from, mut to, mut redone) = (self.inside, target, Vec::new());
        // A parent is older than its children, so the newer of the two cannot be what they have in common.
        while let Some(at) = from.max(to).filter(|_| from != to) {
            if from > to {
                self.due.push_back(Passage { port: Port::Fail, at });
                from = self.invocations[at].parent;
            } else {
                redone.push(Passage { port: Port::Redo, at });
                to = self.invocations[at].parent;
            }
        }
        self.due.extend(redone.into_iter().rev());
        self.inside = target;
    }

    /// Takes the machine back to just before this goal was called. Its effects stay.
    pub fn retry(&mut self, machine: &mut Machine, passage: Passage) {
        let invocation = &self.invocations[passage.at];
        machine.tables.abandon_from(invocation.called.choices);
        machine.stacks.roll_back(&invocation.called);
        (machine.goals, machine.next) = (invocation.goal.0, Next::Goals);
        self.inside = invocation.parent;
        self.due.clear();
        self.note_choices(machine);
    }

    /// Leaves this goal by its Fail port, whatever it would have done.
    pub fn fail(&mut self, machine: &mut Machine, passage: Passage) {
        self.retry(machine, passage);
        machine.abandon();
        self.due.push_back(Passage { port: Port::Fail, ..passage });
    }

    /// The goal of a passage and those that called it, from the innermost outwards.
    pub fn callers(&self, passage: Passage) -> impl Iterator<Item = Passage> {
        std::iter::successors(Some(passage), |&inner| Some(Passage { at: self[inner].parent?, ..inner }))
    }

    /// Whether there are fewer choices than when this goal was called.
    pub fn has_cut(&self, machine: &Machine, passage: Passage) -> bool {
        machine.stacks.choices.len() < self[passage].called.choices as usize
    }

    /// The goal as it is now bound, with the names of its variables.
    pub fn goal_now(&self, machine: &mut Machine, cx: &mut Context, passage: Passage) -> (Term, Vec<String>) {
        machine.named_goal(cx, self[passage].goal)
    }

    /// The goal as its port shows it: at Exit and Redo with its answer, and otherwise as it was called.
    pub fn goal(&self, machine: &mut Machine, cx: &mut Context, passage: Passage) -> (Term, Vec<String>) {
        let invocation = &self[passage];
        let trail = invocation.exited.filter(|_| passage.shows_answer());
        let later = machine.stacks.heap.unbind_for_now(trail.unwrap_or(invocation.called.trail as usize));
        let goal = machine.named_goal(cx, invocation.goal);
        machine.stacks.heap.bind_again(later);
        goal
    }

    pub fn text(&mut self, machine: &mut Machine, cx: &mut Context, passage: Passage) -> String {
        let place = usize::from(passage.shows_answer());
        if let Some(text) = &self[passage].texts[place] {
            return text.to_string();
        }
        let (term, names) = self.goal(machine, cx, passage);
        let printer = Printer::new(cx.terms).named_by(&names);
        let is_debugged = machine.program.setup.opens_meta_calls;
        let text = if is_debugged { printer.goal_within(term, LONGEST_GOAL) } else { printer.goal(term) };
        self.invocations[passage.at].texts[place] = Some(text.as_str().into());
        text
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.invocations.as_slice()) + size_of_val(self.owners.as_slice())
    }
}

impl Passage {
    fn shows_answer(self) -> bool {
        matches!(self.port, Port::Exit | Port::Redo)
    }
}

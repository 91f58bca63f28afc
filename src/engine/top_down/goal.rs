//! The interpreter's answer clause: a linked list of goals, kept on the heap so that it is collected like any term.

use smallvec::SmallVec;

use super::ancestors::Lineage;
use super::call_site::CallSiteId;
use super::machine::Machine;
use crate::engine::Selection;
use crate::logic::heap::{Cell, Tag};
use crate::logic::{Connective, Functor, symbol};

const NODE: Functor = Functor::new(symbol::ANONYMOUS, 5);

#[derive(Clone, Copy)]
pub struct Goal {
    /// Where it is on the heap, which also identifies it.
    pub node: Cell,
    pub term: Cell,
    pub next: Cell,
    /// The goal whose resolution brought this one in, or [`Goal::HIDDEN`], or [`Goal::ORPHAN`].
    pub parent: Cell,
    pub site: CallSiteId,
    /// What a cut in this place leaves of the choices.
    pub barrier: u32,
    pub lineage: Lineage,
}

pub type Operands = SmallVec<[(Cell, CallSiteId); 4]>;

impl Goal {
    /// The parent of a goal that is no step of a derivation.
    pub const HIDDEN: Cell = Cell::NIL;
    /// The parent of a goal of the query, and of any goal if nothing will ask for parents.
    pub const ORPHAN: Cell = Cell::count(0);
}

impl Machine {
    /// `None` at the end of a list.
    #[inline]
    pub(super) fn goal(&self, node: Cell) -> Option<Goal> {
        let &[term, next, parent, place, lineage] =
            (node.tag() == Tag::Structure).then(|| self.stacks.heap.arguments(node))?
        else {
            return None;
        };
        let (site, barrier) = place.as_pair();
        Some(Goal { node, term, next, parent, site: CallSiteId(site), barrier, lineage: Lineage(lineage) })
    }

    /// Puts a goal in front, and gives it with its new place.
    #[inline]
    pub(super) fn push_goal(&mut self, goal: Goal) -> Goal {
        let (heap, next) = (&mut self.stacks.heap, self.goals);
        self.goals = heap.begin(NODE);
        heap.push_pair(goal.term.shared(), next);
        heap.push_pair(goal.parent, Cell::pair(goal.site.0, goal.barrier));
        heap.push(goal.lineage.0);
        Goal { node: self.goals, next, ..goal }
    }

    /// Makes `term` the only goal, with the continuation and the lineage that compiled code has set up.
    pub(super) fn only_goal(&mut self, term: Cell, site: CallSiteId, lineage: Lineage) -> Goal {
        self.goals = Cell::NIL;
        let barrier = self.stacks.choices.len() as u32;
        self.push_goal(Goal {
            node: Cell::NIL,
            term,
            next: Cell::NIL,
            parent: Goal::HIDDEN,
            site,
            barrier,
            lineage,
        })
    }

    /// What the goals that replace `goal` have in common.
    pub(super) fn child_of(&self, goal: Goal) -> Goal {
        // The debugger also sees the goals that compiled code hands over.
        let is_seen =
            goal.parent != Goal::HIDDEN || self.program.setup.opens_meta_calls && self.is_stepping();
        Goal { parent: if self.keeps_parents && is_seen { goal.node } else { goal.parent }, ..goal }
    }

    /// Puts goals in front, to be selected in the order of the selection rule. They take after `like`.
    pub(super) fn push_body(&mut self, body: &[(Cell, CallSiteId)], like: Goal) {
        let is_leftmost = self.program.setup.select == Selection::Leftmost;
        let push = |&(term, site): &(Cell, CallSiteId)| _ = self.push_goal(Goal { term, site, ..like });
        if is_leftmost { body.iter().rev().for_each(push) } else { body.iter().for_each(push) }
    }

    /// Puts the parts of a conjunction in front.
    pub(super) fn push_conjunction(&mut self, term: Cell, site: CallSiteId, like: Goal) {
        let heap = &mut self.stacks.heap;
        let (mut found, mut pending, mut next) = (Operands::new(), Operands::new(), Some((term, site)));
        while let Some((term, site)) = next {
            let term = heap.deref(term);
            next = match *heap.arguments(term) {
                // Sharing can make a conjunction endless, so what is left of a long one is taken apart later.
                [left, right]
                    if found.len() < 1 << 12
                        && heap.functor(term).and_then(Connective::named) == Some(Connective::And) =>
                {
                    let parts = self.program.sites[site].parts;
                    pending.push((right, parts[1]));
                    Some((left, parts[0]))
                }
                _ => {
                    found.push((term, site));
                    pending.pop()
                }
            };
        }
        heap.fuel -= found.len() as i64 / 4;
        self.push_body(&found, like);
    }
}

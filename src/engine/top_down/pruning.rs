//! Showing what cuts prune. A cut then leaves its choices in place and only marks them. Backtracking takes one step
//! into each marked branch, which the watcher looks at and abandons.

use std::ops::Range;

use super::call_site::CallSiteId;
use super::goal::Goal;
use super::machine::{Machine, Move};
use crate::engine::Justification;

#[derive(Default)]
pub struct Pruning {
    /// How many cuts have been passed.
    cuts: usize,
    /// The places on the stack of the marked choices, each range with the number of its cut. The oldest is first.
    marked: Vec<(Range<usize>, usize)>,
}

impl Machine {
    pub fn keep_pruned_branches(&mut self) {
        self.watching().pruning = Some(Pruning::default());
    }

    /// Passes a cut by marking its choices, if pruned branches are kept.
    pub(super) fn mark_pruned(&mut self, cut: Goal) -> Option<Move> {
        let pruning = self.watching.as_mut()?.pruning.as_mut()?;
        let start = cut.barrier as usize;
        let end = if cut.site == CallSiteId::SOFT_CUT { start + 1 } else { self.stacks.choices.len() };
        pruning.marked.push((start..end, pruning.cuts));
        pruning.cuts += 1;
        Some(self.resolved(cut, Justification::Builtin, usize::MAX))
    }

    /// If the next move returns to a pruned choice, the cut that pruned it, counting the cuts from 0 as they were passed.
    /// It must be asked before every move.
    pub fn pruner(&mut self) -> Option<usize> {
        let (newest, is_failing) = (self.stacks.choices.len() - 1, self.is_failing());
        let marked = &mut self.watching.as_mut()?.pruning.as_mut()?.marked;
        marked.retain(|(places, _)| places.start <= newest && !places.is_empty());
        marked.iter().find(|(places, _)| is_failing && places.contains(&newest)).map(|&(_, cut)| cut)
    }

    /// If the newest choice lies inside a goal that counts as one step, returns to that goal and gives it up. Looking for
    /// its next answer might never end, or might have effects.
    pub fn abandon_opaque_goal(&mut self) -> bool {
        let stacks = &self.stacks;
        let outside = stacks
            .choices
            .iter()
            .rposition(|choice| {
                !stacks.history.get(choice.history as usize).unwrap_or(&stacks.state).is_opaque
            })
            .filter(|&place| place + 1 < stacks.choices.len());
        outside.inspect(|&place| self.stacks.return_to(place as u32)).is_some()
    }
}

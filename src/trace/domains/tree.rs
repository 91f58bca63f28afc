//! A history as the tree of its choices.

use super::history::History;
use super::replay::{Replay, remark};
use crate::builtins::clpfd::log::Milestone;
use crate::logic::Terms;
use crate::outcome::{Code, LabellingNode, LabellingTree, LeafStatus, MAX_TREE_DEPTH};

/// Also says whether it was cut, at `most` nodes or for its depth. The search ended with the history if it `is_finished`.
pub fn tree(terms: &Terms, history: &History, most: usize, is_finished: bool) -> (LabellingTree, bool) {
    let (mut replay, mut tree) = (Replay::new(terms, history.log), LabellingTree::default());
    // For each propagation, its node and the depth of that.
    let mut places = Vec::<(usize, usize)>::new();
    // Where the trail stood before the newest node.
    let mut mark = 0;
    for (at, propagation) in history.propagations.iter().enumerate() {
        replay.return_to(propagation.parent);
        let above = places.get(propagation.parent).copied();
        let mut depth = above.map_or(0, |above| above.1);
        if !history.continues(at) {
            let node = LabellingNode { parent: above.map(|above| above.0), ..LabellingNode::default() };
            if tree.nodes.len() >= most || depth >= MAX_TREE_DEPTH {
                let (choice, remark) = (Some(Code("…".to_owned())), Some("more branches".to_owned()));
                tree.nodes.push(LabellingNode { choice, status: Some(LeafStatus::Cut), remark, ..node });
                return (tree, true);
            }
            tree.nodes.push(node);
            (mark, depth) = (replay.mark(), depth + 1);
        }
        let (replayed, newest) = (replay.apply(history, at, 1), tree.nodes.len() - 1);
        places.push((newest, depth));
        let node = &mut tree.nodes[newest];
        if node.parent.is_some() && node.choice.is_none() {
            node.choice = replayed.cause;
        }
        if history.continues(at + 1) {
            continue;
        }
        node.domains = replay.domains(mark);
        let is_last = at + 1 == history.propagations.len();
        (node.status, node.remark) = match propagation.milestone {
            _ if replayed.failure.is_some() => (Some(LeafStatus::Failure), replayed.failure),
            Some(Milestone::Solution) | None if propagation.children > 0 => (None, None),
            Some(Milestone::Answer) if propagation.children > 0 => {
                (Some(LeafStatus::Success), Some("an answer, with the domains as they are here".to_owned()))
            }
            Some(milestone) => {
                let status =
                    if milestone == Milestone::Undecided { LeafStatus::Cut } else { LeafStatus::Success };
                (Some(status), remark(milestone).map(str::to_owned))
            }
            None if propagation.holds.is_none() || is_last && !is_finished => (Some(LeafStatus::Cut), None),
            None => (Some(LeafStatus::Failure), Some("the program gives no answer from here".to_owned())),
        };
    }
    (tree, false)
}

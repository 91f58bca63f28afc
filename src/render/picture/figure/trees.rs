//! Search trees and proof trees as figures.

use super::{Drawing, Figure, Link, Node, Step, Tone, aside, joined, reason_in_brief, reason_in_full};
use crate::outcome::{LeafStatus, Premises, ProofNode, ProofTree, SearchTree};
use crate::render::{Line, Style};

/// How a branch ends, in words and as a tone.
pub fn ending(status: LeafStatus, why: Option<&str>) -> (Line, Tone) {
    let (word, style, tone) = match status {
        LeafStatus::Success => ("success", Style::Good, Tone::Good),
        LeafStatus::Failure => ("dead end", Style::Bad, Tone::Bad),
        LeafStatus::Loop => ("loop", Style::Caution, Tone::Caution),
        LeafStatus::Cut => ("cut off", Style::Heading, Tone::Unfinished),
        LeafStatus::Pruned => ("pruned", Style::Caution, Tone::Unfinished),
        LeafStatus::Exception => ("exception", Style::Bad, Tone::Bad),
    };
    (joined([Line::of(style, word), aside(why)], ": "), tone)
}

/// Marks the branches that lead to a success.
pub fn mark_successful_branches(nodes: &mut [Node]) {
    for at in (0..nodes.len()).rev() {
        nodes[at].leads_to_success |= nodes[at].tone == Tone::Good;
        if let Some(parent) = nodes[at].parent.filter(|_| nodes[at].link != Link::Subsidiary) {
            nodes[parent].leads_to_success |= nodes[at].leads_to_success;
        }
        nodes[at].leads_to_success &= nodes[at].link != Link::Subsidiary;
    }
}

pub fn search(tree: &SearchTree) -> Figure {
    let mut parents = vec![None; tree.nodes.len()];
    let (mut nodes, mut steps) = (Vec::new(), Vec::new());
    for (item, node) in tree.nodes.iter().enumerate() {
        node.subsidiary.iter().chain(&node.children).for_each(|&child| parents[child] = Some(item));
        let (remark, tone) =
            node.status.map(|status| ending(status, node.remark.as_deref())).unwrap_or_default();
        let text = Line::default().answer_clause(&node.answer_clause);
        let (link, edge, why) = match parents[item] {
            Some(parent) if tree.nodes[parent].subsidiary == Some(item) => {
                let label = Line::of(Style::Aside, "subsidiary tree");
                (Link::Subsidiary, label.clone(), label)
            }
            _ => {
                let link = if node.status == Some(LeafStatus::Pruned) { Link::Pruned } else { Link::Step };
                (link, reason_in_brief(&node.reason), reason_in_full(&node.reason))
            }
        };
        let caption = joined([why, remark.clone()], "    ");
        steps.push(Step { item, caption, clauses: Vec::from_iter(node.reason.clause.clone()) });
        nodes.push(Node { parent: parents[item], edge, link, text, remark, tone, ..Node::default() });
    }
    mark_successful_branches(&mut nodes);
    let goals = tree.nodes.first().into_iter().flat_map(|root| &root.answer_clause.goals);
    let query = goals.map(|goal| goal.0.as_str()).collect::<Vec<_>>().join(" ∧ ");
    let title = Line::of(Style::Heading, "Search tree for ").code(query);
    Figure { title, drawing: Drawing::Tree(nodes), notes: tree.notes.clone(), steps }
}

pub fn proof(tree: &ProofTree) -> Figure {
    let mut parents = vec![None; tree.nodes.len()];
    let (mut nodes, mut steps) = (Vec::new(), Vec::new());
    for (item, node) in tree.nodes.iter().enumerate() {
        if let Premises::Drawn(children) = &node.premises {
            children.iter().for_each(|&child| parents[child] = Some(item));
        }
        let (text, (remark, tone)) = (Line::of(Style::Code, &node.atom), justification(node));
        let caption = joined([text.clone(), remark.clone()], "    ");
        steps.push(Step { item, caption, clauses: node.clause.iter().cloned().collect() });
        nodes.push(Node { parent: parents[item], text, remark, tone, ..Node::default() });
    }
    let root = tree.nodes.first().map_or("", |root| &root.atom.0);
    let title = Line::of(Style::Heading, "Proof of ").code(root);
    Figure { title, drawing: Drawing::Tree(nodes), notes: tree.notes.clone(), steps }
}

/// Why the atom of `node` holds.
fn justification(node: &ProofNode) -> (Line, Tone) {
    let clause = node.clause.as_ref().map(|clause| {
        let number = Line::of(Style::ClauseNumber, format!("({}) ", clause.number));
        number.aside(if clause.text == node.atom { "fact" } else { &clause.text.0 })
    });
    let why = joined([clause.unwrap_or_default(), aside(node.remark.as_ref())], " ");
    let unfinished = |text| (joined([why.clone(), Line::of(Style::Heading, text)], "; "), Tone::Unfinished);
    match &node.premises {
        Premises::Drawn(children) if children.is_empty() && node.clause.is_some() => (why, Tone::Good),
        Premises::Drawn(_) => (why, Tone::Neutral),
        Premises::Repeated(_) => unfinished("proved before"),
        Premises::Cut => unfinished("cut off"),
    }
}

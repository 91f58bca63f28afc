//! The search tree and the proof tree, drawn with lines.

use super::derivations::reason;
use crate::logic::preorder;
use crate::outcome::{LeafStatus, Premises, ProofTree, SearchTree};
use crate::render::markup::aside;
use crate::render::{Line, Page, Style};

/// How the children of a node are set under it: the lead of child `at`, and what goes on below that child.
pub(super) fn fork(at: usize, count: usize) -> (&'static str, &'static str) {
    if at + 1 == count { ("└─ ", "   ") } else { ("├─ ", "│  ") }
}

/// What is still to be written of a search tree.
enum Pending {
    Node { at: usize, index: usize, lead: String, below: String },
    Line(Line),
}

pub fn search(page: &mut Page, tree: &SearchTree) {
    let root = |at, margin: String| Pending::Node { at, index: 0, lead: margin.clone(), below: margin };
    let (mut rows, mut pending) = (Vec::new(), vec![root(0, String::new())]);
    while let Some(next) = pending.pop() {
        let (node, index, lead, below) = match next {
            Pending::Node { at, index, lead, below } => (&tree.nodes[at], index, lead, below),
            Pending::Line(line) => {
                rows.push((line, Line::default()));
                continue;
            }
        };
        rows.push((
            Line::of(Style::Aside, lead).then(Line::gamma(index, &node.answer_clause)),
            reason(&node.reason),
        ));
        for (place, &at) in node.children.iter().enumerate().rev() {
            // An only child is not indented, so that a long derivation keeps to the left.
            let (own, onward) =
                if node.children.len() == 1 { ("", "") } else { fork(place, node.children.len()) };
            pending.push(Pending::Node {
                at,
                index: index + 1,
                lead: format!("{below}{own}"),
                below: format!("{below}{onward}"),
            });
        }
        if let Some(status) = node.status {
            pending.push(Pending::Line(
                Line::of(Style::Aside, &below).then(ending(status, node.remark.as_deref())),
            ));
        }
        if let Some(at) = node.subsidiary {
            let margin = format!("{below}│   ");
            let heading = Line::of(Style::Aside, format!("{margin}subsidiary tree:"));
            pending.extend([root(at, margin), Pending::Line(heading)]);
        }
    }
    page.annotated(rows);
    page.notes(&tree.notes);
}

pub(super) fn ending(status: LeafStatus, remark: Option<&str>) -> Line {
    let (style, word) = match status {
        LeafStatus::Success => (Style::Good, "✓ success"),
        LeafStatus::Failure => (Style::Bad, "✗ dead end"),
        LeafStatus::Loop => (Style::Caution, "✗ loop"),
        LeafStatus::Cut => (Style::Caution, "… cut off"),
        LeafStatus::Pruned => (Style::Caution, "✗ pruned"),
        LeafStatus::Exception => (Style::Bad, "✗ exception"),
    };
    Line::of(style, word).plain(remark.map_or(String::new(), |remark| format!(": {remark}")))
}

/// Each node of a proof from the root down, with the lines that lead to it.
fn branches(tree: &ProofTree) -> Vec<(usize, String)> {
    let children = |(node, _, below): &(usize, String, String)| {
        let Premises::Drawn(children) = &tree.nodes[*node].premises else { return Vec::new() };
        let forks = (0..children.len()).map(|at| (children[at], fork(at, children.len())));
        forks
            .map(|(child, (own, onward))| (child, format!("{below}{own}"), format!("{below}{onward}")))
            .collect()
    };
    preorder([Default::default()], children).map(|(node, lead, _)| (node, lead)).collect()
}

pub fn proof(page: &mut Page, tree: &ProofTree) {
    let rows = branches(tree).into_iter().map(|(at, lead)| {
        let node = &tree.nodes[at];
        let line = Line::of(Style::Aside, lead).code(&node.atom);
        let why =
            node.clause.as_ref().map_or(aside(node.remark.as_ref()), |clause| Line::default().cite(clause));
        match node.premises {
            Premises::Drawn(_) => (line, why),
            Premises::Repeated(_) => (line, Line::of(Style::Aside, "proved above")),
            Premises::Cut => (line.add(Style::Caution, " …"), why),
        }
    });
    page.annotated(rows);
    page.notes(&tree.notes);
}

//! The search tree and the proof tree, drawn with lines.

use super::derivations::reason;
use crate::outcome::{LeafStatus, Premises, ProofTree, SearchTree};
use crate::render::markup::aside;
use crate::render::{Line, Page, Style};

/// Each node from the root down, with the lines that lead to it and those that go on below it.
/// With `in_chains`, an only child is not indented, so that a long derivation keeps to the left.
fn branches<'a>(children: impl Fn(usize) -> &'a [usize], in_chains: bool) -> Vec<(usize, String, String)> {
    let (mut rows, mut pending) = (Vec::new(), vec![(0, String::new(), String::new())]);
    while let Some((node, lead, below)) = pending.pop() {
        let all = children(node);
        for (at, &child) in all.iter().enumerate().rev() {
            let (own, onward) = match all.len() - at {
                _ if in_chains && all.len() == 1 => ("", ""),
                1 => ("└─ ", "   "),
                _ => ("├─ ", "│  "),
            };
            pending.push((child, format!("{below}{own}"), format!("{below}{onward}")));
        }
        rows.push((node, lead, below));
    }
    rows
}

pub fn search(page: &mut Page, tree: &SearchTree) {
    let (mut rows, mut depths) = (Vec::new(), vec![0; tree.nodes.len()]);
    for (at, lead, below) in branches(|node| &tree.nodes[node].children, true) {
        let node = &tree.nodes[at];
        node.children.iter().for_each(|&child| depths[child] = depths[at] + 1);
        let line = Line::of(Style::Aside, lead).then(Line::gamma(depths[at], &node.answer_clause));
        rows.push((line, reason(&node.reason)));
        let Some(status) = node.status else { continue };
        let (style, word) = match status {
            LeafStatus::Success => (Style::Good, "✓ success"),
            LeafStatus::Failure => (Style::Bad, "✗ dead end"),
            LeafStatus::Loop => (Style::Caution, "✗ loop"),
            LeafStatus::Cut => (Style::Caution, "… cut off"),
        };
        let remark = node.remark.as_ref().map_or(String::new(), |remark| format!(": {remark}"));
        rows.push((Line::of(Style::Aside, below).add(style, word).plain(remark), Line::default()));
    }
    page.annotated(&rows);
    page.notes(&tree.notes);
}

pub fn proof(page: &mut Page, tree: &ProofTree) {
    let children = |node: usize| {
        if let Premises::Drawn(children) = &tree.nodes[node].premises { &children[..] } else { &[] }
    };
    let rows = branches(children, false).into_iter().map(|(at, lead, _)| {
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
    page.annotated(&rows.collect::<Vec<_>>());
    page.notes(&tree.notes);
}

//! The geometry of trees of any shape. The files themselves are tested from outside, in `tests/pictures`.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::figure::Node;
use super::layout::{Frame, TreeLayout};
use super::measure::{Block, on_screen, width};
use crate::render::{Line, Style};

const SLACK: f64 = 1e-6;

fn text() -> impl Strategy<Value = String> {
    prop_oneof!["[a-z]{0,3}", "[a-z(), ←∧]{0,90}", "[a-z 漢é\u{301}🙂]{0,40}"]
}

/// Each node hangs from some node on the path to the one before it, which gives every depth-first order.
fn tree() -> impl Strategy<Value = Vec<Node>> {
    prop::collection::vec((0..4_usize, text(), text(), text()), 1..60).prop_map(|specifications| {
        let mut path = Vec::new();
        let node = |(at, (rise, edge, text, remark)): (usize, (usize, String, String, String))| {
            path.truncate(path.len().saturating_sub(rise).max(1));
            let parent = path.last().copied();
            path.push(at);
            let [edge, text, remark] = [parent.map_or(String::new(), |_| edge), text, remark]
                .map(|text| Line::of(Style::Code, text));
            Node { parent, edge, text, remark, ..Node::default() }
        };
        specifications.into_iter().enumerate().map(node).collect()
    })
}

fn overlap(a: Frame, b: Frame) -> bool {
    (a.centre - b.centre).abs() + SLACK < (a.width + b.width) / 2.0
        && a.top + SLACK < b.bottom()
        && b.top + SLACK < a.bottom()
}

/// The nodes, and the labels that hold any text.
fn frames(layout: &TreeLayout) -> Vec<Frame> {
    layout
        .nodes
        .iter()
        .flat_map(|node| [node.frame, node.label()])
        .filter(|frame| frame.height > 0.0)
        .collect()
}

fn between((x1, y1): (f64, f64), (x2, y2): (f64, f64)) -> Frame {
    Frame { centre: (x1 + x2) / 2.0, top: y1, width: (x2 - x1).abs(), height: y2 - y1 }
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(384), failure_persistence: None, ..Config::default() })]

    #[test]
    fn nodes_and_labels_stand_apart_and_inside_the_picture(nodes in tree()) {
        let layout = TreeLayout::new(&nodes, on_screen);
        let frames = frames(&layout);
        for (at, &frame) in frames.iter().enumerate() {
            prop_assert!(frame.left() > -SLACK && frame.left() + frame.width < layout.width + SLACK);
            prop_assert!(frame.top > -SLACK && frame.bottom() < layout.height + SLACK);
            prop_assert!(!frames[..at].iter().any(|&other| overlap(frame, other)));
        }
    }

    #[test]
    fn no_edge_crosses_a_node_or_a_label(nodes in tree()) {
        let layout = TreeLayout::new(&nodes, on_screen);
        let frames = frames(&layout);
        for (node, placed) in nodes.iter().zip(&layout.nodes) {
            let Some(parent) = node.parent else { continue };
            let [start, bend, _, _, turn, label, resume, end] = placed.edge_from(&layout.nodes[parent]);
            for (from, to) in [(start, bend), (bend, turn), (turn, label), (resume, end)] {
                prop_assert!(from.1 < to.1 + SLACK);
                prop_assert!(!frames.iter().any(|&frame| overlap(between(from, to), frame)));
            }
        }
    }

    #[test]
    fn siblings_keep_their_order(nodes in tree()) {
        let layout = TreeLayout::new(&nodes, on_screen);
        for (at, node) in nodes.iter().enumerate() {
            if let Some(elder) = nodes[..at].iter().rposition(|other| other.parent == node.parent) {
                prop_assert!(layout.nodes[elder].frame.centre < layout.nodes[at].frame.centre);
            }
        }
    }

    #[test]
    fn broken_text_fits_its_room_and_loses_nothing(text in text(), room in 4.0..30.0) {
        let block = Block::new(&Line::of(Style::Code, &text), 1.0, room, on_screen);
        prop_assert!(block.lines.iter().all(|line| width(line, on_screen) < room + SLACK));
        prop_assert_eq!(block.lines.iter().flat_map(|line| line.spans().map(|(_, text)| text)).collect::<String>(), text);
    }
}

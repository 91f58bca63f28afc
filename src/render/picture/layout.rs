//! Where the nodes of a tree, and the cells of a sheet, stand. Lengths are in ems, and y runs downwards.
//!
//! Trees are tidy in the sense of Reingold and Tilford: each subtree is laid out alone, siblings are pushed
//! together until their outlines nearly touch, and the parent is centred above them. The label of an edge
//! stands directly above its node and counts towards that node's width. Edges bend only in the empty band
//! between two levels, so none crosses any text.

use super::figure::{Node, Sheet, Tone, depths};
use super::measure::{Advance, Block};
use crate::render::Line;

const TEXT_ROOM: f64 = 22.0;
const REMARK_ROOM: f64 = 11.0;
const CELL_ROOM: f64 = 34.0;
const SMALL: f64 = 0.82;
const GAP: f64 = 1.2;
const BAND: f64 = 1.4;
/// The stretch of an edge between its label and its node.
const STUB: f64 = 0.4;
/// Half the side of the cross on a pruned edge.
const ARM: f64 = 0.3;
pub const PAD_X: f64 = 0.7;
pub const PAD_Y: f64 = 0.3;

#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    pub centre: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Frame {
    pub fn left(self) -> f64 {
        self.centre - self.width / 2.0
    }

    pub fn bottom(self) -> f64 {
        self.top + self.height
    }
}

pub struct PlacedNode {
    pub frame: Frame,
    pub edge: Block,
    pub text: Block,
    pub remark: Block,
    /// The heights between which the edge from its parent bends.
    pub band: (f64, f64),
}

impl PlacedNode {
    pub fn new(node: &Node, advance: Advance) -> PlacedNode {
        let block = |line| Block::new(line, 1.0, TEXT_ROOM, advance);
        let text = node.rows.iter().map(block).reduce(Block::above).unwrap_or_else(|| block(&node.text));
        let remark = Block::new(&node.remark, SMALL, text.width.max(REMARK_ROOM), advance);
        let edge = Block::new(&node.edge, SMALL, text.width.max(1.5 * REMARK_ROOM), advance);
        let (width, height) = (text.width.max(remark.width), text.height() + remark.height());
        let frame = Frame { width: width + 2.0 * PAD_X, height: height + 2.0 * PAD_Y, ..Frame::default() };
        PlacedNode { frame, edge, text, remark, band: (0.0, 0.0) }
    }

    /// The room that the label of its edge takes.
    pub fn label(&self) -> Frame {
        let height = self.edge.height();
        Frame { top: self.frame.top - STUB - height, width: self.edge.width, height, ..self.frame }
    }

    /// Each block of text, with where it begins.
    pub fn blocks(&self) -> [(&Block, f64); 3] {
        let top = self.frame.top + PAD_Y;
        [(&self.edge, self.label().top), (&self.text, top), (&self.remark, top + self.text.height())]
    }

    /// The points of its edge: straight down from the parent, an S-curve with two control points, straight down
    /// to the label, and from below the label to the node.
    pub fn edge_from(&self, parent: &PlacedNode) -> [(f64, f64); 8] {
        let (from, to, (high, low), label) =
            (parent.frame.centre, self.frame.centre, self.band, self.label());
        let (first, second) = ((from, high + (low - high) * 0.75), (to, high + (low - high) * 0.25));
        let (start, end) = ((from, parent.frame.bottom()), (to, self.frame.top));
        [start, (from, high), first, second, (to, low), (to, label.top), (to, label.bottom()), end]
    }

    /// The two strokes that cross its edge out, halfway through the bend.
    pub fn cross_from(&self, parent: &PlacedNode) -> [[(f64, f64); 2]; 2] {
        let (x, y) = (parent.frame.centre.midpoint(self.frame.centre), self.band.0.midpoint(self.band.1));
        [ARM, -ARM].map(|rise| [(x - ARM, y - rise), (x + ARM, y + rise)])
    }

    fn half_width(&self) -> f64 {
        self.frame.width.max(self.edge.width) / 2.0
    }
}

pub struct TreeLayout {
    pub nodes: Vec<PlacedNode>,
    pub width: f64,
    pub height: f64,
}

impl TreeLayout {
    pub fn new(tree: &[Node], advance: Advance) -> TreeLayout {
        let mut nodes: Vec<PlacedNode> = tree.iter().map(|node| PlacedNode::new(node, advance)).collect();
        let offsets = offsets(tree, &nodes);
        for (at, node) in tree.iter().enumerate() {
            nodes[at].frame.centre =
                offsets[at] + node.parent.map_or(0.0, |parent| nodes[parent].frame.centre);
        }
        let left = nodes.iter().map(|node| node.frame.centre - node.half_width()).fold(0.0, f64::min);
        nodes.iter_mut().for_each(|node| node.frame.centre -= left);
        let width = nodes.iter().map(|node| node.frame.centre + node.half_width()).fold(0.0, f64::max);
        let height = stack_levels(&mut nodes, &depths(tree), &offsets);
        TreeLayout { nodes, width, height }
    }
}

/// The left and right edges of a subtree at each level, the deepest first, measured from its root.
type Outline = Vec<(f64, f64)>;

/// How far each node stands to the right of its parent.
fn offsets(tree: &[Node], nodes: &[PlacedNode]) -> Vec<f64> {
    let mut offsets = vec![0.0; tree.len()];
    // The finished subtrees under each node, the rightmost first.
    let mut below: Vec<Vec<(usize, Outline)>> = vec![Vec::new(); tree.len()];
    for at in (0..tree.len()).rev() {
        let (mut outline, mut children) = (Outline::new(), Vec::new());
        for (child, subtree) in std::mem::take(&mut below[at]).into_iter().rev() {
            offsets[child] = push_against(&mut outline, subtree);
            children.push(child);
        }
        let middle = children.last().map_or(0.0, |&last| offsets[last] / 2.0);
        children.iter().for_each(|&child| offsets[child] -= middle);
        shift(&mut outline, -middle);
        outline.push((-nodes[at].half_width(), nodes[at].half_width()));
        if let Some(parent) = tree[at].parent {
            below[parent].push((at, outline));
        }
    }
    offsets
}

fn shift(outline: &mut Outline, by: f64) {
    if by != 0.0 {
        outline.iter_mut().for_each(|level| *level = (level.0 + by, level.1 + by));
    }
}

/// Adds `subtree` on the right of `outline`, as close as it can stand, and says where that is.
fn push_against(outline: &mut Outline, mut subtree: Outline) -> f64 {
    let shared = outline.iter().rev().zip(subtree.iter().rev());
    let place = shared.map(|(left, right)| left.1 + GAP - right.0).fold(0.0, f64::max);
    shift(&mut subtree, place);
    if subtree.len() > outline.len() {
        std::mem::swap(outline, &mut subtree);
    }
    for (level, other) in outline.iter_mut().rev().zip(subtree.iter().rev()) {
        *level = (level.0.min(other.0), level.1.max(other.1));
    }
    place
}

/// Gives each level the height that its tallest label and node need, and says how high that makes the tree.
fn stack_levels(nodes: &mut [PlacedNode], depths: &[usize], offsets: &[f64]) -> f64 {
    let mut levels = vec![Vec::new(); depths.iter().max().map_or(0, |deepest| deepest + 1)];
    depths.iter().enumerate().for_each(|(at, &depth)| levels[depth].push(at));
    let mut y = 0.0;
    for (depth, level) in levels.iter().enumerate() {
        let most = |measure: &dyn Fn(usize) -> f64| level.iter().map(|&at| measure(at)).fold(0.0, f64::max);
        // Edges that reach far get more room to bend in.
        let band = (y, y + (BAND / 2.0 + most(&|at| offsets[at].abs()).sqrt() / 3.0).min(4.0 * BAND));
        let top = if depth == 0 { 0.0 } else { band.1 + most(&|at| nodes[at].edge.height()) + STUB };
        y = top + most(&|at| nodes[at].frame.height);
        level.iter().for_each(|&at| (nodes[at].band, nodes[at].frame.top) = (band, top));
    }
    y
}

pub struct PlacedRow {
    pub cells: Vec<Block>,
    pub tone: Tone,
    pub height: f64,
}

pub struct SheetLayout {
    pub header: PlacedRow,
    pub rows: Vec<PlacedRow>,
    /// The width of each column, with its padding.
    pub columns: Vec<f64>,
}

impl SheetLayout {
    pub fn new(sheet: &Sheet, advance: Advance) -> SheetLayout {
        let mut columns = vec![0.0_f64; sheet.columns()];
        let mut place = |cells: &[Line], tone| {
            let mut cells: Vec<Block> =
                cells.iter().map(|cell| Block::new(cell, 1.0, CELL_ROOM, advance)).collect();
            cells.resize(columns.len(), Block::default());
            for (column, cell) in columns.iter_mut().zip(&cells) {
                *column = column.max(cell.width + 2.0 * PAD_X);
            }
            let height = cells.iter().map(Block::height).fold(1.0, f64::max) + 2.0 * PAD_Y;
            PlacedRow { cells, tone, height }
        };
        let header = place(&sheet.header, Tone::Neutral);
        let rows = sheet.rows.iter().map(|row| place(&row.cells, row.tone)).collect();
        SheetLayout { header, rows, columns }
    }
}

//! Graphviz, for whoever wants to restyle a figure or lay it out anew.

use super::put;
use super::xml::unstyled;
use crate::render::picture::figure::{Drawing, Figure, Link, Node, Sheet, Tone};
use crate::render::picture::layout::{PlacedNode, PlacedRow, SheetLayout};
use crate::render::picture::measure::{Block, on_screen};
use crate::render::picture::palette::{self, FAINT, INK};
use crate::render::{Line, Style};

pub fn document(figure: &Figure) -> String {
    let mut out = String::from("digraph ponens {\n");
    let block = |line: &Line| Block::new(line, 1.0, 48.0, on_screen);
    let mut caption = vec![block(&figure.title)];
    caption.extend(figure.notes.iter().map(|note| block(&Line::of(Style::Aside, note))));
    put!(out, r#"  graph [fontname="monospace", ordering=out, labelloc=t, label={}];"#, label(&caption));
    put!(out, r#"  node [fontname="monospace", fontcolor="{INK}", shape=box, margin="0.15,0.07"];"#);
    put!(out, r#"  edge [fontname="monospace", fontsize=12, arrowsize=0.7];"#);
    match &figure.drawing {
        Drawing::Sheet(rows) => sheet(&mut out, rows),
        Drawing::Tree(nodes) => nodes.iter().enumerate().for_each(|(at, each)| node(&mut out, at, each)),
    }
    let legend: Vec<Block> = figure.legend().iter().map(block).collect();
    if !legend.is_empty() {
        let lines = literal(legend.iter().flat_map(|block| &block.lines), "\\l\" + \"");
        put!(out, r#"  clauses [shape=plaintext, label="{lines}\l"];"#);
    }
    out + "}\n"
}

fn node(out: &mut String, at: usize, node: &Node) {
    let PlacedNode { edge, text, remark, .. } = PlacedNode::new(node, on_screen);
    let dashed = if node.tone == Tone::Unfinished { ",dashed" } else { "" };
    let (border, fill) = (palette::border(node.tone), palette::fill(node.tone));
    let look = format!(r#"style="rounded,filled{dashed}", color="{border}", fillcolor="{fill}""#);
    put!(out, "  n{at} [label={}, {look}];", label(&[text, remark]));
    if let Some(parent) = node.parent {
        let colour = palette::stroke(node.leads_to_success);
        let look = match node.link {
            Link::Step => "",
            Link::Pruned => ", arrowhead=tee",
            Link::Subsidiary => ", style=dashed",
        };
        put!(out, r#"  n{parent} -> n{at} [label={}, color="{colour}"{look}];"#, label(&[edge]));
    }
}

/// A quoted string. Its lines are joined by `+`, since Graphviz refuses one long string.
fn label(blocks: &[Block]) -> String {
    format!("\"{}\"", literal(blocks.iter().flat_map(|block| &block.lines), "\\n\" + \""))
}

/// Graphviz reads entities in every label, and gives `\N` and its like a meaning.
fn literal<'a>(lines: impl Iterator<Item = &'a Line>, line_break: &str) -> String {
    lines.map(|line| unstyled(line).replace('\\', "\\\\")).collect::<Vec<_>>().join(line_break)
}

fn sheet(out: &mut String, sheet: &Sheet) {
    let layout = SheetLayout::new(sheet, on_screen);
    let look = format!(r#"border="0" cellborder="1" cellspacing="0" cellpadding="6" color="{FAINT}""#);
    put!(out, "  table [shape=plain, label=<<table {look}>");
    row(out, &layout.header, Tone::Neutral);
    for each in &layout.rows {
        row(out, each, if each.tone == Tone::Neutral { Tone::Unfinished } else { each.tone });
    }
    out.push_str("  </table>>];\n");
}

fn row(out: &mut String, row: &PlacedRow, tone: Tone) {
    let look = format!(r#"align="left" balign="left" bgcolor="{}""#, palette::fill(tone));
    let cell = |cell: &Block| format!("<td {look}>{}</td>", literal(cell.lines.iter(), "<br/>\n"));
    put!(out, "    <tr>{}</tr>", row.cells.iter().map(cell).collect::<Vec<_>>().join("\n      "));
}

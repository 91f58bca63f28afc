//! Graphviz, for whoever wants to restyle a figure or lay it out anew.

use super::put;
use super::xml::escape;
use crate::render::picture::figure::{Drawing, Figure, Node, Sheet, Tone};
use crate::render::picture::layout::{PlacedNode, PlacedRow, SheetLayout};
use crate::render::picture::measure::{Block, on_screen};
use crate::render::picture::palette::{self, FAINT, INK};
use crate::render::{Line, Style};

pub fn document(figure: &Figure) -> String {
    let mut out = String::from("digraph ponens {\n");
    let notes = figure.notes.iter().map(|note| Line::of(Style::Aside, note));
    let caption: Vec<Block> = [figure.title.clone()]
        .into_iter()
        .chain(notes)
        .map(|line| Block::new(&line, 1.0, 48.0, on_screen))
        .collect();
    put!(out, r#"  graph [fontname="monospace", ordering=out, labelloc=t, label={}];"#, label(&caption));
    put!(out, r##"  node [fontname="monospace", fontcolor="#{}", shape=box, margin="0.15,0.07"];"##, INK.hex);
    put!(out, r#"  edge [fontname="monospace", fontsize=12, arrowsize=0.7];"#);
    match &figure.drawing {
        Drawing::Sheet(rows) => sheet(&mut out, rows),
        Drawing::Tree(nodes) => nodes.iter().enumerate().for_each(|(at, each)| node(&mut out, at, each)),
    }
    out + "}\n"
}

fn node(out: &mut String, at: usize, node: &Node) {
    let PlacedNode { edge, text, remark, .. } = PlacedNode::new(node, on_screen);
    let dashed = if node.tone == Tone::Unfinished { ",dashed" } else { "" };
    let (border, fill) = (palette::border(node.tone).hex, palette::fill(node.tone).hex);
    let look = format!(r##"style="rounded,filled{dashed}", color="#{border}", fillcolor="#{fill}""##);
    put!(out, "  n{at} [label={}, {look}];", label(&[text, remark]));
    if let Some(parent) = node.parent {
        put!(
            out,
            r##"  n{parent} -> n{at} [label={}, color="#{}"];"##,
            label(&[edge]),
            palette::stroke(node.fruitful).hex
        );
    }
}

/// A quoted string. Its lines are joined by `+`, since Graphviz refuses one long string.
fn label(blocks: &[Block]) -> String {
    let line = |line: &Line| line.spans().map(|(_, text)| literal(&text)).collect::<String>();
    let lines: Vec<String> = blocks.iter().flat_map(|block| &block.lines).map(line).collect();
    format!("\"{}\"", lines.join("\\n\" + \""))
}

/// Graphviz reads entities in every label, and gives `\N` and its like a meaning.
fn literal(text: &str) -> String {
    escape(text).replace('\\', "\\\\")
}

fn sheet(out: &mut String, sheet: &Sheet) {
    let layout = SheetLayout::new(sheet, on_screen);
    put!(
        out,
        r##"  table [shape=plain, label=<<table border="0" cellborder="1" cellspacing="0" cellpadding="6" color="#{}">"##,
        FAINT.hex
    );
    row(out, &layout.header, Tone::Neutral);
    for each in &layout.rows {
        row(out, each, if each.tone == Tone::Neutral { Tone::Unfinished } else { each.tone });
    }
    out.push_str("  </table>>];\n");
}

fn row(out: &mut String, row: &PlacedRow, tone: Tone) {
    let fill = palette::fill(tone).hex;
    let cell = |cell: &Block| {
        let lines = cell.lines.iter().map(|line| line.spans().map(|(_, text)| literal(&text)).collect());
        format!(
            r##"<td align="left" balign="left" bgcolor="#{fill}">{}</td>"##,
            lines.collect::<Vec<String>>().join("<br/>\n")
        )
    };
    put!(out, "    <tr>{}</tr>", row.cells.iter().map(cell).collect::<Vec<_>>().join("\n      "));
}

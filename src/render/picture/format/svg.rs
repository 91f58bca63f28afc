//! SVG. Looks are plain attributes, which every viewer knows; the classes let a page restyle them.

use super::put;
use super::xml::{escape, unstyled};
use crate::render::picture::figure::{Drawing, Figure, Link, Node, Sheet, Tone};
use crate::render::picture::layout::{PAD_X, PAD_Y, PlacedNode, PlacedRow, SheetLayout, TreeLayout};
use crate::render::picture::measure::{Block, is_predictable, on_screen, width};
use crate::render::picture::palette::{self, CAUTION, Colour, FAINT, INK};
use crate::render::{Line, Style};

const PIXELS_PER_EM: f64 = 16.0;
const MARGIN: f64 = 1.4;
const FONTS: &str = "'DejaVu Sans Mono', Menlo, Consolas, 'Liberation Mono', monospace";

/// Elements, and the room that they take in ems.
pub struct Sketch {
    elements: String,
    pub width: f64,
    pub height: f64,
}

fn px(ems: f64) -> f64 {
    (ems * PIXELS_PER_EM * 10.0).round() / 10.0
}

/// A picture on its own white card, so that it reads on a page of any colour.
pub fn document(figure: &Figure) -> String {
    let sketch = match &figure.drawing {
        Drawing::Sheet(rows) => sheet(rows),
        Drawing::Tree(nodes) => tree(nodes),
    };
    let room = sketch.width.max(32.0);
    let title = Block::new(&figure.title, 1.15, room, on_screen);
    let note = |note| Block::new(&Line::of(Style::Aside, note), 0.85, room, on_screen);
    let legend = figure.legend().into_iter().map(|clause| Block::new(&clause, 0.85, room, on_screen));
    let notes: Vec<Block> = legend.chain(figure.notes.iter().map(note)).collect();
    let inner = notes.iter().map(|note| note.width).fold(sketch.width.max(title.width), f64::max);

    let mut body = String::new();
    text(&mut body, &title, MARGIN, MARGIN, "start");
    let mut y = MARGIN + title.height() + if title.lines.is_empty() { 0.0 } else { 0.8 };
    let indent = if let Drawing::Tree(_) = figure.drawing { (inner - sketch.width) / 2.0 } else { 0.0 };
    put!(body, "<g transform=\"translate({} {})\">\n{}</g>", px(MARGIN + indent), px(y), sketch.elements);
    y += sketch.height + if notes.is_empty() { 0.0 } else { 0.6 };
    for note in &notes {
        text(&mut body, note, MARGIN, y + 0.3, "start");
        y += 0.3 + note.height();
    }

    let (width, height) = (px(inner + 2.0 * MARGIN).ceil(), px(y + MARGIN).ceil());
    let size = format!(r#"width="{width}" height="{height}" viewBox="0 0 {width} {height}""#);
    let mut out = String::new();
    put!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" {size} {}>"#, type_face());
    put!(out, "<title>{}</title>", unstyled(&figure.title));
    let card = format!(r#"x="0.5" y="0.5" width="{}" height="{}" rx="12""#, width - 1.0, height - 1.0);
    put!(out, r##"<rect {card} fill="#FFFFFF" stroke="{FAINT}"/>"##);
    out + &body + "</svg>\n"
}

fn type_face() -> String {
    format!(r#"font-family="{FONTS}" font-size="{PIXELS_PER_EM}" fill="{INK}""#)
}

impl Sketch {
    /// The sketch as an element of a page.
    pub fn inline(&self) -> String {
        let (width, height) = (self.width + 1.0, self.height + 1.0);
        let view = format!("{0} {0} {1} {2}", px(-0.5), px(width), px(height));
        let size = format!("--width:{width:.1};--height:{height:.1}");
        format!("<svg viewBox=\"{view}\" style=\"{size}\" {}>\n{}</svg>", type_face(), self.elements)
    }
}

pub fn tree(nodes: &[Node]) -> Sketch {
    let layout = TreeLayout::new(nodes, on_screen);
    let mut out = String::new();
    for (item, (node, placed)) in nodes.iter().zip(&layout.nodes).enumerate() {
        put!(out, r#"<g class="node" data-item="{item}">"#);
        if let Some(parent) = node.parent {
            edge(&mut out, placed.edge_from(&layout.nodes[parent]), node);
            if node.link == Link::Pruned {
                cross(&mut out, placed.cross_from(&layout.nodes[parent]));
            }
        }
        frame(&mut out, placed, node.tone);
        for (block, top) in placed.blocks() {
            text(&mut out, block, placed.frame.centre, top, "middle");
        }
        out.push_str("</g>\n");
    }
    Sketch { elements: out, width: layout.width, height: layout.height }
}

fn edge(out: &mut String, points: [(f64, f64); 8], node: &Node) {
    let legs = "MLC  LML".chars().zip(points);
    let path: String = legs.map(|(command, (x, y))| format!("{command}{} {}", px(x), px(y))).collect();
    let (colour, weight) =
        (palette::stroke(node.leads_to_success), if node.leads_to_success { 2.2 } else { 1.4 });
    let dashes = if node.link == Link::Subsidiary { r#" stroke-dasharray="5 4""# } else { "" };
    put!(out, r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="{weight}"{dashes}/>"#);
}

fn cross(out: &mut String, strokes: [[(f64, f64); 2]; 2]) {
    let path = strokes
        .map(|[from, to]| format!("M{} {}L{} {}", px(from.0), px(from.1), px(to.0), px(to.1)))
        .concat();
    put!(out, r#"<path class="cross" d="{path}" stroke="{CAUTION}" stroke-width="2.4"/>"#);
}

fn frame(out: &mut String, node: &PlacedNode, tone: Tone) {
    let (frame, fill, border) = (node.frame, palette::fill(tone), palette::border(tone));
    let place = rectangle([frame.left(), frame.top, frame.width, frame.height], fill);
    let dashes = if tone == Tone::Unfinished { r#" stroke-dasharray="5 4""# } else { "" };
    put!(out, r#"<rect class="{}" {place} rx="8" stroke="{border}" stroke-width="1.4"{dashes}/>"#, fill.name);
}

fn rectangle(ems: [f64; 4], fill: Colour) -> String {
    let [x, y, width, height] = ems.map(px);
    format!(r#"x="{x}" y="{y}" width="{width}" height="{height}" fill="{fill}""#)
}

fn sheet(sheet: &Sheet) -> Sketch {
    let layout = SheetLayout::new(sheet, on_screen);
    let width = layout.columns.iter().sum();
    let mut out = String::new();
    let mut y = 0.0;
    let mut draw = |row: &PlacedRow, fill: Option<Colour>, rule: Colour| {
        if let Some(fill) = fill {
            put!(out, "<rect {}/>", rectangle([0.0, y, width, row.height], fill));
        }
        let mut x = PAD_X;
        for (cell, column) in row.cells.iter().zip(&layout.columns) {
            text(&mut out, cell, x, y + PAD_Y, "start");
            x += column;
        }
        y += row.height;
        put!(out, r#"<path d="M0 {}H{}" stroke="{rule}"/>"#, px(y) - 0.5, px(width));
    };
    draw(&layout.header, Some(palette::fill(Tone::Neutral)), INK);
    for row in &layout.rows {
        draw(row, (row.tone != Tone::Neutral).then(|| palette::fill(row.tone)), FAINT);
    }
    Sketch { elements: out, width, height: y }
}

fn text(out: &mut String, block: &Block, x: f64, top: f64, anchor: &str) {
    for (line, baseline) in block.baselines(top) {
        let mut attributes = format!(r#"x="{}" y="{}" text-anchor="{anchor}""#, px(x), px(baseline));
        if block.size != 1.0 {
            attributes += &format!(r#" font-size="{}""#, px(block.size));
        }
        // Whatever font stands in for a rare script, the viewer then fits it into the room that was left.
        if line.spans().any(|(_, text)| !text.chars().all(is_predictable)) {
            let length = px(width(line, on_screen) * block.size);
            attributes += &format!(r#" textLength="{length}" lengthAdjust="spacingAndGlyphs""#);
        }
        let spans: String = line.spans().map(|(style, text)| span(style, &text)).collect();
        put!(out, r#"<text {attributes} xml:space="preserve">{spans}</text>"#);
    }
}

fn span(style: Style, text: &str) -> String {
    if matches!(style, Style::Plain | Style::Code) {
        return escape(text);
    }
    let Colour { name, hex } = palette::ink(style);
    let weight = if palette::is_bold(style) { r#" font-weight="bold""# } else { "" };
    format!(r##"<tspan class="{name}" fill="#{hex}"{weight}>{}</tspan>"##, escape(text))
}

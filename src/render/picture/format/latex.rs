//! LaTeX: a whole document, whose body needs only TikZ and can be pasted into an article or a slide.
//!
//! The body defines no macro with parameters, which a beamer frame would refuse. Long tables are cut into
//! tables of one page each, since a longtable cannot stand in a frame or a box.

use std::ops::Range;

use super::latex_text::{CYRILLIC, MISSING, advance, line};
use super::put;
use crate::render::markup::{aside, joined};
use crate::render::picture::figure::{Drawing, Figure, Link, Node, Row, Sheet, Tone, depths, headings};
use crate::render::picture::layout::{PAD_X, PlacedRow, SheetLayout, TreeLayout};
use crate::render::picture::measure::Block;
use crate::render::picture::palette::{self, Colour};
use crate::render::{Line, Style};

const POINTS_PER_EM: f64 = 10.0;
/// The text area of an A4 page, in ems.
const PAGE: (f64, f64) = (48.0, 72.0);
/// The part of a page or a slide that one box may fill, which leaves room for titles and notes.
const TALLEST: f64 = 0.75;
const MARGIN: f64 = 5.8;
/// TeX has no length past 16384 pt, and PDF viewers no page past 14400 pt.
const MAX_SIDE: f64 = 1300.0;
/// A picture of more lines of text than this could exhaust TeX's memory.
const MAX_PICTURE_LINES: usize = 4000;
const MAX_TABLE_WIDTH: f64 = 150.0;
const LEGEND_ROOM: f64 = 24.0;
const LEGEND_GAP: f64 = 2.0;

/// Boxes to be set one under another, and the size of the largest in ems.
struct Body {
    boxes: Vec<String>,
    width: f64,
    height: f64,
}

pub fn document(figure: &Figure) -> String {
    let mut legend = figure.legend();
    let drawing = match &figure.drawing {
        Drawing::Sheet(sheet) => tables(sheet),
        Drawing::Tree(nodes) => match picture(nodes, &legend) {
            Some(picture) => {
                legend.clear();
                picture
            }
            None => tables(&outline(nodes)),
        },
    };
    let paragraph = |text: &Line| {
        let lines: Vec<String> = Block::new(text, 1.0, PAGE.0, advance).lines.iter().map(line).collect();
        lines.join("\\allowbreak\n") + "\\par\n"
    };
    let mut body = paragraph(&figure.title);
    for each in &drawing.boxes {
        put!(body, "\\medskip\\resizebox{{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}}{{!}}{{%");
        put!(
            body,
            "\\resizebox*{{!}}{{\\ifdim\\totalheight>{TALLEST}\\textheight{TALLEST}\\textheight\\else\\totalheight\\fi}}{{%"
        );
        put!(body, "{each}}}}}\\par");
    }
    for clause in legend {
        body += &format!("\\smallskip{}", paragraph(&clause));
    }
    for note in &figure.notes {
        body += &format!("\\smallskip{}", paragraph(&Line::of(Style::Aside, note)));
    }
    let (width, height) = (drawing.width.max(PAGE.0), (drawing.height / TALLEST).clamp(PAGE.1, MAX_SIDE));
    let [width, height] = [width, height].map(|side| ((side + 2.0 * MARGIN) * POINTS_PER_EM).ceil());
    let margin = MARGIN * POINTS_PER_EM;
    let mut out =
        String::from("% Drawn by ponens. The body can be pasted into any document that loads tikz.\n");
    put!(out, "\\documentclass{{article}}");
    put!(out, "\\usepackage[paperwidth={width}pt,paperheight={height}pt,margin={margin}pt]{{geometry}}");
    put!(out, "\\usepackage{{tikz}}\n\\pagestyle{{empty}}\n\\begin{{document}}\n\\begingroup");
    out + &definitions(&body) + &body + "\\endgroup\n\\end{document}\n"
}

/// The font, and whatever else `body` refers to.
fn definitions(body: &str) -> String {
    let mut out = String::from("\\fontsize{10}{12}\\usefont{OT1}{cmtt}{m}{n}\\frenchspacing\\raggedright\n");
    let styles = [Style::Aside, Style::Focus, Style::ClauseNumber, Style::Good, Style::Bad, Style::Caution];
    let tones = [Tone::Neutral, Tone::Good, Tone::Bad, Tone::Caution, Tone::Unfinished];
    for Colour { name, hex } in
        styles.map(palette::ink).into_iter().chain(tones.map(palette::fill)).chain([palette::RULE])
    {
        if body.contains(&format!("ponens{name}")) {
            put!(out, "\\definecolor{{ponens{name}}}{{HTML}}{{{hex}}}");
        }
    }
    if body.contains(CYRILLIC) {
        put!(out, "\\font{CYRILLIC}=wncyr10\\relax");
    }
    if body.contains(MISSING) {
        put!(
            out,
            "% {MISSING}{{code point}}{{character}} shows the first. With a font that has the character,"
        );
        put!(out, "% define it in the preamble to show the second.");
        put!(out, "\\providecommand{{{MISSING}}}{{\\csname @firstoftwo\\endcsname}}");
    }
    out
}

fn point((x, y): (f64, f64)) -> String {
    format!("({x:.2},{y:.2})")
}

/// The tree in TikZ, unless it is too large for TeX. The legend stands beside it, so that the two shrink to fit together.
fn picture(nodes: &[Node], legend: &[Line]) -> Option<Body> {
    let layout = TreeLayout::new(nodes, advance);
    let legend: Vec<Block> =
        legend.iter().map(|clause| Block::new(clause, 1.0, LEGEND_ROOM, advance)).collect();
    let blocks = layout.nodes.iter().flat_map(|node| node.blocks()).map(|(block, _)| block);
    let lines: usize = blocks.chain(&legend).map(|block| block.lines.len()).sum();
    let left = layout.width + LEGEND_GAP;
    let width = legend.iter().map(|clause| left + clause.width).fold(layout.width, f64::max);
    let height = layout.height.max(legend.iter().map(Block::height).sum());
    if width.max(height) > MAX_SIDE || lines > MAX_PICTURE_LINES {
        return None;
    }
    let mut out = format!("\\begin{{tikzpicture}}[x={POINTS_PER_EM}pt,y=-{POINTS_PER_EM}pt,line width=.6pt,");
    out.push_str("every node/.style={anchor=base,inner sep=0pt}]\n");
    for (node, placed) in nodes.iter().zip(&layout.nodes) {
        if let Some(parent) = node.parent {
            let joins = ["", "--", "..controls", "and", "..", "--", "", "--"];
            let legs = joins.iter().zip(placed.edge_from(&layout.nodes[parent]));
            let path: String = legs.map(|(join, at)| format!("{join} {} ", point(at))).collect();
            let dashed = if node.link == Link::Subsidiary { ",dashed" } else { "" };
            put!(
                out,
                "\\draw[ponens{}{dashed}]{};",
                palette::stroke(node.leads_to_success).name,
                path.trim_end()
            );
            if node.link == Link::Pruned {
                let strokes =
                    placed.cross_from(&layout.nodes[parent]).map(|ends| ends.map(point).join(" -- "));
                put!(out, "\\draw[ponens{},line width=1.2pt] {};", palette::CAUTION.name, strokes.join(" "));
            }
        }
        let (frame, border, fill) =
            (placed.frame, palette::border(node.tone).name, palette::fill(node.tone).name);
        let dashed = if node.tone == Tone::Unfinished { ",dashed" } else { "" };
        let corners = [(frame.left(), frame.top), (frame.left() + frame.width, frame.bottom())].map(point);
        put!(
            out,
            "\\draw[ponens{border},fill=ponens{fill},rounded corners=4pt{dashed}] {};",
            corners.join(" rectangle ")
        );
        for (block, top) in placed.blocks() {
            let scale = if block.size == 1.0 { String::new() } else { format!("[scale={}]", block.size) };
            for (text, baseline) in block.baselines(top) {
                put!(out, "\\node{scale} at {} {{{}}};", point((frame.centre, baseline)), line(text));
            }
        }
    }
    let mut top = 0.0;
    for clause in &legend {
        for (text, baseline) in clause.baselines(top) {
            put!(out, "\\node[anchor=base west] at {} {{{}}};", point((left, baseline)), line(text));
        }
        top += clause.height();
    }
    out.push_str("\\end{tikzpicture}");
    Some(Body { boxes: vec![out], width: width + 1.0, height })
}

/// A tree as numbered rows, which can run over any number of pages.
fn outline(nodes: &[Node]) -> Sheet {
    let row = |((at, node), depth): ((usize, &Node), usize)| {
        let number = |at: Option<usize>| aside(at.map(|at| at + 1));
        let text = Line::of(Style::Plain, " ".repeat(depth.min(16))).then(node.text.clone());
        let remarks = joined([node.edge.clone(), node.remark.clone()], "  ");
        Row { cells: vec![number(Some(at)), number(node.parent), text, remarks], tone: node.tone }
    };
    let header = headings(["node", "under", "(too large to draw as a tree)", "reason"]);
    Sheet { header, rows: nodes.iter().enumerate().zip(depths(nodes)).map(row).collect() }
}

/// Consecutive runs of `sizes` that each fit `room`. There is always at least one.
fn runs(sizes: impl Iterator<Item = f64>, room: f64) -> Vec<(Range<usize>, f64)> {
    let mut runs = vec![(0..0, 0.0)];
    for (at, size) in sizes.enumerate() {
        match runs.last_mut() {
            Some((run, used)) if at == 0 || *used + size <= room => (run.end, *used) = (at + 1, *used + size),
            _ => runs.push((at..at + 1, size)),
        }
    }
    runs
}

fn tables(sheet: &Sheet) -> Body {
    let layout = SheetLayout::new(sheet, advance);
    let height = |row: &PlacedRow| 1.5 * line_count(&row.cells) as f64;
    let mut body = Body { boxes: Vec::new(), width: 0.0, height: 0.0 };
    for (columns, width) in runs(layout.columns.iter().copied(), MAX_TABLE_WIDTH) {
        for (rows, used) in runs(layout.rows.iter().map(height), PAGE.1 * TALLEST - 3.0) {
            let mut out = format!(
                "\\renewcommand{{\\arraystretch}}{{1.25}}\\setlength{{\\tabcolsep}}{{{}pt}}%\n",
                PAD_X * POINTS_PER_EM
            );
            put!(out, "\\begin{{tabular}}{{{}}}\\hline", "l".repeat(columns.len().max(1)));
            table_row(&mut out, &layout.header.cells[columns.clone()], Tone::Neutral);
            out.push_str("\\hline\n");
            layout.rows[rows]
                .iter()
                .for_each(|row| table_row(&mut out, &row.cells[columns.clone()], row.tone));
            body.boxes.push(out + "\\hline\\end{tabular}");
            (body.width, body.height) =
                (body.width.max(width), body.height.max(used + height(&layout.header)));
        }
    }
    body
}

fn line_count(cells: &[Block]) -> usize {
    cells.iter().map(|cell| cell.lines.len()).fold(1, usize::max)
}

fn table_row(out: &mut String, cells: &[Block], tone: Tone) {
    for n in 0..line_count(cells) {
        let cell = |cell: &Block| match cell.lines.get(n).map(line) {
            Some(text) if tone == Tone::Good => {
                format!("\\textcolor{{ponens{}}}{{{text}}}", palette::GOOD.name)
            }
            text => text.unwrap_or_default(),
        };
        put!(out, "{} \\\\", cells.iter().map(cell).collect::<Vec<_>>().join(" & "));
    }
}

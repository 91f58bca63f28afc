//! Markdown: a table, or a nested list. Terms stand in code spans, where nothing is markup.

use super::put;
use crate::render::markup::joined;
use crate::render::picture::figure::{Drawing, Figure, Node, Sheet, depths};
use crate::render::{Line, Style};

pub fn document(figure: &Figure) -> String {
    let mut out = String::new();
    if !figure.title.is_empty() {
        put!(out, "### {}\n", inline(&figure.title));
    }
    match &figure.drawing {
        Drawing::Sheet(sheet) => table(&mut out, sheet),
        Drawing::Tree(nodes) => list(&mut out, nodes),
    }
    for clause in figure.legend() {
        put!(out, "\n{}", inline(&clause));
    }
    for note in &figure.notes {
        put!(out, "\n{}", inline(&Line::of(Style::Plain, note.trim_start())));
    }
    out
}

fn table(out: &mut String, sheet: &Sheet) {
    let columns = sheet.columns();
    let row = |cells: &[Line]| {
        // A bar ends a cell even inside a code span.
        let cell = |column| cells.get(column).map(inline).unwrap_or_default().replace('|', "\\|");
        format!("| {} |", (0..columns).map(cell).collect::<Vec<_>>().join(" | "))
    };
    put!(out, "{}\n|{}", row(&sheet.header), "---|".repeat(columns));
    sheet.rows.iter().for_each(|each| put!(out, "{}", row(&each.cells)));
}

fn list(out: &mut String, nodes: &[Node]) {
    for (node, depth) in nodes.iter().zip(depths(nodes)) {
        let step = joined([node.edge.clone(), node.text.clone()], " ");
        put!(out, "{}- {}", "  ".repeat(depth), inline(&joined([step, node.remark.clone()], " — ")));
    }
}

fn inline(line: &Line) -> String {
    let spans: Vec<_> = line.spans().collect();
    let is_code = |style| matches!(style, Style::Code | Style::Focus);
    let run = |run: &[(Style, std::borrow::Cow<str>)]| {
        let text: String = run.iter().map(|(_, text)| &**text).collect();
        if is_code(run[0].0) { code(&text) } else { prose(&text) }
    };
    spans.chunk_by(|a, b| is_code(a.0) == is_code(b.0)).map(run).collect()
}

fn code(text: &str) -> String {
    let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let (fence, pad) = ("`".repeat(longest_run + 1), if longest_run > 0 { " " } else { "" });
    format!("{fence}{pad}{text}{pad}{fence}")
}

/// Prose can quote a name. Markup is escaped, and a word that a site would make a link becomes a code span.
fn prose(text: &str) -> String {
    let word = |(place, word): (usize, &str)| {
        let after_digits = word.trim_start_matches(|c: char| c.is_ascii_digit());
        let opens_block =
            place == 0 && (word.starts_with(['-', '+', '=']) || after_digits.starts_with(['.', ')']));
        if opens_block || word.contains(['@', '#', '$']) || word.contains("://") || word.contains("www.") {
            return code(word);
        }
        word.chars().flat_map(|c| "\\`*_[]<>&~^".contains(c).then_some('\\').into_iter().chain([c])).collect()
    };
    text.split(' ').enumerate().map(word).collect::<Vec<_>>().join(" ")
}

//! One page that needs nothing else: the figure beside the knowledge base, to be stepped through.
//!
//! All content is in the markup, and the script only shows and hides it, so no name is ever read as code.

use super::xml::{escape, unstyled};
use super::{put, svg};
use crate::kb::ClauseNumber;
use crate::outcome::Cited;
use crate::render::picture::figure::{Drawing, Figure, Sheet, Step, Tone, in_order};
use crate::render::picture::measure::spaces;
use crate::render::picture::palette;
use crate::render::{Line, Style};

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en" class="fit">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
"#;
const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

const VIEW_BUTTONS: &str = r#"<nav>
<button id="smaller" title="Smaller (-)" aria-label="Smaller">A−</button>
<button id="larger" title="Larger (+)" aria-label="Larger">A+</button>
<button id="fit" title="The whole tree, or larger letters (F)">Fit</button>
<button id="theme" title="Light or dark (D)">Light/dark</button>
</nav>"#;

const STEP_BUTTONS: &str = r#"<nav>
<button id="first" title="First step (Home)">First</button>
<button id="back" title="Previous step (left arrow)">← Back</button>
<output id="counter"></output>
<button id="next" title="Next step (right arrow)">Next →</button>
<button id="last" title="Last step (End)">Last</button>
</nav>"#;

pub fn document(figure: &Figure, clauses: &[Cited]) -> String {
    let mut out = String::from(HEAD);
    let title = unstyled(&figure.title);
    put!(out, "<title>{}</title>", if title.is_empty() { "ponens" } else { &title });
    put!(out, "<style>\n{STYLE}</style>\n</head>\n<body>");
    put!(out, "<header>\n<h1>{}</h1>\n{VIEW_BUTTONS}\n</header>", inline(&figure.title));
    // The clauses that the steps use are listed as they were then, whatever has been retracted since.
    let listed = in_order(clauses.iter().chain(figure.steps.iter().flat_map(|step| &step.clauses)));
    knowledge_base(&mut out, if clauses.is_empty() { "Clauses used" } else { "Knowledge base" }, &listed);
    out.push_str("<main>\n<div id=\"stage\">\n");
    match &figure.drawing {
        Drawing::Sheet(sheet) => table(&mut out, sheet),
        Drawing::Tree(nodes) => put!(out, "{}", svg::tree(nodes).inline()),
    }
    out.push_str("</div>\n<div id=\"notes\">\n");
    figure.notes.iter().for_each(|note| put!(out, "<p>{}</p>", inline(&Line::of(Style::Plain, note))));
    out.push_str("</div>\n</main>\n");
    captions(&mut out, &figure.steps, &listed);
    put!(out, "<script>\n{SCRIPT}</script>\n</body>\n</html>");
    out
}

/// What the script knows a clause by. The library's have no number, so they go by their place in the list.
fn key(clause: &Cited, listed: &[&Cited]) -> String {
    match clause.number {
        ClauseNumber::LIBRARY => {
            format!("library-{}", listed.iter().take_while(|&&other| other != clause).count())
        }
        number => number.to_string(),
    }
}

fn knowledge_base(out: &mut String, heading: &str, listed: &[&Cited]) {
    if listed.is_empty() {
        return;
    }
    put!(out, "<aside>\n<h2>{heading}</h2>\n<ul>");
    for clause in listed {
        let (key, number, text) =
            (key(clause, listed), clause.number, inline(&Line::of(Style::Code, &clause.text)));
        put!(out, r#"<li data-clause="{key}"><b class="number">({number})</b> <span>{text}.</span></li>"#);
    }
    out.push_str("</ul>\n</aside>\n");
}

fn table(out: &mut String, sheet: &Sheet) {
    let cells = |tag, cells: &[Line]| -> String {
        cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", inline(cell))).collect()
    };
    put!(out, "<table>\n<thead><tr>{}</tr></thead>\n<tbody>", cells("th", &sheet.header));
    for (item, row) in sheet.rows.iter().enumerate() {
        let class = if row.tone == Tone::Neutral {
            String::new()
        } else {
            format!(r#" class="{}""#, palette::fill(row.tone).name)
        };
        put!(out, r#"<tr data-item="{item}"{class}>{}</tr>"#, cells("td", &row.cells));
    }
    out.push_str("</tbody>\n</table>\n");
}

fn captions(out: &mut String, steps: &[Step], listed: &[&Cited]) {
    if steps.is_empty() {
        return;
    }
    out.push_str("<footer>\n<div id=\"captions\" aria-live=\"polite\">\n");
    for Step { item, caption, clauses } in steps {
        let clauses = clauses.iter().map(|clause| key(clause, listed)).collect::<Vec<_>>().join(" ");
        put!(out, r#"<p data-about="{item}" data-clauses="{clauses}" hidden>{}</p>"#, inline(caption));
    }
    put!(out, "</div>\n{STEP_BUTTONS}\n</footer>");
}

fn inline(line: &Line) -> String {
    let span = |(style, text): (Style, std::borrow::Cow<str>)| {
        let tag = if palette::is_bold(style) { "b" } else { "span" };
        let text = atoms_kept_whole(&text);
        match style {
            Style::Plain | Style::Code => text,
            _ => format!(r#"<{tag} class="{}">{text}</{tag}>"#, palette::ink(style).name),
        }
    };
    line.spans().map(span).collect()
}

/// Keeps the browser from breaking a line inside the brackets of a short atom.
fn atoms_kept_whole(text: &str) -> String {
    const SHORT: usize = 26;
    let characters: Vec<char> = text.chars().collect();
    let ends = spaces(text.chars()).filter(|&(_, depth)| depth <= 0).map(|(at, _)| at);
    let mut start = 0;
    let atom = |end: usize| {
        let atom = &characters[std::mem::replace(&mut start, end + 1)..end];
        let text = escape(&String::from_iter(atom));
        if atom.len() <= SHORT && atom.contains(&' ') {
            format!(r#"<span class="atom">{text}</span>"#)
        } else {
            text
        }
    };
    ends.chain([characters.len()]).map(atom).collect::<Vec<_>>().join(" ")
}

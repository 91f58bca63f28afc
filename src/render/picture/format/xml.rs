//! Text inside SVG, HTML and Graphviz's HTML-like labels.

use crate::render::Line;

pub fn unstyled(line: &Line) -> String {
    line.spans().map(|(_, text)| escape(&text)).collect()
}

fn runs_leftwards(c: char) -> bool {
    matches!(c, '\u{590}'..='\u{8FF}' | '\u{FB1D}'..='\u{FDFF}' | '\u{FE70}'..='\u{FEFC}')
}

/// `text` as character data.
///
/// A left-to-right mark follows each run of Hebrew or Arabic. Without it, a viewer would swap the atoms on the
/// two sides of an arrow.
pub fn escape(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            _ => out.push(c),
        }
        if runs_leftwards(c)
            && !text[at + c.len_utf8()..].trim_start_matches([' ', '_']).starts_with(runs_leftwards)
        {
            out.push('\u{200E}');
        }
    }
    out
}

//! The file formats, one module each.

pub mod csv;
pub mod dot;
pub mod html;
pub mod latex;
mod latex_text;
pub mod markdown;
pub mod svg;
pub mod xml;

use std::path::Path;

use crate::outcome::Problem;
use crate::syntax::abbreviate;

/// Appends a formatted line to a string.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        $out.push_str(&format!($($format)*));
        $out.push('\n');
    }};
}
use put;

#[derive(Clone, Copy)]
pub enum Format {
    Svg,
    Html,
    Latex,
    Dot,
    Markdown,
    Json,
    /// With this between its cells.
    Csv(u8),
}

const EXTENSIONS: [(&str, Format); 8] = [
    ("svg", Format::Svg),
    ("html", Format::Html),
    ("tex", Format::Latex),
    ("dot", Format::Dot),
    ("md", Format::Markdown),
    ("json", Format::Json),
    ("csv", Format::Csv(b',')),
    ("tsv", Format::Csv(b'\t')),
];

impl Format {
    pub fn of(path: &Path) -> Result<Format, Problem> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if let Some(&(_, format)) = EXTENSIONS.iter().find(|(known, _)| *known == extension) {
            return Ok(format);
        }
        let cause = match extension.as_str() {
            "" => "the file name has no extension".to_owned(),
            _ => format!("cannot export to .{}", abbreviate(&extension, 20)),
        };
        let known = EXTENSIONS.map(|(known, _)| format!(".{known}")).join(", ");
        let problem = Problem::new(format!("{cause}; the formats are {known}"));
        Err(match extension.as_str() {
            "pdf" => problem.hint("export to .tex, and run pdflatex on that"),
            "png" | "jpg" | "jpeg" => problem.hint("browsers and slide programs open .svg"),
            "pl" | "lp" | "pon" | "ron" => problem.hint("to write the knowledge base, use :save"),
            _ => problem,
        })
    }
}

//! Figures as files, in the format that an extension names.
//!
//! An outcome first becomes a `Figure`: rows or a tree of styled lines. Each format then draws those two
//! shapes, and knows nothing of logic.

mod figure;
mod format;
mod layout;
mod measure;
mod palette;
#[cfg(test)]
mod tests;

use self::figure::{Figure, Shape};
pub use self::format::xml::escape;
use self::format::{Format, csv, dot, html, latex, markdown, svg};
use crate::outcome::{Export, Problem};

/// The contents of the file that `export` asks for.
pub fn draw(export: &Export) -> Result<String, Problem> {
    let most_rows = export.most_rows().unwrap_or(usize::MAX);
    let figure = |shape| {
        Figure::of(export.figure, shape, most_rows).ok_or_else(|| Problem::new("this result has no picture"))
    };
    Ok(match Format::of(export.path)? {
        Format::Svg => svg::document(&figure(Shape::Rows)?),
        Format::Latex => latex::document(&figure(Shape::Rows)?),
        Format::Html => html::document(&figure(Shape::TreeIfBranching)?, export.clauses),
        Format::Dot => dot::document(&figure(Shape::Tree)?),
        Format::Markdown => markdown::document(&figure(Shape::Rows)?),
        Format::Json => serde_json::to_string(export.figure).map_err(unwritable)? + "\n",
        Format::Csv(delimiter) => csv::document(export.figure, delimiter)?,
    })
}

fn unwritable(cause: impl std::fmt::Display) -> Problem {
    Problem::new(format!("cannot export this result: {cause}"))
}

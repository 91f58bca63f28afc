//! Figures as files, in the format that an extension names.

use crate::session::{Export, Problem};

/// The contents of the file that `export` asks for.
pub fn draw(_export: &Export) -> Result<String, Problem> {
    Err(Problem::new("Not built yet"))
}

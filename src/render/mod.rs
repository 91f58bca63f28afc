//! An outcome to terminal text, JSON or a picture.

mod gradebook;
pub mod marks;
mod markup;
mod picture;
mod sheet;
mod text;

pub use gradebook::{grade_table, gradebook};
pub use markup::{Line, Look, Page, Style};
pub use picture::draw;
pub use sheet::sheet;
pub use text::{question, write_text};

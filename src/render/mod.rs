//! An outcome to terminal text, JSON or a picture.

mod markup;
mod text;

pub use markup::{Line, Look, Page, Style};
pub use text::write_text;

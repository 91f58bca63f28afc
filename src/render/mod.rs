//! An outcome to terminal text, JSON or a picture.

mod markup;
mod picture;
mod text;

pub use markup::{Line, Look, Page, Style};
pub use picture::draw;
pub use text::{question, write_text};

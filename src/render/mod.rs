//! An outcome to terminal text, JSON or a picture.

mod domains;
mod gradebook;
mod highlight;
pub mod marks;
mod markup;
mod page;
mod picture;
mod sheet;
mod text;

#[cfg(feature = "marking")]
pub use gradebook::{csv_rows, for_excel, inert};
pub use gradebook::{grade_table, gradebook};
pub use highlight::highlight;
#[cfg(feature = "web")]
pub use markup::Span;
pub use markup::{Line, Look, Style};
#[cfg(feature = "web")]
pub use page::spans_of;
pub use page::{Page, text_of};
pub use picture::draw;
pub use sheet::sheet;
#[cfg(feature = "web")]
pub use text::write_stepped;
pub use text::{plain_text, question_prompt, write_text};

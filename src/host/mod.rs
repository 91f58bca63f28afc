//! The one door to the system: files, the clock, the environment and threads.

mod bytes;
mod files;
mod limits;
mod meter;
#[cfg(feature = "web")]
pub mod page_files;
mod sandbox;
#[cfg(feature = "cli")]
mod streams;
#[cfg(feature = "cli")]
mod system_files;
mod threads;
#[cfg(feature = "web")]
pub mod worker;

pub use bytes::Bytes;
pub use files::{Access, File, FileKind, FileSystem, NoFiles, Readers, Revision, Writing, folder_of};
pub use limits::{Budget, Clock, Limits, Progress, Stop, Watch, unix_time};
pub use meter::{Cutoff, Meter};
#[cfg(feature = "web")]
pub use page_files::PageFiles;
pub use sandbox::{Refusal, Sandbox, normalised};
#[cfg(feature = "cli")]
pub use streams::{INTERRUPT, wait_for_input};
#[cfg(feature = "cli")]
pub use system_files::SystemFiles;
pub use threads::in_parallel;

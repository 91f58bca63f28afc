//! The one door to the system: files, the clock, the environment and threads.

mod bytes;
mod clock;
mod files;
mod limits;
#[cfg(feature = "cli")]
mod system_files;
mod threads;

pub use bytes::Bytes;
pub use clock::Clock;
pub use files::{Access, Existing, File, FileKind, FileSystem, Metadata, NoFiles, folder_of};
pub use limits::{Budget, Limits, Progress, Stop, Watch};
#[cfg(feature = "cli")]
pub use system_files::SystemFiles;
pub use threads::in_parallel;

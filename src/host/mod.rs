//! The one door to the system: files, the clock, the environment and threads.

mod limits;

pub use limits::{Budget, Limits, Progress, Stop, Watch};

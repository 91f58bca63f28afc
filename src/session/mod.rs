//! A command in, outcomes out: the command table, the state that lasts between commands, and its storage.

pub mod answering;
mod dialogue;
pub mod disk;
mod exporting;
pub mod files;
mod grading;
mod host;
pub mod load;
mod run;
pub mod script;
pub mod settings;
mod slips;
mod source;
mod state;
pub mod statement;
pub mod storage;
mod words;

pub use host::{Export, Host, Pace};
pub use state::Session;

//! A command in, outcomes out: the command table, the state that lasts between commands, and its storage.

mod answering;
mod commands;
mod dialogue;
pub mod disk;
mod exporting;
mod files;
mod grading;
mod host;
mod load;
pub mod outcome;
mod programs;
#[cfg(test)]
mod properties;
mod run;
pub mod script;
pub mod settings;
mod showing;
mod slips;
mod source;
mod state;
mod statement;
mod storage;
pub mod table;
mod words;

pub use commands::help::topics as help_topics;
pub use host::{Export, Host, Pace};
pub use outcome::{Outcome, Problem};
pub use state::Session;

//! A command in, outcomes out: the command table, the state that lasts between commands, and its storage.

mod commands;
pub mod disk;
mod files;
mod host;
mod load;
pub mod outcome;
mod programs;
mod run;
pub mod settings;
mod source;
mod state;
mod statement;
pub mod table;

pub use host::{Export, Host};
pub use outcome::{Outcome, Problem};
pub use state::Session;

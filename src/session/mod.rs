//! A command in, outcomes out: the command table, the state that lasts between commands, and its storage.

mod commands;
mod host;
pub mod outcome;
mod programs;
pub mod settings;
mod state;
pub mod table;

pub use host::{Export, Host};
pub use outcome::{Outcome, Problem};
pub use state::Session;

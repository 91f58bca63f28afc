//! The state that lasts from one command to the next, and how it is loaded, stored, recorded and replayed.

mod abduction;
pub mod answering;
pub mod assignments;
mod contents;
mod debugging;
mod dialogue;
pub mod directives;
pub mod disk;
pub mod effects;
mod exporting;
pub mod files;
mod left_out;
mod linking;
pub mod load;
mod modules;
pub(crate) mod probabilities;
mod program;
mod program_files;
mod prolog_aliases;
mod read_back;
pub mod results;
mod run;
pub mod script;
mod sections;
pub mod settings;
#[cfg(feature = "web")]
pub mod sources;
mod state;
pub mod statement;
pub mod storage;
mod superseded;
mod tracing;
mod typed_steps;
mod unload;
pub mod writing;

pub use abduction::CONTRADICTORY;
pub use state::Session;

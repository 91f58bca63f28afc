//! What `:export` and `:save` write for other programs to read. The ignored tests run those programs.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;

mod browser;
mod figures;
mod formats;
mod programs;
mod random_programs;
mod refusals;
mod systems;
mod typesetting;

//! Prolog's built-ins and control. The ignored tests compare with SWI-Prolog, which they run.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;

mod goals;
mod random_programs;
mod suspended;
mod systems;

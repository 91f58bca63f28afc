//! Prolog's built-ins and control. The ignored tests run SWI-Prolog, and the others compare with its recorded results.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;

mod constraints;
mod course;
mod goals;
mod modules;
mod negation;
mod random_programs;
mod suspended;
mod systems;

//! Definite clause logic: tell clauses, ask questions, and see every step.
#![allow(dead_code, unused_imports)]

#[doc(hidden)]
pub mod cli;
mod engine;
mod explain;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;
mod kb;
mod logic;
mod render;
mod semantics;
mod session;
mod syntax;

//! The program as its users meet it: typed at, piped to, killed, and given files of every kind.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;

mod backups;
mod commands;
mod debugger;
mod domains;
mod engines;
mod examples;
mod files;
mod layout;
mod manual;
mod mistakes;
mod prolog;
mod scripts;
mod sessions;
mod showing;
mod streams;
mod tables;
#[cfg(unix)]
mod terminal;
mod writing;

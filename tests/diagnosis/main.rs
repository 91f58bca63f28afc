//! `:check`, `:whynot`, assumables, conflicts and diagnoses, through the real binary.
#![allow(clippy::unwrap_used)]

mod abduction;
mod brute_force;
mod check;
#[path = "../common/mod.rs"]
mod common;
mod library;
mod likely_mistakes;
mod random_commands;
mod reference;
mod whynot;

use std::collections::BTreeSet;

use serde_json::Value;

type Atoms = BTreeSet<String>;

/// The one object of `kind` that `input` gives.
fn result(kb: &str, input: &str, kind: &str) -> Value {
    let run = common::session(kb, &["--json"], input);
    run.json(kind).pop().unwrap_or_else(|| panic!("no {kind} in {run:?}"))
}

fn atoms(set: &Value) -> Atoms {
    set.as_array().unwrap().iter().map(|atom| atom.as_str().unwrap().replace(' ', "")).collect()
}

/// A JSON list of sets, sorted, with any repeats kept.
fn sets(list: &Value) -> Vec<Atoms> {
    let mut sets: Vec<Atoms> = list.as_array().unwrap().iter().map(atoms).collect();
    sets.sort();
    sets
}

/// Sets written as `"a b"`.
fn expected(sets: &[&str]) -> Vec<Atoms> {
    let mut sets: Vec<Atoms> =
        sets.iter().map(|set| set.split_whitespace().map(String::from).collect()).collect();
    sets.sort();
    sets
}

/// What `input` prints as a result.
fn shown(kb: &str, input: &str) -> String {
    common::session(kb, &[], input).stdout
}

//! Models, interpretations, substitutions, and the checking of written work.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;
mod grade_examples;
mod grade_properties;
mod interpretations;
mod library;
mod model_examples;
mod model_properties;
mod probability_examples;
mod probability_properties;
mod reference;
mod substitutions;

use serde_json::Value;

/// The last object of `kind` that `input` gives on `kb`.
fn json(kb: &str, input: &str, kind: &str) -> Value {
    let run = common::session(kb, &["--json"], input);
    run.json(kind).pop().unwrap_or_else(|| panic!("no {kind} in {run:?}"))
}

/// Each command, and under it what it prints.
fn transcript(folder: &common::Folder, setup: &[&str], commands: &[&str]) -> String {
    let before = folder.ponens(setup, "");
    let output = |command: &&str| {
        let run = folder.ponens(&[setup, &["-e", command]].concat(), "");
        format!("> {command}\n{}{}\n", &run.stdout[before.stdout.len()..], &run.stderr[before.stderr.len()..])
    };
    commands.iter().map(output).collect()
}

fn transcript_on(kb: &str, commands: &[&str]) -> String {
    let folder = common::Folder::new();
    folder.write("kb.pon", kb);
    transcript(&folder, &["kb.pon"], commands)
}

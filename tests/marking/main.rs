//! Assignments: setting, marking and practising.
#![allow(clippy::unwrap_used)]

mod answers;
mod classes;
#[path = "../common/mod.rs"]
mod common;
mod decisions;
mod downloads;
mod layouts;
mod lessons;
mod mutants;
mod papers;
mod platforms;
mod practice;
mod programs;
mod properties;
mod prose;
mod random_papers;

use serde_json::Value;

use crate::common::Folder;

const SAMPLE: &str = include_str!("../../sessions/assignments/family.pon");
const PROLOG_SAMPLE: &str = include_str!("../../sessions/assignments/prolog.pon");

/// The marks of each of `works`, in order.
fn marks<T: AsRef<[u8]>>(assignment: &str, works: &[T]) -> Vec<Value> {
    let folder = Folder::new();
    folder.write("a.pon", assignment);
    for (number, work) in works.iter().enumerate() {
        folder.write(&format!("in/{number:03}.txt"), work);
    }
    let run = folder.ponens(&["grade", "--json", "a.pon", "in"], "");
    let marks = run.json("marks");
    assert_eq!(marks.len(), works.len(), "{assignment}\n{}", run.all());
    assert_eq!(run.status, Some(marks.iter().any(|marks| marks["points"] != marks["out_of"]).into()));
    marks
}

fn sheet(assignment: &str, flags: &[&str]) -> String {
    let folder = Folder::new();
    folder.write("a.pon", assignment);
    let run = folder.ponens(&[&["sheet", "a.pon"], flags].concat(), "");
    assert_eq!(run.status, Some(0), "{assignment}\n{}", run.all());
    if flags.contains(&"--out") { folder.read(flags[flags.len() - 1]) } else { run.stdout }
}

/// The status of each answer of the student who hands in these files, with spaces between.
fn statuses(assignment: &str, files: &[(&str, &str)]) -> String {
    let folder = Folder::new();
    folder.write("a.pon", assignment);
    for (name, text) in files {
        folder.write(&format!("in/kim/{name}"), text);
    }
    let run = folder.ponens(&["grade", "--json", "a.pon", "in"], "");
    let marks = run.json("marks").pop().unwrap_or_else(|| panic!("{assignment}\n{}", run.all()));
    let questions = marks["questions"].as_array().unwrap();
    Vec::from_iter(questions.iter().map(|mark| mark["status"].as_str().unwrap())).join(" ")
}

/// What is said of an assignment that has a mistake.
fn refusal(assignment: &str) -> String {
    let folder = Folder::new();
    folder.write("a.pon", assignment);
    let run = folder.ponens(&["sheet", "a.pon"], "");
    assert_eq!((run.status, run.stdout.as_str()), (Some(2), ""), "{assignment}");
    run.stderr
}

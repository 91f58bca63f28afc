//! Assignments: setting, marking and practising.
#![allow(clippy::unwrap_used)]

mod answers;
mod classes;
#[path = "../common/mod.rs"]
mod common;
mod lessons;
mod practice;
mod properties;
mod prose;

use serde_json::Value;

use crate::common::Folder;

const SAMPLE: &str = include_str!("../../sessions/assignments/family.pon");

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

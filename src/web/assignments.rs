//! What the editor asks about an assignment, and the form about its sheet. Each answer is JSON.

use std::path::Path;
use std::time::Duration;

use wasm_bindgen::prelude::wasm_bindgen;

use super::source::{Severity, underlines};
use crate::exercises::assignment::form::Form;
use crate::exercises::fresh::{self, Topic};
use crate::host::worker::json;
use crate::session::Session;
use crate::session::assignments::Problems;

/// What `ponens sheet` would refuse an assignment for. This works out its key, in a session that has no files.
#[wasm_bindgen]
pub fn mistakes(name: &str, text: &str) -> String {
    let read = Session::default().assignment_with_mistakes(&mut Problems::default(), Path::new(name), text);
    let mistakes = read.map(|(_, mistakes)| mistakes).unwrap_or_default();
    json(&underlines(text, mistakes.into_iter().map(|mistake| (Severity::Error, mistake))))
}

/// As `ponens exercise` prints it. A topic that is not known gives a mixture.
#[wasm_bindgen]
pub fn exercise(topic: &str, level: u8, seed: u32) -> String {
    json(&fresh::assignment(Topic::named(topic), level, seed.into()))
}

#[wasm_bindgen]
pub fn form(sheet: &str) -> String {
    json(&Form::read(sheet))
}

/// What the form says of the box at `place`.
#[wasm_bindgen]
pub fn appraise(sheet: &str, place: usize) -> String {
    let mut session = Session::default();
    // The student is waiting, and so are the other boxes.
    session.settings.limits.time = Some(Duration::from_secs(3));
    json(&Form::read(sheet).and_then(|form| session.appraise(&form, place)))
}

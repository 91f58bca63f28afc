//! Not built yet.

use crate::render::Page;
use crate::session::outcome::DiagnosisOutcome;

pub fn write(_page: &mut Page, outcome: &DiagnosisOutcome) {
    match *outcome {}
}

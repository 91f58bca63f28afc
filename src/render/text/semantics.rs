//! Not built yet.

use crate::render::Page;
use crate::session::outcome::SemanticsOutcome;

pub fn write(_page: &mut Page, outcome: &SemanticsOutcome) {
    match *outcome {}
}

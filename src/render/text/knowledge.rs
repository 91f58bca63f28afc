//! Not built yet.

use crate::render::Page;
use crate::session::outcome::KnowledgeOutcome;

pub fn write(_page: &mut Page, outcome: &KnowledgeOutcome) {
    match *outcome {}
}

//! The judgement of a written derivation.

use serde::Serialize;

#[derive(Debug, Serialize)]
pub struct Grade {
    pub file: String,
}

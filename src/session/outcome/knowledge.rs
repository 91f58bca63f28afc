//! The results of the commands that change or list the knowledge base.

use serde::Serialize;

#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum KnowledgeOutcome {}

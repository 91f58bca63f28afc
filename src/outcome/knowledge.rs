//! The results of the commands that change or list the knowledge base, and of help and scripts.

use serde::Serialize;

use super::{Cited, Code, Question};

#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum KnowledgeOutcome {
    Told {
        clause: Cited,
    },
    Declared {
        declarations: Vec<Code>,
    },
    /// `clauses` are the first few of the `count` that were retracted.
    Retracted {
        clauses: Vec<Cited>,
        count: usize,
    },
    Listing {
        clauses: Vec<Cited>,
        declarations: Vec<Code>,
        #[serde(skip_serializing_if = "Option::is_none")]
        note: Option<String>,
    },
    Constants {
        constants: Vec<Code>,
    },
    Settings {
        settings: Vec<SettingRow>,
    },
    Help {
        sections: Vec<HelpSection>,
    },
    /// An askable's question, with its reply where nobody typed that.
    Exchange {
        question: Question,
        reply: Option<String>,
    },
    /// Whether a script still prints what it has recorded; `diff` leads from that to what it prints now.
    ScriptCheck {
        file: String,
        same: bool,
        diff: Vec<String>,
    },
    /// A script's comments.
    Narration {
        lines: Vec<String>,
    },
    /// A script's command, shown as though it were typed.
    Input {
        prompt: String,
        text: String,
    },
}

#[derive(Debug, Serialize)]
pub struct SettingRow {
    pub name: &'static str,
    pub value: String,
    pub meaning: &'static str,
}

/// A heading, a paragraph, and things to type beside what they mean. Any of them may be empty.
#[derive(Debug, Default, Serialize)]
pub struct HelpSection {
    pub heading: String,
    pub text: String,
    pub rows: Vec<(String, String)>,
}

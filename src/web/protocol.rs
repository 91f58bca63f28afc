//! What the toplevel and the page say to each other. `page/protocol.ts` has the same types.

use serde::{Deserialize, Serialize};

use crate::render::Span;

/// One outcome in the transcript.
#[derive(Serialize)]
pub struct Block {
    pub role: Role,
    pub spans: Vec<Span>,
    /// It stands for the text.
    pub picture: Option<Picture>,
}

#[derive(Serialize)]
pub struct Picture {
    pub svg: String,
    /// What the picture says in small print.
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Role {
    /// A command, typed or from a script.
    Input,
    Narration,
    Result,
    /// What a program wrote, which need not end a line.
    Output,
    Notice,
    Warning,
    Error,
}

/// The toplevel waits for the reply to each of these.
#[derive(Serialize)]
#[serde(tag = "request", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Request {
    /// Wants an [`Order`], as do the next two, which give the result of the last one.
    Ready(State),
    Completions {
        typed: String,
        words: Vec<String>,
    },
    Handout {
        handout: Handout,
    },
    /// Wants a line, or null for Stop.
    Line {
        prompt: String,
        expects: Expected,
    },
    /// Wants a [`Pace`].
    Pause,
    /// Wants to know whether to stop.
    Progress {
        work: String,
    },
    /// Wants the file to be put in the editor.
    Edit {
        name: String,
    },
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct State {
    pub prompt: String,
    pub is_stepping: bool,
    pub has_more: bool,
    /// Whether a script has been left, and can go on.
    pub is_paused: bool,
    /// Whether the session is a script's, while the user's own is set aside.
    pub is_set_aside: bool,
    /// How many changes `:undo` could take back.
    pub changes: usize,
    /// The files of which the knowledge base holds something.
    pub loaded: Vec<String>,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Expected {
    YesOrNo,
    Value,
    Input,
    /// A line of the answer to a question of `:practice`.
    Answer,
    /// The rest of a statement.
    Continuation,
}

#[derive(Deserialize)]
#[serde(tag = "order", rename_all = "camelCase")]
pub enum Order {
    /// Only catches up with other tabs.
    Look,
    Enter {
        text: String,
        columns: usize,
    },
    /// `text` stands before the cursor.
    Complete {
        text: String,
    },
    Handout {
        name: String,
    },
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Pace {
    Go,
    Leave,
    Quit,
}

/// What students may be given of a file.
#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Handout {
    /// It is no assignment.
    Whole,
    /// Neither has the key. `hidden` names the predicates that it defines.
    Assignment { clauses: String, sheet: String, hidden: Vec<String> },
    /// It has questions and mistakes, so its key cannot be told from the rest.
    Refused,
}

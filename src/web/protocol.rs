//! What the toplevel and the page say to each other. `tests.rs` generates the same types for the page.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::marking;
use crate::kb::ClauseNumber;
use crate::outcome::{PortStop, Problem, Verdict};
use crate::render::Span;
use crate::trace::SteppingState;

/// One outcome in the transcript.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Block {
    pub role: Role,
    pub spans: Vec<Span>,
    /// Shown instead of `spans`.
    pub picture: Option<Picture>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Picture {
    pub svg: String,
    /// What the picture says in small print.
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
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
    /// Answer clauses or states of C.
    Steps,
    Choices,
    /// All of the derivation that is being stepped through. It has no spans once that has ended.
    Derivation,
    /// The clauses of a lesson or an exercise.
    Given,
}

/// The toplevel waits for the reply to each of these.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "request", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Request {
    /// The reply is the next [`Order`]. The same holds for the next four, which carry the result of the last order.
    Ready(State),
    Completions {
        typed: String,
        words: Vec<String>,
    },
    Handout {
        handout: Handout,
    },
    Marking {
        answer: marking::Answer,
        problems: Vec<Problem>,
    },
    /// The line of each clause of a text that is in force, and its number.
    Numbers {
        #[cfg_attr(test, ts(as = "Vec<(usize, u32)>"))]
        numbers: Vec<(usize, ClauseNumber)>,
    },
    /// The reply is a line, or null for Stop.
    Line {
        prompt: String,
        expects: Expected,
    },
    /// The reply is a command for the debugger as a line, or null for Stop.
    Port(PortStop),
    /// The reply is a [`Pace`](crate::outcome::Pace).
    Pause,
    /// The reply is whether to stop.
    Progress {
        work: String,
    },
    /// Sent after each student is marked. The reply is whether to stop.
    Marked {
        done: usize,
        all: usize,
    },
    /// Asks the page to open the file in the editor.
    Edit {
        name: String,
    },
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct State {
    pub prompt: String,
    /// Whether a goal with a period is asked.
    pub is_prolog: bool,
    pub derivation: Option<SteppingState>,
    pub last: Option<LastQuery>,
    /// Whether a script has been left, and can go on.
    pub is_paused: bool,
    /// Whether the session is a script's, while the user's own is set aside.
    pub is_set_aside: bool,
    /// It changes whenever the clauses do.
    pub revision: u64,
    /// Each source of clauses or declarations that is in force.
    pub sources: Vec<Share>,
    /// What the last order loaded or imported.
    pub loaded: Vec<Loaded>,
}

/// The last query, for as long as its answers are kept.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct LastQuery {
    pub query: String,
    pub verdict: Verdict,
    pub has_more: bool,
}

#[derive(Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum ClauseSource {
    File { name: String },
    Told,
    Asserted,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Share {
    #[serde(flatten)]
    pub source: ClauseSource,
    pub clauses: usize,
    pub declarations: usize,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Loaded {
    pub name: String,
    /// The file whose loading led to it, which may be the file itself.
    pub outermost: String,
}

#[derive(Clone, Copy, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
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
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "order", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Order {
    /// Does nothing but pick up the changes made in other tabs.
    Look,
    Enter {
        text: String,
        columns: usize,
    },
    /// Takes out files, and runs the commands that load others. `:undo` passes over this.
    Replace {
        unload: Vec<PathBuf>,
        commands: Vec<String>,
        columns: usize,
    },
    /// Sets both the prompt and the engine.
    Prompt {
        is_prolog: bool,
    },
    List {
        source: ClauseSource,
    },
    /// Removes the clauses that were told, or those that were asserted.
    TakeOut {
        source: ClauseSource,
    },
    Numbers {
        name: PathBuf,
        text: String,
    },
    /// `text` stands before the cursor.
    Complete {
        text: String,
    },
    Handout {
        name: String,
    },
    Marking {
        step: marking::Step,
        marks_files: Vec<PathBuf>,
    },
}

/// What students may be given of a file.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Handout {
    /// The file is not an assignment, so all of it may be given out.
    Whole,
    /// Neither `clauses` nor `sheet` contains the key. `hidden` names the predicates that the key defines.
    Assignment { clauses: String, sheet: String, hidden: Vec<String> },
    /// The file has questions but also errors, so its key cannot safely be separated from the rest.
    Refused,
}

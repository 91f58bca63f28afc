//! What the toplevel and the page say to each other. `page/protocol.ts` has the same types.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::marking;
use crate::kb::ClauseNumber;
use crate::outcome::{Problem, Verdict};
use crate::render::Span;
use crate::trace::Standing;

/// One outcome in the transcript.
#[derive(Serialize)]
pub struct Block {
    pub role: Role,
    pub spans: Vec<Span>,
    /// Shown instead of `spans`.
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
#[serde(tag = "request", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Request {
    /// Wants an [`Order`], as do the next four, which give the result of the last one.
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
        numbers: Vec<(usize, ClauseNumber)>,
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
    /// Wants the same, after each student who is marked.
    Marked {
        done: usize,
        all: usize,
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
    /// Whether a goal with a period is asked.
    pub is_prolog: bool,
    pub derivation: Option<Standing>,
    pub last: Option<LastQuery>,
    /// Whether a script has been left, and can go on.
    pub is_paused: bool,
    /// Whether the session is a script's, while the user's own is set aside.
    pub is_set_aside: bool,
    /// It changes whenever the clauses do.
    pub revision: u64,
    /// Everything of which the knowledge base holds a part.
    pub sources: Vec<Share>,
    /// What the last order loaded or imported.
    pub loaded: Vec<Loaded>,
}

/// The last query, for as long as its answers are kept.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct LastQuery {
    pub query: String,
    pub verdict: Verdict,
    pub has_more: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Source {
    File { name: String },
    Told,
    Asserted,
}

#[derive(Serialize)]
pub struct Share {
    #[serde(flatten)]
    pub source: Source,
    pub clauses: usize,
    pub declarations: usize,
}

#[derive(Serialize)]
pub struct Loaded {
    pub name: String,
    /// The file whose loading led to it, which may be the file itself.
    pub outermost: String,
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
#[serde(tag = "order", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Order {
    /// Only catches up with other tabs.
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
        source: Source,
    },
    /// For what was told or asserted.
    TakeOut {
        source: Source,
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

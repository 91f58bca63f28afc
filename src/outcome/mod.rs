//! What a command gives back: plain data, with every term already in words.

mod answers;
mod constraints;
mod debugging;
mod derivations;
mod diagnosis;
mod exceptions;
mod grade;
mod host;
mod marks;
mod mistakes;
mod modules;
mod probabilities;
mod problem;
mod semantics;
mod source;
mod statistics;
mod suggestions;
mod trees;
mod wording;

pub use answers::*;
pub use constraints::*;
pub use debugging::*;
pub use derivations::*;
use derive_more::Display;
pub use diagnosis::*;
pub use grade::*;
pub use host::{Done, Export, Host, InView, Pace};
pub use marks::*;
pub use mistakes::mistake_kind;
pub use probabilities::*;
pub use problem::*;
pub use semantics::*;
use serde::{Serialize, Serializer};
pub use trees::*;
pub use wording::Wording;

use crate::kb::{ClauseId, ClauseNumber, KnowledgeBase};
use crate::logic::Terms;
use crate::syntax::{Printer, to_ascii};

/// The result of a command. Its JSON form is an object with a `kind`.
#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Outcome {
    /// A result that is one sentence.
    Message {
        message: String,
    },
    /// News beside the results, such as a load notice. It goes to standard error.
    Notice(Problem),
    Warning(Problem),
    Error(Problem),
    Answers(Answers),
    /// What a Prolog program wrote. It need not end a line.
    Output {
        output: String,
    },
    Count(Count),
    Stats(Statistics),
    Derivation(TopDownTrace),
    Consequences(BottomUpTrace),
    Choices(Choices),
    Mirror(Mirror),
    Tree(SearchTree),
    Proof(ProofTree),
    Domains(DomainTrace),
    Labelling(LabellingTree),
    Grade(Grade),
    Marks(Marks),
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
    #[serde(untagged)]
    Semantics(SemanticsOutcome),
    #[serde(untagged)]
    Diagnosis(DiagnosisOutcome),
    #[serde(untagged)]
    Probability(ProbabilityOutcome),
}

impl Outcome {
    pub fn message(message: impl Into<String>) -> Outcome {
        Outcome::Message { message: message.into() }
    }

    pub fn notice(message: impl Into<String>) -> Outcome {
        Outcome::Notice(Problem::new(message))
    }

    /// Whether `:export` can draw it: a trace, a derivation, a tree, a proof or a table.
    pub fn is_figure(&self) -> bool {
        match self {
            Outcome::Answers(_) | Outcome::Derivation(_) | Outcome::Consequences(_) => true,
            Outcome::Mirror(_) | Outcome::Tree(_) | Outcome::Proof(_) => true,
            Outcome::Domains(_) | Outcome::Labelling(_) => true,
            Outcome::Semantics(outcome) => outcome.table().is_some(),
            Outcome::Probability(_) => true,
            _ => false,
        }
    }

    /// The table that it is drawn as, unless it is answers or no table.
    pub fn table(&self) -> Option<Table> {
        match self {
            Outcome::Semantics(outcome) => outcome.table(),
            Outcome::Probability(ProbabilityOutcome::Probabilities(found)) => Some(found.table()),
            Outcome::Probability(ProbabilityOutcome::Worlds(worlds)) => Some(worlds.table()),
            _ => None,
        }
    }
}

/// A term, a clause or a substitution in the textbook's notation. JSON has it in ASCII source syntax.
#[derive(Clone, Debug, Default, Display, PartialEq, Eq, Hash)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Code(pub String);

impl Serialize for Code {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&to_ascii(&self.0))
    }
}

/// A clause as it is referred to: `(3) c ← e`.
#[derive(Clone, Debug, Display, PartialEq, Eq, Serialize)]
#[display("({number}) {text}")]
pub struct Cited {
    pub number: ClauseNumber,
    /// Without its period.
    pub text: Code,
}

impl Cited {
    pub fn new(kb: &KnowledgeBase, terms: &Terms, id: ClauseId) -> Cited {
        Cited::printed(kb, Printer::new(terms), id)
    }

    pub fn printed(kb: &KnowledgeBase, printer: Printer, id: ClauseId) -> Cited {
        Cited { number: kb.number(id), text: Code(printer.clause(kb.clause(id))) }
    }
}

/// Cells in rows, in the form that every export can draw.
#[derive(Clone, Debug, Default)]
pub struct Table {
    pub header: Vec<Code>,
    pub rows: Vec<TableRow>,
    /// Sentences that stand under it.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct TableRow {
    pub cells: Vec<Code>,
    /// A model stands out among interpretations.
    pub tone: Tone,
}

/// How a row or a node stands out. Its words always say the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tone {
    #[default]
    Neutral,
    Good,
    Bad,
    Caution,
    /// Its subtree is cut off.
    Unfinished,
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

/// `1 clause`, `2 clauses`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

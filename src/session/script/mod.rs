//! Scripts: statements with comments before them, and their recorded output after them.
//!
//! ```text
//! % Narration.
//! ask boils
//! %| Is plugged true?
//! %> no
//! %| no
//! ```

pub mod lessons;
mod play;
mod record;
mod scripted_host;

use std::collections::VecDeque;
use std::ops::Range;
use std::path::PathBuf;

pub use play::Playing;
use record::{EarlierCommands, Recorder};

use super::Session;
use super::statement::{Language, Meaning, Medium};
use crate::syntax::Parser;

/// What begins a line of recorded output, and a recorded reply to a question.
pub const OUTPUT: &str = "%|";
const REPLY: &str = "%>";

/// The commands that a recording writes among its opening clauses.
const SETTING_UP: &[&str] = &["set", "number", "constants", "reply"];

/// What a session is recording and replaying.
#[derive(Default)]
pub struct Scripts {
    recorder: Option<Recorder>,
    earlier_commands: EarlierCommands,
    /// A script that the user has left, and may go on with.
    pub paused: Option<Playing>,
    /// The user's own session, while a lesson has this one.
    set_aside: Option<Box<Session>>,
}

#[cfg(feature = "web")]
impl Scripts {
    pub fn has_set_aside(&self) -> bool {
        self.set_aside.is_some()
    }
}

pub struct Script {
    pub path: PathBuf,
    pub text: String,
    entries: Vec<Entry>,
    /// The comments after the last entry.
    epilogue: Range<usize>,
    /// How many entries only set up the knowledge base, as those with which a recording begins do.
    opening: usize,
}

/// The statements of one line, with the lines that complete them.
struct Entry {
    narration: Range<usize>,
    input: Range<usize>,
    recorded: Range<usize>,
}

impl Script {
    pub fn new(language: &dyn Language, path: PathBuf, mut text: String) -> Script {
        if !text.ends_with('\n') {
            text.push('\n');
        }
        let mut terms = Default::default();
        let mut parser = Parser::new(&text, &mut terms);
        let (mut entries, mut position, mut opening, mut is_setting_up) = (Vec::new(), 0, 0, true);
        while !parser.at_end() {
            let start = parser.next_span().start;
            let indented = text[position..start].trim_end_matches([' ', '\t', '\u{FEFF}']).len();
            let mut is_command = false;
            let (end, may_ask) = loop {
                let meaning = language.read(&mut parser, Medium::File).map(|statement| statement.meaning);
                is_command |= matches!(meaning, Ok(Meaning::Command(name, _)) if !SETTING_UP.contains(&name));
                if let Some(end) = parser.end_of_line() {
                    break (end, matches!(meaning, Ok(Meaning::Command(..) | Meaning::Directive(_))));
                }
            };
            let recorded = end..end + recorded_length(&text[end..], may_ask);
            // The opening ends at narration, an empty line or a command.
            if is_setting_up && (indented > 0 || is_command) {
                (opening, is_setting_up) = (entries.len(), false);
            }
            let narration = position..position + indented;
            position = recorded.end;
            parser.seek(position);
            entries.push(Entry { input: narration.end..end, narration, recorded });
        }
        Script { epilogue: position..text.len(), path, text, entries, opening }
    }

    /// A script's text without the differences that a check overlooks: spacing, and where the replies stand.
    pub fn normalised(text: &str) -> String {
        let mut lines = String::new();
        for line in text.lines().map(str::trim_end) {
            let trimmed = line.trim_start();
            if trimmed.starts_with(REPLY) || is_plain_reply(line) {
                continue;
            }
            if trimmed.starts_with(OUTPUT) {
                lines.truncate(lines.trim_end().len());
                lines.extend(["\n", trimmed, "\n"]);
            } else {
                lines.extend([line, "\n"]);
            }
        }
        lines
    }

    /// Its first comment.
    pub fn title(text: &str) -> &str {
        text.lines().next().and_then(|line| line.strip_prefix('%')).unwrap_or_default().trim()
    }
}

/// How much of `text`, which follows a statement, is its recorded output and replies.
fn recorded_length(text: &str, after_command: bool) -> usize {
    let (mut length, mut seen) = (0, 0);
    for line in text.split_inclusive('\n') {
        let is_adjacent = seen == length;
        seen += line.len();
        if is_recorded(line) || after_command && is_adjacent && is_plain_reply(line) {
            length = seen;
        } else if !line.trim().is_empty() {
            break;
        }
    }
    length
}

fn is_recorded(line: &str) -> bool {
    [OUTPUT, REPLY].iter().any(|mark| line.trim_start().starts_with(mark))
}

/// Whether `line` can hardly be anything but a reply, even with no mark before it.
pub fn is_plain_reply(line: &str) -> bool {
    let word = line.trim().trim_end_matches('.');
    let is_number = word.starts_with(|c: char| c.is_ascii_digit() || c == '-') && word.parse::<f64>().is_ok();
    is_number || matches!(word, "yes" | "no" | "unknown" | "fail" | "why" | "help")
}

/// The reply that a line of input gives. Recorded output gives none.
pub fn reply_in(line: &str) -> Option<&str> {
    let line = line.trim();
    (!line.starts_with(OUTPUT)).then(|| line.strip_prefix(REPLY).unwrap_or(line).trim())
}

/// The parts of a command's recorded lines that affect how it is replayed.
#[derive(Default)]
pub struct Recorded {
    pub replies: VecDeque<String>,
    /// Whether it shows an error, which then is no failure.
    has_error: bool,
}

impl Recorded {
    fn read(lines: &str) -> Recorded {
        let replies = lines.lines().filter(|line| !line.trim().is_empty()).filter_map(reply_in);
        Recorded { replies: replies.map(str::to_owned).collect(), has_error: lines.contains("%| error: ") }
    }

    /// Takes the lines of `text` that belong to the command which `parser` has just read.
    pub fn take(parser: &mut Parser, text: &str) -> Recorded {
        let Some(end) = parser.end_of_line() else { return Recorded::default() };
        let lines = &text[end..end + recorded_length(&text[end..], true)];
        parser.skip_to(end + lines.len());
        Recorded::read(lines)
    }
}

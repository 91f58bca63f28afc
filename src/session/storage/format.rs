//! A session file: a snapshot in RON, then a journal of the changes since.
//!
//! Each change is one appended line that begins `//+`, which is a comment to any other reader of RON. A line
//! that a crash cut short was never acknowledged, and is dropped. Clauses are kept as source text, so no depth
//! of term troubles the format.

use std::collections::BTreeMap;
use std::path::Path;

use ron::ser::PrettyConfig;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::kb::ClauseNumber;
use crate::outcome::Problem;
use crate::session::disk;
use crate::syntax::{Source, Span, abbreviate};

pub const VERSION: u32 = 1;
pub const HEADING: &str = "// A ponens session. Lines after it that begin //+ are later changes.";
pub const JOURNAL: &str = "//+ ";
/// Stands in place of a file's path for what queries have asserted.
pub const ASSERTED: &str = "<asserted>";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Snapshot {
    pub version: u32,
    #[serde(default)]
    pub settings: BTreeMap<String, String>,
    /// The number of the next clause.
    pub next: ClauseNumber,
    pub parts: Vec<Part>,
}

/// Clauses and declarations that have one origin.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Part {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<File>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub clauses: Vec<(ClauseNumber, String)>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub declarations: Vec<String>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct File {
    /// From the session file's folder.
    pub path: String,
    /// Whether `:reload` reads it.
    pub reload: bool,
}

/// One line of the journal.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Change {
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub remove: Vec<Part>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub add: Vec<Part>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub settings: Option<BTreeMap<String, String>>,
    pub next: ClauseNumber,
}

fn unwritable(error: ron::Error) -> Problem {
    Problem::new(format!("the session cannot be written as RON: {error}"))
}

impl Change {
    pub fn to_line(&self) -> Result<String, Problem> {
        Ok(format!("{JOURNAL}{}\n", ron::to_string(self).map_err(unwritable)?))
    }
}

impl Snapshot {
    pub fn to_text(&self) -> Result<String, Problem> {
        let text = ron::ser::to_string_pretty(self, PrettyConfig::new().new_line("\n").indentor("  "));
        Ok(format!("{HEADING}\n{}\n", text.map_err(unwritable)?))
    }

    /// The session that a file holds, with its journal applied.
    pub fn read(mut bytes: Vec<u8>, path: &Path) -> Result<Snapshot, Problem> {
        drop_torn_line(&mut bytes);
        let text = &disk::decoded(bytes, path)?.text;
        let (head, journal) = text.split_at(journal_start(text));
        let name = disk::shown(path);
        let damaged = |error: ron::error::SpannedError, offset: usize| {
            let position = error.span.start;
            let lines = text[offset..].split_inclusive('\n').take(position.line.saturating_sub(1));
            let line = offset + lines.map(str::len).sum::<usize>();
            let at = line
                + text[line..].char_indices().nth(position.col.saturating_sub(1)).map_or(0, |found| found.0);
            let cause = abbreviate(&error.code.to_string(), 200).into_owned();
            let hint = match head.contains("domain") && !head.contains("version") {
                true => "it looks like an interpretation, which :interpret reads",
                false => "the file was left as it is",
            };
            Problem::new(format!("{name} is not a ponens session, or is damaged: {cause}"))
                .at(Source::new(&name, text).place(Span::new(at, at)))
                .hint(hint)
        };
        if let Some(version) = stated_version(head).filter(|&version| version > u64::from(VERSION)) {
            return Err(Problem::new(format!(
                "{name} is from a newer version of ponens: its format is version {version}"
            ))
            .hint(format!("this ponens reads version {VERSION}; the file was left as it is")));
        }
        let mut snapshot: Snapshot = ron::from_str(head).map_err(|error| damaged(error, 0))?;
        if snapshot.version != VERSION {
            let cause = format!("its format is version {}, not {VERSION}", snapshot.version);
            return Err(disk::cannot("read", path, cause));
        }
        let (mut changes, mut offset) = (Vec::new(), head.len());
        for line in journal.split_inclusive('\n') {
            let change = line.strip_prefix(JOURNAL).unwrap_or(line);
            if !change.trim().is_empty() {
                let start = offset + line.len() - change.len();
                changes.push(ron::from_str(change).map_err(|error| damaged(error, start))?);
            }
            offset += line.len();
        }
        snapshot.apply(changes);
        Ok(snapshot)
    }

    fn apply(&mut self, changes: Vec<Change>) {
        // A removal takes what was added to any of the parts that there were at the time.
        let mut removed_before: FxHashMap<ClauseNumber, usize> = FxHashMap::default();
        let mut undeclared_before: FxHashMap<(Option<String>, String), usize> = FxHashMap::default();
        let file_of = |part: &Part| part.file.as_ref().map(|file| file.path.clone());
        for change in changes {
            for part in change.remove {
                let (file, now) = (file_of(&part), self.parts.len());
                removed_before.extend(part.clauses.iter().map(|clause| (clause.0, now)));
                undeclared_before
                    .extend(part.declarations.into_iter().map(|text| ((file.clone(), text), now)));
            }
            self.parts.extend(change.add);
            self.next = change.next;
            self.settings = change.settings.unwrap_or(std::mem::take(&mut self.settings));
        }
        for (index, part) in self.parts.iter_mut().enumerate() {
            part.clauses.retain(|clause| removed_before.get(&clause.0).is_none_or(|&before| index >= before));
            let file = file_of(part);
            let removal = |text: &String| undeclared_before.get(&(file.clone(), text.clone()));
            part.declarations.retain(|text| removal(text).is_none_or(|&before| index >= before));
        }
    }
}

/// The length of the snapshot in a session's text.
pub fn journal_start(text: &str) -> usize {
    text.find("\n//+ ").map_or(text.len(), |at| at + 1)
}

/// Drops a last line of the journal that was not written to its end. It may stop inside a character.
fn drop_torn_line(bytes: &mut Vec<u8>) {
    let start = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
    let is_torn = match bytes[start..].strip_prefix(JOURNAL.as_bytes()) {
        Some(change) => ron::de::from_bytes::<Change>(change).is_err(),
        None => JOURNAL.as_bytes().starts_with(&bytes[start..]),
    };
    if is_torn && start > 0 {
        bytes.truncate(start);
    }
}

/// The version is looked for in the text, since a newer file need not fit this version's fields.
fn stated_version(text: &str) -> Option<u64> {
    let start = &text[..text.floor_char_boundary(1000)];
    let after = start.split_once("version")?.1.trim_start().strip_prefix(':')?.trim_start();
    after[..after.find(|c: char| !c.is_ascii_digit())?].parse().ok()
}

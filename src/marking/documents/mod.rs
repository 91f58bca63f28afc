//! The words of what a student has handed in: plain text, a word processor's document, or text typed into a course site.

mod html;
mod office;
mod rtf;

use std::path::Path;

use super::upload::Upload;
use crate::session::disk;
use crate::syntax::decode::decode;

/// The largest file that is read. No written work comes near it.
pub const MOST_MEGABYTES: u64 = 32;

#[derive(Default)]
pub struct Text {
    pub words: String,
    /// If so, an answer that is not among the words may be in it.
    pub has_picture: bool,
    /// The bytes were not Unicode, and were taken for Windows-1252.
    pub guessed: bool,
}

impl Text {
    /// Ends the line, unless none has begun.
    fn end_line(&mut self) {
        self.words.extend((!self.words.is_empty() && !self.words.ends_with('\n')).then_some('\n'));
    }

    /// A table's row is one line, with a tab after each cell.
    fn end_cell(&mut self) {
        self.words.truncate(self.words.trim_end_matches('\n').len());
        self.words.push('\t');
    }

    fn end_row(&mut self) {
        self.words.truncate(self.words.trim_end_matches('\t').len());
        self.words.push('\n');
    }
}

/// A character of the fonts Symbol and Wingdings, which word processors keep in Unicode's private area.
/// Word turns `<--` into one of them.
fn from_symbol_font(c: char) -> char {
    match c {
        '\u{F0AC}' | '\u{F0DF}' | '\u{F0E7}' => '←',
        '\u{F0D9}' => '∧',
        '\u{F0DA}' => '∨',
        '\u{F0D8}' => '¬',
        '\u{F0C8}' => '∪',
        '\u{F0C6}' => '∅',
        '\u{F0B9}' => '≠',
        '\u{F067}' => 'γ',
        '\u{F0B7}' => '•',
        _ => c,
    }
}

/// The text, or why there is none. Typed text may begin with a title of the platform's own.
pub fn read(upload: &Upload, has_foreign_title: bool) -> Result<Text, String> {
    let (bytes, extension) = (upload.bytes(MOST_MEGABYTES)?, disk::extension(Path::new(upload.name())));
    let mut text = if bytes.starts_with(b"{\\rtf") {
        rtf::read(&bytes)?
    } else if bytes.starts_with(b"PK\x03\x04") {
        office::read(bytes)?
    } else if upload.path == ["link.html"] {
        return Err("it is an address, which a person must follow".to_owned());
    } else {
        let decoded = decode(bytes).map_err(|error| error.to_string())?;
        if !matches!(extension.as_str(), "html" | "htm") {
            return Ok(Text { words: decoded.text, has_picture: false, guessed: decoded.guessed });
        }
        html::read(&decoded.text, has_foreign_title)
    };
    text.words = text.words.chars().map(|c| if c == '\u{A0}' { ' ' } else { from_symbol_font(c) }).collect();
    Ok(text)
}

/// The pictures in a document of Word or OpenDocument.
#[cfg(feature = "web")]
pub fn pictures(upload: &Upload) -> Vec<Vec<u8>> {
    const MOST: usize = 20;
    let is_picture = |member: &Upload| member.path.iter().any(|part| part == "media" || part == "Pictures");
    let members = upload.members(MOST_MEGABYTES).unwrap_or_default().into_iter();
    members.filter(is_picture).take(MOST).filter_map(|member| member.bytes(MOST_MEGABYTES).ok()).collect()
}

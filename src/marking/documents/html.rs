//! Text that was typed into a course site's editor.

use html5gum::{DefaultEmitter, Token, Tokenizer};

use super::Text;

/// What is not shown, or is crossed out.
const UNREAD: &[&str] = &["title", "style", "script", "del", "s", "strike"];
const BLOCKS: &[&str] = &["p", "div", "li", "pre", "blockquote", "table", "h1", "h2", "h3", "h4", "h5", "h6"];

/// With `has_foreign_title`, the first `h1` is left out.
pub fn read(html: &str, mut has_foreign_title: bool) -> Text {
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    let (mut text, mut unread, mut is_preformatted) = (Text::default(), None, false);
    for Ok(token) in Tokenizer::new_with_emitter(html, emitter) {
        let (name, opens) = match &token {
            Token::StartTag(tag) => (String::from_utf8_lossy(&tag.name).into_owned(), true),
            Token::EndTag(tag) => (String::from_utf8_lossy(&tag.name).into_owned(), false),
            Token::String(words) if unread.is_none() => {
                let words = String::from_utf8_lossy(words);
                // A line end that follows a tag only lays out the source.
                let is_layout =
                    words.starts_with('\n') && !is_preformatted && text.words.ends_with(['\n', '\t']);
                text.words.push_str(if is_layout { words.trim_ascii_start() } else { &words });
                continue;
            }
            _ => continue,
        };
        match (name.as_str(), opens) {
            _ if unread.is_some() => _ = unread.take_if(|open| *open == name && !opens),
            ("h1", true) if std::mem::take(&mut has_foreign_title) => unread = Some(name),
            (tag, true) if UNREAD.contains(&tag) => unread = Some(name),
            ("img" | "svg" | "video" | "iframe", true) => text.has_picture = true,
            ("br", true) => text.words.push('\n'),
            ("td" | "th", false) => text.end_cell(),
            ("tr", false) => text.end_row(),
            (tag, _) if BLOCKS.contains(&tag) => {
                is_preformatted = tag == "pre" && opens;
                if !text.words.ends_with('\t') {
                    text.end_line();
                }
            }
            _ => {}
        }
    }
    text
}

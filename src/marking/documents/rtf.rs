//! Rich text, as TextEdit and WordPad write it.

use encoding_rs::{Encoding, WINDOWS_1252};
use rtf_grimoire::tokenizer::{Token, parse};

use super::Text;

/// Groups that hold no words of the document.
const UNREAD: &[&str] =
    &["fonttbl", "colortbl", "stylesheet", "info", "header", "footer", "fldinst", "listtable", "revtbl"];
const PICTURES: &[&str] = &["pict", "object", "NeXTGraphic"];

/// What lasts to the end of a group.
#[derive(Clone, Copy)]
struct Group {
    is_read: bool,
    is_struck: bool,
    /// How many bytes follow a Unicode character, for readers that know none.
    substitutes: usize,
}

pub fn read(bytes: &[u8]) -> Result<Text, String> {
    let tokens = parse(bytes).ok().filter(|parsed| parsed.0.is_empty()).ok_or("the rich text is damaged")?.1;
    let (mut group, mut outer) = (Group { is_read: true, is_struck: false, substitutes: 1 }, Vec::new());
    let (mut text, mut encoding, mut skipped) = (Text::default(), WINDOWS_1252, 0_usize);
    for token in tokens {
        let is_shown = group.is_read && !group.is_struck;
        let bytes = match token {
            Token::Text(bytes) => bytes,
            Token::ControlSymbol(c @ ('\\' | '{' | '}' | '\n')) => vec![c as u8],
            Token::ControlSymbol('\r') => vec![b'\n'],
            Token::ControlSymbol('~') => vec![b' '],
            Token::ControlSymbol('_') => vec![b'-'],
            Token::ControlWord { name, arg: Some(byte) } if name == "'" => vec![byte as u8],
            other => {
                match other {
                    Token::StartGroup => outer.push(group),
                    Token::EndGroup => (group, skipped) = (outer.pop().unwrap_or(group), 0),
                    Token::ControlSymbol('*') => group.is_read = false,
                    Token::ControlWord { name, arg } => match name.as_str() {
                        name if UNREAD.contains(&name) => group.is_read = false,
                        name if PICTURES.contains(&name) => (group.is_read, text.has_picture) = (false, true),
                        "strike" | "deleted" => group.is_struck = arg != Some(0),
                        "plain" => group.is_struck = false,
                        "uc" => group.substitutes = arg.and_then(|count| count.try_into().ok()).unwrap_or(1),
                        "ansicpg" => {
                            let label = format!("windows-{}", arg.unwrap_or_default());
                            encoding = Encoding::for_label(label.as_bytes()).unwrap_or(encoding);
                        }
                        "u" => {
                            // It is written as a signed number of 16 bits.
                            let c = char::from_u32(u32::from(arg.unwrap_or_default() as u16));
                            text.words.extend(is_shown.then(|| c.unwrap_or(char::REPLACEMENT_CHARACTER)));
                            skipped = group.substitutes;
                        }
                        "cell" if group.is_read => text.end_cell(),
                        "row" if group.is_read => text.end_row(),
                        "par" | "line" if group.is_read => text.words.push('\n'),
                        name => text.words.extend(character(name).filter(|_| is_shown)),
                    },
                    _ => {}
                }
                continue;
            }
        };
        let start = skipped.min(bytes.len());
        skipped -= start;
        if is_shown {
            text.words.push_str(&encoding.decode_without_bom_handling(&bytes[start..]).0);
        }
    }
    Ok(text)
}

fn character(control_word: &str) -> Option<char> {
    Some(match control_word {
        "tab" => '\t',
        "lquote" => '‘',
        "rquote" => '’',
        "ldblquote" => '“',
        "rdblquote" => '”',
        "endash" => '–',
        "emdash" => '—',
        "bullet" => '•',
        _ => return None,
    })
}

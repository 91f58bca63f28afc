//! Word's and OpenDocument's texts. Each is a zip with the text in one XML file.

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::{MOST_MEGABYTES, Text};
use crate::marking::upload::{open_archive, unpack};

/// What is deleted, said twice, only about the layout, or someone's remark.
const UNREAD: &[&str] = &[
    "w:del",
    "w:moveFrom",
    "w:pPr",
    "w:instrText",
    "mc:Fallback",
    "office:annotation",
    "text:tracked-changes",
];
const PICTURES: &[&str] = &["a:blip", "w:pict", "w:object", "w14:contentPart", "draw:image", "draw:object"];

pub fn read(bytes: Vec<u8>) -> Result<Text, String> {
    let mut archive = open_archive(bytes)?;
    let main = ["word/document.xml", "content.xml"].into_iter().find_map(|name| archive.index_for_name(name));
    let main = main.ok_or("it is a zip, but not a Word or OpenDocument text")?;
    let xml = unpack(&mut archive, main, MOST_MEGABYTES << 20)?;
    words_of(&String::from_utf8_lossy(&xml)).map_err(|error| format!("the document is damaged ({error})"))
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    Some(element.try_get_attribute(name).ok()??.value.into_owned())
}

fn words_of(xml: &str) -> Result<Text, quick_xml::Error> {
    let mut reader = Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    // How many open elements hold words, and whether Word's present run is crossed out.
    let (mut text, mut holders, mut is_struck) = (Text::default(), 0_usize, false);
    loop {
        match reader.read_event()? {
            Event::Start(element) => match element.name().as_ref() {
                name if UNREAD.contains(&name) => _ = reader.read_to_end(element.name())?,
                name if PICTURES.contains(&name) => text.has_picture = true,
                "w:t" | "m:t" | "text:p" | "text:h" => holders += 1,
                "w:strike" | "w:dstrike" => {
                    is_struck =
                        !matches!(attribute(&element, "w:val").as_deref(), Some("0" | "false" | "off"));
                }
                "w:tab" | "text:tab" => text.words.push('\t'),
                "w:br" | "w:cr" | "text:line-break" => text.words.push('\n'),
                "w:noBreakHyphen" => text.words.push('-'),
                "text:s" => {
                    let count = attribute(&element, "text:c").and_then(|count| count.parse::<u8>().ok());
                    text.words.push_str(&" ".repeat(count.unwrap_or(1).into()));
                }
                "w:sym" if !is_struck => {
                    let code =
                        attribute(&element, "w:char").and_then(|code| u32::from_str_radix(&code, 16).ok());
                    text.words.extend(code.and_then(|code| char::from_u32(code | 0xF000)));
                }
                _ => {}
            },
            Event::End(element) => match element.name().as_ref() {
                "w:t" | "m:t" => holders -= 1,
                "text:p" | "text:h" => {
                    holders -= 1;
                    text.words.push('\n');
                }
                "w:p" => text.words.push('\n'),
                "w:r" | "m:r" => is_struck = false,
                "w:tc" | "table:table-cell" => text.end_cell(),
                "w:tr" | "table:table-row" => text.end_row(),
                _ => {}
            },
            Event::Text(words) if holders > 0 && !is_struck => text.words.push_str(&words),
            Event::GeneralRef(entity) if holders > 0 && !is_struck => {
                text.words.push_str(&unescape(&format!("&{};", &*entity))?);
            }
            Event::Eof => return Ok(text),
            _ => {}
        }
    }
}

//! Bytes to text, however an editor or a spreadsheet saved them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// A file's text, with every line ending in `\n`.
pub struct Decoded {
    pub text: String,
    /// The bytes were not Unicode, and were taken for Windows-1252.
    pub guessed: bool,
}

#[derive(Debug, thiserror::Error)]
pub enum DecodeError {
    #[error("it is {0}, not plain text")]
    NotText(&'static str),
    #[error("it is {0}, not plain text")]
    Spreadsheet(&'static str),
    #[error("it is a binary file, not plain text")]
    Binary,
    #[error("line {0} is not in UTF-8, though other parts of the file are")]
    Mixed(usize),
    #[error("it is damaged: it begins as {0} and does not go on so")]
    Damaged(&'static str),
}

const SIGNATURES: &[(&[u8], &str)] = &[
    (b"%PDF-", "a PDF document"),
    (b"{\\rtf", "a rich text (RTF) document, as Word and TextEdit write"),
    (b"\x89PNG", "a PNG picture"),
    (b"\xFF\xD8\xFF", "a JPEG picture"),
    (b"\x1F\x8B", "a gzip archive"),
];

pub fn decode(bytes: Vec<u8>) -> Result<Decoded, DecodeError> {
    if let Some(error) = known_document(&bytes) {
        return Err(error);
    }
    let mut guessed = false;
    let mut text = if let Some(text) = utf_32(&bytes) {
        text?
    } else if let Some((encoding, skip)) = Encoding::for_bom(&bytes).or_else(|| unmarked_utf_16(&bytes)) {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[skip..]);
        text.ok_or(if encoding == UTF_8 { mixed(&bytes) } else { DecodeError::Damaged("UTF-16") })?
            .into_owned()
    } else {
        match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(error) => {
                let bytes = error.as_bytes();
                if !bytes.contains(&0) && is_mostly_utf_8(bytes) {
                    return Err(mixed(bytes));
                }
                guessed = true;
                WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()
            }
        }
    };
    // DOS ended a file with Ctrl-Z, and a copy tool may pad one with zeros.
    let content = text.trim_end_matches(['\u{1A}', '\0']).len();
    if text[..content].contains('\0') || content == 0 && text.len() > 1 {
        return Err(DecodeError::Binary);
    }
    text.truncate(content);
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(Decoded { text, guessed })
}

fn mixed(bytes: &[u8]) -> DecodeError {
    let valid = &bytes[..Encoding::utf8_valid_up_to(bytes)];
    DecodeError::Mixed(1 + valid.iter().filter(|&&byte| byte == b'\n').count())
}

/// Windows-1252 text forms a UTF-8 sequence only by accident, so many of them mean a mixture.
fn is_mostly_utf_8(bytes: &[u8]) -> bool {
    let valid: usize =
        bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    valid * 10 > bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
}

fn known_document(bytes: &[u8]) -> Option<DecodeError> {
    if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Some(DecodeError::Spreadsheet("a Word or Excel document"));
    }
    if bytes.starts_with(b"PK\x03\x04") {
        let holds = |part: &[u8]| bytes.windows(part.len()).any(|window| window == part);
        return Some(match () {
            () if holds(b"word/") => DecodeError::NotText("a Word document"),
            () if holds(b"xl/") => DecodeError::Spreadsheet("an Excel workbook"),
            () => DecodeError::NotText("a zip archive, such as a Word or OpenOffice document"),
        });
    }
    SIGNATURES
        .iter()
        .find(|(signature, _)| bytes.starts_with(signature))
        .map(|&(_, kind)| DecodeError::NotText(kind))
}

fn utf_32(bytes: &[u8]) -> Option<Result<String, DecodeError>> {
    let (units, rest) = bytes.as_chunks::<4>();
    let read = match units.first()? {
        [0xFF, 0xFE, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xFE, 0xFF] => u32::from_be_bytes,
        _ => return None,
    };
    let text: Option<String> = units[1..].iter().map(|&unit| char::from_u32(read(unit))).collect();
    Some(text.filter(|_| rest.is_empty()).ok_or(DecodeError::Damaged("UTF-32")))
}

/// UTF-16 with no byte-order mark shows itself by a zero in every other byte of its ASCII characters.
fn unmarked_utf_16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let units = bytes[..bytes.len().min(2000)].as_chunks::<2>().0;
    let zeros = |side: usize| units.iter().filter(|unit| unit[side] == 0).count();
    let mostly = |side: usize| zeros(side) * 3 > units.len() && zeros(1 - side) * 10 <= zeros(side);
    if mostly(1) { Some((UTF_16LE, 0)) } else { mostly(0).then_some((UTF_16BE, 0)) }
}

//! The colours of a figure on white paper. Colour only ever repeats what the words say.

use super::figure::Tone;
use crate::render::Style;

/// A colour, and the name by which a style sheet or a LaTeX document knows it.
#[derive(Clone, Copy, derive_more::Display, PartialEq, Eq)]
#[display("#{hex}")]
pub struct Colour {
    pub name: &'static str,
    pub hex: &'static str,
}

const fn colour(name: &'static str, hex: &'static str) -> Colour {
    Colour { name, hex }
}

pub const INK: Colour = colour("ink", "1B2230");
pub const RULE: Colour = colour("rule", "8793A6");
pub const FAINT: Colour = colour("faint", "DDE2EA");
pub const GOOD: Colour = colour("good", "14733A");
const ASIDE: Colour = colour("aside", "535E70");
const FOCUS: Colour = colour("focus", "0B57C2");
const NUMBER: Colour = colour("number", "8A32B0");
const BAD: Colour = colour("bad", "B92323");
pub const CAUTION: Colour = colour("caution", "8F5A00");

pub fn ink(style: Style) -> Colour {
    match style {
        Style::Plain | Style::Code | Style::Heading => INK,
        Style::Aside | Style::Notation => ASIDE,
        Style::Focus => FOCUS,
        Style::ClauseNumber => NUMBER,
        Style::Good => GOOD,
        Style::Bad => BAD,
        Style::Caution => CAUTION,
    }
}

pub fn is_bold(style: Style) -> bool {
    !matches!(style, Style::Plain | Style::Code | Style::Aside)
}

pub fn border(tone: Tone) -> Colour {
    match tone {
        Tone::Neutral | Tone::Unfinished => RULE,
        Tone::Good => GOOD,
        Tone::Bad => BAD,
        Tone::Caution => CAUTION,
    }
}

pub fn fill(tone: Tone) -> Colour {
    match tone {
        Tone::Neutral => colour("panel", "F3F6FA"),
        Tone::Unfinished => colour("paper", "FFFFFF"),
        Tone::Good => colour("goodwash", "E2F6E8"),
        Tone::Bad => colour("badwash", "FDEBEA"),
        Tone::Caution => colour("cautionwash", "FFF4D6"),
    }
}

/// The colour of an edge.
pub fn stroke(leads_to_success: bool) -> Colour {
    if leads_to_success { GOOD } else { RULE }
}

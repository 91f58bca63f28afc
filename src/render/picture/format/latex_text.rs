//! Any text, in the fonts that every TeX installation has.
//!
//! ASCII comes from the typewriter font by position, so no character is special. Accented Latin letters are
//! built from their parts, Greek and logic come from the mathematics fonts, and Cyrillic from the AMS fonts.
//! What is left is shown as its code point, by a macro that a document with better fonts can redefine.

use unicode_normalization::UnicodeNormalization;

use crate::render::picture::palette;
use crate::render::{Line, Style};

/// The advance of every character of cmtt10, in ems.
const TYPEWRITER: f64 = 0.525;
pub const MISSING: &str = "\\ponenschar";
pub const CYRILLIC: &str = "\\ponenscyrillic";

/// The letters of the font wncyr10, by position.
const CYRILLIC_FONT: &str = "ЊЉЏЭІЄЂЋњљџэієђћЮЖЙЁ··ЅЯюжйё··ѕя································\
                             ·АБЦДЕФГХИЈКЛМНОПЧРСТУВЩШЫЗ···ЬЪ·абцдефгхијклмнопчрстувщшыз···ьъ";

/// Each character, and after it its name in mathematics.
const MATHEMATICS: &str = "←\\leftarrow ∧\\wedge ∨\\vee ¬\\neg →\\rightarrow ↔\\leftrightarrow ⊨\\models \
    ⊭\\not\\models ⊢\\vdash ∀\\forall ∃\\exists ∈\\in ∉\\notin ∪\\cup ∩\\cap ⊆\\subseteq ∅\\emptyset ≠\\neq ≤\\leq \
    ≥\\geq ×\\times ÷\\div ±\\pm ·\\cdot ∞\\infty ⟨\\langle ⟩\\rangle ✓\\surd ✗\\times °^\\circ ↦\\mapsto \
    α\\alpha β\\beta γ\\gamma δ\\delta ε\\varepsilon ζ\\zeta η\\eta θ\\theta ι\\iota κ\\kappa λ\\lambda μ\\mu ν\\nu \
    ξ\\xi οo π\\pi ρ\\rho ς\\varsigma σ\\sigma τ\\tau υ\\upsilon φ\\varphi χ\\chi ψ\\psi ω\\omega Γ\\Gamma Δ\\Delta \
    Θ\\Theta Λ\\Lambda Ξ\\Xi Π\\Pi Σ\\Sigma Υ\\Upsilon Φ\\Phi Ψ\\Psi Ω\\Omega ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX";

pub fn advance(c: char) -> f64 {
    if c.is_ascii() { TYPEWRITER } else { glyph(c).1 }
}

pub fn line(line: &Line) -> String {
    let span = |(style, text): (Style, std::borrow::Cow<str>)| {
        let (text, colour) = (escape(&text), palette::ink(style));
        match style {
            _ if colour == palette::INK => format!("{{{text}}}"),
            Style::Focus => {
                format!("\\textcolor{{ponens{}}}{{\\underline{{\\smash{{{text}}}}}}}", colour.name)
            }
            _ => format!("\\textcolor{{ponens{}}}{{{text}}}", colour.name),
        }
    };
    line.spans().map(span).collect()
}

fn escape(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        match c {
            ' ' if out.is_empty() || out.ends_with(' ') => out.push_str("\\ "),
            '\'' => out.push_str("\\symbol{13}"),
            '`' => out.push_str("\\symbol{18}"),
            '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '"' | '<' | '>' | '|' => {
                out.push_str(&format!("\\symbol{{{}}}", c as u32))
            }
            ' '..='~' => out.push(c),
            _ => out.push_str(&glyph(c).0),
        }
    }
    out
}

/// How to set a character outside ASCII, and how wide it is at most.
fn glyph(c: char) -> (String, f64) {
    if let Some(name) = mathematics(c) {
        return (format!("${name}$"), if matches!(c, '∧' | 'α'..='ω') { 0.7 } else { 1.05 });
    }
    if let Some(position) = CYRILLIC_FONT.chars().position(|letter| letter == c) {
        return (format!("{{{CYRILLIC}\\symbol{{{position}}}}}"), if c.is_lowercase() { 0.85 } else { 1.25 });
    }
    let (text, width) = match c {
        'ß' => ("\\ss", TYPEWRITER),
        'æ' => ("\\ae", TYPEWRITER),
        'Æ' => ("\\AE", TYPEWRITER),
        'œ' => ("\\oe", TYPEWRITER),
        'Œ' => ("\\OE", TYPEWRITER),
        'ø' => ("\\o", TYPEWRITER),
        'Ø' => ("\\O", TYPEWRITER),
        'ı' => ("\\i", TYPEWRITER),
        'ł' => ("\\rmfamily\\l", TYPEWRITER),
        'Ł' => ("\\rmfamily\\L", 0.7),
        '…' => ("...", 3.0 * TYPEWRITER),
        '–' => ("\\rmfamily--", TYPEWRITER),
        '—' => ("\\rmfamily---", 1.0),
        '‘' => ("`", TYPEWRITER),
        '’' => ("'", TYPEWRITER),
        '“' => ("\\rmfamily``", TYPEWRITER),
        '”' => ("\\rmfamily''", TYPEWRITER),
        '\u{A0}' => ("~", TYPEWRITER),
        _ => return accented(c).unwrap_or_else(|| code_point(c)),
    };
    (format!("{{{text}}}"), width)
}

fn mathematics(c: char) -> Option<&'static str> {
    MATHEMATICS.split(' ').find_map(|entry| entry.strip_prefix(c))
}

fn accented(c: char) -> Option<(String, f64)> {
    let [base, mark] = c.nfd().collect::<Vec<_>>()[..] else { return None };
    if let (Some(name), '\u{301}') = (mathematics(base).filter(|_| base.is_alphabetic()), mark) {
        return Some((format!("$\\acute{{{name}}}$"), 0.85));
    }
    let (accent, width) = match mark {
        '\u{300}' => ("\\`", TYPEWRITER),
        '\u{301}' => ("\\'", TYPEWRITER),
        '\u{302}' => ("\\^", TYPEWRITER),
        '\u{303}' => ("\\~", TYPEWRITER),
        '\u{304}' => ("\\=", TYPEWRITER),
        '\u{306}' => ("\\u", TYPEWRITER),
        '\u{308}' => ("\\\"", TYPEWRITER),
        '\u{30A}' => ("\\r", TYPEWRITER),
        '\u{30C}' => ("\\v", TYPEWRITER),
        '\u{323}' => ("\\d", TYPEWRITER),
        '\u{326}' | '\u{327}' => ("\\c", TYPEWRITER),
        // The typewriter font lacks these three. An ogonek is a cedilla in a mirror.
        '\u{307}' => ("\\rmfamily\\.", 1.05),
        '\u{30B}' => ("\\rmfamily\\H", 0.8),
        '\u{328}' => ("\\rlap{\\kern.1em\\reflectbox{\\symbol{24}}}", TYPEWRITER),
        _ => return None,
    };
    let letter = if base == 'i' && mark < '\u{320}' { "\\i".to_owned() } else { base.to_string() };
    base.is_ascii_alphabetic().then(|| (format!("{{{accent}{{{letter}}}}}"), width))
}

fn code_point(c: char) -> (String, f64) {
    let shown = format!("[U+{:04X}]", c as u32);
    (format!("{MISSING}{{{shown}}}{{{c}}}"), shown.len() as f64 * TYPEWRITER)
}

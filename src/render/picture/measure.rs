//! How much room text takes, in ems, and breaking it into lines that fit.

use unicode_width::UnicodeWidthChar;

use crate::render::{Line, Style};

/// The distance between baselines.
pub const LEADING: f64 = 1.4;
/// Text past this many lines is left out, and `…` says so.
const MAX_LINES: usize = 40;

/// The most that a character can advance.
pub type Advance = fn(char) -> f64;

/// Whether the common monospaced fonts have this character, or it has one width in all fonts.
pub fn is_predictable(c: char) -> bool {
    matches!(c, ' '..='\u{52F}' | '←' | '∧' | '…') || c.width() == Some(2)
}

/// On a screen the font is the viewer's, so this errs on the wide side.
pub fn on_screen(c: char) -> f64 {
    match c {
        '\u{300}'..='\u{36F}' => 0.0,
        ' '..='\u{17F}' | '\u{386}'..='\u{45F}' => 0.61,
        '←' | '∧' | '…' => 0.8,
        '\u{FDFD}' => 10.0,
        // Long dashes, Arabic words in one character, and cuneiform.
        '\u{2E3A}' | '\u{2E3B}' | '\u{FDF0}'..='\u{FDFC}' | '\u{12000}'..='\u{1254F}' => 4.0,
        '\u{2190}'..='\u{2BFF}' | '\u{10000}'.. => 1.45,
        _ if c.width() == Some(2) => 1.15,
        _ => 1.05,
    }
}

pub fn width(line: &Line, advance: Advance) -> f64 {
    line.spans().map(|(_, text)| text.chars().map(advance).sum::<f64>()).sum()
}

/// The place of each space among `characters`, and how many brackets are open there.
pub fn spaces(characters: impl Iterator<Item = char>) -> impl Iterator<Item = (usize, isize)> {
    let mut depth = 0;
    characters.enumerate().filter_map(move |(at, c)| {
        depth += isize::from("([{".contains(c)) - isize::from(")]}".contains(c));
        (c == ' ').then_some((at, depth))
    })
}

/// Lines of text at one size.
#[derive(Clone, Default)]
pub struct Block {
    pub lines: Vec<Line>,
    /// The size of its letters, relative to the figure's.
    pub size: f64,
    pub width: f64,
}

impl Block {
    /// `line` broken to fit `room`: between atoms if it can be, else at a space, else within a word.
    pub fn new(line: &Line, size: f64, room: f64, advance: Advance) -> Block {
        let mut lines = Vec::new();
        let mut open: Vec<(Style, char)> = Vec::new();
        let mut used = 0.0;
        'spans: for (style, text) in line.spans() {
            for c in text.chars() {
                // The count bounds a pile of marks that take no room.
                while !open.is_empty() && ((used + advance(c)) * size > room || open.len() > 1000) {
                    let spaces = spaces(open.iter().map(|&(_, c)| c)).filter(|&(at, _)| at > open.len() / 5);
                    let space = spaces.max_by_key(|&(_, depth)| -depth).map(|(at, _)| at);
                    let rest = open.split_off(space.map_or(open.len(), |at| at + 1));
                    lines.push(gathered(&open));
                    if lines.len() == MAX_LINES {
                        open = vec![(Style::Aside, '…')];
                        break 'spans;
                    }
                    used = rest.iter().map(|&(_, c)| advance(c)).sum();
                    open = rest;
                }
                used += advance(c);
                open.push((style, c));
            }
        }
        lines.extend((!open.is_empty()).then(|| gathered(&open)));
        let width = lines.iter().map(|line| width(line, advance) * size).fold(0.0, f64::max);
        Block { lines, size, width }
    }

    pub fn above(mut self, below: Block) -> Block {
        self.lines.extend(below.lines);
        Block { width: self.width.max(below.width), ..self }
    }

    pub fn height(&self) -> f64 {
        self.lines.len() as f64 * self.size * LEADING
    }

    /// Each line with its baseline, for a block that begins at `top`.
    pub fn baselines(&self, top: f64) -> impl Iterator<Item = (&Line, f64)> {
        let baseline = move |n: usize| top + (n as f64 * LEADING + 1.02) * self.size;
        self.lines.iter().zip((0..).map(baseline))
    }
}

fn gathered(characters: &[(Style, char)]) -> Line {
    let runs = characters.chunk_by(|a, b| a.0 == b.0);
    Line::default().list(runs.map(|run| (run[0].0, String::from_iter(run.iter().map(|&(_, c)| c)))), "")
}

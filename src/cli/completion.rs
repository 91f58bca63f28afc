//! Tab completion and the colouring of the line being typed, as the line editor asks for them.

use std::borrow::Cow;

use rustyline::completion::{Completer, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::Validator;

use super::DISK;
use crate::commands::completion::{Completions, Vocabulary};
use crate::render::{Look, Style, highlight};
use crate::session::files::Files;

pub struct Helper {
    pub look: Look,
    pub vocabulary: Vocabulary,
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        position: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let Completions { start, words } = self.vocabulary.complete(&line[..position], &Files::on(DISK));
        let pair = |word: String| Pair { display: word.trim_end().to_owned(), replacement: word };
        Ok((start, words.into_iter().map(pair).collect()))
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        highlight(line)
            .into_iter()
            .map(|(style, text)| self.look.paint(style, text))
            .collect::<String>()
            .into()
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        self.look.paint(Style::Notation, prompt)
    }

    /// Painting the whole line again at each key is slow for a long one.
    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        self.look.colour && kind != CmdKind::MoveCursor && line.len() < 2000
    }
}

impl Hinter for Helper {
    type Hint = String;
}

impl Validator for Helper {}

impl rustyline::Helper for Helper {}

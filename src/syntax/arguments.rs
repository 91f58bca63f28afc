//! The arguments of commands that are not terms: words, flags and the names of files.

use super::lexer::{Kind, is_blank};
use super::parser::Parsed;
use super::spelling::{self, is_line_end};
use super::{Parser, Span, SyntaxError};
use crate::logic::Term;

impl<'a> Parser<'a> {
    /// Whether the statement has nothing more on this line.
    pub fn at_line_end(&self) -> bool {
        self.token.begins_line || matches!(self.token.kind, Kind::End | Kind::Period)
    }

    /// The next word, if it is one of `words` and not the name of a compound term or the start of a body.
    pub fn keyword(&mut self, words: &[&'static str]) -> Option<&'static str> {
        let next = self.after(self.token);
        let word =
            words.iter().find(|&&word| !self.token.begins_line && word == self.token.spelling(self.text))?;
        (next.kind == Kind::Period || next.begins_line || self.is_keyword(next)).then(|| {
            self.advance();
            *word
        })
    }

    /// Takes a word such as `--step`, if it comes next on this line.
    pub fn flag(&mut self, flag: &str) -> bool {
        let rest = self.text[self.token.span.start..].strip_prefix(flag);
        let found = !self.token.begins_line
            && rest.is_some_and(|rest| !rest.starts_with(|c: char| !c.is_whitespace()));
        if found {
            self.seek(self.token.span.start + flag.len());
        }
        found
    }

    /// Takes `(name: …)` up to its closing bracket as plain text, if that is what comes next.
    pub fn record(&mut self) -> Parsed<Option<(&'a str, Span)>> {
        let (open, name) = (self.token, self.after(self.token));
        let has_field = name.kind == Kind::End || self.after(name).spelling(self.text) == ":";
        if open.kind != Kind::Punctuation('(') || !has_field {
            return Ok(None);
        }
        let mut depth = 0;
        while !self.at_end() {
            match self.advance().kind {
                Kind::Punctuation('(') => depth += 1,
                Kind::Punctuation(')') if depth > 1 => depth -= 1,
                Kind::Punctuation(')') => {
                    let span = Span::new(open.span.start, self.position());
                    return Ok(Some((&self.text[span.start..span.end], span)));
                }
                _ => {}
            }
        }
        Err(SyntaxError::new(open.span, "this bracket is never closed").incomplete_if(true))
    }

    /// Takes the next token, and returns it in lower case.
    pub fn word(&mut self) -> (String, Span) {
        let token = self.advance();
        (spelling::word(token.source(self.text)).to_lowercase(), token.span)
    }

    /// A term that must begin on the command's own line.
    pub fn argument(&mut self) -> Parsed<Term> {
        if self.at_line_end() {
            return Err(SyntaxError::new(self.span(), "something must follow"));
        }
        self.term()
    }

    /// The rest of the line as plain text, for file names and the like: without a comment or final period.
    pub fn rest_of_line(&mut self) -> (&'a str, Span) {
        let text = self.text;
        let rest = &text[self.position()..];
        let line = &rest[..rest.find(is_line_end).unwrap_or(rest.len())];
        let start = self.position() + line.len() - line.trim_start_matches(is_blank).len();
        let quoted = line.rfind(['\'', '"']).filter(|_| text[start..].starts_with(['\'', '"'])).unwrap_or(0);
        let comment = line[quoted..].find(" %").map_or(line.len(), |at| quoted + at);
        let content = line[..comment].trim_matches(is_blank);
        self.seek(start + content.len());
        let content = content
            .strip_suffix('.')
            .filter(|rest| !rest.is_empty() && !rest.ends_with(['.', '/']))
            .unwrap_or(content)
            .trim_end();
        (content, Span::new(start, start + content.len()))
    }

    /// As [`rest_of_line`](Self::rest_of_line), but a period with a space after it ends the text.
    pub fn rest_of_statement(&mut self) -> (&'a str, Span) {
        let (line, span) = self.rest_of_line();
        let Some((text, _)) = line.split_once(". ") else { return (line, span) };
        self.seek(span.start + text.len());
        (text.trim_end(), Span::new(span.start, self.position()))
    }

    /// The name of a file: the rest of the line, or what stands in quotes. A backslash is itself.
    pub fn file_name(&mut self) -> Parsed<String> {
        let (line, span) = self.rest_of_line();
        let quoted = spelling::in_quotes(line);
        if let Some((_, length)) = quoted {
            self.seek(span.start + length);
        }
        let name = quoted.map_or(line, |(name, _)| name);
        if name.is_empty() {
            Err(SyntaxError::new(span, "the name of a file is missing"))
        } else {
            Ok(name.to_owned())
        }
    }
}

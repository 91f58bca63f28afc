//! Where statements begin and end.
//!
//! ```text
//! statement = [ "tell" ] clause | ("ask" | "?" | "?-") body | ":" word arguments
//!           | ("askable" | "assumable") atom { "," atom } | ":-" directive
//!           | ("observe" | "predict") body | "prob_threshold" number
//! ```
//!
//! A statement ends at a period, or at the end of a line where it is complete and the next line is not
//! indented deeper.

use super::lexer::{self, Kind, Token};
use super::operand::is_usual;
use super::parser::Parsed;
use super::spelling::{self, is_invisible, is_line_end};
use super::{Dialect, Parser, Span, SyntaxError, hints};
use crate::logic::Provenance;

/// How a statement begins. The words named here have been taken; the rest has not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Opening {
    /// No keyword: a clause, or at the prompt perhaps a command without its colon.
    Bare,
    Tell,
    Ask,
    Declare(Declared),
    Command(String),
    /// `:-`, as Prolog's directives begin.
    Directive,
    /// AILog's `prob_threshold`.
    Threshold,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Declared {
    Askable,
    Assumable,
    Observed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Period,
    LineEnd,
}

const DIRECTIVES: &[&str] =
    &["dynamic", "discontiguous", "table", "use_module", "module", "op", "initialization"];

impl<'a> Parser<'a> {
    /// The end of the last token taken: where another parser could go on.
    pub fn position(&self) -> usize {
        self.previous.span.end
    }

    /// The statement so far.
    pub fn span(&self) -> Span {
        Span::new(self.start, self.position().max(self.start))
    }

    /// The text of the statement so far.
    pub fn source(&self) -> &'a str {
        &self.text[self.start..self.span().end]
    }

    pub fn at_period(&self) -> bool {
        self.token.kind == Kind::Period
    }

    pub fn has_no_arrow(&self) -> bool {
        lexer::tokens(self.source()).all(|token| !matches!(&*token.spelling(self.source()), "<-" | ":-"))
    }

    pub fn next_span(&self) -> Span {
        self.token.span
    }

    /// An error in the statement so far, as a whole.
    pub fn error(&self, message: impl Into<String>) -> SyntaxError {
        SyntaxError::new(self.span(), message)
    }

    pub fn at_end(&self) -> bool {
        self.token.kind == Kind::End
    }

    pub(super) fn begin(&mut self) {
        self.start = self.token.span.start;
        self.names.clear();
        self.numbers.clear();
        self.bracketed_arrows.clear();
        (self.doubtful_operator, self.weighs) = (None, None);
        // The statement before may have declared this very token an operator.
        if matches!(self.token.kind, Kind::Symbolic | Kind::Stray) {
            let again = self.token_at(self.position());
            self.token = Token { begins_line: self.token.begins_line, ..again };
        }
    }

    /// Goes on from byte `position`.
    pub fn seek(&mut self, position: usize) {
        self.previous.span = Span::new(position, position);
        self.token = self.token_at(position);
    }

    /// Goes on from byte `position`, where a line begins.
    pub fn skip_to(&mut self, position: usize) {
        self.seek(position);
        self.token.begins_line = true;
    }

    /// Where the line after the last token taken begins, unless another token stands before that.
    pub fn end_of_line(&self) -> Option<usize> {
        let mut at = self.position();
        loop {
            let gap = &self.text[at..self.token.span.start];
            let Some(found) = gap.find(['\n', '%', '/']) else {
                return self.at_end().then_some(self.text.len());
            };
            let rest = &gap[found..];
            if rest.starts_with('/') {
                at += found + rest.get(2..)?.find("*/")? + 4;
            } else {
                return rest
                    .find('\n')
                    .map(|end| at + found + end + 1)
                    .or(self.at_end().then_some(self.text.len()));
            }
        }
    }

    /// Takes up the dialect of the statement that comes next.
    fn choose_dialect(&mut self) {
        self.dialect = self.usual_dialect.take().unwrap_or(self.dialect);
        if self.text[..self.token.span.start].ends_with(super::sharing::VERBATIM) {
            self.usual_dialect = Some(std::mem::replace(&mut self.dialect, Dialect::Stored));
        }
    }

    /// Begins the next statement.
    pub fn opening(&mut self) -> Parsed<Opening> {
        self.begin();
        self.choose_dialect();
        let (word, next) = (self.token.spelling(self.text), self.after(self.token));
        // A program may have its own use for `#`, `?` or `ask`. At the prompt the keywords must still work.
        let is_keyword = matches!(&*word, "?" | "tell" | "ask" | "askable" | "assumable");
        let is_declared =
            self.roles(self.token)[0].is_some_and(|prefix| prefix.provenance == Provenance::Declared);
        if is_declared
            && !matches!(&*word, ":-" | "?-" | ":")
            && (!is_keyword || self.dialect == Dialect::Prolog)
        {
            return Ok(Opening::Bare);
        }
        if self.token.kind == Kind::Symbolic
            && (word.starts_with("//") || word.starts_with('#') || word == "--")
            && !self.notation().operators.is_declared(&word)
        {
            let error = SyntaxError::new(self.token.span, format!("`{word}` does not begin a comment"));
            let line = &self.text[self.start..];
            self.seek(self.start + line.find(is_line_end).unwrap_or(line.len()));
            return Err(error.hint(hints::COMMENT));
        }
        let opening = match &*word {
            ":" if self.is_command(self.token) => {
                self.advance();
                Opening::Command(self.token.spelling(self.text).to_lowercase())
            }
            "?" | "?-" => Opening::Ask,
            ":-" => Opening::Directive,
            _ if !self.is_keyword(next) => return Ok(Opening::Bare),
            "tell" => Opening::Tell,
            "ask" => Opening::Ask,
            "askable" => Opening::Declare(Declared::Askable),
            "assumable" => Opening::Declare(Declared::Assumable),
            "prob" if self.at_prob() => return Ok(Opening::Tell),
            _ if next.kind == Kind::End || next.begins_line && !self.is_indented(next) => {
                return Ok(Opening::Bare);
            }
            "observe" => Opening::Declare(Declared::Observed),
            "predict" => Opening::Command("predict".to_owned()),
            "unobserve" if next.source(self.text) == "all" => Opening::Command("unobserve".to_owned()),
            "prob_threshold" if next.kind == Kind::Number => Opening::Threshold,
            _ => return Ok(Opening::Bare),
        };
        self.advance();
        Ok(opening)
    }

    /// Whether the present word can be a keyword with `next` as the start of its operand.
    pub(super) fn is_keyword(&self, next: Token) -> bool {
        let called = next.kind == Kind::Punctuation('(') && !next.spaced;
        // `is` is an operator, but in `ask is-a(cat, K)` it begins the query.
        let is_hyphenated = || {
            let rest = self.text[next.span.end..].strip_prefix('-');
            next.kind == Kind::Word && rest.is_some_and(|rest| rest.starts_with(char::is_lowercase))
        };
        self.token.kind == Kind::Word
            && !called
            && (self.begins_term(next) || next.kind == Kind::End || is_hyphenated())
    }

    /// The word that begins a bare statement, if nothing makes it part of a clause; and whether it stands alone.
    pub fn leading_word(&self) -> Option<(String, bool)> {
        let next = self.after(self.token);
        let alone = matches!(next.kind, Kind::Period | Kind::End);
        let leads = self.token.kind == Kind::Word && (alone || self.is_keyword(next) && !next.begins_line);
        leads.then(|| (self.token.spelling(self.text).into_owned(), alone))
    }

    /// Takes the next token if it is spelled so, and is a statement by itself.
    pub fn take_alone(&mut self, spelling: &str) -> bool {
        let next = self.after(self.token);
        let is_alone =
            matches!(next.kind, Kind::Period | Kind::End) || next.begins_line && !self.is_indented(next);
        let is_it = is_alone && self.token.source(self.text) == spelling;
        if is_it {
            self.advance();
        }
        is_it
    }

    /// Goes back to the statement that begins after byte `position`.
    pub fn begin_again(&mut self, position: usize) {
        self.seek(position);
        self.token.begins_line = false;
        self.begin();
    }

    /// Reads a term, and says whether it is a rule, a grammar rule or a choice.
    pub fn reads_as_rule(&mut self) -> bool {
        let functor = self.term().ok().and_then(|term| self.terms.functor(term));
        self.weighs.is_some()
            || functor.is_some_and(|rule| {
                rule.arity == 2 && matches!(self.terms.text(rule.name), "<-" | ":-" | "-->")
            })
    }

    /// Whether the statement is Prolog's `[file, …].` Nothing is taken.
    pub fn reads_as_files(&mut self) -> bool {
        if self.token.kind != Kind::Punctuation('[') {
            return false;
        }
        let start = self.position();
        let is_list =
            self.term().is_ok_and(|list| list.is_compound() && list.is_ground() && self.names_files(list));
        self.begin_again(start);
        is_list
    }

    fn is_command(&self, token: Token) -> bool {
        let next = self.after(token);
        token.spelling(self.text) == ":" && matches!(next.kind, Kind::Word | Kind::Variable) && !next.spaced
    }

    pub fn skip_token(&mut self) {
        self.advance();
    }

    /// Skips to the end of a directive, whose operators need not be ours.
    pub fn skip_directive(&mut self) -> Parsed<()> {
        let mut depth = 0_usize;
        loop {
            let open = depth > 0 || matches!(self.previous.kind, Kind::Punctuation(',') | Kind::Symbolic);
            match self.token.kind {
                Kind::UnclosedComment | Kind::UnclosedQuote => return Err(self.trailing()),
                Kind::End if open => {
                    return Err(
                        SyntaxError::new(self.span(), "this directive never ends").incomplete_if(true)
                    );
                }
                Kind::Period | Kind::End => return Ok(()),
                _ if !open && self.token.begins_line && !self.is_indented(self.token) => return Ok(()),
                Kind::Punctuation('(' | '[') => depth += 1,
                Kind::Punctuation(')' | ']') => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.advance();
        }
    }

    fn indentation(&self, position: usize) -> usize {
        let line = &self.text[self.text[..position].rfind(is_line_end).unwrap_or(0)..];
        let blanks = line.chars().skip_while(|&c| is_line_end(c)).filter(|&c| !is_invisible(c));
        blanks.take_while(|c| c.is_whitespace()).map(|c| if c == '\t' { 8 } else { 1 }).sum()
    }

    /// Whether `token`'s line is indented deeper than the statement's first.
    pub(super) fn is_indented(&self, token: Token) -> bool {
        self.indentation(token.span.start) > self.indentation(self.start)
    }

    /// After a complete term: whether the next token, though an operator, begins a statement of its own.
    pub(super) fn line_ends_statement(&self) -> bool {
        if !self.token.begins_line || self.needs_period {
            return false;
        }
        let [_, infix, postfix] = self.roles(self.token);
        let goes_on = infix.or(postfix).is_some_and(|operator| {
            let is_own = operator.provenance == Provenance::Declared;
            let is_prolog = self.dialect == Dialect::Prolog
                && infix.is_some()
                && self.begins_term(self.after(self.token));
            self.token.kind == Kind::Word && !self.is_called(self.token) && (is_own || is_prolog)
        });
        if goes_on {
            return false;
        }
        let directive = || {
            self.token.spelling(self.text) == ":-"
                && DIRECTIVES.contains(&&*self.after(self.token).spelling(self.text))
        };
        let comment = self.token.source(self.text) == "//";
        self.is_command(self.token)
            || (self.token.kind == Kind::Word || comment || directive()) && !self.is_indented(self.token)
    }

    /// Ends the statement.
    pub fn finish(&mut self) -> Parsed<Ending> {
        match self.token.kind {
            Kind::Period => {
                self.advance();
                Ok(Ending::Period)
            }
            Kind::End => Ok(Ending::LineEnd),
            _ if self.token.begins_line && (!self.is_indented(self.token) || self.is_command(self.token)) => {
                Ok(Ending::LineEnd)
            }
            _ => Err(self.trailing()),
        }
    }

    /// Ends a command with a colon, which the end of its line ends however the next is indented.
    pub fn finish_command(&mut self) -> Parsed<Ending> {
        if self.token.begins_line && !self.at_period() { Ok(Ending::LineEnd) } else { self.finish() }
    }

    /// Ends a text that must hold one statement only.
    pub fn finish_text(&mut self) -> Parsed<()> {
        self.finish()?;
        if self.at_end() { Ok(()) } else { Err(self.trailing()) }
    }

    /// Skips what is left of a statement: to its period, or to a line that begins another.
    pub fn recover(&mut self) {
        if self.position() <= self.start && !self.at_end() {
            self.advance();
        }
        while !self.at_end() && (self.previous.kind != Kind::Period || self.previous.span.end <= self.start) {
            let continues = |token: Token| {
                matches!(token.kind, Kind::Punctuation(',' | '|'))
                    || self.roles(token)[1].is_some_and(is_usual)
            };
            let fresh = |token: Token| {
                matches!(token.kind, Kind::Punctuation('(' | '['))
                    || !continues(token) && self.begins_term(token)
            };
            if self.token.begins_line
                && (self.is_command(self.token)
                    || self.token.source(self.text) == "//"
                    || !continues(self.previous) && fresh(self.token) && !self.is_indented(self.token))
            {
                return;
            }
            self.advance();
        }
    }

    /// A name given as plain text, as it is compared.
    pub fn plain_name(text: &str) -> String {
        spelling::word(text).into_owned()
    }
}

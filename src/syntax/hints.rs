//! What to say when the parser cannot go on, in words for a first-year student.

use super::ErrorKind;
use super::lexer::{Kind, Token};
use super::{Parser, Span, SyntaxError, abbreviate, escape_controls};

impl Parser<'_> {
    fn quote(&self, token: Token) -> String {
        format!("`{}`", escape_controls(&abbreviate(token.source(self.text), 30)))
    }

    /// The point just after the last token taken.
    fn here(&self) -> Span {
        Span::new(self.previous.span.end, self.previous.span.end)
    }

    /// An error for a token that is wrong wherever it stands, or that comes from another notation.
    fn known_mistake(&self) -> Option<SyntaxError> {
        let token = self.token;
        let error = |message: &str, hint: &str| Some(SyntaxError::new(token.span, message).hint(hint));
        match token.kind {
            Kind::UnclosedComment => {
                let opening = Span::new(token.span.start, token.span.start + 2);
                let error = SyntaxError::new(opening, "this comment is never closed");
                return Some(error.hint("end it with */").incomplete_if(true));
            }
            Kind::UnclosedQuote => {
                return error(
                    "this quote is not closed on its line",
                    "close it; an apostrophe inside quotes is written twice: 'O''Neil'",
                );
            }
            Kind::Stray => {
                let c = token.source(self.text).chars().next()?;
                let hint = match c {
                    '∀' | '∃' => "leave quantifiers out: a clause holds for all values of its variables",
                    '↔' | '⇔' | '≡' => ONE_DIRECTION,
                    _ => "to use it in a name, put the name in single quotes",
                };
                return error(
                    &format!("{} (U+{:04X}) has no meaning here", self.quote(token), c as u32),
                    hint,
                );
            }
            Kind::Word if self.previous.kind == Kind::Number && !token.spaced => {
                return error("a name cannot begin with a digit", "put it in single quotes: '2nd'");
            }
            Kind::Punctuation('|') if self.previous.kind == token.kind => {
                return error("`||` is not an operator here", "in a body, write ; for \"or\"");
            }
            _ => {}
        }
        [token, self.previous].into_iter().find_map(|token| self.foreign_operator(token))
    }

    /// The error for a token that is an operator in another notation, if this is one.
    pub(super) fn foreign_operator(&self, token: Token) -> Option<SyntaxError> {
        let spelling = token.spelling(self.text);
        if token.span.start < self.start || self.notation().operators.is_declared(&spelling) {
            return None;
        }
        let hint = habit(&spelling, &self.text[token.span.end..])?;
        let symbols = self.text[token.span.start..].starts_with("!=");
        let shown = if symbols { "`!=`".to_owned() } else { self.quote(token) };
        Some(SyntaxError::new(token.span, format!("{shown} is not an operator here")).hint(hint))
    }

    pub(super) fn missing_operand(&self, found: &str) -> SyntaxError {
        if let Some(error) = self.known_mistake() {
            return error;
        }
        let first = self.previous.span.end <= self.start;
        let after = self.quote(self.previous);
        let cannot_begin =
            |found| SyntaxError::new(self.token.span, format!("a statement cannot begin with `{found}`"));
        match self.token.kind {
            Kind::End if first => SyntaxError::new(self.token.span, "there is nothing here to read"),
            Kind::End => SyntaxError::new(self.here(), format!("the input ends after {after}"))
                .hint("an atom or a term must follow")
                .incomplete_if(true),
            _ if first && matches!(found, "&" | "∧" | ",") => cannot_begin(found).hint(format!(
                "the clause before it has ended; to go on in a second line, end the first with `{found}`"
            )),
            Kind::Period if first => cannot_begin(".")
                .hint("a period ends a statement; a query needs no stopping, so type the next one"),
            _ if first => cannot_begin(found).hint("a clause begins with its head: lit <- live & ok."),
            Kind::Punctuation(')') if self.previous.kind == Kind::Punctuation('(') => {
                SyntaxError::new(self.token.span, "there is nothing between these brackets")
                    .hint("put an atom or a term there, or take them away")
            }
            _ => SyntaxError::new(
                self.token.span,
                format!("something is missing between {after} and `{found}`"),
            )
            .of_kind(ErrorKind::Missing)
            .hint("put an atom or a term there, or take one of the two away"),
        }
    }

    pub(super) fn unclosed(&self, opening: Span, closer: char) -> SyntaxError {
        if let Some(error) = self.known_mistake() {
            return error;
        }
        let token = self.token;
        if matches!(token.kind, Kind::End | Kind::Period) || token.begins_line && !self.is_indented(token) {
            return SyntaxError::new(opening, "this bracket is never closed")
                .hint(format!("a `{closer}` is missing"))
                .incomplete_if(token.kind == Kind::End);
        }
        let hint = match token.kind {
            Kind::Punctuation(')' | ']' | '}') => {
                "brackets close in the opposite order to the one they opened in"
            }
            Kind::Punctuation('(') => SPACE_BEFORE_BRACKET,
            Kind::Punctuation(_) => "one `|` comes last in a list, before its tail: [a, b|T]",
            _ => "put a comma between arguments; a name with spaces needs quotes: 'New York'",
        };
        SyntaxError::new(token.span, format!("expected `{closer}` before {}", self.quote(token))).hint(hint)
    }

    pub(super) fn operator_clash(&self) -> SyntaxError {
        if let Some(error) = self.doubtful_operator.and_then(|token| self.foreign_operator(token)) {
            return error;
        }
        let hint = match &*self.token.spelling(self.text) {
            "<-" | ":-" if self.text[self.token.span.end..].starts_with(|c: char| c.is_ascii_digit()) => {
                "to compare with a negative number, leave a space: X < -1"
            }
            "<-" | ":-" => "a clause has one arrow; is the period after the clause before it missing?",
            "<=" => "`<=` is not the arrow, which is <-, nor a comparison, which is =<",
            _ => "write one comparison at a time, as in A < B & B < C, or add brackets",
        };
        SyntaxError::new(
            self.token.span,
            format!("{} cannot follow the operator before it", self.quote(self.token)),
        )
        .hint(hint)
    }

    /// The error for a token that follows a complete statement.
    pub(super) fn trailing(&self) -> SyntaxError {
        if let Some(error) = self.known_mistake() {
            return error;
        }
        let (found, before) = (self.quote(self.token), self.quote(self.previous));
        let error = |message: String| SyntaxError::new(self.token.span, message);
        match self.token.kind {
            Kind::Punctuation(')' | ']' | '}') => {
                error(format!("this {found} closes nothing")).hint("take it away, or open it earlier")
            }
            Kind::Punctuation('(') if self.previous.kind == Kind::Word => {
                error(format!("a space stands between {before} and its arguments")).hint(SPACE_BEFORE_BRACKET)
            }
            _ if self.token.begins_line => {
                error("this line is indented, but the one above is complete".into())
                    .hint("is an & missing? If the clause does end there, give it a period")
            }
            _ if self.source().starts_with(':') && self.previous.span.start == self.start + 1 => {
                error(format!("nothing may follow {}", abbreviate(self.source(), 30)))
            }
            _ if self.previous.kind == Kind::Variable && self.previous.span.start == self.start => {
                let word = abbreviate(self.previous.source(self.text), 30).to_lowercase();
                SyntaxError::new(
                    self.previous.span,
                    format!("a statement cannot begin with the variable {before}"),
                )
                .hint(format!("keywords and names begin with a lower-case letter: {word}"))
            }
            _ if self.source().contains(" // ") => {
                error("`//` does not begin a comment".into()).hint(COMMENT)
            }
            _ => error(format!("something is missing between {before} and {found}"))
                .of_kind(ErrorKind::Missing)
                .hint("join atoms with &, and end each clause with a period"),
        }
    }

    pub(super) fn capitalised(&self, token: Token) -> SyntaxError {
        let name = abbreviate(token.source(self.text), 30);
        let message = format!("`{name}` is a variable, so it cannot be an atom or have arguments");
        let hint = match name.strip_prefix('_') {
            Some(_) => {
                "a name that begins with _ is a variable; an atom begins with a lower-case letter".to_owned()
            }
            None => format!(
                "a name that begins with a capital letter is a variable: write {} or '{name}'",
                name.to_lowercase()
            ),
        };
        SyntaxError::new(token.span, message).hint(hint)
    }
}

/// A hint with Prolog's arrow and comma in place of the textbook's.
pub fn hint_for_prolog(hint: &str) -> String {
    const SPELLINGS: &[(&str, &str)] = &[
        ("& (or ∧)", "a comma"),
        ("<- (or ←)", ":-"),
        ("with &,", "with commas,"),
        ("by &", "by commas"),
        ("an & ", "a comma "),
        ("write ~ ", "write \\+ "),
        (" <- ", " :- "),
        (" ← ", " :- "),
        (" & ", ", "),
        (" ∧ ", ", "),
    ];
    SPELLINGS.iter().fold(hint.to_owned(), |hint, (ours, theirs)| hint.replace(ours, theirs))
}

impl SyntaxError {
    /// The same error, for someone who is writing Prolog.
    pub fn for_prolog(self) -> SyntaxError {
        SyntaxError { hint: self.hint.as_deref().map(hint_for_prolog), ..self }
    }
}

const DIFFERENT: &str = "write \\= for \"is a different term\", or =\\= for \"is a different number\"";
const ONE_DIRECTION: &str = "a definite clause has one direction: write each as a clause of its own";
const SPACE_BEFORE_BRACKET: &str = "write the bracket directly after the name: likes(sam, tea)";

/// The hint for a symbol from another notation. `rest` is the text after it.
fn habit(symbol: &str, rest: &str) -> Option<&'static str> {
    Some(match symbol {
        "&&" | "and" => "write & (or ∧) for \"and\"",
        "or" | "v" if rest.starts_with(' ') => {
            "a definite clause has one head; in a body, write ; for \"or\""
        }
        "if" | "<--" | ":=" | "<==" => "the arrow is <- (or ←): head <- body",
        "<->" | "<=>" => ONE_DIRECTION,
        "=>" | "==>" => "\"at least\" is written >=; a rule is written head <- body",
        "!" if rest.starts_with('=') => DIFFERENT,
        "<>" | "/=" | "=/=" | "~=" => DIFFERENT,
        "!" => "write ~ for \"not\"; a cut stands between commas, as a goal of its own",
        "?" if rest.trim_start_matches(' ').starts_with('\n') || rest.trim().is_empty() => {
            "a query has no ? at its end; it begins with ask, as in ask lit"
        }
        "." if ["pl", "pro", "pon"].contains(&rest.split(|c: char| !c.is_alphanumeric()).next()?) => {
            "the name of a file needs quotes, or no extension: consult('family.pl') or consult(family)"
        }
        "." => "a period ends a clause and needs a space after it; a name with a period needs quotes",
        "#\\" | ".." | "ins" => NEEDS_CLPFD,
        "in" if rest.split(['\n', ',']).next().is_some_and(|domain| domain.contains("..")) => NEEDS_CLPFD,
        _ if symbol.starts_with('#') && crate::logic::Operators::is_of_constraints(symbol) => NEEDS_CLPFD,
        _ if symbol.starts_with('#') || symbol == "--" => COMMENT,
        _ => return None,
    })
}

pub const NEEDS_CLPFD: &str = "constraints need their library: begin with :- use_module(library(clpfd)).";

pub(super) const COMMENT: &str = "a comment begins with %, or stands between /* and */";

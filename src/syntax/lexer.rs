//! Text to tokens.
//!
//! ```text
//! layout   = { white space | "%" … end of line | "/*" … "*/" }
//! token    = word | number | quoted | symbolic | punctuation
//! word     = (letter | "_") { letter | digit | "_" }     a variable if it begins with a capital or "_"
//! number   = digits [ "." digits ] [ "e" [sign] digits ] | "0x" … | "0o" … | "0b" … | "0'" character
//! quoted   = "'" … "'" | '"' … '"'                       curly quotes too
//! symbolic = a run of + - * / \ ^ < > = ~ : . ? @ # & $, or one connective such as ←
//! ```
//!
//! In a program there are also `1_000`, `16'ff`, `0'\n`, codes in backquotes, and quotes that span lines. In tables and
//! in written work, which use [`token_at`] too, those characters mean other things.

use std::borrow::Cow;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until, take_while, take_while1};
use nom::character::complete::{anychar, char, digit1, hex_digit1, oct_digit1, one_of, satisfy};
use nom::combinator::{opt, recognize, value};
use nom::multi::{many0_count, many1_count};
use nom::{IResult, Parser};

use super::dialect::Notation;
use super::spelling::{self, begins_word, continues_word, is_invisible, is_line_end, look_alike};
use super::{Dialect, Span};
use crate::logic::{Defaults, Operators};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Symbolic,
    QuotedName,
    Variable,
    Number,
    Text,
    /// One of `( ) [ ] { } , |`.
    Punctuation(char),
    Period,
    End,
    UnclosedQuote,
    UnclosedComment,
    /// A character that has no place in the language.
    Stray,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// Whether layout stands before it.
    pub spaced: bool,
    /// Whether that layout holds a line end.
    pub begins_line: bool,
}

impl Token {
    pub fn source<'a>(&self, text: &'a str) -> &'a str {
        &text[self.span.start..self.span.end]
    }

    /// How many brackets are open after it, if `depth` were before it.
    pub fn depth_after(&self, depth: usize) -> usize {
        match self.kind {
            Kind::Punctuation('(' | '[' | '{') => depth + 1,
            Kind::Punctuation(')' | ']' | '}') => depth.saturating_sub(1),
            _ => depth,
        }
    }

    /// The one spelling of a word or symbol; empty for any other token, since only these are operators.
    pub fn spelling<'a>(&self, text: &'a str) -> Cow<'a, str> {
        match self.kind {
            Kind::Word | Kind::Variable => spelling::word(self.source(text)),
            Kind::Symbolic => spelling::symbolic(self.source(text)),
            _ => "".into(),
        }
    }
}

type Lexed<'a, T> = IResult<&'a str, T, ()>;

/// The first token at or after byte `at`.
pub fn token_at(text: &str, at: usize) -> Token {
    lex(text, at, None)
}

/// As [`token_at`], in the text of a program.
pub(super) fn program_token_at(text: &str, at: usize, notation: Notation) -> Token {
    let is_script = at == 0 && text.starts_with("#!/");
    lex(text, if is_script { text.find('\n').unwrap_or(text.len()) } else { at }, Some(notation))
}

/// The commonest tokens, an ASCII word or a bracket or comma after plain spaces, are told at a glance. The library is
/// read at every start, and most of that time would otherwise go here.
#[inline]
fn plain_token(text: &[u8], at: usize) -> Option<Token> {
    let start = at + text[at..].iter().position(|byte| !matches!(byte, b' ' | b'\n'))?;
    let word_end = || {
        let end =
            start + text[start..].iter().position(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_')?;
        text[end].is_ascii().then_some(end)
    };
    let (kind, end) = match text[start] {
        b'a'..=b'z' => (Kind::Word, word_end()?),
        b'A'..=b'Z' | b'_' => (Kind::Variable, word_end()?),
        byte @ (b'(' | b')' | b'[' | b']' | b',' | b'|') => (Kind::Punctuation(byte.into()), start + 1),
        _ => return None,
    };
    Some(Token {
        kind,
        span: Span::new(start, end),
        spaced: start > at,
        begins_line: text[at..start].contains(&b'\n'),
    })
}

fn lex(text: &str, at: usize, notation: Option<Notation>) -> Token {
    if let Some(token) = plain_token(text.as_bytes(), at) {
        return token;
    }
    let (rest, skipped) = layout(&text[at..]).unwrap_or((&text[at..], ""));
    let start = text.len() - rest.len();
    let (after, kind) = if rest.is_empty() {
        (rest, Kind::End)
    } else if rest.starts_with("/*") {
        ("", Kind::UnclosedComment)
    } else {
        alt((
            word,
            punctuation,
            |input| {
                if notation.is_some() { alt((prolog_number, number)).parse(input) } else { number(input) }
            },
            |input| quoted(input, notation.is_some()),
            |input| symbolic(&text[..start], input, notation),
            recognize(anychar).map(|c| other_character(c, notation)),
        ))
        .parse(rest)
        .unwrap_or(("", Kind::Stray))
    };
    Token {
        kind,
        span: Span::new(start, text.len() - after.len()),
        spaced: !skipped.is_empty(),
        begins_line: skipped.contains(is_line_end),
    }
}

/// All tokens of a text, without the final [`Kind::End`].
pub fn tokens(text: &str) -> impl Iterator<Item = Token> + '_ {
    std::iter::successors(Some(token_at(text, 0)), |last| Some(token_at(text, last.span.end)))
        .take_while(|token| token.kind != Kind::End)
}

pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || is_invisible(c)
}

fn layout(input: &str) -> Lexed<'_, &str> {
    let line_comment = recognize((char('%'), take_till(is_line_end)));
    let block_comment = recognize((tag("/*"), take_until("*/"), tag("*/")));
    recognize(many0_count(alt((take_while1(is_blank), line_comment, block_comment)))).parse(input)
}

fn word(input: &str) -> Lexed<'_, Kind> {
    let (rest, text) = recognize((satisfy(begins_word), take_while(continues_word))).parse(input)?;
    let variable = spelling::word(text).starts_with(|c: char| c == '_' || c.is_uppercase());
    Ok((rest, if variable { Kind::Variable } else { Kind::Word }))
}

fn punctuation(input: &str) -> Lexed<'_, Kind> {
    satisfy(|c| "()[]{},|".contains(look_alike(c))).map(|c| Kind::Punctuation(look_alike(c))).parse(input)
}

fn number(input: &str) -> Lexed<'_, Kind> {
    let exponent = (one_of("eE"), opt(one_of("+-")), digit1);
    let forms = alt((
        recognize((tag("0x"), hex_digit1)),
        recognize((tag("0o"), oct_digit1)),
        recognize((tag("0b"), take_while1(|c| c == '0' || c == '1'))),
        recognize((tag("0'"), satisfy(|c| !c.is_control() && c != '\'' && c != '\\'))),
        recognize((digit1, opt((char('.'), digit1)), opt(exponent))),
    ));
    value(Kind::Number, forms).parse(input)
}

fn prolog_number(input: &str) -> Lexed<'_, Kind> {
    let (rest, digits) = digit1(input)?;
    let (rest, _) = match digits.parse::<u32>() {
        Ok(1) if rest.starts_with('.') => alt((tag(".0Inf"), tag(".5NaN"))).parse(rest),
        _ if rest.starts_with('_') => recognize(many1_count((char('_'), digit1))).parse(rest),
        Ok(radix @ 2..=36) => recognize((char('\''), take_while1(|c: char| c.is_digit(radix)))).parse(rest),
        _ if digits == "0" => {
            let unicode = recognize((char('\\'), one_of("uU"), hex_digit1));
            recognize((char('\''), alt((unicode, escape, tag("''"), tag("'"))))).parse(rest)
        }
        _ => Err(nom::Err::Error(())),
    }?;
    Ok((rest, Kind::Number))
}

/// Prolog takes a sign such as `↔` for a name.
fn other_character(source: &str, notation: Option<Notation>) -> Kind {
    let is_sign = !source.is_ascii() && !source.contains(char::is_control);
    if is_sign && notation.is_some_and(|notation| notation.trusts(source)) {
        Kind::Symbolic
    } else {
        Kind::Stray
    }
}

fn quoted(input: &str, in_program: bool) -> Lexed<'_, Kind> {
    const MOST_LINES: usize = 200;
    let (body, open) = one_of(if in_program { "'\"‘’‚“”„`" } else { "'\"‘’‚“”„" }).parse(input)?;
    let (kind, closers) = match open {
        '\'' => (Kind::QuotedName, "'"),
        '"' => (Kind::Text, "\""),
        '`' => (Kind::Text, "`"),
        '‘' | '’' | '‚' => (Kind::QuotedName, "’‘'"),
        _ => (Kind::Text, "”“\""),
    };
    let (mut rest, mut first_line_end, mut lines) = (body, None, 1);
    loop {
        rest = take_till(|c| c == '\\' || c == '\n' || closers.contains(c)).parse(rest)?.0;
        if let Ok((after, _)) = escape(rest) {
            rest = after;
            continue;
        }
        if let Some(after) = rest.strip_prefix('\n').filter(|_| in_program && lines < MOST_LINES) {
            (rest, first_line_end, lines) = (after, first_line_end.or(Some(rest)), lines + 1);
            continue;
        }
        let unclosed =
            (first_line_end.unwrap_or(rest.strip_prefix('\\').unwrap_or(rest)), Kind::UnclosedQuote);
        let Ok((after, close)) = one_of::<_, _, ()>(closers).parse(rest) else { return Ok(unclosed) };
        rest = match after.strip_prefix(close) {
            Some(after_double) => after_double,
            // A word processor writes an apostrophe and a closing quote alike: ‘O’Neil’.
            None if open != '\'' && close == '’' && after.starts_with(char::is_alphabetic) => after,
            // Where a quote was forgotten, the mark that is found some lines on opens another, and text follows it.
            None if lines > 1 && !ends_operand(after.trim_start()) => return Ok(unclosed),
            None => return Ok((after, kind)),
        };
    }
}

/// Whether `rest` begins with something that can follow an operand and cannot be one.
fn ends_operand(rest: &str) -> bool {
    rest.starts_with([')', ']', '}', ',', '|', ';', '.'])
}

fn escape(input: &str) -> Lexed<'_, &str> {
    let code = recognize((alt((recognize((char('x'), hex_digit1)), oct_digit1)), opt(char('\\'))));
    recognize((char('\\'), alt((code, recognize(anychar))))).parse(input)
}

/// The text that a quoted token stands for, or the escape in it that means nothing.
pub fn unquote(token: &str) -> Result<String, &str> {
    unquote_in(Dialect::Textbook, token)
}

pub(super) fn unquote_in(dialect: Dialect, token: &str) -> Result<String, &str> {
    let mut inner = token.chars();
    let (_, close) = (inner.next(), inner.next_back());
    let mut rest = inner.as_str();
    let mut text = String::with_capacity(rest.len());
    while let Some(c) = rest.chars().next() {
        let Ok((after, sequence)) = escape(rest) else {
            text.push(c);
            rest = &rest[c.len_utf8()..];
            rest = if Some(c) == close { rest.strip_prefix(c).unwrap_or(rest) } else { rest };
            continue;
        };
        rest = after;
        let code = |digits: &str, radix| {
            u32::from_str_radix(digits.trim_end_matches('\\'), radix).ok().and_then(char::from_u32)
        };
        let escaped = match &sequence[1..] {
            "\n" if dialect != Dialect::Prolog => continue,
            skip @ ("\n" | "c") => {
                rest = rest.trim_start_matches(|c: char| c.is_whitespace() && (skip == "c" || c != '\n'));
                continue;
            }
            "s" => Some(' '),
            letter @ ("u" | "U") => {
                rest.split_at_checked(if letter == "u" { 4 } else { 8 }).and_then(|(digits, after)| {
                    rest = after;
                    code(digits, 16)
                })
            }
            "n" => Some('\n'),
            "t" => Some('\t'),
            "r" => Some('\r'),
            "a" => Some('\u{7}'),
            "b" => Some('\u{8}'),
            "f" => Some('\u{C}'),
            "v" => Some('\u{B}'),
            "e" => Some('\u{1B}'),
            same @ ("\\" | "'" | "\"" | "`") => same.chars().next(),
            other => other.strip_prefix('x').map_or_else(|| code(other, 8), |digits| code(digits, 16)),
        };
        text.push(escaped.ok_or(sequence)?);
    }
    Ok(spelling::composed(&text).into_owned())
}

fn symbolic<'a>(before: &str, input: &'a str, notation: Option<Notation>) -> Lexed<'a, Kind> {
    if let Ok((rest, _)) = satisfy::<_, _, ()>(|c| spelling::connective(c).is_some()).parse(input) {
        return Ok((rest, Kind::Symbolic));
    }
    /// Looking no further keeps a long row of `~` linear. Any other row may be one name, such as a rule of dashes.
    const LONGEST_RUN: usize = 64;
    if input.as_bytes().starts_with(&[b'~'; LONGEST_RUN]) {
        return Ok((&input[1..], Kind::Symbolic));
    }
    let is_negations = input.starts_with(['~', '\\']);
    let window =
        &input[..input.floor_char_boundary(if is_negations { LONGEST_RUN } else { 16 * LONGEST_RUN })];
    let (_, run) = take_while1(spelling::is_symbol_character).parse(window)?;
    let run = &run[..run.find("/*").filter(|&at| at > 0).unwrap_or(run.len())];
    let rest = &input[run.len()..];
    let ascii = spelling::symbolic(run);
    let ends = rest.is_empty() || rest.starts_with(|c| is_blank(c) || c == '%') || rest.starts_with("/*");
    if ascii == "." && (ends || before.ends_with(')') && rest.starts_with(begins_word)) {
        return Ok((rest, Kind::Period));
    }
    let is_whole_argument = || {
        before.trim_end_matches(' ').ends_with(['(', '[', ','])
            && rest.trim_start_matches(' ').starts_with([')', ']', ','])
    };
    let is_one_name = |name: &str| {
        notation.is_some_and(|notation| {
            let is_ellipsis = notation.dialect == Dialect::Prolog && name.bytes().all(|byte| byte == b'.');
            is_ellipsis || notation.operators.is_declared(name) || is_whole_argument()
        })
    };
    let name =
        ascii.strip_suffix('.').filter(|_| ends && ascii != "=.." && !is_one_name(&ascii)).unwrap_or(&ascii);
    let length = first_operator(name).filter(|_| !is_one_name(name)).unwrap_or(name.len());
    Ok((&input[run.chars().take(length).map(char::len_utf8).sum()..], Kind::Symbolic))
}

/// Where a run such as `<-~` or `=-` is an operator followed by prefix operators, the length of the first.
fn first_operator(run: &str) -> Option<usize> {
    let is_operator = |name: &str| Operators::DEFAULT.is_operator(name, Defaults::Textbook);
    if run.len() == 1 || is_operator(run) {
        return None;
    }
    let only_prefixes = |rest: &str| rest == "-" || rest.replace("\\+", "").bytes().all(|byte| byte == b'~');
    let leads = |first: &str| is_operator(first) || first == "?";
    (1..run.len().min(4)).rev().find(|&at| leads(&run[..at]) && only_prefixes(&run[at..]))
}

//! The colours of source text, at a prompt or in an editor.

use super::Style;
use crate::commands::table::Command;
use crate::syntax::lexer::{self, Kind};

/// All of `text`, in pieces that each have one style.
pub fn highlight(text: &str) -> Vec<(Style, &str)> {
    let layout = |gap: &str| if gap.trim().is_empty() { Style::Plain } else { Style::Aside };
    let (mut pieces, mut position, mut begins) = (Vec::new(), 0, true);
    let mut is_file_name = false;
    for token in lexer::tokens(text) {
        let (gap, source) = (&text[position..token.span.start], token.source(text));
        begins |= token.begins_line;
        is_file_name &= !token.begins_line;
        let has_colon = text[..position].ends_with(':');
        let command = Command::named(source).filter(|command| has_colon || command.spelling() == source);
        let command = command.filter(|_| begins && !text[token.span.end..].starts_with('('));
        let is_colon = begins && source == ":";
        let style = match token.kind {
            _ if is_file_name => Style::Plain,
            _ if is_colon => Style::Heading,
            Kind::Word if command.is_some() => Style::Heading,
            Kind::Variable => Style::Caution,
            Kind::Symbolic => Style::ClauseNumber,
            Kind::Number | Kind::Text | Kind::QuotedName => Style::Good,
            Kind::Stray | Kind::UnclosedQuote => Style::Bad,
            Kind::UnclosedComment => Style::Aside,
            _ => Style::Plain,
        };
        is_file_name |= command.is_some_and(Command::takes_file);
        begins = is_colon || token.kind == Kind::Period;
        pieces.extend([(layout(gap), gap), (style, source)]);
        position = token.span.end;
    }
    pieces.push((layout(&text[position..]), &text[position..]));
    pieces.retain(|piece| !piece.1.is_empty());
    pieces
}

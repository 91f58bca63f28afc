//! Comments in a student's file, where the written answers stand if the file is also a program.

use crate::exercises::notation::{self, Line};
use crate::syntax::lexer::{self, Kind};

/// The same lines, with `/* … */` rewritten as `%` comments, so that each line can be read by itself.
pub fn by_line(lines: Vec<Line>) -> Vec<Line> {
    let last_closing = lines.iter().rposition(|line| line.text.contains("*/"));
    let (mut rewritten, mut is_open) = (Vec::new(), false);
    for (place, Line { number, text }) in lines.into_iter().enumerate() {
        let (mut rest, mut push) = (text, |text: String| rewritten.push(Line { number, text }));
        loop {
            if is_open {
                let (inside, after) =
                    rest.split_once("*/").map_or((&*rest, None), |parts| (parts.0, Some(parts.1)));
                let is_starred = inside.trim_start().starts_with("* ");
                push(format!("%{}", inside.replacen('*', " ", usize::from(is_starred))));
                is_open = after.is_none();
                let Some(after) = after.filter(|after| !after.trim().is_empty()) else { break };
                rest = after.to_owned();
            }
            let opening = match rest.trim_start() {
                _ if last_closing < Some(place) => None,
                first if first.starts_with("/*") => Some(rest.len() - first.len()),
                _ => lexer::tokens(&rest).last().and_then(|last| match last.kind {
                    Kind::UnclosedComment => Some(last.span.start),
                    Kind::Period => rest[last.span.end..]
                        .trim_start()
                        .strip_prefix("/*")
                        .map(|after| rest.len() - after.len() - 2),
                    _ => None,
                }),
            };
            let Some(opening) = opening else { break push(rest) };
            if !rest[..opening].trim().is_empty() {
                push(rest[..opening].to_owned());
            }
            // The text keeps its column, for a tree.
            (rest, is_open) = (format!("{}{}", " ".repeat(opening.min(200) + 2), &rest[opening + 2..]), true);
        }
    }
    rewritten
}

pub fn has_code(lines: &[Line]) -> bool {
    lines
        .iter()
        .any(|line| !notation::is_fence(&line.text) && lexer::token_at(&line.text, 0).kind != Kind::End)
}

/// What the lines that are comments say. Rules such as `%%%%` and `% ----` say nothing.
pub fn within(lines: &[Line]) -> Vec<Line> {
    let inside = |line: &Line| {
        let comment = line.text.trim_start_matches(lexer::is_blank).strip_prefix('%')?;
        let text = comment.strip_prefix("| ").unwrap_or(comment).trim_start_matches('%');
        let says = |c: char| !lexer::is_blank(c) && !"-=*#_~+%/.".contains(c);
        text.contains(says).then(|| Line { number: line.number, text: text.to_owned() })
    };
    let mut said: Vec<Line> = lines.iter().filter_map(inside).collect();
    let margin = said.iter().map(|line| line.text.bytes().take_while(|&byte| byte == b' ').count()).min();
    said.iter_mut().for_each(|line| _ = line.text.drain(..margin.unwrap_or(0)));
    said
}

/// The same, with the comments that follow code on its line.
pub fn everywhere(lines: &[Line]) -> Vec<Line> {
    let after_code = |line: &Line| {
        let end = lexer::tokens(&line.text).last().map_or(0, |token| token.span.end);
        Line { number: line.number, text: line.text[end..].to_owned() }
    };
    within(&lines.iter().map(after_code).collect::<Vec<_>>())
}

pub fn is_blank(lines: &[Line]) -> bool {
    !has_code(lines) && within(lines).is_empty()
}

//! Writes terms of any depth, in a syntax that is given one level at a time.

use std::borrow::Cow;

use crate::logic::Term;

/// Text, or a term that is still to be written in a `Place` such as an argument or an operand.
pub enum Piece<'a, Place> {
    Text(Cow<'a, str>),
    Term(Term, Place),
}

pub fn text<'a, Place>(text: impl Into<Cow<'a, str>>) -> Piece<'a, Place> {
    Piece::Text(text.into())
}

/// `open`, the items with commas between them, and `close`.
pub fn listed<'a, Place: Copy>(
    open: String,
    items: &[Term],
    place: Place,
    close: &'a str,
) -> Vec<Piece<'a, Place>> {
    let mut pieces = vec![text(open)];
    for (position, &item) in items.iter().enumerate() {
        pieces.extend((position > 0).then(|| text(", ")));
        pieces.push(Piece::Term(item, place));
    }
    pieces.push(text(close));
    pieces
}

/// `name(arguments…)`, or the name alone.
pub fn applied<'a, Place: Copy>(name: &str, arguments: &[Term], place: Place) -> Vec<Piece<'a, Place>> {
    if arguments.is_empty() {
        vec![text(name.to_owned())]
    } else {
        listed(format!("{name}("), arguments, place, ")")
    }
}

pub fn bracketed_if<Place>(needed: bool, mut pieces: Vec<Piece<Place>>) -> Vec<Piece<Place>> {
    if needed {
        pieces.insert(0, text("("));
        pieces.push(text(")"));
    }
    pieces
}

/// The text of `pieces`. `expand` gives the pieces of a term, or the reason why it has none.
pub fn write<'a, Place>(
    mut pieces: Vec<Piece<'a, Place>>,
    mut expand: impl FnMut(Term, Place) -> Result<Vec<Piece<'a, Place>>, String>,
) -> Result<String, String> {
    let mut out = String::new();
    pieces.reverse();
    while let Some(piece) = pieces.pop() {
        match piece {
            Piece::Text(text) => out.push_str(&text),
            Piece::Term(term, place) => pieces.extend(expand(term, place)?.into_iter().rev()),
        }
    }
    Ok(out)
}

/// `head :- goals.`, on one line where that is short.
pub fn rule(head: &str, goals: &[String], separator: &str) -> String {
    let is_short = head.len() + goals.iter().map(|goal| goal.len() + 2).sum::<usize>() < 78;
    let gap = if is_short { " " } else { "\n    " };
    match goals {
        [] => format!("{head}.\n"),
        _ => format!("{head} :-{gap}{}.\n", goals.join(&format!("{separator}{gap}"))),
    }
}

/// Adds a paragraph: a comment, and the lines that it is about, unless there are none.
pub fn section(out: &mut String, comment: &str, lines: impl IntoIterator<Item = String>) {
    let mut lines = lines.into_iter().peekable();
    if lines.peek().is_some() {
        out.push('\n');
        out.extend(comment.lines().map(|line| format!("% {line}\n")));
        out.extend(lines.map(|line| line + "\n"));
    }
}

//! The layout of a program for another system.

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

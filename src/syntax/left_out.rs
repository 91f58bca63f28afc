//! Which predicates a statement that could not be read may have been a clause for.

use super::lexer::{self, Kind};

/// The names outside all brackets in each head of `text`, with the lines above that head. An open quote or comment can
/// make one statement of several clauses, so a line may begin one if it follows a period or is not indented.
pub fn head_names(text: &str) -> Vec<(String, usize)> {
    let (mut names, mut ending) = (Vec::new(), String::from("."));
    for (number, line) in text.lines().enumerate() {
        let Some(last) = lexer::tokens(line).last() else { continue };
        let is_continued = matches!(&*ending, "," | ";" | "->" | ":-" | "<-" | "-->");
        if ending == "." || !is_continued && !line.starts_with(char::is_whitespace) {
            names.extend(outer_names(line).into_iter().map(|name| (name, number)));
        }
        ending = if last.kind == Kind::Symbolic {
            last.spelling(line).into_owned()
        } else {
            last.source(line).into()
        };
    }
    names
}

/// There may be several, since a head may be written with an operator, or lack the period before it.
fn outer_names(line: &str) -> Vec<String> {
    let (mut names, mut depth, mut is_in_head) = (Vec::new(), 0_usize, true);
    for token in lexer::tokens(line) {
        let spelling = token.spelling(line);
        match token.kind {
            Kind::Punctuation(_) => depth = token.depth_after(depth),
            Kind::Period => (depth, is_in_head) = (0, true),
            Kind::Symbolic if matches!(&*spelling, ":-" | "<-" | "-->" | "-") => is_in_head = false,
            _ if depth > 0 || !is_in_head || spelling == ":" => {}
            Kind::Word | Kind::Symbolic => names.push(spelling.into_owned()),
            Kind::QuotedName => names.extend(lexer::unquote(token.source(line)).ok()),
            // A capital by mistake.
            Kind::Variable if names.is_empty() => names.push(spelling.to_lowercase()),
            _ => {}
        }
    }
    names
}

#[cfg(test)]
mod tests {
    use super::head_names;

    #[test]
    fn each_head_is_named_and_no_goal_of_a_body() {
        let names =
            |text| head_names(text).iter().map(|(name, line)| format!("{name}:{line}")).collect::<Vec<_>>();
        assert_eq!(names("size([_|T], N) :-\n    size(T, M),\nplus(M, N"), ["size:0"]);
        assert_eq!(names("q(X) : - p(X)."), ["q:0"]);
        assert_eq!(names("ann likes bo bo."), ["ann:0", "likes:0", "bo:0", "bo:0"]);
        assert_eq!(names("a(1 :- b.\n% c.\n'd e'(2).\nParent(x)."), ["a:0", "d e:2", "parent:3"]);
    }
}

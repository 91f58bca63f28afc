//! The clauses in a student's answer. Its directives, queries and commands are never run.

use super::at;
use crate::exercises::notation::{self, Line};
use crate::logic::{Clause, Terms};
use crate::outcome::{MarkStatus, QuestionMark};
use crate::syntax::lexer::{self, Kind};
use crate::syntax::{Opening, Parsed, Parser};

/// Whether a line is several words with none of the marks of a clause.
fn is_prose(line: &str) -> bool {
    let is_word = |token: &lexer::Token| matches!(token.kind, Kind::Word | Kind::Variable);
    let is_heading = line.starts_with('#') || line.trim_end().ends_with(':');
    let has_marks = [":-", "<-", "←", "-->", "(", "="].iter().any(|mark| line.contains(mark));
    !has_marks && (is_heading || lexer::tokens(line).take_while(is_word).count() > 1)
}

fn statement(parser: &mut Parser) -> Parsed<Option<Clause>> {
    match parser.opening()? {
        Opening::Bare | Opening::Tell => {
            let (clause, _) = parser.clause()?;
            parser.finish().map(|_| Some(clause))
        }
        _ => {
            parser.recover();
            Ok(None)
        }
    }
}

pub fn read(terms: &mut Terms, lines: &[Line]) -> Result<Vec<Clause>, Box<QuestionMark>> {
    let code = |line: &Line| match line.text.trim().strip_prefix('`').and_then(|rest| rest.strip_suffix('`'))
    {
        _ if notation::is_fence(&line.text) => String::new(),
        span => span.unwrap_or(&line.text).to_owned(),
    };
    let text = lines.iter().map(code).collect::<Vec<_>>().join("\n");
    let (mut parser, mut clauses) = (Parser::new(&text, terms), Vec::new());
    while !parser.at_end() {
        let start = parser.next_span().start;
        let end = text[start..].find('\n').map_or(text.len(), |length| start + length + 1);
        if is_prose(&text[start..end]) {
            parser.skip_to(end);
            continue;
        }
        match statement(&mut parser) {
            Ok(clause) => clauses.extend(clause),
            Err(error) => {
                let line = &lines[text[..error.span.start].matches('\n').count()];
                return Err(Box::new(at(
                    line,
                    MarkStatus::SetAside.because(format!("it cannot be read: {}", error.message)),
                )));
            }
        }
    }
    Ok(clauses)
}

//! Commands without their colon, as users of AILog and Prolog type them at the prompt.

use super::{reading, setting};
use crate::commands::table::{Command, showing};
use crate::outcome::Outcome;
use crate::session::statement::{Meaning, Medium};
use crate::syntax::{Parsed, Parser, SyntaxError, Turnstile};

/// Words that are commands when they stand alone, even with a period.
const ALONE: &[(&str, &str)] = &[
    ("how", ":how"),
    ("more", ":more"),
    ("listing", ":list"),
    ("clear", ":clear"),
    ("check", ":check"),
    ("askables", ":list askables"),
    ("assumables", ":list assumables"),
    ("nogoods", ":conflicts"),
    ("help", ":help"),
    ("quit", ":quit"),
    ("halt", ":quit"),
];

/// The same at the prompt `?- `, where any other word may be the user's own goal.
const ALONE_IN_PROLOG: &[(&str, &str)] = &[("halt", ":quit"), ("help", ":help"), ("make", ":reload")];

/// The command for which `word` is another name.
pub fn alias(word: &str) -> Option<&'static str> {
    Some(match word {
        "listing" => "list",
        "prload" | "consult" => "load",
        "exit" | "halt" | "q" => "quit",
        "h" => "help",
        _ => return None,
    })
}

/// Reads a command that has no colon, if one stands here. It comes with its spelling in a file.
pub fn read(parser: &mut Parser, medium: Medium) -> Parsed<Option<(Meaning, String)>> {
    let start = parser.position();
    if let Some(turnstile) = parser.turnstile() {
        let (name, spelling) =
            if turnstile == Turnstile::Entails { ("entails", ":entails") } else { ("ask", "ask") };
        return with_query(parser, name, spelling).map(Some);
    } else if medium == Medium::File {
        return Ok(None);
    } else if parser.take_alone(";") {
        return spelled(parser, ":more").map(Some);
    } else if medium == Medium::Goals {
        if let Some(&(_, spelling)) = ALONE_IN_PROLOG.iter().find(|entry| parser.take_alone(entry.0)) {
            return spelled(parser, spelling).map(Some);
        }
        // In Prolog this declines further answers. Here none are being looked for.
        if parser.take_alone(".") {
            return Ok(Some((Meaning::Nothing, String::new())));
        }
        return goal(parser, start).map_err(SyntaxError::for_prolog);
    } else if parser.reads_as_files() {
        return with_query(parser, "ask", "ask").map(Some);
    }
    command_word(parser)
}

/// At the prompt `?- `, a query; or nothing, where a clause that can be read stands at `start`.
fn goal(parser: &mut Parser, start: usize) -> Parsed<Option<(Meaning, String)>> {
    let is_from_slide = parser.clause_number().is_some() || parser.clause_set()?.is_some();
    let is_rule = !is_from_slide && parser.reads_as_rule();
    parser.begin_again(start);
    if is_rule {
        parser.clause()?;
        parser.take_warnings();
        parser.begin_again(start);
    }
    if is_from_slide || is_rule { Ok(None) } else { with_query(parser, "ask", "ask").map(Some) }
}

/// The command that is written as `spelling`.
fn spelled(parser: &mut Parser, spelling: &str) -> Parsed<(Meaning, String)> {
    let statement = reading::read(&mut Parser::new(spelling, parser.terms), Medium::File)?;
    Ok((statement.meaning, spelling.to_owned()))
}

/// The command `name`, on the query that follows.
fn with_query(parser: &mut Parser, name: &str, spelling: &str) -> Parsed<(Meaning, String)> {
    let skipped = parser.next_span().start - parser.span().start;
    let meaning = reading::command(parser, name)?;
    Ok((meaning, format!("{spelling} {}", parser.source().get(skipped..).unwrap_or_default())))
}

fn command_word(parser: &mut Parser) -> Parsed<Option<(Meaning, String)>> {
    let Some((word, alone)) = parser.leading_word() else { return Ok(None) };
    let start = parser.position();
    parser.skip_token();
    let fixed = match word.as_str() {
        "clear" if parser.keyword(&["asked"]).is_some() => Some(":forget"),
        _ => ALONE.iter().find(|entry| alone && entry.0 == word).map(|entry| entry.1),
    };
    if let Some(spelling) = fixed {
        return spelled(parser, spelling).map(Some);
    }
    let name = alias(&word).filter(|_| word.len() > 1).unwrap_or(&word);
    let (meaning, spelling) = match (name, Command::named(name)) {
        ("ok", _) if alone => {
            let notice = "ok is not needed here: type the next command, or tell ok. for the fact";
            let say = showing(move |_| Outcome::notice(notice));
            return Ok(Some((Meaning::Command("help", say?), String::new())));
        }
        ("bound", _) if !alone => (Meaning::Command("set", setting::value_of(parser, "depth")?), "set depth"),
        (_, Some(command)) if command.read.is_some() && !(alone && parser.at_period()) => {
            (reading::command(parser, name)?, name)
        }
        _ => {
            parser.seek(start);
            return Ok(None);
        }
    };
    let arguments = parser.source().split_once(char::is_whitespace).map_or("", |parts| parts.1);
    Ok(Some((meaning, format!(":{spelling} {arguments}").trim_end().to_owned())))
}

//! Commands without their colon, as users of AILog and Prolog type them at the prompt.

use super::{reading, setting};
use crate::commands::table::{Command, showing};
use crate::outcome::Outcome;
use crate::session::statement::{Meaning, Medium};
use crate::syntax::{Parsed, Parser};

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
    let Some((word, alone)) = parser.leading_word().filter(|_| medium != Medium::File) else {
        return Ok(None);
    };
    let start = parser.position();
    parser.skip_token();
    let fixed = match word.as_str() {
        "clear" if parser.keyword(&["asked"]).is_some() => Some(":forget"),
        _ => ALONE.iter().find(|entry| alone && entry.0 == word).map(|entry| entry.1),
    };
    if let Some(spelling) = fixed {
        let statement = reading::read(&mut Parser::new(spelling, parser.terms), Medium::File)?;
        return Ok(Some((statement.meaning, spelling.to_owned())));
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

//! Whether replacing a file would lose anything: a clause, a comment or a row of data.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::script::{OUTPUT, Recorded, reply_in};
use super::statement::{Language, Meaning, Medium};
use super::{disk, storage};
use crate::logic::{Term, Terms};
use crate::syntax::decode::decode;
use crate::syntax::{Declared, Parser, lexer};

/// How a program for SWI-Prolog or clingo begins, if `:save` wrote it.
const TRANSLATED: &str = "% Written by ponens";

/// The formats in which a picture that ponens drew can be told from other files: the extension, a text near the top,
/// and what begins a comment.
const PICTURES: &[(&str, &str, &str)] = &[
    ("svg", "font-family=\"'DejaVu Sans Mono', Menlo, Consolas, 'Liberation Mono'", "<!--"),
    ("html", "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n<title>", "<!--"),
    ("tex", "% Drawn by ponens", "%"),
    ("dot", "digraph ponens {", "//"),
];

/// One thing that a knowledge base file says, however it is laid out and whatever its variables are called.
#[derive(PartialEq, Eq, Hash)]
enum Item {
    Clause(Term, Box<[Term]>),
    Declaration(Declared, Term),
    Comment(String),
    Reply(String),
    /// A command, a directive, or a statement with a syntax error.
    Other(String),
}

/// What `old`, the file at `path`, has and `new` lacks, in a few words.
/// If this run wrote the file, `is_as_written` says whether it is unchanged since.
pub fn loss(
    language: &dyn Language,
    path: &Path,
    old: &[u8],
    new: &str,
    is_as_written: Option<bool>,
) -> Option<&'static str> {
    const UNKNOWN: Option<&str> = Some("contents");
    if old.trim_ascii().is_empty() || old == new.as_bytes() {
        return None;
    }
    let extension = disk::extension(path);
    if storage::is_session(new) {
        let source = |bytes: &[u8]| storage::as_source(bytes.to_vec(), path).ok();
        return source(old)
            .zip(source(new.as_bytes()))
            .map_or(UNKNOWN, |(old, new)| source_loss(language, &old, &new));
    }
    let Ok(old) = decode(old.to_vec()).map(|decoded| decoded.text) else { return UNKNOWN };
    match extension.as_str() {
        "csv" | "tsv" => lacks_line(&old, new, |_| true).then_some("rows"),
        "json" if let (Some(old), Some(new)) = (answers(&old), answers(new)) => {
            (!old.is_subset(&new)).then_some("answers")
        }
        "svg" | "html" | "tex" | "dot" | "md" | "json" => {
            let is_lost = match is_as_written {
                Some(is_as_written) => !is_as_written && lacks_line(&old, new, |_| true),
                None => is_more_than_a_picture(&extension, &old, new),
            };
            UNKNOWN.filter(|_| is_lost)
        }
        _ if old.starts_with(TRANSLATED) => {
            source_loss(language, &without_declarations(&old), &without_declarations(new))
        }
        _ => source_loss(language, &old, new),
    }
}

/// Whether `old` has a line that `matters` and is not in `new`.
fn lacks_line(old: &str, new: &str, matters: impl Fn(&str) -> bool) -> bool {
    let kept: FxHashSet<&str> = new.lines().map(str::trim).collect();
    old.lines().map(str::trim).any(|line| !line.is_empty() && matters(line) && !kept.contains(line))
}

/// The rows of answers that were exported as JSON.
fn answers(text: &str) -> Option<FxHashSet<String>> {
    let json: serde_json::Value = serde_json::from_str(text).ok()?;
    Some(json.get("answers")?.as_array()?.iter().map(ToString::to_string).collect())
}

/// Whether `old`, from an earlier run, holds anything besides a picture that ponens drew and what `new` has too.
fn is_more_than_a_picture(extension: &str, old: &str, new: &str) -> bool {
    // Markdown and JSON have no mark, but a figure of the same kind begins in the same way.
    let begins_alike =
        |separator, parts| old.split(separator).take(parts).eq(new.split(separator).take(parts));
    match PICTURES.iter().find(|picture| picture.0 == extension) {
        Some((_, mark, comment)) if old[..old.floor_char_boundary(1000)].contains(mark) => {
            old.trim_end().lines().last() != new.lines().last()
                || lacks_line(old, new, |line| line.starts_with(comment))
        }
        None if extension == "json" && begins_alike(',', 1) => old.trim().contains('\n'),
        None if extension == "md" && old.starts_with("### ") && begins_alike(' ', 3) => {
            let is_drawn = |line: &str| line.starts_with('|') || line.starts_with("- ") && line.contains('`');
            lacks_line(old.split_once('\n').unwrap_or_default().1, new, |line| !is_drawn(line))
        }
        _ => lacks_line(old, new, |_| true),
    }
}

/// A translation without the declarations that follow from its clauses, and the comments that introduce them.
fn without_declarations(text: &str) -> String {
    let is_declaration =
        |line: &str| [":- dynamic ", ":- table ", "#defined "].iter().any(|start| line.starts_with(start));
    let is_about_them = |paragraph: &str| {
        paragraph.lines().any(is_declaration)
            && paragraph.lines().all(|line| is_declaration(line) || line.starts_with('%'))
    };
    let lines = text.split("\n\n").filter(|paragraph| !is_about_them(paragraph)).flat_map(str::lines);
    lines.filter(|line| !is_declaration(line)).flat_map(|line| [line, "\n"]).collect()
}

fn source_loss(language: &dyn Language, old: &str, new: &str) -> Option<&'static str> {
    if old.ends_with('\n') && new.starts_with(old) {
        return None;
    }
    let mut terms = Terms::default();
    let kept: FxHashSet<Item> = items(language, new, &mut terms).into_iter().collect();
    let lost = items(language, old, &mut terms).into_iter().find(|item| !kept.contains(item));
    lost.map(|item| match item {
        Item::Clause(..) => "clauses",
        Item::Declaration(..) => "declarations",
        Item::Comment(_) => "comments",
        Item::Reply(_) | Item::Other(_) => "lines",
    })
}

fn items(language: &dyn Language, text: &str, terms: &mut Terms) -> Vec<Item> {
    let (mut items, mut parser) = (Vec::new(), Parser::new(text, terms));
    while !parser.at_end() {
        let start = parser.next_span().start;
        let meaning = language.read(&mut parser, Medium::File).map(|statement| statement.meaning);
        let written = text.get(start..parser.position()).unwrap_or_default().trim_end_matches('.');
        match meaning {
            Ok(told @ (Meaning::Clause { .. } | Meaning::Clauses(..))) => items
                .extend(told.clauses().iter().map(|clause| Item::Clause(clause.head, clause.body().into()))),
            Ok(Meaning::Declare(kind, atoms)) => {
                items.extend(atoms.iter().map(|atom| Item::Declaration(kind, atom.head)))
            }
            // `:save` gathers all constants in one line.
            Ok(Meaning::Command("constants", _)) => {
                let constants = lexer::tokens(written).map(|token| token.source(written));
                items.extend(constants.map(|constant| Item::Other(format!(":constants {constant}"))));
            }
            Ok(Meaning::Command(..)) => {
                items.push(Item::Other(written.to_owned()));
                items.extend(Recorded::take(&mut parser, text).replies.into_iter().map(Item::Reply));
            }
            _ => items.push(Item::Other(written.to_owned())),
        }
    }
    // Comments are what lies between the tokens. Recorded output can be made again.
    let mut position = 0;
    for span in
        lexer::tokens(text).map(|token| token.span.start..token.span.end).chain(Some(text.len()..text.len()))
    {
        for line in text[position..span.start].lines().map(|line| line.trim_matches(['\u{FEFF}', ' ', '\t']))
        {
            match reply_in(line) {
                _ if line.is_empty() || line.starts_with(OUTPUT) => {}
                Some(reply) if reply != line => items.push(Item::Reply(reply.to_owned())),
                _ => items.push(Item::Comment(line.to_owned())),
            }
        }
        position = span.end;
    }
    items
}

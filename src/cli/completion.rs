//! Tab completion and the colouring of the line being typed.

use std::borrow::Cow;

use rustyline::completion::{Completer, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::Validator;

use super::empty_session;
use crate::builtins::BUILTINS;
use crate::commands::table::Command;
use crate::render::{Look, Style};
use crate::session::Session;
use crate::session::script::lessons;
use crate::session::settings::{SETTINGS, Setting};
use crate::syntax::lexer::{self, Kind};
use crate::syntax::name_to_source;

pub struct Helper {
    look: Look,
    predicates: Vec<String>,
    /// The revision of the knowledge base that `predicates` are from.
    revision: u64,
}

impl Helper {
    pub fn new(look: Look) -> Helper {
        Helper { look, predicates: builtin_names().collect(), revision: 0 }
    }

    pub fn learn(&mut self, session: &Session) {
        /// Enough for any list that a person would read, and few enough to gather before each prompt.
        const MOST: usize = 20_000;
        if std::mem::replace(&mut self.revision, session.kb.revision()) == self.revision {
            return;
        }
        let (kb, terms) = (&session.kb, &session.terms);
        let mut functors: Vec<_> = kb.predicates().map(|predicate| predicate.functor).take(MOST).collect();
        for &id in kb.predicates().take(MOST).flat_map(|predicate| predicate.rules()).take(MOST) {
            kb.each_leaf(terms, kb.clause(id).body(), |goal, _, _| functors.extend(terms.functor(goal)));
        }
        let names = functors.iter().take(2 * MOST).map(|functor| name_to_source(terms.text(functor.name)));
        self.predicates = names.map(Cow::into_owned).chain(builtin_names()).collect();
    }

    /// Where the word before the cursor begins, and what it could be.
    fn candidates(&self, line: &str) -> (usize, Vec<String>) {
        let statement = line.rsplit('\n').next().unwrap_or(line).trim_start();
        let word = &line[line.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len()..];
        let commands = || Command::all().map(|command| command.spelling());
        let predicates = self.predicates.iter().map(String::as_str);
        let values = |name| Setting::named(name).into_iter().flat_map(Setting::words).collect();
        let paths;
        let (typed, mut words): (&str, Vec<&str>) = match statement.split_once(' ') {
            None if statement.starts_with(':') => (statement, commands().collect()),
            None if statement == word => (
                word,
                commands()
                    .filter(|name| !name.starts_with(':'))
                    .map(|name| name as &str)
                    .chain(predicates)
                    .collect(),
            ),
            Some((command, rest))
                if command.strip_prefix(':').and_then(Command::named).is_some_and(takes_file) =>
            {
                let path = rest.trim_start().trim_start_matches("--step ").trim_start_matches(['\'', '"']);
                let lessons = lessons::all().map(|lesson| lesson.0 as &str).filter(|_| command == ":replay");
                paths = files(path);
                (path, lessons.chain(paths.iter().map(String::as_str)).collect())
            }
            Some((":help", _)) => (word, crate::commands::help::topics().collect()),
            Some((":engine", _)) => (word, values("engine")),
            Some((":set", rest)) if let Some((name, _)) = rest.split_once(' ') => (word, values(name)),
            Some((":set", _)) => (word, SETTINGS.iter().map(|setting| setting.name).collect()),
            Some((":step", rest)) if rest == word => (word, predicates.chain(["sld", "bu"]).collect()),
            Some((":trace", rest)) if rest == word => {
                (word, predicates.chain(["sld", "bu", "rounds", "ports", "on", "off"]).collect())
            }
            _ => (word, predicates.collect()),
        };
        words.retain(|candidate| candidate.starts_with(typed));
        words.sort();
        words.dedup();
        (line.len() - typed.len(), words.into_iter().map(str::to_owned).collect())
    }

    fn layout<'a>(&self, text: &'a str) -> Cow<'a, str> {
        self.look.paint(if text.trim().is_empty() { Style::Plain } else { Style::Aside }, text)
    }
}

fn takes_file(command: &Command) -> bool {
    command.usage.contains("FILE")
}

/// The entries of the folder that `typed` points into, each written as a completion of `typed`.
fn files(typed: &str) -> Vec<String> {
    let (folder, start) = typed.split_at(typed.rfind(std::path::is_separator).map_or(0, |at| at + 1));
    let entries =
        empty_session().files.locate(format!("{folder}.")).read_dir().into_iter().flatten().flatten();
    let names =
        entries.filter_map(|entry| Some((entry.file_name().into_string().ok()?, entry.path().is_dir())));
    names
        .filter(|(name, _)| {
            (!name.starts_with('.') || start.starts_with('.')) && !name.contains(char::is_control)
        })
        .map(|(name, is_folder)| format!("{folder}{name}{}", if is_folder { "/" } else { "" }))
        .collect()
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        position: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let (start, words) = self.candidates(&line[..position]);
        let pair = |word: String| {
            let takes_more =
                Command::all().any(|command| command.spelling() == word && command.usage != word);
            Pair { replacement: if takes_more { format!("{word} ") } else { word.clone() }, display: word }
        };
        Ok((start, words.into_iter().map(pair).collect()))
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let (mut painted, mut position, mut begins) = (String::new(), 0, true);
        let mut is_file_name = false;
        for token in lexer::tokens(line) {
            let (gap, source) = (&line[position..token.span.start], token.source(line));
            begins |= token.begins_line;
            is_file_name &= !token.begins_line;
            let has_colon = line[..position].ends_with(':');
            let command = Command::named(source).filter(|command| has_colon || command.spelling() == source);
            let command = command.filter(|_| begins && !line[token.span.end..].starts_with('('));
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
            is_file_name |= command.is_some_and(takes_file);
            begins = is_colon || token.kind == Kind::Period;
            painted.extend([self.layout(gap), self.look.paint(style, source)]);
            position = token.span.end;
        }
        (painted + &self.layout(&line[position..])).into()
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        self.look.paint(Style::Notation, prompt)
    }

    /// Painting the whole line again at each key is slow for a long one.
    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        self.look.colour && kind != CmdKind::MoveCursor && line.len() < 2000
    }
}

impl Hinter for Helper {
    type Hint = String;
}

impl Validator for Helper {}

impl rustyline::Helper for Helper {}

/// The built-ins whose names are words.
fn builtin_names() -> impl Iterator<Item = String> {
    BUILTINS
        .iter()
        .filter(|row| !row.is_private && row.name.starts_with(char::is_alphabetic))
        .map(|row| row.name.to_owned())
}

//! What the word before the cursor could be: a command, a setting, a predicate or a file.

use std::borrow::Cow;

use super::help::builtin_names;
use super::table::Command;

use crate::host::FileKind;
use crate::session::Session;
use crate::session::files::Files;
use crate::session::script::lessons;
use crate::session::settings::{SETTINGS, Setting};
use crate::syntax::name_to_source;

/// Enough for any list that a person would read, and few enough to gather before each prompt.
const MOST: usize = 20_000;

pub struct Completions {
    /// The byte at which the word begins.
    pub start: usize,
    /// What could stand in its place. A command that takes more ends in a space.
    pub words: Vec<String>,
}

pub struct Vocabulary {
    predicates: Vec<String>,
    /// The revision of the knowledge base that `predicates` are from.
    revision: u64,
}

impl Default for Vocabulary {
    fn default() -> Vocabulary {
        Vocabulary { predicates: builtin_names().map(String::from).collect(), revision: 0 }
    }
}

impl Vocabulary {
    pub fn learn(&mut self, session: &Session) {
        if std::mem::replace(&mut self.revision, session.kb.revision()) == self.revision {
            return;
        }
        let (kb, terms) = (&session.kb, &session.terms);
        let mut functors: Vec<_> = kb.predicates().map(|predicate| predicate.functor).take(MOST).collect();
        for &id in kb.predicates().take(MOST).flat_map(|predicate| predicate.rules()).take(MOST) {
            kb.each_leaf(terms, kb.clause(id).body(), |goal, _, _| functors.extend(terms.functor(goal)));
        }
        let names = functors.iter().take(2 * MOST).map(|functor| name_to_source(terms.text(functor.name)));
        self.predicates = names.map(Cow::into_owned).chain(builtin_names().map(String::from)).collect();
    }

    /// `line` is what stands before the cursor.
    pub fn complete(&self, line: &str, files: &Files) -> Completions {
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
                if command.strip_prefix(':').and_then(Command::named).is_some_and(Command::takes_file) =>
            {
                let path = rest
                    .trim_start()
                    .trim_start_matches("--step ")
                    .trim_start_matches("--fresh ")
                    .trim_start_matches(['\'', '"']);
                let lessons = lessons::all().map(|lesson| lesson.0 as &str).filter(|_| command == ":replay");
                paths = paths_like(path, files);
                (path, lessons.chain(paths.iter().map(String::as_str)).collect())
            }
            Some((":help", _)) => (word, super::help::topics().collect()),
            Some((":engine", _)) => (word, values("engine")),
            Some((":set", rest)) if let Some((name, _)) = rest.split_once(' ') => (word, values(name)),
            Some((":set", _)) => (word, SETTINGS.iter().map(|setting| setting.name).collect()),
            Some((":step", rest)) if rest == word => (word, predicates.chain(["sld", "bu"]).collect()),
            Some((":tree", rest)) if rest == word => (word, predicates.chain(["sld", "domains"]).collect()),
            Some((":trace", rest)) if rest == word => {
                (word, predicates.chain(["sld", "bu", "rounds", "ports", "domains", "on", "off"]).collect())
            }
            _ => (word, predicates.collect()),
        };
        words.retain(|candidate| candidate.starts_with(typed));
        words.sort();
        words.dedup();
        Completions { start: line.len() - typed.len(), words: words.into_iter().map(spaced).collect() }
    }
}

fn spaced(word: &str) -> String {
    let takes_more = Command::all().any(|command| command.spelling() == word && command.usage != word);
    format!("{word}{}", if takes_more { " " } else { "" })
}

/// The entries of the folder that `typed` points into, each written as a completion of `typed`.
fn paths_like(typed: &str, files: &Files) -> Vec<String> {
    let (folder, start) = typed.split_at(typed.rfind(std::path::is_separator).map_or(0, |at| at + 1));
    let (place, system) = (files.locate(format!("{folder}.")), files.disk.0);
    let is_offered = |name: &String| {
        name.starts_with(start)
            && name.starts_with('.') == start.starts_with('.')
            && !name.contains(char::is_control)
    };
    let path = |name: String| {
        let is_folder = system.kind(&place.join(&name)) == Some(FileKind::Folder);
        format!("{folder}{name}{}", if is_folder { "/" } else { "" })
    };
    system.names_in(&place, MOST).into_iter().filter(is_offered).map(path).collect()
}

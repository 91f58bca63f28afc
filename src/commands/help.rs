//! `:help` and `:quit`.

use indexmap::IndexMap;

use super::aliases;
use crate::builtins::{BUILTINS, Kind};
use crate::commands::table::{AREAS, Action, Area, Command, action};
use crate::outcome::{DebugCommand, HelpSection, Outcome, Problem};
use crate::session::disk::nearest;
use crate::session::script::{Script, lessons};
use crate::session::settings::SETTINGS;
use crate::syntax::{Parsed, Parser, abbreviate};

const TOPICS: &[(&str, &str)] = &[
    ("lessons", "the built-in course"),
    ("syntax", "how clauses and queries are written"),
    ("settings", "what :set changes"),
    ("keys", "editing, completion and Ctrl-C"),
    ("builtins", "the built-in predicates; :help append explains one"),
    ("prolog", "following a Prolog textbook"),
    ("debugger", "stopping at each port, and the keys there"),
    ("ailog", "what to type if you know AILog"),
];

const SYNTAX: &[(&str, &str)] = &[
    ("rain.", "a fact"),
    ("wet <- rain & outside.", "a rule; ← and ∧ work too, as do :- and a comma"),
    ("dry <- ~wet.", "negation as failure; also ¬, \\+ and not"),
    ("pet(X) <- cat(X) ; dog(X).", "a capital begins a variable; ; is \"or\""),
    ("likes(sam, 'New York').", "quotes make a name of anything"),
    ("first(H, [H|_]).", "lists; _ is a variable that needs no name"),
    ("N is 2*M & N =< 10", "arithmetic: + - * / // mod ** abs min max, and the tests < > =< >= =:= =\\="),
    ("X = f(Y) & Y \\= a", "the same term, and different terms"),
    ("ask wet & cold", "a query; also ? and ?-"),
    ("% a comment", "to the end of the line; or between /* and */"),
];

const KEYS: &[(&str, &str)] = &[
    ("Tab", "completes a command, a predicate or the name of a file"),
    ("Up, Down, Ctrl-R", "bring back earlier lines, also from earlier runs"),
    ("Enter", "goes on to a second line if the statement is incomplete; while stepping, is :next"),
    ("a number", "while stepping, is :choose with that number"),
    ("Ctrl-C", "stops a search, or drops the line; the knowledge base stays whole"),
    ("Ctrl-D", "leaves; ponens --resume takes up where you left off"),
];

const AILOG: &[(&str, &str)] = &[
    ("load 'f'.  prload 'f'.", ":load f"),
    ("listing.  listing H.", ":list, :list H"),
    ("clear.  clear H.", ":clear, :clear H"),
    ("clear asked.", ":forget"),
    ("bound N.", ":set depth N"),
    ("askables.  assumables.", ":list askables, :list assumables"),
    ("nogoods.", ":conflicts"),
    ("how.  how N.", ":how, :how N; N counts answers, and the whole proof is drawn"),
    ("whynot Q.  more.  check.", ":whynot Q, :more, :check"),
    ("prob A : P.  observe Q.  predict Q.", "the same, also in a file; see :help probabilities"),
    ("help.  quit.  halt.", ":help, :quit"),
];

const PROLOG: &[(&str, &str)] = &[
    ("[family].  consult(family).", "loads family.pl"),
    ("make.", "loads your files again"),
    ("parent(tom, X).", "a query"),
    (";", "the next answer"),
    ("tell parent(tom, ann).", "adds a fact; a rule needs no tell"),
    ("listing.  listing(parent).", "shows the clauses"),
    ("trace, parent(tom, X).", "the debugger: it stops at each Call, Exit, Redo and Fail"),
    ("trace.  notrace.", "does so for each query, or stops that"),
    ("spy(parent/2).", "stops only at that predicate"),
    (":whynot Q", "the calls that failed"),
    ("help(append).  apropos(sort).", "explains a built-in, or looks for one"),
    (":tree Q", "the search tree, with what cuts prune"),
    ("halt.", "leaves"),
];

fn section<A: ToString, B: ToString>(
    heading: &str,
    text: &str,
    rows: impl IntoIterator<Item = (A, B)>,
) -> HelpSection {
    let rows = rows.into_iter().map(|(typed, meaning)| (typed.to_string(), meaning.to_string())).collect();
    HelpSection { heading: heading.to_owned(), text: text.to_owned(), rows }
}

fn overview() -> Vec<HelpSection> {
    let examples = |area: &Area| {
        section(area.title, "", area.commands.iter().map(|command| (command.usage, command.example)))
    };
    let mut sections: Vec<HelpSection> = AREAS.iter().map(examples).collect();
    let text = "Above is each command, with an example. :help COMMAND explains one, and :help AREA a group. There is also:";
    let topics = TOPICS.iter().map(|(topic, meaning)| (format!(":help {topic}"), meaning));
    sections.push(section("", text, topics));
    sections
}

fn explain(command: &Command) -> HelpSection {
    section(command.usage, command.summary, [(command.example, "")])
}

fn settings() -> HelpSection {
    let rows =
        SETTINGS.iter().map(|setting| (setting.name, format!("{}: {}", setting.meaning, setting.values)));
    section("settings", "", rows)
}

/// A line and an example for each arity of `append`, or for `append/3` alone.
fn builtin(wanted: &str) -> Vec<HelpSection> {
    let mut rows: Vec<_> = BUILTINS.iter().filter(|row| !row.is_private).collect();
    rows.retain(|row| row.name == wanted || format!("{}/{}", row.name, row.arity) == wanted);
    // Whoever asks about `append` means lists before files.
    rows.sort_by_key(|row| (row.group == "Files and streams", row.arity));
    let explained = rows.into_iter().map(|row| {
        let text = match row.kind {
            Kind::Logical(_) => format!("{} {}", row.help, row.kind.waits()),
            Kind::Procedure(_) | Kind::Control(_) | Kind::Clauses => row.help.to_owned(),
        };
        section(&format!("{}/{}", row.name, row.arity), &text, [(format!("ask {}.", row.example), "")])
    });
    explained.collect()
}

/// All the built-ins, under their headings.
fn builtins() -> Vec<HelpSection> {
    let mut groups: IndexMap<&str, Vec<String>> = IndexMap::new();
    for row in BUILTINS.iter().filter(|row| !row.is_private) {
        groups.entry(row.group).or_default().push(format!("{}/{}", row.name, row.arity));
    }
    groups.iter().map(|(heading, names)| section(heading, &names.join(" "), [("", ""); 0])).collect()
}

/// A name such as `select` or `time` is both the toplevel's and a built-in's.
fn topic(name: &str) -> Option<Vec<HelpSection>> {
    let mut sections = toplevel_topic(name).unwrap_or_default();
    sections.extend(builtin(name));
    (!sections.is_empty()).then_some(sections)
}

fn toplevel_topic(name: &str) -> Option<Vec<HelpSection>> {
    Some(match aliases::alias(name).unwrap_or(name) {
        "" | "commands" => overview(),
        "lessons" | "lesson" => {
            let text = ":replay NAME plays one, and :replay --step NAME waits for a key before each command. Each ends with questions, which :practice lesson NAME poses again. From a shell: ponens replay NAME.";
            vec![section("lessons", text, lessons::all().map(|(name, text)| (name, Script::title(text))))]
        }
        "syntax" | "language" => vec![section("syntax", "", SYNTAX.iter().copied())],
        "keys" => vec![section("keys", "", KEYS.iter().copied())],
        "builtins" | "built-ins" => builtins(),
        "prolog" => {
            let text = "ponens --prolog, or :set prompt prolog, gives Prolog's prompt. :engine prolog runs every query as Prolog does.";
            vec![section("at the prompt ?-", text, PROLOG.iter().copied())]
        }
        "debugger" => {
            let text = "ask trace, GOAL stops at each Call, Exit, Redo and Fail. ask spy(NAME) stops only at that predicate, until ask nodebug. At a port, press:";
            let keys = DebugCommand::ALL.map(|(_, name, help)| (format!("{}  {name}", &name[..1]), help));
            vec![section("debugger", text, keys)]
        }
        "ailog" => {
            let text = "These work at the prompt. In a file, write the command on the right.";
            vec![section("from AILog and Prolog", text, AILOG.iter().copied())]
        }
        "set" | "settings" => vec![explain(Command::named("set")?), settings()],
        name if let Some(command) = Command::named(name) => vec![explain(command)],
        name if SETTINGS.iter().any(|setting| setting.name == name) => vec![settings()],
        name => {
            let area =
                AREAS.iter().find(|area| area.title == name || area.title.split(' ').next() == Some(name))?;
            area.commands.iter().map(explain).collect()
        }
    })
}

/// All that `:help` can be asked about.
pub fn topics() -> impl Iterator<Item = &'static str> {
    let commands = Command::all().map(|command| command.name);
    commands
        .chain(TOPICS.iter().map(|topic| topic.0))
        .chain(AREAS.iter().map(|area| area.title))
        .chain(builtin_names())
}

/// The built-ins whose names are words.
pub fn builtin_names() -> impl Iterator<Item = &'static str> {
    BUILTINS
        .iter()
        .filter(|row| !row.is_private)
        .map(|row| row.name)
        .filter(|name| name.starts_with(char::is_alphabetic))
}

pub fn help(parser: &mut Parser) -> Parsed<Action> {
    let typed = parser.rest_of_statement().0;
    let name = if builtin(typed).is_empty() { typed.trim_start_matches(':') } else { typed }.to_lowercase();
    action(move |_, host| {
        let own_keys = host.keys().filter(|_| name == "keys");
        let own_keys = own_keys.map(|keys| vec![section("keys", "", keys.iter().copied())]);
        let sections = own_keys.or_else(|| topic(&name)).ok_or_else(|| {
            let near = nearest(&name, topics()).map(|near| format!("did you mean :help {near}?"));
            let hint = near.unwrap_or(":help lists the commands and topics".to_owned());
            Problem::new(format!("there is no help on `{}`", abbreviate(&name, 40))).hint(hint)
        })?;
        host.show(&Outcome::Help { sections });
        Ok(())
    })
}

/// The built-ins and commands that have a word in their name, and then those that have it in their help.
pub fn apropos(parser: &mut Parser) -> Parsed<Action> {
    let word = parser.rest_of_statement().0.to_lowercase();
    action(move |_, host| {
        if word.is_empty() {
            return Err(Problem::new("a word must follow").hint("for example, :apropos sort"));
        }
        let builtins = BUILTINS.iter().filter(|row| !row.is_private);
        let builtins = builtins.map(|row| (format!("{}/{}", row.name, row.arity), row.help));
        let commands = Command::all().map(|command| (format!(":{}", command.name), command.summary));
        let (named, mut others): (Vec<_>, Vec<_>) =
            builtins.chain(commands).partition(|row| row.0.contains(&word));
        others.retain(|row| row.1.to_lowercase().contains(&word));
        host.show(&match [named, others].concat() {
            rows if rows.is_empty() => {
                Outcome::message(format!("nothing mentions `{}`", abbreviate(&word, 40)))
            }
            rows => Outcome::Help { sections: vec![section("", "", rows)] },
        });
        Ok(())
    })
}

pub fn quit(_: &mut Parser) -> Parsed<Action> {
    action(|session, _| {
        session.has_quit = true;
        Ok(())
    })
}

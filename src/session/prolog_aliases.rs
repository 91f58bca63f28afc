//! Facts that someone who is used to Prolog's prompt may have meant as goals.

use super::Session;
use super::statement::{Meaning, Medium, Statement};
use crate::logic::{Clause, Functor, each_leaf, symbol};
use crate::outcome::Problem;
use crate::syntax::{Parser, Printer, abbreviate};

/// Prolog's and AILog's commands, what each is for, and how that is done here.
const COMMANDS: &[(&str, u32, &str, &str)] = &[
    ("consult", 1, "load a file", ":load FILE"),
    ("make", 0, "load your files again", ":reload"),
    ("trace", 0, "see the steps of each query", ":trace on, or ask trace for the debugger"),
    ("debug", 0, "start the debugger", "ask debug"),
    ("notrace", 0, "stop tracing", "ask notrace"),
    ("nodebug", 0, "stop the debugger", "ask nodebug"),
    ("spy", 1, "set a spy point", "ask spy(NAME)"),
    ("listing", 1, "list a predicate", ":list NAME"),
    ("edit", 1, "edit a file", ":edit FILE"),
    ("probs", 0, "see the choices", ":list choices"),
    ("worlds", 0, "see the possible worlds", ":worlds QUERY"),
    ("explanations", 0, "see the likeliest explanations", ":how QUERY"),
    ("unobserve", 0, "take back the last observation", ":unobserve"),
    ("help", 1, "get help", ":help NAME"),
];

impl Session {
    /// Makes `consult(f).` a query where there is such a file, and `help(append).` where there is such a built-in, unless
    /// the user has such a predicate.
    pub(super) fn as_meant(&mut self, statement: Statement, typed: &str) -> Statement {
        let Meaning::Clause { clause, bare: true } = &statement.meaning else { return statement };
        let functor = self.terms.functor(clause.head).filter(|&own| self.kb.own_definition(own).is_none());
        let name = functor.filter(|_| clause.is_ground_fact()).map_or("", |own| self.terms.text(own.name));
        let is_goal = match (name, self.terms.arguments(clause.head)) {
            ("consult" | "reconsult" | "ensure_loaded", &[file]) => {
                self.files.disk.is_file(&self.consulted_path(file))
            }
            ("help", &[topic]) => {
                let name = self.terms.as_pair(topic, symbol::SLASH).map_or(topic, |parts| parts.0).as_name();
                self.terms.builtin_functors().any(|builtin| Some(builtin.name) == name)
            }
            ("apropos", &[word]) => word.is_constant(),
            _ => false,
        };
        if !is_goal {
            return statement;
        }
        let query = format!("ask {typed}");
        match self.language.read(&mut Parser::new(&query, &mut self.terms), Medium::File) {
            Ok(asked) => Statement { meaning: asked.meaning, respelled: Some(query), ..statement },
            Err(_) => statement,
        }
    }

    /// The notice for a told `clause` that was probably meant as a goal. It is `bare` if it was typed without `tell`.
    pub(super) fn goal_notice(&self, clause: &Clause, bare: bool) -> Option<Problem> {
        let functor = self.terms.functor(clause.head)?;
        let (name, printer) = (self.terms.text(functor.name), Printer::new(&self.terms));
        let (is_new, is_bare_fact) =
            (self.kb.own_definition(functor).is_none(), bare && clause.body().is_empty());
        let atom = abbreviate(&printer.clause(clause), 60).into_owned();
        let command = COMMANDS.iter().find(|command| (command.0, command.1) == (name, functor.arity));
        let is_builtin = self.terms.builtin_entry(functor).is_some_and(|entry| !entry.is_private);
        Some(Problem::new(match command {
            Some((.., purpose, command)) if is_new && is_bare_fact => {
                format!("told as a fact; to {purpose}, type :undo and then {command}")
            }
            _ if !is_bare_fact => return None,
            _ if is_new && is_builtin => format!(
                "told as a fact, so {} is now your own and not the built-in; to run that, type :undo and then ask {atom}",
                printer.predicate(functor)
            ),
            _ if clause.is_ground_fact() && self.is_only_derived(functor) => {
                format!(
                    "told as a fact; to see whether it follows from the rules, type :undo and then ask {atom}"
                )
            }
            _ => return None,
        }))
    }

    /// Whether it has rules and no facts, and none is needed as the base of a recursion.
    fn is_only_derived(&self, functor: Functor) -> bool {
        const MOST_RULES: usize = 100;
        let Some(own) = self.kb.own_definition(functor) else { return false };
        let is_plain_rule = |&id| {
            let (body, mut recurs) = (self.kb.clause(id).body(), false);
            each_leaf(&self.terms, body, |goal, _| recurs |= self.terms.functor(goal) == Some(functor));
            !body.is_empty() && !recurs
        };
        (1..=MOST_RULES).contains(&own.clauses().len()) && own.clauses().iter().all(is_plain_rule)
    }
}

//! Prolog's directives, and the changes of notation that a knowledge base keeps.
//!
//! The notation in force is part of `Terms`, where reading and `op/3` change it. Only what the knowledge base
//! declares outlasts a statement.

use super::Session;
use super::results::Results;
use crate::analysis::any_subterm;
use crate::engine::{Engine, Incompleteness};
use crate::kb::{Declaration, Interface, LeftOut, Module, Origin, predicate_declarations};
use crate::logic::{
    Clause, DoubleQuotes, NotationChange, Operators, Query, Specifier, Symbol, Term, Terms, View, symbol,
};
use crate::modules;
use crate::outcome::{Done, Host, Outcome, Problem};
use crate::syntax::{Parsed, Parser};

pub enum Directive {
    /// One that needs no search.
    Declarations(Vec<Declaration>),
    Goal(Query),
    /// A goal that waits until its file is whole.
    Initialization(Query),
    Conditional(Conditional),
}

/// The directives of conditional compilation.
pub enum Conditional {
    If(Query),
    ElseIf(Query),
    Else,
    End,
}

/// How a directive's goal ended.
pub enum Completion {
    Succeeded,
    Halted,
    Failed(Problem),
    /// It threw or met a limit.
    Faulted(Problem),
}

/// The goals that look at no clause and change none.
const DECLARING: &[&str] = &[
    "discontiguous",
    "dynamic",
    "encoding",
    "meta_predicate",
    "module",
    "multifile",
    "op",
    "redefine_system_predicate",
    "set_prolog_flag",
    "style_check",
    "table",
    "use_module",
];

impl Directive {
    /// Whether it does the same before the clauses that follow it as after them.
    pub fn ignores_clauses(&self, terms: &Terms) -> bool {
        let Directive::Goal(query) = self else { return !matches!(self, Directive::Conditional(_)) };
        query.body().iter().all(|&goal| DECLARING.contains(&terms.name_of(goal)))
    }

    /// Reads what follows `:-`. The rest of the text is then read with the operators that it declares.
    pub fn read(parser: &mut Parser) -> Parsed<Parsed<Directive>> {
        Ok(parser.directive()?.and_then(|read| {
            let declarations = predicate_declarations(parser.terms, read.term);
            if let Some(declarations) =
                declarations.or_else(|| modules::declarations(parser.terms, read.term))
            {
                return Ok(Directive::Declarations(declarations));
            } else if let Some(change) = notation_change(parser.terms, read.term) {
                parser.terms.change_notation(change);
                return Ok(Directive::Declarations(vec![Declaration::Notation(change)]));
            }
            // A faulty `op/3` is reported when it runs.
            let _ = parser.obey(read.term);
            if parser.is_stored()
                && let Some(declaration) = kept_declaration(parser.terms, read.term)
            {
                return Ok(Directive::Declarations(vec![declaration]));
            }
            let name = parser.terms.name_of(read.term);
            let (goal, directive): (Term, fn(Query) -> Directive) =
                match (name, parser.terms.arguments(read.term)) {
                    ("initialization", &[goal]) => (goal, Directive::Initialization),
                    ("initialization", &[goal, when]) if is_after_load(parser.terms, when) => {
                        (goal, Directive::Initialization)
                    }
                    ("if", &[goal]) => (goal, |query| Directive::Conditional(Conditional::If(query))),
                    ("elif", &[goal]) => (goal, |query| Directive::Conditional(Conditional::ElseIf(query))),
                    ("else", []) => return Ok(Directive::Conditional(Conditional::Else)),
                    ("endif", []) => return Ok(Directive::Conditional(Conditional::End)),
                    _ => (read.term, Directive::Goal),
                };
            let Query(query) = parser.query_from(goal)?;
            Ok(directive(Query(Clause::new(Term::name(symbol::YES), query.body(), query.names()))))
        }))
    }
}

/// Whether `initialization/2` waits for the end of its file. For any other option it is an ordinary goal.
fn is_after_load(terms: &Terms, when: Term) -> bool {
    when.as_name().is_some_and(|when| matches!(terms.text(when), "after_load" | "main" | "program"))
}

/// What a session file declares of an import, or of a clause that was left out. Neither is a goal that could be run.
fn kept_declaration(terms: &mut Terms, directive: Term) -> Option<Declaration> {
    match (terms.name_of(directive), terms.arguments(directive)) {
        ("$left_out", &[name, file, line]) => {
            let line = line.as_small()?.try_into().ok()?;
            Some(Declaration::LeftOut(LeftOut { name: name.as_name()?, file: file.as_name()?, line }))
        }
        ("use_module", &[file]) => library_named(terms, file).map(Declaration::Import),
        (":", &[module, goal]) => {
            let (module, &[file]) = (Module::named(terms, module.as_name()?), terms.arguments(goal)) else {
                return None;
            };
            library_named(terms, file).map(|library| Declaration::Module(module, Interface::Library(library)))
        }
        _ => None,
    }
}

/// The path in `library(dcg/basics)`, as one name.
pub(crate) fn library_named(terms: &mut Terms, file: Term) -> Option<Symbol> {
    let View::Compound(name, &[mut path]) = terms.view(file) else { return None };
    (terms.text(name) == "library").then_some(())?;
    let mut steps = Vec::new();
    while let Some((folder, last)) = terms.as_pair(path, symbol::SLASH) {
        steps.push(terms.text(last.as_name()?));
        path = folder;
    }
    steps.push(terms.text(path.as_name()?));
    steps.reverse();
    let path = steps.join("/");
    Some(if path == "clp/clpfd" { symbol::CLPFD } else { terms.symbol(&path) })
}

/// The change that a directive makes, if it is written as a knowledge base spells one.
fn notation_change(terms: &Terms, directive: Term) -> Option<NotationChange> {
    let text = |term: Term| term.as_name().map(|name| terms.text(name));
    Some(match (terms.name_of(directive), terms.arguments(directive)) {
        ("op", &[priority, specifier, name]) if name != Term::name(symbol::NIL) => {
            let (priority, specifier) = (priority.as_small()?, Specifier::named(text(specifier)?)?);
            Operators::default().define(priority, specifier, text(name)?).ok()?;
            NotationChange::Operator { priority: priority.try_into().ok()?, specifier, name: name.as_name()? }
        }
        ("set_prolog_flag", &[flag, value]) if text(flag) == Some("double_quotes") => {
            NotationChange::DoubleQuotes(DoubleQuotes::named(text(value)?)?)
        }
        ("redefine_system_predicate", &[head]) => {
            let functor = terms.functor(head).filter(|functor| functor.arity == 1)?;
            let is_it = |&name: &_| terms.text(name) == terms.text(functor.name);
            NotationChange::OwnNegation([symbol::NOT, symbol::NOT_WORD].into_iter().find(is_it)?)
        }
        _ => return None,
    })
}

impl Session {
    /// Goes back to the notation that the knowledge base declares. Gives the one that was in force.
    pub(crate) fn restore_notation(&mut self) -> Operators {
        self.terms.set_notation(self.kb.notation().map(|(change, _)| change))
    }

    /// Declares what `op/3` and its kin have changed.
    pub(super) fn keep_notation(&mut self) {
        let changed = self.restore_notation();
        for change in self.terms.changes_towards(&changed) {
            self.kb.declare(&self.terms, Declaration::Notation(change), self.files.origin());
        }
        self.terms.operators = changed;
    }

    pub(crate) fn make_declarations(&mut self, declarations: Vec<Declaration>, origin: Origin) {
        for declaration in declarations {
            if let Declaration::Notation(change) = declaration {
                self.kb.declare(&self.terms, declaration, origin);
                self.terms.change_notation(change);
            } else {
                if let Declaration::Import(symbol::CLPFD) = declaration {
                    self.terms.change_notation(NotationChange::Constraints);
                }
                self.kb.declare_once(&self.terms, declaration, origin);
            }
        }
    }

    /// Runs a goal to its first solution.
    pub(super) fn run_goal(&mut self, host: &mut dyn Host, query: &Query) -> Completion {
        self.link(host);
        let query = &self.linked(query);
        // `auto` analyses the whole program first, which only a goal that runs the user's rules gains from.
        let runs_rules = any_subterm(&self.terms, query.body(), |term| {
            let own = self.terms.functor(term).and_then(|functor| self.kb.own_definition(functor));
            own.is_some_and(|own| !own.rules().is_empty())
        });
        let is_auto = runs_rules && self.settings.options.engine != Engine::Prolog;
        let options = self.settings.with_engine(if is_auto { Engine::Auto } else { Engine::Prolog });
        let options = if runs_rules { self.debugged(host, options) } else { options };
        let mut completion = Completion::Succeeded;
        let done = self.searching(host, |session, host| {
            let results = session.find(host, query, options, Some(1))?;
            if matches!(&results, Results::Search(search) if search.incompleteness.contains(&Incompleteness::Halted)) {
                completion = Completion::Halted;
            } else if results.len() == 0 {
                let ending = if results.is_complete() { "failed" } else { "was not finished" };
                let mut notes = session.notes(query, &results);
                notes.extend(session.wording().suggestion(query));
                let hint = Some(notes.join("; ")).filter(|hint| !hint.is_empty());
                let message = format!("the directive {} {ending}", session.wording().query_code(query));
                let problem = Problem { hint, ..Problem::new(message) };
 completion = if results.is_complete() { Completion::Failed(problem) } else { Completion::Faulted(problem) };
            }
            Ok(())
        });
        done.map_or_else(Completion::Faulted, |()| completion)
    }

    /// Runs a directive that was typed, or is a statement of a script, and says what it declared.
    pub(super) fn enter_directive(&mut self, host: &mut dyn Host, directive: Directive) -> Done {
        self.asking.has_written = false;
        let (before, revision) = (self.kb.declarations().last().map(|(id, _)| id), self.kb.revision());
        let made = match directive {
            Directive::Declarations(declarations) => {
                self.make_declarations(declarations.clone(), self.files.origin());
                declarations
            }
            Directive::Conditional(_) => {
                return Err(Problem::new(":- if, elif, else and endif work only in a file that is loaded"));
            }
            Directive::Goal(query) | Directive::Initialization(query) => {
                if let Completion::Failed(problem) | Completion::Faulted(problem) =
                    self.run_goal(host, &query)
                {
                    if !problem.reported {
                        host.show(&Outcome::Warning(problem));
                    }
                    return Ok(());
                }
                self.kb
                    .declarations()
                    .filter(|&(id, _)| Some(id) > before)
                    .map(|(_, made)| made.clone())
                    .collect()
            }
        };
        let declarations = self.wording().spell_all(made.iter());
        self.commit(host, || declarations.first().map_or(String::new(), ToString::to_string))?;
        if !declarations.is_empty() {
            host.show(&Outcome::Declared { declarations });
        } else if revision == self.kb.revision() && !self.asking.has_written && !self.files.is_reading() {
            let notice = Problem::new("the directive succeeded");
            host.show(&Outcome::Notice(notice.hint("to see answers, begin with ask or ?-")));
        }
        Ok(())
    }
}

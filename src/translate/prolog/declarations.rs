//! The directives that a pure program and a procedural one both need.

use super::syntax;
use crate::builtins::prolog::{Claim, claim};
use crate::kb::{Interface, KnowledgeBase, Property};
use crate::logic::{DoubleQuotes, Functor, Terms};
use crate::outcome::Wording;
use crate::syntax::{Printer, can_head_clause};
use crate::translate::writer::section;

pub fn operators(terms: &Terms) -> impl Iterator<Item = String> {
    terms.operators.declarations().map(|(name, operator)| {
        format!(":- op({}, {}, {}).", operator.priority, operator.specifier.name(), syntax::operand(name))
    })
}

/// What makes the modules of a program that is all in one file: the lines before its clauses, and those after. A library
/// is imported last, when it can no longer take a name that the module defines.
pub fn modules(kb: &KnowledgeBase, terms: &Terms) -> [Vec<String>; 2] {
    let (wording, mut parts) = (Wording { kb, terms, limits: Default::default() }, [Vec::new(), Vec::new()]);
    for (_, module, interface) in kb.interfaces() {
        let line = match interface {
            Interface::Exists | Interface::ExportOperator(_) => continue,
            Interface::Property(_, Property::Dynamic | Property::Tabled) => continue,
            Interface::Import { name, source } => {
                let own = Functor { name, ..source.functor };
                if !kb.modules().imports.contains_key(&module.predicate(own)) {
                    continue;
                } else if own == source.functor {
                    wording.spell_interface(Printer::new(terms), module, interface)
                } else {
                    // SWI-Prolog imports under a new name only from a file.
                    let [new, old] = [module.predicate(own), source].map(|own| {
                        let goal = syntax::general(terms.text(own.functor.name), own.functor.arity, |n| {
                            format!("A{n}")
                        });
                        format!("{}:{goal}", syntax::operand(own.module.text(terms)))
                    });
                    format!("{new} :- {old}.")
                }
            }
            _ => wording.spell_interface(Printer::new(terms).whole(), module, interface),
        };
        let lines = &mut parts[usize::from(matches!(interface, Interface::Library(_)))];
        lines.extend((!lines.contains(&line)).then_some(line));
    }
    parts
}

/// For the queries that follow. The clauses were written with strings as strings.
pub fn double_quotes(terms: &Terms) -> Option<String> {
    let flag = terms.operators.double_quotes;
    (flag != DoubleQuotes::String).then(|| format!(":- set_prolog_flag(double_quotes, {}).", flag.name()))
}

/// The directive that makes a predicate false while it has no clauses. ponens refuses it for a few, such as `<-`.
pub fn dynamic(terms: &Terms, functor: Functor, indicator: &str) -> String {
    if can_head_clause(terms, functor) {
        format!(":- dynamic {indicator}.")
    } else {
        format!(":- catch(dynamic({indicator}), _, true).")
    }
}

/// Says which of the knowledge base's predicates are renamed, and which take the place of Prolog's. Each comes with
/// its name in Prolog.
pub fn name_clashes(out: &mut String, terms: &Terms, predicates: &[(Functor, &str)]) {
    let (mut renamed, mut redefined) = (Vec::new(), Vec::new());
    for &(Functor { name, arity }, new) in predicates {
        if terms.text(name) != new {
            let [old, new] = [terms.text(name), new].map(|name| syntax::indicator(name, arity));
            renamed.push(format!("%   {old} is {new}"));
        } else if claim(new, arity) == Claim::Redefinable {
            let head = syntax::general(new, arity, |_| "_".to_owned());
            redefined.push(format!(":- redefine_system_predicate({head})."));
        }
    }
    section(out, "Prolog keeps these names for itself, so here:", renamed);
    section(out, "These are the knowledge base's own, and not Prolog's.", redefined);
}

//! The clauses of a file, as they are told: each with the module that it stands in.

use super::unqualified;
use crate::kb::Module;
use crate::logic::{Clause, Term, Terms, View, symbol};
use crate::syntax::{Dialect, body_as_prolog, respelled_body};

/// The module and the exports, if `directive` is `module/2`.
pub fn header(terms: &Terms, directive: Term) -> Option<(Module, Term)> {
    let View::Compound(name, &[module, exports]) = terms.view(directive) else { return None };
    (terms.text(name) == "module").then_some((Module::named(terms, module.as_name()?), exports))
}

/// Where a statement of a file stands.
#[derive(Clone, Copy, Default)]
pub struct Scope {
    pub module: Module,
    /// The tests of all units are clauses of `user`, where `run_tests` finds them.
    is_in_unit: bool,
}

impl Scope {
    pub fn of(module: Module) -> Scope {
        Scope { module, is_in_unit: false }
    }

    /// Moves past a directive.
    pub fn pass(&mut self, terms: &Terms, goals: &[Term]) {
        for &goal in goals {
            match terms.name_of(goal) {
                name @ ("begin_tests" | "end_tests") => self.is_in_unit = name == "begin_tests",
                _ => self.module = header(terms, goal).map_or(self.module, |header| header.0),
            }
        }
    }

    /// Makes `clause` the one that means in `user` what it means here. Gives the module of its predicate.
    #[inline]
    pub fn qualify(self, terms: &mut Terms, clause: &mut Clause, dialect: Dialect) -> Module {
        if self.module == Module::USER && terms.as_pair(clause.head, symbol::COLON).is_none() {
            return Module::USER;
        }
        // Some programs make `:` an operator of their own, and write facts with it.
        let is_module = |module| {
            dialect == Dialect::Prolog && (module == Module::USER || !terms.operators.is_declared(":"))
        };
        let (mut context, mut home, mut head) = (self.module, self.module, clause.head);
        let mut body = None;
        if let (module, inner) = unqualified(terms, home, head, is_module)
            && let Some((left, right)) =
                terms.as_pair(inner, symbol::NECK).filter(|_| clause.body().is_empty())
        {
            (context, home, head, body) = (module, module, left, Some(right));
        }
        if let (module, inner) = unqualified(terms, home, head, is_module)
            && terms.functor(inner).is_some_and(|functor| !terms.is_reserved(functor))
        {
            (home, head) = (module, inner);
        }
        if self.is_in_unit && matches!((terms.name_of(head), terms.arguments(head).len()), ("test", 1 | 2)) {
            home = Module::USER;
        }
        let head = if home == Module::USER { head } else { home.qualify(terms, head) };
        let is_elsewhere = context != Module::USER && !clause.body().is_empty();
        *clause = match body.or_else(|| is_elsewhere.then(|| body_as_prolog(terms, clause))) {
            Some(body) if context == Module::USER => {
                Clause::new(head, &respelled_body(terms, body), clause.names())
            }
            Some(body) => Clause::new(head, &[context.qualify(terms, body)], clause.names()),
            None => clause.with_head(head),
        };
        home
    }

    /// Takes the module from before the head, for whoever reads a text as one program and does not link it.
    pub fn flatten(self, terms: &mut Terms, clause: &mut Clause, dialect: Dialect) {
        let home = self.qualify(terms, clause, dialect);
        if home != Module::USER {
            clause.head = unqualified(terms, home, clause.head, |_| true).1;
        }
    }
}

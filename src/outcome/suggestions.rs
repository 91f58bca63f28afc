//! For a query with no answer: what may have been meant.

use super::Wording;
use crate::analysis::{near_constant, near_predicates};
use crate::builtins::Literal;
use crate::logic::{Functor, Query, Term, View, symbol};
use crate::syntax::{Style, abbreviate};

/// How many clauses are looked at to see what a column holds.
const SAMPLE: usize = 50;

impl Wording<'_> {
    pub fn suggestion(&self, query: &Query) -> Option<String> {
        let of_goal = |&goal: &Term| match self.kb.literal(self.terms, goal) {
            Literal::Atom(functor) if self.kb.row(self.terms, functor).is_some() => None,
            Literal::Atom(Functor { name: symbol::MINUS, arity: 2 })
                if let Some(slip) = self.mistake_in_query(query) =>
            {
                Some(slip)
            }
            Literal::Atom(Functor { name: symbol::EQUAL, .. })
                if !self.terms.arguments(goal).first()?.is_compound() =>
            {
                Some("= has clauses or declarations here, which apply in place of the built-in".to_owned())
            }
            Literal::Atom(functor) if self.kb.definition(functor).is_none() => Some(self.undefined(functor)),
            Literal::Atom(functor) => self.string_for_name(goal, functor),
            _ => None,
        };
        query.body().iter().find_map(of_goal).or_else(|| self.mistake_in_query(query))
    }

    /// Names a constant of the query that no clause has, with one that is spelt nearly so.
    pub fn misspelt_constant(&self, query: &Query) -> Option<String> {
        let (wanted, known) = near_constant(self.kb, self.terms, query.body())?;
        let printer = self.printer();
        Some(format!("no clause mentions {}; did you mean {}?", printer.term(wanted), printer.term(known)))
    }

    fn undefined(&self, functor: Functor) -> String {
        let printer = self.printer();
        let near: Vec<String> = near_predicates(self.kb, self.terms, functor)
            .into_iter()
            .map(|near| printer.predicate(near))
            .collect();
        let advice = match self.terms.text(functor.name) {
            "<=" => "; \"at most\" is written =<".to_owned(),
            "=>" => "; \"at least\" is written >=".to_owned(),
            _ if self.terms.importable_entry(functor).is_some_and(|entry| entry.needs_import)
                && !matches!(
                    self.terms.text(functor.name),
                    "in" | "sum" | "count" | "domain" | "minimum" | "maximum"
                ) =>
            {
                "; if you mean the one for constraints, begin with :- use_module(library(clpfd))".to_owned()
            }
            _ if !near.is_empty() => format!("; did you mean {}?", near.join(" or ")),
            _ if self.kb.is_empty() => "; the knowledge base is empty".to_owned(),
            _ => String::new(),
        };
        format!("there are no clauses for {}{advice}", printer.predicate(functor))
    }

    fn string_for_name(&self, goal: Term, functor: Functor) -> Option<String> {
        let heads = || self.kb.clauses_for(functor).iter().take(SAMPLE).map(|&id| self.kb.clause(id).head);
        let has_names = |column: usize| {
            heads().count() > 0 && heads().all(|head| self.terms.arguments(head)[column].as_name().is_some())
        };
        self.terms.arguments(goal).iter().enumerate().find_map(|(column, &argument)| {
            match self.terms.view(argument) {
                View::Text(text) if has_names(column) => Some(format!(
                    "double quotes make a string; for the name, write {}",
                    Style::Textbook.quote(&abbreviate(text, 60), '\'')
                )),
                _ => None,
            }
        })
    }
}

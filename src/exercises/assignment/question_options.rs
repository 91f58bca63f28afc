//! The lines under a `:question` that add to it.
//!
//! ```text
//! option    = ":test" query | ":forbid" forbidden { "," forbidden } | ":require" ("order" | "citations")
//! forbidden = NAME "/" ARITY | "library" | "cut"
//! ```

use super::forbidden::Forbidden;
use super::question::{indicated, query};
use super::{Question, Task};
use crate::logic::{Query, conjuncts};
use crate::syntax::{Parsed, Parser, Span, SyntaxError};

pub enum QuestionOption {
    Test(Query),
    Forbid(Vec<Forbidden>),
    RequireOrder,
    RequireCitations,
}

impl QuestionOption {
    pub fn test(parser: &mut Parser) -> Parsed<QuestionOption> {
        query(parser).map(QuestionOption::Test)
    }

    pub fn forbid(parser: &mut Parser) -> Parsed<QuestionOption> {
        let list = parser.argument()?;
        let terms = &*parser.terms;
        let forbidden = |item: crate::logic::Term| match item.as_name().map(|name| terms.text(name)) {
            Some("library") => Some(Forbidden::Library),
            Some("cut" | "!") => Some(Forbidden::Cut),
            _ => indicated(terms, item).map(Forbidden::Predicate),
        };
        let all: Option<Vec<Forbidden>> = conjuncts(terms, list).into_iter().map(forbidden).collect();
        all.map(QuestionOption::Forbid).ok_or_else(|| {
            parser.error("expected library, cut, or predicates with their arity, such as append/3")
        })
    }

    pub fn require(parser: &mut Parser) -> Parsed<QuestionOption> {
        match parser.rest_of_statement().0.to_lowercase().as_str() {
            "order" => Ok(QuestionOption::RequireOrder),
            "citations" => Ok(QuestionOption::RequireCitations),
            _ => Err(parser.error("expected order or citations")),
        }
    }

    /// Adds it to the question above it. It stands at `span`.
    pub fn attach(self, question: Option<&mut Question>, span: Span) -> Parsed<()> {
        let (task, needs_citations) = question.map(|own| (&mut own.task, &mut own.needs_citations)).unzip();
        match (self, task, needs_citations) {
            (QuestionOption::Test(test), Some(Task::Define(own)), _) => own.tests.push(test),
            (QuestionOption::Forbid(more), Some(Task::Define(own)), _) => own.forbidden.extend(more),
            (QuestionOption::RequireOrder, Some(Task::Define(own)), _) => own.is_ordered = true,
            (QuestionOption::RequireCitations, Some(task), Some(is_needed)) if task.is_derivation() => {
                *is_needed = true
            }
            (option, ..) => {
                let (line, kinds) = match option {
                    QuestionOption::Test(_) => ("a :test", "define"),
                    QuestionOption::Forbid(_) => (":forbid", "define"),
                    QuestionOption::RequireOrder => (":require order", "define"),
                    QuestionOption::RequireCitations => (":require citations", "prove, fail or bottomup"),
                };
                return Err(SyntaxError::new(
                    span,
                    format!("{line} belongs under a question of the kind {kinds}"),
                ));
            }
        }
        Ok(())
    }
}

//! `:completion`: Clark's completion of the knowledge base, or of one predicate.

use super::showing;
use crate::analysis::{Dependencies, Impurity};
use crate::commands::table::Action;
use crate::exercises::assignment::question::optional_predicate;

use crate::outcome::{Code, Completion, Problem, SemanticsOutcome};
use crate::semantics::{self, completed_predicates};
use crate::syntax::{Parsed, Parser};

pub fn completion(parser: &mut Parser) -> Parsed<Action> {
    let wanted = optional_predicate(parser)?;
    showing(move |session, _| {
        if let Some(impurity) = Impurity::of_all(&session.kb, &session.terms) {
            return Err(session.wording().engine_problem(impurity.into(), None));
        }
        let (kb, terms) = (&session.kb, &mut session.terms);
        let predicates = completed_predicates(kb, terms, wanted);
        if predicates.is_empty() {
            return Err(Problem::new(match wanted {
                Some(wanted) => format!(
                    "there is nothing to complete for {}: no clause has it, or it is askable or assumable",
                    wanted.in_words(terms)
                ),
                None => "the knowledge base has no clauses to complete".to_owned(),
            }));
        }
        let mut notes = Vec::new();
        if predicates.iter().any(|functor| functor.arity > 0) {
            notes.push("each formula holds for all values of the variables on its left, and different terms are unequal".into());
        }
        if kb.has_askables() || kb.has_assumables() {
            notes.push(
                "askable and assumable predicates are not completed, since they may hold without a clause"
                    .into(),
            );
        }
        if Dependencies::of_predicates(kb, terms, predicates.iter().copied())
            .negative_cycles()
            .next()
            .is_some()
        {
            notes.push(
                "a predicate depends on its own negation, so the completion may have no model, or several"
                    .into(),
            );
        }
        let formulas =
            predicates.into_iter().map(|functor| Code(semantics::completion(kb, terms, functor))).collect();
        Ok(SemanticsOutcome::Completion(Completion { formulas, notes }))
    })
}

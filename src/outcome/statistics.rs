//! What `:stats` says of a search.

use super::{Statistics, Wording};
use crate::engine::{BottomUpObstacle, Method, Search};

impl Wording<'_> {
    pub(crate) fn statistics(&self, search: &Search) -> Statistics {
        const FUNCTION_FREE: &str =
            "the clauses that the query reaches are function-free, so only what it demands was derived";
        let procedural;
        let (engine, reason) = match search.method {
            Method::Prolog(None) => ("prolog", "you chose it"),
            Method::Prolog(Some(cause)) => {
                procedural =
                    format!("the query is procedural: it reaches {}", self.procedural_in_words(cause));
                ("prolog", procedural.as_str())
            }
            Method::Counters => {
                ("bu", "the clauses that the query reaches are propositional, so each was used at most once")
            }
            Method::BottomUp => ("bu", "you chose it with :engine bu"),
            Method::TopDown => ("sld", "you chose it"),
            Method::Demand => ("bu", FUNCTION_FREE),
            Method::WholeWon => {
                ("bu", "deriving each predicate whole took less work than deriving what the query demands")
            }
            Method::DepthFirstWon => {
                ("sld", "bottom-up took long, and depth-first search had the answers first")
            }
            Method::TopDownFallback => ("sld", "bottom-up met a goal that it could not decide"),
            Method::Fair(BottomUpObstacle::FunctionSymbols) => {
                ("sld", "the query reaches function symbols, so the search was a fair one")
            }
            Method::Fair(BottomUpObstacle::Counting) => {
                ("sld", "the query reaches a recursion that makes new numbers, so the search was a fair one")
            }
            Method::Fair(BottomUpObstacle::OnlyBuiltins) => ("sld", "the query has only built-ins"),
            Method::Fair(BottomUpObstacle::Call) => {
                ("sld", "the query reaches call/1, so the search was a fair one")
            }
            Method::Fair(BottomUpObstacle::Unstratified) => {
                ("sld", "the query reaches a cycle through negation, which bottom-up cannot run")
            }
            Method::Fair(BottomUpObstacle::Questions) => {
                ("sld", "the query reaches askables, which are best asked in the order of a proof")
            }
        };
        let (counts, some) = (search.counts, |count: u64| (count > 0).then_some(count));
        Statistics {
            query: self.query_code(&search.query),
            engine,
            reason: reason.to_owned(),
            answers: Some(search.total.unwrap_or(search.found.len())),
            depth_first_steps: some(counts.depth_first_steps),
            deepening_steps: some(counts.deepening_steps),
            handed_to_bottom_up: some(counts.delegated_goals as u64),
            atoms_derived: counts.derived.map(|derived| derived.0),
            rounds: counts.derived.and_then(|derived| some(derived.1 as u64)),
        }
    }
}

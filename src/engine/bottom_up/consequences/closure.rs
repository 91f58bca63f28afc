//! Whether a set C, to which no clause adds anything over the constants, really has all the consequences.

use crate::analysis::ProgramAnalysis;
use crate::engine::bottom_up::well_founded::general_query;
use crate::engine::{Context, Engine, Options, Search};
use crate::logic::Term;

/// Whether a consequence may be missing from the `size` atoms that `is_member` accepts.
///
/// That takes a clause with a variable that its body does not bind. The engine gets values for such a variable from
/// the callers, and knows when the constants do not stand for all terms, so it is asked for each such predicate.
pub fn may_lack_consequences(
    cx: &mut Context,
    analysis: &ProgramAnalysis,
    size: usize,
    is_member: impl Fn(Term) -> bool,
) -> bool {
    let options = Options { engine: Engine::BottomUp, ..Options::default() };
    // With no constants the engine invents one, and C need not have used that one.
    let is_invented = analysis.whole.not_range_restricted && cx.kb.constants(cx.terms, &[]).is_empty();
    analysis.graph.predicates.iter().any(|&predicate| {
        let traits = analysis.traits(predicate);
        if cx.kb.own_definition(predicate).is_none()
            || !traits.not_range_restricted
            || traits.asks
            || traits.assumes
        {
            return false;
        }
        let query = general_query(cx.terms, predicate);
        let Ok(mut search) = Search::new(cx, &query, options) else { return false };
        let is_missing = |cx: &Context, values: &[Term]| {
            (values.is_empty() || !is_invented)
                && !cx.terms.find(predicate.name, values).is_some_and(&is_member)
        };
        search.pull_unasked(cx, size + 1).is_ok()
            && (!search.incompleteness.is_empty()
                || !search.ranging.is_empty() && analysis.has_other_terms(cx.kb, cx.terms)
                || search.found.iter().any(|values| is_missing(cx, values)))
    })
}

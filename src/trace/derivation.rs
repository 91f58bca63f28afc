//! The one successful derivation of an answer, alone or beside its bottom-up reading.

use super::bottom_up::set;
use super::tracer::{Gamma, answer_clause, reason, unifier};
use crate::engine::{Context, Derivation, Justification, Proof, Selection};
use crate::logic::Query;
use crate::outcome::{Code, Derived, Growth, Mirror, MirrorRow, Problem, Reason, TopDownTrace, Wording};
use crate::syntax::Printer;
use crate::trace::Extent;

/// A γ, with the inference that resolves it.
type Resolved = (Gamma, Option<usize>);

/// Each γ that a proof gives, and whether they reach the answer.
fn gammas(
    cx: &mut Context,
    select: Selection,
    extent: Extent,
    query: &Query,
    proof: &Proof,
) -> Result<(Vec<Resolved>, bool), Problem> {
    let (budget, most) = (cx.budget.clone(), extent.steps.unwrap_or(usize::MAX));
    let mut derivation = Derivation::new(cx.kb, cx.terms, query, proof, select);
    let (mut gammas, mut justification, mut bytes) = (Vec::new(), None, 0);
    while gammas.len() <= most {
        budget.check(bytes).map_err(|stop| Wording::of(cx).abort_problem(stop.into(), Some(query)))?;
        let snapshot = derivation.snapshot(cx.terms);
        let reason = justification.map_or(Reason::default(), |justification| {
            reason(cx.kb, cx.terms, justification, unifier(cx.terms, &snapshot))
        });
        let gamma = Gamma {
            nesting: 0,
            index: gammas.len(),
            answer_clause: answer_clause(cx.terms, &snapshot),
            reason,
            goal: None,
        };
        let used = derivation.step(cx.terms);
        bytes += gamma.bytes() * 2;
        gammas.push((gamma, used));
        let Some(used) = used else { return Ok((gammas, true)) };
        justification = Some(proof.inferences[used].justification);
    }
    Ok((gammas, false))
}

pub fn derivation_of(
    cx: &mut Context,
    select: Selection,
    extent: Extent,
    query: &Query,
    proof: &Proof,
) -> Result<TopDownTrace, Problem> {
    let (gammas, is_whole) = gammas(cx, select, extent, query, proof)?;
    let notes = (!is_whole).then(|| extent.cut_note()).into_iter().collect();
    Ok(TopDownTrace {
        query: Wording::of(cx).query_code(query),
        steps: gammas.iter().map(|gamma| gamma.0.step()).collect(),
        notes,
    })
}

pub fn mirror_of(
    cx: &mut Context,
    select: Selection,
    extent: Extent,
    query: &Query,
    proof: &Proof,
) -> Result<Mirror, Problem> {
    let (gammas, true) = gammas(cx, select, extent, query, proof)? else {
        let most = extent.steps.unwrap_or_default();
        return Err(Problem::new(format!("the derivation has more than {most} steps"))
            .hint(":set steps off lifts that limit"));
    };
    let (mut atoms, mut known, mut rows) = (Vec::new(), rustc_hash::FxHashSet::default(), Vec::new());
    for (gamma, used) in gammas.into_iter().rev() {
        let inference = used.map(|used| &proof.inferences[used]);
        let is_atom = |justification| {
            matches!(
                justification,
                Justification::Clause(_) | Justification::Reply | Justification::Assumption
            )
        };
        let added =
            inference.filter(|inference| is_atom(inference.justification) && known.insert(inference.atom));
        atoms.extend(added.map(|inference| inference.atom));
        let added = added.map(|inference| Derived {
            atom: Code(Printer::new(cx.terms).goal(inference.atom)),
            reason: reason(cx.kb, cx.terms, inference.justification, None),
        });
        let growth = Growth { added: added.into_iter().collect(), set: set(cx.terms, &atoms) };
        rows.push(MirrorRow { index: gamma.index, answer_clause: gamma.answer_clause, growth });
    }
    let is_open = atoms.iter().any(|atom| !atom.is_ground());
    Ok(Mirror {
        rows,
        notes: is_open
            .then(|| "an atom of C with a variable stands for any instance of it".to_owned())
            .into_iter()
            .collect(),
    })
}

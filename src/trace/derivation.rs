//! The one successful derivation of an answer, alone or beside its bottom-up reading.

use super::bottom_up::set;
use super::gamma::{Gamma, reason};
use crate::analysis::{Impurity, ProgramAnalysis};
use crate::engine::{Derivation, Justification, Proof};
use crate::logic::Query;
use crate::outcome::{Code, Derived, Growth, Mirror, MirrorRow, Outcome, Problem, TopDownTrace, Wording};
use crate::syntax::Printer;
use crate::trace::Environment;

/// A γ, with the inference that resolves it. The last γ of a whole derivation has none.
type Resolved = (Gamma, Option<usize>);

/// Each γ that a proof gives, up to the limit on steps.
fn gammas(env: &mut dyn Environment, query: &Query, proof: &Proof) -> Result<Vec<Resolved>, Problem> {
    let (select, most) = (env.options().select, env.extent().steps.unwrap_or(usize::MAX));
    let cx = &mut env.context();
    let mut derivation = Derivation::new(cx.kb, cx.terms, query, proof, select);
    let (mut gammas, mut justification, mut bytes) = (Vec::new(), None, 0);
    while gammas.len() <= most {
        cx.budget.check(bytes).map_err(|stop| Wording::of(cx).abort_problem(stop.into(), Some(query)))?;
        let snapshot = derivation.snapshot(cx.terms);
        let mut gamma = Gamma::new(cx, gammas.len(), &snapshot, justification);
        gamma.explain_branch(cx.terms, gammas.last().and_then(|(parent, _): &Resolved| parent.goal));
        let used = derivation.step(cx.terms);
        bytes += gamma.bytes() * 2;
        gammas.push((gamma, used));
        let Some(used) = used else { break };
        justification = Some(proof.inferences[used].justification);
    }
    Ok(gammas)
}

fn is_cut(gammas: &[Resolved]) -> bool {
    matches!(gammas.last(), Some((_, Some(_))))
}

pub fn derivation_of(env: &mut dyn Environment, query: &Query, proof: &Proof) -> Result<Outcome, Problem> {
    let gammas = gammas(env, query, proof)?;
    let notes = Vec::from_iter(is_cut(&gammas).then(|| env.extent().cut_note()));
    let steps = gammas.iter().map(|(gamma, _)| gamma.step()).collect();
    Ok(Outcome::Derivation(TopDownTrace { query: env.wording().query_code(query), steps, notes }))
}

pub fn mirror_of(env: &mut dyn Environment, query: &Query, proof: &Proof) -> Result<Outcome, Problem> {
    if let Err(Impurity::Procedural(cause)) = ProgramAnalysis::of(env.kb(), env.terms(), query) {
        let cause = env.wording().procedural_in_words(cause);
        return Err(Problem::new(format!("this proof cannot be read bottom-up, because of {cause}"))
            .hint(":derivation shows its top-down steps"));
    }
    let gammas = gammas(env, query, proof)?;
    if is_cut(&gammas) {
        let most = env.extent().steps.unwrap_or_default();
        return Err(Problem::new(format!("the derivation has more than {most} steps"))
            .hint(":set steps off lifts that limit"));
    }
    let (mut atoms, mut known, mut rows) = (Vec::new(), rustc_hash::FxHashSet::default(), Vec::new());
    for (gamma, used) in gammas.into_iter().rev() {
        use Justification::{Assumption, Clause, Library, Reply, Tabled};
        let added = used.map(|used| &proof.inferences[used]).filter(|inference| {
            matches!(inference.justification, Clause(_) | Reply | Assumption | Library | Tabled)
                && known.insert(inference.atom)
        });
        atoms.extend(added.map(|inference| inference.atom));
        let added = added.map(|inference| Derived {
            atom: Code(Printer::new(env.terms()).goal(inference.atom)),
            reason: reason(env.kb(), env.terms(), inference.justification, None),
        });
        let growth = Growth { added: added.into_iter().collect(), set: set(env.terms(), &atoms) };
        rows.push(MirrorRow { index: gamma.index, answer_clause: gamma.answer_clause, growth });
    }
    let is_open = atoms.iter().any(|atom| !atom.is_ground());
    let note = is_open.then(|| "an atom of C with a variable stands for any instance of it".to_owned());
    Ok(Outcome::Mirror(Mirror { rows, notes: Vec::from_iter(note) }))
}

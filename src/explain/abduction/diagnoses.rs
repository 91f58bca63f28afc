//! The minimal sets of assumables that meet every conflict.

use super::consistency::Candidate;
use super::explanations::{in_order, run_abduction};
use super::hitting::hitting_sets;
use super::network::Claim;
use super::oracle::Oracle;
use super::set::Set;
use super::{AbductionLimits, Dialogue, Explanation, Findings, Interruption, Purpose, Shortfall};
use crate::explain::Workspace;
use crate::host::Meter;
use crate::logic::{Query, Term, symbol};

pub struct Diagnoses {
    /// `assumed` holds the atoms that are taken to be false.
    pub findings: Findings,
    /// Whether every conflict was taken into account. Otherwise these sets may not be diagnoses.
    pub are_sure: bool,
    /// Where there are too many: none with fewer members is left out.
    pub complete_below: usize,
}

pub fn diagnoses(
    space: &mut Workspace,
    dialogue: Dialogue,
    limits: AbductionLimits,
) -> Result<Diagnoses, Interruption> {
    let query = Query::of_goal(space.terms, Term::name(symbol::FALSE));
    // Without negation a short list of conflicts is enough, since the rest can be found in the network as needed.
    let is_monotone = !Oracle::new(dialogue).reachable(space, query.body()[0]).negates;
    let conflict_limits = if is_monotone { limits.quick() } else { limits };
    let (mut search, mut findings) =
        run_abduction(space, &query, Purpose::Proofs, dialogue, conflict_limits)?;
    let circuit = search.network.towards(&search.answers(space.terms).1);
    let has_denials =
        circuit.inputs.iter().any(|input| matches!(search.network.claim(input.0), Claim::Denial(_)));
    let root = circuit.roots.first().filter(|_| findings.shortfall.is_some() && !has_denials);
    if root.is_some() && findings.shortfall != Some(Shortfall::Unfinished) {
        findings.shortfall = None;
    }
    let are_sure = findings.is_complete();
    let mut number = |&atom: &Term| {
        search.network.hypothesise(Claim::Atom(atom));
        search.network.number(Claim::Atom(atom))
    };
    let conflicts = findings
        .found
        .iter()
        .map(|conflict| conflict.assumed.iter().filter_map(&mut number).collect())
        .collect();
    let hitting = hitting_sets(
        conflicts,
        root.map(|&root| (&circuit, root)),
        limits,
        &mut Meter::new(space.budget.clone()),
    );
    let atoms = |set: &Set| Vec::from_iter(Candidate::new(&search.network, set).atoms);
    findings.contradictory = findings.found.first().is_some_and(|conflict| conflict.assumed.is_empty());
    let sets = in_order(space.terms, hitting.sets.iter().map(atoms).collect());
    findings.found = sets.map(|assumed| Explanation { answer: query.0.head, assumed }).collect();
    if let Some(cut) = hitting.cut {
        findings.cut(cut, findings.found.partition_point(|set| set.assumed.len() < hitting.complete_below));
    }
    if !are_sure {
        // Even if more conflicts are known to exist, there need not be more diagnoses.
        findings.shortfall = findings.shortfall.map(|_| Shortfall::MoreMayExist);
    }
    Ok(Diagnoses { findings, are_sure, complete_below: hitting.complete_below })
}

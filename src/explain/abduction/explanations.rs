//! Finds explanations: tabled resolution, then labelling, then the consistency check.

use super::labels::label;
use super::network::{Claim, Network};
use super::oracle::Dialogue;
use super::set::Set;

use super::consistency::{Candidate, ConsistencyCheck};
use super::tabling::Search;
use super::{AbducibleKind, AbductionLimits, Interruption, SAMPLE};
use crate::analysis::ProgramAnalysis;
use crate::engine::{EngineError, Incompleteness};
use crate::explain::Workspace;
use crate::host::{Cutoff, Meter, Stop};
use crate::logic::{Query, Term, Terms, symbol};

/// A network may be endless, so it is labelled after this many steps, and again each time it has grown fourfold.
const FIRST_STAGE: usize = 20_000;

/// Which sets are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Assumables from which `false` does not follow.
    Explanations,
    /// Assumables, consistent or not.
    Proofs,
    MissingFacts,
}

impl Purpose {
    /// What explains `query`. The explanations of `false` are the conflicts, which cannot be consistent.
    pub fn of(query: &Query) -> Purpose {
        if query.body() == [Term::name(symbol::FALSE)] { Purpose::Proofs } else { Purpose::Explanations }
    }
}

#[derive(Clone, Debug)]
pub struct Explanation {
    /// An instance of the head of the query.
    pub answer: Term,
    /// Ground atoms, sorted.
    pub assumed: Vec<Term>,
}

/// In what way a list of sets is incomplete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortfall {
    /// These are the smallest found, and more exist.
    MoreExist,
    /// These are the smallest found, and more may exist.
    MoreMayExist,
    /// Not every proof was seen, so there may be other sets, and subsets of these.
    Unfinished,
}

#[derive(Default)]
pub struct Findings {
    /// For each answer in turn, its sets, smallest first.
    pub found: Vec<Explanation>,
    pub incompleteness: Vec<Incompleteness>,
    pub shortfall: Option<Shortfall>,
    /// Whether a variable of an assumable ranged over the constants.
    pub ranged: bool,
    /// Whether a variable that nothing binds could stand for terms besides those tried.
    pub too_few_terms: bool,
    /// Whether `false` follows with no assumption.
    pub contradictory: bool,
}

impl Findings {
    pub fn is_complete(&self) -> bool {
        self.incompleteness.is_empty() && self.shortfall.is_none() && !self.too_few_terms
    }

    /// Records that the sets were cut short, and keeps a sample of them, or all that are `sure` to be smallest.
    pub(super) fn cut(&mut self, cut: Cutoff, sure: usize) {
        if let Cutoff::Stopped(stop) = cut {
            self.incompleteness.retain(|cause| !matches!(cause, Incompleteness::Stopped(_)));
            self.incompleteness.push(Incompleteness::Stopped(stop));
        }
        let more = self.found.len() > sure.max(SAMPLE);
        self.found.truncate(sure.max(SAMPLE));
        self.shortfall.get_or_insert(if more { Shortfall::MoreExist } else { Shortfall::MoreMayExist });
    }
}

/// The minimal sets under which `query` has each of its answers. Reaching a limit is reported as incompleteness.
pub fn abduce(
    space: &mut Workspace,
    query: &Query,
    purpose: Purpose,
    dialogue: Dialogue,
    limits: AbductionLimits,
) -> Result<Findings, Interruption> {
    Ok(run_abduction(space, query, purpose, dialogue, limits)?.1)
}

/// The same, with the search that found them.
pub(super) fn run_abduction(
    space: &mut Workspace,
    query: &Query,
    purpose: Purpose,
    dialogue: Dialogue,
    limits: AbductionLimits,
) -> Result<(Search, Findings), Interruption> {
    let traits = ProgramAnalysis::of(space.kb, space.terms, query).map_err(EngineError::from)?.whole;
    let is_datalog = traits.is_datalog();
    let kind = match purpose {
        Purpose::MissingFacts => AbducibleKind::MissingFacts,
        _ => AbducibleKind::Assumables,
    };
    let nogoods = if purpose == Purpose::Explanations { Nogoods::find(space)? } else { Nogoods::NONE };
    let constraint = (!nogoods.are_all).then_some(Term::name(symbol::FALSE));
    let mut consistency = ConsistencyCheck::new(kind, dialogue, limits, constraint);
    let mut search = Search::new(space, query, kind, dialogue);
    let mut findings = Findings { shortfall: Some(Shortfall::Unfinished), ..Findings::default() };
    let mut steps = FIRST_STAGE;
    let mut stop = loop {
        // On stratified Datalog the network is sure to be finished, so only its labelling is timed.
        let is_sure_to_end = is_datalog && !traits.unstratified && kind == AbducibleKind::Assumables;
        let (budget, is_untimed) = (space.budget.clone(), is_sure_to_end && !limits.is_timed);
        if is_untimed {
            space.budget = budget.untimed();
        }
        let grown = search.grow(space, steps);
        space.budget = if is_untimed { budget.renewed() } else { budget };
        let finished = match grown {
            Ok(finished) => finished,
            Err(Interruption::Stop(stop)) => break Some(stop),
            Err(interruption) => return Err(interruption),
        };
        let stage_limits = if finished { limits } else { AbductionLimits::QUICK };
        let (stage, cut) =
            label_and_check(space, &mut search, &nogoods, &mut consistency, stage_limits, finished)?;
        let stop = if let Some(Cutoff::Stopped(stop)) = cut { Some(stop) } else { None };
        if cut.is_none() || finished && stop.is_none() || stage.found.len() >= findings.found.len() {
            findings = stage;
        }
        let (has_enough, least_steps) = match (purpose, is_datalog) {
            (Purpose::MissingFacts, true) => (!findings.found.is_empty(), limits.least_steps),
            (Purpose::MissingFacts, false) => (true, limits.least_steps / 4),
            _ => (!is_datalog && findings.found.len() >= limits.enough, limits.least_steps),
        };
        if finished || stop.is_some() || steps >= least_steps && has_enough {
            break stop;
        }
        steps = steps.saturating_mul(4);
    };
    if findings.shortfall == Some(Shortfall::Unfinished) {
        findings.found.sort_by_cached_key(|set| (set.assumed.len(), weight(space.terms, &set.assumed)));
        if purpose == Purpose::MissingFacts
            && findings.found.first().is_some_and(|set| set.assumed.len() == 1)
        {
            // A set of one fact is minimal, even if the search was not finished.
            findings.found.retain(|set| set.assumed.len() == 1);
        }
        findings.found.truncate(if limits.enough <= limits.width {
            limits.enough.max(SAMPLE)
        } else {
            SAMPLE
        });
    }
    if search.abducibles.lacked_values
        || purpose == Purpose::MissingFacts && findings.shortfall == Some(Shortfall::Unfinished)
    {
        stop = stop.or(trim(space, query, &mut findings.found).err());
        findings.shortfall = findings.shortfall.map(|shortfall| match shortfall {
            Shortfall::Unfinished => Shortfall::MoreMayExist,
            other => other,
        });
    }
    findings.incompleteness =
        search.oracle.incompleteness.iter().copied().chain(stop.map(Incompleteness::Stopped)).collect();
    findings.ranged = search.abducibles.has_ranged();
    findings.too_few_terms =
        findings.ranged && (!is_datalog || findings.found.is_empty()) || search.abducibles.lacked_values;
    findings.contradictory = nogoods.sets.first().is_some_and(Vec::is_empty);
    Ok((search, findings))
}

/// Roughly how long `atoms` are to write.
fn weight(terms: &Terms, atoms: &[Term]) -> usize {
    let mut parts = 0;
    terms.walk(atoms, |_| {
        parts += 1;
        parts < 1000
    });
    parts
}

/// Drops the redundant facts of each set. The search guesses no values, so it can miss that one fact serves two goals.
fn trim(space: &mut Workspace, query: &Query, found: &mut Vec<Explanation>) -> Result<(), Stop> {
    let mut trimmed = Vec::new();
    let ended = found.iter().try_for_each(|set| {
        let mut atoms = set.assumed.clone();
        for &spare in &set.assumed {
            let fewer: Vec<Term> = atoms.iter().copied().filter(|&atom| atom != spare).collect();
            if !fewer.is_empty()
                && space.follows(query, &fewer).is_ok_and(|solution| !solution.answers.is_empty())
            {
                atoms = fewer;
            }
            space.budget.check(0)?;
        }
        trimmed.push(atoms);
        Ok(())
    });
    *found =
        in_order(space.terms, trimmed).map(|assumed| Explanation { answer: query.0.head, assumed }).collect();
    found.dedup_by(|a, b| a.assumed == b.assumed);
    ended
}

/// Labels the network as it stands, and checks the consistency of the sets.
fn label_and_check(
    space: &mut Workspace,
    search: &mut Search,
    nogoods: &Nogoods,
    consistency: &mut ConsistencyCheck,
    limits: AbductionLimits,
    finished: bool,
) -> Result<(Findings, Option<Cutoff>), Interruption> {
    let (answers, roots) = search.answers(space.terms);
    let mut meter = Meter::new(space.budget.clone());
    meter.bytes = search.bytes() + space.terms.bytes();
    meter.allowance = limits.operations.filter(|_| !finished);
    let labels = label(&search.network.towards(&roots), &nogoods.within(&search.network), limits, &mut meter);
    let (mut findings, mut cut) = (Findings::default(), labels.cut);
    for (&answer, sets) in answers.iter().zip(labels.sets) {
        let candidates = sets.iter().map(|set| Candidate::new(&search.network, set)).collect();
        let mut accepted = Vec::new();
        match consistency.check_consistency(space, &mut search.oracle, candidates, &mut accepted) {
            Ok(()) => {}
            Err(Interruption::Stop(stop)) => cut = Some(Cutoff::Stopped(stop)),
            Err(interruption) => return Err(interruption),
        }
        // An extended set has not passed through the labels, where conflicts are pruned.
        accepted.retain(|atoms| !consistency.has_extended() || !nogoods.refute(atoms));
        findings.found.extend(in_order(space.terms, accepted).map(|assumed| Explanation { answer, assumed }));
    }
    if !finished {
        findings.shortfall = Some(Shortfall::Unfinished);
    } else if let Some(cut) = cut {
        // Hold one set back, as evidence that more exist.
        let sure =
            if answers.len() == 1 { findings.found.len().saturating_sub(1) } else { findings.found.len() };
        findings.cut(cut, sure);
    } else if consistency.gave_up || search.abducibles.gave_up {
        findings.shortfall = Some(Shortfall::MoreMayExist);
    }
    Ok((findings, cut))
}

/// Each set sorted, and the sets by size and then by their members.
pub(super) fn in_order(terms: &Terms, mut sets: Vec<Vec<Term>>) -> impl Iterator<Item = Vec<Term>> + use<> {
    sets.iter_mut().for_each(|set| terms.sort(set));
    sets.sort_by(|a, b| a.len().cmp(&b.len()).then_with(|| terms.compare_rows(a, b)));
    sets.into_iter()
}

/// Sets of assumables from which `false` follows, whatever else is assumed.
struct Nogoods {
    /// Smallest first.
    sets: Vec<Vec<Term>>,
    /// Whether every set that includes none of them is consistent.
    are_all: bool,
}

impl Nogoods {
    const NONE: Nogoods = Nogoods { sets: Vec::new(), are_all: true };

    /// The nogoods that are found quickly and without a question. The consistency check catches any others.
    fn find(space: &mut Workspace) -> Result<Nogoods, EngineError> {
        let query = Query::of_goal(space.terms, Term::name(symbol::FALSE));
        ProgramAnalysis::of(space.kb, space.terms, &query)?;
        let mut search = Search::new(space, &query, AbducibleKind::Assumables, Dialogue::Closed);
        let finished = search.grow(space, 5 * FIRST_STAGE).unwrap_or(false);
        let circuit = search.network.towards(&search.answers(space.terms).1);
        let labels = label(&circuit, &[], AbductionLimits::QUICK, &mut Meter::new(space.budget.clone()));
        let (plain, conditional): (Vec<Candidate>, Vec<Candidate>) = (labels.sets.iter().flatten())
            .map(|set| Candidate::new(&search.network, set))
            .partition(|candidate| candidate.denials.is_empty());
        let is_exact = finished && search.oracle.incompleteness.is_empty() && !search.abducibles.has_ranged();
        Ok(Nogoods {
            sets: plain.into_iter().map(|candidate| Vec::from_iter(candidate.atoms)).collect(),
            are_all: is_exact && labels.cut.is_none() && conditional.is_empty(),
        })
    }

    /// Those whose atoms are all hypotheses of `network`.
    fn within(&self, network: &Network) -> Vec<Set> {
        if self.sets.first().is_some_and(Vec::is_empty) {
            // The knowledge base is inconsistent: no atom may be assumed, but proofs that assume nothing still count.
            return network.atoms().map(|atom| Set::from_iter([atom])).collect();
        }
        let translated =
            |atoms: &Vec<Term>| atoms.iter().map(|&atom| network.number(Claim::Atom(atom))).collect();
        self.sets.iter().filter_map(translated).collect()
    }

    fn refute(&self, atoms: &[Term]) -> bool {
        !atoms.is_empty() && self.sets.iter().any(|nogood| nogood.iter().all(|atom| atoms.contains(atom)))
    }
}

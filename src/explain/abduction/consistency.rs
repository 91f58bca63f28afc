//! The consistency check, which turns the sets that label an answer into its explanations.
//!
//! A set may require some goals to fail, and always requires `false` to. The default engine tests each such goal
//! against the set's atoms. If one has a proof, further atoms may still defeat that proof, by proving a goal that it
//! negates (Eshghi and Kowalski's consistency derivation). So the set is extended in each such way and tried again.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::labels::label;
use super::network::{Claim, Network};
use super::oracle::{Dialogue, Oracle};
use super::set::Set;
use super::tabling::Search;
use super::{AbducibleKind, AbductionLimits, Interruption};
use crate::explain::Workspace;
use crate::host::Meter;
use crate::logic::{Query, Term};

/// The most steps spent on finding the proofs of a negated goal.
const MOST_STEPS: usize = 200_000;

/// Atoms to assume, and goals that must then have no proof.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Candidate {
    pub atoms: BTreeSet<Term>,
    pub denials: BTreeSet<Term>,
}

impl Candidate {
    pub fn new(network: &Network, set: &Set) -> Candidate {
        let mut candidate = Candidate::default();
        for &member in set.members() {
            match network.claim(member) {
                Claim::Atom(atom) => candidate.atoms.insert(atom),
                Claim::Denial(goal) => candidate.denials.insert(goal),
                Claim::Outcome(_) => continue,
            };
        }
        candidate
    }

    fn with(&self, other: &Candidate) -> Candidate {
        Candidate { atoms: &self.atoms | &other.atoms, denials: &self.denials | &other.denials }
    }
}

pub struct ConsistencyCheck {
    kind: AbducibleKind,
    dialogue: Dialogue,
    limits: AbductionLimits,
    /// `false`, where it has to be tested.
    constraint: Option<Term>,
    ways: FxHashMap<Term, Rc<[Candidate]>>,
    /// Whether a way to extend a set may have been overlooked.
    pub gave_up: bool,
}

impl ConsistencyCheck {
    pub fn new(
        kind: AbducibleKind,
        dialogue: Dialogue,
        limits: AbductionLimits,
        constraint: Option<Term>,
    ) -> ConsistencyCheck {
        ConsistencyCheck { kind, dialogue, limits, constraint, ways: FxHashMap::default(), gave_up: false }
    }

    pub fn has_extended(&self) -> bool {
        !self.ways.is_empty()
    }

    /// Adds to `accepted` the minimal sets of atoms that include one of the `candidates` and make its negations hold.
    pub fn check_consistency(
        &mut self,
        space: &mut Workspace,
        oracle: &mut Oracle,
        candidates: Vec<Candidate>,
        accepted: &mut Vec<Vec<Term>>,
    ) -> Result<(), Interruption> {
        if self.constraint.is_none() && candidates.iter().all(|candidate| candidate.denials.is_empty()) {
            accepted.extend(candidates.into_iter().map(|candidate| Vec::from_iter(candidate.atoms)));
            return Ok(());
        }
        let mut extensions_left = self.limits.width;
        let mut pending: BTreeSet<(usize, Candidate)> =
            candidates.into_iter().map(|c| (c.atoms.len(), c)).collect();
        let mut seen = BTreeSet::new();
        while let Some((_, candidate)) = pending.pop_first() {
            space.budget.check(seen.len() * 256)?;
            if accepted.iter().any(|atoms| atoms.iter().all(|atom| candidate.atoms.contains(atom))) {
                continue;
            }
            let atoms = Vec::from_iter(candidate.atoms.iter().copied());
            let Some(proved) = self.violated(space, oracle, &candidate, &atoms)? else {
                accepted.push(atoms);
                continue;
            };
            for extended in self.extensions(space, oracle, &candidate, &proved)? {
                if extended != candidate && !seen.contains(&extended) {
                    let Some(left) = extensions_left.checked_sub(1) else {
                        self.gave_up = true;
                        break;
                    };
                    extensions_left = left;
                    seen.insert(extended.clone());
                    pending.insert((extended.atoms.len(), extended));
                }
            }
        }
        Ok(())
    }

    /// `None` if no negated goal can have a proof; otherwise those that more atoms might defeat.
    fn violated(
        &mut self,
        space: &mut Workspace,
        oracle: &mut Oracle,
        candidate: &Candidate,
        atoms: &[Term],
    ) -> Result<Option<Vec<Term>>, Interruption> {
        let mut violated = Vec::new();
        // A proof that assumes nothing counts even if the knowledge base is inconsistent.
        for &goal in candidate.denials.iter().chain(self.constraint.iter().filter(|_| !atoms.is_empty())) {
            match oracle.proves(space, goal, atoms) {
                Ok(Some(false)) => {}
                Ok(_) if oracle.reachable(space, goal).negates => violated.push(goal),
                Ok(_) => return Ok(Some(Vec::new())),
                Err(Interruption::Error(_)) if self.kind == AbducibleKind::MissingFacts => {
                    return Ok(Some(Vec::new()));
                }
                Err(interruption) => return Err(interruption),
            }
        }
        Ok((!violated.is_empty()).then_some(violated))
    }

    fn extensions(
        &mut self,
        space: &mut Workspace,
        oracle: &mut Oracle,
        candidate: &Candidate,
        proved: &[Term],
    ) -> Result<Vec<Candidate>, Interruption> {
        let mut defeaters = BTreeSet::new();
        for &goal in proved {
            let ways = self.ways_to(space, oracle, goal)?;
            defeaters.extend(
                ways.iter().filter(|way| way.atoms.is_subset(&candidate.atoms)).flat_map(|way| &way.denials),
            );
        }
        let mut extended = Vec::new();
        for goal in defeaters {
            extended.extend(self.ways_to(space, oracle, goal)?.iter().map(|way| candidate.with(way)));
        }
        Ok(extended)
    }

    /// The minimal conditions under which `goal` has a proof.
    fn ways_to(
        &mut self,
        space: &mut Workspace,
        oracle: &mut Oracle,
        goal: Term,
    ) -> Result<Rc<[Candidate]>, Interruption> {
        if let Some(known) = self.ways.get(&goal) {
            return Ok(Rc::clone(known));
        }
        let query = Query::of_goal(space.terms, goal);
        let mut search = Search::new(space, &query, self.kind, self.dialogue);
        let finished = search.grow(space, MOST_STEPS)?;
        let circuit = search.network.towards(&search.answers(space.terms).1);
        let labels = label(&circuit, &[], self.limits, &mut Meter::new(space.budget.clone()));
        self.gave_up |= !finished || labels.cut.is_some() || search.abducibles.gave_up;
        oracle.record_incompleteness(space, &search.oracle.incompleteness)?;
        let ways = labels.sets.iter().flatten().map(|set| Candidate::new(&search.network, set)).collect();
        Ok(Rc::clone(self.ways.entry(goal).or_insert(ways)))
    }
}

//! Minimal hitting sets, smallest first.
//!
//! This is Reiter's tree, searched by iterative deepening. A branch that takes one member of a conflict
//! rules out the members before it, so no set is reached twice, and a count of disjoint conflicts bounds how
//! many more members a set needs. Where the conflicts are too many to list, they are found as needed.

use super::network::{Circuit, Node};
use super::set::{Hypothesis, Set, smaller_than};
use super::{AbductionLimits, SAMPLE};
use crate::host::{Cutoff, Meter};

pub struct HittingSets {
    pub sets: Vec<Set>,
    pub cut: Option<Cutoff>,
    /// None with fewer members is left out.
    pub complete_below: usize,
}

/// The minimal sets that meet all `conflicts`, and every other set from which the root of `source` follows.
pub fn hitting_sets(
    conflicts: Vec<Set>,
    source: Option<(&Circuit, Node)>,
    limits: AbductionLimits,
    meter: &mut Meter,
) -> HittingSets {
    // The member of a singleton conflict is in every hitting set.
    let (single, conflicts): (Vec<Set>, Vec<Set>) =
        conflicts.into_iter().partition(|conflict| conflict.len() == 1);
    let forced: Set = single.iter().flat_map(Set::members).copied().collect();
    let inputs = source.iter().flat_map(|(circuit, _)| &circuit.inputs).map(|input| &input.0);
    let bound =
        conflicts.iter().flat_map(Set::members).chain(inputs).max().map_or(0, |last| last.index() + 1);
    let choices = |number| if forced.contains(Hypothesis(number)) { Choice::Chosen } else { Choice::Free };
    let (choices, marks) = ((0..bound as u32).map(choices).collect(), vec![0; bound]);
    let mut tree = Tree { conflicts, source, choices, marks, stamp: 0, found: Vec::new(), limits };
    let mut size = 0;
    let cut = loop {
        match tree.search(size, meter) {
            Ok(Some(next)) => size = next,
            Ok(None) => break None,
            Err(cut) => break Some(cut),
        }
    };
    meter.allowance = None;
    if cut.is_some() {
        let whole = smaller_than(&tree.found, size).len();
        tree.found.truncate(whole.max(SAMPLE) + 1);
    }
    HittingSets {
        sets: tree.found.iter().map(|set| set.union(&forced)).collect(),
        cut,
        complete_below: size + forced.len(),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Choice {
    Free,
    Chosen,
    RuledOut,
}

/// A node of the tree: the members of the conflict that it branches on, of which `tried` have been taken.
struct Branching {
    members: Vec<Hypothesis>,
    tried: usize,
    /// The conflicts that are not met, among the first `known`.
    unmet: Vec<usize>,
    known: usize,
}

struct Tree<'a> {
    conflicts: Vec<Set>,
    source: Option<(&'a Circuit, Node)>,
    choices: Vec<Choice>,
    /// A hypothesis is marked while its entry equals `stamp`.
    marks: Vec<u64>,
    stamp: u64,
    found: Vec<Set>,
    limits: AbductionLimits,
}

impl Tree<'_> {
    /// Finds the sets of exactly `size` members, and returns the next size that there may be sets of.
    fn search(&mut self, size: usize, meter: &mut Meter) -> Result<Option<usize>, Cutoff> {
        let mut next_size = None;
        let mut path: Vec<Branching> = Vec::new();
        let mut entered = self.enter(&path, size, &mut next_size, meter)?;
        loop {
            path.extend(entered.take());
            let Some(last) = path.last_mut() else { return Ok(next_size) };
            if let Some(before) = last.tried.checked_sub(1) {
                self.choices[last.members[before].index()] = Choice::RuledOut;
            }
            if let Some(member) = last.members.get(last.tried) {
                self.choices[member.index()] = Choice::Chosen;
                last.tried += 1;
                entered = self.enter(&path, size, &mut next_size, meter)?;
            } else {
                last.members.iter().for_each(|member| self.choices[member.index()] = Choice::Free);
                meter.bytes -= last.unmet.len() * 8;
                path.pop();
            }
        }
    }

    /// Looks at the set that `path` has chosen, and says how to go on from it, if at all.
    fn enter(
        &mut self,
        path: &[Branching],
        size: usize,
        next_size: &mut Option<usize>,
        meter: &mut Meter,
    ) -> Result<Option<Branching>, Cutoff> {
        let chosen: Set = path.iter().map(|step| step.members[step.tried - 1]).collect();
        let (inherited, known) = path.last().map_or((&[][..], 0), |last| (&last.unmet, last.known));
        let smaller = smaller_than(&self.found, size);
        meter.spend(40 + 4 * path.len() + smaller.len() + 4 * inherited.len())?;
        if smaller.iter().any(|found| found.is_subset(&chosen)) {
            return Ok(None);
        }
        let newest = path.last().map(|last| last.members[last.tried - 1]);
        let inherited =
            inherited.iter().copied().filter(|&c| newest.is_none_or(|h| !self.conflicts[c].contains(h)));
        let is_unmet =
            |&c: &usize| !self.conflicts[c].members().iter().any(|&member| chosen.contains(member));
        let mut unmet: Vec<usize> = inherited.chain((known..self.conflicts.len()).filter(is_unmet)).collect();
        if unmet.is_empty() && !self.discover(&mut unmet, meter)? {
            meter.bytes += 48 + 4 * chosen.len();
            self.found.push(chosen);
            // Single and double faults are always listed in full.
            meter.allowance = self.limits.operations.filter(|_| size > 2);
            return if size > 2 && self.found.len() > self.limits.width {
                Err(Cutoff::Allowance)
            } else {
                Ok(None)
            };
        }
        let Some((tightest, needed)) = self.bound(&unmet, meter)? else { return Ok(None) };
        if path.len() + needed > size {
            *next_size = Some(next_size.unwrap_or(usize::MAX).min(path.len() + needed));
            if !self.found.is_empty() {
                meter.allowance = self.limits.operations.filter(|_| size > 2);
            }
            return Ok(None);
        }
        meter.bytes += unmet.len() * 8;
        let members = self.free(tightest).collect();
        Ok(Some(Branching { members, tried: 0, unmet, known: self.conflicts.len() }))
    }

    fn free(&self, conflict: usize) -> impl Iterator<Item = Hypothesis> {
        let members = self.conflicts[conflict].members().iter().copied();
        members.filter(|member| self.choices[member.index()] == Choice::Free)
    }

    /// The conflict with the fewest free members, and a lower bound on how many it takes to meet them all.
    /// There is none where some conflict can no longer be met.
    fn bound(&mut self, unmet: &[usize], meter: &mut Meter) -> Result<Option<(usize, usize)>, Cutoff> {
        self.stamp += 1;
        let (mut tightest, mut disjoint) = ((usize::MAX, 0), 0);
        for &conflict in unmet {
            meter.spend(2 * self.conflicts[conflict].len())?;
            tightest = tightest.min((self.free(conflict).count(), conflict));
            if self.free(conflict).all(|member| self.marks[member.index()] != self.stamp) {
                disjoint += 1;
                self.conflicts[conflict]
                    .members()
                    .iter()
                    .for_each(|member| self.marks[member.index()] = self.stamp);
            }
        }
        Ok((tightest.0 > 0).then_some((tightest.1, disjoint)))
    }

    /// Adds a conflict that the chosen set does not meet, if there is one.
    fn discover(&mut self, unmet: &mut Vec<usize>, meter: &mut Meter) -> Result<bool, Cutoff> {
        let Some((circuit, root)) = self.source else { return Ok(false) };
        let is_working = |part: Hypothesis| self.choices[part.index()] != Choice::Chosen;
        let Some(conflict) = circuit.support(root, is_working, meter)? else { return Ok(false) };
        unmet.push(self.conflicts.len());
        self.conflicts.push(circuit.minimise(root, &conflict, meter)?);
        Ok(true)
    }
}

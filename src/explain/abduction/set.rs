//! Sets of hypotheses, and the subsumption test on which all pruning rests.

use std::cmp::Ordering;
use std::rc::Rc;

/// Something that a proof may assume, numbered within one network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Hypothesis(pub u32);

impl Hypothesis {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Set {
    /// One bit for each member, modulo 128: enough to refute most inclusions at once.
    signature: u128,
    /// Sorted.
    members: Rc<[Hypothesis]>,
}

impl FromIterator<Hypothesis> for Set {
    fn from_iter<I: IntoIterator<Item = Hypothesis>>(members: I) -> Set {
        let mut members = Vec::from_iter(members);
        members.sort();
        members.dedup();
        let signature = members.iter().fold(0, |bits, member| bits | 1 << (member.0 % 128));
        Set { signature, members: members.into() }
    }
}

impl Set {
    pub fn members(&self) -> &[Hypothesis] {
        &self.members
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    pub fn contains(&self, member: Hypothesis) -> bool {
        self.signature >> (member.0 % 128) & 1 == 1 && self.members.binary_search(&member).is_ok()
    }

    #[inline]
    pub fn is_subset(&self, other: &Set) -> bool {
        self.signature & !other.signature == 0 && self.members.iter().all(|&member| other.contains(member))
    }

    pub fn union(&self, other: &Set) -> Set {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other.clone(),
            (_, true) => self.clone(),
            _ => self.members.iter().chain(other.members()).copied().collect(),
        }
    }

    /// The size that the union would have.
    pub fn len_with(&self, other: &Set) -> usize {
        let (mut a, mut b, mut shared) = (0, 0, 0);
        while self.signature & other.signature != 0 && a < self.len() && b < other.len() {
            match self.members[a].cmp(&other.members[b]) {
                Ordering::Less => a += 1,
                Ordering::Greater => b += 1,
                Ordering::Equal => (a, b, shared) = (a + 1, b + 1, shared + 1),
            }
        }
        self.len() + other.len() - shared
    }

    /// Drops each member in turn, as long as what is left `suffices`.
    pub fn shrunk<E>(&self, mut suffices: impl FnMut(&Set) -> Result<bool, E>) -> Result<Set, E> {
        let mut kept = self.clone();
        for &member in self.members() {
            let fewer = kept.members.iter().copied().filter(|&other| other != member).collect();
            if suffices(&fewer)? {
                kept = fewer;
            }
        }
        Ok(kept)
    }
}

/// Those of `sets`, which are sorted by size, that have fewer than `size` members.
pub fn smaller_than(sets: &[Set], size: usize) -> &[Set] {
    &sets[..sets.partition_point(|set| set.len() < size)]
}

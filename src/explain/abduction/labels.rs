//! The minimal sets of hypotheses under which each node holds: the labels of de Kleer's ATMS.
//!
//! Sets are taken smallest first, so one that a node accepts is never subsumed later. A label can be
//! exponentially large, so a node keeps only so many sets, and that width grows until nothing is dropped or
//! the allowance is spent. Then every root has its smallest sets, however many others there are.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::network::{Circuit, Node, Use};
use super::set::{Set, smaller_than};
use super::{AbductionLimits, SAMPLE};
use crate::host::{Cutoff, Meter};

const FIRST_WIDTH: usize = 4;
const WIDENING: usize = 8;
/// What it costs to make and look up a set, in comparisons of signatures.
const SET_COST: usize = 40;

pub struct Labels {
    /// For each root, its minimal sets, smallest first.
    pub sets: Vec<Vec<Set>>,
    pub cut: Option<Cutoff>,
}

/// Labels the roots with the sets that include no nogood. The nogoods are sorted by size.
pub fn label(circuit: &Circuit, nogoods: &[Set], limits: AbductionLimits, meter: &mut Meter) -> Labels {
    if let (&[_], false) = (&circuit.roots[..], circuit.has_choice) {
        let only: Set = circuit.inputs.iter().map(|input| input.0).collect();
        let is_good = !nogoods.iter().any(|nogood| nogood.is_subset(&only));
        return Labels { sets: vec![Vec::from_iter(is_good.then_some(only))], cut: None };
    }
    // A number of sets that is linear in the size of the network is always affordable.
    let allowance =
        limits.operations.map(|most| most.saturating_add(circuit.links.saturating_mul(20 * SET_COST)));
    let limits = AbductionLimits { operations: allowance, ..limits.widened(circuit.links) };
    let (mut width, held) = (FIRST_WIDTH, meter.bytes);
    let mut best = Pass::new(circuit, nogoods, width);
    let mut ended = best.run(meter);
    while ended.is_ok() && best.smallest_dropped.is_some() && (width < limits.width || best.found() == 0) {
        width =
            if width < limits.width { width.saturating_mul(WIDENING).min(limits.width) } else { width * 2 };
        (meter.allowance, meter.bytes) = (limits.operations.filter(|_| best.found() > 0), held);
        let mut wider = Pass::new(circuit, nogoods, width);
        ended = wider.run(meter);
        if ended.is_ok() || wider.found() > best.found() {
            best = wider;
        }
    }
    meter.allowance = None;
    let mut cut = ended.err().or(best.smallest_dropped.map(|_| Cutoff::Allowance));
    let sets = best.root_labels(meter, &mut cut);
    Labels { sets, cut }
}

/// A queued union of two sets, for the label of `to`. Each is given by a node and a place in its label.
struct Offer {
    to: Node,
    parts: [(Node, u32); 2],
}

struct Pass<'a> {
    circuit: &'a Circuit,
    nogoods: &'a [Set],
    width: usize,
    labels: Vec<Vec<Set>>,
    /// By the size of the union.
    offers: BTreeMap<usize, Vec<Offer>>,
    seen: FxHashSet<(Node, Set)>,
    /// The nodes whose labels lack a set.
    lacking: Vec<bool>,
    /// The size of the smallest set that was dropped. All smaller sets were found.
    smallest_dropped: Option<usize>,
}

impl<'a> Pass<'a> {
    fn new(circuit: &'a Circuit, nogoods: &'a [Set], width: usize) -> Self {
        let (labels, lacking) = (vec![Vec::new(); circuit.uses.len()], vec![false; circuit.uses.len()]);
        let (offers, seen, smallest_dropped) = Default::default();
        Pass { circuit, nogoods, width, labels, offers, seen, lacking, smallest_dropped }
    }

    fn found(&self) -> usize {
        self.circuit.roots.iter().map(|root| self.labels[root.index()].len()).sum()
    }

    fn run(&mut self, meter: &mut Meter) -> Result<(), Cutoff> {
        let mut size = 0;
        let ended = self.drain(&mut size, meter);
        if ended.is_err() {
            self.smallest_dropped.get_or_insert(size);
            self.lacking.fill(true);
        }
        (self.offers, self.seen) = Default::default();
        ended
    }

    fn drain(&mut self, size: &mut usize, meter: &mut Meter) -> Result<(), Cutoff> {
        self.take(Node::TRUE, Set::default(), meter)?;
        for &(hypothesis, node) in &self.circuit.inputs {
            self.take(node, Set::from_iter([hypothesis]), meter)?;
        }
        while let Some((next, offers)) = self.offers.pop_first() {
            *size = next;
            for Offer { to, parts } in offers {
                meter.bytes -= size_of::<Offer>();
                if !self.lacking[to.index()] {
                    let [a, b] = parts.map(|(node, place)| &self.labels[node.index()][place as usize]);
                    let is_new = !a.is_empty() && !b.is_empty();
                    meter.bytes += if is_new { next * 4 } else { 0 };
                    self.take(to, a.union(b), meter)?;
                }
            }
        }
        Ok(())
    }

    /// Adds `set` to the label of `node` unless it is subsumed, and queues its unions with other labels.
    fn take(&mut self, node: Node, set: Set, meter: &mut Meter) -> Result<(), Cutoff> {
        meter.spend(SET_COST + set.len())?;
        if !self.seen.insert((node, set.clone())) {
            return Ok(());
        }
        meter.bytes += 112;
        // If the query has one answer, no superset of a set that already gives it is of any use.
        let answered = if let [root] = self.circuit.roots[..] { &self.labels[root.index()][..] } else { &[] };
        let nogoods = smaller_than(self.nogoods, set.len() + 1);
        for subsumers in
            [smaller_than(&self.labels[node.index()], set.len()), smaller_than(answered, set.len()), nogoods]
        {
            meter.spend(subsumers.len())?;
            if subsumers.iter().any(|other| other.is_subset(&set)) {
                return Ok(());
            }
        }
        let place = self.labels[node.index()].len();
        if place >= self.width {
            self.lacking[node.index()] = true;
            self.smallest_dropped.get_or_insert(set.len());
            return Ok(());
        }
        self.labels[node.index()].push(set.clone());
        for &Use { partner, conclusion } in &self.circuit.uses[node.index()] {
            let others =
                if self.lacking[conclusion.index()] { &[][..] } else { &self.labels[partner.index()] };
            meter.bytes += others.len() * size_of::<Offer>();
            meter.spend(others.len() * (SET_COST / 2 + set.len()))?;
            for (other, other_place) in others.iter().zip(0..) {
                let offer = Offer { to: conclusion, parts: [(node, place as u32), (partner, other_place)] };
                self.offers.entry(set.len_with(other)).or_default().push(offer);
            }
        }
        Ok(())
    }

    /// The labels of the roots. Where one lacks sets, it keeps those of the sizes that are complete, and a
    /// sample of the next smallest, each made minimal.
    fn root_labels(mut self, meter: &mut Meter, cut: &mut Option<Cutoff>) -> Vec<Vec<Set>> {
        let circuit = self.circuit;
        let mut pending: Vec<usize> = (0..self.lacking.len()).filter(|&node| self.lacking[node]).collect();
        while let Some(node) = pending.pop() {
            let later = circuit.uses[node].iter().map(|used| used.conclusion.index());
            pending.extend(later.filter(|&next| !std::mem::replace(&mut self.lacking[next], true)));
        }
        let exact = self.smallest_dropped.unwrap_or(usize::MAX);
        let share =
            SAMPLE / circuit.roots.iter().filter(|root| self.lacking[root.index()]).count().max(1) + 1;
        // Each check runs the whole circuit, so there are only so many.
        let mut checks = 0..10 * SAMPLE;
        let mut label_of = |root: &Node| {
            let mut sets = std::mem::take(&mut self.labels[root.index()]);
            let sure = if self.lacking[root.index()] { smaller_than(&sets, exact).len() } else { sets.len() };
            for set in sets.split_off(sure) {
                if sets.len() >= share.max(sure + 1) || set.len() > exact && checks.next().is_none() {
                    break;
                }
                match if set.len() == exact { Ok(set) } else { circuit.minimise(*root, &set, meter) } {
                    Ok(set) if sets.contains(&set) => {}
                    Ok(set) => sets.push(set),
                    Err(stop) => {
                        *cut = Some(stop);
                        break;
                    }
                }
            }
            sets.sort_by_key(Set::len);
            sets
        };
        circuit.roots.iter().map(&mut label_of).collect()
    }
}

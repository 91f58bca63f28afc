//! The exact number of models, as #SAT solvers count them.
//!
//! Give one proposition each value in turn and add the two counts. After propagation, what is left falls into
//! components that share no proposition, whose counts multiply; and the count of each component is cached,
//! since the same one turns up under many assignments.

use num_bigint::BigUint;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

use super::Formula;
use super::formula::Signed;
use super::propagation::Assignment;
use crate::host::{Meter, Stop};

/// Past this size the cache starts afresh.
const CACHE_BYTES: usize = 256 << 20;

/// Open propositions, and the disjunctions not yet true that link them. These fix what remains of the formula.
#[derive(Default, PartialEq, Eq, Hash)]
struct Component {
    propositions: Vec<u32>,
    disjunctions: Vec<u32>,
    /// The proposition to branch on.
    pivot: usize,
}

impl Component {
    fn bytes(&self) -> usize {
        128 + 5 * self.propositions.len() + 4 * self.disjunctions.len()
    }
}

/// The models under one assignment: `product` times the counts of the `pending` components.
#[derive(Default)]
struct Branch {
    product: BigUint,
    pending: Vec<Component>,
}

/// A component that is being counted.
struct Frame {
    component: Component,
    mark: usize,
    /// The count with the pivot false, once that is known.
    first: Option<BigUint>,
    /// The branch of which this component is a factor.
    outer: Branch,
}

struct Counter<'a> {
    assignment: Assignment<'a>,
    cache: FxHashMap<Component, BigUint>,
    cache_bytes: usize,
    /// The memory of the components that are pending or being counted.
    open_bytes: usize,
    /// Which split last visited each proposition and each disjunction.
    visited: [Vec<u64>; 2],
    splits: u64,
}

impl Formula {
    pub fn count_models(&self, meter: &mut Meter) -> Result<BigUint, Stop> {
        let mut counter = Counter {
            assignment: Assignment::new(self),
            cache: FxHashMap::default(),
            cache_bytes: 0,
            open_bytes: 0,
            visited: [vec![0; self.propositions], vec![0; self.disjunctions.len()]],
            splits: 0,
        };
        let mut branch = counter.split(&(0..self.propositions as u32).collect::<Vec<_>>());
        let mut frames: Vec<Frame> = Vec::new();
        loop {
            let size = frames.last().map_or(0, |frame| frame.component.bytes() / 16);
            let work = 1 + size + branch.product.bits() as usize / 512;
            meter.spend_holding(work, || self.bytes() + counter.cache_bytes + counter.open_bytes)?;
            if let Some(component) = branch.pending.pop() {
                if let Some(count) = counter.known(&component) {
                    branch.product *= count;
                    counter.open_bytes -= component.bytes();
                } else {
                    let mark = counter.assignment.mark();
                    let inner = counter.branch(&component, false);
                    frames.push(Frame {
                        component,
                        mark,
                        first: None,
                        outer: std::mem::replace(&mut branch, inner),
                    });
                }
                continue;
            }
            let Some(mut frame) = frames.pop() else { return Ok(branch.product) };
            counter.assignment.undo(frame.mark);
            if let Some(first) = frame.first {
                let count = first + branch.product;
                branch = frame.outer;
                branch.product *= &count;
                counter.remember(frame.component, count);
            } else {
                frame.first = Some(branch.product);
                branch = counter.branch(&frame.component, true);
                frames.push(frame);
            }
        }
    }
}

impl Counter<'_> {
    fn known(&self, component: &Component) -> Option<BigUint> {
        if component.disjunctions.len() == 1 {
            return Some((BigUint::one() << component.propositions.len()) - 1_u8);
        }
        self.cache.get(component).cloned()
    }

    fn remember(&mut self, component: Component, count: BigUint) {
        if self.cache_bytes > CACHE_BYTES {
            self.cache.clear();
            self.cache_bytes = 0;
        }
        self.open_bytes -= component.bytes();
        self.cache_bytes += component.bytes();
        self.cache.insert(component, count);
    }

    fn branch(&mut self, component: &Component, value: bool) -> Branch {
        if self.assignment.assume(Signed::new(component.pivot, value)) {
            self.split(&component.propositions)
        } else {
            Branch { product: BigUint::zero(), pending: Vec::new() }
        }
    }

    /// The components among `propositions`. One that nothing constrains doubles the count.
    fn split(&mut self, propositions: &[u32]) -> Branch {
        self.splits += 1;
        let (mut free, mut pending) = (0_usize, Vec::new());
        for &proposition in propositions {
            if !self.assignment.is_open(proposition as usize)
                || self.visited[0][proposition as usize] == self.splits
            {
                continue;
            }
            if self.assignment.constraints(proposition as usize).next().is_none() {
                free += 1;
            } else {
                let component = self.component_of(proposition);
                self.open_bytes += component.bytes();
                pending.push(component);
            }
        }
        Branch { product: BigUint::one() << free, pending }
    }

    fn component_of(&mut self, start: u32) -> Component {
        let (assignment, split) = (&self.assignment, self.splits);
        let mut is_new =
            |side: usize, place: usize| std::mem::replace(&mut self.visited[side][place], split) != split;
        is_new(0, start as usize);
        let (mut propositions, mut disjunctions, mut degrees) = (vec![start], Vec::new(), Vec::new());
        while let Some(&proposition) = propositions.get(degrees.len()) {
            let mut degree = 0_usize;
            for place in assignment.constraints(proposition as usize) {
                degree += 1;
                if is_new(1, place as usize) {
                    disjunctions.push(place);
                    let parts =
                        assignment.formula.disjunctions[place as usize].iter().map(|part| part.proposition());
                    propositions
                        .extend(parts.filter(|&p| assignment.is_open(p) && is_new(0, p)).map(|p| p as u32));
                }
            }
            degrees.push(degree);
        }
        // Among the most constrained, the one midway through the search is likeliest to cut it in halves.
        let middle = degrees.len() / 2;
        let best = (0..degrees.len()).max_by_key(|&at| (degrees[at], std::cmp::Reverse(at.abs_diff(middle))));
        let pivot = propositions[best.unwrap_or(0)] as usize;
        propositions.sort_unstable();
        disjunctions.sort_unstable();
        Component { propositions, disjunctions, pivot }
    }
}

//! The likeliest prime implicants of a diagram: minimal sets of outcomes that make it true whatever else happens.
//!
//! An implicant either fixes the first choice, or is an implicant of the conjunction of all its branches (Coudert and
//! Madre). A* follows those steps, guided by the weight of the best implicant below each function.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::diagram::Bdd;
use super::program::Outcome;
use super::{Compiled, as_stop};
use crate::host::{Meter, Stop};

/// The logarithm of a weight, in fixed point so that sums do not depend on their order.
type Score = i64;

#[derive(Clone, Copy)]
struct Step {
    outcome: Option<Outcome>,
    score: Score,
    rest: Bdd,
}

impl Compiled {
    /// At most `most` of them, the likeliest first. `weights` are those of each choice's alternatives.
    pub fn implicants(
        &mut self,
        function: Bdd,
        weights: &[Vec<f64>],
        most: usize,
        meter: &mut Meter,
    ) -> Result<Vec<Vec<Outcome>>, Stop> {
        let mut known = FxHashMap::from_iter([(Bdd::TRUE, (0, Vec::new()))]);
        let mut pending = Vec::from_iter((function != Bdd::FALSE).then_some(function));
        while let Some(&next) = pending.last() {
            let waiting = pending.len();
            if !known.contains_key(&next) {
                let steps = self.steps(next, weights, meter)?;
                pending.extend(steps.iter().map(|step| step.rest).filter(|rest| !known.contains_key(rest)));
                if pending.len() > waiting {
                    continue;
                }
                let best = steps.iter().map(|step| step.score + known[&step.rest].0).max().unwrap_or(0);
                meter.bytes += 96 + size_of_val(&steps[..]);
                known.insert(next, (best, steps));
            }
            pending.pop();
        }
        // Each partial implicant has the one that it extends, its last outcome and its function. Ties go to the newest.
        let (mut partial, mut found) = (vec![(0, None, function)], Vec::<Vec<Outcome>>::new());
        let mut queue = BinaryHeap::from_iter(known.get(&function).map(|entry| (entry.0, 0)));
        while found.len() < most
            && let Some((bound, at)) = queue.pop()
        {
            let (best, steps) = &known[&partial[at].2];
            for step in steps.iter().rev() {
                queue.push((bound - best + step.score + known[&step.rest].0, partial.len()));
                partial.push((at, step.outcome, step.rest));
            }
            meter.bytes += 64 * steps.len();
            meter.spend(1 + steps.len()).map_err(as_stop)?;
            if partial[at].2 == Bdd::TRUE {
                let chain = std::iter::successors(Some(at), |&at| (at > 0).then(|| partial[at].0));
                let mut outcomes: Vec<Outcome> = chain.filter_map(|at| partial[at].1).collect();
                outcomes.sort_unstable();
                meter.spend(outcomes.len() * (1 + found.len())).map_err(as_stop)?;
                // A subset is likelier, and so has come before.
                let is_within =
                    |other: &Vec<Outcome>| other.iter().all(|one| outcomes.binary_search(one).is_ok());
                if !found.iter().any(is_within) {
                    found.push(outcomes);
                }
            }
        }
        Ok(found)
    }

    fn steps(&mut self, function: Bdd, weights: &[Vec<f64>], meter: &mut Meter) -> Result<Vec<Step>, Stop> {
        let Some((choice, branches)) = self.branches(function) else { return Ok(Vec::new()) };
        let mut parts: Vec<Bdd> = branches.iter().map(|branch| branch.1).collect();
        meter.spend(parts.len()).map_err(as_stop)?;
        let common = self.diagram.all(&mut parts, meter).map_err(as_stop)?;
        let fixing =
            branches.into_iter().filter(|branch| branch.1 != common).map(|(alternative, rest)| Step {
                outcome: Some(Outcome { choice, alternative }),
                score: (weights[choice][alternative].ln() * 1e9) as Score - 1,
                rest,
            });
        Ok(fixing
            .chain((common != Bdd::FALSE).then_some(Step { outcome: None, score: 0, rest: common }))
            .collect())
    }
}

//! Vector composition: the diagram of an atom in one pass over those of its premises.
//!
//! A table of conditional probabilities has a body for each of its rows, and conjoining and disjoining those would
//! rebuild the parents' diagrams dozens of times. Where the table's own choices lie below all that the parents depend on,
//! one walk down the parents together is enough. At its leaves the parents are constants, and only the choices are left.

use rustc_hash::FxHashMap;

use super::diagram::{Bdd, Diagram};
use super::program::Body;
use crate::host::{Cutoff, Meter};
use crate::semantics::Signed;

pub const MOST_OPERANDS: usize = 8;

/// The cofactors of the operands under one path. The unused places are true.
type Tuple = [Bdd; MOST_OPERANDS];

impl Diagram {
    /// The disjunction of `bodies`, given the function of each premise.
    pub(super) fn any(
        &mut self,
        bodies: &[Body],
        value: &dyn Fn(Signed) -> Bdd,
        meter: &mut Meter,
    ) -> Result<Bdd, Cutoff> {
        let (mut failures, mut parts) = (Vec::with_capacity(bodies.len()), Vec::new());
        for body in bodies {
            meter.spend(1)?;
            parts.clear();
            parts.extend(body.iter().map(|&part| value(part)));
            failures.push(!self.all(&mut parts, meter)?);
        }
        Ok(!self.all(&mut failures, meter)?)
    }

    /// The same, where all the variables of the atoms in `operands` lie above those of the other premises.
    pub(super) fn compose(
        &mut self,
        bodies: &[Body],
        operands: &[usize],
        value: &dyn Fn(Signed) -> Bdd,
        meter: &mut Meter,
    ) -> Result<Bdd, Cutoff> {
        let mut tuple: Tuple = [Bdd::TRUE; MOST_OPERANDS];
        tuple.iter_mut().zip(operands).for_each(|(place, &atom)| *place = value(Signed::new(atom, true)));
        let mut known = FxHashMap::<Tuple, Bdd>::default();
        // Each tuple that waits, with its level, its high cofactor, and the result for its low one once that is known.
        let mut frames: Vec<(Tuple, u32, Tuple, Option<Bdd>)> = Vec::new();
        loop {
            let mut result = loop {
                if let Some(&result) = known.get(&tuple) {
                    break result;
                }
                meter.spend(2)?;
                let used = &tuple[..operands.len()];
                let level = used.iter().map(|&part| self.level(part)).fold(u32::MAX, u32::min);
                if level == u32::MAX {
                    let fixed =
                        |part: Signed| match operands.iter().position(|&atom| atom == part.proposition()) {
                            Some(place) => tuple[place].signed(part.value()),
                            None => value(part),
                        };
                    let leaf = self.any(bodies, &fixed, meter)?;
                    break *known.entry(tuple).or_insert(leaf);
                }
                let (mut low, mut high) = (tuple, tuple);
                for (place, &part) in used.iter().enumerate() {
                    [low[place], high[place]] = self.cofactors(part, level);
                }
                frames.push((std::mem::replace(&mut tuple, low), level, high, None));
            };
            loop {
                let Some((whole, level, high, low)) = frames.last_mut() else { return Ok(result) };
                let Some(low) = low.replace(result) else {
                    tuple = *high;
                    break;
                };
                result = self.decide(*level, [low, result], meter)?;
                if known.len() == known.capacity() {
                    meter.reserve(known.len() * 2 * size_of::<Tuple>())?;
                }
                known.insert(*whole, result);
                frames.pop();
            }
        }
    }
}

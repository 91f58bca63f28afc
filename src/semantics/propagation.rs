//! Partial interpretations with unit propagation, and the models of a formula: in order, and their number.

use num_bigint::BigUint;

use super::Formula;
use super::compilation::{Definition, Dyadic, GroundProgram, Outcome};
use super::formula::Signed;
use crate::host::{Meter, Stop};
use crate::logic::Term;

/// Truth values for some propositions, closed under what they force.
struct Assignment<'a> {
    pub formula: &'a Formula,
    /// For each signed proposition, the disjunctions that it stands in.
    occurrences: Vec<Vec<u32>>,
    values: Vec<Option<bool>>,
    /// For each disjunction, how many of its parts are true and how many false.
    tallies: Vec<[u32; 2]>,
    trail: Vec<Signed>,
}

impl<'a> Assignment<'a> {
    /// What the facts force. Definite clauses never contradict each other.
    pub fn new(formula: &'a Formula) -> Assignment<'a> {
        let mut occurrences = vec![Vec::new(); formula.propositions * 2];
        for (place, parts) in formula.disjunctions.iter().enumerate() {
            parts.iter().for_each(|part| occurrences[part.index()].push(place as u32));
        }
        let (values, tallies) = (vec![None; formula.propositions], vec![[0; 2]; formula.disjunctions.len()]);
        let mut assignment = Assignment { formula, occurrences, values, tallies, trail: Vec::new() };
        for parts in formula.disjunctions.iter().filter(|parts| parts.len() == 1) {
            assignment.assume(parts[0]);
        }
        assignment
    }

    pub fn is_open(&self, proposition: usize) -> bool {
        self.values[proposition].is_none()
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Makes `signed` true, with all that it forces. Returns whether that is free of contradiction.
    pub fn assume(&mut self, signed: Signed) -> bool {
        let mut forced = vec![signed];
        while let Some(signed) = forced.pop() {
            match self.values[signed.proposition()] {
                Some(value) if value == signed.value() => continue,
                Some(_) => return false,
                None => self.values[signed.proposition()] = Some(signed.value()),
            }
            self.trail.push(signed);
            self.tally(signed, 1);
            for &place in &self.occurrences[signed.opposite().index()] {
                let (parts, [refuted, satisfied]) =
                    (&self.formula.disjunctions[place as usize], self.tallies[place as usize]);
                if satisfied == 0 && refuted as usize + 1 >= parts.len() {
                    match parts.iter().find(|part| self.is_open(part.proposition())) {
                        Some(&last) => forced.push(last),
                        None => return false,
                    }
                }
            }
        }
        true
    }

    pub fn undo(&mut self, mark: usize) {
        for signed in self.trail.split_off(mark) {
            self.values[signed.proposition()] = None;
            self.tally(signed, -1);
        }
    }

    fn tally(&mut self, signed: Signed, change: i32) {
        for (side, part) in [signed.opposite(), signed].into_iter().enumerate() {
            for &place in &self.occurrences[part.index()] {
                let tally = &mut self.tallies[place as usize][side];
                *tally = tally.wrapping_add_signed(change);
            }
        }
    }
}

impl Formula {
    /// If a fair coin is tossed for each proposition that the facts leave open, the models are the worlds in which no
    /// disjunction fails.
    pub fn count_models(&self, meter: &mut Meter) -> Result<BigUint, Stop> {
        let (assignment, mut program) = (Assignment::new(self), GroundProgram::default());
        let mut coins = vec![None; self.propositions];
        for (parts, _) in self.disjunctions.iter().zip(&assignment.tallies).filter(|(_, tally)| tally[1] == 0)
        {
            let opposite = |part: &Signed| {
                let coin = *coins[part.proposition()].get_or_insert_with(|| {
                    program.choices.push(vec![0.5; 2]);
                    program.add(Definition::Outcome(Outcome {
                        choice: program.choices.len() - 1,
                        alternative: 0,
                    }))
                });
                Signed::new(coin.proposition(), !part.value())
            };
            let body =
                parts.iter().filter(|part| assignment.is_open(part.proposition())).map(opposite).collect();
            let failure = program.add(Definition::Rules(vec![body]));
            program.evidence.push(failure.opposite());
        }
        meter.spend_holding(self.disjunctions.len(), || 0)?;
        meter.bytes = 4 * self.bytes();
        let compiled = program.compile(meter)?;
        let open = (0..self.propositions).filter(|&one| assignment.is_open(one)).count();
        let shares: Vec<Dyadic> = compiled.weigh(&[compiled.evidence], meter)?;
        Ok(shares.into_iter().map(|share| share.of_interpretations(open)).sum())
    }

    /// The true atoms of the first `most` models in the order of a truth table, which begins with the minimal.
    pub fn models(&self, most: usize, meter: &mut Meter) -> Result<Vec<Vec<Term>>, Stop> {
        let mut assignment = Assignment::new(self);
        let mut models = Vec::new();
        // The atoms that were tried as false and are still to be tried as true.
        let mut choices: Vec<(usize, usize)> = Vec::new();
        let (mut from, mut consistent) = (0, true);
        while models.len() < most {
            meter.spend_holding(1, || self.bytes())?;
            if consistent {
                if let Some(atom) = (from..self.atoms.len()).find(|&atom| assignment.is_open(atom)) {
                    choices.push((atom, assignment.mark()));
                    (from, consistent) = (atom, assignment.assume(Signed::new(atom, false)));
                    continue;
                }
                let truths =
                    self.atoms.iter().zip(&assignment.values).filter(|(_, value)| **value == Some(true));
                models.push(truths.map(|(&atom, _)| atom).collect());
            }
            let Some((atom, mark)) = choices.pop() else { break };
            assignment.undo(mark);
            (from, consistent) = (atom, assignment.assume(Signed::new(atom, true)));
        }
        Ok(models)
    }
}

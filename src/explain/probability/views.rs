//! Two ways to see where a probability comes from: the worlds one by one, and the likeliest explanations.

use itertools::Itertools;

use super::{Likelihood, Model};
use crate::explain::abduction::Interruption;
use crate::semantics::compilation::{Bdd, Definition, Outcome, Probability, Semiring};

/// The most choices that a table of worlds has.
pub const MOST_COLUMNS: usize = 16;

pub struct World {
    /// One for each choice of the table.
    pub outcomes: Vec<Outcome>,
    pub weight: Probability,
    /// Of each instance.
    pub values: Vec<bool>,
    pub agrees_with_evidence: bool,
}

/// A minimal set of outcomes under which a goal and the evidence hold, however the other choices fall out.
pub struct Explanation {
    pub outcomes: Vec<Outcome>,
    pub weight: Probability,
}

impl Model {
    fn weight_of(&self, outcomes: &[Outcome]) -> Probability {
        let weights = outcomes.iter().map(|one| self.grounding.choices[one.choice].weights[one.alternative]);
        weights.fold(Probability::of(1.0), |product, weight| product.times(&Probability::of(weight)))
    }

    /// The choices that some proof of an instance or of the evidence makes, in the order of their clauses.
    pub fn relevant_choices(&self) -> Vec<usize> {
        let choice =
            |atom: &Definition| if let Definition::Outcome(one) = atom { Some(one.choice) } else { None };
        let mut choices: Vec<usize> = self.grounding.program.atoms.iter().filter_map(choice).collect();
        choices.sort_by_key(|&choice| (self.grounding.choices[choice].clause, choice));
        choices.dedup();
        choices
    }

    /// The first `most` worlds that have some weight, in the order of a truth table; and how many there are.
    pub fn worlds(&mut self, choices: &[usize], most: usize) -> Result<(Vec<World>, f64), Interruption> {
        let program = &self.grounding.program;
        let possible = |&choice: &usize| {
            let alternatives =
                (0..program.choices[choice].len()).filter(|&at| program.choices[choice][at] > 0.0);
            alternatives.map(|alternative| Outcome { choice, alternative }).collect()
        };
        let columns: Vec<Vec<Outcome>> = choices.iter().map(possible).collect();
        let count: f64 = columns.iter().map(|column| column.len() as f64).product();
        // The table has the worlds that the evidence rules out too.
        let (goals, mut chosen) =
            ([&program.queries[..], &program.evidence].concat(), vec![0; program.choices.len()]);
        let compiled = self.compile(&[], &goals)?;
        let world = |outcomes: Vec<Outcome>| {
            outcomes.iter().for_each(|one| chosen[one.choice] = one.alternative);
            let mut values: Vec<bool> =
                compiled.queries.iter().map(|&goal| compiled.holds(goal, &chosen)).collect();
            let agrees_with_evidence = !values.split_off(self.instances.len()).contains(&false);
            World { weight: self.weight_of(&outcomes), outcomes, values, agrees_with_evidence }
        };
        Ok((columns.into_iter().multi_cartesian_product().take(most).map(world).collect(), count))
    }

    /// The likelihood of the first instance, its `most` likeliest explanations, and the probability of the evidence.
    pub fn explanations(
        &mut self,
        most: usize,
    ) -> Result<(Likelihood, Vec<Explanation>, Probability), Interruption> {
        let mut compiled = self.conditioned()?;
        let (likelihoods, evidence) = self.weigh(&compiled)?;
        let function = compiled.queries.first().copied().unwrap_or(Bdd::FALSE);
        let found = compiled.implicants(function, &self.grounding.program.choices, most, &mut self.meter)?;
        let explanation =
            |outcomes: Vec<Outcome>| Explanation { weight: self.weight_of(&outcomes), outcomes };
        let likelihood = likelihoods.first().copied().unwrap_or(Likelihood::Never);
        Ok((likelihood, found.into_iter().map(explanation).collect(), evidence))
    }
}

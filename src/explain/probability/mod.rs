//! Probabilities, by the distribution semantics: the weight of the worlds in which a goal holds, given the evidence.
//!
//! The queries and the evidence are [grounded](Grounder) by abduction's tabled search. The ground program is then
//! [compiled](crate::semantics::compilation) and evaluated.

mod evidence;
mod views;

pub use evidence::{Evidence, declared_queries};
pub use views::{Explanation, MOST_COLUMNS, World};

use super::Workspace;
use super::abduction::{Event, Grounder, Grounding, Interruption};
use crate::engine::{ChoiceError, Incompleteness};
use crate::host::{Meter, Stop};
use crate::logic::{Clause, Term};
use crate::semantics::Signed;
use crate::semantics::compilation::{Bdd, Compiled, GroundProgram, Probability};

/// The instances of some goals, and the evidence, as a ground program.
pub struct Model {
    /// The program has a query for each of these.
    pub instances: Vec<Term>,
    /// The program has each of these as evidence.
    pub evidence: Vec<Evidence>,
    pub grounding: Grounding,
    /// Why the program may lack rules. If it may, no probability is known.
    pub incompleteness: Vec<Incompleteness>,
    meter: Meter,
}

/// In how many of the worlds that the evidence leaves a goal holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Likelihood {
    Never,
    Sometimes(Probability),
    Always,
}

/// What is asked for: the instances of `head` for which the body of `query` holds.
pub struct Question {
    pub head: Term,
    pub query: Clause,
}

impl Model {
    /// A question that has no instance stands for itself.
    pub fn new(
        space: &mut Workspace,
        mut grounder: Grounder,
        questions: &[Question],
        evidence: Vec<(Evidence, Event)>,
    ) -> Result<Model, Interruption> {
        let mut instances = Vec::new();
        for Question { head, query } in questions {
            let mut found = grounder.instances(space, *head, query)?;
            found.extend(found.is_empty().then(|| (*head, Event::default())));
            found.sort_by(|a, b| space.terms.compare(a.0, b.0));
            instances.extend(found);
        }
        let mut seen = rustc_hash::FxHashSet::default();
        instances.retain(|instance| seen.insert(instance.0));
        let (incompleteness, mut meter) =
            (grounder.incompleteness().to_vec(), Meter::new(space.budget.clone()));
        if let Some(&Incompleteness::NegativeLoop(goal)) =
            incompleteness.iter().find(|cause| matches!(cause, Incompleteness::NegativeLoop(_)))
        {
            return Err(ChoiceError::NegativeLoop { clause: None, goal }.into());
        }
        meter.bytes = space.terms.bytes() + space.kb.bytes() + grounder.bytes();
        let events: Vec<&Event> =
            instances.iter().map(|one| &one.1).chain(evidence.iter().map(|one| &one.1)).collect();
        let mut grounding = grounder.finish(space, &events)?;
        let observed = grounding.program.queries.split_off(instances.len()).into_iter().zip(&evidence);
        grounding.program.evidence =
            observed.map(|(own, (one, _))| if one.value { own } else { own.opposite() }).collect();
        let instances = instances.into_iter().map(|instance| instance.0).collect();
        let evidence = evidence.into_iter().map(|one| one.0).collect();
        Ok(Model { instances, evidence, grounding, incompleteness, meter })
    }

    fn compile(&mut self, evidence: &[Signed], queries: &[Signed]) -> Result<Compiled, Stop> {
        let (evidence, queries) = (evidence.to_vec(), queries.to_vec());
        GroundProgram { evidence, queries, ..self.grounding.program.clone() }.compile(&mut self.meter)
    }

    /// Compiles the queries with the evidence, which some world must satisfy.
    fn conditioned(&mut self) -> Result<Compiled, Interruption> {
        let compiled = self.grounding.program.clone().compile(&mut self.meter)?;
        if compiled.evidence != Bdd::FALSE {
            return Ok(compiled);
        }
        let (evidence, mut possible, mut impossible) =
            (self.grounding.program.evidence.clone(), 0, self.evidence.len());
        while possible + 1 < impossible {
            let middle = usize::midpoint(possible, impossible);
            let is_possible = self.compile(&evidence[..middle], &[])?.evidence != Bdd::FALSE;
            *if is_possible { &mut possible } else { &mut impossible } = middle;
        }
        let is_alone =
            possible == 0 || self.compile(&evidence[possible..=possible], &[])?.evidence == Bdd::FALSE;
        let Evidence { goal, value, clause } = self.evidence[possible];
        Err(ChoiceError::Impossible { clause, goal, value, is_alone }.into())
    }

    /// Of each instance, given the evidence; and the probability of the evidence.
    pub fn likelihoods(&mut self) -> Result<(Vec<Likelihood>, Probability), Interruption> {
        let compiled = self.conditioned()?;
        Ok(self.weigh(&compiled)?)
    }

    fn weigh(&mut self, compiled: &Compiled) -> Result<(Vec<Likelihood>, Probability), Stop> {
        let functions = [&compiled.queries[..], &[compiled.evidence]].concat();
        let weights: Vec<Probability> = compiled.weigh(&functions, &mut self.meter)?;
        let evidence = weights[compiled.queries.len()];
        let likelihood = |(&function, weight): (&Bdd, Probability)| match function {
            Bdd::FALSE => Likelihood::Never,
            _ if function == compiled.evidence => Likelihood::Always,
            _ => Likelihood::Sometimes(weight.over(evidence)),
        };
        Ok((compiled.queries.iter().zip(weights).map(likelihood).collect(), evidence))
    }
}

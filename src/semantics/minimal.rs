//! Models one at a time: whether an interpretation is one, what is true in it, and the least of them.
//!
//! An instance with a true body and a false head can be satisfied only by making the head true. Starting from the empty
//! interpretation and doing that until nothing is violated therefore gives a model that is a subset of every other. A
//! query has no negation, so it is true in every model if it is true in that one; and if it is not, that one is the
//! smallest counter-model.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Instance, Instances, Interpretation, Theory};
use crate::host::{Meter, Stop};
use crate::logic::{Clause, Functor, Term, Terms};

/// What a body atom can match.
#[derive(PartialEq, Eq, Hash)]
enum Trigger {
    Atom(Term),
    Predicate(Functor),
}

impl Theory<'_> {
    /// Up to `most` ground instances of `clause` that are false in `truths`, as the values of its variables.
    pub fn violations(
        &self,
        terms: &mut Terms,
        clause: &Clause,
        truths: &Interpretation,
        most: usize,
        meter: &mut Meter,
    ) -> Result<Vec<Vec<Term>>, Stop> {
        let (mut found, mut instances) = (Vec::new(), Instances::of(self.kb, terms, clause));
        let any = self.universe.constants[0];
        while found.len() < most
            && let Some(Instance { head, values, .. }) = instances.next(terms, self.scope(truths), meter)?
        {
            let values: Vec<Term> =
                values.iter().map(|&value| if value == Term::NONE { any } else { value }).collect();
            if !truths.contains(head) && !found.contains(&values) {
                found.push(values);
            }
        }
        Ok(found)
    }

    /// The heads of the instances of `query` whose body is true in `truths`, sorted.
    pub fn answers(
        &self,
        terms: &mut Terms,
        query: &Clause,
        truths: &Interpretation,
        meter: &mut Meter,
    ) -> Result<Vec<Term>, Stop> {
        let (mut found, mut instances) = (FxHashSet::default(), Instances::of(self.kb, terms, query));
        while !found.contains(&query.head)
            && let Some(instance) = instances.next(terms, self.scope(truths), meter)?
        {
            found.insert(instance.head);
        }
        Ok(terms.sorted(found))
    }

    pub fn minimal_model(&self, terms: &mut Terms, meter: &mut Meter) -> Result<Interpretation, Stop> {
        let mut model = Interpretation::default();
        let mut users: FxHashMap<Trigger, Vec<(usize, Term)>> = FxHashMap::default();
        for (place, premise) in self.premises.iter().enumerate() {
            let mut seen = FxHashSet::default();
            self.kb.each_atom(terms, premise.clause.body(), |atom, functor, _| {
                let trigger =
                    if atom.is_ground() { Trigger::Atom(atom) } else { Trigger::Predicate(functor) };
                users.entry(trigger).or_default().extend(seen.insert(atom).then_some((place, atom)));
            });
            self.mend(terms, Instances::of(self.kb, terms, &premise.clause), &mut model, meter)?;
        }
        // How many goals at the front of each body are true, which keeps a long ground body linear.
        let mut settled = vec![0; self.premises.len()];
        let mut next = 0;
        while let Some(&atom) = model.atoms().get(next) {
            next += 1;
            let triggers = [Some(Trigger::Atom(atom)), terms.functor(atom).map(Trigger::Predicate)];
            for &(place, pattern) in
                triggers.iter().flatten().filter_map(|trigger| users.get(trigger)).flatten()
            {
                let clause = &self.premises[place].clause;
                meter.spend_holding(1, || terms.bytes() + model.bytes())?;
                if !model.contains(clause.head) {
                    let rest = &clause.body()[settled[place]..];
                    settled[place] += rest.iter().take_while(|&&goal| model.contains(goal)).count();
                    let instances = Instances::of(self.kb, terms, clause).with(terms, pattern, atom);
                    self.mend(terms, instances.skipping(settled[place]), &mut model, meter)?;
                }
            }
        }
        Ok(model)
    }

    fn mend(
        &self,
        terms: &mut Terms,
        mut instances: Instances,
        model: &mut Interpretation,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let head = instances.clause().head;
        while !model.contains(head)
            && let Some(instance) = instances.next(terms, self.scope(model), meter)?
        {
            model.insert(terms, instance.head);
        }
        Ok(())
    }
}

//! Every way to give values to some variables.

use itertools::{Itertools, MultiProduct};
use num_bigint::BigUint;

use crate::analysis::Locals;
use crate::kb::KnowledgeBase;
use crate::logic::{Clause, Term, Terms, Variable};

/// The tuples of one length over `items`, in dictionary order.
pub fn tuples<Items: Iterator<Item: Clone> + Clone>(items: Items, length: usize) -> MultiProduct<Items> {
    std::iter::repeat_n(items, length).multi_cartesian_product()
}

/// How many tuples there are.
pub fn power(base: usize, length: usize) -> BigUint {
    BigUint::from(base).pow(length as u32)
}

/// The values of the variables in each ground instance of `clause`, and how many instances there are.
/// A variable that is local to a negation is not replaced.
pub fn ground_instances<'a>(
    kb: &KnowledgeBase,
    terms: &Terms,
    clause: &Clause,
    constants: &'a [Term],
) -> (BigUint, impl Iterator<Item = Vec<Term>> + use<'a>) {
    let local = Locals::of_clause(kb, terms, clause);
    let mut free = terms.variables(&clause.atoms());
    free.retain(|variable| !local.contains(*variable));
    let unchanged: Vec<Term> = (0..clause.names().len() as u32).map(Variable).map(Term::variable).collect();
    let count = power(constants.len(), free.len());
    let instances = tuples(constants.iter().copied(), free.len()).map(move |tuple| {
        let mut values = unchanged.clone();
        free.iter().zip(tuple).for_each(|(variable, constant)| values[variable.index()] = constant);
        values
    });
    (count, instances)
}

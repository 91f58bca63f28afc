//! Every way to give values to some variables.

use num_bigint::BigUint;

use crate::analysis::Locals;
use crate::kb::KnowledgeBase;
use crate::logic::{Clause, Term, Terms, Variable};

/// The tuples of one length over `0..base`, in dictionary order.
pub struct Tuples {
    base: usize,
    next: Option<Vec<usize>>,
}

impl Tuples {
    pub fn new(base: usize, length: usize) -> Tuples {
        Tuples { base, next: (base > 0 || length == 0).then(|| vec![0; length]) }
    }

    /// The tuples over `items`.
    pub fn over(items: &[Term], length: usize) -> impl Iterator<Item = Vec<Term>> {
        Tuples::new(items.len(), length).map(|tuple| tuple.into_iter().map(|place| items[place]).collect())
    }
}

impl Iterator for Tuples {
    type Item = Vec<usize>;

    fn next(&mut self) -> Option<Vec<usize>> {
        let tuple = self.next.take()?;
        self.next = tuple.iter().rposition(|digit| digit + 1 < self.base).map(|place| {
            let mut next = tuple.clone();
            next[place] += 1;
            next[place + 1..].fill(0);
            next
        });
        Some(tuple)
    }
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
    let instances = Tuples::over(constants, free.len()).map(move |tuple| {
        let mut values = unchanged.clone();
        free.iter().zip(tuple).for_each(|(variable, constant)| values[variable.index()] = constant);
        values
    });
    (count, instances)
}

//! The constants over which a variable ranges where nothing binds it.

use crate::kb::KnowledgeBase;
use crate::logic::{Term, Terms};

pub struct Universe {
    /// Sorted, and never empty.
    pub constants: Vec<Term>,
    /// The constant that was made up, for want of any.
    pub invented: Option<Term>,
}

impl Universe {
    /// The constants of the knowledge base and of `goals`.
    pub fn of(kb: &KnowledgeBase, terms: &mut Terms, goals: &[Term]) -> Universe {
        let mut constants = kb.constants(terms, goals);
        let invented = constants.is_empty().then(|| terms.name("c"));
        constants.extend(invented);
        Universe { constants, invented }
    }

    /// So many names that are not among the constants.
    pub fn spares(&self, terms: &mut Terms, count: usize) -> Vec<Term> {
        let names = (1..).map(|number| terms.name(&format!("other{number}")));
        names.filter(|name| !self.constants.contains(name)).take(count).collect()
    }
}

//! Likely mistakes in a knowledge base.
//!
//! [`quick_check`] looks at new clauses one by one, at a cost that does not grow with the knowledge base. [`check`]
//! looks at everything, and at how the clauses depend on each other.

mod clause;
mod dead;
mod endless;
mod recursion;

use rustc_hash::{FxHashMap, FxHashSet};

use super::near_predicates;
use crate::analysis::{Cycle, Dependencies, any_subterm};
use crate::builtins::Literal;
pub use crate::builtins::prolog::Foreign;
use crate::builtins::prolog::foreign;
use crate::host::{Budget, Stop};
use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::{Clause, Functor, Symbol, Term, Terms, Variable, symbol};

/// How many clauses of a predicate a quick check reads in search of a duplicate.
const GLANCE_CLAUSES: usize = 50;
/// How many names a quick check compares in search of similar ones, and how many `:check` does.
const GLANCE_NAMES: usize = 20_000;
const CHECK_NAMES: usize = 1_000_000;
/// A larger knowledge base is not typed by hand, so a quick check looks for no typos in it.
const GLANCE_PREDICATES: usize = 500;

#[derive(Clone, Debug)]
pub enum Finding {
    /// `head <= body`, where no body looks `<=` up.
    FalseArrow {
        clause: ClauseId,
    },
    /// `X <= 3`, where `<=` has no clauses.
    FalseComparison {
        clause: ClauseId,
    },
    Foreign {
        clause: ClauseId,
        predicate: Functor,
        kind: Foreign,
    },
    /// `clause` is the first to use it.
    Undefined {
        clause: ClauseId,
        predicate: Functor,
        near: Vec<Functor>,
    },
    /// Each variable comes with another in the clause that it may be a misspelling of.
    Singletons {
        clause: ClauseId,
        variables: Vec<(Variable, Option<Variable>)>,
    },
    /// A goal that waits for a variable which nothing can bind.
    Unbound {
        clause: ClauseId,
        goal: Term,
        variable: Variable,
    },
    /// `clause` is the first for `predicate`.
    Arities {
        clause: ClauseId,
        predicate: Functor,
        other: Functor,
    },
    NeverFires {
        clause: ClauseId,
        goal: Term,
        cause: Dead,
    },
    Duplicate {
        clause: ClauseId,
        original: ClauseId,
    },
    NegativeCycle(Cycle),
    /// Clauses that lead to each other through their first goals.
    LeftRecursion {
        clauses: Vec<ClauseId>,
        /// Whether they make new terms or numbers on the way, so that there may be no end of answers.
        is_unbounded: bool,
    },
    /// A recursion that makes a new number at each step, and that nothing stops.
    Endless {
        clause: ClauseId,
    },
}

/// Why a goal can never hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dead {
    Undefined,
    NoHeadMatches,
    /// Every clause that matches it can never fire either.
    NoClauseFires,
    FalseTest,
}

/// Whether more clauses are likely to follow those just added.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Occasion {
    /// A rule is often told before its facts.
    Tell,
    Load,
}

/// The findings about `ids` that are cheap to make.
pub fn quick_check(kb: &KnowledgeBase, terms: &Terms, ids: &[ClauseId], occasion: Occasion) -> Vec<Finding> {
    let names = if kb.predicate_bound() <= GLANCE_PREDICATES { GLANCE_NAMES } else { 0 };
    let mut reader = Reader::new(kb, terms, names);
    // With no near names to offer, there is nothing to say of propositions.
    let is_propositional = |id: &&ClauseId| {
        kb.clause(**id).names().is_empty() && !kb.clause(**id).body().iter().any(|goal| goal.is_compound())
    };
    for &id in ids.iter().filter(|id| names > 0 || !is_propositional(id)) {
        reader.read(id, |clause, siblings| {
            let earlier =
                siblings.iter().take_while(|&&other| other < id && siblings.len() <= GLANCE_CLAUSES);
            earlier.copied().find(|&other| kb.clause(other).is_variant_of(clause))
        });
    }
    // To give a proposition no clause is the usual way to say that it is false.
    reader.findings.retain(|finding| match finding {
        Finding::Undefined { predicate, near, .. } => {
            !near.is_empty() || occasion == Occasion::Load && predicate.arity > 0
        }
        _ => true,
    });
    reader.findings
}

/// All findings, and what broke the search for them off, if anything did.
pub fn check(kb: &KnowledgeBase, terms: &mut Terms, budget: &Budget) -> (Vec<Finding>, Option<Stop>) {
    let mut reader = Reader::new(kb, terms, CHECK_NAMES);
    let mut first: FxHashMap<(Term, &[Term]), ClauseId> = FxHashMap::default();
    for id in kb.clauses() {
        if let Err(stop) = poll(budget, id.index()) {
            return (reader.findings, Some(stop));
        }
        let original = *first.entry((kb.clause(id).head, kb.clause(id).body())).or_insert(id);
        reader.read(id, |_, _| (original != id).then_some(original));
    }
    let mut findings = reader.findings;
    findings.extend(Dependencies::of_all(kb, terms).negative_cycles().map(Finding::NegativeCycle));
    let ended = [recursion::find, endless::find, dead::find]
        .iter()
        .try_for_each(|find| find(kb, terms, budget).map(|found| findings.extend(found)));
    // A clause that is reported for another language's notation needs no further warning.
    let habits = findings.iter().filter_map(|finding| match *finding {
        Finding::FalseComparison { clause } | Finding::Foreign { clause, .. } => Some(clause),
        _ => None,
    });
    let explained: FxHashSet<ClauseId> = habits.collect();
    let left_recursions = findings.iter().flat_map(|finding| match finding {
        Finding::LeftRecursion { clauses, .. } => &clauses[..],
        _ => &[],
    });
    let left_recursive: FxHashSet<ClauseId> = left_recursions.copied().collect();
    findings.retain(|finding| match finding {
        Finding::NeverFires { clause, .. } => !explained.contains(clause),
        Finding::Endless { clause } => !left_recursive.contains(clause),
        _ => true,
    });
    (findings, ended.err())
}

fn poll(budget: &Budget, step: usize) -> Result<(), Stop> {
    if step.is_multiple_of(64) { budget.check(0) } else { Ok(()) }
}

/// The clauses that have a body, in the order told.
fn rules(kb: &KnowledgeBase) -> Vec<ClauseId> {
    kb.clauses().filter(|&id| !kb.clause(id).body().is_empty()).collect()
}

/// Makes the findings that need only one clause and the table of predicates.
struct Reader<'a> {
    kb: &'a KnowledgeBase,
    terms: &'a Terms,
    findings: Vec<Finding>,
    undefined: FxHashSet<Functor>,
    /// How many more names may be compared.
    names_left: usize,
    /// Whether any body looks `<=` up, as a meta-interpreter does.
    interprets: Option<bool>,
}

impl<'a> Reader<'a> {
    fn new(kb: &'a KnowledgeBase, terms: &'a Terms, names_left: usize) -> Self {
        let (findings, undefined) = Default::default();
        Reader { kb, terms, findings, undefined, names_left, interprets: None }
    }

    /// `original` finds an earlier copy of the clause, given all the clauses of its predicate.
    fn read(&mut self, id: ClauseId, original: impl FnOnce(&Clause, &[ClauseId]) -> Option<ClauseId>) {
        let (kb, terms) = (self.kb, self.terms);
        let clause = kb.clause(id);
        let Some(predicate) = terms.functor(clause.head) else { return };
        let siblings = kb.clauses_for(predicate);
        if let Some(original) = original(clause, siblings) {
            self.findings.push(Finding::Duplicate { clause: id, original });
            return;
        }
        if siblings.first() == Some(&id) {
            self.read_first(id, predicate);
        }
        kb.each_leaf(terms, clause.body(), |_, literal, _| match literal {
            Literal::Atom(used) if kb.definition(used).is_none() => self.read_undefined(id, used),
            _ => {}
        });
        if !clause.names().is_empty() {
            clause::find(kb, terms, id, &mut self.findings);
        }
    }

    fn read_first(&mut self, clause: ClauseId, predicate: Functor) {
        let is_earlier = |&other: &Functor| self.kb.clauses_for(other).first().is_some_and(|&id| id < clause);
        if let Some(other) = self.kb.namesakes(predicate.name).find(is_earlier) {
            self.findings.push(Finding::Arities { clause, predicate, other });
        }
        if predicate == Functor::new(symbol::META_IF, 2) && !self.interprets() {
            self.findings.push(Finding::FalseArrow { clause });
        }
    }

    fn interprets(&mut self) -> bool {
        let (kb, terms) = (self.kb, self.terms);
        *self.interprets.get_or_insert_with(|| {
            let mut bodies =
                kb.predicates().flat_map(|predicate| predicate.rules()).map(|&id| kb.clause(id).body());
            bodies.any(|body| any_subterm(terms, body, |part| terms.as_pair(part, symbol::META_IF).is_some()))
        })
    }

    fn read_undefined(&mut self, clause: ClauseId, predicate: Functor) {
        if is_meant_to_fail(predicate) || !self.undefined.insert(predicate) {
            return;
        }
        if predicate == Functor::new(symbol::META_IF, 2) && clause::compares(self.kb, self.terms, clause) {
            self.findings.push(Finding::FalseComparison { clause });
        } else if let Some(kind) = foreign(self.terms.text(predicate.name), predicate.arity) {
            self.findings.push(Finding::Foreign { clause, predicate, kind });
        } else {
            let near = self.near(predicate);
            self.findings.push(Finding::Undefined { clause, predicate, near });
        }
    }

    fn near(&mut self, predicate: Functor) -> Vec<Functor> {
        let Some(left) = self.names_left.checked_sub(self.kb.predicate_bound()) else {
            return self.kb.namesakes(predicate.name).take(1).collect();
        };
        self.names_left = left;
        near_predicates(self.kb, self.terms, predicate)
    }
}

pub fn is_meant_to_fail(predicate: Functor) -> bool {
    const NAMES: [Symbol; 2] = [symbol::FAIL, symbol::FALSE];
    predicate.arity == 0 && NAMES.contains(&predicate.name)
}

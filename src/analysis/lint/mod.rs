//! Likely mistakes in a knowledge base.
//!
//! [`quick_check`] looks at new clauses one by one, at a cost that does not grow with the knowledge base. [`check`]
//! looks at everything, and at how the clauses depend on each other.

mod arities;
mod clause;
mod dead;
mod endless;
mod likely_mistakes;
mod lower_case;
mod order;
mod recursion;

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use self::arities::{are_meant_as_two, is_wrapper_of};
pub use self::likely_mistakes::{LikelyMistake, MistakeFinder, hyphenated};
use super::calls::{Changes, Provider, called};
use super::near_predicates;
use crate::analysis::{Cycle, ProgramAnalysis, any_subterm};
use crate::host::{Budget, Stop};
use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::{Choice, Clause, Functor, Term, Terms, Variable, symbol};

/// How many clauses of a predicate a quick check reads in search of a duplicate.
const QUICK_CHECK_CLAUSES: usize = 50;
/// How many names a quick check compares in search of similar ones, and how many `:check` does.
const QUICK_CHECK_NAMES: usize = 20_000;
const FULL_CHECK_NAMES: usize = 1_000_000;
/// A larger knowledge base is not typed by hand, so a quick check looks for no typos in it.
const QUICK_CHECK_PREDICATES: usize = 500;

#[derive(Clone, Debug)]
pub enum Finding {
    In(ClauseId, Flaw),
    NegativeCycle(Cycle),
    /// Clauses that lead to each other through their first goals.
    LeftRecursion {
        clauses: Vec<ClauseId>,
        /// Whether they make new terms or numbers on the way, so that there may be no end of answers.
        is_unbounded: bool,
    },
}

/// What may be wrong with one clause.
#[derive(Clone, Debug)]
pub enum Flaw {
    /// `head <= body`, where no body looks `<=` up.
    FalseArrow,
    /// `X <= 3`, where `<=` has no clauses.
    FalseComparison,
    LikelyMistake(LikelyMistake),
    /// SWI-Prolog has the predicate, and ponens does not.
    Lacking(Functor),
    /// The clause is the first to use it.
    Undefined {
        predicate: Functor,
        near: Vec<Functor>,
    },
    /// Each variable comes with another in the clause that it may be a misspelling of.
    Singletons(Vec<(Variable, Option<Variable>)>),
    /// A variable that each branch of a disjunction has for itself, and that one of them has only once.
    BranchSingleton(Variable),
    /// The goal at `place` in the body needs a variable that the later goal at `binder` binds.
    TooEarly {
        place: usize,
        variable: Variable,
        binder: usize,
        is_pure: bool,
    },
    /// A goal that waits for a variable which nothing can bind.
    Unbound {
        goal: Term,
        variable: Variable,
    },
    /// The clause is the first for `predicate`.
    Arities {
        predicate: Functor,
        other: Functor,
    },
    NeverFires {
        goal: Term,
        cause: DeadCause,
    },
    /// Of this earlier clause.
    Duplicate(ClauseId),
    /// A recursion that makes a new number at each step, and that nothing stops.
    Endless,
}

impl Finding {
    /// The clause in which to look first.
    pub fn clause(&self) -> Option<ClauseId> {
        match *self {
            Finding::In(clause, _) => Some(clause),
            Finding::LeftRecursion { ref clauses, .. } => clauses.first().copied(),
            Finding::NegativeCycle(_) => None,
        }
    }
}

/// Why a goal can never hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeadCause {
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
    let names = if kb.predicate_bound() <= QUICK_CHECK_PREDICATES { QUICK_CHECK_NAMES } else { 0 };
    let mut reader = Reader::new(kb, terms, names, occasion);
    // A propositional clause could only get a spelling suggestion, so it is skipped when those are off.
    let is_propositional = |id: &&ClauseId| {
        kb.clause(**id).names().is_empty() && !kb.clause(**id).body().iter().any(|goal| goal.is_compound())
    };
    for &id in ids.iter().filter(|id| names > 0 || !is_propositional(id)) {
        reader.read(id, |clause, siblings| {
            let earlier =
                siblings.iter().take_while(|&&other| other < id && siblings.len() <= QUICK_CHECK_CLAUSES);
            earlier.copied().find(|&other| kb.clause(other).is_variant_of(clause))
        });
    }
    // To give a proposition no clause is the usual way to say that it is false.
    reader.findings.retain(|finding| {
        !matches!(finding, Finding::In(_, Flaw::Undefined { predicate, near }) if near.is_empty() && predicate.arity == 0)
    });
    reader.findings
}

/// The likely mistakes in the clauses that `goals` reach, which may be why they fail.
pub fn mistakes_reached(kb: &KnowledgeBase, terms: &Terms, goals: &[Term]) -> Vec<(ClauseId, LikelyMistake)> {
    let (mut reached, mut seen, mut next) = (Vec::new(), FxHashSet::default(), Some(goals));
    let (finder, mut found, mut read) = (MistakeFinder::new(kb, terms), Vec::new(), 0);
    while let Some(goals) = next.filter(|_| read < likely_mistakes::SAMPLE) {
        let new = called(kb, terms, goals).into_iter().filter(|&predicate| seen.insert(predicate));
        for own in new.filter_map(|predicate| kb.own_definition(predicate)) {
            let is_small = own.clauses().len() <= QUICK_CHECK_CLAUSES;
            reached.extend(if is_small { own.clauses() } else { own.rules() });
        }
        let id = reached.get(read).copied();
        found.extend(
            id.filter(|&id| !is_asserted(kb, terms, id)).and_then(|id| Some((id, finder.in_clause(id)?))),
        );
        (next, read) = (id.map(|id| kb.clause(id).body()), read + 1);
    }
    found
}

/// Whether a program may have made the clause, so that nobody chose its variables or typed it twice.
fn is_asserted(kb: &KnowledgeBase, terms: &Terms, id: ClauseId) -> bool {
    let clause = kb.clause(id);
    let predicate = terms.functor(clause.head).and_then(|functor| kb.own_definition(functor));
    let is_lettered =
        || ('A'..='Z').zip(clause.names()).all(|(letter, &name)| terms.text(name).chars().eq([letter]));
    predicate.is_some_and(|predicate| predicate.is_dynamic()) && is_lettered()
}

/// What the checks of the whole knowledge base share.
struct WholeProgram<'a> {
    kb: &'a KnowledgeBase,
    budget: &'a Budget,
    /// The clauses that have a body, in the order told.
    rules: Vec<ClauseId>,
    analysis: ProgramAnalysis,
    changes: Changes,
}

/// All findings, and what broke the search for them off, if anything did.
pub fn check(kb: &KnowledgeBase, terms: &mut Terms, budget: &Budget) -> (Vec<Finding>, Option<Stop>) {
    let mut reader = Reader::new(kb, terms, FULL_CHECK_NAMES, Occasion::Load);
    let mut first: FxHashMap<(Term, &[Term]), ClauseId> = FxHashMap::default();
    for id in kb.clauses() {
        if let Err(stop) = poll(budget, id.index()) {
            return (reader.findings, Some(stop));
        }
        let original = *first.entry((kb.clause(id).head, kb.clause(id).body())).or_insert(id);
        reader.read(id, |_, _| (original != id).then_some(original));
    }
    let mut findings = reader.findings;
    let rules = kb.clauses().filter(|&id| !kb.clause(id).body().is_empty()).collect();
    let (analysis, changes) = (ProgramAnalysis::of_all(kb, terms), Changes::of(kb, terms));
    let whole = &WholeProgram { kb, budget, rules, analysis, changes };
    let cycles = whole.analysis.graph.negative_cycles();
    findings
        .extend(cycles.filter(|cycle| recursion::may_loop(whole, terms, cycle)).map(Finding::NegativeCycle));
    let ended = whole.rules.iter().enumerate().try_for_each(|(step, &id)| {
        poll(budget, step)?;
        findings.extend(order::too_early(whole, terms, id));
        findings.extend(endless::find(whole, terms, id)?);
        Ok(())
    });
    let ended = ended
        .and_then(|()| recursion::find(whole, terms, &mut findings))
        .and_then(|()| dead::find(whole, terms, &mut findings));
    // A clause that is reported for a likely mistake or another language's notation needs no further warning.
    let reported = findings.iter().filter_map(|finding| match *finding {
        Finding::In(clause, Flaw::FalseComparison | Flaw::Lacking(_) | Flaw::LikelyMistake(_)) => {
            Some(clause)
        }
        _ => None,
    });
    let explained: FxHashSet<ClauseId> = reported.collect();
    let left_recursions = findings.iter().flat_map(|finding| match finding {
        Finding::LeftRecursion { clauses, .. } => &clauses[..],
        _ => &[],
    });
    let left_recursive: FxHashSet<ClauseId> = left_recursions.copied().collect();
    findings.retain(|finding| match finding {
        Finding::In(clause, Flaw::NeverFires { .. } | Flaw::TooEarly { .. }) => !explained.contains(clause),
        Finding::In(clause, Flaw::Endless) => !left_recursive.contains(clause),
        _ => true,
    });
    (findings, ended.err())
}

fn poll(budget: &Budget, step: usize) -> Result<(), Stop> {
    if step.is_multiple_of(64) { budget.check(0) } else { Ok(()) }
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
    occasion: Occasion,
    finder: MistakeFinder<'a>,
    changes: OnceCell<Changes>,
}

impl<'a> Reader<'a> {
    fn new(kb: &'a KnowledgeBase, terms: &'a Terms, names_left: usize, occasion: Occasion) -> Self {
        let ((findings, undefined, changes), finder) = (Default::default(), MistakeFinder::new(kb, terms));
        Reader { kb, terms, findings, undefined, names_left, interprets: None, occasion, finder, changes }
    }

    /// `original` finds an earlier copy of the clause, given all the clauses of its predicate.
    fn read(&mut self, id: ClauseId, original: impl FnOnce(&Clause, &[ClauseId]) -> Option<ClauseId>) {
        let (kb, terms) = (self.kb, self.terms);
        let clause = kb.clause(id);
        let Some(predicate) = terms.functor(clause.head) else { return };
        let siblings = kb.clauses_for(predicate);
        if is_asserted(kb, terms, id) {
            return self.read_calls(id);
        }
        if let Some(original) = original(clause, siblings) {
            return self.findings.push(Finding::In(id, Flaw::Duplicate(original)));
        }
        let is_data = clause.is_ground_fact() && siblings.len() > QUICK_CHECK_CLAUSES;
        let mistake = if is_data { None } else { self.finder.in_clause(id) };
        let explains_variables =
            matches!(mistake, Some(LikelyMistake::Period { .. } | LikelyMistake::Capitalised(_)));
        let is_misread = matches!(mistake, Some(LikelyMistake::Period { .. } | LikelyMistake::Hyphen { .. }));
        if let Some(LikelyMistake::Period { rule }) = mistake {
            self.findings.retain(
                |finding| !matches!(*finding, Finding::In(clause, Flaw::Singletons(_)) if clause == rule),
            );
        }
        self.findings.extend(mistake.map(|mistake| Finding::In(id, Flaw::LikelyMistake(mistake))));
        if !is_misread {
            if siblings.first() == Some(&id) {
                self.read_first(id, predicate);
            }
            self.read_calls(id);
        }
        if !clause.names().is_empty() && !explains_variables {
            clause::find(kb, terms, id, &mut self.findings);
        }
    }

    fn read_calls(&mut self, id: ClauseId) {
        let (kb, terms) = (self.kb, self.terms);
        for used in called(kb, terms, kb.clause(id).body()) {
            if kb.is_undefined(terms, used) {
                self.read_undefined(id, used);
            }
        }
    }

    fn read_first(&mut self, clause: ClauseId, predicate: Functor) {
        let (kb, terms) = (self.kb, self.terms);
        let is_earlier = |&other: &Functor| kb.clauses_for(other).first().is_some_and(|&id| id < clause);
        let is_by_mistake = |&other: &Functor| !are_meant_as_two(kb, terms, [predicate, other]);
        if let Some(other) = kb.namesakes(predicate.name).filter(is_earlier).find(is_by_mistake) {
            self.findings.push(Finding::In(clause, Flaw::Arities { predicate, other }));
        }
        if predicate == Functor::new(symbol::META_IF, 2) && !self.interprets() {
            self.findings.push(Finding::In(clause, Flaw::FalseArrow));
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
        let (kb, terms) = (self.kb, self.terms);
        if !self.undefined.insert(predicate) || Choice::is_goal(terms, predicate) {
            return;
        }
        if predicate == Functor::new(symbol::META_IF, 2) && clause::compares(kb, terms, clause) {
            return self.findings.push(Finding::In(clause, Flaw::FalseComparison));
        }
        let is_lacking = Provider::of(kb, terms, predicate) == Provider::Lacking;
        let mut near = if is_lacking { Vec::new() } else { self.near(predicate) };
        if self.occasion == Occasion::Tell {
            // Its clauses may be about to be told, as those of a helper with one more argument are.
            near.retain(|&other| {
                kb.own_definition(other).is_some() && !is_wrapper_of(kb, terms, other, predicate)
            });
            if near.is_empty() && !is_lacking {
                return;
            }
        }
        let changes = self.changes.get_or_init(|| Changes::of(kb, terms));
        if changes.named.contains(&predicate) {
            return;
        }
        if is_lacking {
            self.findings.push(Finding::In(clause, Flaw::Lacking(predicate)));
        } else if !changes.asserts_any || !near.is_empty() {
            self.findings.push(Finding::In(clause, Flaw::Undefined { predicate, near }));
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

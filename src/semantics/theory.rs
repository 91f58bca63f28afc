//! A knowledge base read as sentences of logic: its premises, and the atoms that they are about.

use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use super::{Interpretation, Scope, is_computed, power, tuples};
use crate::analysis::calls::Provider;
use crate::analysis::{Locals, Universe};
use crate::builtins::{Builtin, Literal};
use crate::host::{Meter, Stop};
use crate::kb::{ClauseId, Declaration, KnowledgeBase, Reply};
use crate::logic::{Clause, Functor, Term, Terms, walk_body};

/// A clause that every model must make true.
#[derive(Clone)]
pub struct Premise {
    /// Absent for what is not in the numbered clauses, such as a reply.
    pub id: Option<ClauseId>,
    pub clause: Clause,
}

impl Premise {
    /// The clauses, and then the replies.
    pub fn all(kb: &KnowledgeBase, terms: &mut Terms) -> Vec<Premise> {
        let told = kb.clauses().map(|id| Premise { id: Some(id), clause: kb.clause(id).clone() });
        let replies = replies_as_facts(kb, terms).into_iter();
        told.chain(replies.map(|atom| Premise { id: None, clause: Clause::new(atom, &[], &[]) })).collect()
    }

    /// The first thing in this clause that is one of the `unwanted` kinds.
    pub fn obstacle(&self, kb: &KnowledgeBase, terms: &Terms, unwanted: &[ObstacleKind]) -> Option<Obstacle> {
        let (mut found, locals) = (None, Locals::of_clause(kb, terms, &self.clause));
        // A built-in, perhaps negated, with no local variable.
        let is_test = |goal| is_computed(kb, terms, goal) && locals.of(terms, goal).is_empty();
        walk_body(terms, &self.clause.atoms(), (), |goal, _, ()| {
            if found.is_some() {
                return None;
            }
            let literal = kb.literal(terms, goal);
            let compound = || terms.arguments(goal).iter().copied().find(|argument| argument.is_compound());
            let obstacle = match literal {
                Literal::Not(_) if is_test(goal) => None,
                Literal::Not(_) => Some((ObstacleKind::Negation, goal)),
                Literal::Builtin(Builtin::Is) => Some((ObstacleKind::Arithmetic, goal)),
                // `X \= f(_)` says that there is no way to make the two equal.
                Literal::Builtin(Builtin::Different) if !is_test(goal) => {
                    Some((ObstacleKind::Negation, goal))
                }
                Literal::Uncallable => Some((ObstacleKind::Call, goal)),
                Literal::Atom(predicate)
                    if let Some(kind) = ObstacleKind::of_predicate(kb, terms, predicate) =>
                {
                    Some((kind, goal))
                }
                Literal::Atom(_) | Literal::Builtin(Builtin::Equal) => {
                    compound().map(|term| (ObstacleKind::FunctionSymbol, term))
                }
                _ => None,
            };
            found = obstacle.filter(|(kind, _)| unwanted.contains(kind));
            Some(())
        });
        found.map(|(kind, part)| Obstacle { kind, part, premise: self.clone() })
    }
}

/// What the user has said to be true. A definite clause cannot say that something is false.
pub fn replies_as_facts(kb: &KnowledgeBase, terms: &mut Terms) -> Vec<Term> {
    let fact = |(_, declaration): (_, &Declaration)| match *declaration {
        Declaration::Reply { question, reply: Reply::Yes } => Some(question),
        Declaration::Reply { question, reply: Reply::Value(value) } => {
            Some(terms.instantiate(question, &[value]))
        }
        _ => None,
    };
    kb.declarations().filter_map(fact).filter(|atom| atom.is_ground()).collect()
}

/// Why there is no finite list of interpretations to look through.
pub struct Obstacle {
    pub kind: ObstacleKind,
    pub part: Term,
    pub premise: Premise,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ObstacleKind {
    FunctionSymbol,
    /// `is` makes numbers that are not among the constants.
    Arithmetic,
    Negation,
    /// A variable stands for a goal.
    Call,
    /// The library defines the goal, for all lists or all numbers.
    Library,
    Procedure,
    /// SWI-Prolog has the goal's predicate, and ponens does not.
    Lacking,
}

impl ObstacleKind {
    pub const INFINITE: [ObstacleKind; 2] = [ObstacleKind::FunctionSymbol, ObstacleKind::Arithmetic];
    pub const UNCLASSICAL: [ObstacleKind; 2] = [ObstacleKind::Negation, ObstacleKind::Call];
    /// The goals whose meaning does not come from the clauses.
    pub const BUILT_IN: [ObstacleKind; 3] =
        [ObstacleKind::Library, ObstacleKind::Procedure, ObstacleKind::Lacking];

    pub fn of_predicate(kb: &KnowledgeBase, terms: &Terms, predicate: Functor) -> Option<ObstacleKind> {
        match Provider::of(kb, terms, predicate) {
            Provider::KnowledgeBase | Provider::Failure | Provider::Logic => None,
            Provider::Closure => Some(ObstacleKind::Call),
            Provider::Library => Some(ObstacleKind::Library),
            Provider::Procedure => Some(ObstacleKind::Procedure),
            Provider::Lacking => Some(ObstacleKind::Lacking),
        }
    }
}

/// The constants of the clauses, the replies and `goals`.
pub fn universe(kb: &KnowledgeBase, terms: &mut Terms, goals: &[Term]) -> Universe {
    let goals = [goals, &replies_as_facts(kb, terms)].concat();
    Universe::of(kb, terms, &goals)
}

/// Function-free definite clauses. Their atoms are all the ground atoms over their predicates and constants.
pub struct Theory<'a> {
    pub kb: &'a KnowledgeBase,
    pub premises: Vec<Premise>,
    /// Sorted.
    pub predicates: Vec<Functor>,
    pub universe: Universe,
}

impl<'a> Theory<'a> {
    /// The knowledge base, in a language that also has the predicates and constants in the body of `beside`.
    pub fn new(kb: &'a KnowledgeBase, terms: &mut Terms, beside: Option<&Clause>) -> Result<Self, Obstacle> {
        let premises = Premise::all(kb, terms);
        let others = kb.askables().chain(kb.assumables()).chain(beside);
        let others: Vec<Premise> =
            others.map(|clause| Premise { id: None, clause: clause.clone() }).collect();
        let unwanted =
            [&ObstacleKind::INFINITE[..], &ObstacleKind::UNCLASSICAL, &ObstacleKind::BUILT_IN].concat();
        let mut predicates: FxHashSet<Functor> = kb.predicates().map(|predicate| predicate.functor).collect();
        for premise in premises.iter().chain(&others) {
            if let Some(obstacle) = premise.obstacle(kb, terms, &unwanted) {
                return Err(obstacle);
            }
            predicates.extend(kb.called_predicates(terms, premise.clause.body()));
        }
        predicates.extend(premises.iter().filter_map(|premise| terms.functor(premise.clause.head)));
        let mut predicates: Vec<Functor> = predicates.into_iter().collect();
        // `fail` is false in every interpretation.
        predicates.retain(|&predicate| Provider::of(kb, terms, predicate) != Provider::Failure);
        predicates.sort_by_key(|functor| (terms.text(functor.name), functor.arity));
        let universe = universe(kb, terms, beside.map_or(&[], Clause::body));
        Ok(Theory { kb, premises, predicates, universe })
    }

    pub fn scope<'b>(&'b self, truths: &'b Interpretation) -> Scope<'b> {
        Scope { kb: self.kb, constants: &self.universe.constants, truths }
    }

    pub fn atom_count(&self) -> BigUint {
        let constants = self.universe.constants.len();
        self.predicates.iter().map(|functor| power(constants, functor.arity as usize)).sum()
    }

    /// The atoms in sorted order, one by one, since there may be far too many to hold.
    pub fn each_atom(&self, terms: &mut Terms) -> impl Iterator<Item = Term> {
        let atoms = |&Functor { name, arity }| {
            tuples(self.universe.constants.iter().copied(), arity as usize).map(move |tuple| (name, tuple))
        };
        self.predicates.iter().flat_map(atoms).map(|(name, tuple)| terms.compound(name, &tuple))
    }

    /// The ground instances of the facts.
    pub fn facts(&self, terms: &mut Terms, meter: &mut Meter) -> Result<Vec<Term>, Stop> {
        let mut facts = Vec::new();
        for Premise { clause, .. } in self.premises.iter().filter(|premise| premise.clause.body().is_empty())
        {
            for values in tuples(self.universe.constants.iter().copied(), clause.names().len()) {
                facts.push(terms.instantiate(clause.head, &values));
                meter.spend_holding(1, || terms.bytes())?;
            }
        }
        Ok(facts)
    }
}

//! Normalises a clause for compiling: its equations are solved, and each goal becomes a call, a negated call or a test.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Compiler;
use crate::analysis::Locals;
use crate::builtins::{Builtin, Literal};
use crate::engine::Justification;
use crate::engine::bottom_up::network::NodeId;
use crate::engine::bottom_up::rule::Home;
use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::{Clause, Functor, Substitution, Term, Terms, Variable, conjuncts, disjuncts};

/// What a goal can call. Each callee gets a relation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Callee {
    Predicate(Functor),
    /// See [`Shared::Exits`](crate::engine::bottom_up::network::Shared::Exits).
    Exits(Functor),
    /// By its place among the compiler's parts.
    Part(usize),
    Node(NodeId),
}

/// A disjunction, a called goal or a negated body, treated as a predicate over the variables that it shares.
pub struct Part {
    pub head: Vec<Term>,
    pub branches: Vec<(Justification, Vec<Term>)>,
    pub source: Source,
}

/// Where a normalised rule comes from; no `clause` means the query.
#[derive(Clone, Default)]
pub struct Source {
    pub clause: Option<ClauseId>,
    pub home: Home,
    pub locals: Rc<Locals>,
}

#[derive(Clone, Copy)]
pub enum Role {
    Holds(Callee),
    Fails(Callee),
    /// The one argument is the goal itself.
    Test(Builtin),
    /// `true`, or an equation that has been solved.
    Solved,
}

#[derive(Clone)]
pub struct Goal {
    pub written: Term,
    pub role: Role,
    pub arguments: Vec<Term>,
    /// The variables of the arguments, except those that are local to a negation.
    pub variables: Vec<Variable>,
}

/// What a proof cites for a row that a normalised rule derived.
#[derive(Clone, Copy)]
pub enum Citation {
    Justification(Justification),
    /// The row is one of the predicate's facts.
    Fact,
    /// The variable holds the clause's place among the predicate's rules.
    Listed(Functor, Variable),
}

#[derive(Clone)]
pub struct NormalisedRule {
    pub head: Vec<Term>,
    /// In the order written.
    pub goals: Vec<Goal>,
    pub citation: Citation,
    pub clause: Option<ClauseId>,
    /// The unifier of the clause's equations.
    pub unifier: Substitution,
}

impl Source {
    pub fn of(kb: &KnowledgeBase, terms: &Terms, clause: &Clause, id: Option<ClauseId>) -> Source {
        let home = Home { predicate: id.and(terms.functor(clause.head)), negations: 0 };
        Source { clause: id, home, locals: Rc::new(Locals::of_clause(kb, terms, clause)) }
    }
}

impl Goal {
    /// A call that the compiler made up. Its arguments are distinct variables.
    pub fn on(callee: Callee, arguments: &[Term]) -> Goal {
        let variables = arguments.iter().filter_map(|term| term.as_variable()).collect();
        Goal { written: Term::NONE, role: Role::Holds(callee), arguments: arguments.to_vec(), variables }
    }
}

impl NormalisedRule {
    pub fn plain(head: Vec<Term>, goals: Vec<Goal>, citation: Citation) -> NormalisedRule {
        NormalisedRule { head, goals, citation, clause: None, unifier: Substitution::default() }
    }
}

impl Compiler<'_> {
    /// `head ← body` as a normalised rule, unless its equations have no solution.
    pub(super) fn normalised(
        &mut self,
        head: &[Term],
        body: &[Term],
        justification: Justification,
        source: &Source,
    ) -> Option<NormalisedRule> {
        let mut unifier = Substitution::default();
        for &goal in body {
            if let (Literal::Builtin(Builtin::Equal), &[a, b]) =
                (self.kb.literal(self.terms, goal), self.terms.arguments(goal))
            {
                unifier.unify(self.terms, a, b).then_some(())?;
            }
        }
        unifier.shorten();
        let mut shared = None;
        let mut goals = Vec::with_capacity(body.len());
        for &written in body {
            let literal = self.kb.literal(self.terms, written);
            let mut locals = Vec::new();
            let (role, arguments) = match literal {
                Literal::Not(_) if source.home.negations > 0 && self.network.fails_nested_negations => {
                    return None;
                }
                Literal::Atom(functor) => (
                    Role::Holds(self.callee(functor, source.home.negations)),
                    self.terms.arguments(written).to_vec(),
                ),
                Literal::Builtin(Builtin::True | Builtin::Equal) => (Role::Solved, Vec::new()),
                Literal::Builtin(builtin) => {
                    locals = source.locals.of(self.terms, written);
                    (Role::Test(builtin), vec![written])
                }
                Literal::Not(inner) if let Literal::Atom(functor) = self.kb.literal(self.terms, inner) => {
                    locals = source.locals.of(self.terms, written);
                    (
                        Role::Fails(self.callee(functor, source.home.negations + 1)),
                        self.terms.arguments(inner).to_vec(),
                    )
                }
                Literal::Not(inner) => {
                    let mut source = source.clone();
                    source.home.negations += 1;
                    let branches = vec![(Justification::Builtin, conjuncts(self.terms, inner))];
                    let (part, arguments) = self.part(written, branches, |_| true, source);
                    (Role::Fails(part), arguments)
                }
                Literal::And | Literal::Or | Literal::Call(_) | Literal::Uncallable => {
                    let shared = shared.get_or_insert_with(|| self.shared_variables(head, body, source));
                    let branches = self.branches(written, literal);
                    let (part, arguments) =
                        self.part(written, branches, |variable| shared.contains(&variable), source.clone());
                    (Role::Holds(part), arguments)
                }
            };
            let arguments = unifier.apply_all(self.terms, &arguments);
            let mut variables = self.terms.variables(&arguments);
            variables.retain(|variable| !locals.contains(variable));
            goals.push(Goal { written, role, arguments, variables });
        }
        let head = unifier.apply_all(self.terms, head);
        let citation = Citation::Justification(justification);
        Some(NormalisedRule { head, goals, citation, clause: source.clause, unifier })
    }

    fn callee(&self, predicate: Functor, negations: u32) -> Callee {
        let stand_ins = self.network.stand_ins.get(&predicate).filter(|_| negations > 0);
        stand_ins.map_or(Callee::Predicate(predicate), |nodes| Callee::Node(nodes[negations as usize % 2]))
    }

    fn branches(&self, goal: Term, literal: Literal) -> Vec<(Justification, Vec<Term>)> {
        match literal {
            Literal::Or => (0..)
                .zip(disjuncts(self.terms, goal))
                .map(|(n, branch)| (Justification::Branch(n), conjuncts(self.terms, branch)))
                .collect(),
            Literal::And => vec![(Justification::Branch(0), conjuncts(self.terms, goal))],
            Literal::Call(inner) => vec![(Justification::Builtin, conjuncts(self.terms, inner))],
            // Program analysis refuses such a goal before this engine runs.
            _ => Vec::new(),
        }
    }

    /// The variables that stand in more than one goal, or in a goal and the head.
    fn shared_variables(&self, head: &[Term], body: &[Term], source: &Source) -> FxHashSet<Variable> {
        let mut counts: FxHashMap<Variable, usize> =
            self.terms.variables(head).into_iter().map(|variable| (variable, 1)).collect();
        body.iter()
            .flat_map(|&goal| source.locals.shared(self.terms, goal))
            .for_each(|variable| *counts.entry(variable).or_default() += 1);
        counts.into_iter().filter(|&(_, count)| count > 1).map(|(variable, _)| variable).collect()
    }

    fn part(
        &mut self,
        goal: Term,
        branches: Vec<(Justification, Vec<Term>)>,
        is_shared: impl Fn(Variable) -> bool,
        source: Source,
    ) -> (Callee, Vec<Term>) {
        let head: Vec<Term> = source
            .locals
            .shared(self.terms, goal)
            .into_iter()
            .filter(|&v| is_shared(v))
            .map(Term::variable)
            .collect();
        self.parts.push(Rc::new(Part { head: head.clone(), branches, source }));
        (Callee::Part(self.parts.len() - 1), head)
    }
}

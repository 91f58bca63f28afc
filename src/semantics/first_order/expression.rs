//! A term or a clause in post-order, so that one pass evaluates it under a variable assignment.

use rustc_hash::{FxHashMap, FxHashSet};

use super::structure::{Tuple, symbol_of};
use super::{Individual, Structure};
use crate::builtins::{Builtin, Literal};
use crate::host::{Meter, Stop};
use crate::kb::KnowledgeBase;
use crate::logic::{Fold, Functor, Term, Terms, Variable, conjuncts, disjuncts, symbol};
use crate::semantics::tuples;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Individual(Individual),
    Truth(bool),
}

#[derive(Clone, Copy)]
pub enum Operation<'a> {
    Variable(Variable),
    Constant(Individual),
    Function(&'a FxHashMap<Tuple, Individual>),
    /// The true tuples, unless the interpretation does not list the predicate.
    Predicate(Option<&'a FxHashSet<Tuple>>),
    Same,
    Different,
    Not,
    And,
    Or,
    /// The head, then the body.
    If,
}

/// A part of an expression to which the interpretation gives no meaning.
pub enum Undefined {
    Constant(Term),
    Function(Functor),
    /// It lists this name with another number of arguments.
    Arity(Functor),
    Builtin(Functor),
    /// A variable or a number stands for a goal.
    Goal(Term),
}

pub struct Node<'a> {
    pub term: Term,
    pub operation: Operation<'a>,
    /// Earlier nodes.
    pub operands: Vec<usize>,
}

/// Each distinct part once, after its own parts.
pub struct Expression<'a> {
    pub nodes: Vec<Node<'a>>,
    individuals: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Term,
    Sentence,
}

type Parts<'a> = (Operation<'a>, Vec<Term>, Role);

impl Structure {
    /// Whether `term` names an individual here, rather than saying something.
    pub fn is_term(&self, terms: &Terms, term: Term) -> bool {
        let key = (symbol_of(terms, term), terms.arguments(term).len());
        let listed = self.functions.keys().any(|(name, _)| *name == key.0)
            || self.constants.contains_key(&key.0)
            || self.domain.contains(&key.0);
        terms.functor(term).is_none() || listed && self.tuples(key.0, key.1).is_none()
    }

    /// Whether it says what the predicate of `atom` is true of.
    pub fn lists(&self, terms: &Terms, atom: Term) -> bool {
        self.tuples(symbol_of(terms, atom), terms.arguments(atom).len()).is_some()
    }

    fn tuples(&self, name: String, arity: usize) -> Option<&FxHashSet<Tuple>> {
        self.predicates.get(&(name.clone(), Some(arity))).or_else(|| self.predicates.get(&(name, None)))
    }

    fn term_parts(&self, terms: &Terms, term: Term) -> Result<Parts<'_>, Undefined> {
        let (name, arguments) = (symbol_of(terms, term), terms.arguments(term));
        let operation = match (term.as_variable(), terms.functor(term)) {
            (Some(variable), _) => Operation::Variable(variable),
            (_, Some(functor)) if functor.arity > 0 => Operation::Function(
                self.functions.get(&(name, arguments.len())).ok_or(Undefined::Function(functor))?,
            ),
            _ => Operation::Constant(*self.constants.get(&name).ok_or(Undefined::Constant(term))?),
        };
        Ok((operation, arguments.to_vec(), Role::Term))
    }

    fn sentence_parts(&self, kb: &KnowledgeBase, terms: &Terms, goal: Term) -> Result<Parts<'_>, Undefined> {
        let functor = terms.functor(goal).ok_or(Undefined::Goal(goal))?;
        let (name, arguments) = (symbol_of(terms, goal), terms.arguments(goal).to_vec());
        let tuples = self.tuples(name.clone(), arguments.len());
        let operation = match kb.literal(terms, goal) {
            _ if functor == Functor::new(symbol::IF, 2) => {
                return Ok((Operation::If, arguments, Role::Sentence));
            }
            Literal::And => return Ok((Operation::And, conjuncts(terms, goal), Role::Sentence)),
            Literal::Or => return Ok((Operation::Or, disjuncts(terms, goal), Role::Sentence)),
            Literal::Not(_) => return Ok((Operation::Not, arguments, Role::Sentence)),
            Literal::Call(_) | Literal::Builtin(Builtin::True) => {
                return Ok((Operation::And, arguments, Role::Sentence));
            }
            _ if tuples.is_some() => Operation::Predicate(tuples),
            Literal::Builtin(Builtin::Equal) => Operation::Same,
            Literal::Builtin(Builtin::Different) => Operation::Different,
            Literal::Builtin(_) => return Err(Undefined::Builtin(functor)),
            _ if self.predicates.keys().any(|(other, _)| *other == name) => {
                return Err(Undefined::Arity(functor));
            }
            _ => Operation::Predicate(None),
        };
        Ok((operation, arguments, Role::Term))
    }
}

impl<'a> Expression<'a> {
    /// `root` is a term, an atom, a body, or `head ← body`.
    pub fn new(
        structure: &'a Structure,
        kb: &KnowledgeBase,
        terms: &Terms,
        root: Term,
        is_term: bool,
    ) -> Result<Self, Undefined> {
        let (mut nodes, mut places) = (Vec::new(), FxHashMap::default());
        let mut fold = Fold::new([(root, if is_term { Role::Term } else { Role::Sentence })]);
        while let Some((term, role)) = fold.next(|(term, role, operation), operands| {
            places.insert((term, role), nodes.len());
            nodes.push(Node { term, operation, operands: operands.to_vec() });
            nodes.len() - 1
        }) {
            let (operation, parts, inner) = match role {
                _ if let Some(&place) = places.get(&(term, role)) => {
                    fold.leaf(place);
                    continue;
                }
                Role::Term => structure.term_parts(terms, term)?,
                Role::Sentence => structure.sentence_parts(kb, terms, term)?,
            };
            fold.branch((term, role, operation), parts.into_iter().map(|part| (part, inner)));
        }
        Ok(Expression { nodes, individuals: structure.domain.len() })
    }

    /// The value of each node, where variable `n` denotes `assignment[n]`. The last is that of the whole.
    pub fn values(&self, assignment: &[Individual]) -> Vec<Value> {
        let mut values: Vec<Value> = Vec::with_capacity(self.nodes.len());
        let mut tuple = Tuple::new();
        for node in &self.nodes {
            let mut operands = node.operands.iter().map(|&place| values[place]);
            tuple.clear();
            tuple.extend(operands.clone().filter_map(|value| match value {
                Value::Individual(individual) => Some(individual),
                Value::Truth(_) => None,
            }));
            let holds = |value| value == Value::Truth(true);
            values.push(match node.operation {
                Operation::Variable(variable) => Value::Individual(assignment[variable.index()]),
                Operation::Constant(individual) => Value::Individual(individual),
                Operation::Function(table) => Value::Individual(table[&tuple]),
                Operation::Predicate(tuples) => {
                    Value::Truth(tuples.is_some_and(|tuples| tuples.contains(&tuple)))
                }
                Operation::Same => Value::Truth(tuple[0] == tuple[1]),
                Operation::Different => Value::Truth(tuple[0] != tuple[1]),
                Operation::Not => Value::Truth(!operands.all(holds)),
                Operation::And => Value::Truth(operands.all(holds)),
                Operation::Or => Value::Truth(operands.any(holds)),
                Operation::If => Value::Truth(operands.next().is_some_and(holds) || !operands.all(holds)),
            });
        }
        values
    }

    pub fn holds(&self, assignment: &[Individual]) -> bool {
        self.values(assignment).last() == Some(&Value::Truth(true))
    }

    pub fn assignments(&self, variables: usize) -> impl Iterator<Item = Vec<Individual>> + use<> {
        tuples((0..self.individuals).map(Individual), variables)
    }

    /// The first variable assignment under which this sentence is false.
    pub fn counterexample(
        &self,
        variables: usize,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Individual>>, Stop> {
        for assignment in self.assignments(variables) {
            meter.spend_holding(self.nodes.len(), || 0)?;
            if !self.holds(&assignment) {
                return Ok(Some(assignment));
            }
        }
        Ok(None)
    }

    /// The predicates that the interpretation does not list, and that are so false of everything.
    pub fn unlisted(&self, terms: &Terms) -> impl Iterator<Item = Functor> {
        let unlisted = self.nodes.iter().filter(|node| matches!(node.operation, Operation::Predicate(None)));
        unlisted.filter_map(|node| terms.functor(node.term))
    }
}

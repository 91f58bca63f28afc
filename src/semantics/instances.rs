//! The ground instances of a clause whose body is true in an interpretation.
//!
//! A backtracking search binds variables by matching body atoms against the true atoms, so it never visits
//! the far more numerous instances with a false body. Built-ins and negations wait for their variables, and
//! a variable that nothing binds ranges over the constants.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Interpretation, compute, is_computed};
use crate::analysis::Locals;
use crate::builtins::{Builtin, Decision, Literal, decide};
use crate::host::{Meter, Stop};
use crate::kb::KnowledgeBase;
use crate::logic::{Clause, Connective, Term, Terms, Variable, conjuncts, disjuncts};

/// Where a body is evaluated.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub kb: &'a KnowledgeBase,
    pub constants: &'a [Term],
    pub truths: &'a Interpretation,
}

pub struct Instance {
    pub head: Term,
    /// By variable. One that does not matter may be [`Term::NONE`].
    pub values: SmallVec<[Term; 6]>,
    /// The body is true only if none of these goals holds, which is for the caller to decide.
    pub denied: Vec<Term>,
}

/// A partly built instance.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Partial {
    /// Whether the current goal had a disjunction, whose branches may give the same instance.
    branched: bool,
    /// How many goals of the body have been taken up.
    taken: usize,
    /// Parts of those goals that are still to do, the next one last.
    inner: Vec<Term>,
    waiting: Vec<Term>,
    values: SmallVec<[Term; 6]>,
    denied: Vec<Term>,
}

impl Partial {
    fn fill(&self, terms: &mut Terms, term: Term) -> Term {
        terms.replace(term, |variable| match self.values[variable.index()] {
            Term::NONE => Term::variable(variable),
            value => value,
        })
    }

    fn matching(mut self, terms: &Terms, pattern: Term, ground: Term) -> Option<Partial> {
        terms.matches(pattern, ground, &mut self.values).then_some(self)
    }
}

pub struct Instances<'a> {
    clause: &'a Clause,
    local: Locals,
    stack: Vec<Partial>,
    /// The states that branches have already reached. Without this, each disjunction could double the search.
    joined: FxHashSet<Partial>,
}

impl<'a> Instances<'a> {
    pub fn of(kb: &KnowledgeBase, terms: &Terms, clause: &'a Clause) -> Instances<'a> {
        let values = smallvec::smallvec![Term::NONE; clause.names().len()];
        let stack = vec![Partial { values, ..Partial::default() }];
        Instances { clause, local: Locals::of_clause(kb, terms, clause), stack, joined: FxHashSet::default() }
    }

    pub fn clause(&self) -> &'a Clause {
        self.clause
    }

    /// Only those in which `pattern`, a part of the clause, is `ground`.
    pub fn with(mut self, terms: &Terms, pattern: Term, ground: Term) -> Instances<'a> {
        self.stack.retain_mut(|partial| terms.matches(pattern, ground, &mut partial.values));
        self
    }

    /// Takes the first `count` goals of the body to be true.
    pub fn skipping(mut self, count: usize) -> Instances<'a> {
        self.stack.iter_mut().for_each(|partial| partial.taken = count);
        self
    }

    /// The next instance. One may come more than once.
    pub fn next(
        &mut self,
        terms: &mut Terms,
        scope: Scope,
        meter: &mut Meter,
    ) -> Result<Option<Instance>, Stop> {
        while let Some(mut partial) = self.stack.pop() {
            if partial.inner.is_empty()
                && std::mem::take(&mut partial.branched)
                && !self.joined.insert(partial.clone())
            {
                continue;
            }
            let (size, before) = (size_of::<Partial>() + 4 * partial.values.len(), self.stack.len());
            if let Some(goal) = partial.inner.pop().or_else(|| self.take(&mut partial)) {
                self.satisfy(terms, scope, partial, goal);
            } else if !partial.waiting.is_empty() {
                self.wake(terms, scope, partial);
            } else {
                let head = partial.fill(terms, self.clause.head);
                if head.is_ground() {
                    return Ok(Some(Instance { head, values: partial.values, denied: partial.denied }));
                }
                self.range(scope, &partial, terms.variables(&[head]).first().copied());
            }
            if terms.is_full() {
                return Err(Stop::Memory);
            }
            let bytes =
                || terms.bytes() + scope.truths.bytes() + (self.stack.len() + self.joined.len()) * size;
            meter.spend_holding(1 + self.stack.len() - before, bytes)?;
        }
        Ok(None)
    }

    fn take(&self, partial: &mut Partial) -> Option<Term> {
        self.clause.body().get(partial.taken).copied().inspect(|_| partial.taken += 1)
    }

    /// Pushes each way to extend `partial` so that `goal` is true.
    fn satisfy(&mut self, terms: &mut Terms, scope: Scope, mut partial: Partial, goal: Term) {
        // The parts of a connective are filled in when their turn comes, which keeps deep nesting linear.
        let has_parts = matches!(Connective::of(terms, goal), Some(Connective::And | Connective::Or));
        let goal = if has_parts { goal } else { partial.fill(terms, goal) };
        match scope.kb.literal(terms, goal) {
            Literal::Atom(_) if goal.is_ground() => {
                self.stack.extend(scope.truths.contains(goal).then_some(partial))
            }
            Literal::Atom(_) => {
                let candidates = scope.truths.candidates(terms, goal).iter().rev();
                self.stack.extend(candidates.filter_map(|&atom| partial.clone().matching(terms, goal, atom)));
            }
            Literal::Or => self.stack.extend(disjuncts(terms, goal).into_iter().rev().map(|branch| {
                let mut partial = partial.clone();
                partial.inner.push(branch);
                partial.branched = true;
                partial
            })),
            Literal::And => {
                partial.inner.extend(conjuncts(terms, goal).into_iter().rev());
                self.stack.push(partial);
            }
            Literal::Uncallable => {}
            _ if self.awaited(terms, scope, goal).is_some() => {
                partial.waiting.push(goal);
                self.stack.push(partial);
            }
            Literal::Call(inner) => {
                partial.inner.push(inner);
                self.stack.push(partial);
            }
            Literal::Not(inner) if !goal.is_ground() || !is_computed(scope.kb, terms, goal) => {
                partial.denied.push(inner);
                self.stack.push(partial);
            }
            Literal::Not(_) => self.stack.extend(compute(scope.kb, terms, goal).then_some(partial)),
            Literal::Builtin(builtin) => match decide(terms, builtin, goal) {
                Ok(Decision::Holds(unifier)) if unifier.is_empty() => self.stack.push(partial),
                Ok(Decision::Holds(unifier)) => {
                    let solved = unifier.apply(terms, goal);
                    self.stack.extend(partial.matching(terms, goal, solved));
                }
                // What still waits is a `\=` whose local variables can make its sides equal.
                Ok(Decision::Fails | Decision::Waits) | Err(_) => {}
            },
        }
    }

    /// A variable without whose value a built-in, a call or a negation cannot be decided.
    fn awaited(&self, terms: &Terms, scope: Scope, goal: Term) -> Option<Variable> {
        let needed = match (scope.kb.literal(terms, goal), terms.arguments(goal)) {
            (Literal::Call(inner), _) => return inner.as_variable(),
            (Literal::Builtin(Builtin::Equal), [a, b]) if a.is_ground() || b.is_ground() => return None,
            (Literal::Builtin(Builtin::Is), &[_, expression]) => expression,
            _ => goal,
        };
        terms.variables(&[needed]).into_iter().find(|variable| !self.local.contains(*variable))
    }

    /// Takes up the waiting goals that can now be decided; if none can, gives a variable its values.
    fn wake(&mut self, terms: &mut Terms, scope: Scope, mut partial: Partial) {
        let mut first = None;
        for goal in std::mem::take(&mut partial.waiting) {
            let goal = partial.fill(terms, goal);
            let awaited = self.awaited(terms, scope, goal);
            first = first.or(awaited);
            if awaited.is_some() { &mut partial.waiting } else { &mut partial.inner }.push(goal);
        }
        if partial.inner.is_empty() { self.range(scope, &partial, first) } else { self.stack.push(partial) }
    }

    fn range(&mut self, scope: Scope, partial: &Partial, variable: Option<Variable>) {
        let Some(variable) = variable else { return };
        self.stack.extend(scope.constants.iter().rev().map(|&constant| {
            let mut partial = partial.clone();
            partial.values[variable.index()] = constant;
            partial
        }));
    }
}

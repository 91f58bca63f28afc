//! The answer clauses that one step of SLD resolution can lead to.

use super::checker::{Checked, Checker};
use crate::analysis::Locals;
use crate::builtins::{Builtin, Decision, Literal, decide};
use crate::engine::{Engine, Options, solve};
use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::{Clause, Functor, Query, Substitution, Term, Terms, conjuncts, disjuncts, symbol};
use crate::syntax::Parser;

pub struct Resolvent {
    pub head: Term,
    pub body: Vec<Term>,
    pub means: ResolvedBy,
    /// The variables of the clause used are numbered after those of the answer clause.
    pub unifier: Substitution,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ResolvedBy {
    Clause(ClauseId),
    /// A built-in, a negation, a call or a branch of a disjunction.
    Logic,
    /// One of the answers to a predicate of the library, which a trace passes over in one step.
    Library,
    /// This atom is askable or assumable.
    Granted(Term),
}

impl ResolvedBy {
    pub fn clause(self) -> Option<ClauseId> {
        if let ResolvedBy::Clause(id) = self { Some(id) } else { None }
    }
}

/// What came of selecting an atom.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SelectionResult {
    /// The visitor took one of its resolvents.
    Taken,
    /// It has resolvents, and the visitor took none.
    Open,
    /// It has none, and no binding of its variables can give it one.
    Stuck,
    /// It cannot be decided until a variable is bound.
    Waits,
}

#[derive(Default)]
pub struct LibraryAnswers {
    unifiers: Vec<Substitution>,
    /// Whether the library defines the goal, and is sure to have no answer to it.
    pub fails: bool,
}

/// What takes the place of the selected atom, and under which unifier.
type Replacement = (Vec<Term>, Substitution);

/// Whether each variable left in `goal` is local to it.
fn is_bound(kb: &KnowledgeBase, terms: &Terms, gamma: &Clause, goal: Term) -> bool {
    let locals = Locals::of_clause(kb, terms, gamma);
    terms.variables(&[goal]).into_iter().all(|variable| locals.contains(variable))
}

impl Checker<'_> {
    /// Shows `visit` each resolvent of `gamma` on the atom at `place`, until it returns true.
    pub fn resolve(
        &mut self,
        gamma: &Clause,
        place: usize,
        mut visit: impl FnMut(&mut Self, Resolvent) -> Checked<bool>,
    ) -> Checked<SelectionResult> {
        let (kb, goal) = (self.cx.kb, gamma.body()[place]);
        let mut selection = SelectionResult::Stuck;
        let mut offer = |checker: &mut Self, (inner, unifier): Replacement, means| {
            selection = SelectionResult::Open;
            let body = [&gamma.body()[..place], &inner, &gamma.body()[place + 1..]].concat();
            checker.spend(1 + body.len())?;
            let terms = &mut *checker.cx.terms;
            let (head, body) = (unifier.apply(terms, gamma.head), unifier.apply_all(terms, &body));
            visit(checker, Resolvent { head, body, means, unifier })
        };
        if let Literal::Atom(functor) = kb.literal(self.cx.terms, goal) {
            for unifier in self.by_library(gamma, goal).unifiers {
                if offer(self, (Vec::new(), unifier), ResolvedBy::Library)? {
                    return Ok(SelectionResult::Taken);
                }
            }
            let told = kb.clauses_for(functor).iter().map(|&id| (kb.clause(id), ResolvedBy::Clause(id)));
            for (clause, means) in told.chain(self.granted().map(|atom| (atom, ResolvedBy::Granted(goal)))) {
                self.spend(1)?;
                if let Some(replacement) = self.by_clause(goal, clause, gamma.names().len() as u32)
                    && offer(self, replacement, means)?
                {
                    return Ok(SelectionResult::Taken);
                }
            }
        } else {
            let Some(replacements) = self.by_logic(gamma, goal)? else { return Ok(SelectionResult::Waits) };
            for replacement in replacements {
                if offer(self, replacement, ResolvedBy::Logic)? {
                    return Ok(SelectionResult::Taken);
                }
            }
        }
        Ok(selection)
    }

    /// Unifies `goal` with the head of `clause`, whose variables are renamed apart by `offset`.
    fn by_clause(&mut self, goal: Term, clause: &Clause, offset: u32) -> Option<Replacement> {
        let terms = &mut *self.cx.terms;
        if goal.is_ground() && clause.head.is_ground() && goal != clause.head {
            return None;
        }
        let head = terms.shift(clause.head, offset);
        let unifier = Substitution::unifier(terms, head, goal)?;
        Some((clause.body().iter().map(|&atom| terms.shift(atom, offset)).collect(), unifier))
    }

    /// The first answers to `goal`, in the order of a top-down search, if the library defines it.
    pub fn by_library(&mut self, gamma: &Clause, goal: Term) -> LibraryAnswers {
        const MOST_ANSWERS: usize = 50;
        const DEEPEST: usize = 1000;
        let cx = &mut self.cx;
        let first = cx.terms.functor(goal).and_then(|functor| cx.kb.clauses_for(functor).first());
        if !first.is_some_and(|id| id.is_library()) {
            return LibraryAnswers::default();
        }
        let variables: Vec<Term> = cx.terms.variables(&[goal]).into_iter().map(Term::variable).collect();
        let query = Query::internal(cx.terms, &variables, &[goal]);
        let depth = cx.budget.limits.depth.replace(DEEPEST);
        let found =
            solve(cx, &query, Options { engine: Engine::TopDown, ..Options::default() }, MOST_ANSWERS);
        cx.budget.limits.depth = depth;
        let Ok(found) = found else { return LibraryAnswers::default() };
        let asked = cx.terms.compound(symbol::YES, &variables);
        let unifier = |&answer: &Term| {
            let answer = cx.terms.canonical(answer);
            let answer = cx.terms.shift(answer, gamma.names().len() as u32);
            Substitution::unifier(cx.terms, answer, asked)
        };
        let fails = found.answers.is_empty() && found.incompleteness.is_empty();
        LibraryAnswers { unifiers: found.answers.iter().filter_map(unifier).collect(), fails }
    }

    /// The ways to resolve a goal that no clause defines; `None` if it must wait.
    fn by_logic(&mut self, gamma: &Clause, goal: Term) -> Checked<Option<Vec<Replacement>>> {
        let (kb, terms) = (self.cx.kb, &mut *self.cx.terms);
        let by = |goals: Vec<Term>| (goals, Substitution::default());
        let test = |holds: bool| Some(Vec::from_iter(holds.then(|| by(Vec::new()))));
        Ok(match (kb.literal(terms, goal), terms.arguments(goal)) {
            (Literal::Or, &[_, rest]) => {
                let mut branches = disjuncts(terms, goal);
                branches.extend((branches.len() > 2).then_some(rest));
                Some(branches.into_iter().map(|branch| by(conjuncts(terms, branch))).collect())
            }
            (Literal::Call(inner), _) if inner.is_variable() => None,
            (Literal::Call(inner), _) => Some(Vec::from_iter(self.as_body(inner).map(by))),
            (Literal::Not(inner), _) => {
                let is_bound = is_bound(self.cx.kb, terms, gamma, inner);
                match self.is_provable(inner) {
                    Ok(false) => test(true),
                    _ if !is_bound => None,
                    provable => test(!provable?),
                }
            }
            (Literal::Builtin(builtin), _) => match decide(terms, builtin, goal) {
                Ok(Decision::Holds(unifier)) => Some(vec![(Vec::new(), unifier)]),
                Ok(Decision::Fails) | Err(_) => test(false),
                Ok(Decision::Waits)
                    if builtin == Builtin::Different && is_bound(self.cx.kb, terms, gamma, goal) =>
                {
                    test(false)
                }
                Ok(Decision::Waits) => None,
            },
            (Literal::Atom(_) | Literal::And | Literal::Or | Literal::Uncallable, _) => test(false),
        })
    }

    /// Whether `goal` is a test that has no truth value as it stands.
    pub fn is_undecided(&mut self, gamma: &Clause, goal: Term) -> bool {
        match self.cx.kb.literal(self.cx.terms, goal) {
            Literal::Atom(_) => false,
            Literal::Builtin(builtin) if decide(self.cx.terms, builtin, goal).is_err() => true,
            _ => !matches!(self.by_logic(gamma, goal), Ok(Some(_))),
        }
    }

    /// A term as the body that it would be read as, unless it is none.
    fn as_body(&mut self, term: Term) -> Option<Vec<Term>> {
        let rule = self.cx.terms.compound(symbol::IF, &[Term::name(symbol::YES), term]);
        Parser::new("", self.cx.terms).clause_from(rule).ok().map(|(clause, _)| clause.body().to_vec())
    }

    /// The library's clauses call each other by private names, which nobody can type.
    fn as_written(&mut self, goal: Term) -> Term {
        let (kb, terms) = (self.cx.kb, &mut *self.cx.terms);
        let is_private =
            |functor: &Functor| terms.builtin_entry(*functor).is_some_and(|entry| entry.is_private);
        let Some(functor) = terms.functor(goal).filter(is_private) else { return goal };
        let (text, arguments) = (terms.text(functor.name).to_owned(), terms.arguments(goal).to_vec());
        let name = terms.symbol(&text);
        if kb.own_definition(Functor { name, ..functor }).is_some() {
            goal
        } else {
            terms.compound(name, &arguments)
        }
    }

    /// The atoms by which answer clauses are compared: without `true`, and without `call` around a goal.
    pub fn comparable(&mut self, head: Option<Term>, body: &[Term]) -> Vec<Term> {
        let mut atoms = Vec::from_iter(head);
        for &goal in body {
            match Literal::of(self.cx.terms, goal) {
                Literal::Builtin(Builtin::True) => {}
                Literal::Call(inner) if let Some(goals) = self.as_body(inner) => atoms.extend(goals),
                _ => atoms.push(self.as_written(goal)),
            }
        }
        atoms
    }
}

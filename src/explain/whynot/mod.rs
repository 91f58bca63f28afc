//! The tree of reasons why a query has no proof.
//!
//! Under a goal that fails stand the clauses that match it. Under a clause stand the goals of its body that
//! hold, and the first that does not. The default engine decides each, so the tree agrees with `ask`.

mod body;

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

pub use self::body::{Body, Status};
use crate::analysis::calls::{Provider, unfold};
use crate::analysis::index::ClauseIndex;
use crate::analysis::{ProgramAnalysis, near_predicates};
use crate::builtins::{Literal, Role};
use crate::engine::Context;
use crate::explain::Workspace;
use crate::kb::{Askability, ClauseId, Predicate, Reply};
use crate::logic::{Functor, Query, Substitution, Term, conjuncts, disjuncts};

/// How many clauses stand under one goal, how many instances of one goal are followed, and how many goals
/// that hold stand before it.
const MOST_CLAUSES: usize = 8;
const MOST_WAYS: usize = 3;
const MOST_HOLDING: usize = 8;
/// A goal deeper than this begins a tree of its own, to limit the indentation.
const DEEPEST: usize = 7;
/// How many clauses are read in search of the head that comes closest to a goal.
const MOST_COMPARED: usize = 10_000;

/// How often a tree is drawn again with more assumptions.
const MOST_ROUNDS: usize = 100;

pub struct Row {
    pub depth: usize,
    pub item: Item,
}

pub enum Item {
    Clause(ClauseId),
    /// One of the branches of a disjunction, or the one goal of a call or a negation.
    Branch {
        position: usize,
        count: usize,
    },
    /// One goal.
    Goal(Body, Status, Remark),
    Omitted(usize, Omission),
}

#[derive(Clone, Copy)]
pub enum Omission {
    Clauses,
    Branches,
    GoalsThatHold,
    Instances,
}

pub enum Remark {
    None,
    Replied(Reply),
    Assumable,
    /// A built-in or library predicate, whose clauses would explain nothing.
    Builtin,
    Undefined(Vec<Functor>),
    /// The clauses whose heads come closest.
    NoHeadMatches(Vec<ClauseId>),
    /// This instance of the negated goal holds.
    Contrary(Body),
    /// The goal repeats one of its own ancestors.
    Circular,
    SeeAbove,
    SeeBelow,
}

#[derive(Default)]
pub struct Tree {
    pub rows: Vec<Row>,
    /// Whether it was cut short.
    pub is_cut: bool,
    /// The atoms that it takes to be true.
    pub supposed: Vec<Term>,
    /// Whether those are all the assumables that the query reaches.
    pub supposes_all: bool,
}

enum Task {
    Show(Row),
    Body(usize, Body),
    Goal(usize, Body, Status),
    Leave(Term),
}

/// At most about `most` rows that explain `query`, with the `supposed` atoms taken as facts.
pub fn tree(space: &mut Workspace, query: &Query, most: usize, supposed: Vec<Term>) -> Tree {
    let (cache, budget) = (&mut *space.cache, space.budget.clone());
    let tree = space.kb.supposing(space.terms, &supposed, |kb, terms, ids| {
        rows(&mut Context { terms, kb, cache, budget }, query, most, ids.first().copied())
    });
    Tree { supposed, ..tree }
}

/// The same, with assumptions made wherever they help, so that the tree shows the failures that remain.
///
/// Assuming an atom that occurs under a negation can make other goals fail, so it is assumed only where it fails.
pub fn tree_with_assumptions(
    space: &mut Workspace,
    analysis: &ProgramAnalysis,
    query: &Query,
    most: usize,
) -> Tree {
    let negations = |atom: Term| space.terms.functor(atom).and_then(|own| analysis.negations_above(own));
    let reached =
        space.kb.assumables().map(|declared| declared.head).filter(|&atom| negations(atom).is_some());
    let (denied, harmless): (Vec<Term>, Vec<Term>) = reached.partition(|&atom| negations(atom) > Some(0));
    let mut best = tree(space, query, most, harmless);
    for _ in 0..MOST_ROUNDS {
        let mut supposed = best.supposed.clone();
        for row in &best.rows {
            let Item::Goal(Body { goals, .. }, Status::Fails, _) = &row.item else { continue };
            let goal = goals[0];
            for &declared in &denied {
                let declared = space.terms.shift(declared, space.terms.variable_bound(&[goal]));
                let Some(unifier) = Substitution::unifier(space.terms, goal, declared) else { continue };
                let instance = unifier.apply(space.terms, goal);
                supposed.extend(Some(instance).filter(|instance| !supposed.contains(instance)));
            }
        }
        if supposed.len() == best.supposed.len() {
            break;
        }
        let next = tree(space, query, most, supposed);
        if space.budget.check(0).is_err() {
            break;
        }
        best = next;
    }
    Tree { supposes_all: denied.iter().all(|atom| best.supposed.contains(atom)), ..best }
}

fn rows(cx: &mut Context, query: &Query, most: usize, first_supposed: Option<ClauseId>) -> Tree {
    let body = Body::of(cx.kb, cx.terms, &query.0, query.body());
    let mut builder = Builder { pending: vec![Task::Body(0, body)], first_supposed, ..Builder::default() };
    while let Some(task) = builder.pending.pop().or_else(|| builder.later.pop_front()) {
        if !matches!(task, Task::Leave(_)) && (builder.rows.len() >= most || cx.budget.check(0).is_err()) {
            return Tree { rows: builder.rows, is_cut: true, ..Tree::default() };
        }
        match task {
            Task::Show(row) => builder.rows.push(row),
            Task::Body(depth, body) => builder.body(cx, depth, &body),
            Task::Goal(depth, goal, status) => builder.goal(cx, depth, goal, status),
            Task::Leave(goal) => {
                builder.ancestors.remove(&goal);
            }
        }
    }
    Tree { rows: builder.rows, ..Tree::default() }
}

#[derive(Default)]
struct Builder {
    rows: Vec<Row>,
    /// A stack.
    pending: Vec<Task>,
    /// The goals that begin trees of their own.
    later: VecDeque<Task>,
    index: ClauseIndex,
    /// This clause and all later ones are supposed facts. They are gone once the tree is built, so no row may cite one.
    first_supposed: Option<ClauseId>,
    explained: FxHashSet<Term>,
    ancestors: FxHashSet<Term>,
}

fn omitted(depth: usize, count: usize, most: usize, omission: Omission) -> Option<Task> {
    (count > most).then(|| Task::Show(Row { depth, item: Item::Omitted(count - most, omission) }))
}

impl Builder {
    fn next(&mut self, tasks: Vec<Task>) {
        self.pending.extend(tasks.into_iter().rev());
    }

    fn body(&mut self, cx: &mut Context, depth: usize, body: &Body) {
        let stopping_point = body.stopping_point(cx);
        let (mut tasks, mut shown) = (Vec::new(), FxHashSet::default());
        for way in stopping_point.ways.iter().take(MOST_WAYS) {
            let Some((&last, holding)) = way.goals.split_last() else { continue };
            let holding: Vec<Term> = holding.iter().copied().filter(|&goal| shown.insert(goal)).collect();
            tasks.extend(omitted(depth, holding.len(), MOST_HOLDING, Omission::GoalsThatHold));
            for &goal in &holding[holding.len().saturating_sub(MOST_HOLDING)..] {
                tasks.push(Task::Goal(depth, way.only(cx.terms, &[goal]), Status::Holds));
            }
            let goal = way.only(cx.terms, &[last]);
            // If the body is undecided, some of its instances may still fail, so each gets its own status.
            let needs_own_status =
                stopping_point.ways.len() > 1 && !matches!(stopping_point.status, Status::Fails);
            let status =
                if needs_own_status { goal.stopping_point(cx).status } else { stopping_point.status.clone() };
            tasks.push(Task::Goal(depth, goal, status));
        }
        tasks.extend(omitted(depth, stopping_point.ways.len(), MOST_WAYS, Omission::Instances));
        self.next(tasks);
    }

    fn goal(&mut self, cx: &mut Context, depth: usize, goal: Body, status: Status) {
        let term = goal.goals[0];
        let remark = match (cx.kb.literal(cx.terms, term), &status) {
            (Literal::Atom(_), _) if let Some(remark) = replied(cx, term) => remark,
            (Literal::Atom(_), Status::Holds) if is_assumable(cx, term) => Remark::Assumable,
            (_, Status::Holds) => Remark::None,
            (Literal::Atom(predicate), _) => match Provider::of(cx.kb, cx.terms, predicate) {
                Provider::KnowledgeBase => self.atom(cx, depth, &goal, predicate, &status),
                // The goals that `maplist` calls are the user's own.
                Provider::Library if Role::of(cx.kb, cx.terms, predicate, 0) != Role::Data => {
                    self.atom(cx, depth, &goal, predicate, &status)
                }
                Provider::Closure if let Some(inner) = unfold(cx.terms, term, goal.names.len() as u32) => {
                    self.branches(cx, depth, &goal, &[inner])
                }
                _ => Remark::Builtin,
            },
            (Literal::Not(inner), Status::Fails) => {
                goal.only(cx.terms, &[inner]).witness(cx).map_or(Remark::None, Remark::Contrary)
            }
            (Literal::Or, _) => {
                let branches = disjuncts(cx.terms, term);
                self.branches(cx, depth, &goal, &branches)
            }
            (Literal::Call(inner) | Literal::Not(inner), _) if inner.is_ground() => {
                self.branches(cx, depth, &goal, &[inner])
            }
            _ => Remark::None,
        };
        self.rows.push(Row { depth, item: Item::Goal(goal, status, remark) });
    }

    fn branches(&mut self, cx: &mut Context, depth: usize, goal: &Body, branches: &[Term]) -> Remark {
        let mut tasks = Vec::new();
        for (position, &branch) in branches.iter().enumerate().take(MOST_CLAUSES) {
            let parts = conjuncts(cx.terms, branch);
            let body = goal.only(cx.terms, &parts);
            tasks.push(Task::Show(Row {
                depth: depth + 1,
                item: Item::Branch { position, count: branches.len() },
            }));
            tasks.push(Task::Body(depth + 1, body));
        }
        tasks.extend(omitted(depth + 1, branches.len(), MOST_CLAUSES, Omission::Branches));
        self.next(tasks);
        Remark::None
    }

    fn atom(
        &mut self,
        cx: &mut Context,
        depth: usize,
        goal: &Body,
        predicate: Functor,
        status: &Status,
    ) -> Remark {
        let atom = goal.goals[0];
        let first_supposed = self.first_supposed;
        let is_told = |id: &ClauseId| id.is_library() || first_supposed.is_none_or(|first| *id < first);
        let all = cx.kb.clauses_for(predicate);
        let clauses: Vec<ClauseId> = self.index.matching(cx.kb, cx.terms, atom).filter(is_told).collect();
        match &clauses[..] {
            [] if is_assumable(cx, atom) => return Remark::Assumable,
            [] if !matches!(status, Status::Fails) => return Remark::None,
            [] if all.is_empty() && !cx.kb.definition(predicate).is_some_and(Predicate::is_assumable) => {
                return Remark::Undefined(near_predicates(cx.kb, cx.terms, predicate));
            }
            [] => return Remark::NoHeadMatches(closest(cx, &all[..all.partition_point(is_told)], atom)),
            _ if self.ancestors.contains(&atom) => return Remark::Circular,
            _ if self.explained.contains(&atom) => return Remark::SeeAbove,
            _ if depth >= DEEPEST => {
                self.later.push_back(Task::Goal(0, goal.clone(), status.clone()));
                return Remark::SeeBelow;
            }
            _ => {}
        }
        self.explained.insert(atom);
        self.ancestors.insert(atom);
        let mut tasks = Vec::new();
        for &id in clauses.iter().take(MOST_CLAUSES) {
            let clause = cx.kb.clause(id);
            let apart = cx.terms.shift(atom, clause.names().len() as u32);
            let Some(unifier) = Substitution::unifier(cx.terms, apart, clause.head) else { continue };
            let goals = unifier.apply_all(cx.terms, clause.body());
            tasks.push(Task::Show(Row { depth: depth + 1, item: Item::Clause(id) }));
            if !goals.is_empty() {
                tasks.push(Task::Body(depth + 1, Body::of(cx.kb, cx.terms, clause, &goals)));
            }
        }
        tasks.extend(omitted(depth + 1, clauses.len(), MOST_CLAUSES, Omission::Clauses));
        tasks.push(Task::Leave(atom));
        self.next(tasks);
        if is_assumable(cx, atom) { Remark::Assumable } else { Remark::None }
    }
}

/// The user's reply about `atom`. The reply `unknown` is shown only if there are no clauses to try instead.
fn replied(cx: &mut Context, atom: Term) -> Option<Remark> {
    let Askability::Question(question) = cx.kb.askability(cx.terms, atom) else { return None };
    let has_clauses = cx.terms.functor(atom).is_some_and(|functor| !cx.kb.clauses_for(functor).is_empty());
    let reply = cx.kb.reply(question).filter(|&reply| reply != Reply::Unknown || !has_clauses)?;
    Some(Remark::Replied(reply))
}

fn is_assumable(cx: &Context, atom: Term) -> bool {
    cx.kb.has_assumables() && cx.kb.assumables().any(|declared| cx.terms.is_instance(atom, declared.head))
}

/// The first two clauses among those whose heads have the most arguments that match, if any does.
pub fn closest(cx: &Context, clauses: &[ClauseId], atom: Term) -> Vec<ClauseId> {
    let wanted = cx.terms.arguments(atom);
    let likeness = |&id: &ClauseId| {
        let pairs = wanted.iter().zip(cx.terms.arguments(cx.kb.clause(id).head));
        let matching: Vec<bool> = pairs.map(|(a, b)| a == b && a.is_ground()).collect();
        (matching.iter().filter(|&&same| same).count(), matching)
    };
    let compared = || clauses.iter().take(MOST_COMPARED);
    match compared().map(likeness).max() {
        _ if clauses.len() <= 2 => clauses.to_vec(),
        Some(best) if best.0 > 0 => compared().filter(|id| likeness(id) == best).take(2).copied().collect(),
        _ => Vec::new(),
    }
}

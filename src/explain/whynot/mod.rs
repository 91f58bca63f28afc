//! The tree of reasons why a query has no proof.
//!
//! Under a goal that fails stand the clauses that match it. Under a clause stand the goals of its body that
//! hold, and the first that does not. The default engine decides each, so the tree agrees with `ask`.

mod body;

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

pub use self::body::{Body, Status};
use crate::analysis::index::ClauseIndex;
use crate::analysis::near_predicates;
use crate::builtins::Literal;
use crate::engine::Context;
use crate::kb::{Askability, ClauseId, Reply};
use crate::logic::{Functor, Query, Substitution, Term, conjuncts, disjuncts};

/// How many clauses stand under one goal, how many instances of one goal are followed, and how many goals
/// that hold stand before it.
const MOST_CLAUSES: usize = 8;
const MOST_WAYS: usize = 3;
const MOST_HOLDING: usize = 8;
/// A goal deeper than this begins a tree of its own, so that no line is mostly margin.
const DEEPEST: usize = 7;
/// How many clauses are read in search of the head that comes closest to a goal.
const MOST_COMPARED: usize = 10_000;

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

pub struct Tree {
    pub rows: Vec<Row>,
    /// Whether it was cut short.
    pub is_cut: bool,
}

enum Task {
    Show(Row),
    Body(usize, Body),
    Goal(usize, Body, Status),
    Leave(Term),
}

/// At most about `most` rows that explain `query`.
pub fn tree(cx: &mut Context, query: &Query, most: usize) -> Tree {
    let body = Body::new(cx.terms, query.body(), query.0.names());
    let mut builder = Builder { pending: vec![Task::Body(0, body)], ..Builder::default() };
    while let Some(task) = builder.pending.pop().or_else(|| builder.later.pop_front()) {
        if !matches!(task, Task::Leave(_)) && (builder.rows.len() >= most || cx.budget.check(0).is_err()) {
            return Tree { rows: builder.rows, is_cut: true };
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
    Tree { rows: builder.rows, is_cut: false }
}

#[derive(Default)]
struct Builder {
    rows: Vec<Row>,
    /// The next task is the last.
    pending: Vec<Task>,
    /// The goals that begin trees of their own.
    later: VecDeque<Task>,
    index: ClauseIndex,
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
            // Among several instances, some may fail where another is what leaves the body undecided.
            let is_own = stopping_point.ways.len() > 1 && !matches!(stopping_point.status, Status::Fails);
            let status = if is_own { goal.stopping_point(cx).status } else { stopping_point.status.clone() };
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
            (Literal::Atom(predicate), _) => self.atom(cx, depth, &goal, predicate, &status),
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
        let clauses: Vec<ClauseId> = self.index.matching(cx.kb, cx.terms, atom).collect();
        match &clauses[..] {
            [] if is_assumable(cx, atom) => return Remark::Assumable,
            [] if !matches!(status, Status::Fails) => return Remark::None,
            [] if cx.kb.clauses_for(predicate).is_empty() => {
                return Remark::Undefined(near_predicates(cx.kb, cx.terms, predicate));
            }
            [] => return Remark::NoHeadMatches(closest(cx, predicate, atom)),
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
                tasks.push(Task::Body(depth + 1, Body::new(cx.terms, &goals, clause.names())));
            }
        }
        tasks.extend(omitted(depth + 1, clauses.len(), MOST_CLAUSES, Omission::Clauses));
        tasks.push(Task::Leave(atom));
        self.next(tasks);
        if is_assumable(cx, atom) { Remark::Assumable } else { Remark::None }
    }
}

/// The reply that decides `atom`, or that leaves it to clauses of which there are none.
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
fn closest(cx: &mut Context, predicate: Functor, atom: Term) -> Vec<ClauseId> {
    let wanted = cx.terms.arguments(atom);
    let likeness = |&id: &ClauseId| {
        let pairs = wanted.iter().zip(cx.terms.arguments(cx.kb.clause(id).head));
        let matching: Vec<bool> = pairs.map(|(a, b)| a == b && a.is_ground()).collect();
        (matching.iter().filter(|&&same| same).count(), matching)
    };
    let clauses = cx.kb.clauses_for(predicate);
    let compared = || clauses.iter().take(MOST_COMPARED);
    match compared().map(likeness).max() {
        _ if clauses.len() <= 2 => clauses.to_vec(),
        Some(best) if best.0 > 0 => compared().filter(|id| likeness(id) == best).take(2).copied().collect(),
        _ => Vec::new(),
    }
}

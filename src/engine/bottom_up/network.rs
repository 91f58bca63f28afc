//! The derived relations and their rules, kept from one query to the next.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::rule::{Rule, Work};
use super::storage::Relation;
use super::witness::Witnesses;
use crate::kb::KnowledgeBase;
use crate::logic::{Clause, Functor, Term, Terms};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct NodeId(u32);

impl NodeId {
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A relation that is the same for every query.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shared {
    Facts(Functor),
    Whole(Functor),
    /// All that follows by the clauses of a transitive predicate other than its transitivity.
    Exits(Functor),
}

/// How much of a predicate is derived.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Extent {
    /// What the query demands.
    #[default]
    Demanded,
    /// All of it, unless it has a variable that only a caller can bind.
    Whole,
}

/// A compiled query. No shared relation depends on the nodes that it owns.
pub struct Root {
    pub query: Clause,
    pub extent: Extent,
    pub answers: NodeId,
    pub owned: Vec<NodeId>,
}

/// The constants over which a variable ranges.
#[derive(Clone, Copy)]
pub struct Domain {
    pub node: NodeId,
    /// The constant that was made up, for want of any.
    pub invented: Option<Term>,
    /// Whether what holds over these constants is what holds over all terms.
    pub is_exact: bool,
    /// The spare constants among them, which stand for the terms that the program does not mention.
    pub spares: Option<NodeId>,
    /// The query's answers, with those that name a spare constant still among them.
    pub all_answers: Option<NodeId>,
}

/// How many compiled queries are kept.
const RECENT: usize = 4;

/// Each node is a relation with the rules that add to it.
#[derive(Default)]
pub struct Network {
    pub(super) relations: Vec<Relation>,
    pub(super) rules: Vec<Vec<Rule>>,
    pub(super) shared: FxHashMap<Shared, NodeId>,
    pub(super) domain: Option<Domain>,
    /// Fixed rows that are used instead of a predicate where it is negated: an even number of times, and an odd one.
    pub(super) stand_ins: FxHashMap<Functor, [NodeId; 2]>,
    /// Whether each negation inside another is taken to fail, which overestimates the model.
    pub(super) fails_nested_negations: bool,
    pub(super) witnesses: Option<Witnesses>,
    pub(super) recent: VecDeque<Root>,
    /// The demands on predicates that could be derived whole instead.
    pub(super) optional_demands: FxHashSet<NodeId>,
    vacant: Vec<NodeId>,
    stamp: u64,
    overridden_builtins: Vec<Functor>,
}

impl Network {
    /// A network that remembers how each row was derived.
    pub fn witnessing() -> Network {
        Network { witnesses: Some(Witnesses::default()), ..Network::default() }
    }

    pub(super) fn add(&mut self, arity: usize) -> NodeId {
        let relation =
            if self.witnesses.is_some() { Relation::numbered(arity) } else { Relation::new(arity) };
        if let Some(node) = self.vacant.pop() {
            self.relations[node.index()] = relation;
            return node;
        }
        self.relations.push(relation);
        self.rules.push(Vec::new());
        NodeId(self.rules.len() as u32 - 1)
    }

    pub fn relation(&self, node: NodeId) -> &Relation {
        &self.relations[node.index()]
    }

    pub fn bytes(&self) -> usize {
        let witnesses = self.witnesses.as_ref().map_or(0, Witnesses::bytes);
        self.relations.iter().map(Relation::bytes).sum::<usize>() + self.rules.len() * 600 + witnesses
    }

    /// The answers to a query that is compiled already.
    pub(super) fn recall(&self, query: &Clause, extent: Extent) -> Option<NodeId> {
        self.recent.iter().find(|root| root.query == *query && root.extent == extent).map(|root| root.answers)
    }

    /// Makes ready to compile another query, whose constants may differ.
    pub(super) fn make_room(&mut self) {
        if self.domain.is_some() {
            self.forget(Vec::new(), Vec::new());
        }
        if self.recent.len() == RECENT
            && let Some(oldest) = self.recent.pop_front()
        {
            oldest.owned.into_iter().for_each(|node| self.vacate(node));
        }
    }

    fn vacate(&mut self, node: NodeId) {
        (self.relations[node.index()], self.rules[node.index()]) = (Relation::new(0), Vec::new());
        self.optional_demands.remove(&node);
        self.vacant.push(node);
    }

    /// Drops the relations that changes to the knowledge base have invalidated. New facts alone invalidate nothing: the
    /// rules pick them up as unseen rows.
    pub(super) fn refresh(&mut self, kb: &KnowledgeBase, terms: &Terms) {
        if std::mem::replace(&mut self.stamp, kb.stamp()) == kb.stamp() {
            return;
        }
        let overridden = kb.overridden_builtins(terms);
        let all_stale = overridden != self.overridden_builtins && self.stand_ins.is_empty();
        self.overridden_builtins = overridden;
        let (mut stale, mut grown) = (Vec::new(), Vec::new());
        for (node, rules) in (0..).map(NodeId).zip(&mut self.rules) {
            if all_stale {
                stale.push(node);
            } else if let [Rule { work: Work::Load(load), .. }] = &mut rules[..] {
                let count = kb.clauses_for(load.predicate).len();
                if epoch_of(kb, load.predicate) != load.epoch {
                    stale.push(node);
                } else if std::mem::replace(&mut load.known, count) != count {
                    grown.push(node);
                }
            }
        }
        if !stale.is_empty() || !grown.is_empty() || self.domain.is_some() {
            self.forget(stale, grown);
        }
    }

    /// Drops the domain, the stale nodes, the nodes that negate a relation that may have grown, and all their
    /// dependants.
    pub(super) fn forget(&mut self, mut stale: Vec<NodeId>, mut grown: Vec<NodeId>) {
        let count = self.rules.len();
        stale.extend(self.domain.take().map(|domain| domain.node));
        let mut users = vec![Vec::new(); count];
        for (user, rules) in (0..).map(NodeId).zip(&self.rules) {
            rules
                .iter()
                .flat_map(Rule::reads)
                .for_each(|(node, denied)| users[node.index()].push((user, denied)));
        }
        flood(count, &mut grown, |node, next| {
            for &(user, denied) in &users[node.index()] {
                if denied { stale.push(user) } else { next.push(user) }
            }
        });
        let is_stale =
            flood(count, &mut stale, |node, next| next.extend(users[node.index()].iter().map(|user| user.0)));
        self.shared.retain(|_, node| !is_stale[node.index()]);
        self.recent
            .retain(|root| root.owned.iter().chain([&root.answers]).all(|node| !is_stale[node.index()]));
        let mut roots: Vec<NodeId> =
            self.shared.values().chain(self.stand_ins.values().flatten()).copied().collect();
        roots.extend(self.recent.iter().flat_map(|root| root.owned.iter().chain([&root.answers])));
        let is_kept = flood(count, &mut roots, |node, next| {
            next.extend(self.rules[node.index()].iter().flat_map(Rule::reads).map(|read| read.0));
        });
        self.vacant.clear();
        (0..count as u32)
            .map(NodeId)
            .filter(|node| !is_kept[node.index()])
            .for_each(|node| self.vacate(node));
    }
}

pub(super) fn epoch_of(kb: &KnowledgeBase, predicate: Functor) -> u32 {
    kb.predicate_id(predicate).map_or(0, |id| kb.predicate(id).epoch())
}

/// Marks the nodes that can be reached from `pending`.
fn flood(
    count: usize,
    pending: &mut Vec<NodeId>,
    mut expand: impl FnMut(NodeId, &mut Vec<NodeId>),
) -> Vec<bool> {
    let mut reached = vec![false; count];
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut reached[node.index()], true) {
            expand(node, pending);
        }
    }
    reached
}

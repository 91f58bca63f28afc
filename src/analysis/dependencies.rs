//! Which predicates depend on which: the graph, its components in dependency order, and negative cycles.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::{Functor, Polarity, Term, Terms};

/// Predicates that each depend on the next, in the given way, and the last on the first.
#[derive(Clone, Debug)]
pub struct Cycle(pub Vec<(Functor, Polarity)>);

/// The predicates that some goals reach. Each is a node, numbered in the order found.
#[derive(Default)]
pub struct Dependencies {
    pub predicates: Vec<Functor>,
    /// For each node, the nodes that its bodies use.
    pub uses: Vec<Vec<(usize, Polarity)>>,
    /// Sets of mutually recursive nodes. Each comes after all that it uses.
    pub components: Vec<Vec<usize>>,
    pub component_of: Vec<usize>,
    nodes: FxHashMap<Functor, usize>,
}

impl Dependencies {
    /// All that `goals` reach. The cost is that of the rules reached; ground facts are not visited.
    pub fn of_goals(kb: &KnowledgeBase, terms: &Terms, goals: &[Term]) -> Dependencies {
        Dependencies::of_predicates(kb, terms, kb.called_predicates(terms, goals))
    }

    pub fn of_all(kb: &KnowledgeBase, terms: &Terms) -> Dependencies {
        Dependencies::of_predicates(kb, terms, kb.predicates().map(|predicate| predicate.functor))
    }

    pub fn of_predicates(
        kb: &KnowledgeBase,
        terms: &Terms,
        roots: impl IntoIterator<Item = Functor>,
    ) -> Dependencies {
        let mut graph = Dependencies::default();
        for root in roots {
            graph.intern(root);
        }
        while let Some(&functor) = graph.predicates.get(graph.uses.len()) {
            let mut uses = Vec::new();
            for &id in kb.rules_for(functor) {
                kb.each_atom(terms, kb.clause(id).body(), |_, used, polarity| {
                    uses.push((graph.intern(used), polarity));
                });
            }
            uses.sort_unstable();
            uses.dedup();
            graph.uses.push(uses);
        }
        (graph.components, graph.component_of) = Dependencies::components_of(&graph.uses);
        graph
    }

    fn intern(&mut self, functor: Functor) -> usize {
        *self.nodes.entry(functor).or_insert_with(|| {
            self.predicates.push(functor);
            self.predicates.len() - 1
        })
    }

    /// The clauses of the reached predicates that are not ground facts.
    pub fn rules(&self, kb: &KnowledgeBase) -> impl Iterator<Item = ClauseId> {
        self.predicates.iter().flat_map(|&functor| kb.rules_for(functor)).copied()
    }

    pub fn node(&self, functor: Functor) -> Option<usize> {
        self.nodes.get(&functor).copied()
    }

    pub fn component(&self, functor: Functor) -> Option<usize> {
        self.node(functor).map(|node| self.component_of[node])
    }

    pub fn is_recursive(&self, node: usize) -> bool {
        self.uses[node].iter().any(|&(used, _)| self.component_of[used] == self.component_of[node])
    }

    /// Tarjan's algorithm on an explicit stack: the components of any graph, and each node's component.
    pub fn components_of<T>(uses: &[Vec<(usize, T)>]) -> (Vec<Vec<usize>>, Vec<usize>) {
        const UNSEEN: usize = usize::MAX;
        let (mut components, mut component_of) = (Vec::new(), vec![UNSEEN; uses.len()]);
        // A node's place on `open` serves as its index.
        let mut lowest = vec![UNSEEN; uses.len()];
        let (mut open, mut path) = (Vec::new(), Vec::new());
        for root in 0..uses.len() {
            let mut entering = (lowest[root] == UNSEEN).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    lowest[node] = open.len();
                    path.push((node, open.len(), 0));
                    open.push(node);
                }
                let Some(&mut (node, place, ref mut edge)) = path.last_mut() else { break };
                match uses[node].get(*edge) {
                    Some(&(used, _)) if lowest[used] == UNSEEN => entering = Some(used),
                    Some(&(used, _)) => {
                        *edge += 1;
                        if component_of[used] == UNSEEN {
                            lowest[node] = lowest[node].min(lowest[used]);
                        }
                    }
                    None => {
                        path.pop();
                        if lowest[node] == place {
                            let members = open.split_off(place);
                            members.iter().for_each(|&member| component_of[member] = components.len());
                            components.push(members);
                        }
                    }
                }
            }
        }
        (components, component_of)
    }

    /// One shortest cycle through a negation for each component that has any.
    pub fn negative_cycles(&self) -> impl Iterator<Item = Cycle> + '_ {
        self.components.iter().filter_map(|members| self.negative_cycle_in(members))
    }

    fn negative_cycle_in(&self, members: &[usize]) -> Option<Cycle> {
        let inside = |a: usize, b: usize| self.component_of[a] == self.component_of[b];
        let (start, denied) = members.iter().find_map(|&node| {
            let denial =
                self.uses[node].iter().find(|&&(used, how)| how == Polarity::Negative && inside(node, used));
            denial.map(|&(used, _)| (node, used))
        })?;
        let mut reached_from = FxHashMap::from_iter([(denied, (start, Polarity::Negative))]);
        let mut queue = VecDeque::from([denied]);
        while let Some(node) = queue.pop_front().filter(|&node| node != start) {
            for &(used, polarity) in self.uses[node].iter().filter(|&&(used, _)| inside(node, used)) {
                reached_from.entry(used).or_insert_with(|| {
                    queue.push_back(used);
                    (node, polarity)
                });
            }
        }
        let (mut links, mut node) = (Vec::new(), start);
        while links.is_empty() || node != start {
            let &(user, polarity) = reached_from.get(&node)?;
            links.push((self.predicates[user], polarity));
            node = user;
        }
        links.reverse();
        Some(Cycle(links))
    }
}

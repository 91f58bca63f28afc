//! The propositional skeleton of all the proofs of a query: which nodes follow from which.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::set::{Hypothesis, Set};
use crate::host::{Cutoff, Meter};
use crate::logic::Term;
use crate::semantics::compilation::Outcome;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node(u32);

impl Node {
    /// Holds with no hypothesis.
    pub const TRUE: Node = Node(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a hypothesis says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    /// This ground atom is true.
    Atom(Term),
    /// This goal has no proof, even with all the atoms that are assumed beside it.
    Denial(Term),
    /// A probabilistic choice falls out so.
    Outcome(Outcome),
}

/// A use of a node as a premise: `conclusion` follows from that node and `partner`.
#[derive(Clone, Copy)]
pub struct Use {
    pub partner: Node,
    pub conclusion: Node,
}

pub struct Network {
    /// For each node, the pairs of nodes from which it follows.
    justifications: Vec<SmallVec<[[Node; 2]; 1]>>,
    /// The nodes that were seen, when they were justified, to need no hypothesis.
    certain: Vec<bool>,
    /// In the order of their numbers.
    hypotheses: IndexMap<Claim, Node, FxBuildHasher>,
    links: usize,
}

impl Default for Network {
    fn default() -> Network {
        let hypotheses = IndexMap::default();
        Network { justifications: vec![SmallVec::new()], certain: vec![true], hypotheses, links: 0 }
    }
}

impl Network {
    pub fn len(&self) -> usize {
        self.certain.len()
    }

    pub fn bytes(&self) -> usize {
        self.len() * 32 + self.links * 8 + self.hypotheses.len() * 32
    }

    pub fn add(&mut self) -> Node {
        self.justifications.push(SmallVec::new());
        self.certain.push(false);
        Node(self.len() as u32 - 1)
    }

    pub fn justify(&mut self, conclusion: Node, premises: [Node; 2]) {
        if self.is_certain(conclusion) || premises.contains(&conclusion) {
            return;
        }
        self.links += 1;
        if premises.iter().all(|&premise| self.is_certain(premise)) {
            self.certain[conclusion.index()] = true;
            self.justifications[conclusion.index()] = smallvec::smallvec![[Node::TRUE; 2]];
        } else {
            self.justifications[conclusion.index()].push(premises);
        }
    }

    pub fn justifications(&self, node: Node) -> &[[Node; 2]] {
        &self.justifications[node.index()]
    }

    pub fn claims(&self) -> impl Iterator<Item = (Claim, Node)> {
        self.hypotheses.iter().map(|(&claim, &node)| (claim, node))
    }

    pub fn is_certain(&self, node: Node) -> bool {
        self.certain[node.index()]
    }

    /// The node that holds exactly when `claim` is granted.
    pub fn hypothesise(&mut self, claim: Claim) -> Node {
        if let Some(&known) = self.hypotheses.get(&claim) {
            return known;
        }
        let node = self.add();
        self.hypotheses.insert(claim, node);
        node
    }

    pub fn number(&self, claim: Claim) -> Option<Hypothesis> {
        self.hypotheses.get_index_of(&claim).map(|number| Hypothesis(number as u32))
    }

    /// The hypotheses that are not denials.
    pub fn atoms(&self) -> impl Iterator<Item = Hypothesis> {
        self.hypotheses
            .keys()
            .positions(|claim| matches!(claim, Claim::Atom(_)))
            .map(|n| Hypothesis(n as u32))
    }

    pub fn claim(&self, hypothesis: Hypothesis) -> Claim {
        self.hypotheses.keys()[hypothesis.index()]
    }

    /// The part that leads to `roots`, with its edges reversed so that it can be run forwards.
    pub fn towards(&self, roots: &[Node]) -> Circuit {
        // Nodes are numbered afresh, so that a run costs nothing for the parts that lead nowhere.
        let mut order = vec![Node::TRUE];
        let mut numbers = vec![None; self.len()];
        numbers[0] = Some(Node::TRUE);
        let mut number = |node: Node, order: &mut Vec<Node>| {
            *numbers[node.index()].get_or_insert_with(|| {
                order.push(node);
                Node(order.len() as u32 - 1)
            })
        };
        let roots = roots.iter().map(|&root| number(root, &mut order)).collect();
        let mut circuit =
            Circuit { uses: Vec::new(), inputs: Vec::new(), roots, links: 0, has_choice: false };
        let mut next = 0;
        while let Some(&node) = order.get(next) {
            let conclusion = Node(next as u32);
            circuit.has_choice |= self.justifications[node.index()].len() > 1;
            for &premises in &self.justifications[node.index()] {
                let [a, b] = premises.map(|premise| number(premise, &mut order));
                circuit.uses.resize_with(order.len(), SmallVec::new);
                circuit.uses[a.index()].push(Use { partner: b, conclusion });
                circuit.uses[b.index()].push(Use { partner: a, conclusion });
                circuit.links += 2;
            }
            next += 1;
        }
        circuit.uses.resize_with(order.len(), SmallVec::new);
        let inputs = self.hypotheses.values().zip(0..);
        circuit.inputs =
            inputs.filter_map(|(node, n)| Some((Hypothesis(n), numbers[node.index()]?))).collect();
        circuit
    }
}

/// A network indexed for forward chaining from its hypotheses.
pub struct Circuit {
    pub uses: Vec<SmallVec<[Use; 2]>>,
    pub inputs: Vec<(Hypothesis, Node)>,
    pub roots: Vec<Node>,
    pub links: usize,
    /// Whether any node has two justifications.
    pub has_choice: bool,
}

impl Circuit {
    /// The hypotheses of one proof of `root` from those that are `granted`. It takes linear time.
    pub fn support(
        &self,
        root: Node,
        granted: impl Fn(Hypothesis) -> bool,
        meter: &mut Meter,
    ) -> Result<Option<Set>, Cutoff> {
        meter.spend(self.uses.len() + self.links)?;
        let mut reasons: Vec<Option<[Node; 2]>> = vec![None; self.uses.len()];
        let inputs = || self.inputs.iter().filter(|&&(hypothesis, _)| granted(hypothesis));
        let mut derived: Vec<Node> = [Node::TRUE].into_iter().chain(inputs().map(|input| input.1)).collect();
        derived.iter().for_each(|node| reasons[node.index()] = Some([Node::TRUE; 2]));
        let mut next = 0;
        while reasons[root.index()].is_none() {
            let Some(&node) = derived.get(next) else { return Ok(None) };
            for &Use { partner, conclusion } in &self.uses[node.index()] {
                if reasons[partner.index()].is_some() && reasons[conclusion.index()].is_none() {
                    reasons[conclusion.index()] = Some([node, partner]);
                    derived.push(conclusion);
                }
            }
            next += 1;
        }
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            pending.extend(reasons[node.index()].take().into_iter().flatten());
        }
        Ok(Some(inputs().filter(|input| reasons[input.1.index()].is_none()).map(|input| input.0).collect()))
    }

    /// A minimal subset of `set` from which `root` still follows.
    pub fn minimise(&self, root: Node, set: &Set, meter: &mut Meter) -> Result<Set, Cutoff> {
        set.shrunk(|fewer| Ok(self.support(root, |member| fewer.contains(member), meter)?.is_some()))
    }
}

//! The search tree and the proof tree. Both are flat lists of nodes, and nested only in JSON.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::{AnswerClause, Cited, Code, Reason};
use crate::logic::preorder;

/// No tree is deeper than this, so that writing nested JSON, and reading it, cannot overflow a stack.
pub const MAX_TREE_DEPTH: usize = 300;

/// The SLD tree. Node 0 is the root, and the nodes are in depth-first order.
#[derive(Clone, Debug, Default)]
pub struct SearchTree {
    pub nodes: Vec<SearchNode>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct SearchNode {
    pub answer_clause: AnswerClause,
    /// The label of the edge from its parent.
    pub reason: Reason,
    /// For a leaf, how it ends.
    pub status: Option<LeafStatus>,
    /// For a leaf, why: "no clause has head k".
    pub remark: Option<String>,
    /// The root of the tree that decides the selected negation. That tree comes before the children.
    pub subsidiary: Option<usize>,
    pub children: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum LeafStatus {
    Success,
    Failure,
    Loop,
    /// The drawing or the search was cut off at a limit.
    Cut,
    /// A `!` or a conditional removed the branch.
    Pruned,
    Exception,
}

/// A proof. Node 0 is the root, and the nodes are in depth-first order.
#[derive(Clone, Debug, Default)]
pub struct ProofTree {
    pub nodes: Vec<ProofNode>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct ProofNode {
    pub atom: Code,
    pub clause: Option<Cited>,
    /// Where there is no clause: "built in", "you told me", "assumed".
    pub remark: Option<String>,
    pub premises: Premises,
}

#[derive(Clone, Debug)]
pub enum Premises {
    Drawn(Vec<usize>),
    /// Its proof is drawn already, at this node.
    Repeated(usize),
    /// The tree is cut here.
    Cut,
}

/// A node of a flat list, which JSON shows with its descendants nested inside it.
struct Nested<'a, T> {
    nodes: &'a [T],
    at: usize,
    /// Whether a repeated subproof is written out again.
    unfold: bool,
}

impl<T> Nested<'_, T> {
    fn children(&self, children: &[usize]) -> Vec<Self> {
        children.iter().map(|&at| Nested { at, ..*self }).collect()
    }
}

impl Serialize for SearchTree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("root", &Nested { nodes: &self.nodes, at: 0, unfold: false })?;
        map.serialize_entry("notes", &self.notes)?;
        map.end()
    }
}

impl Serialize for Nested<'_, SearchNode> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let node = &self.nodes[self.at];
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("head", &node.answer_clause.head)?;
        map.serialize_entry("goals", &node.answer_clause.goals)?;
        map.serialize_entry("clause", &node.reason.clause.as_ref().map(|clause| clause.number))?;
        map.serialize_entry("unifier", &node.reason.unifier)?;
        map.serialize_entry("status", &node.status)?;
        map.serialize_entry("remark", &node.remark)?;
        if let Some(at) = node.subsidiary {
            map.serialize_entry("subsidiary", &Nested { at, ..*self })?;
        }
        map.serialize_entry("children", &self.children(&node.children))?;
        map.end()
    }
}

impl ProofTree {
    /// Whether the tree stays small with every repeated subproof written out, as programs would rather have it.
    fn can_unfold(&self) -> bool {
        const MOST_NODES: usize = 20_000;
        let unfolded = preorder([(0, 0)], |&(node, depth)| match &self.nodes[node].premises {
            Premises::Drawn(children) => children.iter().map(|&child| (child, depth + 1)).collect(),
            Premises::Repeated(first) => vec![(*first, depth)],
            Premises::Cut => Vec::new(),
        });
        (1..).zip(unfolded).all(|(count, (_, depth))| count < MOST_NODES && depth <= MAX_TREE_DEPTH)
    }
}

impl Serialize for ProofTree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("proof", &Nested { nodes: &self.nodes, at: 0, unfold: self.can_unfold() })?;
        map.serialize_entry("notes", &self.notes)?;
        map.end()
    }
}

impl Serialize for Nested<'_, ProofNode> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let node = match self.nodes[self.at].premises {
            Premises::Repeated(first) if self.unfold => &self.nodes[first],
            _ => &self.nodes[self.at],
        };
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("atom", &node.atom)?;
        map.serialize_entry("clause", &node.clause.as_ref().map(|clause| clause.number))?;
        if let Some(remark) = &node.remark {
            map.serialize_entry("remark", remark)?;
        }
        let mut children = Vec::new();
        match &node.premises {
            Premises::Drawn(drawn) => children = self.children(drawn),
            Premises::Repeated(_) => map.serialize_entry("repeated", &true)?,
            Premises::Cut => map.serialize_entry("cut", &true)?,
        }
        map.serialize_entry("children", &children)?;
        map.end()
    }
}

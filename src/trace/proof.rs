//! A proof as a tree of readable size.

use rustc_hash::FxHashMap;

use super::Extent;
use super::tracer::reason;
use crate::engine::{Justification, Proof};
use crate::logic::{Query, Term};
use crate::outcome::{Code, MAX_TREE_DEPTH, Premises, ProofNode, ProofTree, Wording, counted};
use crate::syntax::Printer;

/// How large a tree may be: for a person, and for a program.
const READABLE: Size = Size { nodes: 400, premises: 100 };
const WHOLE: Size = Size { nodes: 1_000_000, premises: usize::MAX };

#[derive(Clone, Copy)]
struct Size {
    nodes: usize,
    premises: usize,
}

enum Visit {
    /// An inference, its level, and the node that it is a premise of.
    Enter(usize, usize, Option<usize>),
    /// The proof of this atom is drawn by now, at this node.
    Leave(Term, usize),
    /// So many premises of this node are left out.
    Omit(usize, usize),
}

pub fn proof_tree(
    wording: Wording,
    extent: Extent,
    for_program: bool,
    query: &Query,
    answer: &[Term],
    proof: &Proof,
) -> ProofTree {
    let is_set = extent.levels != Extent::default().levels;
    let size = if for_program || is_set { WHOLE } else { READABLE };
    let mut levels =
        extent.levels.filter(|_| is_set || !for_program).unwrap_or(MAX_TREE_DEPTH).min(MAX_TREE_DEPTH);
    loop {
        let mut nodes = proof_nodes(wording, proof, levels, size);
        if nodes.len() > size.nodes && levels > 2 {
            levels = (levels * 3 / 4).max(2);
            continue;
        }
        if proof.through_branches(&proof.roots).len() != 1 {
            let bindings = Some(wording.bindings_in_words(query, answer)).filter(|text| !text.is_empty());
            nodes[0].atom = wording.query_code(query);
            nodes[0].remark = Some(
                bindings.map_or("the query".to_owned(), |bindings| format!("the query, with {bindings}")),
            );
        }
        let cut = nodes.iter().find(|node| matches!(node.premises, Premises::Cut));
        let note = |node: &ProofNode| {
            format!(
                "cut below {}; :how {} opens that part, and :set levels draws more",
                counted(levels, "level"),
                node.atom
            )
        };
        return ProofTree { notes: cut.map(note).into_iter().collect(), nodes };
    }
}

/// Stops soon after there are too many nodes.
fn proof_nodes(wording: Wording, proof: &Proof, levels: usize, size: Size) -> Vec<ProofNode> {
    let blank = |atom: String| ProofNode {
        atom: Code(atom),
        clause: None,
        remark: None,
        premises: Premises::Drawn(Vec::new()),
    };
    let (mut nodes, mut drawn, mut pending) = (Vec::new(), FxHashMap::default(), Vec::new());
    let descend = |pending: &mut Vec<Visit>, premises: &[usize], level: usize, parent: usize| {
        pending.extend(
            premises
                .len()
                .checked_sub(size.premises)
                .filter(|&count| count > 0)
                .map(|count| Visit::Omit(count, parent)),
        );
        pending.extend(
            premises
                .iter()
                .take(size.premises)
                .rev()
                .map(|&premise| Visit::Enter(premise, level + 1, Some(parent))),
        );
    };
    match proof.through_branches(&proof.roots)[..] {
        [root] => pending.push(Visit::Enter(root, 1, None)),
        ref roots => {
            nodes.push(blank(String::new()));
            descend(&mut pending, roots, 1, 0);
        }
    }
    while let Some(visit) = pending.pop().filter(|_| nodes.len() <= size.nodes || levels <= 2) {
        let (node, parent) = match visit {
            Visit::Leave(atom, node) => {
                drawn.insert(atom, node);
                continue;
            }
            Visit::Omit(count, parent) => (blank(format!("… ({count} more)")), Some(parent)),
            Visit::Enter(at, level, parent) => {
                let inference = &proof.inferences[at];
                let premises = match drawn.get(&inference.atom) {
                    _ if inference.premises.is_empty() => Premises::Drawn(Vec::new()),
                    Some(&first) => Premises::Repeated(first),
                    None if level >= levels => Premises::Cut,
                    None => {
                        pending.push(Visit::Leave(inference.atom, nodes.len()));
                        descend(
                            &mut pending,
                            &proof.through_branches(&inference.premises),
                            level,
                            nodes.len(),
                        );
                        Premises::Drawn(Vec::new())
                    }
                };
                let reason = reason(wording.kb, wording.terms, inference.justification, None);
                (
                    ProofNode {
                        atom: proved(wording, inference.atom, inference.justification),
                        clause: reason.clause,
                        remark: reason.remark,
                        premises,
                    },
                    parent,
                )
            }
        };
        let number = nodes.len();
        if let Some(Premises::Drawn(children)) = parent.map(|parent| &mut nodes[parent].premises) {
            children.push(number);
        }
        nodes.push(node);
    }
    nodes
}

fn proved(wording: Wording, atom: Term, justification: Justification) -> Code {
    let printer = Printer::new(wording.terms);
    if justification != Justification::Negation || atom.is_ground() {
        return Code(printer.goal(atom));
    }
    // Its variables are local to the negation. Only one that is written twice needs a name.
    let mut names = vec![String::new(); wording.terms.variable_bound(&[atom]) as usize];
    wording.terms.walk(&[atom], |part| {
        if let Some(variable) = part.as_variable() {
            let name = &mut names[variable.index()];
            *name = if name.is_empty() { "_".to_owned() } else { format!("_{}", variable.0 + 1) };
        }
        !part.is_ground()
    });
    Code(printer.named_by(&names).goal(atom))
}

//! A proof as a tree of readable size.

use rustc_hash::FxHashMap;

use super::Extent;
use super::gamma::reason;
use crate::engine::{Justification, Proof};
use crate::logic::{Query, Term, Terms};
use crate::outcome::{Code, MAX_TREE_DEPTH, Premises, ProofNode, ProofTree, Reason, Wording, counted};
use crate::syntax::Printer;

/// How large a tree may be: for a person, and for a program.
const READABLE: Size = Size { nodes: 400, premises: 100 };
const WHOLE: Size = Size { nodes: 1_000_000, premises: usize::MAX };

#[derive(Clone, Copy)]
struct Size {
    nodes: usize,
    premises: usize,
}

/// Lists the nodes depth-first. It recurses no deeper than `levels`, which is at most `MAX_TREE_DEPTH`.
struct Builder<'a> {
    wording: Wording<'a>,
    proof: &'a Proof,
    levels: usize,
    size: Size,
    nodes: Vec<ProofNode>,
    /// The node at which the proof of each atom is drawn.
    drawn: FxHashMap<Term, usize>,
    /// The first node at which the tree is cut, with its level.
    first_cut: Option<(usize, usize)>,
}

/// The most levels that a tree has. A program gets all that it can read, unless the user has set a limit.
pub fn drawn_levels(extent: Extent, for_program: bool) -> usize {
    let is_set = extent.levels != Extent::default().levels;
    extent.levels.filter(|_| is_set || !for_program).unwrap_or(MAX_TREE_DEPTH).min(MAX_TREE_DEPTH)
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
    let mut levels = drawn_levels(extent, for_program);
    loop {
        let mut builder = Builder {
            wording,
            proof,
            levels,
            size,
            nodes: Vec::new(),
            drawn: FxHashMap::default(),
            first_cut: None,
        };
        if let [root] = proof.through_branches(&proof.roots)[..] {
            builder.inference(root, 1);
        } else {
            let bindings = wording.bindings_in_words(query, answer);
            let with = if bindings.is_empty() { "" } else { ", with " };
            let remark = Some(format!("the query{with}{bindings}"));
            let root = builder.leaf(wording.query_code(query), Reason { remark, ..Reason::default() });
            builder.premises(root, &proof.roots, 1);
        }
        if !builder.is_too_large() {
            let note = |(node, level): (usize, usize)| {
                let (atom, levels) = (&builder.nodes[node].atom, counted(level, "level"));
                // An atom that is too long to print cannot be typed in again.
                if atom.0.ends_with('…') {
                    return format!("cut below {levels}; :set levels draws more");
                }
                format!("cut below {levels}; :how {atom} opens that part, and :set levels draws more")
            };
            return ProofTree { notes: Vec::from_iter(builder.first_cut.map(note)), nodes: builder.nodes };
        }
        levels = (levels * 3 / 4).max(2);
    }
}

impl Builder<'_> {
    fn is_too_large(&self) -> bool {
        self.nodes.len() > self.size.nodes && self.levels > 2
    }

    fn leaf(&mut self, atom: Code, Reason { clause, remark, .. }: Reason) -> usize {
        self.nodes.push(ProofNode { atom, clause, remark, premises: Premises::Drawn(Vec::new()) });
        self.nodes.len() - 1
    }

    fn inference(&mut self, at: usize, level: usize) -> usize {
        let inference = &self.proof.inferences[at];
        let (atom, justification, premises) = (inference.atom, inference.justification, &inference.premises);
        let mut reason = reason(self.wording.kb, self.wording.terms, justification, None);
        if justification == Justification::Builtin && has_lapsed(self.wording.terms, atom) {
            reason.remark = Some("built in; it held before later goals bound its variables".to_owned());
        }
        let node = self.leaf(proved(self.wording, atom, justification), reason);
        let is_omitted = |at: usize| self.proof.inferences[at].justification == Justification::Omitted;
        match self.drawn.get(&atom) {
            _ if premises.is_empty() || self.is_too_large() => {}
            Some(&first) => self.nodes[node].premises = Premises::Repeated(first),
            None if level >= self.levels
                || self.proof.through_branches(premises).into_iter().any(is_omitted) =>
            {
                self.nodes[node].premises = Premises::Cut;
                self.first_cut.get_or_insert((node, level));
            }
            None => {
                self.premises(node, premises, level);
                self.drawn.insert(atom, node);
            }
        }
        node
    }

    fn premises(&mut self, node: usize, premises: &[usize], level: usize) {
        let premises = self.proof.through_branches(premises);
        let (shown, omitted) = premises.split_at(premises.len().min(self.size.premises));
        let mut children: Vec<usize> = shown.iter().map(|&at| self.inference(at, level + 1)).collect();
        if !omitted.is_empty() {
            children.push(self.leaf(Code(format!("… ({} more)", omitted.len())), Reason::default()));
        }
        self.nodes[node].premises = Premises::Drawn(children);
    }
}

/// Whether a test that succeeded when it was called is false of the values that the proof ends with.
fn has_lapsed(terms: &Terms, atom: Term) -> bool {
    match (terms.functor(atom).map(|functor| terms.text(functor.name)), terms.arguments(atom)) {
        (Some("var"), [argument]) => !argument.is_variable(),
        (Some("\\=="), [left, right]) => left == right,
        _ => false,
    }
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

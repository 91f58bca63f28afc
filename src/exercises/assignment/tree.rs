//! The question `tree`: a student's outline must have the nodes that `:tree` draws, each under its parent.

use std::cmp::Reverse;

use super::outline::{Node, Outline};
use crate::analysis::index::unify_apart;
use crate::engine::{Engine, Options, Selection};
use crate::exercises::answer_clauses::Written;
use crate::exercises::checker::{Checked, Checker, Unchecked, try_any, try_find};
use crate::exercises::notation::Line;
use crate::exercises::remarks::Conclusion;
use crate::logic::{Query, preorder};
use crate::outcome::{LeafStatus, MarkStatus, QuestionMark, SearchNode};
use crate::syntax::Parser;
use crate::trace::{Environment, search_tree};

pub struct Tree {
    /// Node 0 is the root.
    nodes: Vec<SearchNode>,
    /// The answer clause of each, unless it only stands for several that were pruned.
    clauses: Vec<Option<Written>>,
    options: Options,
}

/// How an outline compares with the tree.
#[derive(Default)]
struct Comparison {
    /// How many nodes below the root are in their place, and how many have none.
    right: usize,
    wrong: usize,
    /// The first of each kind.
    mistake: Option<QuestionMark>,
    unclear: Option<QuestionMark>,
    omission: Option<QuestionMark>,
}

impl Tree {
    pub fn new(env: &mut dyn Environment, query: &Query, options: Options) -> Checked<Tree> {
        let nodes = search_tree(env, query, options).map_err(|problem| Unchecked(problem.message))?.nodes;
        let terms = env.context().terms;
        let written = |node: &SearchNode| {
            let text =
                node.answer_clause.text() + if node.answer_clause.goals.is_empty() { " true" } else { "" };
            Parser::new(&text, terms).whole_clause().ok().map(Written::new)
        };
        let tree = Tree { clauses: nodes.iter().map(written).collect(), nodes, options };
        let is_cut = |&(place, _): &(usize, usize)| {
            tree.nodes[place].status == Some(LeafStatus::Cut) || tree.clauses[place].is_none()
        };
        match tree.searched().iter().find(|node| is_cut(node)) {
            Some(&(place, _)) => {
                let why = tree.nodes[place].remark.as_ref().filter(|remark| *remark != "more branches");
                let why =
                    why.map_or("it is infinite, or has more nodes than :set nodes allows", String::as_str);
                Err(Unchecked(format!("the whole tree cannot be drawn: {why}")))
            }
            None => Ok(tree),
        }
    }

    fn is_pruned(&self, place: usize) -> bool {
        self.nodes[place].status == Some(LeafStatus::Pruned)
    }

    /// The nodes that the search visits, in order, each with its depth.
    fn searched(&self) -> Vec<(usize, usize)> {
        let children = |&(place, depth): &(usize, usize)| {
            let searched = self.nodes[place].children.iter().filter(|&&child| !self.is_pruned(child));
            searched.map(move |&child| (child, depth + 1))
        };
        preorder([(0, 0)], children).collect()
    }

    pub fn is_ordered(&self) -> bool {
        self.options.engine == Engine::Prolog
    }

    /// What a student must know, to draw this tree and no other.
    pub fn instructions(&self) -> Vec<String> {
        let has = |status| self.nodes.iter().any(|node| node.status == Some(status));
        let has_negation = self.nodes.iter().any(|node| node.subsidiary.is_some());
        let rules = [
            (has(LeafStatus::Loop), "End a branch where the selected atom repeats one that it came from."),
            (has(LeafStatus::Pruned), "Leave out the branches that a cut prunes."),
            (has_negation, "A negation takes one step."),
        ];
        rules.into_iter().filter(|rule| rule.0).map(|rule| rule.1.to_owned()).collect()
    }

    pub fn key(&self) -> Vec<String> {
        let line = |(place, depth): (usize, usize)| {
            let ending = match self.nodes[place].status {
                Some(LeafStatus::Success) => "    # success",
                Some(LeafStatus::Failure) => "    # dead end",
                Some(LeafStatus::Loop) => "    # loop",
                Some(LeafStatus::Exception) => "    # error",
                Some(LeafStatus::Cut | LeafStatus::Pruned) | None => "",
            };
            format!("{}{}{ending}", "  ".repeat(depth), self.nodes[place].answer_clause.text())
        };
        self.searched().into_iter().map(line).collect()
    }

    fn is_same(&self, checker: &mut Checker, place: usize, written: &Written) -> Checked<bool> {
        let Some(own) = &self.clauses[place] else { return Ok(false) };
        checker.is_alike(own, written)
    }

    /// The answer clauses below the node that `written` is, if the tree has one. Pruned ones are among them.
    #[cfg(any(test, feature = "web"))]
    pub fn children_of(&self, checker: &mut Checker, written: &Written) -> Checked<Vec<&Written>> {
        let inner = (0..self.nodes.len()).filter(|&place| !self.nodes[place].children.is_empty());
        let found = try_find(inner, |&place| self.is_same(checker, place, written))?;
        let children = found.into_iter().flat_map(|place| &self.nodes[place].children);
        Ok(children.filter_map(|&child| self.clauses[child].as_ref()).collect())
    }

    pub fn mark(&self, checker: &mut Checker, lines: &[Line]) -> Checked<QuestionMark> {
        let outline = match Outline::read(checker, lines) {
            Ok(outline) => outline,
            Err(mark) => return Ok(*mark),
        };
        let root = &outline.nodes[0];
        if !self.is_same(checker, 0, &root.written)? {
            let has_query = self.is_same(checker, 0, &root.written.without_head())?;
            let status = if has_query { MarkStatus::SetAside } else { MarkStatus::Wrong };
            return Ok(root
                .line
                .marked(status.because(format!("the root must be {}", self.nodes[0].answer_clause.text()))));
        }
        let (searched, structures) = (self.searched(), outline.structures());
        let found: Checked<Vec<_>> =
            structures.iter().map(|own| self.compare(checker, &outline, own)).collect();
        let best = found?.into_iter().min_by_key(|found| (Reverse(found.right), found.wrong));
        let Comparison { right, wrong, mistake, unclear, omission } = best.unwrap_or_default();
        let Some(mark) = unclear.or(mistake).or(omission) else {
            return Ok(MarkStatus::Right.because("it has every branch of the search tree"));
        };
        let is_unindented = |(places, drawn): (&[(usize, usize)], &[Node])| {
            places[0].1 < places[1].1 && drawn[0].column == drawn[1].column
        };
        let differs = |&at: &usize| Ok(!self.is_same(checker, searched[at].0, &outline.nodes[at].written)?);
        let has_every_node = searched.len() == outline.nodes.len()
            && searched.windows(2).zip(outline.nodes.windows(2)).any(is_unindented)
            && !try_any(0..searched.len(), differs)?;
        Ok(match &outline.unread {
            _ if has_every_node && wrong > 0 => MarkStatus::SetAside
                .because("it has every node, but its layout does not show which is under which"),
            Some(line) => line.set_aside("it cannot be read as a node of the tree"),
            None => mark.sharing(right, searched.len() - 1 + wrong),
        })
    }

    /// Compares the tree with an `outline` whose nodes have these `children`, and whose root is right.
    fn compare(
        &self,
        checker: &mut Checker,
        outline: &Outline,
        children: &[Vec<usize>],
    ) -> Checked<Comparison> {
        let (mut found, mut pending) = (Comparison::default(), vec![(0, 0)]);
        while let Some((place, drawn)) = pending.pop() {
            let (node, parent) = (&self.nodes[place], &outline.nodes[drawn]);
            let (mut unmatched, mut pairs) = (node.children.clone(), Vec::new());
            for &child in &children[drawn] {
                let own = &outline.nodes[child];
                let matched =
                    try_find(0..unmatched.len(), |&at| self.is_same(checker, unmatched[at], &own.written))?;
                let fault = match matched.map(|at| unmatched.remove(at)) {
                    Some(same) if !self.is_pruned(same) => {
                        pairs.push((same, child));
                        continue;
                    }
                    _ if own.ending == Some(LeafStatus::Pruned)
                        && node.children.iter().any(|&own| self.is_pruned(own)) =>
                    {
                        continue;
                    }
                    Some(_)
                        if own.ending.is_some_and(|ending| ending != LeafStatus::Success)
                            || own.line.text.contains("cut") =>
                    {
                        MarkStatus::SetAside
                            .because("a cut prunes this branch, and it is not clear that it says so")
                    }
                    Some(_) => {
                        MarkStatus::Wrong.because("a cut prunes this branch, so Prolog never tries it")
                    }
                    None if let Some(root) = node.subsidiary
                        && self.is_same(checker, root, &own.written.without_head())? =>
                    {
                        continue;
                    }
                    None if node.status == Some(LeafStatus::Failure)
                        && checker.is_failure(&own.written.clause) =>
                    {
                        continue;
                    }
                    None => self.fault(checker, place, &own.written)?,
                };
                found.wrong += 1;
                let first =
                    if fault.status == MarkStatus::Wrong { &mut found.mistake } else { &mut found.unclear };
                first.get_or_insert(own.line.marked(fault));
            }
            unmatched.retain(|&child| !self.is_pruned(child));
            let is_leaf = children[drawn].is_empty();
            let leaf = if let ([only], true) = (&unmatched[..], is_leaf) { *only } else { place };
            if let Some(conclusion) = &parent.conclusion
                && !self.has_answer(checker, leaf, conclusion)
            {
                let why = "the answer beside this leaf is not the one that its branch gives";
                found.unclear.get_or_insert(parent.line.set_aside(why));
            }
            match (parent.ending.filter(|_| is_leaf), node.status, &unmatched[..]) {
                // The word stands for the last, empty answer clause.
                (Some(LeafStatus::Success), _, &[only])
                    if self.nodes[only].answer_clause.goals.is_empty() =>
                {
                    found.right += 1
                }
                (
                    Some(LeafStatus::Success),
                    Some(LeafStatus::Failure | LeafStatus::Loop | LeafStatus::Exception),
                    _,
                ) => {
                    found.wrong += 1;
                    found.mistake.get_or_insert(parent.line.wrong("this branch does not succeed"));
                }
                (Some(LeafStatus::Failure), Some(LeafStatus::Success), _) => {
                    let why = "this branch succeeds, and it seems to say that it fails";
                    found.unclear.get_or_insert(parent.line.set_aside(why));
                }
                (_, _, &[first, ..]) => {
                    let why = format!(
                        "the branch {} is missing under this node",
                        self.nodes[first].answer_clause.text()
                    );
                    found.omission.get_or_insert(parent.line.marked(MarkStatus::Unfinished.because(why)));
                }
                _ => {}
            }
            if let Some(pair) = pairs.windows(2).find(|pair| self.is_ordered() && pair[0].0 > pair[1].0) {
                found.wrong += 1;
                let why = "Prolog tries the clauses in order, so this branch comes before the one above it";
                found.mistake.get_or_insert(outline.nodes[pair[1].1].line.wrong(why));
            }
            found.right += pairs.len();
            pending.extend(pairs.into_iter().rev());
        }
        Ok(found)
    }

    /// Whether `conclusion` fits the node at `place`. It fits any that is not a success.
    fn has_answer(&self, checker: &mut Checker, place: usize, conclusion: &Conclusion) -> bool {
        let (Some(root), Some(leaf), Some(LeafStatus::Success)) =
            (&self.clauses[0], &self.clauses[place], self.nodes[place].status)
        else {
            return true;
        };
        let Some(values) = checker.values_in(conclusion, &root.clause) else { return true };
        let head = values.apply(checker.cx.terms, root.clause.head);
        unify_apart(checker.cx.terms, head, leaf.clause.head)
    }

    /// Why `written` is no child of the node at `place`.
    fn fault(&self, checker: &mut Checker, place: usize, written: &Written) -> Checked<QuestionMark> {
        let (node, text) = (&self.nodes[place], self.nodes[place].answer_clause.text());
        let ways = self.clauses[place]
            .as_ref()
            .map(|own| checker.ways(own, written))
            .transpose()?
            .unwrap_or_default();
        let is_selected =
            |way: &(usize, _)| node.answer_clause.selected.is_none_or(|selected| selected == way.0);
        Ok(match ways.iter().find(|way| is_selected(way)) {
            Some(_) if node.status == Some(LeafStatus::Loop) => {
                MarkStatus::SetAside.because("it goes on below a loop")
            }
            Some((_, way)) if way.means.clause().is_some_and(|id| id.is_library()) => {
                MarkStatus::SetAside.because("it goes into the library's clauses")
            }
            Some(_) => MarkStatus::Wrong.because(format!("this branch stands too often under {text}")),
            None if !ways.is_empty() => {
                let side = if self.options.select == Selection::Leftmost { "leftmost" } else { "rightmost" };
                MarkStatus::Wrong.because(format!("it resolves another atom of {text} than the {side}"))
            }
            None => MarkStatus::Wrong.because(format!("no step of resolution leads to it from {text}")),
        })
    }
}

//! The whole top-down search as a tree. That of a pure query is cut at the greatest depth that fits. Prolog's stops where
//! the room ends, since a cut in the part that is not drawn could prune any later branch.

use super::gamma::Gamma;
use super::tracer::{Event, Tracer, watch};
use crate::engine::top_down::Failure::*;
use crate::engine::top_down::GoalKind;
use crate::engine::{Abort, EngineError, Incompleteness, Justification, Options};
use crate::host::Budget;
use crate::kb::KnowledgeBase;
use crate::logic::Query;
use crate::outcome::{
    AnswerClause, Code, Done, LeafStatus, MAX_TREE_DEPTH, Outcome, Problem, SearchNode, SearchTree, counted,
};
use crate::trace::Environment;

/// The most nodes where the user has lifted the limit, and the most steps of one subsidiary search.
const MOST_NODES: usize = 100_000;
const MOST_SUBSIDIARY_STEPS: usize = 5_000;
/// One subsidiary tree gets at most this share of the nodes.
const SUBSIDIARY_SHARE: usize = 4;
/// How many pruned branches are drawn under one node.
const MOST_PRUNED: usize = 5;

#[derive(Default)]
struct Drawing {
    nodes: Vec<SearchNode>,
    /// The node of each γ on the tracer's path, if it is drawn.
    path: Vec<Option<usize>>,
    /// How many nodes stand in subsidiary trees. They have a limit of their own, so that they crowd out no other.
    subsidiary_nodes: usize,
    /// How many more the present subsidiary tree may have, until it is cut off.
    subsidiary_room: Option<usize>,
    /// The cuts, in the order passed.
    cuts: Vec<PassedCut>,
    is_bounded: bool,
    is_full: bool,
    is_prolog: bool,
    incompleteness: Vec<Incompleteness>,
    notes: Vec<String>,
}

struct PassedCut {
    /// The node that passing it led to.
    node: Option<usize>,
    /// "the ! of clause (3)".
    name: String,
    pruned: Vec<usize>,
}

pub fn draw_tree(env: &mut dyn Environment, query: &Query) -> Done {
    let options = env.options();
    let tree = search_tree(env, query, options)?;
    env.present(Outcome::Tree(tree));
    Ok(())
}

pub fn search_tree(
    env: &mut dyn Environment,
    query: &Query,
    options: Options,
) -> Result<SearchTree, Problem> {
    let (most, budget) = (env.extent().nodes.unwrap_or(MOST_NODES), env.budget());
    let draw = |env: &mut dyn Environment, depth| {
        draw_to_depth(env, query, options, depth, most, &budget)
            .map_err(|abort| env.wording().abort_problem(abort, Some(query)))
    };
    let (mut depth, mut drawing) = (MAX_TREE_DEPTH - 1, draw(env, MAX_TREE_DEPTH - 1)?);
    if drawing.is_full && !drawing.is_prolog {
        // A binary search for the greatest depth at which every branch can be drawn.
        let mut too_deep = depth;
        (depth, drawing) = (1, draw(env, 1)?);
        while depth + 1 < too_deep && !drawing.is_full {
            let middle = (depth * 2).min(depth.midpoint(too_deep));
            match draw(env, middle)? {
                attempt if attempt.is_full => too_deep = middle,
                attempt => (depth, drawing) = (middle, attempt),
            }
        }
    }
    drawing.name_cuts();
    let mut notes = env.wording().causes_in_words(&drawing.incompleteness, Some(query));
    notes.extend(drawing.notes);
    if drawing.is_full || drawing.is_bounded {
        let why = if drawing.is_full || depth < MAX_TREE_DEPTH - 1 {
            format!("to keep within {}; :set nodes draws more", counted(most, "node"))
        } else {
            "the most that is drawn; :trace sld goes deeper".to_owned()
        };
        notes.push(match drawing.is_prolog {
            true if drawing.is_full => format!("the tree stops before the search does, {why}"),
            true => format!("the tree stops at depth {depth}, {why}"),
            false => format!("the tree is cut at depth {depth}, {why}"),
        });
    }
    Ok(SearchTree { nodes: drawing.nodes, notes })
}

fn draw_to_depth(
    env: &mut dyn Environment,
    query: &Query,
    options: Options,
    depth: usize,
    most: usize,
    budget: &Budget,
) -> Result<Drawing, Abort> {
    let mut subsidiary_steps = 0;
    let mut tracer = Tracer::new(&mut env.context_within(budget), query, options);
    let is_prolog = tracer.is_prolog();
    let mut drawing =
        Drawing { is_prolog, notes: Vec::from_iter(tracer.order_note(options)), ..Drawing::default() };
    tracer.machine.keep_pruned_branches();
    drawing.add(tracer.present(), node_of(tracer.present()));
    loop {
        let event = match watch(env, &mut tracer, budget) {
            Ok(event) => event,
            Err(abort) if is_prolog => {
                let (status, why) = match abort {
                    Abort::Error(EngineError::Unrepeatable) => {
                        (LeafStatus::Cut, "a tree reads no input and loads no file".to_owned())
                    }
                    Abort::Error(error) => {
                        (LeafStatus::Exception, env.wording().engine_problem(error, Some(query)).message)
                    }
                    stop => return Err(stop),
                };
                drawing.stop(&tracer, status, &why);
                break;
            }
            Err(abort) => return Err(abort),
        };
        let gamma = tracer.present();
        subsidiary_steps = if gamma.nesting > 0 { subsidiary_steps + 1 } else { 0 };
        if let Event::DeadEnd(Refuted, _) = event {
            drawing.end(LeafStatus::Success, Some("the negation fails"));
        }
        let is_new = matches!(event, Event::Gamma { .. } | Event::Pruned(_));
        drawing.path.truncate(tracer.path.len() - usize::from(is_new));
        match event {
            Event::Exhausted => {
                if is_prolog && !tracer.machine.incompleteness.is_empty() {
                    drawing.stop(&tracer, LeafStatus::Cut, "the search ends here");
                }
                break;
            }
            _ if subsidiary_steps > MOST_SUBSIDIARY_STEPS => {
                drawing.stop(&tracer, LeafStatus::Cut, "the subsidiary search is too long to follow");
                if is_prolog {
                    break;
                }
                tracer.machine.abandon_negations();
            }
            Event::Gamma { .. } if gamma.nesting > 0 => {
                drawing.add_subsidiary(&tracer, most);
                drawing.note_cut(env.kb(), &tracer);
            }
            Event::Gamma { .. } if drawing.nodes.len() - drawing.subsidiary_nodes >= most => {
                drawing.add(gamma, placeholder(gamma));
                drawing.end(LeafStatus::Cut, Some("more branches"));
                drawing.is_full = true;
                break;
            }
            Event::Gamma { .. } => {
                drawing.add(gamma, node_of(gamma));
                drawing.note_cut(env.kb(), &tracer);
                let (is_too_deep, bytes) = (gamma.index >= depth, gamma.bytes());
                tracer.bytes += bytes;
                if is_too_deep && !tracer.machine.is_at_end() {
                    drawing.end(LeafStatus::Cut, None);
                    drawing.is_bounded = true;
                    if is_prolog {
                        break;
                    }
                    tracer.machine.abandon();
                }
            }
            Event::Pruned(cut) => drawing.add_pruned(gamma, node_of(gamma), cut),
            Event::PrunedAnswers(cut) => {
                let mut node = placeholder(gamma);
                node.reason.remark = Some(format!("any other answers of {}", gamma.selected()));
                drawing.add_pruned(&Gamma { index: gamma.index + 1, ..gamma.clone() }, node, cut);
            }
            Event::DeadEnd(failure, reason) => match failure {
                Loop => drawing.end(LeafStatus::Loop, Some(&reason)),
                NoClause | Test | Denied | Refuted => drawing.end(LeafStatus::Failure, Some(&reason)),
                Depth => drawing.end(LeafStatus::Cut, Some("at the depth limit")),
                Bound => drawing.end(LeafStatus::Cut, Some("at the bound")),
                Floundered | Tainted => drawing.end(LeafStatus::Cut, Some(&reason)),
            },
            Event::Thrown(exception) => {
                drawing.end(LeafStatus::Exception, Some(&format!("{exception}, which is caught")))
            }
            Event::Answer(_) => drawing.end(LeafStatus::Success, None),
            Event::Question(_) => {}
        }
    }
    Ok(Drawing { incompleteness: tracer.machine.incompleteness.to_vec(), ..drawing })
}

fn node_of(gamma: &Gamma) -> SearchNode {
    SearchNode {
        answer_clause: gamma.answer_clause.clone(),
        reason: gamma.reason.clone(),
        ..SearchNode::default()
    }
}

/// A node that stands for several.
fn placeholder(gamma: &Gamma) -> SearchNode {
    let (head, goals) = (gamma.answer_clause.head.clone(), vec![Code("…".to_owned())]);
    SearchNode { answer_clause: AnswerClause { head, goals, selected: None }, ..SearchNode::default() }
}

impl Drawing {
    /// The node of the last γ on the path.
    fn present(&self) -> Option<usize> {
        self.path.last().copied().flatten()
    }

    /// Hangs the node for `gamma` from the present one.
    fn add(&mut self, gamma: &Gamma, node: SearchNode) {
        let at = self.nodes.len();
        match self.present().map(|parent| &mut self.nodes[parent]) {
            Some(parent) if gamma.index == 0 => parent.subsidiary = Some(at),
            Some(parent) => parent.children.push(at),
            None => {}
        }
        self.subsidiary_nodes += usize::from(gamma.nesting > 0);
        self.path.push(Some(at));
        self.nodes.push(node);
    }

    fn add_subsidiary(&mut self, tracer: &Tracer, most: usize) {
        let gamma = tracer.present();
        if (gamma.nesting, gamma.index) == (1, 0) {
            let room = (most / SUBSIDIARY_SHARE).max(1).min(most.saturating_sub(self.subsidiary_nodes));
            self.subsidiary_room = Some(room);
        }
        match self.subsidiary_room {
            Some(room) if room > 0 && self.path.len() < MAX_TREE_DEPTH - 1 => {
                self.add(gamma, node_of(gamma));
                self.subsidiary_room = Some(room - 1);
            }
            Some(_) => {
                self.add(gamma, placeholder(gamma));
                self.end(LeafStatus::Cut, Some("the subsidiary tree goes on; :set nodes draws more"));
                self.subsidiary_room = None;
                // Nothing more is drawn until the outermost search goes on.
                let outermost = tracer.path.iter().take_while(|gamma| gamma.nesting == 0).count();
                self.path[outermost..].fill(None);
            }
            None => self.path.push(None),
        }
    }

    /// Keeps the cut that led to the present γ, if one did.
    fn note_cut(&mut self, kb: &KnowledgeBase, tracer: &Tracer) {
        if !matches!(tracer.present().justification, Some(Justification::Cut | Justification::Commit)) {
            return;
        }
        let (what, sign, clause) = match tracer.parent().and_then(|parent| parent.kind) {
            Some(GoalKind::Commit(clause)) => ("conditional", "->", clause),
            Some(GoalKind::Cut(clause)) => ("!", "!", clause),
            _ => return,
        };
        let name = match clause {
            Some(id) if id.is_library() => format!("a {what} in the library"),
            Some(id) => format!("the {what} of clause ({})", kb.number(id)),
            None if tracer.path[0].answer_clause.text().contains(sign) => format!("the {what} of the query"),
            None => format!("a {what} that was asserted or called"),
        };
        self.cuts.push(PassedCut { node: self.present(), name, pruned: Vec::new() });
    }

    fn add_pruned(&mut self, gamma: &Gamma, node: SearchNode, cut: usize) {
        let Some(parent) = self.present() else { return };
        let is_pruned = |&&child: &&usize| self.nodes[child].status == Some(LeafStatus::Pruned);
        let node = match self.nodes[parent].children.iter().rev().take_while(is_pruned).count() {
            ..MOST_PRUNED => node,
            MOST_PRUNED => {
                let mut rest = placeholder(gamma);
                rest.answer_clause.head = self.nodes[parent].answer_clause.head.clone();
                rest.reason.remark = Some("the other branches".to_owned());
                rest
            }
            _ => return,
        };
        if let Some(cut) = self.cuts.get_mut(cut) {
            cut.pruned.push(self.nodes.len());
        }
        self.add(gamma, node);
        self.end(LeafStatus::Pruned, None);
    }

    /// Says at each pruned leaf which cut did it. Where several cuts prune, they are numbered in the order passed.
    fn name_cuts(&mut self) {
        self.cuts.retain(|cut| !cut.pruned.is_empty());
        for (cut, number) in self.cuts.iter().zip(1..) {
            let mut words = format!("by {}", cut.name);
            if self.cuts.len() > 1 {
                words = format!("by cut {number}, {}", cut.name);
                if let Some(reason) = cut.node.map(|node| &mut self.nodes[node].reason) {
                    let other = reason.remark.take().filter(|remark| remark != "cut");
                    reason.remark =
                        Some(other.map_or(String::new(), |other| other + ": ") + &format!("cut {number}"));
                }
            }
            cut.pruned.iter().for_each(|&leaf| self.nodes[leaf].remark = Some(words.clone()));
        }
    }

    /// Makes the present node a leaf.
    fn end(&mut self, status: LeafStatus, remark: Option<&str>) {
        if let Some(node) = self.present().map(|node| &mut self.nodes[node]) {
            (node.status, node.remark) = (Some(status), remark.map(str::to_owned));
        }
    }

    /// Ends the present branch of the outermost search, from however deep inside its negations.
    fn stop(&mut self, tracer: &Tracer, status: LeafStatus, remark: &str) {
        self.path.truncate(tracer.path.iter().take_while(|gamma| gamma.nesting == 0).count());
        self.end(status, Some(remark));
    }
}

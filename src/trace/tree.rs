//! The whole top-down search as a tree, cut at the greatest depth that fits.

use super::tracer::{Event, Gamma, Tracer, watch};
use crate::engine::top_down::Failure::*;
use crate::engine::{Abort, Incompleteness};
use crate::host::Budget;
use crate::logic::Query;
use crate::outcome::{
    AnswerClause, Code, Done, LeafStatus, MAX_TREE_DEPTH, Outcome, Reason, SearchNode, SearchTree, counted,
};
use crate::trace::Environment;

/// The most nodes where the user has lifted the limit, and the most steps of one subsidiary search.
const MOST_NODES: usize = 100_000;
const MOST_SUBSIDIARY_STEPS: usize = 5_000;

#[derive(Default)]
struct Drawing {
    nodes: Vec<SearchNode>,
    /// The nodes from the root down to the present one.
    path: Vec<usize>,
    is_bounded: bool,
    is_full: bool,
    incompleteness: Vec<Incompleteness>,
}

pub fn draw_tree(env: &mut dyn Environment, query: &Query) -> Done {
    let (most, mut budget) = (env.extent().nodes.unwrap_or(MOST_NODES), env.budget());
    let mut draw = |env: &mut dyn Environment, depth| {
        draw_to_depth(env, query, depth, most, &mut budget)
            .map_err(|abort| env.wording().abort_problem(abort, Some(query)))
    };
    let (mut depth, mut drawing) = (MAX_TREE_DEPTH - 1, draw(env, MAX_TREE_DEPTH - 1)?);
    if drawing.is_full {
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
    let in_words = |&cause| env.wording().incompleteness_in_words(cause, Some(query));
    let mut notes: Vec<String> = drawing.incompleteness.iter().map(in_words).collect();
    if drawing.is_full || drawing.is_bounded {
        let why = if drawing.is_full || depth < MAX_TREE_DEPTH - 1 {
            format!("to keep within {}; :set nodes draws more", counted(most, "node"))
        } else {
            "the most that is drawn; :trace sld goes deeper".to_owned()
        };
        notes.push(format!("the tree is cut at depth {depth}, {why}"));
    }
    env.present(Outcome::Tree(SearchTree { nodes: drawing.nodes, notes }));
    Ok(())
}

fn draw_to_depth(
    env: &mut dyn Environment,
    query: &Query,
    depth: usize,
    most: usize,
    budget: &mut Budget,
) -> Result<Drawing, Abort> {
    let (options, mut drawing, mut subsidiary_steps) = (env.options(), Drawing::default(), 0);
    let mut tracer = Tracer::new(&mut env.context_within(budget), query, options);
    drawing.add(tracer.present());
    loop {
        let event = watch(env, &mut tracer, budget)?;
        let gamma = tracer.present();
        subsidiary_steps = if gamma.nesting > 0 { subsidiary_steps + 1 } else { 0 };
        match event {
            Event::Exhausted => break,
            _ if subsidiary_steps > MOST_SUBSIDIARY_STEPS => {
                drawing.end(LeafStatus::Cut, Some("the subsidiary search is too long to follow"));
                tracer.machine.abandon_negations();
            }
            _ if gamma.nesting > 0 => {}
            Event::Gamma { .. } if drawing.nodes.len() >= most => {
                let (head, goals) = (gamma.answer_clause.head.clone(), vec![Code("…".to_owned())]);
                let answer_clause = AnswerClause { head, goals, selected: None };
                drawing.add(&Gamma { answer_clause, reason: Reason::default(), ..gamma.clone() });
                drawing.end(LeafStatus::Cut, Some("more branches"));
                drawing.is_full = true;
                break;
            }
            Event::Gamma { .. } => {
                tracer.bytes += gamma.bytes();
                drawing.add(tracer.present());
                if tracer.present().index >= depth && !tracer.machine.is_at_end() {
                    drawing.end(LeafStatus::Cut, None);
                    drawing.is_bounded = true;
                    tracer.machine.abandon();
                }
            }
            Event::DeadEnd(failure, reason) => match failure {
                Loop => drawing.end(LeafStatus::Loop, Some(&reason)),
                NoClause | Test | Denied | Refuted => drawing.end(LeafStatus::Failure, Some(&reason)),
                Depth => drawing.end(LeafStatus::Cut, Some("at the depth limit")),
                Bound => drawing.end(LeafStatus::Cut, Some("at the bound")),
                Floundered | Tainted => drawing.end(LeafStatus::Cut, Some(&reason)),
            },
            Event::Answer(_) => drawing.end(LeafStatus::Success, None),
            Event::Question(_) => {}
        }
    }
    Ok(Drawing { incompleteness: tracer.machine.incompleteness.to_vec(), ..drawing })
}

impl Drawing {
    fn add(&mut self, gamma: &Gamma) {
        let node = self.nodes.len();
        self.path.truncate(gamma.index);
        self.path.last().into_iter().for_each(|&parent| self.nodes[parent].children.push(node));
        self.path.push(node);
        let (answer_clause, reason) = (gamma.answer_clause.clone(), gamma.reason.clone());
        self.nodes.push(SearchNode { answer_clause, reason, ..SearchNode::default() });
    }

    /// Makes the last node a leaf.
    fn end(&mut self, status: LeafStatus, remark: Option<&str>) {
        if let Some(node) = self.nodes.last_mut() {
            (node.status, node.remark) = (Some(status), remark.map(str::to_owned));
        }
    }
}

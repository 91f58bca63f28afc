//! The trace of propagation, and the tree of a labelling, as figures.

use super::derivations::growing;
use super::trees::{ending, mark_successful_branches};
use super::{Drawing, Figure, Node, Row, Step, Tone, headings, joined};
use crate::outcome::{DomainEvent, DomainStep, DomainTrace, LabellingTree};
use crate::render::domains::{StepLines, domain_lines, step_lines};
use crate::render::{Line, Style};

/// Deeper choices are not indented further.
const MOST_INDENTED: usize = 8;

pub fn trace(trace: &DomainTrace) -> Figure {
    let row = |step: &DomainStep| {
        let StepLines { verb, subject, effects, domains } = step_lines(&step.event);
        let tone = match step.event {
            DomainEvent::DeadEnd { .. } => Tone::Bad,
            DomainEvent::Answer { is_decided: true, .. } | DomainEvent::Solution { .. } => Tone::Good,
            DomainEvent::Answer { .. } | DomainEvent::Back { .. } => Tone::Caution,
            _ => Tone::Neutral,
        };
        let verb = Line::of(Style::Aside, "· ".repeat(step.depth.min(MOST_INDENTED))).then(verb);
        let cells = match step.event {
            DomainEvent::DeadEnd { .. } | DomainEvent::Solution { .. } => {
                vec![verb, Line::default(), subject]
            }
            _ => vec![verb, subject, joined(effects, "; ").then(joined(domains, ", "))],
        };
        (Row { cells, tone }, Vec::new())
    };
    let (drawing, steps) = growing(headings(["step", "constraint", "domains"]), trace.steps.iter().map(row));
    let title = Line::of(Style::Heading, "Propagation in ").code(&trace.query);
    Figure { title, drawing, notes: trace.notes.clone(), steps }
}

pub fn tree(tree: &LabellingTree) -> Figure {
    let (mut nodes, mut steps) = (Vec::new(), Vec::new());
    for (item, node) in tree.nodes.iter().enumerate() {
        let (remark, tone) =
            node.status.map(|status| ending(status, node.remark.as_deref())).unwrap_or_default();
        let edge =
            node.choice.as_ref().map(|choice| Line::of(Style::ClauseNumber, choice)).unwrap_or_default();
        let rows = domain_lines(&node.domains);
        let text = joined(rows.iter().cloned(), ", ");
        let caption = joined([edge.clone(), text.clone(), remark.clone()], "    ");
        steps.push(Step { item, caption, clauses: Vec::new() });
        nodes.push(Node { parent: node.parent, edge, text, rows, remark, tone, ..Node::default() });
    }
    mark_successful_branches(&mut nodes);
    let title = Line::of(Style::Heading, "Labelling in ").code(&tree.query);
    Figure { title, drawing: Drawing::Tree(nodes), notes: tree.notes.clone(), steps }
}

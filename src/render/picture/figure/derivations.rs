//! Top-down and bottom-up derivations as figures.

use super::trees::{ending, mark_successful_branches};
use super::{
    Drawing, Figure, Link, Node, Row, Shape, Sheet, Step, Tone, aside, headings, joined, number,
    reason_in_brief, reason_in_full,
};
use crate::outcome::{
    Blocked, BottomUpTrace, Cited, Growth, LeafStatus, Mirror, TopDownEvent, TopDownStep, TopDownTrace,
};
use crate::render::markup::cited;
use crate::render::{Line, Style};

/// The rows, with one step for each.
pub(super) fn growing(
    header: Vec<Line>,
    rows: impl Iterator<Item = (Row, Vec<Cited>)>,
) -> (Drawing, Vec<Step>) {
    let with_step = |(item, (row, clauses)): (usize, (Row, _))| {
        let caption = joined(row.cells.iter().cloned(), "    ");
        (row, Step { item, caption, clauses })
    };
    let (rows, steps) = rows.enumerate().map(with_step).unzip();
    (Drawing::Sheet(Sheet { header, rows }), steps)
}

pub fn top_down(trace: &TopDownTrace, shape: Shape) -> Figure {
    let has_ports = trace.steps.iter().any(|step| matches!(step.event, TopDownEvent::Port { .. }));
    let (title, header) =
        if has_ports { ("Ports: ", ["port", "clause"]) } else { ("Top-down: ", ["answer clause", "reason"]) };
    let (mut drawing, mut steps) = growing(headings(header), trace.steps.iter().map(top_down_row));
    if shape != Shape::Rows
        && let Some((nodes, items)) = explored(&trace.steps)
        && (shape == Shape::Tree
            || nodes.iter().enumerate().any(|(at, node)| node.parent != at.checked_sub(1)))
    {
        steps.iter_mut().zip(items).for_each(|(step, item)| step.item = item);
        drawing = Drawing::Tree(nodes);
    }
    let title = Line::of(Style::Heading, title).code(&trace.query);
    Figure { title, drawing, notes: trace.notes.clone(), steps }
}

fn top_down_row(step: &TopDownStep) -> (Row, Vec<Cited>) {
    let (text, why, tone, clause) = match &step.event {
        TopDownEvent::Gamma { index, answer_clause, reason } => {
            let tone =
                if answer_clause.goals.is_empty() && step.nesting == 0 { Tone::Good } else { Tone::Neutral };
            (Line::gamma(*index, answer_clause), reason_in_full(reason), tone, reason.clause.as_ref())
        }
        TopDownEvent::DeadEnd { reason } => {
            (Line::of(Style::Bad, "dead end"), aside(Some(reason)), Tone::Bad, None)
        }
        TopDownEvent::Thrown { exception } => {
            (Line::of(Style::Bad, "exception"), Line::of(Style::Code, exception), Tone::Bad, None)
        }
        TopDownEvent::Back { index, answer_clause } => {
            let back = Line::of(Style::Aside, format!("back to γ{index}"));
            (back, aside(Some(answer_clause.text())), Tone::Neutral, None)
        }
        TopDownEvent::Port { port, depth, goal, clause } => {
            (Line::port(*port, *depth, goal), cited(clause.as_ref()), Tone::Neutral, clause.as_ref())
        }
        TopDownEvent::Remark { text } => (aside(Some(text)), Line::default(), Tone::Neutral, None),
    };
    let indented = Line::of(Style::Aside, "| ".repeat(step.nesting.min(12))).then(text);
    (Row { cells: vec![indented, why], tone }, Vec::from_iter(clause.cloned()))
}

/// The tree that a depth-first search explored, and the node that each step is about. A search that starts
/// afresh, or jumps between branches, has none.
fn explored(steps: &[TopDownStep]) -> Option<(Vec<Node>, Vec<usize>)> {
    // For each nesting, the nodes of γ0, γ1, … on the present branch.
    let mut branches: Vec<Vec<(usize, String)>> = Vec::new();
    let (mut nodes, mut items) = (Vec::<Node>::new(), Vec::new());
    for step in steps {
        branches.resize(step.nesting + 1, Vec::new());
        let (branch, outer) = branches.split_last_mut()?;
        let outside = outer.last().and_then(|branch| branch.last()).map(|(node, _)| *node);
        match &step.event {
            TopDownEvent::Gamma { index, answer_clause, reason } => {
                let (parent, edge) = match index.checked_sub(1) {
                    Some(before) => (Some(branch.get(before)?.0), reason_in_brief(reason)),
                    None if nodes.is_empty() => (None, Line::default()),
                    None => (Some(outside?), Line::of(Style::Aside, "to decide the negation")),
                };
                let (remark, tone) = match (answer_clause.goals.is_empty(), step.nesting) {
                    (true, 0) => ending(LeafStatus::Success, None),
                    _ => Default::default(),
                };
                branch.truncate(*index);
                branch.push((nodes.len(), answer_clause.text()));
                let text = Line::gamma(*index, answer_clause);
                let link = if *index == 0 && parent.is_some() { Link::Subsidiary } else { Link::Step };
                nodes.push(Node { parent, edge, link, text, remark, tone, ..Node::default() });
            }
            TopDownEvent::DeadEnd { reason } => {
                let node = &mut nodes[branch.last()?.0];
                (node.remark, node.tone) = ending(LeafStatus::Failure, Some(reason));
            }
            TopDownEvent::Thrown { exception } => {
                let node = &mut nodes[branch.last()?.0];
                (node.remark, node.tone) = ending(LeafStatus::Exception, Some(&exception.0));
            }
            TopDownEvent::Back { index, answer_clause } => {
                branch.get(*index).filter(|(_, text)| *text == answer_clause.text())?;
                branch.truncate(index + 1);
            }
            TopDownEvent::Remark { .. } => {}
            TopDownEvent::Port { .. } => return None,
        }
        items.push(branch.last().map(|(node, _)| *node).or(outside)?);
    }
    mark_successful_branches(&mut nodes);
    Some((nodes, items))
}

/// `C = {a, b}` with the new atoms marked; for a large C, only those.
fn consequences(growth: &Growth) -> Line {
    let added = growth.added.iter().map(|derived| (Style::Focus, &derived.atom));
    Line::consequences(growth).unwrap_or_else(|| match growth.added[..] {
        [] => Line::of(Style::Aside, "C stays as it is"),
        _ => Line::of(Style::Code, "C gains {").list(added, ", ").code("}"),
    })
}

/// The reason for a step, or the numbers of the clauses that a round used.
fn growth_reason(growth: &Growth) -> (Line, Vec<Cited>) {
    let mut clauses: Vec<Cited> = growth.added.iter().filter_map(|one| one.reason.clause.clone()).collect();
    clauses.sort_unstable_by_key(|clause| clause.number);
    clauses.dedup();
    let line = match growth.added.as_slice() {
        [only] => reason_in_full(&only.reason),
        _ => joined(clauses.iter().map(number), " "),
    };
    (line, clauses)
}

pub fn bottom_up(trace: &BottomUpTrace, shape: Shape) -> Figure {
    let row = |growth| {
        let (reason, clauses) = growth_reason(growth);
        (Row { cells: vec![consequences(growth), reason], tone: Tone::Neutral }, clauses)
    };
    let (mut drawing, steps) = growing(headings(["consequences", "reason"]), trace.steps.iter().map(row));
    if shape == Shape::Tree {
        let link = |(at, growth): (usize, &Growth)| Node {
            parent: at.checked_sub(1),
            edge: growth_reason(growth).0,
            text: consequences(growth),
            ..Node::default()
        };
        drawing = Drawing::Tree(trace.steps.iter().enumerate().map(link).collect());
    }
    let blocked = |one: &Blocked| format!("{} is never selected: {}", one.clause, one.reason);
    let blocked = trace.never_selected.iter().map(blocked);
    let notes = trace.ending.iter().cloned().chain(blocked).chain(trace.notes.iter().cloned()).collect();
    Figure { title: Line::of(Style::Heading, "Bottom-up: the growth of C"), drawing, notes, steps }
}

pub fn mirror(mirror: &Mirror) -> Figure {
    let rows = mirror.rows.iter().map(|row| {
        let (reason, clauses) = growth_reason(&row.growth);
        let cells = vec![Line::gamma(row.index, &row.answer_clause), consequences(&row.growth), reason];
        (Row { cells, tone: Tone::Neutral }, clauses)
    });
    let (drawing, steps) = growing(headings(["top-down, read upwards", "bottom-up", "reason"]), rows);
    let title = Line::of(Style::Heading, "One proof, in both directions");
    Figure { title, drawing, notes: mirror.notes.clone(), steps }
}

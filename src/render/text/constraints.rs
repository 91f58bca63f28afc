//! The trace of propagation, and the tree of a labelling, as text.

use super::trees::{ending, fork};
use crate::outcome::{DomainEvent, DomainStep, DomainTrace, LabellingTree};
use crate::render::domains::{StepLines, domain_lines, step_lines};
use crate::render::{Line, Page, Style};

/// Deeper choices are not indented further.
const MOST_INDENTED: usize = 12;

/// A line, and what stands in a column to its right.
#[derive(Default)]
struct Row {
    left: Line,
    /// What stands under `left`, where the right goes on.
    margin: Line,
    /// A sentence after `left`, in place of all that follows here.
    words: Option<String>,
    /// Each of these has a line of its own.
    lines: Vec<Line>,
    /// These share lines, as far as they fit.
    items: Vec<Line>,
}

fn write_rows(page: &mut Page, rows: Vec<Row>) {
    const LAST_COLUMN: usize = 44;
    let has_right = |row: &&Row| !row.lines.is_empty() || !row.items.is_empty();
    let widths = rows.iter().filter(has_right).map(|row| page.width(&row.left) + 3);
    // A long constraint has its effects under it, and does not push the others aside.
    let column =
        widths.map(|width| if width <= LAST_COLUMN { width } else { LAST_COLUMN / 2 }).max().unwrap_or(0);
    for Row { left, margin, words, mut lines, items } in rows {
        if let Some(words) = words {
            page.paragraph(left, &words);
            continue;
        }
        let padded = |page: &Page, left: &Line| {
            left.clone().plain(" ".repeat(column.saturating_sub(page.width(left)).max(2)))
        };
        let mut items = items.into_iter();
        lines.extend(items.next());
        for item in items {
            let last = lines.pop().unwrap_or_default().plain(",");
            let longer = last.clone().plain(" ").then(item.clone());
            let fits = page.fits(&[vec![padded(page, &margin).then(longer.clone()).plain(",")]]);
            lines.extend(if fits { vec![longer] } else { vec![last, item] });
        }
        let mut lines = lines.into_iter().peekable();
        let first = lines.next_if(|_| page.width(&left) + 2 <= column);
        page.line(&first.map_or(left.clone(), |line| padded(page, &left).then(line)));
        for line in lines {
            page.line(&padded(page, &margin).then(line));
        }
    }
}

pub fn trace(page: &mut Page, trace: &DomainTrace) {
    let row = |step: &DomainStep| {
        let StepLines { verb, subject, effects, domains } = step_lines(&step.event);
        let margin = Line::of(Style::Aside, "│ ".repeat(step.depth.min(MOST_INDENTED)));
        if let DomainEvent::DeadEnd { reason } = &step.event {
            return Row { left: margin.then(verb).plain(" "), words: Some(reason.clone()), ..Row::default() };
        }
        let gap = if subject.is_empty() { 0 } else { "dead end ".len().saturating_sub(page.width(&verb)) };
        let left = margin.clone().then(verb).plain(" ".repeat(gap)).then(subject);
        Row { left, margin, words: None, lines: effects, items: domains }
    };
    let rows = trace.steps.iter().map(row).collect();
    write_rows(page, rows);
    page.notes(&trace.notes);
}

pub fn tree(page: &mut Page, tree: &LabellingTree) {
    let mut children = vec![0; tree.nodes.len()];
    tree.nodes.iter().filter_map(|node| node.parent).for_each(|parent| children[parent] += 1);
    // For each node, the margin under it, and how many of its children have been written.
    let (mut rows, mut margins) = (Vec::new(), Vec::<(String, usize)>::new());
    for (node, &own_children) in tree.nodes.iter().zip(&children) {
        let (lead, below) = node.parent.map_or_else(Default::default, |parent| {
            let (margin, written) = &mut margins[parent];
            let (own, onward) = fork(*written, children[parent]);
            *written += 1;
            (format!("{margin}{own}"), format!("{margin}{onward}"))
        });
        let choice = match &node.choice {
            Some(choice) => Line::of(Style::Code, choice),
            None if node.parent.is_some() => Line::of(Style::Aside, "a branch"),
            None => Line::of(Style::Heading, "start"),
        };
        let margin = Line::of(Style::Aside, format!("{below}{}", if own_children > 0 { "│  " } else { "" }));
        let left = Line::of(Style::Aside, lead).then(choice);
        let items = domain_lines(&node.domains);
        rows.push(Row { left, margin: margin.clone(), items, ..Row::default() });
        if let Some(status) = node.status {
            rows.push(Row { left: margin.then(ending(status, node.remark.as_deref())), ..Row::default() });
        }
        margins.push((below, 0));
    }
    write_rows(page, rows);
    page.notes(&tree.notes);
}

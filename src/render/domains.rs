//! The lines in which text and pictures alike speak of domains.

use super::markup::joined;
use super::{Line, Style};
use crate::outcome::{DomainEvent, Domains, Narrowing, Revision, VariableDomain};

/// An item for each variable.
pub fn domain_lines(domains: &Domains) -> Vec<Line> {
    let line = |own: &VariableDomain| {
        let style = match own.domain.0.as_str() {
            "{}" => Style::Bad,
            _ if own.has_changed => Style::Focus,
            _ => Style::Code,
        };
        Line::of(style, own)
    };
    domains.domains.iter().map(line).chain(more(domains.omitted)).collect()
}

fn more(count: usize) -> Option<Line> {
    (count > 0).then(|| Line::of(Style::Aside, format!("… {count} more")))
}

/// A step in words.
pub struct StepLines {
    pub verb: Line,
    pub subject: Line,
    pub effects: Vec<Line>,
    pub domains: Vec<Line>,
}

pub fn step_lines(event: &DomainEvent) -> StepLines {
    let (style, verb) = match event {
        DomainEvent::Post(_) => (Style::Heading, "post"),
        DomainEvent::Revise(_) => (Style::Aside, "revise"),
        DomainEvent::Choose(_) => (Style::ClauseNumber, "choose"),
        DomainEvent::Bind(_) => (Style::Heading, "bind"),
        DomainEvent::Bound(_) => (Style::Heading, "bound"),
        DomainEvent::Domains(_) => (Style::Heading, "now"),
        DomainEvent::DeadEnd { .. } => (Style::Bad, "dead end"),
        DomainEvent::Back { .. } => (Style::Caution, "undo"),
        DomainEvent::Solution { .. } => (Style::Good, "found"),
        DomainEvent::Answer { is_decided: true, .. } => (Style::Good, "answer"),
        DomainEvent::Answer { .. } => (Style::Caution, "unknown"),
    };
    let (subject, effects, domains) = match event {
        DomainEvent::Post(own)
        | DomainEvent::Revise(own)
        | DomainEvent::Choose(own)
        | DomainEvent::Bind(own)
        | DomainEvent::Bound(own) => (Line::of(Style::Code, &own.constraint), effects(own), Vec::new()),
        DomainEvent::Domains(domains) | DomainEvent::Answer { domains, .. } => {
            (Line::default(), Vec::new(), domain_lines(domains))
        }
        DomainEvent::Back { undone, domains } => {
            (Line::of(Style::Code, undone), Vec::new(), domain_lines(domains))
        }
        DomainEvent::DeadEnd { reason: words } | DomainEvent::Solution { remark: words } => {
            (Line::of(Style::Plain, words), Vec::new(), Vec::new())
        }
    };
    StepLines { verb: Line::of(style, verb), subject, effects, domains }
}

/// A line for each run of variables that have changed alike.
fn effects(revision: &Revision) -> Vec<Line> {
    const MOST_TOGETHER: usize = 4;
    let is_alike = |a: &Narrowing, b: &Narrowing| (&a.removed, &a.left) == (&b.removed, &b.left);
    let alike = revision.changes.chunk_by(is_alike).flat_map(|run| {
        let is_brief = run.iter().all(|own| own.variable.0.len() <= 2);
        run.chunks(if is_brief { 2 * MOST_TOGETHER } else { MOST_TOGETHER })
    });
    let merged = revision
        .merged
        .iter()
        .map(|[a, b]| Line::of(Style::Code, a).plain(" and ").code(b).plain(" become one"));
    let mut lines: Vec<Line> = merged.chain(alike.map(narrowing)).chain(more(revision.omitted)).collect();
    if lines.is_empty() {
        lines.push(if revision.fails {
            Line::of(Style::Bad, "fails")
        } else {
            Line::of(Style::Aside, "no change")
        });
    }
    lines
}

fn narrowing(alike: &[Narrowing]) -> Line {
    let Narrowing { removed, left, .. } = &alike[0];
    let line = joined(alike.iter().map(|own| Line::of(Style::Code, &own.variable)), ", ");
    let line = match removed {
        Some(removed) => line
            .plain(if alike.len() > 1 { " lose " } else { " loses " })
            .add(Style::Caution, removed)
            .plain(", leaving "),
        None => line.plain(if left.0.contains(['.', '{']) { " in " } else { " = " }),
    };
    if left.0 == "{}" { line.add(Style::Bad, left) } else { line.add(Style::Focus, left) }
}

//! What every format draws: rows or a tree, with a title, notes, and the steps by which it grows.

mod constraints;
mod derivations;
mod tables;
mod trees;

use std::collections::BTreeMap;

use crate::kb::ClauseNumber;
pub use crate::outcome::Tone;
use crate::outcome::{Cited, Outcome, ProbabilityOutcome, Reason};
use crate::render::markup::{aside, cited, joined};
use crate::render::{Line, Style};

pub struct Figure {
    pub title: Line,
    pub drawing: Drawing,
    pub notes: Vec<String>,
    /// Empty for a table, which does not grow.
    pub steps: Vec<Step>,
}

pub enum Drawing {
    Sheet(Sheet),
    /// Node 0 is the root, and the nodes are in depth-first order.
    Tree(Vec<Node>),
}

pub struct Sheet {
    pub header: Vec<Line>,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub cells: Vec<Line>,
    pub tone: Tone,
}

#[derive(Debug, Default)]
pub struct Node {
    pub parent: Option<usize>,
    /// What is written on the edge from the parent.
    pub edge: Line,
    pub link: Link,
    pub text: Line,
    /// Where the text is a list, its items, which a box sets under each other.
    pub rows: Vec<Line>,
    /// Small print under the text.
    pub remark: Line,
    pub tone: Tone,
    /// Whether a success lies at or below it.
    pub leads_to_success: bool,
}

/// What the edge from a node's parent means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Link {
    #[default]
    Step,
    /// A step that a cut removed. It is drawn crossed out.
    Pruned,
    /// The node is the root of a subsidiary tree. It is drawn dashed.
    Subsidiary,
}

pub struct Step {
    /// The row or node that it is about, which appears now unless it has before.
    pub item: usize,
    pub caption: Line,
    pub clauses: Vec<Cited>,
}

/// How to draw a derivation, which can be read as rows or as a tree.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Rows,
    TreeIfBranching,
    Tree,
}

impl Figure {
    pub fn of(outcome: &Outcome, shape: Shape, most_rows: usize) -> Option<Figure> {
        let mut figure = match outcome {
            Outcome::Answers(answers) => return Some(tables::answers(answers, most_rows)),
            Outcome::Probability(ProbabilityOutcome::Explanations(found)) => {
                let title = Line::of(Style::Heading, "Explanations of ").code(&found.query);
                Figure { title, ..trees::proof(&found.tree()) }
            }
            Outcome::Semantics(_) | Outcome::Probability(_) => tables::table(&outcome.table()?),
            Outcome::Derivation(trace) => derivations::top_down(trace, shape),
            Outcome::Consequences(trace) => derivations::bottom_up(trace, shape),
            Outcome::Mirror(mirror) => derivations::mirror(mirror),
            Outcome::Tree(tree) => trees::search(tree),
            Outcome::Proof(tree) => trees::proof(tree),
            Outcome::Domains(trace) => constraints::trace(trace),
            Outcome::Labelling(tree) => constraints::tree(tree),
            _ => return None,
        };
        if let Drawing::Sheet(sheet) = &mut figure.drawing {
            figure.notes.extend(cut_note(sheet.rows.len(), most_rows));
            sheet.rows.truncate(most_rows);
            figure.steps.truncate(most_rows);
        }
        Some(figure)
    }

    /// The clauses that a tree's edges cite by number, in order.
    pub fn legend(&self) -> Vec<Line> {
        let Drawing::Tree(nodes) = &self.drawing else { return Vec::new() };
        if nodes.iter().all(|node| node.edge.is_empty()) {
            return Vec::new();
        }
        let clauses = in_order(self.steps.iter().flat_map(|step| &step.clauses));
        clauses.into_iter().map(|clause| Line::default().cite(clause).code(".")).collect()
    }
}

/// Each clause once, by number. The library's have none, and come last.
pub fn in_order<'a>(clauses: impl Iterator<Item = &'a Cited>) -> Vec<&'a Cited> {
    let key = |clause: &'a Cited| {
        let library = (clause.number == ClauseNumber::LIBRARY).then_some(&clause.text.0);
        ((library, clause.number), clause)
    };
    clauses.map(key).collect::<BTreeMap<_, _>>().into_values().collect()
}

impl Sheet {
    pub fn columns(&self) -> usize {
        self.rows.iter().map(|row| row.cells.len()).fold(self.header.len(), usize::max)
    }
}

/// How far each node lies below the root.
pub fn depths(nodes: &[Node]) -> Vec<usize> {
    let mut depths = Vec::with_capacity(nodes.len());
    for node in nodes {
        depths.push(node.parent.map_or(0, |parent| depths[parent] + 1));
    }
    depths
}

fn cut_note(rows: usize, most: usize) -> Option<String> {
    (rows > most)
        .then(|| format!("Only the first {most} of {rows} rows are drawn; .md and .json hold them all."))
}

pub fn headings<const N: usize>(names: [&str; N]) -> Vec<Line> {
    names.map(|name| Line::of(Style::Heading, name)).into()
}

/// `(3) p(X) ← q(X)  {X/a}`.
fn reason_in_full(reason: &Reason) -> Line {
    joined(
        [cited(reason.clause.as_ref()), aside(reason.unifier.as_ref()), aside(reason.remark.as_ref())],
        "  ",
    )
}

/// `(3) {X/a}`.
fn reason_in_brief(reason: &Reason) -> Line {
    let number = reason.clause.as_ref().map(number).unwrap_or_default();
    joined([number, aside(reason.unifier.as_ref()), aside(reason.remark.as_ref())], " ")
}

fn number(clause: &Cited) -> Line {
    Line::of(Style::ClauseNumber, format!("({})", clause.number))
}

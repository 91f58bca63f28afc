//! Building a derivation or a tree by clicks: the lines that one step can add to what is written.
//!
//! It goes on from the lines as they stand, right or wrong. The student selects the atom, chooses the clause, and says
//! when the work is complete.

use serde::Serialize;

use crate::engine::{Context, EngineCache};
use crate::exercises::answer_clauses::Written;
use crate::exercises::assignment::derivations::{set_after, tidied};
use crate::exercises::assignment::outline::Outline;
use crate::exercises::assignment::section::Expectation;
use crate::exercises::assignment::tree::Tree;
use crate::exercises::assignment::{PosedQuestion, Section, Task};
use crate::exercises::bottom_up::BottomUp;
use crate::exercises::checker::{Checked, Checker};
use crate::exercises::lines::{Content, Work};
use crate::exercises::notation::Line;
use crate::exercises::resolvents::ResolvedBy;
use crate::kb::ClauseId;
use crate::logic::{Clause, Query};

/// The most steps that are offered at one place.
const MOST_STEPS: usize = 40;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum NextSteps {
    /// The first line, or the next set.
    Lines { steps: Vec<NextStep> },
    /// The last answer clause of a derivation, or every one of a tree.
    AnswerClauses { nodes: Vec<Node> },
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Node {
    pub column: usize,
    pub head: String,
    pub atoms: Vec<Atom>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Atom {
    pub text: String,
    pub steps: Vec<NextStep>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct NextStep {
    /// What is chosen: a clause, or the atom that it adds.
    pub label: String,
    pub line: String,
    /// How many lines of the box stand above it.
    pub after: usize,
}

/// Nothing for the other kinds of question, or if the `lines` cannot be read.
pub(super) fn after(section: &Section, posed: &PosedQuestion, lines: &[Line]) -> Checked<Option<NextSteps>> {
    let (terms, cache) = (&mut section.terms.clone(), &mut EngineCache::default());
    let checker =
        &mut Checker::new(Context { terms, kb: &section.given, cache, budget: section.budget.renewed() });
    let end = lines.iter().rfind(|line| !line.text.trim().is_empty()).map_or(0, |line| line.number);
    let begin = || {
        let line = posed.key.first()?.split("    #").next()?.trim_end().to_owned();
        Some(NextSteps::Lines { steps: vec![NextStep { label: line.clone(), line, after: end }] })
    };
    let entries = Work::read(checker.cx.kb, checker.cx.terms, lines).entries;
    let contents =
        entries.iter().filter(|entry| !entry.may_be_remark).map(|entry| (entry.label, &entry.content));
    Ok(match (&posed.question.task, &posed.expectation) {
        (Task::Prove(_) | Task::Fail(_), _) => {
            let steps = contents.filter(|(_, content)| matches!(content, Content::AnswerClause(_)));
            match steps.enumerate().last() {
                Some((place, (label, Content::AnswerClause(Ok(last))))) => {
                    let lead = format!("γ{}: ", label.unwrap_or(place).saturating_add(1));
                    Some(NextSteps::AnswerClauses { nodes: vec![node(checker, last, None, &lead, end)?] })
                }
                Some(_) => None,
                None => begin(),
            }
        }
        (Task::BottomUp(query), _) => {
            match contents.map(|own| own.1).filter(|own| matches!(own, Content::Set(_))).collect::<Vec<_>>()[..]
            {
                [] => begin(),
                ref sets => next_sets(checker, query.as_ref(), sets, end)?,
            }
        }
        (_, Expectation::Tree(_)) if end == 0 => begin(),
        (_, Expectation::Tree(tree)) => match Outline::read(checker, lines) {
            Ok(outline) => Some(branches(checker, tree, &outline, end)?),
            Err(_) => None,
        },
        _ => None,
    })
}

fn cited(checker: &Checker, line: String, clause: Option<ClauseId>) -> String {
    clause.map_or(line.clone(), |id| format!("{line}    by clause {}", checker.cx.kb.number(id)))
}

fn next_sets(
    checker: &mut Checker,
    query: Option<&Query>,
    sets: &[&Content],
    after: usize,
) -> Checked<Option<NextSteps>> {
    let mut atoms = Vec::new();
    for set in sets {
        let Content::Set(Ok(set)) = set else { return Ok(None) };
        atoms.retain(|_| set.adds);
        atoms.extend(set.atoms.iter().filter(|atom| atom.is_ground()));
    }
    let mut growth = BottomUp::new(checker, query);
    atoms.into_iter().for_each(|atom| growth.add(checker, atom));
    let selectable = growth.selectable_up_to(checker, MOST_STEPS)?;
    let step = |(atom, id)| NextStep {
        label: format!("({}) {}", checker.cx.kb.number(id), checker.printer().goal(atom)),
        line: cited(checker, set_after(checker, &[growth.atoms(), &[atom]].concat()), Some(id)),
        after,
    };
    Ok(Some(NextSteps::Lines { steps: selectable.into_iter().map(step).collect() }))
}

/// A new child goes below those that its parent has already.
fn branches(checker: &mut Checker, tree: &Tree, outline: &Outline, end: usize) -> Checked<NextSteps> {
    let mut nodes = Vec::new();
    for (place, own) in outline.nodes.iter().enumerate() {
        let later = &outline.nodes[place + 1..];
        let after =
            later.iter().find(|next| next.column <= own.column).map_or(end, |next| next.line.number - 1);
        let column = later.first().map(|child| child.column).filter(|&column| column > own.column);
        let indent = " ".repeat(column.unwrap_or(own.column + 2));
        nodes.push(Node { column: own.column, ..node(checker, &own.written, Some(tree), &indent, after)? });
    }
    Ok(NextSteps::AnswerClauses { nodes })
}

/// Each atom of `gamma` with the steps that select it, whose lines begin with `lead`.
fn node(
    checker: &mut Checker,
    gamma: &Written,
    tree: Option<&Tree>,
    lead: &str,
    after: usize,
) -> Checked<Node> {
    let is_prolog = tree.is_some_and(Tree::is_ordered);
    let (clause, mut atoms) = (&gamma.clause, Vec::new());
    for (place, &goal) in clause.body().iter().enumerate() {
        let mut resolvents: Vec<(Clause, Option<ClauseId>)> = Vec::new();
        checker.resolve(clause, place, |checker, resolvent| {
            // The library is not on the sheet, and its goals are solved in one step.
            if !matches!(resolvent.means, ResolvedBy::Clause(id) if id.is_library()) {
                let named = checker.named(clause, &resolvent);
                resolvents.push((tidied(checker, &named), resolvent.means.clause()));
            }
            Ok(resolvents.len() == MOST_STEPS)
        })?;
        // A cut, a conditional or an effect is no step of resolution, and only Prolog's own search knows what follows it.
        if let Some(tree) = tree.filter(|_| place == 0 && resolvents.iter().all(|known| known.1.is_none())) {
            for child in tree.children_of(checker, gamma)? {
                let mut is_new = true;
                for (known, _) in &resolvents {
                    is_new &=
                        !checker.is_alike(child, &Written { clause: known.clone(), ..child.clone() })?;
                }
                resolvents.extend(is_new.then(|| (tidied(checker, &child.clause), None)));
            }
        }
        let step = |(next, id): (Clause, Option<ClauseId>)| {
            let text = checker.printer().whole().answer_clause(&next);
            let label = id.map_or(text.clone(), |id| {
                let clause = checker.printer().as_prolog(is_prolog).clause(checker.cx.kb.clause(id));
                format!("({}) {clause}", checker.cx.kb.number(id))
            });
            NextStep {
                label,
                line: cited(checker, format!("{lead}{text}"), id.filter(|_| tree.is_none())),
                after,
            }
        };
        let text = checker.printer().named(clause.names()).goal(goal);
        atoms.push(Atom { text, steps: resolvents.into_iter().map(step).collect() });
    }
    Ok(Node { column: 0, head: checker.printer().named(clause.names()).term(clause.head), atoms })
}

//! Mistakes in the variables of one clause.

use std::iter::zip;

use super::{Finding, Flaw};
use crate::analysis::Locals;
use crate::analysis::calls::Provider;
use crate::analysis::near::edit_distance;
use crate::builtins::{Builtin, Literal};
use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::{Clause, Term, Terms, Variable, conjuncts, disjuncts, is_conditional, symbol};

/// A clause with more variables was not typed by hand, so their names are not compared.
const MOST_COMPARED: usize = 50;

pub fn find(kb: &KnowledgeBase, terms: &Terms, id: ClauseId, findings: &mut Vec<Finding>) {
    let clause = kb.clause(id);
    let unbound = unbound(kb, terms, clause);
    let mut variables = singletons(terms, clause);
    variables
        .retain(|&(variable, near)| near.is_some() || unbound.is_none_or(|(_, other)| other != variable));
    let is_explained = |variable| variables.iter().any(|&(single, _)| single == variable);
    if let Some((goal, variable)) = unbound.filter(|&(_, variable)| !is_explained(variable)) {
        findings.push(Finding::In(id, Flaw::Unbound { goal, variable }));
    }
    if !variables.is_empty() {
        findings.push(Finding::In(id, Flaw::Singletons(variables)));
    } else if let Some(variable) = branch_singleton(terms, clause) {
        findings.push(Finding::In(id, Flaw::BranchSingleton(variable)));
    }
}

/// A variable that stands nowhere outside a disjunction, and only once in one of its branches.
fn branch_singleton(terms: &Terms, clause: &Clause) -> Option<Variable> {
    const MOST_BRANCHES: usize = 200;
    let is_or = |&goal: &Term| terms.as_pair(goal, symbol::OR).is_some();
    if clause.names().len() > MOST_COMPARED || !clause.body().iter().any(is_or) {
        return None;
    }
    // Goals are counted one by one, so that a disjunction's share can be taken out of a total exactly.
    let counts = |goals: &[Term]| {
        let each = goals.iter().map(|&goal| Clause::new(goal, &[], clause.names()).occurrences(terms));
        each.fold(vec![0; clause.names().len()], |sum, one| zip(sum, one).map(|(a, b)| a + b).collect())
    };
    // Each conjunction, with how often each variable stands in it and in the goals that are run with it.
    let mut pending = vec![(clause.body().to_vec(), counts(&clause.atoms()))];
    for _ in 0..MOST_BRANCHES {
        let (goals, totals) = pending.pop()?;
        for disjunction in goals.into_iter().filter(is_or) {
            let inside = counts(&[disjunction]);
            for branch in disjuncts(terms, disjunction).into_iter().take(MOST_BRANCHES) {
                let parts = if is_conditional(terms, branch) { terms.arguments(branch) } else { &[branch] };
                let goals: Vec<Term> = parts.iter().flat_map(|&part| conjuncts(terms, part)).collect();
                let own = counts(&goals);
                let totals: Vec<usize> = (0..own.len()).map(|at| totals[at] - inside[at] + own[at]).collect();
                let is_single = |&at: &usize| {
                    own[at] == 1 && totals[at] == 1 && !terms.text(clause.names()[at]).starts_with('_')
                };
                if let Some(at) = (0..own.len()).find(is_single) {
                    return Some(Variable(at as u32));
                }
                pending.push((goals, totals));
            }
        }
    }
    None
}

fn singletons(terms: &Terms, clause: &Clause) -> Vec<(Variable, Option<Variable>)> {
    let name = |variable: Variable| terms.text(clause.names()[variable.index()]);
    let all = || (0..clause.names().len() as u32).map(Variable);
    let occurrences = clause.occurrences(terms);
    let near = |single| {
        let is_near =
            |&other: &Variable| other != single && edit_distance(name(single), name(other)).is_some();
        (clause.names().len() <= MOST_COMPARED).then(|| all().find(is_near)).flatten()
    };
    all()
        .filter(|&variable| occurrences[variable.index()] == 1 && !name(variable).starts_with('_'))
        .map(|variable| (variable, near(variable)))
        .collect()
}

/// A test or a negation with a variable that neither the head nor any other goal could bind.
fn unbound(kb: &KnowledgeBase, terms: &Terms, clause: &Clause) -> Option<(Term, Variable)> {
    let mut binders = vec![clause.head];
    let mut waiting = Vec::new();
    for &goal in clause.body() {
        match kb.literal(terms, goal) {
            Literal::Builtin(Builtin::Is) => {
                binders.push(terms.arguments(goal)[0]);
                waiting.push(goal);
            }
            Literal::Not(_) | Literal::Builtin(Builtin::Compare(_) | Builtin::TypeTest(_)) => {
                waiting.push(goal)
            }
            Literal::Builtin(Builtin::Different)
                if terms.arguments(goal).iter().all(|a| !a.is_compound()) =>
            {
                waiting.push(goal)
            }
            Literal::Builtin(Builtin::True | Builtin::Equal | Builtin::Different) => binders.push(goal),
            Literal::Atom(_) | Literal::And | Literal::Or | Literal::Call(_) | Literal::Uncallable => {
                binders.push(goal)
            }
        }
    }
    if waiting.is_empty() {
        return None;
    }
    // Prolog decides a negation or a test at once, so only arithmetic cannot do without a value.
    let is_procedural = |predicate| Provider::of(kb, terms, predicate) == Provider::Procedure;
    if kb.called_predicates(terms, clause.body()).into_iter().any(is_procedural) {
        waiting.retain(
            |&goal| matches!(kb.literal(terms, goal), Literal::Builtin(builtin) if builtin.is_arithmetic()),
        );
    }
    let (locals, mut bound) = (Locals::of_clause(kb, terms, clause), vec![false; clause.names().len()]);
    terms.variables(&binders).iter().for_each(|variable| bound[variable.index()] = true);
    waiting.into_iter().find_map(|goal| {
        locals.shared(terms, goal).into_iter().find(|variable| !bound[variable.index()]).map(|v| (goal, v))
    })
}

/// Whether the body has a `<=` that looks like a comparison. A meta-interpreter's gives it a body to prove:
/// a variable that is new, and goes on to another goal.
pub fn compares(kb: &KnowledgeBase, terms: &Terms, id: ClauseId) -> bool {
    let clause = kb.clause(id);
    let mut earlier = vec![clause.head];
    let mut found = false;
    kb.each_leaf(terms, clause.body(), |goal, _, _| {
        if let (false, Some((left, right))) = (found, terms.as_pair(goal, symbol::META_IF)) {
            earlier.push(left);
            let is_new = |variable| !terms.variables(&earlier).contains(&variable);
            found = !right.as_variable().is_some_and(is_new) && right != Term::name(symbol::TRUE);
        }
        earlier.push(goal);
    });
    found
}

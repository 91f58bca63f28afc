//! The trace of the bottom-up procedure: how the set C of consequences grows.

use super::gamma::reason;
use crate::builtins::Literal;
use crate::engine::bottom_up::{Consequences, Instance, Obstacle, Ranging};
use crate::engine::{Abort, Context, Engine, Incompleteness, Justification};
use crate::host::Budget;
use crate::kb::{ClauseId, Reply};
use crate::logic::{Query, Term, Terms, Variable, symbol};
use crate::outcome::{Blocked, BottomUpTrace, Cited, Code, Derived, Done, Growth, Outcome, Problem, counted};
use crate::semantics::replies_as_facts;
use crate::syntax::Printer;
use crate::trace::Environment;

/// C is written out for as long as that takes about two lines.
const LONGEST_SET: usize = 150;
const MOST_BLOCKED: usize = 20;

/// C, sorted, unless it is too long to show.
pub fn set(terms: &Terms, atoms: &[Term]) -> Option<Vec<Code>> {
    let mut atoms = Some(atoms).filter(|atoms| atoms.len() <= LONGEST_SET / 3)?.to_vec();
    terms.sort(&mut atoms);
    let texts = Printer::new(terms).goals(&atoms);
    (texts.iter().map(|text| text.chars().count() + 2).sum::<usize>() <= LONGEST_SET)
        .then(|| texts.into_iter().map(Code).collect())
}

pub fn derived(cx: &Context, instance: &Instance) -> Derived {
    let names =
        if let Justification::Clause(id) = instance.justification { cx.kb.clause(id).names() } else { &[] };
    let is_shown = |&(variable, value): &(Variable, Term)| {
        value.is_ground()
            && value != Term::name(symbol::ANONYMOUS)
            && cx.terms.text(names[variable.index()]) != "_"
    };
    let bindings: Vec<_> =
        (0..).map(Variable).zip(instance.values.iter().copied()).filter(is_shown).collect();
    let printer = Printer::new(cx.terms).named(names);
    let unifier = (!bindings.is_empty()).then(|| printer.substitution(bindings));
    Derived {
        atom: Code(printer.goal(instance.head)),
        reason: reason(cx.kb, cx.terms, instance.justification, unifier),
    }
}

/// Adds the heads of the instances to C, as one step.
pub fn grow(cx: &Context, consequences: &mut Consequences, instances: &[Instance]) -> Growth {
    let added = instances
        .iter()
        .filter(|instance| consequences.add(cx, instance))
        .map(|instance| derived(cx, instance))
        .collect();
    Growth { added, set: set(cx.terms, &consequences.atoms) }
}

/// How the growth of C ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    FixedPoint,
    QueryHolds,
    OutOfRoom,
}

/// Shows C growing, by one atom at a time or by rounds; and then the answers, if there is a query.
pub fn trace_bottom_up(env: &mut dyn Environment, query: Option<&Query>, by_rounds: bool) -> Done {
    let givens = givens(env, query)?;
    let mut consequences = consequences(env, query, &givens)?;
    let mut trace = BottomUpTrace {
        steps: vec![grow(&env.context(), &mut consequences, &[])],
        ..BottomUpTrace::default()
    };
    let budget = env.budget();
    let ending =
        grow_on(env, &mut consequences, query, by_rounds, &budget, &mut |growth, _| trace.steps.push(growth));
    let ending = ending.and_then(|ending| conclude(env, &mut trace, &consequences, query, ending));
    if let Err(Abort::Stop(stop)) = ending {
        trace.notes.push(env.wording().incompleteness_in_words(Incompleteness::Stopped(stop), query));
    }
    env.present(Outcome::Consequences(trace));
    match (ending, query) {
        (Err(Abort::Error(error)), _) => Err(env.wording().engine_problem(error, query)),
        (_, Some(query)) => env.answer_below_figure(query, Engine::BottomUp),
        (_, None) => Ok(()),
    }
}

pub(super) fn consequences(
    env: &mut dyn Environment,
    query: Option<&Query>,
    givens: &[(Term, Justification)],
) -> Result<Consequences, Problem> {
    let consequences = Consequences::new(&mut env.context(), query, givens)
        .map_err(|error| env.wording().engine_problem(error, query))?;
    let Some((id, goal)) = consequences.mixed_goal(&env.context()) else { return Ok(consequences) };
    let goal = Printer::new(env.terms()).named(env.kb().clause(id).names()).goal(goal);
    Err(Problem::new(format!(
        "bottom-up cannot show {goal}, which mixes atoms of C with goals of the library"
    ))
    .detail(Cited::new(env.kb(), env.terms(), id))
    .hint("give each branch a clause of its own"))
}

/// The atoms that enter C with no clause: the user's replies, and what the query's first explanation assumes.
pub(super) fn givens(
    env: &mut dyn Environment,
    query: Option<&Query>,
) -> Result<Vec<(Term, Justification)>, Problem> {
    let assumed = match query.filter(|_| env.kb().has_askables() || env.kb().has_assumables()) {
        Some(query) => env.first_assumptions(query)?,
        None => Vec::new(),
    };
    let cx = env.context();
    let told = replies_as_facts(cx.kb, cx.terms).into_iter().map(|atom| (atom, Justification::Reply));
    Ok(told.chain(assumed.into_iter().map(|atom| (atom, Justification::Assumption))).collect())
}

/// Selects the first selectable clause, or all of them, again and again. `visit` gets each step.
pub(super) fn grow_on(
    env: &mut dyn Environment,
    consequences: &mut Consequences,
    query: Option<&Query>,
    by_rounds: bool,
    budget: &Budget,
    visit: &mut dyn FnMut(Growth, Vec<Instance>),
) -> Result<Ending, Abort> {
    let mut room = env.extent().steps.unwrap_or(usize::MAX);
    let cx = &mut env.context_within(budget);
    loop {
        cx.poll(consequences.atoms.len() * 600, Default::default())?;
        if let Some(query) = query.filter(|query| query.is_closed())
            && consequences.answer(cx, query)?.is_some()
        {
            return Ok(Ending::QueryHolds);
        }
        let instances = consequences.selectable(cx, if by_rounds { room.saturating_add(1) } else { 1 })?;
        // Part of a round would pass for the whole of it.
        match room.checked_sub(instances.len()) {
            _ if instances.is_empty() => return Ok(Ending::FixedPoint),
            None => return Ok(Ending::OutOfRoom),
            Some(left) => room = left,
        }
        visit(grow(cx, consequences, &instances), instances);
    }
}

/// Says how the trace ended, and what it rests on.
pub(super) fn conclude(
    env: &mut dyn Environment,
    trace: &mut BottomUpTrace,
    consequences: &Consequences,
    query: Option<&Query>,
    ending: Ending,
) -> Result<(), Abort> {
    match ending {
        Ending::OutOfRoom => trace.notes.push(env.extent().cut_note()),
        Ending::QueryHolds => {
            trace.ending = query.map(|query| format!("{} holds in C", env.wording().query_code(query)))
        }
        Ending::FixedPoint => {
            let ending = match consequences.may_be_incomplete(&mut env.context()) {
                true => "no clause can be selected over the constants, but other terms may give more",
                false => "fixed point: no clause can be selected",
            };
            trace.ending = Some(ending.to_owned());
            for id in consequences.never_selected().take(MOST_BLOCKED) {
                let obstacle = consequences.obstacle(&mut env.context(), id)?;
                trace.never_selected.push(Blocked {
                    clause: Cited::new(env.kb(), env.terms(), id),
                    reason: obstacle_in_words(env, id, obstacle),
                });
            }
            let others = consequences.never_selected().skip(MOST_BLOCKED).count();
            trace.notes.extend(
                (others > 0)
                    .then(|| format!("{} could not be selected either", counted(others, "other clause"))),
            );
        }
    }
    if query.is_some() {
        // The answers that follow have these notes.
        return Ok(());
    }
    trace.notes.extend(env.wording().causes_in_words(&consequences.incompleteness, None));
    if let Some((id, variable)) = consequences.ranging(&env.context()) {
        trace.notes.push(match consequences.has_other_terms(&env.context()) {
            true => env
                .wording()
                .incompleteness_in_words(Incompleteness::Ranged { clause: Some(id), variable }, None),
            false => env.wording().ranging_in_words(
                Ranging { clause: Some(id), variable, invented: consequences.invented },
                None,
            ),
        });
    }
    if env.kb().has_askables() || env.kb().has_assumables() {
        trace
            .notes
            .push("with no query, nothing is asked or assumed; give one, as in :trace bu QUERY".to_owned());
    }
    Ok(())
}

pub(super) fn obstacle_in_words(env: &dyn Environment, id: ClauseId, obstacle: Obstacle) -> String {
    let clause = env.kb().clause(id);
    let printer = Printer::new(env.terms()).named(clause.names());
    match obstacle {
        Obstacle::HeadKnown if matches!(env.kb().reply(clause.head), Some(Reply::No)) => {
            format!("your reply rules out {}", printer.goal(clause.head))
        }
        Obstacle::HeadKnown if clause.head.is_ground() => {
            format!("{} is in C already", printer.goal(clause.head))
        }
        Obstacle::HeadKnown => "all that it gives is in C already".to_owned(),
        Obstacle::Unsettled(predicate) => {
            format!(
                "it negates {}, so it waits until no more of that can be derived",
                printer.predicate(predicate)
            )
        }
        Obstacle::Undecided(cause) => match cause {
            Incompleteness::Floundered { goal, clause: Some(own), .. } if own == id => {
                format!("{} waits for a variable", printer.goal(goal))
            }
            _ => "a negation in it cannot be decided".to_owned(),
        },
        Obstacle::Goal { goal, jointly: true } => {
            format!("no instance in C satisfies the body as far as {}", printer.goal(goal))
        }
        Obstacle::Goal { goal, .. } => match env.kb().literal(env.terms(), goal) {
            Literal::Atom(predicate) if env.kb().row(env.terms(), predicate).is_some() => {
                format!("{} does not hold", printer.goal(goal))
            }
            Literal::Atom(_) if goal.is_ground() => format!("{} is not in C", printer.goal(goal)),
            Literal::Atom(_) => format!("no instance of {} is in C", printer.goal(goal)),
            Literal::Not(inner) if inner.is_ground() => {
                format!("{} holds, so {} fails", printer.goal(inner), printer.goal(goal))
            }
            _ => format!("{} does not hold", printer.goal(goal)),
        },
    }
}

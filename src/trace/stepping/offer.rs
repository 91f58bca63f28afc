//! What the user can do next in a top-down derivation.

use super::MOST_CHOICES;
use crate::engine::top_down::{Choosable, Failure, GoalKind};
use crate::engine::{Context, Justification};
use crate::logic::Term;
use crate::outcome::{Choice, Choices, Code, Selectable};
use crate::syntax::Printer;
use crate::trace::gamma::reason;
use crate::trace::tracer::Tracer;

/// The atoms, and the clauses that match the selected one. `advice` is given unless the selected goal calls for other.
pub fn offer(cx: &mut Context, tracer: &mut Tracer, advice: Option<&str>) -> Choices {
    let (snapshot, is_failing) = (tracer.machine.snapshot(cx), tracer.machine.is_failing());
    let (kind, is_prolog) = (tracer.present().kind, tracer.is_prolog());
    let has_choices = !is_failing && kind != Some(GoalKind::Conditional);
    let all = if has_choices { tracer.machine.choosables(cx) } else { Vec::new() };
    let printer = Printer::new(cx.terms).named_by(&snapshot.names);
    let atom = |(at, &goal): (usize, &Term)| Selectable {
        number: snapshot.omitted[0] + at + 1,
        atom: Code(printer.goal(goal)),
        selected: snapshot.selected == Some(at),
        waits: snapshot.waits[at],
    };
    let choice = |(at, choosable): (usize, &Choosable)| Choice {
        command: match choosable.justification {
            Justification::Clause(id) if !is_prolog && !id.is_library() => {
                format!(":choose {}", cx.kb.number(id))
            }
            Justification::Branch(branch) if !is_prolog => format!(":choose {}", branch + 1),
            Justification::Assumption => ":next".to_owned(),
            _ => if at == 0 { ":next" } else { "later" }.to_owned(),
        },
        reason: reason(cx.kb, cx.terms, choosable.justification, None),
        adds: None,
    };
    let (goal, selected) = (tracer.present().goal, tracer.present().selected());
    let others = if snapshot.goals.len() > 1 && !is_prolog { ":select another atom, " } else { "" };
    let definition = goal.and_then(|goal| cx.kb.definition(cx.terms.functor(goal)?));
    let state = match kind {
        _ if is_failing => Some(format!("{others}go :back, or let :next backtrack")),
        Some(GoalKind::Clauses) if definition.is_some_and(|predicate| predicate.is_askable()) => {
            Some(format!(":next asks you about {selected}, unless you have replied"))
        }
        Some(GoalKind::Clauses) if all.is_empty() => Some(format!(
            "{}; {others}go :back, or let :next backtrack",
            tracer.failure_in_words(cx, Failure::NoClause)
        )),
        Some(GoalKind::Clauses | GoalKind::Disjunction) => None,
        Some(GoalKind::Negation) => Some(format!(":next begins the subsidiary search for {selected}")),
        Some(GoalKind::Conditional) => Some(":next tries the condition".to_owned()),
        Some(GoalKind::Cut(_)) => Some(
            ":next passes the cut, which commits to the choices made since its clause was called".to_owned(),
        ),
        Some(GoalKind::Commit(_)) => Some(":next commits to this branch of the conditional".to_owned()),
        Some(GoalKind::Tabled) => Some(format!(":next answers {selected} from its table")),
        Some(GoalKind::Library) => Some(format!(":next solves {selected} in one step, by the library")),
        Some(GoalKind::Builtin) if is_prolog => Some(format!(":next runs {selected}")),
        Some(GoalKind::Builtin) | None => Some(format!(":next decides {selected}")),
    };
    Choices {
        atoms: snapshot.goals.iter().enumerate().map(atom).collect(),
        choices: all.iter().take(MOST_CHOICES).enumerate().map(choice).collect(),
        more: all.len() > MOST_CHOICES,
        advice: state.or(advice.map(str::to_owned)),
    }
}

//! A search whose constraints keep a log of what they do.

use super::machine::{Machine, Move};
use super::setup::{Execution, Role, Setup};
use crate::builtins::clpfd::log::{Log, Milestone};
use crate::engine::{Context, Justification};
use crate::logic::Query;

/// The most work of one move.
const STRIDE: i64 = 1 << 10;

impl Machine {
    /// It has no effects. It interprets, even in the library, to learn what each clause calls its variables.
    pub fn with_log(cx: &mut Context, query: &Query, setup: Setup, most_events: usize) -> Machine {
        let setup =
            Setup { execution: Execution::Stepwise, role: Role::Tracing, opens_library: true, ..setup };
        let mut machine = Machine::new(cx, query, setup);
        machine.runtime.constraints.log = Some(Box::new(Log::new(most_events)));
        let values = machine.values.clone();
        machine.helper(cx).note_names(None, query.0.names(), &values);
        machine
    }

    pub fn advance_with_log(&mut self, cx: &mut Context) -> Move {
        self.runtime.budget.follow(&cx.budget);
        let made = self.advance(cx, STRIDE);
        match made {
            Move::Resolved(Justification::Clause(id)) if !id.is_library() => {
                let (names, values) = (cx.kb.clause(id).names(), self.values.clone());
                self.helper(cx).note_names(Some(id), names, &values);
            }
            Move::Answer => {
                let milestone =
                    if self.residue(cx).is_undecided { Milestone::Undecided } else { Milestone::Answer };
                self.helper(cx).log_milestone(milestone);
            }
            _ => {}
        }
        made
    }
}

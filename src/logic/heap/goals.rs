//! Terms on the heap that are goals and clauses.

use smallvec::SmallVec;

use super::{Cell, Entered, Heap, Record};
use crate::logic::{Connective, symbol};

impl Heap {
    /// Whether `goal` is a conjunction, a disjunction or a conditional.
    fn joins_goals(&self, goal: Cell) -> bool {
        self.functor(goal).is_some_and(|functor| {
            matches!(Connective::named(functor), Some(Connective::And | Connective::Or))
                || matches!((functor.name, functor.arity), (symbol::THEN | symbol::SOFT_THEN, 2))
        })
    }

    /// Whether a term that is no variable can be a body: it has no number or string in the place of a goal.
    pub fn is_callable_body(&self, body: Cell) -> bool {
        let (mut pending, mut entered, mut next) = (SmallVec::<[Cell; 8]>::new(), Entered::new(), Some(body));
        if self.deref(body).is_variable() {
            return false;
        }
        while let Some(goal) = next.map(|goal| self.deref(goal)) {
            next = match *self.arguments(goal) {
                [left, right] if self.joins_goals(goal) && entered.enter(goal) => {
                    pending.push(right);
                    Some(left)
                }
                _ if goal.is_variable() || self.functor(goal).is_some() => pending.pop(),
                _ => return false,
            };
        }
        true
    }

    /// Both dereferenced. A fact's body is `true`.
    pub fn head_and_body(&self, clause: Cell) -> (Cell, Cell) {
        let rule = self.as_pair(clause, symbol::NECK).or_else(|| self.as_pair(clause, symbol::IF));
        rule.unwrap_or((self.deref(clause), Cell::name(symbol::TRUE)))
    }

    /// `head :- body`, with `call/1` around each variable that stands as one of the first goals.
    pub fn rule(&mut self, head: Cell, body: Cell) -> Cell {
        let body = self.with_calls(body, 8);
        self.compound(symbol::NECK, &[head, body])
    }

    /// The machine calls a bare variable just the same, so the `levels` below which this stops only show in `clause/2`.
    fn with_calls(&mut self, goal: Cell, levels: usize) -> Cell {
        match (self.functor(goal), self.arguments(goal)) {
            (None, _) => self.compound(symbol::CALL, &[goal]),
            (Some(functor), &[left, right]) if levels > 0 && self.joins_goals(goal) => {
                let parts = [left, right].map(|part| self.with_calls(part, levels - 1));
                self.compound(functor.name, &parts)
            }
            _ => goal,
        }
    }

    /// Unifies `arguments` with the head of a recorded fact or [rule](Self::rule), and gives its body.
    #[inline]
    pub fn unify_record(&mut self, record: &Record, is_rule: bool, arguments: &[Cell]) -> Option<Cell> {
        let (head, body) = match is_rule {
            false if let Some(constants) = record.constants(arguments.len()) => {
                let mut pairs = arguments.iter().zip(constants);
                return pairs
                    .all(|(&cell, &own)| self.unify_immediate(cell, own))
                    .then_some(Cell::name(symbol::TRUE));
            }
            false => (self.load(record), Cell::name(symbol::TRUE)),
            true => {
                let clause = self.load(record);
                self.head_and_body(clause)
            }
        };
        (0..arguments.len())
            .all(|place| self.unify(arguments[place], self.arguments(head)[place]))
            .then_some(body)
    }
}

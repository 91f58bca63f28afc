//! The built-ins that need the machine itself. Their arguments are in the registers.

use super::machine::{Machine, Move, Request};
use super::resolve::Purpose;
use crate::builtins::{Exception, Operation};
use crate::engine::Context;
use crate::logic::heap::Cell;

impl Machine {
    pub(super) fn operate(
        &mut self,
        cx: &mut Context,
        operation: Operation,
        arity: usize,
    ) -> Result<Move, Exception> {
        let (first, second, third) = (self.stacks.get(0), self.stacks.get(1), self.stacks.get(2));
        let first = self.flat_argument(cx, operation, first);
        let holds = match operation {
            Operation::Catch => return Ok(self.enter_catch(cx)),
            Operation::AssertFirst => self.assert(cx, first, false)?,
            Operation::AssertLast => self.assert(cx, first, true)?,
            Operation::Retract => {
                let (head, body) = self.stacks.heap.head_and_body(first);
                return self.find_clause(cx, head, body, Purpose::Erase);
            }
            Operation::Suspend => {
                let variables = self.stacks.heap.variables(second);
                self.suspend_term(self.stacks.heap.deref(first), Cell::NIL, &variables);
                true
            }
            Operation::Clause => return self.find_clause(cx, first, second, Purpose::Read),
            Operation::NamedClause => return self.find_clause(cx, first, second, Purpose::List),
            Operation::Forget => self.forget(cx, first),
            Operation::Declare(property) => self.declare(cx, first, property)?,
            Operation::Touch => self.changeable(cx, first).map(|_| true)?,
            Operation::OwnPredicates => {
                let list = self.own_predicates(cx);
                self.stacks.heap.unify(first, list)
            }
            Operation::Properties => {
                let found = self.properties(cx, first);
                found.is_some_and(|(home, list)| {
                    self.stacks.heap.unify(second, home) && self.stacks.heap.unify(third, list)
                })
            }
            Operation::Resolve => {
                let extra = self.stacks.heap.items(second).0;
                let goal = self.qualified_goal(cx, first, &extra)?;
                self.stacks.heap.unify(third, goal)
            }
            Operation::Modules => {
                let list = self.modules(cx);
                self.stacks.heap.unify(first, list)
            }
            Operation::Inferences => {
                self.runtime.has_read_clock = true;
                self.stacks.heap.unify(first, Cell::count(self.stacks.heap.work() as usize))
            }
            Operation::AbolishTables => {
                self.tables.tabled.retain(|_, table| self.tables.incomplete.contains(table));
                true
            }
            Operation::Streams(function) => {
                let mut call = self.helper(cx);
                call.arguments = &call.arguments[..arity];
                function.0(&mut call)?
            }
            Operation::Switch(switch) => {
                self.runtime.debugging.switch(switch);
                return Ok(self.tell_host(Request::Switch(switch)));
            }
            Operation::Report(report) => {
                let subject = self.stacks.heap.export(cx.terms, first);
                return Ok(self.tell_host(Request::Report(report, subject)));
            }
            Operation::Consult => {
                self.proceed();
                return Ok(Move::Request(Request::Consult(self.stacks.heap.export(cx.terms, first))));
            }
        };
        Ok(self.proceed().and(holds))
    }

    /// Succeeds, with a request that a dry run can do without.
    fn tell_host(&mut self, request: Request) -> Move {
        let made = self.proceed();
        if self.program.setup.role == super::Role::Answering { Move::Request(request) } else { made }
    }
}

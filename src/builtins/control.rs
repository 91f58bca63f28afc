//! The built-ins that steer the search or change the clauses, and so need the machine itself.

use super::io::files::StreamFunction;
use super::io::grammar_goal;
use super::prolog::lacking_exports;
use super::table::{Row, Text, primitive, procedure};
use super::{Call, Exception, Kind, Report, Role, Switch};
use crate::kb::Property;
use crate::logic::heap::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Cut,
    Then,
    SoftThen,
    /// `call/2` and up. Like the next, it is as pure as what it calls.
    Call,
    Phrase,
    Operation(Operation),
}

/// What the machine does as one call, with the arguments in its registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Catch,
    AssertFirst,
    AssertLast,
    Retract,
    /// Calls the first argument once a variable of the second is bound.
    Suspend,
    Clause,
    /// `clause/2`, with each variable of a clause from a file bound to its name.
    NamedClause,
    Declare(Property),
    /// Makes a predicate known, and refuses one that cannot be changed.
    Touch,
    /// Makes a predicate that has no clauses unknown.
    Forget,
    OwnPredicates,
    Properties,
    AbolishTables,
    Inferences,
    Consult,
    Streams(StreamFunction),
    Switch(Switch),
    Report(Report),
    /// Gives the goal that `Module:Closure` stands for, with a list of more arguments.
    Resolve,
    Modules,
}

impl Operation {
    /// What it does with its first argument, if that is a clause or a head. One that is only looked at is `Qualified`.
    pub fn clause_role(self) -> Option<Role> {
        use Operation::*;
        match self {
            AssertFirst | AssertLast => Some(Role::Asserted),
            Retract | Touch | Declare(_) | Forget => Some(Role::Retracted),
            Clause | NamedClause | Properties => Some(Role::Qualified),
            _ => None,
        }
    }
}

const fn control(name: Text, arity: u32, control: Control, example: Text, help: Text) -> Row {
    Row::new(name, arity, Kind::Control(control), example, help)
}

pub(super) const fn operation(
    name: Text,
    arity: u32,
    operation: Operation,
    example: Text,
    help: Text,
) -> Row {
    control(name, arity, Control::Operation(operation), example, help)
}

pub(super) const fn private(name: Text, arity: u32, what: Operation) -> Row {
    Row { is_private: true, ..operation(name, arity, what, "", "") }
}

const fn call(arity: u32, example: Text) -> Row {
    let help = "Calls the first argument, with the others added to its own.";
    control("call", arity, Control::Call, example, help)
}

#[rustfmt::skip]
pub(super) static CONTROL: &[Row] = &[
    control("!", 0, Control::Cut, "member(X, [a, b]), !", "The cut: commits to this clause, and to the choices made since its head.").reserved(),
    control("->", 2, Control::Then, "(1 < 2 -> X = yes ; X = no)", "If the condition holds, commits to its first solution and goes on; otherwise takes the branch after `;`.").reserved().meta("0,0"),
    control("*->", 2, Control::SoftThen, "(member(X, [a, b]) *-> true ; X = none)", "Like `->`, but keeps every solution of the condition.").meta("0,0"),
    call(2, "call(=(a), X)").meta("1,?"),
    call(3, "call(succ, 1, X)").meta("2,?,?"),
    call(4, "call(plus, 1, 2, X)").meta("3,?,?,?"),
    call(5, "call(call, plus, 1, 2, X)").meta("4,?,?,?,?"),
    call(6, "call(call, call, plus, 1, 2, X)").meta("5,?,?,?,?,?"),
    call(7, "call(call, call, call, plus, 1, 2, X)").meta("6,?,?,?,?,?,?"),
    call(8, "call(call, call, call, call, plus, 1, 2, X)").meta("7,?,?,?,?,?,?,?"),
    control("phrase", 2, Control::Phrase, "phrase(([a], [b]), L)", "The list is a sentence of the grammar.").meta("//,?"),
    control("phrase", 3, Control::Phrase, "phrase([a], [a, b], Rest)", "The list begins with a sentence of the grammar, and the third argument is the rest.").meta("//,?,?"),
    operation("catch", 3, Operation::Catch, "catch(throw(oops), E, true)", "Calls the goal. If that throws what unifies with the second argument, calls the third.").meta("0,?,0"),
    procedure("throw", 1, throw, "catch(throw(oops), oops, true)", "Leaves the goal for the nearest `catch` that takes this term."),
    procedure("halt", 0, |_| Err(Exception::Halt), "true ; halt", "Ends the query, or the file that is being loaded."),
    procedure("halt", 1, |call| call.integer(call.argument(0)).and(Err(Exception::Halt)), "true ; halt(1)", "The same as `halt`."),
    private("inferences_made", 1, Operation::Inferences),
    private("suspend", 2, Operation::Suspend),
    primitive("new_bag", 1, |call| { let bag = call.heap.new_bag(); call.give(0, bag) }),
    primitive("add_to_bag", 2, |call| { call.heap.add_to_bag(call.argument(0), call.argument(1)); Ok(true) }),
    primitive("empty_bag", 3, empty_bag),
];

#[rustfmt::skip]
pub(super) static DATABASE: &[Row] = &[
    operation("assert", 1, Operation::AssertLast, "assert(seen(a))", "The same as `assertz`.").meta("assert"),
    operation("assertz", 1, Operation::AssertLast, "assertz(seen(a))", "Adds a clause after the others of its predicate.").meta("assert"),
    operation("asserta", 1, Operation::AssertFirst, "asserta(seen(a))", "Adds a clause before the others of its predicate.").meta("assert"),
    operation("retract", 1, Operation::Retract, "assertz(seen(a)), retract(seen(X))", "Removes a clause that unifies, and the next one on backtracking.").meta("retract"),
    operation("clause", 2, Operation::Clause, "assertz((wet :- rain)), clause(wet, Body)", "The head and the body are those of a clause. A fact's body is `true`.").meta(":,?"),
    operation("abolish_all_tables", 0, Operation::AbolishTables, "abolish_all_tables", "Forgets the answers that tabled predicates have kept."),
    private("declare_dynamic", 1, Operation::Declare(Property::Dynamic)),
    private("declare_tabled", 1, Operation::Declare(Property::Tabled)),
    private("touch_predicate", 1, Operation::Touch),
    private("forget_predicate", 1, Operation::Forget),
    private("named_clause", 2, Operation::NamedClause),
    private("own_predicates", 1, Operation::OwnPredicates),
    private("properties", 3, Operation::Properties),
    private("resolved_goal", 3, Operation::Resolve),
    private("module_exports", 1, Operation::Modules),
    private("load_file", 1, Operation::Consult),
    primitive("lacking_exports", 2, count_lacking_exports),
];

fn throw(call: &mut Call) -> Result<bool, Exception> {
    let ball = call.argument(0);
    Err(if ball.is_variable() { call.instantiation_error() } else { Exception::Ball(ball) })
}

fn empty_bag(call: &mut Call) -> Result<bool, Exception> {
    let list = call.heap.empty_bag(call.argument(0), call.argument(2));
    if call.argument(2) == Cell::NIL { call.give_copy(1, list) } else { call.give(1, list) }
}

/// Fails for a library that SWI-Prolog does not have.
fn count_lacking_exports(call: &mut Call) -> Result<bool, Exception> {
    match lacking_exports(call.word(call.argument(0))?) {
        Some(exports) => call.give(1, Cell::count(exports.entries.count())),
        None => Ok(false),
    }
}

impl Call<'_> {
    /// The goal that `phrase` with these arguments comes down to.
    pub fn phrase(&mut self, given: &[Cell]) -> Result<Cell, Exception> {
        let goal = self.heap.variable();
        let arguments = &[given[0], given[1], given.get(2).copied().unwrap_or(Cell::NIL), goal.new_if(true)];
        grammar_goal(&mut Call { heap: self.heap, terms: self.terms, runtime: self.runtime, arguments })?;
        Ok(self.heap.deref(goal))
    }
}

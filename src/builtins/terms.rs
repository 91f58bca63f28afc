//! Looking at terms, and taking them apart.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::call::Outcome;
use super::clpfd::Network;
use super::table::{Row, primitive, procedure};
use super::{Call, Exception};
use crate::logic::heap::{Cell, Goals, Heap, Tag};
use crate::logic::{Functor, symbol};

#[rustfmt::skip]
pub(super) static ROWS: &[Row] = &[
    procedure("var", 1, |call| Ok(call.argument(0).is_variable()), "var(_)", "The argument is unbound now."),
    procedure("nonvar", 1, |call| Ok(!call.argument(0).is_variable()), "nonvar(f(_))", "The argument is bound now."),
    procedure("atom", 1, |call| Ok(is_atom(call.argument(0))), "atom(kim)", "The argument is a name."),
    procedure("integer", 1, |call| Ok(is_integer(call.argument(0))), "integer(3)", "The argument is an integer."),
    procedure("rational", 1, |call| Ok(is_integer(call.argument(0))), "rational(3)", "The argument is an integer: there are no fractions."),
    procedure("float", 1, |call| Ok(call.argument(0).tag() == Tag::Float), "float(2.5)", "The argument is a float."),
    procedure("string", 1, |call| Ok(call.argument(0).tag() == Tag::Text), "string(\"tea\")", "The argument is a string."),
    procedure("compound", 1, |call| Ok(call.argument(0).is_compound()), "compound(f(x))", "The argument has arguments of its own."),
    procedure("callable", 1, |call| Ok(is_atom(call.argument(0)) || call.argument(0).is_compound()), "callable(f(x))", "The argument is a name or a compound term."),
    procedure("is_list", 1, |call| Ok(call.heap.skip_list(call.argument(0)).1 == Cell::NIL), "is_list([a, _])", "The argument is a list that ends in []."),
    procedure("ground", 1, |call| Ok(call.heap.any_variable(call.argument(0)).is_none()), "ground(f(a))", "The argument has no unbound variable."),
    procedure("acyclic_term", 1, |_| Ok(true), "acyclic_term(f(_))", "Always holds, since the occurs check is on."),
    procedure("cyclic_term", 1, |_| Ok(false), "\\+ cyclic_term(f(_))", "Never holds, since the occurs check is on."),

    procedure("==", 2, |call| Ok(order(call).is_eq()), "f(X) == f(X)", "The two sides are identical now. Nothing is bound."),
    procedure("\\==", 2, |call| Ok(order(call).is_ne()), "X \\== Y", "The two sides are not identical now."),
    procedure("@<", 2, |call| Ok(order(call).is_lt()), "ann @< bo", "The left term comes first in the standard order."),
    procedure("@>", 2, |call| Ok(order(call).is_gt()), "f(a) @> z", "The right term comes first in the standard order."),
    procedure("@=<", 2, |call| Ok(order(call).is_le()), "1 @=< a", "The left term comes first, or they are identical."),
    procedure("@>=", 2, |call| Ok(order(call).is_ge()), "b @>= b", "The right term comes first, or they are identical."),
    procedure("compare", 3, compare, "compare(Order, 1, 2)", "Gives <, = or >, by the standard order of two terms."),
    procedure("=@=", 2, |call| Ok(are_variants(call)), "f(X, Y) =@= f(Y, X)", "The two sides differ only in the names of their variables."),
    procedure("\\=@=", 2, |call| Ok(!are_variants(call)), "f(X, X) \\=@= f(X, Y)", "The two sides differ in more than the names of their variables."),
    procedure("subsumes_term", 2, subsumes, "subsumes_term(f(_), f(a))", "The second term is an instance of the first. Nothing is bound."),
    procedure("?=", 2, is_decided, "?=(a, b)", "The two terms are identical, or cannot be unified."),
    procedure("unify_with_occurs_check", 2, |call| Ok(call.heap.unify(call.argument(0), call.argument(1))), "unify_with_occurs_check(X, f(a))", "The same as =."),

    procedure("functor", 3, functor, "functor(date(2, may), Name, Arity)", "The term has this name and this number of arguments."),
    procedure("=..", 2, univ, "date(2, may) =.. Parts", "The list is the term's name, followed by its arguments."),
    procedure("copy_term", 2, copy_term, "copy_term(f(X, X), Copy)", "The second term is the first, with new variables, on which the same goals wait."),
    procedure("duplicate_term", 2, |call| { let copy = call.heap.copy(call.argument(0), Goals::Kept); call.give(1, copy) }, "duplicate_term(f(X), Copy)", "Is copy_term/2, but copies a ground term too, so that setarg on the one leaves the other alone."),
    procedure("setarg", 3, setarg, "T = date(2, may), setarg(1, T, 3)", "Replaces an argument of a term, counting from 1, until backtracking. A cyclic term is an error."),
    procedure("nb_setarg", 3, nb_setarg, "T = count(0), forall(member(X, [1, 2]), nb_setarg(1, T, X))", "Replaces an argument of a term by a copy of a ground term. Backtracking does not undo it."),
    procedure("term_variables", 2, term_variables, "term_variables(f(X, g(Y, X)), Variables)", "Lists the unbound variables of a term, each once."),
    procedure("numbervars", 3, numbervars, "numbervars(f(X, Y), 0, End)", "Binds a term's variables to '$VAR'(0) and so on, which print as A, B, C."),
    procedure("copy_term", 3, copy_without_goals, "dif(X, a), copy_term(X, Copy, Goals)", "Copies a term without the goals that wait on it, and lists those."),
    procedure("nonground", 2, nonground, "nonground(f(a, X), Variable)", "Gives the first unbound variable of a term."),
    primitive("unifier_variables", 3, unifier_variables),
    primitive("goals_within", 2, |call| goals_within(call).and_then(|goals| call.give(1, goals))),
    primitive("argument_at", 3, argument_at),
    primitive("lambda_goal", 4, lambda_goal),
];

/// `[]` is a constant of its own, as in SWI-Prolog.
pub(super) fn is_atom(cell: Cell) -> bool {
    cell.tag() == Tag::Functor && cell != Cell::NIL
}

pub(super) fn is_integer(cell: Cell) -> bool {
    matches!(cell.tag(), Tag::Integer | Tag::Big)
}

#[inline]
fn order(call: &mut Call) -> Ordering {
    call.heap.compare(call.terms, call.arguments[0], call.arguments[1])
}

fn compare(call: &mut Call) -> Outcome {
    let given = call.argument(0);
    if !given.is_variable() && !matches!(call.word(given)?, "<" | "=" | ">") {
        return Err(call.domain_error("order", given));
    }
    let order = match call.heap.compare(call.terms, call.arguments[1], call.arguments[2]) {
        Ordering::Less => Cell::name(symbol::LESS),
        Ordering::Equal => Cell::name(symbol::EQUAL),
        Ordering::Greater => Cell::name(symbol::GREATER),
    };
    call.give(0, order)
}

fn are_variants(call: &mut Call) -> bool {
    let (a, b) = (call.argument(0), call.argument(1));
    call.heap.tentatively(|heap, _| {
        let (a, b) = (heap.copy(a, Goals::Dropped), heap.copy(b, Goals::Dropped));
        let (left, right) = (heap.variables(a), heap.variables(b));
        left.len() == right.len()
            && left.into_iter().zip(right).all(|(x, y)| heap.unify(x, y))
            && heap.compare(call.terms, a, b).is_eq()
    })
}

fn subsumes(call: &mut Call) -> Outcome {
    let (general, specific) = (call.argument(0), call.argument(1));
    Ok(call.heap.tentatively(|heap, _| {
        let (variables, mut distinct) = (heap.variables(specific), FxHashSet::default());
        heap.unify(general, specific)
            && variables
                .iter()
                .map(|&one| heap.deref(one))
                .all(|one| one.is_variable() && distinct.insert(one))
    }))
}

fn is_decided(call: &mut Call) -> Outcome {
    Ok(order(call).is_eq() || !call.heap.can_unify(call.argument(0), call.argument(1)))
}

/// The functor of a term that is to be built. It has none if it is `name` itself.
fn new_functor(call: &mut Call, name: Cell, arity: usize) -> Result<Option<Functor>, Exception> {
    match name.as_name() {
        _ if name.is_variable() || name.is_compound() && arity == 0 => Err(call.type_error("atomic", name)),
        _ if arity == 0 => Ok(None),
        _ if arity > Heap::MOST_ARGUMENTS => Err(call.error("resource_error", &["arguments"], &[])),
        Some(name) => call.spend(arity * 8).map(|()| Some(Functor::new(name, arity))),
        None => Err(call.type_error("atom", name)),
    }
}

fn functor(call: &mut Call) -> Outcome {
    let (term, name) = (call.argument(0), call.argument(1));
    if !term.is_variable() {
        let arity = Cell::count(call.heap.arguments(term).len());
        return Ok(call.give(1, call.heap.name_of(term))? && call.give(2, arity)?);
    }
    if name.is_variable() || name.is_compound() {
        return Err(call.type_error("atomic", name));
    }
    let arity = call.count(call.argument(2))?;
    let term = new_functor(call, name, arity)?.map_or(name, |functor| call.heap.most_general(functor));
    call.give(0, term)
}

fn univ(call: &mut Call) -> Outcome {
    let (term, list) = (call.argument(0), call.argument(1));
    if !term.is_variable() {
        let end = call.heap.skip_list(list).1;
        if end != Cell::NIL && !end.is_variable() {
            return Err(call.type_error("list", end));
        }
        let mut parts = SmallVec::<[Cell; 8]>::from_slice(&[call.heap.name_of(term)]);
        parts.extend(call.heap.arguments(term).iter().copied());
        return call.give_list(1, &parts);
    }
    let parts = call.list(list)?;
    let Some((&name, arguments)) = parts.split_first() else {
        return Err(call.domain_error("non_empty_list", list));
    };
    let functor = new_functor(call, name, arguments.len())?;
    let term = functor.map_or(name, |functor| call.heap.compound(functor.name, arguments));
    call.give(0, term)
}

fn argument_at(call: &mut Call) -> Outcome {
    let term = call.argument(1);
    if !term.is_compound() {
        return Err(call.type_error("compound", term));
    }
    let place = call.count(call.argument(0))?;
    match call.heap.arguments(term).get(place.wrapping_sub(1)) {
        Some(&argument) => call.give(2, argument),
        None => Ok(false),
    }
}

fn setarg(call: &mut Call) -> Outcome {
    let (place, term) = (call.count(call.argument(0))?.wrapping_sub(1), call.argument(1));
    if term.is_variable() {
        Err(call.instantiation_error())
    } else if place >= call.heap.arguments(term).len() {
        Ok(false)
    } else if call.heap.set_argument(term, place, call.argument(2)) {
        Ok(true)
    } else {
        Err(call.error("representation_error", &["acyclic_term"], &[]))
    }
}

fn nb_setarg(call: &mut Call) -> Outcome {
    let (place, term, value) =
        (call.count(call.argument(0))?.wrapping_sub(1), call.argument(1), call.argument(2));
    if term.is_variable() || call.heap.any_variable(value).is_some() {
        return Err(call.instantiation_error());
    }
    let is_argument = place < call.heap.arguments(term).len();
    if is_argument {
        call.heap.set_argument_untrailed(term, place, value);
    }
    Ok(is_argument)
}

/// A ground term is its own copy.
fn copy(heap: &mut Heap, term: Cell, goals: Goals) -> Cell {
    if heap.any_variable(term).is_none() { term } else { heap.copy(term, goals) }
}

fn copy_term(call: &mut Call) -> Outcome {
    let copy = copy(call.heap, call.argument(0), Goals::Kept);
    call.give_copy(1, copy)
}

fn goals_within(call: &mut Call) -> Result<Cell, Exception> {
    let Network { variables, mut goals } = call.constraint_network(call.argument(0), None);
    let variables = call.heap.list(&variables, Cell::NIL);
    goals.extend(call.heap.suspensions_within(variables).into_iter().map(|own| own.goal(call.heap)));
    Ok(call.heap.list(&goals, Cell::NIL))
}

fn copy_without_goals(call: &mut Call) -> Outcome {
    let goals = goals_within(call)?;
    let both = call.heap.list(&[call.argument(0)], goals);
    let copy = call.heap.copy(both, Goals::Dropped);
    let (term, goals) = call.heap.pair_at(copy.address());
    Ok(call.give(1, term)? && call.give(2, goals)?)
}

fn nonground(call: &mut Call) -> Outcome {
    call.heap.any_variable(call.argument(0)).map_or(Ok(false), |variable| call.give(1, variable))
}

fn unifier_variables(call: &mut Call) -> Outcome {
    let variables = call.heap.unifier_variables(call.argument(0), call.argument(1));
    call.give_list(2, &variables.unwrap_or_default())
}

fn term_variables(call: &mut Call) -> Outcome {
    let variables = call.heap.variables(call.argument(0));
    call.give_list(1, &variables)
}

fn numbervars(call: &mut Call) -> Outcome {
    let mut next = call.integer(call.argument(1))?;
    for variable in call.heap.variables(call.argument(0)) {
        let number = call.heap.integer(next);
        let numbered = call.compound("$VAR", &[number]);
        call.heap.unify(variable, numbered);
        next = next.checked_add(1).ok_or_else(|| call.error("representation_error", &["int64_t"], &[]))?;
    }
    call.give_integer(2, next)
}

/// `lambda_goal(Parameters, Body, Arguments, Goal)`: the goal that `Parameters>>Body` runs for these arguments.
fn lambda_goal(call: &mut Call) -> Outcome {
    let written = (call.argument(0), call.argument(1));
    let (free, parameters) = call.heap.as_pair(written.0, symbol::SLASH).unwrap_or((Cell::NIL, written.0));
    if free != Cell::NIL && call.heap.functor(free).is_none_or(|functor| functor.name != symbol::BRACES) {
        return Err(call.type_error("lambda_free", free));
    }
    let original = call.heap.compound(symbol::MINUS, &[free, parameters, written.1]);
    // With their goals, each call would double the constraints on the variables that it shares.
    let fresh = copy(call.heap, original, Goals::Dropped);
    let &[fresh_free, parameters, body] = call.heap.arguments(fresh) else { return Ok(false) };
    let (parameters, arguments) = (call.list(parameters)?, call.list(call.argument(2))?);
    let Some(extra) = arguments.get(parameters.len()..) else {
        let lambda = call.compound(">>", &[written.0, written.1]);
        return Err(call.domain_error("lambda_parameters", lambda));
    };
    let goal =
        if extra.is_empty() { body } else { call.heap.compound(symbol::CALL, &[&[body], extra].concat()) };
    Ok(call.heap.unify(fresh_free, free)
        && parameters
            .iter()
            .zip(&arguments)
            .all(|(&parameter, &argument)| call.heap.unify(parameter, argument))
        && call.give(3, goal)?)
}

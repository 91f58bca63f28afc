//! The built-ins that show how text is read: the operators, and the translation of grammar rules.

use crate::builtins::{Call, Exception};
use crate::logic::heap::{Cell, Exporter, Shape};
use crate::logic::{Specifier, Term, symbol};
use crate::syntax::{Grammar, GrammarError};

/// `operators(Priority, Specifier, Name, List)` checks the first three, and lists each `op(P, S, N)` that could match.
pub fn operators(call: &mut Call) -> Result<bool, Exception> {
    let [priority, specifier, name] = [0, 1, 2].map(|place| call.argument(place));
    if !priority.is_variable() && !(0..=1200).contains(&call.integer(priority)?) {
        return Err(call.domain_error("operator_priority", priority));
    }
    if let Some(&culprit) =
        [specifier, name].iter().find(|cell| !cell.is_variable() && cell.as_name().is_none())
    {
        return Err(call.type_error("atom", culprit));
    }
    if specifier.as_name().is_some_and(|name| Specifier::named(call.terms.text(name)).is_none()) {
        return Err(call.domain_error("operator_specifier", specifier));
    }
    let (table, wanted) =
        (call.terms.operators.clone(), name.as_name().map(|name| call.terms.text(name).to_owned()));
    let (mut found, all) = (Vec::new(), table.all());
    call.heap.fuel -= all.len() as i64 * 8;
    for (text, operator) in
        all.into_iter().filter(|entry| wanted.as_deref().is_none_or(|wanted| wanted == entry.0))
    {
        let name = if wanted.is_some() { name } else { call.name(text) };
        let parts = [Cell::count(operator.priority.into()), call.name(operator.specifier.name()), name];
        found.push(call.compound("op", &parts));
    }
    call.give_list(3, &found)
}

pub fn expand_term(call: &mut Call) -> Result<bool, Exception> {
    let (term, arrow) = (call.argument(0), call.terms.symbol("-->"));
    let Some((head, body)) = call.heap.as_pair(term, arrow) else { return call.give(1, term) };
    let clause = translate(call, [head, body], &[], |grammar, [head, body]| grammar.rule(head, body))?;
    call.give(1, clause)
}

/// `grammar_goal(Body, List, Rest, Goal)` gives the goal that `phrase(Body, List, Rest)` runs.
pub fn grammar_goal(call: &mut Call) -> Result<bool, Exception> {
    let [body, list, rest] = [0, 1, 2].map(|place| call.argument(place));
    if body.is_variable() {
        return Err(call.instantiation_error());
    }
    let is_list = |cell: Cell| {
        cell.is_variable() || cell == Cell::NIL || call.heap.as_pair(cell, symbol::CONS).is_some()
    };
    if let Some(culprit) = [list, rest].into_iter().find(|&cell| !is_list(cell)) {
        return Err(call.type_error("list", culprit));
    }
    let goal = match call.heap.functor(body) {
        // The common case leaves its arguments on the heap.
        Some(functor) if call.terms.text(functor.name).starts_with(char::is_alphabetic) => {
            let arguments = [call.heap.arguments(body), &[list, rest]].concat();
            call.heap.compound(functor.name, &arguments)
        }
        _ => translate(call, [body], &[list, rest], |grammar, [body]| {
            let (list, rest) = (grammar.variable(), grammar.variable());
            grammar.body(body, list, rest)
        })?,
    };
    call.give(3, goal)
}

/// Runs a translation on stored copies of `parts`. Its first new variables stand for `given`.
fn translate<const N: usize>(
    call: &mut Call,
    parts: [Cell; N],
    given: &[Cell],
    translation: impl FnOnce(&mut Grammar, [Term; N]) -> Result<Term, GrammarError>,
) -> Result<Cell, Exception> {
    check_size(call, &parts)?;
    let mut exporter = Exporter::default();
    let parts = parts.map(|part| exporter.export(call.heap, call.terms, part));
    let translated = translation(&mut Grammar::new(call.terms, exporter.variables.len() as u32), parts);
    let import = |call: &mut Call, term| {
        let mut values = [&exporter.variables, given].concat();
        values.resize(values.len().max(call.terms.variable_bound(&[term]) as usize), Cell::NONE);
        call.heap.import(call.terms, term, &mut values)
    };
    let (expected, culprit) = match translated {
        Ok(term) => return Ok(import(call, term)),
        Err(GrammarError::VariableHead) => return Err(call.instantiation_error()),
        Err(GrammarError::NotCallable(culprit)) => ("callable", culprit),
        Err(GrammarError::NotList(culprit)) => ("list_or_partial_list", culprit),
    };
    let culprit = import(call, culprit);
    Err(call.type_error(expected, culprit))
}

/// Sharing can make a body exponentially larger than the cells that hold it, and its translation shares nothing.
fn check_size(call: &mut Call, parts: &[Cell]) -> Result<(), Exception> {
    const MOST_PARTS: usize = 1 << 22;
    let (mut pending, mut count) = (parts.to_vec(), 0);
    while let Some(part) = pending.pop() {
        let arguments = call.heap.arguments(part);
        count += 1 + arguments.len();
        match (call.heap.shape(part), arguments) {
            (Shape::Text(text), _) => count += call.terms.text(text).len(),
            (Shape::Compound(functor), &[_, rest]) if functor.name == symbol::CONS => pending.push(rest),
            (Shape::Compound(functor), _)
                if !call.terms.text(functor.name).starts_with(char::is_alphabetic) =>
            {
                pending.extend(arguments)
            }
            _ => {}
        }
        if count > MOST_PARTS {
            return Err(call.error("resource_error", &["grammar_body"], &[]));
        }
    }
    call.heap.fuel -= count as i64 * 8;
    call.reserve(count as u64 * 100)
}

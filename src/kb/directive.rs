//! The directives that only declare a property of predicates.

use super::{Declaration, Property};
use crate::logic::{Functor, Term, Terms, Variable, View, conjuncts, symbol};
use crate::syntax::can_head_clause;

/// What `dynamic`, `table` or `discontiguous` declares, if it has only plain `Name/Arity`, or modes for a table.
/// Files have many of these.
pub fn predicate_declarations(terms: &mut Terms, directive: Term) -> Option<Vec<Declaration>> {
    let View::Compound(name, &[indicators]) = terms.view(directive) else { return None };
    let property = match terms.text(name) {
        "dynamic" => Some(Property::Dynamic),
        "table" => Some(Property::Tabled),
        "discontiguous" => None,
        // These are advice to a compiler.
        "mode" | "public" | "det" => return Some(Vec::new()),
        _ => return None,
    };
    let mut declarations = Vec::new();
    for indicator in conjuncts(terms, indicators) {
        let (functor, property) = match terms.as_pair(indicator, symbol::SLASH) {
            Some((name, arity)) => {
                (Functor::new(name.as_name()?, u16::try_from(arity.as_small()?).ok()?.into()), property)
            }
            None if property == Some(Property::Tabled) => {
                (terms.functor(indicator)?, Some(table_modes(terms, indicator)?))
            }
            None => return None,
        };
        can_head_clause(terms, functor).then_some(())?;
        declarations.extend(property.map(|property| Declaration::Predicate(functor, property)));
    }
    Some(declarations)
}

/// What a head such as `way(_, _, min)` declares. Each argument that has no mode becomes a variable.
fn table_modes(terms: &mut Terms, head: Term) -> Option<Property> {
    let View::Compound(name, modes) = terms.view(head) else { return None };
    let mode =
        |(place, &mode): (u32, &Term)| match terms.functor(mode).map(|own| (terms.text(own.name), own.arity))
        {
            None if !mode.is_variable() => None,
            None | Some(("index" | "+", 0)) => Some(Term::variable(Variable(place))),
            Some(("min" | "max" | "first" | "last" | "-", 0) | ("lattice" | "po", 1)) if mode.is_ground() => {
                Some(mode)
            }
            Some(_) => None,
        };
    let modes: Vec<Term> = (0..).zip(modes).map(mode).collect::<Option<_>>()?;
    let is_plain = modes.iter().all(|mode| mode.is_variable());
    let head = terms.compound(name, &modes);
    Some(if is_plain { Property::Tabled } else { Property::Moded(terms.canonical(head)) })
}

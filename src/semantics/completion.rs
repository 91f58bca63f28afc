//! Clark's completion: a predicate holds if and only if the body of one of its clauses does.

use itertools::Itertools;

use crate::analysis::Locals;
use crate::kb::KnowledgeBase;
use crate::logic::{
    Clause, Connective, Functor, Symbol, Term, Terms, Variable, conjuncts, disjuncts, symbol,
};
use crate::syntax::Printer;

/// `likes/2`, or `likes` for any arity.
#[derive(Clone, Copy)]
pub struct Indicator {
    pub name: Symbol,
    pub arity: Option<usize>,
}

impl Indicator {
    pub fn in_words(self, terms: &Terms) -> String {
        Printer::new(terms).predicate(Functor::new(self.name, self.arity.unwrap_or(0)))
    }
}

/// The `wanted` predicates, or all, that the clauses define or call, in the order of their first occurrence.
/// An askable or assumable one is left out, since its clauses are not all that can make it true.
pub fn completed_predicates(kb: &KnowledgeBase, terms: &Terms, wanted: Option<Indicator>) -> Vec<Functor> {
    let clauses = || kb.clauses().map(|id| kb.clause(id));
    let defined = clauses().filter_map(|clause| terms.functor(clause.head));
    let called = clauses().flat_map(|clause| kb.called_predicates(terms, clause.body()));
    let is_closed = |&functor: &Functor| {
        kb.row(terms, functor).is_none()
            && kb.definition(functor).is_none_or(|own| !own.is_askable() && !own.is_assumable())
    };
    let is_wanted = |own: &Functor| {
        wanted.is_none_or(|Indicator { name, arity }| {
            name == own.name && arity.is_none_or(|arity| arity == own.arity as usize)
        })
    };
    defined.chain(called).filter(is_wanted).unique().filter(is_closed).collect()
}

/// `p(V1) ↔ V1 = a ∨ ∃X (V1 = f(X) ∧ ¬q(X))`.
pub fn completion(kb: &KnowledgeBase, terms: &mut Terms, functor: Functor) -> String {
    let clauses: Vec<&Clause> = kb.clauses_for(functor).iter().map(|&id| kb.clause(id)).collect();
    let is_taken =
        |name: &String| clauses.iter().flat_map(|clause| clause.names()).any(|&own| terms.text(own) == name);
    let parameters: Vec<String> = (1..)
        .map(|number| format!("V{number}"))
        .filter(|name| !is_taken(name))
        .take(functor.arity as usize)
        .collect();
    let arguments = Term::variables(0..functor.arity as usize);
    let head = terms.compound(functor.name, &arguments);
    let cases: Vec<String> =
        clauses.iter().map(|clause| case(kb, terms, clause, &parameters, clauses.len() > 1)).collect();
    let body = if cases.is_empty() { "false".to_owned() } else { cases.join(" ∨ ") };
    format!("{} ↔ {body}", Printer::new(terms).whole().named_by(&parameters).goal(head))
}

/// When `clause` makes its predicate hold of the `parameters`.
fn case(
    kb: &KnowledgeBase,
    terms: &Terms,
    clause: &Clause,
    parameters: &[String],
    is_one_of_several: bool,
) -> String {
    let name = |(number, &name)| {
        if name == symbol::ANONYMOUS { format!("_{number}") } else { terms.text(name).to_owned() }
    };
    let mut names: Vec<String> = (1..).zip(clause.names()).map(name).collect();
    let (mut passed, mut equations) = (Vec::new(), Vec::new());
    for (&argument, parameter) in terms.arguments(clause.head).iter().zip(parameters) {
        match argument.as_variable().filter(|own| !passed.contains(own)) {
            Some(variable) => {
                names[variable.index()].clone_from(parameter);
                passed.push(variable);
            }
            None => equations.push((parameter, argument)),
        }
    }
    let (locals, printer) =
        (Locals::of_clause(kb, terms, clause), Printer::new(terms).whole().named_by(&names));
    let equation =
        |&(parameter, value): &(&String, Term)| format!("{parameter} = {}", printer.operand(value));
    let mut parts: Vec<String> = equations.iter().map(equation).collect();
    parts.extend(clause.body().iter().map(|&goal| formula(terms, &locals, &names, goal)));
    let mut own = terms.variables(&clause.atoms());
    own.retain(|&variable| !passed.contains(&variable) && !locals.contains(variable));
    match &parts[..] {
        [] => "true".to_owned(),
        [_, _, ..] if is_one_of_several || !own.is_empty() => {
            format!("{}({})", exists(&own, &names), parts.join(" ∧ "))
        }
        _ => exists(&own, &names) + &parts.join(" ∧ "),
    }
}

fn exists(variables: &[Variable], names: &[String]) -> String {
    variables.iter().map(|variable| format!("∃{} ", names[variable.index()])).collect()
}

/// A goal in the notation of logic. A variable that is local to a negation is quantified inside it.
fn formula(terms: &Terms, locals: &Locals, names: &[String], goal: Term) -> String {
    enum Piece {
        Goal(Term),
        Text(&'static str),
    }
    let (mut text, mut pending) = (String::new(), vec![Piece::Goal(goal)]);
    while let Some(piece) = pending.pop() {
        let goal = match piece {
            Piece::Goal(goal) => goal,
            Piece::Text(sign) => {
                text.push_str(sign);
                continue;
            }
        };
        let (operands, sign) = match Connective::of(terms, goal) {
            Some(Connective::And) => (conjuncts(terms, goal), " ∧ "),
            Some(Connective::Or) => (disjuncts(terms, goal), " ∨ "),
            Some(Connective::Not) => {
                let inner = terms.arguments(goal)[0];
                let is_nested = Connective::of(terms, inner) == Some(Connective::Not);
                let own = if is_nested { Vec::new() } else { locals.of(terms, goal) };
                text += &format!("¬{}", exists(&own, names));
                let is_operation = Connective::of(terms, inner).is_none()
                    && terms
                        .functor(inner)
                        .is_some_and(|own| own.arity == 2 && terms.builtin_entry(own).is_some());
                if !is_operation {
                    pending.push(Piece::Goal(inner));
                    continue;
                }
                (vec![inner], "")
            }
            _ => {
                text += &Printer::new(terms).whole().named_by(names).goal(goal);
                continue;
            }
        };
        text.push('(');
        let mut after = ")";
        for operand in operands.into_iter().rev() {
            pending.extend([Piece::Text(std::mem::replace(&mut after, sign)), Piece::Goal(operand)]);
        }
    }
    text
}

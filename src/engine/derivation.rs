//! The top-down derivation that a proof gives, whichever engine found the proof.

use super::proof::inner_goals;
use super::top_down::{Snapshot, renamed};
use super::{Justification, Proof, Selection};
use crate::analysis::calls::unfold;
use crate::builtins::{Builtin, Literal};
use crate::kb::KnowledgeBase;
use crate::logic::{Query, Substitution, Term, Terms, Variable, conjuncts, symbol};

/// An answer clause that follows a proof, step by step.
pub struct Derivation<'a> {
    kb: &'a KnowledgeBase,
    proof: &'a Proof,
    query: &'a Query,
    select: Selection,
    head: Term,
    /// Each with the inference that proves it.
    goals: Vec<(Term, usize)>,
    names: Vec<String>,
    unifier: Vec<(Variable, Term)>,
    length: usize,
}

/// The predicates that only look at their arguments, which later goals may yet bind.
const OBSERVERS: [&str; 27] = [
    "var",
    "nonvar",
    "compound",
    "callable",
    "is_list",
    "==",
    "\\==",
    "@<",
    "@>",
    "@=<",
    "@>=",
    "=@=",
    "\\=@=",
    "write",
    "writeln",
    "writeq",
    "print",
    "write_canonical",
    "write_term",
    "portray_clause",
    "format",
    "assert",
    "asserta",
    "assertz",
    "retractall",
    "nb_setval",
    "forall",
];

fn binds_nothing(terms: &Terms, goal: Term) -> bool {
    terms.functor(goal).is_some_and(|functor| OBSERVERS.contains(&terms.text(functor.name)))
}

impl<'a> Derivation<'a> {
    pub fn new(
        kb: &'a KnowledgeBase,
        terms: &Terms,
        query: &'a Query,
        proof: &'a Proof,
        select: Selection,
    ) -> Derivation<'a> {
        let goals = query.body().iter().copied().zip(proof.roots.iter().copied()).collect();
        let names = query.0.names().iter().map(|&name| terms.text(name).to_owned()).collect();
        Derivation {
            kb,
            proof,
            query,
            select,
            head: query.0.head,
            goals,
            names,
            unifier: Vec::new(),
            length: 0,
        }
    }

    fn selected(&self, terms: &Terms) -> Option<usize> {
        let mut places = 0..self.goals.len();
        if self.proof.in_order {
            return places.min_by_key(|&at| self.goals[at].1);
        }
        let is_ready = |&at: &usize| {
            let (goal, proved) = (self.goals[at].0, self.proof.inferences[self.goals[at].1].atom);
            match self.kb.literal(terms, goal) {
                Literal::Builtin(Builtin::Is) => terms.arguments(goal)[1].is_ground(),
                Literal::Builtin(Builtin::Equal) | Literal::Atom(_) | Literal::Or | Literal::And => true,
                // Any variable that is left in the proof is local to a negation.
                _ => terms.variables(&[goal]).len() <= terms.variables(&[proved]).len(),
            }
        };
        let ready = if self.select == Selection::Leftmost {
            places.clone().find(is_ready)
        } else {
            places.clone().rfind(is_ready)
        };
        ready.or(places.next())
    }

    pub fn snapshot(&self, terms: &Terms) -> Snapshot {
        let selected = self.selected(terms);
        let shown = Snapshot::window(self.goals.len(), selected);
        Snapshot {
            head: self.head,
            goals: self.goals[shown.clone()].iter().map(|goal| goal.0).collect(),
            omitted: [shown.start, self.goals.len() - shown.end],
            selected: selected.map(|at| at - shown.start),
            waits: vec![false; shown.len()],
            unifier: self.unifier.clone(),
            names: self.names.clone(),
        }
    }

    /// Resolves the selected goal, if there is one, and returns the inference that was used.
    pub fn step(&mut self, terms: &mut Terms) -> Option<usize> {
        let at = self.selected(terms)?;
        let ((goal, used), offset) = (self.goals[at], self.names.len() as u32);
        let inference = &self.proof.inferences[used];
        self.length += 1;
        let is_call = terms.functor(goal).is_some_and(|own| own.name == symbol::CALL && own.arity > 1);
        let (equation, mut body) = match (inference.justification, self.kb.literal(terms, goal)) {
            (Justification::Clause(id), _) => {
                let clause = self.kb.clause(id);
                let names = clause.names().iter();
                self.names.extend(names.map(|&name| renamed(terms, name, self.length, self.query)));
                (
                    [terms.shift(clause.head, offset), goal],
                    clause.body().iter().map(|&goal| terms.shift(goal, offset)).collect(),
                )
            }
            (justification, _) if let Some(goals) = inner_goals(terms, goal, justification) => {
                ([goal; 2], goals)
            }
            (_, Literal::Builtin(Builtin::Equal)) => {
                ([terms.arguments(goal)[0], terms.arguments(goal)[1]], Vec::new())
            }
            (Justification::Builtin, _) if is_call && let Some(called) = unfold(terms, goal, 0) => {
                ([goal; 2], conjuncts(terms, called))
            }
            (Justification::Builtin | Justification::Library, _) if binds_nothing(terms, goal) => {
                ([goal; 2], Vec::new())
            }
            // The proof does not say what this step bound, so it binds all that the proof has bound in its goal.
            (
                Justification::Builtin
                | Justification::Library
                | Justification::Asserted
                | Justification::Caught
                | Justification::Tabled,
                Literal::Atom(_),
            ) => {
                let instance = terms.shift(inference.atom, offset);
                self.names.resize(terms.variable_bound(&[instance]).max(offset) as usize, "_".to_owned());
                ([instance, goal], Vec::new())
            }
            (Justification::Negation, _) => ([goal; 2], Vec::new()),
            _ => ([if inference.atom.is_ground() { inference.atom } else { goal }, goal], Vec::new()),
        };
        if body.len() != inference.premises.len() {
            // A called variable may have been bound to a conjunction since it was added.
            let offset = self.names.len() as u32;
            body = inference
                .premises
                .iter()
                .map(|&premise| terms.shift(self.proof.inferences[premise].atom, offset))
                .collect();
            self.names.resize(terms.variable_bound(&body).max(offset) as usize, "_".to_owned());
        }
        self.goals.splice(at..=at, body.into_iter().zip(inference.premises.iter().copied()));
        self.apply(terms, equation);
        Some(used)
    }

    fn apply(&mut self, terms: &mut Terms, equation: [Term; 2]) {
        let unifier = Substitution::unifier(terms, equation[0], equation[1]).unwrap_or_default();
        self.unifier.clear();
        for variable in
            terms.variables(&equation).into_iter().filter(|&variable| unifier.get(variable).is_some())
        {
            let value = unifier.apply(terms, Term::variable(variable));
            match value.as_variable() {
                _ if self.names[variable.index()] == "_" => {}
                // A variable with no name takes the name of the first that it meets.
                Some(other) if self.names[other.index()] == "_" => {
                    self.names[other.index()] = self.names[variable.index()].clone()
                }
                _ => self.unifier.push((variable, value)),
            }
        }
        if !unifier.is_empty() {
            self.head = unifier.apply(terms, self.head);
            self.goals.iter_mut().for_each(|goal| goal.0 = unifier.apply(terms, goal.0));
        }
    }
}

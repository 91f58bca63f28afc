//! Why an answer clause does not follow, and which ones do.

use rustc_hash::{FxHashMap, FxHashSet};

use super::MOST_LEGAL;
use super::answer_clauses::Written;
use super::checker::{Checked, Checker};
use super::resolvents::{Resolvent, SelectionResult};
use super::top_down::Gamma;
use super::variants::ClauseMatch;
use crate::builtins::Literal;
use crate::logic::{Clause, Symbol, Term, symbol};
use crate::outcome::{Alternative, Code, Grade, GradeStatus};

/// How many resolvents, and how many earlier steps, are looked through for what the writer may have meant.
const MOST_GUESSES: usize = 50;

impl Checker<'_> {
    /// A resolvent of `gamma` as a clause, in which the variables of the clause used are renamed apart.
    pub fn named(&mut self, gamma: &Clause, resolvent: &Resolvent) -> Clause {
        let (kb, terms) = (self.cx.kb, &mut *self.cx.terms);
        let brought = resolvent.means.clause().map_or(&[][..], |id| kb.clause(id).names());
        let mut names = gamma.names().to_vec();
        let mut taken: FxHashSet<Symbol> = names.iter().copied().collect();
        for &name in brought {
            let (mut fresh, mut suffix) = (name, 0);
            while name != symbol::ANONYMOUS && !taken.insert(fresh) {
                suffix += 1;
                fresh = terms.symbol(&format!("{}{suffix}", terms.text(name)));
            }
            names.push(fresh);
        }
        let bound = terms.variable_bound(&[&[resolvent.head], &resolvent.body[..]].concat());
        names.resize(names.len().max(bound as usize), symbol::ANONYMOUS);
        Clause::new(resolvent.head, &resolvent.body, &names)
    }

    /// The first resolvents of `gamma`, with at most `each` on one atom and `most` in all.
    fn first_resolvents(&mut self, gamma: &Clause, each: usize, most: usize) -> Checked<Vec<Resolvent>> {
        let mut found = Vec::new();
        for place in self.cheapest_first(gamma) {
            let enough = most.min(found.len() + each);
            if found.len() < enough {
                // A negation that cannot be decided only shortens the list.
                let listed = self.resolve(gamma, place, |_, resolvent| {
                    found.push(resolvent);
                    Ok(found.len() == enough)
                });
                if listed.is_err() {
                    break;
                }
            }
        }
        Ok(found)
    }

    pub fn legal_steps(&mut self, gamma: &Clause) -> Checked<Vec<Alternative>> {
        let mut steps: Vec<Alternative> = Vec::new();
        let each = (MOST_LEGAL / gamma.body().len().max(1)).max(2);
        for resolvent in self.first_resolvents(gamma, each, MOST_LEGAL)? {
            let named = self.named(gamma, &resolvent);
            let text = self.printer().answer_clause(&named);
            if steps.iter().all(|step| step.step.0 != text) {
                steps.push(self.alternative(text, resolvent.means.clause()));
            }
        }
        Ok(steps)
    }

    pub fn why_stuck(&self, gamma: &Clause, place: usize) -> String {
        let (printer, goal) = (self.printer().named(gamma.names()), gamma.body()[place]);
        let text = printer.goal(goal);
        match self.cx.kb.literal(self.cx.terms, goal) {
            Literal::Atom(functor) if functor.arity == 0 => format!("no clause has head {text}"),
            Literal::Atom(_) => format!("no clause has a head that unifies with {text}"),
            Literal::Not(inner) => format!("{text} fails, since {} has a proof", printer.goal(inner)),
            _ => format!("{text} does not hold"),
        }
    }

    /// `written` and `resolvent`, each as one term.
    fn as_terms(&mut self, written: &Written, resolvent: &Resolvent) -> [Term; 2] {
        let head = if written.headless { resolvent.head } else { written.clause.head };
        [(head, written.clause.body()), (resolvent.head, &resolvent.body)]
            .map(|(head, body)| self.cx.terms.compound(symbol::IF, &[&[head], body].concat()))
    }

    /// Whether `written` is an instance of `resolvent`, with its atoms in the same order.
    pub fn specialises(&mut self, written: &Written, resolvent: &Resolvent) -> bool {
        let [written, resolvent] = self.as_terms(written, resolvent);
        self.cx.terms.is_instance(written, resolvent)
    }

    /// Why `written` does not follow from `gammas[from]`.
    pub fn explain_wrong_step(&mut self, gammas: &[Gamma], from: usize, written: &Written) -> Checked<Grade> {
        let gamma = &gammas[from].written;
        let before = self.printer().answer_clause(&gamma.clause);
        let legal = self.legal_steps(&gamma.clause)?;
        // The step is wrong whether or not there is time to guess what was meant.
        let why = self.diagnose(gammas, gamma, written).ok().flatten();
        let reason = why.unwrap_or_else(|| "no step of resolution leads to it".into());
        Ok(Grade { after: Some(Code(before)), legal, ..Grade::of(GradeStatus::Wrong, reason) })
    }

    fn diagnose(&mut self, gammas: &[Gamma], from: &Written, written: &Written) -> Checked<Option<String>> {
        let gamma = &from.clause;
        if self.match_with(Some(gamma.head), gamma.body(), written)? == ClauseMatch::Same {
            return Ok(Some("it repeats the step before, and resolves no atom".into()));
        }
        let resolvents = self.first_resolvents(gamma, MOST_GUESSES / 2, MOST_GUESSES)?;
        for resolvent in &resolvents {
            let [given, expected] = self.as_terms(written, resolvent);
            let why = if self.cx.terms.is_instance(given, expected) {
                "it binds more than the most general unifier does, or gives two variables one name"
            } else if self.cx.terms.is_instance(expected, given) {
                "the unifier must be applied to the whole answer clause, head and body"
            } else if self.match_with(None, &resolvent.body, written)? != ClauseMatch::Different {
                "the body is right, but the head is not what the unifier makes of it"
            } else {
                continue;
            };
            return Ok(Some(why.into()));
        }
        for resolvent in &resolvents {
            let between = Written { clause: self.named(gamma, resolvent), ..from.clone() };
            if self.follows(&between, written)? {
                return Ok(Some(format!(
                    "it takes two steps at once, and leaves out {}",
                    self.printer().answer_clause(&between.clause)
                )));
            }
        }
        let why = self.compare_bodies(gamma, &written.clause)?;
        for earlier in gammas.iter().rev().skip(1).take(MOST_GUESSES) {
            if self.follows(&earlier.written, written)? {
                let line = earlier.entry.line;
                let why = why.map_or(String::new(), |why| format!("{why}; "));
                return Ok(Some(format!(
                    "{why}it would follow from line {line}, after a line that says \"backtrack\""
                )));
            }
        }
        Ok(why)
    }

    /// What is wrong, judged by the atoms that were removed and added.
    fn compare_bodies(&mut self, gamma: &Clause, written: &Clause) -> Checked<Option<String>> {
        if gamma.body().is_empty() {
            return Ok(Some("the step before is an answer, with nothing left to resolve".into()));
        }
        let (gone, come) = (self.missing_from(written, gamma), self.missing_from(gamma, written));
        let list = |checker: &Self, clause: &Clause, places: &[usize]| {
            let goals: Vec<Term> = places.iter().map(|&place| clause.body()[place]).collect();
            checker.printer().named(clause.names()).body(&goals)
        };
        let (old, new) = (list(self, gamma, &gone), list(self, written, &come));
        Ok(match gone[..] {
            [] if come.is_empty() => None,
            [] => Some(format!("it adds {new}, but a step replaces one atom by the body of a clause")),
            [place] => Some(match self.resolve(gamma, place, |_, _| Ok(true))? {
                SelectionResult::Stuck => self.why_stuck(gamma, place),
                SelectionResult::Waits => format!("{old} cannot be decided until its variables are bound"),
                _ if !gamma.names().is_empty() => format!("no way of resolving {old} gives it"),
                _ if come.is_empty() => format!("it drops {old}, which is not a fact"),
                _ => format!("it replaces {old} by {new}, and there is no clause {old} ← {new}"),
            }),
            _ => Some(format!("it changes {old}, but a step resolves only one atom")),
        })
    }

    /// The places of the atoms of `clause` that `other` lacks. With variables about, only predicates are compared.
    fn missing_from(&self, other: &Clause, clause: &Clause) -> Vec<usize> {
        let ground = other.names().is_empty() && clause.names().is_empty();
        let key = |goal: Term| (self.cx.terms.functor(goal), ground.then_some(goal));
        let mut spare: FxHashMap<_, isize> = FxHashMap::default();
        other.body().iter().for_each(|&goal| *spare.entry(key(goal)).or_default() += 1);
        let is_missing = |&place: &usize| {
            let count = spare.entry(key(clause.body()[place])).or_default();
            *count -= 1;
            *count < 0
        };
        let mut places: Vec<usize> = (0..clause.body().len()).rev().filter(is_missing).collect();
        places.reverse();
        places
    }
}

//! SWI-Prolog's rules with single-sided unification: `Head, Guard => Body`.
//!
//! Such a rule is read as a clause whose body tests the arguments without binding them, runs the guard, and cuts.

use rustc_hash::FxHashSet;

use super::{Parsed, Parser};
use crate::logic::{Clause, Symbol, Term, Variable, symbol};

impl Parser<'_> {
    pub(super) fn matching_rule(&mut self, left: Term, body: Term) -> Parsed<Clause> {
        let (head, guard) =
            self.terms.as_pair(left, symbol::COMMA).map_or((left, None), |(head, guard)| (head, Some(guard)));
        self.check_head(head)?;
        let mut matching = Matching {
            seen: FxHashSet::default(),
            pending: Vec::new(),
            taken: self.names.iter().copied().collect(),
        };
        let (head, mut goals, mut next) = (self.shallow(head, &mut matching), Vec::new(), 0);
        let [nonvar, identical] = ["nonvar", "=="].map(|name| self.terms.symbol(name));
        while let Some(&(variable, pattern)) = matching.pending.get(next) {
            if pattern.is_open_compound() {
                let shallow = self.shallow(pattern, &mut matching);
                goals.push(self.terms.compound(nonvar, &[variable]));
                goals.push(self.terms.compound(symbol::EQUAL, &[variable, shallow]));
            } else if pattern.is_ground() {
                goals.push(self.terms.compound(identical, &[variable, pattern]));
            }
            next += 1;
        }
        // Only now has each variable of the head its value.
        for &(variable, repeated) in matching.pending.iter().filter(|pair| pair.1.is_variable()) {
            goals.push(self.terms.compound(identical, &[variable, repeated]));
        }
        goals.extend(guard.into_iter().chain([Term::name(symbol::CUT)]));
        goals.extend((body != Term::name(symbol::TRUE)).then_some(body));
        let body = self.terms.join(symbol::COMMA, &goals);
        let rule = self.terms.compound(symbol::NECK, &[head, body]);
        self.names =
            self.terms.variables(&[rule]).iter().map(|variable| self.names[variable.index()]).collect();
        let rule = self.terms.canonical(rule);
        Ok(self.clause_from(rule)?.0)
    }

    /// `term` with a new variable for each argument, unless that is a variable which has not been seen.
    fn shallow(&mut self, term: Term, matching: &mut Matching) -> Term {
        let Some(functor) = self.terms.functor(term) else { return term };
        let mut arguments = self.terms.arguments(term).to_vec();
        for argument in &mut arguments {
            if !(argument.is_variable() && matching.seen.insert(*argument)) {
                let variable = Term::variable(Variable(self.names.len() as u32));
                let mut names =
                    (matching.pending.len() + 1..).map(|number| self.terms.symbol(&format!("A{number}")));
                let name = names.find(|&name| matching.taken.insert(name));
                self.names.extend(name);
                matching.pending.push((variable, std::mem::replace(argument, variable)));
            }
        }
        self.terms.compound(functor.name, &arguments)
    }
}

struct Matching {
    seen: FxHashSet<Term>,
    /// Each new variable, with the pattern that its value must match.
    pending: Vec<(Term, Term)>,
    taken: FxHashSet<Symbol>,
}

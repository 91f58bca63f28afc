//! Checking what is concluded from a top-down derivation: that there is no proof, or what the answer is.

use super::checker::{Checked, Checker};
use super::lines::Entry;
use super::prose::{Denial, Prose, Subject};
use super::remarks::Conclusion;
use super::top_down::Gamma;
use crate::analysis::index::unify_apart;
use crate::logic::{Clause, Query, Substitution, Term, Variable, symbol};
use crate::outcome::{Grade, GradeStatus};

impl Checker<'_> {
    /// Whether `prose` says that the body of `query` has no proof.
    pub fn denial(&self, prose: &Prose, query: &Clause) -> Option<Denial> {
        let terms = &*self.cx.terms;
        let name = |&goal: &Term| terms.functor(goal).map(|own| terms.text(own.name).to_lowercase());
        let predicates: Vec<String> = query.body().iter().filter_map(name).collect();
        prose.denial(&predicates, &Subject::new(&self.query_text(query)))
    }

    /// The values that `conclusion` gives the variables of `query`, if it speaks of them.
    pub fn values_in(&mut self, conclusion: &Conclusion, query: &Clause) -> Option<Substitution> {
        let (terms, mut equations) = (&mut *self.cx.terms, Vec::new());
        match (conclusion, query.body(), query.names()) {
            (Conclusion::Bindings(bindings), _, names) => {
                for &(name, value) in bindings.iter().filter(|binding| binding.0 != symbol::ANONYMOUS) {
                    let variable = (0..).zip(names).find(|own| *own.1 == name).map(|own| Variable(own.0));
                    equations.extend(
                        variable.map(|own| (Term::variable(own), terms.shift(value, names.len() as u32))),
                    );
                }
            }
            (&Conclusion::Value(value), &[goal], _) if terms.functor(goal) == terms.functor(value) => {
                equations.push((goal, value))
            }
            (&Conclusion::Value(value), _, [_]) if !self.is_mentioned(value) => {
                equations.push((Term::variable(Variable(0)), value))
            }
            _ => {}
        }
        let mut values = Substitution::default();
        let fits = equations.iter().all(|&(left, right)| values.unify(self.cx.terms, left, right));
        (fits && !values.is_empty()).then_some(values)
    }

    /// The grade of work whose `conclusions` have a false answer, or none of those that its steps reach.
    pub fn check_conclusions(
        &mut self,
        gammas: &[Gamma],
        asked: Option<&Query>,
        conclusions: &[(Conclusion, Entry)],
    ) -> Checked<Option<Grade>> {
        let Some(first) = gammas.first().map(|first| &first.written) else { return Ok(None) };
        let answers = gammas.iter().map(|gamma| &gamma.written).filter(|own| own.clause.body().is_empty());
        let heads: Vec<Term> = answers.filter(|own| !own.headless).map(|own| own.clause.head).collect();
        let (mut unreached, mut has_reached) = (None, heads.is_empty() || first.headless);
        for (conclusion, entry) in conclusions {
            // The writer may have renamed the variables of the question.
            let mut queries = [Some(&first.clause), asked.map(|query| &query.0)].into_iter().flatten();
            let Some((query, values)) =
                queries.find_map(|query| Some((query, self.values_in(conclusion, query)?)))
            else {
                continue;
            };
            let body = self.cx.terms.join(symbol::AND, query.body());
            let [head, body] = [query.head, body].map(|term| values.apply(self.cx.terms, term));
            let is_reached =
                !first.headless && heads.iter().any(|&own| unify_apart(self.cx.terms, head, own));
            if !is_reached && self.granted().next().is_none() && !self.is_provable(body)? {
                let reason = format!(
                    "the steps are legal, but {} has no proof",
                    self.printer().named(query.names()).goal(body)
                );
                return Ok(Some(entry.blamed(GradeStatus::Unchecked, reason)));
            }
            has_reached |= is_reached;
            unreached = unreached.or(Some(entry));
        }
        let reason = "no answer that the steps have reached has these values";
        Ok(unreached
            .filter(|_| !has_reached)
            .map(|entry| entry.blamed(GradeStatus::Unchecked, reason.into())))
    }
}

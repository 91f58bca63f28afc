//! Whether one answer clause follows from another, and by what.

use super::answer_clauses::Written;
use super::checker::{Checked, Checker, try_any};
use super::citations::Citation;
use super::resolvents::{ResolvedBy, Resolvent, SelectionResult};
use super::top_down::Gamma;
use super::variants::{ClauseMatch, tally};
use super::{LineResult, unchecked_step, wrong_step};
use crate::builtins::Literal;
use crate::logic::{Clause, Query, Term, symbol};

/// How many heads are kept in mind for a step that was written without one.
const MOST_HEADS: usize = 200;

impl Checker<'_> {
    pub fn compare(&mut self, expected: &Written, written: &Written) -> Checked<ClauseMatch> {
        let head = (!expected.headless).then_some(expected.clause.head);
        self.match_with(head, expected.clause.body(), written)
    }

    /// Whether they are the same, or would be with their repeated atoms merged.
    pub fn is_alike(&mut self, expected: &Written, written: &Written) -> Checked<bool> {
        Ok(self.compare(expected, written)? != ClauseMatch::Different)
    }

    /// How `written` compares with `head ← body`. The heads count only if there are two.
    pub fn match_with(
        &mut self,
        head: Option<Term>,
        body: &[Term],
        written: &Written,
    ) -> Checked<ClauseMatch> {
        let head = head.filter(|_| !written.headless);
        let expected = self.comparable(head, body);
        let given = self.comparable(head.map(|_| written.clause.head), written.clause.body());
        self.clause_match(&expected, &given)
    }

    /// The places of the atoms: the two that are usually selected first, and negations, which need a search, last.
    pub fn cheapest_first(&self, gamma: &Clause) -> Vec<usize> {
        let body = gamma.body();
        let mut places: Vec<usize> = (0..body.len()).collect();
        let is_negation = |place: usize| matches!(Literal::of(self.cx.terms, body[place]), Literal::Not(_));
        places.sort_by_key(|&place| (is_negation(place), place != 0 && place + 1 != body.len()));
        places
    }

    /// Whether one step leads from `from` to `to`. A conjunction is a set, so a repeated atom may be merged.
    pub fn follows(&mut self, from: &Written, to: &Written) -> Checked<bool> {
        let clause = &from.clause;
        let distinct: Vec<Term> = tally(clause.body()).into_iter().map(|(atom, _)| atom).collect();
        let merged = (distinct.len() < clause.body().len())
            .then(|| Clause::new(clause.head, &distinct, clause.names()));
        let (mut merges, mut unchecked) = (self.compare(from, to)? == ClauseMatch::Merged, None);
        for gamma in [Some(clause), merged.as_ref()].into_iter().flatten() {
            for place in self.cheapest_first(gamma) {
                let selection = self.resolve(gamma, place, |checker, resolvent| {
                    let head = (!from.headless).then_some(resolvent.head);
                    let clause_match = checker.match_with(head, &resolvent.body, to)?;
                    let ResolvedBy::Granted(atom) = resolvent.means else {
                        merges |= clause_match != ClauseMatch::Different;
                        return Ok(clause_match == ClauseMatch::Same && gamma == clause);
                    };
                    // A reply may give a variable any value.
                    let fits = clause_match != ClauseMatch::Different
                        || !atom.is_ground() && checker.specialises(to, &resolvent);
                    if fits {
                        checker.note_granted(atom);
                    }
                    Ok(fits)
                });
                match selection {
                    Ok(SelectionResult::Taken) => return Ok(true),
                    Ok(_) => {}
                    Err(why) => unchecked = Some(why),
                }
                self.cx.budget.check(0)?;
            }
        }
        if merges {
            self.note("a repeated atom is written once, which changes nothing in a conjunction".into());
        }
        unchecked.filter(|_| !merges).map_or(Ok(merges), Err)
    }

    /// Each way in which one step leads from `from` to `to`, with the place of the atom that it selects.
    pub fn ways(&mut self, from: &Written, to: &Written) -> Checked<Vec<(usize, Resolvent)>> {
        let mut ways = Vec::new();
        for place in self.cheapest_first(&from.clause) {
            let tried = self.resolve(&from.clause, place, |checker, resolvent| {
                let head = (!from.headless).then_some(resolvent.head);
                if checker.match_with(head, &resolvent.body, to)? != ClauseMatch::Different {
                    ways.push((place, resolvent));
                }
                Ok(ways.len() > MOST_HEADS)
            });
            // A negation that cannot be decided is no way, but a limit ends the check.
            if tried.is_err() {
                self.cx.budget.check(0)?;
            }
        }
        Ok(ways)
    }

    /// What is false in `citation`, as an account of the legal step from `from` to `to`.
    pub fn citation_fault(
        &mut self,
        citation: &Citation,
        from: &Written,
        to: &Written,
    ) -> Checked<Option<String>> {
        let (ways, mut used) = (self.ways(from, to)?, None);
        for (_, way) in &ways {
            if matches!(way.means, ResolvedBy::Granted(_)) || self.agrees(citation, &from.clause, way)? {
                return Ok(None);
            }
            if used.is_none() || self.is_cited(citation, way.means.clause())? {
                used = Some(way.means.clause());
            }
        }
        used.map(|used| self.citation_error(citation, used)).transpose()
    }

    /// Whether `to` is `from` without one goal that cannot be decided.
    pub fn drops_undecided(&mut self, from: &Written, to: &Written) -> Checked<bool> {
        let (clause, body) = (&from.clause, from.clause.body());
        let head = (!from.headless).then_some(clause.head);
        try_any(0..body.len(), |&place| {
            let rest = [&body[..place], &body[place + 1..]].concat();
            Ok(self.match_with(head, &rest, to)? == ClauseMatch::Same
                && self.is_undecided(clause, body[place]))
        })
    }

    /// Why no derivation goes on from `gamma` to an answer, if that can be seen at once.
    pub fn dead_end(&mut self, gamma: &Clause) -> Checked<Option<String>> {
        let mut moves = gamma.body().is_empty();
        for place in self.cheapest_first(gamma) {
            if self.by_library(gamma, gamma.body()[place]).fails {
                let goal = self.printer().named(gamma.names()).goal(gamma.body()[place]);
                return Ok(Some(format!("{goal} does not hold")));
            }
            match self.resolve(gamma, place, |_, _| Ok(true))? {
                SelectionResult::Stuck => return Ok(Some(self.why_stuck(gamma, place))),
                selection => moves |= selection == SelectionResult::Taken,
            }
        }
        Ok((!moves).then(|| "each atom waits for a variable that nothing binds".into()))
    }

    /// Checks the head of `written` where the steps before it have none, by working out what theirs would be.
    pub fn refuse_head(
        &mut self,
        gammas: &[Gamma],
        parent: usize,
        written: &Written,
    ) -> Checked<Option<LineResult>> {
        let (mut path, mut start) = (vec![written], &gammas[parent]);
        while let Some(earlier) = start.parent.filter(|_| start.written.headless) {
            path.push(&start.written);
            start = &gammas[earlier];
        }
        let clause = &start.written.clause;

        let mut readings = vec![Written::new(clause.clone())];
        if start.written.headless {
            // The head of γ0 has the variables of the query, in the order of the text or of the alphabet.
            let query = Query::new(self.cx.terms, clause.body(), clause.names()).0;
            let mut sorted = self.cx.terms.arguments(query.head).to_vec();
            sorted.sort_by_key(|&variable| self.printer().named(clause.names()).term(variable));
            let sorted =
                Clause::new(self.cx.terms.compound(symbol::YES, &sorted), clause.body(), clause.names());
            readings.extend([query, sorted].map(Written::new));
        }
        while let Some(step) = path.pop() {
            let mut next = Vec::new();
            for reading in &readings {
                for (_, way) in self.ways(reading, step)? {
                    let named = Written::new(self.named(&reading.clause, &way));
                    if next.iter().all(|known: &Written| known.clause != named.clause) {
                        next.push(named);
                    }
                }
            }
            if next.is_empty() && path.is_empty() {
                let legal = readings.last().map(|last| self.legal_steps(&last.clause)).transpose()?;
                let reason = "the body is right, but the head is not what the unifiers so far make of it";
                return Ok(Some(wrong_step(reason, legal.unwrap_or_default())));
            } else if next.is_empty() || next.len() > MOST_HEADS {
                return Ok(Some(unchecked_step(
                    "its head cannot be checked, since the steps before it have none",
                )));
            }
            readings = next;
        }
        Ok(None)
    }
}

//! Checking a sequence of answer clauses.
//!
//! Each must be a resolvent of the one before. Where the writer shows that the search goes back, in words or by
//! numbering a step lower, it may instead be a resolvent of an earlier one, or that one again.

use super::answer_clauses::Written;
use super::checker::{Checked, Checker};
use super::lines::{Content, Entry};
use super::resolvents::{ResolvedBy, SelectionResult};
use super::variants::{ClauseMatch, tally};
use super::{LineResult, no_steps, objection};
use crate::builtins::Literal;
use crate::logic::{Clause, Query, Term, symbol};
use crate::outcome::{Grade, GradeStatus};

pub struct Gamma {
    pub written: Written,
    pub line: usize,
    label: Option<usize>,
    indent: usize,
    /// The step that it was derived from.
    parent: Option<usize>,
}

#[derive(Default)]
pub struct TopDown {
    query: Option<Query>,
    gammas: Vec<Gamma>,
    /// Whether the writer has given up on the last γ.
    retreating: bool,
    /// Whether a note has come since the last γ.
    noted: bool,
    /// The indentation of the subsidiary search that is being passed over.
    subsidiary: Option<usize>,
}

impl TopDown {
    pub fn new(query: Option<&Query>) -> TopDown {
        TopDown { query: query.cloned(), ..TopDown::default() }
    }

    /// Whether `entry` is the γ0 of another query.
    pub fn is_left_by(&self, checker: &mut Checker, entry: &Entry) -> Checked<bool> {
        let (Content::AnswerClause(Ok(written)), [first, .., last]) = (&entry.content, &self.gammas[..])
        else {
            return Ok(false);
        };
        let is_first = entry.label == Some(0) && last.label > Some(0) && entry.indent <= first.indent;
        Ok(is_first && checker.compare(&first.written, written)? == ClauseMatch::Different)
    }

    pub fn take(&mut self, checker: &mut Checker, entry: &Entry) -> Checked<LineResult> {
        if self.is_subsidiary(checker, entry) {
            // The remarks on the main search are indented as far as the steps of this one.
            self.retreating |=
                matches!(entry.content, Content::Retreat) && Some(entry.indent) == self.subsidiary;
            return Ok(LineResult::Passed);
        }
        self.retreating |= matches!(entry.content, Content::Retreat);
        self.noted |= matches!(entry.content, Content::Note);
        let Content::AnswerClause(written) = &entry.content else { return Ok(LineResult::Passed) };
        let answered = self.gammas.last().is_some_and(|last| last.written.clause.body().is_empty());
        if entry.may_be_remark && (answered || entry.label.is_none() && (self.retreating || self.noted)) {
            return Ok(LineResult::Passed);
        }
        let mut written = match written {
            Ok(written) => written.clone(),
            Err(why) => {
                let legal =
                    self.gammas.last().map(|last| checker.legal_steps(&last.written.clause)).transpose()?;
                return Ok(objection(format!("it cannot be read: {why}"), legal.unwrap_or_default()));
            }
        };
        let parent = match self.gammas.last() {
            None if let Some(wrong) = self.refuse_start(checker, &written)? => return Ok(wrong),
            None => None,
            Some(last) => {
                // In `yes ←    e` after `yes ← e`, the `e` names the fact that was used.
                if written.may_be_remark
                    && written.clause.body().len() == 1
                    && written.clause == last.written.clause
                {
                    let answer = Clause::new(written.clause.head, &[], written.clause.names());
                    let answer = Written { clause: answer, ..written.clone() };
                    if !checker.follows(&last.written, &written)? {
                        written = answer;
                    }
                }
                match self.parent_of(checker, entry.label, &written)? {
                    Ok(parent) => parent,
                    Err(grade) => return Ok(LineResult::Wrong(Box::new(grade))),
                }
            }
        };
        let &Entry { line, label, indent, .. } = entry;
        self.gammas.push(Gamma { written, line, label, indent, parent });
        (self.retreating, self.noted) = (false, false);
        Ok(LineResult::Valid)
    }

    /// Whether `entry` belongs to the indented search for a negated goal. The negation is decided afresh.
    fn is_subsidiary(&mut self, checker: &Checker, entry: &Entry) -> bool {
        self.subsidiary.take_if(|indent| entry.indent < *indent);
        if let (None, Content::AnswerClause(written), Some(last)) =
            (self.subsidiary, &entry.content, self.gammas.last())
        {
            let terms = &*checker.cx.terms;
            let denies = |gamma: &Gamma| {
                gamma.written.clause.body().iter().any(|&goal| match (Literal::of(terms, goal), written) {
                    (Literal::Not(_), _) if entry.label.is_some() => entry.label == Some(0),
                    (Literal::Not(inner), Ok(written)) => written.clause.body() == [inner],
                    _ => false,
                })
            };
            let begins = entry.indent > last.indent
                && (denies(last) || self.retreating && self.gammas.iter().any(denies));
            self.subsidiary = begins.then_some(entry.indent);
        }
        self.subsidiary.is_some()
    }

    fn refuse_start(&self, checker: &mut Checker, written: &Written) -> Checked<Option<LineResult>> {
        let clause = &written.clause;
        let Some(Query(query)) = &self.query else {
            let reason = "a derivation begins with the query as the body of γ0, and this body is empty";
            return Ok(clause.body().is_empty().then(|| objection(reason, Vec::new())));
        };
        // The head may list the variables in any order, so each is compared as an atom of its own.
        let mut parts = |clause: &Clause, with_head: bool| {
            let terms = &mut *checker.cx.terms;
            let wanted = if with_head { terms.arguments(clause.head).to_vec() } else { Vec::new() };
            let wanted: Vec<Term> =
                wanted.into_iter().map(|term| terms.compound(symbol::YES, &[term])).collect();
            [&wanted, clause.body()].concat()
        };
        let bodies = [parts(query, false), parts(clause, false)];
        let wholes = [parts(query, !written.headless), parts(clause, !written.headless)];
        let reason = if checker.clause_match(&bodies[0], &bodies[1])? == ClauseMatch::Different {
            "the body of γ0 must be the query"
        } else if checker.clause_match(&wholes[0], &wholes[1])? == ClauseMatch::Different {
            "the head of γ0 must have the variables of the query as its arguments"
        } else {
            return Ok(None);
        };
        Ok(Some(objection(reason, vec![checker.alternative(checker.answer_clause_text(query), None)])))
    }

    /// The step that `written` is derived from, or why there is none.
    fn parent_of(
        &self,
        checker: &mut Checker,
        label: Option<usize>,
        written: &Written,
    ) -> Checked<Result<Option<usize>, Grade>> {
        let last = self.gammas.len() - 1;
        let renumbered = label.is_some() && label <= self.gammas[last].label;
        let goes_back = renumbered || self.retreating;
        let all = (0..=last).rev();
        let is_before =
            |&place: &usize| self.gammas[place].label.is_some_and(|own| own.checked_add(1) == label);
        let numbered = all.clone().take(if goes_back { usize::MAX } else { 0 }).filter(is_before);
        let others = all.clone().take(if self.retreating { usize::MAX } else { 1 });
        for place in numbered.clone().chain(others) {
            if checker.follows(&self.gammas[place].written, written)? {
                return Ok(Ok(Some(place)));
            }
        }
        let is_answer = written.clause.body().is_empty();
        for gamma in
            self.gammas.iter().rev().take(if goes_back { usize::MAX } else { usize::from(is_answer) })
        {
            if (self.retreating || is_answer || gamma.label == label)
                && checker.compare(&gamma.written, written)? == ClauseMatch::Same
            {
                return Ok(Ok(gamma.parent));
            }
        }
        let from = numbered.clone().next().unwrap_or(last);
        checker.object(&self.gammas, from, written).map(Err)
    }

    pub fn ending(&self, checker: &mut Checker) -> Checked<Grade> {
        let finished = |reason: String| Ok(Grade::of(GradeStatus::Finished, reason));
        let Some(last) = self.gammas.last() else { return Ok(no_steps()) };
        if let Some(answer) = self.gammas.iter().find(|gamma| gamma.written.clause.body().is_empty()) {
            let head =
                checker.printer().named(answer.written.clause.names()).term(answer.written.clause.head);
            return finished(format!("it reaches the answer {head}"));
        }
        let clause = &last.written.clause;
        let mut moves = false;
        for place in checker.cheapest_first(clause) {
            match checker.resolve(clause, place, |_, _| Ok(true))? {
                SelectionResult::Stuck => {
                    return finished(format!("it ends in a dead end: {}", checker.why_stuck(clause, place)));
                }
                prospect => moves |= prospect == SelectionResult::Taken,
            }
        }
        if !moves {
            return finished(
                "it ends in a dead end: each atom waits for a variable that nothing binds".into(),
            );
        }
        if let Some(line) = self.loops_to(last).filter(|_| self.retreating) {
            return finished(format!("it ends in a loop: it has again what was to be proved on line {line}"));
        }
        let claim = if self.retreating { "is not a dead end" } else { "is neither an answer nor a dead end" };
        let reason = format!("{} {claim}", checker.answer_clause_text(clause));
        Ok(Grade { legal: checker.legal_steps(clause)?, ..Grade::of(GradeStatus::Unfinished, reason) })
    }

    /// The line of an ancestor of `gamma` whose ground atoms it has all over again.
    fn loops_to(&self, gamma: &Gamma) -> Option<usize> {
        let now: rustc_hash::FxHashMap<Term, usize> =
            tally(gamma.written.clause.body()).into_iter().collect();
        let recurs = |ancestor: &&Gamma| {
            let ground: Vec<_> = tally(ancestor.written.clause.body())
                .into_iter()
                .filter(|(atom, _)| atom.is_ground())
                .collect();
            !ground.is_empty() && ground.iter().all(|(atom, count)| now.get(atom) >= Some(count))
        };
        let ancestors =
            std::iter::successors(Some(gamma), |child| child.parent.map(|parent| &self.gammas[parent]));
        ancestors.skip(1).find(recurs).map(|ancestor| ancestor.line)
    }
}

impl Checker<'_> {
    fn compare(&mut self, expected: &Written, written: &Written) -> Checked<ClauseMatch> {
        let head = (!expected.headless).then_some(expected.clause.head);
        self.likeness_to(head, expected.clause.body(), written)
    }

    /// How `written` compares with `head ← body`. The heads count only if there are two.
    pub(super) fn likeness_to(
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
    pub(super) fn cheapest_first(&self, gamma: &Clause) -> Vec<usize> {
        let body = gamma.body();
        let mut places: Vec<usize> = (0..body.len()).collect();
        let is_negation = |place: usize| matches!(Literal::of(self.cx.terms, body[place]), Literal::Not(_));
        places.sort_by_key(|&place| (is_negation(place), place != 0 && place + 1 != body.len()));
        places
    }

    /// Whether one step leads from `from` to `to`. A conjunction is a set, so a repeated atom may be merged.
    pub(super) fn follows(&mut self, from: &Written, to: &Written) -> Checked<bool> {
        let clause = &from.clause;
        let distinct: Vec<Term> = tally(clause.body()).into_iter().map(|(atom, _)| atom).collect();
        let merged = (distinct.len() < clause.body().len())
            .then(|| Clause::new(clause.head, &distinct, clause.names()));
        let (mut merges, mut unchecked) = (self.compare(from, to)? == ClauseMatch::Merged, None);
        for gamma in [Some(clause), merged.as_ref()].into_iter().flatten() {
            for place in self.cheapest_first(gamma) {
                let prospect = self.resolve(gamma, place, |checker, resolvent| {
                    let head = (!from.headless).then_some(resolvent.head);
                    let clause_match = checker.likeness_to(head, &resolvent.body, to)?;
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
                match prospect {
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
}

//! Checking a sequence of answer clauses.
//!
//! Each must be a resolvent of the one before. Where the writer shows that the search goes back, in words or by
//! numbering a step lower, or where it has just found an answer, it may instead be a resolvent of an earlier one, or that one again.

use itertools::Itertools;

use super::answer_clauses::Written;
use super::checker::{Checked, Checker, try_any, try_find};
use super::citations::Citation;
use super::lines::{Content, Entry};
use super::prose::Denial;
use super::remarks::Conclusion;
use super::resolvents::SelectionResult;
use super::variants::ClauseMatch;
use super::{LineResult, no_steps, unchecked_step, wrong_step};
use crate::builtins::Literal;
use crate::logic::{Clause, Query, Symbol, Term, symbol};
use crate::outcome::{Grade, GradeStatus};

/// What is written after the arrow of an answer, as a remark: `yes ← (done)`.
pub const ENDINGS: &[&str] =
    &["done", "success", "succeeds", "fact", "empty", "qed", "proved", "solved", "finished", "library"];

pub struct Gamma {
    pub written: Written,
    /// Its line, with its label and its citation.
    pub entry: Entry,
    /// The step that it was derived from.
    pub parent: Option<usize>,
    /// A citation beside it that does not fit its own step, and so must fit the next.
    announced: Option<Citation>,
    /// How many steps lie between it and γ0.
    depth: usize,
    /// Whether a goal was left undecided on the way to it.
    is_undecided: bool,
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
    /// Whether a heading has come since the last γ.
    headed: bool,
    /// The bindings that have been cited, which a later step may repeat.
    cited: Vec<(Symbol, Term)>,
    /// The line that says that the query has no proof.
    denial: Option<(Denial, Entry)>,
    /// The lines after an answer that say what it is.
    conclusions: Vec<(Conclusion, Entry)>,
}

impl TopDown {
    pub fn new(query: Option<&Query>) -> TopDown {
        TopDown { query: query.cloned(), ..TopDown::default() }
    }

    /// Whether `entry` is the γ0 of another derivation.
    pub fn is_left_by(&self, checker: &mut Checker, entry: &Entry) -> Checked<bool> {
        let (Content::AnswerClause(Ok(written)), Some(first), Some(last)) =
            (&entry.content, self.gammas.first(), self.gammas.last())
        else {
            return Ok(false);
        };
        if entry.indent > first.entry.indent && !self.headed || written.clause.body().is_empty() {
            return Ok(false);
        }
        let is_first = entry.label == Some(0) && last.entry.label > Some(0);
        if !checker.is_alike(&first.written, written)? {
            return Ok(is_first
                || self.headed && self.is_over(checker)? && !self.is_continued_by(checker, written)?);
        }
        let may_restart = self.headed || !self.retreating && self.gammas.len() > 1;
        Ok(may_restart && !checker.follows(&last.written, written)? && self.is_over(checker)?)
    }

    /// Whether the last step is an answer or a dead end.
    fn is_over(&self, checker: &mut Checker) -> Checked<bool> {
        let Some(last) = self.gammas.last() else { return Ok(false) };
        Ok(last.written.clause.body().is_empty() || checker.dead_end(&last.written.clause)?.is_some())
    }

    /// Whether `written` follows from one of the steps.
    pub fn is_continued_by(&self, checker: &mut Checker, written: &Written) -> Checked<bool> {
        try_any(self.gammas.iter().rev(), |gamma| checker.follows(&gamma.written, written))
    }

    pub fn has_answer(&self) -> bool {
        self.answer().is_some()
    }

    fn answer(&self) -> Option<&Gamma> {
        self.gammas.iter().find(|gamma| gamma.written.clause.body().is_empty() && !gamma.is_undecided)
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
        self.headed |= matches!(entry.content, Content::Heading | Content::Query(_));
        if let (Content::Denial(prose), Some(first)) = (&entry.content, self.gammas.first())
            && let Some(denial) = checker.denial(prose, &first.written.clause)
        {
            self.denial = Some((denial, entry.clone()));
        }
        let answered = self.gammas.last().is_some_and(|last| last.written.clause.body().is_empty());
        if let (Content::Conclusion(conclusion), true) = (&entry.content, answered) {
            self.conclusions.push((conclusion.clone(), entry.clone()));
        }
        let Content::AnswerClause(written) = &entry.content else { return Ok(LineResult::Passed) };
        if entry.may_be_remark && (answered || entry.label.is_none() && (self.retreating || self.noted)) {
            return Ok(LineResult::Passed);
        }
        let mut written = match written {
            Ok(written) => written.clone(),
            Err(why) => return Ok(unchecked_step(format!("it cannot be read: {why}"))),
        };
        if self.gammas.is_empty() {
            checker.require_pure(&Query(written.clause.clone()))?;
        }
        self.retreating |= answered;
        let mut is_undecided = false;
        let parent = match self.gammas.last() {
            None if let Some(wrong) = self.refuse_start(checker, &written)? => return Ok(wrong),
            None => None,
            Some(last) if entry.leaves_undecided && checker.drops_undecided(&last.written, &written)? => {
                is_undecided = true;
                Some(self.gammas.len() - 1)
            }
            Some(last) => {
                // In `yes ←    e` after `yes ← e`, the `e` names the fact that was used.
                let is_remark = written.may_be_remark && written.clause == last.written.clause;
                if let &[word] = written.clause.body() {
                    let is_one_of =
                        |list: &[&str]| !word.is_compound() && list.contains(&checker.cx.terms.name_of(word));
                    let gives_up = is_one_of(&["fail", "false"]);
                    let ends = is_remark || is_one_of(ENDINGS) && !checker.is_mentioned(word);
                    if (gives_up || ends) && !checker.follows(&last.written, &written)? {
                        if gives_up {
                            self.retreating = true;
                            return Ok(LineResult::Passed);
                        }
                        written = written.emptied();
                    }
                }
                match self.parent_of(checker, entry.label, &written)? {
                    Ok(parent) => parent,
                    Err(_)
                        if written.may_be_remark
                            && entry.citation.has_remark
                            && checker.follows(&last.written, &written.emptied())? =>
                    {
                        return Ok(unchecked_step(
                            "what stands after its arrow may be a remark on an answer",
                        ));
                    }
                    Err(grade) => return Ok(LineResult::Refused(Box::new(grade))),
                }
            }
        };
        if let Some(parent) =
            parent.filter(|&parent| self.gammas[parent].written.headless && !written.headless)
            && let Some(wrong) = checker.refuse_head(&self.gammas, parent, &written)?
        {
            return Ok(wrong);
        }
        let announced = match self.check_citations(checker, entry, parent, &written)? {
            Ok(announced) => announced,
            Err(wrong) => return Ok(wrong),
        };
        if let Some(parent) = parent.filter(|_| checker.needs_citations)
            && !self.is_cited(checker, entry, parent, &written)?
        {
            return Ok(entry.citation.lacking());
        }
        is_undecided |= parent.is_some_and(|parent| self.gammas[parent].is_undecided);
        let depth = parent.map_or(0, |parent| self.gammas[parent].depth + 1);
        self.gammas.push(Gamma { written, entry: entry.clone(), parent, announced, depth, is_undecided });
        (self.retreating, self.noted, self.headed, self.denial) = (false, false, false, None);
        Ok(LineResult::Valid)
    }

    /// How many steps lead from γ0 to the last answer clause.
    pub fn progress(&self) -> usize {
        self.gammas.last().map_or(0, |last| last.depth)
    }

    /// Whether a step names its clause, or has no need to: it uses none of the knowledge base's, or is written again.
    fn is_cited(
        &self,
        checker: &mut Checker,
        entry: &Entry,
        parent: usize,
        written: &Written,
    ) -> Checked<bool> {
        let siblings = self.gammas.iter().filter(|earlier| earlier.parent == Some(parent));
        if try_any(siblings, |earlier| Ok(checker.compare(&earlier.written, written)? == ClauseMatch::Same))?
        {
            return Ok(true);
        }
        // A student who cites a clause beside γ0 writes each citation one step ahead of its use.
        let before =
            self.gammas[0].entry.citation.as_naming().and(self.gammas[parent].entry.citation.as_naming());
        let ways = checker.ways(&self.gammas[parent].written, written)?;
        let is_cited = try_any(&ways, |(_, way)| match way.means.clause().filter(|id| !id.is_library()) {
            None => Ok(true),
            id => {
                try_any(entry.citation.as_naming().iter().chain(&before), |cited| checker.is_cited(cited, id))
            }
        });
        Ok(is_cited? || ways.is_empty())
    }

    /// A citation may describe its own step or the next one. Returns it if it must describe the next.
    fn check_citations(
        &mut self,
        checker: &mut Checker,
        entry: &Entry,
        parent: Option<usize>,
        written: &Written,
    ) -> Checked<Result<Option<Citation>, LineResult>> {
        let announced = parent.and_then(|parent| self.gammas[parent].announced.take());
        let from = parent.map(|parent| &self.gammas[parent]);
        if let (Some(citation), Some(from)) = (announced, from)
            && let Some(fault) = checker.citation_fault(&citation, &from.written, written)?
        {
            return Ok(Err(citation.refusal(format!("beside line {}, {fault}", from.entry.line))));
        }
        let mut citation = entry.citation.clone();
        citation.bindings.retain(|binding| !self.cited.contains(binding));
        self.cited.extend(&citation.bindings);
        let numbers_line = citation.is_bare
            && citation.number.is_some_and(|own| (own as usize).wrapping_sub(self.gammas.len()) <= 1);
        if citation.is_empty() || numbers_line {
            return Ok(Ok(None));
        }
        let fault = match from {
            Some(from) => checker.citation_fault(&citation, &from.written, written)?,
            None if !citation.names_clause() => None,
            None => Some("what it cites resolves none of its atoms".to_owned()),
        };
        let Some(fault) = fault else { return Ok(Ok(None)) };
        for place in checker.cheapest_first(&written.clause) {
            let visit = |checker: &mut Checker, next| {
                let is_meant = |binding: &(Symbol, Term)| {
                    !checker.meant_by(binding.0, &written.clause, &next).is_empty()
                };
                let is_about_it = citation.names_clause() || citation.bindings.iter().any(is_meant);
                Ok(is_about_it && checker.agrees(&citation, &written.clause, &next)?)
            };
            if checker.resolve(&written.clause, place, visit)? == SelectionResult::Taken {
                return Ok(Ok(Some(citation)));
            }
        }
        Ok(Err(citation.refusal(fault)))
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
            let begins = entry.indent > last.entry.indent
                && (denies(last) || self.retreating && self.gammas.iter().any(denies));
            self.subsidiary = begins.then_some(entry.indent);
        }
        self.subsidiary.is_some()
    }

    fn refuse_start(&self, checker: &mut Checker, written: &Written) -> Checked<Option<LineResult>> {
        let clause = &written.clause;
        let Some(Query(query)) = &self.query else {
            let reason = "a derivation begins with the query as the body of γ0, and this body is empty";
            return Ok(clause.body().is_empty().then(|| wrong_step(reason, Vec::new())));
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
        Ok(Some(wrong_step(reason, vec![checker.alternative(checker.printer().answer_clause(query), None)])))
    }

    /// The step that `written` is derived from, or why there is none.
    fn parent_of(
        &self,
        checker: &mut Checker,
        label: Option<usize>,
        written: &Written,
    ) -> Checked<Result<Option<usize>, Grade>> {
        let last = self.gammas.len() - 1;
        let renumbered = label.is_some() && label <= self.gammas[last].entry.label;
        let goes_back = renumbered || self.retreating;
        let all = (0..=last).rev();
        let is_before =
            |&place: &usize| self.gammas[place].entry.label.is_some_and(|own| own.checked_add(1) == label);
        let numbered = all.clone().take(if goes_back { usize::MAX } else { 0 }).filter(is_before);
        let others = all.clone().take(if self.retreating { usize::MAX } else { 1 });
        let is_parent = |&place: &usize| checker.follows(&self.gammas[place].written, written);
        if let Some(place) = try_find(numbered.clone().chain(others), is_parent)? {
            return Ok(Ok(Some(place)));
        }
        let is_answer = written.clause.body().is_empty();
        for gamma in
            self.gammas.iter().rev().take(if goes_back { usize::MAX } else { usize::from(is_answer) })
        {
            if (self.retreating || is_answer || gamma.entry.label == label)
                && checker.compare(&gamma.written, written)? == ClauseMatch::Same
            {
                return Ok(Ok(gamma.parent));
            }
        }
        let from = numbered.clone().next().unwrap_or(last);
        checker.explain_wrong_step(&self.gammas, from, written).map(Err)
    }

    pub fn ending(&self, checker: &mut Checker) -> Checked<Grade> {
        let (Some(first), Some(last)) = (self.gammas.first(), self.gammas.last()) else {
            return Ok(no_steps());
        };
        let clause = &last.written.clause;
        let end = match self.answer() {
            Some(Gamma { written: Written { clause, .. }, .. }) => Some(format!(
                "it reaches the answer {}",
                checker.printer().named(clause.names()).term(clause.head)
            )),
            None if clause.body().is_empty() => {
                return Ok(Grade::of(
                    GradeStatus::Unfinished,
                    "a goal is left undecided, so it proves nothing",
                ));
            }
            None if let Some(why) = checker.dead_end(clause)? => {
                Some(format!("it ends in a dead end: {why}"))
            }
            None => self
                .loops_to(last)
                .filter(|_| self.retreating)
                .map(|line| format!("it ends in a loop: it has again what was to be proved on line {line}")),
        };
        if let Some((denial, entry)) = self.denial.as_ref().filter(|_| end.is_some() && !self.has_answer()) {
            let query = &first.written.clause;
            let goal = checker.cx.terms.join(symbol::AND, query.body());
            if checker.is_provable(goal)? {
                let query = checker.query_text(query);
                let reason =
                    format!("{query} has a proof; a dead end shows only that one choice of clauses fails");
                let status =
                    if *denial == Denial::Possible { GradeStatus::Unchecked } else { GradeStatus::Wrong };
                return Ok(entry.blamed(status, reason));
            }
        }
        // Prolog says `no` after its last answer, so with variables only a sentence denies the query.
        if let Some((denial, entry)) = &self.denial
            && (*denial != Denial::Bare || first.written.clause.names().is_empty())
            && clause.body().is_empty()
            && !last.is_undecided
        {
            let reason = "it reaches an answer, but then seems to say that there is none";
            return Ok(entry.blamed(GradeStatus::Unchecked, reason.into()));
        }
        if let Some(grade) =
            checker.check_conclusions(&self.gammas, self.query.as_ref(), &self.conclusions)?
        {
            return Ok(grade);
        }
        if let Some(reason) = end {
            return Ok(Grade::of(GradeStatus::Finished, reason));
        }
        let claim = if self.retreating { "is not a dead end" } else { "is neither an answer nor a dead end" };
        let reason = format!("{} {claim}", checker.printer().answer_clause(clause));
        Ok(Grade { legal: checker.legal_steps(clause)?, ..Grade::of(GradeStatus::Unfinished, reason) })
    }

    /// The line of an ancestor of `gamma` whose ground atoms it has all over again.
    fn loops_to(&self, gamma: &Gamma) -> Option<usize> {
        let now = gamma.written.clause.body().iter().counts();
        let recurs = |ancestor: &&Gamma| {
            let ground = ancestor.written.clause.body().iter().filter(|atom| atom.is_ground()).counts();
            !ground.is_empty() && ground.iter().all(|(atom, count)| now.get(atom) >= Some(count))
        };
        let ancestors =
            std::iter::successors(Some(gamma), |child| child.parent.map(|parent| &self.gammas[parent]));
        ancestors.skip(1).find(recurs).map(|ancestor| ancestor.entry.line)
    }
}

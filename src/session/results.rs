//! What a query has found, and how far that can be relied on.

use super::Session;
use super::effects::was_stopped;
use crate::analysis::ProgramAnalysis;
use crate::engine::top_down::{Remark, Residue};
use crate::engine::{Incompleteness, Method, Proof, Search};
use crate::logic::{Query, Term};
use crate::outcome::{Cited, Verdict};

pub enum Results {
    Search(Box<Search>),
    Explained(Explained),
    /// The user found this proof step by step.
    Stepped(Vec<Term>, Proof, Residue),
    /// The knowledge base has changed since, or the memory was needed.
    Gone,
}

/// Answers, each with what it assumes.
pub struct Explained {
    pub answers: Vec<(Vec<Term>, Vec<Term>)>,
    pub notes: Vec<String>,
    pub complete: bool,
}

impl Results {
    pub fn len(&self) -> usize {
        match self {
            Results::Search(search) => search.found.len(),
            Results::Explained(explained) => explained.answers.len(),
            Results::Stepped(..) => 1,
            Results::Gone => 0,
        }
    }

    pub fn answer(&self, number: usize) -> &[Term] {
        match self {
            Results::Search(search) => search.found.row(number),
            Results::Explained(explained) => &explained.answers[number].0,
            Results::Stepped(answer, ..) => answer,
            Results::Gone => &[],
        }
    }

    pub fn assumed(&self, number: usize) -> Vec<Term> {
        match self {
            Results::Explained(explained) => explained.answers[number].1.clone(),
            Results::Stepped(_, proof, _) => proof.assumptions(),
            Results::Search(_) | Results::Gone => Vec::new(),
        }
    }

    /// The goals that are left on an answer, if there are any.
    pub(super) fn residue(&self, number: usize) -> Option<&Residue> {
        match self {
            Results::Search(search) => search.residue(number),
            Results::Stepped(.., residue) => Some(residue).filter(|residue| !residue.goals.is_empty()),
            Results::Explained(_) | Results::Gone => None,
        }
    }

    /// Whether an answer rests on a goal that was never run.
    fn is_undecided(&self, number: usize) -> bool {
        self.residue(number).is_some_and(|residue| residue.is_undecided)
    }

    /// Whether every answer has been found.
    pub fn is_complete(&self) -> bool {
        match self {
            Results::Search(search) => search.has_ended() && search.incompleteness.is_empty(),
            Results::Explained(explained) => explained.complete,
            Results::Stepped(answer, ..) => answer.is_empty(),
            Results::Gone => false,
        }
    }

    /// The verdict once `given` answers have been shown.
    pub fn verdict(&self, given: usize) -> Verdict {
        match (given, self.is_complete()) {
            (0, true) => Verdict::No,
            _ if (0..given).all(|number| self.is_undecided(number)) => Verdict::Unknown,
            _ => Verdict::Yes,
        }
    }

    pub(super) fn can_go_on(&self) -> bool {
        matches!(self, Results::Search(search) if !search.has_ended())
    }
}

impl Session {
    /// Why the results may be incomplete, and what they rest on.
    pub(crate) fn notes(&self, query: &Query, results: &Results) -> Vec<String> {
        let mut notes = self.notes_on_search(query, results);
        notes.extend(self.notes_on_names(query));
        let may_wait = !matches!(results, Results::Search(search) if search.prolog.is_none());
        let mut residues =
            (0..if may_wait { results.len() } else { 0 }).filter_map(|number| results.residue(number));
        notes.extend(residues.find(|residue| residue.is_undecided).map(|residue| match residue.is_unsolved {
            true => "no values were found that satisfy the constraints that are left, so there may be none; label/1 searches finite domains in full".into(),
            false => "a goal that is still waiting was never run, so an answer that has one may not hold".into(),
        }));
        // More clauses could not take away a proof that is pure and has no negation.
        let is_proved = matches!(results, Results::Search(search) if search.prolog.is_none())
            && query.is_closed()
            && results.len() > 0;
        let is_monotone =
            || ProgramAnalysis::of(&self.kb, &self.terms, query).is_ok_and(|own| !own.whole.negates);
        let lost = self.notes_on_left_out(query);
        if !(lost.is_empty() || is_proved && is_monotone()) {
            notes.extend(lost);
        }
        notes
    }

    fn notes_on_search(&self, query: &Query, results: &Results) -> Vec<String> {
        let search = match results {
            Results::Search(search) => search,
            Results::Explained(explained) => return explained.notes.clone(),
            Results::Stepped(_, proof, _) if !proof.assumptions().is_empty() => {
                return vec![
                    "stepping assumes freely; ask keeps only minimal, consistent assumptions".to_owned(),
                ];
            }
            Results::Stepped(..) | Results::Gone => return Vec::new(),
        };
        let causes = if search.has_ended() { &search.incompleteness[..] } else { &[] };
        let mut notes = self.wording().causes_in_words(causes, Some(query));
        if !search
            .incompleteness
            .iter()
            .any(|cause| matches!(cause, Incompleteness::Ranged { .. } | Incompleteness::Floundered { .. }))
        {
            notes.extend(
                search.ranging.first().map(|&ranging| self.wording().ranging_in_words(ranging, Some(query))),
            );
        }
        let is_lost = causes.iter().any(Incompleteness::is_limit);
        let looping = search.looping.filter(|_| is_lost);
        notes.extend(
            looping.map(|id| format!("it kept coming back to {}", Cited::new(&self.kb, &self.terms, id))),
        );
        if let Some(run) = &search.prolog {
            notes.extend(
                (was_stopped(search) && run.machine.has_changes()).then(|| {
                    "what it had asserted or retracted since its last answer was not kept".to_owned()
                }),
            );
            // After a plain `no`, the suggestion names what is undefined.
            let is_news = |remark: &&Remark| {
                !matches!(remark, Remark::Undefined(_))
                    || !search.found.is_empty()
                    || self.wording().suggestion(query).is_none()
            };
            notes.extend(
                run.machine
                    .remarks
                    .iter()
                    .filter(is_news)
                    .map(|&remark| self.wording().remark_in_words(remark, query)),
            );
            if search.method != Method::Prolog(None) {
                return notes;
            }
        }
        if search.was_chosen() && is_lost {
            notes.push(":engine auto may finish where this engine does not".to_owned());
        }
        notes
    }
}

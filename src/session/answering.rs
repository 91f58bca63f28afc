//! Finding a query's answers and handing them out, a batch at a time.

use std::hash::{BuildHasher, RandomState};

use super::Session;
use super::debugging::ShownPorts;
use super::results::Results;
use super::settings::{Batch, Prompt};
use crate::analysis::ProgramAnalysis;
use crate::engine::top_down::Request;
use crate::engine::{DebuggerUse, Engine, Incompleteness, Options, Pulled, Search};
use crate::host::Bytes;
use crate::logic::{Query, Random, View, symbol};
use crate::outcome::{Answers, Bindings, Done, Host, InView, Outcome, Problem, Sort};
use crate::syntax::{Printer, abbreviate};
use crate::trace::Stepping;

/// What is remembered of the last query and of a derivation that is being stepped through.
#[derive(Default)]
pub struct Asking {
    pub last: Option<LastQuery>,
    pub stepping: Option<Stepping>,
    pub statistics: Option<crate::outcome::Statistics>,
    /// The revision of the knowledge base that those belong to.
    pub(super) revision: u64,
    /// How many replies have been taken.
    pub replies: usize,
    /// What a Prolog program has written, and has not been shown yet.
    pub(crate) output: String,
    pub(super) is_mid_line: bool,
    pub(super) has_written: bool,
    pub(super) ports: ShownPorts,
    pub(super) has_shown_ports: bool,
    /// An error that is shown after the answers that came before it.
    late_error: Option<Problem>,
    /// The query whose names were last resolved, and what there is to say of them.
    pub(super) name_notes: Option<(Query, Vec<String>)>,
    /// The setting that the random numbers were last seeded from.
    seeded: Option<Option<u64>>,
}

pub struct LastQuery {
    pub query: Query,
    pub results: Results,
    /// How many answers have been shown.
    pub given: usize,
}

#[cfg(feature = "web")]
impl LastQuery {
    /// Whether `:more` has anything to show or to look for.
    pub fn has_more(&self) -> bool {
        self.given < self.results.len() || self.results.can_go_on()
    }
}

/// The most text that is printed of a list that was cut off anyway.
const MOST_UNFINISHED: usize = 1 << 20;

impl Asking {
    /// Where a stepped derivation stands, for the prompt.
    pub fn stepping_at(&self) -> Option<String> {
        self.stepping.as_ref().map(Stepping::position)
    }

    /// The stepped derivation, unless something was asked since its last step.
    pub fn latest_stepping(&self) -> Option<&Stepping> {
        self.stepping.as_ref().filter(|_| self.last.is_none())
    }
}

impl Session {
    /// Called after every statement. If the knowledge base has changed, the last answers and any stepping are dropped.
    pub(crate) fn drop_stale_results(&mut self, host: &mut dyn Host) {
        self.cache.declined.clear();
        self.restore_notation();
        self.link(host);
        if std::mem::replace(&mut self.asking.revision, self.kb.revision()) == self.kb.revision() {
            return;
        }
        self.asking.last.iter_mut().for_each(|last| last.results = Results::Gone);
        if self.asking.stepping.take().is_some() {
            host.keep_in_view(InView::Derivation(None));
            host.show(&Outcome::notice("the knowledge base has changed, so the stepping has ended"));
        }
    }

    /// Runs a command that searches, and frees the terms that it built if they are very many.
    pub(crate) fn searching(
        &mut self,
        host: &mut dyn Host,
        work: impl FnOnce(&mut Session, &mut dyn Host) -> Done,
    ) -> Done {
        self.drop_stale_results(host);
        let (mark, bytes, replies) = (self.terms.mark(), self.terms.bytes(), self.asking.replies);
        let revision = self.kb.revision();
        self.seed_random_numbers();
        self.confine_programs();
        let done = work(self, host).and(self.asking.late_error.take().map_or(Ok(()), Err));
        self.end_output(host);
        let is_of_use = self
            .asking
            .last
            .as_ref()
            .is_some_and(|last| last.results.is_complete() && last.given > 0 || last.results.can_go_on());
        let allowed =
            self.settings.limits.memory.unwrap_or(Bytes(4 << 30)).0 / if is_of_use { 4 } else { 32 };
        // A reply or an asserted clause may hold one of the new terms.
        if Bytes::of(self.terms.bytes().saturating_sub(bytes)) > Bytes(allowed.max(1 << 20))
            && (replies, revision) == (self.asking.replies, self.kb.revision())
        {
            self.cache.forget_terms();
            self.asking.stepping = None;
            self.asking.last.iter_mut().for_each(|last| last.results = Results::Gone);
            self.terms.release(mark);
        }
        done
    }

    fn seed_random_numbers(&mut self) {
        if self.asking.seeded.replace(self.settings.seed) != Some(self.settings.seed) {
            let fresh = || RandomState::new().hash_one((self.watch.clock.0)());
            self.cache.runtime.random = Random::new(self.settings.seed.unwrap_or_else(fresh));
            self.cache.runtime.clock = self.watch.clock;
        }
    }

    /// Searches for `wanted` answers, or only for their number if that is `None`.
    pub(crate) fn find(
        &mut self,
        host: &mut dyn Host,
        query: &Query,
        options: Options,
        wanted: Option<usize>,
    ) -> Result<Results, Problem> {
        // A trace may have run `op/3` already.
        self.restore_notation();
        if self.may_have_choice_below(query) {
            self.asking.statistics = None;
            return self.answer_in_all_worlds(host, query).map(Results::Explained);
        }
        if self.kb.has_assumables()
            && ProgramAnalysis::of(&self.kb, &self.terms, query).is_ok_and(|analysis| analysis.whole.assumes)
        {
            self.asking.statistics =
                Some(crate::outcome::Statistics::of_abduction(self.wording().query_code(query)));
            return self.abduce(host, query).map(Results::Explained);
        }
        let is_unset = options.debugger == DebuggerUse::Never && host.shows_ports();
        let options = if is_unset { Options { debugger: DebuggerUse::OnCall, ..options } } else { options };
        let search = Search::new(&mut self.context(), query, options);
        let mut search = Box::new(search.map_err(|error| self.wording().engine_problem(error, Some(query)))?);
        self.continue_search(host, &mut search, wanted)?;
        Ok(Results::Search(search))
    }

    /// The first answer, for a command that only explains it.
    pub(crate) fn find_without_effects(
        &mut self,
        host: &mut dyn Host,
        query: &Query,
    ) -> Result<Results, Problem> {
        let options = self.settings.options;
        let is_plain = |analysis: ProgramAnalysis| {
            !analysis.whole.calls || analysis.whole.asks || analysis.whole.assumes
        };
        if options.engine != Engine::Prolog
            && ProgramAnalysis::of(&self.kb, &self.terms, query).is_ok_and(is_plain)
        {
            return self.find(host, query, options, Some(1));
        }
        let cx = &mut self.context();
        let search = Search::new(cx, query, options)
            .and_then(|mut search| search.pull_unasked(cx, 1).map(|()| search));
        search
            .map(|search| Results::Search(Box::new(search)))
            .map_err(|error| self.wording().engine_problem(error, Some(query)))
    }

    /// Goes on with a search, and puts its questions.
    pub(crate) fn continue_search(
        &mut self,
        host: &mut dyn Host,
        search: &mut Search,
        wanted: Option<usize>,
    ) -> Done {
        let (budget, before) = (self.budget(), search.found.len());
        let is_read_along = host.is_terminal() && self.settings.answers == Batch::Auto;
        self.asking.has_written = false;
        let ending = loop {
            // Someone who watches a query's effects gets one answer at a time.
            let is_cautious = is_read_along && search.prolog.is_some();
            let next =
                wanted.map(|wanted| if is_cautious { wanted.min(search.found.len() + 1) } else { wanted });
            let cx = &mut self.context_within(&budget);
            match if let Some(next) = next { search.pull(cx, next) } else { search.count(cx) } {
                Ok(Pulled::Question(inquiry)) => self.inquire(host, &inquiry, &search.query),
                Ok(Pulled::Request(request)) => {
                    self.serve(host, search, request)?;
                    if host.is_closed() {
                        break Ok(Pulled::Enough);
                    } else if request != Request::Output
                        && let Err(stop) = budget.check(0)
                    {
                        // Loading is no counted work, and Ctrl-C at a read is not the end of the input.
                        break Ok(search.stop(stop));
                    }
                }
                Ok(Pulled::Enough)
                    if next < wanted
                        && !self.asking.has_written
                        && !search.has_effects()
                        && !search.has_ended() =>
                {
                    continue;
                }
                ending => break ending,
            }
        };
        if let (Ok(Pulled::Enough), Some(wanted)) = (&ending, wanted) {
            search.look_ahead(&mut self.context(), wanted);
        }
        self.asking.statistics = Some(self.wording().statistics(search));
        let problem = ending.err().map(|error| self.error_of(host, search, error));
        self.keep_streams(host, search, problem.is_some());
        let label = format!("ask {}", abbreviate(&self.wording().query_code(&search.query).0, 60));
        let (mode, kept) = (self.debugging().mode, self.keep_effects(host, search, label));
        self.keep_debugging(host, search, mode);
        kept?;
        match problem {
            Some(problem) if search.prolog.is_some() && search.found.len() > before => {
                search.incompleteness.push(Incompleteness::Thrown);
                self.asking.late_error = Some(problem);
                Ok(())
            }
            problem => problem.map_or(Ok(()), Err),
        }
    }

    /// Answers a query, and remembers it for `:more` and `:how`.
    pub(crate) fn answer(
        &mut self,
        host: &mut dyn Host,
        query: &Query,
        options: Options,
    ) -> Result<Answers, Problem> {
        self.asking.last = None;
        let batch = self.settings.batch(host);
        let results = self.find(host, query, options, Some(batch))?;
        let mut last = LastQuery { query: query.clone(), results, given: 0 };
        let answers = self.next_batch(&mut last, batch);
        self.asking.last = Some(last);
        Ok(answers)
    }

    /// The next answers that have been found, in words.
    pub(crate) fn next_batch(&mut self, last: &mut LastQuery, batch: usize) -> Answers {
        let (LastQuery { query, results, .. }, printer, budget) =
            (&*last, Printer::new(&self.terms), self.budget().untimed());
        let names =
            query.wanted(&self.terms).iter().map(|&variable| printer.named(query.0.names()).term(variable));
        let (mut answers, mut is_whole) = (Bindings::new(names.collect()), true);
        let is_unfinished = !results.is_complete() && !results.can_go_on();
        let mut next_check = 1 << 20;
        for number in last.given..results.len().min(last.given.saturating_add(batch)) {
            if answers.bytes() > next_check {
                next_check = answers.bytes() + (1 << 20);
                if is_unfinished && answers.bytes() > MOST_UNFINISHED
                    || budget.check(answers.bytes()).is_err()
                {
                    break;
                }
            }
            answers.push(|column, text| {
                let value = results.answer(number)[column];
                is_whole &= printer.write_value(text, value);
                match self.terms.view(value) {
                    View::Number(_) => Sort::Number,
                    View::Name(name) if name != symbol::NIL => Sort::Text,
                    View::Text(_) => Sort::Text,
                    _ => Sort::Other,
                }
            });
        }
        let (offset, given) = (last.given, last.given + answers.len());
        let assumed = |number| self.wording().codes(&results.assumed(number));
        let more = given < results.len() || results.can_go_on();
        let verdict = results.verdict(given);
        let mut notes = self.notes(query, results);
        notes.extend(
            (!is_whole).then(|| "a value that is too large to print was cut short at the …".to_owned()),
        );
        notes.extend((given == 0).then(|| self.wording().suggestion(query)).flatten());
        let left = |number| {
            results.residue(number).map_or(Vec::new(), |residue| self.wording().codes(&residue.goals))
        };
        let constraints = (offset..given)
            .any(|number| results.residue(number).is_some())
            .then(|| (offset..given).map(left).collect());
        let constrained = |number| {
            let residue = results.residue(number).filter(|residue| residue.has_constraints)?;
            Some(self.wording().constrained_answer(
                &answers.variables,
                &results.answer(number)[..answers.variables.len()],
                &residue.goals,
            ))
        };
        let constrained = constraints.iter().flat_map(|_: &Vec<_>| offset..given).map(constrained).collect();
        let assuming = self.kb.has_assumables().then(|| (offset..given).map(assumed).collect());
        let complete = !more && results.is_complete();
        let answers = Answers {
            query: self.wording().query_code(query),
            verdict,
            complete,
            answers,
            assuming,
            constraints,
            constrained,
            offset,
            more,
            notes,
            output: std::mem::take(&mut self.asking.output),
            is_for_prolog_prompt: self.settings.prompt == Prompt::Prolog,
        };
        last.given = given;
        answers
    }
}

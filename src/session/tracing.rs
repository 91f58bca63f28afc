//! A session and its host as the environment of a trace.

use std::rc::Rc;

use super::Session;
use super::answering::LastQuery;
use super::results::{Explained, Results};
use crate::engine::top_down::Residue;
use crate::engine::{Context, Engine, Options, Proof, UserQuestion};
use crate::host::Budget;
use crate::logic::{Query, Term};
use crate::outcome::{Done, Host, InView, Outcome, Problem, Wording};
use crate::trace::{Environment, Extent};

pub struct Tracing<'a> {
    session: &'a mut Session,
    host: &'a mut dyn Host,
}

impl Session {
    pub fn tracing<'a>(&'a mut self, host: &'a mut dyn Host) -> Tracing<'a> {
        Tracing { session: self, host }
    }
}

impl Tracing<'_> {
    /// Shows what stepping has come to, as the last query's result.
    fn conclude(&mut self, query: &Query, results: Results) {
        let mut last = LastQuery { query: query.clone(), results, given: 0 };
        let answers = self.session.next_batch(&mut last, 1);
        self.session.exportable.present_below_figure(self.host, answers);
        self.session.asking.last = Some(last);
    }
}

impl Environment for Tracing<'_> {
    fn context_within(&mut self, budget: &Budget) -> Context<'_> {
        self.session.context_within(budget)
    }

    fn budget(&self) -> Budget {
        self.session.budget()
    }

    fn wording(&self) -> Wording<'_> {
        self.session.wording()
    }

    fn options(&self) -> Options {
        self.session.settings.options
    }

    fn extent(&self) -> Extent {
        self.session.settings.extent
    }

    fn batch(&self) -> usize {
        self.session.settings.batch(self.host)
    }

    fn inquire(&mut self, inquiry: &UserQuestion, query: &Query) {
        self.session.inquire(self.host, inquiry, query);
    }

    fn first_assumptions(&mut self, query: &Query) -> Result<Vec<Term>, Problem> {
        let (options, wanted) = (self.session.settings.with_engine(Engine::BottomUp), self.batch());
        let results = self.session.find(self.host, query, options, Some(wanted))?;
        Ok(if results.len() > 0 { results.assumed(0) } else { Vec::new() })
    }

    fn show(&mut self, outcome: &Outcome) {
        self.host.show(outcome);
    }

    fn keep_figure(&mut self, figure: Outcome) {
        self.session.exportable.figure = Some(Rc::new(figure));
    }

    fn keep_stepped(&mut self, derivation: Outcome) {
        self.host.keep_in_view(InView::Derivation(Some(&derivation)));
        self.keep_figure(derivation);
    }

    fn answer_below_figure(&mut self, query: &Query, engine: Engine) -> Done {
        let answers = self.session.answer(self.host, query, self.session.settings.with_engine(engine))?;
        self.session.exportable.present_below_figure(self.host, answers);
        Ok(())
    }

    fn reached(&mut self, query: &Query, answer: Term, proof: Proof, residue: Residue) {
        self.conclude(query, Results::Stepped(self.terms().arguments(answer).to_vec(), proof, residue));
    }

    fn refuted(&mut self, query: &Query) {
        self.conclude(
            query,
            Results::Explained(Explained { answers: Vec::new(), notes: Vec::new(), complete: true }),
        );
    }

    fn forget_answers(&mut self) {
        self.session.asking.last = None;
    }
}

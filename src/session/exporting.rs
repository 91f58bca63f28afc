//! Which result `:export` writes, and what is drawn beside it.

use std::path::Path;
use std::rc::Rc;

use super::answering::LastQuery;
use super::results::Results;
use super::{Session, disk};
use crate::outcome::{Answers, Cited, Done, Export, Host, Outcome, Problem, counted};

/// A knowledge base of up to this size is shown whole beside a figure.
const SMALL: usize = 60;

/// The latest results that `:export` can write.
#[derive(Default)]
pub struct Exportable {
    /// A trace, derivation, tree, proof or table.
    pub figure: Option<Rc<Outcome>>,
    answers: Option<Rc<Outcome>>,
}

impl Exportable {
    /// Shows an outcome, and keeps it if it can be exported.
    pub fn present(&mut self, host: &mut dyn Host, outcome: Outcome) {
        host.show(&outcome);
        if outcome.is_figure() {
            let outcome = Rc::new(outcome);
            if matches!(*outcome, Outcome::Answers(_)) {
                self.answers = Some(Rc::clone(&outcome));
            }
            self.figure = Some(outcome);
        }
    }

    /// Shows the answers that follow a trace. The trace stays the figure to export.
    pub fn present_below_figure(&mut self, host: &mut dyn Host, answers: Answers) {
        let figure = self.figure.take();
        self.present(host, Outcome::Answers(answers));
        self.figure = figure;
    }
}

impl Session {
    pub(crate) fn export(&mut self, host: &mut dyn Host, path: &Path) -> Done {
        let for_spreadsheet = matches!(disk::extension(path).as_str(), "csv" | "tsv");
        let is_table = matches!(
            self.exportable.figure.as_deref(),
            Some(Outcome::Semantics(_) | Outcome::Probability(_))
        );
        let answers = self.exportable.answers.clone().filter(|_| for_spreadsheet && !is_table);
        let Some(mut figure) = answers.or(self.exportable.figure.clone()) else {
            return Err(Problem::new("there is nothing to export yet")
                .hint("first ask, or show a :trace, :tree, :how or :models"));
        };
        if let Outcome::Answers(shown) = &*figure
            && let Some(all) = self.all_answers(host, shown)?
        {
            figure = Rc::new(Outcome::Answers(all));
        }
        let ids = self.kb.clauses().take(if self.kb.len() <= SMALL { SMALL } else { 0 });
        let clauses: Vec<Cited> = ids.map(|id| Cited::new(&self.kb, &self.terms, id)).collect();
        let export = Export { path, figure: &figure, clauses: &clauses };
        let contents = host.draw(&export)?;
        self.write_file(host, path, &contents)?;
        let file = disk::shown(path);
        host.show(&match &*figure {
            Outcome::Answers(Answers { answers, .. })
                if let Some(most) = export.most_rows().filter(|&most| most < answers.len()) =>
            {
                let message = format!("drew only the first {most} of {} answers in {file}", answers.len());
                Outcome::Warning(Problem::new(message).hint(".csv, .md and .json hold them all"))
            }
            Outcome::Answers(Answers { answers, complete: true, offset: 0, .. }) => {
                Outcome::notice(format!("wrote {} to {file}", counted(answers.len(), "answer")))
            }
            Outcome::Answers(Answers { answers, notes, .. }) => {
                let message =
                    format!("wrote {} to {file}, and there may be others", counted(answers.len(), "answer"));
                Outcome::Warning(Problem { hint: notes.first().cloned(), ..Problem::new(message) })
            }
            _ => Outcome::notice(format!("wrote {file}")),
        });
        Ok(())
    }

    /// All the answers of which `shown` is one screenful, while their search is still at hand.
    fn all_answers(&mut self, host: &mut dyn Host, shown: &Answers) -> Result<Option<Answers>, Problem> {
        let is_theirs = self.asking.last.as_ref().is_some_and(|last| {
            matches!(last.results, Results::Search(_) | Results::Explained(_))
                && self.wording().query_code(&last.query) == shown.query
        });
        let mut all = None;
        if is_theirs && (shown.more || shown.offset > 0) {
            self.searching(host, |session, host| {
                let Some(mut last) = session.asking.last.take() else { return Ok(()) };
                if let Results::Search(search) = &mut last.results {
                    session.continue_search(host, search, Some(usize::MAX))?;
                }
                // `:more` goes on from where it was.
                let given = std::mem::take(&mut last.given);
                all = Some(session.next_batch(&mut last, usize::MAX));
                session.asking.last = Some(LastQuery { given, ..last });
                Ok(())
            })?;
        }
        Ok(all)
    }
}

//! Weighing queries and observations, and answering a query that has a choice below it.

use super::Session;
use super::results::Explained;
use crate::analysis::{Chances, ProgramAnalysis};
use crate::engine::{ChoiceError, EngineError, Incompleteness};
use crate::explain::Workspace;
use crate::explain::abduction::{Dialogue, Grounder, Interruption};
use crate::explain::probability::{Evidence, Likelihood, Model, Question, declared_queries};
use crate::logic::{Clause, Query, Term, Variable, symbol};
use crate::outcome::{Done, Host, Outcome, Probabilities, ProbabilityRow, Problem, Weight};
use crate::syntax::{Declared, Printer};

/// What is to be weighed, and against which evidence.
#[derive(Clone, Copy)]
pub enum Inquiry<'a> {
    /// The instances of a query.
    Instances(&'a Query),
    /// Whether a query holds for some values.
    Whether(&'a Query),
    /// Those of `query/1`.
    Declared,
    /// The answers to a query, whatever was observed.
    Answers(&'a Query),
    /// The last of these observations, given the others too.
    Observing(&'a [Clause]),
}

/// What was made of a model, or the notes that say why that is unknown.
pub type Weighed<T> = Result<(Model, T), Vec<String>>;

impl Session {
    pub(crate) fn has_choice_below(&self, query: &Query) -> bool {
        self.kb.has_choices()
            && Chances::of(&self.kb, &self.terms).lie_below(&self.kb, &self.terms, query.body())
    }

    /// The same, or one may be called by a pure clause that calls a variable.
    pub(crate) fn may_have_choice_below(&self, query: &Query) -> bool {
        let calls_variable =
            |own: ProgramAnalysis| own.caller_of_variable(&self.kb, &self.terms, query).is_some();
        self.has_choice_below(query)
            || self.kb.has_choices()
                && ProgramAnalysis::of(&self.kb, &self.terms, query).is_ok_and(calls_variable)
    }

    /// For a command that follows proofs, and so has nothing to say of a chance.
    pub(crate) fn refuse_choices(&self, query: &Query) -> Done {
        if self.has_choice_below(query) {
            Err(self.wording().choice_problem(ChoiceError::Met(None)))
        } else {
            Ok(())
        }
    }

    /// Grounds what `inquiry` needs, and does `work` on it.
    pub(crate) fn weigh<T>(
        &mut self,
        host: &mut dyn Host,
        inquiry: Inquiry,
        work: impl Fn(&mut Model) -> Result<T, Interruption>,
    ) -> Result<Result<Weighed<T>, ChoiceError>, Problem> {
        let query = match inquiry {
            Inquiry::Instances(query) | Inquiry::Whether(query) | Inquiry::Answers(query) => query.clone(),
            Inquiry::Observing([.., last]) => Query::of_goal(&mut self.terms, last.head),
            Inquiry::Observing([]) | Inquiry::Declared => {
                let name = self.terms.symbol("query");
                let goal = self.terms.compound(name, &[Term::variable(Variable(0))]);
                Query::of_goal(&mut self.terms, goal)
            }
        };
        let done = self.with_replies(host, &query, |space| {
            let done = model(space, inquiry).and_then(|mut model| match model.incompleteness.is_empty() {
                true => work(&mut model).map(|found| Ok((model, found))),
                false => Ok(Err(model.incompleteness)),
            });
            match done {
                Err(Interruption::Stop(stop)) => Ok(Ok(Err(vec![Incompleteness::Stopped(stop)]))),
                Err(Interruption::Error(EngineError::Choice(error))) => Ok(Err(error)),
                done => done.map(Ok),
            }
        })?;
        // Without a clause of its program, a number would only mislead.
        let lost = match inquiry {
            Inquiry::Answers(_) => Vec::new(),
            _ => self.notes_on_all_left_out(),
        };
        Ok(match done {
            _ if !lost.is_empty() => Ok(Err(lost)),
            done => {
                done.map(|done| done.map_err(|causes| self.wording().causes_in_words(&causes, Some(&query))))
            }
        })
    }

    /// The same, where a fault of the program is an error.
    pub(crate) fn weighed<T>(
        &mut self,
        host: &mut dyn Host,
        inquiry: Inquiry,
        work: impl Fn(&mut Model) -> Result<T, Interruption>,
    ) -> Result<Weighed<T>, Problem> {
        self.weigh(host, inquiry, work)?.map_err(|error| self.wording().choice_problem(error))
    }

    pub(crate) fn probabilities(&self, model: &Model, likelihoods: &[Likelihood]) -> Probabilities {
        let (wording, printer) = (self.wording(), Printer::new(&self.terms));
        let row = |(&instance, &likelihood): (&Term, &Likelihood)| ProbabilityRow {
            atom: wording.evidence_code(instance, true),
            probability: Some(likelihood.into()),
        };
        let undefined = model.grounding.undefined.iter().take(3);
        Probabilities {
            rows: model.instances.iter().zip(likelihoods).map(row).collect(),
            given: model.evidence.iter().map(|one| wording.evidence_code(one.goal, one.value)).collect(),
            complete: true,
            notes: undefined
                .map(|&one| format!("{} has no clauses, so it is false", printer.predicate(one)))
                .collect(),
        }
    }

    /// The answers that hold in every world. They are complete only if no other holds in any.
    pub(super) fn answer_in_all_worlds(
        &mut self,
        host: &mut dyn Host,
        query: &Query,
    ) -> Result<Explained, Problem> {
        const MOST_NAMED: usize = 3;
        let (model, (likelihoods, _)) =
            match self.weighed(host, Inquiry::Answers(query), Model::likelihoods)? {
                Ok(weighed) => weighed,
                Err(notes) => return Ok(Explained { answers: Vec::new(), notes, complete: false }),
            };
        let (mut answers, mut chances) = (Vec::new(), Vec::new());
        for (&instance, likelihood) in model.instances.iter().zip(likelihoods) {
            let values = self.terms.arguments(instance);
            match likelihood {
                Likelihood::Always => answers.push((values.to_vec(), Vec::new())),
                Likelihood::Sometimes(_) => chances.push(values),
                Likelihood::Never => {}
            }
        }
        let (wording, mut notes) = (self.wording(), Vec::new());
        if !chances.is_empty() {
            let named =
                chances.iter().take(MOST_NAMED).map(|values| wording.bindings_in_words(query, values));
            let named =
                named.collect::<Vec<_>>().join("; ") + if chances.len() > MOST_NAMED { "; …" } else { "" };
            let which = if query.is_closed() { named } else { format!(" for {named}") };
            let query = wording.query_code(query);
            notes.push(format!(
                "it holds in some worlds and not in others{which}; predict {query} weighs them"
            ));
        }
        Ok(Explained { answers, complete: chances.is_empty(), notes })
    }

    /// Makes all the observations or none. An error comes with the place, among them, of the one that it is about.
    pub(super) fn observe(
        &mut self,
        host: &mut dyn Host,
        goals: Vec<Clause>,
    ) -> Result<Weight, (usize, Problem)> {
        let last = goals.len().saturating_sub(1);
        let weighed = self
            .weigh(host, Inquiry::Observing(&goals), Model::likelihoods)
            .map_err(|error| (last, error))?;
        let error = match weighed {
            Ok(Ok((model, (likelihoods, _)))) => match likelihoods[..] {
                [likelihood] if likelihood != Likelihood::Never => {
                    self.declare(Declared::Observed, goals);
                    return Ok(likelihood.into());
                }
                _ => {
                    let (goal, is_alone) = (goals[last].head, model.evidence.is_empty());
                    ChoiceError::Impossible { clause: None, goal, value: true, is_alone }
                }
            },
            Ok(Err(notes)) => {
                let problem =
                    Problem::new("whether this observation is possible is unknown, so it was not made");
                return Err((last, Problem { hint: notes.into_iter().next(), ..problem }));
            }
            Err(error) => error,
        };
        let at = goals
            .iter()
            .position(|own| matches!(error, ChoiceError::Impossible { goal, .. } if goal == own.head));
        let problem = self.wording().choice_problem(error);
        Err(match at {
            Some(at) => (at, problem.hint("so it was not observed")),
            None => (last, problem),
        })
    }

    /// An observation that is typed, which is acknowledged with how likely it was.
    pub(super) fn enter_observation(&mut self, host: &mut dyn Host, goals: Vec<Clause>) -> Done {
        let text: String = goals.iter().map(|goal| self.wording().evidence_code(goal.head, true).0).collect();
        let weight = self.observe(host, goals).map_err(|error| error.1)?;
        self.commit(host, || format!("observe {text}"))?;
        host.show(&Outcome::message(format!("observed {text}, which had probability {weight}")));
        Ok(())
    }
}

fn model(space: &mut Workspace, inquiry: Inquiry) -> Result<Model, Interruption> {
    let mut grounder = Grounder::new(space, Dialogue::Open);
    let (mut observations, mut evidence) =
        (Vec::from_iter(space.kb.observations().map(|one| one.1)), Vec::new());
    let whether = |query: &Query| Question { head: Term::name(symbol::YES), query: query.0.clone() };
    let questions = match inquiry {
        Inquiry::Instances(query) => {
            vec![Question { head: space.terms.join(symbol::AND, query.body()), query: query.0.clone() }]
        }
        Inquiry::Whether(query) => vec![whether(query)],
        Inquiry::Declared => declared_queries(space, &mut grounder)?,
        Inquiry::Answers(query) => {
            return Model::new(
                space,
                grounder,
                &[Question { head: query.0.head, query: query.0.clone() }],
                evidence,
            );
        }
        Inquiry::Observing(goals) => {
            observations.extend(goals.iter().map(|goal| goal.head));
            Vec::from_iter(observations.pop().map(|last| whether(&Query::of_goal(space.terms, last))))
        }
    };
    // In a program that is not ProbLog's, `evidence` is a predicate like any other.
    if space.kb.has_choices() || matches!(inquiry, Inquiry::Declared) {
        evidence = Evidence::declared(space, &mut grounder)?;
    }
    for goal in observations {
        evidence.push(Evidence::observed(space, &mut grounder, goal)?);
    }
    Model::new(space, grounder, &questions, evidence)
}

//! Stepping through the bottom-up procedure: choose which selectable clause fires.

use super::{MOST_CHOICES, Order, Stepping};
use crate::commands::table::Done;
use crate::engine::bottom_up::{Consequences, Instance};
use crate::engine::{Abort, Engine, Justification};
use crate::logic::{Query, Term};
use crate::outcome::{BottomUpTrace, Choice, Choices, Cited, Growth, counted};
use crate::outcome::{Outcome, Problem};
use crate::session::{Host, Session};
use crate::trace::bottom_up::{Ending, derived, grow, set};

pub struct BottomUpStepper {
    query: Option<Query>,
    givens: Vec<(Term, Justification)>,
    pub consequences: Consequences,
    /// What each command added.
    history: Vec<Vec<Instance>>,
    shown: Vec<Growth>,
}

/// How many instances of one clause are listed.
const MOST_INSTANCES: usize = 6;

impl Session {
    pub(crate) fn step_bottom_up(&mut self, host: &mut dyn Host, query: Option<Query>) -> Done {
        let givens = self.givens(host, query.as_ref())?;
        let mut consequences = self.consequences(query.as_ref(), &givens)?;
        let shown = vec![grow(&self.context(), &mut consequences, &[])];
        let mut stepper = BottomUpStepper { query, givens, consequences, history: Vec::new(), shown };
        let advice = ":choose N fires clause N; :next, :back, :run and :stop do the rest";
        let done = stepper.show(self, host, stepper.shown.clone(), Vec::new(), Some(advice));
        self.asking.stepping = Some(Stepping::BottomUp(Box::new(stepper)));
        done
    }
}

impl BottomUpStepper {
    pub fn position(&self) -> String {
        format!("C{}", self.consequences.atoms.len())
    }

    pub fn obey(&mut self, session: &mut Session, host: &mut dyn Host, order: Order) -> Done {
        let (before, mut notes) = (self.shown.len(), Vec::new());
        let problem = |session: &Session, abort: Abort| session.abort_problem(abort, None);
        let instances = match order {
            Order::Select(_) => {
                return Err(
                    Problem::new("bottom-up there is no atom to select").hint(":choose N fires clause N")
                );
            }
            Order::Back => return self.back(session, host),
            Order::Choose(number, instance) => vec![self.chosen(session, number, instance.unwrap_or(1))?],
            Order::Next => self
                .consequences
                .selectable(&mut session.context(), 1)
                .map_err(|abort| problem(session, abort))?,
            Order::Run => {
                let (budget, mut added) = (session.budget(), Vec::new());
                let ending = session.grow_on(
                    &mut self.consequences,
                    self.query.as_ref(),
                    false,
                    &budget,
                    &mut |growth, instances| {
                        self.shown.push(growth);
                        added.extend(instances);
                    },
                );
                match ending {
                    Ok(Ending::OutOfRoom) => {
                        notes.push(format!("paused after {}; :run goes on", counted(added.len(), "step")))
                    }
                    Err(Abort::Stop(stop)) => notes.push(problem(session, stop.into()).message),
                    // An error comes up again when the choices are listed.
                    _ => {}
                }
                added
            }
        };
        if !matches!(order, Order::Run) && !instances.is_empty() {
            self.shown.push(grow(&session.context(), &mut self.consequences, &instances));
        }
        self.history.extend(Some(instances).filter(|instances| !instances.is_empty()));
        self.show(session, host, self.shown[before..].to_vec(), notes, None)
    }

    fn chosen(&mut self, session: &mut Session, number: usize, instance: usize) -> Result<Instance, Problem> {
        let id = session.numbered_clause(number)?;
        let found = self.consequences.instances_of(&mut session.context(), id, instance.max(MOST_INSTANCES));
        let cited = Cited::new(&session.kb, &session.terms, id);
        match found.map_err(|abort| session.abort_problem(abort, None))? {
            Err(obstacle) => Err(Problem::new(format!(
                "clause {number} cannot be selected: {}",
                session.obstacle_in_words(id, obstacle)
            ))
            .detail(cited)),
            Ok(instances) => {
                instance.checked_sub(1).and_then(|at| instances.get(at).cloned()).ok_or_else(|| {
                    let count = counted(instances.len(), "instance");
                    Problem::new(format!(
                        "there is no instance {instance}: clause {number} has {count} that can be selected"
                    ))
                    .detail(cited)
                })
            }
        }
    }

    fn back(&mut self, session: &mut Session, host: &mut dyn Host) -> Done {
        if self.history.is_empty() {
            return Err(Problem::new("there is no step to take back: C is empty"));
        }
        self.consequences = session.consequences(self.query.as_ref(), &self.givens)?;
        self.history.pop();
        let cx = session.context();
        self.history.iter().flatten().for_each(|instance| _ = self.consequences.add(&cx, instance));
        self.shown.truncate(self.consequences.atoms.len() + 1);
        let now = Growth { added: Vec::new(), set: set(cx.terms, &self.consequences.atoms) };
        let notes = now
            .set
            .is_none()
            .then(|| format!("C has {} again", counted(self.consequences.atoms.len(), "atom")));
        self.show(
            session,
            host,
            now.set.is_some().then_some(now).into_iter().collect(),
            notes.into_iter().collect(),
            None,
        )
    }

    /// Shows the new states of C, and then how things end or what can be selected.
    fn show(
        &mut self,
        session: &mut Session,
        host: &mut dyn Host,
        steps: Vec<Growth>,
        notes: Vec<String>,
        advice: Option<&str>,
    ) -> Done {
        let mut trace = BottomUpTrace { steps, notes, ..BottomUpTrace::default() };
        let query = self.query.clone();
        let outlook = self.outlook(session).and_then(|(answer, choices)| {
            let ending = if answer.is_some() {
                Some(Ending::QueryHolds)
            } else {
                choices.choices.is_empty().then_some(Ending::FixedPoint)
            };
            ending.map_or(Ok(()), |ending| {
                session.conclude(&mut trace, &self.consequences, query.as_ref(), ending)
            })?;
            Ok((answer, choices))
        });
        session
            .keep_figure(Outcome::Consequences(BottomUpTrace { steps: self.shown.clone(), ..trace.clone() }));
        host.show(&Outcome::Consequences(trace));
        session.asking.last = None;
        match (outlook.map_err(|abort| session.abort_problem(abort, query.as_ref()))?, &query) {
            ((Some((answer, proof)), _), Some(query)) => session.reached(host, query, answer, proof),
            ((_, choices), _) if !choices.choices.is_empty() => {
                host.show(&Outcome::Choices(Choices { advice: advice.map(str::to_owned), ..choices }))
            }
            (_, Some(query)) => session.answer_below_figure(host, query, Engine::BottomUp)?,
            (_, None) => {}
        }
        Ok(())
    }

    /// The answer to a closed query, if it holds in C; and the instances that can be selected.
    fn outlook(&mut self, session: &mut Session) -> Result<(Option<Answered>, Choices), Abort> {
        let cx = &mut session.context();
        let answer = self
            .query
            .as_ref()
            .filter(|query| query.is_closed())
            .map_or(Ok(None), |query| self.consequences.answer(cx, query))?;
        let (instances, mut choices) =
            (self.consequences.selectable(cx, MOST_CHOICES * 50)?, Choices::default());
        for run in instances.chunk_by(|a, b| a.justification == b.justification) {
            choices.more |= run.len() > MOST_INSTANCES;
            for (number, instance) in (1..).zip(run).take(MOST_INSTANCES) {
                let command = match instance.justification {
                    Justification::Clause(id) if run.len() > 1 => {
                        format!(":choose {} {number}", cx.kb.number(id))
                    }
                    Justification::Clause(id) => format!(":choose {}", cx.kb.number(id)),
                    _ => ":next".to_owned(),
                };
                let derived = derived(cx, instance);
                choices.choices.push(Choice { command, reason: derived.reason, adds: Some(derived.atom) });
            }
        }
        choices.more |= choices.choices.len() > MOST_CHOICES;
        choices.choices.truncate(MOST_CHOICES);
        Ok((answer, choices))
    }
}

/// An instance of the query's head, and its proof.
type Answered = (Term, crate::engine::Proof);

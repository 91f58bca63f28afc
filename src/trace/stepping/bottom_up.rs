//! Stepping through the bottom-up procedure: choose which selectable clause fires.

use super::{MOST_CHOICES, StepCommand, Stepping, numbered_clause};
use crate::engine::bottom_up::{Consequences, Instance};
use crate::engine::{Abort, Engine, Justification};
use crate::logic::{Query, Term};
use crate::outcome::{BottomUpTrace, Choice, Choices, Cited, Done, Growth, Outcome, Problem, counted};
use crate::syntax::Printer;
use crate::trace::Environment;
use crate::trace::bottom_up::{
    Ending, conclude, consequences, derived, givens, grow, grow_on, obstacle_in_words, set,
};

pub struct BottomUpStepper {
    query: Option<Query>,
    givens: Vec<(Term, Justification)>,
    pub consequences: Consequences,
    /// What each command added.
    history: Vec<Vec<Instance>>,
    shown: Vec<Growth>,
    has_ended: bool,
}

/// How many instances of one clause are listed.
const MOST_INSTANCES: usize = 6;
/// How many instances of all the clauses are looked through for one that adds an atom.
const MOST_SEARCHED: usize = 10_000;

/// Begins to step. An error in listing the first choices comes with the stepper, which can still be used.
pub fn step_bottom_up(env: &mut dyn Environment, query: Option<Query>) -> Result<(Stepping, Done), Problem> {
    let givens = givens(env, query.as_ref())?;
    let mut consequences = consequences(env, query.as_ref(), &givens)?;
    let shown = vec![grow(&env.context(), &mut consequences, &[])];
    let mut stepper =
        BottomUpStepper { query, givens, consequences, history: Vec::new(), shown, has_ended: false };
    let advice = ":choose N fires clause N; :next, :back, :run and :stop do the rest";
    let done = stepper.show(env, stepper.shown.clone(), Vec::new(), Some(advice));
    Ok((Stepping::BottomUp(Box::new(stepper)), done))
}

impl BottomUpStepper {
    pub fn position(&self) -> String {
        format!("C{}", self.consequences.atoms.len())
    }

    #[cfg(feature = "web")]
    pub fn state(&self, wording: crate::outcome::Wording) -> super::SteppingState {
        let query = self.query.as_ref().map(|query| format!(" {}", wording.query_code(query)));
        super::SteppingState {
            command: format!(":step bu{}", query.unwrap_or_default()),
            can_go_back: !self.history.is_empty(),
            can_go_on: !self.has_ended,
        }
    }

    pub fn execute(&mut self, env: &mut dyn Environment, command: StepCommand) -> Done {
        let (before, mut notes) = (self.shown.len(), Vec::new());
        let problem = |env: &dyn Environment, abort: Abort| env.wording().abort_problem(abort, None);
        let instances = match command {
            StepCommand::Select(_) => {
                return Err(
                    Problem::new("bottom-up there is no atom to select").hint(":choose N fires clause N")
                );
            }
            StepCommand::Back => return self.back(env),
            StepCommand::Choose(number, instance) => vec![self.chosen(env, number, instance.unwrap_or(1))?],
            StepCommand::Add(atom) => vec![self.adding(env, atom)?],
            StepCommand::Next => {
                self.consequences.selectable(&mut env.context(), 1).map_err(|abort| problem(env, abort))?
            }
            StepCommand::Run => {
                let (budget, mut added) = (env.budget(), Vec::new());
                let ending = grow_on(
                    env,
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
                    Err(Abort::Stop(stop)) => notes.push(problem(env, stop.into()).message),
                    // An error comes up again when the choices are listed.
                    _ => {}
                }
                added
            }
        };
        if !matches!(command, StepCommand::Run) && !instances.is_empty() {
            self.shown.push(grow(&env.context(), &mut self.consequences, &instances));
        }
        self.history.extend(Some(instances).filter(|instances| !instances.is_empty()));
        self.show(env, self.shown[before..].to_vec(), notes, None)
    }

    fn chosen(
        &mut self,
        env: &mut dyn Environment,
        number: usize,
        instance: usize,
    ) -> Result<Instance, Problem> {
        let id = numbered_clause(env.kb(), number)?;
        let found = self.consequences.instances_of(&mut env.context(), id, instance.max(MOST_INSTANCES));
        let cited = Cited::new(env.kb(), env.terms(), id);
        match found.map_err(|abort| env.wording().abort_problem(abort, None))? {
            Err(obstacle) => Err(Problem::new(format!(
                "clause {number} cannot be selected: {}",
                obstacle_in_words(env, id, obstacle)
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

    /// The first selectable instance whose head is `atom`, or an instance of it.
    fn adding(&mut self, env: &mut dyn Environment, atom: Term) -> Result<Instance, Problem> {
        let selectable = self.consequences.selectable(&mut env.context(), MOST_SEARCHED);
        let selectable = selectable.map_err(|abort| env.wording().abort_problem(abort, None))?;
        let (terms, is_whole) = (env.terms(), selectable.len() < MOST_SEARCHED);
        selectable.into_iter().find(|instance| terms.is_instance(instance.head, atom)).ok_or_else(|| {
            let text = Printer::new(terms).goal(atom);
            if self.consequences.atoms.contains(&atom) {
                Problem::new(format!("{text} is in C already"))
            } else if is_whole {
                Problem::new(format!("no clause that can be selected adds {text}"))
                    .hint(":choose N says why clause N cannot be selected")
            } else {
                Problem::new(format!("there are too many choices to look for {text} among them"))
                    .hint("give the number of its clause")
            }
        })
    }

    fn back(&mut self, env: &mut dyn Environment) -> Done {
        if self.history.is_empty() {
            return Err(Problem::new("there is no step to take back: C is empty"));
        }
        self.consequences = consequences(env, self.query.as_ref(), &self.givens)?;
        self.history.pop();
        let cx = env.context();
        self.history.iter().flatten().for_each(|instance| _ = self.consequences.add(&cx, instance));
        self.shown.truncate(self.consequences.atoms.len() + 1);
        let (steps, notes) = match set(cx.terms, &self.consequences.atoms) {
            None => {
                (Vec::new(), vec![format!("C has {} again", counted(self.consequences.atoms.len(), "atom"))])
            }
            set => (vec![Growth { added: Vec::new(), set }], Vec::new()),
        };
        self.show(env, steps, notes, None)
    }

    /// Shows the new states of C, and then how things end or what can be selected.
    fn show(
        &mut self,
        env: &mut dyn Environment,
        steps: Vec<Growth>,
        notes: Vec<String>,
        advice: Option<&str>,
    ) -> Done {
        let mut trace = BottomUpTrace { steps, notes, ..BottomUpTrace::default() };
        let query = self.query.clone();
        let answer_and_choices = self.answer_and_choices(env).and_then(|(answer, choices)| {
            let ending = if answer.is_some() {
                Some(Ending::QueryHolds)
            } else {
                choices.choices.is_empty().then_some(Ending::FixedPoint)
            };
            ending.map_or(Ok(()), |ending| {
                conclude(env, &mut trace, &self.consequences, query.as_ref(), ending)
            })?;
            Ok((answer, choices))
        });
        self.has_ended = trace.ending.is_some();
        env.keep_stepped(Outcome::Consequences(BottomUpTrace { steps: self.shown.clone(), ..trace.clone() }));
        env.show(&Outcome::Consequences(trace));
        env.forget_answers();
        let (answer, choices) =
            answer_and_choices.map_err(|abort| env.wording().abort_problem(abort, query.as_ref()))?;
        match (answer, &query) {
            (Some((answer, proof)), Some(query)) => env.reached(query, answer, proof, Default::default()),
            _ if !choices.choices.is_empty() => {
                env.show(&Outcome::Choices(Choices { advice: advice.map(str::to_owned), ..choices }))
            }
            (_, Some(query)) => env.answer_below_figure(query, Engine::BottomUp)?,
            (_, None) => {}
        }
        Ok(())
    }

    /// The answer to a closed query, if it holds in C; and the instances that can be selected.
    fn answer_and_choices(
        &mut self,
        env: &mut dyn Environment,
    ) -> Result<(Option<Answered>, Choices), Abort> {
        let cx = &mut env.context();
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

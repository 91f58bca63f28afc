//! While stepping, the next answer clause or set may be typed in place of a choice.

use super::Session;
use crate::engine::Justification;
use crate::exercises::typed_step::{self, Choice};
use crate::logic::Term;
use crate::outcome::{Done, Host, Outcome, Problem, TopDownEvent};
use crate::trace::{StepCommand, Stepping};

/// How many instances of the clauses are looked through for the one that adds an atom.
const MOST_INSTANCES: usize = 10_000;

/// Leaves out the choices, where the next one has been made already.
struct WithoutChoices<'a>(&'a mut dyn Host);

impl Host for WithoutChoices<'_> {
    fn show(&mut self, outcome: &Outcome) {
        if !matches!(outcome, Outcome::Choices(_)) {
            self.0.show(outcome);
        }
    }
}

impl Session {
    pub fn is_typed_step(&self, text: &str) -> bool {
        let is_step = |stepping| typed_step::is_step(text, matches!(stepping, &Stepping::BottomUp(_)));
        self.asking.stepping.as_ref().is_some_and(is_step)
    }

    /// Takes `text` as the next step, or says why not. Returns false if it is not meant as one.
    pub(super) fn take_typed_step(&mut self, host: &mut dyn Host, text: &str) -> bool {
        let is_step = self.is_typed_step(text);
        let Some(mut stepping) = self.asking.stepping.take_if(|_| is_step) else { return false };
        let done = self.step_to(host, &mut stepping, text);
        self.asking.stepping = Some(stepping);
        Session::report(host, done);
        true
    }

    fn step_to(&mut self, host: &mut dyn Host, stepping: &mut Stepping, text: &str) -> Done {
        let added = match stepping {
            Stepping::BottomUp(stepper) => {
                typed_step::bottom_up(self.context(), &stepper.consequences.atoms, text)?
            }
            Stepping::TopDown(stepper) => {
                let present = match stepper.derivation(self.wording()).steps.pop().map(|step| step.event) {
                    Some(TopDownEvent::Gamma { answer_clause, .. }) => answer_clause.text(),
                    _ => String::new(),
                };
                let opens_library = self.settings.options.opens_library;
                let Choice { atom, number } =
                    typed_step::top_down(self.context(), &present, text, opens_library)?;
                stepping.execute(&mut self.tracing(&mut WithoutChoices(host)), StepCommand::Select(atom))?;
                let command = number.map_or(StepCommand::Next, |number| StepCommand::Choose(number, None));
                return stepping.execute(&mut self.tracing(host), command);
            }
        };
        for (place, &atom) in added.iter().enumerate() {
            let command = self.command_that_adds(stepping, atom)?;
            match place + 1 == added.len() {
                true => stepping.execute(&mut self.tracing(host), command)?,
                false => stepping.execute(&mut self.tracing(&mut WithoutChoices(host)), command)?,
            }
        }
        Ok(())
    }

    fn command_that_adds(&mut self, stepping: &mut Stepping, atom: Term) -> Result<StepCommand, Problem> {
        let by_next = || Problem::new("that step is legal, but here only :next can take it");
        let Stepping::BottomUp(stepper) = stepping else { return Err(by_next()) };
        let selectable = stepper.consequences.selectable(&mut self.context(), MOST_INSTANCES);
        let selectable = selectable.map_err(|abort| self.wording().abort_problem(abort, None))?;
        let place = selectable.iter().position(|instance| instance.head == atom).ok_or_else(by_next)?;
        let Justification::Clause(id) = selectable[place].justification else {
            return if place == 0 { Ok(StepCommand::Next) } else { Err(by_next()) };
        };
        let instances = stepper.consequences.instances_of(&mut self.context(), id, MOST_INSTANCES);
        let instances = instances.map_err(|abort| self.wording().abort_problem(abort, None))?;
        let place = instances.ok().and_then(|all| all.iter().position(|instance| instance.head == atom));
        Ok(StepCommand::Choose(self.kb.number(id).0 as usize, Some(place.ok_or_else(by_next)? + 1)))
    }
}

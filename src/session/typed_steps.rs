//! While stepping, the next answer clause or set may be typed in place of a choice.

use super::Session;
use crate::exercises::typed_step::{self, Choice};
use crate::outcome::{Done, Host, InView, Outcome, TopDownEvent};
use crate::trace::{StepCommand, Stepping};

/// Leaves out the choices, where the next one has been made already.
struct WithoutChoices<'a>(&'a mut dyn Host);

impl Host for WithoutChoices<'_> {
    fn show(&mut self, outcome: &Outcome) {
        if !matches!(outcome, Outcome::Choices(_)) {
            self.0.show(outcome);
        }
    }

    fn keep_in_view(&mut self, view: InView) {
        self.0.keep_in_view(view);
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
            let command = StepCommand::Add(atom);
            match place + 1 == added.len() {
                true => stepping.execute(&mut self.tracing(host), command)?,
                false => stepping.execute(&mut self.tracing(&mut WithoutChoices(host)), command)?,
            }
        }
        Ok(())
    }
}

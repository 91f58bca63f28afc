//! Ground instances, the result of a substitution, and the steps to a unifier.

use crate::outcome::{Application, Equation, GroundInstance, GroundInstances, Unification};
use crate::render::{Line, Page, Style};

pub fn ground(page: &mut Page, found: &GroundInstances) {
    page.prose(&found.summary());
    let row = |ground: &GroundInstance| {
        let line = Line::of(Style::ClauseNumber, format!("({}) ", ground.clause)).code(&ground.instance);
        (line, Line::of(Style::Aside, ground.substitution.clone().unwrap_or_default()))
    };
    page.annotated(found.instances.iter().map(row));
    page.notes(&found.notes);
}

pub fn apply(page: &mut Page, application: &Application) {
    page.styled(Style::Code, &application.result);
    page.notes(&application.notes);
}

pub fn unify(page: &mut Page, unification: &Unification) {
    let row = |step: &Equation| (Line::of(Style::Code, &step.equation), Line::of(Style::Aside, &step.action));
    page.annotated(unification.steps.iter().map(row));
    if let Some((unifier, instance)) = unification.unifier.as_ref().zip(unification.instance.as_ref()) {
        page.line(&Line::of(Style::Good, "most general unifier").plain(": ").code(unifier));
        page.line(&Line::of(Style::Plain, "both become ").code(instance));
    }
    if let Some(failure) = &unification.failure {
        page.paragraph(Line::of(Style::Bad, "no unifier").plain(": "), failure);
    }
    page.notes(&unification.notes);
}

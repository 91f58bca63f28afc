//! A sheet in plain text, read as a form: a name, and a box for each question.
//!
//! The sheet is all that a student's page has, so the clauses and the tasks are read back out of it. The form has no
//! other store: its text is the sheet, with each answer under its question.

mod legibility;
mod next_steps;
mod tasks;
#[cfg(test)]
mod tests;

use serde::Serialize;

pub use self::legibility::Legibility;
pub use self::next_steps::NextSteps;
use self::tasks::SheetTask;
use super::headings::{FILLED_IN_BY, SheetHeading};
use super::listing::Listing;
use super::submission::Place;
use super::{Passage, PosedQuestion, Question, Section, comments, part_of};
use crate::exercises::checker::Checked;
use crate::exercises::notation;
use crate::logic::Terms;
use crate::syntax::Dialect;
use crate::syntax::lexer::{self, Kind};
use crate::trace::Environment;

#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Form {
    pub title: Option<String>,
    pub student: String,
    pub sections: Vec<FormSection>,
    pub questions: Vec<FormQuestion>,
}

#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct FormSection {
    pub heading: Option<String>,
    /// The clauses given in this section, as the sheet has them.
    pub clauses: String,
    /// The given clauses, and each of the student's definitions in this section that can be read.
    pub program: String,
    pub is_prolog: bool,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct FormQuestion {
    pub name: String,
    pub points: String,
    pub wording: Vec<String>,
    /// Its place among the sections.
    pub section: usize,
    /// Absent if the wording has been changed beyond recognition.
    pub task: Option<SheetTask>,
    /// The sheet's text between the answer before and this one, without the student's name.
    pub lead: String,
    pub answer: String,
}

/// What the form tells the student about one answer box.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Appraisal {
    pub legibility: Legibility,
    /// For a derivation or a tree.
    pub steps: Option<NextSteps>,
}

fn passage(text: &str) -> Passage {
    let lines = comments::by_line(notation::numbered(text));
    Passage { file: String::new(), dialect: Dialect::Textbook, place: Place::Headed(0), lines }
}

impl Form {
    /// Nothing, unless the text has a question's heading.
    pub fn read(text: &str) -> Option<Form> {
        let mut form = Form { sections: vec![FormSection::default()], ..Form::default() };
        let (mut lines, mut lead) = (text.lines().peekable(), String::new());
        while let Some(line) = lines.next() {
            if let Some(student) = line.strip_prefix(FILLED_IN_BY).filter(|_| form.questions.is_empty()) {
                student.trim().clone_into(&mut form.student);
                continue;
            }
            if form.title.is_none() && form.questions.is_empty() {
                form.title = line.strip_prefix("% ").map(String::from);
            }
            lead.extend([line, "\n"]);
            match SheetHeading::read(line) {
                Some(SheetHeading::Section(heading)) => {
                    let (heading, clauses) = (Some(heading.to_owned()), form.sections[0].clauses.clone());
                    form.sections.push(FormSection { heading, clauses, ..FormSection::default() });
                }
                Some(SheetHeading::Question { name, points }) => {
                    let mut wording = Vec::new();
                    let is_boxed = |line: &&str| SheetHeading::read(line).is_none();
                    while let Some(line) = lines.next_if(|line| is_boxed(line) && line.starts_with('%')) {
                        lead.extend([line, "\n"]);
                        wording.push(line[1..].trim().to_owned());
                    }
                    let answer = std::iter::from_fn(|| lines.next_if(is_boxed));
                    let answer: Vec<&str> = answer.skip_while(|line| line.trim().is_empty()).collect();
                    form.questions.push(FormQuestion {
                        name: name.to_owned(),
                        points: points.to_owned(),
                        task: SheetTask::from_wording(&wording),
                        wording,
                        section: form.sections.len() - 1,
                        lead: std::mem::take(&mut lead),
                        answer: answer.join("\n").trim_end().to_owned(),
                    });
                }
                // A student may have written their name among the clauses.
                None if lexer::tokens(line).last().is_some_and(|last| last.kind == Kind::Period) => {
                    form.sections.last_mut()?.clauses.extend([line, "\n"]);
                }
                None => {}
            }
        }
        // What follows a section's heading and no question would be lost from the form.
        let last = form.questions.last_mut()?;
        last.answer.extend((!lead.is_empty()).then(|| format!("\n{}", lead.trim_end())));
        form.gather_programs();
        Some(form)
    }

    fn gather_programs(&mut self) {
        for (place, section) in self.sections.iter_mut().enumerate() {
            // The given clauses are read for the operators that they declare.
            let terms = &mut Terms::default();
            Listing::read(terms, &passage(&section.clauses));
            section.program.clone_from(&section.clauses);
            for question in self.questions.iter().filter(|question| question.section == place) {
                let Some(task) = &question.task else { continue };
                section.is_prolog |= task.is_prolog;
                let answer = passage(&question.answer);
                if task.defines.is_some() && legibility::of_clauses(&Listing::read(terms, &answer)).is_none()
                {
                    section.program.extend([&question.answer, "\n"]);
                }
            }
        }
    }
}

impl FormQuestion {
    /// `env` has the clauses of its section.
    pub fn appraise(&self, env: &mut dyn Environment) -> Appraisal {
        let question = self.task.as_ref().and_then(|task| task.question(env.context().terms, &self.wording));
        let appraisal = question.and_then(|question| appraise(env, question, &passage(&self.answer)).ok());
        appraisal.unwrap_or(Appraisal { legibility: Legibility::Unknown, steps: None })
    }
}

fn appraise(env: &mut dyn Environment, question: Question, answer: &Passage) -> Checked<Appraisal> {
    if let Some(legibility) = legibility::without_key(&mut env.context(), &question, answer) {
        return Ok(Appraisal { legibility, steps: None });
    }
    // The key to any other question follows from the clauses, so the marker itself can say what it would set aside.
    let given = part_of(env.kb(), env.terms(), |_, _| true);
    let posed = PosedQuestion::new(env, &given, &[], &[], question)?;
    let (terms, budget) = (env.terms().clone(), env.budget());
    let section = Section { title: None, terms, given, questions: Vec::new(), budget };
    let legibility = legibility::to_marker(&section, &posed, answer);
    Ok(Appraisal { legibility, steps: next_steps::after(&section, &posed, &answer.lines).ok().flatten() })
}

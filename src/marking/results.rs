//! A class once it is marked: the machine's marks, people's decisions over them, and what goes back to the students.

use super::decisions::{Decisions, MarksFile};
use super::feedback::Feedback;
use super::layout::{Class, Submission};
use crate::exercises::assignment::Assignment;
use crate::outcome::{Done, Marks, Problem};
use crate::render::{self, Look, text_of};

/// A class's automatic marks. Marking is slow, so they are kept while people's decisions are added and changed.
pub struct MarkedClass {
    pub class: Class,
    /// In the order of the submissions.
    pub marks: Vec<Marks>,
    /// For each question, the right answer that students may be shown.
    pub keys: Vec<Vec<String>>,
    questions: Vec<String>,
}

/// The marks as they stand after people's decisions.
pub struct Results<'a> {
    marked: &'a MarkedClass,
    pub marks: Vec<Marks>,
    pub warnings: Vec<Problem>,
    /// The first now has a row for each answer that awaits a person.
    pub files: Vec<MarksFile>,
}

impl MarkedClass {
    /// `after` is told of each student who has been marked, and how many have. It may end the marking.
    pub fn new(
        assignment: &Assignment,
        class: Class,
        mut after: impl FnMut(&Submission, usize) -> Done,
    ) -> Result<MarkedClass, Problem> {
        let mut marks = Vec::new();
        for submission in &class.submissions {
            marks.push(super::mark(assignment, submission));
            after(submission, marks.len())?;
        }
        let questions = assignment.questions().map(|(_, posed)| posed.question.name.clone()).collect();
        Ok(MarkedClass { class, marks, keys: assignment.keys_for_feedback(), questions })
    }

    pub fn decisions(&self, files: Vec<MarksFile>, warnings: &mut Vec<Problem>) -> Decisions {
        Decisions::new(files, &self.class.submissions, &self.questions, warnings)
    }

    pub fn results(&self, files: Vec<MarksFile>) -> Results<'_> {
        let (mut marks, mut warnings) = (self.marks.clone(), Vec::new());
        let mut decisions = self.decisions(files, &mut warnings);
        for (student, marks) in marks.iter_mut().enumerate() {
            decisions.apply(student, marks, &mut warnings);
        }
        Results { marked: self, marks, warnings, files: decisions.files }
    }
}

impl Results<'_> {
    /// A file for each student. Those that are `for_platform` are named as it takes them back.
    pub fn feedback(&mut self, look: Look, for_platform: bool) -> Feedback {
        let mut feedback = Feedback::default();
        for (submission, marks) in self.marked.class.submissions.iter().zip(&self.marks) {
            let text = text_of(look, |page| render::marks::feedback(page, marks, &self.marked.keys)) + "\n";
            if !for_platform {
                feedback.add(&marks.student, text);
            } else if !feedback.add_for_platform(submission, text) {
                let warning =
                    Problem::new(format!("the platform will not take the feedback for {}", marks.student));
                self.warnings.push(warning.hint("it is in the zip, to be handed on by other means"));
            }
        }
        feedback
    }
}

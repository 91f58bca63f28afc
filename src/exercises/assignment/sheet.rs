//! What is handed out: the given clauses and the questions, section by section.

use super::{Assignment, PosedQuestion, Section, Task};
use crate::outcome::{Code, QuestionSheet, SheetQuestion, SheetSection, Wording};
use crate::syntax::Printer;

impl Section {
    fn declarations(&self) -> Vec<Code> {
        let wording = Wording { kb: &self.given, terms: &self.terms, limits: self.budget.limits };
        wording.spell_all(self.given.declarations().map(|(_, declaration)| declaration))
    }

    /// A printer that uses Prolog's syntax if every question of the section is marked as Prolog runs.
    pub fn printer(&self) -> Printer<'_> {
        Printer::new(&self.terms).as_prolog(self.questions.iter().all(|posed| posed.question.is_prolog()))
    }

    fn statements(&self) -> Vec<String> {
        let printer = self.printer().whole();
        self.given.clauses().map(|id| printer.statement(self.given.clause(id))).collect()
    }
}

/// The length of the longest common prefix of `lists`.
fn shared<T: PartialEq>(lists: &[Vec<T>]) -> usize {
    let alike = |list: &Vec<T>| list.iter().zip(&lists[0]).take_while(|(own, first)| own == first).count();
    lists.iter().map(alike).min().unwrap_or(0)
}

/// Each statement with its number beside it, if that may be cited. `before` clauses stand before them.
fn numbered(statements: &[String], before: usize, is_cited: bool) -> impl Iterator<Item = Code> {
    let width = statements.iter().map(|text| text.chars().count()).filter(|&own| own < 70).max().unwrap_or(0);
    let line = move |(number, text): (usize, &String)| {
        Code(if is_cited { format!("{text:width$}  % ({number})") } else { text.clone() })
    };
    (before + 1..).zip(statements).map(line)
}

impl Assignment {
    /// `Section 2: Lists`, or nothing for an only section without a title.
    pub fn heading(&self, place: usize) -> Option<String> {
        match (&self.sections.get(place)?.title, self.sections.len()) {
            (Some(title), _) => Some(format!("Section {}: {title}", place + 1)),
            (None, 1) => None,
            (None, _) => Some(format!("Section {}", place + 1)),
        }
    }

    pub fn sheet(&self, with_key: bool) -> QuestionSheet {
        let declarations: Vec<Vec<Code>> = self.sections.iter().map(Section::declarations).collect();
        let statements: Vec<Vec<String>> = self.sections.iter().map(Section::statements).collect();
        let (declared, stated) = (shared(&declarations), shared(&statements));
        let cites = |section: &Section| {
            section.questions.iter().map(|posed| &posed.question.task).any(|task| task.is_derivation())
        };
        let question = |posed: &PosedQuestion| SheetQuestion {
            name: posed.question.name.clone(),
            points: posed.question.points,
            wording: posed.prompt.clone(),
            key: posed.key.iter().filter(|_| with_key).cloned().map(Code).collect(),
        };
        let section = |(place, section): (usize, &Section)| SheetSection {
            heading: self.heading(place),
            clauses: (declarations[place][declared..].iter().cloned())
                .chain(numbered(&statements[place][stated..], stated, cites(section)))
                .collect(),
            questions: section.questions.iter().map(question).collect(),
        };
        let mut clauses = Vec::new();
        if let Some((declarations, statements)) = declarations.first().zip(statements.first()) {
            clauses.extend_from_slice(&declarations[..declared]);
            clauses.extend(numbered(&statements[..stated], 0, self.sections.iter().any(cites)));
        }
        let sections = self.sections.iter().enumerate().map(section).collect();
        QuestionSheet { title: self.title.clone(), clauses, sections }
    }

    /// One right answer to each question. A definition's feedback is where it goes wrong, and its key stays with the
    /// lecturer.
    pub fn keys_for_feedback(&self) -> Vec<Vec<String>> {
        let is_kept = |posed: &PosedQuestion| matches!(posed.question.task, Task::Define(_) | Task::Essay);
        self.questions()
            .map(|(_, posed)| if is_kept(posed) { Vec::new() } else { posed.key.clone() })
            .collect()
    }
}

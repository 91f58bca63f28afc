//! Assignments: their questions, a key to each, and the marking of what a student hands in.
//!
//! An answer is checked against what the question asks, not against the key, so every right answer earns the points.

mod answers;
mod attempt;
mod choice;
mod comments;
mod completion;
mod databases;
mod datalog;
mod define;
mod derivations;
mod expected_answers;
mod forbidden;
#[cfg(any(test, feature = "web"))]
pub mod form;
mod headings;
mod hidden;
mod interpretations;
mod listing;
mod missing_answers;
mod modules;
mod outline;
mod program;
pub mod question;
mod question_options;
mod runner;
mod section;
mod sheet;
mod short_answer;
mod smaller_queries;
mod submission;
mod tree;
mod truth_values;
mod unifiers;
mod unseen;
mod variations;
mod written_answers;
mod written_unifier;

use rustc_hash::FxHashSet;

pub use self::attempt::{Attempt, Response};
#[cfg(feature = "marking")]
pub use self::headings::comparable;
use self::hidden::PredicateSource;
pub use self::question::{Question, Scheme, Task, Wanted};
pub use self::question_options::QuestionOption;
use self::section::Expectation;
pub use self::section::{Draft, PosedQuestion, Section};
use self::submission::Work;
pub use self::submission::{Document, Passage};
use super::checker::Unchecked;
use super::notation::Line;
use crate::kb::{KnowledgeBase, Origin};
use crate::logic::{Clause, Functor, Terms};
use crate::outcome::{MarkStatus, QuestionMark};
use crate::syntax::{Printer, SyntaxError};
use crate::trace::Environment;

pub struct Assignment {
    title: Option<String>,
    pub sections: Vec<Section>,
    /// The keys and their helpers, which no section may show.
    hidden: FxHashSet<PredicateSource>,
}

/// A copy of `kb` with only the clauses that `keeps` wants, numbered afresh.
fn part_of(kb: &KnowledgeBase, terms: &Terms, keeps: impl Fn(Functor, &Clause) -> bool) -> KnowledgeBase {
    let mut part = KnowledgeBase::default();
    for clause in kb.clauses().map(|id| kb.clause(id)) {
        if terms.functor(clause.head).is_some_and(|functor| keeps(functor, clause)) {
            part.tell(terms, clause.clone(), Origin::TYPED);
        }
    }
    kb.declarations().for_each(|(_, declaration)| part.declare(terms, declaration.clone(), Origin::TYPED));
    part.set_modules(kb.modules().clone());
    part
}

impl Assignment {
    pub fn new(title: Option<String>) -> Assignment {
        Assignment { title, sections: Vec::new(), hidden: FxHashSet::default() }
    }

    /// Notes the keys of a section. Those of all must be known before any is added, since sections share clauses.
    pub fn note_keys(&mut self, kb: &KnowledgeBase, terms: &Terms, draft: &Draft) {
        let hidden = hidden::predicates(kb, terms, draft);
        self.hidden.extend(hidden.into_iter().map(|functor| PredicateSource::of(terms, draft, functor)));
    }

    /// Adds a section whose clauses `env` has, and works out a key to each question. Says which have none.
    pub fn add(&mut self, env: &mut dyn Environment, draft: Draft) -> Vec<SyntaxError> {
        let is_hidden =
            |&functor: &Functor| self.hidden.contains(&PredicateSource::of(env.terms(), &draft, functor));
        let hidden: Vec<Functor> = env.kb().predicates().map(|own| own.functor).filter(is_hidden).collect();
        let given = hidden::given(env.kb(), env.terms(), &draft, &hidden);
        let asked: Vec<Functor> =
            draft.questions.iter().filter_map(|question| question.task.defined()).collect();
        let helpers: Vec<Functor> =
            hidden.iter().copied().filter(|functor| !asked.contains(functor)).collect();
        let mut names: Vec<String> =
            self.questions().map(|(_, posed)| headings::comparable(&posed.question.name)).collect();
        let (mut questions, mut mistakes) = (Vec::new(), Vec::new());
        for question in draft.questions {
            let (name, span) = (question.name.clone(), question.span);
            let result = match headings::comparable(&name) {
                known if names.contains(&known) => Err(Unchecked("an earlier question has that name".into())),
                new => {
                    names.push(new);
                    PosedQuestion::new(env, &given, &hidden, &helpers, question)
                }
            };
            match result {
                Ok(posed) => questions.push(posed),
                Err(why) => mistakes.push(SyntaxError::new(span, format!("question {name}: {}", why.0))),
            }
        }
        let (terms, budget) = (env.terms().clone(), env.budget());
        self.sections.push(Section { title: draft.title, terms, given, questions, budget });
        mistakes
    }

    /// In the order of the sheet. A question's place is its number in this order, from 0.
    pub fn questions(&self) -> impl Iterator<Item = (&Section, &PosedQuestion)> {
        self.sections.iter().flat_map(|section| section.questions.iter().map(move |posed| (section, posed)))
    }

    /// The predicate that the question at `place` asks for, as `name/arity`.
    fn defined_at(&self, place: usize) -> Option<&str> {
        match &self.questions().nth(place)?.1.expectation {
            Expectation::Definition(definition) => Some(&definition.name),
            _ => None,
        }
    }

    fn asks_for(&self, predicate: &str) -> bool {
        (0..self.questions().count()).any(|place| self.defined_at(place) == Some(predicate))
    }

    fn gives(&self, predicate: &str) -> bool {
        let gives = |section: &Section| {
            section.given.predicates().any(|own| {
                !own.clauses().is_empty() && Printer::new(&section.terms).predicate(own.functor) == predicate
            })
        };
        self.sections.iter().any(gives)
    }

    /// The names of the predicates that are left off the sheet.
    #[cfg(feature = "web")]
    pub fn hidden_names(&self) -> Vec<String> {
        self.hidden.iter().map(|source| source.name.clone()).collect()
    }

    /// The mark for each question, and notes on the documents as a whole.
    pub fn mark(&self, documents: &[Document]) -> (Vec<QuestionMark>, Vec<String>) {
        let (work, mut marks) = (Work::read(self, documents), Vec::new());
        for section in &self.sections {
            // Each student's terms are stored apart, and dropped afterwards.
            let terms = &mut section.terms.clone();
            for posed in &section.questions {
                let place = marks.len();
                let mark = section.mark(self, terms, posed, place, &work.passages);
                let unclear = work.reason_to_set_aside(self, terms, place, mark.status);
                let mark = posed.scored(unclear.map_or(mark, |why| MarkStatus::SetAside.because(why)));
                marks.push(QuestionMark { answer: work.text_for(place), ..mark });
                terms.operators = section.terms.operators.clone();
            }
        }
        (marks, work.notes)
    }
}

/// Marks that point at a line of the student's work.
impl Line {
    fn marked(&self, mark: QuestionMark) -> QuestionMark {
        let written = crate::syntax::abbreviate(self.text.trim(), 200).into_owned();
        QuestionMark { line: Some(self.number), written: Some(written), ..mark }
    }

    fn wrong(&self, why: impl Into<String>) -> QuestionMark {
        self.marked(MarkStatus::Wrong.because(why))
    }

    fn set_aside(&self, why: impl Into<String>) -> QuestionMark {
        self.marked(MarkStatus::SetAside.because(why))
    }
}

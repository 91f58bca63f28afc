//! One knowledge base with its questions: working out the key to each, and marking an answer to it.

use rustc_hash::FxHashMap;

use super::define::Definition;
use super::expected_answers::ExpectedAnswers;
use super::missing_answers::is_like_an_answer;
use super::tree::Tree;
use super::{
    Assignment, Passage, Question, Scheme, Task, answers, choice, comments, completion, derivations,
    interpretations, submission, unifiers,
};
use crate::analysis::calls::{called, reached};
use crate::analysis::{Dependencies, near_predicates};
use crate::engine::{Context, EngineCache};
use crate::exercises::checker::{Checked, Checker, Unchecked};
use crate::exercises::notation::Line;
use crate::host::Budget;
use crate::kb::KnowledgeBase;
use crate::logic::{Functor, Query, Terms};
use crate::outcome::{MarkStatus, Points, QuestionMark};
use crate::syntax::{Dialect, Printer};
use crate::trace::Environment;

/// A section as read from the file, before its keys are worked out.
#[derive(Default)]
pub struct Draft {
    pub title: Option<String>,
    pub questions: Vec<Question>,
    /// Where the first clause of each predicate stands in the file.
    pub offsets: FxHashMap<Functor, usize>,
}

pub struct Section {
    pub(super) title: Option<String>,
    pub terms: Terms,
    /// The knowledge base that students see, which lacks the clauses that they are to write.
    pub given: KnowledgeBase,
    pub questions: Vec<PosedQuestion>,
    pub(super) budget: Budget,
}

/// A question that is known to have an answer.
pub struct PosedQuestion {
    pub question: Question,
    pub prompt: Vec<String>,
    /// One right answer, as a student would write it.
    pub key: Vec<String>,
    pub(super) expectation: Expectation,
}

/// What an answer is compared with.
pub(super) enum Expectation {
    /// The answer is checked against the task alone.
    Task,
    /// How many steps the key to a derivation takes.
    Steps(usize),
    Answers(ExpectedAnswers),
    Definition(Box<Definition>),
    Tree(Tree),
}

impl PosedQuestion {
    /// `env` has the whole knowledge base. Of its `hidden` predicates, the `helpers` are not asked for here.
    pub(super) fn new(
        env: &mut dyn Environment,
        given: &KnowledgeBase,
        hidden: &[Functor],
        helpers: &[Functor],
        question: Question,
    ) -> Checked<PosedQuestion> {
        let task = &question.task;
        if let Task::Answers(query) | Task::Fail(query) | Task::Tree(query) = task {
            refuse_misspelling(&env.context(), query)?;
        }
        if let Task::Prove(query) | Task::Fail(query) | Task::BottomUp(Some(query)) | Task::Tree(query) = task
        {
            refuse_hidden(given, env.terms(), hidden, query)?;
        }
        let mut prompt = question.prompt(env.terms());
        let (expectation, key) = match task {
            Task::Answers(query) => {
                let expected = ExpectedAnswers::new(&mut env.context(), query, question.is_prolog())?;
                let key = expected.key(env.terms(), query);
                (Expectation::Answers(expected), key)
            }
            Task::Define(specification) => {
                let cx = &mut env.context();
                let definition = Definition::new(cx, hidden, specification, &question)?;
                let key = definition.key(cx, given, helpers);
                (Expectation::Definition(Box::new(definition)), key)
            }
            Task::Tree(query) => {
                let tree = Tree::new(env, query, question.options)?;
                prompt.extend(tree.instructions());
                let key = tree.key();
                (Expectation::Tree(tree), key)
            }
            Task::Unify(pair) => (Expectation::Task, unifiers::key(env.context().terms, pair)),
            Task::Choice(keys) => (Expectation::Task, choice::key(keys, &question.wording)?),
            Task::Essay => (Expectation::Task, vec!["(A person marks this.)".to_owned()]),
            Task::Interpretation(wanted) => (
                Expectation::Task,
                with_checker(env, given, |checker| interpretations::key(checker, wanted))?,
            ),
            Task::Completion(wanted) => {
                (Expectation::Task, with_checker(env, given, |checker| completion::key(checker, *wanted))?)
            }
            Task::Prove(_) | Task::Fail(_) | Task::BottomUp(_) => {
                let key = with_checker(env, given, |checker| derivations::key(checker, task))?;
                (Expectation::Steps(key.len() - 1), key)
            }
        };
        Ok(PosedQuestion { question, prompt, key, expectation })
    }

    pub(super) fn scored(&self, mark: QuestionMark) -> QuestionMark {
        let out_of = self.question.points;
        let points = match (mark.status, self.question.scheme) {
            (MarkStatus::Right, _) => out_of,
            (MarkStatus::Wrong | MarkStatus::Unfinished, Scheme::Partial) => out_of.part(mark.share),
            _ => Points::default(),
        };
        QuestionMark { name: self.question.name.clone(), points, out_of, ..mark }
    }
}

fn with_checker<T>(env: &mut dyn Environment, kb: &KnowledgeBase, work: impl FnOnce(&mut Checker) -> T) -> T {
    let Context { terms, budget, .. } = env.context();
    work(&mut Checker::new(Context { terms, kb, cache: &mut EngineCache::default(), budget }))
}

impl Section {
    /// Marks the answer to `posed`, which has this `place` in the `assignment`, wherever among the `passages` it is.
    pub(super) fn mark(
        &self,
        assignment: &Assignment,
        terms: &mut Terms,
        posed: &PosedQuestion,
        place: usize,
        passages: &[Passage],
    ) -> QuestionMark {
        if let Expectation::Definition(definition) = &posed.expectation {
            return definition.mark(assignment, self, terms, place, passages);
        }
        match submission::written_answer(passages, place) {
            Ok(Some(passage)) => self.mark_passage(terms, posed, passage),
            Ok(None) => MarkStatus::Blank.because("there is no answer"),
            Err(why) => MarkStatus::SetAside.because(why),
        }
    }

    /// Marks an answer that is no program, and may stand in comments.
    pub(super) fn mark_passage(
        &self,
        terms: &mut Terms,
        posed: &PosedQuestion,
        passage: &Passage,
    ) -> QuestionMark {
        let (lines, commented) = (&passage.lines, comments::within(&passage.lines));
        if !comments::has_code(lines) {
            return self.mark_lines(terms, posed, &commented);
        }
        let plain = self.mark_lines(terms, posed, lines);
        if plain.status == MarkStatus::Right || commented.is_empty() {
            return plain;
        }
        // In a program, the code beside a comment answers other questions.
        let is_program = passage.dialect == Dialect::Prolog;
        match self.mark_lines(terms, posed, &commented) {
            mark if plain.status == MarkStatus::SetAside
                && (is_program || mark.status == MarkStatus::Right) =>
            {
                mark
            }
            mark if mark.status == MarkStatus::Right => {
                commented[0].set_aside("the comments hold a right answer, and the other lines do not")
            }
            _ if plain.status == MarkStatus::Unfinished
                && let Some(line) = commented.iter().find(|line| is_like_an_answer(&line.text)) =>
            {
                line.set_aside(format!("{}, unless this comment goes on with it", plain.reason))
            }
            _ => plain,
        }
    }

    fn mark_lines(&self, terms: &mut Terms, posed: &PosedQuestion, lines: &[Line]) -> QuestionMark {
        let cache = &mut EngineCache::default();
        let cx = Context { terms, kb: &self.given, cache, budget: self.budget.renewed() };
        let mark = match (&posed.question.task, &posed.expectation) {
            (_, &Expectation::Steps(steps)) => Ok(derivations::mark(cx, &posed.question, steps, lines)),
            (_, Expectation::Tree(tree)) => tree.mark(&mut Checker::new(cx), lines),
            (Task::Answers(query), Expectation::Answers(expected)) => {
                Ok(answers::mark(cx, query, expected, lines))
            }
            (Task::Interpretation(wanted), _) => interpretations::mark(&mut Checker::new(cx), wanted, lines),
            (Task::Unify(pair), _) => Ok(unifiers::mark(cx.terms, pair, lines)),
            (Task::Choice(keys), _) => Ok(choice::mark(keys, &posed.question.wording, lines)),
            (Task::Completion(_), _) => Ok(completion::mark(cx.terms, &posed.key, lines)),
            _ => {
                let why = "an essay is for a person to mark";
                let first = lines.iter().find(|line| line.text.contains(char::is_alphanumeric));
                Ok(first.map_or(MarkStatus::SetAside.because(why), |line| line.set_aside(why)))
            }
        };
        mark.unwrap_or_else(|why| MarkStatus::SetAside.because(why.0))
    }
}

fn refuse_hidden(given: &KnowledgeBase, terms: &Terms, hidden: &[Functor], query: &Query) -> Checked<()> {
    let needed = reached(given, terms, called(given, terms, query.body()));
    let Some(&functor) = hidden.iter().find(|functor| needed.contains(functor)) else { return Ok(()) };
    let name = Printer::new(terms).predicate(functor);
    Err(Unchecked(format!("it needs the clauses for {name}, which are left off the sheet as a key")))
}

/// A misspelt query has no proof, so it would pass for a question whose answer is no.
fn refuse_misspelling(cx: &Context, query: &Query) -> Checked<()> {
    let (graph, printer) = (Dependencies::of_all(cx.kb, cx.terms), Printer::new(cx.terms));
    for functor in cx.kb.called_predicates(cx.terms, query.body()) {
        if graph.node(functor).is_none()
            && cx.kb.is_undefined(cx.terms, functor)
            && let Some(&near) = near_predicates(cx.kb, cx.terms, functor).first()
        {
            let [name, near] = [functor, near].map(|own| printer.predicate(own));
            return Err(Unchecked(format!("no clause mentions {name}; did you mean {near}?")));
        }
    }
    Ok(())
}

//! Assignments: their questions, a key to each, and the marking of what a student hands in.
//!
//! An answer is checked against what the question asks, not against the key, so every right answer earns the points.

mod answers;
mod attempt;
mod databases;
mod define;
mod derivations;
mod hidden;
mod interpretations;
mod program;
pub mod question;
mod runner;
mod short_answer;
mod smaller_queries;
mod submission;
mod unifiers;

pub use self::attempt::{Attempt, Response};
pub use self::hidden::Offsets;
pub use self::question::{Question, Task, Wanted};
pub use self::submission::Document;

use self::define::Definition;
use super::checker::{Checked, Checker, Unchecked};
use super::notation::Line;
use crate::analysis::{Dependencies, near_predicates};
use crate::engine::{Context, EngineCache};
use crate::host::Budget;
use crate::kb::{KnowledgeBase, Origin};
use crate::logic::{Clause, Functor, Query, Term, Terms};
use crate::outcome::{Code, MarkStatus, QuestionMark, QuestionSheet, SheetQuestion, Wording};
use crate::syntax::{Printer, SyntaxError};

pub struct Assignment {
    title: Option<String>,
    pub terms: Terms,
    /// The knowledge base that students see, which lacks the clauses that they are to write.
    pub given: KnowledgeBase,
    pub questions: Vec<Posed>,
    budget: Budget,
}

/// A question that is known to have an answer.
pub struct Posed {
    pub question: Question,
    pub prompt: Vec<String>,
    /// One right answer, as a student would write it.
    pub key: Vec<String>,
    /// For `answers`: the instances of the query's head.
    answers: Vec<Term>,
    definition: Option<Definition>,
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
    part
}

impl Assignment {
    /// Works out a key to each question from the whole knowledge base, or says which questions have none.
    pub fn new(
        mut whole: Context,
        title: Option<String>,
        questions: Vec<Question>,
        offsets: &Offsets,
    ) -> Result<Assignment, Vec<SyntaxError>> {
        let hidden = hidden::predicates(whole.kb, whole.terms, &questions, offsets);
        let is_asked =
            |functor| questions.iter().any(|own| matches!(own.task, Task::Define(key, _) if key == functor));
        let helpers: Vec<Functor> = hidden.iter().copied().filter(|&functor| !is_asked(functor)).collect();
        let given = part_of(whole.kb, whole.terms, |functor, _| !hidden.contains(&functor));
        let (mut posed, mut mistakes, mut names) = (Vec::new(), Vec::new(), Vec::new());
        for question in questions {
            whole.budget = whole.budget.renewed();
            let (name, span) = (question.name.clone(), question.span);
            let result = match submission::comparable(&name) {
                known if names.contains(&known) => Err(Unchecked("an earlier question has that name".into())),
                new => {
                    names.push(new);
                    Posed::new(&mut whole, &given, &hidden, &helpers, question)
                }
            };
            match result {
                Ok(question) => posed.push(question),
                Err(why) => mistakes.push(SyntaxError::new(span, format!("question {name}: {}", why.0))),
            }
        }
        let assignment =
            Assignment { title, terms: whole.terms.clone(), given, questions: posed, budget: whole.budget };
        if mistakes.is_empty() { Ok(assignment) } else { Err(mistakes) }
    }

    pub fn sheet(&self, with_key: bool) -> QuestionSheet {
        let (kb, printer) = (&self.given, Printer::new(&self.terms).whole());
        let wording = Wording { kb, terms: &self.terms, limits: self.budget.limits };
        let mut clauses = wording.spell_all(kb.declarations().map(|(_, declaration)| declaration));
        let statements: Vec<String> = kb.clauses().map(|id| printer.statement(kb.clause(id))).collect();
        let width =
            statements.iter().map(|text| text.chars().count()).filter(|&own| own < 70).max().unwrap_or(0);
        let is_cited = self.questions.iter().any(|posed| posed.question.task.is_derivation());
        let numbered =
            |(number, text)| Code(if is_cited { format!("{text:width$}  % ({number})") } else { text });
        clauses.extend((1..).zip(statements).map(numbered));
        let question = |posed: &Posed| SheetQuestion {
            name: posed.question.name.clone(),
            points: posed.question.points,
            wording: posed.prompt.clone(),
            key: posed.key.iter().filter(|_| with_key).cloned().map(Code).collect(),
        };
        QuestionSheet {
            title: self.title.clone(),
            clauses,
            questions: self.questions.iter().map(question).collect(),
        }
    }

    /// The mark for each question, and notes on the documents as a whole.
    pub fn mark(&self, documents: &[Document]) -> (Vec<QuestionMark>, Vec<String>) {
        let (answers, notes) = submission::answers(&self.questions, documents);
        // Each student's terms are stored apart, and dropped afterwards.
        let terms = &mut self.terms.clone();
        let is_program = |place: &usize| self.questions[*place].definition.is_some();
        let programs: Vec<&[Line]> = (0..answers.len())
            .filter(is_program)
            .filter_map(|place| answers[place].as_deref().ok())
            .collect();
        let mark = |(posed, answer): (&Posed, &Result<Vec<Line>, String>)| match answer {
            Ok(lines) => self.mark_answer(terms, posed, lines, &programs),
            Err(why) => posed.scored(MarkStatus::SetAside.because(why)),
        };
        (self.questions.iter().zip(&answers).map(mark).collect(), notes)
    }

    /// Marks one answer. A definition may use the predicates of the student's other `programs`.
    pub fn mark_answer(
        &self,
        terms: &mut Terms,
        posed: &Posed,
        lines: &[Line],
        programs: &[&[Line]],
    ) -> QuestionMark {
        let cache = &mut EngineCache::default();
        let cx = Context { terms, kb: &self.given, cache, budget: self.budget.renewed() };
        let mark = match (&posed.question.task, &posed.definition) {
            _ if submission::is_blank(lines) => Ok(MarkStatus::Blank.because("there is no answer")),
            (_, Some(definition)) => Ok(definition.mark(cx, lines, programs)),
            (Task::Answers(query), _) => Ok(answers::mark(cx, query, &posed.answers, lines)),
            (Task::Interpretation(wanted), _) => interpretations::mark(&mut Checker::new(cx), wanted, lines),
            (Task::Unify(pair), _) => Ok(unifiers::mark(cx.terms, pair, lines)),
            (task, None) => Ok(derivations::mark(cx, task, lines)),
        };
        posed.scored(mark.unwrap_or_else(|why| MarkStatus::SetAside.because(why.0)))
    }
}

impl Posed {
    fn new(
        whole: &mut Context,
        given: &KnowledgeBase,
        hidden: &[Functor],
        helpers: &[Functor],
        question: Question,
    ) -> Checked<Posed> {
        let (mut answers, mut definition) = (Vec::new(), None);
        let cache = &mut EngineCache::default();
        let seen = |whole: &Context, query: &Query| {
            let graph = Dependencies::of_goals(given, whole.terms, query.body());
            let Some(&functor) = hidden.iter().find(|&&functor| graph.node(functor).is_some()) else {
                return Ok(());
            };
            let name = Printer::new(whole.terms).predicate(functor);
            Err(Unchecked(format!("it needs the clauses for {name}, which are left off the sheet as a key")))
        };
        if let Task::Answers(query) | Task::Fail(query) = &question.task {
            refuse_misspelling(whole, query)?;
        }
        let key = match &question.task {
            Task::Answers(query) => {
                answers = answers::all(whole, query)?;
                answers::key(whole.terms, query, &answers)
            }
            Task::Define(functor, tests) => {
                definition.insert(Definition::new(whole, hidden, *functor, tests)?).key(whole, helpers)
            }
            Task::Unify(pair) => unifiers::key(whole.terms, pair),
            task => {
                if let Task::Prove(query) | Task::Fail(query) | Task::BottomUp(Some(query)) = task {
                    seen(whole, query)?;
                }
                let cx = Context { terms: whole.terms, kb: given, cache, budget: whole.budget.clone() };
                let checker = &mut Checker::new(cx);
                match task {
                    Task::Interpretation(wanted) => interpretations::key(checker, wanted)?,
                    task => derivations::key(checker, task)?,
                }
            }
        };
        Ok(Posed { prompt: question.prompt(whole.terms), question, key, answers, definition })
    }

    fn scored(&self, mark: QuestionMark) -> QuestionMark {
        let out_of = self.question.points;
        let points = if mark.status == MarkStatus::Right { out_of } else { Default::default() };
        QuestionMark { name: self.question.name.clone(), points, out_of, ..mark }
    }
}

/// A misspelt query has no proof, so it would pass for a question whose answer is no.
fn refuse_misspelling(cx: &Context, query: &Query) -> Checked<()> {
    let (graph, printer) = (Dependencies::of_all(cx.kb, cx.terms), Printer::new(cx.terms));
    for functor in cx.kb.called_predicates(cx.terms, query.body()) {
        if graph.node(functor).is_none()
            && cx.kb.definition(functor).is_none()
            && cx.kb.row(cx.terms, functor).is_none()
            && let Some(&near) = near_predicates(cx.kb, cx.terms, functor).first()
        {
            let [name, near] = [functor, near].map(|own| printer.predicate(own));
            return Err(Unchecked(format!("no clause mentions {name}; did you mean {near}?")));
        }
    }
    Ok(())
}

/// `mark`, pointing at `line`.
fn at(line: &Line, mark: QuestionMark) -> QuestionMark {
    let written = crate::syntax::abbreviate(line.text.trim(), 200).into_owned();
    QuestionMark { line: Some(line.number), written: Some(written), ..mark }
}

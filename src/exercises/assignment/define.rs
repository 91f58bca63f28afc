//! The question `define`: a student's clauses must do as the key does.
//!
//! They run in a knowledge base of their own, which holds no key and is dropped afterwards. A search has no effects,
//! so nothing that they write, assert or load reaches anything else.

use rustc_hash::FxHashSet;

use super::datalog::{Datalog, without_facts};
use super::forbidden::forbidden_use;
use super::program::{Listings, Program};
use super::question::Specification;
use super::runner::{Difference, Run, RunMode, Runner, short_budget, student_budget};
use super::smaller_queries::{size, smaller};
use super::{Assignment, Passage, Question, Scheme, Section, part_of, unseen};
use crate::analysis::calls::{Changes, reached};
use crate::engine::Context;
use crate::exercises::checker::{Checked, Unchecked};
use crate::kb::{Declaration, KnowledgeBase};
use crate::logic::{Functor, Query, Terms};
use crate::outcome::{MarkStatus, QuestionMark, Wording, counted};
use crate::syntax::Printer;

pub struct Definition {
    specification: Specification,
    /// `name/arity`.
    pub name: String,
    mode: RunMode,
    scheme: Scheme,
    compares_output: bool,
    /// The whole assignment, key and all.
    whole: KnowledgeBase,
    /// The predicates that are given as facts alone, and that no clause changes.
    relations: Vec<Functor>,
    /// The shortest first. For Datalog, the last asks for the whole relation.
    tests: Vec<Test>,
    datalog: Option<Datalog>,
}

/// A query, with what the key does.
pub struct Case {
    pub query: Query,
    pub expected: Run,
}

impl Case {
    /// How the program in `kb` departs from the key.
    fn difference(&self, runner: &mut Runner, kb: &KnowledgeBase) -> Option<Difference> {
        runner.compare(kb, &self.query, &self.expected)
    }

    fn in_words(&self, runner: &mut Runner, difference: &Difference) -> String {
        runner.in_words(&self.query, &self.expected.answers, difference)
    }
}

struct Test {
    case: Case,
    /// The queries that are made from it.
    unseen: Vec<Case>,
}

impl Definition {
    pub fn new(
        cx: &mut Context,
        hidden: &[Functor],
        specification: &Specification,
        question: &Question,
    ) -> Checked<Definition> {
        let (kb, functor) = (cx.kb, specification.functor);
        let name = Printer::new(cx.terms).predicate(functor);
        if kb.own_definition(functor).is_none_or(|own| own.clauses().is_empty()) {
            return Err(Unchecked(format!("the file has no clauses for {name} to be the key")));
        }
        specification.forbidden.iter().try_for_each(|forbidden| forbidden.check(kb, cx.terms))?;
        if let Some(mark) =
            forbidden_use(kb, cx.terms, functor, |own| hidden.contains(&own), &specification.forbidden)
            && mark.status == MarkStatus::Wrong
        {
            return Err(Unchecked(format!("the key would be marked wrong, since {}", mark.reason)));
        }
        let changed = Changes::of(kb, cx.terms).named;
        let is_relation = |own: &Functor| {
            !hidden.contains(own)
                && !changed.contains(own)
                && kb.rules_for(*own).is_empty()
                && kb.row(cx.terms, *own).is_none()
        };
        let undefined =
            reached(kb, cx.terms, [functor]).into_iter().filter(|&own| kb.definition(own).is_none());
        let relations: Vec<Functor> =
            kb.predicates().map(|predicate| predicate.functor).chain(undefined).filter(is_relation).collect();
        let mode = match (specification.is_ordered, question.is_prolog()) {
            (true, _) => RunMode::InOrder,
            (false, true) => RunMode::Prolog,
            (false, false) => RunMode::Logic,
        };
        let runner = &mut Runner { terms: cx.terms, budget: cx.budget.clone(), compares_output: false };
        let mut cases = Vec::new();
        for test in &specification.tests {
            cases.push(Case { query: test.clone(), expected: runner.expect(kb, test, mode)? });
        }
        cases.sort_by_key(|case| Printer::new(runner.terms).body(case.query.body()).len());
        runner.compares_output = cases.iter().any(|case| !case.expected.output.is_empty());
        let made = unseen::cases(&mut runner.within(short_budget(&runner.budget)), kb, functor, &cases);
        let mut tests: Vec<Test> =
            cases.into_iter().zip(made).map(|(case, unseen)| Test { case, unseen }).collect();
        // Where tests show Prolog how the predicate is called, its whole relation is compared only as logic.
        let whole = Datalog::whole_relation(
            runner,
            kb,
            functor,
            if tests.is_empty() { mode } else { RunMode::Logic },
        );
        let datalog = whole.as_ref().and_then(|whole| Datalog::new(runner, kb, &whole.query, &relations));
        tests.extend(whole.map(|case| Test { case, unseen: Vec::new() }));
        if tests.is_empty() {
            let able = if mode == RunMode::Logic {
                "with a finite answer"
            } else {
                "whose every answer Prolog finds"
            };
            return Err(Unchecked(format!(
                "{name} is not Datalog {able}, so it needs a :test line under the question"
            )));
        }
        let without_key = without_facts(kb, runner.terms, &[functor]);
        let tells_apart = |test: &Test| test.case.difference(runner, &without_key).is_some();
        if datalog.is_none() && !tests.iter().any(tells_apart) {
            return Err(Unchecked(format!(
                "every :test gives the same answers with no clauses for {name}; add one that needs them"
            )));
        }
        let (compares_output, whole) = (runner.compares_output, part_of(kb, runner.terms, |_, _| true));
        let specification = specification.clone();
        Ok(Definition {
            specification,
            name,
            mode,
            scheme: question.scheme,
            compares_output,
            whole,
            relations,
            tests,
            datalog,
        })
    }

    /// The lecturer's clauses, with those of the `helpers` that they reach, and the declarations that are not `given`.
    pub fn key(&self, cx: &Context, given: &KnowledgeBase, helpers: &[Functor]) -> Vec<String> {
        let functor = self.specification.functor;
        let mut own = reached(cx.kb, cx.terms, [functor]);
        own.retain(|own| *own == functor || helpers.contains(own));
        let is_private = |declaration: &&Declaration| {
            own.iter().any(|&own| declaration.is_about(own) && given.own_definition(own).is_none())
        };
        let declarations =
            Wording::of(cx).spell_all(cx.kb.declarations().map(|own| own.1).filter(is_private));
        let printer = Printer::new(cx.terms).whole().as_prolog(self.mode != RunMode::Logic);
        let clauses =
            own.iter().flat_map(|&own| cx.kb.clauses_for(own)).map(|&id| printer.statement(cx.kb.clause(id)));
        declarations.into_iter().map(|code| code.0).chain(clauses).collect()
    }

    /// Marks the clauses among `passages` that answer this question, which has this `place` in the `assignment`.
    pub fn mark(
        &self,
        assignment: &Assignment,
        section: &Section,
        terms: &mut Terms,
        place: usize,
        passages: &[Passage],
    ) -> QuestionMark {
        let (functor, listings) = (self.specification.functor, Listings::read(assignment, terms, passages));
        let readings = match listings.readings(terms, place, functor) {
            Ok(readings) => readings,
            Err(mark) => return *mark,
        };
        let budget = student_budget(&section.budget);
        let runner = &mut Runner { terms, budget, compares_output: self.compares_output };
        let mut first = None;
        for reading in readings {
            let program = listings.program(runner.terms, &section.given, &self.relations, &reading);
            let mark = self.mark_program(runner, &program);
            let mark = listings
                .reason_to_set_aside(runner.terms, &program, functor, &reading, mark.status)
                .unwrap_or(mark);
            if mark.status == MarkStatus::Right {
                return mark;
            }
            first.get_or_insert(mark);
        }
        first.unwrap_or_default()
    }

    fn mark_program(&self, runner: &mut Runner, program: &Program) -> QuestionMark {
        let (Specification { functor, forbidden, .. }, kb) = (&self.specification, &program.kb);
        let forbidden_use =
            forbidden_use(kb, runner.terms, *functor, |own| program.predicates.contains(&own), forbidden);
        if let Some(mark) = forbidden_use.clone().filter(|mark| mark.status == MarkStatus::Wrong) {
            return mark;
        }
        let mark = self.try_out(runner, program);
        match mark.status {
            MarkStatus::Wrong => {}
            MarkStatus::Right if let Some(unclear) = forbidden_use => return unclear,
            MarkStatus::Right if let Some(what) = self.under_prolog(runner, kb) => {
                return MarkStatus::Right
                    .because(format!("{}, as logic; but in Prolog, {what}", mark.reason));
            }
            _ => return mark,
        }
        let share = if self.scheme == Scheme::Partial { self.share(runner, program) } else { 0.0 };
        let is_lacking = |&own: &Functor| kb.is_undefined(runner.terms, own) && !kb.lacks(runner.terms, own);
        let lacking = reached(kb, runner.terms, [*functor]).into_iter().find(is_lacking);
        let hint = lacking.map(|own| {
            format!("; it calls {}, which has no clauses", Printer::new(runner.terms).predicate(own))
        });
        QuestionMark { share, reason: mark.reason + &hint.unwrap_or_default(), ..mark }
    }

    /// Tries the tests, then other databases, then the queries that the student has not seen.
    fn try_out(&self, runner: &mut Runner, program: &Program) -> QuestionMark {
        let (kb, mut failed) = (&program.kb, None);
        for Test { case, .. } in &self.tests {
            let Some(difference) = case.difference(runner, kb) else { continue };
            let is_doubtful = matches!(difference, Difference::Doubtful(_));
            failed = failed.filter(|_| is_doubtful).or(Some((case, difference)));
            if !is_doubtful {
                break;
            }
        }
        // A program with a cut may be right for the tests' bound arguments and wrong for unbound ones, which the question
        // may not require. A person decides that.
        let is_beyond_tests = self.mode != RunMode::Logic
            && failed.as_ref().is_none_or(|failed| failed.0.expected.mode == RunMode::Logic)
            && !self.specification.tests.is_empty()
            && !program.is_pure(runner.terms, self.specification.functor);
        let generated =
            self.datalog.as_ref().filter(|_| failed.as_ref().is_none_or(|failed| failed.1.is_answer()));
        let mark = match (failed, generated.and_then(|datalog| datalog.counterexample(runner, program))) {
            (_, Some(mark)) if mark.status == MarkStatus::Wrong => mark,
            (Some((case, difference)), _) => {
                let status = if matches!(difference, Difference::Doubtful(_)) {
                    MarkStatus::SetAside
                } else {
                    MarkStatus::Wrong
                };
                let smallest =
                    difference.is_answer().then(|| self.smallest_query(runner, kb, case)).flatten();
                status.because(smallest.unwrap_or_else(|| case.in_words(runner, &difference)))
            }
            (None, Some(mark)) => mark,
            (None, None) => return self.try_unseen(runner, kb),
        };
        match is_beyond_tests {
            true => MarkStatus::SetAside.because(format!("it passes the tests, but {}", mark.reason)),
            false => mark,
        }
    }

    /// An unseen query may lie outside what the question asks, so a failure there goes to a person. But a program
    /// that answers none of those made from a test only repeats that test.
    fn try_unseen(&self, runner: &mut Runner, kb: &KnowledgeBase) -> QuestionMark {
        let mut unclear = None;
        for Test { unseen, .. } in &self.tests {
            let (mut first, mut unanswered) = (None, 0);
            for case in unseen {
                let Some(difference) = case.difference(runner, kb) else { continue };
                first.get_or_insert_with(|| case.in_words(runner, &difference));
                unanswered += usize::from(matches!(difference, Difference::Missing(_)));
                if matches!(difference, Difference::Endless(_)) {
                    break;
                }
            }
            let Some(what) = first else { continue };
            let answered = unseen.iter().filter(|case| !case.expected.answers.is_empty()).count();
            if unanswered == answered && answered > 1 {
                return MarkStatus::Wrong.because(format!("it works only for the tests: {what}"));
            }
            unclear.get_or_insert(MarkStatus::SetAside.because(format!("it passes the tests, but {what}")));
        }
        unclear.unwrap_or_else(|| {
            let others = match (&self.datalog, self.tests.iter().map(|test| test.unseen.len()).sum()) {
                (Some(datalog), _) => format!(" and {}", counted(datalog.databases(), "other database")),
                (None, 0) => String::new(),
                (None, 1) => " and 1 other query".to_owned(),
                (None, count) => format!(" and {count} other queries"),
            };
            MarkStatus::Right
                .because(format!("it agrees with the key on {}{others}", counted(self.tests.len(), "test")))
        })
    }

    /// Each test counts the same. One that is passed earns the share of its unseen queries that are passed too.
    fn share(&self, runner: &mut Runner, program: &Program) -> f64 {
        let mut earned = 0.0;
        for (place, Test { case, unseen }) in self.tests.iter().enumerate() {
            let is_passed = case.difference(runner, &program.kb).is_none();
            earned += match self.datalog.as_ref().filter(|_| place + 1 == self.tests.len()) {
                Some(datalog) => datalog.share(runner, program, is_passed),
                None if is_passed => {
                    let runner = &mut runner.within(short_budget(&runner.budget));
                    let passes = |case: &&Case| case.difference(runner, &program.kb).is_none();
                    (1 + unseen.iter().filter(passes).count()) as f64 / (1 + unseen.len()) as f64
                }
                None => 0.0,
            };
        }
        earned / self.tests.len() as f64
    }

    /// What Prolog does wrong with a program that is right as logic.
    fn under_prolog(&self, runner: &mut Runner, kb: &KnowledgeBase) -> Option<String> {
        // A left recursion gets this deep in a millisecond. A small query that ends hardly ever does.
        const DEEP: usize = 20_000;
        const SMALL: u64 = 1000;
        let seen = self.specification.tests.len().max(1);
        self.tests.iter().take(seen).filter(|_| self.mode == RunMode::Logic).find_map(|test| {
            let Case { query, expected } = &test.case;
            let mut budget = short_budget(&runner.budget);
            let is_small = size(runner.terms, query.body()) < SMALL;
            budget.limits.depth = if is_small { Some(DEEP) } else { budget.limits.depth };
            let difference = match runner.within(budget).compare_as(RunMode::Prolog, kb, query, expected)? {
                Difference::Endless(_) if is_small => Difference::Endless("seems never to finish".into()),
                Difference::Endless(_) => return None,
                other => other,
            };
            Some(test.case.in_words(runner, &difference))
        })
    }

    /// What `kb` gets wrong in the smallest query below `failed` that is made from a test, and that the key answers.
    fn smallest_query(&self, runner: &mut Runner, kb: &KnowledgeBase, failed: &Case) -> Option<String> {
        let tests = || self.tests.iter().map(|test| &test.case.query);
        // Many keys count down to 1, and would never end at 0.
        let mut arguments = tests().flat_map(Query::body).flat_map(|&goal| runner.terms.arguments(goal));
        let lowest = i64::from(arguments.all(|argument| argument.as_small() != Some(0)));
        let (bound, mut seen) = (size(runner.terms, failed.query.body()), FxHashSet::default());
        let mut queries: Vec<Query> = tests().flat_map(|test| smaller(runner.terms, test, lowest)).collect();
        queries.retain(|query| size(runner.terms, query.body()) < bound && seen.insert(query.0.atoms()));
        queries.sort_by_cached_key(|query| size(runner.terms, query.body()));
        let began = runner.budget.renewed();
        for query in queries.into_iter().take_while(|_| began.check(0).is_ok()) {
            // Where the key has no answer, the query may lie outside what the question asks.
            let is_fair = |expected: &Run| {
                !expected.answers.is_empty() || tests().any(|test| test.body() == query.body())
            };
            if let Some(expected) =
                runner.expect(&self.whole, &query, failed.expected.mode).ok().filter(is_fair)
                && let Some(difference) = runner.compare(kb, &query, &expected).filter(Difference::is_answer)
            {
                return Some(runner.in_words(&query, &expected.answers, &difference));
            }
        }
        None
    }
}

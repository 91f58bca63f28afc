//! Comparing a student's Datalog with the key on the whole relation, and on other databases than the given one.

use super::databases::Schema;
use super::define::Case;
use super::part_of;
use super::program::Program;
use super::runner::{Difference, Run, RunMode, Runner, short_budget, student_budget};
use crate::analysis::{Dependencies, ProgramAnalysis};
use crate::kb::{Declaration, KnowledgeBase, Origin, Property};
use crate::logic::{Clause, Functor, Query, Term, Terms};
use crate::outcome::{MarkStatus, QuestionMark};
use crate::syntax::Printer;

pub struct Datalog {
    /// It asks for the whole relation.
    query: Query,
    /// The predicates that are given as facts alone.
    relations: Vec<Functor>,
    schema: Schema,
    /// The key, without the facts.
    rules: KnowledgeBase,
    databases: Vec<(Vec<Term>, Run)>,
}

/// `kb` without the facts of `relations`. One that shares its name with the library's stays the knowledge base's own.
pub fn without_facts(kb: &KnowledgeBase, terms: &Terms, relations: &[Functor]) -> KnowledgeBase {
    let mut rules = part_of(kb, terms, |functor, _| !relations.contains(&functor));
    for &functor in relations {
        if rules.definition(functor).is_some() || rules.row(terms, functor).is_some() {
            rules.declare_once(terms, Declaration::Predicate(functor, Property::Dynamic), Origin::TYPED);
        }
    }
    rules
}

impl Datalog {
    /// The query for all of `functor`, if that is Datalog and running it in this `mode` finds all that follows.
    pub fn whole_relation(
        runner: &mut Runner,
        kb: &KnowledgeBase,
        functor: Functor,
        mode: RunMode,
    ) -> Option<Case> {
        let variables = Term::variables(0..functor.arity as usize);
        let names: Vec<_> =
            (1..=functor.arity).map(|number| runner.terms.symbol(&format!("X{number}"))).collect();
        let goal = runner.terms.compound(functor.name, &variables);
        let query = Query::new(runner.terms, &[goal], &names);
        ProgramAnalysis::of(kb, runner.terms, &query).ok().filter(|analysis| analysis.whole.is_datalog())?;
        let mut expected = runner.expect(kb, &query, RunMode::Logic).ok()?;
        if mode != RunMode::Logic {
            let runner = &mut runner.within(student_budget(&runner.budget));
            let as_prolog = runner.expect(kb, &query, mode).ok()?;
            runner.compare_as(RunMode::Logic, kb, &query, &as_prolog).is_none().then_some(())?;
            expected = as_prolog;
        }
        Some(Case { query, expected })
    }

    /// Absent if the key uses none of the `relations`.
    pub fn new(
        runner: &mut Runner,
        kb: &KnowledgeBase,
        query: &Query,
        relations: &[Functor],
    ) -> Option<Datalog> {
        let graph = Dependencies::of_goals(kb, runner.terms, query.body());
        graph.predicates.iter().find(|own| relations.contains(own))?;
        let rules: Vec<&Clause> = graph.rules(kb).map(|id| kb.clause(id)).collect();
        let schema = Schema::new(kb, runner.terms, relations, &rules);
        let mut all: Vec<Vec<Term>> = rules.iter().map(|rule| schema.frozen(runner.terms, rule)).collect();
        all.extend(schema.databases(runner.terms));
        let mut rules = without_facts(kb, runner.terms, relations);
        let solved = |facts: Vec<Term>| {
            let expected =
                runner.supposing(&mut rules, &facts, |runner, kb| runner.expect(kb, query, RunMode::Logic));
            Some((facts, expected.ok()?))
        };
        let databases = all.into_iter().filter_map(solved).collect();
        Some(Datalog { query: query.clone(), relations: relations.to_vec(), schema, rules, databases })
    }

    pub fn databases(&self) -> usize {
        self.databases.len()
    }

    /// The student's program without the facts, but with any rules that it has for their predicates.
    fn rules_of(&self, terms: &Terms, program: &Program) -> KnowledgeBase {
        let mut rules = without_facts(&program.kb, terms, &self.relations);
        for clause in &program.clauses {
            if terms.functor(clause.head).is_some_and(|own| self.relations.contains(&own)) {
                rules.tell(terms, clause.clone(), Origin::TYPED);
            }
        }
        rules
    }

    /// On how many databases the program agrees with the key: among the given one, and the others that have an answer.
    pub fn share(&self, runner: &mut Runner, program: &Program, passes_given: bool) -> f64 {
        let (mut rules, runner) =
            (self.rules_of(runner.terms, program), &mut runner.within(short_budget(&runner.budget)));
        let (mut passed, mut all) = (usize::from(passes_given), 1);
        for (facts, expected) in self.databases.iter().filter(|database| !database.1.answers.is_empty()) {
            let difference =
                runner.supposing(&mut rules, facts, |runner, kb| runner.compare(kb, &self.query, expected));
            (passed, all) = (passed + usize::from(difference.is_none()), all + 1);
        }
        passed as f64 / f64::from(all)
    }

    /// The smallest database on which the student's clauses differ from the key. The generated databases show whether
    /// there is one, and then every database that is no larger is tried.
    pub fn counterexample(&self, runner: &mut Runner, program: &Program) -> Option<QuestionMark> {
        let Datalog { query, schema, databases, .. } = self;
        let mut rules = self.rules_of(runner.terms, program);
        let mut key = part_of(&self.rules, runner.terms, |_, _| true);
        let [theirs, ours] = [&rules, &key].map(|kb| Dependencies::of_goals(kb, runner.terms, query.body()));
        let mut differs = |runner: &mut Runner, facts: &[Term], known: Option<&Run>| {
            let mut found = None;
            if known.is_none() {
                found = runner
                    .supposing(&mut key, facts, |runner, kb| runner.expect(kb, query, RunMode::Logic))
                    .ok();
            }
            let expected = known.or(found.as_ref())?;
            runner.supposing(&mut rules, facts, |runner, kb| runner.compare(kb, query, expected))
        };
        let frozen: Vec<Vec<Term>> = (program.clauses.iter())
            .take(20)
            .map(|rule| schema.frozen(runner.terms, rule))
            .filter(|facts| !facts.is_empty())
            .collect();
        let all = databases
            .iter()
            .map(|(facts, expected)| (facts, Some(expected)))
            .chain(frozen.iter().map(|facts| (facts, None)));
        // A program that is right for the lecturer's data may go round a cycle in made-up data, or meet a value of another kind.
        let mut found: Option<(Vec<Term>, Difference)> = None;
        for (facts, expected) in all {
            let Some(difference) = differs(runner, facts, expected) else { continue };
            let is_last = !matches!(difference, Difference::Fault(_));
            if found.is_none() || difference.is_answer() {
                found = Some((facts.clone(), difference));
            }
            if is_last {
                break;
            }
        }
        let (mut facts, mut difference) = found?;
        let (is_answer, mut place) = (difference.is_answer(), 0);
        while place < facts.len() && !matches!(difference, Difference::Endless(_)) {
            let fewer = [&facts[..place], &facts[place + 1..]].concat();
            match differs(runner, &fewer, None)
                .filter(|still| still.is_answer() || !is_answer && matches!(still, Difference::Fault(_)))
            {
                Some(still) => (facts, difference, place) = (fewer, still, 0),
                None => place += 1,
            }
        }
        if difference.is_answer() {
            let is_used = |functor| theirs.node(functor).or(ours.node(functor)).is_some();
            let began = runner.budget.renewed();
            let all = schema.every_database(runner.terms, is_used, facts.len());
            let smallest = all.into_iter().take_while(|_| began.check(0).is_ok()).find_map(|fewer| {
                differs(runner, &fewer, None).filter(Difference::is_answer).map(|still| (fewer, still))
            });
            (facts, difference) = smallest.unwrap_or((facts, difference));
        }
        let database = match Printer::new(runner.terms).goals(&facts) {
            facts if facts.is_empty() => "with no facts at all".to_owned(),
            facts => format!("with only the facts {{{}}}", facts.join(", ")),
        };
        let status = if difference.is_answer() { MarkStatus::Wrong } else { MarkStatus::SetAside };
        Some(status.because(format!("{database}, {}", runner.in_words(query, &[], &difference))))
    }
}

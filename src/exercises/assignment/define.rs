//! The question `define`: a student's clauses must give the same answers as the key.
//!
//! They run in a knowledge base of their own, which holds no key and is dropped afterwards. A search has no effects,
//! so nothing that they write, assert or load reaches anything else.

use rustc_hash::FxHashSet;

use super::databases::Schema;
use super::runner::{Difference, Runner, within_limits};
use super::smaller_queries::{size, smaller};
use super::{answers, part_of, program};
use crate::analysis::{Dependencies, ProgramAnalysis};
use crate::builtins::prolog;
use crate::engine::Context;
use crate::exercises::checker::{Checked, Unchecked};
use crate::exercises::notation::Line;
use crate::kb::{Declaration, KnowledgeBase, Origin, Property};
use crate::logic::{Clause, Functor, Query, Term, Terms, Variable};
use crate::outcome::{MarkStatus, QuestionMark, counted};
use crate::syntax::Printer;

pub struct Definition {
    functor: Functor,
    /// The whole assignment, key and all.
    whole: KnowledgeBase,
    /// The predicates that are given as facts alone.
    relations: Vec<Functor>,
    /// The shortest first, each with the key's answers.
    tests: Vec<(Query, Vec<Term>)>,
    datalog: Option<Datalog>,
}

struct Datalog {
    /// It asks for the whole relation.
    query: Query,
    schema: Schema,
    /// The key, without the facts.
    rules: KnowledgeBase,
    databases: Vec<(Vec<Term>, Vec<Term>)>,
}

/// `kb` without the facts of `relations`. One that shares its name with the library's stays the knowledge base's own.
fn without_facts(kb: &KnowledgeBase, terms: &Terms, relations: &[Functor]) -> KnowledgeBase {
    let mut rules = part_of(kb, terms, |functor, _| !relations.contains(&functor));
    for &functor in relations {
        if rules.definition(functor).is_some() || rules.row(terms, functor).is_some() {
            rules.declare_once(terms, Declaration::Predicate(functor, Property::Dynamic), Origin::TYPED);
        }
    }
    rules
}

impl Definition {
    pub fn new(
        cx: &mut Context,
        hidden: &[Functor],
        functor: Functor,
        tests: &[Query],
    ) -> Checked<Definition> {
        let (kb, name) = (cx.kb, Printer::new(cx.terms).predicate(functor));
        if kb.own_definition(functor).is_none_or(|own| own.clauses().is_empty()) {
            return Err(Unchecked(format!("the file has no clauses for {name} to be the key")));
        }
        let variables: Vec<Term> =
            (0..functor.arity).map(|number| Term::variable(Variable(number))).collect();
        let names: Vec<_> =
            (1..=functor.arity).map(|number| cx.terms.symbol(&format!("X{number}"))).collect();
        let goal = cx.terms.compound(functor.name, &variables);
        let query = Query::new(cx.terms, &[goal], &names);
        let graph = Dependencies::of_goals(kb, cx.terms, &[goal]);
        let is_relation = |own: &Functor| {
            !hidden.contains(own) && kb.rules_for(*own).is_empty() && kb.row(cx.terms, *own).is_none()
        };
        let mut relations: Vec<Functor> =
            kb.predicates().map(|predicate| predicate.functor).filter(is_relation).collect();
        relations
            .extend(graph.predicates.iter().filter(|&own| is_relation(own) && kb.definition(*own).is_none()));
        let is_datalog =
            ProgramAnalysis::of(kb, cx.terms, &query).is_ok_and(|analysis| analysis.whole.is_datalog());
        let runner = &mut Runner { terms: cx.terms, budget: cx.budget.clone() };
        let mut answered = Vec::new();
        for test in tests {
            answered.push((test.clone(), runner.in_context(kb, |cx| answers::all(cx, test))?));
        }
        answered.sort_by_key(|(test, _)| Printer::new(runner.terms).body(test.body()).len());
        let everything = is_datalog.then(|| runner.answers(kb, &query)).flatten();
        let is_generated = everything.is_some() && graph.predicates.iter().any(|own| relations.contains(own));
        answered.extend(everything.map(|all| (query.clone(), all)));
        if answered.is_empty() {
            return Err(Unchecked(format!(
                "{name} is not Datalog with a finite answer, so it needs a :test line under the question"
            )));
        }
        let without_key = without_facts(kb, runner.terms, &[functor]);
        let tells_apart =
            |(test, expected): &(Query, Vec<Term>)| runner.compare(&without_key, test, expected).is_some();
        if !is_generated && !answered.iter().any(tells_apart) {
            return Err(Unchecked(format!(
                "every :test gives the same answers with no clauses for {name}; add one that needs them"
            )));
        }
        let datalog = is_generated.then(|| {
            let rules: Vec<&Clause> = graph.rules(kb).map(|id| kb.clause(id)).collect();
            let schema = Schema::new(kb, runner.terms, &relations, &rules);
            let mut all: Vec<Vec<Term>> =
                rules.iter().map(|rule| schema.frozen(runner.terms, rule)).collect();
            all.extend(schema.databases(runner.terms));
            let mut rules = without_facts(kb, runner.terms, &relations);
            let solved = |facts: Vec<Term>| {
                Some((runner.supposing(&mut rules, &facts, |runner, kb| runner.answers(kb, &query))?, facts))
            };
            let databases =
                all.into_iter().filter_map(solved).map(|(answers, facts)| (facts, answers)).collect();
            Datalog { query: query.clone(), schema, rules, databases }
        });
        Ok(Definition {
            functor,
            whole: part_of(kb, cx.terms, |_, _| true),
            relations,
            tests: answered,
            datalog,
        })
    }

    /// The lecturer's clauses, with those of the `helpers` that they reach.
    pub fn key(&self, cx: &Context, helpers: &[Functor]) -> Vec<String> {
        let reached = Dependencies::of_predicates(cx.kb, cx.terms, [self.functor]).predicates;
        let own = reached.into_iter().filter(|functor| *functor == self.functor || helpers.contains(functor));
        let statement = |&id| Printer::new(cx.terms).whole().statement(cx.kb.clause(id));
        own.flat_map(|functor| cx.kb.clauses_for(functor)).map(statement).collect()
    }

    /// The given clauses with the student's, which take the place of any given rules for the same predicates.
    fn knowledge_base(
        &self,
        cx: &mut Context,
        mut own: Vec<Clause>,
        programs: &[&[Line]],
    ) -> (KnowledgeBase, Vec<Clause>) {
        let heads = |terms: &Terms, clauses: &[Clause]| -> FxHashSet<Functor> {
            clauses.iter().filter_map(|clause| terms.functor(clause.head)).collect()
        };
        for lines in programs {
            let (other, defined) =
                (program::read(cx.terms, lines).unwrap_or_default(), heads(cx.terms, &own));
            let called = cx.kb.called_predicates(
                cx.terms,
                &own.iter().flat_map(|clause| clause.body()).copied().collect::<Vec<_>>(),
            );
            let is_new =
                |functor: &Functor| !defined.contains(functor) && cx.kb.own_definition(*functor).is_none();
            let is_needed = heads(cx.terms, &other).iter().any(|functor| {
                is_new(functor) && (called.contains(functor) || self.whole.own_definition(*functor).is_some())
            });
            own.extend(
                other
                    .into_iter()
                    .filter(|clause| is_needed && cx.terms.functor(clause.head).as_ref().is_some_and(is_new)),
            );
        }
        // Facts for a given relation are the student's copy of the data, or data to try the program on.
        own.retain(|clause| {
            !(clause.is_ground_fact()
                && cx.terms.functor(clause.head).is_some_and(|functor| self.relations.contains(&functor)))
        });
        let defined = heads(cx.terms, &own);
        let mut kb = part_of(cx.kb, cx.terms, |functor, _| {
            !defined.contains(&functor) || self.relations.contains(&functor)
        });
        own.iter().for_each(|clause| _ = kb.tell(cx.terms, clause.clone(), Origin::TYPED));
        (kb, own)
    }

    pub fn mark(&self, mut cx: Context, lines: &[Line], programs: &[&[Line]]) -> QuestionMark {
        let own = match program::read(cx.terms, lines) {
            Ok(own) => own,
            Err(mark) => return *mark,
        };
        if own.iter().all(|clause| cx.terms.functor(clause.head) != Some(self.functor)) {
            return MarkStatus::Wrong
                .because(format!("it has no clause for {}", Printer::new(cx.terms).predicate(self.functor)));
        }
        let (kb, own) = self.knowledge_base(&mut cx, own, programs);
        let runner = &mut Runner { terms: cx.terms, budget: within_limits(&cx.budget) };
        let failed = self
            .tests
            .iter()
            .find_map(|(test, expected)| Some((test, expected, runner.compare(&kb, test, expected)?)));
        let generated =
            self.datalog.as_ref().filter(|_| failed.as_ref().is_none_or(|failed| failed.2.is_answer()));
        let counterexample = generated.and_then(|datalog| self.counterexample(runner, datalog, &kb, &own));
        let mark = match (failed, counterexample) {
            (_, Some(mark)) if mark.status == MarkStatus::Wrong => mark,
            (Some((test, expected, difference)), _) => {
                let found = difference.is_answer().then(|| self.smallest_query(runner, &kb, test)).flatten();
                let smallest = found.unwrap_or((test.clone(), expected.clone(), difference));
                MarkStatus::Wrong.because(runner.in_words(&smallest.0, &smallest.1, &smallest.2))
            }
            (None, Some(mark)) => mark,
            (None, None) => {
                let databases = generated
                    .map(|datalog| format!(" and {}", counted(datalog.databases.len(), "other database")));
                MarkStatus::Right.because(format!(
                    "it agrees with the key on {}{}",
                    counted(self.tests.len(), "test"),
                    databases.unwrap_or_default()
                ))
            }
        };
        if mark.status != MarkStatus::Wrong {
            return mark;
        }
        let reached = Dependencies::of_predicates(&kb, runner.terms, [self.functor]).predicates;
        let is_lacking = |own: &Functor| {
            kb.definition(*own).is_none()
                && kb.row(runner.terms, *own).is_none()
                && !self.relations.contains(own)
                && !prolog::is_lacking(runner.terms.text(own.name), own.arity)
        };
        let Some(lacking) = reached.into_iter().find(is_lacking) else {
            return mark;
        };
        let name = Printer::new(runner.terms).predicate(lacking);
        if programs.iter().any(|lines| program::read(runner.terms, lines).is_err())
            && self.whole.own_definition(lacking).is_some()
        {
            return MarkStatus::SetAside
                .because(format!("it calls {name}, which may be in an answer that cannot be read"));
        }
        MarkStatus::Wrong.because(format!("{}; it calls {name}, which has no clauses", mark.reason))
    }

    /// The smallest query below `failed` that is made from a test, that the key answers, and that `kb` gets wrong.
    fn smallest_query(
        &self,
        runner: &mut Runner,
        kb: &KnowledgeBase,
        failed: &Query,
    ) -> Option<(Query, Vec<Term>, Difference)> {
        let tests = || self.tests.iter().map(|(test, _)| test);
        // Many keys count down to 1, and would never end at 0.
        let mut arguments = tests().flat_map(Query::body).flat_map(|&goal| runner.terms.arguments(goal));
        let lowest = i64::from(arguments.all(|argument| argument.as_small() != Some(0)));
        let (bound, mut seen) = (size(runner.terms, failed.body()), FxHashSet::default());
        let mut queries: Vec<Query> = tests().flat_map(|test| smaller(runner.terms, test, lowest)).collect();
        queries.retain(|query| size(runner.terms, query.body()) < bound && seen.insert(query.0.atoms()));
        queries.sort_by_cached_key(|query| size(runner.terms, query.body()));
        let began = runner.budget.renewed();
        for query in queries.into_iter().take_while(|_| began.check(0).is_ok()) {
            // Where the key has no answer, the query may lie outside what the question asks.
            let is_fair = |expected: &Vec<Term>| {
                !expected.is_empty() || tests().any(|test| test.body() == query.body())
            };
            if let Some(expected) = runner.answers(&self.whole, &query).filter(is_fair)
                && let Some(difference) = runner.compare(kb, &query, &expected).filter(Difference::is_answer)
            {
                return Some((query, expected, difference));
            }
        }
        None
    }

    /// The smallest database on which the student's clauses differ from the key. The generated databases show whether
    /// there is one, and then every database that is no larger is tried.
    fn counterexample(
        &self,
        runner: &mut Runner,
        datalog: &Datalog,
        kb: &KnowledgeBase,
        own: &[Clause],
    ) -> Option<QuestionMark> {
        let Datalog { query, schema, databases, .. } = datalog;
        let mut rules = without_facts(kb, runner.terms, &self.relations);
        let for_relations = own.iter().filter(|clause| {
            runner.terms.functor(clause.head).is_some_and(|own| self.relations.contains(&own))
        });
        for_relations.for_each(|clause| _ = rules.tell(runner.terms, clause.clone(), Origin::TYPED));
        let mut key = part_of(&datalog.rules, runner.terms, |_, _| true);
        let [theirs, ours] = [&rules, &key].map(|kb| Dependencies::of_goals(kb, runner.terms, query.body()));
        let mut differs = |runner: &mut Runner, facts: &[Term], known: Option<&Vec<Term>>| {
            let expected = known
                .cloned()
                .or_else(|| runner.supposing(&mut key, facts, |runner, kb| runner.answers(kb, query)))?;
            runner.supposing(&mut rules, facts, |runner, kb| runner.compare(kb, query, &expected))
        };
        let frozen: Vec<Vec<Term>> = own
            .iter()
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

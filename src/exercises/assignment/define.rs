//! The question `define`: a student's clauses must give the same answers as the key.
//!
//! They run in a knowledge base of their own, which holds no key and is dropped afterwards. A search has no effects,
//! so nothing that they write, assert or load reaches anything else.

use rustc_hash::FxHashSet;

use super::databases::Schema;
use super::runner::{Difference, Runner, within_limits};
use super::{answers, part_of, program};
use crate::analysis::{Dependencies, ProgramAnalysis};
use crate::engine::Context;
use crate::exercises::checker::{Checked, Unchecked};
use crate::exercises::notation::Line;
use crate::kb::{Declaration, KnowledgeBase, Origin, Property};
use crate::logic::{Clause, Functor, Query, Term, Terms, Variable, symbol};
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

    pub fn key(&self, cx: &Context) -> Vec<String> {
        let statement = |&id| Printer::new(cx.terms).whole().statement(cx.kb.clause(id));
        cx.kb.clauses_for(self.functor).iter().map(statement).collect()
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
        let is_answer =
            |difference: &Difference| matches!(difference, Difference::Extra(_) | Difference::Missing(_));
        let generated =
            self.datalog.as_ref().filter(|_| failed.as_ref().is_none_or(|failed| is_answer(&failed.2)));
        let counterexample = generated.and_then(|datalog| self.counterexample(runner, datalog, &kb, &own));
        match (failed, counterexample) {
            (_, Some(mark)) if mark.status == MarkStatus::Wrong => mark,
            (Some((test, expected, difference)), _) => {
                let mut smallest = (test.clone(), expected.clone(), difference);
                while is_answer(&smallest.2)
                    && let Some(smaller) =
                        self.smaller_query(runner, &kb, &smallest.0).filter(|found| is_answer(&found.2))
                {
                    smallest = smaller;
                }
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
        }
    }

    /// A query with one list element fewer or a lower count, which the key still answers and `kb` still gets wrong.
    fn smaller_query(
        &self,
        runner: &mut Runner,
        kb: &KnowledgeBase,
        query: &Query,
    ) -> Option<(Query, Vec<Term>, Difference)> {
        const LONGEST: usize = 30;
        let &[goal] = query.body() else { return None };
        let (name, arguments) = (runner.terms.functor(goal)?.name, runner.terms.arguments(goal).to_vec());
        for (place, &argument) in arguments.iter().enumerate().filter(|pair| pair.1.is_ground()) {
            let (mut items, mut tail) = (Vec::new(), argument);
            while let Some((item, rest)) =
                runner.terms.as_pair(tail, symbol::CONS).filter(|_| items.len() < LONGEST)
            {
                items.push(item);
                tail = rest;
            }
            let shorter = (0..items.len())
                .map(|at| runner.terms.list(&[&items[..at], &items[at + 1..]].concat(), tail));
            let count = argument.as_small().filter(|&count| count > 1);
            let lower = count
                .into_iter()
                .flat_map(|count| [count / 2, if count < LONGEST as i64 { count - 1 } else { 1 }]);
            for value in shorter.chain(lower.filter_map(Term::small)).collect::<Vec<_>>() {
                let goal = runner
                    .terms
                    .compound(name, &[&arguments[..place], &[value], &arguments[place + 1..]].concat());
                let smaller = Query(Clause::new(query.0.head, &[goal], query.0.names()));
                if let Some(expected) =
                    runner.answers(&self.whole, &smaller).filter(|expected| !expected.is_empty())
                    && let Some(difference) = runner.compare(kb, &smaller, &expected)
                {
                    return Some((smaller, expected, difference));
                }
            }
        }
        None
    }

    /// A database on which the student's clauses differ from the key, and from which no fact can be taken.
    fn counterexample(
        &self,
        runner: &mut Runner,
        datalog: &Datalog,
        kb: &KnowledgeBase,
        own: &[Clause],
    ) -> Option<QuestionMark> {
        const MOST_SHRUNK: usize = 4;
        let Datalog { query, schema, databases, .. } = datalog;
        let mut rules = without_facts(kb, runner.terms, &self.relations);
        let for_relations = own.iter().filter(|clause| {
            runner.terms.functor(clause.head).is_some_and(|own| self.relations.contains(&own))
        });
        for_relations.for_each(|clause| _ = rules.tell(runner.terms, clause.clone(), Origin::TYPED));
        let mut key = part_of(&datalog.rules, runner.terms, |_, _| true);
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
        let mut found: Vec<(Vec<Term>, Difference)> = Vec::new();
        for (facts, expected) in all {
            let Some(mut difference) = differs(runner, facts, expected) else { continue };
            let (mut facts, is_endless) = (facts.clone(), matches!(difference, Difference::Endless(_)));
            let mut place = 0;
            while place < facts.len() && !is_endless {
                let fewer = [&facts[..place], &facts[place + 1..]].concat();
                match differs(runner, &fewer, None).filter(|found| !matches!(found, Difference::Endless(_))) {
                    Some(still) => (facts, difference, place) = (fewer, still, 0),
                    None => place += 1,
                }
            }
            let is_smallest = facts.len() <= 1;
            found.push((facts, difference));
            if is_endless || is_smallest || found.len() == MOST_SHRUNK {
                break;
            }
        }
        // A program that is right for the lecturer's data may go round a cycle in made-up data, or meet a value of another kind.
        let is_doubtful =
            |difference: &Difference| matches!(difference, Difference::Endless(_) | Difference::Fault(_));
        let (facts, difference) =
            found.into_iter().min_by_key(|(facts, difference)| (is_doubtful(difference), facts.len()))?;
        let database = match Printer::new(runner.terms).goals(&facts) {
            facts if facts.is_empty() => "with no facts at all".to_owned(),
            facts => format!("with only the facts {{{}}}", facts.join(", ")),
        };
        let status = if is_doubtful(&difference) { MarkStatus::SetAside } else { MarkStatus::Wrong };
        Some(status.because(format!("{database}, {}", runner.in_words(query, &[], &difference))))
    }
}

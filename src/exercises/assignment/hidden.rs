//! Which clauses of an assignment are left off the sheet: the keys to its `define` questions, and their helpers.

use rustc_hash::FxHashMap;

use super::{Question, Task, Wanted, part_of};
use crate::analysis::Dependencies;
use crate::kb::KnowledgeBase;
use crate::logic::{Functor, Term, Terms};

/// Where the first clause of each predicate stands in the text of the assignment.
pub type Offsets = FxHashMap<Functor, usize>;

/// A helper is a predicate that only a key reaches. One that stands above both the key and its question is meant for
/// the students to use, and so is one that has only ground facts.
pub fn predicates(
    kb: &KnowledgeBase,
    terms: &Terms,
    questions: &[Question],
    offsets: &Offsets,
) -> Vec<Functor> {
    let (mut keys, mut helpers) = (Vec::new(), Vec::new());
    for question in questions {
        let Task::Define(key, _) = question.task else { continue };
        let start = offsets.get(&key).map_or(question.span.start, |&own| own.min(question.span.start));
        let is_helper = |functor: &Functor| {
            offsets.get(functor).is_some_and(|&own| own > start) && !kb.rules_for(*functor).is_empty()
        };
        helpers
            .extend(Dependencies::of_predicates(kb, terms, [key]).predicates.into_iter().filter(is_helper));
        keys.push(key);
    }
    let keyless = part_of(kb, terms, |functor, _| !keys.contains(&functor));
    let goals: Vec<Term> = questions.iter().flat_map(|question| goals_of(&question.task)).collect();
    let others = keyless.predicates().map(|predicate| predicate.functor).filter(|own| !helpers.contains(own));
    let needed =
        Dependencies::of_predicates(&keyless, terms, others.chain(kb.called_predicates(terms, &goals)));
    helpers.retain(|&helper| needed.node(helper).is_none());
    [keys, helpers].concat()
}

/// The goals that a question shows to the student.
fn goals_of(task: &Task) -> Vec<Term> {
    match task {
        Task::Prove(query)
        | Task::Fail(query)
        | Task::Answers(query)
        | Task::BottomUp(Some(query))
        | Task::Interpretation(Wanted::Countermodel(query)) => query.body().to_vec(),
        Task::Define(_, tests) => tests.iter().flat_map(|test| test.body()).copied().collect(),
        Task::BottomUp(None) | Task::Interpretation(_) | Task::Unify(_) => Vec::new(),
    }
}

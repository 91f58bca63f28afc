//! Which clauses of an assignment are left off the sheet: the keys to its `define` questions, and their helpers.

use super::{Draft, Task, part_of};
use crate::analysis::calls::{called, reached};
use crate::kb::{Declaration, KnowledgeBase};
use crate::logic::{Functor, Term, Terms};

/// A predicate, with the offset of its first clause in the file. This identifies a definition across sections.
#[derive(PartialEq, Eq, Hash)]
pub struct PredicateSource {
    pub name: String,
    arity: u32,
    /// Absent if another file has them.
    offset: Option<usize>,
}

impl PredicateSource {
    pub fn of(terms: &Terms, draft: &Draft, functor: Functor) -> PredicateSource {
        let (name, offset) = (terms.text(functor.name).to_owned(), draft.offsets.get(&functor).copied());
        PredicateSource { name, arity: functor.arity, offset }
    }
}

/// A helper is a predicate that only a key reaches. One that stands above both the key and its question is meant for
/// the students to use, and so is one that has only ground facts.
pub fn predicates(
    kb: &KnowledgeBase,
    terms: &Terms,
    Draft { questions, offsets, .. }: &Draft,
) -> Vec<Functor> {
    let (mut keys, mut helpers) = (Vec::new(), Vec::new());
    for question in questions {
        let Some(key) = question.task.defined() else { continue };
        let start = offsets.get(&key).map_or(question.span.start, |&own| own.min(question.span.start));
        let is_helper = |functor: &Functor| {
            offsets.get(functor).is_some_and(|&own| own > start) && !kb.rules_for(*functor).is_empty()
        };
        helpers.extend(reached(kb, terms, [key]).into_iter().filter(is_helper));
        keys.push(key);
    }
    let keyless = part_of(kb, terms, |functor, _| !keys.contains(&functor));
    let goals: Vec<Term> = questions.iter().flat_map(|question| goals_of(&question.task)).collect();
    let others = keyless.predicates().map(|predicate| predicate.functor).filter(|own| !helpers.contains(own));
    let needed = reached(&keyless, terms, others.chain(called(kb, terms, &goals)));
    helpers.retain(|helper| !needed.contains(helper));
    [keys, helpers].concat()
}

/// `kb` without the `hidden` predicates. In Prolog, whether a key is tabled is part of the answer, so its declarations
/// go too. As logic they stay, for every student's program.
pub fn given(kb: &KnowledgeBase, terms: &Terms, draft: &Draft, hidden: &[Functor]) -> KnowledgeBase {
    let mut given = part_of(kb, terms, |functor, _| !hidden.contains(&functor));
    let as_logic = draft.questions.iter().filter(|question| !question.is_prolog());
    let declared = reached(kb, terms, as_logic.filter_map(|question| question.task.defined()));
    let is_private = |declaration: &Declaration| {
        hidden.iter().any(|own| declaration.is_about(*own) && !declared.contains(own))
    };
    let private = given.declarations().filter(|own| is_private(own.1)).map(|own| own.0).collect();
    given.undeclare(terms, private);
    given
}

/// The goals that a question shows to the student.
fn goals_of(task: &Task) -> Vec<Term> {
    let tests = if let Task::Define(specification) = task { &specification.tests[..] } else { &[] };
    tests.iter().chain(task.query()).flat_map(|query| query.body()).copied().collect()
}

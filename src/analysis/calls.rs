//! Every predicate that a body uses, also inside conditionals and the arguments of `findall`, `maplist` and their kin.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::program::Traits;
use super::purity::is_procedural;
use super::{Dependencies, Impurity, Procedural, ProgramAnalysis};
use crate::builtins::{Control, Kind, Role};
use crate::kb::{KnowledgeBase, Module, Predicate};
use crate::logic::{Connective, Functor, Term, Terms, View, symbol};
use crate::modules::{Names, Store, unqualified};
use crate::syntax::Grammar;

#[derive(Clone, Copy)]
pub enum Use {
    /// A closure is a `goal` that has fewer arguments than its `predicate`.
    Call {
        goal: Term,
        predicate: Functor,
    },
    /// A variable is called.
    Unknown,
    /// `None` where the predicate is known only at run time.
    Assert(Option<Functor>),
    Retract(Option<Functor>),
}

/// Visits each use that is written in `goals`, from left to right.
pub fn each_use(kb: &KnowledgeBase, terms: &Terms, goals: &[Term], mut visit: impl FnMut(Use)) {
    let (mut pending, mut seen) = (Vec::new(), FxHashSet::default());
    for &goal in goals {
        let mut next = Some((goal, Role::GOAL));
        while let Some((term, role)) = next {
            let start = pending.len();
            step(kb, terms, term, role, &mut pending, &mut visit);
            // An asserted body may share a part exponentially often.
            if pending.len() > start && !seen.insert((term, role)) {
                pending.truncate(start);
            }
            pending[start..].reverse();
            next = pending.pop();
        }
    }
}

fn step(
    kb: &KnowledgeBase,
    terms: &Terms,
    term: Term,
    role: Role,
    inner: &mut Vec<(Term, Role)>,
    visit: &mut impl FnMut(Use),
) {
    let (functor, arguments) = (terms.functor(term), terms.arguments(term));
    let all = |role| arguments.iter().map(move |&argument| (argument, role));
    match (role, functor) {
        (Role::Asserted | Role::Retracted, _) => {
            let (module, term) = unqualified(terms, Module::USER, term, |_| true);
            let rule = terms.as_pair(term, symbol::NECK).or(terms.as_pair(term, symbol::IF));
            let (home, head) = unqualified(terms, module, rule.map_or(term, |(head, _)| head), |_| true);
            let name = terms.functor(head).map(|own| Names::of(kb).changed(terms, home.predicate(own)));
            let changed = name.map(|name| kb.modules().find_flat(terms, name).unwrap_or(name.functor));
            visit(if role == Role::Asserted { Use::Assert(changed) } else { Use::Retract(changed) });
            inner.extend(
                rule.filter(|_| role == Role::Asserted && module == Module::USER)
                    .map(|(_, body)| (body, Role::GOAL)),
            );
        }
        (Role::Indicator, _) => match terms.view(term) {
            View::Compound(symbol::COMMA | symbol::CONS, _) => inner.extend(all(role)),
            View::Name(symbol::NIL) => {}
            _ => visit(Use::Retract(terms.as_pair(term, symbol::SLASH).and_then(|(name, arity)| {
                Some(Functor { name: name.as_name()?, arity: arity.as_small()?.try_into().ok()? })
            }))),
        },
        (Role::Existential, _) => inner.push((term, Role::GOAL)),
        (Role::Closure(_) | Role::Grammar, None) if term.is_variable() => visit(Use::Unknown),
        (Role::Data | Role::Lambda | Role::Qualified, _) | (_, None) => {}
        (Role::Grammar, Some(functor)) => match functor.name {
            symbol::NIL | symbol::CONS => {}
            symbol::BRACES => inner.extend(all(Role::GOAL)),
            symbol::CUT => inner.push((term, Role::GOAL)),
            symbol::THEN | symbol::SOFT_THEN => {
                visit(Use::Call { goal: term, predicate: functor });
                inner.extend(all(role));
            }
            name if name != symbol::CALL && Connective::named(functor).is_some() => inner.extend(all(role)),
            _ => inner.push((term, Role::Closure(2))),
        },
        (Role::Closure(extra), Some(functor)) => {
            let predicate = Functor { arity: functor.arity + extra, ..functor };
            let row = kb.row(terms, predicate);
            if Connective::named(predicate).is_none()
                && !(extra == 0 && kb.is_tabled_negation(terms, predicate))
            {
                visit(Use::Call { goal: term, predicate });
                if row.is_none_or(|row| row.roles.is_empty()) {
                    return;
                }
            }
            // Linking has left this for the machine, so the names in it are not yet those of predicates.
            if functor.name == symbol::COLON && !kb.modules().is_empty() {
                return visit(Use::Unknown);
            }
            let is_lambda = row.is_some_and(|row| row.role(1) == Role::Lambda);
            if is_lambda && let &[parameters, body, ref given @ ..] = arguments {
                let passed = (extra + given.len() as u32).saturating_sub(terms.parameter_count(parameters));
                return inner.push((body, Role::Closure(passed)));
            }
            let roles = (0..).zip(arguments).map(|(at, &part)| (part, Role::of(kb, terms, predicate, at)));
            inner.extend(roles.filter(|&(_, role)| role != Role::Data));
        }
    }
}

/// Visits each goal and closure that is written in `goals`, with its predicate.
pub fn each_call(kb: &KnowledgeBase, terms: &Terms, goals: &[Term], mut visit: impl FnMut(Term, Functor)) {
    each_use(kb, terms, goals, |used| {
        if let Use::Call { goal, predicate } = used {
            visit(goal, predicate);
        }
    });
}

/// `roots` and the predicates that their clauses call, also through closures and inside conditionals. The library's
/// clauses are not looked into.
pub fn reached(kb: &KnowledgeBase, terms: &Terms, roots: impl IntoIterator<Item = Functor>) -> Vec<Functor> {
    let (mut found, mut next) = (IndexSet::<_, FxBuildHasher>::from_iter(roots), 0);
    while let Some(&functor) = found.get_index(next) {
        let rules = kb.own_definition(functor).map_or(&[][..], Predicate::rules);
        found.extend(rules.iter().flat_map(|&id| called(kb, terms, kb.clause(id).body())));
        next += 1;
    }
    found.into_iter().collect()
}

/// The predicates that are called in `goals` themselves.
pub fn called(kb: &KnowledgeBase, terms: &Terms, goals: &[Term]) -> Vec<Functor> {
    let mut found = Vec::new();
    each_call(kb, terms, goals, |_, predicate| found.push(predicate));
    found
}

/// The predicates that the rules of a knowledge base change when they run.
#[derive(Default)]
pub struct Changes {
    pub named: FxHashSet<Functor>,
    /// Whether a clause that is built at run time is asserted, which may be for any predicate.
    pub asserts_any: bool,
    pub retracts_any: bool,
}

impl Changes {
    pub fn of(kb: &KnowledgeBase, terms: &Terms) -> Changes {
        let mut changes = Changes::default();
        for &id in kb.predicates().flat_map(|predicate| predicate.rules()) {
            each_use(kb, terms, kb.clause(id).body(), |used| match used {
                Use::Call { .. } | Use::Unknown => {}
                Use::Assert(Some(changed)) | Use::Retract(Some(changed)) => _ = changes.named.insert(changed),
                Use::Assert(None) => changes.asserts_any = true,
                Use::Retract(None) => changes.retracts_any = true,
            });
        }
        changes
    }
}

/// What gives a predicate its meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provider {
    /// Its clauses and declarations, if it has any.
    KnowledgeBase,
    /// It is `fail`, or `false` with no clauses.
    Failure,
    /// Every engine decides it.
    Logic,
    /// The library has pure clauses for it.
    Library,
    /// It is `call/N` or `phrase`, and as pure as what it calls.
    Closure,
    Procedure,
    /// SWI-Prolog has it, and ponens does not.
    Lacking,
}

impl Provider {
    pub fn of(kb: &KnowledgeBase, terms: &Terms, predicate: Functor) -> Provider {
        match kb.row(terms, predicate).map(|row| row.kind) {
            Some(Kind::Logical(_)) => Provider::Logic,
            Some(Kind::Control(Control::Call | Control::Phrase)) => Provider::Closure,
            Some(_) if is_procedural(kb, terms, predicate) => Provider::Procedure,
            _ if kb.own_definition(predicate).is_some() => Provider::KnowledgeBase,
            _ => match kb.definition(predicate) {
                None if kb.lacks(terms, predicate) => Provider::Lacking,
                None => Provider::KnowledgeBase,
                Some(library) if library.clauses().is_empty() => Provider::Failure,
                Some(_) if ProgramAnalysis::of_predicates(kb, terms, [predicate]).whole.procedural => {
                    Provider::Procedure
                }
                Some(_) => Provider::Library,
            },
        }
    }
}

impl ProgramAnalysis {
    pub fn of_predicates(
        kb: &KnowledgeBase,
        terms: &Terms,
        roots: impl IntoIterator<Item = Functor>,
    ) -> ProgramAnalysis {
        ProgramAnalysis::over(kb, terms, Dependencies::of_predicates(kb, terms, roots), Traits::default())
    }
}

impl Impurity {
    /// That of the first clause that is not pure, if any is not.
    pub fn of_all(kb: &KnowledgeBase, terms: &Terms) -> Option<Impurity> {
        let mut pure = FxHashSet::default();
        kb.clauses().find_map(|id| {
            let mut used = called(kb, terms, kb.clause(id).body());
            used.retain(|&predicate| kb.own_definition(predicate).is_none() && pure.insert(predicate));
            used.into_iter().find_map(|predicate| match Provider::of(kb, terms, predicate) {
                Provider::Procedure => Some(Impurity::Procedural(Procedural { clause: Some(id), predicate })),
                Provider::Lacking => Some(Impurity::Lacking(Procedural { clause: Some(id), predicate })),
                _ => None,
            })
        })
    }
}

/// The goal that a `call/N` or a `phrase` comes down to, unless its first argument cannot be called yet. Any new
/// variables are numbered from `unused`.
pub fn unfold(terms: &mut Terms, goal: Term, unused: u32) -> Option<Term> {
    let (name, arguments) = (terms.functor(goal)?.name, terms.arguments(goal).to_vec());
    let (&closure, rest) = arguments.split_first().filter(|(closure, _)| !closure.is_variable())?;
    if terms.text(name) == "phrase" {
        let after = rest.get(1).copied().unwrap_or(Term::name(symbol::NIL));
        return Grammar::new(terms, unused).body(closure, *rest.first()?, after).ok();
    }
    let all = [terms.arguments(closure), rest].concat();
    Some(terms.compound(terms.functor(closure)?.name, &all))
}

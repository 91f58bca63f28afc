//! What a definition may not use.

use rustc_hash::FxHashSet;

use crate::analysis::calls::{Use, called, each_use, reached};
use crate::builtins::BUILTINS;
use crate::builtins::prolog::is_lacking;
use crate::exercises::checker::{Checked, Unchecked};
use crate::kb::KnowledgeBase;
use crate::logic::{Clause, Functor, Symbol, Terms, symbol};
use crate::outcome::{MarkStatus, QuestionMark};
use crate::syntax::Printer;

/// The groups of built-ins that a student could write as clauses, and that `:forbid library` means.
const LIBRARY: &[&str] = &[
    "Lists",
    "Goals over lists",
    "All solutions",
    "Pairs",
    "Sets",
    "Search trees",
    "Priority queues",
    "Graphs",
    "Grammars",
    "Higher-order grammars",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Forbidden {
    Predicate(Functor),
    Library,
    Cut,
}

fn is_in_library(terms: &Terms, functor: Functor) -> bool {
    let row = terms.builtin_entry(functor).and_then(|entry| BUILTINS.get(entry.row));
    row.is_some_and(|row| {
        LIBRARY.contains(&row.group) || matches!(row.name, "findall" | "between" | "numlist")
    })
}

impl Forbidden {
    pub fn in_words(self, terms: &Terms) -> String {
        match self {
            Forbidden::Predicate(functor) => Printer::new(terms).predicate(functor),
            Forbidden::Library => "the library (member, append, length, findall and the like)".into(),
            Forbidden::Cut => "the cut".into(),
        }
    }

    fn covers(self, terms: &Terms, functor: Functor) -> bool {
        match self {
            Forbidden::Predicate(own) => own == functor,
            Forbidden::Library => is_in_library(terms, functor),
            Forbidden::Cut => functor == Functor::new(symbol::CUT, 0),
        }
    }

    /// A misspelt name would forbid nothing.
    pub fn check(self, kb: &KnowledgeBase, terms: &Terms) -> Checked<()> {
        match self {
            Forbidden::Predicate(own)
                if kb.is_undefined(terms, own) && !is_lacking(terms.text(own.name), own.arity) =>
            {
                Err(Unchecked(format!("there is no predicate {} to forbid", self.in_words(terms))))
            }
            _ => Ok(()),
        }
    }
}

/// The mark for a definition of `functor` in `kb`, if it uses what is `forbidden`. Its author wrote the predicates that
/// are `own`, and may give them any names.
pub fn forbidden_use(
    kb: &KnowledgeBase,
    terms: &Terms,
    functor: Functor,
    own: impl Fn(Functor) -> bool,
    forbidden: &[Forbidden],
) -> Option<QuestionMark> {
    forbidden.first()?;
    let clauses_of = |roots: Vec<Functor>| -> Vec<&Clause> {
        let written = reached(kb, terms, roots).into_iter().filter(|&functor| own(functor));
        written.flat_map(|functor| kb.clauses_for(functor)).map(|&id| kb.clause(id)).collect()
    };
    let is_forbidden = |functor| forbidden.iter().any(|one| one.covers(terms, functor));
    let (clauses, mut builds_goals) = (clauses_of(vec![functor]), false);
    for clause in &clauses {
        for used in called(kb, terms, clause.body()) {
            if !own(used) && is_forbidden(used) {
                let what = if used.name == symbol::CUT { Forbidden::Cut } else { Forbidden::Predicate(used) };
                let name = what.in_words(terms);
                return Some(MarkStatus::Wrong.because(format!("it uses {name}, which is not allowed here")));
            }
            builds_goals |= kb.row(terms, used).is_some_and(|row| matches!(row.name, ":" | "apply"));
        }
        each_use(kb, terms, clause.body(), |used| builds_goals |= matches!(used, Use::Unknown));
    }
    // What a goal that is built at run time will call cannot be seen, but its name can.
    let names = |clauses: &[&Clause]| -> FxHashSet<Symbol> {
        let parts = clauses.iter().flat_map(|clause| terms.subterms(&clause.atoms()));
        parts.filter_map(|part| Some(terms.functor(part)?.name)).collect()
    };
    let named = names(&clauses).into_iter().flat_map(|name| kb.namesakes(name)).collect();
    let mentioned = names(&clauses_of(named));
    let mut candidates = terms.builtin_functors().chain(kb.predicates().map(|predicate| predicate.functor));
    let is_suspect = |&used: &Functor| {
        let is_qualified = mentioned.iter().any(|&name| terms.text(name) == ":");
        mentioned.contains(&used.name)
            && is_forbidden(used)
            && (is_qualified || !kb.namesakes(used.name).any(&own))
    };
    let used = candidates.find(is_suspect).filter(|_| builds_goals)?;
    let name = Printer::new(terms).predicate(used);
    Some(
        MarkStatus::SetAside
            .because(format!("it builds a goal as it runs, which may call {name}; that is not allowed here")),
    )
}

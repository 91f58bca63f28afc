//! The clauses that a Prolog file lost to syntax errors, and the results that may be wrong without them.

use rustc_hash::FxHashSet;

use super::Session;
use crate::analysis::calls::{Use, called, each_use, reached};
use crate::kb::{Declaration, LeftOut, Origin};
use crate::logic::{Query, Symbol};
use crate::syntax::{Source, Span, head_names};

/// How many of them the notes on one result name.
const MOST_NAMED: usize = 3;

impl Session {
    /// Records that the statement at `span` was not loaded.
    pub(super) fn leave_out(&mut self, source: Source, span: Span, origin: Origin) {
        let (file, first) = (self.terms.symbol(source.name), source.place(span).line);
        let (heads, mut seen) = (head_names(&source.text[span.start..span.end]), FxHashSet::default());
        for (name, lines_above) in heads.iter().filter(|head| seen.insert(&head.0)) {
            let (name, line) = (self.terms.symbol(name), (first + lines_above) as u32);
            self.kb.declare(&self.terms, Declaration::LeftOut(LeftOut { name, file, line }), origin);
        }
    }

    /// A note for each clause that was left out, and that `query` may have needed.
    pub(super) fn notes_on_left_out(&self, query: &Query) -> Vec<String> {
        let mut lost: Vec<LeftOut> = self.kb.left_out().collect();
        if !lost.is_empty()
            && let Some(names) = self.names_reached(query)
        {
            lost.retain(|clause| names.contains(&clause.name));
        }
        self.notes_on(lost)
    }

    pub(super) fn notes_on_all_left_out(&self) -> Vec<String> {
        self.notes_on(self.kb.left_out().collect())
    }

    fn notes_on(&self, mut lost: Vec<LeftOut>) -> Vec<String> {
        lost.dedup_by_key(|clause| (clause.file, clause.line));
        let note = |&LeftOut { name, file, line }: &LeftOut| {
            let [name, file] = [name, file].map(|symbol| self.terms.text(symbol));
            format!(
                "the clause for {name} at {file}:{line} has a syntax error and was left out, which may change this result"
            )
        };
        lost.iter().take(MOST_NAMED).map(note).collect()
    }

    /// The names of the predicates that `query` can reach, unless it can reach any.
    fn names_reached(&self, query: &Query) -> Option<FxHashSet<Symbol>> {
        let (kb, terms) = (&self.kb, &self.terms);
        let predicates = reached(kb, terms, called(kb, terms, query.body()));
        let rules = predicates.iter().filter_map(|&own| kb.own_definition(own)).flat_map(|own| own.rules());
        let (mut names, mut is_open) = (FxHashSet::default(), false);
        for body in rules.map(|&id| kb.clause(id).body()).chain([query.body()]) {
            each_use(kb, terms, body, |used| match used {
                Use::Call { predicate, .. } => {
                    // A meta-interpreter reaches clauses that it never calls.
                    is_open |= (terms.text(predicate.name), predicate.arity) == ("clause", 2);
                    names.insert(predicate.name);
                }
                Use::Retract(Some(predicate)) => _ = names.insert(predicate.name),
                Use::Unknown | Use::Retract(None) => is_open = true,
                Use::Assert(_) => {}
            });
        }
        (!is_open).then_some(names)
    }
}

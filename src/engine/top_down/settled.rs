//! A small predicate that has changed, and has been called many times since, is compiled as one from a file is.
//!
//! The code is a snapshot of its clauses, so a call that is under way keeps the logical update view.

use super::clauses::Source;
use super::instruction::{Address, FAIL, MOST_ARGUMENTS};
use super::machine::Machine;
use super::program::{Form, ProcedureId};
use super::selection::MOST_CLAUSES;
use crate::engine::Context;
use crate::logic::Clause;
use crate::syntax;

/// Compiling a clause takes about as long as so many calls of it save.
const CALLS_PER_CLAUSE: u64 = 64;
/// An asserted clause that is compiled stays among the stored terms, so a large one is not.
const MOST_BYTES: u64 = 8192;

/// How a list of clauses has been used since it last changed.
#[derive(Clone, Default)]
pub struct Usage {
    calls: u64,
    /// The procedure whose code has these clauses.
    compiled: Option<ProcedureId>,
    /// Code is never freed, so each time that it goes out of date the next needs twice as many calls.
    outdated: u32,
}

impl Usage {
    #[inline]
    pub fn note_change(&mut self, entries: &mut [Address]) {
        self.calls = 0;
        if let Some(id) = self.compiled.take() {
            (entries[id.index()], self.outdated) = (FAIL, self.outdated + 1);
        }
    }
}

impl Machine {
    /// To be called when the clauses of a procedure are about to be looked up.
    #[inline]
    pub(super) fn compile_if_settled(&mut self, cx: &mut Context, id: ProcedureId) {
        let procedure = self.program.procedure(id);
        let Some(store) = procedure.store.filter(|_| procedure.is_changed) else { return };
        let mut clauses = self.program.stores[store as usize].borrow_mut();
        clauses.usage.calls += 1;
        let due = (CALLS_PER_CLAUSE * (clauses.len() as u64 + 1)) << clauses.usage.outdated;
        if clauses.usage.calls == due && clauses.len() <= MOST_CLAUSES {
            clauses.usage.compiled = Some(id);
            let sources: Vec<Source> =
                clauses.present().map(|number| clauses.source(number).clone()).collect();
            drop(clauses);
            self.compile_all(cx, id, &sources);
        }
    }

    /// Leaves the procedure as it is if any of its clauses cannot be compiled.
    #[cold]
    fn compile_all(&mut self, cx: &mut Context, id: ProcedureId, sources: &[Source]) -> Option<()> {
        let procedure = self.program.procedure(id);
        (matches!(procedure.form, Form::Clauses) && procedure.functor.arity as usize <= MOST_ARGUMENTS)
            .then_some(())?;
        let compiled: Vec<_> =
            sources.iter().map(|source| self.compile_one(cx, id, source)).collect::<Option<_>>()?;
        let present = compiled.iter().map(|(clause, code)| (clause, *code)).collect();
        self.program.entries[id.index()] = self.program.link(cx, id, Some(present));
        Some(())
    }

    fn compile_one(
        &mut self,
        cx: &mut Context,
        procedure: ProcedureId,
        source: &Source,
    ) -> Option<(Clause, Address)> {
        match *source {
            Source::Stored { id, .. } => {
                Some((cx.kb.clause(id).clone(), self.program.clause_code(cx, procedure, id)))
            }
            Source::Asserted { ref record, .. } if source.bytes() <= MOST_BYTES => {
                let term = self.stacks.heap.export_record(cx.terms, record);
                let clause = syntax::clause_of_term(cx.terms, term);
                let first = self.program.sites.add(cx.kb, cx.terms, &clause, None, false);
                let code = self.program.compile(
                    cx,
                    &clause,
                    cx.terms.arguments(clause.head),
                    first,
                    Some(procedure),
                )?;
                Some((clause, code))
            }
            Source::Asserted { .. } | Source::Assumable(_) => None,
        }
    }
}

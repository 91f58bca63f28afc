//! Asserting and retracting. The changes stay in the machine's own lists until they are committed.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::{Clauses, Source};
use super::instruction::FAIL;
use super::machine::{Failure, Machine, Move};
use super::program::{Form, ProcedureId};
use super::resolve::Purpose;
use super::stacks::Alternative;
use crate::builtins::prolog::{Claim, claim};
use crate::builtins::{Control, Exception, Operation, letter_name};
use crate::engine::Context;
use crate::kb::{ClauseId, Declaration, Property};
use crate::logic::heap::{Cell, Goals};
use crate::logic::{Functor, Term, symbol};
use crate::syntax;

/// What the knowledge base has yet to be told.
#[derive(Default)]
pub struct Database {
    pub(super) changed: Vec<ProcedureId>,
    pub(super) retracted: Vec<ClauseId>,
    pub(super) declared: Vec<Declaration>,
    pub(super) abolished: Vec<Functor>,
    /// Whether what was known of the program's rules is out of date.
    pub has_new_rules: bool,
    pub bytes: u64,
    /// The bodies that `clause/2` has read, with Prolog's connectives.
    pub(super) bodies: FxHashMap<ClauseId, Term>,
    pub(super) consulted: FxHashSet<Term>,
}

impl Database {
    pub fn has_changed(&self) -> bool {
        !self.changed.is_empty() || !self.abolished.is_empty()
    }
}

impl Machine {
    /// The procedure of a head whose clauses may be read.
    fn readable(
        &mut self,
        cx: &mut Context,
        head: Cell,
        refusal: [&str; 2],
    ) -> Result<(ProcedureId, Form), Exception> {
        let Some((id, form)) = self.procedure_of(cx, head) else {
            return Err(self.helper(cx).type_error("callable", head));
        };
        let functor = self.program.procedure(id).functor;
        match form {
            Form::Clauses | Form::Askable => Ok((id, form)),
            Form::Undefined | Form::Lacking if syntax::can_head_clause(cx.terms, functor) => Ok((id, form)),
            // Names such as `seen`, `close` and `debug` are everyday words.
            Form::Control(Control::Operation(Operation::Streams(_) | Operation::Switch(_)))
                if refusal[0] == "modify" =>
            {
                Ok((id, form))
            }
            Form::Library if claim(cx.terms.text(functor.name), functor.arity) == Claim::Free => {
                Ok((id, form))
            }
            _ => {
                let mut call = self.helper(cx);
                let culprit = call.indicator(functor);
                Err(call.error("permission_error", &refusal, &[culprit]))
            }
        }
    }

    /// Gives the procedure of `head` a list of its own, through which all its calls go from now on.
    pub(super) fn changeable(&mut self, cx: &mut Context, head: Cell) -> Result<u32, Exception> {
        let (id, form) = self.readable(cx, head, ["modify", "static_procedure"])?;
        Ok(self.take_over(cx, id, form))
    }

    fn take_over(&mut self, cx: &mut Context, id: ProcedureId, form: Form) -> u32 {
        let functor = self.program.procedure(id).functor;
        if !self.tables.probed.is_empty() {
            self.tables.probed.clear();
        }
        if !self.program.procedure(id).is_changed {
            self.database.changed.push(id);
            if !matches!(form, Form::Clauses | Form::Askable) {
                self.program.stores.push(Rc::new(RefCell::new(Clauses::new(functor))));
                let procedure = &mut self.program.procedures[id.index()];
                (procedure.form, procedure.store) =
                    (Form::Clauses, Some(self.program.stores.len() as u32 - 1));
            }
            let store = self.program.store(cx, id) as usize;
            cx.cache.clauses.forget(functor);
            Rc::make_mut(&mut self.program.stores[store]);
            (self.program.procedures[id.index()].is_changed, self.program.entries[id.index()]) = (true, FAIL);
        }
        self.program.store(cx, id)
    }

    pub(super) fn assert(&mut self, cx: &mut Context, clause: Cell, at_end: bool) -> Result<bool, Exception> {
        let (head, body) = self.stacks.heap.head_and_body(clause);
        let is_rule = body != Cell::name(symbol::TRUE);
        if is_rule && !body.is_variable() && !self.stacks.heap.is_callable_body(body) {
            return Err(self.helper(cx).type_error("callable", body));
        }
        let goal_bytes = if is_rule { self.helper(cx).body_bytes(body)? } else { 0 };
        let (store, heap) = (self.changeable(cx, head)?, &mut self.stacks.heap);
        let clause = if is_rule { heap.rule(head, body) } else { head };
        let (record, mut clauses) =
            (heap.record(clause, Goals::Dropped), self.program.stores[store as usize].borrow_mut());
        if clauses.is_worn_out() {
            return Err(Exception::OutOfMemory);
        }
        self.database.has_new_rules |= is_rule;
        let source = Source::Asserted { record, is_rule, goal_bytes };
        self.database.bytes += source.bytes();
        clauses.usage.note_change(&mut self.program.entries);
        clauses.add(heap, cx.terms, source, at_end);
        Ok(true)
    }

    /// `clause/2` and `retract/1`.
    pub(super) fn find_clause(
        &mut self,
        cx: &mut Context,
        head: Cell,
        body: Cell,
        purpose: Purpose,
    ) -> Result<Move, Exception> {
        let refusal = match purpose {
            Purpose::Erase => ["modify", "static_procedure"],
            _ => ["access", "private_procedure"],
        };
        let (id, form) = self.readable(cx, head, refusal)?;
        match (form, purpose) {
            (Form::Undefined | Form::Lacking, _) | (Form::Library | Form::Control(_), Purpose::Erase) => {
                return Ok(Move::Failed(Failure::NoClause));
            }
            (_, Purpose::Erase) => _ = self.take_over(cx, id, form),
            _ => {}
        }
        self.stacks.set(0, head.shared());
        self.stacks.set(1, body);
        Ok(self.try_clauses(cx, id, purpose))
    }

    /// Unifies a clause with the loaded arguments and the body in the second register.
    pub(super) fn read_clause(&mut self, cx: &mut Context, source: &Source) -> bool {
        let heap = &mut self.stacks.heap;
        let body = match *source {
            Source::Stored { id, head, .. } => {
                let clause = cx.kb.written(id);
                self.values.clear();
                self.values.resize(clause.names().len(), Cell::NONE);
                heap.unify_stored(cx.terms, head, &self.arguments, &mut self.values).then(|| {
                    if clause.body().is_empty() {
                        return Cell::name(symbol::TRUE);
                    }
                    let body = *self
                        .database
                        .bodies
                        .entry(id)
                        .or_insert_with(|| syntax::body_as_prolog(cx.terms, clause));
                    heap.import(cx.terms, body, &mut self.values)
                })
            }
            Source::Asserted { ref record, is_rule, .. } => {
                heap.unify_record(record, is_rule, &self.arguments)
            }
            Source::Assumable(_) => None,
        };
        let Some(mut body) = body else { return false };
        if body != Cell::name(symbol::TRUE) {
            body = self.body_at_home(cx, self.stacks.registers[0], body);
        }
        self.stacks.heap.unify(self.stacks.registers[1], body)
    }

    /// Binds the variables of the clause that has just been read to `'$VAR'(Name)`, if a file has that clause. The lists
    /// of a grammar rule have no names there, and get unused letters.
    pub(super) fn bind_to_names(&mut self, cx: &mut Context, source: &Source) -> Move {
        let Source::Stored { id, .. } = *source else { return self.proceed() };
        let Some((_, position)) = cx.kb.file_and_position(id) else { return self.proceed() };
        let (names, wrapper) = (cx.kb.clause(id).names(), cx.terms.symbol("$VAR"));
        let texts: Vec<&str> = names.iter().map(|&name| cx.terms.text(name)).collect();
        let mut letters = (0..).filter(|&number| !texts.contains(&letter_name(number as u64).as_str()));
        for ((&name, text), &variable) in names.iter().zip(&texts).zip(&self.values) {
            let is_list =
                position.is_grammar_rule && text.trim_end_matches(|c: char| c.is_ascii_digit()) == "S";
            let name = if is_list { letters.next().map(Cell::count) } else { Some(Cell::name(name)) };
            if let Some(name) = name.filter(|_| *text != "_" && variable != Cell::NONE) {
                let named = self.stacks.heap.compound(wrapper, &[name]);
                self.stacks.heap.unify(variable, named);
            }
        }
        self.proceed()
    }

    pub(super) fn erase(&mut self, clauses: &mut Clauses, store: u32, number: u32) {
        if clauses.erase(number) {
            clauses.usage.note_change(&mut self.program.entries);
            self.database.retracted.extend(clauses.source(number).id());
        }
        if clauses.is_wasteful(self.stacks.choices.len()) {
            let cursors = self.stacks.choices.iter_mut().filter_map(|choice| match &mut choice.alternative {
                Alternative::Clauses { store: other, cursor, .. } if *other == store => Some(cursor),
                _ => None,
            });
            self.database.bytes = self.database.bytes.saturating_sub(clauses.compact(cursors.collect()));
        }
    }

    pub(super) fn declare(
        &mut self,
        cx: &mut Context,
        head: Cell,
        property: Property,
    ) -> Result<bool, Exception> {
        let Some((id, form)) = self.procedure_of(cx, head) else {
            return Err(self.helper(cx).type_error("callable", head));
        };
        let functor = self.program.procedure(id).functor;
        if !syntax::can_head_clause(cx.terms, functor) {
            self.changeable(cx, head)?;
        }
        self.take_over(cx, id, form);
        if property == Property::Tabled {
            (self.program.procedures[id.index()].is_tabled, self.program.entries[id.index()]) = (true, FAIL);
        }
        self.declare_once(Declaration::Predicate(functor, property));
        Ok(true)
    }

    /// The rest of `abolish/1`, once the clauses are gone.
    pub(super) fn forget(&mut self, cx: &mut Context, head: Cell) -> bool {
        let Some((id, _)) = self.procedure_of(cx, head) else { return false };
        let procedure = &mut self.program.procedures[id.index()];
        (procedure.form, procedure.is_changed, procedure.is_tabled) = (Form::Undefined, false, false);
        self.program.entries[id.index()] = FAIL;
        self.database.changed.retain(|&other| other != id);
        self.database.declared.retain(|declaration| !declaration.is_about(procedure.functor));
        self.database.abolished.push(procedure.functor);
        true
    }

    fn declare_once(&mut self, declaration: Declaration) {
        if !self.database.declared.contains(&declaration) {
            self.database.declared.push(declaration);
        }
    }

    fn clause_count(&mut self, cx: &Context, functor: Functor) -> usize {
        let id = self.program.id(cx.kb, cx.terms, functor);
        let store = self.program.procedure(id).store.filter(|_| self.program.procedure(id).is_changed);
        store.map_or_else(
            || cx.kb.clauses_for(functor).len(),
            |store| self.program.stores[store as usize].borrow().len(),
        )
    }

    /// A list with `Module:Head` for each of the user's predicates.
    pub(super) fn own_predicates(&mut self, cx: &mut Context) -> Cell {
        let new = self
            .database
            .changed
            .iter()
            .map(|&id| self.program.procedure(id).functor)
            .filter(|&functor| cx.kb.own_definition(functor).is_none());
        let all: Vec<Functor> = cx.kb.predicates().map(|predicate| predicate.functor).chain(new).collect();
        let heads: Vec<Cell> = all.into_iter().map(|functor| self.qualified_head(cx, functor)).collect();
        self.stacks.heap.list(&heads, Cell::NIL)
    }

    /// The module of a head and the list of what `predicate_property/2` says of it, unless that is undefined.
    pub(super) fn properties(&mut self, cx: &mut Context, head: Cell) -> Option<(Cell, Cell)> {
        let (id, form) = self.procedure_of(cx, head).filter(|found| !matches!(found.1, Form::Undefined))?;
        let (functor, is_tabled) = (self.program.procedure(id).functor, self.program.procedure(id).is_tabled);
        let own = cx.kb.own_definition(functor);
        let is_dynamic = own.map_or(matches!(form, Form::Clauses), |own| own.is_dynamic());
        let count = matches!(form, Form::Clauses | Form::Askable).then(|| self.clause_count(cx, functor));
        let flags = [
            (true, "defined"),
            (true, "visible"),
            (count.is_none(), "built_in"),
            (count.is_none(), "system"),
            (is_dynamic, "dynamic"),
            (!is_dynamic, "static"),
            (is_tabled, "tabled"),
        ];
        let home = cx.kb.modules().owner(cx.terms, functor).module.name(cx.terms);
        let mut call = self.helper(cx);
        let mut found: Vec<Cell> =
            flags.into_iter().filter(|flag| flag.0).map(|flag| call.name(flag.1)).collect();
        found.extend(count.map(|count| call.compound("number_of_clauses", &[Cell::count(count)])));
        Some((Cell::name(home), call.heap.list(&found, Cell::NIL)))
    }
}

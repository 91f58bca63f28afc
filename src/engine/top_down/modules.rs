//! The names that are resolved while a program runs: goals and clauses that it builds, and predicates that it creates.

use super::goal::Goal;
use super::machine::{Dialect, Machine, Move, Remark};
use super::program::Form;
use crate::builtins::{Call, Exception, Operation, Role};
use crate::engine::Context;
use crate::kb::{Module, Qualified};
use crate::logic::heap::Cell;
use crate::logic::{Functor, Symbol, Terms, symbol};
use crate::modules::{Lookup, Names, Resolver, Stage, Store};

impl Store for Call<'_> {
    type Term = Cell;

    fn terms(&mut self) -> &mut Terms {
        self.terms
    }

    fn functor(&self, term: Cell) -> Option<Functor> {
        self.heap.functor(term)
    }

    fn arguments(&self, term: Cell) -> &[Cell] {
        self.heap.arguments(term)
    }

    fn is_variable(&self, term: Cell) -> bool {
        self.heap.deref(term).is_variable()
    }

    fn compound(&mut self, name: Symbol, arguments: &[Cell]) -> Cell {
        self.heap.compound(name, arguments)
    }
}

impl Machine {
    fn resolving<T>(
        &mut self,
        cx: &mut Context,
        stage: Stage,
        work: impl FnOnce(&mut Resolver<Call>) -> T,
    ) -> T {
        let (program, heap) = (&self.program, &mut self.stacks.heap);
        let names = Names { kb: cx.kb, is_new: &|functor| program.has_changed(functor) };
        let mut call = Call { heap, terms: cx.terms, runtime: &mut self.runtime, arguments: &[] };
        let mut resolver = Resolver::new(&mut call, names, stage);
        let result = work(&mut resolver);
        resolver.store.heap.fuel -= i64::from(resolver.steps);
        result
    }

    /// `goal` itself, unless it is one of `:`. Resolving that here lets a trace go on into what it calls.
    pub(super) fn without_module(&mut self, cx: &mut Context, goal: Cell) -> Result<Cell, Exception> {
        let is_qualified =
            self.stacks.heap.functor(goal).is_some_and(|own| own.name == symbol::COLON && own.arity >= 2);
        if !is_qualified
            || self.dialect() == Dialect::Logic
            || !matches!(self.procedure_of(cx, goal), Some((_, Form::Library)))
        {
            return Ok(goal);
        }
        let arguments = self.stacks.heap.arguments(goal).to_vec();
        let closure = self.stacks.heap.compound(symbol::COLON, &arguments[..2]);
        self.qualified_goal(cx, closure, &arguments[2..])
    }

    /// The goal that `Module:Closure` stands for, with the `extra` arguments.
    pub(super) fn qualified_goal(
        &mut self,
        cx: &mut Context,
        closure: Cell,
        extra: &[Cell],
    ) -> Result<Cell, Exception> {
        self.resolving(cx, Stage::Run, |resolver| {
            let (module, closure) = resolver.unqualified(Module::USER, closure);
            let call = &mut *resolver.store;
            let mut closure = closure;
            // These are no modules to a program that has `:` for an operator of its own.
            while let Some((name, inner)) = call.heap.as_pair(closure, symbol::COLON) {
                call.word(name)?;
                closure = inner;
            }
            let functor = call.heap.functor(closure).ok_or_else(|| call.type_error("callable", closure))?;
            let goal = call.heap.compound(functor.name, &[call.heap.arguments(closure), extra].concat());
            Ok(resolver.resolve(module, goal, Role::GOAL))
        })
    }

    /// The first argument of an operation, with the flat name of its predicate if it is a clause or a head.
    #[inline]
    pub(super) fn flat_argument(&mut self, cx: &mut Context, operation: Operation, argument: Cell) -> Cell {
        let Some(role) = operation.clause_role() else { return argument };
        let (heap, modules) = (&self.stacks.heap, cx.kb.modules());
        let head = heap.head_and_body(argument).0;
        let is_renamed = |functor| {
            !modules.imports.is_empty() && modules.imports.contains_key(&Module::USER.predicate(functor))
        };
        if !heap.functor(head).is_some_and(|own| own.name == symbol::COLON || is_renamed(own)) {
            return argument;
        }
        self.resolving(cx, Stage::Run, |resolver| match role {
            Role::Qualified => resolver.visible_head(argument),
            role => resolver.resolve(Module::USER, argument, role),
        })
    }

    /// A body, as it is written in the module of `head`.
    pub(super) fn body_at_home(&mut self, cx: &mut Context, head: Cell, body: Cell) -> Cell {
        let owner = self.stacks.heap.functor(head).map(|flat| cx.kb.modules().owner(cx.terms, flat).module);
        let Some(home) = owner.filter(|&home| home != Module::USER) else { return body };
        self.resolving(cx, Stage::RelativeTo(home), |resolver| {
            resolver.resolve(Module::USER, body, Role::GOAL)
        })
    }

    /// Replaces a goal whose predicate is undefined, if its name now means another.
    pub(super) fn redirect(&mut self, cx: &mut Context, goal: Goal, flat: Functor) -> Option<Move> {
        let name = cx.kb.modules().owner(cx.terms, flat);
        if name.module == Module::USER && cx.kb.modules().is_empty() {
            return None;
        }
        let names = Names { kb: cx.kb, is_new: &|functor| self.program.has_changed(functor) };
        let lookup = names.called(cx.terms, name);
        let found = names.flat(cx.terms, name, lookup);
        let id = self.program.id(cx.kb, cx.terms, found);
        if matches!(self.program.procedure(id).form, Form::Undefined) {
            return None;
        } else if self.dialect() == Dialect::Logic {
            // No analysis has seen this call.
            return Some(self.refuse_procedural(Functor::new(symbol::COLON, 2), goal.site));
        } else if let Lookup::Borrowed(_) = lookup {
            self.remark(Remark::Borrowed(found));
        }
        let arguments = self.stacks.heap.arguments(goal.term).to_vec();
        let written = self.stacks.heap.compound(name.functor.name, &arguments);
        let term =
            self.resolving(cx, Stage::Final, |resolver| resolver.resolve(name.module, written, Role::GOAL));
        self.goals = goal.next;
        self.push_goal(Goal { term, ..goal });
        Some(Move::Idle)
    }

    /// `Module:Head` for a flat predicate, with the most general head.
    pub(super) fn qualified_head(&mut self, cx: &mut Context, flat: Functor) -> Cell {
        let Qualified { module, functor } = cx.kb.modules().owner(cx.terms, flat);
        let parts = [Cell::name(module.name(cx.terms)), self.stacks.heap.most_general(functor)];
        self.stacks.heap.compound(symbol::COLON, &parts)
    }

    /// A list with `Module-Exports` for each module.
    pub(super) fn modules(&mut self, cx: &mut Context) -> Cell {
        let (kb, mut call, mut pairs) = (cx.kb, self.helper(cx), Vec::new());
        for &module in [Module::USER].iter().chain(&kb.modules().all) {
            let exports: Vec<Cell> = kb.exports(module).into_iter().map(|own| call.indicator(own)).collect();
            let pair = [Cell::name(module.name(call.terms)), call.heap.list(&exports, Cell::NIL)];
            pairs.push(call.heap.compound(symbol::MINUS, &pair));
        }
        call.heap.list(&pairs, Cell::NIL)
    }
}

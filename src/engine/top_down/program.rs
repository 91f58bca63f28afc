//! The code of one machine, and what each predicate means to it. A procedure is compiled when it is first called.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::call_site::{CallSiteId, CallSites};
use super::clauses::Clauses;
use super::instruction::{Address, FAIL, Instruction, MOST_ARGUMENTS, Operand, PRELUDE, Register, Trap};
use super::machine::Dialect;
use super::meta_call::Skeletons;
use super::selection::{Case, MOST_CLAUSES, Selection};
use super::setup::{Recursion, Setup};
use crate::analysis::ProgramAnalysis;
use crate::builtins::{Builtin, Control, Function, Kind};
use crate::engine::Context;
use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::heap::Tag;
use crate::logic::{Clause, Connective, Functor, Terms, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ProcedureId(u32);

impl ProcedureId {
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// How a predicate's goals are solved.
#[derive(Clone, Copy)]
pub enum Form {
    Connective(Connective),
    Logical(Builtin),
    Function(Function),
    Control(Control),
    Clauses,
    Library,
    Askable,
    /// By looking them up in the [world](Setup::world).
    World,
    /// It has neither clauses nor a declaration.
    Undefined,
    /// SWI-Prolog has it, and ponens does not.
    Lacking,
}

pub struct Procedure {
    pub functor: Functor,
    pub form: Form,
    /// The predicate whose clauses it runs. It differs where the library has a version for Prolog.
    pub source: Functor,
    /// Its place among the stores, once its clauses have been listed.
    pub store: Option<u32>,
    /// Whether this search has asserted or retracted any of them.
    pub is_changed: bool,
    pub is_tabled: bool,
}

/// The goal that some instructions were compiled from.
#[derive(Default)]
pub struct Place {
    pub site: CallSiteId,
    /// For an inlined built-in: where its variables are, and where to go on if it holds and if it fails.
    pub registers: Vec<(Variable, Register)>,
    /// Where the variables that it binds for the first time must go.
    pub results: Vec<(Variable, Register)>,
    pub next: Address,
    pub otherwise: Address,
    /// For a call: a bit for each slot of the frame that is needed after it.
    pub live_slots: u128,
}

pub struct Program {
    pub dialect: Dialect,
    pub code: Vec<Instruction>,
    /// For each instruction, its goal in `places`.
    pub place_of: Vec<u32>,
    pub places: Vec<Place>,
    /// Where the code goes on if a condition or a negated goal fails, in rising order.
    pub else_branches: Vec<Address>,
    /// No code uses a register beyond these.
    pub registers_used: usize,
    pub operands: Vec<Operand>,
    pub selections: Vec<Selection>,
    pub cases: Vec<Case>,
    /// By procedure. It is [`FAIL`] for one that has no code.
    pub entries: Vec<Address>,
    pub procedures: Vec<Procedure>,
    pub stores: Vec<Rc<RefCell<Clauses>>>,
    pub sites: CallSites,
    pub setup: Setup,
    pub skeletons: Skeletons,
    ids: FxHashMap<Functor, ProcedureId>,
    compiled: FxHashMap<ClauseId, Address>,
    /// In Prolog, which can call anything, the parts of the program that have been analysed so far.
    analysed: Vec<ProgramAnalysis>,
}

impl Program {
    pub fn new(setup: Setup) -> Program {
        Program {
            dialect: setup.dialect,
            code: PRELUDE.to_vec(),
            place_of: vec![0; PRELUDE.len()],
            places: vec![Place::default()],
            else_branches: Vec::new(),
            registers_used: 0,
            operands: Vec::new(),
            selections: Vec::new(),
            cases: Vec::new(),
            entries: Vec::new(),
            procedures: Vec::new(),
            stores: Vec::new(),
            sites: CallSites::default(),
            setup,
            skeletons: Skeletons::default(),
            ids: FxHashMap::default(),
            compiled: FxHashMap::default(),
            analysed: Vec::new(),
        }
    }

    pub fn place(&self, address: Address) -> &Place {
        &self.places[self.place_of[address as usize] as usize]
    }

    #[inline]
    pub fn procedure(&self, id: ProcedureId) -> &Procedure {
        &self.procedures[id.index()]
    }

    #[inline(always)]
    pub fn find(&self, functor: Functor) -> Option<ProcedureId> {
        self.ids.get(&functor).copied()
    }

    #[inline(always)]
    pub fn id(&mut self, kb: &KnowledgeBase, terms: &Terms, functor: Functor) -> ProcedureId {
        self.find(functor).unwrap_or_else(|| self.add(kb, terms, functor))
    }

    /// Whether this search has asserted, retracted or declared any of it.
    pub fn has_changed(&self, functor: Functor) -> bool {
        self.find(functor).is_some_and(|id| self.procedure(id).is_changed)
    }

    #[cold]
    fn add(&mut self, kb: &KnowledgeBase, terms: &Terms, functor: Functor) -> ProcedureId {
        let id = ProcedureId(self.procedures.len() as u32);
        self.procedures.push(self.classify(kb, terms, functor));
        self.entries.push(FAIL);
        self.ids.insert(functor, id);
        id
    }

    fn classify(&self, kb: &KnowledgeBase, terms: &Terms, functor: Functor) -> Procedure {
        let own = kb.own_definition(functor);
        let form = match kb.row(terms, functor).map(|row| row.kind) {
            _ if let Some(connective) = Connective::named(functor) => Form::Connective(connective),
            Some(Kind::Logical(builtin)) => Form::Logical(builtin),
            Some(Kind::Procedure(function)) => Form::Function(function),
            Some(Kind::Control(control)) => Form::Control(control),
            _ if self.setup.world.is_some() && !kb.is_tabled_negation(terms, functor) => Form::World,
            _ if let Some(own) = own => {
                if own.is_askable() {
                    Form::Askable
                } else {
                    Form::Clauses
                }
            }
            _ if kb.definition(functor).is_some() => Form::Library,
            _ if kb.lacks(terms, functor) => Form::Lacking,
            _ => Form::Undefined,
        };
        let for_prolog = matches!((form, self.dialect), (Form::Library, Dialect::Prolog))
            .then(|| kb.versions(functor).for_prolog);
        let is_tabled = own.is_some_and(|own| own.is_tabled()) && !self.setup.ignores_tables
            || self.setup.recursion == Recursion::Tabled
                && self.analysis().is_some_and(|analysis| analysis.is_recursive(functor));
        Procedure {
            functor,
            form,
            source: for_prolog.flatten().unwrap_or(functor),
            store: None,
            is_changed: false,
            is_tabled,
        }
    }

    /// Forgets all that was taken from the knowledge base. Calls that are under way keep their code and clauses.
    pub fn relink(&mut self, kb: &KnowledgeBase, terms: &Terms) {
        self.procedures = self.procedures.iter().map(|old| self.classify(kb, terms, old.functor)).collect();
        self.entries.fill(FAIL);
        self.compiled.clear();
        self.skeletons.clear();
        self.sites.forget_clauses();
        self.setup.recursion = Recursion::Resolved;
    }

    fn analysis(&self) -> Option<&ProgramAnalysis> {
        self.setup.analysis.as_deref()
    }

    /// Whether its goals may be left to the bottom-up engine.
    pub fn delegates_to_bottom_up(&self, functor: Functor) -> bool {
        self.setup.recursion == Recursion::Delegated
            && self.analysis().is_some_and(|analysis| analysis.is_recursive_datalog(functor))
    }

    /// The same in Prolog. A short query must not pay for analysing the whole of a large program.
    fn may_probe(&mut self, cx: &Context, functor: Functor) -> bool {
        /// The parts may overlap, so after this many the whole is cheaper.
        const MOST_PARTS: usize = 4;
        if self.setup.recursion != Recursion::Delegated || cx.kb.rules_for(functor).is_empty() {
            return false;
        }
        if self.analysed.iter().all(|part| part.graph.node(functor).is_none()) {
            self.analysed.push(if self.analysed.len() < MOST_PARTS {
                ProgramAnalysis::of_predicates(cx.kb, cx.terms, vec![functor])
            } else {
                ProgramAnalysis::of_all(cx.kb, cx.terms)
            });
        }
        self.analysed.iter().any(|part| part.is_recursive_datalog(functor))
    }

    /// Whether a goal of it can have an ancestor of the same predicate.
    pub fn may_repeat(&self, functor: Functor) -> bool {
        self.analysis()
            .is_none_or(|analysis| analysis.is_recursive(functor) || analysis.traits(functor).calls)
    }

    pub fn store(&mut self, cx: &mut Context, id: ProcedureId) -> u32 {
        let procedure = &mut self.procedures[id.index()];
        *procedure.store.get_or_insert_with(|| {
            self.stores.push(cx.cache.clauses.of(cx.kb, cx.terms, procedure.source));
            self.stores.len() as u32 - 1
        })
    }

    pub fn here(&self) -> Address {
        self.code.len() as Address
    }

    fn emit(&mut self, instruction: Instruction) {
        self.code.push(instruction);
        self.place_of.push(0);
    }

    /// Where a procedure of clauses begins.
    #[inline]
    pub fn entry(&mut self, cx: &Context, id: ProcedureId) -> Address {
        if self.entries[id.index()] == FAIL {
            self.entries[id.index()] = self.link(cx, id, None);
        }
        self.entries[id.index()]
    }

    /// A procedure that has changed finds its clauses through indexes, unless it is given its `present` ones, compiled.
    #[cold]
    pub fn link(
        &mut self,
        cx: &Context,
        id: ProcedureId,
        present: Option<Vec<(&Clause, Address)>>,
    ) -> Address {
        let &Procedure { functor, form, source, is_changed, is_tabled, .. } = self.procedure(id);
        let is_probed =
            matches!((self.dialect, form), (Dialect::Prolog, Form::Clauses)) && self.may_probe(cx, functor);
        let before = match self.dialect {
            Dialect::Logic if self.delegates_to_bottom_up(functor) => {
                Some(Instruction::Trap(Trap::Delegate(id)))
            }
            _ if is_tabled => Some(Instruction::Trap(Trap::Table(id))),
            Dialect::Prolog if is_probed => Some(Instruction::Probe(id)),
            Dialect::Logic
                if let Some(version) =
                    cx.kb.versions(functor).generating.filter(|_| matches!(form, Form::Library)) =>
            {
                let (version, unbound) = (self.id(cx.kb, cx.terms, version), 1 << Tag::Reference as u8);
                self.emit(Instruction::Execute(version));
                let (from, otherwise) = (functor.arity as Register - 1, self.here() - 1);
                Some(Instruction::TestTag { from, passes: !unbound, fails: unbound, otherwise })
            }
            Dialect::Logic | Dialect::Prolog => None,
        };
        let ids = cx.kb.clauses_for(source);
        let is_small = !is_changed && ids.len() <= MOST_CLAUSES && functor.arity as usize <= MOST_ARGUMENTS;
        let compile =
            || ids.iter().map(|&clause| (cx.kb.clause(clause), self.clause_code(cx, id, clause))).collect();
        let mut dispatch = vec![Instruction::Trap(Trap::Lookup(id))];
        if let Some(clauses) = present.or(is_small.then(compile)) {
            let described = clauses.into_iter().map(|(clause, code)| {
                let guard = clause.body().first().and_then(|&goal| cx.terms.functor(goal));
                let guard = guard.map(|functor| self.id(cx.kb, cx.terms, functor));
                (clause, guard.map(|guard| self.procedure(guard).form), code)
            });
            dispatch = match *described.collect::<Vec<_>>() {
                [(_, _, only)] if before.is_none() => return only,
                ref described => {
                    let (selection, first) =
                        Selection::new(cx.terms, self.dialect, &self.code, described, &mut self.cases);
                    let select = Instruction::Select(first, self.selections.len() as u32);
                    let quick = selection.switch_on_list(first, &self.cases);
                    self.selections.push(selection);
                    quick.into_iter().chain([select]).collect()
                }
            };
        }
        let entry = self.here();
        before.into_iter().chain(dispatch).for_each(|instruction| self.emit(instruction));
        entry
    }

    pub fn clause_code(&mut self, cx: &Context, procedure: ProcedureId, id: ClauseId) -> Address {
        if let Some(&address) = self.compiled.get(&id) {
            return address;
        }
        let (clause, first) = (cx.kb.clause(id), self.sites.of_clause(cx.kb, cx.terms, id));
        let address = self
            .compile(cx, clause, cx.terms.arguments(clause.head), first, Some(procedure))
            .unwrap_or_else(|| {
                self.emit(Instruction::Trap(Trap::Interpret(id)));
                self.here() - 1
            });
        self.compiled.insert(id, address);
        address
    }

    pub fn bytes(&self) -> usize {
        self.code.len() * 64
            + size_of_val(&*self.operands)
            + size_of_val(&*self.cases)
            + self.procedures.len() * 96
    }
}

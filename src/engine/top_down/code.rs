//! A clause compiled once: how to match its head, and how to build its body.

use rustc_hash::FxHashMap;

use super::heap::{Cell, Heap, reference};
use super::procedure::END;
use crate::analysis::Locals;
use crate::builtins::{Builtin, Comparison, Literal};
use crate::engine::formula::Formula;
use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::{Clause, Term, Terms, Variable};

pub type SiteId = u32;

/// The most that a procedure may have and still be run by the quick loop.
pub const MOST_ARGUMENTS: usize = 8;
pub const MOST_REGISTERS: usize = 32;

/// A place in a body where a goal stands.
pub struct Site {
    /// Absent under `call/1`, where only the goal itself can say what it is.
    pub literal: Option<Literal>,
    /// The sites of its operands. Among siblings, the numbers rise from left to right.
    pub parts: [SiteId; 2],
    /// The number of the procedure that it calls, if there was one when it was compiled.
    pub procedure: u32,
    pub clause: Option<ClauseId>,
    /// The goal as written.
    pub source: Term,
    /// The variables in it that mean "there is none", and are not waited for.
    pub locals: Vec<Variable>,
}

/// What to do with one argument. Registers hold the clause's variables, then parts of the goal.
#[derive(Clone, Copy)]
enum Match {
    /// A variable's first occurrence, which needs no occurs check.
    First(u32),
    Again(u32),
    Ground(Term),
}

struct Structure {
    register: u32,
    header: [Term; 2],
    parts: Box<[Match]>,
    /// The two registers that it fills, if it does no more, as `[H|T]` mostly does.
    fills: Option<[u32; 2]>,
}

/// A test at the start of a body that small integers can pass without the goal ever being built.
pub enum Guard {
    /// With the difference of its two sides.
    Compare(Comparison, Formula),
    Is(usize, Formula),
}

pub struct BodyGoal {
    pub site: SiteId,
    /// As for its site.
    pub procedure: u32,
    /// Whether each argument is a variable or ground.
    pub is_flat: bool,
    pub arguments: Box<[Term]>,
    /// The goal, and where its words begin, as places in the template.
    cell: Cell,
    start: usize,
}

pub struct Code {
    pub registers: usize,
    /// The variables that the head leaves unset.
    unset: Box<[u32]>,
    /// The arguments of the head that only fill a register, and then the others; each with its place.
    copies: Box<[(usize, usize)]>,
    checks: Box<[(usize, Match)]>,
    structures: Box<[Structure]>,
    pub guards: Box<[Guard]>,
    /// The body's compounds as they will lie on the heap, with registers for variables.
    template: Vec<Term>,
    pub goals: Vec<BodyGoal>,
}

impl Code {
    pub fn compile(
        kb: &KnowledgeBase,
        terms: &Terms,
        clause: &Clause,
        id: Option<ClauseId>,
        sites: &mut Vec<Site>,
    ) -> Code {
        let count = clause.names().len();
        let mut head =
            HeadCompiler { seen: vec![false; count], compounds: Vec::new(), known: FxHashMap::default() };
        let (mut copies, mut checks) = (Vec::new(), Vec::new());
        for (at, step) in head.matches(terms, clause.head).into_iter().enumerate() {
            if let Match::First(register) = step {
                copies.push((at, register as usize))
            } else {
                checks.push((at, step))
            }
        }
        let mut structures = Vec::new();
        while let Some(&compound) = head.compounds.get(structures.len()) {
            let header = [terms.words()[compound.place()], terms.words()[compound.place() + 1]];
            let parts = head.matches(terms, compound);
            structures.push(Structure {
                fills: if let [Match::First(a), Match::First(b)] = parts[..] { Some([a, b]) } else { None },
                register: (count + structures.len()) as u32,
                header,
                parts,
            });
        }
        let mut code = Code {
            registers: count + structures.len(),
            unset: (0..count as u32).filter(|&variable| !head.seen[variable as usize]).collect(),
            copies: copies.into(),
            checks: checks.into(),
            structures: structures.into(),
            guards: clause.body().iter().map_while(|&goal| guard(terms, goal)).collect(),
            template: Vec::new(),
            goals: Vec::new(),
        };
        for (site, &goal) in (add_sites(kb, terms, clause, id, sites)..).zip(clause.body()) {
            let start = code.template.len();
            let cell = lay_out(terms, goal, &mut code.template);
            let (procedure, arguments) =
                (sites[site as usize].procedure, Box::<[Term]>::from(terms.arguments(goal)));
            let is_flat = !arguments.iter().any(|argument| argument.is_open_compound());
            code.goals.push(BodyGoal { site, procedure, is_flat, arguments, cell, start });
        }
        code
    }

    /// Unifies the head with a goal's resolved arguments.
    #[inline(always)]
    pub fn match_head(
        &self,
        heap: &mut Heap,
        terms: &Terms,
        arguments: &[Cell],
        registers: &mut [Cell],
    ) -> bool {
        self.copies.iter().for_each(|&(at, register)| registers[register] = arguments[at]);
        for &(at, step) in &self.checks {
            if !step.read(heap, terms, arguments[at], registers) {
                return false;
            }
        }
        for structure in &self.structures {
            let cell = heap.resolve(registers[structure.register as usize]);
            let matched = if cell.is_variable() {
                structure.write(heap, cell, registers)
            } else {
                cell.is_compound() && structure.read(heap, terms, cell, registers)
            };
            if !matched {
                return false;
            }
        }
        self.unset.iter().for_each(|&variable| registers[variable as usize] = Term::NONE);
        true
    }

    /// Builds the body from goal `first` on, and gives the offset for [`BodyGoal::cell`].
    #[inline(always)]
    pub fn build(&self, first: usize, heap: &mut Heap, registers: &mut [Cell]) -> u32 {
        let Some(goal) = self.goals.get(first) else { return 0 };
        let base = heap.cells.len();
        let offset = (base as u32).wrapping_sub(goal.start as u32);
        heap.cells.extend_from_slice(&self.template[goal.start..]);
        for (word, place) in heap.cells[base..].iter_mut().zip(base..) {
            *word = if word.is_variable() {
                let register = &mut registers[word.place()];
                if *register == Term::NONE {
                    *register = reference(place);
                }
                *register
            } else {
                moved(*word, offset)
            };
        }
        offset
    }
}

#[inline(always)]
fn moved(word: Term, offset: u32) -> Cell {
    if word.is_open_compound() { Term::from_bits(word.bits().wrapping_add(offset)) } else { word }
}

impl BodyGoal {
    #[inline(always)]
    pub fn cell(&self, offset: u32) -> Cell {
        moved(self.cell, offset)
    }
}

impl Match {
    #[inline(always)]
    fn read(self, heap: &mut Heap, terms: &Terms, cell: Cell, registers: &mut [Cell]) -> bool {
        match self {
            Match::First(register) => {
                registers[register as usize] = cell;
                true
            }
            Match::Again(register) => heap.unify(terms, cell, registers[register as usize]),
            Match::Ground(term) => heap.unify(terms, cell, term),
        }
    }
}

impl Structure {
    #[inline(always)]
    fn read(&self, heap: &mut Heap, terms: &Terms, compound: Cell, registers: &mut [Cell]) -> bool {
        let words = heap.words(terms, compound);
        if !words.starts_with(&self.header) {
            return false;
        }
        if let (Some([first, second]), &[_, _, a, b, ..]) = (self.fills, words) {
            (registers[first as usize], registers[second as usize]) = (heap.resolve(a), b);
            return true;
        }
        if let (&[first, second], &[_, _, a, b, ..]) = (&self.parts[..], words) {
            return first.read(heap, terms, a, registers) && second.read(heap, terms, b, registers);
        }
        for (part, at) in self.parts.iter().zip(2..) {
            let cell = heap.words(terms, compound)[at];
            if !part.read(heap, terms, cell, registers) {
                return false;
            }
        }
        true
    }

    #[inline(always)]
    fn write(&self, heap: &mut Heap, variable: Cell, registers: &mut [Cell]) -> bool {
        let compound = Term::compound_at(heap.cells.len() + 1, false);
        heap.cells.extend_from_slice(&[Term::NONE, self.header[0], self.header[1]]);
        for &part in &self.parts {
            match part {
                Match::First(register) => registers[register as usize] = heap.fresh(),
                Match::Ground(term) => heap.cells.push(term),
                Match::Again(register) => {
                    let value = heap.resolve(registers[register as usize]);
                    if value == variable || heap.occurs(variable, value) {
                        return false;
                    }
                    heap.cells.push(value);
                }
            }
        }
        heap.bind(variable, compound);
        true
    }
}

struct HeadCompiler {
    seen: Vec<bool>,
    /// The open compounds of the head, in the order of their registers.
    compounds: Vec<Term>,
    known: FxHashMap<Term, u32>,
}

impl HeadCompiler {
    fn matches(&mut self, terms: &Terms, compound: Term) -> Box<[Match]> {
        let step = |&argument: &Term| match argument.as_variable() {
            Some(variable) if std::mem::replace(&mut self.seen[variable.index()], true) => {
                Match::Again(variable.0)
            }
            Some(variable) => Match::First(variable.0),
            None if argument.is_ground() => Match::Ground(argument),
            None if let Some(&register) = self.known.get(&argument) => Match::Again(register),
            None => {
                let register = (self.seen.len() + self.compounds.len()) as u32;
                self.known.insert(argument, register);
                self.compounds.push(argument);
                Match::First(register)
            }
        };
        terms.arguments(compound).iter().map(step).collect()
    }
}

fn guard(terms: &Terms, goal: Term) -> Option<Guard> {
    match (Literal::of(terms, goal), terms.arguments(goal)) {
        (Literal::Builtin(Builtin::Compare(how)), &[a, b]) => {
            Some(Guard::Compare(how, Formula::difference(terms, a, b)?))
        }
        (Literal::Builtin(Builtin::Is), &[target, value]) => {
            Some(Guard::Is(target.as_variable()?.index(), Formula::compile(terms, value)?))
        }
        _ => None,
    }
}

/// Appends the open compounds of `goal` to `template`, each once.
fn lay_out(terms: &Terms, goal: Term, template: &mut Vec<Term>) -> Cell {
    let mut placed: FxHashMap<Term, Cell> = FxHashMap::default();
    let mut place = |term: Term, template: &mut Vec<Term>| {
        if !term.is_open_compound() {
            return term;
        }
        *placed.entry(term).or_insert_with(|| {
            let cell = Term::compound_at(template.len() + 1, false);
            template.push(Term::NONE);
            template.extend_from_slice(&terms.words()[term.place()..][..2 + terms.arguments(term).len()]);
            cell
        })
    };
    let mut at = template.len();
    let root = place(goal, template);
    while let Some(&word) = template.get(at) {
        template[at] = place(word, template);
        at += 1;
    }
    root
}

/// Adds a site for each goal of the body and each operand in them. Gives the first goal's.
fn add_sites(
    kb: &KnowledgeBase,
    terms: &Terms,
    clause: &Clause,
    id: Option<ClauseId>,
    sites: &mut Vec<Site>,
) -> SiteId {
    let first = sites.len();
    let site = |source, literal| {
        let predicate =
            if let Some(Literal::Atom(functor)) = literal { kb.predicate_id(functor) } else { None };
        let procedure = predicate.map_or(END, |predicate| predicate.index() as u32);
        Site { literal, parts: [0; 2], procedure, clause: id, source, locals: Vec::new() }
    };
    let written = |source| site(source, Some(Literal::of(terms, source)));
    sites.extend(clause.body().iter().map(|&goal| written(goal)));
    let owners = Locals::of_clause(terms, clause);
    let mut at = first;
    while let Some(&Site { literal, source, .. }) = sites.get(at) {
        let next = sites.len() as SiteId;
        sites[at].parts = if literal.is_some() { [next, next + 1] } else { [at as SiteId; 2] };
        match literal {
            Some(Literal::And | Literal::Or | Literal::Not(_)) => {
                sites.extend(terms.arguments(source).iter().map(|&part| written(part)))
            }
            Some(Literal::Call(_)) => sites.push(site(source, None)),
            _ => {}
        }
        if !owners.is_empty()
            && matches!(literal, Some(Literal::Not(_) | Literal::Builtin(Builtin::Different)))
        {
            sites[at].locals = owners.of(terms, source);
        }
        at += 1;
    }
    first as SiteId
}

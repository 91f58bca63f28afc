//! Resolving an atom: with a clause, a reply, or what the bottom-up engine derived.

use super::ancestors::Ancestors;
use super::code::{Code, Guard};
use super::heap::{Cell, Heap};
use super::machine::{Failure, Machine, Move};
use super::procedure::{Candidate, Cursor, END, Keys};
use super::stacks::{Alternative, Choice, Flaw, Goal, Sizes};
use super::world::World;
use crate::engine::context::UserAnswer;
use crate::engine::{Abort, Context, Incompleteness, Justification, Selection, bottom_up};
use crate::kb::PredicateId;
use crate::logic::{Functor, Term, Terms};

impl Machine {
    #[inline(always)]
    pub(super) fn call(&mut self, cx: &mut Context, goal: Goal, functor: Functor) -> Move {
        if self.setup.world.is_some() {
            return self.look_up(cx, goal, functor);
        }
        let Some(id) = cx.kb.predicate_id(functor) else { return Move::Failed(Failure::NoClause) };
        let predicate = cx.kb.predicate(id);
        if goal.depth > self.depth_limit {
            return self.cut(Flaw::Incompleteness(Incompleteness::Depth), Failure::Depth);
        }
        if predicate.is_askable()
            && let Some(made) = self.consult(cx, goal)
        {
            return made;
        }
        if self.handed_off.get(id.index()) == Some(&true)
            && let Some(made) = self.hand_off(cx, goal)
        {
            return made;
        }
        self.load_arguments(cx.terms, goal.cell);
        let mut ancestor = goal.ancestor;
        if self.arguments.iter().all(|argument| argument.is_constant()) && !predicate.rules().is_empty() {
            match self.check_loop(cx, goal, functor) {
                Ok(entry) => ancestor = entry,
                Err(made) => return made,
            }
        }
        if let Some(list) = self.watching.chosen.take() {
            return self.try_listed(cx, goal, list, 0, ancestor);
        }
        let cursor =
            cx.cache.program.procedure(cx.kb, cx.terms, id).cursor(&mut self.heap, cx.terms, &self.arguments);
        self.try_clauses(cx, goal, id, cursor, ancestor)
    }

    #[inline(always)]
    pub(super) fn load_arguments(&mut self, terms: &Terms, goal: Cell) {
        self.arguments.clear();
        self.arguments.extend(self.heap.arguments(terms, goal).iter().map(|&cell| self.heap.resolve(cell)));
    }

    /// Enters a goal of constants among the ancestors, unless it repeats one.
    fn check_loop(&mut self, cx: &mut Context, goal: Goal, functor: Functor) -> Result<u32, Move> {
        let hash = Ancestors::hash(functor, &self.arguments);
        let is_same = |other: Cell| {
            let arguments = self.heap.arguments(cx.terms, other).iter().map(|&cell| self.heap.resolve(cell));
            self.heap.functor(cx.terms, other) == Some(functor)
                && arguments.eq(self.arguments.iter().copied())
        };
        match self.ancestors.find(hash, goal.ancestor).filter(|found| is_same(found.goal)) {
            None => Ok(self.ancestors.push(hash, goal.cell, goal.ancestor, self.now.negation)),
            Some(found) if found.negation == self.now.negation => Err(Move::Failed(Failure::Loop)),
            Some(_) => {
                let atom = self.heap.export(cx.terms, goal.cell);
                Err(self.pass(goal, Flaw::Incompleteness(Incompleteness::NegativeLoop(atom))))
            }
        }
    }

    /// The predicate of a goal that has been called before, with its arguments loaded.
    #[inline(always)]
    pub(super) fn recall(&mut self, cx: &mut Context, goal: Goal) -> Option<PredicateId> {
        let cell = self.heap.resolve(goal.cell);
        self.load_arguments(cx.terms, cell);
        let id = cx.kb.predicate_id(self.heap.functor(cx.terms, cell)?)?;
        cx.cache.program.procedure(cx.kb, cx.terms, id);
        Some(id)
    }

    #[inline(always)]
    pub(super) fn retry(&mut self, cx: &mut Context, goal: Goal, cursor: Cursor, ancestor: u32) -> Move {
        match self.recall(cx, goal) {
            Some(id) => self.try_clauses(cx, goal, id, cursor, ancestor),
            None => Move::Failed(Failure::NoClause),
        }
    }

    /// Resolves with the first clause that matches. A choice is left only if a later one may match too.
    #[inline(always)]
    fn try_clauses(
        &mut self,
        cx: &mut Context,
        goal: Goal,
        id: PredicateId,
        cursor: Cursor,
        ancestor: u32,
    ) -> Move {
        let (terms, procedure) = (&*cx.terms, &mut cx.cache.program.procedures[id.index()]);
        if self.registers.len() < procedure.registers {
            self.registers.resize(procedure.registers, Term::NONE);
        }
        let keys = Keys::of_goal(&self.heap, terms, &self.arguments);
        let (cells, trail) = (self.heap.cells.len(), self.heap.trail.len());
        let mut next = procedure.seek(terms, cursor, &keys);
        while let Some(cursor) = next {
            let after = procedure.after(terms, cursor);
            next = procedure.seek(terms, after, &keys);
            let candidate = &procedure.candidates[cursor.position()];
            if let Some(first) = self.matches(terms, candidate) {
                if let Some(cursor) = next {
                    let sizes = Sizes { cells: cells as u32, trail: trail as u32, ..self.sizes() };
                    self.choices.push(Choice {
                        state: self.now,
                        sizes,
                        alternative: Alternative::Clauses { cursor, ancestor },
                    });
                }
                return self.commit(Goal { ancestor, ..goal }, candidate, first, trail);
            }
            self.heap.undo(trail, cells);
            self.heap.walked += 1;
        }
        Move::Failed(Failure::NoClause)
    }

    /// Unifies the loaded arguments with a head. Gives how many goals of the body were decided on the way.
    #[inline(always)]
    pub(super) fn matches(&mut self, terms: &Terms, candidate: &Candidate) -> Option<usize> {
        if candidate.justification == Justification::Assumption && !self.setup.assume {
            return None;
        }
        let Some(code) = &candidate.code else {
            let mut pairs = self.arguments.iter().zip(terms.arguments(candidate.head));
            return pairs.all(|(&argument, &term)| self.heap.unify(terms, argument, term)).then_some(0);
        };
        code.match_head(&mut self.heap, terms, &self.arguments, &mut self.registers).then_some(())?;
        if self.setup.shortcuts && self.setup.select == Selection::Leftmost {
            return pass_guards(code, &mut self.heap, terms, &mut self.registers);
        }
        Some(0)
    }

    /// Replaces the goal by the body of a clause that matched, from goal `first` on.
    #[inline(always)]
    pub(super) fn commit(&mut self, goal: Goal, candidate: &Candidate, first: usize, trail: usize) -> Move {
        let parent = self.now.goal;
        let made = self.resolved(goal, candidate.justification);
        if let Some(code) = &candidate.code {
            let offset = code.build(first, &mut self.heap, &mut self.registers);
            let body = code.goals[first..].iter().map(|goal| (goal.cell(offset), goal.site));
            self.push_body(body, Goal { parent, depth: goal.depth + 1, ..goal });
        }
        self.watching.trail = trail;
        self.wake(trail);
        made
    }

    /// What the user's word makes of an askable goal, unless it leaves the matter to the clauses.
    fn consult(&mut self, cx: &mut Context, goal: Goal) -> Option<Move> {
        let atom = self.heap.export(cx.terms, goal.cell);
        let trail = self.heap.trail.len();
        Some(match cx.user_answer(atom) {
            UserAnswer::Silent => return None,
            UserAnswer::Ask(question) => Move::Question(question),
            UserAnswer::Unanswered(question) => {
                self.pass(goal, Flaw::Incompleteness(Incompleteness::Unanswered(question)))
            }
            UserAnswer::Waits => {
                let variable = self.heap.any_variable(goal.cell)?;
                self.suspend(&[variable]);
                Move::Idle
            }
            UserAnswer::Holds(fact) if self.heap.unify(cx.terms, goal.cell, fact) => {
                self.granted(goal, Justification::Reply, trail)
            }
            UserAnswer::Holds(_) | UserAnswer::Fails => {
                self.heap.undo(trail, self.heap.cells.len());
                Move::Failed(Failure::Denied)
            }
        })
    }

    pub(super) fn granted(&mut self, goal: Goal, justification: Justification, trail: usize) -> Move {
        self.watching.trail = trail;
        let made = self.resolved(goal, justification);
        self.wake(trail);
        made
    }

    fn hand_off(&mut self, cx: &mut Context, goal: Goal) -> Option<Move> {
        let analysis = self.setup.handoff.clone()?;
        let atom = self.heap.export(cx.terms, goal.cell);
        if !self.handed.contains_key(&atom) {
            let table = match bottom_up::instances(cx, &analysis, atom) {
                Ok(atoms) => atoms.map(|atoms| {
                    self.heap.walked += 64 + atoms.len() as u64;
                    self.tables.push(atoms);
                    self.tables.len() as u32 - 1
                }),
                Err(stop) => {
                    self.abort = Some(Abort::Stop(stop));
                    return Some(Move::Aborted);
                }
            };
            self.handed.insert(atom, table);
        }
        self.handed[&atom].map(|table| self.try_atoms(cx, goal, table, 0))
    }

    fn look_up(&mut self, cx: &mut Context, goal: Goal, functor: Functor) -> Move {
        if self.heap.any_variable(goal.cell).is_some() {
            return self.try_atoms(cx, goal, END, 0);
        }
        let atom = self.heap.export(cx.terms, goal.cell);
        if functor == World::CONSTANT || self.setup.world.as_ref().is_some_and(|world| world.contains(atom)) {
            return self.resolved(goal, Justification::Derived);
        }
        Move::Failed(Failure::NoClause)
    }

    /// Unifies the goal with the next atom that fits, from a table or else from the world.
    pub(super) fn try_atoms(&mut self, cx: &Context, goal: Goal, table: u32, first: u32) -> Move {
        let (sizes, functor) = (self.sizes(), self.heap.functor(cx.terms, self.heap.resolve(goal.cell)));
        let atoms = match (self.tables.get(table as usize), &self.setup.world, functor) {
            (Some(atoms), _, _) => atoms.as_slice(),
            (None, Some(world), Some(functor)) => world.atoms(functor),
            _ => &[],
        };
        for (next, &atom) in (first + 1..).zip(&atoms[first as usize..]) {
            if self.heap.unify(cx.terms, goal.cell, atom) {
                if (next as usize) < atoms.len() {
                    self.choices.push(Choice {
                        state: self.now,
                        sizes,
                        alternative: Alternative::Atoms { table, next },
                    });
                }
                return self.granted(goal, Justification::Derived, sizes.trail as usize);
            }
            self.heap.undo(sizes.trail as usize, sizes.cells as usize);
        }
        Move::Failed(Failure::NoClause)
    }
}

/// Runs the guards for as long as small integers decide them. Gives how many passed, unless one failed.
#[inline(always)]
pub(super) fn pass_guards(
    code: &Code,
    heap: &mut Heap,
    terms: &Terms,
    registers: &mut [Cell],
) -> Option<usize> {
    for (passed, guard) in code.guards.iter().enumerate() {
        let (cells, values) = (&*heap, &*registers);
        let value_of = move |register: usize| {
            values[register].as_small().or_else(|| cells.resolve(values[register]).as_small())
        };
        let holds = match guard {
            Guard::Compare(how, difference) => {
                let Some(difference) = difference.value(value_of) else { return Some(passed) };
                how.holds(difference.cmp(&0))
            }
            Guard::Is(target, formula) => {
                let Some(value) = formula.value(value_of).and_then(Term::small) else { return Some(passed) };
                let known = std::mem::replace(&mut registers[*target], value);
                known == Term::NONE || heap.unify(terms, known, value)
            }
        };
        if !holds {
            return None;
        }
    }
    Some(code.guards.len())
}

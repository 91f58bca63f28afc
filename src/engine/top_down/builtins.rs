//! Every goal that is not an atom: built-ins, disjunction and `call/1`.

use smallvec::{SmallVec, smallvec};

use super::code::SiteId;
use super::heap::{Cell, reference};
use super::machine::{Failure, Machine, Move};
use super::stacks::{Alternative, Choice, Flaw, Goal, GoalId};
use crate::builtins::{Builtin, Literal};
use crate::engine::formula::FORMULA_DEPTH;
use crate::engine::{Context, EngineError, Justification};
use crate::logic::arithmetic::{ArithmeticError, evaluate, on_small};
use crate::logic::{Number, Term, Terms};

type Operands = SmallVec<[(Cell, SiteId); 4]>;

/// The branches of a disjunction from number `next` on. They are in `rest`, which `passed` others stand before.
#[derive(Clone, Copy)]
pub struct Branches {
    next: u32,
    rest: Cell,
    site: SiteId,
    passed: u32,
}

impl Branches {
    pub(super) fn of(goal: Goal, next: u32) -> Branches {
        Branches { next, rest: goal.cell, site: goal.site, passed: 0 }
    }
}

impl Machine {
    /// What a goal is. An unbound variable is as good as a call of itself.
    pub(super) fn literal(&self, cx: &Context, cell: Cell, site: SiteId) -> Literal {
        match cx.cache.program.sites[site as usize].literal {
            // The knowledge base may have overridden a built-in since the clause was compiled.
            Some(Literal::Builtin(_)) | None => {
                let cell = self.heap.resolve(cell);
                let Some(functor) = self.heap.functor(cx.terms, cell) else { return Literal::Uncallable };
                Literal::new(functor, cx.kb.builtin(cx.terms, functor), || {
                    self.heap.arguments(cx.terms, cell)[0]
                })
            }
            Some(literal) => literal,
        }
    }

    pub(super) fn execute(&mut self, cx: &mut Context, goal: Goal) -> Move {
        let goal = Goal { cell: self.heap.resolve(goal.cell), ..goal };
        let literal = self.literal(cx, goal.cell, goal.site);
        let awaited = self.blockers(cx, goal, literal);
        if !awaited.is_empty() {
            self.suspend(&awaited);
            return Move::Idle;
        }
        match literal {
            Literal::Atom(functor) => self.call(cx, goal, functor),
            Literal::Builtin(builtin) => self.test(cx, goal, builtin),
            Literal::Not(_) => self.enter_negation(cx, goal),
            Literal::Or => self.take_branch(cx, goal, Branches::of(goal, 0), true),
            Literal::And => {
                self.now.goal = goal.next;
                self.push_body(self.operands(cx, goal.cell, goal.site, Literal::And).into_iter(), goal);
                Move::Idle
            }
            Literal::Call(_) => {
                let parent = self.now.goal;
                let made = self.granted(goal, Justification::Builtin, self.heap.trail.len());
                self.push_operand(cx, goal, parent);
                made
            }
            Literal::Uncallable => {
                let clause = cx.cache.program.sites[goal.site as usize].clause;
                self.pass(goal, Flaw::Error(EngineError::Uncallable { clause, goal: goal.cell }))
            }
        }
    }

    /// The variables of which one must be bound before the goal can be decided.
    pub(super) fn blockers(&mut self, cx: &Context, goal: Goal, literal: Literal) -> SmallVec<[Cell; 2]> {
        let argument = |at: usize| self.heap.resolve(self.heap.arguments(cx.terms, goal.cell)[at]);
        let has_locals = !cx.cache.program.sites[goal.site as usize].locals.is_empty();
        let found = match literal {
            Literal::Not(_) | Literal::Builtin(Builtin::Different) if has_locals => {
                self.awaited(cx, goal).map(|found| found.1)
            }
            Literal::Not(_) | Literal::Builtin(Builtin::Compare(_)) => self.heap.any_variable(goal.cell),
            Literal::Builtin(Builtin::Is) => self.heap.any_variable(argument(1)),
            Literal::Builtin(Builtin::TypeTest(_)) | Literal::Call(_) => {
                Some(argument(0)).filter(|cell| cell.is_variable())
            }
            Literal::Uncallable => Some(goal.cell).filter(|cell| cell.is_variable()),
            Literal::Builtin(Builtin::Different) => {
                return self.trial(cx.terms, argument(0), argument(1)).unwrap_or_default();
            }
            Literal::Builtin(Builtin::True | Builtin::Equal)
            | Literal::Atom(_)
            | Literal::And
            | Literal::Or => None,
        };
        found.into_iter().collect()
    }

    /// The variables that unifying would bind or alias, unless it would fail. Nothing stays bound.
    fn trial(&mut self, terms: &Terms, a: Cell, b: Cell) -> Option<SmallVec<[Cell; 2]>> {
        let trail = self.heap.trail.len();
        let unifies = self.heap.unify(terms, a, b);
        let bound = self.heap.trail[trail..]
            .iter()
            .flat_map(|&place| [reference(place as usize), self.heap.cells[place as usize]]);
        let touched = unifies.then(|| bound.filter(|cell| cell.is_variable()).collect());
        self.heap.undo(trail, self.heap.cells.len());
        touched
    }

    fn test(&mut self, cx: &mut Context, goal: Goal, builtin: Builtin) -> Move {
        let arguments = self.heap.arguments(cx.terms, goal.cell);
        let [a, b] = [0, 1].map(|at| arguments.get(at).map_or(Term::NONE, |&cell| self.heap.resolve(cell)));
        let trail = self.heap.trail.len();
        let holds = match builtin {
            Builtin::True => Ok(true),
            Builtin::Equal => Ok(self.heap.unify(cx.terms, a, b)),
            Builtin::Different => Ok(self.trial(cx.terms, a, b).is_none()),
            Builtin::TypeTest(test) => Ok(test.decide(cx.terms, a) == Some(true)),
            Builtin::Is => self.value(cx.terms, b).map(|value| {
                let value = cx.terms.number(value);
                self.heap.unify(cx.terms, a, value)
            }),
            Builtin::Compare(how) => {
                self.value(cx.terms, a).and_then(|a| Ok(how.holds(a.compare(&self.value(cx.terms, b)?))))
            }
        };
        match holds {
            Ok(true) => self.granted(goal, Justification::Builtin, trail),
            Ok(false) => Move::Failed(Failure::Test),
            Err(error) => {
                let (clause, shown) = (
                    cx.cache.program.sites[goal.site as usize].clause,
                    self.heap.export(cx.terms, goal.cell),
                );
                self.pass(goal, Flaw::Error(EngineError::Arithmetic { clause, goal: shown, error }))
            }
        }
    }

    fn value(&mut self, terms: &mut Terms, cell: Cell) -> Result<Number, ArithmeticError> {
        if let Some(value) = self.small_value(terms, cell, FORMULA_DEPTH) {
            return Ok(Number::Integer(value));
        }
        let expression = self.heap.export(terms, cell);
        let value = evaluate(terms, expression, Term::variable)?;
        // Long numbers take long, and the clock must be read in time.
        self.heap.walked += value.bits() / 64;
        Ok(value)
    }

    fn small_value(&self, terms: &Terms, cell: Cell, depth: usize) -> Option<i64> {
        let cell = self.heap.resolve(cell);
        match *self.heap.arguments(terms, cell) {
            [a, b] if depth > 0 => {
                let name = self.heap.functor(terms, cell)?.name;
                on_small(name, self.small_value(terms, a, depth - 1)?, self.small_value(terms, b, depth - 1)?)
            }
            _ => cell.as_small(),
        }
    }

    /// The parts that `connective` joins in a goal, however they are bracketed.
    pub(super) fn operands(&self, cx: &Context, cell: Cell, site: SiteId, connective: Literal) -> Operands {
        let (mut found, mut pending): (Operands, Operands) = (SmallVec::new(), smallvec![(cell, site)]);
        while let Some((cell, site)) = pending.pop() {
            let cell = self.heap.resolve(cell);
            if self.literal(cx, cell, site) == connective {
                let parts = cx.cache.program.sites[site as usize].parts;
                pending.extend(self.heap.arguments(cx.terms, cell).iter().copied().zip(parts).rev());
            } else {
                found.push((cell, site));
            }
        }
        found
    }

    /// Puts what stands inside a negation or a call in front.
    pub(super) fn push_operand(&mut self, cx: &Context, goal: Goal, parent: GoalId) {
        let (inner, site) = (
            self.heap.arguments(cx.terms, goal.cell)[0],
            cx.cache.program.sites[goal.site as usize].parts[0],
        );
        self.push_body(self.operands(cx, inner, site, Literal::And).into_iter(), Goal { parent, ..goal });
    }

    /// Replaces a disjunction by one branch. With `onward`, the later branches are left as a choice.
    pub(super) fn take_branch(
        &mut self,
        cx: &Context,
        goal: Goal,
        mut branches: Branches,
        onward: bool,
    ) -> Move {
        let ((cell, site), is_last) = loop {
            let rest = self.heap.resolve(branches.rest);
            let parts = cx.cache.program.sites[branches.site as usize].parts;
            let (&[left, right], Literal::Or) =
                (self.heap.arguments(cx.terms, rest), self.literal(cx, rest, branches.site))
            else {
                break ((rest, branches.site), true);
            };
            let first = self.operands(cx, left, parts[0], Literal::Or);
            self.heap.walked += first.len() as u64;
            if let Some(&branch) = first.get((branches.next - branches.passed) as usize) {
                break (branch, false);
            }
            branches = Branches {
                rest: right,
                site: parts[1],
                passed: branches.passed + first.len() as u32,
                ..branches
            };
        };
        if onward && !is_last {
            let alternative = Alternative::Branch(Branches { next: branches.next + 1, ..branches });
            self.choices.push(Choice { state: self.now, sizes: self.sizes(), alternative });
        }
        let parent = self.now.goal;
        let made = self.resolved(goal, Justification::Branch(branches.next));
        self.push_body(self.operands(cx, cell, site, Literal::And).into_iter(), Goal { parent, ..goal });
        made
    }
}

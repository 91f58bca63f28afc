//! Watching the machine move by move, and making its choices for it.

use rustc_hash::FxHashMap;

use super::builtins::Branches;
use super::heap::{Cell, Exporter, reference};
use super::machine::{Failure, Machine, Move};
use super::stacks::{Alternative, Choice, Goal, GoalId};
use crate::builtins::Literal;
use crate::engine::context::UserAnswer;
use crate::engine::{Context, Justification, Selection};
use crate::logic::{Query, Term, Terms, Variable};

/// What only a watched machine keeps.
#[derive(Default)]
pub struct Watching {
    /// Where the last step's bindings begin on the trail.
    pub trail: usize,
    /// The list in which the user's choice for the selected goal comes first.
    pub chosen: Option<u32>,
    lists: Vec<Vec<u32>>,
    names: FxHashMap<Cell, String>,
    /// The goals that were selected out of turn, each with those that it jumped.
    jumps: Vec<(GoalId, Vec<GoalId>)>,
    /// The last step's clause variables, renamed apart, with their values.
    renamed: Vec<(String, Cell)>,
}

/// The answer clause as it stands.
pub struct Snapshot {
    pub head: Term,
    pub goals: Vec<Term>,
    /// How many goals stand before and after those, unseen.
    pub omitted: [usize; 2],
    pub selected: Option<usize>,
    /// Whether each goal waits.
    pub waits: Vec<bool>,
    /// The last step's unifier.
    pub unifier: Vec<(Variable, Term)>,
    /// For the variables in all of these.
    pub names: Vec<String>,
}

/// One way to resolve the selected goal.
#[derive(Clone, Copy)]
pub struct Choosable {
    pub justification: Justification,
    position: u32,
}

/// How many goals a snapshot holds.
const MOST_GOALS: usize = 60;

impl Snapshot {
    /// The places of the goals that are shown, of `count` in all.
    pub fn window(count: usize, selected: Option<usize>) -> std::ops::Range<usize> {
        let start = selected.unwrap_or(0).saturating_sub(MOST_GOALS - 1);
        start..count.min(start + MOST_GOALS)
    }
}

/// The name of a clause's variable at step `step`: `X3`, or `X1_3` where it ends in a digit already.
pub fn renamed(name: &str, step: usize, taken: impl Fn(&str) -> bool) -> String {
    if name == "_" {
        return name.to_owned();
    }
    let mut renamed =
        format!("{name}{}{step}", if name.ends_with(|c: char| c.is_ascii_digit()) { "_" } else { "" });
    while taken(&renamed) {
        renamed.push('_');
    }
    renamed
}

impl Machine {
    /// Names the query's variables, and selects the first goal that need not wait.
    pub fn begin_watching(&mut self, cx: &mut Context, query: &Query) {
        let names = query.0.names().iter().enumerate();
        self.watching.names =
            names.map(|(place, &name)| (reference(place), cx.terms.text(name).to_owned())).collect();
        self.settle(cx);
    }

    /// One move, after which the selected goal is one that can be decided.
    pub fn step(&mut self, cx: &mut Context, query: &Query) -> Move {
        let back_to = self.choices.last().filter(|_| self.failing);
        let (goal, cells) = back_to
            .map_or((self.now.goal, self.heap.cells.len()), |c| (c.state.goal, c.sizes.cells as usize));
        let goals = back_to.map_or(self.goals.len(), |choice| choice.sizes.goals as usize);
        self.watching.jumps.retain(|jump| (jump.0 as usize) < goals);
        self.watching.trail = usize::MAX;
        let made = match self.watching.chosen {
            Some(list)
                if let Some(&selected) = self.goals.get(goal as usize)
                    && self.literal(cx, selected.cell, selected.site) == Literal::Or =>
            {
                self.try_listed(cx, selected, list, 0, selected.ancestor)
            }
            _ => self.advance(cx),
        };
        if !matches!(made, Move::Question(_)) {
            self.watching.chosen = None;
        }
        self.watching.renamed.clear();
        if let Move::Resolved(Justification::Clause(id)) = made {
            self.name_variables(cx.terms, cx.kb.clause(id), query, cells);
        }
        if matches!(made, Move::Resolved(_) | Move::Passed) {
            let jumped = self.watching.jumps.iter().find(|jump| jump.0 == goal).map(|jump| jump.1.clone());
            for id in jumped.into_iter().flatten().rev() {
                self.push_goal(Goal { next: self.now.goal, ..self.goals[id as usize] });
            }
        }
        if matches!(made, Move::Resolved(_) | Move::Passed | Move::Entered) {
            self.settle(cx);
        }
        made
    }

    fn name_variables(
        &mut self,
        terms: &Terms,
        clause: &crate::logic::Clause,
        query: &Query,
        fresh_from: usize,
    ) {
        let in_head = terms.variables(&[clause.head]);
        let taken = |name: &str| query.0.names().iter().any(|&other| terms.text(other) == name);
        self.watching.names.retain(|cell, _| cell.place() < fresh_from);
        for (variable, (&name, &cell)) in clause.names().iter().zip(&self.registers).enumerate() {
            let (name, cell) =
                (renamed(terms.text(name), self.now.length as usize, taken), self.heap.resolve(cell));
            if cell.is_variable() && cell.place() >= fresh_from && !self.watching.names.contains_key(&cell) {
                self.watching.names.insert(cell, name);
            } else if name != "_" && in_head.contains(&Variable(variable as u32)) {
                // A variable with no name takes the name of the first that it meets.
                match self.watching.names.get_mut(&cell).filter(|known| *known == "_") {
                    Some(known) => *known = name,
                    None => self.watching.renamed.push((name, cell)),
                }
            }
        }
    }

    fn settle(&mut self, cx: &mut Context) {
        while let Some(&goal) = self.goals.get(self.now.goal as usize)
            && (self.must_wait(cx, goal) || self.literal(cx, goal.cell, goal.site) == Literal::And)
        {
            self.execute(cx, goal);
        }
    }

    fn must_wait(&mut self, cx: &mut Context, goal: Goal) -> bool {
        let goal = Goal { cell: self.heap.resolve(goal.cell), ..goal };
        match self.literal(cx, goal.cell, goal.site) {
            Literal::Atom(functor)
                if cx.kb.definition(functor).is_some_and(|p| p.is_askable())
                    && goal.depth <= self.depth_limit =>
            {
                let atom = self.heap.export(cx.terms, goal.cell);
                matches!(cx.user_answer(atom), UserAnswer::Waits)
            }
            literal => !self.blockers(cx, goal, literal).is_empty(),
        }
    }

    /// The goals that do not sleep, in the order of the selection rule, wherever the selected one stands.
    fn listed(&self) -> Vec<GoalId> {
        let jumped =
            self.watching.jumps.iter().filter(|jump| jump.0 == self.now.goal).flat_map(|jump| &jump.1);
        let linked = std::iter::successors(Some(self.now.goal), |&id| {
            self.goals.get(id as usize).map(|goal| goal.next)
        });
        jumped.copied().chain(linked.filter(|&id| (id as usize) < self.goals.len())).collect()
    }

    /// All goals from left to right.
    fn in_order(&self) -> Vec<GoalId> {
        let mut goals = [self.sleepers(), self.listed()].concat();
        if self.setup.select == Selection::Rightmost {
            goals.reverse();
        }
        goals
    }

    pub fn snapshot(&mut self, cx: &mut Context) -> Snapshot {
        let all = self.in_order();
        let selected = all.iter().position(|&id| id == self.now.goal);
        let window = Snapshot::window(all.len(), selected);
        let (start, shown) = (window.start, &all[window]);
        let waits = shown.iter().map(|&id| self.must_wait(cx, self.goals[id as usize])).collect();
        let mut exporter = Exporter::default();
        let head = if self.nesting() == 0 {
            exporter.export(&mut self.heap, cx.terms, self.head)
        } else {
            Term::name(crate::logic::symbol::YES)
        };
        let goals = shown
            .iter()
            .map(|&id| exporter.export(&mut self.heap, cx.terms, self.goals[id as usize].cell))
            .collect();
        let bound = self
            .heap
            .trail
            .get(self.watching.trail..)
            .unwrap_or_default()
            .iter()
            .map(|&place| reference(place as usize));
        let bound = bound.filter_map(|cell| {
            Some((self.watching.names.get(&cell).filter(|name| *name != "_")?.clone(), cell))
        });
        let bindings: Vec<(String, Cell)> =
            self.watching.renamed.iter().cloned().chain(bound).take(MOST_GOALS).collect();
        let values: Vec<Term> =
            bindings.iter().map(|binding| exporter.export(&mut self.heap, cx.terms, binding.1)).collect();
        let name = |cell| self.watching.names.get(cell).map_or("_", String::as_str).to_owned();
        let mut names: Vec<String> = exporter.variables.iter().map(name).collect();
        let unifier = (names.len() as u32..).map(Variable).zip(values).collect();
        names.extend(bindings.into_iter().map(|binding| binding.0));
        let omitted = [start, all.len() - start - shown.len()];
        Snapshot { head, goals, omitted, selected: selected.map(|at| at - start), waits, unifier, names }
    }

    /// How many subsidiary searches are open.
    pub fn nesting(&self) -> usize {
        let outer = |&at: &u32| self.choices.get(at as usize).map(|choice| choice.state.negation);
        std::iter::successors(Some(self.now.negation), outer).count() - 1
    }

    /// The number of the present γ within its own search.
    pub fn index(&self) -> usize {
        (self.now.length
            - self.choices.get(self.now.negation as usize).map_or(0, |choice| choice.state.length))
            as usize
    }

    /// Whether the next move returns to an earlier choice.
    pub fn is_failing(&self) -> bool {
        self.failing
    }

    /// Whether no goal is left to select.
    pub fn is_at_end(&self) -> bool {
        self.now.goal as usize >= self.goals.len()
    }

    /// Gives up the present branch.
    pub fn abandon(&mut self) {
        self.failing = true;
    }

    /// Gives up the present branch, with all the subsidiary searches that are open on it.
    pub fn abandon_negations(&mut self) {
        while let Some(choice) = self.choices.get(self.now.negation as usize).copied() {
            self.choices.truncate(self.now.negation as usize);
            self.restore(&choice);
        }
        self.abandon();
    }

    /// Selects the goal at this place, from the left. Fails if there is none that can be decided yet.
    pub fn select(&mut self, cx: &mut Context, place: usize) -> bool {
        let (Some(&id), listed) = (self.in_order().get(place), self.listed()) else { return false };
        let Some(at) = listed.iter().position(|&other| other == id) else { return false };
        if self.must_wait(cx, self.goals[id as usize]) {
            return false;
        }
        self.now.goal = super::procedure::END;
        for &id in listed[at..].iter().rev() {
            self.push_goal(Goal { next: self.now.goal, ..self.goals[id as usize] });
        }
        self.watching.jumps.push((self.now.goal, listed[..at].to_vec()));
        self.failing = false;
        true
    }

    /// The clauses whose heads unify with the selected goal, or the branches of a disjunction.
    pub fn choosables(&mut self, cx: &mut Context) -> Vec<Choosable> {
        let Some(&goal) = self.goals.get(self.now.goal as usize) else { return Vec::new() };
        let id = match self.literal(cx, goal.cell, goal.site) {
            Literal::Or => {
                let branches = 0..self.operands(cx, goal.cell, goal.site, Literal::Or).len() as u32;
                return branches
                    .map(|position| Choosable { justification: Justification::Branch(position), position })
                    .collect();
            }
            Literal::Atom(_) if let Some(id) = self.recall(cx, goal) => id,
            _ => return Vec::new(),
        };
        let (procedure, sizes) = (&cx.cache.program.procedures[id.index()], self.sizes());
        self.registers.resize(self.registers.len().max(procedure.registers), Term::NONE);
        let mut found = Vec::new();
        for (position, candidate) in (0..).zip(&procedure.candidates) {
            if self.matches(cx.terms, candidate).is_some() {
                found.push(Choosable { justification: candidate.justification, position });
            }
            self.heap.undo(sizes.trail as usize, sizes.cells as usize);
        }
        found
    }

    /// Makes the next step take `all[chosen]`, and leave the others to return to.
    pub fn choose(&mut self, all: &[Choosable], chosen: usize) {
        let mut list: Vec<u32> = all.iter().map(|choosable| choosable.position).collect();
        list[..=chosen].rotate_right(1);
        self.watching.chosen = Some(self.watching.lists.len() as u32);
        self.watching.lists.push(list);
    }

    pub(super) fn try_listed(
        &mut self,
        cx: &mut Context,
        goal: Goal,
        list: u32,
        next: u32,
        ancestor: u32,
    ) -> Move {
        let (positions, sizes) = (&self.watching.lists[list as usize], self.sizes());
        let position = positions[next as usize];
        if (next as usize) + 1 < positions.len() {
            self.choices.push(Choice {
                state: self.now,
                sizes,
                alternative: Alternative::Listed { list, next: next + 1, ancestor },
            });
        }
        if self.literal(cx, goal.cell, goal.site) == Literal::Or {
            return self.take_branch(cx, goal, Branches::of(goal, position), false);
        }
        let Some(id) = self.recall(cx, goal) else { return Move::Failed(Failure::NoClause) };
        let candidate = &cx.cache.program.procedures[id.index()].candidates[position as usize];
        match self.matches(cx.terms, candidate) {
            Some(first) => self.commit(Goal { ancestor, ..goal }, candidate, first, sizes.trail as usize),
            None => Move::Failed(Failure::NoClause),
        }
    }
}

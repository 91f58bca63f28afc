//! Watching the machine move by move, and making its choices for it.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::call_site::CallSiteId;
use super::clauses::Source;
use super::goal::Goal;
use super::machine::{Dialect, Failure, Machine, Move, Next};
use super::program::Form;
use super::pruning::Pruning;
use super::resolve::Purpose;
use super::selected::GoalId;
use super::stacks::Alternative;
use crate::engine::context::UserAnswer;
use crate::engine::{Context, Justification, Selection};
use crate::logic::heap::{Cell, Exporter};
use crate::logic::{Clause, Connective, Query, Symbol, Term, Terms, Variable, symbol};

/// What only a watched machine keeps.
#[derive(Default)]
pub struct Watching {
    /// Where the last step's bindings begin on the trail.
    pub trail: usize,
    /// The list in which the user's choice for the selected goal comes first.
    pub chosen: Option<u32>,
    pub pruning: Option<Pruning>,
    pub caught: Option<GoalId>,
    /// The goal that was selected last.
    selected: Option<Cell>,
    lists: Vec<Vec<u32>>,
    names: FxHashMap<Cell, String>,
    /// The variables that have names, from the oldest to the newest.
    named: Vec<Cell>,
    /// The goals that were selected out of turn, each with those that it jumped.
    jumps: Vec<(Cell, Vec<Goal>)>,
    /// The last step's clause variables, renamed apart, with their values.
    renamed: Vec<(String, Cell)>,
}

impl Watching {
    /// Names a variable, unless it has a name.
    pub fn name(&mut self, variable: Cell, name: String) {
        if let Entry::Vacant(entry) = self.names.entry(variable) {
            entry.insert(name);
            self.named
                .insert(self.named.partition_point(|own| own.address() <= variable.address()), variable);
        }
    }

    /// A variable has been bound to the `attributed` one that stands for it from now on.
    pub fn hand_name_on(&mut self, variable: Cell, attributed: Cell) {
        if let Some(name) = self.names.get(&variable.shared()).cloned() {
            self.name(attributed, name);
        }
    }
}

/// The most work of one move inside a goal that counts as one step.
const STRIDE: i64 = 1 << 12;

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
pub fn renamed(terms: &Terms, name: Symbol, step: usize, query: &Query) -> String {
    let name = terms.text(name);
    if name == "_" {
        return name.to_owned();
    }
    let mut renamed =
        format!("{name}{}{step}", if name.ends_with(|c: char| c.is_ascii_digit()) { "_" } else { "" });
    while query.0.names().iter().any(|&taken| terms.text(taken) == renamed) {
        renamed.push('_');
    }
    renamed
}

impl Machine {
    /// Names the query's variables, and selects the first goal that need not wait.
    pub fn begin_watching(&mut self, cx: &mut Context, query: &Query) {
        let mut watching = Watching { trail: usize::MAX, ..Watching::default() };
        for (&cell, &name) in self.values.iter().zip(query.0.names()) {
            watching.name(cell, cx.terms.text(name).to_owned());
        }
        self.watching = Some(watching);
        self.stacks.trail_everything();
        self.settle(cx);
    }

    pub(super) fn watching(&mut self) -> &mut Watching {
        self.watching.get_or_insert_default()
    }

    /// One move, after which the selected goal is one that can be decided.
    pub fn step(&mut self, cx: &mut Context, query: &Query) -> Move {
        self.runtime.budget.follow(&cx.budget);
        let cells =
            if self.is_failing() { self.stacks.newest().cells as usize } else { self.stacks.heap.len() };
        let watching = self.watching();
        watching.jumps.retain(|jump| jump.0.address() < cells);
        while let Some(gone) = watching.named.pop_if(|cell| cell.address() >= cells) {
            watching.names.remove(&gone);
        }
        watching.trail = usize::MAX;
        watching.renamed.clear();
        let selected = self.goals;
        if self.next_goal().is_some() {
            self.watching().selected = Some(selected);
        }
        let cut = self.next_goal().and_then(|goal| Some((goal, self.cut_kind(goal)?.as_cut()?)));
        let made = cut.and_then(|cut| self.mark_pruned(cut.0)).or_else(|| self.open_catch(cx));
        // Code that the debugger has broken into must hand over each call, and each failure.
        let was_compiled = self.is_stepping() && matches!(self.next, Next::Code(_) | Next::Call(_));
        let made = made.unwrap_or_else(|| self.advance(cx, if was_compiled { -1 } else { STRIDE }));
        if was_compiled && made == Move::Idle && self.next_goal().is_some() {
            self.settle(cx);
        }
        if let Move::Resolved(_) = made {
            self.follow_constrained_variables();
        }
        let made = match (made, cut) {
            (Move::Resolved(_), Some((_, justification))) => Move::Resolved(justification),
            _ => made,
        };
        // Backtracking leaves the list pointing into heap that is gone. A dead end is shown with the goals that it had.
        match made {
            Move::Failed(Failure::Test | Failure::NoClause) if self.is_stepping() => {
                self.goals = self.watching().selected.unwrap_or(Cell::NIL)
            }
            Move::Idle if self.is_failing() => self.goals = Cell::NIL,
            Move::Exhausted | Move::Aborted => self.goals = Cell::NIL,
            _ => {}
        }
        if !matches!(made, Move::Question(_)) {
            self.watching().chosen = None;
        }
        if !matches!(made, Move::Resolved(_) | Move::Passed | Move::Entered | Move::Failed(_)) {
            return made;
        } else if self.stacks.state.is_opaque {
            return Move::Idle;
        }
        if let Move::Resolved(Justification::Clause(id)) = made {
            self.name_variables(cx.terms, cx.kb.clause(id), query, cells);
        }
        if let Move::Resolved(_) | Move::Passed = made {
            self.wake();
            let recorded = self.steps.last().filter(|_| made != Move::Passed).map(|step| step.goal);
            let jumps = &self.watching().jumps;
            let jumped =
                jumps.iter().find(|jump| jump.0 == recorded.unwrap_or(selected)).map(|jump| jump.1.clone());
            jumped.into_iter().flatten().rev().for_each(|goal| _ = self.push_goal(goal));
        }
        if !matches!(made, Move::Failed(_)) {
            self.settle(cx);
        }
        made
    }

    /// A variable that gets a domain moves to a new cell, and its name goes with it.
    fn follow_constrained_variables(&mut self) {
        let (heap, watching) = (&self.stacks.heap, self.watching.get_or_insert_default());
        let named = watching.names.keys().filter(|cell| cell.address() < heap.len());
        let mut moved: Vec<(Cell, Cell)> = named
            .map(|&old| (old, heap.deref(old)))
            .filter(|(_, new)| new.is_variable() && new.is_attributed() && !watching.names.contains_key(new))
            .collect();
        moved.sort_unstable();
        moved.into_iter().for_each(|(old, new)| watching.hand_name_on(old, new));
    }

    fn name_variables(&mut self, terms: &Terms, clause: &Clause, query: &Query, fresh_from: usize) {
        let (in_head, watching) = (terms.variables(&[clause.head]), self.watching.get_or_insert_default());
        for (variable, (&name, &cell)) in clause.names().iter().zip(&self.values).enumerate() {
            let name = renamed(terms, name, self.stacks.state.length as usize, query);
            let cell = self.stacks.heap.deref(cell);
            if cell.is_variable() && cell.address() >= fresh_from && !watching.names.contains_key(&cell) {
                watching.name(cell, name);
            } else if name != "_" && in_head.contains(&Variable(variable as u32)) {
                // A variable with no name takes the name of the first that it meets.
                match watching.names.get_mut(&cell).filter(|known| *known == "_") {
                    Some(known) => *known = name,
                    None => watching.renamed.push((name, cell)),
                }
            }
        }
    }

    fn settle(&mut self, cx: &mut Context) {
        while let Some(goal) = self.goal(self.goals) {
            if goal.ends_catch() && self.program.setup.opens_meta_calls {
                // At the last port inside a catch, the debugger can still retry that goal.
                break;
            } else if goal.ends_catch() {
                self.close_catch(goal);
            } else if self.must_wait(cx, goal)
                || matches!(self.procedure_of(cx, goal.term), Some((_, Form::Connective(Connective::And))))
            {
                self.execute(cx, goal);
            } else {
                break;
            }
        }
    }

    fn must_wait(&mut self, cx: &mut Context, goal: Goal) -> bool {
        let goal = Goal { term: self.stacks.heap.deref(goal.term), ..goal };
        match self.procedure_of(cx, goal.term).map(|called| called.1) {
            Some(Form::Askable)
                if self.dialect() == Dialect::Logic && !self.is_too_deep(goal.lineage.depth()) =>
            {
                let atom = self.stacks.heap.export(cx.terms, goal.term);
                matches!(cx.user_answer(atom), UserAnswer::Waits)
            }
            form => !self.blockers(cx, goal, form).is_empty(),
        }
    }

    /// The goals that do not sleep, in the order of the selection rule, wherever the selected one stands.
    fn listed(&self) -> Vec<Goal> {
        if !self.is_stepping() {
            return Vec::new();
        }
        let jumps = self.watching.iter().flat_map(|watching| &watching.jumps);
        let jumped = jumps.filter(|jump| jump.0 == self.goals).flat_map(|jump| &jump.1);
        jumped
            .copied()
            .chain(std::iter::successors(self.goal(self.goals), |goal| self.goal(goal.next)))
            .filter(|goal| !goal.ends_catch())
            .collect()
    }

    /// All goals from left to right.
    fn in_order(&self) -> Vec<Goal> {
        let mut goals = [self.sleepers(), self.listed()].concat();
        if self.program.setup.select == Selection::Rightmost {
            goals.reverse();
        }
        goals
    }

    pub fn snapshot(&mut self, cx: &mut Context) -> Snapshot {
        let all = self.in_order();
        let selected = all.iter().position(|goal| goal.node == self.goals);
        let window = Snapshot::window(all.len(), selected);
        let (start, shown) = (window.start, &all[window]);
        let asleep = self.sleepers();
        let waits = |&goal: &Goal| asleep.iter().any(|own| own.node == goal.node) || self.must_wait(cx, goal);
        let waits = shown.iter().map(waits).collect();
        let (mut exporter, is_outermost) = (Exporter::default(), self.nesting() == 0);
        let (heap, watching) = (&mut self.stacks.heap, self.watching.get_or_insert_default());
        let head =
            if is_outermost { exporter.export(heap, cx.terms, self.head) } else { Term::name(symbol::YES) };
        let goals = shown.iter().map(|goal| exporter.export(heap, cx.terms, goal.term)).collect();
        let name_of = |cell: Cell| watching.names.get(&cell).filter(|name| *name != "_");
        let bound = heap.bound_since(watching.trail).into_iter();
        let bound = bound.filter(|&cell| name_of(cell) != name_of(heap.at(cell.address())));
        let bound = bound.filter_map(|cell| Some((name_of(cell)?.clone(), cell)));
        let bindings: Vec<(String, Cell)> =
            watching.renamed.iter().cloned().chain(bound).take(MOST_GOALS).collect();
        let values: Vec<Term> =
            bindings.iter().map(|binding| exporter.export(heap, cx.terms, binding.1)).collect();
        let name = |cell| watching.names.get(cell).map_or("_", String::as_str).to_owned();
        let mut names: Vec<String> = exporter.variables.iter().map(name).collect();
        let unifier = (names.len() as u32..).map(Variable).zip(values).collect();
        names.extend(bindings.into_iter().map(|binding| binding.0));
        let omitted = [start, all.len() - start - shown.len()];
        Snapshot { head, goals, omitted, selected: selected.map(|at| at - start), waits, unifier, names }
    }

    /// A goal as it is now bound, with the names of its variables.
    pub fn named_goal(&mut self, cx: &mut Context, GoalId(node): GoalId) -> (Term, Vec<String>) {
        let (mut exporter, cell) = (Exporter::default(), self.goal(node).map_or(Cell::NIL, |goal| goal.term));
        let term = exporter.export(&mut self.stacks.heap, cx.terms, cell);
        let (is_debugged, names) = (self.program.setup.opens_meta_calls, &self.watching().names);
        let unnamed = |cell: &Cell| if is_debugged { format!("_{}", cell.address()) } else { "_".to_owned() };
        let name = |cell| names.get(cell).cloned().unwrap_or_else(|| unnamed(cell));
        (term, exporter.variables.iter().map(name).collect())
    }

    /// How many subsidiary searches are open.
    pub fn nesting(&self) -> usize {
        self.stacks.state.negations as usize
    }

    /// The number of the present γ within its own search.
    pub fn index(&self) -> usize {
        (self.stacks.state.length - self.stacks.state_before(self.stacks.state.search).length) as usize
    }

    /// Whether the next move returns to an earlier choice.
    pub fn is_failing(&self) -> bool {
        matches!(self.next, Next::Backtrack)
    }

    /// Whether no goal is left to select.
    pub fn is_at_end(&self) -> bool {
        self.goals == Cell::NIL
    }

    /// Gives up the present branch.
    pub fn abandon(&mut self) {
        self.next = Next::Backtrack;
    }

    /// Gives up the present branch, with all the subsidiary searches that are open on it.
    pub fn abandon_negations(&mut self) {
        while self.stacks.state.search > 0 {
            self.tables.abandon_from(self.stacks.state.search);
            self.stacks.return_to(self.stacks.state.search);
        }
        self.abandon();
    }

    /// Selects the goal at this place, from the left. Fails if there is none that can be decided yet.
    pub fn select(&mut self, cx: &mut Context, place: usize) -> bool {
        let (Some(&wanted), listed) = (self.in_order().get(place), self.listed()) else { return false };
        let Some(at) = listed.iter().position(|goal| goal.node == wanted.node) else { return false };
        if self.must_wait(cx, wanted) {
            return false;
        }
        (self.goals, self.next) = (Cell::NIL, Next::Goals);
        listed[at..].iter().rev().for_each(|&goal| _ = self.push_goal(goal));
        let jump = (self.goals, listed[..at].to_vec());
        self.watching().jumps.push(jump);
        true
    }

    /// A disjunction from each of its branches on.
    fn remaining_branches(&self, goal: Goal) -> impl Iterator<Item = (Cell, CallSiteId)> {
        std::iter::successors(Some((goal.term, goal.site)), |&rest| self.split_disjunction(rest).1)
    }

    /// The clauses whose heads unify with the selected goal, or the branches of a disjunction.
    pub fn choosables(&mut self, cx: &mut Context) -> Vec<Choosable> {
        let Some(goal) = self.next_goal() else { return Vec::new() };
        let id = match self.procedure_of(cx, goal.term) {
            Some((_, Form::Connective(Connective::Or))) => {
                let branch =
                    |position| Choosable { justification: Justification::Branch(position), position };
                return (0..self.remaining_branches(goal).count() as u32).map(branch).collect();
            }
            Some((id, Form::Clauses | Form::Askable)) if !self.program.procedure(id).is_tabled => id,
            Some((id, Form::Library)) if self.program.setup.opens_library => id,
            _ => return Vec::new(),
        };
        let store = self.program.store(cx, id);
        let list = Rc::clone(&self.program.stores[store as usize]);
        let (clauses, mut found) = (list.borrow(), Vec::new());
        for position in clauses.present() {
            let justification = match *clauses.source(position) {
                Source::Stored { id, .. } => Justification::Clause(id),
                Source::Assumable(_) => Justification::Assumption,
                Source::Asserted { .. } => Justification::Asserted,
            };
            let unifies = self.stacks.heap.tentatively(|heap, _| {
                let head = clauses.source(position).head(heap, cx.terms);
                heap.unify(head, goal.term)
            });
            found.extend(unifies.then_some(Choosable { justification, position }));
        }
        found
    }

    /// Makes the next step take `all[chosen]`, and leave the others to return to.
    pub fn choose(&mut self, all: &[Choosable], chosen: usize) {
        let mut list: Vec<u32> = all.iter().map(|choosable| choosable.position).collect();
        list[..=chosen].rotate_right(1);
        let watching = self.watching();
        watching.chosen = Some(watching.lists.len() as u32);
        watching.lists.push(list);
    }

    pub(super) fn try_listed(&mut self, cx: &mut Context, goal: Goal, list: u32, next: u32) -> Move {
        let positions = &self.watching().lists[list as usize];
        let (position, is_last) = (positions[next as usize], next as usize + 1 == positions.len());
        self.stacks.barrier = self.stacks.choices.len() as u32;
        if !is_last {
            self.push_choice_for(goal, Alternative::Listed { list, next: next + 1 }, 1);
        }
        let made = match self.procedure_of(cx, goal.term) {
            Some((id, Form::Clauses | Form::Askable)) => {
                let store = self.program.store(cx, id);
                let clauses = Rc::clone(&self.program.stores[store as usize]);
                self.stacks.set(0, goal.node);
                self.load_arguments(Purpose::Step, 0);
                self.step_with(cx, goal, clauses.borrow().source(position))
            }
            _ => {
                let remaining = self.remaining_branches(goal).nth(position as usize);
                remaining.map(|remaining| self.take_branch(goal, remaining, position, false))
            }
        };
        made.unwrap_or(Move::Failed(Failure::NoClause))
    }
}

//! Tabled resolution, which records every proof in a network.
//!
//! Each different call has a table. A state is a head with the goals that are left to prove, and is one node
//! of the network however many ways lead to it. A state whose goals all wait is an answer: they go with it
//! to the caller, who may bind their variables.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::abducibles::Abducibles;
use super::chance::Chance;
use super::goal::{Goal, Sources, Subgoal};
use super::network::{Claim, Network, Node};
use super::oracle::{Dialogue, Oracle};
use super::{AbducibleKind, Interruption};
use crate::analysis::calls::Provider;
use crate::analysis::index::ClauseIndex;
use crate::engine::{Incompleteness, Need, UserAnswer};
use crate::explain::Workspace;
use crate::host::{Progress, Stop};
use crate::kb::ClauseId;
use crate::logic::{Clause, Functor, Query, Substitution, Term, Terms, symbol};

/// The search is depth-first for so many steps, so that questions come in the order of the clauses. Then it
/// is breadth-first, which is fair.
const DEPTH_FIRST_STEPS: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TableId(usize);

impl TableId {
    pub const QUERY: TableId = TableId(0);
}

struct Table {
    goal: Term,
    depth: usize,
    /// The table and the clause that first called it.
    caller: Option<(TableId, Option<ClauseId>)>,
    answers: Vec<State>,
    consumers: Vec<Rc<Consumer>>,
    /// Its goal is ground and holds with no hypothesis, so no other proof matters.
    settled: bool,
}

#[derive(Clone, Copy)]
pub struct State {
    pub node: Node,
    pub table: TableId,
    /// A list of the head and the goals.
    pub term: Term,
}

/// A state with a gap where its selected goal was.
pub struct Gap {
    pub state: State,
    /// The head, and the goals that wait.
    pub before: Vec<Term>,
    /// The list of the other goals.
    pub after: Term,
}

struct Consumer {
    gap: Gap,
    goal: Term,
    variables: u32,
}

enum Task {
    Resolve { table: TableId, clauses: Rc<[ClauseId]>, next: usize },
    Advance(State),
    Feed { consumer: Rc<Consumer>, table: TableId, answers: std::ops::Range<usize> },
    Deny { gap: Box<Gap>, table: TableId, premise: Node },
}

#[derive(Default)]
pub struct Search {
    pub network: Network,
    pub oracle: Oracle,
    pub abducibles: Abducibles,
    pub(super) chance: Chance,
    pub(super) sources: Sources,
    pub(super) index: ClauseIndex,
    pub(super) providers: FxHashMap<Functor, Provider>,
    tables: Vec<Table>,
    calls: FxHashMap<Term, TableId>,
    states: FxHashMap<(TableId, Term), Node>,
    agenda: VecDeque<Task>,
    steps: usize,
}

impl Search {
    pub fn new(space: &mut Workspace, query: &Query, kind: AbducibleKind, dialogue: Dialogue) -> Search {
        let mut search = Search::blank(space, query.body(), kind, dialogue);
        search.add_root(space, query.0.head, &query.0);
        search
    }

    /// A search that has no query yet. A variable may range over the constants of `goals`.
    pub(super) fn blank(
        space: &Workspace,
        goals: &[Term],
        kind: AbducibleKind,
        dialogue: Dialogue,
    ) -> Search {
        let abducibles = Abducibles::new(space, kind, goals);
        Search { oracle: Oracle::new(dialogue), abducibles, ..Search::default() }
    }

    /// Adds a table for the instances of `head` for which the body of `query` holds.
    pub(super) fn add_root(&mut self, space: &mut Workspace, head: Term, query: &Clause) -> TableId {
        let (table, body) =
            (self.add_table(head, None), self.sources.goals(space.kb, space.terms, None, query, None));
        let term = space.terms.list(&[head], body);
        self.arrive(space.terms, table, term, [Node::TRUE; 2]);
        table
    }

    pub(super) fn is_root(&self, table: TableId) -> bool {
        self.tables[table.0].caller.is_none()
    }

    pub(super) fn calling_clause(&self, table: TableId) -> Option<ClauseId> {
        self.tables[table.0].caller?.1
    }

    pub(super) fn answers_of(&self, table: TableId) -> &[State] {
        &self.tables[table.0].answers
    }

    /// The answers in the tables of atoms, the oldest table first.
    pub(super) fn answers_to_calls(&self) -> impl Iterator<Item = &State> {
        let is_call = |&(id, table): &(usize, &Table)| self.calls.get(&table.goal) == Some(&TableId(id));
        self.tables.iter().enumerate().filter(is_call).flat_map(|(_, table)| &table.answers)
    }

    /// Goes on from the gap in the worlds in which `inner`, which `goal` negates, has no proof.
    pub(super) fn deny(&mut self, space: &mut Workspace, gap: Gap, goal: Subgoal, inner: Term) {
        let (head, caller) = (Term::name(symbol::YES), (gap.state.table, self.sources.clause(goal)));
        let known = self.chance.negations.get(&inner).copied();
        let table = known.unwrap_or_else(|| self.add_table(head, Some(caller)));
        // The search for a proof comes first, since one that needs no choice ends this branch.
        let premise = self.network.hypothesise(Claim::Denial(inner));
        self.agenda.push_back(Task::Deny { gap: Box::new(gap), table, premise });
        if known.is_none() {
            self.chance.negations.insert(inner, table);
            let query = Query::of_goal(space.terms, inner);
            let body = self.sources.goals(space.kb, space.terms, caller.1, &query.0, Some(goal));
            let term = space.terms.list(&[head], body);
            self.arrive(space.terms, table, term, [Node::TRUE; 2]);
        }
    }

    /// The answers to the query so far, each with its node.
    pub fn answers(&self, terms: &Terms) -> (Vec<Term>, Vec<Node>) {
        self.tables[TableId::QUERY.0]
            .answers
            .iter()
            .map(|state| (terms.arguments(state.term)[0], state.node))
            .unzip()
    }

    pub fn bytes(&self) -> usize {
        self.network.bytes() + self.states.len() * 120 + self.tables.len() * 200 + self.agenda.len() * 48
    }

    /// Goes on until it has made `steps` in all. Returns whether the network is finished.
    pub fn grow(&mut self, space: &mut Workspace, steps: usize) -> Result<bool, Interruption> {
        // A probability needs every proof, so fairness would gain it nothing.
        let is_exhaustive = self.abducibles.kind == AbducibleKind::Outcomes;
        while self.steps < steps {
            let task = if is_exhaustive || self.steps < DEPTH_FIRST_STEPS {
                self.agenda.pop_back()
            } else {
                self.agenda.pop_front()
            };
            self.step(space)?;
            match task {
                None => return Ok(true),
                Some(_) if !is_exhaustive && self.tables[TableId::QUERY.0].settled => return Ok(true),
                Some(Task::Deny { table, .. }) if self.tables[table.0].settled => {}
                Some(Task::Deny { gap, premise, .. }) => {
                    self.fill(space.terms, &gap, &[], &Substitution::default(), premise)
                }
                Some(Task::Resolve { table, clauses, next }) => self.resolve(space, table, clauses, next),
                Some(Task::Advance(state)) if self.tables[state.table.0].settled => {}
                Some(Task::Advance(state)) => self.advance(space, state)?,
                Some(Task::Feed { consumer, table, answers }) => {
                    self.feed(space.terms, consumer, table, answers)
                }
            }
        }
        Ok(false)
    }

    pub(super) fn step(&mut self, space: &mut Workspace) -> Result<(), Stop> {
        self.steps += 1;
        let progress = Progress::TopDown { steps: self.steps as u64 };
        if self.steps.is_multiple_of(16) { space.context().poll(self.bytes(), progress) } else { Ok(()) }
    }

    fn add_table(&mut self, goal: Term, caller: Option<(TableId, Option<ClauseId>)>) -> TableId {
        let depth = caller.map_or(0, |(table, _)| self.tables[table.0].depth + 1);
        self.tables.push(Table {
            goal,
            depth,
            caller,
            answers: Vec::new(),
            consumers: Vec::new(),
            settled: false,
        });
        TableId(self.tables.len() - 1)
    }

    /// Records that the state `term` follows from `premises`.
    fn arrive(&mut self, terms: &mut Terms, table: TableId, term: Term, premises: [Node; 2]) {
        let term = terms.canonical(term);
        let node = *self.states.entry((table, term)).or_insert_with(|| {
            let node = self.network.add();
            self.agenda.push_back(Task::Advance(State { node, table, term }));
            node
        });
        self.network.justify(node, premises);
    }

    /// Puts `goals` in the gap, and goes on from there if `premise` holds.
    pub(super) fn fill(
        &mut self,
        terms: &mut Terms,
        gap: &Gap,
        goals: &[Term],
        unifier: &Substitution,
        premise: Node,
    ) {
        let rest = terms.list(goals, gap.after);
        let term = terms.list(&gap.before, rest);
        let term = unifier.apply(terms, term);
        self.arrive(terms, gap.state.table, term, [gap.state.node, premise]);
    }

    fn resolve(&mut self, space: &mut Workspace, table: TableId, clauses: Rc<[ClauseId]>, next: usize) {
        let Some(&id) = clauses.get(next).filter(|_| !self.tables[table.0].settled) else { return };
        if next + 1 < clauses.len() {
            self.agenda.push_back(Task::Resolve { table, clauses, next: next + 1 });
        }
        let clause = space.kb.clause(id);
        let goal = space.terms.shift(self.tables[table.0].goal, clause.names().len() as u32);
        if let Some(unifier) = Substitution::unifier(space.terms, clause.head, goal) {
            let body = self.sources.body(space.kb, space.terms, id);
            let term = space.terms.list(&[goal], body);
            let term = unifier.apply(space.terms, term);
            self.arrive(space.terms, table, term, [Node::TRUE; 2]);
        }
    }

    /// Makes the state with this gap a consumer of the answers to `goal`.
    pub(super) fn call(
        &mut self,
        space: &mut Workspace,
        gap: Gap,
        goal: Subgoal,
    ) -> Result<(), Interruption> {
        let (call, caller) = (space.terms.canonical(goal.term), gap.state.table);
        let table = match self.calls.get(&call) {
            Some(&table) => table,
            None if space.budget.limits.depth.is_some_and(|most| self.tables[caller.0].depth >= most) => {
                self.oracle.cause(Incompleteness::Depth);
                return Ok(());
            }
            None => {
                let table = self.add_table(call, Some((caller, self.sources.clause(goal))));
                self.calls.insert(call, table);
                self.open(space, table).map_err(|interruption| self.needing(interruption, caller, goal))?;
                table
            }
        };
        let variables = space.terms.variable_bound(&[gap.state.term]);
        let consumer = Rc::new(Consumer { gap, goal: goal.term, variables });
        self.tables[table.0].consumers.push(Rc::clone(&consumer));
        self.agenda.push_back(Task::Feed { consumer, table, answers: 0..self.tables[table.0].answers.len() });
        Ok(())
    }

    /// Adds each way to prove a table's goal: a reply, an assumption, or a clause.
    fn open(&mut self, space: &mut Workspace, table: TableId) -> Result<(), Interruption> {
        let (goal, nil) = (self.tables[table.0].goal, Term::name(symbol::NIL));
        match space.context().user_answer(goal) {
            UserAnswer::Holds(instance) => {
                if Substitution::unifier(space.terms, goal, instance).is_some() {
                    let term = space.terms.list(&[instance], nil);
                    self.arrive(space.terms, table, term, [Node::TRUE; 2]);
                }
                return Ok(());
            }
            UserAnswer::Fails => return Ok(()),
            UserAnswer::Ask(question) | UserAnswer::Unanswered(question) => {
                self.oracle.record_incompleteness(space, &[Incompleteness::Unanswered(question)])?
            }
            UserAnswer::Silent | UserAnswer::Waits => {}
        }
        for atom in self.abducibles.instances(space, &mut self.index, goal).into_iter().rev() {
            let assume = Goal::Assume(atom).encode(space.terms);
            let term = space.terms.list(&[atom, assume], nil);
            self.arrive(space.terms, table, term, [Node::TRUE; 2]);
        }
        let clauses = self.index.candidates(space.kb, space.terms, goal);
        self.agenda.push_back(Task::Resolve { table, clauses, next: 0 });
        Ok(())
    }

    /// Adds to a question the rules that need its reply, from that of `goal` up to the query.
    pub(super) fn needing(
        &self,
        mut interruption: Interruption,
        table: TableId,
        goal: Subgoal,
    ) -> Interruption {
        if let Interruption::Ask(user_question) = &mut interruption {
            let first = (table, self.sources.clause(goal));
            let callers = std::iter::successors(Some(first), |&(table, _)| self.tables[table.0].caller);
            let need = |(table, clause): (TableId, Option<ClauseId>)| {
                Some(Need { clause: clause?, goal: Some(self.tables[table.0].goal) })
            };
            user_question.needed_by.extend(callers.filter_map(need));
        }
        interruption
    }

    pub(super) fn answer(&mut self, state: State) {
        let table = &mut self.tables[state.table.0];
        table.settled = table.goal.is_ground() && self.network.is_certain(state.node);
        let answers = table.answers.len()..table.answers.len() + 1;
        table.answers.push(state);
        for consumer in table.consumers.iter().rev().map(Rc::clone) {
            self.agenda.push_back(Task::Feed { consumer, table: state.table, answers: answers.clone() });
        }
    }

    fn feed(
        &mut self,
        terms: &mut Terms,
        consumer: Rc<Consumer>,
        table: TableId,
        mut answers: std::ops::Range<usize>,
    ) {
        let Some(answer) = answers.next().map(|place| self.tables[table.0].answers[place]) else { return };
        if !answers.is_empty() {
            self.agenda.push_back(Task::Feed { consumer: Rc::clone(&consumer), table, answers });
        }
        let list = terms.shift(answer.term, consumer.variables);
        if let [head, waiting @ ..] = &terms.items_and_tail(list).0[..]
            && let Some(unifier) = Substitution::unifier(terms, consumer.goal, *head)
        {
            self.fill(terms, &consumer.gap, waiting, &unifier, answer.node);
        }
    }
}

//! Variant tabling, in the linear style of Zhou and others: no call is ever suspended.
//!
//! The first call of a goal runs its clauses to the end and keeps the answers. A repeated call takes the answers found
//! so far. If one may have missed some, the oldest goal that it depends on, the leader, runs its clauses again.
//! Where the recursion is linear, such a round is semi-naive: it skips the answers that the round before it read.
//!
//! A table with modes (Guo and Gupta) keeps one answer for each value of its other arguments. The library's
//! `merge_answers/4` makes that of the old answer and a new one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::Tables;
use super::call_site::CallSiteId;
use super::goal::Goal;
use super::instruction::{Address, FINISH};
use super::machine::{Dialect, Failure, Machine, Move, Next};
use super::stacks::Alternative;
use super::subsidiary::Flaw;
use crate::analysis::is_linear;
use crate::engine::{Context, Incompleteness};
use crate::logic::heap::{Cell, Goals};
use crate::logic::{Term, Terms, symbol};

#[derive(Default)]
pub struct Table {
    pub answers: Vec<Term>,
    /// The same atoms, while more may come and they are too many to scan.
    known: FxHashSet<Term>,
    pub status: Status,
    /// The fewest answers after which a call has found no more, in this round.
    consumed: usize,
    moded: Option<Box<Moded>>,
    /// Why it may lack answers.
    pub(super) flaw: Option<Flaw>,
    /// What its clauses read in their last round.
    read: Read,
}

/// For each incomplete table that was called, how many answers it had at the first call.
type Read = FxHashMap<u32, u32>;

struct Moded {
    /// The head of the declaration. The arguments that tell answers apart are variables in it.
    modes: Term,
    /// Each answer is merged in only once, however many rounds find it.
    offered: FxHashSet<Term>,
    /// Where the answer for each [key](Moded::key) stands.
    places: FxHashMap<Term, usize>,
}

impl Moded {
    /// The arguments of `answer` that have no mode.
    fn key(&self, terms: &mut Terms, answer: Term) -> Term {
        let pairs = terms.arguments(self.modes).iter().zip(terms.arguments(answer));
        let indexed: Vec<Term> = pairs.filter(|pair| pair.0.is_variable()).map(|pair| *pair.1).collect();
        let key = terms.compound(symbol::YES, &indexed);
        terms.canonical(key)
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Status {
    /// Its clauses have not run in this round.
    #[default]
    Fresh,
    /// With its place on Tarjan's stack, and the negations that it stands under.
    Incomplete {
        place: usize,
        negations: u32,
    },
    Complete,
    /// The bottom-up engine gave all its answers.
    Derived,
}

pub struct Evaluation {
    /// The choice that ends it.
    choice: u32,
    negations: u32,
    /// The answer that an earlier round gave to a goal without variables, until this round finds it again. If it does
    /// not, the answer rested on the absence of another, as when a cut and `fail` stand for a negation.
    unconfirmed: Option<Term>,
    place: usize,
    /// The lowest place of an incomplete table that it has used.
    lowest: usize,
    read: Read,
    /// What it read in the round before, and may skip.
    skipped: Read,
}

const FEW: usize = 8;

impl Table {
    pub fn of(answers: Vec<Term>, status: Status) -> Table {
        Table { answers, status, consumed: usize::MAX, ..Table::default() }
    }

    /// Whether it has the only answer that a goal without variables can have, so that nothing more can change it.
    fn is_proved(&self, is_ground: bool) -> bool {
        is_ground && !self.answers.is_empty()
    }

    pub fn note_consumed(&mut self) {
        self.consumed = self.consumed.min(self.answers.len());
    }

    fn insert(&mut self, answer: Term) -> bool {
        if self.answers.len() >= FEW && self.known.is_empty() {
            self.known.extend(&self.answers);
        }
        let is_new =
            if self.known.is_empty() { !self.answers.contains(&answer) } else { self.known.insert(answer) };
        self.answers.extend(is_new.then_some(answer));
        is_new
    }
}

impl Tables {
    pub fn add(&mut self, table: Table) -> u32 {
        self.bytes += size_of::<Table>() + 48 + size_of_val(table.answers.as_slice());
        self.all.push(table);
        self.all.len() as u32 - 1
    }

    fn depend_on(&mut self, place: usize) {
        if let Some(evaluation) = self.evaluations.last_mut() {
            evaluation.lowest = evaluation.lowest.min(place);
        }
    }

    /// Takes the tables from `place` on off Tarjan's stack.
    fn close(&mut self, place: usize, status: Status) {
        // They depend on each other, so what one lacks the others may lack too.
        let flaw = self.incomplete[place..].iter().find_map(|&number| self.all[number as usize].flaw.clone());
        for number in self.incomplete.drain(place..) {
            let table = &mut self.all[number as usize];
            table.flaw = table.flaw.take().or(flaw.clone());
            (table.status, table.consumed) = (status, usize::MAX);
            if status == Status::Complete {
                (table.known, table.read, table.moded) = Default::default();
            }
        }
    }

    /// An exception has removed the choices from this one on.
    pub fn abandon_from(&mut self, choice: u32) {
        while let Some(evaluation) = self.evaluations.pop_if(|evaluation| evaluation.choice >= choice) {
            self.close(evaluation.place, Status::Fresh);
        }
    }
}

impl Machine {
    /// `clauses` is where the procedure's code goes on after its table.
    pub(super) fn call_tabled(&mut self, cx: &mut Context, goal: Goal, clauses: Address) -> Move {
        let modes = self.stacks.heap.functor(goal.term).and_then(|functor| cx.kb.table_modes(functor));
        let asked = self.without_moded_arguments(cx, goal.term, modes);
        let variant = self.stacks.heap.export(cx.terms, asked);
        let known = self.tables.tabled.get(&variant).copied();
        let table = known.unwrap_or_else(|| {
            let moded = modes.map(|modes| {
                Box::new(Moded { modes, offered: Default::default(), places: Default::default() })
            });
            self.tables.add(Table { moded, ..Table::of(Vec::new(), Status::Fresh) })
        });
        self.tables.tabled.extend(known.is_none().then_some((variant, table)));
        let status = self.tables.all[table as usize].status;
        match status {
            Status::Fresh => return self.begin_round(cx, goal, table, clauses),
            Status::Incomplete { .. } if self.tables.all[table as usize].is_proved(variant.is_ground()) => {}
            Status::Incomplete { negations, .. } if negations != self.negations() => {
                return match self.dialect() {
                    Dialect::Logic => {
                        self.pass(goal, Flaw::Incompleteness(Incompleteness::NegativeLoop(variant)))
                    }
                    Dialect::Prolog => self.answer_from_model(cx, goal, variant),
                };
            }
            Status::Incomplete { place, .. } => self.tables.depend_on(place),
            Status::Complete | Status::Derived => {}
        }
        self.consume(cx, goal, table)
    }

    /// How many negations the present goal stands under. In Prolog, conditions count too, from the oldest evaluation on.
    fn negations(&mut self) -> u32 {
        match (self.dialect(), self.tables.evaluations.last()) {
            (Dialect::Logic, _) => self.stacks.state.negations,
            (Dialect::Prolog, None) => 0,
            (Dialect::Prolog, Some(&Evaluation { choice, negations, .. })) => {
                negations + self.conditions_since(choice)
            }
        }
    }

    /// The best answer is found first, and only then compared with what the caller gave.
    fn without_moded_arguments(&mut self, cx: &Context, goal: Cell, modes: Option<Term>) -> Cell {
        let heap = &mut self.stacks.heap;
        let Some((modes, functor)) = modes.zip(heap.functor(goal)) else { return goal };
        let mut arguments = heap.arguments(goal).to_vec();
        for (argument, _) in
            arguments.iter_mut().zip(cx.terms.arguments(modes)).filter(|pair| !pair.1.is_variable())
        {
            *argument = heap.variable();
        }
        heap.compound(functor.name, &arguments)
    }

    /// Whether the clauses of `goal` are sure to make nothing new of the answers that they have read before.
    fn is_semi_naive(&mut self, cx: &Context, goal: Goal) -> bool {
        let is_steady = !self.database.has_changed() && !self.database.has_new_rules;
        self.stacks
            .heap
            .functor(goal.term)
            .filter(|_| is_steady && self.dialect() == Dialect::Prolog)
            .is_some_and(|functor| {
                *self.tables.linear.entry(functor).or_insert_with(|| is_linear(cx.kb, cx.terms, functor))
            })
    }

    fn begin_round(&mut self, cx: &Context, goal: Goal, table: u32, clauses: Address) -> Move {
        let (place, choice) = (self.tables.incomplete.len(), self.stacks.choices.len() as u32);
        let negations = self.negations();
        self.tables.all[table as usize].status = Status::Incomplete { place, negations };
        self.tables.incomplete.push(table);
        let mut skipped = std::mem::take(&mut self.tables.all[table as usize].read);
        if !skipped.is_empty() && !self.is_semi_naive(cx, goal) {
            skipped.clear();
        }
        let earlier = Some(&self.tables.all[table as usize])
            .filter(|own| self.dialect() == Dialect::Prolog && skipped.is_empty() && own.moded.is_none())
            .and_then(|own| own.answers.first().copied());
        let unconfirmed = earlier.filter(|_| self.stacks.heap.any_variable(goal.term).is_none());
        self.tables.evaluations.push(Evaluation {
            choice,
            negations,
            unconfirmed,
            place,
            lowest: place,
            read: Read::default(),
            skipped,
        });
        // The clauses work on a copy, so that they wake none of the caller's goals.
        let modes = self.tables.all[table as usize].moded.as_ref().map(|moded| moded.modes);
        let asked = self.without_moded_arguments(cx, goal.term, modes);
        let (copy, merged) = (self.stacks.heap.copy(asked, Goals::Dropped), self.stacks.heap.variable());
        self.stacks.set(1, merged);
        self.stacks.set(2, copy);
        self.enter_subsidiary(goal, Alternative::Generator { table, clauses }, 3);
        self.stacks.state_mut().is_opaque = true;
        let arguments = self.stacks.heap.arguments(copy);
        self.stacks.registers[..arguments.len()].copy_from_slice(arguments);
        (self.stacks.lineage, self.stacks.barrier) = (goal.lineage.deeper(), choice + 1);
        if self.dialect() == Dialect::Logic {
            // An answer is kept for every caller, so no loop may be pruned against this caller's ancestors.
            self.stacks.lineage = self.stacks.lineage.below(0);
        }
        self.go_to(Next::Code(clauses))
    }

    pub(super) fn add_answer(&mut self, cx: &mut Context, table: u32) -> Move {
        let generator = &self.stacks.choices[self.stacks.state.search as usize];
        let [merged, found] = [2, 1].map(|back| self.stacks.saved[generator.saved as usize - back]);
        if self.dialect() == Dialect::Prolog && self.is_constrained(cx, found) {
            let exception = self.helper(cx).type_error("free_of_attvar", found);
            return self.raise(cx, exception, None, CallSiteId::UNKNOWN);
        } else if self.tables.all[table as usize].moded.is_some() {
            return self.add_moded_answer(cx, table, found, self.stacks.heap.deref(merged));
        }
        if let Some(evaluation) = self.tables.evaluations.last_mut() {
            evaluation.unconfirmed = None;
        }
        let answer = self.stacks.heap.export(cx.terms, found);
        self.tables.bytes += 16 * usize::from(self.tables.all[table as usize].insert(answer));
        Move::Failed(Failure::Test)
    }

    /// An answer whose key is taken comes here twice: when it is found, and once the library has bound `merged`.
    fn add_moded_answer(&mut self, cx: &mut Context, table: u32, found: Cell, merged: Cell) -> Move {
        let (heap, failed) = (&mut self.stacks.heap, Move::Failed(Failure::Test));
        let Table { answers, consumed, moded: Some(moded), .. } = &mut self.tables.all[table as usize] else {
            return failed;
        };
        let answer = heap.export(cx.terms, if merged.is_variable() { found } else { merged });
        if merged.is_variable() && !moded.offered.insert(answer) {
            return failed;
        }
        self.tables.bytes += 48;
        let key = moded.key(cx.terms, answer);
        let place = *moded.places.entry(key).or_insert(answers.len());
        match answers.get_mut(place) {
            None => answers.push(answer),
            Some(old) if *old == answer => {}
            // Whoever has read the old answer must run again.
            Some(old) if !merged.is_variable() => (*old, *consumed) = (answer, 0),
            Some(&mut old) => {
                let [modes, old] = [moded.modes, old].map(|term| heap.import_renamed(cx.terms, term));
                let goal =
                    heap.compound(cx.terms.private_symbol("merge_answers"), &[modes, old, found, merged]);
                self.stacks.continuation = FINISH;
                self.only_goal(goal, CallSiteId::UNKNOWN, self.stacks.lineage);
                return self.go_to(Next::Goals);
            }
        }
        failed
    }

    /// The clauses of a tabled goal have no more answers.
    pub(super) fn end_round(&mut self, cx: &mut Context, goal: Goal, table: u32, clauses: Address) -> Move {
        let Some(Evaluation { place, lowest, read, unconfirmed, .. }) = self.tables.evaluations.pop() else {
            return Move::Failed(Failure::Test);
        };
        if let Some(answer) = unconfirmed.filter(|_| !self.database.has_changed()) {
            return self.give_up(Incompleteness::UnfinishedTable(answer));
        }
        self.tables.all[table as usize].read = read;
        if lowest < place {
            self.tables.depend_on(lowest);
            return self.consume(cx, goal, table);
        }
        let mut members =
            self.tables.incomplete[place..].iter().map(|&number| &self.tables.all[number as usize]);
        if members.any(|member| member.consumed < member.answers.len()) {
            self.tables.close(place, Status::Fresh);
            return self.begin_round(cx, goal, table, clauses);
        }
        self.tables.close(place, Status::Complete);
        self.consume(cx, goal, table)
    }

    fn consume(&mut self, cx: &Context, goal: Goal, table: u32) -> Move {
        if let Some(flaw) = self.tables.all[table as usize].flaw.clone()
            && !(matches!(flaw, Flaw::Incompleteness(_))
                && self.tables.all[table as usize]
                    .is_proved(self.stacks.heap.any_variable(goal.term).is_none()))
            && self.abandon_branch(flaw, Failure::Tainted) == Move::Aborted
        {
            return Move::Aborted;
        }
        let (called, mut first) = (&self.tables.all[table as usize], 0);
        if let (Status::Incomplete { .. }, None, Some(caller)) =
            (called.status, &called.moded, self.tables.evaluations.last_mut())
        {
            caller.read.entry(table).or_insert(called.answers.len() as u32);
            first = caller.skipped.get(&table).copied().unwrap_or(0);
        }
        self.try_atoms(cx, goal, table, first)
    }
}

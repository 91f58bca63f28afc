//! The bottom-up procedure on propositional definite clauses, in linear time.
//!
//! This is Dowling and Gallier's method: each clause counts the atoms of its body that are not in C yet, and
//! adds its head when the count reaches zero. Only the clauses that the query reaches take part.

use std::ops::Range;

use crate::engine::survey::is_effect;
use crate::engine::{Context, Proof, Stop, Warrant};
use crate::kb::{ClauseId, PredicateId};
use crate::logic::{Clause, Functor, Query, Term, symbol};

const NONE: u32 = u32::MAX;

struct Atom {
    predicate: PredicateId,
    /// The latest of its places in bodies.
    place: u32,
    /// The clause that put it in C.
    reason: u32,
}

struct Counter {
    clause: ClauseId,
    head: u32,
    unmet: u32,
}

#[derive(Default)]
pub struct Counters {
    /// By predicate, one more than the number of its atom; 0 for one that is not reached.
    numbers: Vec<u32>,
    atoms: Vec<Atom>,
    counters: Vec<Counter>,
    /// Each place in a body: its clause, and the same atom's place before it.
    places: Vec<(u32, u32)>,
    /// In the order derived.
    consequences: Vec<u32>,
    pub holds: bool,
}

/// The program is not propositional and definite.
struct Unsuited;

/// How many atoms have their clauses added at a time.
const BATCH: usize = 2048;

/// The predicate of a proposition, if it has ever had a clause.
#[inline]
fn predicate_of(cx: &Context, goal: Term) -> Result<Option<PredicateId>, Unsuited> {
    let name = goal.as_name().filter(|&name| name != symbol::TRUE).ok_or(Unsuited)?;
    match cx.kb.predicate_id(Functor::new(name, 0)) {
        Some(id) if cx.kb.predicate(id).is_askable() => Err(Unsuited),
        None if is_effect(cx.kb, cx.terms, Functor::new(name, 0)) => Err(Unsuited),
        predicate => Ok(predicate),
    }
}

impl Counters {
    /// Decides a query, unless it reaches anything but propositional definite clauses.
    pub fn decide(cx: &Context, query: &Query) -> Result<Option<Counters>, Stop> {
        if query.body().iter().any(|goal| goal.as_name().is_none()) {
            return Ok(None);
        }
        let mut all = Counters { numbers: vec![0; cx.kb.predicate_bound()], ..Counters::default() };
        let Ok(wanted) = query
            .body()
            .iter()
            .map(|&goal| Ok(all.number(predicate_of(cx, goal)?)))
            .collect::<Result<Vec<u32>, Unsuited>>()
        else {
            return Ok(None);
        };
        let mut reached = 0;
        while reached < all.atoms.len() {
            let batch = reached..all.atoms.len().min(reached + BATCH);
            if batch.len() == BATCH || reached.is_multiple_of(BATCH) {
                cx.budget.untimed().check(0)?;
            }
            reached = batch.end;
            if all.add_clauses(cx, batch).is_err() {
                return Ok(None);
            }
        }
        all.derive(wanted);
        Ok(Some(all))
    }

    /// The number of an atom, or [`NONE`] if it has never had a clause.
    #[inline]
    fn number(&mut self, predicate: Option<PredicateId>) -> u32 {
        let Some(predicate) = predicate else { return NONE };
        if self.numbers[predicate.index()] == 0 {
            self.atoms.push(Atom { predicate, place: NONE, reason: NONE });
            self.numbers[predicate.index()] = self.atoms.len() as u32;
        }
        self.numbers[predicate.index()] - 1
    }

    /// Adds the clauses for some atoms. Each stage is a loop of its own, so that its cache misses overlap.
    fn add_clauses(&mut self, cx: &Context, heads: Range<usize>) -> Result<(), Unsuited> {
        let first = self.counters.len();
        for head in heads {
            let clauses = cx.kb.predicate(self.atoms[head].predicate).clauses();
            self.counters.extend(clauses.iter().map(|&clause| Counter {
                clause,
                head: head as u32,
                unmet: 0,
            }));
        }
        let clauses: Vec<&Clause> =
            self.counters[first..].iter().map(|counter| cx.kb.clause(counter.clause)).collect();
        let bodies: Vec<&[Term]> = clauses.iter().map(|clause| clause.body()).collect();
        let goals = (first as u32..)
            .zip(&bodies)
            .flat_map(|(counter, body)| body.iter().map(move |&goal| (counter, goal)));
        let predicates: Vec<_> =
            goals.map(|(counter, goal)| Ok((counter, predicate_of(cx, goal)?))).collect::<Result<_, _>>()?;
        for (counter, predicate) in predicates {
            self.counters[counter as usize].unmet += 1;
            let number = self.number(predicate);
            if let Some(atom) = self.atoms.get_mut(number as usize) {
                self.places.push((counter, std::mem::replace(&mut atom.place, self.places.len() as u32)));
            }
        }
        (first as u32..)
            .zip(bodies)
            .filter(|(_, body)| body.is_empty())
            .for_each(|(counter, _)| self.conclude(counter));
        Ok(())
    }

    fn conclude(&mut self, counter: u32) {
        let head = self.counters[counter as usize].head;
        if self.atoms[head as usize].reason == NONE {
            self.atoms[head as usize].reason = counter;
            self.consequences.push(head);
        }
    }

    /// Grows C until the wanted atoms are in it, or to the fixed point.
    fn derive(&mut self, mut wanted: Vec<u32>) {
        let mut done = 0;
        loop {
            while wanted
                .pop_if(|atom| self.atoms.get(*atom as usize).is_some_and(|atom| atom.reason != NONE))
                .is_some()
            {}
            self.holds = wanted.is_empty();
            let Some(&atom) = self.consequences.get(done).filter(|_| !self.holds) else { return };
            let mut place = self.atoms[atom as usize].place;
            while let Some(&(counter, earlier)) = self.places.get(place as usize) {
                self.counters[counter as usize].unmet -= 1;
                if self.counters[counter as usize].unmet == 0 {
                    self.conclude(counter);
                }
                place = earlier;
            }
            done += 1;
        }
    }

    /// The size of C.
    pub fn derived(&self) -> usize {
        self.consequences.len()
    }

    pub fn proof(&self, cx: &Context, query: &Query) -> Option<Proof> {
        let (mut proof, mut inference_of) = (Proof::default(), vec![0; self.atoms.len()]);
        let premises = |body: &[Term], inference_of: &[usize]| -> Option<Vec<usize>> {
            let number = |goal: &Term| {
                self.numbers[cx.kb.predicate_id(cx.terms.functor(*goal)?)?.index()].checked_sub(1)
            };
            body.iter().map(|goal| Some(inference_of[number(goal)? as usize])).collect()
        };
        for &atom in self.consequences.iter().filter(|_| self.holds) {
            let id = self.counters[self.atoms[atom as usize].reason as usize].clause;
            let clause = cx.kb.clause(id);
            inference_of[atom as usize] =
                proof.add(clause.head, Warrant::Clause(id), premises(clause.body(), &inference_of)?);
        }
        proof.roots = premises(query.body(), &inference_of).filter(|_| self.holds)?;
        Some(proof)
    }
}

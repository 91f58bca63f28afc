//! The bottom-up procedure on propositional definite clauses, in linear time.
//!
//! This is Dowling and Gallier's method: each clause counts the atoms of its body that are not in C yet, and
//! adds its head when the count reaches zero. It takes the clauses that the query reaches or, if those turn out to
//! be a good part of all, every clause: reading them in order is several times quicker than finding them.

use super::tuning::threshold;
use crate::engine::{Context, Justification, Proof};
use crate::host::Stop;
use crate::kb::ClauseId;
use crate::logic::{Functor, Query, Symbol, Term, symbol};

/// A proposition is known by the number of its name. Counters and places are numbered from 1, with 0 for none.
#[derive(Default)]
pub struct Counters {
    /// For each proposition: the counter that put it in C; the counter and the head of each of the first two clauses in
    /// whose bodies it stands; and the latest of its other places. With the head here, following a chain of clauses
    /// waits for memory once at each link and not twice. A plain array, so that the system can supply it zeroed.
    atoms: Vec<[u32; 6]>,
    /// For each clause, the atoms of its body that are not in C yet.
    counters: Vec<u32>,
    clauses: Vec<ClauseId>,
    /// Each other place in a body: its counter, its head, and the same atom's place before it.
    places: Vec<[u32; 3]>,
    /// A bit for each proposition: whether it is the head of one of the user's clauses.
    heads: Vec<u64>,
    /// The propositions that stand in the query or a body, in the order met.
    needed: Vec<Symbol>,
    /// In the order derived.
    consequences: Vec<Symbol>,
    pub holds: bool,
}

const REASON: usize = 0;
const FIRST: usize = 1;
const SECOND: usize = 3;
const OTHERS: usize = 5;
/// Stands for the counter of the query, which has none.
const QUERY: u32 = u32::MAX;
const POLL_EVERY: usize = 1 << 14;

impl Counters {
    /// Decides a query, unless it reaches anything but propositional definite clauses.
    pub fn decide(cx: &Context, query: &Query) -> Result<Option<Counters>, Stop> {
        let Some(wanted) = query.body().iter().map(|&goal| proposition(goal)).collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        let (mut reached, mut done, mut many) =
            (Counters::new(cx, &wanted), 0, (cx.kb.len() / 32).max(threshold(1024, 2)));
        while let Some(&atom) = reached.needed.get(done) {
            let clauses = cx.kb.clauses_for(Functor::new(atom, 0));
            if !is_plain(cx, atom) || !reached.add_all(cx, clauses.iter().copied())? {
                return Ok(None);
            }
            done += 1;
            if reached.counters.len() > many {
                let mut all = Counters::new(cx, &wanted);
                if all.add_all(cx, cx.kb.clauses())? && all.needs_only_clauses(cx) {
                    return Ok(Some(all.derived_until(wanted)));
                }
                many = usize::MAX;
            }
        }
        Ok(Some(reached.derived_until(wanted)))
    }

    fn new(cx: &Context, wanted: &[Symbol]) -> Counters {
        let count = cx.terms.symbol_count();
        let mut all = Counters {
            atoms: vec![[0; 6]; count],
            heads: vec![0; count.div_ceil(64)],
            ..Counters::default()
        };
        wanted.iter().for_each(|&atom| all.place(atom, QUERY, symbol::YES));
        all
    }

    /// Looking a predicate up misses the cache, and one that has a clause need not be looked up unless it may be askable.
    fn needs_only_clauses(&self, cx: &Context) -> bool {
        let has_askables = cx.kb.has_askables();
        let is_head = |atom: Symbol| self.heads[atom.index() / 64] >> (atom.index() % 64) & 1 == 1;
        self.needed.iter().all(|&atom| !has_askables && is_head(atom) || is_plain(cx, atom))
    }

    #[inline]
    fn place(&mut self, atom: Symbol, counter: u32, head: Symbol) {
        let (places, head) = (&mut self.atoms[atom.index()], head.index() as u32);
        if places[FIRST] == 0 {
            (places[FIRST], places[FIRST + 1]) = (counter, head);
            self.needed.push(atom);
        } else if places[SECOND] == 0 {
            (places[SECOND], places[SECOND + 1]) = (counter, head);
        } else {
            let earlier = std::mem::replace(&mut places[OTHERS], self.places.len() as u32 + 1);
            self.places.push([counter, head, earlier]);
        }
    }

    /// Adds those of the clauses whose heads are propositions. Returns whether their bodies are all such too.
    fn add_all(&mut self, cx: &Context, clauses: impl Iterator<Item = ClauseId>) -> Result<bool, Stop> {
        for id in clauses {
            let clause = cx.kb.clause(id);
            let Some(head) = clause.head.as_name() else { continue };
            self.counters.push(clause.body().len() as u32);
            self.heads[head.index() / 64] |= u64::from(!id.is_library()) << (head.index() % 64);
            self.clauses.push(id);
            let counter = self.counters.len() as u32;
            for &goal in clause.body() {
                let Some(atom) = proposition(goal) else { return Ok(false) };
                self.place(atom, counter, head);
            }
            if clause.body().is_empty() {
                self.conclude(counter, head);
            }
            if self.counters.len().is_multiple_of(POLL_EVERY) {
                cx.budget.untimed().check(0)?;
            }
        }
        Ok(true)
    }

    fn conclude(&mut self, counter: u32, head: Symbol) {
        if self.atoms[head.index()][REASON] == 0 {
            self.atoms[head.index()][REASON] = counter;
            self.consequences.push(head);
        }
    }

    /// Grows C until the wanted atoms are in it, or to the fixed point.
    fn derived_until(mut self, mut wanted: Vec<Symbol>) -> Counters {
        for done in 0.. {
            while wanted.pop_if(|atom| self.atoms[atom.index()][REASON] != 0).is_some() {}
            self.holds = wanted.is_empty();
            let Some(&atom) = self.consequences.get(done).filter(|_| !self.holds) else { break };
            let [_, first, first_head, second, second_head, mut place] = self.atoms[atom.index()];
            self.count_down(first, first_head);
            self.count_down(second, second_head);
            while let Some(&[counter, head, earlier]) = self.places.get((place as usize).wrapping_sub(1)) {
                self.count_down(counter, head);
                place = earlier;
            }
        }
        self
    }

    #[inline]
    fn count_down(&mut self, counter: u32, head: u32) {
        // Looking at the head first lets the processor fetch it and the counter together.
        if let Some(unmet) = self.counters.get_mut((counter as usize).wrapping_sub(1))
            && self.atoms[head as usize][REASON] == 0
        {
            *unmet -= 1;
            if *unmet == 0 {
                self.conclude(counter, Symbol::numbered(head as usize));
            }
        }
    }

    /// The size of C.
    pub fn derived(&self) -> usize {
        self.consequences.len()
    }

    pub fn proof(&self, cx: &Context, query: &Query) -> Option<Proof> {
        let (mut proof, mut inference_of) = (Proof::default(), vec![0; self.atoms.len()]);
        let premises = |body: &[Term], inference_of: &[usize]| {
            body.iter().filter_map(|goal| goal.as_name()).map(|atom| inference_of[atom.index()]).collect()
        };
        for &atom in &self.consequences {
            let id = self.clauses[self.atoms[atom.index()][REASON] as usize - 1];
            let premises = premises(cx.kb.clause(id).body(), &inference_of);
            inference_of[atom.index()] = proof.add(Term::name(atom), Justification::Clause(id), premises);
        }
        proof.roots = premises(query.body(), &inference_of);
        self.holds.then_some(proof)
    }
}

#[inline]
fn proposition(goal: Term) -> Option<Symbol> {
    goal.as_name().filter(|&name| name != symbol::TRUE)
}

/// Whether only clauses decide a proposition.
fn is_plain(cx: &Context, atom: Symbol) -> bool {
    let predicate = Functor::new(atom, 0);
    match cx.kb.own_definition(predicate) {
        Some(own) => !own.is_askable(),
        None => {
            atom == symbol::FALSE
                || cx.terms.builtin_entry(predicate).is_none() && !cx.kb.lacks(cx.terms, predicate)
        }
    }
}

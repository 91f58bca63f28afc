//! Matching a body against a set of ground atoms, with no clause at all.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::machine::{Machine, Yield};
use super::setup::{Execution, Setup};
use crate::engine::{Abort, Context, EngineError, Incompleteness, Proof};
use crate::kb::ClauseId;
use crate::logic::{Functor, Query, Term, Terms, symbol};

/// A set of ground atoms that stands in for the clauses.
#[derive(Clone, Default)]
pub struct World {
    atoms: FxHashMap<Functor, Vec<Term>>,
    members: FxHashSet<Term>,
}

impl World {
    /// The predicate of the goal `_(X)`, by which a variable that nothing else binds ranges over the constants.
    pub const CONSTANT: Functor = Functor::new(symbol::ANONYMOUS, 1);

    pub fn insert(&mut self, terms: &Terms, atom: Term) -> bool {
        let Some(functor) = terms.functor(atom).filter(|_| self.members.insert(atom)) else { return false };
        self.atoms.entry(functor).or_default().push(atom);
        true
    }

    pub fn contains(&self, atom: Term) -> bool {
        self.members.contains(&atom)
    }

    pub fn atoms(&self, functor: Functor) -> &[Term] {
        self.atoms.get(&functor).map_or(&[], Vec::as_slice)
    }
}

/// Gives `visit` each answer in the world, and a way to get its proof, for as long as it returns true.
/// The query stands for `clause`, which errors and the doubt that is returned then name.
pub fn match_world(
    cx: &mut Context,
    query: &Query,
    world: &Rc<World>,
    clause: Option<ClauseId>,
    mut visit: impl FnMut(&mut Context, Term, &mut dyn FnMut(&mut Context) -> Proof) -> bool,
) -> Result<Option<Incompleteness>, Abort> {
    let setup = Setup { execution: Execution::Recorded, world: Some(Rc::clone(world)), ..Setup::default() };
    let mut machine = Machine::new(cx, query, setup);
    loop {
        match machine.run(cx, u64::MAX, 0) {
            Ok(Yield::Answer(answer)) if visit(cx, answer, &mut |cx| machine.proof(cx)) => {}
            Ok(_) => break,
            Err(Abort::Error(EngineError::Arithmetic { goal, error, .. })) => {
                return Err(EngineError::Arithmetic { clause, goal, error }.into());
            }
            Err(abort) => return Err(abort),
        }
    }
    Ok(machine.incompleteness.first().map(|&cause| match cause {
        Incompleteness::Floundered { goal, variable, .. } => {
            Incompleteness::Floundered { clause, goal, variable }
        }
        other => other,
    }))
}

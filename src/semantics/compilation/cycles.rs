//! Breaking cycles by Gaussian elimination, as Kleene's algorithm turns an automaton into an expression.
//!
//! In a linear recursion each body has at most one atom of its own component, so each atom `x` has an equation
//! `x = b ∨ (c₁ ∧ y₁) ∨ … ∨ (cₙ ∧ yₙ)`. In the least solution a term with `x` itself adds nothing. So it is dropped, and
//! the rest is put for `x` in the other equations. Any other recursion is left to the compiler's fixed point.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use super::program::{Body, Definition, GroundProgram};
use crate::semantics::Signed;

/// So many atoms that are used outside their component are eliminated last, and so need no back substitution.
const FEW_WANTED: usize = 3;

#[derive(Default)]
struct Equation {
    constant: Vec<Body>,
    coefficients: BTreeMap<usize, Vec<Body>>,
    /// The equations in which this one's atom has a coefficient.
    users: BTreeSet<usize>,
}

impl GroundProgram {
    /// Eliminates the atoms of each linear recursion, in the order of their `rank`.
    pub(super) fn break_cycles(&mut self, rank: &dyn Fn(usize) -> i64) {
        let (components, component_of) = self.components();
        let mut wanted: FxHashSet<usize> =
            self.evidence.iter().chain(&self.queries).map(|root| root.proposition()).collect();
        for &atom in components.iter().flatten() {
            let premises = self.premises(atom).map(Signed::proposition);
            wanted.extend(premises.filter(|&used| component_of[used] != component_of[atom]));
        }
        for mut members in components.into_iter().filter(|members| members.len() > 1) {
            let are_few = members.iter().filter(|atom| wanted.contains(atom)).count() <= FEW_WANTED;
            members.sort_by_key(|&atom| (are_few && wanted.contains(&atom), rank(atom)));
            let length = self.atoms.len();
            match self.equations(&members).and_then(|equations| self.eliminate(&members, equations)) {
                Some(solved) => {
                    members.iter().zip(solved).for_each(|(&atom, rules)| self.atoms[atom] = rules)
                }
                None => self.atoms.truncate(length),
            }
        }
    }

    /// The equations, with each atom known by its place among the `members`, if they are linear.
    fn equations(&self, members: &[usize]) -> Option<Vec<Equation>> {
        let places: FxHashMap<usize, usize> = members.iter().copied().zip(0..).collect();
        let mut equations: Vec<Equation> = members.iter().map(|_| Equation::default()).collect();
        for (place, &atom) in members.iter().enumerate() {
            for body in self.bodies(atom) {
                let (own, rest): (Body, Body) =
                    body.iter().copied().partition(|part| places.contains_key(&part.proposition()));
                match own[..] {
                    [] => equations[place].constant.push(rest),
                    [used] => {
                        let used = places[&used.proposition()];
                        equations[place].coefficients.entry(used).or_default().push(rest);
                        equations[used].users.insert(place);
                    }
                    _ => return None,
                }
            }
        }
        Some(equations)
    }

    /// New rules for each member, which use only later members. It gives up where the equations fill in too far.
    fn eliminate(&mut self, members: &[usize], mut equations: Vec<Equation>) -> Option<Vec<Definition>> {
        let (mut solved, mut room) = (Vec::new(), 20_000 + 100 * members.len());
        for place in 0..members.len() {
            let Equation { constant, mut coefficients, mut users } = std::mem::take(&mut equations[place]);
            coefficients.remove(&place);
            let users = users.split_off(&(place + 1));
            room = room.checked_sub(users.len() * coefficients.len())?;
            let constant = (!constant.is_empty()).then(|| self.add(Definition::Rules(constant)));
            let coefficients: Vec<(usize, Signed)> = coefficients
                .into_iter()
                .map(|(used, rules)| (used, self.add(Definition::Rules(rules))))
                .collect();
            for user in users {
                let rules = equations[user].coefficients.remove(&place).unwrap_or_default();
                let factor = self.add(Definition::Rules(rules));
                equations[user].constant.extend(constant.map(|constant| smallvec![factor, constant]));
                for &(used, coefficient) in coefficients.iter().filter(|term| term.0 != user) {
                    equations[user]
                        .coefficients
                        .entry(used)
                        .or_default()
                        .push(smallvec![factor, coefficient]);
                    equations[used].users.insert(user);
                }
            }
            let terms =
                coefficients.iter().map(|&(used, own)| smallvec![own, Signed::new(members[used], true)]);
            solved.push(Definition::Rules(
                constant.map(|own| smallvec![own]).into_iter().chain(terms).collect(),
            ));
        }
        Some(solved)
    }
}

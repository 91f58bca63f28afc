//! A ground program: independent choices, and rules that say what holds once they are made.

use smallvec::SmallVec;

use crate::analysis::Dependencies;
use crate::semantics::Signed;

/// A conjunction.
pub type Body = SmallVec<[Signed; 4]>;

/// One of the ways in which a choice can fall out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Outcome {
    pub choice: usize,
    pub alternative: usize,
}

#[derive(Clone)]
pub enum Definition {
    Outcome(Outcome),
    /// The atom holds if one of these does, in the least model.
    Rules(Vec<Body>),
}

#[derive(Clone)]
pub struct GroundProgram {
    /// Atom 0 is true.
    pub atoms: Vec<Definition>,
    /// The weights of each choice's alternatives, which add up to 1.
    pub choices: Vec<Vec<f64>>,
    /// Only the worlds in which all of these hold count.
    pub evidence: Vec<Signed>,
    pub queries: Vec<Signed>,
}

impl Default for GroundProgram {
    fn default() -> GroundProgram {
        let atoms = vec![Definition::Rules(vec![Body::new()])];
        GroundProgram { atoms, choices: Vec::new(), evidence: Vec::new(), queries: Vec::new() }
    }
}

impl GroundProgram {
    pub const TRUE: Signed = Signed::new(0, true);

    pub fn add(&mut self, definition: Definition) -> Signed {
        self.atoms.push(definition);
        Signed::new(self.atoms.len() - 1, true)
    }

    pub(super) fn bodies(&self, atom: usize) -> &[Body] {
        if let Definition::Rules(bodies) = &self.atoms[atom] { bodies } else { &[] }
    }

    pub(super) fn premises(&self, atom: usize) -> impl Iterator<Item = Signed> {
        self.bodies(atom).iter().flatten().copied()
    }

    /// The strongly connected components of the atoms that the evidence and the queries need, each after those that
    /// it uses; and a number for each atom that is equal just within a component.
    pub(super) fn components(&self) -> (Vec<Vec<usize>>, Vec<usize>) {
        let mut uses: Vec<Vec<(usize, ())>> = vec![Vec::new(); self.atoms.len()];
        let (mut is_needed, mut pending) =
            (vec![false; uses.len()], [&self.evidence[..], &self.queries].concat());
        while let Some(atom) = pending.pop().map(Signed::proposition) {
            if !std::mem::replace(&mut is_needed[atom], true) {
                uses[atom].extend(self.premises(atom).map(|premise| (premise.proposition(), ())));
                pending.extend(self.premises(atom));
            }
        }
        let (mut components, component_of) = Dependencies::components_of(&uses);
        components.retain(|members| is_needed[members[0]]);
        (components, component_of)
    }

    /// An atom that depends on its own negation. A program that has one cannot be compiled.
    pub fn negative_loop(&self) -> Option<usize> {
        let (components, component_of) = self.components();
        components.iter().flatten().find_map(|&atom| {
            let mut negated = self.premises(atom).filter(|premise| !premise.value()).map(Signed::proposition);
            negated.find(|&other| component_of[other] == component_of[atom])
        })
    }

    /// Takes out the atoms that are constant or only another's name, and gives each observed atom its value in the
    /// rules above it. That cuts a belief network apart at its evidence.
    pub(super) fn simplify(&mut self) {
        self.substitute(&[]);
        let (mut pending, mut observed) = (std::mem::take(&mut self.evidence), vec![None; self.atoms.len()]);
        pending.reverse();
        let mut is_seen = vec![false; 2 * self.atoms.len()];
        while let Some(signed) = pending.pop() {
            if !std::mem::replace(&mut is_seen[signed.index()], true) {
                observed[signed.proposition()] = Some(signed.value());
                self.evidence.push(signed);
                if let ([body], true) = (self.bodies(signed.proposition()), signed.value()) {
                    pending.extend(body);
                }
            }
        }
        self.substitute(&observed);
    }

    fn substitute(&mut self, observed: &[Option<bool>]) {
        let (components, component_of) = self.components();
        let mut same: Vec<Signed> = (0..self.atoms.len()).map(|atom| Signed::new(atom, true)).collect();
        let replaced = |same: &[Signed], old: Signed| {
            if old.value() { same[old.proposition()] } else { same[old.proposition()].opposite() }
        };
        for members in components {
            for &atom in &members {
                let Definition::Rules(bodies) = &mut self.atoms[atom] else { continue };
                for premise in bodies.iter_mut().flatten() {
                    *premise = match observed.get(premise.proposition()) {
                        Some(&Some(value)) if component_of[premise.proposition()] != component_of[atom] => {
                            Signed::new(0, value == premise.value())
                        }
                        _ => replaced(&same, *premise),
                    };
                }
                bodies.retain_mut(|body| {
                    body.retain(|premise| *premise != GroundProgram::TRUE);
                    !body.contains(&GroundProgram::TRUE.opposite())
                        && !body.contains(&Signed::new(atom, true))
                });
                same[atom] = match &bodies[..] {
                    [] => GroundProgram::TRUE.opposite(),
                    _ if bodies.iter().any(Body::is_empty) => GroundProgram::TRUE,
                    [body] if body.len() == 1 && members.len() == 1 => body[0],
                    _ => same[atom],
                };
            }
        }
        self.evidence.iter_mut().chain(&mut self.queries).for_each(|root| *root = replaced(&same, *root));
    }
}

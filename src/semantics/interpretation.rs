//! An interpretation, held as the set of ground atoms that are true in it.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::logic::{Functor, Term, Terms};

#[derive(Default)]
pub struct Interpretation {
    atoms: Vec<Term>,
    members: FxHashSet<Term>,
    index: FxHashMap<Key, SmallVec<[Term; 4]>>,
    arguments: usize,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Predicate(Functor),
    Argument(Functor, usize, Term),
}

impl Interpretation {
    pub fn of(terms: &Terms, atoms: impl IntoIterator<Item = Term>) -> Interpretation {
        let mut interpretation = Interpretation::default();
        atoms.into_iter().for_each(|atom| interpretation.insert(terms, atom));
        interpretation
    }

    pub fn insert(&mut self, terms: &Terms, atom: Term) {
        if !self.members.insert(atom) {
            return;
        }
        self.atoms.push(atom);
        if let Some(functor) = terms.functor(atom).filter(|functor| functor.arity > 0) {
            for key in keys(terms, functor, atom) {
                self.index.entry(key).or_default().push(atom);
                self.arguments += 1;
            }
        }
    }

    pub fn contains(&self, atom: Term) -> bool {
        self.members.contains(&atom)
    }

    /// The true atoms, in the order inserted.
    pub fn atoms(&self) -> &[Term] {
        &self.atoms
    }

    pub fn sorted(&self, terms: &Terms) -> Vec<Term> {
        terms.sorted(self.atoms.clone())
    }

    /// True atoms among which are all the instances of `pattern`, which has arguments.
    pub fn candidates(&self, terms: &Terms, pattern: Term) -> &[Term] {
        let keys = terms.functor(pattern).into_iter().flat_map(|functor| keys(terms, functor, pattern));
        let lists = keys.map(|key| self.index.get(&key).map_or(&[][..], |atoms| atoms));
        lists.min_by_key(|atoms| atoms.len()).unwrap_or(&[])
    }

    pub fn bytes(&self) -> usize {
        self.atoms.len() * 16 + self.arguments * 8 + self.index.len() * 64
    }
}

fn keys(terms: &Terms, functor: Functor, atom: Term) -> impl Iterator<Item = Key> {
    let ground = terms.arguments(atom).iter().enumerate().filter(|(_, argument)| argument.is_ground());
    ground
        .map(move |(place, &argument)| Key::Argument(functor, place, argument))
        .chain([Key::Predicate(functor)])
}

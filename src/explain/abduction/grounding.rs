//! The relevant ground program: the network of all the proofs of some goals, as rules over the outcomes of choices.

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::chance::ChoiceInstance;
use super::network::{Claim, Node};
use super::tabling::Search;
use super::{AbducibleKind, Dialogue, Interruption};
use crate::analysis::Chances;
use crate::engine::{ChoiceError, Incompleteness};
use crate::explain::Workspace;
use crate::logic::{Clause, Functor, Term, symbol};
use crate::semantics::Signed;
use crate::semantics::compilation::{Body, Definition, GroundProgram};

pub struct Grounder(Search);

/// Holds in the worlds in which one of these nodes does.
#[derive(Clone, Default)]
pub struct Event(Vec<Node>);

pub struct Grounding {
    /// Its queries are the events that were asked for, and it has no evidence yet.
    pub program: GroundProgram,
    /// By their number in the program.
    pub choices: Vec<ChoiceInstance>,
    pub undefined: Vec<Functor>,
}

impl Grounder {
    pub fn new(space: &Workspace, dialogue: Dialogue) -> Grounder {
        let mut search = Search::blank(space, &[], AbducibleKind::Outcomes, dialogue);
        search.chance.below = Chances::of(space.kb, space.terms);
        Grounder(search)
    }

    /// Why proofs may be missing.
    pub fn incompleteness(&self) -> &[Incompleteness] {
        &self.0.oracle.incompleteness
    }

    pub fn bytes(&self) -> usize {
        self.0.bytes()
    }

    /// The instances of `head` for which the body of `query` has a proof in some world.
    pub fn instances(
        &mut self,
        space: &mut Workspace,
        head: Term,
        query: &Clause,
    ) -> Result<Vec<(Term, Event)>, Interruption> {
        let table = self.0.add_root(space, head, query);
        self.0.grow(space, usize::MAX)?;
        let answers = self.0.answers_of(table).iter();
        let answers: Vec<(Term, Node)> =
            answers.map(|one| (space.terms.arguments(one.term)[0], one.node)).collect();
        let general: Vec<_> = answers.iter().filter(|answer| !answer.0.is_ground()).collect();
        let mut instances = Vec::new();
        for &(instance, node) in &answers {
            let covering = general.iter().filter(|other| space.terms.is_instance(instance, other.0));
            instances.push((instance, Event(covering.map(|other| other.1).chain([node]).collect())));
            self.0.step(space)?;
        }
        Ok(instances)
    }

    pub fn finish(self, space: &Workspace, events: &[&Event]) -> Result<Grounding, Interruption> {
        let mut search = self.0;
        let mut builder = Builder::new(&search, space);
        for event in events {
            let bodies = event.0.iter().map(|&node| smallvec![builder.atom(node)]).collect();
            let query = builder.program.add(Definition::Rules(bodies));
            builder.program.queries.push(query);
        }
        let mut denied = FxHashMap::default();
        while let Some((node, atom)) = builder.pending.pop() {
            builder.program.atoms[atom] = match builder.claims.get(&node) {
                Some(&Claim::Outcome(outcome)) => Definition::Outcome(outcome),
                Some(&(Claim::Denial(goal) | Claim::Atom(goal))) => {
                    let answers =
                        search.chance.negations.get(&goal).map_or(&[][..], |&own| search.answers_of(own));
                    let proofs = answers.iter().map(|answer| smallvec![builder.atom(answer.node)]).collect();
                    let proved = builder.program.add(Definition::Rules(proofs));
                    denied.insert(proved.proposition(), goal);
                    Definition::Rules(vec![smallvec![proved.opposite()]])
                }
                None => Definition::Rules(builder.bodies(node)),
            };
        }
        let mut program = builder.program;
        if let Some(&goal) = program.negative_loop().and_then(|atom| denied.get(&atom)) {
            let clause = search.chance.negations.get(&goal).and_then(|&table| search.calling_clause(table));
            return Err(ChoiceError::NegativeLoop { clause, goal }.into());
        }
        let choices = std::mem::take(&mut search.chance.instances);
        program.choices = choices.iter().map(|choice| choice.weights.clone()).collect();
        Ok(Grounding { program, choices, undefined: search.chance.undefined })
    }
}

struct Builder<'a> {
    search: &'a Search,
    program: GroundProgram,
    claims: FxHashMap<Node, Claim>,
    /// Where several tables have one ground answer, the first node stands for all: it is the same atom.
    representatives: FxHashMap<Node, Node>,
    copies: FxHashMap<Node, Vec<Node>>,
    atoms: FxHashMap<Node, Signed>,
    /// The atoms that have no definition yet.
    pending: Vec<(Node, usize)>,
}

impl<'a> Builder<'a> {
    fn new(search: &'a Search, space: &Workspace) -> Builder<'a> {
        let (mut firsts, mut representatives, mut copies) =
            <(FxHashMap<_, _>, FxHashMap<_, _>, FxHashMap<_, Vec<_>>)>::default();
        let is_atom = |term| {
            space.terms.as_pair(term, symbol::CONS).is_some_and(|own| own.1 == Term::name(symbol::NIL))
        };
        for answer in search.answers_to_calls().filter(|_| !search.chance.is_order_sensitive) {
            let first = *firsts.entry(answer.term).or_insert(answer.node);
            if first != answer.node && answer.term.is_ground() && is_atom(answer.term) {
                representatives.insert(answer.node, first);
                copies.entry(first).or_default().push(answer.node);
            }
        }
        let claims = search.network.claims().map(|(claim, node)| (node, claim)).collect();
        let (program, atoms, pending) = Default::default();
        Builder { search, program, claims, representatives, copies, atoms, pending }
    }

    fn atom(&mut self, node: Node) -> Signed {
        if self.search.network.is_certain(node) {
            return GroundProgram::TRUE;
        }
        let node = self.representatives.get(&node).copied().unwrap_or(node);
        *self.atoms.entry(node).or_insert_with(|| {
            self.pending.push((node, self.program.atoms.len()));
            self.program.add(Definition::Rules(Vec::new()))
        })
    }

    /// The network takes a body one goal at a time. Here each is whole again, as far back as it has only one way.
    fn bodies(&mut self, node: Node) -> Vec<Body> {
        let (network, copies) = (&self.search.network, self.copies.remove(&node).unwrap_or_default());
        let mut bodies = Vec::new();
        for &[mut before, last] in
            [&node].into_iter().chain(&copies).flat_map(|&one| network.justifications(one))
        {
            let mut body: Body = smallvec![self.atom(last)];
            while let &[[earlier, premise]] = network.justifications(before) {
                body.push(self.atom(premise));
                before = earlier;
            }
            body.push(self.atom(before));
            body.retain(|premise| *premise != GroundProgram::TRUE);
            body.reverse();
            bodies.push(body);
        }
        if !copies.is_empty() {
            bodies.sort();
            bodies.dedup();
        }
        bodies
    }
}

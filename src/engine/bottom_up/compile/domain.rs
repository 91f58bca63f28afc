//! What a variable ranges over where nothing binds it.

use super::segment::Segment;
use super::{Compiler, Scope};
use crate::analysis::{Universe, spare_constants};
use crate::engine::bottom_up::network::{Domain, NodeId};
use crate::engine::bottom_up::rule::{Atom, Condition, Home};
use crate::logic::Term;

impl Compiler<'_> {
    pub(super) fn domain(&mut self) -> NodeId {
        if let Some(domain) = self.network.domain {
            return domain.node;
        }
        let universe = Universe::of(self.kb, self.terms, self.query.body());
        let needed = spare_constants(self.kb, self.terms, self.analysis, &self.query.0);
        let spares = universe.spares(self.terms, needed.unwrap_or(0));
        let node = self.column(&[&universe.constants[..], &spares].concat());
        let spares = (!spares.is_empty()).then(|| self.column(&spares));
        let (invented, is_exact) = (universe.invented, needed.is_some());
        self.network.domain = Some(Domain { node, invented, is_exact, spares, all_answers: None });
        node
    }

    fn column(&mut self, values: &[Term]) -> NodeId {
        let node = self.add_node(1, Scope::Shared);
        values.iter().for_each(|&value| _ = self.network.relations[node.index()].insert(&[value]));
        node
    }

    /// The rows of `answers` that name no spare constant.
    pub(super) fn without_spares(&mut self, answers: NodeId) -> NodeId {
        let arguments = Term::variables(0..self.network.relation(answers).arity);
        let Some(Domain { spares: Some(spares), all_answers, .. }) = &mut self.network.domain else {
            return answers;
        };
        *all_answers = Some(answers);
        let is_not_spare = |&value| Condition::Absent(Atom { node: *spares, arguments: vec![value] });
        let conditions = arguments.iter().map(is_not_spare).collect();
        let atoms = vec![Atom { node: answers, arguments: arguments.clone() }];
        if arguments.is_empty() {
            return answers;
        }
        let segment = Segment { atoms, conditions, ..Segment::default() };
        self.store(&segment, arguments, Home::default(), Scope::Query).node
    }
}

//! Ground rules of one shape, turned into one rule over a table of their arguments.
//!
//! A new atom then finds the rules that it stands in through an index, so the work stays linear.

use rustc_hash::FxHashMap;

use super::Compiler;
use super::normalise::{Callee, Citation, Goal, NormalisedRule, Source};
use crate::builtins::Literal;
use crate::engine::Justification;
use crate::engine::bottom_up::network::NodeId;
use crate::engine::bottom_up::tuning::threshold;
use crate::kb::ClauseId;
use crate::logic::{Functor, Term, Variable, symbol};

/// The predicate of each goal, with whether it is negated.
type Shape = Vec<(Functor, bool)>;

/// Longer rules are not worth a table, since few others will be like them.
const LONGEST: usize = 16;

impl Compiler<'_> {
    /// The normalised rules for the rules of a predicate.
    pub(super) fn normalise_rules(&mut self, predicate: Functor) -> Vec<NormalisedRule> {
        let (kb, rules) = (self.kb, self.kb.rules_for(predicate));
        let (mut normalised_rules, mut tables) = (Vec::new(), FxHashMap::<Shape, NodeId>::default());
        for (place, &id) in rules.iter().enumerate() {
            let tabled = if rules.len() > threshold(8, 0) { self.as_row(id, place) } else { None };
            let Some((shape, row)) = tabled else {
                let (clause, source) = (kb.clause(id), Source::of(kb, self.terms, kb.clause(id), Some(id)));
                let head = self.terms.arguments(clause.head).to_vec();
                let justification = Justification::Clause(id);
                normalised_rules.extend(self.normalised(&head, clause.body(), justification, &source));
                continue;
            };
            let table = *tables.entry(shape).or_insert_with_key(|shape| {
                let table = self.add_node(row.len(), super::Scope::Shared);
                normalised_rules.extend(self.template(predicate, shape, table, row.len()));
                table
            });
            self.network.relations[table.index()].insert(&row);
        }
        normalised_rules
    }

    /// The shape of a ground rule, and its place followed by the arguments of its head and body.
    fn as_row(&self, id: ClauseId, place: usize) -> Option<(Shape, Vec<Term>)> {
        let clause = Some(self.kb.clause(id))
            .filter(|clause| clause.names().is_empty() && clause.body().len() <= LONGEST)?;
        let (mut shape, mut row) = (Vec::new(), vec![Term::small(place as i64)?]);
        row.extend(self.terms.arguments(clause.head));
        for &goal in clause.body() {
            let atom = if let Literal::Not(inner) = self.kb.literal(self.terms, goal) { inner } else { goal };
            let Literal::Atom(functor) = self.kb.literal(self.terms, atom) else { return None };
            if functor.arity == 0 || self.analysis.traits(functor).not_range_restricted {
                return None;
            }
            shape.push((functor, atom != goal));
            row.extend(self.terms.arguments(atom));
        }
        Some((shape, row))
    }

    fn template(
        &mut self,
        predicate: Functor,
        shape: &Shape,
        table: NodeId,
        width: usize,
    ) -> Option<NormalisedRule> {
        let columns = Term::variables(0..width);
        let (head, mut rest) = columns[1..].split_at(predicate.arity as usize);
        let mut body = Vec::new();
        for &(functor, negated) in shape {
            let atom = self.terms.compound(functor.name, rest.split_off(..functor.arity as usize)?);
            body.push(if negated { self.terms.compound(symbol::NOT, &[atom]) } else { atom });
        }
        let source = Source { home: self.home(Callee::Predicate(predicate)), ..Source::default() };
        let mut normalised = self.normalised(head, &body, Justification::Derived, &source)?;
        normalised.goals.insert(0, Goal::on(Callee::Node(table), &columns));
        Some(NormalisedRule { citation: Citation::Listed(predicate, Variable(0)), ..normalised })
    }
}

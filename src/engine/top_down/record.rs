//! Reading a proof, or the reason for a question, off the machine's stacks.

use rustc_hash::FxHashMap;

use super::machine::Machine;
use super::program::Form;
use super::selected::GoalKind;
use crate::engine::proof::inner_goals;
use crate::engine::{Context, Justification, Need, Proof, UserQuestion};
use crate::logic::Term;
use crate::logic::heap::{Cell, Exporter};

/// One step of the present derivation.
pub struct Step {
    pub goal: Cell,
    pub justification: Justification,
}

impl Machine {
    /// The proof of the answer just found by a recording machine.
    pub fn proof(&mut self, cx: &mut Context) -> Proof {
        let (mut proof, mut exporter) = (Proof { in_order: true, ..Proof::default() }, Exporter::default());
        exporter.export(&mut self.stacks.heap, cx.terms, self.head);
        let (mut inference_of, mut sites) = (FxHashMap::<Cell, usize>::default(), Vec::new());
        for step in &self.steps[..self.stacks.state.steps as usize] {
            let Some(goal) = self.goal(step.goal) else { continue };
            let justification = self.cut_kind(goal).and_then(GoalKind::as_cut).unwrap_or(step.justification);
            let at = proof.add(
                exporter.export(&mut self.stacks.heap, cx.terms, goal.term),
                justification,
                Vec::new(),
            );
            inference_of.insert(goal.node, at);
            inference_of
                .get(&goal.parent)
                .map_or(&mut proof.roots, |&parent| &mut proof.inferences[parent].premises)
                .push(at);
            sites.push(goal.site);
        }
        // Only in logic can the goals of a body be proved out of their order.
        if self.dialect() == super::Dialect::Prolog {
            return proof;
        }
        for premises in
            proof.inferences.iter_mut().map(|inference| &mut inference.premises).chain([&mut proof.roots])
        {
            premises.sort_by_key(|&at| sites[at]);
        }
        // The goals under one `call` share a site, so only the called term itself has their order.
        for at in 0..proof.inferences.len() {
            let inference = &proof.inferences[at];
            let Some(goals) = inner_goals(cx.terms, inference.atom, inference.justification) else {
                continue;
            };
            let place: FxHashMap<Term, usize> = goals.into_iter().zip(0..).collect();
            let mut premises = inference.premises.clone();
            if place.len() == premises.len() {
                premises.sort_by_key(|&premise| place.get(&proof.inferences[premise].atom));
            }
            proof.inferences[at].premises = premises;
        }
        proof
    }

    /// The question that the selected goal needs answered, with the rules above that goal.
    pub fn inquiry(&mut self, cx: &mut Context, question: Term) -> UserQuestion {
        let (mut needed_by, mut next) = (Vec::new(), self.goal(self.goals));
        while let Some((below, above)) = next
            .and_then(|below| Some((below, self.goal(below.parent)?)))
            .filter(|_| needed_by.len() < Need::MOST)
        {
            if let Some((_, Form::Clauses | Form::Askable)) = self.procedure_of(cx, above.term)
                && let Some(clause) = self.program.sites[below.site].clause
            {
                needed_by.push(Need { clause, goal: Some(self.stacks.heap.export(cx.terms, above.term)) });
            }
            next = Some(above);
        }
        UserQuestion { question, needed_by }
    }
}

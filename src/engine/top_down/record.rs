//! Reading a proof, or the reason for a question, off the machine's stacks.

use rustc_hash::FxHashMap;

use super::heap::Exporter;
use super::machine::Machine;
use super::stacks::GoalId;
use crate::builtins::Literal;
use crate::engine::proof::inner_goals;
use crate::engine::{Context, Justification, Need, Proof, UserQuestion};
use crate::logic::Term;

/// One step of the present derivation.
pub struct Record {
    pub goal: GoalId,
    pub justification: Justification,
}

impl Machine {
    /// The proof of the answer just found by a recording machine.
    pub fn proof(&mut self, cx: &mut Context) -> Proof {
        let mut proof = Proof { in_order: true, ..Proof::default() };
        let mut exporter = Exporter::default();
        exporter.export(&mut self.heap, cx.terms, self.head);
        let mut inference_of: FxHashMap<GoalId, usize> = FxHashMap::default();
        for record in &self.records {
            let goal = self.goals[record.goal as usize];
            let at = proof.add(
                exporter.export(&mut self.heap, cx.terms, goal.cell),
                record.justification,
                Vec::new(),
            );
            inference_of.insert(record.goal, at);
            inference_of
                .get(&goal.parent)
                .map_or(&mut proof.roots, |&parent| &mut proof.inferences[parent].premises)
                .push(at);
        }
        let site = |&at: &usize| self.goals[self.records[at].goal as usize].site;
        for premises in
            proof.inferences.iter_mut().map(|inference| &mut inference.premises).chain([&mut proof.roots])
        {
            premises.sort_by_key(site);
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
        let mut needed_by = Vec::new();
        let mut below = self.goals[self.now.goal as usize];
        while let Some(&above) =
            self.goals.get(below.parent as usize).filter(|_| needed_by.len() < Need::MOST)
        {
            if let Literal::Atom(_) = self.literal(cx, above.cell, above.site)
                && let Some(clause) = cx.cache.program.sites[below.site as usize].clause
            {
                needed_by.push(Need { clause, goal: Some(self.heap.export(cx.terms, above.cell)) });
            }
            below = above;
        }
        UserQuestion { question, needed_by }
    }
}

//! From a ground program to decision diagrams, bottom-up.
//!
//! A layout can be read in two directions. With the causes on top a diagram is narrowest, but each atom of a chain needs
//! a new one; with the effects on top each atom only adds a few nodes to those of its premises. So both are run by turns
//! until one finishes, and between turns the search for a better layout goes on.

use std::borrow::Cow;

use super::as_stop;
use super::composition::MOST_OPERANDS;
use super::diagram::{Bdd, Diagram};
use super::order::{Layout, OrderSearch};
use super::program::{Definition, GroundProgram, Outcome};
use crate::host::{Cutoff, Meter, Stop};
use crate::semantics::Signed;

/// A choice as variables: one for each alternative that has some weight, except the last of them. The alternative is that
/// of the first variable that is true.
#[derive(Clone, Default)]
pub(super) struct Encoding {
    pub first_level: u32,
    pub alternatives: Vec<usize>,
}

pub struct Compiled {
    pub(super) diagram: Diagram,
    /// By choice. It has no alternatives if nothing depends on it.
    pub(super) encodings: Vec<Encoding>,
    /// By level: its choice, and the weights of false and of true.
    pub(super) choices: Vec<usize>,
    pub(super) weights: Vec<[f64; 2]>,
    pub evidence: Bdd,
    /// Each in conjunction with the evidence.
    pub queries: Vec<Bdd>,
}

impl GroundProgram {
    pub fn compile(mut self, meter: &mut Meter) -> Result<Compiled, Stop> {
        self.simplify();
        let (mut search, held) = (OrderSearch::new(&self), meter.bytes);
        let (mut runs, mut cost, mut work) = (Vec::<Run>::new(), f64::INFINITY, 10_000 + 4 * search.size);
        loop {
            if search.cost < cost / 2.0 {
                let layout = search.layout();
                (runs, cost) = ([true, false].map(|way| Run::new(&self, &layout, way)).into(), search.cost);
            }
            runs.sort_by_key(|run| std::cmp::Reverse(run.progress()));
            let lead = runs.first().ok_or(Stop::Memory)?.progress();
            for at in 0..runs.len() {
                let allowance = if runs[at].progress() < lead { work / 4 } else { work };
                let mut turn = meter.limited_to(allowance);
                turn.bytes = held + runs.iter().map(|run| run.compiled.diagram.bytes()).sum::<usize>();
                match runs[at].advance(&mut turn) {
                    Ok(()) => {
                        meter.bytes = held + runs[at].compiled.diagram.bytes();
                        return Ok(runs.swap_remove(at).compiled);
                    }
                    Err(Cutoff::Allowance) => meter.spend(allowance).map_err(as_stop)?,
                    Err(Cutoff::Stopped(Stop::Memory)) => {
                        runs.pop();
                        break;
                    }
                    Err(Cutoff::Stopped(stop)) => return Err(stop),
                }
            }
            // A step of the search takes about a tenth of the time of one on a diagram.
            search.improve(work.min(1 << 22) * 4 / search.size);
            work = work.saturating_add(work / 2);
        }
    }
}

/// A compilation in one order, which can be broken off and resumed.
struct Run<'a> {
    program: Cow<'a, GroundProgram>,
    /// The components that are still to be compiled, the next one last.
    pending: Vec<Vec<usize>>,
    steps: usize,
    atoms: Vec<Bdd>,
    /// For each atom, a level below all the variables that it depends on.
    ends: Vec<u32>,
    /// The evidence that is still to be conjoined, with the level of each part, the lowest last.
    conjuncts: Option<Vec<(u32, Bdd)>>,
    compiled: Compiled,
}

impl<'a> Run<'a> {
    fn new(original: &'a GroundProgram, layout: &Layout, effects_first: bool) -> Run<'a> {
        let mut program = Cow::Borrowed(original);
        let mut pending = program.components().0;
        let mut is_listed = vec![false; original.choices.len()];
        let roots = pending.iter().filter_map(|members| match original.atoms[members[0]] {
            Definition::Outcome(outcome) => Some(outcome.choice),
            Definition::Rules(_) => None,
        });
        let mut order: Vec<usize> = layout.choices.iter().copied().chain(roots).collect();
        order.retain(|&choice| !std::mem::replace(&mut is_listed[choice], true));
        if effects_first {
            order.reverse();
        }
        if pending.iter().any(|members| members.len() > 1) {
            program
                .to_mut()
                .break_cycles(&|atom| layout.places[atom] as i64 * if effects_first { 1 } else { -1 });
            pending = program.components().0;
        }
        pending.reverse();
        let (atoms, compiled) = (vec![Bdd::FALSE; program.atoms.len()], Compiled::new(original, &order));
        Run {
            steps: pending.len(),
            ends: vec![u32::MAX; program.atoms.len()],
            program,
            pending,
            atoms,
            conjuncts: None,
            compiled,
        }
    }

    /// How far it has come, as a number that only rises.
    fn progress(&self) -> usize {
        let left = self.conjuncts.as_ref().map_or(self.program.evidence.len(), Vec::len);
        let finished = self.program.evidence.len() - left + self.compiled.queries.len();
        (1000 * (self.steps - self.pending.len()) as u64 / self.steps.max(1) as u64) as usize + finished
    }

    /// Compiles an atom that is in no recursion.
    fn define(&mut self, atom: usize, meter: &mut Meter) -> Result<(), Cutoff> {
        let Run { program, atoms, ends, compiled, .. } = self;
        if let Definition::Outcome(outcome) = program.atoms[atom] {
            let Encoding { first_level, alternatives } = &compiled.encodings[outcome.choice];
            ends[atom] = first_level + alternatives.len().saturating_sub(1) as u32;
            atoms[atom] = compiled.outcome(outcome, meter)?;
            return Ok(());
        }
        let mut premises: Vec<usize> = program.premises(atom).map(Signed::proposition).collect();
        premises.sort_by_key(|&premise| (ends[premise], premise));
        premises.dedup();
        ends[atom] = premises.last().map_or(0, |&last| ends[last]);
        // The premises down to the last that is no outcome, and the other outcomes of a choice among those.
        let last = premises.iter().rfind(|&&premise| matches!(program.atoms[premise], Definition::Rules(_)));
        let operands =
            &premises[..premises.partition_point(|&one| last.is_some_and(|&last| ends[one] <= ends[last]))];
        let (bodies, value) = (program.bodies(atom), |part| value(atoms, part));
        let function =
            if bodies.len() > 1 && (1..premises.len().min(MOST_OPERANDS + 1)).contains(&operands.len()) {
                let held = meter.bytes - compiled.diagram.bytes();
                let function = compiled.diagram.compose(bodies, operands, &value, meter)?;
                meter.bytes = held + compiled.diagram.bytes();
                function
            } else {
                compiled.diagram.any(bodies, &value, meter)?
            };
        atoms[atom] = function;
        Ok(())
    }

    fn advance(&mut self, meter: &mut Meter) -> Result<(), Cutoff> {
        while let Some(members) = self.pending.last() {
            if let [atom] = members[..] {
                self.define(atom, meter)?;
                self.pending.pop();
                continue;
            }
            // The least fixed point, by sweeps in alternate directions.
            let (mut sweep, mut has_changed) = (members.clone(), true);
            while std::mem::take(&mut has_changed) {
                for &atom in &sweep {
                    let (bodies, atoms) = (self.program.bodies(atom), &self.atoms);
                    let function = self.compiled.diagram.any(bodies, &|part| value(atoms, part), meter)?;
                    has_changed |= std::mem::replace(&mut self.atoms[atom], function) != function;
                }
                sweep.reverse();
            }
            self.pending.pop();
        }
        let Compiled { diagram, evidence, queries, .. } = &mut self.compiled;
        let conjuncts = self.conjuncts.get_or_insert_with(|| {
            let parts = self.program.evidence.iter().rev().map(|&part| value(&self.atoms, part));
            let mut parts: Vec<(u32, Bdd)> = parts.map(|part| (diagram.level(part), part)).collect();
            parts.sort_by_key(|part| part.0);
            parts
        });
        // The parts that begin at one level are joined before they meet the rest.
        while let Some((&(level, part), others)) =
            conjuncts.split_last_mut().map(|(last, rest)| (&*last, rest))
        {
            let target =
                others.last_mut().filter(|next| next.0 == level).map_or(&mut *evidence, |next| &mut next.1);
            *target = diagram.and(*target, part, meter)?;
            conjuncts.pop();
        }
        while let Some(&query) = self.program.queries.get(queries.len()) {
            queries.push(diagram.and(*evidence, value(&self.atoms, query), meter)?);
        }
        Ok(())
    }
}

fn value(atoms: &[Bdd], signed: Signed) -> Bdd {
    atoms[signed.proposition()].signed(signed.value())
}

impl Compiled {
    fn new(program: &GroundProgram, order: &[usize]) -> Compiled {
        let mut encodings = vec![Encoding::default(); program.choices.len()];
        let (mut choices, mut weights) = (Vec::new(), Vec::new());
        for &choice in order {
            let own = &program.choices[choice];
            let alternatives: Vec<usize> = (0..own.len()).filter(|&at| own[at] > 0.0).collect();
            let (first_level, mut rest) = (weights.len(), 0.0);
            for weight in alternatives.iter().rev().map(|&at| own[at]) {
                weights.extend((rest > 0.0).then(|| [rest / (rest + weight), weight / (rest + weight)]));
                rest += weight;
            }
            weights[first_level..].reverse();
            choices.resize(weights.len(), choice);
            encodings[choice] = Encoding { first_level: first_level as u32, alternatives };
        }
        Compiled {
            diagram: Diagram::new(),
            encodings,
            choices,
            weights,
            evidence: Bdd::TRUE,
            queries: Vec::new(),
        }
    }

    fn outcome(&mut self, outcome: Outcome, meter: &mut Meter) -> Result<Bdd, Cutoff> {
        let Encoding { first_level, alternatives } = &self.encodings[outcome.choice];
        let Ok(place) = alternatives.binary_search(&outcome.alternative) else { return Ok(Bdd::FALSE) };
        let mut function = Bdd::TRUE;
        for at in (0..(place + 1).min(alternatives.len() - 1)).rev() {
            let cofactors = if at == place { [Bdd::FALSE, function] } else { [function, Bdd::FALSE] };
            function = self.diagram.decide(first_level + at as u32, cofactors, meter)?;
        }
        Ok(function)
    }

    /// The first choice that `function` depends on, unless it is constant; and what it becomes under each alternative.
    pub(super) fn branches(&self, mut function: Bdd) -> Option<(usize, Vec<(usize, Bdd)>)> {
        let choice = *self.choices.get(self.diagram.level(function) as usize)?;
        let Encoding { first_level, alternatives } = &self.encodings[choice];
        let (&last, others) = alternatives.split_last()?;
        let mut branches = Vec::new();
        for (&alternative, level) in others.iter().zip(*first_level..) {
            let [low, high] = self.diagram.cofactors(function, level);
            branches.push((alternative, high));
            function = low;
        }
        branches.push((last, function));
        Some((choice, branches))
    }

    /// Whether `function` holds in the world that has these alternatives, by choice.
    pub fn holds(&self, mut function: Bdd, world: &[usize]) -> bool {
        while let Some((choice, branches)) = self.branches(function) {
            function = branches
                .iter()
                .find(|branch| branch.0 == world[choice])
                .map_or(Bdd::FALSE, |branch| branch.1);
        }
        function == Bdd::TRUE
    }
}

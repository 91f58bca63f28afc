//! Probabilistic choices, which are kept as clauses.
//!
//! `0.2::a ; 0.5::b ← c` is the clause `a ← c ∧ $choice(::([0.2-a, 0.5-b]))`. An engine that comes to its last goal
//! stops with an error, as at a built-in that ponens lacks, so none takes the chance for a proof or for a failure.

use super::arithmetic::evaluate;
use super::{Clause, Functor, Symbol, Term, Terms, View, symbol};

/// Weights may miss a sum of 1 by this much, as `1/3` three times does.
const ROUNDING: f64 = 1e-9;
/// Written weights may pass it by this much, as `0.1666667` six times does.
const EXCESS: f64 = 1e-6;
/// AILog's may fall short by this much, as `0.33` three times does.
const SHORTFALL: f64 = 0.011;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// `prob a : 0.2, b : 0.8`
    AiLog,
    /// `0.2::a ; 0.5::b`
    ProbLog,
}

#[derive(Clone, Copy, Debug)]
pub struct Alternative {
    pub weight: Term,
    pub atom: Term,
}

/// Atoms of which at most one is chosen.
pub struct Choice {
    pub spelling: Spelling,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Copy, Debug)]
pub enum WeightError {
    NotANumber(Term),
    OutOfRange(f64),
    SumAboveOne(f64),
    SumBelowOne(f64),
}

impl Choice {
    const GOAL: &str = "$choice";

    #[inline]
    pub fn is_goal(terms: &Terms, functor: Functor) -> bool {
        functor.arity == 1 && terms.text(functor.name) == Choice::GOAL
    }

    /// The goals that must hold for the clause's choice to be made, if it is a choice.
    #[inline]
    pub fn conditions<'a>(terms: &Terms, clause: &'a Clause) -> Option<&'a [Term]> {
        let (&last, conditions) = clause.body().split_last()?;
        Choice::is_goal(terms, terms.functor(last)?).then_some(())?;
        Choice::decode(terms, terms.arguments(last)[0]).map(|_| conditions)
    }

    pub fn of(terms: &Terms, clause: &Clause) -> Option<Choice> {
        let goal = clause.body()[Choice::conditions(terms, clause)?.len()];
        Choice::decode(terms, terms.arguments(goal)[0])
    }

    /// From the argument of the goal.
    pub fn decode(terms: &Terms, encoded: Term) -> Option<Choice> {
        let View::Compound(name, &[list]) = terms.view(encoded) else { return None };
        let mut alternatives = Vec::new();
        for pair in terms.items_and_tail(list).0 {
            let (weight, atom) = terms.as_pair(pair, symbol::MINUS)?;
            terms.functor(atom)?;
            alternatives.push(Alternative { weight, atom });
        }
        let spelling = if terms.text(name) == "prob" { Spelling::AiLog } else { Spelling::ProbLog };
        (!alternatives.is_empty()).then_some(Choice { spelling, alternatives })
    }

    /// It has at least one alternative.
    pub fn clause(&self, terms: &mut Terms, conditions: &[Term], names: &[Symbol]) -> Clause {
        let pair = |one: &Alternative| terms.compound(symbol::MINUS, &[one.weight, one.atom]);
        let pairs: Vec<Term> = self.alternatives.iter().map(pair).collect();
        let list = terms.list(&pairs, Term::name(symbol::NIL));
        let spelling = terms.symbol(if self.spelling == Spelling::AiLog { "prob" } else { "::" });
        let (name, encoded) = (terms.symbol(Choice::GOAL), terms.compound(spelling, &[list]));
        let goal = terms.compound(name, &[encoded]);
        Clause::new(self.alternatives[0].atom, &[conditions, &[goal]].concat(), names)
    }

    /// The weight of each alternative, and then that of none of them.
    pub fn weights(&self, terms: &Terms) -> Result<Vec<f64>, WeightError> {
        let value = |&Alternative { weight, .. }: &Alternative| {
            let value = weight.is_ground().then(|| evaluate(terms, weight, Term::variable).ok()).flatten();
            let value = value.ok_or(WeightError::NotANumber(weight))?.to_float();
            if (0.0..=1.0).contains(&value) { Ok(value.abs()) } else { Err(WeightError::OutOfRange(value)) }
        };
        let mut weights: Vec<f64> = self.alternatives.iter().map(value).collect::<Result<_, _>>()?;
        let (sum, are_several) = (weights.iter().sum::<f64>(), weights.len() > 1);
        if sum > 1.0 + EXCESS {
            return Err(WeightError::SumAboveOne(sum));
        } else if are_several && self.spelling == Spelling::AiLog && sum < 1.0 - SHORTFALL {
            return Err(WeightError::SumBelowOne(sum));
        }
        weights.push(if are_several && sum > 1.0 - ROUNDING { 0.0 } else { 1.0 - sum });
        Ok(weights)
    }
}

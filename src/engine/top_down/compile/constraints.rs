//! Arithmetic constraints, which run as `is` and the comparisons do once their variables are integers.
//!
//! Each variable is tested first. Where one is anything else, the instruction gives up, and the solver gets the goal.

use super::Compiler;
use super::goals::{Goal, Inline};
use super::registers::Variables;
use crate::analysis::any_subterm;
use crate::builtins::clpfd::is_integer_function;
use crate::builtins::{Comparison, Function};
use crate::engine::top_down::instruction::{FAIL, Instruction};
use crate::logic::heap::Tag;
use crate::logic::{Term, TermKind};

const INTEGERS: u8 = 1 << Tag::Integer as u8 | 1 << Tag::Big as u8;

impl Compiler<'_> {
    pub(super) fn constraint(
        &mut self,
        goal: &Goal,
        how: Comparison,
        function: Function,
        live: Variables,
    ) -> Option<()> {
        let &[left, right] = self.terms.arguments(self.program.sites[goal.site].goal) else { return None };
        let is_target = |side: Term, other: Term| {
            side.as_variable().is_some_and(|own| !Variables::of(self.terms, &[other]).contains(own))
                && self.may_be_known(other)
        };
        let assignment = [(left, right), (right, left)]
            .into_iter()
            .find(|&(side, other)| how == Comparison::Same && is_target(side, other));
        if assignment.is_none() && !(self.may_be_known(left) && self.may_be_known(right)) {
            return self.inline(goal, Inline::Function(function), live);
        }
        let result = assignment.and_then(|(target, expression)| self.first_occurrence(target, expression));
        let inputs = goal.variables - result.into_iter().fold(Variables::NONE, Variables::with);
        self.keep_inputs(inputs)?;
        if inputs == Variables::NONE {
            self.emit(Instruction::Wake);
        }
        for variable in inputs.iter() {
            let is_target = assignment.is_some_and(|(target, _)| target == Term::variable(variable));
            let (from, passes) =
                (self.fetch(variable)?, INTEGERS | u8::from(is_target) << Tag::Reference as u8);
            self.emit(Instruction::TestTag { from, passes, fails: 0, otherwise: FAIL });
        }
        match assignment {
            Some((target, expression)) => self.assign(target, expression, result, live)?,
            None => self.inline(goal, Inline::Compare(how), live)?,
        }
        self.now.shared = self.now.shared | goal.variables;
        Some(())
    }

    /// Whether it is integer arithmetic, over variables that exist already.
    fn may_be_known(&self, expression: Term) -> bool {
        let is_plain = |part: Term| match (part.as_variable(), self.terms.functor(part)) {
            (Some(variable), _) => self.now.defined.contains(variable),
            (_, Some(own)) => is_integer_function(self.terms.text(own.name), own.arity),
            _ => self.terms.kind(part) == Some(TermKind::Integer),
        };
        !any_subterm(self.terms, &[expression], |part| !is_plain(part))
    }
}

//! One rule as a Prolog clause.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Translation;
use super::order::{Step, Unbound};
use super::syntax::{Syntax, Usage};
use crate::builtins::Builtin;
use crate::logic::{Functor, Term, Variable, preorder};
use crate::syntax::{ARGUMENT, Position};
use crate::translate::names::variable_names;
use crate::translate::rules::{Goal, Rule};
use crate::translate::writer;

/// The predicates of our own that some clause calls.
#[derive(Default)]
pub struct Used {
    pub ranging: bool,
    pub detaching: bool,
    pub suspending: bool,
    pub calling: bool,
    pub closures: bool,
    pub phrases: bool,
}

struct Goals<'a> {
    translation: &'a Translation<'a>,
    syntax: Syntax<'a>,
    used: &'a mut Used,
    /// The predicate whose clause this is.
    node: usize,
    /// The variables on which some goal may be waiting. SWI-Prolog cannot table a call that has one.
    watched: FxHashSet<Variable>,
}

pub fn clause(
    translation: &Translation,
    node: usize,
    rule: &Rule,
    steps: &[Step],
    used: &mut Used,
) -> Result<String, String> {
    let program = translation.program;
    let awaited = tests(steps).flat_map(|step| &step.unsure).copied().collect_vec();
    let syntax =
        Syntax { terms: program.terms, variables: &variable_names(program, rule, &awaited), plain: None };
    let head = syntax.atom(&translation.names[node], program.terms.arguments(rule.head))?;
    let watched = if translation.tabled[node] { Vec::new() } else { program.terms.variables(&[rule.head]) };
    let mut goals = Goals { translation, syntax, used, node, watched: watched.into_iter().collect() };
    Ok(writer::rule(&head, &goals.conjunction(steps)?, ","))
}

/// Each step that is not an atom, also under a negation.
pub fn tests<'a>(steps: &'a [Step<'a>]) -> impl Iterator<Item = &'a Step<'a>> {
    preorder(steps, |&step| &step.denied).filter(|step| !matches!(step.goal, Goal::Atom(..)))
}

impl Goals<'_> {
    fn conjunction(&mut self, steps: &[Step]) -> Result<Vec<String>, String> {
        let mut goals = Vec::new();
        for step in steps {
            match *step.goal {
                Goal::Atom(functor, atom) => goals.push(self.atom(functor, atom, &step.unsure)?),
                Goal::Call(called) => {
                    self.used.calling = true;
                    self.used.closures |= self.syntax.terms.name_of(called) == "call";
                    self.used.phrases |= self.syntax.terms.name_of(called) == "phrase";
                    goals.push(self.syntax.atom(&self.translation.helpers.holds, &[called])?);
                }
                Goal::Builtin(builtin, goal) => self.guard(&mut goals, step, self.builtin(builtin, goal)?)?,
                Goal::Not(..) => {
                    let negation = self.negation(step)?;
                    self.guard(&mut goals, step, negation)?;
                }
            }
            match *step.goal {
                Goal::Atom(functor, _) if self.translation.is_tabled(functor) => {}
                Goal::Builtin(Builtin::Equal, goal) => {
                    self.watched.extend(self.syntax.terms.variables(&[goal]))
                }
                Goal::Call(_) => self.watched.extend((0..self.syntax.variables.len() as u32).map(Variable)),
                _ => self.watched.extend(&step.unsure),
            }
            if let (Goal::Builtin(Builtin::Is, goal), [_, ..]) = (step.goal, &step.unsure[..]) {
                self.watched.extend(self.syntax.terms.variables(&[*goal]));
            }
        }
        Ok(goals)
    }

    fn plain_atom(&self, functor: Functor, atom: Term) -> Result<String, String> {
        self.syntax.atom(
            &self.translation.names[self.translation.program.node(functor)],
            self.syntax.terms.arguments(atom),
        )
    }

    fn atom(&mut self, functor: Functor, atom: Term, unsure: &[Variable]) -> Result<String, String> {
        let (translation, atom) = (self.translation, self.plain_atom(functor, atom)?);
        if let Some(watched) = self.to_suspend(translation.is_in_recursion(self.node, functor)) {
            self.used.suspending = true;
            return Ok(format!("{}([{watched}], {atom})", translation.helpers.suspending));
        }
        if translation.waits
            && translation.is_tabled(functor)
            && unsure.iter().any(|variable| self.watched.contains(variable))
        {
            self.used.detaching = true;
            return Ok(format!("{}({atom})", translation.helpers.detached));
        }
        Ok(atom)
    }

    /// The variables whose waiting goals must be set aside during a call that may wait for its table to be filled.
    /// SWI-Prolog stores the rest of the clause meanwhile, and drops those goals from it.
    fn to_suspend(&self, is_in_recursion: bool) -> Option<String> {
        if !self.translation.waits || !is_in_recursion {
            return None;
        }
        let names = (0..).map(Variable).zip(self.syntax.variables);
        let watched = names.filter(|(variable, name)| self.watched.contains(variable) && *name != "_");
        Some(watched.map(|(_, name)| name).join(", ")).filter(|list| !list.is_empty())
    }

    fn builtin(&self, builtin: Builtin, goal: Term) -> Result<String, String> {
        let (terms, operand, expression) = (self.syntax.terms, Usage::Data, Usage::Evaluated);
        let (name, arguments) = (terms.name_of(goal), terms.arguments(goal));
        let (left, name, right) = match builtin {
            Builtin::Equal => (operand, "=", operand),
            Builtin::Different => (operand, "\\=", operand),
            Builtin::Is => (operand, name, expression),
            Builtin::Compare(_) => (expression, name, expression),
            Builtin::True | Builtin::TypeTest(_) => return self.syntax.atom(name, arguments),
        };
        Ok(format!(
            "{} {name} {}",
            self.syntax.term(arguments[0], left, Position::Operand(699))?,
            self.syntax.term(arguments[1], right, Position::Operand(699))?
        ))
    }

    fn negation(&mut self, step: &Step) -> Result<String, String> {
        let program = self.translation.program;
        let unstratified = Goal::all(std::slice::from_ref(step.goal)).any(
|goal| matches!(*goal, Goal::Atom(functor, _) if program.traits[program.node(functor)].unstratified));
        match step.denied[..] {
            [Step { goal: &Goal::Atom(functor, atom), ref unsure, .. }]
                if unstratified && unsure.is_empty() =>
            {
                Ok(format!("tnot({})", self.plain_atom(functor, atom)?))
            }
            _ if unstratified => {
                Err("where something depends on its own negation, ~ must stand before one atom without `_`"
                    .to_owned())
            }
            _ => Ok(match &self.conjunction(&step.denied)?[..] {
                [] => "fail".to_owned(),
                [only] => format!("\\+ {only}"),
                goals => format!("\\+ ({})", goals.join(", ")),
            }),
        }
    }

    /// Adds `test`, so that it does not run before its variables are bound.
    fn guard(&mut self, goals: &mut Vec<String>, step: &Step, test: String) -> Result<(), String> {
        let names: Vec<&str> =
            step.unsure.iter().map(|variable| self.syntax.variables[variable.index()].as_str()).collect();
        let all = if let [only] = names[..] { only.to_owned() } else { format!("[{}]", names.join(", ")) };
        let guarded = match (self.translation.modes.unbound, step.goal) {
            _ if names.is_empty() => test,
            (Unbound::Ranges, goal) => {
                self.used.ranging = true;
                goals.push(format!("{}({all})", self.translation.helpers.ranges));
                if let Goal::Builtin(Builtin::Compare(_), _) = goal {
                    goals.extend(names.iter().map(|name| format!("number({name})")));
                }
                test
            }
            (_, &Goal::Builtin(Builtin::Different, goal)) => {
                self.syntax.atom("dif", self.syntax.terms.arguments(goal))?
            }
            (_, &Goal::Builtin(Builtin::TypeTest(_), goal)) => {
                let tested = self.syntax.terms.arguments(goal)[0];
                format!(
                    "freeze({}, {test})",
                    self.syntax.term(tested, Usage::Data, Position::Alone(ARGUMENT))?
                )
            }
            _ => format!("when(ground({all}), {test})"),
        };
        goals.push(guarded);
        Ok(())
    }
}

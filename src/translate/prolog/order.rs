//! An order of the goals in which Prolog, which never waits, gives the answers that waiting would.
//!
//! This is a mode analysis. Each predicate has a `Mode`: the arguments that its tests need from the caller,
//! and how well a proof binds each argument. Modes are a fixed point, found one component at a time. Goals
//! keep their written order, except that one whose variables are not bound yet moves to where they are, and
//! a test moves ahead of the arithmetic or the recursion that it may be guarding.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::builtins::Builtin;
use crate::logic::{Functor, Term, Variable};
use crate::outcome::Problem;
use crate::translate::rules::{Goal, Program, Rule};

/// What is known of a variable at some point of a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Free,
    /// Only the caller can have bound it.
    Caller,
    /// An atom has bound it, though perhaps to a term with variables.
    Likely,
    Ground,
}

/// The places in a head where one variable stands.
type Places = Vec<usize>;

#[derive(Clone, PartialEq)]
struct Mode {
    /// Of each of these sets of arguments, the caller should bind one.
    needs: Vec<Places>,
    /// What a proof makes of each argument.
    gives: Vec<Binding>,
}

/// What to do where a test may meet a variable that is not bound.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unbound {
    /// Try every constant, as the bottom-up procedure does. Only for Datalog.
    Ranges,
    Waits,
}

pub struct Step<'a> {
    pub goal: &'a Goal,
    /// The variables of an atom, or those that a test waits for, that may not be ground by now.
    pub unsure: Vec<Variable>,
    /// For a negation, the steps of the negated goals.
    pub denied: Vec<Step<'a>>,
}

pub struct Modes<'a> {
    program: &'a Program<'a>,
    pub unbound: Unbound,
    modes: Vec<Mode>,
}

impl<'a> Modes<'a> {
    pub fn new(program: &'a Program<'a>) -> Modes<'a> {
        let unbound = if program.is_datalog() { Unbound::Ranges } else { Unbound::Waits };
        let hopeful = |functor: &Functor| Mode {
            needs: Vec::new(),
            gives: vec![Binding::Ground; functor.arity as usize],
        };
        let modes = program.graph.predicates.iter().map(hopeful).collect();
        let mut all = Modes { program, unbound, modes };
        for members in &program.graph.components {
            while members.iter().filter(|&&node| all.revise(node)).count() > 0 {}
        }
        all
    }

    /// Weakens the mode of `node` to what its rules guarantee, and returns whether that changed it.
    fn revise(&mut self, node: usize) -> bool {
        let mut mode = self.modes[node].clone();
        for rule in self.program.rules[node].iter().filter(|rule| !rule.head.is_ground()) {
            let mut body = Body::new(self, rule);
            body.arrange(&rule.body);
            for (gives, &argument) in mode.gives.iter_mut().zip(self.program.terms.arguments(rule.head)) {
                *gives = body.gives(argument).min(*gives);
            }
            let waiting =
                body.awaited.iter().filter(|variable| body.bindings[variable.index()] == Binding::Caller);
            mode.needs
                .extend(waiting.chain(&body.ranged).map(|variable| body.places[variable.index()].clone()));
            mode.needs.sort_unstable();
            mode.needs.dedup();
        }
        std::mem::replace(&mut self.modes[node], mode) != self.modes[node]
    }

    /// Whether every answer for `node` is ground, whatever the call.
    pub fn is_self_sufficient(&self, node: usize) -> bool {
        self.modes[node].gives.iter().all(|&gives| gives == Binding::Ground)
    }

    /// The steps of `rule`, unless one of them would wait for ever.
    pub fn order<'r>(&self, rule: &'r Rule) -> Result<Vec<Step<'r>>, Problem> {
        if rule.body.is_empty() {
            return Ok(Vec::new());
        }
        let mut body = Body::new(self, rule);
        let steps = body.arrange(&rule.body);
        let awaited = body.never_bound.filter(|_| self.unbound == Unbound::Waits);
        awaited.map_or(Ok(steps), |variable| Err(self.program.refuse_unbound(rule.clause, variable)))
    }

    fn is_finite(&self, functor: Functor) -> bool {
        self.program.traits[self.program.node(functor)].is_datalog()
    }

    fn of(&self, functor: Functor) -> &Mode {
        &self.modes[self.program.node(functor)]
    }
}

/// How soon a goal should run, the soonest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    Now,
    /// It could run, but another goal may yet bind its variables.
    Later,
    /// It lacks part of an argument, which it may never look at.
    Last,
    /// It needs this variable, which is free.
    Never(Variable),
}

/// What is known while a body is put in order.
#[derive(Clone)]
struct Body<'a> {
    modes: &'a Modes<'a>,
    bindings: Vec<Binding>,
    /// For a variable that the caller can bind, the arguments through which it can.
    places: Vec<Places>,
    /// The two sides of each `=` so far.
    equations: Vec<[Vec<Variable>; 2]>,
    /// The variables that some goal needed when only the caller could have bound them.
    awaited: Vec<Variable>,
    ranged: Vec<Variable>,
    never_bound: Option<Variable>,
}

impl<'a> Body<'a> {
    fn new(modes: &'a Modes<'a>, rule: &Rule) -> Body<'a> {
        let (terms, count) = (modes.program.terms, modes.program.kb.clause(rule.clause).names().len());
        let (mut bindings, mut places) = (vec![Binding::Free; count], vec![Places::new(); count]);
        for (place, &argument) in terms.arguments(rule.head).iter().enumerate() {
            for variable in terms.variables(&[argument]) {
                bindings[variable.index()] = Binding::Caller;
                places[variable.index()].push(place);
            }
        }
        let (equations, awaited, ranged) = Default::default();
        Body { modes, bindings, places, equations, awaited, ranged, never_bound: None }
    }

    fn variables(&self, term: Term) -> Vec<Variable> {
        self.modes.program.terms.variables(&[term])
    }

    fn arguments(&self, term: Term) -> &'a [Term] {
        self.modes.program.terms.arguments(term)
    }

    fn least(&self, variables: &[Variable]) -> Binding {
        variables.iter().map(|variable| self.bindings[variable.index()]).min().unwrap_or(Binding::Ground)
    }

    /// What the finished body has made of an argument of the head.
    fn gives(&self, argument: Term) -> Binding {
        let alone = argument.as_variable().is_some_and(|variable| self.places[variable.index()].len() == 1);
        let equated =
            |variable: Variable| self.equations.iter().flatten().any(|side| side.contains(&variable));
        match self.least(&self.variables(argument)) {
            Binding::Ground => Binding::Ground,
            Binding::Caller if alone && !argument.as_variable().is_some_and(equated) => Binding::Free,
            _ => Binding::Likely,
        }
    }

    fn arrange<'r>(&mut self, goals: &'r [Goal]) -> Vec<Step<'r>> {
        let promised = self.promised(goals);
        let (mut pending, mut steps): (VecDeque<&Goal>, _) = (goals.iter().collect(), Vec::new());
        while !pending.is_empty() {
            let turns = || pending.iter().map(|goal| self.turn(goal, &promised)).enumerate();
            let soonest = turns()
                .find(|&(_, turn)| turn == Turn::Now)
                .or_else(|| turns().min_by_key(|&(_, turn)| turn));
            let (at, turn) = soonest.unwrap_or((0, Turn::Now));
            if let Turn::Never(variable) = turn {
                self.never_bound.get_or_insert(variable);
            }
            let guard = |&at: &usize| {
                let is_guard =
                    |goal: &&Goal| self.guards(goal, pending[at]) && self.turn(goal, &promised) == Turn::Now;
                self.is_risky(pending[at]).then(|| pending.iter().position(is_guard))?
            };
            // A comparison can guard a recursion, and have a guard of its own.
            let at = std::iter::successors(Some(at), guard).last().unwrap_or(at);
            steps.extend(pending.remove(at).map(|goal| self.run(goal)));
        }
        steps
    }

    /// Whether `goal` could raise an error, or run for ever, for values that the rest of the body rules out.
    fn is_risky(&self, goal: &Goal) -> bool {
        match *goal {
            Goal::Atom(functor, atom) => !atom.is_ground() && !self.modes.is_finite(functor),
            Goal::Builtin(builtin, goal) => builtin.is_arithmetic() && !goal.is_ground(),
            Goal::Not(..) | Goal::Call(_) => false,
        }
    }

    /// Whether `goal` only rules values out, and is safer to run than `risky` is.
    fn guards(&self, goal: &Goal, risky: &Goal) -> bool {
        match (goal, risky) {
            (Goal::Builtin(Builtin::Compare(_), _), risky) => {
                !matches!(risky, Goal::Builtin(Builtin::Compare(_), _))
            }
            (Goal::Builtin(Builtin::Is | Builtin::Equal, _) | Goal::Call(_), _)
            | (Goal::Atom(..) | Goal::Not(..), Goal::Atom(..)) => false,
            (&Goal::Atom(functor, atom), _) => {
                self.modes.is_finite(functor) && self.least(&self.variables(atom)) > Binding::Free
            }
            (Goal::Builtin(..) | Goal::Not(..), _) => true,
        }
    }

    /// The variables that an atom will make ground, in a search that is sure to end. A test loses nothing by
    /// standing after such an atom.
    fn promised(&self, goals: &[Goal]) -> FxHashSet<Variable> {
        let mut promised = FxHashSet::default();
        for goal in goals {
            if let Goal::Atom(functor, atom) = *goal
                && self.modes.is_finite(functor)
            {
                let given = self.arguments(atom).iter().zip(&self.modes.of(functor).gives);
                let ground = given.filter(|&(_, &gives)| gives == Binding::Ground);
                promised.extend(ground.flat_map(|(&argument, _)| self.variables(argument)));
            }
        }
        promised
    }

    /// The variables that a goal other than an atom waits for.
    fn inputs(&self, goal: &Goal) -> Vec<Variable> {
        match *goal {
            Goal::Atom(..) => Vec::new(),
            Goal::Builtin(builtin, goal) => {
                let terms = self.modes.program.terms;
                terms.variables(builtin.inputs(terms, goal))
            }
            Goal::Call(goal) => Vec::from_iter(Goal::callee(self.modes.program.terms, goal)),
            Goal::Not(_, ref awaited) => awaited.clone(),
        }
    }

    /// For each need of an atom, the argument that meets it best.
    fn needed(&self, functor: Functor, atom: Term) -> Vec<usize> {
        let best = |places: &Places| {
            places
                .iter()
                .rev()
                .copied()
                .max_by_key(|&place| self.least(&self.variables(self.arguments(atom)[place])))
        };
        self.modes.of(functor).needs.iter().filter_map(best).collect()
    }

    fn turn(&self, goal: &Goal, promised: &FxHashSet<Variable>) -> Turn {
        let of_variable = |variable: Variable| match self.bindings[variable.index()] {
            Binding::Ground => Turn::Now,
            Binding::Free => Turn::Never(variable),
            _ if self.modes.unbound == Unbound::Ranges || promised.contains(&variable) => Turn::Later,
            _ => Turn::Now,
        };
        let of_all =
            |variables: Vec<Variable>| variables.into_iter().map(of_variable).max().unwrap_or(Turn::Now);
        let of_argument = |argument: Term| {
            let turn = of_all(self.variables(argument));
            if argument.is_variable() { turn } else { turn.min(Turn::Last) }
        };
        match *goal {
            Goal::Atom(functor, atom) => {
                let needed = self.needed(functor, atom).into_iter();
                needed.map(|place| of_argument(self.arguments(atom)[place])).max().unwrap_or(Turn::Now)
            }
            // These can often be decided before both sides are ground.
            Goal::Builtin(Builtin::Different, goal) => {
                self.arguments(goal).iter().map(|&side| of_argument(side)).max().unwrap_or(Turn::Now)
            }
            _ => of_all(self.inputs(goal)),
        }
    }

    fn run<'r>(&mut self, goal: &'r Goal) -> Step<'r> {
        let mut unsure =
            if let Goal::Atom(_, atom) = *goal { self.variables(atom) } else { self.inputs(goal) };
        unsure.retain(|variable| self.bindings[variable.index()] < Binding::Ground);
        let mut denied = Vec::new();
        if !matches!(goal, Goal::Atom(..)) {
            self.wait_for(&unsure);
        }
        match *goal {
            Goal::Atom(functor, atom) => self.call(functor, atom),
            Goal::Builtin(Builtin::Equal, goal) => {
                self.equations.push([0, 1].map(|side| self.variables(self.arguments(goal)[side])))
            }
            Goal::Builtin(Builtin::Is, goal) => {
                let binding = if unsure.is_empty() { Binding::Ground } else { Binding::Likely };
                self.raise(&self.variables(self.arguments(goal)[0]), binding);
            }
            Goal::Call(_) => {
                // The goal that is called may hold any variable of the clause.
                self.bindings.iter_mut().for_each(|binding| *binding = Binding::Likely.max(*binding));
            }
            Goal::Builtin(..) => {}
            Goal::Not(ref goals, ref awaited) => {
                let mut inside = self.clone();
                inside.raise(awaited, Binding::Ground);
                denied = inside.arrange(goals);
                self.never_bound = inside.never_bound;
            }
        }
        self.propagate();
        Step { goal, unsure, denied }
    }

    fn wait_for(&mut self, variables: &[Variable]) {
        let from_caller =
            variables.iter().filter(|variable| self.bindings[variable.index()] == Binding::Caller);
        match self.modes.unbound {
            Unbound::Waits => self.awaited.extend(from_caller),
            Unbound::Ranges => {
                self.ranged.extend(from_caller);
                self.raise(variables, Binding::Ground);
            }
        }
    }

    fn call(&mut self, functor: Functor, atom: Term) {
        let needed = self.needed(functor, atom);
        for (place, (&argument, &gives)) in
            self.arguments(atom).iter().zip(&self.modes.of(functor).gives).enumerate()
        {
            let variables = self.variables(argument);
            if needed.contains(&place) {
                let from_caller =
                    variables.iter().filter(|variable| self.bindings[variable.index()] == Binding::Caller);
                if gives == Binding::Ground { &mut self.ranged } else { &mut self.awaited }
                    .extend(from_caller);
            }
            if gives == Binding::Ground || !needed.contains(&place) {
                self.raise(&variables, gives);
            }
        }
    }

    fn raise(&mut self, variables: &[Variable], binding: Binding) {
        for variable in variables {
            self.bindings[variable.index()] = binding.max(self.bindings[variable.index()]);
        }
    }

    /// Carries what is known of one side of each equation over to the other.
    fn propagate(&mut self) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (from, to) in self.equations.iter().flat_map(|[left, right]| [(left, right), (right, left)]) {
                let binding = self.least(from);
                for variable in to.iter().map(|variable| variable.index()) {
                    if self.bindings[variable] < binding {
                        if binding == Binding::Caller {
                            self.places[variable] =
                                from.iter().flat_map(|from| self.places[from.index()].clone()).collect();
                        }
                        (self.bindings[variable], changed) = (binding, true);
                    }
                }
            }
        }
    }
}

//! Compiles one normalised rule: orders its goals, derives their demands, and splits a long body into short joins.

use rustc_hash::FxHashSet;

use super::normalise::{Callee, Goal, NormalisedRule, Role};
use super::order::Agenda;
use super::segment::Segment;
use super::{Compiler, Target, known_only};
use crate::builtins::Builtin;
use crate::engine::Incompleteness;
use crate::engine::bottom_up::network::NodeId;
use crate::engine::bottom_up::rule::{Alarm, Atom, Condition, Home, Purpose};
use crate::engine::bottom_up::witness::Provenance;
use crate::host::Stop;
use crate::logic::{Term, Variable};

/// A join is split at the first size if that lets it drop a variable, and at the second size in any case.
const ROOMY: usize = 4;
const LONGEST: usize = 12;

struct Body<'a, 'b> {
    compiler: &'a mut Compiler<'b>,
    normalised: &'a NormalisedRule,
    target: &'a Target,
    agenda: Agenda,
    in_head: FxHashSet<Variable>,
    segment: Segment,
    /// Whether an atom that depends on the head has been placed.
    has_recursed: bool,
    /// For each goal that is a call, the relation that answers it.
    providers: Vec<Option<NodeId>>,
}

impl Compiler<'_> {
    pub(super) fn compile_rule(&mut self, normalised: &NormalisedRule, target: &Target) -> Result<(), Stop> {
        let given = target.guard.as_ref().map_or(Vec::new(), |guard| self.terms.variables(&guard.arguments));
        let provenance = self.network.witnesses.as_ref().map(|witnesses| witnesses.provenances.len());
        let mut segment = Segment { clause: normalised.clause, provenance, ..Segment::default() };
        segment.atoms.extend(target.guard.clone().map(|guard| self.flat(guard, &given, target)));
        let agenda = Agenda::new(self, normalised, given.into_iter().collect());
        let in_head = self.terms.variables(&normalised.head).into_iter().collect();
        let mut body = Body {
            compiler: self,
            normalised,
            target,
            agenda,
            in_head,
            segment,
            has_recursed: false,
            providers: vec![None; normalised.goals.len()],
        };
        body.compile()?;
        let (providers, guard) = (body.providers, target.guard.clone());
        if let Some(witnesses) = &mut self.network.witnesses {
            witnesses.provenances.push(Provenance { normalised: normalised.clone(), guard, providers });
        }
        Ok(())
    }

    fn flat(&mut self, atom: Atom, variables: &[Variable], target: &Target) -> Atom {
        if atom.arguments.iter().any(|argument| argument.is_open_compound()) {
            self.view(atom, variables, target.home, target.scope)
        } else {
            atom
        }
    }

    fn poll(&mut self) -> Result<(), Stop> {
        self.goals_placed += 1;
        if self.goals_placed.is_multiple_of(256) {
            self.budget.check(self.terms.bytes() + self.kb.bytes() + self.network.rules.len() * 600)?;
        }
        Ok(())
    }
}

impl Body<'_, '_> {
    fn compile(&mut self) -> Result<(), Stop> {
        loop {
            self.compiler.poll()?;
            if let Some(at) = self.agenda.take() {
                self.providers[at] = self.place_goal(&self.normalised.goals[at]);
                continue;
            }
            let Some(alarm) = self.obstacle() else { break };
            let Target { node, home, .. } = *self.target;
            self.add_join(node, &[], Purpose::Alarm { alarm, rang: false }, home);
            let Alarm::Ranges(variable, _) = alarm else { return Ok(()) };
            let goal = Goal::on(Callee::Node(self.compiler.domain()), &[Term::variable(variable)]);
            self.place_goal(&goal);
        }
        self.add_join(self.target.node, &self.normalised.head, Purpose::Head, self.target.home);
        Ok(())
    }

    fn add_join(&mut self, node: NodeId, head: &[Term], purpose: Purpose, home: Home) {
        self.compiler.add_join(node, head, &self.segment, purpose, home);
    }

    /// Why the rule cannot be finished, now that no goal can run.
    fn obstacle(&self) -> Option<Alarm> {
        let unbound = |variables: &[Variable]| {
            variables.iter().copied().filter(|v| !self.agenda.bound.contains(v)).collect::<Vec<_>>()
        };
        let cause = |goal: &Goal, variable| Incompleteness::Floundered {
            clause: self.normalised.clause,
            goal: goal.written,
            variable,
        };
        let mut ranging = None;
        for goal in self.agenda.left().map(|at| &self.normalised.goals[at]) {
            let terms = &*self.compiler.terms;
            let awaited = match goal.role {
                Role::Test(Builtin::Is) => {
                    unbound(&terms.variables(Builtin::Is.inputs(terms, goal.arguments[0])))
                }
                _ => unbound(&goal.variables),
            };
            let is_negation = matches!(goal.role, Role::Fails(_) | Role::Test(Builtin::Different));
            if let Some(&variable) =
                awaited.iter().find(|variable| !is_negation || !self.in_head.contains(variable))
            {
                return Some(Alarm::Stuck(cause(goal, Some(variable))));
            }
            ranging = ranging.or(awaited
                .first()
                .map(|&variable| Alarm::Ranges(variable, Some(cause(goal, Some(variable))))));
        }
        let free = || self.in_head.iter().filter(|variable| !self.agenda.bound.contains(variable)).min();
        ranging.or_else(|| free().map(|&variable| Alarm::Ranges(variable, None)))
    }

    fn place_goal(&mut self, goal: &Goal) -> Option<NodeId> {
        let mut provider = None;
        match goal.role {
            Role::Solved => {}
            Role::Test(builtin) => {
                self.segment.conditions.push(Condition::Builtin(builtin, goal.arguments[0]))
            }
            Role::Holds(callee) => provider = Some(self.call(goal, callee)),
            Role::Fails(callee) => self.deny(goal, callee),
        }
        self.agenda.bind(self.compiler, self.normalised, &goal.variables);
        provider
    }

    fn call(&mut self, goal: &Goal, callee: Callee) -> NodeId {
        let size = self.segment.atoms.len();
        let is_recursive = self.is_recursive(callee);
        // Otherwise a new row of the second recursive atom would meet all of the first before anything narrows it.
        let is_roomy = size >= ROOMY || size >= 2 && is_recursive && self.has_recursed;
        self.has_recursed |= is_recursive;
        if size >= LONGEST
            || self.computes()
            || is_roomy && self.live(goal).len() < self.segment.variables(self.compiler.terms).len()
        {
            self.cut(goal);
        }
        let atom = self.demand(goal, callee, self.target.home);
        let node = atom.node;
        self.segment.atoms.push(self.compiler.flat(atom, &goal.variables, self.target));
        node
    }

    /// What a negation demands is derived at the level of the callee, before the negation is tested.
    fn deny(&mut self, goal: &Goal, callee: Callee) {
        let has_denial =
            || self.segment.conditions.iter().any(|condition| matches!(condition, Condition::Absent(_)));
        if self.compiler.has_rules(callee) && (self.computes() || has_denial()) {
            self.cut(goal);
        }
        let home = self.compiler.home(callee);
        let mut atom = self.demand(goal, callee, home);
        let is_local =
            |term: &Term| term.as_variable().is_some_and(|variable| !self.agenda.bound.contains(&variable));
        let locals: Vec<Term> = atom.arguments.iter().copied().filter(is_local).collect();
        if atom.arguments.iter().any(|term| term.is_open_compound())
            || self.compiler.terms.variables(&locals).len() < locals.len()
        {
            atom = self.compiler.view(atom, &goal.variables, home, self.target.scope);
        }
        atom.arguments.iter_mut().filter(|term| locals.contains(term)).for_each(|term| *term = Term::NONE);
        self.segment.conditions.push(Condition::Absent(atom));
    }

    fn demand(&mut self, goal: &Goal, callee: Callee, home: Home) -> Atom {
        let known = self.compiler.adornment(goal, &self.agenda.bound);
        let given = known_only(&goal.arguments, &known);
        let unit =
            self.compiler.unit(callee, &known, given.iter().all(|term| term.is_ground()), self.target.scope);
        let is_own_demand = |guard: &Atom| Some(guard.node) == unit.demand && guard.arguments == given;
        if let Some(demand) = unit.demand.filter(|_| !self.target.guard.as_ref().is_some_and(is_own_demand)) {
            let unbound =
                goal.variables.iter().copied().find(|variable| !self.agenda.bound.contains(variable));
            self.add_join(demand, &given, Purpose::Demand { goal: goal.written, unbound }, home);
        }
        Atom { node: unit.node, arguments: goal.arguments.clone() }
    }

    fn is_recursive(&self, callee: Callee) -> bool {
        let component = |predicate| self.compiler.analysis.graph.component(predicate);
        matches!((callee, self.target.home.predicate), (Callee::Predicate(called), Some(own)) if component(called) == component(own))
    }

    /// Whether the segment computes a value, which a join could not run backwards through an index.
    fn computes(&self) -> bool {
        self.segment.conditions.iter().any(Condition::binds)
    }

    /// The segment's variables that the head, `next` or a later goal has.
    fn live(&mut self, next: &Goal) -> Vec<Variable> {
        let mut variables = self.segment.variables(self.compiler.terms);
        variables.retain(|variable| {
            self.in_head.contains(variable)
                || next.variables.contains(variable)
                || self.agenda.needs(*variable)
        });
        variables
    }

    /// Stores what the segment gives in a relation, and begins the next segment from that.
    fn cut(&mut self, next: &Goal) {
        let arguments = self.live(next).into_iter().map(Term::variable).collect();
        let stored = self.compiler.store(&self.segment, arguments, self.target.home, self.target.scope);
        self.segment =
            Segment { atoms: vec![stored], conditions: Vec::new(), continues: true, ..self.segment };
    }
}

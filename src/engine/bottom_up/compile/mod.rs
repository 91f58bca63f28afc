//! From a query to the relations and rules that answer it.
//!
//! This is the magic-sets method. A predicate that is called with some arguments known gets a relation of its
//! own, and a *demand* relation of those arguments, which guards each of its clauses and is fed by its callers.

mod body;
mod domain;
mod normalise;
mod order;
mod rewrite;
mod segment;
mod template;

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::normalise::{Callee, Goal, Part, Source};
pub use self::normalise::{Citation, NormalisedRule, Role};
use super::network::{Extent, Network, NodeId, Root, Shared, epoch_of};
use super::rule::{AskUser, Atom, Home, Load, Rule, Work};
use crate::analysis::ProgramAnalysis;
use crate::analysis::program::Traits;
use crate::engine::Justification;
use crate::host::{Budget, Stop};
use crate::kb::KnowledgeBase;
use crate::logic::{Functor, Query, Term, Terms};

/// Whether a node is shared between queries or belongs to this one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Scope {
    Query,
    Shared,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Call {
    callee: Callee,
    known: Vec<bool>,
    scope: Scope,
    /// The recursive goal of each normalised rule, where [`Compiler::tail_calls`] applies.
    tail_calls: Option<Vec<Option<usize>>>,
}

/// The relation that answers a call.
#[derive(Clone, Copy)]
struct Unit {
    node: NodeId,
    demand: Option<NodeId>,
}

/// Where the rules for one normalised rule go.
#[derive(Clone)]
struct Target {
    node: NodeId,
    guard: Option<Atom>,
    home: Home,
    scope: Scope,
}

/// Past this many ways of calling one predicate, it is derived whole.
const MOST_CALLS: usize = 24;

pub struct Compiler<'a> {
    terms: &'a mut Terms,
    kb: &'a KnowledgeBase,
    analysis: &'a ProgramAnalysis,
    budget: &'a Budget,
    network: &'a mut Network,
    query: &'a Query,
    extent: Extent,
    parts: Vec<Rc<Part>>,
    definitions: FxHashMap<Callee, Rc<[NormalisedRule]>>,
    readiness: FxHashMap<(Callee, Vec<bool>), order::Readiness>,
    units: FxHashMap<Call, Unit>,
    call_counts: FxHashMap<Callee, usize>,
    undefined: VecDeque<(Call, Unit)>,
    /// The relation whose rules are being compiled.
    defining: Option<NodeId>,
    owned: Vec<NodeId>,
    goals_placed: usize,
}

/// The node of the answers to `query`, compiled now unless it was lately.
pub fn compile(
    network: &mut Network,
    (terms, kb, budget): (&mut Terms, &KnowledgeBase, &Budget),
    analysis: &ProgramAnalysis,
    query: &Query,
    extent: Extent,
) -> Result<NodeId, Stop> {
    network.refresh(kb, terms);
    if let Some(answers) = network.recall(&query.0, extent) {
        return Ok(answers);
    }
    network.make_room();
    let (parts, definitions, readiness, units, call_counts, undefined, owned) = Default::default();
    let mut compiler = Compiler {
        terms,
        kb,
        analysis,
        budget,
        network,
        query,
        extent,
        parts,
        definitions,
        readiness,
        units,
        call_counts,
        undefined,
        defining: None,
        owned,
        goals_placed: 0,
    };
    let (answers, owned) = (compiler.compile_all(), compiler.owned);
    match answers {
        Ok(answers) => network.recent.push_back(Root { query: query.0.clone(), extent, answers, owned }),
        // Some relations have no rules yet, and would be mistaken for empty ones.
        Err(_) => *network = Network::default(),
    }
    answers
}

fn known_only(arguments: &[Term], known: &[bool]) -> Vec<Term> {
    arguments.iter().zip(known).filter(|pair| *pair.1).map(|pair| *pair.0).collect()
}

impl Compiler<'_> {
    fn compile_all(&mut self) -> Result<NodeId, Stop> {
        let (wanted, source) =
            (self.query.wanted(self.terms).to_vec(), Source::of(self.kb, self.terms, &self.query.0, None));
        let answers = match self.normalised(&wanted, self.query.body(), Justification::Derived, &source) {
            Some(normalised) if let Some(node) = self.asks_for_whole(&normalised) => node,
            normalised => {
                let node = self.add_node(wanted.len(), Scope::Query);
                let target = Target { node, guard: None, home: source.home, scope: Scope::Query };
                normalised.iter().try_for_each(|normalised| self.compile_rule(normalised, &target))?;
                node
            }
        };
        while let Some((call, unit)) = self.undefined.pop_front() {
            self.define(&call, unit)?;
        }
        Ok(self.without_spares(answers))
    }

    /// The predicate's own relation, where the answers are just its rows.
    fn asks_for_whole(&mut self, normalised: &NormalisedRule) -> Option<NodeId> {
        let [goal @ Goal { role: Role::Holds(callee @ Callee::Predicate(_)), .. }] = &normalised.goals[..]
        else {
            return None;
        };
        let is_whole = goal.arguments == normalised.head
            && !normalised.head.is_empty()
            && self.network.witnesses.is_none();
        (is_whole && !self.traits(*callee).asks)
            .then(|| self.unit(*callee, &vec![false; normalised.head.len()], false, Scope::Query).node)
    }

    fn add_node(&mut self, arity: usize, scope: Scope) -> NodeId {
        let node = self.network.add(arity);
        self.owned.extend((scope == Scope::Query).then_some(node));
        node
    }

    fn home(&self, callee: Callee) -> Home {
        match callee {
            Callee::Predicate(predicate) | Callee::Exits(predicate) => {
                Home { predicate: Some(predicate), negations: 0 }
            }
            Callee::Part(part) => self.parts[part].source.home,
            Callee::Node(_) => Home { predicate: None, negations: 0 },
        }
    }

    fn traits(&self, callee: Callee) -> Traits {
        let traits = self.home(callee).predicate.map_or(self.analysis.whole, |own| self.analysis.traits(own));
        match callee {
            Callee::Node(_) => Traits::default(),
            Callee::Part(_) => Traits { not_range_restricted: true, ..traits },
            Callee::Predicate(_) | Callee::Exits(_) => traits,
        }
    }

    fn askable(&self, callee: Callee) -> Option<Functor> {
        let Callee::Predicate(functor) = callee else { return None };
        self.kb.definition(functor).is_some_and(|predicate| predicate.is_askable()).then_some(functor)
    }

    fn has_rules(&self, callee: Callee) -> bool {
        match callee {
            Callee::Predicate(functor) => {
                !self.kb.rules_for(functor).is_empty() || self.askable(callee).is_some()
            }
            _ => !matches!(callee, Callee::Node(_)),
        }
    }

    fn normalised_rules(&mut self, callee: Callee) -> Rc<[NormalisedRule]> {
        if let Some(normalised_rules) = self.definitions.get(&callee) {
            return Rc::clone(normalised_rules);
        }
        let normalised_rules: Rc<[NormalisedRule]> = match callee {
            Callee::Predicate(predicate) => {
                // This rule is added even if there are no facts yet, because changes to the predicate are detected
                // through it.
                let head = Term::variables(0..predicate.arity as usize);
                let facts = vec![Goal::on(Callee::Node(self.facts(predicate)), &head)];
                [NormalisedRule::plain(head, facts, Citation::Fact)]
                    .into_iter()
                    .chain(self.normalise_rules(predicate))
                    .collect()
            }
            Callee::Exits(predicate) => self.exits(predicate).into(),
            Callee::Part(part) => {
                let part = Rc::clone(&self.parts[part]);
                let branches = part.branches.iter();
                branches
                    .filter_map(|(justification, body)| {
                        self.normalised(&part.head, body, *justification, &part.source)
                    })
                    .collect()
            }
            Callee::Node(_) => Rc::default(),
        };
        self.definitions.insert(callee, Rc::clone(&normalised_rules));
        normalised_rules
    }

    fn facts(&mut self, predicate: Functor) -> NodeId {
        if let Some(&node) = self.network.shared.get(&Shared::Facts(predicate)) {
            return node;
        }
        let node = self.add_node(predicate.arity as usize, Scope::Shared);
        let (epoch, known) = (epoch_of(self.kb, predicate), self.kb.clauses_for(predicate).len());
        let work = Work::Load(Load { predicate, epoch, known, read: 0, facts: Default::default() });
        let home = self.home(Callee::Predicate(predicate));
        self.network.rules[node.index()].push(Rule { home, work });
        self.network.shared.insert(Shared::Facts(predicate), node);
        node
    }

    /// The relation for a call. `is_one_call` says that the known arguments are constants.
    fn unit(&mut self, callee: Callee, known: &[bool], is_one_call: bool, scope: Scope) -> Unit {
        let whole = match callee {
            Callee::Node(node) => return Unit { node, demand: None },
            Callee::Predicate(predicate) if !self.has_rules(callee) => {
                return Unit { node: self.facts(predicate), demand: None };
            }
            Callee::Predicate(predicate) => Some(Shared::Whole(predicate)),
            Callee::Exits(predicate) => Some(Shared::Exits(predicate)),
            Callee::Part(_) => None,
        };
        let (traits, derived) =
            (self.traits(callee), whole.and_then(|whole| self.network.shared.get(&whole).copied()));
        let is_needless =
            derived.is_some() || self.call_counts.get(&callee).is_some_and(|&count| count > MOST_CALLS);
        // A whole relation that may be infinite is no use to other callers, but its own rules need no second copy.
        let may_be_endless = traits.unbounded && (derived.is_none() || derived != self.defining);
        let is_wanted = self.extent == Extent::Demanded && (may_be_endless || !is_needless);
        let is_demanded = traits.asks || known.contains(&true) && (traits.not_range_restricted || is_wanted);
        if let Some(node) = derived.filter(|_| !is_demanded) {
            return Unit { node, demand: None };
        }
        let mut call = Call { callee, known: known.to_vec(), scope, tail_calls: None };
        if !is_demanded {
            call.known.fill(false);
            call.scope = whole.map_or(scope, |_| Scope::Shared);
        } else if let Callee::Predicate(predicate) = callee {
            call.tail_calls = self.tail_calls(predicate, known, is_one_call);
        }
        if let Some(&unit) = self.units.get(&call) {
            return unit;
        }
        let demand = is_demanded.then(|| self.add_node(known.iter().filter(|known| **known).count(), scope));
        let unit = Unit { node: self.add_node(known.len(), call.scope), demand };
        self.network.shared.extend(whole.filter(|_| !is_demanded).map(|whole| (whole, unit.node)));
        let is_optional = !traits.asks && !traits.not_range_restricted;
        self.network.optional_demands.extend(demand.filter(|_| is_optional));
        *self.call_counts.entry(callee).or_default() += 1;
        self.units.insert(call.clone(), unit);
        self.undefined.push_back((call, unit));
        unit
    }

    fn define(&mut self, call: &Call, unit: Unit) -> Result<(), Stop> {
        let (home, mut guard) = (self.home(call.callee), unit.demand);
        self.defining = Some(unit.node);
        if let (Some(predicate), Some(demand)) = (self.askable(call.callee), guard) {
            let silent = self.add_node(self.network.relation(demand).arity, call.scope);
            let work =
                Work::AskUser(AskUser { predicate, bound: call.known.clone(), demand, seen: 0, silent });
            self.network.rules[unit.node.index()].push(Rule { home, work });
            guard = Some(silent);
        }
        let target = Target { node: unit.node, guard: None, home, scope: call.scope };
        let linear = self.linearised(call.callee, &call.known);
        let normalised_rules = linear.map_or_else(|| self.normalised_rules(call.callee), Rc::from);
        if let (Some(tail_calls), Some(demand)) = (&call.tail_calls, guard) {
            return self.define_by_context(&normalised_rules, tail_calls, &call.known, demand, target);
        }
        normalised_rules.iter().try_for_each(|normalised| {
            let guard = guard.map(|node| Atom { node, arguments: known_only(&normalised.head, &call.known) });
            self.compile_rule(normalised, &Target { guard, ..target })
        })
    }

    /// The *context* pairs each demand with every call that it leads to.
    fn define_by_context(
        &mut self,
        normalised_rules: &[NormalisedRule],
        tail_calls: &[Option<usize>],
        known: &[bool],
        demand: NodeId,
        target: Target,
    ) -> Result<(), Stop> {
        let width = self.network.relation(demand).arity;
        let context = self.add_node(width * 2, target.scope);
        let start = NormalisedRule::plain(
            [Term::variables(0..width), Term::variables(0..width)].concat(),
            Vec::new(),
            Citation::Fact,
        );
        let guard = Some(Atom { node: demand, arguments: Term::variables(0..width) });
        self.compile_rule(&start, &Target { node: context, guard, ..target })?;
        for (normalised, tail_call) in normalised_rules.iter().zip(tail_calls) {
            let written = normalised.goals.iter().flat_map(|goal| &goal.arguments).chain(&normalised.head);
            let unused = self.terms.variable_bound(&written.copied().collect::<Vec<_>>()) as usize;
            let (origin, mut normalised) = (Term::variables(unused..unused + width), normalised.clone());
            let guard = Some(Atom {
                node: context,
                arguments: [&origin[..], &known_only(&normalised.head, known)].concat(),
            });
            let mut node = target.node;
            if let Some(at) = *tail_call {
                node = context;
                normalised.head =
                    [origin, known_only(&normalised.goals.remove(at).arguments, known)].concat();
            } else {
                let given = normalised.head.iter_mut().zip(known).filter(|pair| *pair.1);
                given.zip(origin).for_each(|((argument, _), from)| *argument = from);
            }
            self.compile_rule(&normalised, &Target { node, guard, ..target })?;
        }
        Ok(())
    }
}

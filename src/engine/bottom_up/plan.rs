//! The order in which a join visits its atoms, chosen from the sizes that the relations have now.

use super::network::NodeId;
use super::rule::{Atom, Condition, Join};
use super::storage::{Lookup, Relation};
use super::tuning::threshold;
use crate::builtins::{Builtin, Comparison};
use crate::engine::formula::Formula;
use crate::logic::{Term, Terms, Variable};

/// A place for a value: the join's variables come first, then its constants.
pub type Slot = usize;

#[derive(Default)]
pub struct Plan {
    pub slots: Vec<Term>,
    /// The checks that can be made before any row is read.
    pub checks: Vec<Check>,
    pub steps: Vec<Step>,
    pub head: Vec<Slot>,
    /// From this step on the head is fixed, so one way to finish is enough.
    pub settled: usize,
    pub needs: Vec<(NodeId, Lookup)>,
    /// Whether it builds no term, and so can run on several threads.
    pub builds_no_terms: bool,
    /// A relation that is searched with no index, which suits only this one batch.
    pub sweeps: Option<NodeId>,
    sizes: Vec<usize>,
}

pub struct Step {
    pub source: Source,
    /// One for each value that the source gives for a row.
    pub reads: Vec<Read>,
    pub checks: Vec<Check>,
    /// Whether nothing uses what it binds, so that one row is as good as all.
    pub once: bool,
    /// For a last step that only binds one term of a head of two, the column of that term.
    pub pairs: Option<usize>,
}

pub enum Source {
    /// The new rows that drive the batch.
    New(NodeId),
    All(NodeId),
    Group(Probe),
    Sweep {
        node: NodeId,
        column: usize,
        key: Slot,
    },
    /// The values that two atoms both allow for one variable. The shorter list is the one that is walked.
    Meet(Box<[(Probe, Vec<Slot>); 2]>),
}

pub struct Probe {
    pub node: NodeId,
    pub index: usize,
    pub key: Vec<Slot>,
}

#[derive(Clone, Copy)]
pub enum Read {
    Bind(Slot),
    Same(Slot),
}

pub enum Check {
    Member {
        node: NodeId,
        row: Vec<Slot>,
        expected: bool,
    },
    NoGroup(Probe),
    NoRows(NodeId),
    Distinct(Slot, Slot),
    Compare {
        how: Comparison,
        goal: Term,
        /// `quick` computes the difference of the two sides.
        quick: Option<Formula>,
    },
    Is {
        target: Read,
        goal: Term,
        quick: Option<Formula>,
    },
    /// Any other built-in.
    Test(Builtin, Term),
    Match {
        subject: Slot,
        pattern: Term,
        fresh: Vec<Slot>,
    },
    Build {
        target: Slot,
        pattern: Term,
    },
}

/// The atom whose new rows drive a batch, and how many of them there are.
#[derive(Clone, Copy)]
pub struct Driver {
    pub atom: usize,
    pub rows: usize,
}

struct Planner<'a> {
    terms: &'a Terms,
    relations: &'a mut [Relation],
    plan: Plan,
    bound: Vec<bool>,
    /// How often each variable is written in the join.
    uses: Vec<usize>,
    atoms: Vec<&'a Atom>,
    /// Each with the variables that it waits for.
    conditions: Vec<(&'a Condition, Vec<Variable>)>,
}

impl Plan {
    pub fn new(join: &Join, driver: Option<Driver>, relations: &mut [Relation], terms: &Terms) -> Plan {
        let count = join.variables.len();
        let sizes = join.sizes(relations);
        let slots = Term::variables(0..count);
        let plan = Plan { slots, builds_no_terms: true, sizes, ..Plan::default() };
        let mut conditions: Vec<_> =
            join.conditions.iter().map(|condition| (condition, variables_of(terms, condition))).collect();
        let (mut uses, mut is_bindable) = (vec![0; count], vec![false; count]);
        let mut note = |variable: Variable, binds: bool| {
            uses[variable.index()] += 1;
            is_bindable[variable.index()] |= binds;
        };
        let joined = join.atoms.iter().flat_map(|atom| &atom.arguments);
        joined.filter_map(|term| term.as_variable()).for_each(|variable| note(variable, true));
        join.head.iter().filter_map(|term| term.as_variable()).for_each(|variable| note(variable, false));
        for (condition, variables) in &conditions {
            variables.iter().for_each(|&variable| note(variable, condition.binds()));
        }
        // A variable that nothing binds is local to the negation, and is not waited for.
        for (_, variables) in &mut conditions {
            variables.retain(|variable| is_bindable[variable.index()]);
        }
        let atoms = join.atoms.iter().collect();
        let mut planner =
            Planner { terms, relations, plan, bound: vec![false; count], uses, atoms, conditions };
        planner.arrange(join, driver);
        planner.plan
    }

    /// For `p(X,Z) ← a(X,Y) ∧ b(Y,Z)` with the new rows in `b`: that relation, and the probe of `a`.
    pub fn runs(&self) -> Option<(NodeId, &Probe)> {
        let [first, last] = &self.steps[..] else { return None };
        match (&first.source, &first.reads[..], &last.source, last.pairs) {
            (&Source::New(node), &[Read::Bind(y), Read::Bind(z)], Source::Group(probe), Some(0)) => {
                (first.checks.is_empty() && probe.key == [y] && self.head[1] == z).then_some((node, probe))
            }
            _ => None,
        }
    }

    /// Whether no relation has grown enough to call the order into question.
    pub fn still_suits(&self, join: &Join, relations: &[Relation]) -> bool {
        let is_similar = |(atom, &size): (&Atom, &usize)| relations[atom.node.index()].len() <= size * 2 + 32;
        self.sweeps.is_none() && (self.sizes.len() < 3 || join.atoms.iter().zip(&self.sizes).all(is_similar))
    }
}

fn variables_of(terms: &Terms, condition: &Condition) -> Vec<Variable> {
    match *condition {
        Condition::Absent(ref atom) => terms.variables(&atom.arguments),
        Condition::Builtin(_, goal) => terms.variables(&[goal]),
        Condition::Match(variable, pattern) | Condition::Build(variable, pattern) => {
            terms.variables(&[variable, pattern])
        }
    }
}

impl<'a> Planner<'a> {
    fn arrange(&mut self, join: &Join, driver: Option<Driver>) {
        if let Some(driver) = driver.filter(|driver| !join.atoms[driver.atom].arguments.is_empty()) {
            let atom = self.atoms.remove(driver.atom);
            self.add_step(Source::New(atom.node), &atom.arguments, &join.head);
        }
        self.add_checks();
        while !self.atoms.is_empty() {
            let few_probes = driver.filter(|_| self.plan.steps.len() == 1).map(|driver| driver.rows);
            self.add_best_atom(few_probes, &join.head);
            self.add_checks();
        }
        if !self.is_known(&join.head) {
            self.plan.settled = self.plan.steps.len();
        }
        for (condition, _) in std::mem::take(&mut self.conditions) {
            self.add_condition(condition);
        }
        self.plan.head = self.slots(&join.head);
        if let (Some(last), &[a, b]) = (self.plan.steps.last_mut(), &self.plan.head[..])
            && let ([Read::Bind(slot)], [], Source::Group(_)) =
                (&last.reads[..], &last.checks[..], &last.source)
        {
            last.pairs = [a, b].iter().position(|column| column == slot).filter(|_| a != b);
        }
    }

    fn is_bound(&self, term: Term) -> bool {
        term.as_variable().is_none_or(|variable| self.bound[variable.index()])
    }

    fn is_known(&self, terms: &[Term]) -> bool {
        terms.iter().all(|&term| self.is_bound(term))
    }

    fn slot(&mut self, term: Term) -> Slot {
        term.as_variable().map(Variable::index).unwrap_or_else(|| {
            self.plan.slots.push(term);
            self.plan.slots.len() - 1
        })
    }

    fn slots(&mut self, terms: &[Term]) -> Vec<Slot> {
        terms.iter().map(|&term| self.slot(term)).collect()
    }

    fn read(&mut self, term: Term) -> Read {
        match term.as_variable() {
            Some(variable) if !std::mem::replace(&mut self.bound[variable.index()], true) => {
                Read::Bind(variable.index())
            }
            _ => Read::Same(self.slot(term)),
        }
    }

    fn checks(&mut self) -> &mut Vec<Check> {
        self.plan.steps.last_mut().map_or(&mut self.plan.checks, |step| &mut step.checks)
    }

    fn add_step(&mut self, source: Source, values: &[Term], head: &[Term]) {
        let was_settled = self.is_known(head);
        let reads: Vec<Read> = values.iter().map(|&term| self.read(term)).collect();
        let is_unused = |read: &Read| matches!(*read, Read::Bind(slot) if self.uses[slot] == 1);
        self.plan.steps.push(Step {
            source,
            once: reads.iter().all(is_unused),
            reads,
            checks: Vec::new(),
            pairs: None,
        });
        if !was_settled {
            self.plan.settled = self.plan.steps.len();
        }
    }

    /// Places each test and each atom whose variables are all bound by now.
    fn add_checks(&mut self) {
        let is_ready =
            |c: &(&Condition, Vec<Variable>)| !c.0.binds() && c.1.iter().all(|v| self.bound[v.index()]);
        let (ready, waiting): (Vec<_>, _) =
            std::mem::take(&mut self.conditions).into_iter().partition(is_ready);
        self.conditions = waiting;
        for (condition, _) in ready {
            self.add_condition(condition);
        }
        while let Some(at) = self.atoms.iter().position(|atom| self.is_known(&atom.arguments)) {
            let atom = self.atoms.remove(at);
            let check = Check::Member { node: atom.node, row: self.member(atom), expected: true };
            self.checks().push(check);
        }
    }

    fn member(&mut self, atom: &Atom) -> Vec<Slot> {
        self.plan.needs.push((atom.node, Lookup::Members));
        self.slots(&atom.arguments)
    }

    fn bound_columns(&self, atom: &Atom) -> Vec<usize> {
        let is_key =
            |&column: &usize| atom.arguments[column] != Term::NONE && self.is_bound(atom.arguments[column]);
        (0..atom.arguments.len()).filter(is_key).collect()
    }

    fn probe(&mut self, atom: &Atom) -> Probe {
        let columns = self.bound_columns(atom);
        let index = self.relations[atom.node.index()].index_on(&columns);
        self.plan.needs.push((atom.node, Lookup::Index(index)));
        Probe {
            node: atom.node,
            index,
            key: columns.iter().map(|&column| self.slot(atom.arguments[column])).collect(),
        }
    }

    fn open_arguments(&self, atom: &Atom) -> Vec<Term> {
        atom.arguments.iter().copied().filter(|&term| !self.is_bound(term)).collect()
    }

    /// Joins the atom with the fewest rows for each binding. `probes` is how many bindings there are, if known.
    fn add_best_atom(&mut self, probes: Option<usize>, head: &[Term]) {
        let cost = |&at: &usize| {
            self.relations[self.atoms[at].node.index()].fan_out(&self.bound_columns(self.atoms[at]))
        };
        let best = if self.atoms.len() == 1 { None } else { (0..self.atoms.len()).min_by_key(cost) };
        let atom = self.atoms.remove(best.unwrap_or(0));
        let (columns, open) = (self.bound_columns(atom), self.open_arguments(atom));
        let closes_cycle = |other: &&Atom| {
            open.len() == 1 && other.arguments.len() > 1 && self.open_arguments(other) == open
        };
        let source = if columns.is_empty() {
            Source::All(atom.node)
        } else if let Some(at) = self.atoms.iter().position(closes_cycle) {
            let other = self.atoms.remove(at);
            Source::Meet(Box::new([atom, other].map(|atom| (self.probe(atom), self.member(atom)))))
        } else if probes.is_some_and(|probes| self.is_worth_sweeping(atom, &columns, probes)) {
            self.plan.sweeps = Some(atom.node);
            Source::Sweep { node: atom.node, column: columns[0], key: self.slot(atom.arguments[columns[0]]) }
        } else {
            Source::Group(self.probe(atom))
        };
        self.add_step(source, &open, head);
    }

    /// Whether so few look-ups would not repay an index, as when one fact is told to a large closure.
    fn is_worth_sweeping(&mut self, atom: &Atom, columns: &[usize], probes: usize) -> bool {
        let relation = &mut self.relations[atom.node.index()];
        let Some(cost) = relation.sweep_cost() else { return false };
        let index = relation.index_on(columns);
        relation.swept + cost * probes + threshold(4096, 0)
            < relation.lag(Lookup::Index(index)) * threshold(1, 8)
    }

    fn add_condition(&mut self, condition: &Condition) {
        let check = match *condition {
            Condition::Absent(ref atom) if !atom.arguments.contains(&Term::NONE) => {
                Check::Member { node: atom.node, row: self.member(atom), expected: false }
            }
            Condition::Absent(ref atom) if self.bound_columns(atom).is_empty() => Check::NoRows(atom.node),
            Condition::Absent(ref atom) => Check::NoGroup(self.probe(atom)),
            Condition::Builtin(builtin, goal) => match (builtin, self.terms.arguments(goal)) {
                (Builtin::Compare(how), &[a, b]) => {
                    Check::Compare { how, goal, quick: Formula::difference(self.terms, a, b) }
                }
                (Builtin::Is, &[target, value]) => {
                    Check::Is { quick: Formula::compile(self.terms, value), target: self.read(target), goal }
                }
                (Builtin::Different, &[a, b])
                    if [a, b].iter().all(|&term| !term.is_open_compound() && self.is_bound(term)) =>
                {
                    Check::Distinct(self.slot(a), self.slot(b))
                }
                _ => Check::Test(builtin, goal),
            },
            Condition::Match(subject, pattern) => {
                let variables = self.terms.variables(&[pattern]).into_iter().map(Variable::index);
                let fresh =
                    variables.filter(|&slot| !std::mem::replace(&mut self.bound[slot], true)).collect();
                Check::Match { subject: self.slot(subject), pattern, fresh }
            }
            Condition::Build(target, pattern) => Check::Build { target: self.slot(target), pattern },
        };
        self.plan.builds_no_terms &= match check {
            Check::Test(builtin, _) => matches!(builtin, Builtin::TypeTest(_)),
            _ => !matches!(check, Check::Is { .. } | Check::Build { .. }),
        };
        self.checks().push(check);
    }
}

//! The domains as a log's events leave them, and those events in words.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::history::History;
use crate::builtins::Comparison;
use crate::builtins::clpfd::log::{ConstraintId, Event, Log, Milestone, VariableId};
use crate::builtins::clpfd::{Domain, Int};
use crate::logic::{Term, Terms};
use crate::outcome::{Code, DomainEvent, Domains, Narrowing, Revision, VariableDomain};
use crate::syntax::Printer;

/// The most variables that are listed in one place, intervals in one domain, and characters in one constraint.
const MOST_LISTED: usize = 12;
const MOST_INTERVALS: usize = 10;
const LONGEST_TEXT: usize = 100;
/// A longer list in a constraint is shown by its ends.
const MOST_ITEMS: usize = 8;
/// A constraint that fails is shown with its domains if it has no more variables than these.
const FEW_VARIABLES: usize = 4;

/// The name of what a search for an optimum makes least.
const COST: &str = "Cost";

#[derive(Clone)]
enum State {
    Own(Domain),
    MergedInto(VariableId),
}

pub struct Replay<'a> {
    terms: &'a Terms,
    log: &'a Log,
    /// The variables that some constraint names. The others stand for parts of one, and are not shown.
    written: FxHashSet<VariableId>,
    costs: FxHashSet<VariableId>,
    states: FxHashMap<VariableId, State>,
    /// The earlier state of each variable that has changed on this branch.
    trail: Vec<(VariableId, Option<State>)>,
    /// The propagations of this branch, each with the length of the trail before it.
    branch: Vec<(usize, usize)>,
    /// The variables of this branch that are shown, in the order in which they got their domains.
    shown: Vec<VariableId>,
    names: FxHashMap<VariableId, String>,
    /// For a variable with no name, the last with one that was merged into it.
    aliases: FxHashMap<VariableId, VariableId>,
    /// How many of the shown variables would have each name.
    namesakes: FxHashMap<String, usize>,
}

/// A step that is being put together.
struct Draft {
    event: fn(Revision) -> DomainEvent,
    constraint: Option<ConstraintId>,
    is_binding: bool,
    revision: Revision,
    /// Each variable that it has narrowed, with the domain before that.
    before: IndexMap<VariableId, Domain, FxBuildHasher>,
}

/// What a propagation did.
#[derive(Default)]
pub struct Replayed {
    pub steps: Vec<DomainEvent>,
    /// The constraint or the choice that began it.
    pub cause: Option<Code>,
    /// Why it failed, if it did.
    pub failure: Option<String>,
    /// What may be added to that, where the domains are not in sight.
    pub circumstances: String,
}

impl<'a> Replay<'a> {
    pub fn new(terms: &'a Terms, log: &'a Log) -> Replay<'a> {
        let written =
            log.constraints.iter().flat_map(|constraint| constraint.variables.iter().copied()).collect();
        let cost = |event: &Event| if let Event::Bounded { cost, .. } = event { *cost } else { None };
        let (states, trail, branch, shown, names, aliases, namesakes) = Default::default();
        let costs = log.events.iter().filter_map(cost).collect();
        Replay { terms, log, written, costs, states, trail, branch, shown, names, aliases, namesakes }
    }

    /// A place in the trail, for [`domains`](Self::domains).
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Backtracks to the state after `parent`. Gives the propagations that are taken back, the oldest last.
    pub fn return_to(&mut self, parent: usize) -> Vec<usize> {
        let mut undone = Vec::new();
        while let Some((at, mark)) = self.branch.pop_if(|own| own.0 > parent) {
            for (variable, old) in self.trail.split_off(mark).into_iter().rev() {
                match old {
                    Some(old) => _ = self.states.insert(variable, old),
                    None if self.shown.last() == Some(&variable) => self.hide_newest(),
                    None => {}
                }
            }
            undone.push(at);
        }
        undone
    }

    fn set(&mut self, variable: VariableId, state: State) {
        self.trail.push((variable, self.states.insert(variable, state)));
    }

    fn representative(&self, mut variable: VariableId) -> VariableId {
        while let Some(&State::MergedInto(other)) = self.states.get(&variable) {
            variable = other;
        }
        variable
    }

    fn domain(&self, variable: VariableId) -> Domain {
        match self.states.get(&self.representative(variable)) {
            Some(State::Own(domain)) => domain.clone(),
            _ => Domain::all(),
        }
    }

    fn usual_name(&self, variable: VariableId) -> String {
        match self.log.names.best(variable) {
            Some((name, path)) => format!("{}{path}", self.terms.text(name)),
            None if self.costs.contains(&variable) => COST.to_owned(),
            None => String::new(),
        }
    }

    /// Variables that would have the same name are numbered.
    fn show(&mut self, variable: VariableId) {
        let usual = self.usual_name(variable);
        let count = self.namesakes.entry(usual.clone()).or_default();
        *count += 1;
        self.names.insert(
            variable,
            if *count > 1 || usual.is_empty() { format!("{usual}_{count}") } else { usual },
        );
        self.shown.push(variable);
    }

    fn hide_newest(&mut self) {
        if let Some(variable) = self.shown.pop() {
            self.namesakes.entry(self.usual_name(variable)).and_modify(|count| *count -= 1);
        }
    }

    fn name(&self, variable: VariableId) -> Code {
        Code(self.names.get(&variable).cloned().unwrap_or("_".to_owned()))
    }

    /// A variable that has a name, and has become one with this.
    fn named(&self, variable: VariableId) -> Option<VariableId> {
        let alias =
            || self.aliases.get(&variable).copied().filter(|&other| self.representative(other) == variable);
        self.names.contains_key(&variable).then_some(variable).or_else(alias)
    }

    fn constraint_text(&self, id: ConstraintId) -> Code {
        let Some(constraint) = self.log.constraints.get(id.0) else { return Code::default() };
        let names: Vec<String> = constraint.variables.iter().map(|&own| self.name(own).0).collect();
        let printer = Printer::new(self.terms).named_by(&names).up_to(LONGEST_TEXT);
        let shortened = |&argument: &Term| match &self.terms.items(argument)?[..] {
            all @ [first, second, .., last] if all.len() > MOST_ITEMS => {
                let [first, second, last] = [first, second, last].map(|&item| printer.term(item));
                Some(format!("[{first}, {second}, …, {last}]"))
            }
            _ => None,
        };
        let arguments = self.terms.arguments(constraint.goal);
        if !arguments.iter().any(|argument| shortened(argument).is_some()) {
            return Code(printer.goal(constraint.goal));
        }
        let parts: Vec<String> =
            arguments.iter().map(|own| shortened(own).unwrap_or_else(|| printer.term(*own))).collect();
        Code(match self.terms.name_of(constraint.goal) {
            "ins" => parts.join(" ins "),
            name => format!("{name}({})", parts.join(", ")),
        })
    }

    /// Does a propagation, whose parent must be the last on the branch. Only the first `most` steps are put into words.
    pub fn apply(&mut self, history: &History, at: usize, most: usize) -> Replayed {
        let (events, holds) = (history.propagations[at].events, history.propagations[at].holds);
        self.branch.push((at, self.trail.len()));
        if history.propagations[at].is_arithmetic && holds == Some(true) {
            return Replayed::default();
        }
        let (mut replayed, mut draft) = (Replayed::default(), None::<Draft>);
        for event in events {
            let (kind, constraint, text): (fn(Revision) -> DomainEvent, _, _) = match event {
                Event::Posted(id) => (DomainEvent::Post, Some(*id), Code::default()),
                Event::Run(id) if draft.as_ref().is_none_or(|draft| draft.constraint != Some(*id)) => {
                    (DomainEvent::Revise, Some(*id), Code::default())
                }
                Event::Unified => (DomainEvent::Bind, None, Code::default()),
                Event::Chosen { variable, relation, value } => {
                    (DomainEvent::Choose, None, self.comparison(*variable, *relation, value))
                }
                Event::Bounded { cost, below } => {
                    let known = || Code(format!("{COST} #< {}", value_text(below)));
                    (
                        DomainEvent::Bound,
                        None,
                        cost.map_or_else(known, |cost| self.comparison(cost, Comparison::Less, below)),
                    )
                }
                _ => {
                    self.change(event, draft.as_mut());
                    continue;
                }
            };
            if let Some(done) = draft.take().filter(|_| replayed.steps.len() < most) {
                self.finish(done, false, &mut replayed);
            }
            let is_binding = matches!(event, Event::Unified);
            let revision = Revision { constraint: text, ..Revision::default() };
            draft =
                Some(Draft { event: kind, constraint, is_binding, revision, before: IndexMap::default() });
        }
        if let Some(last) = draft.filter(|last| !last.is_binding || !last.revision.constraint.0.is_empty()) {
            self.finish(last, holds == Some(false), &mut replayed);
        }
        replayed
    }

    fn comparison(&self, variable: VariableId, relation: Comparison, value: &Int) -> Code {
        let sign = match relation {
            Comparison::Same => "#=",
            Comparison::Other => "#\\=",
            Comparison::Less => "#<",
            Comparison::Greater => "#>",
            Comparison::AtMost => "#=<",
            Comparison::AtLeast => "#>=",
        };
        Code(format!("{} {sign} {}", self.name(self.named(variable).unwrap_or(variable)), value_text(value)))
    }

    fn change(&mut self, event: &Event, mut draft: Option<&mut Draft>) {
        match *event {
            Event::Created { variable } => {
                self.set(variable, State::Own(Domain::all()));
                if self.written.contains(&variable) {
                    self.show(variable);
                }
            }
            Event::Given { variable, ref value } => {
                self.note_equation(draft, variable, &value_text(value));
            }
            Event::Narrowed { variable, ref from, ref to } => {
                if let Some((draft, named)) = draft.zip(self.named(variable)) {
                    draft.before.entry(named).or_insert_with(|| from.clone());
                }
                self.set(variable, State::Own(to.clone()));
            }
            Event::Merged { variable, into } if self.representative(into) != variable => {
                self.note_equation(draft.as_deref_mut(), variable, &self.name(into).0);
                if let Some((draft, pair)) = draft.zip(self.named(into).zip(self.named(variable)))
                    && draft.revision.merged.len() < MOST_LISTED
                {
                    draft.revision.merged.push([self.name(pair.0), self.name(pair.1)]);
                }
                self.aliases.extend(self.named(variable).map(|named| (into, named)));
                self.set(variable, State::MergedInto(into));
            }
            _ => {}
        }
    }

    /// Adds to what a unification is called.
    fn note_equation(&self, draft: Option<&mut Draft>, variable: VariableId, value: &str) {
        if let Some(Draft { revision: Revision { constraint: Code(text), .. }, is_binding: true, .. }) = draft
        {
            let equation = format!("{} = {value}", self.name(self.named(variable).unwrap_or(variable)));
            match text.len() {
                0 => *text = equation,
                1..LONGEST_TEXT => text.extend([", ", &equation]),
                _ if text.ends_with('…') => {}
                _ => text.push_str(", …"),
            }
        }
    }

    fn finish(&self, draft: Draft, fails: bool, replayed: &mut Replayed) {
        let Draft { event, constraint, mut revision, before, .. } = draft;
        let narrowing = |(variable, before): (&VariableId, &Domain)| {
            let left = self.domain(*variable);
            let removed =
                (*before != Domain::all()).then(|| domain_text(&before.intersection(&left.complement())));
            Narrowing { variable: self.name(*variable), removed, left: domain_text(&left) }
        };
        revision.changes = before.iter().take(MOST_LISTED).map(narrowing).collect();
        (revision.omitted, revision.fails) = (before.len() - revision.changes.len(), fails);
        if let Some(id) = constraint {
            revision.constraint = self.constraint_text(id);
        }
        if fails {
            let cause = &revision.constraint;
            replayed.failure = Some(match before.keys().find(|&&own| self.domain(own).is_empty()) {
                Some(&emptied) => format!("{cause} leaves {} no value", self.name(emptied)),
                None => {
                    replayed.circumstances = constraint.map(|id| self.circumstances(id)).unwrap_or_default();
                    format!("{cause} cannot hold")
                }
            });
        }
        replayed.cause.get_or_insert_with(|| revision.constraint.clone());
        replayed.steps.push(event(revision));
    }

    /// ` with X = 2, Y in 1..5`, for a constraint on a few variables.
    fn circumstances(&self, id: ConstraintId) -> String {
        let variables = self.log.constraints.get(id.0).map_or(&[][..], |constraint| &constraint.variables);
        if !(1..=FEW_VARIABLES).contains(&variables.len()) {
            return String::new();
        }
        let described = variables.iter().map(|&own| self.described(own, false).to_string());
        format!(" with {}", described.collect::<Vec<_>>().join(", "))
    }

    fn described(&self, variable: VariableId, has_changed: bool) -> VariableDomain {
        let domain = self.domain(variable);
        let is_fixed = domain.min() == domain.max();
        VariableDomain { variable: self.name(variable), domain: domain_text(&domain), is_fixed, has_changed }
    }

    /// The domains now. Those that have changed since `mark` are marked, and of very many only they are listed.
    pub fn domains(&self, mark: usize) -> Domains {
        let changed: FxHashSet<VariableId> = self.trail.iter().skip(mark).map(|own| own.0).collect();
        let has_changed =
            |own: VariableId| changed.contains(&own) || changed.contains(&self.representative(own));
        let bounded: Vec<_> =
            self.shown.iter().copied().filter(|&own| self.domain(own) != Domain::all()).collect();
        let lists_all = bounded.len() <= MOST_LISTED || changed.is_empty();
        let listed = bounded.iter().filter(|&&own| lists_all || has_changed(own)).take(MOST_LISTED);
        let described = listed.map(|&own| self.described(own, mark > 0 && has_changed(own)));
        let domains: Vec<VariableDomain> = described.collect();
        Domains { omitted: bounded.len() - domains.len(), domains }
    }
}

/// What a search has come to, where that is not simply an answer.
pub fn remark(milestone: Milestone) -> Option<&'static str> {
    match milestone {
        Milestone::Solution => Some("a solution of the labelling"),
        Milestone::Best => Some("the best so far"),
        Milestone::Undecided => Some("constraints are left that may have no solution"),
        Milestone::Answer => None,
    }
}

fn value_text(value: &Int) -> String {
    match value.bits() {
        ..=200 => value.to_string(),
        bits => format!("{}(a number of {bits} bits)", if value.sign() < 0 { "-" } else { "" }),
    }
}

/// `3`, `{1, 2}`, `1..9` or `{1, 3..9}`.
fn domain_text(domain: &Domain) -> Code {
    let mut parts = Vec::new();
    for (low, high) in domain.0.iter().take(MOST_INTERVALS) {
        match high {
            _ if high == low => parts.push(value_text(low)),
            _ if *high == low.plus(1) => parts.extend([low, high].map(value_text)),
            _ => parts.push(format!("{}..{}", value_text(low), value_text(high))),
        }
    }
    parts.extend((domain.0.len() > MOST_INTERVALS).then(|| "…".to_owned()));
    Code(if parts.len() == 1 { parts.concat() } else { format!("{{{}}}", parts.join(", ")) })
}

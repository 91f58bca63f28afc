//! The bottom-up procedure exactly as the textbook has it: select a clause, and add its head to C.
//!
//! The network derives the same atoms far faster, but in an order of its own. Here each body is matched against
//! C by the top-down machine with no clauses, so built-ins and waiting mean the same as they do there.

mod closure;
mod library;
mod matching;

use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::closure::may_lack_consequences;
use self::matching::ranging_variables;
use crate::analysis::calls::Provider;
use crate::analysis::{Impurity, ProgramAnalysis, Universe};
use crate::engine::top_down::World;
use crate::engine::{Abort, Context, EngineError, Incompleteness, Justification, Proof, note_incompleteness};
use crate::kb::ClauseId;
use crate::logic::{Functor, Polarity, Query, Term, Variable};

/// A ground instance of a clause whose body holds in C, or an atom that is given.
#[derive(Clone)]
pub struct Instance {
    pub justification: Justification,
    pub head: Term,
    /// The value of each variable of the clause, or the name `_` for one that has none.
    pub values: Vec<Term>,
    body: Proof,
}

/// Why a clause cannot be selected. A goal is as written in it.
pub enum Obstacle {
    /// This goal fails; with `jointly`, only for the values that the goals before it allow.
    Goal {
        goal: Term,
        jointly: bool,
    },
    /// What it negates may yet be derived.
    Unsettled(Functor),
    Undecided(Incompleteness),
    HeadKnown,
}

struct Entry {
    id: ClauseId,
    /// Instances that were selectable when they were found.
    pending: VecDeque<Instance>,
    /// Whether there may be others.
    stale: bool,
    was_selected: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Awaited {
    Atom(Term),
    Predicate(Functor),
}

#[derive(Default)]
pub struct Consequences {
    analysis: ProgramAnalysis,
    uses_library: bool,
    /// In the order told.
    entries: Vec<Entry>,
    /// The entries that may be selectable.
    live: BTreeSet<usize>,
    readers: FxHashMap<Awaited, Vec<usize>>,
    /// The entries of each component of the dependencies, and whether all its atoms are in C.
    components: Vec<(Vec<usize>, bool)>,
    /// How large C was when that was last worked out.
    settled_at: Option<usize>,
    givens: Vec<Instance>,
    world: Rc<World>,
    /// An inference for each atom of C, besides those for built-ins.
    proof: Proof,
    inference_of: FxHashMap<Term, usize>,
    /// C, in the order derived.
    pub atoms: Vec<Term>,
    pub incompleteness: Vec<Incompleteness>,
    pub invented: Option<Term>,
}

/// How many instances of a clause are found at a time.
const BATCH: usize = 256;

impl Consequences {
    /// An empty C. The `givens` are replies and assumptions, which enter it with no clause.
    pub fn new(
        cx: &mut Context,
        query: Option<&Query>,
        givens: &[(Term, Justification)],
    ) -> Result<Consequences, EngineError> {
        let (kb, whole) = (cx.kb, ProgramAnalysis::of_all(cx.kb, cx.terms));
        // Clauses that this procedure cannot run are no obstacle if the query does not reach them.
        let analysis = match (query, Impurity::of_all(kb, cx.terms)) {
            (None, Some(impurity)) => return Err(impurity.into()),
            (None, None) => whole,
            (Some(query), impurity) => {
                let reached = ProgramAnalysis::of(kb, cx.terms, query)?;
                if impurity.is_none() && whole.whole.suits_bottom_up() && !reached.whole.calls {
                    whole
                } else {
                    reached
                }
            }
        };
        let asked = kb.called_predicates(cx.terms, query.map_or(&[], Query::body));
        let is_library = |&predicate: &Functor| Provider::of(kb, cx.terms, predicate) == Provider::Library;
        let uses_library = analysis.graph.predicates.iter().chain(&asked).any(is_library);
        let anything = Query::internal(cx.terms, &[], &[]);
        analysis.refuse_bottom_up(kb, cx.terms, query.unwrap_or(&anything))?;
        let mut components = vec![(Vec::new(), false); analysis.graph.components.len()];
        let (mut entries, mut readers) = (Vec::new(), FxHashMap::<Awaited, Vec<usize>>::default());
        for id in kb.clauses() {
            let Some(node) =
                cx.terms.functor(kb.clause(id).head).and_then(|functor| analysis.graph.node(functor))
            else {
                continue;
            };
            components[analysis.graph.component_of[node]].0.push(entries.len());
            kb.each_atom(cx.terms, kb.clause(id).body(), |goal, functor, _| {
                let awaited =
                    if goal.is_ground() { Awaited::Atom(goal) } else { Awaited::Predicate(functor) };
                readers.entry(awaited).or_default().push(entries.len());
            });
            entries.push(Entry { id, pending: VecDeque::new(), stale: true, was_selected: false });
        }
        let ranges = analysis.whole.not_range_restricted;
        let universe = ranges.then(|| Universe::of(kb, cx.terms, query.map_or(&[], Query::body)));
        let mut world = World::default();
        for &constant in universe.iter().flat_map(|universe| &universe.constants) {
            let atom = cx.terms.compound(World::CONSTANT.name, &[constant]);
            world.insert(cx.terms, atom);
        }
        let given = |&(head, justification)| Instance {
            justification,
            head,
            values: Vec::new(),
            body: Proof::default(),
        };
        Ok(Consequences {
            analysis,
            uses_library,
            live: (0..entries.len()).collect(),
            entries,
            readers,
            components,
            givens: givens.iter().map(given).collect(),
            world: Rc::new(world),
            invented: universe.and_then(|universe| universe.invented),
            ..Consequences::default()
        })
    }

    /// The first `most` instances that can be selected, in the order told.
    pub fn selectable(&mut self, cx: &mut Context, most: usize) -> Result<Vec<Instance>, Abort> {
        let mut found: Vec<Instance> = self.givens.iter().take(most).cloned().collect();
        let mut from = 0;
        while let Some(&at) = self.live.range(from..).next().filter(|_| found.len() < most) {
            if self.unsettled(cx, cx.kb.clause(self.entries[at].id).body())?.is_none() {
                found.extend(self.instances(cx, at, most - found.len())?.cloned());
            }
            from = at + 1;
        }
        Ok(found)
    }

    /// The first `most` instances of one clause that can be selected, or why there is none.
    pub fn instances_of(
        &mut self,
        cx: &mut Context,
        id: ClauseId,
        most: usize,
    ) -> Result<Result<Vec<Instance>, Obstacle>, Abort> {
        let clause = cx.kb.clause(id);
        if let Some(predicate) = self.unsettled(cx, clause.body())? {
            return Ok(Err(Obstacle::Unsettled(predicate)));
        }
        let found: Vec<Instance> = match self.entries.binary_search_by_key(&id, |entry| entry.id) {
            Ok(at) => self.instances(cx, at, most)?.cloned().collect(),
            Err(_) => Vec::new(),
        };
        Ok(if found.is_empty() { Err(self.obstacle(cx, id)?) } else { Ok(found) })
    }

    /// Adds the head of an instance to C. Returns whether it is new.
    pub fn add(&mut self, cx: &Context, instance: &Instance) -> bool {
        let (atom, Some(functor)) = (instance.head, cx.terms.functor(instance.head)) else { return false };
        if !Rc::make_mut(&mut self.world).insert(cx.terms, atom) {
            return false;
        }
        let premises = self.adopt(&instance.body);
        self.inference_of.insert(atom, self.proof.add(atom, instance.justification, premises));
        self.atoms.push(atom);
        self.givens.retain(|given| given.head != atom);
        if let Justification::Clause(id) = instance.justification
            && let Ok(at) = self.entries.binary_search_by_key(&id, |entry| entry.id)
        {
            self.entries[at].was_selected = true;
        }
        for &reader in [Awaited::Atom(atom), Awaited::Predicate(functor)]
            .iter()
            .filter_map(|key| self.readers.get(key))
            .flatten()
        {
            self.entries[reader].stale = true;
            self.live.insert(reader);
        }
        true
    }

    /// Copies the proof of a body, with C's own inferences for its atoms. Returns its roots.
    fn adopt(&mut self, body: &Proof) -> Vec<usize> {
        let mut places = vec![0; body.inferences.len()];
        // A premise stands after what it supports.
        for (at, inference) in body.inferences.iter().enumerate().rev() {
            places[at] = match self.inference_of.get(&inference.atom) {
                Some(&known) => known,
                None => self.proof.add(
                    inference.atom,
                    inference.justification,
                    inference.premises.iter().map(|&p| places[p]).collect(),
                ),
            };
        }
        body.roots.iter().map(|&root| places[root]).collect()
    }

    /// An answer to the query that C gives by now, with its proof.
    pub fn answer(&mut self, cx: &mut Context, query: &Query) -> Result<Option<(Term, Proof)>, Abort> {
        if self.unsettled(cx, query.body())?.is_some() {
            return Ok(None);
        }
        let Some(instance) = self.matches(cx, &query.0, None, 1, |_, _| true)?.0.pop() else {
            return Ok(None);
        };
        let roots = self.adopt(&instance.body);
        Ok(Some((instance.head, Proof { roots, ..self.proof.clone() })))
    }

    /// The proof of the atom that was added last.
    pub fn last_proof(&self) -> Option<(Term, Proof)> {
        let atom = *self.atoms.last()?;
        Some((atom, Proof { roots: vec![*self.inference_of.get(&atom)?], ..self.proof.clone() }))
    }

    pub fn never_selected(&self) -> impl Iterator<Item = ClauseId> {
        self.entries.iter().filter(|entry| !entry.was_selected).map(|entry| entry.id)
    }

    /// The first clause that was selected with a variable that no atom of its body binds, and that variable.
    pub fn ranging(&self, cx: &Context) -> Option<(ClauseId, Variable)> {
        let selected = self.entries.iter().filter(|entry| entry.was_selected);
        selected
            .map(|entry| entry.id)
            .find_map(|id| Some((id, *ranging_variables(cx, cx.kb.clause(id)).first()?)))
    }

    /// Whether the constants are not all the terms that such a variable could stand for.
    pub fn has_other_terms(&self, cx: &Context) -> bool {
        self.analysis.has_other_terms(cx.kb, cx.terms)
    }

    /// Once no clause can be selected: whether that is only for want of values for some variable.
    pub fn may_be_incomplete(&self, cx: &mut Context) -> bool {
        !self.incompleteness.is_empty()
            || may_lack_consequences(cx, &self.analysis, self.atoms.len(), |atom| self.world.contains(atom))
    }

    /// A predicate that `body` negates, and of which C may yet gain atoms.
    fn unsettled(&mut self, cx: &mut Context, body: &[Term]) -> Result<Option<Functor>, Abort> {
        let (graph, mut denied) = (&self.analysis.graph, Vec::new());
        cx.kb.each_atom(cx.terms, body, |_, functor, polarity| {
            let node = graph.node(functor).filter(|_| polarity == Polarity::Negative);
            denied.extend(node.map(|node| (functor, graph.component_of[node])));
        });
        if denied.iter().any(|&(_, component)| !self.components[component].1) && self.givens.is_empty() {
            self.settle(cx)?;
        }
        Ok(denied.iter().find(|&&(_, component)| !self.components[component].1).map(|denial| denial.0))
    }

    fn settle(&mut self, cx: &mut Context) -> Result<(), Abort> {
        if self.settled_at.replace(self.atoms.len()) == Some(self.atoms.len()) {
            return Ok(());
        }
        for component in 0..self.components.len() {
            let graph = &self.analysis.graph;
            let mut used = graph.components[component]
                .iter()
                .flat_map(|&node| &graph.uses[node])
                .map(|used| graph.component_of[used.0]);
            let mut is_settled = used.all(|other| other == component || self.components[other].1);
            for place in 0..self.components[component].0.len() {
                if !is_settled || self.components[component].1 {
                    break;
                }
                is_settled = self.instances(cx, self.components[component].0[place], 1)?.next().is_none();
            }
            self.components[component].1 |= is_settled;
        }
        Ok(())
    }

    /// Up to `most` instances of an entry whose heads are not in C.
    fn instances(
        &mut self,
        cx: &mut Context,
        at: usize,
        most: usize,
    ) -> Result<impl Iterator<Item = &Instance>, Abort> {
        let (world, id) = (&self.world, self.entries[at].id);
        self.entries[at].pending.retain(|instance| !world.contains(instance.head));
        if self.entries[at].stale && self.entries[at].pending.len() < most {
            let wanted = most.max(BATCH);
            let mut heads = FxHashSet::default();
            let is_new = |world: &World, head| !world.contains(head) && heads.insert(head);
            let (found, cause) = self.matches(cx, cx.kb.clause(id), Some(id), wanted, is_new)?;
            cause.into_iter().for_each(|cause| note_incompleteness(&mut self.incompleteness, cause));
            (self.entries[at].stale, self.entries[at].pending) = (found.len() == wanted, found.into());
        }
        if self.entries[at].pending.is_empty() {
            self.live.remove(&at);
        }
        Ok(self.entries[at].pending.iter().take(most))
    }
}

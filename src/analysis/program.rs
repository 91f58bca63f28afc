//! What kind of program a query reaches, which decides how it can be answered.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::purity::{calls_argument, changing_function, is_procedural};
use crate::analysis::{Dependencies, Impurity, Locals};
use crate::builtins::{Builtin, Literal};
use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::{Clause, Functor, Polarity, Query, Term, Terms, symbol};

/// What is true of some clause that a predicate reaches.
#[derive(Clone, Copy, Debug, Default, derive_more::BitOrAssign)]
pub struct Traits {
    /// It builds or takes apart compound terms.
    pub structured: bool,
    /// It makes numbers with `is`.
    pub computes: bool,
    /// It does one of those in a recursion, so the model may be infinite.
    pub unbounded: bool,
    /// It is not range-restricted: it has a variable that only a caller can bind.
    pub not_range_restricted: bool,
    pub negates: bool,
    pub unstratified: bool,
    /// It calls a variable.
    pub calls: bool,
    /// It has a goal with no logical reading.
    pub procedural: bool,
    /// Its predicate is declared to have a table.
    pub tabled: bool,
    pub asks: bool,
    pub assumes: bool,
}

impl Traits {
    fn of_clause(kb: &KnowledgeBase, terms: &Terms, clause: &Clause) -> Traits {
        let has_structure = |atom| terms.arguments(atom).iter().any(|argument| argument.is_open_compound());
        let mut traits = Traits { structured: has_structure(clause.head), ..Traits::default() };
        kb.each_leaf(terms, clause.body(), |goal, literal, polarity| {
            traits.negates |= polarity == Polarity::Negative;
            match literal {
                Literal::Call(_) | Literal::Uncallable => traits.calls = true,
                Literal::Atom(predicate) if calls_argument(kb, terms, predicate) => traits.calls = true,
                Literal::Builtin(Builtin::Is) => traits.computes = true,
                Literal::Builtin(Builtin::Compare(_)) => {}
                _ => traits.structured |= has_structure(goal),
            }
        });
        traits.procedural = changing_function(kb, terms, clause.body()).is_some();
        traits.not_range_restricted = !is_range_restricted(kb, terms, clause);
        traits
    }

    /// Of a goal, with all that it reaches. `known` keeps those of its predicates for the next call.
    pub fn of_goal(
        kb: &KnowledgeBase,
        terms: &Terms,
        goal: Term,
        known: &mut FxHashMap<Functor, Traits>,
    ) -> Traits {
        let mut traits = Traits::of_clause(kb, terms, &Clause::new(Term::name(symbol::YES), &[goal], &[]));
        for predicate in kb.called_predicates(terms, &[goal]) {
            let analyse = || ProgramAnalysis::of_predicates(kb, terms, [predicate]).whole;
            traits |= *known.entry(predicate).or_insert_with(analyse);
        }
        // A called variable can reach anything.
        Traits { negates: traits.negates || traits.calls, assumes: traits.assumes || traits.calls, ..traits }
    }

    pub fn is_datalog(self) -> bool {
        !(self.structured || self.computes || self.calls || self.procedural)
    }

    pub fn suits_bottom_up(self) -> bool {
        !(self.unstratified || self.calls)
    }
}

/// Whether the body binds every variable of the clause, on a cautious reading.
pub fn is_range_restricted(kb: &KnowledgeBase, terms: &Terms, clause: &Clause) -> bool {
    if clause.names().is_empty() {
        return true;
    }
    let is_atom = |goal: &_| matches!(kb.literal(terms, *goal), Literal::Atom(_));
    let atoms: Vec<_> = clause.body().iter().copied().filter(is_atom).collect();
    let mut bound: FxHashSet<_> = terms.variables(&atoms).into_iter().collect();
    for &goal in clause.body() {
        let directions: &[(Term, Term)] = match (kb.literal(terms, goal), terms.arguments(goal)) {
            (Literal::Builtin(Builtin::Is), &[left, right]) => &[(left, right)],
            (Literal::Builtin(Builtin::Equal), &[left, right]) => &[(left, right), (right, left)],
            _ => &[],
        };
        for &(target, source) in directions {
            if terms.variables(&[source]).iter().all(|variable| bound.contains(variable)) {
                bound.extend(terms.variables(&[target]));
            }
        }
    }
    bound.len() == clause.names().len()
        || bound.len() + Locals::of_clause(kb, terms, clause).len() == clause.names().len()
}

#[derive(Default)]
pub struct ProgramAnalysis {
    pub graph: Dependencies,
    /// By component.
    traits: Vec<Traits>,
    /// Of the query, with all that it reaches.
    pub whole: Traits,
    /// The predicates that the query itself negates.
    denied: Vec<Functor>,
    /// By component.
    negations: OnceCell<Vec<usize>>,
    has_other_terms: OnceCell<bool>,
}

impl ProgramAnalysis {
    /// Of a pure query. Whatever evaluates by logic begins here, and so never meets a procedural goal that is written.
    pub fn of(kb: &KnowledgeBase, terms: &Terms, query: &Query) -> Result<ProgramAnalysis, Impurity> {
        let own = Traits::of_clause(kb, terms, &query.0);
        let analysis = ProgramAnalysis::over(kb, terms, Dependencies::of_goals(kb, terms, query.body()), own);
        let mut analysis = analysis.with_closures(kb, terms, query.body());
        if let Some(impurity) = analysis.impurity(kb, terms, query.body()) {
            return Err(impurity);
        }
        if analysis.whole.calls {
            // A called variable can reach any predicate.
            let all = kb.predicates().map(|predicate| predicate.functor).chain(analysis.graph.predicates);
            analysis = ProgramAnalysis::over(kb, terms, Dependencies::of_predicates(kb, terms, all), own);
        }
        kb.each_atom(terms, query.body(), |goal, functor, polarity| {
            if terms.arguments(goal).iter().any(|argument| argument.is_compound()) {
                analysis.has_other_terms = OnceCell::from(true);
            }
            analysis.denied.extend((polarity == Polarity::Negative).then_some(functor));
        });
        Ok(analysis)
    }

    /// Of the whole knowledge base.
    pub fn of_all(kb: &KnowledgeBase, terms: &Terms) -> ProgramAnalysis {
        ProgramAnalysis::over(kb, terms, Dependencies::of_all(kb, terms), Traits::default())
    }

    pub(super) fn over(
        kb: &KnowledgeBase,
        terms: &Terms,
        graph: Dependencies,
        mut whole: Traits,
    ) -> ProgramAnalysis {
        let mut all: Vec<Traits> = Vec::with_capacity(graph.components.len());
        for members in &graph.components {
            let mut traits = Traits::default();
            for predicate in members.iter().filter_map(|&node| kb.definition(graph.predicates[node])) {
                predicate
                    .rules()
                    .iter()
                    .for_each(|&id| traits |= Traits::of_clause(kb, terms, kb.clause(id)));
                traits.procedural |= predicate.is_moded();
                traits.tabled |= predicate.is_tabled();
                traits.asks |= predicate.is_askable();
                traits.not_range_restricted |= predicate.is_askable();
                traits.assumes |= predicate.is_assumable();
            }
            traits.procedural |= is_procedural(kb, terms, graph.predicates[members[0]]);
            let creates = traits.structured || traits.computes;
            let mut below = Traits::default();
            let mut recursive = false;
            for &(used, polarity) in members.iter().flat_map(|&node| &graph.uses[node]) {
                match all.get(graph.component_of[used]) {
                    Some(&lower) => below |= lower,
                    None => {
                        recursive = true;
                        traits.unstratified |= polarity == Polarity::Negative;
                    }
                }
            }
            // A predicate that is not range-restricted, such as `next(X,Y) <- Y is X+1`, makes new terms for its
            // caller.
            traits.unbounded =
                recursive && (creates || below.not_range_restricted && (below.structured || below.computes));
            traits |= below;
            whole |= traits;
            all.push(traits);
        }
        ProgramAnalysis { graph, traits: all, whole, ..ProgramAnalysis::default() }
    }

    /// The first clause that the query reaches and that calls a variable.
    pub fn caller_of_variable(&self, kb: &KnowledgeBase, terms: &Terms, query: &Query) -> Option<ClauseId> {
        let reached = Dependencies::of_goals(kb, terms, query.body());
        let reached = if query.body().is_empty() { &self.graph } else { &reached };
        reached.rules(kb).find(|&id| !id.is_library() && Traits::of_clause(kb, terms, kb.clause(id)).calls)
    }

    /// The most negations on any way from the query down to a predicate that it reaches.
    pub fn negations_above(&self, predicate: Functor) -> Option<usize> {
        let graph = &self.graph;
        let negations = self.negations.get_or_init(|| {
            let mut counts = vec![0; graph.components.len()];
            self.denied.iter().filter_map(|&functor| graph.component(functor)).for_each(|at| counts[at] = 1);
            for (component, members) in graph.components.iter().enumerate().rev() {
                for &(used, polarity) in members.iter().flat_map(|&node| &graph.uses[node]) {
                    let below = graph.component_of[used];
                    counts[below] =
                        counts[below].max(counts[component] + usize::from(polarity == Polarity::Negative));
                }
            }
            counts
        });
        Some(negations[graph.component(predicate)?])
    }

    /// Whether a variable could stand for a term that is not one of the program's constants.
    pub fn has_other_terms(&self, kb: &KnowledgeBase, terms: &Terms) -> bool {
        *self.has_other_terms.get_or_init(|| {
            let mut found = !self.whole.is_datalog();
            for clause in kb.clauses().map(|id| kb.clause(id)) {
                kb.each_leaf(terms, &clause.atoms(), |goal, literal, _| {
                    let is_arithmetic =
                        matches!(literal, Literal::Builtin(builtin) if builtin.is_arithmetic());
                    found |=
                        !is_arithmetic && terms.arguments(goal).iter().any(|argument| argument.is_compound());
                });
            }
            found
        })
    }

    pub fn traits(&self, predicate: Functor) -> Traits {
        self.graph.component(predicate).map_or(Traits::default(), |component| self.traits[component])
    }

    /// Whether the predicate is recursive, and through no other predicate.
    pub fn is_only_self_recursive(&self, predicate: Functor) -> bool {
        let alone = |node: usize| self.graph.components[self.graph.component_of[node]].len() == 1;
        self.graph.node(predicate).is_some_and(|node| alone(node) && self.graph.is_recursive(node))
    }

    pub fn is_recursive(&self, predicate: Functor) -> bool {
        self.graph.node(predicate).is_some_and(|node| self.graph.is_recursive(node))
    }

    /// Whether a top-down search does better to leave its goals to the bottom-up engine.
    pub fn is_recursive_datalog(&self, predicate: Functor) -> bool {
        let traits = self.traits(predicate);
        self.is_recursive(predicate) && traits.is_datalog() && !traits.unstratified && !traits.asks
    }
}

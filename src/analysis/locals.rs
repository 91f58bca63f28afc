//! Variables that are local to a negation or a `\=`: existentially quantified inside it, and so not waited for.
//!
//! A variable belongs to the outermost scope in which it stands directly: the clause, or else a negation. So one name in
//! two negations is two variables, as it is to Prolog. `X \= f(_)` is the negation of `X = f(_)`, but only for a variable
//! that begins with `_` and is written once.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::builtins::{Builtin, Literal};
use crate::kb::KnowledgeBase;
use crate::logic::{
    Clause, Connective, Fold, Functor, Symbol, Term, Terms, Variable, View, conjuncts, disjuncts, symbol,
    walk_body,
};

/// The scopes of a clause's variables. They are found in two passes, however deeply its connectives nest.
#[derive(Default)]
pub struct Locals {
    locals: FxHashSet<Variable>,
    /// For each connective and each `\=`, the variables that it shares with the rest of the clause.
    shared: FxHashMap<Term, Vec<Variable>>,
}

/// A variable in one scope.
#[derive(Clone, Copy)]
struct Binding {
    variable: Variable,
    is_local: bool,
    /// The number of atoms that it stands in.
    atoms: usize,
}

/// Bindings by number, in order of first occurrence, each with the number of atoms that it stands in.
type Counts = Vec<(usize, usize)>;

/// The goals of a body, each connective after its operands.
enum Node {
    Atom(Counts),
    /// It joins so many operands.
    Connective(usize),
}

impl Locals {
    /// Stands for the name of a variable that is never local, because it also occurs in goals that were left out.
    pub const OUTER: Symbol = symbol::YES;

    pub fn of_clause(kb: &KnowledgeBase, terms: &Terms, clause: &Clause) -> Locals {
        let has_scope = |&goal: &Term| {
            !goal.is_ground() && (connective(kb, terms, goal).is_some() || is_different(terms, goal))
        };
        if !clause.body().iter().any(has_scope) {
            return Locals::default();
        }
        let mut outer = terms.variables(&[clause.head]);
        outer.extend(
            (0..)
                .zip(clause.names())
                .filter(|named| *named.1 == Locals::OUTER)
                .map(|named| Variable(named.0)),
        );
        let (found, ambiguous) = Locals::given(kb, terms, clause, &outer);
        if ambiguous.is_empty() {
            found
        } else {
            Locals::given(kb, terms, clause, &[outer, ambiguous].concat()).0
        }
    }

    /// The scopes where `outer` belong to the clause. A goal is known only by its text, so this also gives the variables
    /// that one copy of a goal shares and another does not.
    fn given(
        kb: &KnowledgeBase,
        terms: &Terms,
        clause: &Clause,
        outer: &[Variable],
    ) -> (Locals, Vec<Variable>) {
        let (bindings, nodes) = resolve(kb, terms, clause.body(), outer);
        let (mut found, mut ambiguous, mut done) = (Locals::default(), Vec::new(), Vec::<Counts>::new());
        found
            .locals
            .extend(bindings.iter().filter(|binding| binding.is_local).map(|binding| binding.variable));
        let mut occurrences = None;
        for (goal, node) in nodes {
            let (mut counts, is_atom) = match node {
                Node::Atom(counts) => (counts, true),
                Node::Connective(operands) => (merged(done.split_off(done.len() - operands)), false),
            };
            let variables =
                |counts: &Counts| counts.iter().map(|count| bindings[count.0].variable).collect::<Vec<_>>();
            let mut shared = None;
            if is_atom && is_different(terms, goal) {
                let is_own = |variable: &mut Variable| {
                    terms.text(clause.names()[variable.index()]).starts_with('_')
                        && occurrences.get_or_insert_with(|| clause.occurrences(terms))[variable.index()] == 1
                };
                found.locals.extend(shared.insert(variables(&counts)).extract_if(.., is_own));
            }
            counts.retain(|&(binding, atoms)| atoms < bindings[binding].atoms);
            if let Some(shared) = shared.or_else(|| (!is_atom).then(|| variables(&counts))) {
                let known = found.shared.entry(goal).or_insert_with(|| shared.clone());
                if *known != shared {
                    ambiguous.extend(known.iter().chain(&shared));
                }
            }
            done.push(counts);
        }
        (found, ambiguous)
    }

    /// The query whether some `goals` of `clause` hold. A variable is local in it only if it is so in the clause.
    pub fn part(kb: &KnowledgeBase, terms: &Terms, clause: &Clause, goals: &[Term]) -> Clause {
        let locals = Locals::of_clause(kb, terms, clause);
        let name = |(variable, &name)| if locals.contains(Variable(variable)) { name } else { Locals::OUTER };
        Clause::new(Term::name(symbol::YES), goals, &(0..).zip(clause.names()).map(name).collect::<Vec<_>>())
    }

    pub fn is_empty(&self) -> bool {
        self.locals.is_empty()
    }

    pub fn len(&self) -> usize {
        self.locals.len()
    }

    pub fn contains(&self, variable: Variable) -> bool {
        self.locals.contains(&variable)
    }

    /// The variables of `goal`, but for those that occur only inside its connective. A negation waits for just these.
    pub fn shared(&self, terms: &Terms, goal: Term) -> Vec<Variable> {
        self.shared.get(&goal).map_or_else(|| terms.variables(&[goal]), Vec::clone)
    }

    /// Those that belong to `goal`, or to a negation inside it.
    pub fn of(&self, terms: &Terms, goal: Term) -> Vec<Variable> {
        let Some(shared) = self.shared.get(&goal).filter(|_| !self.is_empty()) else { return Vec::new() };
        let mut variables = terms.variables(&[goal]);
        variables.retain(|&variable| self.contains(variable) && !shared.contains(&variable));
        variables
    }
}

/// Finds the binding of each occurrence of a variable in `body`.
fn resolve(
    kb: &KnowledgeBase,
    terms: &Terms,
    body: &[Term],
    outer: &[Variable],
) -> (Vec<Binding>, Vec<(Term, Node)>) {
    let (mut bindings, mut in_scope, mut nodes) = (Vec::new(), FxHashMap::default(), Vec::new());
    let bind = |bindings: &mut Vec<Binding>,
                in_scope: &mut FxHashMap<_, _>,
                variables: &[Variable],
                is_local,
                atoms| {
        for &variable in variables {
            in_scope.entry(variable).or_insert_with(|| {
                bindings.push(Binding { variable, is_local, atoms });
                bindings.len() - 1
            });
        }
    };
    bind(&mut bindings, &mut in_scope, outer, false, 1);
    bind(&mut bindings, &mut in_scope, &unnegated_variables(kb, terms, body), false, 0);
    // Each connective comes with the bindings that end with it.
    let mut fold = Fold::new(body.iter().rev().copied());
    while let Some(goal) = fold.next(|(goal, own): (Term, Range<usize>), operands| {
        bindings[own].iter().for_each(|binding| _ = in_scope.remove(&binding.variable));
        nodes.push((goal, Node::Connective(operands.len())));
    }) {
        if let Some(operands) = operands(kb, terms, goal) {
            let first = bindings.len();
            if connective(kb, terms, goal) == Some(Connective::Not) {
                bind(&mut bindings, &mut in_scope, &unnegated_variables(kb, terms, &operands), true, 0);
            }
            fold.branch((goal, first..bindings.len()), operands);
        } else {
            let variables = terms.variables(&[goal]);
            let counts: Counts =
                variables.iter().filter_map(|variable| Some((*in_scope.get(variable)?, 1))).collect();
            for &(binding, _) in &counts {
                bindings[binding].atoms += 1;
            }
            nodes.push((goal, Node::Atom(counts)));
            fold.leaf(());
        }
    }
    (bindings, nodes)
}

/// The variables of `goals` that stand outside all their negations.
fn unnegated_variables(kb: &KnowledgeBase, terms: &Terms, goals: &[Term]) -> Vec<Variable> {
    let mut atoms = Vec::new();
    walk_body(terms, goals, (), |goal, _, ()| {
        let connective = connective(kb, terms, goal);
        atoms.extend(connective.is_none().then_some(goal));
        (connective != Some(Connective::Not)).then_some(())
    });
    terms.variables(&atoms)
}

/// The library's `tnot/1` before a goal is a scope like any other negation.
fn connective(kb: &KnowledgeBase, terms: &Terms, goal: Term) -> Option<Connective> {
    match terms.view(goal) {
        View::Compound(name, [inner])
            if inner.is_compound() && kb.is_tabled_negation(terms, Functor::new(name, 1)) =>
        {
            Some(Connective::Not)
        }
        _ => Connective::of(terms, goal),
    }
}

fn is_different(terms: &Terms, goal: Term) -> bool {
    Literal::of(terms, goal) == Literal::Builtin(Builtin::Different)
}

/// The goals that are written inside a connective.
fn operands(kb: &KnowledgeBase, terms: &Terms, goal: Term) -> Option<Vec<Term>> {
    Some(match connective(kb, terms, goal)? {
        Connective::And => conjuncts(terms, goal),
        Connective::Or => disjuncts(terms, goal),
        Connective::Not | Connective::Call => terms.arguments(goal).to_vec(),
    })
}

fn merged(lists: Vec<Counts>) -> Counts {
    let mut all = IndexMap::<_, _, FxBuildHasher>::default();
    for (binding, count) in lists.into_iter().flatten() {
        *all.entry(binding).or_default() += count;
    }
    all.into_iter().collect()
}

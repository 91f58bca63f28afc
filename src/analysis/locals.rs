//! Variables that are local to a negation or a `\=`: existentially quantified inside it, and so not waited for.
//!
//! A variable is local to the innermost negation that holds all its occurrences. `X \= f(_)` is the negation of
//! `X = f(_)`, but only for a variable that begins with `_` and is written once.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::builtins::{Builtin, Literal};
use crate::logic::{
    Clause, Connective, Symbol, Term, Terms, Variable, conjuncts, disjuncts, each_leaf, symbol,
};

/// The scopes of a clause's variables. They are found in one pass, however deeply its connectives nest.
#[derive(Default)]
pub struct Locals {
    locals: FxHashSet<Variable>,
    /// For each connective and each `\=`, the variables that it shares with the rest of the clause.
    shared: FxHashMap<Term, Vec<Variable>>,
}

/// Variables in order of first occurrence, each with the number of atoms that it stands in.
type Counts = Vec<(Variable, usize)>;

enum Task {
    Visit(Term),
    /// Joins the counts of so many operands.
    Join(Term, usize),
}

impl Locals {
    /// Stands for the name of a variable that is never local, because it also occurs in goals that were left out.
    pub const OUTER: Symbol = symbol::YES;

    pub fn of_clause(terms: &Terms, clause: &Clause) -> Locals {
        let mut found = Locals::default();
        let has_scope = |&goal: &Term| {
            !goal.is_ground() && (Connective::of(terms, goal).is_some() || is_different(terms, goal))
        };
        if !clause.body().iter().any(has_scope) {
            return found;
        }
        let mut totals: Vec<usize> =
            clause.names().iter().map(|&name| usize::from(name == Locals::OUTER)).collect();
        totals.resize(totals.len().max(terms.variable_bound(&clause.atoms()) as usize), 0);
        let mut count =
            |atom| terms.variables(&[atom]).iter().for_each(|variable| totals[variable.index()] += 1);
        count(clause.head);
        each_leaf(terms, clause.body(), |atom, _| count(atom));

        let mut occurrences = None;
        let mut tasks: Vec<(Task, bool)> =
            clause.body().iter().map(|&goal| (Task::Visit(goal), false)).collect();
        let mut done: Vec<Counts> = Vec::new();
        while let Some((task, is_negated)) = tasks.pop() {
            let mut counts = match task {
                Task::Visit(goal) if let Some(operands) = operands(terms, goal) => {
                    let is_negated = is_negated || Connective::of(terms, goal) == Some(Connective::Not);
                    tasks.push((Task::Join(goal, operands.len()), is_negated));
                    tasks
                        .extend(operands.into_iter().rev().map(|operand| (Task::Visit(operand), is_negated)));
                    continue;
                }
                Task::Visit(goal) => {
                    let mut variables = terms.variables(&[goal]);
                    if is_different(terms, goal) {
                        let is_own = |variable: &mut Variable| {
                            terms.text(clause.names()[variable.index()]).starts_with('_')
                                && occurrences.get_or_insert_with(|| clause.occurrences(terms))
                                    [variable.index()]
                                    == 1
                        };
                        found.locals.extend(variables.extract_if(.., is_own));
                        found.shared.insert(goal, variables.clone());
                    }
                    variables.into_iter().map(|variable| (variable, 1)).collect()
                }
                Task::Join(_, operands) => merged(done.split_off(done.len() - operands)),
            };
            let enclosed = counts.extract_if(.., |&mut (variable, count)| count == totals[variable.index()]);
            found.locals.extend(enclosed.filter(|_| is_negated).map(|(variable, _)| variable));
            if let Task::Join(goal, _) = task {
                found.shared.insert(goal, counts.iter().map(|&(variable, _)| variable).collect());
            }
            done.push(counts);
        }
        found
    }

    /// The query whether some `goals` of `clause` hold. A variable is local in it only if it is so in the clause.
    pub fn part(terms: &Terms, clause: &Clause, goals: &[Term]) -> Clause {
        let locals = Locals::of_clause(terms, clause);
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

fn is_different(terms: &Terms, goal: Term) -> bool {
    Literal::of(terms, goal) == Literal::Builtin(Builtin::Different)
}

/// The goals that are written inside a connective.
fn operands(terms: &Terms, goal: Term) -> Option<Vec<Term>> {
    Some(match Connective::of(terms, goal)? {
        Connective::And => conjuncts(terms, goal),
        Connective::Or => disjuncts(terms, goal),
        Connective::Not | Connective::Call => terms.arguments(goal).to_vec(),
    })
}

fn merged(lists: Vec<Counts>) -> Counts {
    let (mut all, mut places) = (Counts::new(), FxHashMap::default());
    for (variable, count) in lists.into_iter().flatten() {
        let place = *places.entry(variable).or_insert_with(|| {
            all.push((variable, 0));
            all.len() - 1
        });
        all[place].1 += count;
    }
    all
}

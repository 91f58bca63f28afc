//! How far a conjunction gets: the first goal that fails, and the ways in which those before it hold.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Locals;
use crate::builtins::{Builtin, Literal};
use crate::engine::{self, Context, EngineError, Incompleteness, Solution};
use crate::kb::{Askability, KnowledgeBase};
use crate::logic::{Clause, Query, Symbol, Term, Terms, Variable, symbol};

/// How many answers of the goals that hold are looked at.
const MOST_ANSWERS: usize = 30;

/// Goals with the names of their variables.
#[derive(Clone)]
pub struct Body {
    pub goals: Vec<Term>,
    pub names: Vec<Symbol>,
    /// The same names, but [`Locals::OUTER`] for each variable that is not local to a negation in its clause.
    scopes: Vec<Symbol>,
}

#[derive(Clone, Debug)]
pub enum Status {
    Holds,
    Fails,
    Unknown(Incompleteness),
    /// Trying it ends in an error, such as a division by zero.
    Error,
}

pub struct StoppingPoint {
    pub status: Status,
    /// Instances of the body up to the goal at which it stops. They differ in that goal.
    pub ways: Vec<Body>,
}

impl Body {
    /// `goals`, which are the body of `clause` or an instance of it.
    pub fn of(kb: &KnowledgeBase, terms: &mut Terms, clause: &Clause, goals: &[Term]) -> Body {
        let scoped = Locals::part(kb, terms, clause, &[]);
        Body::new(terms, goals, clause.names(), scoped.names())
    }

    /// Numbers the variables afresh. Those beyond `names` get names that the others do not have.
    fn new(terms: &mut Terms, goals: &[Term], names: &[Symbol], scopes: &[Symbol]) -> Body {
        let variables = terms.variables(goals);
        let numbers: FxHashMap<Variable, u32> = variables.iter().copied().zip(0..).collect();
        let mut count = 0;
        let mut name = |variable: &Variable| {
            names.get(variable.index()).copied().unwrap_or_else(|| {
                loop {
                    count += 1;
                    let fresh = terms.symbol(&format!("V{count}"));
                    if !names.contains(&fresh) {
                        break fresh;
                    }
                }
            })
        };
        let names = variables.iter().map(&mut name).collect();
        let scopes =
            variables.iter().map(|v| scopes.get(v.index()).copied().unwrap_or(Locals::OUTER)).collect();
        let renumbered =
            |&goal: &Term| terms.replace(goal, |variable| Term::variable(Variable(numbers[&variable])));
        Body { goals: goals.iter().map(renumbered).collect(), names, scopes }
    }

    pub fn only(&self, terms: &mut Terms, goals: &[Term]) -> Body {
        Body::new(terms, goals, &self.names, &self.scopes)
    }

    /// The query of the first `count` goals, which asks for every variable that they can bind.
    fn prefix(&self, cx: &mut Context, count: usize) -> Query {
        let goals = &self.goals[..count];
        let names = &self.scopes[..cx.terms.variable_bound(goals) as usize];
        let binds = |goal: &Term| {
            !matches!(cx.kb.literal(cx.terms, *goal), Literal::Not(_) | Literal::Builtin(Builtin::Different))
        };
        let binders: Vec<Term> = goals.iter().copied().filter(binds).collect();
        let locals = Locals::of_clause(cx.kb, cx.terms, &Clause::new(Term::name(symbol::YES), goals, names));
        let wanted = cx.terms.variables(&binders).into_iter().filter(|variable| !locals.contains(*variable));
        let wanted: Vec<Term> = wanted.map(Term::variable).collect();
        Query(Clause::new(cx.terms.compound(symbol::YES, &wanted), goals, names))
    }

    /// Whether the first `count` goals hold.
    fn status(&self, cx: &mut Context, count: usize) -> Status {
        let Query(prefix) = self.prefix(cx, count);
        match solve(cx, &Query(Clause::new(Term::name(symbol::YES), prefix.body(), prefix.names())), 1) {
            Err(_) => Status::Error,
            Ok(solution) if !solution.answers.is_empty() => Status::Holds,
            Ok(solution) => {
                solution.incompleteness.first().map_or(Status::Fails, |&cause| Status::Unknown(cause))
            }
        }
    }

    /// Instances in which the first `count` goals hold, as far as the goal after them.
    fn ways(&self, cx: &mut Context, count: usize, most: usize) -> Vec<Body> {
        let query = self.prefix(cx, count);
        let answers = solve(cx, &query, most).map(|solution| solution.answers).unwrap_or_default();
        let reached = &self.goals[..self.goals.len().min(count + 1)];
        let whole = Query(Clause::new(query.0.head, reached, &self.names));
        let instance = |&answer: &Term| {
            let values = cx.terms.arguments(answer).to_vec();
            let goals = whole.instance(cx.terms, &values);
            self.only(cx.terms, &goals)
        };
        answers.iter().map(instance).collect()
    }

    /// One instance that holds, if there is any.
    pub fn witness(&self, cx: &mut Context) -> Option<Body> {
        self.ways(cx, self.goals.len(), 1).pop()
    }

    pub fn stopping_point(&self, cx: &mut Context) -> StoppingPoint {
        let goals = in_running_order(cx.kb, cx.terms, self);
        let body = self.only(cx.terms, &goals);
        let mut status = body.status(cx, goals.len());
        if matches!(status, Status::Holds) {
            return StoppingPoint { status, ways: body.ways(cx, goals.len(), 1) };
        }
        // The first `passing` goals hold together, and the first `stopping` do not. If the whole body fails, a goal
        // that cannot be decided is not the cause.
        let is_blamed = |part: &Status, whole: &Status| match part {
            Status::Holds => false,
            Status::Fails => true,
            Status::Unknown(_) | Status::Error => {
                std::mem::discriminant(part) == std::mem::discriminant(whole)
            }
        };
        let (mut passing, mut stopping) = (0, goals.len());
        while passing + 1 < stopping && cx.budget.check(0).is_ok() {
            let middle = usize::midpoint(passing, stopping).min(2 * passing + 1);
            match body.status(cx, middle) {
                part if is_blamed(&part, &status) => (stopping, status) = (middle, part),
                _ => passing = middle,
            }
        }
        let mut ways = match passing {
            _ if passing + 1 < stopping => Vec::new(),
            0 => vec![body.only(cx.terms, &goals[..1])],
            _ => body.ways(cx, passing, MOST_ANSWERS),
        };
        let mut seen = FxHashSet::default();
        ways.retain(|way| seen.insert(way.goals.last().map(|&goal| cx.terms.canonical(goal))));
        if ways.is_empty() {
            let joined = cx.terms.join(symbol::AND, &body.goals[..stopping]);
            ways.push(body.only(cx.terms, &[joined]));
        }
        StoppingPoint { status, ways }
    }
}

fn solve(cx: &mut Context, query: &Query, most: usize) -> Result<Solution, EngineError> {
    let budget = cx.budget.clone();
    // One endless goal must leave time for the others.
    cx.budget = budget.share(5);
    let solved = engine::solve_in_time(cx, query, most);
    cx.budget = budget;
    solved
}

/// The goals as written, but each that has to wait comes after the goals that bind its variables.
fn in_running_order(kb: &KnowledgeBase, terms: &mut Terms, body: &Body) -> Vec<Term> {
    let locals =
        Locals::of_clause(kb, terms, &Clause::new(Term::name(symbol::YES), &body.goals, &body.scopes));
    let mut bound = FxHashSet::default();
    // For each goal, how many variables it waits for; for each variable, the goals that wait for it.
    let (mut unbound, mut waiting) = (Vec::new(), FxHashMap::<Variable, Vec<usize>>::default());
    let mut ordered = Vec::new();
    for (position, &goal) in body.goals.iter().enumerate() {
        let inputs = match kb.literal(terms, goal) {
            Literal::Builtin(builtin) => builtin.inputs(terms, goal),
            Literal::Atom(_) if kb.askability(terms, goal) == Askability::Waits => {
                &[terms.as_pair(goal, symbol::EQUAL).map_or(goal, |(subject, _)| subject)]
            }
            Literal::Atom(_) | Literal::And | Literal::Or => &[],
            Literal::Not(_) | Literal::Call(_) | Literal::Uncallable => &[goal],
        };
        let mut inputs = terms.variables(inputs);
        inputs.retain(|&variable| !bound.contains(&variable) && !locals.contains(variable));
        inputs.iter().for_each(|&variable| waiting.entry(variable).or_default().push(position));
        unbound.push(inputs.len());
        let mut next = ordered.len();
        ordered.extend(inputs.is_empty().then_some(goal));
        while let Some(&ready) = ordered.get(next) {
            for variable in terms.variables(&[ready]).into_iter().filter(|&variable| bound.insert(variable)) {
                for woken in waiting.remove(&variable).unwrap_or_default() {
                    unbound[woken] -= 1;
                    ordered.extend((unbound[woken] == 0).then_some(body.goals[woken]));
                }
            }
            next += 1;
        }
    }
    ordered.extend(body.goals.iter().zip(unbound).filter(|&(_, count)| count > 0).map(|(&goal, _)| goal));
    ordered
}

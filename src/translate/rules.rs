//! Clauses without disjunctions: each way through a body becomes a rule of its own.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::analysis::calls::{Provider, called};
use crate::analysis::program::Traits;
use crate::analysis::{Dependencies, Locals, ProgramAnalysis, Universe, spare_constants};
use crate::builtins::{Builtin, Literal};
use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::{Clause, Functor, Term, Terms, Variable, conjuncts, disjuncts, preorder, symbol};
use crate::outcome::{Cited, Problem};
use crate::syntax::Printer;

/// How deeply connectives may nest. It bounds every native recursion over a [`Goal`].
const MAX_NESTING: usize = 50;
/// The most goals in all the rules that come of a clause with a disjunction.
const MAX_SPREAD: usize = 100_000;
/// The most goals in a clause with variables, since putting them in order takes quadratic time.
const MAX_GOALS: usize = 2_000;

#[derive(Clone)]
pub enum Goal {
    Atom(Functor, Term),
    Builtin(Builtin, Term),
    /// The negation of a conjunction, and the variables that it waits for.
    Not(Vec<Goal>, Vec<Variable>),
    /// A call of this variable, or a goal of `call/N` or `phrase`.
    Call(Term),
}

impl Goal {
    /// `goals`, each followed by those that it negates.
    pub fn all(goals: &[Goal]) -> impl Iterator<Item = &Goal> {
        preorder(goals, |&goal| if let Goal::Not(denied, _) = goal { &denied[..] } else { &[] })
    }

    /// The variable that a [`Goal::Call`] of `goal` waits for, if it waits.
    pub fn callee(terms: &Terms, goal: Term) -> Option<Variable> {
        terms.arguments(goal).first().unwrap_or(&goal).as_variable()
    }

    /// Its variables, but for those that belong to a negation.
    pub fn outer_variables(&self, terms: &Terms) -> Vec<Variable> {
        match self {
            Goal::Atom(_, term) | Goal::Builtin(_, term) | Goal::Call(term) => terms.variables(&[*term]),
            Goal::Not(_, awaited) => awaited.clone(),
        }
    }
}

pub struct Rule {
    pub clause: ClauseId,
    pub head: Term,
    pub body: Vec<Goal>,
}

impl Rule {
    /// The head, and each goal that is not a negation.
    pub fn leaves(&self) -> Vec<Term> {
        [vec![self.head], leaves(&self.body)].concat()
    }
}

fn leaves(goals: &[Goal]) -> Vec<Term> {
    let leaf = |goal: &Goal| match *goal {
        Goal::Atom(_, term) | Goal::Builtin(_, term) | Goal::Call(term) => Some(term),
        Goal::Not(..) => None,
    };
    Goal::all(goals).filter_map(leaf).collect()
}

/// The knowledge base, prepared for translation.
pub struct Program<'a> {
    pub kb: &'a KnowledgeBase,
    pub terms: &'a Terms,
    /// The name of that system.
    system: &'static str,
    pub graph: Dependencies,
    /// By node, what is true of some rule that it reaches.
    pub traits: Vec<Traits>,
    /// What a variable ranges over.
    pub constants: Vec<Term>,
    /// Whether they do as well as all terms, since no test meets such a variable.
    constants_suffice: bool,
    /// The rules of each node of the graph.
    pub rules: Vec<Vec<Rule>>,
    /// The procedural built-ins that stand in it as data, where a variable that is called might reach them.
    pub procedures: Vec<Functor>,
}

impl<'a> Program<'a> {
    pub fn new(
        kb: &'a KnowledgeBase,
        terms: &'a mut Terms,
        system: &'static str,
    ) -> Result<Program<'a>, Problem> {
        let constants = Universe::of(kb, terms, &[]).constants;
        let terms = &*terms;
        refuse_unwritable(kb, terms, system)?;
        let (analysis, procedures) = analyse(kb, terms);
        let traits = analysis.graph.predicates.iter().map(|&functor| analysis.traits(functor)).collect();
        let anything = Clause::new(Term::name(symbol::YES), &[], &[]);
        let constants_suffice = spare_constants(kb, terms, &analysis, &anything) == Some(0);
        let mut program = Program {
            constants_suffice,
            kb,
            terms,
            system,
            graph: analysis.graph,
            traits,
            constants,
            rules: Vec::new(),
            procedures,
        };
        for &functor in &program.graph.predicates {
            let (mut rules, mut told) = (Vec::new(), FxHashSet::default());
            let is_copy = program.graph.node(functor) != Some(program.node(functor));
            for &id in kb.clauses_for(functor).iter().filter(|_| !is_copy) {
                let clause = kb.clause(id);
                // A fact that was told twice would be an answer twice.
                if !clause.body().is_empty() || told.insert(clause.head) {
                    let bodies = program.bodies(clause).map_err(|cause| program.refuse(id, cause))?;
                    let head = terms.variables(&[clause.head]);
                    if let Some(variable) = bodies.iter().find_map(|body| never_bound(terms, body, &head)) {
                        return Err(program.refuse_unbound(id, variable));
                    }
                    rules.extend(bodies.into_iter().map(|body| Rule { clause: id, head: clause.head, body }));
                }
            }
            program.rules.push(rules);
        }
        Ok(program)
    }

    pub fn refuse(&self, clause: ClauseId, cause: impl std::fmt::Display) -> Problem {
        refusal(self.kb, self.terms, self.system, clause, cause)
    }

    /// Whether the predicate of `node` is the library's.
    pub fn is_library(&self, node: usize) -> bool {
        let functor = self.graph.predicates[node];
        self.kb.own_definition(functor).is_none() && self.kb.definition(functor).is_some()
    }

    pub fn refuse_unbound(&self, clause: ClauseId, variable: Variable) -> Problem {
        let name = self.show(clause, Term::variable(variable));
        self.refuse(clause, format!("nothing in its body is sure to bind {name}"))
            .hint(format!("add an atom that says what {name} ranges over"))
    }

    /// A part of a clause, as the user wrote it.
    pub fn show(&self, clause: ClauseId, term: Term) -> String {
        Printer::new(self.terms).named(self.kb.clause(clause).names()).term(term)
    }

    pub fn all_rules(&self) -> impl Iterator<Item = &Rule> {
        self.rules.iter().flatten()
    }

    /// The node of a predicate that stands in some rule. The library has a recursive predicate under a public name
    /// and a private one, and only the second is written.
    pub fn node(&self, functor: Functor) -> usize {
        let node = self.graph.node(functor).unwrap_or_default();
        let is_same = |&used: &usize| {
            let other = self.graph.predicates[used];
            other.arity == functor.arity && self.terms.text(other.name) == self.terms.text(functor.name)
        };
        let uses = if self.is_library(node) { &self.graph.uses[node][..] } else { &[] };
        uses.iter().map(|&(used, _)| used).find(is_same).unwrap_or(node)
    }

    /// The atoms of `rule`, a rule of `node`, that lead back to `node`.
    pub fn recursive_calls(&self, node: usize, rule: &Rule) -> Vec<Term> {
        let components = &self.graph.component_of;
        let call = |goal: &Goal| match *goal {
            Goal::Atom(functor, atom) if components[self.node(functor)] == components[node] => Some(atom),
            _ => None,
        };
        Goal::all(&rule.body).filter_map(call).collect()
    }

    /// The comment above the facts that list the constants.
    pub fn ranging_comment(&self) -> String {
        let caveat =
            "\nponens lets it stand for other terms too, so a test on it may have another result there.";
        format!(
            "A variable that nothing binds ranges over the constants.{}",
            if self.constants_suffice { "" } else { caveat }
        )
    }

    pub fn is_datalog(&self) -> bool {
        self.traits.iter().all(|traits| traits.is_datalog())
    }

    /// Whether `rule` counts upwards with nothing to stop it, as `nat(N) ← nat(M) ∧ N is M+1` does.
    pub fn counts_for_ever(&self, node: usize, rule: &Rule) -> bool {
        let steps = |goal: &&Goal| match **goal {
            Goal::Builtin(Builtin::Is, goal) => self
                .terms
                .functor(self.terms.arguments(goal)[1])
                .is_some_and(|step| step.arity == 2 && matches!(step.name, symbol::PLUS | symbol::TIMES)),
            _ => false,
        };
        let steps = rule.body.iter().filter(steps).count();
        steps > 0 && steps + 1 == rule.body.len() && self.recursive_calls(node, rule).len() == 1
    }

    fn bodies(&self, clause: &Clause) -> Result<Vec<Vec<Goal>>, String> {
        if clause.body().is_empty() {
            return Ok(vec![Vec::new()]);
        }
        let bodies = self.conjunction(clause.body(), &Locals::of_clause(self.kb, self.terms, clause), 0)?;
        if !clause.names().is_empty() && bodies.iter().any(|body| Goal::all(body).count() > MAX_GOALS) {
            return Err(format!("it has more than {MAX_GOALS} goals to put in order"));
        }
        Ok(bodies)
    }

    fn conjunction(&self, parts: &[Term], locals: &Locals, depth: usize) -> Result<Vec<Vec<Goal>>, String> {
        let (mut ways, mut goals) = (vec![Vec::new()], 0);
        for &part in parts {
            let endings = self.ways(part, locals, depth)?;
            goals = goals * endings.len()
                + ways.len() * endings.iter().map(|way| Goal::all(way).count().max(1)).sum::<usize>();
            if ways.len() * endings.len() > 1 && goals > MAX_SPREAD {
                return Err("its disjunctions multiply out to too many rules".to_owned());
            }
            match endings.as_slice() {
                [only] => ways.iter_mut().for_each(|way| way.extend_from_slice(only)),
                _ => {
                    let pairs = ways.iter().cartesian_product(&endings);
                    ways = pairs.map(|(way, end)| [&way[..], end].concat()).collect()
                }
            }
        }
        Ok(ways)
    }

    /// `goal` in disjunctive normal form.
    fn ways(&self, goal: Term, locals: &Locals, depth: usize) -> Result<Vec<Vec<Goal>>, String> {
        if depth > MAX_NESTING {
            return Err(format!("its connectives nest more than {MAX_NESTING} deep"));
        }
        let inner = |goal| self.conjunction(&conjuncts(self.terms, goal), locals, depth + 1);
        let deny = |goals: Vec<Goal>| {
            let own = locals.of(self.terms, goal);
            let mut awaited = self.terms.variables(&leaves(&goals));
            awaited.retain(|variable| !own.contains(variable));
            Goal::Not(goals, awaited)
        };
        let only = |goal| Ok(vec![vec![goal]]);
        match self.kb.literal(self.terms, goal) {
            Literal::Atom(functor) if is_closure_call(self.kb, self.terms, functor) => only(Goal::Call(goal)),
            Literal::Atom(functor) => only(Goal::Atom(functor, goal)),
            Literal::Builtin(Builtin::True) => Ok(vec![Vec::new()]),
            Literal::Builtin(Builtin::Different) if !locals.of(self.terms, goal).is_empty() => {
                only(deny(vec![Goal::Builtin(Builtin::Equal, goal)]))
            }
            Literal::Builtin(builtin) => only(Goal::Builtin(builtin, goal)),
            Literal::Not(denied) => Ok(vec![inner(denied)?.into_iter().map(deny).collect()]),
            Literal::And => inner(goal),
            Literal::Or => disjuncts(self.terms, goal).into_iter().map(inner).flatten_ok().collect(),
            Literal::Call(called) if !called.is_variable() => inner(called),
            Literal::Call(called) => only(Goal::Call(called)),
            Literal::Uncallable if goal.is_variable() => only(Goal::Call(goal)),
            Literal::Uncallable => Err("it calls a number or a string".to_owned()),
        }
    }
}

fn is_closure_call(kb: &KnowledgeBase, terms: &Terms, predicate: Functor) -> bool {
    kb.row(terms, predicate).is_some() && Provider::of(kb, terms, predicate) == Provider::Closure
}

/// The knowledge base with all of the library that it may call, and the procedural built-ins that it may.
fn analyse(kb: &KnowledgeBase, terms: &Terms) -> (ProgramAnalysis, Vec<Functor>) {
    let analysis = ProgramAnalysis::of_all(kb, terms);
    if !analysis.whole.calls {
        return (analysis, Vec::new());
    }
    let (mut roots, mut procedures, mut seen) = (analysis.graph.predicates, Vec::new(), FxHashSet::default());
    let mut note = |predicate| match Provider::of(kb, terms, predicate) {
        _ if !seen.insert(predicate) => {}
        Provider::Library => roots.push(predicate),
        Provider::Procedure => procedures.push(predicate),
        _ => {}
    };
    for clause in kb.clauses().map(|id| kb.clause(id)) {
        called(kb, terms, clause.body()).into_iter().for_each(&mut note);
        let mut data = Vec::new();
        kb.each_leaf(terms, &clause.atoms(), |atom, _, _| data.extend(terms.arguments(atom)));
        for functor in terms.subterms(&data).into_iter().filter_map(|term| terms.functor(term)) {
            // It may be a closure, which gets its other arguments later.
            (0..=3)
                .map(|more| Functor { arity: functor.arity + more, ..functor })
                .filter(|&functor| kb.row(terms, functor).is_some_and(|row| row.group != "Grammars"))
                .for_each(&mut note);
        }
    }
    (ProgramAnalysis::of_predicates(kb, terms, roots), procedures)
}

pub fn refusal(
    kb: &KnowledgeBase,
    terms: &Terms,
    system: &str,
    clause: ClauseId,
    cause: impl std::fmt::Display,
) -> Problem {
    let cited = Cited::new(kb, terms, clause);
    Problem::new(format!("cannot carry clause {} over to {system}: {cause}", cited.number)).detail(cited)
}

/// Refuses askables and assumables, and an asserted term that sharing makes too long to write.
pub fn refuse_unwritable(kb: &KnowledgeBase, terms: &Terms, system: &str) -> Result<(), Problem> {
    let printer = Printer::new(terms);
    let askable = kb.askables().map(|atom| (atom, "askable", "has nobody to ask"));
    let assumable = kb.assumables().map(|atom| (atom, "assumable", "makes no assumptions"));
    if let Some((atom, kind, cause)) = askable.chain(assumable).next() {
        let atom = printer.clause(atom);
        return Err(Problem::new(format!("cannot carry `{kind} {atom}` over to {system}, which {cause}"))
            .hint(format!("tell the atoms that hold as facts, in place of the {kind} declarations")));
    }
    let is_too_long = |&atom: &Term| {
        terms.arguments(atom).iter().any(|argument| argument.is_compound())
            && !printer.write_value(&mut String::new(), atom)
    };
    match kb.clauses().find(|&id| kb.clause(id).body().iter().chain([&kb.clause(id).head]).any(is_too_long)) {
        Some(id) => Err(refusal(kb, terms, system, id, "it is too large to write out")),
        None => Ok(()),
    }
}

/// A variable that a test waits for, and that is neither `known` nor in any goal that could bind it.
fn never_bound(terms: &Terms, goals: &[Goal], known: &[Variable]) -> Option<Variable> {
    let binder = |goal: &Goal| match *goal {
        Goal::Atom(_, goal) | Goal::Builtin(Builtin::Equal, goal) => Some(goal),
        Goal::Call(goal) if goal.is_compound() => Some(goal),
        Goal::Builtin(Builtin::Is, goal) => Some(terms.arguments(goal)[0]),
        _ => None,
    };
    let bound = [known, &terms.variables(&goals.iter().filter_map(binder).collect::<Vec<_>>())].concat();
    goals.iter().find_map(|goal| match goal {
        // `f(X) \= g(Y)` is decided without them.
        Goal::Builtin(Builtin::Different, goal)
            if terms.arguments(*goal).iter().all(|side| !side.is_variable()) =>
        {
            None
        }
        _ if let Some(variable) =
            goal.outer_variables(terms).into_iter().find(|variable| !bound.contains(variable)) =>
        {
            Some(variable)
        }
        Goal::Not(denied, awaited) => never_bound(terms, denied, awaited),
        _ => None,
    })
}

//! The knowledge base as a program for clingo.
//!
//! A stratified program has one answer set, which is the fixed point of the bottom-up procedure. clingo grounds
//! a program whole, so each variable must be bound by the body, and the consequences must be finite.

mod goals;
mod syntax;

use rustc_hash::FxHashSet;

use self::goals::Goals;
use self::syntax::{Place, Renaming, Syntax};
use super::names::variable_names;
use super::rules::{Goal, Program, Rule, refusal};
use super::writer::{self, section};
use crate::analysis::calls::{Provider, called};
use crate::builtins::Builtin;
use crate::kb::KnowledgeBase;
use crate::logic::arithmetic::evaluate;
use crate::logic::{Functor, Polarity, Term, Terms, Variable, View, symbol};
use crate::outcome::Problem;
use crate::syntax::{Printer, name_to_source};

/// A program whose one answer set, in clingo, holds the consequences.
pub fn clingo(kb: &KnowledgeBase, terms: &mut Terms) -> Result<String, Problem> {
    refuse_builtins(kb, terms)?;
    let program = Program::new(kb, terms, "clingo")?;
    refuse_cycles(&program)?;
    refuse_ambiguous_terms(&program)?;
    let mut renaming = Renaming::of(&program);
    let constant = renaming.taken.fresh("constant");
    Translation { program: &program, renaming, constant, ranges: false }.text()
}

/// Refuses the first goal that neither the clauses nor clingo give a meaning to.
fn refuse_builtins(kb: &KnowledgeBase, terms: &Terms) -> Result<(), Problem> {
    for id in kb.clauses() {
        for predicate in called(kb, terms, kb.clause(id).body()) {
            let cause = match Provider::of(kb, terms, predicate) {
                Provider::KnowledgeBase | Provider::Failure | Provider::Logic => continue,
                Provider::Library => "comes from the library, which clingo does not have",
                Provider::Closure => "calls a term, which clingo cannot do",
                Provider::Procedure => "has no logical reading",
                Provider::Lacking => "is a predicate of SWI-Prolog",
            };
            let name = match predicate.name {
                symbol::CUT => "the cut (!)".to_owned(),
                symbol::THEN => "if-then-else (->)".to_owned(),
                _ => Printer::new(terms).predicate(predicate),
            };
            return Err(refusal(kb, terms, "clingo", id, format!("{name} {cause}"))
                .hint(":save FILE.pl writes it for SWI-Prolog"));
        }
    }
    Ok(())
}

/// The terms of a rule that stand for themselves, and are not evaluated.
fn data(program: &Program, rule: &Rule) -> Vec<Term> {
    let mut data = program.terms.arguments(rule.head).to_vec();
    Goal::all(&rule.body).for_each(|goal| match *goal {
        Goal::Builtin(Builtin::Compare(_), _) | Goal::Not(..) | Goal::Call(_) => {}
        Goal::Builtin(Builtin::Is, goal) => data.push(program.terms.arguments(goal)[0]),
        Goal::Atom(_, atom) | Goal::Builtin(_, atom) => data.extend(program.terms.arguments(atom)),
    });
    data
}

fn refuse_cycles(program: &Program) -> Result<(), Problem> {
    if let Some(cycle) = program.graph.negative_cycles().next() {
        let denier = cycle.0.iter().find(|(_, polarity)| *polarity == Polarity::Negative);
        let name =
            denier.map(|&(functor, _)| Printer::new(program.terms).predicate(functor)).unwrap_or_default();
        return Err(Problem::new(format!(
            "cannot carry {name} over to clingo: it depends on its own negation"
        ))
        .hint("such a program can have many answer sets, or none; :check shows the cycle"));
    }
    for (node, rules) in program.rules.iter().enumerate() {
        if let Some(rule) = rules
            .iter()
            .find(|rule| wraps_for_ever(program, node, rule) || program.counts_for_ever(node, rule))
        {
            return Err(
                program.refuse(rule.clause, "it has no end of consequences, and clingo would list them all")
            );
        }
    }
    Ok(())
}

/// Whether `rule` builds a larger answer from any answers, as `tree(node(L,R)) ← tree(L) ∧ tree(R)` does.
fn wraps_for_ever(program: &Program, node: usize, rule: &Rule) -> bool {
    let (terms, calls) = (program.terms, program.recursive_calls(node, rule));
    let are_apart = || {
        calls.iter().map(|&call| terms.variables(&[call]).len()).sum::<usize>()
            == terms.variables(&calls).len()
    };
    let is_wrapped = |&call: &Term| terms.is_instance(rule.head, call);
    calls.len() == rule.body.len()
        && are_apart()
        && calls.iter().all(is_wrapped)
        && grows(terms, rule, &calls)
}

/// Whether the head holds a variable of `calls` inside a term, and so differs from one round to the next.
fn grows(terms: &Terms, rule: &Rule, calls: &[Term]) -> bool {
    let is_wrapping = |&call: &Term| {
        let mut pairs = terms.arguments(call).iter().zip(terms.arguments(rule.head));
        pairs.any(|(before, &after)| {
            before
                .as_variable()
                .is_some_and(|variable| after.is_compound() && terms.variables(&[after]).contains(&variable))
        })
    };
    calls.iter().any(is_wrapping)
}

/// Refuses two terms that would become one, and a term that our arithmetic might evaluate and clingo's would not.
fn refuse_ambiguous_terms(program: &Program) -> Result<(), Problem> {
    let terms = program.terms;
    let computes = program.all_rules().flat_map(|rule| Goal::all(&rule.body)).any(
        |goal| matches!(*goal, Goal::Builtin(builtin, goal) if builtin.is_arithmetic() && !goal.is_ground()),
    );
    let (mut names, mut strings) = (FxHashSet::default(), FxHashSet::default());
    for rule in program.all_rules() {
        for term in terms.subterms(&data(program, rule)) {
            let is_double = match terms.view(term) {
                View::Text(text) => strings.insert(text) && names.contains(text),
                View::Name(name) if syntax::is_string(terms, name) => {
                    names.insert(terms.text(name)) && strings.contains(terms.text(name))
                }
                _ => false,
            };
            let shown = || program.show(rule.clause, term);
            let cause = if is_double {
                format!(
                    "{} is both a name and a string here, and clingo would have one string for both",
                    shown()
                )
            } else if computes
                && !terms.is_number(term)
                && !term.is_variable()
                && could_be_evaluated(terms, term)
            {
                format!("clingo would not evaluate {} where a variable stands for it", shown())
            } else {
                continue;
            };
            return Err(program.refuse(rule.clause, cause));
        }
    }
    Ok(())
}

/// Whether `term` has a value where each variable is a number.
fn could_be_evaluated(terms: &Terms, term: Term) -> bool {
    let is_shallow = terms.arguments(term).iter().all(|argument| !argument.is_compound());
    is_shallow && evaluate(terms, term, |_| Term::small(1).unwrap_or(Term::NONE)).is_ok()
}

struct Translation<'a> {
    program: &'a Program<'a>,
    renaming: Renaming,
    /// The name of the predicate that holds of every constant.
    constant: String,
    /// Whether some rule has used that predicate.
    ranges: bool,
}

impl Translation<'_> {
    fn text(mut self) -> Result<String, Problem> {
        let (program, terms, mut rules) = (self.program, self.program.terms, String::new());
        for group in program.rules.iter().filter(|group| !group.is_empty()) {
            rules.push('\n');
            for rule in group {
                rules += &self.rule(rule)?;
            }
        }
        let mut out =
            String::from("% Written by ponens, for clingo. The one answer set holds the consequences.\n");
        if !program.is_datalog() {
            out.push_str("% clingo ends only if they are finite, and its integers wrap round at 32 bits.\n");
        }
        let renaming = |(&name, new)| format!("%   {} is {new}", name_to_source(terms.text(name)));
        section(
            &mut out,
            "clingo cannot read these names, so here:",
            self.renaming.names.iter().map(renaming),
        );
        let predicates = |defined: bool| {
            let all = program.graph.predicates.iter().zip(&program.rules);
            let indicator = |Functor { name, arity }| format!("{}/{arity}", self.renaming.name(terms, name));
            all.filter(move |(_, rules)| rules.is_empty() != defined)
                .map(move |(&functor, _)| indicator(functor))
        };
        section(
            &mut out,
            "These have no clauses, so they are false.",
            predicates(false).map(|name| format!("#defined {name}.")),
        );
        out += &rules;
        if self.ranges {
            let syntax =
                Syntax { terms, renaming: &self.renaming, variables: &[], auxiliaries: &Default::default() };
            let constants = program.constants.iter().map(|&term| syntax.term(term, Place::Data));
            let constants = constants.collect::<Result<Vec<_>, _>>().map_err(Problem::new)?;
            let facts = constants.iter().map(|term| format!("{}({term}).", self.constant));
            let shown = predicates(true).map(|name| format!("#show {name}."));
            section(&mut out, &program.ranging_comment(), facts.chain(shown));
        }
        Ok(out)
    }

    fn rule(&mut self, rule: &Rule) -> Result<String, Problem> {
        let program = self.program;
        let mut unbound = Vec::new();
        self.find_unbound(
            &rule.body,
            program.terms.variables(&[rule.head]),
            FxHashSet::default(),
            &mut unbound,
        );
        if let Some(&variable) = unbound.first().filter(|_| !program.is_datalog()) {
            return Err(program.refuse_unbound(rule.clause, variable));
        }
        self.ranges |= !unbound.is_empty();
        // Only an atom can have `_` under a negation.
        let mut named = unbound.clone();
        let builtins = Goal::all(&rule.body).filter(|goal| matches!(goal, Goal::Builtin(..)));
        named.extend(builtins.flat_map(|goal| goal.outer_variables(program.terms)));
        let syntax = Syntax {
            terms: program.terms,
            renaming: &self.renaming,
            variables: &variable_names(program, rule, &named),
            auxiliaries: &Default::default(),
        };
        let goals = Goals { syntax, constant: &self.constant, unbound: &unbound };
        let text = || {
            let body = goals.conjunction(&rule.body, &program.terms.variables(&[rule.head]), &[], 0)?;
            // A comma would continue a condition.
            let separator = if body.iter().any(|goal| goal.starts_with("#false :")) { ";" } else { "," };
            Ok(writer::rule(&syntax.atom(rule.head)?, &body, separator))
        };
        text().map_err(|cause: String| program.refuse(rule.clause, cause))
    }

    /// Adds to `unbound` the variables of `wanted` and `goals` that neither are `bound` nor get bound by `goals`.
    fn find_unbound(
        &self,
        goals: &[Goal],
        mut wanted: Vec<Variable>,
        mut bound: FxHashSet<Variable>,
        unbound: &mut Vec<Variable>,
    ) {
        let terms = self.program.terms;
        let mut assignments = Vec::new();
        for goal in goals {
            wanted.extend(goal.outer_variables(terms));
            match *goal {
                Goal::Atom(_, atom) => bound.extend(terms.variables(&[atom])),
                Goal::Builtin(builtin @ (Builtin::Is | Builtin::Equal), goal) => {
                    let [left, right] = [0, 1].map(|side| terms.variables(&[terms.arguments(goal)[side]]));
                    assignments.extend((builtin == Builtin::Equal).then(|| (right.clone(), left.clone())));
                    assignments.push((left, right));
                }
                _ => {}
            }
        }
        for variable in wanted {
            while let Some(at) =
                assignments.iter().position(|(_, source)| source.iter().all(|v| bound.contains(v)))
            {
                bound.extend(assignments.swap_remove(at).0);
            }
            unbound.extend(bound.insert(variable).then_some(variable));
        }
        for goal in goals {
            if let Goal::Not(denied, _) = goal {
                self.find_unbound(denied, Vec::new(), bound.clone(), unbound);
            }
        }
    }
}

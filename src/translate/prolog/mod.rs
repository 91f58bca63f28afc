//! The knowledge base as a program for SWI-Prolog.

mod calling;
mod declarations;
mod goals;
mod order;
mod plain;
mod syntax;
mod tabling;

use rustc_hash::{FxHashMap, FxHashSet};

use self::goals::{Used, tests};
use self::order::{Modes, Unbound};
use self::syntax::{OUR_OPERATORS, Syntax};
use super::names::Taken;
use super::rules::{Goal, Program, Rule};
use super::writer::section;
use crate::analysis::{Impurity, any_subterm};
use crate::builtins::prolog::{Claim, claim};
use crate::kb::KnowledgeBase;
use crate::logic::{Functor, Term, Terms, View};
use crate::outcome::Problem;

/// SWI-Prolog has no predicate of more arguments.
const MAX_ARITY: u32 = 1024;

const HEADING: &str =
    "% Written by ponens, for SWI-Prolog.\n:- encoding(utf8).\n:- set_prolog_flag(occurs_check, true).\n";

/// Turns the goals that wait on some variables into plain terms, calls a goal, and lets them wait again.
const SUSPENDING: &str = ":- use_module(library(apply), []).
SUSPENDING(Variables, Goal) :-
    term_attvars(Variables, Watched), apply:maplist(get_attrs, Watched, Attributes),
    term_variables(Watched-Attributes, All), copy_term(All, Copy, Waiting),
    apply:maplist(del_attrs, Watched), Copy = All,
    call(Goal), apply:maplist(user:call, Waiting).";

/// A program that SWI-Prolog runs with the same answers.
pub fn prolog(kb: &KnowledgeBase, terms: &mut Terms) -> Result<String, Problem> {
    if !kb.modules().is_empty() || Impurity::of_all(kb, terms).is_some() {
        return plain::plain(kb, terms);
    }
    Translation::new(&Program::new(kb, terms, "SWI-Prolog")?)?.text()
}

/// The names of the predicates that the translation adds.
struct Helpers {
    ranges: String,
    constant: String,
    detached: String,
    suspending: String,
    holds: String,
}

struct Translation<'a> {
    program: &'a Program<'a>,
    modes: Modes<'a>,
    /// By node.
    tabled: Vec<bool>,
    /// By node, what the predicate is called in Prolog.
    names: Vec<String>,
    helpers: Helpers,
    /// Whether any goal may have to wait while the program runs.
    waits: bool,
}

impl<'a> Translation<'a> {
    fn new(program: &'a Program<'a>) -> Result<Translation<'a>, Problem> {
        let modes = Modes::new(program);
        let unstratified = program.traits.iter().any(|traits| traits.unstratified);
        let mut waits = false;
        for rule in program.all_rules() {
            let steps = modes.order(rule)?;
            let calls = tests(&steps).any(|step| matches!(step.goal, Goal::Call(_)));
            waits |=
                calls || modes.unbound == Unbound::Waits && tests(&steps).any(|step| !step.unsure.is_empty());
            if calls && unstratified {
                return Err(program.refuse(
                    rule.clause,
                    "it calls a variable, where something depends on its own negation",
                ));
            }
            if rule.leaves().iter().any(|&atom| program.terms.arguments(atom).len() > MAX_ARITY as usize) {
                return Err(
                    program.refuse(rule.clause, format!("an atom has more than {MAX_ARITY} arguments"))
                );
            }
        }
        let (predicates, mut taken) = (&program.graph.predicates, Taken::default());
        predicates.iter().for_each(|functor| taken.insert(program.terms.text(functor.name)));
        let mut renamed = FxHashMap::default();
        let name = |(node, functor): (usize, &Functor)| match program.terms.text(functor.name) {
            // The library's clauses come along, so that their goals wait as they do here.
            name if program.is_library(node) && !program.rules[node].is_empty() => {
                taken.fresh(&format!("library_{name}"))
            }
            name if program.is_library(node) => name.to_owned(),
            name if claim(name, functor.arity) == Claim::Fixed => {
                renamed.entry(name).or_insert_with(|| taken.fresh(&format!("{name}_"))).clone()
            }
            name => name.to_owned(),
        };
        let names = predicates.iter().enumerate().map(name).collect();
        let [ranges, constant, detached, suspending, holds] =
            ["ranges", "constant", "detached", "suspending", "holds"].map(|name| taken.fresh(name));
        let (tabled, helpers) =
            (tabling::tabled(program, &modes), Helpers { ranges, constant, detached, suspending, holds });
        Ok(Translation { program, modes, tabled, names, helpers, waits })
    }

    fn is_tabled(&self, functor: Functor) -> bool {
        self.tabled[self.program.node(functor)]
    }

    /// Whether a clause of `node` that calls `functor` may have to wait for more answers in its table.
    fn is_in_recursion(&self, node: usize, functor: Functor) -> bool {
        let components = &self.program.graph.component_of;
        self.is_tabled(functor) && components[self.program.node(functor)] == components[node]
    }

    fn text(&self) -> Result<String, Problem> {
        let (program, mut clauses, mut used) = (self.program, String::new(), Used::default());
        for (node, rules) in program.rules.iter().enumerate().filter(|(_, rules)| !rules.is_empty()) {
            clauses.push('\n');
            if program.kb.own_definition(program.graph.predicates[node]).is_some_and(|own| own.is_dynamic()) {
                clauses += &format!(":- dynamic {}.\n", self.indicator(node));
            }
            if self.tabled[node] {
                clauses += &format!(":- table {}.\n", self.indicator(node));
            }
            for rule in rules {
                clauses += &goals::clause(self, node, rule, &self.modes.order(rule)?, &mut used)
                    .map_err(|cause| program.refuse(rule.clause, cause))?;
            }
        }
        let mut out = String::from(HEADING);
        self.declare(&mut out, &used);
        out += &clauses;
        self.define_helpers(&mut out, &used).map_err(Problem::new)?;
        let notation =
            declarations::operators(program.terms).chain(declarations::double_quotes(program.terms));
        section(&mut out, "For reading queries.", notation);
        Ok(out)
    }

    fn indicator(&self, node: usize) -> String {
        syntax::indicator(&self.names[node], self.program.graph.predicates[node].arity)
    }

    fn declare(&self, out: &mut String, used: &Used) {
        let (program, nodes) =
            (self.program, || (0..self.names.len()).filter(|&node| !self.program.is_library(node)));
        let leaves: Vec<Term> = program.all_rules().flat_map(Rule::leaves).collect();
        for (operator, kind) in OUR_OPERATORS {
            let is_it = |term| matches!(program.terms.view(term), View::Compound(name, _) if program.terms.text(name) == operator);
            if used.calling || any_subterm(program.terms, &leaves, is_it) {
                *out += &format!(":- op({kind}, {operator}).\n");
            }
        }

        let named = |node: usize| (program.graph.predicates[node], self.names[node].as_str());
        declarations::name_clashes(out, program.terms, &Vec::from_iter(nodes().map(named)));

        let undefined = nodes().filter(|&node| program.rules[node].is_empty());
        let declaring = |(functor, name): (Functor, &str)| {
            declarations::dynamic(program.terms, functor, &syntax::indicator(name, functor.arity))
        };
        section(out, "These have no clauses, so they are false.", undefined.map(named).map(declaring));
    }

    fn define_helpers(&self, out: &mut String, used: &Used) -> Result<(), String> {
        let (Program { kb, terms, .. }, Helpers { ranges, constant, detached, suspending, holds }) =
            (self.program, &self.helpers);
        if used.ranging {
            let mut lines = vec![format!(
                "{ranges}(Term) :- term_variables(Term, Unbound), maplist({constant}, Unbound)."
            )];
            let fact = |&term: &Term| {
                Syntax { terms, variables: &[], plain: None }.atom(constant, &[term]).map(|atom| atom + ".")
            };
            lines.extend(self.program.constants.iter().map(fact).collect::<Result<Vec<_>, _>>()?);
            section(out, &self.program.ranging_comment(), lines);
        }
        if used.calling {
            let mut lines = vec![calling::CONNECTIVES.to_owned()];
            lines.extend(used.closures.then(|| calling::CLOSURES.to_owned()));
            lines.extend(used.phrases.then(|| calling::PHRASES.to_owned()));
            let rows = terms.builtin_functors().filter_map(|functor| kb.builtin(terms, functor));
            let mut seen = FxHashSet::default();
            lines.extend(rows.map(calling::builtin).filter(|line| seen.insert(line.clone())));
            lines.iter_mut().for_each(|line| *line = line.replace("HOLDS", holds));
            let general = |name: &str, arity| syntax::general(name, arity, |n| format!("A{n}"));
            for functor in &self.program.procedures {
                let goal = general(terms.text(functor.name), functor.arity);
                lines.push(format!("{holds}({goal}) :- {goal}."));
            }
            for node in (0..self.names.len()).filter(|&node| !self.program.rules[node].is_empty()) {
                let functor = self.program.graph.predicates[node];
                let [ours, theirs] =
                    [terms.text(functor.name), &self.names[node]].map(|name| general(name, functor.arity));
                // One clause does for both copies of a library predicate, and a private one cannot be named.
                let is_public = kb.row(terms, functor).is_some();
                if self.program.is_library(node) && !(is_public && seen.insert(ours.clone())) {
                    continue;
                }
                let goal = if self.tabled[node] { format!("{detached}({theirs})") } else { theirs };
                lines.push(format!("{holds}({ours}) :- {goal}."));
            }
            section(out, "call/1, which reaches the knowledge base and nothing else of Prolog's.", lines);
        }
        if used.suspending {
            let comment = "Makes a recursive call of a tabled predicate. The goals that wait on these variables are\nset aside meanwhile, because tabling would lose them.";
            section(out, comment, [SUSPENDING.replace("SUSPENDING", suspending)]);
        }
        if used.detaching || used.calling {
            let definition =
                format!("{detached}(Goal) :- copy_term_nat(Goal, Copy), call(Copy), Goal = Copy.");
            section(
                out,
                "Calls a tabled predicate without the goals that wait on its variables.",
                [definition],
            );
        }
        Ok(())
    }
}

//! The knowledge base as a program for SWI-Prolog.

mod goals;
mod order;
mod syntax;
mod tabling;

use rustc_hash::FxHashMap;

use self::goals::{Used, each_test};
use self::order::{Modes, Unbound};
use self::syntax::{OUR_OPERATORS, Syntax};
use super::names::Taken;
use super::rules::{Goal, Program, Rule};
use super::writer::section;
use crate::analysis::any_subterm;
use crate::builtins::prolog::{Claim, claim};
use crate::builtins::{Builtin, Row};
use crate::kb::KnowledgeBase;
use crate::logic::{Functor, Term, Terms, View};
use crate::outcome::Problem;

/// SWI-Prolog has no predicate of more arguments.
const MAX_ARITY: u32 = 1024;

/// `call/1` for our connectives and built-ins. HOLDS stands for the name that it is given.
const CALLING: &str = r"HOLDS(G) :- var(G), !, freeze(G, HOLDS(G)).
HOLDS(call(G)) :- HOLDS(G).
HOLDS(A & B) :- HOLDS(A), HOLDS(B).
HOLDS((A, B)) :- HOLDS(A), HOLDS(B).
HOLDS((A ; B)) :- HOLDS(A) ; HOLDS(B).
HOLDS(~(G)) :- when(ground(G), \+ HOLDS(G)).
HOLDS(\+ G) :- HOLDS(~(G)).
HOLDS(not(G)) :- HOLDS(~(G)).";

/// Turns the goals that wait on some variables into plain terms, calls a goal, and lets them wait again.
const SUSPENDING: &str = ":- use_module(library(apply), []).
SUSPENDING(Variables, Goal) :-
    term_attvars(Variables, Watched), apply:maplist(get_attrs, Watched, Attributes),
    term_variables(Watched-Attributes, All), copy_term(All, Copy, Waiting),
    apply:maplist(del_attrs, Watched), Copy = All,
    call(Goal), apply:maplist(user:call, Waiting).";

/// The clause of `CALLING` that runs a built-in once it can be decided.
fn calling_clause(&Row { name, kind, .. }: &Row) -> String {
    match kind {
        Builtin::True => format!("HOLDS({name})."),
        Builtin::Equal => format!("HOLDS(A {name} A)."),
        Builtin::Different => format!("HOLDS(A {name} B) :- dif(A, B)."),
        Builtin::Is => format!("HOLDS(A {name} B) :- when(ground(B), A {name} B)."),
        Builtin::Compare(_) => format!("HOLDS(A {name} B) :- when(ground(A-B), A {name} B)."),
        Builtin::TypeTest(_) => format!("HOLDS({name}(A)) :- freeze(A, {name}(A))."),
    }
}

/// A program that SWI-Prolog runs with the same answers.
pub fn prolog(kb: &KnowledgeBase, terms: &mut Terms) -> Result<String, Problem> {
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
            let mut calls = false;
            each_test(&steps, &mut |step| {
                calls |= matches!(step.goal, Goal::Call(_));
                waits |= calls || modes.unbound == Unbound::Waits && !step.unsure.is_empty();
            });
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
        let name = |functor: &Functor| match program.terms.text(functor.name) {
            name if claim(name, functor.arity) == Claim::Fixed => {
                renamed.entry(name).or_insert_with(|| taken.fresh(&format!("{name}_"))).clone()
            }
            name => name.to_owned(),
        };
        let names = predicates.iter().map(name).collect();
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
            if self.tabled[node] {
                clauses += &format!(":- table {}.\n", self.indicator(node, &self.names[node]));
            }
            for rule in rules {
                clauses += &goals::clause(self, node, rule, &self.modes.order(rule)?, &mut used)
                    .map_err(|cause| program.refuse(rule.clause, cause))?;
            }
        }
        let mut out = String::from(
            "% Written by ponens, for SWI-Prolog.\n:- encoding(utf8).\n:- set_prolog_flag(occurs_check, true).\n",
        );
        self.declare(&mut out, &used);
        out += &clauses;
        self.define_helpers(&mut out, &used).map_err(Problem::new)?;
        Ok(out)
    }

    fn indicator(&self, node: usize, name: &str) -> String {
        format!("{}/{}", syntax::operand(name), self.program.graph.predicates[node].arity)
    }

    /// The most general atom of a predicate, under `name`.
    fn general(&self, node: usize, name: &str, variable: impl Fn(u32) -> String) -> String {
        let arguments: Vec<String> = (1..=self.program.graph.predicates[node].arity).map(variable).collect();
        if arguments.is_empty() {
            syntax::operand(name)
        } else {
            format!("{}({})", syntax::name(name), arguments.join(", "))
        }
    }

    fn own_name(&self, node: usize) -> &str {
        self.program.terms.text(self.program.graph.predicates[node].name)
    }

    fn declare(&self, out: &mut String, used: &Used) {
        let (program, nodes) = (self.program, || 0..self.names.len());
        let leaves: Vec<Term> = program.all_rules().flat_map(Rule::leaves).collect();
        for (operator, kind) in OUR_OPERATORS {
            let is_it = |term| matches!(program.terms.view(term), View::Compound(name, _) if program.terms.text(name) == operator);
            if used.calling || any_subterm(program.terms, &leaves, is_it) {
                *out += &format!(":- op({kind}, {operator}).\n");
            }
        }

        let renamed = nodes().filter(|&node| self.names[node] != self.own_name(node));
        let renaming = |node| {
            format!(
                "%   {} is {}",
                self.indicator(node, self.own_name(node)),
                self.indicator(node, &self.names[node])
            )
        };
        section(out, "Prolog keeps these names for itself, so here:", renamed.map(renaming));

        let standard = nodes().filter(|&node| {
            claim(&self.names[node], program.graph.predicates[node].arity) == Claim::Redefinable
        });
        let redefining = |node: usize| {
            format!(
                ":- redefine_system_predicate({}).",
                self.general(node, &self.names[node], |_| "_".to_owned())
            )
        };
        section(out, "These are the knowledge base's own, and not Prolog's.", standard.map(redefining));

        let undefined = nodes().filter(|&node| program.rules[node].is_empty());
        let declaring = |node: usize| format!(":- dynamic {}.", self.indicator(node, &self.names[node]));
        section(out, "These have no clauses, so they are false.", undefined.map(declaring));
    }

    fn define_helpers(&self, out: &mut String, used: &Used) -> Result<(), String> {
        let (Program { kb, terms, .. }, Helpers { ranges, constant, detached, suspending, holds }) =
            (self.program, &self.helpers);
        if used.ranging {
            let mut lines = vec![format!(
                "{ranges}(Term) :- term_variables(Term, Unbound), maplist({constant}, Unbound)."
            )];
            let fact = |&term: &Term| {
                Syntax { terms, variables: &[] }.atom(constant, &[term]).map(|atom| atom + ".")
            };
            lines.extend(self.program.constants.iter().map(fact).collect::<Result<Vec<_>, _>>()?);
            section(out, &self.program.ranging_comment(), lines);
        }
        if used.calling {
            let mut lines = vec![CALLING.replace("HOLDS", holds)];
            let rows = terms.builtin_functors().filter_map(|functor| kb.builtin(terms, functor));
            lines.extend(rows.map(|row| calling_clause(row).replace("HOLDS", holds)));
            for node in (0..self.names.len()).filter(|&node| !self.program.rules[node].is_empty()) {
                let [ours, theirs] = [self.own_name(node), &self.names[node]]
                    .map(|name| self.general(node, name, |n| format!("A{n}")));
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

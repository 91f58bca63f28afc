//! A procedural program, clause for clause. Its meaning is Prolog's already, so no goal is moved or made to wait.

use std::cell::RefCell;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{self, OUR_OPERATORS, Syntax, Usage};
use super::{HEADING, MAX_ARITY, declarations};
use crate::analysis::calls::{Changes, Provider, called};
use crate::builtins::Role;
use crate::builtins::prolog::{Claim, claim};
use crate::kb::{ClauseId, KnowledgeBase, Module, Qualified};
use crate::logic::{Functor, Term, Terms, View, conjuncts, is_conditional, symbol};
use crate::modules::unqualified;
use crate::outcome::Problem;
use crate::syntax::{ARGUMENT, Position, Printer};
use crate::translate::names::{Taken, readable_names};
use crate::translate::rules::{refusal, refuse_unwritable};
use crate::translate::writer::{self, section};

const SYSTEM: &str = "SWI-Prolog";
/// Names that are fixed only because the translation of a pure program calls them.
const UNUSED_HERE: [&str; 3] = ["maplist", "freeze", "when"];
/// A goal that is longer than this, and is a disjunction, gets a line for each of its parts.
const LONGEST_LINE: usize = 70;

/// The groups of built-ins that SWI-Prolog has only in a library that must be imported.
const IMPORTED_GROUPS: [(&str, &str); 2] =
    [("Grammars", "dcg/basics"), ("Higher-order grammars", "dcg/high_order")];

/// What the terms of a procedural program need besides [`Syntax`].
pub struct Plain<'a> {
    pub kb: &'a KnowledgeBase,
    /// The knowledge base's own predicates that Prolog would not let it define.
    pub renamed: FxHashMap<Functor, String>,
    /// Those of [`OUR_OPERATORS`] that have been written.
    pub operators: RefCell<FxHashSet<&'static str>>,
}

pub fn plain(kb: &KnowledgeBase, terms: &Terms) -> Result<String, Problem> {
    refuse_unwritable(kb, terms, SYSTEM)?;
    let (own, built_in) = predicates(kb, terms);
    let mut taken = Taken::default();
    own.iter().for_each(|functor| taken.insert(terms.text(functor.name)));
    let is_fixed = |functor: &&Functor| {
        let name = terms.text(functor.name);
        claim(name, functor.arity) == Claim::Fixed && !UNUSED_HERE.contains(&name)
    };
    let renamed = own
        .iter()
        .filter(is_fixed)
        .map(|&functor| (functor, taken.fresh(&format!("{}_", terms.text(functor.name)))));
    let plain = Plain { kb, renamed: renamed.collect(), operators: RefCell::default() };
    let name =
        |functor: &Functor| plain.renamed.get(functor).map_or(terms.text(functor.name), String::as_str);
    let indicator = |functor: &Functor| match kb.modules().owner(terms, *functor) {
        Qualified { module: Module::USER, .. } => syntax::indicator(name(functor), functor.arity),
        Qualified { module, functor } => {
            format!(
                "{}:{}",
                syntax::operand(module.text(terms)),
                syntax::indicator(name(&functor), functor.arity)
            )
        }
    };

    let mut clauses = String::new();
    for functor in own.iter().filter(|&&functor| !kb.clauses_for(functor).is_empty()) {
        clauses.push('\n');
        for &id in kb.clauses_for(*functor) {
            clauses += &plain.clause(terms, id).map_err(|cause| refusal(kb, terms, SYSTEM, id, cause))?;
        }
    }

    let mut out = String::from(HEADING);
    let ours = plain.operators.borrow();
    let is_needed =
        |&&(operator, _): &&(&str, &str)| ours.contains(operator) && !terms.operators.is_declared(operator);
    out.extend(
        OUR_OPERATORS
            .iter()
            .filter(is_needed)
            .map(|(operator, kind)| format!(":- op({kind}, {operator}).\n")),
    );
    out.extend(declarations::operators(terms).map(|line| line + "\n"));
    for (group, library) in IMPORTED_GROUPS {
        let is_from_it = |functor: &&Functor| kb.row(terms, **functor).is_some_and(|row| row.group == group);
        let imported = built_in.iter().filter(is_from_it).map(indicator).join(", ");
        if !imported.is_empty() {
            out += &format!(":- use_module(library({library}), [{imported}]).\n");
        }
    }
    out.extend(kb.imports().map(|library| format!(":- use_module(library({})).\n", terms.text(library))));
    let [interfaces, libraries] = declarations::modules(kb, terms);
    section(&mut out, "", interfaces);
    let named: Vec<_> = own.iter().map(|functor| (*functor, name(functor))).collect();
    declarations::name_clashes(&mut out, terms, &named);

    // ponens lets a program change any predicate, and takes one with no clauses to be false.
    let changes = Changes::of(kb, terms);
    let declare = |functor: &Functor| {
        let known = kb.own_definition(*functor);
        // A declaration would hide the predicate that the name may come to mean in another module.
        if known.is_none() && !kb.modules().is_empty() {
            return Vec::new();
        }
        let is_dynamic = known.is_none_or(|known| known.is_dynamic() || known.clauses().is_empty())
            || changes.named.contains(functor)
            || changes.asserts_any
            || changes.retracts_any;
        if let Some(modes) = kb.table_modes(*functor) {
            if kb.modules().owner(terms, *functor).module != Module::USER {
                return Vec::new();
            }
            let unnamed = vec![symbol::ANONYMOUS; functor.arity as usize];
            return vec![format!(":- table {}.", Printer::new(terms).whole().named(&unnamed).goal(modes))];
        }
        let is_tabled = known.is_some_and(|known| known.is_tabled());
        let dynamic = is_dynamic.then(|| declarations::dynamic(terms, *functor, &indicator(functor)));
        dynamic.into_iter().chain(is_tabled.then(|| format!(":- table {}.", indicator(functor)))).collect()
    };
    section(&mut out, "", own.iter().flat_map(declare));
    out += &clauses;
    section(&mut out, "", libraries);

    let is_own = |operator: &str| own.iter().any(|functor| terms.text(functor.name) == operator);
    let connectives = [("&", "'&'(A, B) :- call(A), call(B)"), ("~", "'~'(Goal) :- \\+ Goal")];
    let connectives =
        connectives.into_iter().filter(|&(operator, _)| ours.contains(operator) && !is_own(operator));
    section(
        &mut out,
        "For a term with these connectives that is called. ponens has them already, and refuses the clauses.",
        connectives.map(|(_, clause)| format!(":- catch(assertz(({clause})), _, true).")),
    );
    section(&mut out, "", declarations::double_quotes(terms));
    Ok(out)
}

/// The predicates that are the knowledge base's to define, and the built-ins that it calls.
fn predicates(kb: &KnowledgeBase, terms: &Terms) -> (Vec<Functor>, Vec<Functor>) {
    let heads = kb.clauses().filter_map(|id| terms.functor(kb.clause(id).head));
    let mut own: IndexSet<Functor> =
        heads.chain(kb.predicates().map(|predicate| predicate.functor)).collect();
    let used = kb.clauses().flat_map(|id| called(kb, terms, kb.clause(id).body())).unique();
    let (built_in, undefined): (Vec<_>, _) =
        used.filter(|used| !own.contains(used)).partition(|&used| kb.row(terms, used).is_some());
    own.extend(undefined.into_iter().filter(|&used| Provider::of(kb, terms, used) != Provider::Lacking));
    (own.into_iter().collect(), built_in)
}

impl Plain<'_> {
    fn clause(&self, terms: &Terms, id: ClauseId) -> Result<String, String> {
        let clause = self.kb.written(id);
        if terms.arguments(self.kb.clause(id).head).len() > MAX_ARITY as usize {
            return Err(format!("its head has more than {MAX_ARITY} arguments"));
        }
        let variables = &readable_names(terms, clause.names(), &clause.occurrences(terms));
        let syntax = Syntax { terms, variables, plain: Some(self) };
        let texts =
            |goals: &[Term]| goals.iter().map(|&goal| body_goal(syntax, goal)).collect::<Result<Vec<_>, _>>();
        let is_module = |module| self.kb.modules().all.contains(&module);
        let goals = match *clause.body() {
            [only]
                if let (module, body) = unqualified(terms, Module::USER, only, is_module)
                    && terms.as_pair(body, symbol::COMMA).is_some()
                    && body != only =>
            {
                let goals = texts(&conjuncts(terms, body))?
                    .join(",\n")
                    .replace("\n    ", "\n")
                    .replace('\n', "\n        ");
                vec![format!("{}:(\n        {goals}\n    )", syntax::operand(module.text(terms)))]
            }
            _ => texts(clause.body())?,
        };
        Ok(writer::rule(&goal(syntax, clause.head)?, &goals, ","))
    }
}

fn goal(syntax: Syntax, goal: Term) -> Result<String, String> {
    syntax.term(goal, Usage::Called(Role::GOAL), Position::Operand(ARGUMENT))
}

/// A goal of a body. A long if-then-else or disjunction is laid out as Prolog programmers do.
fn body_goal(syntax: Syntax, whole: Term) -> Result<String, String> {
    let (terms, line) = (syntax.terms, goal(syntax, whole)?);
    if line.len() <= LONGEST_LINE
        || !(terms.as_pair(whole, symbol::OR).is_some() || is_conditional(terms, whole))
    {
        return Ok(line);
    }
    let conjunction = |part: Term| {
        let goals = conjuncts(terms, part).into_iter().map(|part| goal(syntax, part));
        Ok::<_, String>(goals.collect::<Result<Vec<_>, _>>()?.join(",\n        "))
    };
    let (mut branches, mut rest) = (Vec::new(), Some(whole));
    while let Some(next) = rest {
        let pair = terms.as_pair(next, symbol::OR);
        let branch = pair.map_or(next, |(branch, _)| branch);
        rest = pair.map(|(_, rest)| rest);
        branches.push(match terms.view(branch) {
            View::Compound(arrow, &[condition, then]) if is_conditional(terms, branch) => {
                format!("{}\n    {:4}{}", conjunction(condition)?, terms.text(arrow), conjunction(then)?)
            }
            _ => conjunction(branch)?,
        });
    }
    Ok(format!("(   {}\n    )", branches.join("\n    ;   ")))
}

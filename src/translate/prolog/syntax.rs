//! The terms of a rule as SWI-Prolog must see them: with its connectives, functions and names for ours.

use super::plain::Plain;
use crate::analysis::any_subterm;
use crate::builtins::Role;
use crate::logic::Specifier::{Fy, Xfx, Xfy};
use crate::logic::{Connective, Defaults, Fixity, Functor, Operator, Operators, Term, Terms, symbol};
use crate::syntax::{ARGUMENT, Node, Position, Style, Tree, WriteOptions, Writer};

/// Our operators that Prolog lacks. A program that has them in its terms declares them, for the sake of queries.
pub const OUR_OPERATORS: [(&str, &str); 4] =
    [("<-", "1150, xfx"), ("<=", "1120, xfx"), ("&", "950, xfy"), ("~", "900, fy")];

/// The operators that a pure program is written with.
const BASIC_OPERATORS: &str = r"<- <= & = \= is < > =< >= =:= =\= + - * / // mod rem div **";

/// What the program does with a term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    Data,
    Evaluated,
    /// A procedural program calls it or asserts it.
    Called(Role),
}

/// A name that stands alone beside an operator, or as a goal.
pub fn operand(name: &str) -> String {
    let source = Style::Export.name(name);
    if Style::Export.needs_brackets(name, Operators::DEFAULT) { format!("({source})") } else { source.into() }
}

pub fn indicator(name: &str, arity: u32) -> String {
    format!("{}/{arity}", operand(name))
}

/// The most general atom of a predicate.
pub fn general(predicate: &str, arity: u32, variable: impl Fn(u32) -> String) -> String {
    applied(predicate, &(1..=arity).map(variable).collect::<Vec<_>>())
}

fn applied(predicate: &str, arguments: &[String]) -> String {
    let name = Style::Export.name(predicate);
    if arguments.is_empty() { operand(predicate) } else { format!("{name}({})", arguments.join(", ")) }
}

/// Writes the terms of one rule.
#[derive(Clone, Copy)]
pub struct Syntax<'a> {
    pub terms: &'a Terms,
    pub variables: &'a [String],
    /// Present in a procedural program, which is written with all its operators.
    pub plain: Option<&'a Plain<'a>>,
}

impl<'a> Syntax<'a> {
    pub fn atom(self, predicate: &str, arguments: &[Term]) -> Result<String, String> {
        let arguments = arguments.iter().map(|&term| self.term(term, Usage::Data, Position::Alone(ARGUMENT)));
        Ok(applied(predicate, &arguments.collect::<Result<Vec<_>, _>>()?))
    }

    pub fn term(self, term: Term, usage: Usage, position: Position) -> Result<String, String> {
        // A pure program declares its own operators only at its end.
        let operators = if self.plain.is_some() { &self.terms.operators } else { Operators::DEFAULT };
        let data = if let Usage::Called(_) = usage { self.terms.arguments(term) } else { &[term] };
        let is_dot = |own: Functor| own.arity == 2 && self.terms.text(own.name) == ".";
        if any_subterm(self.terms, data, |part| self.terms.functor(part).is_some_and(is_dot)) {
            return Err("SWI-Prolog takes a term with the function symbol '.' for a look-up in a dict".into());
        }
        let mut writer = Writer::new(self, operators, WriteOptions::EXPORT, usize::MAX);
        _ = writer.write((term, usage), position);
        Ok(writer.out)
    }

    /// The infix operator of this name, if the program is written with it. A procedural one has all of Prolog's.
    fn infix(self, name: &str) -> Option<Operator> {
        let basic = || Operators::DEFAULT.get(name, Fixity::Infix, Defaults::Textbook);
        let Some(plain) = self.plain else {
            return basic().filter(|_| BASIC_OPERATORS.split(' ').any(|basic| basic == name));
        };
        let (operators, ours) = (&self.terms.operators, OUR_OPERATORS.iter().find(|ours| ours.0 == name));
        plain.operators.borrow_mut().extend(ours.map(|ours| ours.0));
        // A name in quotes is not read as an operator.
        let is_bare = name == "," || name.is_ascii() && !Style::Prolog.needs_quotes(name);
        (operators.get(name, Fixity::Infix, Defaults::Prolog).filter(|_| is_bare))
            .or_else(|| basic().filter(|_| ours.is_some() && !operators.is_declared(name)))
    }

    /// The predicate that `term` calls, asserts or retracts, if it does.
    fn predicate(self, term: Term, usage: Usage) -> Option<(&'a Plain<'a>, Functor)> {
        let Usage::Called(role) = usage else { return None };
        let (plain, functor) = (self.plain?, self.terms.functor(term)?);
        let with = |extra| Functor { arity: functor.arity + extra, ..functor };
        let extra = match role {
            Role::Asserted | Role::Retracted => 0,
            Role::Grammar if plain.renamed.contains_key(&with(2)) => 2,
            _ => role.extra_arguments()?,
        };
        Some((plain, with(extra)))
    }

    /// Prolog's own spelling of a connective or a control construct.
    fn control(self, term: Term, usage: Usage) -> Option<Node<'a>> {
        let predicate = self.predicate(term, usage)?.1;
        let is_clause = matches!(usage, Usage::Called(Role::Asserted | Role::Retracted));
        Some(match (Connective::named(predicate), predicate.name, predicate.arity) {
            _ if self.terms.functor(term) != Some(predicate) => return None,
            (Some(Connective::And), ..) => Node::operation(",", 1000, Xfy),
            (Some(Connective::Or), ..) => Node::operation(";", 1100, Xfy),
            (Some(Connective::Not), ..) => Node::operation("\\+", 900, Fy),
            (_, symbol::THEN, 2) => Node::operation("->", 1050, Xfy),
            (_, symbol::SOFT_THEN, 2) => Node::operation("*->", 1050, Xfy),
            (_, symbol::NECK | symbol::IF, 2) if is_clause => Node::operation(":-", 1200, Xfx),
            (_, symbol::CUT, 0) => Node::Token("!".into()),
            _ => return None,
        })
    }

    fn role(self, term: Term, usage: Usage, place: usize) -> Role {
        let Some((plain, predicate)) = self.predicate(term, usage) else { return Role::Data };
        Role::of(plain.kb, self.terms, predicate, place)
    }
}

impl<'a> Tree<'a> for Syntax<'a> {
    type Term = (Term, Usage);

    fn node(&self, (term, usage): (Term, Usage)) -> Node<'a> {
        let renamed =
            self.predicate(term, usage).and_then(|(plain, predicate)| plain.renamed.get(&predicate));
        let has_goal = |arity| {
            (0..arity).any(|place| {
                !matches!(self.role(term, usage, place), Role::Data | Role::Lambda | Role::Qualified)
            })
        };
        let (name, arity) = match Node::of(self.terms, term, |index| (&self.variables[index]).into()) {
            _ if let Some(control) = self.control(term, usage) => return control,
            Node::Name(name) => return Node::Name(renamed.map_or(name, String::as_str)),
            Node::Compound(name, arity) if renamed.is_some() || name != ":" && has_goal(arity) => {
                return Node::Compound(renamed.map_or(name, String::as_str), arity);
            }
            // SWI-Prolog's `^` refuses a negative exponent, and its `**` is ours.
            Node::Compound("^", arity) if usage == Usage::Evaluated => ("**", arity),
            // Not every release of SWI-Prolog can evaluate `succ`, so it becomes `+ 1`.
            Node::Compound("plus", 2) | Node::Compound("succ", 1) if usage == Usage::Evaluated => ("+", 2),
            Node::Compound(name, arity) => (name, arity),
            constant => return constant,
        };
        let operator = self.infix(name).filter(|_| arity == 2);
        operator.map_or(Node::Compound(name, arity), |operator| Node::Operation(name, operator))
    }

    fn has_modules(&self) -> bool {
        !self.terms.modules.is_empty()
    }

    fn is_module(&self, (term, _): (Term, Usage)) -> bool {
        self.terms.modules.contains(&term)
    }

    fn argument(&self, (term, usage): (Term, Usage), place: usize) -> (Term, Usage) {
        let role = || self.control(term, usage).map_or_else(|| self.role(term, usage, place), |_| Role::GOAL);
        let usage = if let Usage::Called(_) = usage { Usage::Called(role()) } else { usage };
        // Only `succ` is given an argument that it lacks.
        (self.terms.arguments(term).get(place).copied().or(Term::small(1)).unwrap_or(term), usage)
    }
}

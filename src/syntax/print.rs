//! Stored terms, goals and clauses in the textbook's notation, as text that reads back the same.

use std::fmt::Write;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Position::{Alone, Operand};
use super::dialect::{ARGUMENT, CONJUNCT, TOP};
use super::sharing::own_length;
use super::{Node, Position, Tree, WriteOptions, Writer, abbreviate, name_to_source, spelling};
use crate::logic::Specifier::{Fx, Fy, Xfy};
use crate::logic::{
    Choice, Clause, Defaults, Functor, Operators, Query, Symbol, Term, Terms, Variable, View, symbol,
};

/// How much of a term a message or a step shows, in bytes.
const BRIEF: usize = 400;

/// Writes terms in the textbook's notation.
#[derive(Clone, Copy)]
pub struct Printer<'a> {
    terms: &'a Terms,
    operators: &'a Operators,
    names: Names<'a>,
    /// The length past which the text is cut and ends in `…`.
    limit: usize,
    /// The subterms that are written as names.
    abbreviations: Option<&'a FxHashMap<Term, String>>,
    /// Whether the connectives are spelled as in Prolog.
    is_prolog: bool,
}

#[derive(Clone, Copy)]
enum Names<'a> {
    Symbols(&'a [Symbol]),
    Texts(&'a [String]),
}

/// A term, and how it is to be taken.
#[derive(Clone, Copy)]
pub enum Part {
    /// Its connectives keep their meaning whatever operators are declared.
    Goal(Term),
    /// It is written out even if it has an abbreviation.
    Whole(Term),
    Subterm(Term),
}

impl<'a> Tree<'a> for &Printer<'a> {
    type Term = Part;

    #[inline(always)]
    fn node(&self, part: Part) -> Node<'a> {
        let variable = |index: usize| match self.names {
            Names::Symbols(names) if let Some(&name) = names.get(index) => self.terms.text(name).into(),
            Names::Texts(names) if let Some(name) = names.get(index) => name.into(),
            _ => format!("_{}", index + 1).into(),
        };
        let term = match (part, self.abbreviations) {
            (Part::Goal(goal), _) if let Some(connective) = self.connective(goal) => return connective,
            (Part::Subterm(term), Some(names)) if let Some(name) = names.get(&term) => {
                return Node::Token(name.into());
            }
            (Part::Goal(term) | Part::Whole(term) | Part::Subterm(term), _) => term,
        };
        Node::of(self.terms, term, variable)
    }

    fn has_modules(&self) -> bool {
        !self.terms.modules.is_empty()
    }

    fn is_module(&self, (Part::Goal(term) | Part::Whole(term) | Part::Subterm(term)): Part) -> bool {
        self.terms.modules.contains(&term)
    }

    #[inline(always)]
    fn argument(&self, part: Part, place: usize) -> Part {
        let (Part::Goal(term) | Part::Whole(term) | Part::Subterm(term)) = part;
        let is_goal = matches!(part, Part::Goal(_)) && self.connective(term).is_some();
        let argument = self.terms.arguments(term)[place];
        if is_goal { Part::Goal(argument) } else { Part::Subterm(argument) }
    }
}

impl<'a> Printer<'a> {
    /// A printer for messages, which cuts long terms short. Variables with no name are `_1`, `_2`, ….
    pub fn new(terms: &'a Terms) -> Self {
        Printer {
            terms,
            operators: &terms.operators,
            names: Names::Symbols(&[]),
            limit: BRIEF,
            abbreviations: None,
            is_prolog: false,
        }
    }

    pub fn named(self, names: &'a [Symbol]) -> Self {
        Printer { names: Names::Symbols(names), ..self }
    }

    pub fn named_by(self, names: &'a [String]) -> Self {
        Printer { names: Names::Texts(names), ..self }
    }

    /// Prints in full: for what came from source text, and so is no longer than that was.
    pub fn whole(self) -> Self {
        Printer { limit: usize::MAX, ..self }
    }

    /// Uses no declared operator, so that the text reads back in [`Dialect::Stored`](super::Dialect::Stored).
    pub fn stored(self) -> Self {
        Printer { operators: Operators::DEFAULT, ..self }
    }

    pub fn with_operators(self, operators: &'a Operators) -> Self {
        Printer { operators, ..self }
    }

    /// Writes `:-`, `,` and `\+` if it `is_prolog`.
    pub fn as_prolog(self, is_prolog: bool) -> Self {
        Printer { is_prolog, ..self }
    }

    /// Cuts a term short only past `limit` bytes.
    pub fn up_to(self, limit: usize) -> Self {
        Printer { limit, ..self }
    }

    pub(super) fn abbreviating(self, abbreviations: &'a FxHashMap<Term, String>) -> Self {
        Printer { abbreviations: Some(abbreviations), ..self }
    }

    pub fn term(self, term: Term) -> String {
        self.text(Part::Whole(term), Alone(TOP))
    }

    /// A term as one side of an equation.
    pub fn operand(self, term: Term) -> String {
        self.text(Part::Whole(term), Operand(699))
    }

    /// A term as one part of a body.
    pub fn goal(self, goal: Term) -> String {
        self.text(Part::Goal(goal), Operand(CONJUNCT))
    }

    /// A goal in about so many letters, in which a long argument does not push the later ones out.
    pub fn goal_within(self, goal: Term, letters: usize) -> String {
        let (text, arguments) = (self.goal(goal), self.terms.arguments(goal));
        let name = self.terms.functor(goal).map(|own| self.term(Term::name(own.name))).unwrap_or_default();
        if text.chars().count() <= letters || !text.starts_with(&format!("{name}(")) || arguments.len() > 12 {
            return text;
        }
        let each = self.up_to((letters / arguments.len().max(1)).max(20));
        let arguments: Vec<String> = arguments.iter().map(|&argument| each.operand(argument)).collect();
        format!("{name}({})", arguments.join(", "))
    }

    pub fn goals(self, goals: &[Term]) -> Vec<String> {
        goals.iter().map(|&goal| self.goal(goal)).collect()
    }

    /// Writes a derived term in full, unless sharing makes that vastly longer than the term is.
    /// Returns whether it was written in full.
    pub fn write_value(self, out: &mut String, term: Term) -> bool {
        let start = out.len();
        let mut attempt = |limit| {
            out.truncate(start);
            Printer { limit, ..self }.write(out, Part::Whole(term), Alone(ARGUMENT))
        };
        if attempt(1 << 20) {
            return true;
        }
        let (mut size, mut long) = (0, FxHashSet::default());
        self.terms.walk(&[term], |part| {
            // A long name or number is stored once, however often it is written.
            let length = own_length(self.terms, part);
            let name = self.terms.functor(part).map_or(part, |functor| Term::name(functor.name));
            size += 64 + if length <= BRIEF || long.insert(name) { length } else { 0 };
            true
        });
        attempt(size * 2) || attempt(BRIEF)
    }

    pub fn body(self, goals: &[Term]) -> String {
        let (mut out, and) = (String::new(), if self.is_changed(symbol::AND) { ", " } else { " ∧ " });
        for (position, &goal) in goals.iter().enumerate() {
            if out.len() > self.limit {
                let _ = write!(out, "{and}… ({} more)", goals.len() - position);
                break;
            }
            out.push_str(if position == 0 { "" } else { and });
            self.write(&mut out, Part::Goal(goal), Operand(if goals.len() == 1 { 1149 } else { CONJUNCT }));
        }
        out
    }

    /// `head ← body`, with no period.
    pub fn rule(self, head: Term, body: &[Term]) -> String {
        let arrow = if self.is_changed(symbol::IF) { ":-" } else { "←" };
        let has_arrow = |functor: Functor| {
            functor.arity == 2 && matches!(self.terms.text(functor.name), "<-" | ":-" | "-->")
        };
        let text = self.text(Part::Whole(head), Operand(1149));
        match body {
            // Alone, this fact would be read as a rule.
            [] if self.terms.functor(head).is_some_and(has_arrow) => format!("{text} {arrow} true"),
            [] => text,
            _ => format!("{text} {arrow} {}", self.body(body)),
        }
    }

    /// `X = a, Y = b`.
    pub fn bindings(self, query: &Query, answer: &[Term]) -> String {
        let variables = query.wanted(self.terms).iter().map(|&own| self.named(query.0.names()).term(own));
        variables
            .zip(answer)
            .map(|(variable, &value)| format!("{variable} = {}", self.goal(value)))
            .join(", ")
    }

    /// `yes(X) ← a ∧ b`, which keeps its arrow when its body is empty.
    pub fn answer_clause(self, clause: &Clause) -> String {
        let printer = self.named(clause.names());
        format!("{} ← {}", printer.term(clause.head), printer.body(clause.body())).trim_end().to_owned()
    }

    pub fn clause(self, clause: &Clause) -> String {
        let printer = Printer { names: Names::Symbols(clause.names()), ..self };
        let arrow = if self.is_changed(symbol::IF) { ":-" } else { "←" };
        match Choice::of(self.terms, clause).zip(Choice::conditions(self.terms, clause)) {
            Some((choice, [])) => printer.choice(&choice),
            Some((choice, body)) => format!("{} {arrow} {}", printer.choice(&choice), printer.body(body)),
            None => printer.rule(clause.head, clause.body()),
        }
    }

    /// A clause with its period, as a statement of a file.
    pub fn statement(self, clause: &Clause) -> String {
        let text = self.clause(clause);
        let period = if text.ends_with(spelling::is_symbol_character) { " ." } else { "." };
        let keyword =
            |word: &str| text.strip_prefix(word).is_some_and(|rest| rest.starts_with([' ', '-', '+']));
        let mistakable = !text.starts_with(|c: char| c.is_alphabetic() || c == '\'')
            || text == "create_nogoods"
            || ["tell", "ask", "askable", "assumable", "prob", "observe", "predict"].into_iter().any(keyword);
        let is_choice = Choice::conditions(self.terms, clause).is_some();
        format!("{}{text}{period}", if mistakable && !is_choice { "tell " } else { "" })
    }

    /// `name/arity`, or the name alone for a proposition.
    pub fn predicate(self, functor: Functor) -> String {
        let (text, is_spelled) =
            (self.terms.text(functor.name), self.terms.qualification(functor.name).is_some());
        let name = abbreviate(&if is_spelled { text.into() } else { name_to_source(text) }, 100).into_owned();
        if functor.arity == 0 { name } else { format!("{name}/{}", functor.arity) }
    }

    /// `{X/a, Y/b}`.
    pub fn substitution(self, bindings: impl IntoIterator<Item = (Variable, Term)>) -> String {
        let pair = |(variable, value)| {
            format!("{}/{}", self.term(Term::variable(variable)), self.text(Part::Whole(value), Operand(399)))
        };
        let pairs: Vec<String> = bindings.into_iter().take(BRIEF).map(pair).collect();
        format!("{{{}}}", abbreviate(&pairs.join(", "), self.limit))
    }

    fn text(self, part: Part, position: Position) -> String {
        let mut out = String::new();
        self.write(&mut out, part, position);
        out
    }

    /// Returns whether it was written in full.
    fn write(self, out: &mut String, part: Part, position: Position) -> bool {
        let end = out.len().saturating_add(self.limit);
        let mut writer = Writer::new(&self, self.operators, WriteOptions::TEXTBOOK, end);
        std::mem::swap(out, &mut writer.out);
        let is_whole = writer.write(part, position).is_ok();
        *out = writer.out;
        if !is_whole {
            out.truncate(out.floor_char_boundary(end));
            out.push('…');
        }
        is_whole
    }

    /// Whether the program has given the name of a connective another priority or meaning.
    fn is_changed(self, connective: Symbol) -> bool {
        let name = self.terms.text(connective);
        self.is_prolog
            || self.terms.operators.read_as(connective) != connective
            || self.operators.is_declared(name) && {
                let shape = |table: &Operators| {
                    table.roles(name, Defaults::Textbook).map(|role| role.map(|o| (o.priority, o.specifier)))
                };
                shape(self.operators) != shape(Operators::DEFAULT)
            }
    }

    fn connective(self, goal: Term) -> Option<Node<'a>> {
        let View::Compound(name, operands) = self.terms.view(goal) else { return None };
        let is_operator =
            |own: Functor| self.operators.is_operator(self.terms.text(own.name), Defaults::Textbook);
        Some(match (name, operands) {
            (symbol::AND, [_, _]) if self.is_changed(name) => Node::operation(",", ARGUMENT + 1, Xfy),
            (symbol::AND, [_, _]) => Node::operation("∧", CONJUNCT + 1, Xfy),
            (symbol::OR, [_, _]) => Node::operation(";", 1100, Xfy),
            (symbol::THEN | symbol::SOFT_THEN, [_, _]) => Node::operation(self.terms.text(name), 1050, Xfy),
            (symbol::NOT, [_]) if self.is_changed(name) => Node::operation("\\+", 900, Fy),
            // `~(a, b)` would have two arguments.
            (symbol::NOT, &[inner])
                if self.is_changed(symbol::AND) && self.terms.functor(inner).is_some_and(is_operator) =>
            {
                Node::operation("~", 1, Fx)
            }
            (symbol::NOT, [_]) => Node::Compound("~", 1),
            _ => return None,
        })
    }
}

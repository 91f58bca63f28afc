//! The one writer of terms: which operators it uses, and where brackets and spaces go, in each [`Style`].

use std::borrow::Cow;
use std::fmt::Write;

use super::dialect::{ARGUMENT, TOP};
use super::quoting::{Style, is_alphanumeric, is_symbol};
use super::spelling::is_symbol_character;
use crate::logic::{
    Defaults, Fixity, Number, Operator, Operators, Provenance, Specifier, Symbol, Term, Terms, View,
};

const CONS: &str = "[|]";
const BETWEEN_CHECKS: usize = 1 << 16;
const ITEM: Position = Position::Alone(ARGUMENT);

/// Terms as they are to be shown, one level at a time. They may be stored or on the heap, and may be renamed on the way.
pub trait Tree<'a> {
    type Term: Copy;

    fn node(&self, term: Self::Term) -> Node<'a>;
    fn argument(&self, term: Self::Term, place: usize) -> Self::Term;

    fn has_modules(&self) -> bool {
        false
    }

    fn is_module(&self, _: Self::Term) -> bool {
        false
    }

    /// Asked now and then while a long text is written. If not, the writer ends as it does at its limit.
    fn has_time(&self) -> bool {
        true
    }
}

pub enum Node<'a> {
    /// A token that is spelled already, such as the name of a variable.
    Token(Cow<'a, str>),
    Number(Number),
    Text(&'a str),
    Name(&'a str),
    /// With its arity.
    Compound(&'a str, usize),
    /// A compound term whose name is spelled already, with its module.
    Qualified(&'a str, usize),
    /// A compound term that is written with this operator and with spaces, whatever the options say.
    Operation(&'a str, Operator),
}

impl<'a> Node<'a> {
    pub fn operation(name: &'a str, priority: u16, specifier: Specifier) -> Node<'a> {
        Node::Operation(name, Operator { priority, specifier, provenance: Provenance::Standard })
    }

    /// The node of a stored term. `variable` names a variable by its number.
    #[inline(always)]
    pub fn of(terms: &'a Terms, term: Term, variable: impl FnOnce(usize) -> Cow<'a, str>) -> Node<'a> {
        match terms.view(term) {
            View::Variable(unnamed) => Node::Token(variable(unnamed.index())),
            View::Number(number) => Node::Number(number),
            View::Text(text) => Node::Text(text),
            View::Name(name) => Node::named(terms, name, 0),
            View::Compound(name, arguments) => Node::named(terms, name, arguments.len()),
        }
    }

    #[inline(always)]
    pub fn named(terms: &'a Terms, name: Symbol, arity: usize) -> Node<'a> {
        match (terms.qualification(name), arity) {
            (None, 0) => Node::Name(terms.text(name)),
            (None, _) => Node::Compound(terms.text(name), arity),
            (Some(_), 0) => Node::Token(terms.text(name).into()),
            (Some(_), _) => Node::Qualified(terms.text(name), arity),
        }
    }
}

/// A style, and the options of `write_term/2`.
#[derive(Clone, Copy)]
pub struct WriteOptions {
    pub style: Style,
    pub is_quoted: bool,
    /// Whether a space follows each comma.
    pub is_spaced: bool,
    pub ignores_operators: bool,
    /// Whether `{a}` is written as `{}(a)`.
    pub ignores_braces: bool,
    /// Whether `[a]` is written as `'[|]'(a,[])`.
    pub ignores_lists: bool,
    /// Whether a term on the heap has `B` for `'$VAR'(1)`.
    pub numbers_variables: bool,
    pub most_depth: usize,
}

impl WriteOptions {
    pub const PLAIN: Self = Self {
        style: Style::Prolog,
        is_quoted: false,
        is_spaced: false,
        ignores_operators: false,
        ignores_braces: false,
        ignores_lists: false,
        numbers_variables: false,
        most_depth: usize::MAX,
    };
    pub const WRITE: Self = Self { numbers_variables: true, ..Self::PLAIN };
    pub const QUOTED: Self = Self { is_quoted: true, ..Self::PLAIN };
    pub const WRITEQ: Self = Self { is_quoted: true, ..Self::WRITE };
    pub const CANONICAL: Self = Self { ignores_operators: true, ignores_braces: true, ..Self::QUOTED };
    pub const TEXTBOOK: Self = Self { style: Style::Textbook, is_spaced: true, ..Self::QUOTED };
    pub const EXPORT: Self = Self { style: Style::Export, is_spaced: true, ..Self::CANONICAL };
}

/// Where a term stands, with the highest priority that it may have there without brackets.
#[derive(Clone, Copy)]
pub enum Position {
    /// By itself, or as an argument.
    Alone(u16),
    /// Beside an operator, where a name that is an operator needs brackets too.
    Operand(u16),
}

pub struct TooLong;

pub struct Writer<'a, T: Tree<'a>> {
    tree: T,
    operators: &'a Operators,
    options: WriteOptions,
    pub out: String,
    /// The length that `out` may reach.
    limit: usize,
    /// Work that left no text, and counts against the limit too.
    spent: usize,
    /// The length, with that work, at which to look at the limit and the time next.
    next_check: usize,
    /// The prefix operator that was the last token.
    prefix: Option<&'a str>,
    tasks: Vec<Task<'a, T::Term>>,
}

/// How an operator is shown, and what stands between it and its operands.
type Spelling<'a> = (&'a str, &'static str);

/// The last number is the depth of the term, counting from 1.
enum Task<'a, Term> {
    Term(Term, Position, usize),
    /// The arguments from this place up to this arity, and the closing bracket.
    Arguments(Term, usize, usize, usize),
    /// What is left of a list.
    Tail(Term, usize),
    Infix(Spelling<'a>),
    Postfix(Spelling<'a>),
    Close(char),
}

impl<'a, T: Tree<'a>> Writer<'a, T> {
    pub fn new(tree: T, operators: &'a Operators, options: WriteOptions, limit: usize) -> Self {
        Writer {
            tree,
            operators,
            options,
            out: String::new(),
            limit,
            spent: 0,
            next_check: limit.min(BETWEEN_CHECKS),
            prefix: None,
            tasks: Vec::new(),
        }
    }

    /// After [`TooLong`], `out` has the beginning of the term.
    pub fn write(&mut self, term: T::Term, position: Position) -> Result<(), TooLong> {
        self.tasks.clear();
        self.term(term, position, 1);
        while self.spend(0).is_ok()
            && let Some(task) = self.tasks.pop()
        {
            self.step(task);
        }
        self.spend(0)
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), TooLong> {
        self.spent += steps;
        let length = self.out.len() + self.spent;
        if length > self.next_check {
            if length > self.limit || !self.tree.has_time() {
                return Err(TooLong);
            }
            self.next_check = self.limit.min(length + BETWEEN_CHECKS);
        }
        Ok(())
    }

    fn step(&mut self, task: Task<'a, T::Term>) {
        match task {
            Task::Term(term, position, depth) => self.term(term, position, depth),
            Task::Arguments(_, place, arity, _) if place == arity => self.out.push(')'),
            Task::Arguments(term, place, arity, depth) => {
                if place > 0 {
                    self.comma();
                }
                self.tasks.push(Task::Arguments(term, place + 1, arity, depth));
                self.term(self.tree.argument(term, place), ITEM, depth);
            }
            Task::Tail(tail, depth) => match self.tree.node(tail) {
                Node::Name("[]") => self.out.push(']'),
                Node::Compound(CONS, 2) if depth <= self.options.most_depth => {
                    self.comma();
                    self.tasks.push(Task::Tail(self.tree.argument(tail, 1), depth + 1));
                    self.term(self.tree.argument(tail, 0), ITEM, depth);
                }
                _ => {
                    self.out.push('|');
                    self.tasks.extend([Task::Close(']'), Task::Term(tail, ITEM, depth)]);
                }
            },
            Task::Infix((",", _)) => self.comma(),
            Task::Infix(("|", _)) => self.out.push_str(if self.options.is_spaced { "| " } else { "|" }),
            Task::Infix((name, gap)) | Task::Postfix((name, gap)) => {
                self.out.push_str(gap);
                // SWI-Prolog puts a space after an infix operator only if one had to go before it.
                if (self.token(name) || !gap.is_empty()) && matches!(task, Task::Infix(_)) {
                    self.out.push(' ');
                }
            }
            Task::Close(bracket) => self.out.push(bracket),
        }
    }

    #[inline(always)]
    fn comma(&mut self) {
        self.out.push_str(if self.options.is_spaced { ", " } else { "," });
    }

    /// Prolog's style has a space only where two tokens would run together. Returns whether one had to go before this.
    #[inline(always)]
    fn token(&mut self, text: &str) -> bool {
        let needs_space = self.options.style == Style::Prolog && self.would_stick(text);
        if needs_space {
            self.out.push(' ');
        }
        self.out.push_str(text);
        needs_space
    }

    fn would_stick(&mut self, text: &str) -> bool {
        let Some(first) = text.chars().next() else {
            self.spent += 1;
            return false;
        };
        let after_prefix = |prefix| matches!(first, '(' | '{') || prefix == "-" && first.is_ascii_digit();
        let sticks =
            |last| is_alphanumeric(last) && is_alphanumeric(first) || is_symbol(last) && is_symbol(first);
        self.prefix.take().is_some_and(after_prefix) || self.out.chars().next_back().is_some_and(sticks)
    }

    fn needs_quotes(&self, name: &str) -> bool {
        self.options.is_quoted && self.options.style.needs_quotes(name)
    }

    /// The name of a compound term, and its opening bracket.
    pub fn functor(&mut self, name: &str) {
        match (self.options.style, name) {
            (Style::Export, "-" | "~") => self.token(name),
            (style @ (Style::Textbook | Style::Export), "[]" | "{}") => self.token(&style.quote(name, '\'')),
            (style, _) if self.needs_quotes(name) => self.token(&style.quote(name, '\'')),
            _ => self.token(name),
        };
        self.out.push('(');
        self.prefix = None;
    }

    fn term(&mut self, term: T::Term, position: Position, depth: usize) {
        let WriteOptions { style, most_depth, .. } = self.options;
        let node = if depth > most_depth { Node::Token("...".into()) } else { self.tree.node(term) };
        let depth = depth + 1;
        let operator = match node {
            Node::Operation(_, operator) => Some(operator),
            Node::Compound(name, arity) => self.operator(term, name, arity),
            _ => None,
        };
        let (Position::Alone(room) | Position::Operand(room)) = position;
        let is_ambiguous = matches!(position, Position::Operand(_))
            && match &node {
                Node::Name(name) => style.needs_brackets(name, self.operators),
                Node::Number(number) => style == Style::Export && number.to_float() < 0.0,
                _ => false,
            };
        if is_ambiguous || operator.is_some_and(|operator| operator.priority > room) {
            self.token("(");
            self.tasks.push(Task::Close(')'));
        }
        match (node, operator) {
            (Node::Token(text), _) => _ = self.token(&text),
            (Node::Number(number), _) => _ = write!(self.out, "{number}"),
            (Node::Text(text), _) if self.options.is_quoted => _ = self.token(&style.quote(text, '"')),
            (Node::Text(text), _) => {
                self.prefix = None;
                self.out.push_str(text);
            }
            (Node::Name(name), _) if self.needs_quotes(name) => _ = self.token(&style.quote(name, '\'')),
            (Node::Name(name), _) => _ = self.token(name),
            (Node::Qualified(name, arity), _) => {
                self.token(name);
                self.out.push('(');
                self.tasks.push(Task::Arguments(term, 0, arity, depth));
            }
            (Node::Operation(name, operator), _) => self.operation(term, (name, " "), operator, depth),
            (Node::Compound(name, _), Some(operator)) => {
                self.operation(term, self.spelling(term, name, operator), operator, depth)
            }
            (Node::Compound(CONS, 2), _) if !self.options.ignores_lists => {
                self.token("[");
                self.tasks.push(Task::Tail(self.tree.argument(term, 1), depth + 1));
                self.tasks.push(Task::Term(self.tree.argument(term, 0), ITEM, depth));
            }
            (Node::Compound("{}", 1), _) if !self.options.ignores_braces => {
                self.token("{");
                let inner = Task::Term(self.tree.argument(term, 0), Position::Alone(TOP), depth);
                self.tasks.extend([Task::Close('}'), inner]);
            }
            (Node::Compound(name, arity), _) => {
                self.functor(name);
                self.tasks.push(Task::Arguments(term, 0, arity, depth));
            }
        }
    }

    fn operation(&mut self, term: T::Term, spelling: Spelling<'a>, operator: Operator, depth: usize) {
        let (mut spelling, mut operator) = (spelling, operator);
        if spelling.0 == ":" && self.tree.has_modules() {
            // Its operands must read back whether the colon is then Prolog's or the textbook's.
            operator.priority = operator.priority.min(600);
            spelling.1 = if self.is_qualified(term, operator) { "" } else { spelling.1 };
        }
        let (name, gap) = spelling;
        let left = |term| Task::Term(term, Position::Operand(operator.left()), depth);
        let right = |term| Task::Term(term, Position::Operand(operator.right()), depth);
        let first = self.tree.argument(term, 0);
        match operator.specifier.fixity() {
            Fixity::Infix => {
                self.tasks.extend([right(self.tree.argument(term, 1)), Task::Infix(spelling), left(first)])
            }
            Fixity::Postfix => self.tasks.extend([Task::Postfix(spelling), left(first)]),
            Fixity::Prefix => {
                self.tasks.push(right(first));
                self.token(name);
                self.out.push_str(gap);
                self.prefix = Some(name);
            }
        }
    }

    /// Whether `term` is `module:goal`, and needs no spaces.
    fn is_qualified(&self, term: T::Term, colon: Operator) -> bool {
        if colon.specifier.fixity() != Fixity::Infix || !self.tree.is_module(self.tree.argument(term, 0)) {
            return false;
        }
        let goal = self.tree.argument(term, 1);
        let operator = match self.tree.node(goal) {
            Node::Compound(name, arity) => self.operator(goal, name, arity),
            Node::Operation(_, operator) => Some(operator),
            _ => None,
        };
        operator.is_some_and(|operator| operator.priority > colon.right()) || self.begins_plainly(goal)
    }

    fn spelling(&self, term: T::Term, name: &'a str, operator: Operator) -> Spelling<'a> {
        let operand = |place| self.tree.argument(term, place);
        match (operator.specifier.fixity(), name) {
            _ if self.options.style == Style::Prolog => (name, ""),
            (Fixity::Prefix, _) if name.starts_with(is_symbol_character) && self.is_simple(operand(0)) => {
                (name, if self.begins_plainly(operand(0)) { "" } else { " " })
            }
            (Fixity::Infix, "..") if self.begins_plainly(operand(1)) => (name, ""),
            _ if operator.provenance == Provenance::Declared || name.starts_with(char::is_alphabetic) => {
                (name, " ")
            }
            (Fixity::Infix, "<-") => ("←", " "),
            (Fixity::Infix, "&") => ("∧", " "),
            (Fixity::Infix, _) if operator.priority < 700 && self.begins_plainly(operand(1)) => (name, ""),
            _ => (name, " "),
        }
    }

    /// The operator with which the compound `term`, of this name and arity, is written.
    pub fn operator(&self, term: T::Term, name: &str, arity: usize) -> Option<Operator> {
        if arity > 2 || self.options.ignores_operators || matches!(name, CONS | "{}") {
            return None;
        }
        let [prefix, infix, postfix] = self.roles(name);
        if arity == 2 {
            return infix;
        }
        if self.options.style != Style::Textbook {
            return prefix.or(postfix);
        }
        // A default prefix operator needs a simple operand: `~a` and `-X`, but `-(1)` and `~(a ∧ b)`.
        let operand = self.tree.argument(term, 0);
        let fits = |prefix: &Operator| {
            let is_own = prefix.provenance == Provenance::Declared && infix.is_none();
            prefix.priority < TOP && (is_own || self.is_simple(operand))
        };
        let is_operator = |name| self.operators.is_operator(name, Defaults::TextbookFirst);
        let follows_operator = || matches!(self.tree.node(operand), Node::Name(name) if is_operator(name));
        prefix.filter(fits).or(postfix.filter(|_| infix.is_none() && !follows_operator()))
    }

    /// A name in quotes is not read as an operator, so one that needs them is not written as one.
    #[inline]
    fn roles(&self, name: &str) -> [Option<Operator>; 3] {
        let is_textbook = self.options.style == Style::Textbook;
        let is_quoted = self.operators.is_declared(name)
            && self.needs_quotes(name)
            && name != ".."
            && (is_textbook || name != "|");
        let defaults = if is_textbook { Defaults::Textbook } else { Defaults::Prolog };
        if is_quoted { [None; 3] } else { self.operators.roles(name, defaults) }
    }

    /// Whether `term` is no number, and has no operator at its top.
    fn is_simple(&self, term: T::Term) -> bool {
        let is_operator = |name| self.operators.is_operator(name, Defaults::Textbook);
        match self.tree.node(term) {
            Node::Name(name) => !is_operator(name) && !name.starts_with(is_symbol_character),
            Node::Compound(name, _) => !is_operator(name),
            Node::Token(_) | Node::Text(_) | Node::Qualified(..) => true,
            Node::Number(_) | Node::Operation(..) => false,
        }
    }

    /// Whether the text of `term` is sure not to begin with a symbol, which would stick to an operator.
    fn begins_plainly(&self, mut term: T::Term) -> bool {
        for _ in 0..8 {
            match self.tree.node(term) {
                Node::Number(number) => return number.to_float() >= 0.0,
                Node::Compound(name, arity) => match (arity, self.roles(name)) {
                    (2, [_, Some(_), _]) | (1, [_, None, Some(_)]) => term = self.tree.argument(term, 0),
                    _ => return !name.starts_with(is_symbol_character),
                },
                _ => return true,
            }
        }
        false
    }
}

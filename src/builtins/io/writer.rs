//! Terms on the heap to text, as SWI-Prolog writes them: with a space only where two tokens would run together.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::spelling::{self, is_alphanumeric, is_symbol};
use crate::builtins::{Call, Exception};
use crate::logic::heap::{Cell, Heap, Shape};
use crate::logic::{Defaults, Fixity, Functor, Number, Operator, Terms, symbol};

pub const ARGUMENT: u16 = 999;
pub const TOP: u16 = 1200;

/// The options of `write_term/2`.
#[derive(Clone)]
pub struct Style {
    pub is_quoted: bool,
    pub ignores_operators: bool,
    /// Whether `{a}` is written as `{}(a)`.
    pub ignores_braces: bool,
    /// Whether `[a]` is written as `'[|]'(a,[])`.
    pub ignores_lists: bool,
    /// Whether `'$VAR'(1)` is written as `B`.
    pub numbers_variables: bool,
    /// Whether a space follows each comma.
    pub is_spaced: bool,
    pub most_depth: usize,
    pub priority: u16,
    pub names: FxHashMap<Cell, String>,
}

impl Default for Style {
    fn default() -> Style {
        Style {
            is_quoted: false,
            ignores_operators: false,
            ignores_braces: false,
            ignores_lists: false,
            numbers_variables: false,
            is_spaced: false,
            most_depth: usize::MAX,
            priority: TOP,
            names: FxHashMap::default(),
        }
    }
}

impl Style {
    pub fn write() -> Style {
        Style { numbers_variables: true, ..Style::default() }
    }

    pub fn writeq() -> Style {
        Style { is_quoted: true, ..Style::write() }
    }
}

/// `A`, `B`, … `Z`, `A1`, ….
pub fn letter_name(number: u64) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    if number < 26 { letter.into() } else { format!("{letter}{}", number / 26) }
}

impl Call<'_> {
    pub(super) fn term_text(&mut self, term: Cell, style: &Style) -> Result<String, Exception> {
        let mut writer = Writer::new(self.heap, self.terms, style, self.most_text());
        let text = writer.write(term, style.priority).map(|()| writer.out);
        let text = text.map_err(|TooLong| self.too_much_text())?;
        self.heap.fuel -= text.len() as i64;
        Ok(text)
    }

    /// Names the variables `A`, `B`, …, but `_` where one occurs only once.
    pub(super) fn letter_names(&mut self, term: Cell) -> Result<FxHashMap<Cell, String>, Exception> {
        let (mut names, mut next) = (FxHashMap::default(), 0..);
        for (variable, count) in self.occurrences(term)? {
            let name = if count == 1 { "_".to_owned() } else { letter_name(next.next().unwrap_or(0)) };
            names.insert(variable, name);
        }
        Ok(names)
    }

    /// Each variable, in order, with the number of times that it would be written.
    pub(super) fn occurrences(&mut self, term: Cell) -> Result<Vec<(Cell, usize)>, Exception> {
        let (mut counts, mut pending, mut steps) = (FxHashMap::<Cell, usize>::default(), vec![term], 0);
        while let Some(cell) = pending.pop() {
            let cell = self.heap.deref(cell).shared();
            if cell.is_variable() {
                *counts.entry(cell).or_default() += 1;
            }
            steps += self.heap.arguments(cell).len();
            if steps > self.most_text() / 2 {
                return Err(self.too_much_text());
            }
            pending.extend(self.heap.arguments(cell).iter().filter(|part| !part.is_immediate()));
        }
        self.heap.fuel -= steps as i64;
        let variables = self.heap.variables(term).into_iter().map(Cell::shared);
        Ok(variables.map(|variable| (variable, counts.get(&variable).copied().unwrap_or(0))).collect())
    }

    pub(super) fn canonical_text(&mut self, term: Cell) -> Result<String, Exception> {
        let names = self.letter_names(term)?;
        let style = Style {
            is_quoted: true,
            ignores_operators: true,
            ignores_braces: true,
            names,
            ..Style::default()
        };
        self.term_text(term, &style)
    }
}

pub struct TooLong;

pub struct Writer<'a> {
    heap: &'a Heap,
    terms: &'a Terms,
    style: &'a Style,
    pub out: String,
    /// The bytes that may still be written. Each step counts as at least one.
    room: usize,
    /// The prefix operator that was the last token.
    prefix: Option<&'a str>,
}

/// Each has the depth of its term, counting from 1.
enum Task<'a> {
    /// With the highest priority that it may have without brackets.
    Term(Cell, u16, usize),
    /// The same, where an operator that stands for itself needs brackets.
    Operand(Cell, u16, usize),
    /// The arguments that are left, and the closing bracket.
    Arguments(&'a [Cell], usize),
    Tail(Cell, usize),
    Infix(&'a str),
    Name(&'a str),
    Close(&'static str),
}

impl<'a> Writer<'a> {
    pub fn new(heap: &'a Heap, terms: &'a Terms, style: &'a Style, room: usize) -> Self {
        Writer { heap, terms, style, out: String::new(), room, prefix: None }
    }

    /// After [`TooLong`], `out` has the beginning of the term.
    pub fn write(&mut self, term: Cell, priority: u16) -> Result<(), TooLong> {
        let mut tasks = Vec::new();
        let mut next = Some(Task::Term(term, priority, 1));
        while let Some(task) = next {
            let before = self.out.len();
            self.step(task, &mut tasks);
            self.spend((self.out.len() - before).max(1))?;
            next = tasks.pop();
        }
        Ok(())
    }

    pub fn spend(&mut self, bytes: usize) -> Result<(), TooLong> {
        self.room = self.room.checked_sub(bytes).ok_or(TooLong)?;
        Ok(())
    }

    fn step(&mut self, task: Task<'a>, tasks: &mut Vec<Task<'a>>) {
        match task {
            Task::Term(_, _, depth) | Task::Operand(_, _, depth) if depth > self.style.most_depth => {
                self.token("...");
            }
            Task::Operand(cell, ..) if self.is_operator(cell) => {
                self.token("(");
                tasks.extend([Task::Close(")"), Task::Term(cell, TOP, 0)]);
            }
            Task::Term(cell, room, depth) | Task::Operand(cell, room, depth) => {
                self.term(cell, room, depth, tasks)
            }
            Task::Arguments([], _) => self.out.push(')'),
            Task::Arguments([next, rest @ ..], depth) => {
                self.comma();
                tasks.extend([Task::Arguments(rest, depth), Task::Term(*next, ARGUMENT, depth)]);
            }
            Task::Tail(tail, depth) => match self.heap.as_pair(tail, symbol::CONS) {
                None if self.heap.deref(tail) == Cell::NIL => self.out.push(']'),
                Some((item, rest)) if depth <= self.style.most_depth => {
                    self.comma();
                    tasks.extend([Task::Tail(rest, depth + 1), Task::Term(item, ARGUMENT, depth)]);
                }
                _ => {
                    self.out.push('|');
                    tasks.extend([Task::Close("]"), Task::Term(tail, ARGUMENT, depth)]);
                }
            },
            Task::Infix(",") => self.comma(),
            Task::Infix("|") => self.out.push_str(if self.style.is_spaced { "| " } else { "|" }),
            Task::Infix(name) => {
                if self.token(&self.name(name)) {
                    self.out.push(' ');
                }
            }
            Task::Name(name) => drop(self.token(&self.name(name))),
            Task::Close(bracket) => self.out.push_str(bracket),
        }
    }

    fn comma(&mut self) {
        self.out.push_str(if self.style.is_spaced { ", " } else { "," });
    }

    /// Returns whether a space had to go before it.
    pub fn token(&mut self, text: &str) -> bool {
        let Some(first) = text.chars().next() else { return false };
        let after_prefix = |prefix| matches!(first, '(' | '{') || prefix == "-" && first.is_ascii_digit();
        let sticks =
            |last| is_alphanumeric(last) && is_alphanumeric(first) || is_symbol(last) && is_symbol(first);
        let needs_space =
            self.prefix.take().is_some_and(after_prefix) || self.out.chars().next_back().is_some_and(sticks);
        self.out.push_str(if needs_space { " " } else { "" });
        self.out.push_str(text);
        needs_space
    }

    pub fn name(&self, name: &'a str) -> Cow<'a, str> {
        if self.style.is_quoted { spelling::quoted_name(name) } else { name.into() }
    }

    fn is_operator(&self, cell: Cell) -> bool {
        let name = self.heap.deref(cell).as_name();
        name.map(|name| self.terms.text(name))
            .is_some_and(|name| name == "." || self.terms.operators.is_operator(name, Defaults::Prolog))
    }

    /// The operator as which this functor is written.
    pub fn operator(&self, functor: Functor) -> Option<Operator> {
        if self.style.ignores_operators || functor.arity > 2 {
            return None;
        }
        let [prefix, infix, postfix] =
            self.terms.operators.roles(self.terms.text(functor.name), Defaults::Prolog);
        if functor.arity == 2 { infix } else { prefix.or(postfix) }
    }

    fn term(&mut self, cell: Cell, room: u16, depth: usize, tasks: &mut Vec<Task<'a>>) {
        let text = match self.heap.shape(cell) {
            Shape::Variable => {
                let variable = self.heap.deref(cell).shared();
                self.style
                    .names
                    .get(&variable)
                    .map_or_else(|| format!("_{}", variable.address()).into(), Cow::from)
            }
            Shape::Number(number) => spelling::number(&number).into(),
            Shape::Name(name) => self.name(self.terms.text(name)),
            Shape::Text(text) if self.style.is_quoted => spelling::quoted(self.terms.text(text), '"').into(),
            Shape::Text(text) => {
                self.prefix = None;
                return self.out.push_str(self.terms.text(text));
            }
            Shape::Compound(functor) => match self.numbered_variable(cell, functor) {
                Some(name) => name.into(),
                None => return self.compound(cell, functor, room, depth + 1, tasks),
            },
        };
        self.token(&text);
    }

    fn numbered_variable(&self, cell: Cell, functor: Functor) -> Option<String> {
        (self.style.numbers_variables && functor.arity == 1 && self.terms.text(functor.name) == "$VAR")
            .then_some(())?;
        match self.heap.shape(self.heap.arguments(cell)[0]) {
            Shape::Number(Number::Integer(number)) if number < 0 => {
                Some(format!("S_{}", number.unsigned_abs()))
            }
            Shape::Number(Number::Integer(number)) => Some(letter_name(number.unsigned_abs())),
            Shape::Name(name) => {
                let name = self.terms.text(name);
                let is_variable = name.starts_with(|c: char| c == '_' || c.is_uppercase());
                (is_variable && name.chars().all(is_alphanumeric)).then(|| name.to_owned())
            }
            _ => None,
        }
    }

    /// `depth` is that of the arguments.
    fn compound(&mut self, cell: Cell, functor: Functor, room: u16, depth: usize, tasks: &mut Vec<Task<'a>>) {
        let (name, operator) = (self.terms.text(functor.name), self.operator(functor));
        if operator.is_some_and(|operator| operator.priority > room) {
            self.token("(");
            tasks.push(Task::Close(")"));
        }
        match (self.heap.arguments(cell), operator) {
            (&[item, rest], _) if functor.name == symbol::CONS && !self.style.ignores_lists => {
                self.token("[");
                tasks.extend([Task::Tail(rest, depth + 1), Task::Term(item, ARGUMENT, depth)]);
            }
            (&[inner], _) if functor.name == symbol::BRACES && !self.style.ignores_braces => {
                self.token("{");
                tasks.extend([Task::Close("}"), Task::Term(inner, TOP, depth)]);
            }
            (&[left, right], Some(infix)) => tasks.extend([
                Task::Operand(right, infix.right(), depth),
                Task::Infix(name),
                Task::Operand(left, infix.left(), depth),
            ]),
            (&[operand], Some(prefix)) if prefix.specifier.fixity() == Fixity::Prefix => {
                self.token(&self.name(name));
                self.prefix = Some(name);
                tasks.push(Task::Operand(operand, prefix.right(), depth));
            }
            (&[operand], Some(postfix)) => {
                tasks.extend([Task::Name(name), Task::Operand(operand, postfix.left(), depth)])
            }
            ([first, rest @ ..], _) => {
                self.token(&self.name(name));
                self.out.push('(');
                self.prefix = None;
                tasks.extend([Task::Arguments(rest, depth), Task::Term(*first, ARGUMENT, depth)]);
            }
            ([], _) => {}
        }
    }
}

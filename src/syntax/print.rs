//! Terms back to text that reads as the same terms.

use std::borrow::Cow;
use std::fmt::Write;

use super::lexer::{self, Kind};
use super::operators::{self, ARGUMENT, CONJUNCT, TOP};
use super::spelling;
use crate::logic::{Clause, Functor, Symbol, Term, Terms, Variable, View, symbol};

/// How much of a term a message or a step shows, in bytes.
const BRIEF: usize = 400;

/// Writes terms in the textbook's notation.
#[derive(Clone, Copy)]
pub struct Printer<'a> {
    terms: &'a Terms,
    names: Names<'a>,
    /// The length past which the text is cut and ends in `…`.
    limit: usize,
}

#[derive(Clone, Copy)]
enum Names<'a> {
    Symbols(&'a [Symbol]),
    Texts(&'a [String]),
}

enum Task<'a> {
    /// A term, and the highest priority that it may have without brackets.
    Term(Term, u16),
    /// An argument or list item, where an operator may stand alone.
    Item(Term),
    /// What is left of a list.
    Tail(Term),
    Text(&'a str),
}

impl<'a> Printer<'a> {
    /// A printer for messages, which cuts long terms short. Variables with no name are `_1`, `_2`, ….
    pub fn new(terms: &'a Terms) -> Self {
        Printer { terms, names: Names::Symbols(&[]), limit: BRIEF }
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

    /// Cuts a term short only past `limit` bytes.
    pub fn up_to(self, limit: usize) -> Self {
        Printer { limit, ..self }
    }

    pub fn term(self, term: Term) -> String {
        self.text(Task::Term(term, TOP))
    }

    /// A term as one part of a body.
    pub fn goal(self, goal: Term) -> String {
        self.text(Task::Term(goal, CONJUNCT))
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
            Printer { limit, ..self }.write(out, Task::Item(term))
        };
        if attempt(1 << 20) {
            return true;
        }
        let mut size = 0;
        self.terms.walk(&[term], |part| {
            size += 64
                + match self.terms.view(part) {
                    View::Name(name) | View::Compound(name, _) => self.terms.text(name).len(),
                    View::Text(text) => text.len(),
                    View::Number(number) => number.bits() as usize / 3,
                    View::Variable(_) => 0,
                };
            true
        });
        attempt(size * 2) || attempt(BRIEF)
    }

    pub fn body(self, goals: &[Term]) -> String {
        let mut out = String::new();
        for (position, &goal) in goals.iter().enumerate() {
            if out.len() > self.limit {
                let _ = write!(out, " ∧ … ({} more)", goals.len() - position);
                break;
            }
            out.push_str(if position == 0 { "" } else { " ∧ " });
            self.write(&mut out, Task::Term(goal, if goals.len() == 1 { 1149 } else { CONJUNCT }));
        }
        out
    }

    /// `head ← body`, with no period.
    pub fn rule(self, head: Term, body: &[Term]) -> String {
        let head = self.text(Task::Term(head, 1149));
        if body.is_empty() { head } else { format!("{head} ← {}", self.body(body)) }
    }

    pub fn clause(self, clause: &Clause) -> String {
        Printer { names: Names::Symbols(clause.names()), ..self }.rule(clause.head, clause.body())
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
        format!("{}{text}{period}", if mistakable { "tell " } else { "" })
    }

    /// `name/arity`, or the name alone for a proposition.
    pub fn predicate(self, functor: Functor) -> String {
        let name = abbreviate(&name_to_source(self.terms.text(functor.name)), 100).into_owned();
        if functor.arity == 0 { name } else { format!("{name}/{}", functor.arity) }
    }

    /// `{X/a, Y/b}`.
    pub fn substitution(self, bindings: impl IntoIterator<Item = (Variable, Term)>) -> String {
        let pair = |(variable, value)| {
            format!("{}/{}", self.term(Term::variable(variable)), self.text(Task::Term(value, 399)))
        };
        format!(
            "{{{}}}",
            abbreviate(
                &bindings.into_iter().take(BRIEF).map(pair).collect::<Vec<_>>().join(", "),
                self.limit
            )
        )
    }

    fn text(self, task: Task<'a>) -> String {
        let mut out = String::new();
        self.write(&mut out, task);
        out
    }

    fn write(self, out: &mut String, first: Task<'a>) -> bool {
        let start = out.len();
        let mut tasks = Vec::new();
        let mut next = Some(first);
        while let Some(task) = next {
            match task {
                Task::Text(text) => out.push_str(text),
                Task::Item(term) => match term.as_name() {
                    Some(name) => out.push_str(&name_to_source(self.terms.text(name))),
                    None => self.write_term(out, term, ARGUMENT, &mut tasks),
                },
                Task::Term(term, room) => self.write_term(out, term, room, &mut tasks),
                Task::Tail(tail) => match self.terms.as_pair(tail, symbol::CONS) {
                    Some((item, rest)) => {
                        tasks.extend([Task::Tail(rest), Task::Item(item), Task::Text(", ")])
                    }
                    None if tail == Term::name(symbol::NIL) => out.push(']'),
                    None => tasks.extend([Task::Text("]"), Task::Item(tail), Task::Text("|")]),
                },
            }
            if out.len() - start > self.limit {
                out.truncate(out.floor_char_boundary(start + self.limit));
                out.push('…');
                return false;
            }
            next = tasks.pop();
        }
        true
    }

    fn write_term(self, out: &mut String, term: Term, room: u16, tasks: &mut Vec<Task<'a>>) {
        match self.terms.view(term) {
            View::Variable(variable) => match self.names {
                Names::Symbols(names) if let Some(&name) = names.get(variable.index()) => {
                    out.push_str(self.terms.text(name))
                }
                Names::Texts(names) if let Some(name) = names.get(variable.index()) => out.push_str(name),
                _ => drop(write!(out, "_{}", variable.0 + 1)),
            },
            View::Number(number) => drop(write!(out, "{number}")),
            View::Text(text) => out.push_str(&quote(text, '"')),
            View::Name(name) => {
                let source = name_to_source(self.terms.text(name));
                if room < TOP
                    && (operators::is_operator(&source) || source.starts_with(spelling::is_symbol_character))
                {
                    let _ = write!(out, "({source})");
                } else {
                    out.push_str(&source);
                }
            }
            View::Compound(symbol::CONS, &[item, rest]) => {
                tasks.extend([Task::Tail(rest), Task::Item(item), Task::Text("[")])
            }
            View::Compound(symbol::BRACES, &[inner]) => {
                tasks.extend([Task::Text("}"), Task::Term(inner, TOP), Task::Text("{")])
            }
            View::Compound(name, arguments) => {
                self.write_compound(out, self.terms.text(name), arguments, room, tasks)
            }
        }
    }

    fn write_compound(
        self,
        out: &mut String,
        name: &'a str,
        arguments: &[Term],
        room: u16,
        tasks: &mut Vec<Task<'a>>,
    ) {
        let mut bracket = |priority| {
            if priority > room {
                out.push('(');
                tasks.push(Task::Text(")"));
            }
        };
        match *arguments {
            [left, right] if let Some(operator) = operators::infix(name) => {
                bracket(operator.priority);
                let tight = operator.priority < 700
                    && !name.starts_with(char::is_alphabetic)
                    && self.begins_plainly(right);
                let gap = if tight { "" } else { " " };
                let shown = match name {
                    "<-" => "←",
                    "&" => "∧",
                    _ => name,
                };
                let before = if name == "," { "" } else { gap };
                let (left, right) = (Task::Term(left, operator.left), Task::Term(right, operator.right));
                tasks.extend([right, Task::Text(gap), Task::Text(shown), Task::Text(before), left]);
            }
            [operand] if let Some(operator) = self.as_prefix(name, operand) => {
                bracket(operator.priority);
                let gap = if name != "not" && self.begins_plainly(operand) { "" } else { " " };
                tasks.extend([Task::Term(operand, operator.right), Task::Text(gap), Task::Text(name)]);
            }
            _ => {
                out.push_str(&if matches!(name, "[]" | "{}") {
                    quote(name, '\'').into()
                } else {
                    name_to_source(name)
                });
                tasks.push(Task::Text(")"));
                for (position, &argument) in arguments.iter().enumerate().rev() {
                    tasks.extend([Task::Item(argument), Task::Text(if position == 0 { "(" } else { ", " })]);
                }
            }
        }
    }

    /// A prefix operator is written as one only before a simple operand: `~a` and `-X`, but `-(1)`, `~(a ∧ b)`.
    fn as_prefix(self, name: &str, operand: Term) -> Option<operators::Operator> {
        let simple = match self.terms.view(operand) {
            View::Name(inner) => is_plain(self.terms.text(inner)),
            View::Compound(inner, _) => !operators::is_operator(self.terms.text(inner)),
            View::Variable(_) | View::Text(_) => true,
            View::Number(_) => false,
        };
        operators::prefix(name).filter(|operator| simple && operator.priority < TOP)
    }

    /// Whether the text of `term` is sure not to begin with a symbol, which would stick to an operator.
    fn begins_plainly(self, mut term: Term) -> bool {
        for _ in 0..8 {
            term = match self.terms.view(term) {
                View::Number(number) => return number.to_float() >= 0.0,
                View::Compound(name, &[left, _]) if operators::infix(self.terms.text(name)).is_some() => left,
                View::Compound(name, _) => {
                    return !self.terms.text(name).starts_with(spelling::is_symbol_character);
                }
                _ => return true,
            };
        }
        false
    }
}

fn is_plain(name: &str) -> bool {
    !operators::is_operator(name) && !name.starts_with(spelling::is_symbol_character)
}

/// A name as it is written: in quotes unless it reads back without them.
pub fn name_to_source(name: &str) -> Cow<'_, str> {
    let simple = name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_');
    let reads_back = || {
        let token = lexer::token_at(name, 0);
        let symbolic = token.kind == Kind::Symbolic && (name == "=.." || !name.contains('.'));
        (token.kind == Kind::Word || symbolic) && token.source(name) == name && token.spelling(name) == name
    };
    if simple || matches!(name, "[]" | "{}") || reads_back() { name.into() } else { quote(name, '\'').into() }
}

/// Characters that could move the cursor or reorder a line if they reached a terminal.
fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
}

fn push_escaped(out: &mut String, c: char) {
    match c {
        '\n' => out.push_str("\\n"),
        '\t' => out.push_str("\\t"),
        '\r' => out.push_str("\\r"),
        _ if is_control(c) => drop(write!(out, "\\x{:X}\\", c as u32)),
        _ => out.push(c),
    }
}

/// `text` between two of `mark`, with the escapes that Prolog also reads.
pub fn quote(text: &str, mark: char) -> String {
    let mut out = String::from(mark);
    for c in text.chars() {
        if c == mark || c == '\\' {
            out.push('\\');
        }
        push_escaped(&mut out, c);
    }
    out.push(mark);
    out
}

pub fn escape_controls(text: &str) -> Cow<'_, str> {
    if !text.contains(is_control) {
        return text.into();
    }
    let mut out = String::new();
    text.chars().for_each(|c| push_escaped(&mut out, c));
    out.into()
}

/// At most `most` characters of `text`, and `…` if there were more.
pub fn abbreviate(text: &str, most: usize) -> Cow<'_, str> {
    text.char_indices().nth(most).map_or(text.into(), |(at, _)| format!("{}…", &text[..at]).into())
}

/// Respells our notation in ASCII. Users' names, quoted or not, keep their characters.
pub fn to_ascii(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let mut out = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        let in_word = out.ends_with(spelling::continues_word);
        let quoted = (matches!(c, '\'' | '"') && !in_word).then(|| lexer::token_at(rest, 0));
        let length = quoted
            .filter(|token| token.kind != Kind::UnclosedQuote)
            .map_or(c.len_utf8(), |token| token.span.end);
        out.push_str(match c {
            '←' => "<-",
            '∧' => "&",
            '…' => "...",
            '⊨' => "|=",
            '⊭' => "|/=",
            '✓' => "+",
            '✗' => "x",
            '│' | '├' => "|",
            '└' => "`",
            '─' => "-",
            '┼' | '┬' => "+",
            _ => &rest[..length],
        });
        rest = &rest[length..];
    }
    out.into()
}

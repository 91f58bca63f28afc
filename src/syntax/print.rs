//! Terms back to text that reads as the same terms.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::dialect::{ARGUMENT, CONJUNCT, TOP};
use super::{abbreviate, name_to_source, quote, spelling};
use crate::logic::{
    Clause, Defaults, Fixity, Functor, Operator, Operators, Provenance, Symbol, Term, Terms, Variable, View,
    symbol,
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

enum Task<'a> {
    /// A term, and the highest priority that it may have without brackets.
    Term(Term, u16),
    /// The same for a goal, whose connectives must keep their meaning whatever operators are declared.
    Goal(Term, u16),
    /// An argument or list item, where an operator may stand alone.
    Item(Term),
    /// What is left of a list.
    Tail(Term),
    Text(&'a str),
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

    /// A term as an operand of `=`, even if it has an abbreviation itself.
    pub(super) fn definition(self, term: Term) -> String {
        let (mut out, mut tasks) = (String::new(), Vec::new());
        self.write_term(&mut out, term, 699, &mut tasks);
        tasks.into_iter().rev().for_each(|task| _ = self.write(&mut out, task));
        out
    }

    pub fn term(self, term: Term) -> String {
        self.text(Task::Term(term, TOP))
    }

    /// A term as one side of an equation.
    pub fn operand(self, term: Term) -> String {
        self.text(Task::Term(term, 699))
    }

    /// A term as one part of a body.
    pub fn goal(self, goal: Term) -> String {
        self.text(Task::Goal(goal, CONJUNCT))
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
                let _ = write!(out, "{}… ({} more)", self.and().0, goals.len() - position);
                break;
            }
            out.push_str(if position == 0 { "" } else { self.and().0 });
            self.write(&mut out, Task::Goal(goal, if goals.len() == 1 { 1149 } else { CONJUNCT }));
        }
        out
    }

    /// `head ← body`, with no period.
    pub fn rule(self, head: Term, body: &[Term]) -> String {
        let arrow = if self.is_changed(symbol::IF) { ":-" } else { "←" };
        let has_arrow = |functor: Functor| {
            functor.arity == 2 && matches!(self.terms.text(functor.name), "<-" | ":-" | "-->")
        };
        let text = self.text(Task::Term(head, 1149));
        match body {
            // Alone, this fact would be read as a rule.
            [] if self.terms.functor(head).is_some_and(has_arrow) => format!("{text} {arrow} true"),
            [] => text,
            _ => format!("{text} {arrow} {}", self.body(body)),
        }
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
                Task::Item(term) | Task::Term(term, _) | Task::Tail(term)
                    if let Some(name) = self.abbreviations.and_then(|names| names.get(&term)) =>
                {
                    out.extend(if let Task::Tail(_) = task { ["|", name, "]"] } else { ["", name, ""] });
                }
                Task::Item(term) => match term.as_name() {
                    Some(name) => out.push_str(&name_to_source(self.terms.text(name))),
                    None => self.write_term(out, term, ARGUMENT, &mut tasks),
                },
                Task::Term(term, room) => self.write_term(out, term, room, &mut tasks),
                Task::Goal(goal, room) => self.write_goal(out, goal, room, &mut tasks),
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

    /// What stands between the parts of a body, and its priority.
    fn and(self) -> (&'static str, u16) {
        if self.is_changed(symbol::AND) { (", ", ARGUMENT + 1) } else { (" ∧ ", CONJUNCT + 1) }
    }

    fn operator(self, name: &str, fixity: Fixity) -> Option<Operator> {
        // A name in quotes is not read as an operator.
        let operator = self.operators.get(name, fixity, Defaults::Textbook)?;
        (operator.provenance != Provenance::Declared || name_to_source(name) == name).then_some(operator)
    }

    fn is_operator(self, name: &str) -> bool {
        self.operators.is_operator(name, Defaults::Textbook)
    }

    fn write_goal(self, out: &mut String, goal: Term, room: u16, tasks: &mut Vec<Task<'a>>) {
        let (left, right, between, priority) = match self.terms.view(goal) {
            View::Compound(symbol::AND, &[left, right]) => (left, right, self.and().0, self.and().1),
            View::Compound(symbol::OR, &[left, right]) => (left, right, " ; ", 1100),
            View::Compound(symbol::THEN, &[left, right]) => (left, right, " -> ", 1050),
            View::Compound(symbol::SOFT_THEN, &[left, right]) => (left, right, " *-> ", 1050),
            View::Compound(symbol::NOT, &[inner]) if self.is_changed(symbol::NOT) => {
                return tasks.extend([Task::Goal(inner, 900), Task::Text("\\+ ")]);
            }
            View::Compound(symbol::NOT, &[inner]) if !self.is_simple(inner) && inner.is_compound() => {
                let room = if self.is_changed(symbol::AND) { TOP - 1 } else { ARGUMENT };
                return tasks.extend([
                    Task::Text(")"),
                    Task::Goal(inner, room),
                    Task::Text(if room > ARGUMENT { "~ (" } else { "~(" }),
                ]);
            }
            _ => return self.write_term(out, goal, room, tasks),
        };
        if priority > room {
            out.push('(');
            tasks.push(Task::Text(")"));
        }
        tasks.extend([Task::Goal(right, priority), Task::Text(between), Task::Goal(left, priority - 1)]);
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
                    && (self.is_operator(&source) || source.starts_with(spelling::is_symbol_character))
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
            [left, right] if let Some(operator) = self.operator(name, Fixity::Infix) => {
                bracket(operator.priority);
                let tight = operator.priority < 700
                    && operator.provenance != Provenance::Declared
                    && !name.starts_with(char::is_alphabetic)
                    && self.begins_plainly(right);
                let gap = if tight { "" } else { " " };
                let shown = match name {
                    _ if operator.provenance == Provenance::Declared => name,
                    "<-" => "←",
                    "&" => "∧",
                    _ => name,
                };
                let before = if name == "," { "" } else { gap };
                let (left, right) = (Task::Term(left, operator.left()), Task::Term(right, operator.right()));
                tasks.extend([right, Task::Text(gap), Task::Text(shown), Task::Text(before), left]);
            }
            [operand] if let Some(operator) = self.as_prefix(name, operand) => {
                bracket(operator.priority);
                let tight = name.starts_with(spelling::is_symbol_character) && self.begins_plainly(operand);
                let gap = if tight && self.is_simple(operand) { "" } else { " " };
                tasks.extend([Task::Term(operand, operator.right()), Task::Text(gap), Task::Text(name)]);
            }
            [operand]
                if let Some(operator) = self.as_postfix(name)
                    && !self.is_any_operator(operand) =>
            {
                bracket(operator.priority);
                tasks.extend([Task::Text(name), Task::Text(" "), Task::Term(operand, operator.left())]);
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

    /// A default prefix operator is written as one only before a simple operand: `~a` and `-X`, but `-(1)`, `~(a ∧ b)`.
    fn as_prefix(self, name: &str, operand: Term) -> Option<Operator> {
        let operator = self.operator(name, Fixity::Prefix).filter(|operator| operator.priority < TOP)?;
        let is_own =
            operator.provenance == Provenance::Declared && self.operator(name, Fixity::Infix).is_none();
        (is_own || self.is_simple(operand)).then_some(operator)
    }

    fn as_postfix(self, name: &str) -> Option<Operator> {
        self.operator(name, Fixity::Postfix).filter(|_| self.operator(name, Fixity::Infix).is_none())
    }

    fn is_any_operator(self, term: Term) -> bool {
        term.as_name()
            .is_some_and(|name| self.operators.is_operator(self.terms.text(name), Defaults::TextbookFirst))
    }

    fn is_simple(self, operand: Term) -> bool {
        match self.terms.view(operand) {
            View::Name(name) => {
                let name = self.terms.text(name);
                !self.is_operator(name) && !name.starts_with(spelling::is_symbol_character)
            }
            View::Compound(name, _) => !self.is_operator(self.terms.text(name)),
            View::Variable(_) | View::Text(_) => true,
            View::Number(_) => false,
        }
    }

    /// Whether the text of `term` is sure not to begin with a symbol, which would stick to an operator.
    fn begins_plainly(self, mut term: Term) -> bool {
        for _ in 0..8 {
            term = match self.terms.view(term) {
                View::Number(number) => return number.to_float() >= 0.0,
                View::Compound(name, &[left, _])
                    if self.operator(self.terms.text(name), Fixity::Infix).is_some() =>
                {
                    left
                }
                View::Compound(name, &[left]) if self.as_postfix(self.terms.text(name)).is_some() => left,
                View::Compound(name, _) => {
                    return !self.terms.text(name).starts_with(spelling::is_symbol_character);
                }
                _ => return true,
            };
        }
        false
    }
}

//! Tokens to terms, by operator precedence on an explicit stack.
//!
//! ```text
//! term    = operand { infix operand }
//! operand = { prefix } primary
//! primary = variable | number | string | name | name "(" term { "," term } ")" | "(" term ")"
//!         | "[" [ term { "," term } [ "|" term ] ] "]" | "{" [ term ] "}"
//! ```

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::lexer::{self, Kind, Token};
use super::operators::{self, Operator, TOP};
use super::{Span, SyntaxError};
use crate::logic::{MAX_DIGITS, Number, Symbol, Term, Terms, Variable, symbol};

/// How deeply brackets may nest.
pub const MAX_NESTING: usize = 1_000_000;

pub type Parsed<T> = Result<T, SyntaxError>;

/// Reads one text from start to end. Terms read since the statement began share their variables.
pub struct Parser<'a> {
    pub(super) text: &'a str,
    pub terms: &'a mut Terms,
    /// The next token.
    pub(super) token: Token,
    /// The last token taken.
    pub(super) previous: Token,
    /// Where the present statement begins.
    pub(super) start: usize,
    pub(super) names: Vec<Symbol>,
    pub(super) numbers: FxHashMap<Symbol, Variable>,
}

/// Something begun and not yet finished.
enum Open {
    Prefix(Symbol, Operator),
    Infix(Term, Symbol, Operator),
    Bracket,
}

#[derive(Clone, Copy)]
struct Bracket {
    shape: Shape,
    at: Span,
    /// Where its items begin on the stack of finished items.
    first_item: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Group,
    Arguments(Symbol),
    List,
    ListTail,
    Braces,
}

impl Shape {
    fn closer(self) -> char {
        match self {
            Shape::Group | Shape::Arguments(_) => ')',
            Shape::List | Shape::ListTail => ']',
            Shape::Braces => '}',
        }
    }
}

#[derive(Default)]
struct Stack {
    open: Vec<Open>,
    brackets: Vec<Bracket>,
    items: Vec<Term>,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, terms: &'a mut Terms) -> Parser<'a> {
        Parser::at(text, 0, terms)
    }

    /// A parser that goes on from byte `position`, where another left off.
    pub fn at(text: &'a str, position: usize, terms: &'a mut Terms) -> Parser<'a> {
        let token = lexer::token_at(text, position);
        let previous = Token { kind: Kind::Period, span: Span::new(position, position), ..token };
        Parser {
            text,
            terms,
            token,
            previous,
            start: token.span.start,
            names: Vec::new(),
            numbers: FxHashMap::default(),
        }
    }

    /// The names of the variables read in this statement, by number.
    pub fn names(&self) -> &[Symbol] {
        &self.names
    }

    pub(super) fn advance(&mut self) -> Token {
        self.previous = self.token;
        self.token = self.after(self.token);
        self.previous
    }

    pub(super) fn after(&self, token: Token) -> Token {
        lexer::token_at(self.text, token.span.end)
    }

    pub fn term(&mut self) -> Parsed<Term> {
        self.read(false)
    }

    /// One bracketed term or name, leaving whatever follows it.
    pub fn primary(&mut self) -> Parsed<Term> {
        self.read(true)
    }

    fn read(&mut self, only_primary: bool) -> Parsed<Term> {
        let mut stack = Stack::default();
        loop {
            let Some(mut term) = self.operand(&mut stack)? else { continue };
            loop {
                let bracket = stack.brackets.last().copied();
                if bracket.is_none() && (only_primary || self.line_ends_statement()) {
                    return Ok(self.reduce(&mut stack, term, TOP).0);
                }
                if let Some((name, operator)) = self.infix(bracket.map(|bracket| bracket.shape)) {
                    let (left, priority) = self.reduce(&mut stack, term, operator.left);
                    let room = match stack.open.last() {
                        Some(Open::Prefix(_, outer) | Open::Infix(_, _, outer)) => outer.right,
                        _ => TOP,
                    };
                    if priority > operator.left || operator.priority > room {
                        return Err(self.operator_clash());
                    }
                    self.advance();
                    stack.open.push(Open::Infix(left, name, operator));
                    break;
                }
                term = self.reduce(&mut stack, term, TOP).0;
                let Some(bracket) = bracket else { return Ok(term) };
                stack.items.push(term);
                match (self.token.kind, bracket.shape) {
                    (Kind::Punctuation(','), Shape::Arguments(_) | Shape::List) => {}
                    (Kind::Punctuation('|'), Shape::List) => {
                        stack.brackets.pop();
                        stack.brackets.push(Bracket { shape: Shape::ListTail, ..bracket });
                    }
                    (Kind::Punctuation(found), shape) if found == shape.closer() => {
                        self.advance();
                        term = self.close(&mut stack, bracket);
                        continue;
                    }
                    _ => return Err(self.unclosed(bracket.at, bracket.shape.closer())),
                }
                self.advance();
                break;
            }
        }
    }

    /// Finishes the open operators whose priority is at most `limit`.
    fn reduce(&mut self, stack: &mut Stack, mut term: Term, limit: u16) -> (Term, u16) {
        let mut priority = 0;
        loop {
            (term, priority) = match stack.open.last() {
                Some(&Open::Prefix(name, operator)) if operator.priority <= limit => {
                    (self.terms.compound(name, &[term]), operator.priority)
                }
                Some(&Open::Infix(left, name, operator)) if operator.priority <= limit => {
                    (self.terms.compound(name, &[left, term]), operator.priority)
                }
                _ => return (term, priority),
            };
            stack.open.pop();
        }
    }

    fn close(&mut self, stack: &mut Stack, bracket: Bracket) -> Term {
        let items = &stack.items[bracket.first_item..];
        let last = items.len() - 1;
        let term = match bracket.shape {
            Shape::Group => items[last],
            Shape::Arguments(name) => self.terms.compound(name, items),
            Shape::List => self.terms.list(items, Term::name(symbol::NIL)),
            Shape::ListTail => self.terms.list(&items[..last], items[last]),
            Shape::Braces => self.terms.compound(symbol::BRACES, items),
        };
        stack.items.truncate(bracket.first_item);
        stack.brackets.pop();
        stack.open.pop();
        term
    }

    fn infix(&mut self, inside: Option<Shape>) -> Option<(Symbol, Operator)> {
        let separates = matches!(inside, Some(Shape::Arguments(_) | Shape::List | Shape::ListTail));
        let name = match self.token.kind {
            Kind::Punctuation(',') if !separates => ",".into(),
            Kind::Punctuation('|') if !separates => ";".into(),
            Kind::Word | Kind::Symbolic => self.token.spelling(self.text),
            _ => return None,
        };
        operators::infix(&name).map(|operator| (self.terms.symbol(&name), operator))
    }

    /// Takes a whole operand and returns it, or opens a bracket or prefix operator and returns nothing.
    fn operand(&mut self, stack: &mut Stack) -> Parsed<Option<Term>> {
        let token = self.token;
        let source = token.source(self.text);
        let term = match token.kind {
            Kind::Variable => self.variable()?,
            Kind::Number => self.number(false)?,
            Kind::Text => {
                let text = self.unquote()?;
                self.terms.string(&text)
            }
            Kind::Word | Kind::Symbolic | Kind::QuotedName => return self.name(stack),
            Kind::Punctuation(open @ ('[' | '{')) => {
                let (shape, empty) =
                    if open == '[' { (Shape::List, symbol::NIL) } else { (Shape::Braces, symbol::BRACES) };
                if self.after(token).kind != Kind::Punctuation(shape.closer()) {
                    return self.open(stack, shape);
                }
                self.advance();
                Term::name(empty)
            }
            Kind::Punctuation('(') => return self.open(stack, Shape::Group),
            // `e <- .` is a fact.
            Kind::Period if matches!(stack.open[..], [Open::Infix(_, symbol::IF | symbol::NECK, _)]) => {
                return Ok(Some(Term::name(symbol::TRUE)));
            }
            _ => return Err(self.missing_operand(source)),
        };
        self.advance();
        Ok(Some(term))
    }

    fn open(&mut self, stack: &mut Stack, shape: Shape) -> Parsed<Option<Term>> {
        let at = self.advance().span;
        if stack.brackets.len() >= MAX_NESTING {
            return Err(SyntaxError::new(at, format!("brackets nest more than {MAX_NESTING} deep")));
        }
        let bracket = Bracket { shape, at, first_item: stack.items.len() };
        stack.brackets.push(bracket);
        stack.open.push(Open::Bracket);
        Ok(None)
    }

    fn name(&mut self, stack: &mut Stack) -> Parsed<Option<Term>> {
        let spelling = self.token.spelling(self.text);
        let name =
            if self.token.kind == Kind::QuotedName { self.unquote()?.into() } else { spelling.clone() };
        let name = self.terms.symbol(&name);
        let next = self.after(self.token);
        if next.kind == Kind::Punctuation('(') && !next.spaced {
            self.advance();
            return self.open(stack, Shape::Arguments(name));
        }
        if spelling == "-" && next.kind == Kind::Number && !next.spaced {
            self.advance();
            let number = self.number(true)?;
            self.advance();
            return Ok(Some(number));
        }
        let awaited = next.kind == Kind::End && (!stack.open.is_empty() || name == symbol::NOT);
        match operators::prefix(&spelling) {
            Some(mut operator) if self.begins_term(next) || awaited => {
                // As the operand of a tighter operator, as in `X = ~a`, it binds that tightly too.
                if let Some(Open::Prefix(_, outer) | Open::Infix(_, _, outer)) = stack.open.last() {
                    operator.priority = operator.priority.min(outer.right);
                    operator.right = operator.right.min(outer.right);
                }
                self.advance();
                stack.open.push(Open::Prefix(name, operator));
                Ok(None)
            }
            None if operators::infix(&spelling).is_some() && self.is_plain_operand(next) => {
                Err(self.missing_operand(self.token.source(self.text)))
            }
            _ => {
                self.advance();
                Ok(Some(Term::name(name)))
            }
        }
    }

    fn is_plain_operand(&self, token: Token) -> bool {
        self.begins_term(token) && !token.begins_line && !operators::is_operator(&token.spelling(self.text))
    }

    /// Whether `token`, after a prefix operator or a keyword, begins its operand.
    pub(super) fn begins_term(&self, token: Token) -> bool {
        match token.kind {
            Kind::Period | Kind::End | Kind::Punctuation(')' | ']' | '}' | ',' | '|') => false,
            Kind::Word | Kind::Symbolic => {
                let name = token.spelling(self.text);
                let called = (token.kind == Kind::Word || token.spaced)
                    && self.text[token.span.end..].starts_with('(');
                let signed = operators::prefix(&name).is_some_and(|operator| operator.priority < TOP);
                operators::infix(&name).is_none() || signed || called
            }
            _ => true,
        }
    }

    fn variable(&mut self) -> Parsed<Term> {
        if self.text[self.token.span.end..].starts_with('(') {
            return Err(self.capitalised(self.token));
        }
        let name = self.terms.symbol(&self.token.spelling(self.text));
        let fresh = Variable(self.names.len() as u32);
        let variable =
            if name == symbol::ANONYMOUS { fresh } else { *self.numbers.entry(name).or_insert(fresh) };
        if variable == fresh {
            self.names.push(name);
        }
        Ok(Term::variable(variable))
    }

    fn number(&mut self, negative: bool) -> Parsed<Term> {
        match parse_number(self.token.source(self.text), negative) {
            Some(number) => Ok(self.terms.number(number)),
            None => Err(SyntaxError::new(self.token.span, "this number is too large")
                .hint(format!("an integer has at most {MAX_DIGITS} digits, and a float is below 1.8e308"))),
        }
    }

    fn unquote(&self) -> Parsed<String> {
        lexer::unquote(self.token.source(self.text)).map_err(|sequence| {
            SyntaxError::new(
                self.token.span,
                format!("`{}` means nothing inside quotes", super::abbreviate(sequence, 12)),
            )
            .hint("write \\\\ for a backslash, \\n for a line break and \\' for a quote")
        })
    }
}

/// The value of a number token, unless it is too large.
pub(super) fn parse_number(token: &str, negative: bool) -> Option<Number> {
    let sign: i64 = if negative { -1 } else { 1 };
    if let Ok(value) = token.parse::<i64>() {
        return Some(Number::Integer(sign * value));
    }
    let (digits, radix) = match token.split_at_checked(2) {
        Some(("0'", character)) => return character.chars().next().map(|c| Number::Integer(sign * c as i64)),
        Some(("0x", digits)) => (digits, 16),
        Some(("0o", digits)) => (digits, 8),
        Some(("0b", digits)) => (digits, 2),
        _ if token.contains(['.', 'e', 'E']) => {
            return Number::float(sign as f64 * token.parse::<f64>().ok()?);
        }
        _ => (token, 10),
    };
    if digits.len() as f64 * f64::from(radix).log10() > MAX_DIGITS as f64 {
        return None;
    }
    BigInt::parse_bytes(digits.as_bytes(), radix).map(|value| (value * sign).into())
}

//! Tokens to terms, by operator precedence on an explicit stack.
//!
//! ```text
//! term    = operand { infix operand | postfix }
//! operand = { prefix } primary
//! primary = variable | number | string | name | name "(" [ term { "," term } ] ")" | "(" term ")"
//!         | "[" [ term { "," term } [ "|" term ] ] "]" | "{" [ term ] "}"
//! ```

use rustc_hash::FxHashMap;

use super::dialect::{Notation, TOP};
use super::lexer::{self, Kind, Token};
pub(super) use super::numbers::parse_number;
use super::{Dialect, Span, SyntaxError};
use crate::logic::{
    DoubleQuotes, Fixity, Operator, Provenance, Roles, Symbol, Term, Terms, Variable, symbol,
};

/// How deeply brackets and prefix operators may nest.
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
    pub(super) dialect: Dialect,
    /// The dialect of the text, while one statement is read [verbatim](super::sharing::VERBATIM).
    pub(super) usual_dialect: Option<Dialect>,
    /// Whether the end of a line is mere layout, as it is for `read/1`.
    pub(super) needs_period: bool,
    /// The terms of this statement that have an arrow and stand in brackets of their own, with their places.
    pub(super) bracketed_arrows: FxHashMap<Term, Span>,
    /// This statement's first `=>` or `:=` that may be meant as the arrow or as a comparison.
    pub(super) doubtful_operator: Option<Token>,
    /// The symbol of `::`, if this statement has it as the operator of a choice.
    pub(super) weighs: Option<Symbol>,
    pub(super) warnings: Vec<SyntaxError>,
    pub(super) negations_defined: Vec<(Symbol, Span)>,
    /// The flag `double_quotes` as it was before the unit of tests that is being read.
    pub(super) quotes_outside_unit: Option<DoubleQuotes>,
}

/// An operator that waits for its right operand.
#[derive(Clone, Copy)]
pub(super) struct Pending {
    pub name: Symbol,
    pub priority: u16,
    /// The highest priority that the operand may have.
    pub room: u16,
}

/// Something begun and not yet finished.
pub(super) enum Open {
    Prefix(Pending),
    Infix(Term, Pending),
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
pub(super) enum Shape {
    Group,
    Arguments(Symbol),
    List,
    ListTail,
    Braces,
}

impl Shape {
    pub fn closer(self) -> char {
        match self {
            Shape::Group | Shape::Arguments(_) => ')',
            Shape::List | Shape::ListTail => ']',
            Shape::Braces => '}',
        }
    }
}

#[derive(Default)]
pub(super) struct Stack {
    pub open: Vec<Open>,
    brackets: Vec<Bracket>,
    items: Vec<Term>,
    /// The open brackets and prefix operators. One directly around the other, as in `~(`, counts once.
    depth: usize,
}

impl Stack {
    /// The highest priority that the next operand may have.
    pub fn room(&self) -> u16 {
        match self.open.last() {
            Some(Open::Prefix(outer) | Open::Infix(_, outer)) => outer.room,
            _ => TOP,
        }
    }

    fn deepens(&self, open: &Open) -> bool {
        !matches!((self.open.last(), open), (_, Open::Infix(..)) | (Some(Open::Prefix(_)), Open::Bracket))
    }

    pub fn push(&mut self, open: Open, at: Span) -> Parsed<()> {
        self.depth += usize::from(self.deepens(&open));
        self.open.push(open);
        if self.depth > MAX_NESTING {
            return Err(SyntaxError::new(
                at,
                format!("brackets and operators nest more than {MAX_NESTING} deep"),
            ));
        }
        Ok(())
    }

    fn pop(&mut self) {
        if let Some(open) = self.open.pop() {
            self.depth -= usize::from(self.deepens(&open));
        }
    }
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, terms: &'a mut Terms) -> Parser<'a> {
        Parser::at(text, 0, terms)
    }

    /// A parser that goes on from byte `position`, where another left off.
    pub fn at(text: &'a str, position: usize, terms: &'a mut Terms) -> Parser<'a> {
        let token =
            lexer::program_token_at(text, position, Notation::new(Dialect::Textbook, &terms.operators));
        let previous = Token { kind: Kind::Period, span: Span::new(position, position), ..token };
        Parser {
            text,
            terms,
            token,
            previous,
            start: token.span.start,
            names: Vec::new(),
            numbers: FxHashMap::default(),
            dialect: Dialect::Textbook,
            usual_dialect: None,
            needs_period: false,
            bracketed_arrows: FxHashMap::default(),
            doubtful_operator: None,
            weighs: None,
            warnings: Vec::new(),
            negations_defined: Vec::new(),
            quotes_outside_unit: None,
        }
    }

    pub fn in_dialect(mut self, dialect: Dialect) -> Parser<'a> {
        self.dialect = dialect;
        self.token = self.token_at(self.position());
        self
    }

    pub fn is_stored(&self) -> bool {
        self.dialect == Dialect::Stored
    }

    /// What has been read since the last call, and is probably not what was meant.
    pub fn take_warnings(&mut self) -> Vec<SyntaxError> {
        std::mem::take(&mut self.warnings)
    }

    pub(super) fn notation(&self) -> Notation<'_> {
        Notation::new(self.dialect, &self.terms.operators)
    }

    pub(super) fn token_at(&self, position: usize) -> Token {
        lexer::program_token_at(self.text, position, self.notation())
    }

    /// What `token` can be as an operator: prefix, infix and postfix.
    pub(super) fn roles(&self, token: Token) -> Roles {
        match token.kind {
            Kind::Word | Kind::Symbolic => self.notation().roles(&token.spelling(self.text)),
            _ => [None; 3],
        }
    }

    pub(super) fn symbol(&mut self, text: &str) -> Symbol {
        let name = self.terms.symbol(text);
        self.terms.operators.read_as(name)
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
        self.token_at(token.span.end)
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
            let mut priority = 0;
            loop {
                let bracket = stack.brackets.last().copied();
                if bracket.is_none() && (only_primary || self.line_ends_statement()) {
                    return Ok(self.reduce(&mut stack, (term, priority), TOP).0);
                }
                let is_outermost = matches!(stack.brackets[..], [] | [Bracket { shape: Shape::Group, .. }]);
                let operator = self.infix_or_postfix(bracket.map(|bracket| bracket.shape));
                if let Some((name, operator)) =
                    operator.or_else(|| is_outermost.then(|| self.choice_operator())?)
                {
                    (term, priority) = self.reduce(&mut stack, (term, priority), operator.left());
                    if priority > operator.left() || operator.priority > stack.room() {
                        return Err(self.operator_clash());
                    }
                    self.advance();
                    priority = operator.priority;
                    if operator.specifier.fixity() == Fixity::Postfix {
                        term = self.terms.compound(name, &[term]);
                        continue;
                    }
                    stack.open.push(Open::Infix(term, Pending { name, priority, room: operator.right() }));
                    break;
                }
                (term, priority) = (self.reduce(&mut stack, (term, priority), TOP).0, 0);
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
    fn reduce(&mut self, stack: &mut Stack, mut operand: (Term, u16), limit: u16) -> (Term, u16) {
        loop {
            operand = match stack.open.last() {
                Some(&Open::Prefix(operator)) if operator.priority <= limit => {
                    (self.terms.compound(operator.name, &[operand.0]), operator.priority)
                }
                Some(&Open::Infix(left, operator)) if operator.priority <= limit => {
                    (self.terms.compound(operator.name, &[left, operand.0]), operator.priority)
                }
                _ => return operand,
            };
            stack.pop();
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
        if self.terms.functor(term).is_some_and(|functor| matches!(functor.name, symbol::IF | symbol::NECK)) {
            self.bracketed_arrows.insert(term, Span::new(bracket.at.start, self.position()));
        }
        stack.items.truncate(bracket.first_item);
        stack.brackets.pop();
        stack.pop();
        term
    }

    fn infix_or_postfix(&mut self, inside: Option<Shape>) -> Option<(Symbol, Operator)> {
        let in_list = matches!(inside, Some(Shape::List | Shape::ListTail));
        let in_arguments = matches!(inside, Some(Shape::Arguments(_)));
        let name = match self.token.kind {
            Kind::Punctuation(',') if !in_list && !in_arguments => ",".into(),
            Kind::Punctuation('|') if !in_list && (!in_arguments || self.notation().trusts("|")) => {
                if in_arguments || self.notation().operators.is_declared("|") { "|" } else { ";" }.into()
            }
            Kind::Word | Kind::Symbolic => self.token.spelling(self.text),
            _ => return None,
        };
        let notation = if name == ":" && self.follows_module() { Dialect::Prolog } else { self.dialect };
        let operator = match Notation::new(notation, &self.terms.operators).roles(&name) {
            [_, Some(infix), Some(_)] if self.begins_term(self.after(self.token)) => infix,
            [_, infix, postfix] => postfix.or(infix)?,
        };
        // Outside brackets, words such as "negation as failure" are prose.
        let is_prose =
            || inside.is_none() && self.dialect == Dialect::Textbook && !self.source().starts_with(":-");
        if operator.provenance == Provenance::Prolog && name == "as" && is_prose() {
            return None;
        }
        if operator.provenance == Provenance::Prolog && matches!(&*name, "=>" | ":=") {
            self.doubtful_operator.get_or_insert(self.token);
        }
        Some((self.symbol(&name), operator))
    }

    /// Whether the last token may be a module. The colon is then Prolog's, so that `G = m:goal` is an equation.
    fn follows_module(&mut self) -> bool {
        if self.terms.modules.is_empty() || self.dialect != Dialect::Textbook {
            return false;
        }
        match self.previous.kind {
            Kind::Variable => true,
            Kind::Word => {
                let name = self.terms.name(&self.previous.spelling(self.text));
                self.terms.modules.contains(&name)
            }
            _ => false,
        }
    }

    pub(super) fn open(&mut self, stack: &mut Stack, shape: Shape) -> Parsed<Option<Term>> {
        let at = self.advance().span;
        stack.brackets.push(Bracket { shape, at, first_item: stack.items.len() });
        stack.push(Open::Bracket, at).map(|()| None)
    }
}

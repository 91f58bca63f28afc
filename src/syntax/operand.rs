//! Operands, and the choice whether a name is an operator or stands for itself.

use super::dialect::TOP;
use super::lexer::{self, Kind, Token};
use super::numbers::parse_number;
use super::parser::{Open, Pending, Shape, Stack};
use super::{Dialect, Parsed, Parser, SyntaxError, abbreviate};
use crate::logic::{DoubleQuotes, MAX_DIGITS, Number, Operator, Provenance, Symbol, Term, Variable, symbol};

impl Parser<'_> {
    /// Takes a whole operand and returns it, or opens a bracket or prefix operator and returns nothing.
    pub(super) fn operand(&mut self, stack: &mut Stack) -> Parsed<Option<Term>> {
        let token = self.token;
        let term = match token.kind {
            Kind::Variable => self.variable()?,
            Kind::Number => self.number(false)?,
            Kind::Text => self.quoted_text()?,
            Kind::Word | Kind::Symbolic | Kind::QuotedName => return self.name(stack),
            Kind::Punctuation(open @ ('[' | '{')) => {
                let (shape, empty) =
                    if open == '[' { (Shape::List, symbol::NIL) } else { (Shape::Braces, symbol::BRACES) };
                if self.after(token).kind != Kind::Punctuation(shape.closer()) {
                    return self.open(stack, shape);
                }
                self.advance();
                if self.is_called(self.token) {
                    return self.arguments(stack, empty);
                }
                Term::name(empty)
            }
            Kind::Punctuation('(') => return self.open(stack, Shape::Group),
            // `e <- .` is a fact.
            Kind::Period
                if !self.needs_period
                    && matches!(
                        stack.open[..],
                        [Open::Infix(_, Pending { name: symbol::IF | symbol::NECK, .. })]
                    ) =>
            {
                return Ok(Some(Term::name(symbol::TRUE)));
            }
            _ => return Err(self.missing_operand(token.source(self.text))),
        };
        self.advance();
        Ok(Some(term))
    }

    fn name(&mut self, stack: &mut Stack) -> Parsed<Option<Term>> {
        let spelling = self.token.spelling(self.text);
        let name =
            if self.token.kind == Kind::QuotedName { self.unquote()?.into() } else { spelling.clone() };
        let name = self.symbol(&name);
        let next = self.after(self.token);
        if next.kind == Kind::Punctuation('(') && !next.spaced {
            return self.arguments(stack, name);
        }
        if spelling == "-" && next.kind == Kind::Number && !next.spaced {
            self.advance();
            let number = self.number(true)?;
            self.advance();
            return Ok(Some(number));
        }
        match self.roles(self.token) {
            [Some(operator), ..] if self.has_operand(operator, next, stack) => {
                // As the operand of a tighter operator, as in `X = ~a`, it binds that tightly too.
                let (priority, room) =
                    (operator.priority.min(stack.room()), operator.right().min(stack.room()));
                let at = self.advance().span;
                stack.push(Open::Prefix(Pending { name, priority, room }), at).map(|()| None)
            }
            [None, Some(operator), _]
                if operator.provenance != Provenance::Prolog && self.is_plain_operand(next) =>
            {
                Err(self.missing_operand(self.token.source(self.text)))
            }
            _ => {
                self.advance();
                Ok(Some(Term::name(name)))
            }
        }
    }

    /// Goes from a name into its brackets. `main()` is `main`.
    fn arguments(&mut self, stack: &mut Stack, name: Symbol) -> Parsed<Option<Term>> {
        self.advance();
        let is_empty = self.text[self.token.span.end..].trim_start().starts_with(')');
        if !is_empty {
            return self.open(stack, Shape::Arguments(name));
        }
        self.advance();
        self.advance();
        Ok(Some(Term::name(name)))
    }

    pub(super) fn is_called(&self, token: Token) -> bool {
        self.text[token.span.end..].starts_with('(')
    }

    /// Whether the present token, which can be the prefix `operator`, is one here.
    fn has_operand(&self, operator: Operator, next: Token, stack: &Stack) -> bool {
        let previous = || self.previous.spelling(self.text);
        if next.kind == Kind::End {
            // The operand may be on a line that is yet to be typed.
            let is_begun = !stack.open.is_empty() || self.token.spelling(self.text) == "~";
            let is_compared = matches!(&*previous(), "=" | "==") && operator.priority < 700;
            return is_begun && is_usual(operator) && !is_compared;
        }
        let [prefix, infix, postfix] = self.roles(next);
        // `read/1` must take back what `writeq/1` writes: `not-a` has no prefix operator, and `dynamic-a` has one.
        if self.needs_period && infix.is_some() {
            let is_term = prefix.is_some() && !self.is_operand(next) || self.is_called(next);
            match operator.provenance {
                Provenance::Textbook if prefix.is_some_and(|own| own.provenance != Provenance::Textbook) => {
                    return false;
                }
                Provenance::Prolog if is_term => return true,
                _ => {}
            }
        }
        if operator.provenance == Provenance::Prolog {
            let is_directive = previous() == ":-" && self.previous.span.start == self.start;
            let is_line_whole =
                next.begins_line && !self.needs_period && !is_directive && !self.is_indented(next);
            let is_left_operand = infix.is_some_and(is_usual) && !self.is_operand(next);
            // `dynamic p/1.` lacks its `:-`, and must not pass for a fact.
            let is_head = self.dialect == Dialect::Textbook && self.token.span.start == self.start;
            if is_line_whole || is_left_operand || is_head {
                return false;
            }
        }
        let is_postfix = postfix.is_some_and(|postfix| operator.priority <= postfix.left())
            && prefix.is_none()
            && !self.is_called(next)
            && !self.is_indicator(next);
        let is_prolog = self.dialect == Dialect::Prolog && operator.provenance != Provenance::Textbook;
        !is_postfix && (self.begins_term(next) || is_prolog && infix.is_some() && self.is_called(next))
    }

    fn is_plain_operand(&self, token: Token) -> bool {
        !token.begins_line && self.roles(token) == [None; 3] && self.begins_term(token)
    }

    /// Whether `token`, after a prefix operator or a keyword, begins its operand.
    pub(super) fn begins_term(&self, token: Token) -> bool {
        let [prefix, Some(_), _] = self.roles(token) else { return !is_closing(token) };
        let is_called = (token.kind == Kind::Word || token.spaced) && self.is_called(token);
        is_called || prefix.is_some_and(|operator| operator.priority < TOP) || self.is_operand(token)
    }

    /// Whether an infix operator stands for itself, because no right operand follows it.
    fn is_operand(&self, operator: Token) -> bool {
        let (provenance, next) =
            (self.roles(operator)[1].map(|infix| infix.provenance), self.after(operator));
        let is_mostly_name = provenance == Some(Provenance::Prolog);
        match self.roles(next) {
            _ if next.kind == Kind::End => is_mostly_name || provenance == Some(Provenance::Declared),
            _ if is_closing(next) || is_mostly_name && next.begins_line && !self.needs_period => true,
            [prefix, Some(_), _] => {
                let is_term = prefix.is_some() || self.is_called(next);
                let third = self.after(next);
                let is_plain = !is_closing(third) && (self.roles(third) == [None; 3] || self.needs_period);
                is_mostly_name && !is_closing(third) || !is_term && is_plain
            }
            _ => false,
        }
    }

    /// Whether `token` is the name in `name/arity`.
    fn is_indicator(&self, token: Token) -> bool {
        let slash = self.after(token);
        slash.spelling(self.text) == "/" && self.after(slash).kind == Kind::Number
    }

    fn variable(&mut self) -> Parsed<Term> {
        if self.is_called(self.token) {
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
        let source = self.token.source(self.text);
        match parse_number(source, negative) {
            Some(number) => Ok(self.terms.number(number)),
            None if source.starts_with("0'") => Err(self.bad_escape(&source[2..])),
            None => Err(SyntaxError::new(self.token.span, "this number is too large")
                .hint(format!("an integer has at most {MAX_DIGITS} digits, and a float is below 1.8e308"))),
        }
    }

    /// Text in double quotes or backquotes.
    fn quoted_text(&mut self) -> Parsed<Term> {
        let text = self.unquote()?;
        let is_backquoted = self.token.source(self.text).starts_with('`');
        let meaning =
            if is_backquoted { DoubleQuotes::Codes } else { self.notation().operators.double_quotes };
        let items: Vec<Term> = match meaning {
            DoubleQuotes::String => return Ok(self.terms.string(&text)),
            DoubleQuotes::Atom => return Ok(self.terms.name(&text)),
            DoubleQuotes::Codes => {
                text.chars().map(|c| self.terms.number(Number::Integer(c as i64))).collect()
            }
            DoubleQuotes::Chars => {
                text.chars().map(|c| self.terms.name(c.encode_utf8(&mut [0; 4]))).collect()
            }
        };
        Ok(self.terms.list(&items, Term::name(symbol::NIL)))
    }

    fn unquote(&self) -> Parsed<String> {
        lexer::unquote_in(self.dialect, self.token.source(self.text))
            .map_err(|sequence| self.bad_escape(sequence))
    }

    fn bad_escape(&self, sequence: &str) -> SyntaxError {
        SyntaxError::new(
            self.token.span,
            format!("`{}` means nothing inside quotes", abbreviate(sequence, 12)),
        )
        .hint("write \\\\ for a backslash, \\n for a line break and \\' for a quote")
    }
}

/// Whether whoever wrote the text can be expected to know that this is an operator, without having declared it.
pub(super) fn is_usual(operator: Operator) -> bool {
    matches!(operator.provenance, Provenance::Standard | Provenance::Textbook)
}

fn is_closing(token: Token) -> bool {
    matches!(token.kind, Kind::Period | Kind::End | Kind::Punctuation(')' | ']' | '}' | ',' | '|'))
}

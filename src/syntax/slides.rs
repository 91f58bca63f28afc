//! What lecture slides write around clauses: their numbers, `KB = {…}`, and the turnstiles.

use super::lexer::{Kind, Token};
use super::{Parsed, Parser, Span, SyntaxError};
use crate::logic::Clause;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Turnstile {
    /// `⊨`: the goal is true in every model.
    Entails,
    /// `⊢`: the goal can be derived.
    Derives,
}

const TURNSTILES: &[(&str, Turnstile)] = &[
    ("⊨", Turnstile::Entails),
    ("⊧", Turnstile::Entails),
    ("|=", Turnstile::Entails),
    ("⊢", Turnstile::Derives),
    ("|-", Turnstile::Derives),
];

impl Parser<'_> {
    /// Takes the `(3)`, `3.` or `3)` before a clause on the same line.
    pub fn clause_number(&mut self) -> Option<u32> {
        let is_bracketed = self.token.kind == Kind::Punctuation('(');
        if !is_bracketed && self.token.kind != Kind::Number {
            return None;
        }
        let digits = if is_bracketed { self.after(self.token) } else { self.token };
        let (number, mark) = (digits.source(self.text).parse().ok()?, self.after(digits));
        let is_marked = mark.kind == Kind::Punctuation(')') || mark.kind == Kind::Period && !is_bracketed;
        let head = self.after(mark);
        let is_name = matches!(head.kind, Kind::Word | Kind::QuotedName | Kind::Variable);
        // `(1) is X` is a term.
        let is_operand = self.roles(head)[1].is_some() && self.after(head).spaced;
        (is_marked && is_name && !head.begins_line && !is_operand).then(|| {
            self.seek(mark.span.end);
            number
        })
    }

    /// Whether `token` is what slides call the knowledge base: `KB`, `kb1`, `KB_2`.
    fn names_knowledge_base(&self, token: Token) -> bool {
        let halves = token.source(self.text).split_at_checked(2);
        halves.is_some_and(|(name, rest)| {
            name.eq_ignore_ascii_case("kb") && !rest.contains(char::is_alphabetic)
        })
    }

    /// Takes a turnstile, with any `KB` before it.
    pub fn turnstile(&mut self) -> Option<Turnstile> {
        let skipped =
            if self.names_knowledge_base(self.token) { self.token.span.end } else { self.token.span.start };
        let rest = self.text[skipped..].trim_start_matches([' ', '\u{A0}']);
        let &(sign, turnstile) = TURNSTILES.iter().find(|entry| rest.starts_with(entry.0))?;
        self.seek(self.text.len() - rest.len() + sign.len());
        Some(turnstile)
    }

    /// Reads `KB = {h ← a, a}`, if that is what stands here. Periods separate the clauses, or else commas do. A set that
    /// has a rule in it may have any name.
    pub fn clause_set(&mut self) -> Parsed<Option<Vec<Clause>>> {
        let is_named = matches!(self.token.kind, Kind::Word | Kind::Variable) && !self.is_stored();
        if !is_named || !self.text[self.token.span.end..].trim_start().starts_with('=') {
            return Ok(None);
        }
        let open = self.after(self.after(self.token));
        if self.after(self.token).source(self.text) != "=" || open.kind != Kind::Punctuation('{') {
            return Ok(None);
        }
        let mut is_set = self.names_knowledge_base(self.token);
        let (mut commas, mut periods, mut depth, mut is_prolog) = (Vec::new(), Vec::new(), 0_usize, false);
        let mut token = self.after(open);
        while depth > 0 || token.kind != Kind::Punctuation('}') {
            is_set |= depth == 0 && matches!(&*token.spelling(self.text), "<-" | ":-");
            match token.kind {
                Kind::End if !is_set => return Ok(None),
                Kind::End => {
                    self.seek(self.text.len());
                    return Err(
                        SyntaxError::new(open.span, "this bracket is never closed").incomplete_if(true)
                    );
                }
                Kind::Punctuation(',') if depth == 0 => commas.push(token.span),
                Kind::Punctuation(_) => depth = token.depth_after(depth),
                _ if depth == 0 && token.source(self.text) == "." => periods.push(token.span),
                _ => is_prolog |= token.source(self.text) == ":-",
            }
            token = self.after(token);
        }
        // `kb = {a} <- b` is a rule for `=`.
        let following = self.after(token);
        if !is_set || following.kind == Kind::Symbolic && !following.begins_line {
            return Ok(None);
        }
        // Whatever is wrong inside, reading goes on after the set.
        self.seek(token.span.end);
        if is_prolog && periods.is_empty() && !commas.is_empty() {
            return Err(SyntaxError::new(
                commas[0],
                "does this comma join two atoms, or separate two clauses?",
            )
            .hint("end each clause with a period, or write the rules with ← and ∧"));
        }
        let separators: Vec<Span> = if periods.is_empty() { commas } else { periods };
        let (mut clauses, mut start) = (Vec::new(), open.span.end);
        for separator in separators.into_iter().chain([token.span]) {
            let mut member =
                Parser::at(&self.text[..separator.start], start, self.terms).in_dialect(self.dialect);
            member.needs_period = true;
            if member.token.kind == Kind::Punctuation(',') {
                member.advance();
            }
            if !member.at_end() {
                member.begin();
                clauses.push(member.whole_clause().map_err(|error| error.incomplete_if(false))?);
            }
            start = separator.end;
        }
        Ok(Some(clauses))
    }
}

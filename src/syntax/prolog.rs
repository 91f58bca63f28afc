//! What Prolog programs need read besides clauses: directives, and the terms of `read/1`.

use super::lexer::Kind;
use super::{Dialect, Parsed, Parser, Span, SyntaxError};
use crate::logic::{DoubleQuotes, OperatorError, Symbol, Term, Terms, View, conjuncts, symbol};

/// A term, and the name of each of its variables by number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedTerm {
    pub term: Term,
    pub names: Vec<Symbol>,
}

/// The first term of a text, which a period must end.
#[derive(Debug)]
pub enum Reading {
    /// With the place after the period.
    Term(NamedTerm, usize),
    /// No text that could follow would mend it. The place is that after the period, where reading can go on.
    Wrong(SyntaxError, usize),
    /// A term has begun, and has no period yet.
    Incomplete,
    /// There is only layout.
    Empty,
}

pub fn read_term(terms: &mut Terms, text: &str) -> Reading {
    let mut parser = Parser::new(text, terms).in_dialect(Dialect::Prolog);
    parser.needs_period = true;
    if parser.at_end() {
        return Reading::Empty;
    }
    let mut period = parser.token;
    while period.kind != Kind::Period {
        period = match period.kind {
            Kind::End | Kind::UnclosedComment => return Reading::Incomplete,
            // The period that was meant is inside the quote, so the line is given up.
            Kind::UnclosedQuote => break,
            _ => parser.after(period),
        };
    }
    match parser.term() {
        Ok(term) if parser.at_period() => {
            Reading::Term(NamedTerm { term, names: parser.names }, period.span.end)
        }
        Ok(_) => Reading::Wrong(parser.trailing(), period.span.end),
        Err(error) => Reading::Wrong(error, period.span.end),
    }
}

impl Parser<'_> {
    /// Reads the goal after `:-`. [`query_from`](Self::query_from) makes a query of it.
    ///
    /// The inner error is for a directive that ends but cannot be read. It has been skipped, and merits only a warning.
    pub fn directive(&mut self) -> Parsed<Parsed<NamedTerm>> {
        let (token, previous) = (self.token, self.previous);
        match self.term().and_then(|term| self.expect_ending().map(|()| term)) {
            Ok(term) => Ok(Ok(NamedTerm { term, names: self.names.clone() })),
            Err(error) => {
                (self.token, self.previous) = (token, previous);
                self.skip_directive().map(|()| Err(error))
            }
        }
    }

    /// Does the parts of a directive that change how the rest of the text is read: `op/3`, also among the exports of
    /// `module/2`, the import of `library(clpfd)`, and the flag `double_quotes`, which a unit of tests has its own of. A file is read before it runs, so
    /// these cannot wait until then.
    pub fn obey(&mut self, directive: Term) -> Result<(), OperatorError> {
        let mut pending = conjuncts(self.terms, directive);
        pending.reverse();
        while let Some(goal) = pending.pop() {
            let View::Compound(name, arguments) = self.terms.view(goal) else { continue };
            let text = |term: Term| term.as_name().map(|name| self.terms.text(name));
            match (self.terms.text(name), arguments) {
                ("op", &[priority, specifier, names]) => {
                    self.terms.declare_operators(priority, specifier, names)?
                }
                ("begin_tests", _) => {
                    self.quotes_outside_unit = Some(std::mem::take(&mut self.terms.operators.double_quotes))
                }
                ("end_tests", _) if let Some(value) = self.quotes_outside_unit.take() => {
                    self.terms.operators.double_quotes = value
                }
                ("use_module" | "ensure_loaded" | "reexport", &[files, ..]) => pending.push(files),
                ("library", &[path])
                    if self.terms.as_pair(path, symbol::SLASH).map_or(path, |steps| steps.1)
                        == Term::name(symbol::CLPFD) =>
                {
                    self.terms.operators.add_constraints()
                }
                ("module", &[_, exports]) => pending.push(exports),
                (_, &[export, rest]) if name == symbol::CONS => pending.extend([rest, export]),
                ("set_prolog_flag", &[flag, value]) if text(flag) == Some("double_quotes") => {
                    if let Some(value) = text(value).and_then(DoubleQuotes::named) {
                        self.terms.operators.double_quotes = value;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Each of `not` and `~` that was refused as the head of a clause, with the first place. After
    /// [`Terms::give_up_negation`], the text reads with those clauses as its own.
    pub fn negations_defined(&self) -> &[(Symbol, Span)] {
        &self.negations_defined
    }
}

//! The parser's fast path, for the ground clauses that large files are made of.
//!
//! It takes only `atom.` and `atom <- atom & ….` on one line, with plain ASCII names, simple quoted names
//! and small integers. At anything else it steps back, and the general parser reads the statement.

use smallvec::SmallVec;

use super::Parser;
use crate::logic::{Clause, Symbol, Term, Terms};

/// So many bytes' names are prefetched at a time.
const LOOK_AHEAD: usize = 4096;

#[inline]
fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl Parser<'_> {
    /// The simple ground clause that is the whole of `text`, if it is one.
    pub fn quick_clause(text: &str, terms: &mut Terms) -> Option<Clause> {
        let mut scanner = Scanner { text, at: 0 };
        scanner.clause(terms).filter(|_| scanner.at == text.len())
    }

    /// Reads simple ground clauses while there are any, and at most `most`. Each comes with where it begins.
    pub fn quick_clauses(&mut self, most: usize, mut take: impl FnMut(Clause, usize)) {
        self.dialect = self.usual_dialect.take().unwrap_or(self.dialect);
        let mut scanner = Scanner { text: self.text, at: self.token.span.start };
        let (mut end, mut prefetched) = (None, scanner.at + LOOK_AHEAD);
        for _ in 0..most {
            if scanner.at >= prefetched {
                prefetched = self.text.len().min(scanner.at + LOOK_AHEAD);
                let words = self.text.as_bytes()[scanner.at..prefetched].split(|&byte| !is_in_word(byte));
                self.terms
                    .prefetch_symbols(words.filter(|word| word.first().is_some_and(u8::is_ascii_lowercase)));
            }
            scanner.skip(|byte| byte.is_ascii_whitespace());
            let start = scanner.at;
            let Some(clause) = scanner.clause(self.terms) else { break };
            take(clause, start);
            end = Some(scanner.at);
        }
        if let Some(end) = end {
            self.seek(end);
        }
    }
}

impl Scanner<'_> {
    #[inline]
    fn peek(&self) -> u8 {
        self.text.as_bytes().get(self.at).copied().unwrap_or(b'\0')
    }

    #[inline]
    fn skip(&mut self, wanted: impl Fn(u8) -> bool) {
        self.at += self.text.as_bytes()[self.at..].iter().take_while(|&&byte| wanted(byte)).count();
    }

    #[inline]
    fn take(&mut self, wanted: &str) -> bool {
        self.skip(|byte| byte == b' ');
        let found = self.text.as_bytes()[self.at..].starts_with(wanted.as_bytes());
        self.at += if found { wanted.len() } else { 0 };
        found
    }

    fn clause(&mut self, terms: &mut Terms) -> Option<Clause> {
        let head = self.atom(terms)?;
        let mut body: SmallVec<[Term; 8]> = SmallVec::new();
        if !self.take(".") {
            let mut more = self.take("<-") || self.take(":-") || self.take("←");
            while more {
                body.push(self.atom(terms)?);
                more = self.take(",") || self.take("&") || self.take("∧");
            }
            self.take(".").then_some(())?;
        }
        (self.peek().is_ascii_whitespace() || self.at == self.text.len())
            .then(|| Clause::new(head, &body, &[]))
    }

    #[inline]
    fn atom(&mut self, terms: &mut Terms) -> Option<Term> {
        self.skip(|byte| byte == b' ');
        let start = self.at;
        let name = self.word(terms).filter(|&name| !terms.is_well_known(name))?;
        if self.peek() != b'(' {
            return (&self.text.as_bytes()[start..self.at] != b"create_nogoods").then_some(Term::name(name));
        }
        self.at += 1;
        let mut arguments: SmallVec<[Term; 8]> = SmallVec::new();
        loop {
            arguments.push(self.constant(terms)?);
            if !self.take(",") {
                return self.take(")").then(|| terms.compound(name, &arguments));
            }
        }
    }

    #[inline]
    fn word(&mut self, terms: &mut Terms) -> Option<Symbol> {
        let start = self.at;
        self.peek().is_ascii_lowercase().then_some(())?;
        self.skip(is_in_word);
        Some(terms.symbol(&self.text[start..self.at]))
    }

    #[inline]
    fn constant(&mut self, terms: &mut Terms) -> Option<Term> {
        self.skip(|byte| byte == b' ');
        let start = self.at;
        let name = match self.peek() {
            b'0'..=b'9' => {
                self.skip(|byte| byte.is_ascii_digit());
                return Term::small(self.text[start..self.at].parse().ok()?);
            }
            b'\'' => {
                self.at += 1;
                self.skip(|byte| matches!(byte, b' '..=b'~') && byte != b'\'' && byte != b'\\');
                let name = &self.text[start + 1..self.at];
                self.take("'").then(|| terms.symbol(name))
            }
            _ => self.word(terms),
        };
        name.map(|name| Term::name(terms.operators.read_as(name)))
    }
}

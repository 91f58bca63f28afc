//! Terms to clauses and queries: what is refused, and why.

use rustc_hash::FxHashSet;

use super::lexer::{self, Kind};
use super::parser::Parsed;
use super::{Dialect, ErrorKind, Grammar, Parser, Span, SyntaxError, hints};
use crate::logic::{Clause, Connective, Query, Symbol, Term, View, conjuncts, is_control, symbol};

impl Parser<'_> {
    /// Reads a clause, and says whether it had an arrow.
    pub fn clause(&mut self) -> Parsed<(Clause, bool)> {
        if self.at_prob() {
            self.advance();
            return Ok((self.prob()?, true));
        }
        let term = self.term()?;
        self.expect_ending().map_err(|error| self.negated_choice().unwrap_or(error))?;
        let (clause, has_arrow) = self.clause_from(term)?;
        Ok((self.with_shared_parts(clause), has_arrow))
    }

    /// Reads a text that is one clause and nothing else.
    pub fn whole_clause(&mut self) -> Parsed<Clause> {
        let (clause, _) = self.clause()?;
        self.finish_text().map(|()| clause)
    }

    pub fn clause_from(&mut self, term: Term) -> Parsed<(Clause, bool)> {
        if let Some(weighs) = self.weighs {
            return Ok((self.annotated_disjunction(term, weighs)?, true));
        }
        if let View::Compound(name, &[left, right]) = self.terms.view(term)
            && self.terms.text(name) == "-->"
        {
            return Ok((self.grammar_rule(left, right)?, true));
        }
        if let View::Compound(name, &[left, right]) = self.terms.view(term)
            && self.dialect == Dialect::Prolog
            && self.terms.text(name) == "=>"
            && !self.notation().operators.is_declared("=>")
        {
            return Ok((self.matching_rule(left, right)?, true));
        }
        let rule = self.terms.as_pair(term, symbol::IF).or(self.terms.as_pair(term, symbol::NECK));
        let (head, body) = rule.unwrap_or((term, Term::name(symbol::TRUE)));
        if rule.is_none()
            && let Some(mistake) = self.broken_neck()
        {
            if self.dialect == Dialect::Prolog || self.check_head(head).is_err() {
                return Err(mistake);
            }
            // This is how the fact `tweety : -flies` is written out.
            let is_usual = self.source().split_once(" : -").is_some_and(|(_, rest)| !rest.starts_with(' '));
            self.warnings.extend((!is_usual).then_some(mistake));
        }
        self.note_negation(head);
        self.check_head(head)?;
        let goals = if body == Term::name(symbol::TRUE) { Vec::new() } else { self.body(body)? };
        let mut clause = Clause::new(head, &goals, &self.names);
        if self.dialect == Dialect::Prolog && goals.iter().any(|&goal| is_control(self.terms, goal)) {
            clause = clause.written_with(self.terms, body);
        }
        self.check_called_variables(&clause)?;
        Ok((clause, rule.is_some()))
    }

    /// The clause that a grammar rule stands for. The lists that it passes along are named `S0`, `S1`, … and `S`.
    fn grammar_rule(&mut self, left: Term, right: Term) -> Parsed<Clause> {
        let written = self.names.len();
        let rule = Grammar::new(self.terms, written as u32).rule(left, right).map_err(|error| {
            SyntaxError::new(self.find(&["-->"]), error.to_string())
                .hint("a grammar rule reads like this: greeting --> [hello], name, {true}.")
        })?;
        let (rule, variables) = (self.terms.canonical(rule), self.terms.variables(&[rule]));
        let head = self.terms.as_pair(rule, symbol::NECK).map_or(rule, |parts| parts.0);
        let last = self.terms.arguments(head).last().and_then(|list| list.as_variable());
        let counts =
            Clause::new(rule, &[], &vec![symbol::ANONYMOUS; variables.len()]).occurrences(self.terms);
        let (own, mut numbers) = (std::mem::take(&mut self.names), 0..);
        let taken: FxHashSet<Symbol> = own.iter().copied().collect();
        for (place, variable) in variables.into_iter().enumerate() {
            let mut name = match own.get(variable.index()) {
                Some(&name) => name,
                None if counts[place] == 1 => symbol::ANONYMOUS,
                None => self.terms.symbol("S"),
            };
            if variable.index() >= written && counts[place] > 1 {
                let mut is_free = last.is_some_and(|last| last.index() == place) && !taken.contains(&name);
                while !is_free {
                    name = self.terms.symbol(&format!("S{}", numbers.next().unwrap_or_default()));
                    is_free = !taken.contains(&name);
                }
            }
            self.names.push(name);
        }
        Ok(self.clause_from(rule)?.0)
    }

    /// What is wrong with a fact such as `q(X) : - p(X)`, which was meant for a rule.
    fn broken_neck(&self) -> Option<SyntaxError> {
        let text = self.source();
        if !text.contains(':')
            || self.dialect == Dialect::Stored
            || self.notation().operators.is_declared(":")
        {
            return None;
        }
        let mut tokens = lexer::tokens(text);
        (tokens.next()?.kind == Kind::Word).then_some(())?;
        let mut depth = 0_usize;
        let colon = tokens.find(|token| {
            depth = token.depth_after(depth);
            depth == 0 && !matches!(token.kind, Kind::Punctuation(_))
        })?;
        (colon.source(text) == ":").then_some(())?;
        let (next, after) = (tokens.next()?, tokens.next());
        let has_dash =
            next.source(text) == "-" && after.is_some_and(|after| after.kind != Kind::Number || after.spaced);
        let span = Span::new(self.start + colon.span.start, self.start + next.span.end);
        has_dash.then(|| {
            SyntaxError::new(span, "`: -` is not the arrow")
                .hint("write it with no space inside: head :- body")
        })
    }

    fn note_negation(&mut self, head: Term) {
        if let View::Compound(name @ (symbol::NOT | symbol::NOT_WORD), [_]) = self.terms.view(head)
            && self.negations_defined.iter().all(|defined| defined.0 != name)
        {
            self.negations_defined.push((name, self.find(&[self.terms.text(name)])));
        }
    }

    pub fn query(&mut self) -> Parsed<Query> {
        let term = self.term()?;
        self.expect_ending()?;
        self.query_from(term)
    }

    /// The query for a term that this statement holds.
    pub fn query_from(&mut self, term: Term) -> Parsed<Query> {
        // Whoever asks a rule wants to know whether it follows, and `no` would mislead.
        self.bracketed_arrows.clear();
        let body = self.body(term)?;
        self.check_called_variables(&Clause::new(Term::name(symbol::YES), &body, &self.names))?;
        Ok(Query::new(self.terms, &body, &self.names))
    }

    /// Reads `a, b(X), …`; each atom keeps only its own variables.
    pub fn atoms(&mut self) -> Parsed<Vec<Clause>> {
        let term = self.term()?;
        self.expect_ending()?;
        let mut atoms = Vec::new();
        for atom in conjuncts(self.terms, term) {
            self.check_head(atom)?;
            let names: Vec<Symbol> =
                self.terms.variables(&[atom]).iter().map(|v| self.names[v.index()]).collect();
            atoms.push(Clause::new(self.terms.canonical(atom), &[], &names));
        }
        Ok(atoms)
    }

    /// Reads `{a, b, …}` and gives its members.
    pub fn set(&mut self) -> Parsed<Vec<Term>> {
        let start = self.token.span;
        if self.token.source(self.text) == "∅" {
            self.advance();
            return Ok(Vec::new());
        }
        let term = self.primary()?;
        match self.terms.view(term) {
            View::Name(symbol::BRACES) => Ok(Vec::new()),
            View::Compound(symbol::BRACES, &[members]) => Ok(conjuncts(self.terms, members)),
            _ => Err(SyntaxError::new(start, "expected a set").hint("a set stands in braces: {p, q}")),
        }
    }

    /// A syntax error later in the statement is more helpful than a complaint about the part before it.
    pub(super) fn expect_ending(&mut self) -> Parsed<()> {
        let (token, previous) = (self.token, self.previous);
        let ending = self.finish();
        (self.token, self.previous) = (token, previous);
        ending.map(drop)
    }

    /// The first token of this statement that is spelled like one of `names`; failing that, all of it.
    pub(super) fn find(&self, names: &[&str]) -> Span {
        let text = &self.text[self.start..self.span().end];
        let mut depth = 0_usize;
        let named = |token: &lexer::Token| match token.kind {
            Kind::Punctuation(_) => {
                depth = token.depth_after(depth);
                depth == 0 && names.contains(&token.source(text))
            }
            _ => names.contains(&&*token.spelling(text)),
        };
        let found = lexer::tokens(text).find(named);
        found.map_or(self.span(), |token| {
            Span::new(self.start + token.span.start, self.start + token.span.end)
        })
    }

    fn refuse<T>(&self, at: &[&str], message: impl Into<String>, hint: &str) -> Parsed<T> {
        Err(SyntaxError::new(self.find(at), message).hint(hint))
    }

    pub(super) fn variable_as_atom(&self, name: Symbol) -> SyntaxError {
        self.capitalised(self.token_at(self.find(&[self.terms.text(name)]).start))
    }

    pub(super) fn check_head(&self, head: Term) -> Parsed<()> {
        let not_definite = |operators: &[&str], what: &str, hint: &str| {
            self.refuse(operators, format!("not a definite clause: its head is {what}"), hint)
                .map_err(|error| error.of_kind(ErrorKind::IndefiniteHead))
        };
        let reserved = self.terms.functor(head).filter(|&functor| {
            // These two have better messages below.
            self.terms.is_reserved(functor) && !matches!(functor.name, symbol::THEN | symbol::CUT)
        });
        match Connective::of(self.terms, head) {
            Some(Connective::Not) => not_definite(
                &["~", "\\+", "not"],
                "a negation",
                "a head is one atom; whatever cannot be derived counts as false already",
            ),
            Some(Connective::Or) => not_definite(
                &[";", "|"],
                "a disjunction",
                "a head is one atom; a definite clause cannot leave open which of two is true",
            ),
            Some(Connective::And) => not_definite(
                &["&", ","],
                "a conjunction",
                "a head is one atom; write one clause for each: a <- c. b <- c.",
            ),
            None if reserved.is_some()
                && self.source().contains("< -")
                && self.source().matches('<').count() == 1 =>
            {
                self.refuse(&["<"], "`< -` is not the arrow", "write it with no space inside: head <- body")
            }
            _ if let Some(functor) = reserved => {
                let name = self.terms.text(functor.name);
                self.refuse(
                    &[name],
                    format!("`{name}` is built in, so it cannot have clauses"),
                    "to test it, put ask before it; for a predicate of your own, choose another name",
                )
                .map_err(|error| error.of_kind(ErrorKind::BuiltinHead))
            }
            _ if let Some(variable) = head.as_variable() => {
                Err(self.variable_as_atom(self.names[variable.index()]))
            }
            _ => self.check_atom(head),
        }
    }

    pub(super) fn check_atom(&self, atom: Term) -> Parsed<()> {
        let Some(functor) = self.terms.functor(atom) else {
            let hint = "an atom begins with a lower-case letter: lit, age(kim, 31)";
            return self.refuse(&[], "a number or a string is neither true nor false", hint);
        };
        let name = self.terms.text(functor.name);
        let refuse = |message: &str, hint| self.refuse(&[name], message, hint);
        match (name, functor.arity) {
            _ if self.weighs == Some(functor.name) => refuse(
                "a probability stands only before the head of a clause",
                "tell 0.3::rain. by itself, and then write rain; predict rain gives its probability",
            ),
            // Only a Prolog file has rules of the form `head => body`.
            ("=>" | ":=", 2) if self.dialect == Dialect::Stored => Ok(()),
            ("=>" | ":=", 2)
                if let Some(token) =
                    self.doubtful_operator.filter(|_| name == "=>" || !self.notation().trusts(name))
                    && let Some(error) = self.foreign_operator(token) =>
            {
                Err(error)
            }
            ("!", 0) => refuse(
                "the cut (!) is built in, so it cannot have clauses",
                "it stands in a body: max(X, Y, X) :- X >= Y, !.",
            ),
            ("->" | "*->", 2) => refuse(
                &format!("not a definite clause: `{name}` is not the arrow"),
                "the head comes first, and the arrow points at it: wet <- rain.",
            ),
            ("<-" | ":-" | "-->", 2) if self.dialect == Dialect::Stored => Ok(()),
            ("^" | "/\\" | "\\/" | "//", 2) | ("-", 1) if self.notation().trusts(name) => Ok(()),
            ("-->", 2) => refuse(
                "a grammar rule cannot stand in a query or a body",
                "tell the rule, and ask phrase(sentence, [the, words])",
            ),
            ("^" | "/\\", 2) => {
                refuse(&format!("`{name}` does not join atoms"), "write & (or ∧) for \"and\"")
            }
            ("\\/", 2) => {
                refuse("not a definite clause: `\\/` does not join atoms", "in a body, write ; for \"or\"")
            }
            ("<-", 2) if self.terms.is_number(self.terms.arguments(atom)[1]) => {
                refuse("`<-` is the arrow", "to compare with a negative number, leave a space: X < -1")
            }
            ("<-" | ":-", 2) => refuse(
                "an arrow cannot stand in a query or a body",
                "tell a clause; ask only atoms joined by &",
            ),
            ("//", 2) => refuse("`//` does not begin a comment", hints::COMMENT),
            ("-", 1) if self.source().contains("<--") => {
                refuse("`<--` is not the arrow", "it has one dash: head <- body")
            }
            ("-", 1) => refuse(
                "`-` does not negate an atom",
                "write ~ for \"not\", in a body; a definite clause has no negated head",
            ),
            ("[|]", 2) => refuse("a list is neither true nor false", "to read a file, type :load FILE"),
            ("<-" | ":-" | "&" | ";" | "~", 0)
                if self.dialect == Dialect::Textbook
                    || self.dialect == Dialect::Prolog && !self.source().contains(&format!("'{name}'")) =>
            {
                refuse(&format!("`{name}` has nothing to work on"), "an atom is missing beside it")
            }
            _ => Ok(()),
        }
    }
}

//! Terms to clauses and queries: what is refused, and why.

use super::ErrorKind;
use super::lexer::{self, Kind};
use super::parser::Parsed;
use super::{Parser, Span, SyntaxError, hints};
use crate::logic::{
    Clause, Connective, Query, Symbol, Term, View, conjuncts, disjuncts, is_conditional, symbol, walk_body,
};

impl Parser<'_> {
    /// Reads a clause, and says whether it had an arrow.
    pub fn clause(&mut self) -> Parsed<(Clause, bool)> {
        let term = self.term()?;
        self.expect_ending()?;
        self.clause_from(term)
    }

    /// Reads a text that is one clause and nothing else.
    pub fn whole_clause(&mut self) -> Parsed<Clause> {
        let (clause, _) = self.clause()?;
        self.finish_text().map(|()| clause)
    }

    pub fn clause_from(&mut self, term: Term) -> Parsed<(Clause, bool)> {
        let rule = self.terms.as_pair(term, symbol::IF).or(self.terms.as_pair(term, symbol::NECK));
        let (head, body) = rule.unwrap_or((term, Term::name(symbol::TRUE)));
        self.check_head(head)?;
        let body = if body == Term::name(symbol::TRUE) { Vec::new() } else { self.body(body)? };
        let clause = Clause::new(head, &body, &self.names);
        self.check_called_variables(&clause)?;
        Ok((clause, rule.is_some()))
    }

    pub fn query(&mut self) -> Parsed<Query> {
        let term = self.term()?;
        self.expect_ending()?;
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
    fn expect_ending(&mut self) -> Parsed<()> {
        let (token, previous) = (self.token, self.previous);
        let ending = self.finish();
        (self.token, self.previous) = (token, previous);
        ending.map(drop)
    }

    /// The first token of this statement that is spelled like one of `names`; failing that, all of it.
    fn find(&self, names: &[&str]) -> Span {
        let text = &self.text[self.start..self.span().end];
        let mut depth = 0_usize;
        let named = |token: &lexer::Token| match token.kind {
            Kind::Punctuation(c) => {
                depth =
                    (depth + usize::from("([{".contains(c))).saturating_sub(usize::from(")]}".contains(c)));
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

    fn variable_as_atom(&self, name: Symbol) -> SyntaxError {
        self.capitalised(lexer::token_at(self.text, self.find(&[self.terms.text(name)]).start))
    }

    fn check_head(&self, head: Term) -> Parsed<()> {
        let not_definite = |operators: &[&str], what: &str, hint: &str| {
            self.refuse(operators, format!("not a definite clause: its head is {what}"), hint)
                .map_err(|error| error.of_kind(ErrorKind::IndefiniteHead))
        };
        let reserved = self.terms.functor(head).filter(|&functor| self.terms.is_reserved(functor));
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
            }
            _ if let Some(variable) = head.as_variable() => {
                Err(self.variable_as_atom(self.names[variable.index()]))
            }
            _ => self.check_atom(head),
        }
    }

    fn check_atom(&self, atom: Term) -> Parsed<()> {
        let Some(functor) = self.terms.functor(atom) else {
            let hint = "an atom begins with a lower-case letter: lit, age(kim, 31)";
            return self.refuse(&[], "a number or a string is neither true nor false", hint);
        };
        let name = self.terms.text(functor.name);
        let refuse = |message: &str, hint| self.refuse(&[name], message, hint);
        match (name, functor.arity) {
            ("!", 0) => refuse(
                "the cut (!) is built in, so it cannot have clauses",
                "it stands in a body: max(X, Y, X) :- X >= Y, !.",
            ),
            ("->" | "*->", 2) => refuse(
                &format!("not a definite clause: `{name}` is not the arrow"),
                "the head comes first, and the arrow points at it: wet <- rain.",
            ),
            ("-->", 2) => refuse(
                "grammar rules (-->) are not supported",
                "write the two list arguments out: s(A,C) <- np(A,B) & vp(B,C).",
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
            ("<-" | ":-" | "&" | ";" | "~", 0) => {
                refuse(&format!("`{name}` has nothing to work on"), "an atom is missing beside it")
            }
            _ => Ok(()),
        }
    }

    /// The parts of a body, with every connective in its one spelling.
    fn body(&mut self, body: Term) -> Parsed<Vec<Term>> {
        enum Task {
            Visit(Term),
            Join(Symbol, usize),
        }
        let mut tasks: Vec<Task> = conjuncts(self.terms, body).into_iter().rev().map(Task::Visit).collect();
        let mut done = Vec::new();
        while let Some(task) = tasks.pop() {
            let goal = match task {
                Task::Visit(goal) => goal,
                Task::Join(connective, count) => {
                    let parts = done.split_off(done.len() - count);
                    done.push(if connective == symbol::NOT {
                        let inner = self.terms.join(symbol::AND, &parts);
                        self.terms.compound(symbol::NOT, &[inner])
                    } else {
                        self.terms.join(connective, &parts)
                    });
                    continue;
                }
            };
            let (connective, parts) = match (Connective::of(self.terms, goal), self.terms.view(goal)) {
                (Some(Connective::And), _) => (symbol::AND, conjuncts(self.terms, goal)),
                (Some(Connective::Or), _) => (symbol::OR, disjuncts(self.terms, goal)),
                // `~(a, b)` is the negation of a conjunction.
                (_, View::Compound(symbol::NOT | symbol::NOT_PROVABLE | symbol::NOT_WORD, parts)) => {
                    (symbol::NOT, parts.iter().flat_map(|&part| conjuncts(self.terms, part)).collect())
                }
                (_, View::Compound(name, parts)) if is_conditional(self.terms, goal) => {
                    (name, parts.to_vec())
                }
                (_, View::Compound(symbol::CONS, _)) if self.names_files(goal) => {
                    let consult = self.terms.symbol("consult");
                    done.push(self.terms.compound(consult, &[goal]));
                    continue;
                }
                _ if self.is_procedural(goal) => {
                    done.push(goal);
                    continue;
                }
                (_, View::Variable(_)) => {
                    done.push(self.terms.compound(symbol::CALL, &[goal]));
                    continue;
                }
                _ => {
                    self.check_atom(goal)?;
                    done.push(goal);
                    continue;
                }
            };
            tasks.push(Task::Join(connective, parts.len()));
            tasks.extend(parts.into_iter().rev().map(Task::Visit));
        }
        Ok(done)
    }

    /// Whether `goal` is a cut, or `X^Goal` where the `^` cannot be a mistake for "and".
    fn is_procedural(&self, goal: Term) -> bool {
        match self.terms.view(goal) {
            View::Name(name) => self.terms.text(name) == "!",
            View::Compound(name, &[left, right]) if self.terms.text(name) == "^" => {
                let quantifies = left.is_variable() || self.terms.as_pair(left, symbol::CONS).is_some();
                quantifies && !right.is_variable()
            }
            _ => false,
        }
    }

    /// Whether `list` is Prolog's way to load files: `[family, 'notes.pl']`.
    fn names_files(&self, mut list: Term) -> bool {
        while let Some((item, rest)) = self.terms.as_pair(list, symbol::CONS) {
            if self.terms.is_number(item) {
                return false;
            }
            list = rest;
        }
        list == Term::name(symbol::NIL)
    }

    /// A variable that stands as a goal and nowhere else is a proposition written with a capital.
    fn check_called_variables(&self, clause: &Clause) -> Parsed<()> {
        if clause.names().is_empty() || self.find(&["call"]) != self.span() {
            return Ok(());
        }
        let mut called = Vec::new();
        walk_body(self.terms, clause.body(), (), |goal, connective, ()| {
            if connective != Some(Connective::Call) {
                return Some(());
            }
            called.extend(self.terms.arguments(goal)[0].as_variable());
            None
        });
        let occurrences = if called.is_empty() { Vec::new() } else { clause.occurrences(self.terms) };
        match called.iter().find(|variable| occurrences[variable.index()] == 1) {
            Some(variable) => Err(self.variable_as_atom(clause.names()[variable.index()])),
            None => Ok(()),
        }
    }
}

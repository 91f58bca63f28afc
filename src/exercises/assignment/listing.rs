//! Reading the clauses in one passage of a student's work.
//!
//! Of its directives, only declarations count. Its queries and commands are never run.

use super::Passage;
use crate::exercises::notation::{self, Line};
use crate::kb::{Declaration, predicate_declarations};
use crate::logic::{Clause, Functor, Term, Terms, conjuncts};
use crate::modules::Scope;
use crate::outcome::QuestionMark;
use crate::syntax::lexer::{self, Kind, Token};
use crate::syntax::{Opening, Parsed, Parser};

/// What one passage holds.
pub struct Listing<'a> {
    pub passage: &'a Passage,
    pub clauses: Vec<(Functor, Clause)>,
    pub declarations: Vec<Declaration>,
    pub errors: Vec<Unreadable<'a>>,
    /// The goals of its directives.
    pub goals: Vec<(Term, &'a Line)>,
    pub has_prose: bool,
}

/// A statement with a syntax error.
pub struct Unreadable<'a> {
    line: &'a Line,
    message: String,
    /// The predicates that its lines seem to define, in lower case.
    pub names: Vec<String>,
}

/// Whether a line is several words with none of the marks of a clause.
fn is_prose(terms: &Terms, line: &str) -> bool {
    let is_word = |token: &Token| {
        matches!(token.kind, Kind::Word | Kind::Variable) && !terms.operators.is_declared(token.source(line))
    };
    let is_heading = line.starts_with('#') || line.trim_end().ends_with(':');
    let has_marks = [":-", "<-", "←", "-->", "(", "="].iter().any(|mark| line.contains(mark));
    !has_marks && (is_heading || lexer::tokens(line).take_while(is_word).count() > 1)
}

/// The name, in lower case, of what a line may define.
pub fn defined_by(line: &str) -> Option<String> {
    let tokens: Vec<Token> = lexer::tokens(line).take(8).collect();
    let name = tokens.iter().position(|token| matches!(token.kind, Kind::Word | Kind::Variable))?;
    let is_head = |next: &Token| {
        matches!(next.kind, Kind::Punctuation('(') | Kind::Period)
            || matches!(&*next.spelling(line), ":-" | "<-" | "-->")
    };
    tokens.get(name + 1).is_some_and(is_head).then(|| tokens[name].spelling(line).to_lowercase())
}

impl<'a> Listing<'a> {
    pub fn read(terms: &mut Terms, passage: &'a Passage) -> Listing<'a> {
        let code =
            |line: &Line| match line.text.trim().strip_prefix('`').and_then(|rest| rest.strip_suffix('`')) {
                _ if notation::is_fence(&line.text) => String::new(),
                span => span.unwrap_or(&line.text).to_owned(),
            };
        let lines: Vec<String> = passage.lines.iter().map(code).collect();
        let ends: Vec<usize> = lines
            .iter()
            .scan(0, |end, line| Some(*end + line.len() + 1).inspect(|&own| *end = own))
            .collect();
        let (text, line_at) =
            (lines.join("\n"), |offset| ends.partition_point(|&end| end <= offset).min(lines.len() - 1));
        let (clauses, declarations, errors, goals, has_prose) = Default::default();
        let mut listing = Listing { passage, clauses, declarations, errors, goals, has_prose };
        let mut parser = Parser::new(&text, terms).in_dialect(passage.dialect);
        while !parser.at_end() {
            let start = parser.next_span().start;
            let (first, end) = (line_at(start), ends[line_at(start)].min(text.len()));
            if is_prose(parser.terms, &text[start..end]) {
                listing.has_prose = true;
                parser.skip_to(end);
            } else if let Err(error) = listing.read_statement(&mut parser, &passage.lines[first]) {
                parser.recover();
                let last = line_at(parser.position().saturating_sub(1).max(start));
                let later =
                    lines[first + 1..=last].iter().filter(|line| !line.starts_with(char::is_whitespace));
                let names =
                    [&text[start..end]].into_iter().chain(later.map(String::as_str)).filter_map(defined_by);
                let line = &passage.lines[line_at(error.span.start)];
                listing.errors.push(Unreadable { line, message: error.message, names: names.collect() });
            }
        }
        listing
    }

    fn read_statement(&mut self, parser: &mut Parser, line: &'a Line) -> Parsed<()> {
        match parser.opening()? {
            Opening::Bare | Opening::Tell => {
                let (mut clause, _) = parser.clause()?;
                parser.finish()?;
                Scope::default().flatten(parser.terms, &mut clause, self.passage.dialect);
                self.clauses.extend(parser.terms.functor(clause.head).map(|functor| (functor, clause)));
            }
            Opening::Directive if let Ok(Ok(directive)) = parser.directive() => {
                // After a faulty `op/3`, the clauses that need the operator cannot be read.
                let _ = parser.obey(directive.term);
                parser.finish()?;
                self.declare(parser.terms, directive.term, line);
            }
            _ => parser.recover(),
        }
        Ok(())
    }

    fn declare(&mut self, terms: &mut Terms, directive: Term, line: &'a Line) {
        for goal in conjuncts(terms, directive) {
            // `dynamic([a/1, b/2])` declares each of them, and `table a/1 as subsumptive` has the same answers.
            let (Some(functor), &[mut subject]) = (terms.functor(goal), terms.arguments(goal)) else {
                continue;
            };
            if let ("as", &[predicates, _]) = (terms.name_of(subject), terms.arguments(subject)) {
                subject = predicates;
            }
            for item in terms.items(subject).unwrap_or(vec![subject]) {
                let single = terms.compound(functor.name, &[item]);
                self.declarations.extend(predicate_declarations(terms, single).unwrap_or_default());
            }
        }
        self.goals.push((directive, line));
    }

    fn clauses_for(&self, functor: Functor) -> impl Iterator<Item = &Clause> {
        self.clauses.iter().filter(move |own| own.0 == functor).map(|own| &own.1)
    }

    pub fn defines(&self, functor: Functor) -> bool {
        self.clauses_for(functor).next().is_some()
    }

    pub fn has_same_clauses(&self, other: &Listing, functor: Functor) -> bool {
        self.clauses_for(functor).map(Clause::atoms).eq(other.clauses_for(functor).map(Clause::atoms))
    }
}

impl Unreadable<'_> {
    pub fn mark(&self) -> QuestionMark {
        self.line.set_aside(format!("it cannot be read: {}", self.message))
    }
}

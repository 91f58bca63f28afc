//! Reading and writing probabilistic choices.
//!
//! ```text
//! choice = "prob" atom ":" weight { "," atom ":" weight }
//!        | weight "::" atom { ";" weight "::" atom } [ ("<-" | ":-") body ]
//! ```
//!
//! Neither `prob` nor `::` is in the table of operators, so a program's own use of them keeps its meaning. They are read
//! as private symbols, which `prob(x)` and `'::'(a, b)` do not give.

use super::lexer::Kind;
use super::parser::Parsed;
use super::{Parser, Printer, SyntaxError};
use crate::logic::{
    Alternative, Choice, Clause, Operator, Provenance, Specifier, Spelling, Symbol, Term, Terms, WeightError,
    conjuncts, disjuncts, symbol,
};

const AILOG_HINT: &str = "write prob rain : 0.3, or prob day(work) : 0.7, day(free) : 0.3";
const PROBLOG_HINT: &str = "write 0.3::rain, or 0.2::go(bus) ; 0.5::go(bike)";

impl Parser<'_> {
    /// `::`, where it is the next token and the program has no operator of that name.
    pub(super) fn choice_operator(&mut self) -> Option<(Symbol, Operator)> {
        let is_it = self.token.kind == Kind::Symbolic && self.token.source(self.text) == "::";
        let operator =
            Operator { priority: 975, specifier: Specifier::Xfx, provenance: Provenance::Textbook };
        (is_it && !self.needs_period && !self.notation().operators.is_declared("::"))
            .then(|| (*self.weighs.insert(self.terms.private_symbol("::")), operator))
    }

    /// What is wrong with ProbLog's `0.3::\+a`, if the next token is its `::\+`.
    pub(super) fn negated_choice(&self) -> Option<SyntaxError> {
        let error = || {
            SyntaxError::new(self.token.span, "ProbLog has choices with a negated head, but ponens does not")
        };
        (self.token.source(self.text) == "::\\+").then(|| {
            error().hint("give the cause an atom of its own, and negate that in a body: a <- b & ~blocked.")
        })
    }

    /// Whether the next token is AILog's keyword `prob`.
    pub(super) fn at_prob(&self) -> bool {
        self.token.source(self.text) == "prob" && !self.notation().operators.is_declared("prob") && {
            let next = self.after(self.token);
            // `tell prob - x` tells a term.
            let is_operand = self.token.span.start > self.start && self.roles(next)[1].is_some();
            self.is_keyword(next)
                && next.kind != Kind::End
                && !is_operand
                && (!next.begins_line || self.is_indented(next))
        }
    }

    /// Reads what follows `prob`.
    pub fn prob(&mut self) -> Parsed<Clause> {
        let (term, colon) = (self.term()?, self.terms.symbol(":"));
        self.expect_ending()?;
        let alternative =
            |part| self.terms.as_pair(part, colon).map(|(atom, weight)| Alternative { weight, atom });
        let alternatives: Option<_> = conjuncts(self.terms, term).into_iter().map(alternative).collect();
        let error = || self.error("prob takes atoms, each with a colon and its probability");
        let alternatives = alternatives.ok_or_else(|| error().hint(AILOG_HINT))?;
        self.choice(Choice { spelling: Spelling::AiLog, alternatives }, &[])
    }

    /// The clause for a statement in which `weighs`, the symbol of `::`, was read.
    pub(super) fn annotated_disjunction(&mut self, term: Term, weighs: Symbol) -> Parsed<Clause> {
        let rule = self.terms.as_pair(term, symbol::IF).or(self.terms.as_pair(term, symbol::NECK));
        let (head, body) = rule.unwrap_or((term, Term::name(symbol::TRUE)));
        let goals = if body == Term::name(symbol::TRUE) { Vec::new() } else { self.body(body)? };
        let alternative =
            |part| self.terms.as_pair(part, weighs).map(|(weight, atom)| Alternative { weight, atom });
        let alternatives: Option<_> = disjuncts(self.terms, head).into_iter().map(alternative).collect();
        let error = || self.error("each atom of a choice needs its probability, and ; stands between them");
        let alternatives = alternatives.ok_or_else(|| error().hint(PROBLOG_HINT))?;
        self.choice(Choice { spelling: Spelling::ProbLog, alternatives }, &goals)
    }

    fn choice(&mut self, choice: Choice, conditions: &[Term]) -> Parsed<Clause> {
        for alternative in &choice.alternatives {
            self.check_head(alternative.atom)?;
        }
        if choice.alternatives.iter().all(|alternative| alternative.weight.is_ground())
            && let Err(error) = choice.weights(self.terms)
        {
            return Err(self.error(error.in_words(self.terms)));
        }
        Ok(choice.clause(self.terms, conditions, &self.names))
    }

    /// Reads what follows `observe`, as the head of a fact.
    pub fn observation(&mut self) -> Parsed<Vec<Clause>> {
        let query = self.query()?;
        if let Some(&variable) = query.wanted(self.terms).first() {
            let name = Printer::new(self.terms).named(&self.names).term(variable);
            return Err(SyntaxError::new(
                self.find(&[&name]),
                format!("an observation cannot have the variable {name}"),
            )
            .hint("name the individual, or write _ for \"some\""));
        }
        Ok(vec![Clause::new(self.terms.join(symbol::AND, query.body()), &[], &self.names)])
    }
}

impl WeightError {
    pub fn in_words(self, terms: &Terms) -> String {
        let rounded = |sum: f64| (sum * 1e9).round() / 1e9;
        match self {
            WeightError::NotANumber(weight) => {
                format!("the probability {} is not a number", Printer::new(terms).term(weight))
            }
            WeightError::OutOfRange(weight) => format!("the probability {weight} is not between 0 and 1"),
            WeightError::SumAboveOne(sum) => {
                format!("the probabilities of one choice add up to {}, which is more than 1", rounded(sum))
            }
            WeightError::SumBelowOne(sum) => {
                format!(
                    "the probabilities of a prob line must add up to 1, and these add up to {}",
                    rounded(sum)
                )
            }
        }
    }
}

impl Printer<'_> {
    /// A choice without its conditions.
    pub(super) fn choice(self, choice: &Choice) -> String {
        let written = |&Alternative { weight, atom }: &Alternative| {
            let (weight, atom) = (self.operand(weight), self.operand(atom));
            let is_apart = weight.ends_with(super::spelling::is_symbol_character)
                || atom.starts_with(super::spelling::is_symbol_character);
            match choice.spelling {
                Spelling::AiLog => format!("{atom} : {weight}"),
                Spelling::ProbLog if is_apart => format!("{weight} :: {atom}"),
                Spelling::ProbLog => format!("{weight}::{atom}"),
            }
        };
        let parts: Vec<String> = choice.alternatives.iter().map(written).collect();
        if choice.spelling == Spelling::AiLog {
            format!("prob {}", parts.join(", "))
        } else {
            parts.join(" ; ")
        }
    }
}

//! The clause and the substitution that a step is said to use: reading them, and checking them.
//!
//! ```text
//! citation = { lead } [ number ] [ rule ] [ substitution ]
//! lead     = "#" | "-" | "(" | "by" | "using" | "clause" | "rule" | …
//! ```

use super::checker::{Checked, Checker};
use super::resolvents::Resolvent;
use super::variants::ClauseMatch;
use super::words::Words;
use super::{LineResult, unchecked_step, wrong_step};
use crate::kb::ClauseId;
use crate::logic::{Clause, Symbol, Term, Terms, Variable, conjuncts, symbol};
use crate::outcome::Cited;
use crate::syntax::Parser;
use crate::syntax::lexer::Kind;

#[derive(Clone, Default)]
pub struct Citation {
    pub number: Option<u32>,
    /// The number stands alone, so it may number the line and not a clause.
    pub is_bare: bool,
    pub rule: Option<Clause>,
    pub bindings: Vec<(Symbol, Term)>,
    /// An atom by itself, which cites a fact or is just a word.
    fact: Option<Clause>,
    /// Whether anything at all stands beside the step.
    pub has_remark: bool,
}

const MARKS: &[&str] = &["#", "//", "-", "--", ",", ":", "(", "[", ")", "]", "."];
const LEADS: &[&str] = &["by", "using", "use", "with", "via", "resolve", "resolving", "choose", "the"];
const NOUNS: &[&str] = &["clause", "rule", "fact"];
/// A remark with one of these may speak of a clause that was not used.
const HEDGES: &[&str] = &["not", "no", "instead", "could", "also", "or", "back", "fail", "fails", "and"];

impl Citation {
    pub fn read(terms: &mut Terms, remark: Words) -> Citation {
        let mut citation = Citation { has_remark: remark.len() > 0, ..Citation::default() };
        if remark.len() == 0 || remark.len() > 400 || remark.mentions(HEDGES) {
            return citation;
        }
        let skip = |from: usize| {
            let is_lead = |&at: &usize| [MARKS, LEADS, NOUNS].iter().any(|words| remark.is(at, words));
            from + (from..remark.len()).take_while(is_lead).count()
        };
        let mut place = skip(0);
        let lead = remark.before(place);
        let ends_number = place + 1 == remark.len() || remark.is(place + 1, &[")", "]", ":", ",", "{", "#"]);
        if remark.kind(place) == Kind::Number && (ends_number || lead.mentions(NOUNS)) {
            citation.number = remark.word(place).parse().ok();
            place += 1 + usize::from(remark.is(place + 1, &[")", "]", ":"]));
            let goes_on = remark.kind(place) == Kind::Word || remark.is(place, &["{"]);
            citation.is_bare = !lead.mentions(NOUNS) && !goes_on;
        }
        match clause(terms, remark.from(place)) {
            Some(fact) if fact.body().is_empty() => citation.fact = Some(fact),
            rule => citation.rule = rule,
        }
        let opens = |&at: &usize| remark.is(at, &["{"]) && remark.kind(at + 1) == Kind::Variable;
        if let Some(open) = (0..remark.len()).rfind(opens) {
            let braces = remark.before(remark.after_closing(open).unwrap_or(0)).from(open);
            citation.bindings = bindings(terms, &braces.respelled(|_| None)).unwrap_or_default();
        } else if let Some(with) = (0..remark.len()).rfind(|&at| remark.is(at, &["with"])) {
            citation.bindings = unbraced_bindings(terms, remark.from(with + 1)).unwrap_or_default();
        }
        citation
    }

    pub fn names_clause(&self) -> bool {
        self.number.is_some() || self.rule.is_some()
    }

    /// The same, if it names a clause, with a lone atom taken for a fact.
    pub fn as_naming(&self) -> Option<Citation> {
        match self.names_clause() {
            true => Some(self.clone()),
            false => self.fact.clone().map(|fact| Citation { rule: Some(fact), ..self.clone() }),
        }
    }

    /// The result for a step that must name its clause, where this citation does not name it.
    pub fn lacking(&self) -> LineResult {
        match self.has_remark && (self.is_bare || !self.names_clause()) {
            true => unchecked_step(
                "each step must name its clause, and what stands beside this one cannot be read as that",
            ),
            false => wrong_step("it does not name the clause that it uses, as each step must", Vec::new()),
        }
    }

    /// The result for a step that it does not fit. A bare number may not have been meant as a citation.
    pub fn refusal(&self, reason: String) -> LineResult {
        if self.is_bare { unchecked_step(reason) } else { wrong_step(reason, Vec::new()) }
    }

    pub fn is_empty(&self) -> bool {
        !self.names_clause() && self.bindings.is_empty()
    }
}

/// The clause that `words` begin with.
fn clause(terms: &mut Terms, words: Words) -> Option<Clause> {
    let mut depth = 0;
    let ends = |&place: &usize| {
        let is_remark = depth == 0 && place > 0 && (words.is_set_off(place) || words.is(place, &["{", "#"]));
        depth += words.nesting(place);
        is_remark || depth < 0
    };
    let words = words.until(0, ends);
    let clause = Parser::new(&words.respelled(|_| None), terms).whole_clause().ok()?;
    (!words.is_elided()).then_some(clause)
}

/// `X = a, Y = b`.
pub fn unbraced_bindings(terms: &mut Terms, words: Words) -> Option<Vec<(Symbol, Term)>> {
    (words.kind(0) == Kind::Variable).then_some(())?;
    bindings(terms, &format!("{{{}}}", words.respelled(|_| None).trim_end_matches('.')))
}

pub fn bindings(terms: &mut Terms, text: &str) -> Option<Vec<(Symbol, Term)>> {
    let mut parser = Parser::new(text, terms);
    let braces = parser.primary().ok()?;
    let (names, terms) = (parser.names(), &*parser.terms);
    let binding = |pair: Term| {
        let &[variable, value] = terms.arguments(pair) else { return None };
        let is_binding = matches!(terms.text(terms.functor(pair)?.name), "/" | "=" | "->");
        Some((names[variable.as_variable().filter(|_| is_binding)?.index()], value))
    };
    conjuncts(terms, *terms.arguments(braces).first()?).into_iter().map(binding).collect()
}

impl Checker<'_> {
    /// Whether `written` is the clause `id` or an instance of it.
    pub fn is_copy_of(&mut self, written: &Clause, id: ClauseId) -> Checked<bool> {
        let clause = self.cx.kb.clause(id);
        let [given, whole] = [written, clause].map(|each| self.cx.terms.compound(symbol::IF, &each.atoms()));
        let mut marked =
            |clause: &Clause| [&[self.cx.terms.compound(symbol::IF, &[clause.head])], clause.body()].concat();
        let (expected, atoms) = (marked(clause), marked(written));
        Ok(self.cx.terms.is_instance(given, whole)
            || self.clause_match(&expected, &atoms)? != ClauseMatch::Different)
    }

    /// Whether `citation` names the clause `id`, or none. The text of a rule counts for more than its number.
    pub fn is_cited(&mut self, citation: &Citation, id: Option<ClauseId>) -> Checked<bool> {
        match (&citation.rule, citation.number, id) {
            (None, None, _) => Ok(true),
            (_, _, None) => Ok(false),
            (Some(rule), _, Some(id)) => self.is_copy_of(rule, id),
            (None, Some(number), Some(id)) => Ok(self.cx.kb.number(id).0 == number),
        }
    }

    /// The variables of `clause` that `name` may stand for, once it is renamed apart: `X` for `X`, `X1` or `X'`.
    pub fn renamed_as(&self, clause: &Clause, name: Symbol) -> Vec<Variable> {
        let is_suffix = |rest: &str| rest.chars().all(|c| c.is_ascii_digit() || matches!(c, '_' | 'ʹ'));
        let fits = |own: Symbol| {
            own != symbol::ANONYMOUS
                && self.cx.terms.text(name).strip_prefix(self.cx.terms.text(own)).is_some_and(is_suffix)
        };
        (0..).zip(clause.names()).filter(|(_, own)| fits(**own)).map(|(at, _)| Variable(at)).collect()
    }

    /// The numbers of the variables that `name` may stand for in the step from `gamma` to `resolvent`.
    pub fn meant_by(&self, name: Symbol, gamma: &Clause, resolvent: &Resolvent) -> Vec<u32> {
        let used = resolvent.means.clause().map(|id| self.renamed_as(self.cx.kb.clause(id), name));
        let renamed = used.into_iter().flatten().map(|variable| variable.0 + gamma.names().len() as u32);
        renamed.chain((0..).zip(gamma.names()).filter(|(_, own)| **own == name).map(|(at, _)| at)).collect()
    }

    /// Whether the step from `gamma` to `resolvent` is as `citation` says.
    pub fn agrees(&mut self, citation: &Citation, gamma: &Clause, resolvent: &Resolvent) -> Checked<bool> {
        if !self.is_cited(citation, resolvent.means.clause())? {
            return Ok(false);
        }
        for &(name, value) in citation.bindings.iter().filter(|binding| binding.0 != symbol::ANONYMOUS) {
            let meant = self.meant_by(name, gamma, resolvent);
            let fits = |&number: &u32| {
                let actual = resolvent.unifier.apply(self.cx.terms, Term::variable(Variable(number)));
                self.cx.terms.is_instance(actual, value)
            };
            if !meant.is_empty() && !meant.iter().any(fits) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// What is wrong with a citation that fits no way of making its step, which the clause `used` does make.
    pub fn citation_error(&mut self, citation: &Citation, used: Option<ClauseId>) -> Checked<String> {
        if self.is_cited(citation, used)? {
            return Ok("the step is legal, but not with the substitution written beside it".into());
        }
        let cited = match (&citation.rule, citation.number) {
            (Some(rule), _) => self.printer().clause(rule),
            (None, number) => format!("clause {}", number.unwrap_or_default()),
        };
        let used =
            used.map_or("no clause".into(), |id| Cited::new(self.cx.kb, self.cx.terms, id).to_string());
        Ok(format!("it cites {cited}, but the step uses {used}"))
    }
}

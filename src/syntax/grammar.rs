//! Definite clause grammars: each nonterminal gets two more arguments, the list before it and the list after it.
//!
//! The translation is steadfast: the list after a cut or a `{goal}` is unified only once that has run.

use crate::logic::{Fold, Number, Symbol, Term, Terms, Variable, View, conjuncts, is_conditional, symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum GrammarError {
    #[error("the head of a grammar rule cannot be a variable")]
    VariableHead,
    #[error("a part of this grammar rule is not a nonterminal")]
    NotCallable(Term),
    #[error("the terminals of a grammar rule stand in a list that ends")]
    NotList(Term),
}

/// Translates one rule or body.
pub struct Grammar<'a> {
    terms: &'a mut Terms,
    /// The number of the next new variable.
    next: u32,
}

/// A part of a body, and the lists before and after it.
enum Part {
    Sequence(Term, Term, Term),
    /// One item of a sequence.
    Item(Term, Term, Term),
    /// A sequence under `\+`.
    Negated(Term, Term, Term),
    /// It needs no translation.
    Goal(Term),
}

type Translation = Fold<Part, Symbol, Term>;

impl<'a> Grammar<'a> {
    /// New variables are numbered from `first_variable`.
    pub fn new(terms: &'a mut Terms, first_variable: u32) -> Self {
        Grammar { terms, next: first_variable }
    }

    pub fn variable(&mut self) -> Term {
        self.next += 1;
        Term::variable(Variable(self.next - 1))
    }

    /// The clause `Head :- Body`, or the fact, for the rule `left --> right`.
    pub fn rule(&mut self, left: Term, right: Term) -> Result<Term, GrammarError> {
        let (nonterminal, pushback) = match self.terms.as_pair(left, symbol::COMMA) {
            Some((nonterminal, pushback)) => (nonterminal, Some(pushback)),
            None => (left, None),
        };
        if nonterminal.is_variable() {
            return Err(GrammarError::VariableHead);
        }
        // The terminals that the body begins with go into the head, where the clause index sees them.
        let (items, mut leading, mut count) = (conjuncts(self.terms, right), Vec::new(), 0);
        while let Some(terminals) = items.get(count).map(|&item| self.terminals(item)).transpose()?.flatten()
        {
            leading.extend(terminals);
            count += 1;
        }
        let start = self.variable();
        let (mut goals, mut end) = (Vec::new(), start);
        if count < items.len() {
            end = self.variable();
            let rest = self.terms.join(symbol::COMMA, &items[count..]);
            goals.push(self.body(rest, start, end)?);
        }
        if let Some(pushback) = pushback {
            let terminals = self.terminals(pushback)?.ok_or(GrammarError::NotList(pushback))?;
            let pushed = self.terms.list(&terminals, end);
            end = self.variable();
            goals.push(self.equal(end, pushed));
        }
        let before = self.terms.list(&leading, start);
        let head = match self.terms.as_pair(nonterminal, symbol::COLON) {
            Some((module, inner)) if self.is_qualified(nonterminal) => {
                let head = self.nonterminal(inner, before, end)?;
                self.terms.compound(symbol::COLON, &[module, head])
            }
            _ => self.nonterminal(nonterminal, before, end)?,
        };
        let body = self.terms.join(symbol::COMMA, &goals);
        Ok(if goals.is_empty() { head } else { self.terms.compound(symbol::NECK, &[head, body]) })
    }

    /// The goal that holds if `body` takes the list `before` to the list `after`.
    pub fn body(&mut self, body: Term, before: Term, after: Term) -> Result<Term, GrammarError> {
        let mut fold = Fold::new([Part::Sequence(body, before, after)]);
        while let Some(part) = fold.next(|connective, goals| self.terms.connect(connective, goals)) {
            match part {
                Part::Sequence(body, before, after) => {
                    fold.branch(symbol::COMMA, self.sequence(body, before, after))
                }
                Part::Item(item, before, after) => self.item(&mut fold, item, before, after)?,
                Part::Negated(body, before, after) => {
                    fold.branch(symbol::NOT_PROVABLE, [Part::Sequence(body, before, after)])
                }
                Part::Goal(goal) => fold.leaf(goal),
            }
        }
        Ok(fold.values[0])
    }

    fn sequence(&mut self, body: Term, before: Term, after: Term) -> Vec<Part> {
        let items = conjuncts(self.terms, body);
        let (mut parts, mut list) = (Vec::new(), Some(before));
        for (place, &item) in items.iter().enumerate() {
            let Some(here) = list else { break };
            match self.terms.view(item) {
                View::Name(symbol::NIL | symbol::BRACES) => {}
                View::Name(symbol::CUT) => parts.push(Part::Goal(item)),
                View::Compound(symbol::BRACES, &[goal]) => parts.push(Part::Goal(goal)),
                View::Compound(symbol::NOT_PROVABLE | symbol::NOT, &[inner]) => {
                    parts.push(Part::Negated(inner, here, self.variable()))
                }
                _ => {
                    list = (place + 1 < items.len()).then(|| self.variable());
                    parts.push(Part::Item(item, here, list.unwrap_or(after)));
                }
            }
        }
        // The sides stand as in SWI-Prolog's translation, since `listing` shows them.
        let is_empty = items.last() == Some(&Term::name(symbol::NIL));
        let sides = list.map(|here| if is_empty { (here, after) } else { (after, here) });
        parts.extend(sides.map(|(left, right)| Part::Goal(self.equal(left, right))));
        parts
    }

    fn item(
        &mut self,
        fold: &mut Translation,
        item: Term,
        before: Term,
        after: Term,
    ) -> Result<(), GrammarError> {
        let terminals = self.terminals(item)?;
        match self.terms.view(item) {
            _ if let Some(terminals) = terminals => {
                let list = self.terms.list(&terminals, after);
                fold.leaf(self.equal(before, list));
            }
            View::Compound(name, &[left, right]) if name == symbol::OR || self.terms.text(name) == "|" => {
                fold.branch(symbol::OR, [left, right].map(|branch| Part::Sequence(branch, before, after)))
            }
            View::Compound(arrow, &[condition, then]) if is_conditional(self.terms, item) => {
                let middle = self.variable();
                fold.branch(
                    arrow,
                    [Part::Sequence(condition, before, middle), Part::Sequence(then, middle, after)],
                );
            }
            View::Compound(symbol::COLON, &[module, inner])
                if self.is_qualified(item) && !inner.is_variable() =>
            {
                fold.branch(symbol::COLON, [Part::Goal(module), Part::Sequence(inner, before, after)])
            }
            View::Variable(_) => {
                let phrase = self.terms.symbol("phrase");
                fold.leaf(self.terms.compound(phrase, &[item, before, after]));
            }
            _ => fold.leaf(self.nonterminal(item, before, after)?),
        }
        Ok(())
    }

    /// Whether it is `Module:Item`, and `:` is not an operator of the program's own.
    fn is_qualified(&self, item: Term) -> bool {
        let is_module = |(module, _): (Term, Term)| module.as_name().is_some() || module.is_variable();
        self.terms.as_pair(item, symbol::COLON).is_some_and(is_module)
            && !self.terms.operators.is_declared(":")
    }

    fn nonterminal(&mut self, item: Term, before: Term, after: Term) -> Result<Term, GrammarError> {
        let functor =
            self.terms.functor(item).filter(|f| !matches!(f.name, symbol::CONS | symbol::NIL | symbol::CUT));
        let name = functor.ok_or(GrammarError::NotCallable(item))?.name;
        let arguments = [self.terms.arguments(item), &[before, after]].concat();
        Ok(self.terms.compound(name, &arguments))
    }

    /// The items of a list, or the codes of a string.
    fn terminals(&mut self, item: Term) -> Result<Option<Vec<Term>>, GrammarError> {
        if let View::Text(text) = self.terms.view(item) {
            let codes: Vec<i64> = text.chars().map(|c| c as i64).collect();
            return Ok(Some(
                codes.into_iter().map(|code| self.terms.number(Number::Integer(code))).collect(),
            ));
        }
        match self.terms.items(item) {
            None if self.terms.as_pair(item, symbol::CONS).is_some() => Err(GrammarError::NotList(item)),
            terminals => Ok(terminals),
        }
    }

    fn equal(&mut self, left: Term, right: Term) -> Term {
        self.terms.compound(symbol::EQUAL, &[left, right])
    }
}

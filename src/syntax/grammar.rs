//! Definite clause grammars: each nonterminal gets two more arguments, the list before it and the list after it.
//!
//! The translation is steadfast: the list after a cut or a `{goal}` is unified only once that has run.

use crate::logic::{Number, Symbol, Term, Terms, Variable, View, conjuncts, is_conditional, symbol};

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

enum Task {
    /// A body, and the lists before and after it.
    Sequence(Term, Term, Term),
    /// One item of a sequence.
    Item(Term, Term, Term),
    Goal(Term),
    /// Joins the last few goals with a connective.
    Join(Symbol, usize),
    Negate,
}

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
        let head = self.nonterminal(nonterminal, before, end)?;
        let body = self.terms.join(symbol::COMMA, &goals);
        Ok(if goals.is_empty() { head } else { self.terms.compound(symbol::NECK, &[head, body]) })
    }

    /// The goal that holds if `body` takes the list `before` to the list `after`.
    pub fn body(&mut self, body: Term, before: Term, after: Term) -> Result<Term, GrammarError> {
        let (mut tasks, mut done) = (vec![Task::Sequence(body, before, after)], Vec::new());
        while let Some(task) = tasks.pop() {
            let steps = match task {
                Task::Sequence(body, before, after) => self.sequence(body, before, after),
                Task::Item(item, before, after) => self.item(item, before, after)?,
                Task::Goal(goal) => {
                    done.push(goal);
                    continue;
                }
                Task::Join(connective, count) => {
                    let parts = done.split_off(done.len() - count);
                    vec![Task::Goal(self.terms.join(connective, &parts))]
                }
                Task::Negate => {
                    let operand = done.split_off(done.len() - 1);
                    vec![Task::Goal(self.terms.compound(symbol::NOT_PROVABLE, &operand))]
                }
            };
            tasks.extend(steps.into_iter().rev());
        }
        Ok(self.terms.join(symbol::COMMA, &done))
    }

    fn sequence(&mut self, body: Term, before: Term, after: Term) -> Vec<Task> {
        let items = conjuncts(self.terms, body);
        let (mut tasks, mut count, mut list) = (Vec::new(), 0, Some(before));
        for (place, &item) in items.iter().enumerate() {
            let Some(here) = list else { break };
            match self.terms.view(item) {
                View::Name(symbol::NIL | symbol::BRACES) => continue,
                View::Name(symbol::CUT) => tasks.push(Task::Goal(item)),
                View::Compound(symbol::BRACES, &[goal]) => tasks.push(Task::Goal(goal)),
                View::Compound(symbol::NOT_PROVABLE | symbol::NOT, &[inner]) => {
                    tasks.extend([Task::Sequence(inner, here, self.variable()), Task::Negate])
                }
                _ => {
                    list = (place + 1 < items.len()).then(|| self.variable());
                    tasks.push(Task::Item(item, here, list.unwrap_or(after)));
                }
            }
            count += 1;
        }
        // The sides stand as in SWI-Prolog's translation, since `listing` shows them.
        let is_empty = items.last() == Some(&Term::name(symbol::NIL));
        let sides = list.map(|here| if is_empty { (here, after) } else { (after, here) });
        tasks.extend(sides.map(|(left, right)| Task::Goal(self.equal(left, right))));
        tasks.push(Task::Join(symbol::COMMA, count + usize::from(list.is_some())));
        tasks
    }

    fn item(&mut self, item: Term, before: Term, after: Term) -> Result<Vec<Task>, GrammarError> {
        if let Some(terminals) = self.terminals(item)? {
            let list = self.terms.list(&terminals, after);
            return Ok(vec![Task::Goal(self.equal(before, list))]);
        }
        Ok(match self.terms.view(item) {
            View::Compound(name, &[left, right]) if name == symbol::OR || self.terms.text(name) == "|" => {
                vec![
                    Task::Sequence(left, before, after),
                    Task::Sequence(right, before, after),
                    Task::Join(symbol::OR, 2),
                ]
            }
            View::Compound(arrow, &[condition, then]) if is_conditional(self.terms, item) => {
                let middle = self.variable();
                vec![
                    Task::Sequence(condition, before, middle),
                    Task::Sequence(then, middle, after),
                    Task::Join(arrow, 2),
                ]
            }
            View::Variable(_) => {
                let phrase = self.terms.symbol("phrase");
                vec![Task::Goal(self.terms.compound(phrase, &[item, before, after]))]
            }
            _ => vec![Task::Goal(self.nonterminal(item, before, after)?)],
        })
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
        let (mut found, mut rest) = (Vec::new(), item);
        while let Some((terminal, tail)) = self.terms.as_pair(rest, symbol::CONS) {
            found.push(terminal);
            rest = tail;
        }
        match rest == Term::name(symbol::NIL) {
            true => Ok(Some(found)),
            false if found.is_empty() => Ok(None),
            false => Err(GrammarError::NotList(item)),
        }
    }

    fn equal(&mut self, left: Term, right: Term) -> Term {
        self.terms.compound(symbol::EQUAL, &[left, right])
    }
}

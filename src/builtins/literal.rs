//! What a term means when it stands as a goal.

use super::{BUILTINS, Builtin, Row, logical, table};
use crate::kb::KnowledgeBase;
use crate::logic::{Connective, Functor, Polarity, Term, Terms, each_leaf};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literal {
    Atom(Functor),
    Builtin(Builtin),
    Not(Term),
    And,
    Or,
    Call(Term),
    /// A variable, a number or a string.
    Uncallable,
}

impl Literal {
    /// What `goal` means where no built-in is overridden. Prefer [`KnowledgeBase::literal`].
    pub fn of(terms: &Terms, goal: Term) -> Literal {
        let Some(functor) = terms.functor(goal) else { return Literal::Uncallable };
        let row = terms.builtin_entry(functor).and_then(|entry| logical::ROWS.get(entry.row));
        Literal::new(functor, row, || terms.arguments(goal)[0])
    }

    /// Classifies a goal by its functor and that functor's row. `operand` gives its first argument.
    #[inline]
    pub fn new(functor: Functor, row: Option<&Row>, operand: impl FnOnce() -> Term) -> Literal {
        match Connective::named(functor) {
            Some(Connective::And) => Literal::And,
            Some(Connective::Or) => Literal::Or,
            Some(Connective::Not) => Literal::Not(operand()),
            Some(Connective::Call) => Literal::Call(operand()),
            None => row.map_or(Literal::Atom(functor), |row| Literal::Builtin(row.kind)),
        }
    }
}

impl KnowledgeBase {
    /// The place in the table of the built-in that `functor` names, unless this knowledge base overrides it.
    #[inline]
    fn row_number(&self, terms: &Terms, functor: Functor) -> Option<usize> {
        let entry = terms
            .importable_entry(functor)
            .filter(|entry| !entry.needs_import || self.imports_constraints())?;
        (entry.is_reserved || self.own_definition(functor).is_none()).then_some(entry.row)
    }

    pub fn row(&self, terms: &Terms, functor: Functor) -> Option<&'static table::Row> {
        // In this order, a query that has no built-in never pays for making the table.
        self.row_number(terms, functor).and_then(|number| BUILTINS.get(number))
    }

    /// Whether `functor` has no clause or declaration, and is no built-in.
    pub fn is_undefined(&self, terms: &Terms, functor: Functor) -> bool {
        self.definition(functor).is_none() && self.row(terms, functor).is_none()
    }

    /// The row of a built-in that every engine can decide.
    #[inline]
    pub fn builtin(&self, terms: &Terms, functor: Functor) -> Option<&'static Row> {
        logical::ROWS.get(self.row_number(terms, functor)?)
    }

    /// What `goal` means in a body of this knowledge base.
    #[inline]
    pub fn literal(&self, terms: &Terms, goal: Term) -> Literal {
        let Some(functor) = terms.functor(goal) else { return Literal::Uncallable };
        match terms.arguments(goal) {
            &[inner] if self.is_tabled_negation(terms, functor) && terms.functor(inner).is_some() => {
                Literal::Not(inner)
            }
            arguments => Literal::new(functor, self.builtin(terms, functor), || arguments[0]),
        }
    }

    /// Whether `functor` is the library's `tnot/1`. It is no connective, so that a program may have one of its own.
    #[inline]
    pub fn is_tabled_negation(&self, terms: &Terms, functor: Functor) -> bool {
        functor.arity == 1 && self.row(terms, functor).is_some_and(|row| row.name == "tnot")
    }

    /// [`each_leaf`], with the meaning of each leaf.
    #[inline]
    pub fn each_leaf(&self, terms: &Terms, goals: &[Term], mut visit: impl FnMut(Term, Literal, Polarity)) {
        // `tnot/1` is a leaf to the walk, so what it negates is walked afterwards.
        let mut negated = Vec::new();
        each_leaf(terms, goals, |goal, polarity| match self.literal(terms, goal) {
            Literal::Not(inner) => negated.push(inner),
            literal => visit(goal, literal, polarity),
        });
        while let Some(goal) = negated.pop() {
            each_leaf(terms, &[goal], |goal, _| match self.literal(terms, goal) {
                Literal::Not(inner) => negated.push(inner),
                literal => visit(goal, literal, Polarity::Negative),
            });
        }
    }

    /// Visits each atom of a body: each leaf that calls a predicate.
    #[inline]
    pub fn each_atom(&self, terms: &Terms, goals: &[Term], mut visit: impl FnMut(Term, Functor, Polarity)) {
        self.each_leaf(terms, goals, |goal, literal, polarity| {
            if let Literal::Atom(functor) = literal {
                visit(goal, functor, polarity);
            }
        });
    }

    /// The predicate of each atom in `goals`, from left to right.
    pub fn called_predicates(&self, terms: &Terms, goals: &[Term]) -> Vec<Functor> {
        let mut called = Vec::new();
        self.each_atom(terms, goals, |_, functor, _| called.push(functor));
        called
    }
}

//! Definite clauses and queries.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::{Connective, Symbol, Term, Terms, body_parts, conjuncts, symbol};

/// `head ← body`. Its variables are numbered from 0 in order of first occurrence.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Clause {
    pub head: Term,
    /// Absent for a ground fact, so that a million of them allocate nothing.
    rest: Option<Box<Rest>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Rest {
    body: SmallVec<[Term; 4]>,
    names: Box<[Symbol]>,
    /// Whether its negations were written `not(…)`. That means the same, but a program can see it with `clause/2`.
    writes_not: bool,
}

impl Clause {
    #[inline]
    pub fn new(head: Term, body: &[Term], names: &[Symbol]) -> Clause {
        let plain = body.is_empty() && names.is_empty();
        Clause {
            head,
            rest: (!plain).then(|| {
                Box::new(Rest { body: SmallVec::from_slice(body), names: names.into(), writes_not: false })
            }),
        }
    }

    /// The same clause, which remembers how the body that it was `written` with spells negation.
    pub fn written_with(mut self, terms: &Terms, written: Term) -> Clause {
        // One spelling is kept for the whole clause, so its first goals settle it.
        let functors =
            body_parts(terms, std::slice::from_ref(&written)).take(64).map(|goal| terms.functor(goal));
        let first = functors.flatten().find(|&functor| Connective::named(functor) == Some(Connective::Not));
        if let Some(rest) = &mut self.rest {
            rest.writes_not = first.is_some_and(|first| first.name == symbol::NOT_WORD);
        }
        self
    }

    pub fn with_head(&self, head: Term) -> Clause {
        Clause { head, rest: self.rest.clone() }
    }

    /// The name by which Prolog sees its negations.
    pub fn negation(&self) -> Symbol {
        if self.rest.as_ref().is_some_and(|rest| rest.writes_not) {
            symbol::NOT_WORD
        } else {
            symbol::NOT_PROVABLE
        }
    }

    /// A fact whose variables have no names of their own.
    pub fn fact(terms: &mut Terms, atom: Term) -> Clause {
        let head = terms.canonical(atom);
        let count = terms.variable_bound(&[head]);
        let names: Vec<Symbol> = (1..=count).map(|n| terms.symbol(&format!("_{n}"))).collect();
        Clause::new(head, &[], &names)
    }

    #[inline]
    pub fn body(&self) -> &[Term] {
        self.rest.as_ref().map_or(&[], |rest| &rest.body)
    }

    /// The name of each variable, by number.
    #[inline]
    pub fn names(&self) -> &[Symbol] {
        self.rest.as_ref().map_or(&[], |rest| &rest.names)
    }

    #[inline]
    pub fn is_ground_fact(&self) -> bool {
        self.rest.is_none()
    }

    /// The head, then the body.
    pub fn atoms(&self) -> Vec<Term> {
        [&[self.head], self.body()].concat()
    }

    /// Whether the two differ at most in the names of their variables.
    pub fn is_variant_of(&self, other: &Clause) -> bool {
        self.head == other.head && self.body() == other.body()
    }

    /// How often each variable is written. Sharing can make that astronomical, so a part counts at most twice.
    pub fn occurrences(&self, terms: &Terms) -> Vec<usize> {
        let mut counts = vec![0; self.names().len()];
        let (mut pending, mut entries) = (self.atoms(), rustc_hash::FxHashMap::<Term, u8>::default());
        while let Some(term) = pending.pop() {
            match term.as_variable() {
                Some(variable) => counts[variable.index()] += 1,
                None if !term.is_ground()
                    && *entries.entry(term).and_modify(|count| *count = (*count + 1).min(3)).or_insert(1)
                        <= 2 =>
                {
                    pending.extend(terms.arguments(term))
                }
                None => {}
            }
        }
        counts
    }
}

/// A question, held as its answer clause `yes(V1, …, Vk) ← body`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query(pub Clause);

impl Query {
    /// The query that asks for each variable whose name does not begin with `_`.
    pub fn new(terms: &mut Terms, body: &[Term], names: &[Symbol]) -> Query {
        let asked =
            terms.variables(body).into_iter().filter(|v| !terms.text(names[v.index()]).starts_with('_'));
        let asked: Vec<Term> = asked.map(Term::variable).collect();
        Query(Clause::new(terms.compound(symbol::YES, &asked), body, names))
    }

    /// The query that asks for the values of `wanted`, with variables that need no names.
    pub fn internal(terms: &mut Terms, wanted: &[Term], body: &[Term]) -> Query {
        let head = terms.compound(symbol::YES, wanted);
        let count = terms.variable_bound(&[&[head], body].concat());
        Query(Clause::new(head, body, &vec![symbol::ANONYMOUS; count as usize]))
    }

    /// The query whether `goal` has a proof, for any values of its variables.
    pub fn of_goal(terms: &mut Terms, goal: Term) -> Query {
        Query::internal(terms, &[], &conjuncts(terms, goal))
    }

    pub fn body(&self) -> &[Term] {
        self.0.body()
    }

    /// The variables that an answer gives values to.
    pub fn wanted<'a>(&self, terms: &'a Terms) -> &'a [Term] {
        terms.arguments(self.0.head)
    }

    /// Whether the only possible answer is `yes`.
    pub fn is_closed(&self) -> bool {
        !self.0.head.is_compound()
    }

    /// The body with the wanted variables replaced by an answer's values.
    pub fn instance(&self, terms: &mut Terms, answer: &[Term]) -> Vec<Term> {
        let count = self.0.names().len() as u32;
        let mut values = Term::variables(0..count as usize);
        for (variable, &value) in terms.variables(&[self.0.head]).into_iter().zip(answer) {
            values[variable.index()] = terms.shift(value, count);
        }
        self.body().iter().map(|&goal| terms.instantiate(goal, &values)).collect()
    }
}

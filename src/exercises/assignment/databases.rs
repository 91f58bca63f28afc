//! Small databases on which a student's Datalog is compared with the key. They are the same on every run.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::kb::KnowledgeBase;
use crate::logic::{Clause, Functor, Random, Term, Terms, Variable, each_leaf};

const RANDOM_DATABASES: usize = 36;
/// How many databases are tried in the search for the smallest.
const MOST_ENUMERATED: usize = 2000;
const NAMES: [&str; 9] = ["a", "b", "c", "d", "e", "f", "g", "h", "i"];

/// The relations that are given as facts, and the values that each of their columns may take.
pub struct Schema {
    relations: Vec<(Functor, Vec<Column>)>,
    names: Vec<Term>,
}

struct Column {
    /// A column of numbers gets no made-up names, which could not be compared.
    is_numeric: bool,
    /// The values that the rules could single out.
    special: Vec<Term>,
}

impl Schema {
    pub fn new(kb: &KnowledgeBase, terms: &mut Terms, relations: &[Functor], rules: &[&Clause]) -> Schema {
        let mut arguments = Vec::new();
        for rule in rules {
            each_leaf(terms, &rule.atoms(), |leaf, _| arguments.extend(terms.arguments(leaf)));
        }
        let mentioned =
            terms.subterms(&arguments).into_iter().filter(|term| term.is_constant()).unique().collect_vec();
        let beside = mentioned
            .iter()
            .filter_map(|term| term.as_small())
            .flat_map(|value| [value - 1, value, value + 1]);
        let bounds: Vec<Term> = beside.filter_map(Term::small).collect();
        let column = |functor: Functor, place: usize| {
            let held = kb.clauses_for(functor).iter().map(|&id| terms.arguments(kb.clause(id).head)[place]);
            let held: IndexSet<Term> = held.collect();
            let is_numeric = !held.is_empty() && held.iter().all(|&value| terms.is_number(value));
            let is_written = |rule: &&Clause, value: Term| {
                rule.body().iter().any(|&goal| {
                    terms.functor(goal) == Some(functor) && terms.arguments(goal)[place] == value
                })
            };
            let special = match is_numeric {
                true => bounds
                    .iter()
                    .chain(held.iter().take(3))
                    .copied()
                    .chain([1, 2].into_iter().filter_map(Term::small))
                    .collect(),
                false => mentioned
                    .iter()
                    .copied()
                    .filter(|&value| {
                        held.contains(&value) || rules.iter().any(|rule| is_written(rule, value))
                    })
                    .collect(),
            };
            Column { is_numeric, special }
        };
        let columns = |&functor: &Functor| {
            (functor, (0..functor.arity as usize).map(|place| column(functor, place)).collect())
        };
        let relations = relations.iter().map(columns).collect();
        Schema { relations, names: NAMES.map(|name| terms.name(name)).to_vec() }
    }

    fn columns(&self, functor: Functor) -> Option<&[Column]> {
        self.relations.iter().find(|relation| relation.0 == functor).map(|relation| &relation.1[..])
    }

    /// The canonical database of `rule`: the facts in its body, with a constant for each variable.
    pub fn frozen(&self, terms: &mut Terms, rule: &Clause) -> Vec<Term> {
        let mut values: Vec<Term> =
            (0..rule.names().len()).map(|number| self.names[number % NAMES.len()]).collect();
        let mut atoms = Vec::new();
        for &goal in rule.body() {
            let Some(columns) = terms.functor(goal).and_then(|functor| self.columns(functor)) else {
                continue;
            };
            for (argument, column) in
                terms.arguments(goal).iter().zip(columns).filter(|pair| pair.1.is_numeric)
            {
                if let Some(Variable(number)) = argument.as_variable() {
                    values[number as usize] = column.special[number as usize % column.special.len()];
                }
            }
            atoms.push(goal);
        }
        atoms.into_iter().map(|atom| terms.instantiate(atom, &values)).collect()
    }

    /// The databases of up to `most` facts for the relations that are `wanted`, the smallest first. Of those that
    /// differ only in their made-up names, nearly all are left out.
    pub fn every_database(
        &self,
        terms: &mut Terms,
        wanted: impl Fn(Functor) -> bool,
        most: usize,
    ) -> Vec<Vec<Term>> {
        let relations: Vec<_> = self.relations.iter().filter(|relation| wanted(relation.0)).collect();
        let is_special =
            |name: &Term| relations.iter().flat_map(|own| &own.1).any(|column| column.special.contains(name));
        let names: Vec<Term> = self.names.iter().copied().filter(|name| !is_special(name)).collect();
        // Each database with the number of names that it uses. A new name is always the next one.
        let (mut all, mut seen, mut next) = (vec![(Vec::new(), 0)], FxHashSet::default(), 0);
        while let Some((facts, used)) =
            all.get(next).filter(|own| own.0.len() < most && all.len() < MOST_ENUMERATED).cloned()
        {
            for (functor, columns) in &relations {
                for (arguments, used) in rows(columns, &names, used) {
                    let fact = terms.compound(functor.name, &arguments);
                    let larger = [&facts[..], &[fact]].concat();
                    if !facts.contains(&fact) && seen.insert(shape(terms, &larger, &names)) {
                        all.push((larger, used));
                    }
                }
            }
            next += 1;
        }
        all.into_iter().take(MOST_ENUMERATED).map(|(facts, _)| facts).collect()
    }

    /// No facts; a long chain, which shows recursion that stops early; and random facts, from sparse to dense.
    pub fn databases(&self, terms: &mut Terms) -> Vec<Vec<Term>> {
        let mut random = Random::new(1);
        let (mut databases, mut chain) = (vec![Vec::new()], Vec::new());
        for (functor, columns) in &self.relations {
            for start in 0..NAMES.len() - 1 {
                let value = |(place, column): (usize, &Column)| match column.is_numeric {
                    true => *random.pick(&column.special),
                    false => self.names[(start + place) % NAMES.len()],
                };
                let arguments: Vec<Term> = columns.iter().enumerate().map(value).collect();
                chain.push(terms.compound(functor.name, &arguments));
            }
        }
        databases.push(chain);
        for round in 0..RANDOM_DATABASES {
            let (mut facts, size) = (Vec::new(), 2 + round % 5);
            for (functor, columns) in &self.relations {
                let most =
                    if columns.is_empty() { 1 } else { (size * columns.len() * (2 + round % 3) / 2).min(14) };
                for _ in 0..random.below(most + 1) {
                    let value = |column: &Column| match column.is_numeric
                        || !column.special.is_empty() && random.below(2) == 0
                    {
                        true => *random.pick(&column.special),
                        false => *random.pick(&self.names[..size]),
                    };
                    let arguments: Vec<Term> = columns.iter().map(value).collect();
                    facts.push(terms.compound(functor.name, &arguments));
                }
            }
            databases.push(facts);
        }
        databases.into_iter().map(|facts| terms.sorted(facts.into_iter().unique())).collect()
    }
}

/// The arguments that a fact may have where `used` of the `names` have occurred, each with how many then have.
/// Those with more distinct names come first, since they make the more natural examples.
fn rows(columns: &[Column], names: &[Term], used: usize) -> Vec<(Vec<Term>, usize)> {
    let mut rows = vec![(Vec::new(), used)];
    for column in columns {
        let longer = |(row, used): &(Vec<Term>, usize)| {
            let known = if column.is_numeric { 0 } else { names.len().min(used + 1) };
            let named = (0..known).rev().map(|place| (names[place], (*used).max(place + 1)));
            let values = named.chain(column.special.iter().map(|&value| (value, *used)));
            values.map(|(value, used)| ([&row[..], &[value]].concat(), used)).collect::<Vec<_>>()
        };
        rows = rows.iter().flat_map(longer).take(MOST_ENUMERATED).collect();
    }
    rows
}

/// `facts` in an order that depends little on their `names`, and with those renamed in order of occurrence.
/// Databases with the same shape are isomorphic.
fn shape(terms: &Terms, facts: &[Term], names: &[Term]) -> Vec<Term> {
    let places_of = |value: &Term| -> Vec<usize> {
        let arguments = facts.iter().flat_map(|&fact| terms.arguments(fact).iter().enumerate());
        arguments.filter(|own| own.1 == value).map(|own| own.0).sorted().collect()
    };
    let sorted = facts.iter().copied().sorted_by_cached_key(|&fact| {
        (terms.name_of(fact), terms.arguments(fact).iter().map(places_of).collect_vec())
    });
    let (mut shape, mut met) = (Vec::new(), IndexSet::new());
    for fact in sorted {
        shape.extend(terms.functor(fact).into_iter().flat_map(Functor::header));
        for value in terms.arguments(fact) {
            shape.push(if names.contains(value) { names[met.insert_full(value).0] } else { *value });
        }
    }
    shape
}

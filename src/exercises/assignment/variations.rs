//! The ways in which the arguments of a test are changed, to make a query that the student has not seen.

use rustc_hash::{FxHashMap, FxHashSet};

use super::smaller_queries::smaller_arguments;
use crate::analysis::calls::reached;
use crate::kb::KnowledgeBase;
use crate::logic::{Defaults, Fold, Functor, Term, Terms, View, symbol};

/// How many places of a list or a tree are changed, and how many values are tried for one.
const MOST_PLACES: usize = 8;
const MOST_VALUES: usize = 60;
/// A key that calls one of these may rely on its lists being sorted.
const COMPARISONS: &[&str] = &["<", ">", "=<", ">=", "@<", "@>", "@=<", "@>=", "compare", "sort", "msort"];

/// The arguments of a call.
pub type Row = Vec<Term>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    Smaller,
    /// A list has one more item.
    Longer,
    /// A list has its items in another order, or one of them once more.
    Reordered,
    /// The items have other names and values, in the same order.
    Renamed,
    /// A part of a tree stands in place of another of its sort.
    Grafted,
    /// A constant of the knowledge base stands in place of another.
    Exchanged,
    /// A number is at or beside one that the key mentions.
    Threshold,
    /// A number or a name lies beyond those of the tests.
    Beyond,
}

impl Change {
    pub const ALL: [Change; 8] = {
        use Change::*;
        [Smaller, Longer, Reordered, Renamed, Grafted, Exchanged, Threshold, Beyond]
    };
}

pub struct Variations<'a> {
    key: &'a KnowledgeBase,
    /// The constants that the clauses mention.
    constants: Vec<Term>,
    /// The integers in the key's own clauses.
    thresholds: Vec<i64>,
    compares: bool,
    /// The arguments of the same call in all the tests.
    pub rows: Vec<Row>,
    is_yes_or_no: bool,
}

/// Where a term stands in a tree: as this argument of this functor, or at the root.
type Position = Option<(Functor, usize)>;

impl<'a> Variations<'a> {
    /// For a test of the `key` to `functor`.
    pub fn new(
        key: &'a KnowledgeBase,
        terms: &Terms,
        functor: Functor,
        rows: Vec<Row>,
        is_yes_or_no: bool,
    ) -> Self {
        let (mut thresholds, used) = (Vec::new(), reached(key, terms, [functor]));
        for &id in used.iter().filter_map(|&own| key.own_definition(own)).flat_map(|own| own.rules()) {
            thresholds.extend(terms.subterms(&key.clause(id).atoms()).into_iter().filter_map(Term::as_small));
        }
        let compares = used.iter().any(|own| COMPARISONS.contains(&terms.text(own.name)));
        Variations { key, constants: key.constants(terms, &[]), thresholds, compares, rows, is_yes_or_no }
    }

    /// Unless it `is_strict`, names are changed even outside lists, where they may be all that a position allows.
    pub fn of(&self, terms: &mut Terms, row: &[Term], change: Change, is_strict: bool) -> Vec<Row> {
        let with = |place: usize, value: Term| [&row[..place], &[value], &row[place + 1..]].concat();
        let mut each = |values: &mut dyn FnMut(&mut Terms, usize) -> Vec<Term>| -> Vec<Row> {
            let rows =
                |place| values(terms, place).into_iter().map(|value| with(place, value)).collect::<Vec<_>>();
            (0..row.len()).flat_map(rows).collect()
        };
        match change {
            Change::Reordered => each(&mut |terms, place| self.reordered(terms, row[place], place)),
            Change::Grafted => each(&mut |terms, place| self.grafted(terms, row[place], place)),
            Change::Exchanged => each(&mut |terms, place| self.exchanged(terms, row[place])),
            Change::Threshold => each(&mut |_, place| self.thresholds_for(row[place], place)),
            Change::Beyond => each(&mut |terms, place| self.beyond(terms, row[place])),
            Change::Longer => {
                let mut rows = each(&mut |terms, place| Vec::from_iter(self.longer(terms, row[place])));
                rows.push(
                    row.iter().map(|&argument| self.longer(terms, argument).unwrap_or(argument)).collect(),
                );
                rows
            }
            Change::Smaller => {
                let has_zero = self.rows.iter().flatten().any(|argument| argument.as_small() == Some(0));
                smaller_arguments(terms, row, i64::from(!has_zero))
            }
            Change::Renamed => {
                let is_changed = |&&argument: &&Term| !is_strict || terms.items(argument).is_some();
                let inner: Vec<Term> =
                    row.iter().filter(is_changed).flat_map(|&own| terms.arguments(own)).copied().collect();
                let names = self.renaming(terms, &inner);
                let mut renamed = |&argument| rewritten(terms, argument, |_, term| names.get(&term).copied());
                vec![row.iter().map(&mut renamed).collect()]
            }
        }
    }

    /// The tests' values for the argument at `place`.
    fn column(&self, place: usize) -> impl Iterator<Item = Term> {
        self.rows.iter().map(move |row| row[place])
    }

    /// Lists stay sorted if all the tests' are and the key may rely on that. They have repeats only if some test's do.
    fn reordered(&self, terms: &mut Terms, list: Term, place: usize) -> Vec<Term> {
        let Some(items) = terms.items(list).filter(|items| items.len() > 1 && list.is_ground()) else {
            return Vec::new();
        };
        let (mut are_sorted, mut has_repeats) = (self.compares, false);
        for own in self.column(place).filter_map(|own| terms.items(own)) {
            let sorted = terms.sorted(own.clone());
            are_sorted &= sorted == own;
            has_repeats |= sorted.windows(2).any(|pair| pair[0] == pair[1]);
        }
        let mut lists = Vec::new();
        // A yes-or-no test of a single list may be a test for being sorted, so unsorted lists are tried too.
        if !are_sorted || self.is_yes_or_no && self.rows.iter().all(|row| row.len() == 1) {
            lists.push(items.iter().rev().copied().collect::<Vec<_>>());
            lists.extend((1..items.len().min(MOST_PLACES)).map(|at| [&items[at..], &items[..at]].concat()));
        }
        for at in (1..items.len().min(MOST_PLACES)).filter(|_| has_repeats) {
            lists.push([&items[..at], &items[at - 1..at], &items[at + 1..]].concat());
        }
        lists.iter().map(|items| terms.list(items, Term::name(symbol::NIL))).collect()
    }

    /// `tree` with one child in place of another, and its mirror image. Two positions are of one sort if the tests have
    /// the same constant or functor in both, and an operator's operands are of its own sort.
    fn grafted(&self, terms: &mut Terms, tree: Term, place: usize) -> Vec<Term> {
        if !tree.is_compound() || !tree.is_ground() || terms.items(tree).is_some() {
            return Vec::new();
        }
        let mut parts: Vec<(Position, Term)> =
            self.column(place).filter(|own| own.is_ground()).map(|own| (None, own)).collect();
        let mut next = 0;
        while let Some(&(_, part)) = parts.get(next).filter(|_| next < MOST_VALUES) {
            let functor = terms.functor(part).filter(|own| own.name != symbol::CONS);
            parts.extend(functor.into_iter().flat_map(|own| {
                (0..).zip(terms.arguments(part)).map(move |(at, &child)| (Some((own, at)), child))
            }));
            next += 1;
        }
        let is_operand = |position: Position| {
            position.is_some_and(|own| {
                terms.operators.is_operator(terms.text(own.0.name), Defaults::TextbookFirst)
            })
        };
        let is_recursive = parts.iter().any(|own| own.0.is_some() && own.1.is_compound());
        let is_root_like = |part: Term| {
            parts.iter().any(|own| {
                own.0.is_none()
                    && terms.functor(own.1) == terms.functor(part)
                    && terms.functor(part).is_some()
            })
        };
        let branches: FxHashSet<Position> = parts
            .iter()
            .filter(|own| is_root_like(own.1) || is_recursive && is_operand(own.0))
            .map(|own| own.0)
            .collect();
        let mut subtrees =
            terms.sorted(parts.iter().filter(|own| branches.contains(&own.0)).map(|own| own.1));
        subtrees.dedup();
        let mut trees = Vec::new();
        let mut nodes = terms.subterms(&[tree]);
        nodes.retain(|node| *node == tree || node.is_compound() && subtrees.contains(node));
        for node in nodes.into_iter().take(MOST_PLACES) {
            let (Some(functor), children) = (terms.functor(node), terms.arguments(node).to_vec()) else {
                continue;
            };
            let places: Vec<usize> =
                (0..children.len()).filter(|&at| branches.contains(&Some((functor, at)))).collect();
            let mut changed: Vec<Row> = Vec::new();
            for &at in &places {
                changed.extend(
                    subtrees.iter().map(|&other| [&children[..at], &[other], &children[at + 1..]].concat()),
                );
            }
            if let [first, .., last] = places[..] {
                let mut mirrored = children.clone();
                mirrored.swap(first, last);
                changed.push(mirrored);
            }
            for children in changed {
                let new = terms.compound(functor.name, &children);
                trees.push(rewritten(terms, tree, |_, part| (part == node).then_some(new)));
            }
        }
        trees
    }

    /// The key's own numbers and their neighbours, up to the greatest of the tests'.
    fn thresholds_for(&self, argument: Term, place: usize) -> Vec<Term> {
        let tested = || self.column(place).filter_map(Term::as_small);
        let (Some(_), Some(least), Some(most)) = (argument.as_small(), tested().min(), tested().max()) else {
            return Vec::new();
        };
        let near = self.thresholds.iter().flat_map(|&own| [own - 1, own, own + 1]);
        near.filter(|own| (least.min(2)..=most).contains(own)).filter_map(Term::small).collect()
    }

    /// For each constant in `roots` that the clauses do not mention, the next one of its kind.
    fn renaming(&self, terms: &mut Terms, roots: &[Term]) -> FxHashMap<Term, Term> {
        let mut found = terms.subterms(roots);
        found.retain(|&term| term.is_constant() && term != Term::name(symbol::NIL));
        // Bits stay bits, and digits stay digits.
        let are_digits = found.iter().filter_map(|term| term.as_small()).max() == Some(9);
        let mut next =
            |term: Term| match (term.as_small(), term.as_name().map(|name| terms.text(name).to_owned())) {
                _ if self.constants.contains(&term) => None,
                (Some(number), _) => Term::small(number + 1).filter(|_| number > 1 && !are_digits),
                (_, Some(name)) if let &[letter @ b'a'..=b'z'] = name.as_bytes() => {
                    let later = (letter + 1..=b'z').map(|own| terms.name(&char::from(own).to_string()));
                    later.into_iter().find(|own| !self.constants.contains(own))
                }
                (_, Some(name)) if name.starts_with(char::is_lowercase) => {
                    Some(terms.name(&format!("z{name}")))
                }
                _ => None,
            };
        found.into_iter().filter_map(|term| Some((term, next(term)?))).collect()
    }

    /// A list with an item beyond its greatest, so that one that was sorted or had no repeats is so still; or `s(N)`.
    fn longer(&self, terms: &mut Terms, argument: Term) -> Option<Term> {
        let Some(mut items) = terms.items(argument) else {
            let functor =
                terms.functor(argument).filter(|functor| functor.arity == 1 && argument.is_ground())?;
            let inner = terms.arguments(argument)[0];
            let is_numeral = terms.functor(inner) == Some(functor) || inner.as_small() == Some(0);
            return is_numeral.then(|| terms.compound(functor.name, &[argument]));
        };
        let greatest = terms.sorted(items.clone()).pop().filter(|_| argument.is_ground())?;
        let names = self.renaming(terms, &[greatest]);
        items.push(rewritten(terms, greatest, |_, term| names.get(&term).copied()));
        Some(terms.list(&items, Term::name(symbol::NIL)))
    }

    /// For a constant, those that stand where it does in other facts. For a list, it with another name for one item.
    fn exchanged(&self, terms: &mut Terms, argument: Term) -> Vec<Term> {
        let is_known = |term: &Term| {
            term.as_name().is_some_and(|name| name != symbol::NIL) && self.constants.contains(term)
        };
        let mut values = Vec::new();
        if let Some(items) = terms.items(argument) {
            for place in (0..items.len()).filter(|&place| is_known(&items[place])).take(MOST_PLACES) {
                for &other in self.constants.iter().take(MOST_VALUES).filter(|other| is_known(other)) {
                    let items = [&items[..place], &[other], &items[place + 1..]].concat();
                    values.push(terms.list(&items, Term::name(symbol::NIL)));
                }
            }
        } else if argument.is_constant() {
            for predicate in self.key.predicates() {
                let heads =
                    || predicate.clauses().iter().map(|&id| terms.arguments(self.key.clause(id).head));
                for column in (0..predicate.functor.arity as usize)
                    .filter(|&own| heads().any(|head| head[own] == argument))
                {
                    let is_alike =
                        |value: &Term| value.is_constant() && terms.kind(*value) == terms.kind(argument);
                    values.extend(heads().map(|head| head[column]).filter(is_alike).take(MOST_VALUES));
                }
            }
        }
        values.retain(|&value| value != argument);
        values
    }

    /// The next numbers, or a word with letters left off its ends.
    fn beyond(&self, terms: &mut Terms, argument: Term) -> Vec<Term> {
        if let Some(number) = argument.as_small() {
            // A yes-or-no query reveals less than a computed value does, so more numbers are tried for it.
            return (1..=if self.is_yes_or_no { 5 } else { 1 })
                .filter_map(|more| Term::small(number + more))
                .collect();
        }
        let word =
            argument.as_name().or(terms.as_string(argument)).filter(|_| !self.constants.contains(&argument));
        let letters: Vec<char> =
            word.filter(|&name| name != symbol::NIL).map_or("", |name| terms.text(name)).chars().collect();
        let Some(last) = letters.len().checked_sub(1).filter(|&last| last > 1) else { return Vec::new() };
        let shortened = |part: &[char]| match argument.as_name() {
            Some(_) => terms.name(&String::from_iter(part)),
            None => terms.string(&String::from_iter(part)),
        };
        [&letters[1..], &letters[..last], &letters[1..last]].map(shortened).to_vec()
    }
}

/// `root`, with each outermost part for which `replace` has another term replaced.
pub fn rewritten(terms: &mut Terms, root: Term, replace: impl Fn(&Terms, Term) -> Option<Term>) -> Term {
    let (mut fold, mut done) = (Fold::new([root]), FxHashMap::default());
    while let Some(term) =
        fold.next(|(term, name), parts| *done.entry(term).or_insert(terms.compound(name, parts)))
    {
        match (done.get(&term).copied().or_else(|| replace(terms, term)), terms.view(term)) {
            (None, View::Compound(name, parts)) => fold.branch((term, name), parts.iter().copied()),
            (new, _) => fold.leaf(new.unwrap_or(term)),
        }
    }
    fold.values[0]
}

//! Which of a procedure's compiled clauses may match a call, found from its arguments before any is tried.
//!
//! A set of clauses is a word with a bit for each. Where one bit is left, the call leaves no choice point.

use rustc_hash::FxHashSet;

use super::compile::tag_test;
use super::instruction::{Address, FAIL, Instruction, Register, ZERO};
use super::machine::Dialect;
use super::program::{Form, Program};
use super::stacks::Stacks;
use crate::builtins::{Builtin, Comparison};
use crate::logic::heap::{Cell, Heap, Tag};
use crate::logic::{Clause, Term, Terms, symbol};

pub const MOST_CLAUSES: usize = 64;
/// The most tests of each kind that a call goes through.
const MOST_TESTS: usize = 4;

pub struct Selection {
    pub arity: usize,
    /// The clauses that only unify and test before their [neck](Instruction::is_neck).
    pub shallow: u64,
    has_more_tests: bool,
    /// All but the first, which the instruction holds.
    keys: Vec<KeyTest>,
    comparisons: Vec<ComparisonTest>,
    clauses: Vec<Address>,
}

/// Finds the [`Case`] for the outermost symbol of one argument, or of a part of it.
#[derive(Clone, Copy)]
pub struct KeyTest {
    argument: Register,
    /// Which argument of that argument it looks at, counting from 1, or 0 for the whole.
    part: u8,
    /// A bit for the tag of each symbol that some head has.
    keyed_tags: u8,
    /// The last place in the table by key.
    last: u8,
    /// Where its cases begin among the program's. The first eight are by tag, for a symbol that no head has. Then follows a
    /// table by key. Up to [`FEW_KEYS`] are compared in turn, which lets the processor run ahead. More are hashed, with
    /// open addressing.
    cases: u32,
}

const FEW_KEYS: usize = 6;
const TAGS: usize = 8;

#[derive(Clone, Copy)]
pub struct Case {
    /// It is [`Cell::NONE`] in an empty place of the table.
    key: Cell,
    clauses: u64,
    /// Where to go, if no other clause need be tried.
    only: Option<Address>,
    /// That holds only if this argument is a new variable.
    result: Option<Register>,
}

/// The clauses for each order of two integers that some body begins by comparing.
struct ComparisonTest {
    sides: [Side; 2],
    /// For less, equal and greater.
    by_order: [u64; 3],
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Constant(Cell),
    Argument(Register),
    /// The head of the list in an argument.
    FirstItem(Register),
}

fn tag_of_key(key: Cell) -> Tag {
    if key.is(Tag::Functor) && key.as_functor().arity > 0 { Tag::Structure } else { key.tag() }
}

impl KeyTest {
    #[inline(always)]
    fn case<'a>(&self, cell: Cell, heap: &Heap, cases: &'a [Case]) -> &'a Case {
        let (start, last, tag) = (self.cases as usize, usize::from(self.last), cell.tag_number());
        let by_key = (self.keyed_tags >> tag & 1 == 1).then(|| {
            let key = if cell.is(Tag::Structure) { heap.at(cell.address()) } else { cell };
            let table = &cases[start + TAGS..][..=last];
            if last < FEW_KEYS {
                return table.iter().find(|case| case.key == key);
            }
            let probed = (key.scattered()..).map(|slot| &table[slot & last]);
            probed.take_while(|case| case.key != Cell::NONE).find(|case| case.key == key)
        });
        by_key.flatten().unwrap_or_else(|| &cases[start + tag])
    }

    /// Adds the cases of a test to those of the program.
    fn new((argument, part): Path, by_tag: [Case; TAGS], by_key: &[Case], cases: &mut Vec<Case>) -> KeyTest {
        let mut table = by_key.to_vec();
        if by_key.len() > FEW_KEYS {
            let size = (4 * by_key.len()).next_power_of_two();
            table = vec![by_tag[0]; size];
            for &case in by_key {
                let mut slots = (case.key.scattered()..).map(|slot| slot % size);
                if let Some(free) = slots.find(|&slot| table[slot].key == Cell::NONE) {
                    table[free] = case;
                }
            }
        }
        let keyed_tags = by_key.iter().fold(0, |tags, case| tags | 1 << tag_of_key(case.key) as u8);
        let (last, start) = (table.len().wrapping_sub(1) as u8, cases.len() as u32);
        cases.extend(by_tag.into_iter().chain(table));
        KeyTest { argument, part, keyed_tags, last, cases: start }
    }
}

impl Stacks {
    /// Where to go on from the entry of a procedure: past its choice of a clause, if that is what stands there.
    #[inline(always)]
    pub fn select(&mut self, program: &Program, mut entry: Address) -> Address {
        let (test, number) = loop {
            match &program.code[entry as usize] {
                Instruction::Select(test, number) => break (test, number),
                &Instruction::SwitchOnList { from, list, empty } => {
                    let cell = self.resolve(from);
                    if cell.is(Tag::List) {
                        return match &program.code[list as usize] {
                            Instruction::SplitList { from: first, parts, .. } if *first == from => {
                                self.split_list(cell, parts);
                                list + 1
                            }
                            _ => list,
                        };
                    } else if cell == Cell::NIL {
                        return empty;
                    }
                    entry += 1;
                }
                _ => return entry,
            }
        };
        let cell = self.resolve(test.argument);
        let case = test.case(cell, &self.heap, &program.cases);
        if let Some(clause) = case.only
            && case.result.is_none_or(|result| self.value(result).is_new())
        {
            if let Instruction::SplitFew { from, ref parts, .. } = program.code[clause as usize]
                && from == test.argument
                && case.key.is(Tag::Functor)
                && cell.is(Tag::Structure)
                && self.split(cell, case.key, parts.iter().copied())
            {
                return clause + 1;
            }
            return clause;
        }
        let selection = &program.selections[*number as usize];
        let candidates = if selection.has_more_tests {
            selection.narrow(case.clauses, self, &program.cases)
        } else {
            case.clauses
        };
        self.try_first(*number, selection, candidates)
    }
}

impl Side {
    fn of(terms: &Terms, head: Term, side: Term) -> Option<Side> {
        let place =
            |is_it: &dyn Fn(Term) -> bool| terms.arguments(head).iter().position(|&argument| is_it(argument));
        let is_first_item = |list| terms.as_pair(list, symbol::CONS).is_some_and(|pair| pair.0 == side);
        match side.as_small() {
            Some(value) => Cell::small(value).map(Side::Constant),
            None if !side.is_variable() => None,
            None if let Some(at) = place(&|argument| argument == side) => {
                Some(Side::Argument(at as Register))
            }
            None => place(&is_first_item).map(|at| Side::FirstItem(at as Register)),
        }
    }

    #[inline(always)]
    fn cell(self, stacks: &Stacks) -> Cell {
        match self {
            Side::Constant(cell) => cell,
            Side::Argument(register) => stacks.value(register),
            Side::FirstItem(register) => match stacks.value(register) {
                list if list.is(Tag::List) => stacks.heap.deref(stacks.heap.at(list.address())),
                _ => Cell::NIL,
            },
        }
    }
}

/// A clause, with what its first goal is and where its code begins.
type Compiled<'a> = (&'a Clause, Option<Form>, Address);

/// An argument, and a part of it as in a [`KeyTest`].
type Path = (Register, u8);

/// The clauses that may match each symbol at one place, by tag and by key.
fn sets(
    terms: &Terms,
    dialect: Dialect,
    clauses: &[Compiled],
    (argument, part): Path,
) -> ([u64; TAGS], Vec<(Cell, u64)>) {
    let (mut by_tag, mut keyed) = ([0; TAGS], Vec::new());
    for (number, &(clause, guard, _)) in clauses.iter().enumerate() {
        let whole = terms.arguments(clause.head)[usize::from(argument)];
        let inner = |place: u8| terms.arguments(whole).get(usize::from(place)).copied();
        let Some(term) = part.checked_sub(1).map_or(Some(whole), inner) else {
            by_tag = by_tag.map(|set| set | 1 << number);
            continue;
        };
        let tested = clause.body().first().filter(|&&goal| terms.arguments(goal) == [term]);
        let fails = tested
            .zip(guard)
            .and_then(|(&goal, form)| tag_test(terms, dialect, goal, form))
            .map_or(0, |tags| tags.1);
        let tags = match Cell::key_of(terms, term) {
            Some(key) if key.is_immediate() => {
                keyed.push((key, 1 << number));
                0
            }
            Some(key) => 1 << key.tag() as u8,
            None => !fails,
        };
        let tags = tags | 1 << Tag::Reference as u8;
        (0..TAGS).filter(|tag| tags >> tag & 1 == 1).for_each(|tag| by_tag[tag] |= 1 << number);
    }
    keyed.sort_unstable();
    let by_key = keyed.chunk_by(|a, b| a.0 == b.0).map(|same| {
        (same[0].0, same.iter().fold(by_tag[tag_of_key(same[0].0) as usize], |set, entry| set | entry.1))
    });
    (by_tag, by_key.collect())
}

impl Selection {
    /// It comes with the test that a call goes through first, and adds to `cases`.
    pub fn new(
        terms: &Terms,
        dialect: Dialect,
        code: &[Instruction],
        clauses: &[Compiled],
        cases: &mut Vec<Case>,
    ) -> (Selection, KeyTest) {
        let arity = clauses.first().map_or(0, |clause| terms.arguments(clause.0.head).len());
        let all = u64::MAX.unbounded_shr((MOST_CLAUSES - clauses.len()) as u32);
        let mut comparisons = Vec::<ComparisonTest>::new();
        for (number, &(clause, guard, _)) in clauses.iter().enumerate() {
            let Some((mut how, mut sides)) = leading_comparison(terms, clause, guard) else { continue };
            if comparisons.iter().any(|test| test.sides == [sides[1], sides[0]]) {
                (how, sides) = (how.reversed(), [sides[1], sides[0]]);
            }
            if comparisons.len() < MOST_TESTS && comparisons.iter().all(|test| test.sides != sides) {
                comparisons.push(ComparisonTest { sides, by_order: [all; 3] });
            }
            for test in comparisons.iter_mut().filter(|test| test.sides == sides) {
                (0..3)
                    .filter(|&at| !how.holds(at.cmp(&1)))
                    .for_each(|at| test.by_order[at] &= !(1 << number));
            }
        }
        let is_shallow = |start: Address| {
            code[start as usize..].iter().find(|next| !next.is_guard()).is_some_and(Instruction::is_neck)
        };
        let shallow = clauses.iter().rev().fold(0, |set, clause| set << 1 | u64::from(is_shallow(clause.2)));
        let addresses = clauses.iter().map(|clause| clause.2).collect();
        let mut selection = Selection {
            arity,
            shallow,
            has_more_tests: true,
            keys: Vec::new(),
            comparisons,
            clauses: addresses,
        };

        let described = |path| (path, sets(terms, dialect, clauses, path));
        let outer = (0..arity as Register).map(|at| described((at, 0)));
        let mut tested: Vec<_> = outer.filter(|(_, sets)| sets.0 != [all; TAGS]).take(MOST_TESTS).collect();
        // Where several heads have the same outermost symbol, its first argument may tell them apart.
        let is_ambiguous = |(by_tag, by_key): &([u64; TAGS], Vec<(Cell, u64)>)| {
            let compounds = by_key.iter().filter(|entry| tag_of_key(entry.0) == Tag::Structure);
            compounds.map(|entry| entry.1).chain([by_tag[Tag::List as usize]]).any(|set| set.count_ones() > 1)
        };
        let ambiguous = tested.iter().filter(|(_, sets)| is_ambiguous(sets));
        let inner = ambiguous.map(|&((at, _), _)| described((at, 1)));
        tested.extend(inner.filter(|(_, sets)| sets.0 != [all; TAGS]).take(2).collect::<Vec<_>>());
        if tested.is_empty() {
            tested.push(((ZERO, 0), ([all; TAGS], Vec::new())));
        }
        let (mut first, mut keys) = (None, Vec::new());
        for (path @ (argument, part), (by_tag, by_key)) in tested {
            let case = |(key, set): (Cell, u64)| {
                let result = match clauses.get(set.trailing_zeros() as usize) {
                    Some(first) if set.count_ones() > 1 => selection.sure_cut(terms, first.0, set, argument),
                    _ => Some(None),
                };
                let only =
                    result.map(|_| match (selection.first_of(set), code[selection.first_of(set) as usize]) {
                        (at, Instruction::MatchConstant { from, cell })
                            if (from, cell) == (argument, key) =>
                        {
                            at + 1
                        }
                        (at, _) => at,
                    });
                Case { key, clauses: set, only, result: result.flatten() }
            };
            let (mut by_tag, by_key) =
                (by_tag.map(|set| case((Cell::NONE, set))), Vec::from_iter(by_key.into_iter().map(case)));
            // An unbound variable tells nothing, and a key does not tell one float from all others.
            for tag in [Tag::Reference, Tag::Float, Tag::Big] {
                let case = &mut by_tag[tag as usize];
                case.only = case.only.filter(|_| case.clauses.count_ones() <= 1);
            }
            if part == 0 && by_tag.iter().chain(&by_key).any(|case| case.clauses != 0 && case.only.is_some())
            {
                first.get_or_insert(keys.len());
            }
            let tells_apart =
                by_tag.iter().chain(&by_key).any(|case| case.clauses != 0 && case.clauses != all);
            keys.push((KeyTest::new(path, by_tag, &by_key, cases), tells_apart));
        }
        // A test that all the clauses pass or fail together is only worth making as the first.
        let (first, _) = keys.remove(first.unwrap_or(0));
        selection.keys =
            keys.into_iter().filter_map(|(test, tells_apart)| tells_apart.then_some(test)).collect();
        selection.has_more_tests = !selection.keys.is_empty() || !selection.comparisons.is_empty();
        (selection, first)
    }

    /// The quick way in, where one argument tells a list from `[]` and that settles the matter.
    pub fn switch_on_list(&self, first: KeyTest, cases: &[Case]) -> Option<Instruction> {
        [first].iter().chain(&self.keys).filter(|test| test.part == 0).find_map(|test| {
            let cells = [Cell::pointer(Tag::List, 0), Cell::NIL];
            let sets = cells.map(|cell| test.case(cell, &Heap::default(), cases).clauses);
            let [list, empty] = sets.map(|set| self.first_of(set));
            (sets[0].count_ones() == 1 && sets[1].count_ones() <= 1 && sets[0] != sets[1])
                .then_some(Instruction::SwitchOnList { from: test.argument, list, empty })
        })
    }

    /// If nothing can keep the first clause of `set` from its cut, once its head's `tested` argument has matched: the one argument that must
    /// be a new variable for that, if there is any. So it is with `d(U + V, X, DU + DV) :- !`.
    fn sure_cut(
        &self,
        terms: &Terms,
        clause: &Clause,
        set: u64,
        tested: Register,
    ) -> Option<Option<Register>> {
        let is_shallow = self.shallow >> set.trailing_zeros() & 1 == 1;
        (is_shallow && clause.body().first() == Some(&Term::name(symbol::CUT))).then_some(())?;
        let arguments = terms.arguments(clause.head);
        let pattern = arguments.get(usize::from(tested))?;
        let mut met = FxHashSet::default();
        let mut is_first = |term: &Term| term.is_variable() && met.insert(*term);
        (is_first(pattern) || terms.arguments(*pattern).iter().all(&mut is_first)).then_some(())?;
        let mut results =
            (0..=Register::MAX).zip(arguments).filter(|&(at, term)| at != tested && !is_first(term));
        let result = results.next().map(|(at, _)| at);
        results.next().is_none().then_some(result)
    }

    /// Those of a `set` of clauses that pass the other tests.
    #[inline(always)]
    fn narrow(&self, mut set: u64, stacks: &mut Stacks, cases: &[Case]) -> u64 {
        for test in &self.keys {
            // A result is usually a new variable, which excludes no clause.
            if stacks.get(test.argument).is_new() {
                continue;
            }
            let mut cell = stacks.resolve(test.argument);
            if let Some(place) = test.part.checked_sub(1) {
                let Some(&part) = stacks.heap.arguments(cell).get(usize::from(place)) else { continue };
                cell = stacks.heap.deref(part);
            }
            set &= test.case(cell, &stacks.heap, cases).clauses;
            if set & set.wrapping_sub(1) == 0 {
                return set;
            }
        }
        for test in &self.comparisons {
            if let Some((left, right)) =
                Cell::both_scaled(test.sides[0].cell(stacks), test.sides[1].cell(stacks))
            {
                set &= test.by_order[(left.cmp(&right) as isize + 1) as usize];
            }
        }
        set
    }

    #[inline(always)]
    pub fn first_of(&self, set: u64) -> Address {
        self.clauses.get(set.trailing_zeros() as usize).copied().unwrap_or(FAIL)
    }
}

/// What the first goal of a body requires of two integers. A later one may not count, as the first could throw.
fn leading_comparison(
    terms: &Terms,
    clause: &Clause,
    guard: Option<Form>,
) -> Option<(Comparison, [Side; 2])> {
    let how = match guard? {
        Form::Logical(Builtin::Compare(how)) => how,
        Form::Logical(Builtin::Different) => Comparison::Other,
        _ => return None,
    };
    let &[left, right] = terms.arguments(*clause.body().first()?) else { return None };
    Some((how, [Side::of(terms, clause.head, left)?, Side::of(terms, clause.head, right)?]))
}

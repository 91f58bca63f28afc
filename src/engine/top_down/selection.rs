//! Which of a procedure's compiled clauses may match a call, found from its arguments before any is tried.
//!
//! A set of clauses is a word with a bit for each. Where one bit is left, the call leaves no choice point.

use rustc_hash::FxHashSet;

use super::compile::tag_test;
use super::instruction::{Address, FAIL, Instruction, Register};
use super::machine::Dialect;
use super::program::Form;
use super::stacks::Stacks;
use crate::builtins::{Builtin, Comparison};
use crate::logic::heap::{Cell, Tag};
use crate::logic::{Clause, Term, Terms, symbol};

pub const MOST_CLAUSES: usize = 64;
/// The most tests of each kind that a call goes through.
const MOST_TESTS: usize = 4;

pub struct Selection {
    pub arity: usize,
    all: u64,
    /// The clauses that only unify and test before a cut.
    pub shallow: u64,
    keys: Vec<KeyTest>,
    comparisons: Vec<ComparisonTest>,
    clauses: Vec<Address>,
}

/// The clauses for each outermost symbol of one argument.
struct KeyTest {
    argument: Register,
    /// Open addressing, at most a quarter full, with [`Cell::NONE`] for no key. It is empty if no head has a key.
    by_key: Vec<(Cell, u64)>,
    /// A bit for the tag of each term that has its key in there.
    keyed_tags: u8,
    /// For a symbol that no head has.
    by_tag: [u64; 8],
}

/// The clauses for each order of two integers that some body begins by comparing.
struct ComparisonTest {
    sides: [Side; 2],
    /// For less, equal and greater.
    by_order: [u64; 3],
}

/// The one clause that need be tried for a key, in the table of an [`Instruction::SwitchOnKey`]. Of two keys with the
/// same place there, one is left out.
#[derive(Clone, Copy)]
pub struct Case {
    pub key: Cell,
    pub clause: Address,
    /// The case applies only if this argument is a new variable.
    pub result: Option<Register>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Constant(Cell),
    Argument(Register),
    /// The head of the list in an argument.
    FirstItem(Register),
}

fn tag_of_key(key: Cell) -> Tag {
    if key.tag() == Tag::Functor && key.as_functor().arity > 0 { Tag::Structure } else { key.tag() }
}

impl KeyTest {
    #[inline(always)]
    fn clauses(&self, key: Cell, tag: usize) -> u64 {
        let mut slot = key.scattered();
        loop {
            match self.by_key.get(slot & self.by_key.len().wrapping_sub(1)) {
                Some(&(found, clauses)) if found == key => return clauses,
                Some(&(Cell::NONE, _)) | None => return self.by_tag[tag],
                Some(_) => slot += 1,
            }
        }
    }

    fn set_keys(&mut self, entries: &[(Cell, u64)]) {
        let size = if entries.is_empty() { 0 } else { (4 * entries.len()).next_power_of_two() };
        self.by_key = vec![(Cell::NONE, 0); size];
        for &entry in entries {
            self.keyed_tags |= 1 << tag_of_key(entry.0) as u8;
            let mut slots = (entry.0.scattered()..).map(|slot| slot % size);
            if let Some(free) = slots.find(|&slot| self.by_key[slot].0 == Cell::NONE) {
                self.by_key[free] = entry;
            }
        }
    }
}

impl Stacks {
    /// The functor of a dereferenced cell that is a structure, and otherwise the cell.
    #[inline(always)]
    pub fn outermost(&self, cell: Cell) -> Cell {
        if cell.tag() == Tag::Structure { self.heap.at(cell.address()) } else { cell }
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
                list if list.tag() == Tag::List => stacks.heap.deref(stacks.heap.at(list.address())),
                _ => Cell::NIL,
            },
        }
    }
}

impl Selection {
    /// `guards` has, for each clause, what its first goal is.
    pub fn new(
        terms: &Terms,
        dialect: Dialect,
        code: &[Instruction],
        clauses: &[(&Clause, Option<Form>, Address)],
    ) -> Selection {
        let arity = clauses.first().map_or(0, |clause| terms.arguments(clause.0.head).len());
        let all = u64::MAX.unbounded_shr((MOST_CLAUSES - clauses.len()) as u32);
        let (mut keys, mut comparisons) = (Vec::new(), Vec::<ComparisonTest>::new());
        for argument in 0..arity {
            let mut test =
                KeyTest { argument: argument as Register, by_key: Vec::new(), keyed_tags: 0, by_tag: [0; 8] };
            let mut keyed = Vec::new();
            for (number, &(clause, guard, _)) in clauses.iter().enumerate() {
                let term = terms.arguments(clause.head)[argument];
                let tested = clause.body().first().filter(|&&goal| terms.arguments(goal) == [term]);
                let fails = tested
                    .zip(guard)
                    .and_then(|(&goal, form)| tag_test(terms, dialect, goal, form))
                    .map_or(0, |tags| tags.1);
                let tags = match Cell::key_of(terms, term) {
                    Some(key) if key.tag() == Tag::List => 1 << Tag::List as u8,
                    Some(key) if key.is_immediate() => {
                        keyed.push((key, 1 << number));
                        0
                    }
                    Some(key) => 1 << key.tag() as u8,
                    None => !fails,
                };
                (0..8).filter(|tag| tags >> tag & 1 == 1).for_each(|tag| test.by_tag[tag] |= 1 << number);
            }
            test.by_tag[Tag::Reference as usize] = all;
            keyed.sort_unstable();
            let entries = keyed.chunk_by(|a, b| a.0 == b.0).map(|same| {
                let key = same[0].0;
                let open = test.by_tag[tag_of_key(key) as usize];
                (key, same.iter().fold(open, |set, entry| set | entry.1))
            });
            test.set_keys(&entries.collect::<Vec<_>>());
            if test.by_tag != [all; 8] && keys.len() < MOST_TESTS {
                keys.push(test);
            }
        }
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
            matches!(
                code[start as usize..].iter().find(|instruction| !instruction.is_guard()),
                Some(Instruction::NeckCut)
            )
        };
        let shallow = clauses.iter().rev().fold(0, |set, clause| set << 1 | u64::from(is_shallow(clause.2)));
        Selection {
            arity,
            all,
            shallow,
            keys,
            comparisons,
            clauses: clauses.iter().map(|clause| clause.2).collect(),
        }
    }

    /// The quick way in, where one argument tells a list from `[]` and that settles the matter.
    pub fn switch_on_list(&self) -> Option<Instruction> {
        self.keys.iter().find_map(|test| {
            let sets = [test.by_tag[Tag::List as usize], test.clauses(Cell::NIL, Tag::Functor as usize)];
            let [list, empty] = sets.map(|set| self.first_of(set));
            (sets[0].count_ones() == 1 && sets[1].count_ones() <= 1 && sets[0] != sets[1])
                .then_some(Instruction::SwitchOnList { from: test.argument, list, empty })
        })
    }

    /// The quick way in, where the outermost symbol of one argument mostly settles the matter. It adds to `cases`.
    pub fn switch_on_key(
        &self,
        terms: &Terms,
        clauses: &[&Clause],
        cases: &mut Vec<Case>,
    ) -> Option<Instruction> {
        self.keys.iter().find_map(|test| {
            let case = |&(key, set): &(Cell, u64)| {
                let first = clauses.get(set.trailing_zeros() as usize)?;
                let result =
                    if set.count_ones() == 1 { None } else { self.sure_cut(terms, first, set, test)? };
                Some(Case { key, clause: self.first_of(set), result })
            };
            let (start, size) = (cases.len(), test.by_key.len());
            let settled: Vec<Case> = test.by_key.iter().filter_map(case).collect();
            let mask = u8::try_from(size.checked_sub(1)?).ok().filter(|_| !settled.is_empty())?;
            cases.resize(start + size, Case { key: Cell::NONE, clause: FAIL, result: None });
            settled.into_iter().rev().for_each(|case| cases[start + case.key.scattered() % size] = case);
            Some(Instruction::SwitchOnKey { from: test.argument, mask, cases: start as u32 })
        })
    }

    /// If nothing can keep the first clause of `set` from its cut, once it has passed `test`: the one argument that must
    /// be a new variable for that, if there is any. So it is with `d(U + V, X, DU + DV) :- !`.
    fn sure_cut(&self, terms: &Terms, clause: &Clause, set: u64, test: &KeyTest) -> Option<Option<Register>> {
        let is_shallow = self.shallow >> set.trailing_zeros() & 1 == 1;
        (is_shallow && clause.body().first() == Some(&Term::name(symbol::CUT))).then_some(())?;
        let arguments = terms.arguments(clause.head);
        let tested = &arguments[usize::from(test.argument)];
        let mut met = FxHashSet::default();
        let mut is_first = |term: &Term| term.is_variable() && met.insert(*term);
        (is_first(tested) || terms.arguments(*tested).iter().all(&mut is_first)).then_some(())?;
        let mut results =
            (0..=Register::MAX).zip(arguments).filter(|&(at, term)| at != test.argument && !is_first(term));
        let result = results.next().map(|(at, _)| at);
        results.next().is_none().then_some(result)
    }

    #[inline(always)]
    pub fn candidates(&self, stacks: &mut Stacks) -> u64 {
        let mut set = self.all;
        for test in &self.keys {
            // A result is usually a new variable, which excludes no clause.
            if stacks.get(test.argument).is_new() {
                continue;
            }
            let cell = stacks.value(test.argument);
            stacks.set(test.argument, cell);
            let tag = cell.tag_number();
            set &= match test.keyed_tags >> tag & 1 {
                0 => test.by_tag[tag],
                _ => test.clauses(stacks.outermost(cell), tag),
            };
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

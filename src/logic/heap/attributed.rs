//! Attributed variables (Le Houitouze): those on which goals are suspended.
//!
//! Such a variable is four cells: itself, the list of its [suspensions](Suspension), the variable that it stands for, and
//! its [attribute](super::attribute). Every reference to it has a mark, so binding any other variable costs only the test of
//! that bit. Binding this one notes it for the machine, which wakes its goals before it does anything else that could be seen.

use rustc_hash::FxHashSet;

use super::{Cell, Heap, Tag};
use crate::logic::symbol;

pub(super) const CELLS: usize = 4;
pub(super) const SUSPENSIONS: usize = 1;
const ORIGINAL: usize = 2;
pub(super) const ATTRIBUTE: usize = 3;

/// A goal that is suspended on one variable or several. Older ones stand lower on the heap.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Suspension(pub Cell);

/// The places of its parts, after its functor.
const GOAL: usize = 1;
/// A variable, which is bound when the goal wakes. So it wakes once, and backtracking puts it to sleep again.
const WOKEN: usize = 2;
const CONTEXT: usize = 3;
const PREVIOUS: usize = 4;

impl Suspension {
    pub fn of(cell: Cell) -> Option<Suspension> {
        (cell.tag() == Tag::Structure).then_some(Suspension(cell))
    }

    fn part(self, heap: &Heap, place: usize) -> Cell {
        heap.deref(heap.at(self.0.address() + place))
    }

    pub fn goal(self, heap: &Heap) -> Cell {
        self.part(heap, GOAL)
    }

    /// What the machine keeps beside the goal. A copy has `[]`.
    pub fn context(self, heap: &Heap) -> Cell {
        self.part(heap, CONTEXT)
    }

    pub fn is_asleep(self, heap: &Heap) -> bool {
        self.part(heap, WOKEN).is_variable()
    }

    pub fn wake(self, heap: &mut Heap) {
        heap.bind(self.part(heap, WOKEN), Cell::NIL);
    }
}

impl Heap {
    /// Suspends `goal` until one of the unbound `variables` is bound. All suspensions but copies form one chain, in which
    /// this one follows `previous`. With `keeps_age`, each variable is still bound to any other that is older than it was.
    pub fn suspend(
        &mut self,
        goal: Cell,
        context: Cell,
        previous: Cell,
        variables: &[Cell],
        keeps_age: bool,
    ) -> Suspension {
        let woken = Cell::reference(self.len() + WOKEN);
        let suspension = self.compound(symbol::ANONYMOUS, &[goal, woken, context, previous]);
        for &variable in variables {
            let variable = self.deref(variable).shared();
            if variable.is_attributed() {
                let place = variable.address() + SUSPENSIONS;
                let list = self.list(&[suspension], self.without_woken_front(self.at(place)));
                self.overwrite(place, list);
            } else {
                let list = self.list(&[suspension], Cell::NIL);
                let attributed = Cell::attributed(self.len());
                self.extend([attributed, list, if keeps_age { variable } else { Cell::NIL }, Cell::NIL]);
                self.bind(variable, attributed);
            }
        }
        Suspension(suspension)
    }

    /// A goal that waits for several variables is suspended anew each time that one is bound, and would fill the others' lists.
    fn without_woken_front(&self, mut list: Cell) -> Cell {
        while list.tag() == Tag::List && !Suspension(self.at(list.address())).is_asleep(self) {
            list = self.at(list.address() + 1);
        }
        list
    }

    #[cold]
    #[inline(never)]
    pub(super) fn bind_attributed(&mut self, variable: Cell, value: Cell) {
        let original = |cell: Cell| {
            cell.is_attributed().then(|| self.at(cell.address() + ORIGINAL)).filter(|cell| cell.is_variable())
        };
        let stays = value.is_variable()
            && match original(variable) {
                Some(own) => own.address() < original(value).unwrap_or(value).address(),
                None => !value.is_attributed(),
            };
        let (variable, value) = if stays { (value, variable) } else { (variable, value) };
        if !variable.is_attributed() {
            return self.bind(variable, value);
        }
        self.overwrite(variable.address(), value);
        self.awoken.push(variable);
        self.refuel(0);
    }

    #[inline(always)]
    pub fn must_wake(&self) -> bool {
        !self.awoken.is_empty()
    }

    /// What sleeps on the variables that have been bound since the last time: in the order of the bindings, and for each
    /// variable the oldest first. A goal that waits for several of them comes several times.
    pub fn take_awoken(&mut self) -> Vec<Suspension> {
        let awoken = std::mem::take(&mut self.awoken);
        let mut found = Vec::from_iter(
            self.hook(&awoken).map(|hook| self.suspend(hook, Cell::NIL, Cell::NIL, &[], false)),
        );
        for variable in awoken {
            found.extend(self.suspensions(variable));
            // Terms go on referring to the variable, and must not keep its goals alive.
            self.overwrite(variable.address() + SUSPENSIONS, Cell::NIL);
        }
        found
    }

    /// Those that sleep on an attributed variable, the oldest first.
    pub fn suspensions(&mut self, variable: Cell) -> impl Iterator<Item = Suspension> {
        let all = self.items(self.at(variable.address() + SUSPENSIONS)).0;
        all.into_iter().rev().map(Suspension).filter(|suspension| suspension.is_asleep(self))
    }

    /// Those that sleep on a term's variables, and on the variables of their goals in turn. Each comes once.
    pub fn suspensions_within(&mut self, term: Cell) -> Vec<Suspension> {
        let (mut found, mut seen, mut next) = (Vec::<Suspension>::new(), FxHashSet::default(), Some(term));
        for place in 0.. {
            let Some(term) = next else { break };
            for variable in self.variables(term) {
                if variable.is_attributed() && seen.insert(variable) {
                    let own: Vec<Suspension> = self.suspensions(variable).collect();
                    found.extend(own.into_iter().filter(|own| seen.insert(own.part(self, WOKEN))));
                }
            }
            next = found.get(place).map(|suspension| suspension.goal(self));
        }
        found
    }

    /// The cells of an attributed variable as they are to be copied: with its goals, and nothing of the machine's.
    pub(super) fn detached(&mut self, variable: Cell) -> [Cell; CELLS] {
        let mut list = Cell::NIL;
        for suspension in self.suspensions(variable).collect::<Vec<_>>() {
            let parts = [suspension.goal(self), suspension.part(self, WOKEN), Cell::NIL, Cell::NIL];
            let detached = self.compound(symbol::ANONYMOUS, &parts);
            list = self.list(&[detached], list);
        }
        [variable, list, Cell::NIL, self.attribute(variable)]
    }

    /// The chain that ends in `newest`, from there backwards, without those that have woken.
    pub fn sleeping(&self, newest: Cell) -> impl Iterator<Item = Suspension> {
        let chain =
            std::iter::successors(Suspension::of(newest), |own| Suspension::of(own.part(self, PREVIOUS)));
        chain.filter(|suspension| suspension.is_asleep(self))
    }

    /// Takes those that have woken out of a chain, so that they can be collected.
    pub fn unlink_woken(&mut self, newest: Cell) {
        self.unlink_settled();
        let sleeping: Vec<Suspension> = self.sleeping(newest).collect();
        for (place, own) in sleeping.iter().enumerate() {
            let previous = sleeping.get(place + 1).map_or(Cell::NIL, |previous| previous.0);
            if own.part(self, PREVIOUS) != previous {
                self.overwrite(own.0.address() + PREVIOUS, previous);
            }
        }
    }
}

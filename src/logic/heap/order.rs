//! Prolog's standard order of terms.

use std::cmp::Ordering;

use super::{Cell, Entered, Heap, Tag};
use crate::logic::Terms;

impl Heap {
    /// Variables by age, then numbers by value, then strings, `[]` and names, then compound terms by arity, name and
    /// arguments. A float comes before an integer of the same value.
    #[inline]
    pub fn compare(&mut self, terms: &Terms, a: Cell, b: Cell) -> Ordering {
        let (a, b) = (self.deref(a).shared(), self.deref(b).shared());
        match Cell::both_scaled(a, b) {
            Some((a, b)) => a.cmp(&b),
            None if a.is_compound() && b.is_compound() => self.compare_compounds(terms, a, b),
            None => self.compare_outermost(terms, a, b),
        }
    }

    /// Whether the terms are the same, which is quicker to tell than their order.
    #[inline]
    pub fn is_identical(&mut self, terms: &Terms, a: Cell, b: Cell) -> bool {
        let (a, b) = (self.deref(a).shared(), self.deref(b).shared());
        a == b
            || a.tag() == b.tag()
                && !a.is_variable()
                && !a.is_immediate()
                && self.compare(terms, a, b).is_eq()
    }

    fn compare_compounds(&mut self, terms: &Terms, a: Cell, b: Cell) -> Ordering {
        let (mut equations, mut entered) = (std::mem::take(&mut self.equations), Entered::new());
        let (mut next, mut order) = (Some((a, b)), Ordering::Equal);
        equations.clear();
        while let Some((a, b)) = next.filter(|_| order.is_eq()) {
            let (a, b) = (self.deref(a), self.deref(b));
            if a != b {
                order = match Cell::both_scaled(a, b) {
                    Some((a, b)) => a.cmp(&b),
                    None if a.is_compound() && self.functor(a) == self.functor(b) => Ordering::Equal,
                    None if a.tag() == Tag::Big && !entered.enter_large((a, b)) => Ordering::Equal,
                    None => self.compare_outermost(terms, a, b),
                };
                if order.is_eq() && a.is_compound() && entered.enter((a, b)) {
                    entered.steps += self.arguments(a).len() / 4;
                    equations.extend(
                        self.arguments(a).iter().copied().zip(self.arguments(b).iter().copied()).rev(),
                    );
                }
            }
            next = equations.pop();
        }
        self.equations = equations;
        self.fuel -= entered.steps as i64;
        order
    }

    fn compare_outermost(&mut self, terms: &Terms, a: Cell, b: Cell) -> Ordering {
        // The bytes that may have been read.
        let mut length = 0;
        let mut by_text = |a, b| {
            if a == b {
                return Ordering::Equal;
            }
            let (a, b) = (terms.text(a), terms.text(b));
            length = a.len().min(b.len());
            a.cmp(b)
        };
        let order = rank(a).cmp(&rank(b)).then_with(|| match a.tag() {
            Tag::Reference => a.address().cmp(&b.address()),
            Tag::Functor | Tag::Text => by_text(a.symbol(), b.symbol()),
            Tag::List | Tag::Structure => match self.functor(a).zip(self.functor(b)) {
                Some((f, g)) => f.arity.cmp(&g.arity).then_with(|| by_text(f.name, g.name)),
                None => Ordering::Equal,
            },
            Tag::Integer | Tag::Float | Tag::Big => match self.as_number(a).zip(self.as_number(b)) {
                Some((x, y)) => x.compare(&y).then((b.tag() == Tag::Float).cmp(&(a.tag() == Tag::Float))),
                None => Ordering::Equal,
            },
        });
        let digits = |cell: Cell| if cell.tag() == Tag::Big { self.block(cell).len() } else { 0 };
        self.fuel -= (length / 64 + digits(a) + digits(b)) as i64;
        order
    }
}

fn rank(cell: Cell) -> u8 {
    match cell.tag() {
        Tag::Reference => 0,
        Tag::Integer | Tag::Float | Tag::Big => 1,
        Tag::Text => 2,
        Tag::Functor if cell == Cell::NIL => 3,
        Tag::Functor => 4,
        Tag::List | Tag::Structure => 5,
    }
}

//! Prolog's standard order of terms.

use std::cmp::Ordering;

use super::{Cell, Entered, Heap, Tag};
use crate::logic::{Symbol, Terms};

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

    fn compare_compounds(&mut self, terms: &Terms, mut a: Cell, mut b: Cell) -> Ordering {
        let (mut entered, mut rest) = (Entered::new(), [0; 3]);
        self.pairs.clear();
        let order = 'terms: loop {
            match self.paired_arguments(a, b) {
                Some(arguments) if entered.enter((a, b)) => {
                    entered.steps += arguments[2] / 4;
                    if rest[2] > 0 {
                        self.pairs.push(rest);
                    }
                    rest = arguments;
                }
                Some(_) => {}
                None if let Some((a, b)) = Cell::both_scaled(a, b) => break a.cmp(&b),
                None if a.is(Tag::Big) && !entered.enter_large((a, b)) => {}
                None => match self.compare_outermost(terms, a, b) {
                    Ordering::Equal => {}
                    order => break order,
                },
            }
            // On to the next two arguments that differ.
            b = a;
            while a == b {
                if rest[2] == 0 {
                    let Some(outer) = self.pairs.pop() else { break 'terms Ordering::Equal };
                    rest = outer;
                }
                (a, b) = (self.deref(self.at(rest[0])), self.deref(self.at(rest[1])));
                rest = [rest[0] + 1, rest[1] + 1, rest[2] - 1];
            }
        };
        self.fuel -= entered.steps as i64;
        order
    }

    #[inline]
    fn compare_outermost(&mut self, terms: &Terms, a: Cell, b: Cell) -> Ordering {
        let rank = |cell: Cell| RANKS[cell.tag_number()] - u8::from(cell == Cell::NIL);
        rank(a).cmp(&rank(b)).then_with(|| match self.functor(a).zip(self.functor(b)) {
            Some((f, g)) => f.arity.cmp(&g.arity).then_with(|| self.compare_texts(terms, f.name, g.name)),
            None if a.is_variable() => a.address().cmp(&b.address()),
            None if a.is(Tag::Text) => self.compare_texts(terms, a.symbol(), b.symbol()),
            None => self.compare_numbers(a, b),
        })
    }

    fn compare_texts(&mut self, terms: &Terms, a: Symbol, b: Symbol) -> Ordering {
        if a == b {
            return Ordering::Equal;
        }
        let (a, b) = (terms.spelling(a), terms.spelling(b));
        a.first().cmp(&b.first()).then_with(|| {
            self.fuel -= (a.len().min(b.len()) / 64) as i64;
            a.cmp(b)
        })
    }

    #[inline(never)]
    fn compare_numbers(&mut self, a: Cell, b: Cell) -> Ordering {
        let digits = |cell: Cell| if cell.is(Tag::Big) { self.block(cell).len() } else { 0 };
        self.fuel -= (digits(a) + digits(b)) as i64;
        let by_value =
            self.as_number(a).zip(self.as_number(b)).map_or(Ordering::Equal, |(x, y)| x.compare(&y));
        by_value.then(b.is(Tag::Float).cmp(&a.is(Tag::Float)))
    }
}

/// The place of each [`Tag`] in the order. `[]` comes just before the other names.
const RANKS: [u8; 8] = {
    let mut ranks = [1; 8];
    ranks[Tag::Reference as usize] = 0;
    ranks[Tag::Text as usize] = 2;
    ranks[Tag::Functor as usize] = 4;
    ranks[Tag::List as usize] = 5;
    ranks[Tag::Structure as usize] = 5;
    ranks
};

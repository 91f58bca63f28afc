//! The order in which atoms and answers are listed.

use std::cmp::Ordering;

use super::{Term, Terms, View};

impl Terms {
    /// Variables, then numbers by value, then names and compound terms by name and arguments, then strings.
    pub fn compare(&self, a: Term, b: Term) -> Ordering {
        let (mut a, mut b) = (a, b);
        // Equal terms have equal handles, so only the first pair of arguments that differ matters.
        while a != b {
            if let (Some(f), Some(g)) = (self.functor(a), self.functor(b)) {
                if f.name != g.name {
                    return self.text(f.name).cmp(self.text(g.name));
                }
                match self.arguments(a).iter().zip(self.arguments(b)).find(|(x, y)| x != y) {
                    Some((&x, &y)) if f.arity == g.arity => (a, b) = (x, y),
                    _ => return f.arity.cmp(&g.arity),
                }
                continue;
            }
            return match (self.view(a), self.view(b)) {
                (View::Variable(x), View::Variable(y)) => x.cmp(&y),
                (View::Number(x), View::Number(y)) => x.compare(&y).then(a.cmp(&b)),
                (View::Text(x), View::Text(y)) => x.cmp(y),
                (x, y) => rank(&x).cmp(&rank(&y)),
            };
        }
        Ordering::Equal
    }

    pub fn compare_rows(&self, a: &[Term], b: &[Term]) -> Ordering {
        let differing = a.iter().zip(b).find(|(x, y)| x != y);
        differing.map_or(a.len().cmp(&b.len()), |(&x, &y)| self.compare(x, y))
    }

    pub fn sorted(&self, items: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let mut items = Vec::from_iter(items);
        self.sort(&mut items);
        items
    }

    pub fn sort(&self, terms: &mut [Term]) {
        terms.sort_unstable_by(|&a, &b| self.compare(a, b));
    }
}

fn rank(view: &View) -> u8 {
    match view {
        View::Variable(_) => 0,
        View::Number(_) => 1,
        View::Name(_) | View::Compound(..) => 2,
        View::Text(_) => 3,
    }
}

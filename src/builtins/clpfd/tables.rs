//! The constraints that look values up: `element` and `tuples_in`. Both keep every value supported.

use super::domain::Domain;
use super::int::Int;
use super::solver::{Change, Failed, Kind, Propagator, Solver, Step, require};
use super::store::Mask;
use crate::logic::heap::{Cell, Tag};
use crate::logic::symbol;

/// Gathers the values that a variable is to keep.
enum Supports {
    Few(Mask),
    Many(Vec<(Int, Int)>),
}

impl Supports {
    /// `value` is in the variable's domain.
    fn add(&mut self, value: Int) {
        match self {
            Supports::Few(mask) => mask.bits |= 1 << (value.small().unwrap_or(mask.min) - mask.min),
            Supports::Many(intervals) if intervals.last().is_some_and(|last| last.0 == value) => {}
            Supports::Many(intervals) => intervals.push((value.clone(), value)),
        }
    }
}

impl Solver<'_> {
    fn no_supports(&self, x: Cell) -> Supports {
        self.mask(x).map_or(Supports::Many(Vec::new()), |own| Supports::Few(Mask { bits: 0, ..own }))
    }

    fn keep_supported(&mut self, x: Cell, supports: Supports) -> Step {
        match supports {
            Supports::Few(mask) => self.keep(x, mask),
            Supports::Many(intervals) => self.intersect(x, &Domain::union_of(intervals)),
        }
    }

    /// The parts are the index, the value, and the items.
    pub fn post_element(&mut self) -> Step {
        let items = self.operands(self.argument(1))?;
        let mut parts = vec![self.operand(self.argument(0))?, self.operand(self.argument(2))?];
        self.clamp(parts[0], 1, items.len() as i64)?;
        parts.extend(items);
        self.watching(Kind::Element, &parts, Change::Any);
        Ok(())
    }

    pub fn run_element(&mut self, propagator: Propagator) -> Step {
        let (index, value) = (self.part(propagator, 0), self.part(propagator, 1));
        if !index.is_variable() {
            self.entail(propagator)?;
            return self.equate(value, self.part(propagator, 1 + index.as_count()));
        }
        let (mut places, mut supports, mut own) = (Vec::new(), self.no_supports(value), None);
        self.list_values(index, &mut places);
        self.spend(2 * places.len(), 0)?;
        let mut unsupported = Vec::new();
        for place in places {
            let item = self.part(propagator, 1 + place as usize);
            let is_supported = match (self.int(item), &mut supports) {
                (Some(item), _) => {
                    let is_member = match supports {
                        Supports::Few(_) => self.contains(value, &item),
                        Supports::Many(_) => {
                            own.get_or_insert_with(|| self.domain(value)).overlaps(&item, &item)
                        }
                    };
                    is_member.then(|| supports.add(item)).is_some()
                }
                (None, Supports::Few(kept))
                    if let Some((item, own)) = self.mask(item).zip(self.mask(value)) =>
                {
                    kept.bits |= item.from(own.min) & own.bits;
                    item.from(own.min) & own.bits != 0
                }
                (None, _) => {
                    let common =
                        self.domain(item).intersection(own.get_or_insert_with(|| self.domain(value)));
                    let is_supported = !common.is_empty();
                    match &mut supports {
                        Supports::Many(intervals) => intervals.extend(common.0),
                        few => {
                            let ends =
                                common.0.iter().filter_map(|(low, high)| low.small().zip(high.small()));
                            ends.flat_map(|(low, high)| low..=high)
                                .for_each(|member| few.add(Int::Small(member)));
                        }
                    }
                    is_supported
                }
            };
            unsupported.extend((!is_supported).then_some(place));
        }
        unsupported.into_iter().try_for_each(|place| self.remove(index, place))?;
        self.keep_supported(value, supports)
    }

    pub fn integer_rows(&mut self, relation: Cell) -> Result<Vec<Vec<Cell>>, Failed> {
        let (mut rows, mut bytes) = (Vec::new(), 0);
        for row in self.attempt(|call| call.list(relation))? {
            let row = self.attempt(|call| call.list(row))?;
            if let Some(&other) = row.iter().find(|cell| !cell.is(Tag::Integer) && !cell.is(Tag::Big)) {
                return Err(self.throw(|call| call.type_error("integer", other)));
            }
            bytes += size_of_val(&row[..]);
            self.spend(1, bytes)?;
            rows.push(row);
        }
        Ok(rows)
    }

    /// The parts are the list of the rows that still fit, and the tuple.
    pub fn post_tuples(&mut self) -> Step {
        let rows = self.integer_rows(self.argument(1))?;
        let rows: Vec<Cell> = rows.iter().map(|row| self.heap.compound(symbol::ANONYMOUS, row)).collect();
        let rows = self.heap.list(&rows, Cell::NIL);
        for tuple in self.attempt(|call| call.list(call.argument(0)))? {
            let parts = [vec![rows], self.operands(tuple)?].concat();
            self.watching(Kind::Table, &parts, Change::Any);
            self.spend(parts.len(), 0)?;
        }
        Ok(())
    }

    /// Simple tabular reduction (Ullmann).
    pub fn run_table(&mut self, propagator: Propagator) -> Step {
        let tuple: Vec<Cell> = self.parts(propagator)[1..].iter().map(|&x| self.value(x)).collect();
        let mut supports: Vec<Supports> = tuple.iter().map(|&x| self.no_supports(x)).collect();
        let first_places: Vec<usize> = (0..tuple.len())
            .map(|place| tuple[..place].iter().take(64).position(|&x| x == tuple[place]).unwrap_or(place))
            .collect();
        let mut rows = self.heap.items(self.part(propagator, 0)).0;
        let before = rows.len();
        self.spend(before * tuple.len(), 0)?;
        rows.retain(|&row| {
            let row = self.heap.arguments(row);
            let value = |place: usize| self.int(row[place]).unwrap_or(Int::Sup);
            let fits = |place: usize| {
                self.contains(tuple[place], &value(place))
                    && (first_places[place] == place || value(first_places[place]) == value(place))
            };
            let fits = row.len() == tuple.len() && (0..row.len()).all(fits);
            if fits {
                supports.iter_mut().enumerate().for_each(|(place, own)| own.add(value(place)));
            }
            fits
        });
        require(!rows.is_empty())?;
        if rows.len() < before {
            let rows = self.heap.list(&rows, Cell::NIL);
            self.set_part(propagator, 0, rows);
        }
        tuple.iter().zip(supports).try_for_each(|(&x, own)| self.keep_supported(x, own))?;
        if tuple.iter().filter(|x| x.is_variable()).count() <= 1 { self.entail(propagator) } else { Ok(()) }
    }
}

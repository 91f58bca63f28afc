//! The constraints on how often values are taken: `all_different`, `all_distinct`, `global_cardinality` and `circuit`.

use smallvec::SmallVec;

use super::domain::Domain;
use super::int::{Int, ONE};
use super::linear::{Sum, TRUE};
use super::matching::Matching;
use super::solver::{Change, Failed, Kind, Propagator, Solver, Step, require};
use crate::logic::heap::Cell;
use crate::logic::symbol;

type Cells = SmallVec<[Cell; 16]>;

impl Solver<'_> {
    pub fn operands(&mut self, list: Cell) -> Result<Vec<Cell>, Failed> {
        self.attempt(|call| call.list(list))?.into_iter().map(|item| self.operand(item)).collect()
    }

    pub fn post_different(&mut self) -> Step {
        self.operands(self.argument(0)).map(|all| self.watching(Kind::Different, &all, Change::Value))
    }

    pub fn post_distinct(&mut self) -> Step {
        self.post_different()?;
        self.operands(self.argument(0)).map(|all| self.watching(Kind::Distinct, &all, Change::Any))
    }

    /// Forward checking: takes a value that one has from the others. With no `value`, it does so for each.
    pub fn run_different(&mut self, propagator: Propagator, value: Option<Cell>) -> Step {
        let count = self.parts(propagator).len();
        self.spend(count / 4, 0)?;
        if let Some(value) = value {
            let (mut holders, mut open) = (0, 0);
            for place in 0..count {
                match (self.part(propagator, place), value.as_small()) {
                    (x, Some(value)) if x.is_variable() => {
                        open += 1;
                        self.remove(x, value)?
                    }
                    (x, Some(_)) => holders += usize::from(x == value),
                    (x, None) if self.int(x) == self.int(value) => holders += 1,
                    (x, None) => {
                        open += usize::from(x.is_variable());
                        self.int(value).map_or(Ok(()), |value| self.remove_int(x, &value))?
                    }
                }
            }
            require(holders == 1)?;
            if open > 0 {
                return Ok(());
            }
            // Others may have got their values at the same time, and will not wake it once it is entailed.
            let mut values: SmallVec<[Option<Int>; 16]> =
                (0..count).map(|place| self.int(self.part(propagator, place))).collect();
            values.sort_unstable();
            require(values.windows(2).all(|pair| pair[0] != pair[1]))?;
            return self.entail(propagator);
        }
        let mut all: Vec<Cell> = (0..count).map(|place| self.part(propagator, place)).collect();
        all.sort_unstable();
        require(all.windows(2).all(|pair| pair[0] != pair[1]))?;
        all.into_iter()
            .filter(|x| !x.is_variable())
            .try_for_each(|value| self.run_different(propagator, Some(value)))
    }

    fn with_matching(&mut self, work: impl FnOnce(&mut Self, &mut Matching) -> Step) -> Step {
        let mut matching = self.runtime.constraints.matching.take().unwrap_or_default();
        matching.domains.clear();
        matching.capacities.clear();
        matching.values.clear();
        matching.keys.clear();
        let step = work(self, &mut matching);
        self.heap.fuel -= std::mem::take(&mut matching.work) as i64 / 2;
        self.runtime.constraints.matching = Some(matching);
        step
    }

    /// Gives each variable only the values that it has in some assignment. All of them are among the sorted `keys`.
    fn filter(&mut self, matching: &mut Matching, variables: &[Cell]) -> Step {
        let Matching { keys, values, domains, .. } = matching;
        let first =
            keys.first().copied().filter(|first| keys.last() == Some(&(first + keys.len() as i64 - 1)));
        for &x in variables {
            values.clear();
            self.list_values(x, values);
            self.spend(values.len() / 4, domains.targets.len() * 8)?;
            let number = |&value: &i64| {
                first.map_or_else(
                    || keys.partition_point(|&key| key < value) as u32,
                    |first| (value - first) as u32,
                )
            };
            domains.targets.extend(values.iter().map(number));
            domains.end_node();
        }
        require(matching.solve())?;
        for (place, &x) in variables.iter().enumerate() {
            for &value in
                matching.domains.edges(place).iter().filter(|&&value| !matching.is_supported(place, value))
            {
                self.remove(x, matching.keys[value as usize])?;
            }
        }
        Ok(())
    }

    /// Forward checking has run already, so only the open variables count.
    pub fn run_distinct(&mut self, propagator: Propagator) -> Step {
        let open: Cells =
            self.parts(propagator).iter().map(|&x| self.value(x)).filter(|x| x.is_variable()).collect();
        self.spend(self.parts(propagator).len(), 0)?;
        if open.len() < 2 {
            return self.entail(propagator);
        }
        // A variable with a value for each of the others is in no set that has too few, or only just enough to matter.
        let (mut narrow, mut wide, mut smallest) = (Cells::new(), Cells::new(), u64::MAX);
        let (mut least, mut most) = (i64::MAX, i64::MIN);
        for &x in &open {
            match (self.size(x), self.bounds(x)) {
                (size, Some((min, max))) if size < open.len() as u64 => {
                    (least, most, smallest) = (least.min(min), most.max(max), smallest.min(size));
                    narrow.push(x);
                }
                _ => wide.push(x),
            }
        }
        if smallest > narrow.len() as u64 {
            return Ok(());
        }
        self.with_matching(|solver, matching| {
            if most - least < 8 * open.len() as i64 {
                matching.keys.extend(least..=most);
            } else {
                for &x in &narrow {
                    solver.list_values(x, &mut matching.keys);
                    solver.spend(open.len(), matching.keys.len() * 8)?;
                }
                matching.keys.sort_unstable();
                matching.keys.dedup();
            }
            matching.capacities.resize(matching.keys.len(), (0, 1));
            solver.filter(matching, &narrow)?;
            let mut vital = matching.keys.iter().enumerate().filter(|key| matching.is_vital(key.0));
            vital.try_for_each(|(_, &value)| wide.iter().try_for_each(|&x| solver.remove(x, value)))
        })
    }

    /// The parts are the number of keys, each key with its count in rising order, and the variables.
    pub fn post_cardinality(&mut self) -> Step {
        let (variables, mut pairs) = (self.operands(self.argument(0))?, Vec::new());
        for pair in self.attempt(|call| call.list(call.argument(1)))? {
            let Some((key, count)) = self.heap.as_pair(pair, symbol::MINUS) else {
                return Err(self.throw(|call| super::outside_domain(call, "gcc_pair", pair)));
            };
            pairs.push((self.machine_integer(key)?, self.operand(count)?));
        }
        pairs.sort_unstable();
        if pairs.windows(2).any(|two| two[0].0 == two[1].0) {
            return Err(self.throw(|call| call.domain_error("gcc_unique_key_pairs", call.argument(1))));
        }
        let keys =
            Domain::union_of(pairs.iter().map(|pair| (Int::Small(pair.0), Int::Small(pair.0))).collect());
        variables.iter().try_for_each(|&x| self.intersect(x, &keys).and_then(|()| self.spend(1, 0)))?;
        pairs.iter().try_for_each(|pair| self.clamp(pair.1, 0, variables.len() as i64))?;
        let mut parts = vec![Cell::count(pairs.len())];
        pairs.iter().for_each(|&(key, count)| parts.extend([self.heap.integer(key), count]));
        parts.extend(&variables);
        self.watching(Kind::Cardinality, &parts, Change::Any);
        let total = Sum {
            terms: pairs.iter().map(|pair| (ONE, pair.1)).collect(),
            constant: Int::Small(-(variables.len() as i64)),
        };
        self.post_linear(Kind::Equal, total, TRUE)
    }

    pub fn machine_integer(&mut self, cell: Cell) -> Result<i64, Failed> {
        match self.value(cell).as_small() {
            Some(value) => Ok(value),
            None if self.int(self.value(cell)).is_some() => {
                Err(self.throw(|call| call.error("representation_error", &["small_integer"], &[])))
            }
            None => Err(self.throw(|call| call.type_error("integer", cell))),
        }
    }

    pub fn run_cardinality(&mut self, propagator: Propagator) -> Step {
        let parts: Cells = self.parts(propagator).iter().map(|&x| self.value(x)).collect();
        let (pairs, variables) = parts[1..].split_at(2 * parts[0].as_count());
        let open: Cells = variables.iter().copied().filter(|x| x.is_variable()).collect();
        self.with_matching(|solver, matching| {
            let Matching { keys, values, capacities, .. } = matching;
            keys.extend(pairs.iter().step_by(2).filter_map(|key| key.as_small()));
            // For each key, how many variables have it, and how many more may.
            capacities.resize(keys.len(), (0, 0));
            for &x in variables {
                values.clear();
                solver.list_values(x, values);
                solver.spend(values.len(), 0)?;
                for value in &*values {
                    let tally = &mut capacities[keys.binary_search(value).map_err(|_| Failed)?];
                    if x.is_variable() { tally.1 += 1 } else { tally.0 += 1 }
                }
            }
            for (capacity, pair) in capacities.iter_mut().zip(pairs.chunks_exact(2)) {
                let (sure, possible) = (i64::from(capacity.0), i64::from(capacity.1));
                solver.clamp(pair[1], sure, sure + possible)?;
                let (min, max) = solver.bounds(pair[1]).ok_or(Failed)?;
                *capacity = ((min - sure) as u32, (max - sure) as u32);
            }
            if open.is_empty() { solver.entail(propagator) } else { solver.filter(matching, &open) }
        })
    }

    pub fn post_circuit(&mut self) -> Step {
        let successors = self.operands(self.argument(0))?;
        for (node, &x) in (1..).zip(&successors) {
            self.clamp(x, 1, successors.len() as i64)?;
            if successors.len() > 1 {
                self.remove(x, node)?;
            }
            self.spend(successors.len() / 32, 0)?;
        }
        self.watching(Kind::Different, &successors, Change::Value);
        self.watching(Kind::Distinct, &successors, Change::Any);
        self.watching(Kind::Circuit, &successors, Change::Any);
        Ok(())
    }

    /// Every node must be able to reach every other.
    pub fn run_circuit(&mut self, propagator: Propagator) -> Step {
        self.with_matching(|solver, Matching { domains, values, .. }| {
            for place in 0..solver.parts(propagator).len() {
                values.clear();
                solver.list_values(solver.part(propagator, place), values);
                solver.spend(1 + values.len() / 2, domains.targets.len() * 4)?;
                domains.targets.extend(values.iter().map(|&node| node as u32 - 1));
                domains.end_node();
            }
            domains.find_components();
            require(domains.component.iter().all(|&component| component == 0))
        })
    }
}

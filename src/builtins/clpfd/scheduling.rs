//! Tasks that share a resource: `serialized` and `cumulative`.

use smallvec::smallvec;

use super::int::{Int, ONE, ZERO};
use super::linear::{Sum, TRUE};
use super::solver::{Change, Failed, Kind, Propagator, Solver, Step, require};
use crate::logic::heap::Cell;

/// A time in which the tasks that must be running use so much.
struct Segment {
    from: i64,
    to: i64,
    height: i64,
}

impl Solver<'_> {
    pub fn post_serialized(&mut self) -> Step {
        let (starts, durations) = (self.operands(self.argument(0))?, self.operands(self.argument(1))?);
        require(starts.len() == durations.len())?;
        for first in 0..starts.len() {
            for second in first + 1..starts.len() {
                self.watching(
                    Kind::Apart,
                    &[starts[first], durations[first], starts[second], durations[second]],
                    Change::Bounds,
                );
                self.spend(4, 0)?;
            }
        }
        Ok(())
    }

    /// `x + a ≤ y` or `y + b ≤ x`.
    pub fn run_apart(&mut self, propagator: Propagator) -> Step {
        let [x, a, y, b] = [0, 1, 2, 3].map(|place| self.part(propagator, place));
        let [xs, a, ys, b] = [x, a, y, b].map(|own| self.range(own));
        self.heap.fuel -= 4;
        if &xs.1 + &a.1 <= ys.0 || &ys.1 + &b.1 <= xs.0 {
            return self.entail(propagator);
        }
        require(x != y || a.0 <= ZERO || b.0 <= ZERO)?;
        self.exclude(y, &(&xs.1 - &b.0).plus(1), &(&xs.0 + &a.0).plus(-1))?;
        self.exclude(x, &(&ys.1 - &a.0).plus(1), &(&ys.0 + &b.0).plus(-1))
    }

    /// The parts are the limit, and the start, duration, end and use of each task.
    pub fn post_cumulative(&mut self) -> Step {
        let options = self.arguments.get(1).copied().unwrap_or(Cell::NIL);
        let mut parts = match self.attempt(|call| call.list(options))?[..] {
            [] => vec![Cell::count(1)],
            [option] if self.spelling(option) == ("limit", 1) => {
                vec![self.operand(self.heap.arguments(option)[0])?]
            }
            _ => {
                return Err(
                    self.throw(|call| call.domain_error("cumulative_options_empty_or_limit", options))
                );
            }
        };
        for task in self.attempt(|call| call.list(call.argument(0)))? {
            let (("task", 5), &[start, duration, end, used, _]) =
                (self.spelling(task), self.heap.arguments(task))
            else {
                return Err(self.throw(|call| call.type_error("task", task)));
            };
            let [start, duration, end, used] =
                [self.operand(start)?, self.operand(duration)?, self.operand(end)?, self.operand(used)?];
            self.narrow(duration, &ONE, &Int::Sup)?;
            self.narrow(used, &ZERO, &self.range(parts[0]).1)?;
            let terms = smallvec![(ONE, start), (ONE, duration), (Int::Small(-1), end)];
            self.post_linear(Kind::Equal, Sum { terms, constant: ZERO }, TRUE)?;
            parts.extend([start, duration, end, used]);
        }
        self.watching(Kind::Cumulative, &parts, Change::Bounds);
        Ok(())
    }

    /// The bounds, with a far number for an infinite one.
    fn times(&mut self, x: Cell) -> Result<(i64, i64), Failed> {
        const FAR: i64 = 1 << 60;
        if let Some(bounds) = self.bounds(x) {
            return Ok(bounds);
        }
        let (min, max) = self.range(x);
        let [min, max] = [min, max].map(|own| match own.is_finite() {
            true => own.small().filter(|own| own.unsigned_abs() < FAR as u64 / 2),
            false => Some(own.sign() * FAR),
        });
        min.zip(max)
            .ok_or_else(|| self.throw(|call| call.error("representation_error", &["small_integer"], &[])))
    }

    /// Time-tabling: the parts of tasks that must run, wherever they begin, push the other tasks aside.
    pub fn run_cumulative(&mut self, propagator: Propagator) -> Step {
        let count = self.parts(propagator).len() / 4;
        let (mut tasks, mut changes) = (Vec::with_capacity(count), Vec::with_capacity(2 * count));
        for task in 0..count {
            let mut bounds = |place| self.times(self.part(propagator, 1 + 4 * task + place));
            let own @ [start, _, end, used] = [bounds(0)?, bounds(1)?, bounds(2)?, bounds(3)?];
            if start.1 < end.0 && used.0 > 0 {
                changes.extend([(start.1, used.0), (end.0, -used.0)]);
            }
            tasks.push(own);
        }
        changes.sort_unstable();
        let (limit, mut profile, mut height) =
            (self.part(propagator, 0), Vec::with_capacity(changes.len()), 0_i64);
        for pair in changes.windows(2) {
            height = height.saturating_add(pair[0].1);
            profile.extend((pair[0].0 < pair[1].0 && height > 0).then_some(Segment {
                from: pair[0].0,
                to: pair[1].0,
                height,
            }));
        }
        let peak = profile.iter().map(|segment| segment.height).max().unwrap_or(0);
        self.narrow(limit, &Int::Small(peak), &Int::Sup)?;
        let most = self.times(limit)?.1;
        for (task, &[start, duration, end, used]) in tasks.iter().enumerate() {
            self.spend(2, 0)?;
            if start.0 == start.1 && end.0 == end.1 && used.0 == used.1 || peak.saturating_add(used.1) <= most
            {
                continue;
            }
            self.spend(profile.len() / 2, 0)?;
            let is_own = |segment: &Segment| start.1 <= segment.from && segment.to <= end.0;
            let is_full = |segment: &&Segment| !is_own(segment) && segment.height + used.0 > most;
            let (mut earliest, mut latest) = (start.0, end.1);
            for segment in profile.iter().filter(is_full) {
                if earliest < segment.to && segment.from < end.0.max(earliest + duration.0) {
                    earliest = segment.to;
                }
            }
            for segment in profile.iter().rev().filter(is_full) {
                if segment.from < latest && start.1.min(latest - duration.0) < segment.to {
                    latest = segment.from;
                }
            }
            let [starts, _, ends, uses] =
                [0, 1, 2, 3].map(|place| self.part(propagator, 1 + 4 * task + place));
            if earliest > start.0 {
                self.narrow(starts, &Int::Small(earliest), &Int::Sup)?;
            }
            if latest < end.1 {
                self.narrow(ends, &Int::Inf, &Int::Small(latest))?;
            }
            if used.0 < used.1
                && let Some(height) = profile.iter().filter(|own| is_own(own)).map(|own| own.height).max()
            {
                self.narrow(uses, &Int::Inf, &self.range(limit).1.plus(used.0 - height))?;
            }
        }
        Ok(())
    }
}

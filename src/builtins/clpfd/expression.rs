//! From the arithmetic that a program writes to propagators: a sum, with a new variable for each part that is not linear.

use smallvec::{SmallVec, smallvec};

use super::domain::Domain;
use super::functions::Operation;
use super::int::{Int, ONE, ZERO};
use super::linear::{Sum, Summands, TRUE};
use super::solver::{Change, Failed, Kind, Solver, Step};
use crate::builtins::Comparison;
use crate::logic::heap::Cell;
use crate::logic::symbol;

/// The comparison that a constraint such as `#=<` makes.
pub fn relation_named(name: &str) -> Option<Comparison> {
    Some(match name {
        "#=" => Comparison::Same,
        "#\\=" => Comparison::Other,
        "#<" => Comparison::Less,
        "#>" => Comparison::Greater,
        "#=<" => Comparison::AtMost,
        "#>=" => Comparison::AtLeast,
        _ => return None,
    })
}

#[derive(Clone, Copy)]
enum Task {
    Visit(Cell),
    Add,
    Negate,
    Apply(Operation),
}

/// The sums of the parts that have been read. Their terms lie end to end, so adding two sums moves nothing.
#[derive(Default)]
struct Sums {
    terms: Summands,
    /// Where the terms of each begin, and its constant.
    stack: SmallVec<[(usize, Int); 4]>,
}

impl Sums {
    fn push(&mut self, sum: Sum) {
        self.stack.push((self.terms.len(), sum.constant));
        self.terms.extend(sum.terms);
    }

    fn pop(&mut self) -> Sum {
        let (start, constant) = self.stack.pop().unwrap_or((0, ZERO));
        let terms =
            if start == 0 { std::mem::take(&mut self.terms) } else { self.terms.drain(start..).collect() };
        Sum { terms, constant }
    }
}

/// In a reified constraint: a truth value for each function that may be undefined, such as a division.
pub(super) type Definedness<'a> = Option<&'a mut Vec<Cell>>;

impl Solver<'_> {
    pub fn compare(&mut self, relation: Comparison, left: Cell, right: Cell) -> Step {
        if self.compare_function(relation, left, right)?
            || self.compare_function(relation.reversed(), right, left)?
        {
            return Ok(());
        }
        let difference = self.difference(left, right, None)?;
        self.compare_with_zero(relation, difference, TRUE)
    }

    pub fn compare_with_zero(&mut self, relation: Comparison, mut sum: Sum, truth: Cell) -> Step {
        if matches!(relation, Comparison::Greater | Comparison::AtLeast) {
            sum.negate();
        }
        if matches!(relation, Comparison::Greater | Comparison::Less) {
            sum.constant = sum.constant.plus(1);
        }
        let kind = match relation {
            Comparison::Same => Kind::Equal,
            Comparison::Other => Kind::Unequal,
            _ => Kind::AtMost,
        };
        self.post_linear(kind, sum, truth)
    }

    /// Posts `abs(X - Y)` against a number, which needs no variable for the distance. Says whether that is what it was.
    fn compare_function(
        &mut self,
        relation: Comparison,
        function: Cell,
        other: Cell,
    ) -> Result<bool, Failed> {
        let (&[inner], Some(distance)) = (self.heap.arguments(function), self.int(self.value(other))) else {
            return Ok(false);
        };
        let is_operand = |x: Cell| x.is_variable() || x.as_small().is_some();
        let sides = self.heap.as_pair(inner, symbol::MINUS).filter(|&(x, y)| is_operand(x) && is_operand(y));
        let Some((x, y)) = sides.filter(|_| self.spelling(function).0 == "abs" && distance >= ZERO) else {
            return Ok(false);
        };
        let (x, y) = (self.operand(x)?, self.operand(y)?);
        match relation {
            Comparison::Other => self.watching(Kind::Distance, &[x, y, self.value(other)], Change::Value),
            Comparison::Greater | Comparison::AtLeast => {
                let least = self.cell(&distance.plus((relation == Comparison::Greater).into()));
                self.watching(Kind::Apart, &[x, least, y, least], Change::Bounds)
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub fn difference(&mut self, left: Cell, right: Cell, defined: Definedness) -> Result<Sum, Failed> {
        self.read(smallvec![Task::Add, Task::Negate, Task::Visit(right), Task::Visit(left)], defined)
    }

    pub fn sum_of(&mut self, expression: Cell) -> Result<Sum, Failed> {
        self.read(smallvec![Task::Visit(expression)], None)
    }

    fn read(&mut self, mut tasks: SmallVec<[Task; 12]>, mut defined: Definedness) -> Result<Sum, Failed> {
        let mut sums = Sums::default();
        while let Some(task) = tasks.pop() {
            self.spend(1, sums.terms.len() * size_of::<(Int, Cell)>())?;
            match task {
                Task::Visit(term) => self.visit(self.value(term).shared(), &mut tasks, &mut sums)?,
                Task::Add => {
                    if let (Some(right), Some(left)) = (sums.stack.pop(), sums.stack.last_mut()) {
                        left.1 = &left.1 + &right.1;
                    }
                }
                Task::Negate => self.scale(&mut sums, &Int::Small(-1))?,
                Task::Apply(operation) => self.apply(operation, &mut sums, defined.as_deref_mut())?,
            }
        }
        Ok(sums.pop())
    }

    #[inline]
    fn visit(&mut self, term: Cell, tasks: &mut SmallVec<[Task; 12]>, sums: &mut Sums) -> Step {
        let start = sums.terms.len();
        if term.is_variable() {
            sums.stack.push((start, ZERO));
            sums.terms.push((ONE, term));
            return Ok(());
        } else if let Some(value) = self.int(term) {
            sums.stack.push((start, value));
            return Ok(());
        }
        let (name, arity) = self.spelling(term);
        match (name, self.heap.arguments(term)) {
            ("+", &[a, b]) => tasks.extend_from_slice(&[Task::Add, Task::Visit(b), Task::Visit(a)]),
            ("-", &[a, b]) => {
                tasks.extend_from_slice(&[Task::Add, Task::Negate, Task::Visit(b), Task::Visit(a)])
            }
            ("-", &[a]) => tasks.extend_from_slice(&[Task::Negate, Task::Visit(a)]),
            ("?" | "#", &[a]) => tasks.push(Task::Visit(self.operand(a)?)),
            (_, &[a, ref rest @ ..]) if let Some(operation) = Operation::named(name, arity) => {
                let b = rest.first().copied().unwrap_or(Cell::count(0));
                tasks.extend_from_slice(&[Task::Apply(operation), Task::Visit(b), Task::Visit(a)]);
            }
            _ => return Err(self.throw(|call| call.domain_error("clpfd_expression", term))),
        }
        Ok(())
    }

    fn scale(&mut self, sums: &mut Sums, factor: &Int) -> Step {
        let Some((start, constant)) = sums.stack.last_mut() else { return Ok(()) };
        for value in sums.terms[*start..].iter_mut().map(|term| &mut term.0).chain([constant]) {
            *value = self.product(value, factor)?;
        }
        Ok(())
    }

    fn apply(&mut self, operation: Operation, sums: &mut Sums, defined: Definedness) -> Step {
        let (right, left) = (sums.pop(), sums.pop());
        let constant = |sum: &Sum| sum.terms.is_empty().then(|| sum.constant.clone());
        match (operation, constant(&left), constant(&right)) {
            (Operation::Times, Some(factor), _) => {
                sums.push(right);
                return self.scale(sums, &factor);
            }
            (Operation::Times, _, Some(factor)) => {
                sums.push(left);
                return self.scale(sums, &factor);
            }
            (_, Some(a), Some(b)) if let Some(constant) = self.evaluate(operation, &a, &b)? => {
                sums.push(Sum { terms: Summands::new(), constant });
                return Ok(());
            }
            _ => {}
        }
        let (x, y, z) = (self.name_sum(left)?, self.name_sum(right)?, self.auxiliary());
        let is_defined = match defined.filter(|_| !self.is_total(operation, x, y)) {
            Some(defined) => *defined.push_mut(self.truth_value()?),
            None => TRUE,
        };
        self.post_function(operation, [x, y, z], is_defined);
        sums.push(Sum { terms: smallvec![(ONE, z)], constant: ZERO });
        Ok(())
    }

    /// An operand that is equal to a sum.
    pub fn name_sum(&mut self, mut sum: Sum) -> Result<Cell, Failed> {
        self.normalise(&mut sum)?;
        match sum.terms[..] {
            [] => Ok(self.cell(&sum.constant)),
            [(Int::Small(1), x)] if sum.constant == ZERO => self.operand(x),
            _ => {
                let x = self.auxiliary();
                sum.terms.push((Int::Small(-1), x));
                self.post_linear(Kind::Equal, sum, TRUE).map(|()| x)
            }
        }
    }

    /// The set that a term such as `1..3\/5` stands for. `{1,3}` is SICStus Prolog's.
    pub fn read_domain(&mut self, written: Cell) -> Result<Domain, Failed> {
        let (mut pending, mut intervals): (SmallVec<[(Cell, bool); 4]>, _) =
            (smallvec![(written, false)], Vec::new());
        while let Some((part, is_in_braces)) = pending.pop() {
            self.spend(1, intervals.len() * size_of::<(Int, Int)>())?;
            let end = |end: Cell, infinity: Int| match self.spelling(end) {
                ("inf", 0) if infinity == Int::Inf => Some(infinity),
                ("sup", 0) if infinity == Int::Sup => Some(infinity),
                _ => self.int(self.value(end)),
            };
            match (self.spelling(part).0, self.heap.arguments(part)) {
                ("\\/", &[a, b]) => pending.extend([(b, false), (a, false)]),
                (",", &[a, b]) if is_in_braces => pending.extend([(b, true), (a, true)]),
                ("{}", &[values]) => pending.push((values, true)),
                ("{}", []) => {}
                ("..", &[low, high]) if let Some(ends) = end(low, Int::Inf).zip(end(high, Int::Sup)) => {
                    intervals.push(ends)
                }
                _ if let Some(value) = self.int(self.value(part)) => intervals.push((value.clone(), value)),
                _ => {
                    return Err(self.throw(|call| match call.heap.any_variable(part) {
                        Some(_) => call.instantiation_error(),
                        None => call.domain_error("clpfd_domain", written),
                    }));
                }
            }
        }
        Ok(Domain::union_of(intervals))
    }

    pub fn domain_term(&mut self, domain: &Domain) -> Cell {
        let mut term = None;
        for (low, high) in &domain.0 {
            let ends = [self.bound_term(low), self.bound_term(high)];
            let interval =
                if low == high && domain.0.len() > 1 { ends[0] } else { self.call().compound("..", &ends) };
            term = Some(term.map_or(interval, |before| self.call().compound("\\/", &[before, interval])));
        }
        term.unwrap_or(Cell::name(symbol::BRACES))
    }

    pub fn bound_term(&mut self, bound: &Int) -> Cell {
        if bound.is_finite() { self.cell(bound) } else { self.call().name(&bound.to_string()) }
    }
}

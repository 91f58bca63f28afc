//! Reification: formulas over constraints, whose truth values are variables of 0 and 1.

use smallvec::{SmallVec, smallvec};

use super::domain::Domain;
use super::expression::relation_named;
use super::int::Int;
use super::linear::{FALSE, TRUE};
use super::solver::{Change, Failed, Kind, Propagator, Solver, Step};
use crate::builtins::Comparison;
use crate::logic::heap::Cell;

/// A truth table: the bit `2 * p + q` is the value of `p` joined with `q`.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Connective(usize);

const AND: Connective = Connective(0b1000);
const OR: Connective = Connective(0b1110);
const XOR: Connective = Connective(0b0110);
const EQUIVALENT: Connective = Connective(0b1001);

impl Connective {
    fn named(name: &str) -> Option<Connective> {
        Some(match name {
            "#/\\" => AND,
            "#\\/" => OR,
            "#\\" => XOR,
            "#<==>" | "#<=>" => EQUIVALENT,
            "#==>" | "#=>" => Connective(0b1011),
            "#<==" | "#<=" => Connective(0b1101),
            _ => return None,
        })
    }

    /// For `p`, `q` and their join: a bit for each value that some row has, among the rows that fit what is known.
    #[inline]
    fn supports(self, [p, q, joined]: [Cell; 3]) -> [u8; 3] {
        let rows = |cell: Cell, where_true: usize| match cell {
            TRUE => where_true,
            FALSE => !where_true,
            _ => 0b1111,
        };
        let columns = [0b1100, 0b1010, self.0];
        let alike = if p == q && p.is_variable() { 0b1001 } else { 0b1111 };
        let fitting = rows(p, columns[0]) & rows(q, columns[1]) & rows(joined, columns[2]) & alike;
        columns.map(|column| u8::from(fitting & !column != 0) | u8::from(fitting & column != 0) << 1)
    }
}

impl Solver<'_> {
    pub fn truth_value(&mut self) -> Result<Cell, Failed> {
        let truth = self.auxiliary();
        self.clamp(truth, 0, 1).map(|()| truth)
    }

    /// The truth value of a formula, which is the formula itself if that is a variable.
    fn truth_of(&mut self, formula: Cell) -> Result<Cell, Failed> {
        match self.value(formula).shared() {
            known @ (TRUE | FALSE) => Ok(known),
            variable if variable.is_variable() => {
                let truth = self.operand(variable)?;
                self.clamp(truth, 0, 1).map(|()| truth)
            }
            _ => self.truth_value(),
        }
    }

    /// Posts the present goal as a formula that is true.
    pub fn post_formula(&mut self) -> Step {
        let mut pending: SmallVec<[(Cell, Cell); 8]> = smallvec![(self.goal, TRUE)];
        while let Some((formula, truth)) = pending.pop() {
            self.spend(4, 0)?;
            let (formula, truth) = (self.value(formula).shared(), self.value(truth));
            let name = self.spelling(formula).0;
            match (name, self.heap.arguments(formula)) {
                _ if formula.is_variable() || formula == TRUE || formula == FALSE => {
                    let own = self.truth_of(formula)?;
                    self.equate(own, truth)?;
                }
                ("?" | "#", &[variable]) => pending.push((self.operand(variable)?, truth)),
                (_, &[left, right]) if let Some(relation) = relation_named(name) => {
                    self.reify(relation, left, right, truth)?
                }
                ("in" | "in_set", &[x, domain]) => {
                    let (x, domain) = (self.operand(x)?, self.read_domain(domain)?);
                    let term = self.domain_term(&domain);
                    self.watching(Kind::Member, &[x, term, truth], Change::Any);
                }
                ("tuples_in", &[tuples, relation]) => {
                    let parts = [tuples, relation];
                    pending.push((self.tuples_as_formula(parts)?, truth));
                }
                ("#\\", &[p]) => self.join(XOR, [p, TRUE], truth, &mut pending)?,
                (_, &[p, q]) if let Some(connective) = Connective::named(name) => {
                    match if connective == OR && truth == TRUE { self.as_membership(formula)? } else { None }
                    {
                        Some((x, domain)) => self.operand(x).and_then(|x| self.intersect(x, &domain))?,
                        None => self.join(connective, [p, q], truth, &mut pending)?,
                    }
                }
                _ => return Err(self.throw(|call| call.domain_error("clpfd_reifiable_expression", formula))),
            }
        }
        Ok(())
    }

    fn join(
        &mut self,
        connective: Connective,
        sides: [Cell; 2],
        truth: Cell,
        pending: &mut SmallVec<[(Cell, Cell); 8]>,
    ) -> Step {
        let [p, q] = sides.map(|side| self.value(side));
        let truths = match connective.supports([p, q, truth]) {
            [own @ (1 | 2), other @ (1 | 2), 1 | 2] if !truth.is_variable() => {
                [own, other].map(|bit| Cell::count(usize::from(bit) - 1))
            }
            _ if connective == EQUIVALENT && truth == TRUE => {
                [self.truth_of(if p.is_compound() { q } else { p })?; 2]
            }
            _ => {
                let truths = [self.truth_of(p)?, self.truth_of(q)?];
                self.watching(
                    Kind::Connective,
                    &[truths[0], truths[1], truth, Cell::count(connective.0)],
                    Change::Value,
                );
                truths
            }
        };
        pending.extend([(q, truths[1]), (p, truths[0])]);
        Ok(())
    }

    /// A comparison is false where one of its functions is undefined.
    fn reify(&mut self, relation: Comparison, left: Cell, right: Cell, mut truth: Cell) -> Step {
        if truth == TRUE {
            return self.compare(relation, left, right);
        }
        let mut defined = Vec::new();
        let difference = self.difference(left, right, Some(&mut defined))?;
        for is_defined in defined {
            let rest = self.truth_value()?;
            self.watching(Kind::Connective, &[is_defined, rest, truth, Cell::count(AND.0)], Change::Value);
            truth = rest;
        }
        self.compare_with_zero(relation, difference, truth)
    }

    /// A disjunction such as `X #= 1 #\/ X in 3..5`, as the domain that it gives its one variable.
    fn as_membership(&mut self, formula: Cell) -> Result<Option<(Cell, Domain)>, Failed> {
        let (mut pending, mut subject, mut intervals) = (vec![formula], None, Vec::new());
        while let Some(part) = pending.pop() {
            self.spend(1, intervals.len() * size_of::<(Int, Int)>())?;
            let &[left, right] = self.heap.arguments(part) else { return Ok(None) };
            let (left, right) = (self.value(left), self.value(right));
            let (x, domain) = match (self.spelling(part).0, self.int(left), self.int(right)) {
                ("#\\/", ..) => {
                    pending.extend([left, right]);
                    continue;
                }
                ("in", ..) => (left, self.read_domain(right)?),
                ("#=", _, Some(value)) => (left, Domain::single(value)),
                ("#=", Some(value), _) => (right, Domain::single(value)),
                _ => return Ok(None),
            };
            if !x.is_variable() || *subject.get_or_insert(x) != x {
                return Ok(None);
            }
            intervals.extend(domain.0);
        }
        Ok(subject.map(|x| (x, Domain::union_of(intervals))))
    }

    /// Each tuple is equal to some row.
    fn tuples_as_formula(&mut self, [tuples, relation]: [Cell; 2]) -> Result<Cell, Failed> {
        let (rows, mut all) = (self.integer_rows(relation)?, TRUE);
        for tuple in self.attempt(|call| call.list(tuples))? {
            let (tuple, mut some) = (self.operands(tuple)?, FALSE);
            for row in rows.iter().filter(|row| row.len() == tuple.len()) {
                self.spend(row.len() + 1, 0)?;
                let mut call = self.call();
                let same = tuple.iter().zip(row).fold(TRUE, |same, (&x, &value)| {
                    let equation = call.compound("#=", &[x, value]);
                    call.compound("#/\\", &[same, equation])
                });
                some = call.compound("#\\/", &[some, same]);
            }
            all = self.call().compound("#/\\", &[all, some]);
        }
        Ok(all)
    }

    pub fn run_connective(&mut self, propagator: Propagator) -> Step {
        let cells = [0, 1, 2].map(|place| self.part(propagator, place));
        let supports = Connective(self.part(propagator, 3).as_count()).supports(cells);
        for (cell, support) in cells.into_iter().zip(supports) {
            match support {
                0 => return Err(Failed),
                1 | 2 if cell.is_variable() => self.decide(cell, support == 2)?,
                _ => {}
            }
        }
        // With one variable open, both its values have a row. With two, `1 #\/ q` has left only `q`.
        if supports.iter().filter(|&&support| support == 3).count() <= 1 {
            self.entail(propagator)
        } else {
            Ok(())
        }
    }

    pub fn run_member(&mut self, propagator: Propagator) -> Step {
        let [x, written, truth] = [0, 1, 2].map(|place| self.part(propagator, place));
        let (members, own) = (self.read_domain(written)?, self.domain(x));
        let common = own.intersection(&members);
        match truth {
            TRUE => self.intersect(x, &members)?,
            FALSE => self.intersect(x, &members.complement())?,
            _ if common.is_empty() || common == own => self.decide(truth, common == own)?,
            _ => return Ok(()),
        }
        self.entail(propagator)
    }
}

//! The model of a stratified program, by trying every assignment again and again.

use std::collections::BTreeSet;

use super::Rows;
use super::program::{Argument, Atom, CONSTANTS, Clause, Goal, PREDICATES, VARIABLES, variables};

pub type Assignment = [u8; VARIABLES as usize];

/// The true rows of each predicate, and how many values a variable has.
pub struct Model(Vec<Rows>, u8);

pub fn assignments() -> impl Iterator<Item = Assignment> {
    assignments_over(CONSTANTS)
}

fn assignments_over(values: u8) -> impl Iterator<Item = Assignment> {
    let values = u32::from(values);
    (0..values.pow(VARIABLES.into()))
        .map(move |code| std::array::from_fn(|at| (code / values.pow(at as u32) % values) as u8))
}

pub fn value(argument: Argument, assignment: &Assignment) -> Option<u8> {
    match argument {
        Argument::Variable(number) => Some(assignment[usize::from(number)]),
        Argument::Constant(number) => Some(number),
        Argument::Anonymous => None,
    }
}

pub fn fits(atom: &Atom, assignment: &Assignment, row: &[u8]) -> bool {
    atom.arguments
        .iter()
        .zip(row)
        .all(|(&argument, &found)| value(argument, assignment).is_none_or(|wanted| wanted == found))
}

impl Model {
    pub fn of<'a>(clauses: impl Iterator<Item = &'a Clause> + Clone) -> Model {
        Model::over(CONSTANTS, clauses)
    }

    /// The values beyond the constants stand for the terms that no clause mentions.
    pub fn over<'a>(values: u8, clauses: impl Iterator<Item = &'a Clause> + Clone) -> Model {
        let mut model = Model(vec![BTreeSet::new(); PREDICATES.len()], values);
        for stratum in 0..4 {
            let mut has_grown = true;
            while std::mem::take(&mut has_grown) {
                for clause in clauses.clone().filter(|clause| PREDICATES[clause.head.predicate].2 == stratum)
                {
                    for assignment in assignments_over(values) {
                        if model.satisfies(&clause.body, &assignment) {
                            let row = clause
                                .head
                                .arguments
                                .iter()
                                .map(|&argument| value(argument, &assignment).unwrap())
                                .collect();
                            has_grown |= model.0[clause.head.predicate].insert(row);
                        }
                    }
                }
            }
        }
        model
    }

    pub fn satisfies(&self, goals: &[Goal], assignment: &Assignment) -> bool {
        let value = |argument| value(argument, assignment).unwrap();
        goals.iter().all(|goal| match *goal {
            Goal::Atom(ref atom) => self.0[atom.predicate].iter().any(|row| fits(atom, assignment, row)),
            Goal::Not(ref goals) => !self.satisfies(goals, assignment),
            Goal::Or(ref left, ref right) => {
                self.satisfies(left, assignment) || self.satisfies(right, assignment)
            }
            Goal::Test("=", a, b) => value(a) == value(b),
            Goal::Test("<", a, b) => value(a) < value(b),
            Goal::Test(_, a, b) => value(a) != value(b),
            Goal::Next(a, b) => value(a) == (value(b) + 1) % CONSTANTS,
        })
    }

    pub fn answers(&self, query: &[Goal]) -> Rows {
        let true_ones = assignments_over(self.1).filter(|assignment| self.satisfies(query, assignment));
        true_ones
            .map(|assignment| {
                variables(query).into_iter().map(|number| assignment[usize::from(number)]).collect()
            })
            .collect()
    }

    /// Every true atom, written with no spaces.
    pub fn atoms(&self) -> BTreeSet<String> {
        let rows = self
            .0
            .iter()
            .enumerate()
            .flat_map(|(predicate, rows)| rows.iter().map(move |row| (predicate, row)));
        rows.map(|(predicate, row)| {
            Atom { predicate, arguments: row.iter().copied().map(Argument::Constant).collect() }.to_string()
        })
        .collect()
    }
}

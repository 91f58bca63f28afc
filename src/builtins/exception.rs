//! The ways in which a built-in can end without succeeding or failing, with ISO's error terms.

use super::Call;
use crate::host::Stop;
use crate::logic::Functor;
use crate::logic::heap::Cell;

#[derive(Clone, Copy, Debug)]
pub enum Exception {
    /// The first argument of `error/2`. The machine adds the second, which names the built-in.
    Error(Cell),
    /// Any term, as `throw/1` throws it.
    Ball(Cell),
    /// The goal has done nothing yet, and is run again once the runtime has more input.
    NeedsInput,
    /// The goal is run again once the changes to files have been saved.
    NeedsSaving,
    /// The memory limit, which no program can catch.
    OutOfMemory,
    /// The time limit or Ctrl-C, likewise.
    Stopped(Stop),
    Halt,
}

impl Call<'_> {
    pub fn instantiation_error(&mut self) -> Exception {
        Exception::Error(self.name("instantiation_error"))
    }

    /// `kind(words…, culprits…)`, such as `domain_error(order, a)`.
    pub fn error(&mut self, kind: &str, words: &[&str], culprits: &[Cell]) -> Exception {
        let mut arguments: Vec<Cell> = words.iter().map(|word| self.name(word)).collect();
        arguments.extend(culprits);
        Exception::Error(self.compound(kind, &arguments))
    }

    /// An instantiation error if `culprit` is unbound.
    pub fn type_error(&mut self, expected: &str, culprit: Cell) -> Exception {
        if self.heap.deref(culprit).is_variable() {
            return self.instantiation_error();
        }
        self.error("type_error", &[expected], &[culprit])
    }

    pub fn domain_error(&mut self, domain: &str, culprit: Cell) -> Exception {
        self.error("domain_error", &[domain], &[culprit])
    }

    /// `name/arity`.
    pub fn indicator(&mut self, functor: Functor) -> Cell {
        let qualification = self.terms.qualification(functor.name);
        let name = self.terms.text(qualification.map_or(functor.name, |(_, name)| name)).to_owned();
        let name = self.name(&name);
        let indicator = self.compound("/", &[name, Cell::count(functor.arity as usize)]);
        qualification.map_or(indicator, |(module, _)| self.compound(":", &[Cell::name(module), indicator]))
    }
}

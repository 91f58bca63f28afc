//! Terms on the heap to text, as SWI-Prolog writes them.

use rustc_hash::FxHashMap;

use super::spelling;
use crate::builtins::{Call, Exception};
use crate::host::Budget;
use crate::logic::heap::{Cell, Heap, Shape};
use crate::logic::{Number, Terms};
use crate::syntax::{Node, Position, TOP, TooLong, Tree, WriteOptions, Writer, is_alphanumeric};

/// What each variable is called.
pub type Names = FxHashMap<Cell, String>;
type Written = Result<String, Exception>;

/// `A`, `B`, … `Z`, `A1`, ….
pub fn letter_name(number: u64) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    if number < 26 { letter.into() } else { format!("{letter}{}", number / 26) }
}

impl Call<'_> {
    pub(super) fn term_text(&mut self, term: Cell, options: WriteOptions) -> Written {
        self.named_text(term, options, &Names::default(), TOP)
    }

    pub(super) fn named_text(
        &mut self,
        term: Cell,
        options: WriteOptions,
        names: &Names,
        room: u16,
    ) -> Written {
        let mut writer = self.on_heap(options, names).writer(self.most_text());
        let text = writer.write(term, Position::Alone(room)).map(|()| writer.out);
        self.written(text)
    }

    pub(super) fn on_heap<'a>(&'a self, options: WriteOptions, names: &'a Names) -> OnHeap<'a> {
        OnHeap { heap: self.heap, terms: self.terms, budget: &self.runtime.budget, options, names }
    }

    /// Counts the work of a writer, or says why it gave up.
    pub(super) fn written(&mut self, text: Result<String, TooLong>) -> Written {
        let Ok(text) = text else {
            self.runtime.budget.check(0).map_err(Exception::Stopped)?;
            return Err(self.too_much_text());
        };
        self.heap.fuel -= text.len() as i64;
        self.check_work().map(|()| text)
    }

    /// Names the variables `A`, `B`, …, but `_` where one occurs only once.
    pub(super) fn letter_names(&mut self, term: Cell) -> Result<Names, Exception> {
        let (mut names, mut next) = (FxHashMap::default(), 0..);
        for (variable, count) in self.occurrences(term)? {
            let name = if count == 1 { "_".to_owned() } else { letter_name(next.next().unwrap_or(0)) };
            names.insert(variable, name);
        }
        Ok(names)
    }

    /// Each variable, in order, with the number of times that it would be written.
    pub(super) fn occurrences(&mut self, term: Cell) -> Result<Vec<(Cell, usize)>, Exception> {
        let (mut counts, mut pending, mut steps) = (FxHashMap::<Cell, usize>::default(), vec![term], 0);
        while let Some(cell) = pending.pop() {
            let cell = self.heap.deref(cell).shared();
            if cell.is_variable() {
                *counts.entry(cell).or_default() += 1;
            }
            steps += self.heap.arguments(cell).len();
            self.heap.fuel -= self.heap.arguments(cell).len() as i64;
            self.check_work()?;
            if steps > self.most_text() / 2 {
                return Err(self.too_much_text());
            }
            pending.extend(self.heap.arguments(cell).iter().filter(|part| !part.is_immediate()));
        }
        let variables = self.heap.variables(term).into_iter().map(Cell::shared);
        Ok(variables.map(|variable| (variable, counts.get(&variable).copied().unwrap_or(0))).collect())
    }

    pub(super) fn canonical_text(&mut self, term: Cell) -> Written {
        let names = self.letter_names(term)?;
        self.named_text(term, WriteOptions::CANONICAL, &names, TOP)
    }
}

#[derive(Clone, Copy)]
pub struct OnHeap<'a> {
    pub heap: &'a Heap,
    pub terms: &'a Terms,
    pub budget: &'a Budget,
    pub options: WriteOptions,
    pub names: &'a Names,
}

impl<'a> Tree<'a> for OnHeap<'a> {
    type Term = Cell;

    #[inline(always)]
    fn node(&self, cell: Cell) -> Node<'a> {
        match self.heap.shape(cell) {
            Shape::Variable => {
                let variable = self.heap.deref(cell).shared();
                let name = self.names.get(&variable);
                Node::Token(name.map_or_else(|| format!("_{}", variable.address()).into(), Into::into))
            }
            Shape::Number(number) => Node::Token(spelling::number(&number).into()),
            Shape::Name(name) => Node::named(self.terms, name, 0),
            Shape::Text(text) => Node::Text(self.terms.text(text)),
            Shape::Compound(functor) => match (self.terms.text(functor.name), functor.arity) {
                ("$VAR", 1) if let Some(name) = self.numbered_variable(cell) => Node::Token(name.into()),
                (_, arity) => Node::named(self.terms, functor.name, arity as usize),
            },
        }
    }

    #[inline(always)]
    fn argument(&self, cell: Cell, place: usize) -> Cell {
        self.heap.arguments(cell)[place]
    }

    fn has_time(&self) -> bool {
        self.budget.check(0).is_ok()
    }
}

impl<'a> OnHeap<'a> {
    pub fn writer(self, limit: usize) -> Writer<'a, Self> {
        Writer::new(self, &self.terms.operators, self.options, limit)
    }

    fn numbered_variable(&self, cell: Cell) -> Option<String> {
        match self.heap.shape(self.argument(cell, 0)) {
            _ if !self.options.numbers_variables => None,
            Shape::Number(Number::Integer(number)) if number < 0 => {
                Some(format!("S_{}", number.unsigned_abs()))
            }
            Shape::Number(Number::Integer(number)) => Some(letter_name(number.unsigned_abs())),
            Shape::Name(name) => {
                let name = self.terms.text(name);
                let is_variable = name.starts_with(|c: char| c == '_' || c.is_uppercase());
                (is_variable && name.chars().all(is_alphanumeric)).then(|| name.to_owned())
            }
            _ => None,
        }
    }
}

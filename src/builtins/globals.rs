//! The values of the global variables. Each query begins with a copy of them all, so copying must be cheap.
//!
//! Older values lie in shared layers that never change, which are merged as in Bentley and Saxe's logarithmic method.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::logic::Symbol;
use crate::logic::heap::Record;

#[derive(Clone, Default)]
pub struct Globals {
    recent: FxHashMap<Symbol, Record>,
    /// The oldest first. Each is more than twice as large as the next.
    layers: Vec<Rc<FxHashMap<Symbol, Rc<Record>>>>,
    /// The memory that the present values hold.
    pub bytes: u64,
}

impl Globals {
    #[inline]
    pub fn get(&self, key: Symbol) -> Option<&Record> {
        self.recent.get(&key).or_else(|| self.older(key))
    }

    fn older(&self, key: Symbol) -> Option<&Record> {
        self.layers.iter().rev().find_map(|layer| layer.get(&key)).map(Rc::as_ref)
    }

    pub fn set(&mut self, key: Symbol, value: Record) {
        self.bytes += value.bytes();
        let old = self.recent.insert(key, value);
        self.bytes -= old.as_ref().or_else(|| self.older(key)).map_or(0, Record::bytes);
    }

    /// Moves the recent values into a layer, so that a clone copies none.
    pub fn share(&mut self) {
        let mut newest: FxHashMap<_, _> =
            std::mem::take(&mut self.recent).into_iter().map(|(key, value)| (key, Rc::new(value))).collect();
        while let Some(older) = self.layers.pop_if(|older| older.len() <= 2 * newest.len()) {
            let newer = std::mem::replace(&mut newest, Rc::unwrap_or_clone(older));
            newest.extend(newer);
        }
        self.layers.extend((!newest.is_empty()).then(|| Rc::new(newest)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::heap::{Cell, Goals, Heap};

    #[test]
    fn the_latest_value_is_found_in_few_layers() {
        let (mut globals, mut heap) = (Globals::default(), Heap::default());
        for serial in 0..3000 {
            globals.set(Symbol::numbered(serial % 1000), heap.record(Cell::count(serial), Goals::Kept));
            globals.share();
            assert!(globals.recent.is_empty() && globals.layers.len() <= 11);
        }
        let value = |key| globals.get(Symbol::numbered(key)).unwrap();
        assert!((0..1000).all(|key| value(key).root() == Cell::count(2000 + key)));
        assert_eq!(globals.bytes, 1000 * value(0).bytes());
    }
}

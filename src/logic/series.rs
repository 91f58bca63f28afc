//! Names that are a prefix and a number, as `node1`, `node2`, … are, which is what most very large files are made of.
//!
//! Among millions of names, nearly every look-up in a hash table waits for main memory. An array that is indexed by
//! the number takes an eighth of the room or less, and mostly stays in the cache.

use std::num::NonZeroU32;

use rustc_hash::FxHashMap;

use super::Symbol;

/// For each of a few prefixes, the symbols by number.
#[derive(Clone, Default)]
pub struct Series(Vec<(String, Vec<Place>)>);

/// Holds a symbol, or none yet. The first symbol of all is well known, and has no number in its name.
#[derive(Clone, Copy, Default)]
pub struct Place(Option<NonZeroU32>);

const MOST_PREFIXES: usize = 8;
/// How many names are worth an array, and how many places it may have for each. It fills up as more are read.
const FEWEST_NAMES: usize = 1 << 14;
const MOST_PLACES: usize = 32;

impl Place {
    #[inline]
    pub fn get_or_insert(&mut self, symbol: Symbol) -> Symbol {
        self.0 = self.0.or(NonZeroU32::new(symbol.0));
        self.0.map_or(symbol, |known| Symbol(known.get()))
    }
}

/// A number has up to eight digits here. Leading zeros belong to the prefix.
#[inline]
fn split(text: &str) -> Option<(&str, usize)> {
    let digits = text.bytes().rev().take(8).take_while(u8::is_ascii_digit).count();
    let zeros =
        text.bytes().skip(text.len() - digits).take(digits.checked_sub(1)?).take_while(|&byte| byte == b'0');
    let (prefix, number) = text.split_at_checked(text.len() - digits + zeros.count())?;
    Some((prefix, number.bytes().fold(0, |number, digit| number * 10 + usize::from(digit - b'0'))))
}

impl Series {
    #[inline]
    pub fn place(&mut self, text: &str) -> Option<&mut Place> {
        if self.0.is_empty() {
            return None;
        }
        let (prefix, number) = split(text)?;
        self.0.iter_mut().find(|series| series.0.bytes().eq(prefix.bytes()))?.1.get_mut(number)
    }

    /// Makes places for those of `names` that form a long and dense series. Says whether there were any.
    pub fn make_room<'a>(&mut self, names: impl ExactSizeIterator<Item = &'a str>) -> bool {
        if names.len() < FEWEST_NAMES {
            return false;
        }
        let mut tallies: FxHashMap<&str, (usize, usize)> = FxHashMap::default();
        for (prefix, number) in names.filter_map(split) {
            let (count, highest) = tallies.entry(prefix).or_default();
            (*count, *highest) = (*count + 1, number.max(*highest));
        }
        tallies.retain(|_, &mut (count, highest)| count >= FEWEST_NAMES && highest / MOST_PLACES <= count);
        for (&prefix, &(_, highest)) in &tallies {
            if self.0.len() < MOST_PREFIXES && self.0.iter().all(|series| series.0 != prefix) {
                self.0.push((prefix.to_owned(), Vec::new()));
            }
            // Names that come in order are given room for as many again.
            let places = self.0.iter_mut().find(|series| series.0 == prefix);
            places.into_iter().for_each(|series| series.1.resize(2 * highest, Place::default()));
        }
        !tallies.is_empty()
    }

    pub fn bytes(&self) -> usize {
        self.0.iter().map(|series| size_of_val(series.1.as_slice())).sum()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::FEWEST_NAMES;
    use crate::logic::Terms;

    #[test]
    fn a_name_keeps_its_one_symbol_while_the_series_form_and_grow() {
        let (mut terms, mut known, count) = (Terms::empty(), HashMap::new(), 5 * FEWEST_NAMES);
        for step in 0..2 * count {
            let (rising, shuffled) = (step % count, step * 7919 % count);
            let rare = [format!("n0{}", step % 50), format!("n{}", 99_999_990 + step % 50), "n".to_owned()];
            for name in [format!("n{rising}"), format!("é{shuffled}"), format!("{shuffled:06}")]
                .into_iter()
                .chain(rare)
            {
                let symbol = terms.symbol(&name);
                assert_eq!(terms.text(symbol), name);
                assert_eq!(*known.entry(name).or_insert(symbol), symbol);
            }
        }
    }
}

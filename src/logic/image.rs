//! Tables that are read where they lie, in bytes that are part of the program. Opening one takes the same time however
//! large it is. `builtins/library/` has the image that they make up.

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

/// The image is part of the program, so every test would show a fault in it.
pub fn decode<T: Deserialize<'static>>(bytes: &'static [u8]) -> T {
    postcard::from_bytes(bytes)
        .unwrap_or_else(|error| unreachable!("the library's image does not read: {error}"))
}

/// One image serves every platform, so this must give the same everywhere. The usual hashers do not.
#[inline]
pub fn hash(words: impl IntoIterator<Item = impl Into<u64>>) -> u32 {
    let mix = |hash: u64, word: u64| hash.wrapping_add(word).wrapping_mul(0xf135_7aea_2e62_a9c5);
    (words.into_iter().map(Into::into).fold(1, mix) >> 32) as u32
}

/// Four bytes for each, the lowest first.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Numbers(&'static [u8]);

impl Numbers {
    #[inline]
    pub fn count(self) -> usize {
        self.0.len() / 4
    }

    #[inline]
    pub fn get(self, place: usize) -> Option<u32> {
        self.0.as_chunks().0.get(place).map(|&bytes| u32::from_le_bytes(bytes))
    }

    /// Where an item lies, if these are the ends of items that lie end to end.
    #[inline]
    pub fn span(self, place: usize) -> Option<Range<usize>> {
        let end = self.get(place)? as usize;
        Some(self.get(place.wrapping_sub(1)).unwrap_or(0) as usize..end)
    }
}

/// An item is decoded each time that it is asked for.
#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub struct List<T> {
    ends: Numbers,
    bytes: &'static [u8],
    items: PhantomData<fn() -> T>,
}

impl<T> Default for List<T> {
    fn default() -> Self {
        List { ends: Numbers::default(), bytes: &[], items: PhantomData }
    }
}

impl<T> List<T> {
    pub fn count(&self) -> usize {
        self.ends.count()
    }

    #[inline]
    fn encoded(&self, place: usize) -> Option<&'static [u8]> {
        self.bytes.get(self.ends.span(place)?)
    }
}

impl<T: Deserialize<'static>> List<T> {
    #[inline]
    pub fn get(&self, place: usize) -> Option<T> {
        self.encoded(place).map(decode)
    }

    /// For a place that is known to be in the list.
    pub fn at(&self, place: usize) -> T {
        decode(self.encoded(place).unwrap_or_default())
    }
}

/// A hash table of places, with open addressing. A slot has the top byte of a hash above its place, or is [`EMPTY`].
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(bound(deserialize = "'de: 'static"))]
pub struct Index(Numbers);

const EMPTY: u32 = u32::MAX;
const PLACE: u32 = (1 << 24) - 1;

impl Index {
    /// The place with this hash that `is_it`.
    #[inline]
    pub fn find(self, hash: u32, is_it: impl Fn(usize) -> bool) -> Option<usize> {
        let last = self.0.count().wrapping_sub(1);
        let slots =
            (hash as usize & last..).map_while(|at| self.0.get(at & last).filter(|&slot| slot != EMPTY));
        let alike = slots.filter(|slot| slot & !PLACE == hash & !PLACE);
        alike.map(|slot| (slot & PLACE) as usize).find(|&place| is_it(place))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(bound(serialize = "", deserialize = "'de: 'static"))]
pub struct Map<K, V = ()> {
    pub entries: List<(K, V)>,
    /// By the hash of the encoded key.
    index: Index,
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Map { entries: List::default(), index: Index::default() }
    }
}

fn encode(value: &impl Serialize) -> SmallVec<[u8; 64]> {
    postcard::to_extend(value, SmallVec::new()).unwrap_or_default()
}

impl<K: Serialize, V: Deserialize<'static>> Map<K, V> {
    /// Where a key is among the entries, and its value.
    pub fn get(&self, key: &K) -> Option<(usize, V)> {
        // No encoded value is the beginning of another of its type.
        let key = encode(key);
        let value_at = |place| self.entries.encoded(place)?.strip_prefix(&key[..]);
        let place = self.index.find(hash(key.iter().copied()), |place| value_at(place).is_some())?;
        Some((place, decode(value_at(place)?)))
    }

    pub fn contains(&self, key: &K) -> bool {
        self.get(key).is_some()
    }
}

/// Room for a value at each place of a table, which is made when it is first needed. So is the room, a part at a time.
pub struct Cache<T>(Vec<OnceLock<Box<[OnceLock<T>]>>>);

impl<T> Cache<T> {
    const PART: usize = 64;

    pub fn new(count: usize) -> Self {
        Cache((0..count.div_ceil(Self::PART)).map(|_| OnceLock::new()).collect())
    }

    #[inline]
    pub fn get_or_init(&self, place: usize, make: impl FnOnce() -> T) -> &T {
        let part =
            self.0[place / Self::PART].get_or_init(|| (0..Self::PART).map(|_| OnceLock::new()).collect());
        part[place % Self::PART].get_or_init(make)
    }
}

/// Only the test that writes the image makes tables.
#[cfg(test)]
mod making {
    use super::*;

    impl FromIterator<u32> for Numbers {
        fn from_iter<I: IntoIterator<Item = u32>>(numbers: I) -> Self {
            Numbers(Vec::from_iter(numbers.into_iter().flat_map(u32::to_le_bytes)).leak())
        }
    }

    impl<T: Serialize> FromIterator<T> for List<T> {
        fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
            let mut bytes = Vec::new();
            let ends = Numbers::from_iter(items.into_iter().map(|item| {
                bytes.extend(encode(&item));
                bytes.len() as u32
            }));
            List { ends, bytes: bytes.leak(), items: PhantomData }
        }
    }

    /// From each place with its hash.
    impl FromIterator<(usize, u32)> for Index {
        fn from_iter<I: IntoIterator<Item = (usize, u32)>>(places: I) -> Self {
            let places = Vec::from_iter(places);
            let size = (2 * places.len()).next_power_of_two();
            let mut slots = vec![EMPTY; size];
            for (place, hash) in places {
                assert!(place < PLACE as usize);
                let free = (hash as usize..).map(|at| at % size).find(|&at| slots[at] == EMPTY).unwrap();
                slots[free] = hash & !PLACE | place as u32;
            }
            Index(slots.into_iter().collect())
        }
    }

    impl<K: Serialize, V: Serialize> FromIterator<(K, V)> for Map<K, V> {
        fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
            let entries = Vec::from_iter(entries);
            let index = entries.iter().map(|entry| hash(encode(&entry.0))).enumerate().collect();
            Map { entries: entries.into_iter().collect(), index }
        }
    }
}

//! Reduced ordered binary decision diagrams with complement edges (Bryant; Brace, Rudell and Bryant).

use std::ops::Not;

use crate::host::{Cutoff, Meter};

/// A Boolean function: a node of a [`Diagram`], with the lowest bit set for its negation. Equal functions are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bdd(pub(super) u32);

impl Bdd {
    pub const TRUE: Bdd = Bdd(0);
    pub const FALSE: Bdd = Bdd(1);

    /// The function itself if `value` is true, and otherwise its negation.
    pub(super) fn signed(self, value: bool) -> Bdd {
        Bdd(self.0 ^ u32::from(!value))
    }
}

impl Not for Bdd {
    type Output = Bdd;

    fn not(self) -> Bdd {
        self.signed(false)
    }
}

/// `high` is never a negation, and both come before this node.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Decision {
    level: u32,
    low: Bdd,
    high: Bdd,
}

/// A conjunction that waits for those of its cofactors.
struct Frame {
    operands: [Bdd; 2],
    level: u32,
    highs: [Bdd; 2],
    low: Option<Bdd>,
}

pub struct Diagram {
    nodes: Vec<Decision>,
    /// The unique table: open addressing, at most half full. 0 is an empty slot.
    unique: Vec<u32>,
    /// The computed table: two operands and their conjunction. A newer entry overwrites an older.
    computed: Vec<[Bdd; 3]>,
    frames: Vec<Frame>,
}

#[inline]
fn slot(words: [u32; 3], size: usize) -> usize {
    let [a, b, c] = words.map(u64::from);
    let mixed = (a << 32 | b).wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ c.wrapping_mul(0xC2B2_AE3D_27D4_EB4F);
    (mixed >> (64 - size.trailing_zeros())) as usize
}

impl Diagram {
    pub fn new() -> Diagram {
        Diagram {
            nodes: vec![Decision { level: u32::MAX, low: Bdd::TRUE, high: Bdd::TRUE }],
            unique: vec![0; 1 << 11],
            computed: vec![[Bdd::TRUE; 3]; 1 << 9],
            frames: Vec::new(),
        }
    }

    /// With room for all the nodes that fit before the tables next grow.
    pub fn bytes(&self) -> usize {
        self.unique.len() * 13
    }

    /// The level of the first variable that `function` depends on. The constants lie below all variables.
    #[inline]
    pub fn level(&self, function: Bdd) -> u32 {
        self.nodes[function.0 as usize >> 1].level
    }

    /// `function` with the variable at `level` false, and with it true. It depends on no variable above that.
    #[inline]
    pub fn cofactors(&self, function: Bdd, level: u32) -> [Bdd; 2] {
        let (node, sign) = (self.nodes[function.0 as usize >> 1], function.0 & 1);
        if node.level == level { [Bdd(node.low.0 ^ sign), Bdd(node.high.0 ^ sign)] } else { [function; 2] }
    }

    /// The function with these cofactors.
    #[inline]
    pub fn decide(&mut self, level: u32, [low, high]: [Bdd; 2], meter: &mut Meter) -> Result<Bdd, Cutoff> {
        if low == high {
            return Ok(low);
        }
        if self.nodes.len() * 2 >= self.unique.len() {
            self.grow(meter)?;
        }
        let sign = high.0 & 1;
        let node = Decision { level, low: Bdd(low.0 ^ sign), high: Bdd(high.0 ^ sign) };
        let mut at = slot([node.low.0, node.high.0, level], self.unique.len());
        while self.unique[at] != 0 && self.nodes[self.unique[at] as usize] != node {
            at = (at + 1) & (self.unique.len() - 1);
        }
        if self.unique[at] == 0 {
            self.unique[at] = self.nodes.len() as u32;
            self.nodes.push(node);
        }
        Ok(Bdd(self.unique[at] << 1 | sign))
    }

    #[cold]
    fn grow(&mut self, meter: &mut Meter) -> Result<(), Cutoff> {
        const MOST_NODES: usize = 1 << 30;
        meter.reserve(if self.nodes.len() < MOST_NODES { self.bytes() } else { usize::MAX })?;
        let size = self.unique.len() * 2;
        self.unique = vec![0; size];
        self.nodes.reserve_exact(size / 2 - self.nodes.len());
        for (number, node) in self.nodes.iter().enumerate().skip(1) {
            let mut at = slot([node.low.0, node.high.0, node.level], size);
            while self.unique[at] != 0 {
                at = (at + 1) & (size - 1);
            }
            self.unique[at] = number as u32;
        }
        for entry @ [a, b, _] in std::mem::replace(&mut self.computed, vec![[Bdd::TRUE; 3]; size / 4]) {
            self.computed[slot([a.0, b.0, 0], size / 4)] = entry;
        }
        Ok(())
    }

    pub fn and(&mut self, mut a: Bdd, mut b: Bdd, meter: &mut Meter) -> Result<Bdd, Cutoff> {
        self.frames.clear();
        loop {
            let mut result = loop {
                (a, b) = (a.min(b), a.max(b));
                if a == Bdd::TRUE || a == b {
                    break b;
                } else if a == Bdd::FALSE || a == !b {
                    break Bdd::FALSE;
                }
                let known = self.computed[slot([a.0, b.0, 0], self.computed.len())];
                if known[0] == a && known[1] == b {
                    break known[2];
                }
                meter.spend(1)?;
                let level = self.level(a).min(self.level(b));
                let (of_a, of_b) = (self.cofactors(a, level), self.cofactors(b, level));
                self.frames.push(Frame { operands: [a, b], level, highs: [of_a[1], of_b[1]], low: None });
                (a, b) = (of_a[0], of_b[0]);
            };
            loop {
                let Some(frame) = self.frames.last_mut() else { return Ok(result) };
                let Some(low) = frame.low else {
                    frame.low = Some(result);
                    [a, b] = frame.highs;
                    break;
                };
                let ([a, b], level) = (frame.operands, frame.level);
                self.frames.pop();
                result = self.decide(level, [low, result], meter)?;
                let at = slot([a.0, b.0, 0], self.computed.len());
                self.computed[at] = [a, b, result];
            }
        }
    }

    /// The conjunction of `parts`. It begins with the lowest, so that each adds nodes only on top.
    pub fn all(&mut self, parts: &mut [Bdd], meter: &mut Meter) -> Result<Bdd, Cutoff> {
        parts.sort_by_key(|&part| std::cmp::Reverse(self.level(part)));
        parts.iter().try_fold(Bdd::TRUE, |all, &part| self.and(all, part, meter))
    }
}

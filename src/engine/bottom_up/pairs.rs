//! The innermost loops of the commonest joins: those whose head is a pair that the last step completes.

use super::join::Harvest;
use super::storage::{Index, Relation, TermSet};
use super::tuning::threshold;
use crate::logic::Term;

/// From this many terms on, it can pay to compare them as a bitmap.
const MANY: usize = 12;

/// Harvests `(first, second)` for each of `seconds`. `same` can give those as a set.
#[inline(always)]
pub fn with_first<'a>(
    harvest: &mut Harvest,
    known: &Relation,
    first: Term,
    seconds: &[Term],
    same: impl FnOnce() -> Option<&'a TermSet>,
) {
    let same = if seconds.len() >= threshold(MANY, 0) { same() } else { None };
    let (words, before) = (&mut harvest.words, harvest.count * 2);
    let mut add = |second| words.extend_from_slice(&[first, second]);
    harvest.ticks += match known.seconds(first) {
        Some(set) => set.each_missing(seconds, same, add),
        None => seconds.iter().map(|&second| add(second)).count(),
    };
    harvest.count += (words.len() - before) / 2;
}

/// Harvests `(first, second)` for each of `firsts`.
#[inline(always)]
pub fn with_second(harvest: &mut Harvest, known: &Relation, firsts: &[Term], second: Term) {
    for &first in firsts {
        if !known.contains(&[first, second]) {
            harvest.words.extend_from_slice(&[first, second]);
            harvest.count += 1;
        }
    }
    harvest.ticks += firsts.len();
}

/// For `p(X,Z) ← a(X,Y) ∧ b(Y,Z)`, a `run` of new rows of `b` that share their `Y`, with `index` on that of `a`.
/// Taken together, they need only one look at what each `X` has already.
pub fn with_run(harvest: &mut Harvest, known: &Relation, index: &Index, run: &[[Term; 2]]) {
    let firsts = index.group_of(run[0][0]);
    harvest.ticks += run.len();
    if run.len() < threshold(4, 0) || firsts.is_empty() {
        return run.iter().for_each(|row| with_second(harvest, known, firsts, row[1]));
    }
    let seconds: Vec<Term> = run.iter().map(|row| row[1]).collect();
    let same = (seconds.len() >= threshold(MANY, 0) && firsts.len() > 1).then(|| TermSet::of(&seconds));
    firsts.iter().for_each(|&first| with_first(harvest, known, first, &seconds, || same.as_ref()));
}

//! The innermost loops of the commonest joins: those whose head is a pair that the last step completes.

use super::join::OutputBuffer;
use super::storage::{Index, Relation, TermSet};
use super::tuning::threshold;
use crate::logic::Term;

/// From this many terms on, it can pay to compare them as a bitmap.
const MANY: usize = 12;

/// Outputs `(first, second)` for each of `seconds`. `same` may supply the same terms as a set.
#[inline(always)]
pub fn with_first<'a>(
    output: &mut OutputBuffer,
    known: &Relation,
    first: Term,
    seconds: &[Term],
    same: impl FnOnce() -> Option<&'a TermSet>,
) {
    let same = if seconds.len() >= threshold(MANY, 0) { same() } else { None };
    let (words, before) = (&mut output.words, output.count * 2);
    let mut add = |second| words.extend_from_slice(&[first, second]);
    output.ticks += match known.seconds(first) {
        Some(set) => set.each_missing(seconds, same, add),
        None => seconds.iter().map(|&second| add(second)).count(),
    };
    output.count += (words.len() - before) / 2;
}

/// Outputs `(first, second)` for each of `firsts`.
#[inline(always)]
pub fn with_second(output: &mut OutputBuffer, known: &Relation, firsts: &[Term], second: Term) {
    for &first in firsts {
        if !known.contains(&[first, second]) {
            output.words.extend_from_slice(&[first, second]);
            output.count += 1;
        }
    }
    output.ticks += firsts.len();
}

/// For `p(X,Z) ← a(X,Y) ∧ b(Y,Z)`, a `run` of new rows of `b` that share their `Y`, with `index` on that of `a`.
/// Taken together, they need only one look at what each `X` has already.
pub fn with_run(output: &mut OutputBuffer, known: &Relation, index: &Index, run: &[[Term; 2]]) {
    let firsts = index.group_of(run[0][0]);
    output.ticks += run.len();
    if run.len() < threshold(4, 0) || firsts.is_empty() {
        return run.iter().for_each(|row| with_second(output, known, firsts, row[1]));
    }
    let seconds: Vec<Term> = run.iter().map(|row| row[1]).collect();
    let same = (seconds.len() >= threshold(MANY, 0) && firsts.len() > 1).then(|| TermSet::of(&seconds));
    firsts.iter().for_each(|&first| with_first(output, known, first, &seconds, || same.as_ref()));
}

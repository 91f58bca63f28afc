//! Names that may have been meant in place of another.

use crate::kb::KnowledgeBase;
use crate::logic::{Functor, Term, Terms, each_leaf};

const MOST_SUGGESTIONS: usize = 3;
/// Longer names are data, and comparing them takes quadratic time.
const LONGEST_NAME: usize = 60;

/// The defined predicates that may have been meant by `wanted`, likeliest first: the same name with another number of
/// arguments, then similar names. A built-in is offered only where the knowledge base has none.
pub fn near_predicates(kb: &KnowledgeBase, terms: &Terms, wanted: Functor) -> Vec<Functor> {
    let name = terms.text(wanted.name);
    let mut near: Vec<(usize, bool, Functor)> = (kb.predicates().map(|predicate| predicate.functor))
        .filter(|&other| other != wanted)
        .filter_map(|other| {
            Some((edit_distance(name, terms.text(other.name))?, other.arity != wanted.arity, other))
        })
        .filter(|&(distance, other_arity, _)| distance <= 1 || !other_arity)
        .collect();
    if near.is_empty() && wanted.arity > 0 {
        return near_builtins(kb, terms, wanted);
    }
    near.sort_by_key(|&(distance, other_arity, _)| (distance, other_arity));
    near.into_iter().take(MOST_SUGGESTIONS).map(|(_, _, functor)| functor).collect()
}

/// A name among the arguments of `goals` that the knowledge base lacks, and the nearest that it has.
pub fn near_constant(kb: &KnowledgeBase, terms: &Terms, goals: &[Term]) -> Option<(Term, Term)> {
    /// Every clause is looked at, which must not slow a script that asks many queries.
    const MOST_CLAUSES: usize = 1000;
    let mut wanted = Vec::new();
    each_leaf(terms, goals, |goal, _| wanted.extend(terms.subterms(terms.arguments(goal))));
    wanted.retain(|term| term.as_name().is_some());
    if wanted.is_empty() || kb.len() > MOST_CLAUSES {
        return None;
    }
    let known = kb.constants(terms, &[]);
    wanted.into_iter().take(MOST_CLAUSES / 10).filter(|term| !known.contains(term)).find_map(|term| {
        let name = terms.name_of(term);
        let distance = |&other: &Term| Some((edit_distance(name, terms.text(other.as_name()?))?, other));
        Some((term, known.iter().filter_map(distance).min_by_key(|near| near.0)?.1))
    })
}

fn near_builtins(kb: &KnowledgeBase, terms: &Terms, wanted: Functor) -> Vec<Functor> {
    let name = terms.text(wanted.name);
    let is_near = |&other: &Functor| match terms.text(other.name) {
        // A goal such as `told` or `seen` is no likely meaning of `told(X)`.
        same if same == name => other.arity.abs_diff(wanted.arity) == 1 && other.arity > 0,
        // Most short words are one slip away from some built-in.
        similar => {
            other.arity == wanted.arity && similar.len() > 4 && edit_distance(name, similar) == Some(1)
        }
    };
    let is_in_force = |&functor: &Functor| kb.row(terms, functor).is_some();
    terms.builtin_functors().filter(is_in_force).filter(is_near).take(MOST_SUGGESTIONS).collect()
}

/// The edit distance between two names, if it is small enough that one may be a typo for the other.
///
/// Names of one family, such as `live_w0` and `live_w1` or `ok_a` and `ok_b`, differ on purpose.
pub fn edit_distance(a: &str, b: &str) -> Option<usize> {
    if a == b {
        return Some(0);
    }
    if a.len().abs_diff(b.len()) > 4 || a.len().max(b.len()) > LONGEST_NAME || stem(a) == stem(b) {
        return None;
    }
    let folded = |name: &str| name.replace('_', "").to_lowercase();
    let (a, b) = (folded(stem(a)), folded(stem(b)));
    let length = a.chars().count().max(b.chars().count());
    let allowed = match length {
        0..=3 => 0,
        4..=8 => 1,
        _ => 2,
    };
    let distance = strsim::osa_distance(&a, &b);
    let swapped = length == 3 && distance == 1 && strsim::hamming(&a, &b) == Ok(2);
    (distance <= allowed || swapped).then_some(distance.max(1))
}

/// A name without the number or short tag that tells it from the others of its family.
fn stem(name: &str) -> &str {
    let name = name.trim_end_matches(|c: char| c.is_ascii_digit());
    match name.rsplit_once('_') {
        Some((stem, tag)) if tag.chars().count() <= 1 => stem,
        _ => name,
    }
}

#[cfg(test)]
mod tests {
    use super::edit_distance;

    #[test]
    fn slips_are_near_and_families_are_not() {
        for (a, b) in [("bos", "boss"), ("parnet", "parent"), ("partOf", "part_of"), ("lti", "lit")] {
            assert_eq!(edit_distance(a, b), Some(1), "{a} {b}");
        }
        for (a, b) in [("p", "q"), ("live_w0", "live_w1"), ("ok_a", "ok_b"), ("father", "mother")] {
            assert_eq!(edit_distance(a, b), None, "{a} {b}");
        }
    }
}

//! Measuring, sorting and grouping lists.

use std::cmp::Ordering;

use super::call::Outcome;
use super::table::{Row, primitive, procedure};
use super::{Call, Exception};
use crate::logic::heap::Cell;
use crate::logic::symbol;

#[rustfmt::skip]
pub(super) static ROWS: &[Row] = &[
    procedure("sort", 2, |call| sort(call, Repeats::Dropped), "sort([b, a, b], Set)", "Sorts a list in the standard order, and drops repeats."),
    procedure("msort", 2, |call| sort(call, Repeats::Kept), "msort([b, a, b], Sorted)", "Sorts a list in the standard order, and keeps repeats."),
    procedure("sort", 4, sort_by, "sort(2, @>=, [a-1, b-2], Sorted)", "Sorts by an argument (0 is the whole item). @< and @> drop repeats; @=< and @>= keep them."),
    procedure("keysort", 2, keysort, "keysort([b-1, a-2, b-0], Sorted)", "Sorts pairs by their keys. Pairs with the same key stay in order."),
    procedure("list_to_set", 2, list_to_set, "list_to_set([b, a, b], Set)", "Keeps the first of each group of identical items."),
    primitive("measure_list", 4, measure_list),
    primitive("compare_sets", 5, compare_sets),
    primitive("free_variables_of", 4, free_variables),
    primitive("bags_by_witness", 2, bags_by_witness),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Repeats {
    Kept,
    Dropped,
}

/// An item, after the key that it is sorted by.
type Keyed = (Cell, Cell);

/// A stable merge sort. Rust's own cannot be stopped, and comparing large terms can take any time.
fn merge_sort(call: &mut Call, mut items: Vec<Keyed>, first: Ordering) -> Result<Vec<Keyed>, Exception> {
    let (mut merged, mut width) = (Vec::with_capacity(items.len()), 1);
    while width < items.len() {
        for runs in items.chunks(2 * width) {
            let (mut left, mut right) = runs.split_at(width.min(runs.len()));
            while let (Some(a), Some(b)) = (left.first(), right.first()) {
                let next =
                    if call.heap.compare(call.terms, b.0, a.0) == first { &mut right } else { &mut left };
                merged.extend(next.split_off_first());
                call.check_work()?;
            }
            merged.extend(left.iter().chain(right));
        }
        call.heap.fuel -= items.len() as i64 / 4;
        (items, merged, width) = (merged, items, 2 * width);
        merged.clear();
    }
    Ok(items)
}

/// Sorts, and gives the items of each run of identical keys to `each`.
fn sorted_runs(
    call: &mut Call,
    items: Vec<Keyed>,
    first: Ordering,
    mut each: impl FnMut(&mut Call, &[Keyed]),
) -> Result<(), Exception> {
    let (items, mut start) = (merge_sort(call, items, first)?, 0);
    for end in 1..=items.len() {
        if items.get(end).is_none_or(|next| call.heap.compare(call.terms, items[start].0, next.0).is_ne()) {
            each(call, &items[start..end]);
            start = end;
        }
        call.check_work()?;
    }
    Ok(())
}

fn give_sorted(call: &mut Call, items: Vec<Keyed>, first: Ordering, repeats: Repeats) -> Outcome {
    let mut sorted = Vec::with_capacity(items.len());
    match repeats {
        Repeats::Kept => sorted.extend(merge_sort(call, items, first)?.iter().map(|item| item.1)),
        Repeats::Dropped => sorted_runs(call, items, first, |_, run| sorted.push(run[0].1))?,
    }
    call.give_list(call.arguments.len() - 1, &sorted)
}

fn sort(call: &mut Call, repeats: Repeats) -> Outcome {
    let items = call.list(call.argument(0))?.into_iter().map(|item| (item, item)).collect();
    give_sorted(call, items, Ordering::Less, repeats)
}

fn sort_by(call: &mut Call) -> Outcome {
    let (key, order) = (call.argument(0), call.argument(1));
    let mut path = if key.is_compound() { call.list(key)? } else { vec![key] };
    path.retain(|_| key != Cell::count(0));
    for &place in &path {
        if call.integer(place)? < 1 {
            return Err(call.domain_error("not_less_than_one", place));
        }
    }
    let (first, repeats) = match call.word(order)? {
        "@<" | "<" => (Ordering::Less, Repeats::Dropped),
        "@=<" | "=<" => (Ordering::Less, Repeats::Kept),
        "@>" | ">" => (Ordering::Greater, Repeats::Dropped),
        "@>=" | ">=" => (Ordering::Greater, Repeats::Kept),
        _ => return Err(call.domain_error("order", order)),
    };
    let mut items = Vec::new();
    for item in call.list(call.argument(2))? {
        items.push((path.iter().try_fold(item, |term, &place| argument(call, term, place))?, item));
        call.heap.fuel -= path.len() as i64;
        call.check_work()?;
    }
    give_sorted(call, items, first, repeats)
}

fn argument(call: &mut Call, term: Cell, place: Cell) -> Result<Cell, Exception> {
    let index = call.count(place)? - 1;
    match call.heap.arguments(term).get(index) {
        Some(&argument) => Ok(call.heap.deref(argument)),
        None if term.is_compound() => Err(call.error("existence_error", &["argument"], &[place, term])),
        None => Err(call.type_error("compound", term)),
    }
}

fn pair(call: &mut Call, item: Cell) -> Result<Keyed, Exception> {
    call.heap.as_pair(item, symbol::MINUS).ok_or_else(|| call.type_error("pair", item))
}

fn keysort(call: &mut Call) -> Outcome {
    let items = call.list(call.argument(0))?;
    let items = items.into_iter().map(|item| Ok((pair(call, item)?.0, item))).collect::<Result<_, _>>()?;
    give_sorted(call, items, Ordering::Less, Repeats::Kept)
}

fn list_to_set(call: &mut Call) -> Outcome {
    let (items, mut firsts) = (call.list(call.argument(0))?, Vec::new());
    let places = items.iter().enumerate().map(|(place, &item)| (item, Cell::count(place))).collect();
    sorted_runs(call, places, Ordering::Less, |_, run| firsts.push(run[0].1.as_count()))?;
    firsts.sort_unstable();
    call.give_list(1, &firsts.into_iter().map(|place| items[place]).collect::<Vec<_>>())
}

/// `measure_list(List, Length, End, Counted)` is `length/2`, and `End` is `[]`, unless the list is open and its
/// length unknown. Then `End` is the open end, and `Counted` items come before it.
fn measure_list(call: &mut Call) -> Outcome {
    let (list, length) = (call.argument(0), call.argument(1));
    let wanted = (!length.is_variable()).then(|| call.count(length)).transpose()?;
    let (counted, end) = call.heap.skip_list(list);
    if end == Cell::NIL {
        return Ok(call.give(1, Cell::count(counted))? && call.give(2, end)?);
    } else if !end.is_variable() {
        return Err(call.type_error("list", list));
    }
    match wanted.map(|wanted| wanted.checked_sub(counted)) {
        None => Ok(end != length && call.give(2, end)? && call.give(3, Cell::count(counted))?),
        Some(None) => Ok(false),
        Some(Some(missing)) => {
            call.spend(missing.saturating_mul(24))?;
            let items: Vec<Cell> = (0..missing).map(|_| call.heap.variable()).collect();
            let rest = call.heap.list(&items, Cell::NIL);
            call.heap.bind(end, rest);
            call.give(2, Cell::NIL)
        }
    }
}

/// `compare_sets(Left, Right, OnlyLeft, Both, OnlyRight)`, of sorted lists.
fn compare_sets(call: &mut Call) -> Outcome {
    let (left, right) = (call.list(call.argument(0))?, call.list(call.argument(1))?);
    let (mut left, mut right) = (left.as_slice(), right.as_slice());
    let [mut only_left, mut both, mut only_right]: [Vec<Cell>; 3] = Default::default();
    while let (Some(&a), Some(&b)) = (left.first(), right.first()) {
        match call.heap.compare(call.terms, a, b) {
            Ordering::Less => only_left.extend(left.split_off_first()),
            Ordering::Equal => both.extend(left.split_off_first().and(right.split_off_first())),
            Ordering::Greater => only_right.extend(right.split_off_first()),
        }
        call.check_work()?;
    }
    only_left.extend(left);
    only_right.extend(right);
    Ok(call.give_list(2, &only_left)? && call.give_list(3, &both)? && call.give_list(4, &only_right)?)
}

/// `free_variables_of(Template, Quantified, Goal, Witness)`: `Goal` is `Quantified` without its `Variables^`, and
/// `Witness` lists its variables that are in neither those nor the template.
fn free_variables(call: &mut Call) -> Outcome {
    let (mut bound, mut goal, caret) = (vec![call.argument(0)], call.argument(1), call.terms.symbol("^"));
    let mut module = None;
    loop {
        if let Some((variables, inner)) = call.heap.as_pair(goal, caret) {
            bound.push(variables);
            goal = inner;
        } else if let Some((name, inner)) = call.heap.as_pair(goal, symbol::COLON)
            && name.as_name().is_some()
            && [caret, symbol::COLON].iter().any(|&next| call.heap.as_pair(inner, next).is_some())
        {
            (module, goal) = (Some(name), inner);
        } else {
            break;
        }
    }
    let goal = module.map_or(goal, |module| call.heap.compound(symbol::COLON, &[module, goal]));
    let bound = call.heap.list(&bound, Cell::NIL);
    let both = call.heap.list(&[bound], goal);
    let free = call.heap.variables(both).split_off(call.heap.variables(bound).len());
    Ok(call.give(2, goal)? && call.give_list(3, &free)?)
}

/// Groups `Witness-Item` pairs into sorted `Witness-Items`. Witnesses that are variants are made identical first.
fn bags_by_witness(call: &mut Call) -> Outcome {
    let (mut pairs, mut shared, mut bags) = (Vec::new(), Vec::new(), Vec::new());
    for item in call.list(call.argument(0))? {
        let (witness, value) = pair(call, item)?;
        let variables = call.heap.variables(witness);
        shared.resize_with(shared.len().max(variables.len()), || call.heap.variable());
        variables.into_iter().zip(&shared).for_each(|(own, &common)| call.heap.bind(own, common));
        pairs.push((witness, value));
        call.check_work()?;
    }
    sorted_runs(call, pairs, Ordering::Less, |call, run| {
        let items = call.heap.list(&run.iter().map(|pair| pair.1).collect::<Vec<_>>(), Cell::NIL);
        bags.push(call.heap.compound(symbol::MINUS, &[run[0].0, items]));
    })?;
    call.give_list(1, &bags)
}

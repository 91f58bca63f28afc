//! The order of the variables.
//!
//! Lay the rules out in a row, each after those that it needs, and give each choice the place of the first rule that has
//! it. What a diagram must remember at a cut of that row is the atoms that stand on both sides, so its width there is
//! about 2 to the power of their number (Berman's bound). The sum of those widths is the cost of a layout. Several
//! traversals each propose one, and a local search improves on the best for as long as the compiler needs it to.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::program::{Definition, GroundProgram, Outcome};
use crate::logic::Random;

/// The premises of a longer body are taken one by one.
const LONGEST_BODY: usize = 12;

/// An atom, or after those a choice.
type Vertex = usize;

struct Rule {
    head: Vertex,
    /// The atoms, and the choices that it shares with rules elsewhere.
    premises: SmallVec<[Vertex; 4]>,
    outcomes: SmallVec<[Outcome; 2]>,
}

pub struct OrderSearch {
    /// Each comes after those that it needs, except within a recursion.
    rules: Vec<Rule>,
    component_of: Vec<usize>,
    /// Empty for a vertex that has no place of its own.
    neighbours: Vec<Vec<Vertex>>,
    /// No rule stands before any of its vertices does here.
    best: Vec<Vertex>,
    pub cost: f64,
    /// About the work of finding the cost of one layout.
    pub size: usize,
    random: Random,
}

pub struct Layout {
    /// Some may be repeated, and those that no rule has are absent.
    pub choices: Vec<usize>,
    /// For each atom, where its last rule stands.
    pub places: Vec<usize>,
}

impl OrderSearch {
    pub fn new(program: &GroundProgram) -> OrderSearch {
        let (components, mut component_of) = program.components();
        let mut rules = rules_of(program, &components);
        share_choices(&mut rules, program);
        component_of.resize(program.atoms.len() + program.choices.len(), usize::MAX);
        let neighbours = neighbours(&rules, component_of.len());
        let size = neighbours.len() + rules.iter().map(|rule| 2 + rule.premises.len()).sum::<usize>();
        let (best, cost, random) = (Vec::new(), f64::INFINITY, Random::new(0));
        let mut search = OrderSearch { rules, component_of, neighbours, best, cost, size, random };
        let depths = search.depths();
        search.consider(search.depth_first(&depths));
        search.consider(search.depth_first(&vec![0; depths.len()]));
        let mut by_degree = search.best.clone();
        by_degree.sort_by_key(|&vertex| search.neighbours[vertex].len());
        search.consider_both_ways(search.greedy(&by_degree, true));
        search.consider_both_ways(search.greedy(&by_degree, false));
        let mut by_depth = search.best.clone();
        by_depth.sort_by_key(|&vertex| depths[vertex]);
        search.consider(by_depth);
        search
    }

    pub fn layout(&self) -> Layout {
        let mut layout = Layout { choices: Vec::new(), places: vec![0; self.neighbours.len()] };
        for (place, rule) in self.row(&self.best).into_iter().enumerate() {
            layout.choices.extend(rule.outcomes.iter().map(|outcome| outcome.choice));
            layout.places[rule.head] = place;
        }
        layout
    }

    /// Tries so many other layouts: a few afresh, and the rest by simulated annealing.
    pub fn improve(&mut self, tries: usize) {
        if self.best.len() < 3 {
            return;
        }
        for attempt in 0..tries / 64 {
            let starts = self.random.shuffled(self.best.clone());
            self.consider_both_ways(self.greedy(&starts, attempt % 4 > 0));
        }
        let (mut order, mut cost) = (self.best.clone(), self.cost);
        for left in (0..tries).rev() {
            // A vertex, with a few that follow it, is moved beside one of its neighbours.
            let from = self.random.below(order.len());
            let most = if self.random.below(3) == 0 { 8 } else { 1 };
            let mut moved = order.clone();
            let end = order.len().min(from + 1 + self.random.below(most));
            let block: Vec<Vertex> = moved.drain(from..end).collect();
            let beside = *self.random.pick(&self.neighbours[block[0]]);
            let to = match moved.iter().position(|&vertex| vertex == beside) {
                Some(place) if self.random.below(4) > 0 => place + self.random.below(2),
                _ => (from + self.random.below(17)).saturating_sub(8).min(moved.len()),
            };
            moved.splice(to..to, block);
            let (new, temperature) = (self.cost_of(&moved), 0.05 * left as f64 / tries as f64);
            if new <= cost * (1.0 + temperature * self.random.float()) {
                (order, cost) = (moved, new);
                if cost < self.cost {
                    (self.best, self.cost) = (order.clone(), cost);
                }
            }
        }
    }

    fn consider(&mut self, order: Vec<Vertex>) {
        let cost = self.cost_of(&order);
        if cost < self.cost {
            (self.best, self.cost) = (order, cost);
        }
    }

    fn consider_both_ways(&mut self, order: Vec<Vertex>) {
        let reversed = order.iter().rev().copied().collect();
        self.consider(order);
        self.consider(reversed);
    }

    /// The rules, each as early as `order` and its premises allow.
    fn row(&self, order: &[Vertex]) -> Vec<&Rule> {
        let mut places = vec![0; self.neighbours.len()];
        order.iter().enumerate().for_each(|(place, &vertex)| places[vertex] = place);
        let (mut ends, mut starts) = (places.clone(), vec![0; order.len() + 2]);
        let place_of = |rule: &Rule| {
            let own = self.component_of[rule.head];
            let ready =
                |&used: &Vertex| if self.component_of[used] == own { places[used] } else { ends[used] };
            let place = rule.premises.iter().map(ready).fold(places[rule.head], usize::max);
            ends[rule.head] = ends[rule.head].max(place);
            starts[place + 1] += 1;
            place
        };
        let earliest: Vec<usize> = self.rules.iter().map(place_of).collect();
        (1..starts.len()).for_each(|place| starts[place] += starts[place - 1]);
        let mut row: Vec<&Rule> = self.rules.iter().collect();
        for (rule, place) in self.rules.iter().zip(earliest) {
            row[starts[place]] = rule;
            starts[place] += 1;
        }
        row
    }

    fn cost_of(&self, order: &[Vertex]) -> f64 {
        let row = self.row(order);
        let (mut last, mut changes) = (vec![usize::MAX; self.neighbours.len()], vec![0_i64; row.len()]);
        for (place, rule) in row.iter().enumerate() {
            for &vertex in rule.premises.iter().chain([&rule.head]) {
                if let Some(change) = changes.get_mut(std::mem::replace(&mut last[vertex], place)) {
                    *change += 1;
                    changes[place] -= 1;
                }
            }
        }
        let (mut crossing, mut cost) = (0, 0.0);
        for change in changes {
            crossing += change;
            // Past what a float holds, a wider cut must still cost more.
            cost += f64::from_bits((1023 + crossing.min(900) as u64) << 52) * (crossing - 899).max(1) as f64;
        }
        cost
    }

    /// The length of the longest chain of rules below each vertex, with each recursion cut somewhere.
    fn depths(&self) -> Vec<usize> {
        let mut depths = vec![0; self.neighbours.len()];
        for rule in &self.rules {
            let below = rule.premises.iter().map(|&used| depths[used] + 1);
            depths[rule.head] = below.fold(depths[rule.head], usize::max);
        }
        depths
    }

    /// From the shallowest results, with the deepest premises first (Malik). An atom follows its first rule's premises.
    fn depth_first(&self, depths: &[usize]) -> Vec<Vertex> {
        let mut rules: Vec<&Rule> = self.rules.iter().collect();
        rules.sort_by_key(|rule| Reverse(rule.premises.iter().map(|&used| depths[used]).max().unwrap_or(0)));
        let (mut below, mut is_used) = (vec![Vec::new(); depths.len()], vec![false; depths.len()]);
        for rule in rules {
            let mut premises = rule.premises.clone();
            premises.sort_by_key(|&used| Reverse(depths[used]));
            premises.iter().for_each(|&used| is_used[used] = true);
            premises.extend(below[rule.head].is_empty().then_some(rule.head));
            below[rule.head].extend(premises);
        }
        let mut roots: Vec<Vertex> = (0..depths.len()).collect();
        roots.sort_by_key(|&vertex| (is_used[vertex], depths[vertex]));
        let (mut order, mut is_seen) = (Vec::new(), vec![false; depths.len()]);
        let mut pending: Vec<(Vertex, bool)> = roots.into_iter().rev().map(|root| (root, false)).collect();
        while let Some((vertex, is_due)) = pending.pop() {
            if is_due {
                order.extend((!self.neighbours[vertex].is_empty()).then_some(vertex));
            } else if !std::mem::replace(&mut is_seen[vertex], true) {
                pending.extend(below[vertex].is_empty().then_some((vertex, true)));
                pending.extend(below[vertex].iter().rev().map(|&next| (next, next == vertex)));
            }
        }
        order
    }

    /// Grows each connected part from the first of `starts` in it, by a neighbour of one vertex of the frontier. That is
    /// the one that is nearest to leaving the frontier if it `closes_first`, and else the oldest (Cuthill and McKee).
    fn greedy(&self, starts: &[Vertex], closes_first: bool) -> Vec<Vertex> {
        let mut open: Vec<usize> = self.neighbours.iter().map(Vec::len).collect();
        let (mut order, mut places) = (Vec::new(), vec![None; open.len()]);
        let (mut frontier, mut passed) = (BinaryHeap::new(), vec![0; open.len()]);
        for &start in starts {
            let mut next = Some(start).filter(|&start| places[start].is_none());
            while let Some(vertex) = next.take() {
                places[vertex] = Some(order.len());
                order.push(vertex);
                self.neighbours[vertex].iter().for_each(|&other| open[other] -= 1);
                for &other in self.neighbours[vertex].iter().chain([&vertex]) {
                    let key = |place| if closes_first { (open[other], order.len()) } else { (place, 0) };
                    frontier.extend(places[other].map(key).map(|(key, time)| (Reverse(key), time, other)));
                }
                while next.is_none()
                    && let Some((_, _, from)) = frontier.pop()
                {
                    let rest = &self.neighbours[from][passed[from]..];
                    passed[from] += rest.iter().take_while(|&&other| places[other].is_some()).count();
                    let few = self.neighbours[from][passed[from]..].iter().take(16).copied();
                    next = few.filter(|&other| places[other].is_none()).min_by_key(|&other| open[other]);
                }
            }
        }
        order
    }
}

fn rules_of(program: &GroundProgram, components: &[Vec<usize>]) -> Vec<Rule> {
    let mut rules = Vec::new();
    for &head in components.iter().flatten() {
        for body in program.bodies(head) {
            for part in body.chunks(if body.len() > LONGEST_BODY { 1 } else { body.len().max(1) }) {
                let mut rule = Rule { head, premises: SmallVec::new(), outcomes: SmallVec::new() };
                for atom in part.iter().map(|premise| premise.proposition()) {
                    match program.atoms[atom] {
                        Definition::Outcome(outcome) => rule.outcomes.push(outcome),
                        Definition::Rules(_) => rule.premises.push(atom),
                    }
                }
                rules.push(rule);
            }
        }
    }
    rules
}

/// Makes a vertex of each choice whose rules would not stand together anyway, as do the heads of one row of a table of
/// conditional probabilities, and the two directions of an edge.
fn share_choices(rules: &mut [Rule], program: &GroundProgram) {
    let (mut firsts, mut is_shared) = (vec![None; program.choices.len()], vec![false; program.choices.len()]);
    let mut seen = FxHashSet::default();
    for rule in rules.iter() {
        for &outcome in &rule.outcomes {
            let first: &Rule = firsts[outcome.choice].get_or_insert(rule);
            let is_sibling = seen.insert(outcome) && first.premises == rule.premises;
            let is_reverse = first.premises[..] == [rule.head] && rule.premises[..] == [first.head];
            is_shared[outcome.choice] |= !is_sibling && !is_reverse;
        }
    }
    for rule in rules {
        rule.outcomes.sort_by_key(|outcome| !is_shared[outcome.choice]);
        let shared = rule.outcomes.iter().filter(|outcome| is_shared[outcome.choice]);
        rule.premises.extend(shared.map(|outcome| program.atoms.len() + outcome.choice));
    }
}

/// The primal graph. An atom that only one rule mentions is left out, since it is in no cut.
fn neighbours(rules: &[Rule], vertices: usize) -> Vec<Vec<Vertex>> {
    let (mut neighbours, mut mentions) = (vec![Vec::new(); vertices], vec![0_usize; vertices]);
    rules
        .iter()
        .flat_map(|rule| rule.premises.iter().chain([&rule.head]))
        .for_each(|&one| mentions[one] += 1);
    for rule in rules {
        let members = || rule.premises.iter().chain([&rule.head]).copied().filter(|&one| mentions[one] > 1);
        for vertex in members() {
            neighbours[vertex].extend(members().filter(|&other| other != vertex));
        }
    }
    for (vertex, others) in neighbours.iter_mut().enumerate() {
        others.extend((others.is_empty() && mentions[vertex] > 1).then_some(vertex));
        others.sort_unstable();
        others.dedup();
    }
    neighbours
}

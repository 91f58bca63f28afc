//! Régin's filtering: which values a variable can take, if each value must be taken between so many and so many times.
//!
//! It finds one assignment as a flow. Another edge is in some assignment exactly if it lies on a cycle of the residual graph.

const NONE: u32 = u32::MAX;

/// A directed graph, with the edges of each node in turn.
#[derive(Clone, Default)]
pub(super) struct Graph {
    pub targets: Vec<u32>,
    /// Where the edges of each node end.
    ends: Vec<u32>,
    pub component: Vec<u32>,
    low: Vec<u32>,
    open: Vec<u32>,
    path: Vec<(u32, u32, u32)>,
}

impl Graph {
    pub fn clear(&mut self) {
        self.targets.clear();
        self.ends.clear();
    }

    /// The targets that were added since the last node are those of a new one.
    pub fn end_node(&mut self) {
        self.ends.push(self.targets.len() as u32);
    }

    fn start(&self, node: usize) -> u32 {
        node.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    pub fn edges(&self, node: usize) -> &[u32] {
        &self.targets[self.start(node) as usize..self.ends[node] as usize]
    }

    /// Tarjan's algorithm: gives each node the number of its strongly connected component.
    pub fn find_components(&mut self) {
        let (count, mut visited) = (self.ends.len(), 0);
        for marks in [&mut self.component, &mut self.low] {
            marks.clear();
            marks.resize(count, NONE);
        }
        for root in 0..count as u32 {
            let mut entering = Some(root).filter(|&root| self.low[root as usize] == NONE);
            loop {
                if let Some(node) = entering.take() {
                    self.path.push((node, self.start(node as usize), visited));
                    self.open.push(node);
                    (self.low[node as usize], visited) = (visited, visited + 1);
                }
                let Some((node, edge, number)) = self.path.last_mut() else { break };
                let (node, number) = (*node as usize, *number);
                while *edge < self.ends[node] && entering.is_none() {
                    let next = self.targets[*edge as usize] as usize;
                    if self.low[next] == NONE {
                        // The edge is looked at again on the way back.
                        entering = Some(next as u32);
                        continue;
                    } else if self.component[next] == NONE {
                        self.low[node] = self.low[node].min(self.low[next]);
                    }
                    *edge += 1;
                }
                if entering.is_none() {
                    self.path.pop();
                    while self.low[node] == number
                        && self.component[node] == NONE
                        && let Some(member) = self.open.pop()
                    {
                        self.component[member as usize] = number;
                    }
                }
            }
        }
    }
}

/// Variables and values are known by their numbers.
#[derive(Clone, Default)]
pub(super) struct Matching {
    /// From each variable to its values.
    pub domains: Graph,
    /// The least and the most times that each value is to be taken.
    pub capacities: Vec<(u32, u32)>,
    /// Scratch space for the callers.
    pub values: Vec<i64>,
    pub keys: Vec<i64>,
    pub residual: Graph,
    pub work: usize,
    taken: Vec<u32>,
    load: Vec<u32>,
    /// For each value one variable that takes it, and for each variable the next that takes the same.
    first_taker: Vec<u32>,
    next_taker: Vec<u32>,
    /// The search that last reached each value, and the variable from which.
    reached: Vec<(u32, u32)>,
    frontier: Vec<u32>,
}

impl Matching {
    fn takers(&self, value: usize) -> impl Iterator<Item = u32> {
        let some = |taker: u32| Some(taker).filter(|&taker| taker != NONE);
        std::iter::successors(some(self.first_taker[value]), move |&taker| {
            some(self.next_taker[taker as usize])
        })
    }

    /// Moves a variable to a value, and gives the one that it had.
    fn take(&mut self, variable: u32, value: u32) -> u32 {
        let old = std::mem::replace(&mut self.taken[variable as usize], value);
        if old != NONE {
            let after = self.next_taker[variable as usize];
            let before = self.takers(old as usize).find(|&own| self.next_taker[own as usize] == variable);
            *before.map_or(&mut self.first_taker[old as usize], |before| {
                &mut self.next_taker[before as usize]
            }) = after;
        }
        self.next_taker[variable as usize] =
            std::mem::replace(&mut self.first_taker[value as usize], variable);
        old
    }

    /// Looks, breadth first, for a path from a variable that has no value to a value that has room.
    fn augment(&mut self, root: u32, search: u32, room: fn((u32, u32)) -> u32) -> bool {
        let mut frontier = std::mem::take(&mut self.frontier);
        frontier.clear();
        frontier.push(root);
        let (mut next, mut found) = (0, None);
        'search: while let Some(&variable) = frontier.get(next) {
            next += 1;
            for &value in self.domains.edges(variable as usize) {
                self.work += 1;
                if self.reached[value as usize].0 != search {
                    self.reached[value as usize] = (search, variable);
                    if self.load[value as usize] < room(self.capacities[value as usize]) {
                        found = Some(value);
                        break 'search;
                    }
                    frontier.extend(self.takers(value as usize));
                }
            }
        }
        self.frontier = frontier;
        let Some(mut value) = found else { return false };
        self.load[value as usize] += 1;
        while value != NONE {
            value = self.take(self.reached[value as usize].1, value);
        }
        true
    }

    /// Says whether there is an assignment.
    pub fn solve(&mut self) -> bool {
        let (variables, values) = (self.domains.ends.len(), self.capacities.len());
        for (list, length, empty) in [
            (&mut self.taken, variables, NONE),
            (&mut self.next_taker, variables, NONE),
            (&mut self.first_taker, values, NONE),
            (&mut self.load, values, 0),
        ] {
            list.clear();
            list.resize(length, empty);
        }
        self.reached.clear();
        self.reached.resize(values, (NONE, NONE));
        // A path lowers no load, so the least loads stay met once they are.
        let mut owed: u64 = self.capacities.iter().map(|own| u64::from(own.0)).sum();
        for variable in 0..variables as u32 {
            owed -= u64::from(owed > 0 && self.augment(variable, variable, |own| own.0));
        }
        let mut assign = |own: u32| {
            self.taken[own as usize] != NONE || self.augment(own, variables as u32 + own, |own| own.1)
        };
        if owed > 0 || !(0..variables as u32).all(&mut assign) {
            return false;
        }
        // Each variable is one node with its value. The last node is the sink.
        let mut residual = std::mem::take(&mut self.residual);
        residual.clear();
        for value in 0..values {
            self.takers(value).for_each(|taker| residual.targets.extend(self.domains.edges(taker as usize)));
            residual.targets.extend((self.load[value] < self.capacities[value].1).then_some(values as u32));
            residual.end_node();
        }
        residual.targets.extend(
            (0..values as u32).filter(|&own| self.load[own as usize] > self.capacities[own as usize].0),
        );
        residual.end_node();
        residual.find_components();
        self.work += residual.targets.len();
        self.residual = residual;
        true
    }

    pub fn is_supported(&self, variable: usize, value: u32) -> bool {
        self.residual.component[self.taken[variable] as usize] == self.residual.component[value as usize]
    }

    /// Whether every assignment uses up a value that may be taken once.
    pub fn is_vital(&self, value: usize) -> bool {
        self.load[value] > 0 && self.residual.component.last() != Some(&self.residual.component[value])
    }
}

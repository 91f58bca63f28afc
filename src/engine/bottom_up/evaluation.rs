//! Runs the rules that a query reaches to their fixed point.
//!
//! The lowest stratum always runs first, so a negation is tested only once the negated predicate is complete. Facts are
//! loaded before rules run, and questions are asked last.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::delta_batch::{self, Conditions, ROWS_AT_ONCE};
use super::network::{Network, NodeId};
use super::rule::{Alarm, AskUser, Home, Purpose, Work};
use super::storage::Lookup;
use crate::analysis::ProgramAnalysis;
use crate::engine::context::{UserAnswer, note_incompleteness};
use crate::engine::top_down::Yield;
use crate::engine::{Abort, Context, Incompleteness, UserQuestion};
use crate::host::Progress;
use crate::kb::ClauseId;
use crate::logic::{Term, Variable};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Level {
    predicate: usize,
    negations: Reverse<u32>,
    /// Facts come before rules, and questions last.
    kind: u8,
}

struct Task {
    node: NodeId,
    rule: usize,
    level: Level,
    queued: bool,
}

/// A variable that ranged over the constants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Ranging {
    pub clause: Option<ClauseId>,
    pub variable: Variable,
    /// The constant that was made up, for want of any.
    pub invented: Option<Term>,
}

#[derive(Default)]
pub struct Evaluation {
    pub answers: NodeId,
    tasks: Vec<Task>,
    /// The tasks that read each node.
    readers: FxHashMap<NodeId, Vec<usize>>,
    queue: BinaryHeap<Reverse<(Level, u64, usize)>>,
    tickets: u64,
    /// Tasks are numbered as they are queued. This is the number with which the next round begins.
    round_end: u64,
    pub rounds: usize,
    /// How many atoms were derived, besides facts, demands and answers.
    pub atoms: usize,
    pub work: u64,
    /// How many facts it reads.
    pub facts: usize,
    /// Where other procedures wait for their turn: how long a batch may take, besides twice the work so far.
    pub patience: Option<u64>,
    next_poll: u64,
    /// The memory that the network holds, and that it held at the start.
    pub bytes: usize,
    pub inherited: usize,
    incompleteness: Vec<Incompleteness>,
    /// Reported only if there is no answer: every constant was tried, but some other term might have worked.
    misgivings: Vec<Incompleteness>,
    pub ranging: Vec<Ranging>,
}

const POLL_EVERY: u64 = 1 << 15;

/// What running a rule costs before it has visited any row.
const OVERHEAD: u64 = 24;

impl Evaluation {
    /// With `fairly`, a predicate waits for another only if it negates it, since the other may be infinite.
    pub fn new(network: &Network, analysis: &ProgramAnalysis, answers: NodeId, fairly: bool) -> Evaluation {
        let mut evaluation = Evaluation { answers, next_poll: POLL_EVERY / 8, ..Evaluation::default() };
        let mut pending = vec![answers];
        evaluation.readers.insert(answers, Vec::new());
        while let Some(node) = pending.pop() {
            for (number, rule) in network.rules[node.index()].iter().enumerate() {
                // A demand from a predicate that this query does not reach is left as it is.
                let Some(level) = level(analysis, rule.home, &rule.work, fairly) else { continue };
                for (read, _) in rule.reads() {
                    let unseen = || {
                        pending.push(read);
                        Vec::new()
                    };
                    evaluation.readers.entry(read).or_insert_with(unseen).push(evaluation.tasks.len());
                }
                if let Work::Load(load) = &rule.work {
                    evaluation.facts += load.known;
                }
                evaluation.tasks.push(Task { node, rule: number, level, queued: false });
            }
        }
        (0..evaluation.tasks.len()).for_each(|task| evaluation.enqueue(task));
        (0..evaluation.tasks.len()).for_each(|task| evaluation.listen(network, analysis, task));
        evaluation
    }

    pub fn incompleteness(&self, network: &Network) -> Vec<Incompleteness> {
        let mut causes = self.incompleteness.clone();
        if network.relation(self.answers).is_empty() {
            causes.extend(&self.misgivings);
            // There may be answers, but only with terms that the program does not mention.
            let all_answers = network.domain.and_then(|domain| domain.all_answers);
            let is_hidden = self.misgivings.is_empty()
                && all_answers.is_some_and(|node| !network.relation(node).is_empty());
            let ranging = self.ranging.first().filter(|_| is_hidden);
            causes.extend(
                ranging.map(|&Ranging { clause, variable, .. }| Incompleteness::Ranged { clause, variable }),
            );
        }
        causes
    }

    /// Whether it derives only part of some predicate that could be derived whole.
    pub fn is_restricted(&self, network: &Network) -> bool {
        self.readers.keys().any(|node| network.optional_demands.contains(node))
    }

    pub fn rules(&self) -> usize {
        self.tasks.len()
    }

    /// The nodes whose rules may have more to add.
    pub fn unfinished(&self) -> Vec<NodeId> {
        self.tasks.iter().filter(|task| task.queued).map(|task| task.node).collect()
    }

    fn enqueue(&mut self, number: usize) {
        let task = &mut self.tasks[number];
        if !std::mem::replace(&mut task.queued, true) {
            self.queue.push(Reverse((task.level, self.tickets, number)));
            self.tickets += 1;
        }
    }

    fn wake_readers(&mut self, node: NodeId) {
        let readers = self.readers.get_mut(&node).map(std::mem::take).unwrap_or_default();
        readers.iter().for_each(|&reader| self.enqueue(reader));
        self.readers.insert(node, readers);
    }

    /// Runs until `fuel` is spent, or there is a new answer or a question. The caller holds `other_bytes` besides.
    pub fn run(
        &mut self,
        cx: &mut Context,
        network: &mut Network,
        analysis: &ProgramAnalysis,
        fuel: u64,
        other_bytes: usize,
    ) -> Result<Yield, Abort> {
        let (end, known) = (self.work.saturating_add(fuel), network.relation(self.answers).len());
        while let Some(&Reverse((_, ticket, number))) = self.queue.peek() {
            if self.work >= end || network.relation(self.answers).len() > known {
                return Ok(Yield::OutOfFuel);
            }
            let progress = Progress::BottomUp { round: self.rounds, atoms: self.atoms };
            if self.work >= self.next_poll {
                self.next_poll = self.work + POLL_EVERY.max(self.tasks.len() as u64);
                self.bytes = network.bytes();
                if self.inherited == 0 {
                    self.inherited = self.bytes;
                }
                cx.poll(self.bytes + other_bytes, progress)?;
            }
            let Task { node, rule, .. } = self.tasks[number];
            let before = network.relation(node).len();
            self.queue.pop();
            self.tasks[number].queued = false;
            let done = match &network.rules[node.index()][rule].work {
                Work::Load(_) => load(cx, network, node),
                Work::Join(_) => {
                    let within = Conditions {
                        budget: &cx.budget,
                        bytes: self.bytes + other_bytes + cx.kb.bytes(),
                        progress,
                        most_work: self
                            .patience
                            .and_then(|patience| (patience + 2 * self.work).try_into().ok())
                            .unwrap_or(usize::MAX),
                    };
                    // The run may go on, if a rival gives up its memory.
                    delta_batch::fire(network, cx.terms, node, rule, &within).inspect_err(|_| {
                        self.enqueue(number);
                        self.wake_readers(node);
                    })?
                }
                Work::AskUser(_) => match self.consult(cx, network, analysis, number) {
                    Ok(done) => done,
                    Err(inquiry) => {
                        self.enqueue(number);
                        return Ok(Yield::Question(inquiry));
                    }
                },
            };
            self.work += OVERHEAD + done.unwrap_or(0) as u64;
            let added = network.relation(node).len() - before;
            if added > 0 {
                if ticket >= self.round_end {
                    (self.rounds, self.round_end) = (self.rounds + 1, self.tickets);
                }
                self.atoms += if network.rules[node.index()][rule].derives_atoms() { added } else { 0 };
                self.wake_readers(node);
            }
            if done.is_some() {
                self.enqueue(number);
                self.listen(network, analysis, number);
            }
        }
        Ok(Yield::Exhausted)
    }

    /// Records the incompleteness that a rule has detected.
    fn listen(&mut self, network: &Network, analysis: &ProgramAnalysis, task: usize) {
        let rule = &network.rules[self.tasks[task].node.index()][self.tasks[task].rule];
        let Work::Join(join) = &rule.work else { return };
        match join.purpose {
            Purpose::Alarm { alarm: Alarm::Stuck(cause), rang: true } => {
                self.cause(analysis, rule.home, cause)
            }
            Purpose::Alarm { alarm: Alarm::Ranges(variable, waiting), rang: true } => {
                let (clause, invented) = (join.clause, network.domain.and_then(|domain| domain.invented));
                let ranging = Ranging { clause, variable, invented };
                if self.ranging.len() < 3 && !self.ranging.contains(&ranging) {
                    self.ranging.push(ranging);
                }
                match waiting {
                    _ if !network.domain.is_some_and(|domain| domain.is_exact) => {
                        self.cause(analysis, rule.home, Incompleteness::Ranged { clause, variable })
                    }
                    Some(cause) if is_denied(analysis, rule.home) => self.cause(analysis, rule.home, cause),
                    Some(cause) => note_incompleteness(&mut self.misgivings, cause),
                    None => {}
                }
            }
            _ => {}
        }
    }

    /// An incomplete relation cannot be negated, so incompleteness under a negation ends the evaluation.
    fn cause(&mut self, analysis: &ProgramAnalysis, home: Home, cause: Incompleteness) {
        note_incompleteness(&mut self.incompleteness, cause);
        if is_denied(analysis, home) {
            self.queue.clear();
            self.tasks.iter_mut().for_each(|task| task.queued = true);
        }
    }

    /// Settles the next demand on an askable predicate, unless that takes a question.
    fn consult(
        &mut self,
        cx: &mut Context,
        network: &mut Network,
        analysis: &ProgramAnalysis,
        task: usize,
    ) -> Result<Option<usize>, UserQuestion> {
        let Task { node, rule, .. } = self.tasks[task];
        let home = network.rules[node.index()][rule].home;
        let Work::AskUser(AskUser { predicate, ref bound, demand, seen, silent }) =
            network.rules[node.index()][rule].work
        else {
            return Ok(None);
        };
        if seen == network.relation(demand).len() {
            return Ok(None);
        }
        let row = network.relation(demand).row(seen).to_vec();
        let mut given = row.iter().copied();
        let argument = |(at, &bound): (u32, &bool)| {
            bound.then(|| given.next()).flatten().unwrap_or(Term::variable(Variable(at)))
        };
        let goal = cx.terms.compound(predicate.name, &(0..).zip(bound).map(argument).collect::<Vec<_>>());
        match cx.user_answer(goal) {
            UserAnswer::Ask(question) => {
                return Err(UserQuestion { question, needed_by: network.needs(cx, (demand, seen)) });
            }
            UserAnswer::Holds(fact) => {
                if network.relations[node.index()].insert(cx.terms.arguments(fact)) {
                    network.witnesses.iter_mut().for_each(|witnesses| witnesses.add(node, rule, &[]));
                }
            }
            UserAnswer::Silent => {
                network.relations[silent.index()].insert(&row);
                self.wake_readers(silent);
            }
            UserAnswer::Fails => {}
            UserAnswer::Waits => self.cause(
                analysis,
                home,
                network.floundering((demand, seen)).unwrap_or(Incompleteness::Unanswered(goal)),
            ),
            UserAnswer::Unanswered(question) => {
                self.cause(analysis, home, Incompleteness::Unanswered(question))
            }
        }
        if let Work::AskUser(consult) = &mut network.rules[node.index()][rule].work {
            consult.seen += 1;
        }
        Ok(Some(1))
    }
}

fn level(analysis: &ProgramAnalysis, home: Home, work: &Work, fairly: bool) -> Option<Level> {
    let predicate = match home.predicate {
        None => usize::MAX,
        Some(predicate) if fairly => usize::MAX - analysis.negations_above(predicate)?,
        Some(predicate) => analysis.graph.component_of[analysis.graph.node(predicate)?],
    };
    let kind = match work {
        Work::Load(_) => 0,
        Work::Join(_) => 1,
        Work::AskUser(_) => 2,
    };
    Some(Level { predicate, negations: Reverse(home.negations), kind })
}

fn is_denied(analysis: &ProgramAnalysis, home: Home) -> bool {
    home.negations > 0
        || home
            .predicate
            .and_then(|predicate| analysis.negations_above(predicate))
            .is_some_and(|count| count > 0)
}

/// Copies some more of a predicate's facts. Returns how many, unless none was left.
fn load(cx: &Context, network: &mut Network, node: NodeId) -> Option<usize> {
    let Work::Load(load) = &mut network.rules[node.index()].first_mut()?.work else { return None };
    let relation = &mut network.relations[node.index()];
    let unread = &cx.kb.clauses_for(load.predicate)[load.read..];
    let batch = &unread[..unread.len().min(ROWS_AT_ONCE)];
    for clause in batch.iter().map(|&id| cx.kb.clause(id)) {
        if clause.is_ground_fact() && load.facts.insert(clause.head) {
            relation.push(cx.terms.arguments(clause.head));
        }
    }
    if network.witnesses.is_some() {
        // A proof looks its facts up.
        relation.catch_up(Lookup::Members, relation.lag(Lookup::Members));
    }
    load.read += batch.len();
    (!batch.is_empty()).then_some(batch.len())
}

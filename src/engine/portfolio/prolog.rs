//! The engine `prolog`: one depth-first search, whose effects its caller carries out.

use rustc_hash::FxHashMap;

use super::debugging::is_debugged_from_start;
use super::found::Found;
use super::{Method, PullResult, Pulled, Search, State, Strategy};
use crate::analysis::Procedural;
use crate::builtins::Runtime;
use crate::engine::top_down::{
    Debugger, Dialect, Execution, Machine, Recursion, Request, Residue, Role, Setup, Yield,
};
use crate::engine::{Abort, Context, Engine, EngineError, ProofResult};
use crate::logic::Term;

pub struct PrologRun {
    pub machine: Machine,
    pub debugger: Option<Debugger>,
    /// The lines that it has read. Absent once it has done something that cannot be replayed.
    pub input: Option<Vec<Option<String>>>,
    /// That of the knowledge base, when it began.
    pub(super) revision: u64,
    /// How often it has called `trace` or one of its kin.
    pub(super) switches: usize,
    /// How the search began, so that it can be made again to find a proof.
    pub(super) setup: Setup,
    pub runtime: Runtime,
    /// The answers that were given before the query turned out to be procedural, and are not to be given again.
    given: Vec<Vec<Term>>,
    /// By the number of the answer, where it has any.
    residues: FxHashMap<usize, Residue>,
}

pub fn prolog_setup(engine: Engine) -> Setup {
    let recursion = if engine == Engine::Auto { Recursion::Delegated } else { Recursion::Resolved };
    Setup { dialect: Dialect::Prolog, recursion, ..Setup::default() }
}

impl Search {
    /// Begins again as Prolog, because of `cause` or else because the user chose it. The first `kept` answers stay.
    pub(super) fn become_prolog(&mut self, cx: &mut Context, cause: Option<Procedural>, kept: usize) {
        let given: Vec<Vec<Term>> = self.found.iter().take(kept).map(<[Term]>::to_vec).collect();
        self.found = Found::Sequence {
            values: given.concat(),
            width: self.query.wanted(cx.terms).len(),
            count: given.len(),
        };
        self.found_by.retain(|run| run.0 < kept);
        self.incompleteness.clear();
        let setup = prolog_setup(self.options.engine);
        let machine = Machine::new(cx, &self.query, setup.clone());
        let mut run = Box::new(PrologRun {
            debugger: None,
            input: Some(Vec::new()),
            revision: cx.kb.revision(),
            switches: 0,
            runtime: machine.runtime.clone(),
            machine,
            setup,
            given,
            residues: FxHashMap::default(),
        });
        if is_debugged_from_start(cx, &self.query, self.options) {
            run.machine = Machine::for_debugging(cx, &self.query, run.debugged_setup(self.options));
            run.debugger = Some(Debugger::default());
        }
        self.prolog = Some(run);
        (self.method, self.state) = (Method::Prolog(cause), State::Prolog);
    }

    /// The goals that are left on an answer, if there are any.
    pub fn residue(&self, number: usize) -> Option<&Residue> {
        self.prolog.as_ref()?.residues.get(&number)
    }

    /// Whether it has written, read or changed anything.
    pub fn has_effects(&self) -> bool {
        !self.is_repeatable
            || self.prolog.as_ref().is_some_and(|run| {
                let runtime = &run.machine.runtime;
                run.machine.has_changes() || runtime.output.bytes() > 0 || runtime.streams.files.has_changes()
            })
    }

    /// The proof of answer `number`, found by repeating the search as a dry run.
    pub(super) fn prolog_proof(&self, cx: &mut Context, number: usize, levels: Option<u32>) -> ProofResult {
        let Some(run) = self.prolog.as_ref().filter(|_| self.is_repeatable) else {
            return Err(EngineError::Unrepeatable.into());
        };
        let setup = Setup {
            execution: Execution::Recorded,
            levels,
            role: Role::DryRun,
            opens_library: self.options.opens_library,
            ..run.setup.clone()
        };
        let (mut machine, mut earlier) = (
            Machine::new(cx, &self.query, setup),
            self.found.iter().take(number).filter(|&row| row == self.found.row(number)).count(),
        );
        machine.runtime = run.runtime.clone();
        loop {
            match machine.run(cx, u64::MAX, 0)? {
                Yield::Answer(answer) if cx.terms.arguments(answer) != self.found.row(number) => {}
                Yield::Answer(_) if earlier > 0 => earlier -= 1,
                Yield::Answer(_) => return Ok(Some(machine.proof(cx))),
                Yield::Request(_) => return Err(EngineError::Unrepeatable.into()),
                Yield::Question(_) | Yield::Exhausted => return Ok(None),
                Yield::OutOfFuel => {}
            }
        }
    }

    pub(super) fn pull_prolog(&mut self, cx: &mut Context, wanted: usize) -> PullResult {
        let Some(mut run) = self.prolog.take() else { return Ok(Pulled::Ended) };
        let pulled = loop {
            let other_bytes = self.found.bytes() + self.held_bytes;
            let yielded = match &mut run.debugger {
                Some(debugger) => debugger.run(&mut run.machine, cx, &self.query, other_bytes),
                None => run.machine.run(cx, u64::MAX, other_bytes),
            };
            match yielded {
                Ok(Yield::Request(Request::Switch(switch))) => {
                    run.follow_switch(cx, &self.query, self.options, switch)
                }
                Ok(Yield::Answer(answer)) => {
                    let residue = run.machine.residue(cx);
                    let is_settled = self.query.is_closed() && !residue.is_undecided;
                    if !residue.goals.is_empty() {
                        run.residues.insert(self.found.len(), residue);
                    }
                    let row = cx.terms.arguments(answer);
                    match run.given.iter().position(|given| given == row) {
                        Some(at) => drop(run.given.remove(at)),
                        None => self.add(row, Strategy::Prolog),
                    }
                    if !run.machine.has_choices() {
                        break Ok(Pulled::Ended);
                    } else if self.found.len() >= wanted || is_settled {
                        break Ok(Pulled::Enough);
                    }
                }
                Ok(Yield::Question(question)) => break Ok(Pulled::Question(question)),
                Ok(Yield::Request(request)) => break Ok(Pulled::Request(request)),
                Ok(Yield::OutOfFuel) => {}
                Ok(Yield::Exhausted) => break Ok(Pulled::Ended),
                Err(Abort::Stop(stop)) => break Ok(self.stop(stop)),
                Err(Abort::Error(error)) => break Err(error),
            }
        };
        self.counts.depth_first_steps = run.machine.work();
        self.counts.delegated_goals = run.machine.delegated_goals();
        self.note(&run.machine.incompleteness);
        self.note_looping(cx, Some(&run.machine), &self.incompleteness.clone());
        self.prolog = Some(run);
        if let Ok(Pulled::Enough | Pulled::Question(_) | Pulled::Request(_)) = pulled {
            self.state = State::Prolog;
        }
        pulled
    }
}

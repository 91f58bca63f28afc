//! Stepping through SLD resolution: select an atom, choose a clause.

use super::offer::offer;
use super::{StepCommand, Stepping, numbered_clause};
use crate::builtins::Runtime;
use crate::engine::top_down::{Choosable, GoalKind};
use crate::engine::{Abort, Engine, EngineError, Justification, Options};
use crate::logic::{Query, Term};
use crate::outcome::{Cited, Done, Outcome, Problem, TopDownStep, TopDownTrace, Wording, counted};
use crate::syntax::Printer;
use crate::trace::Environment;
use crate::trace::gamma::Gamma;
use crate::trace::tracer::{Event, Tracer, watch};

/// Something done to the machine. `:back` starts a new machine, and repeats all of these but the last.
#[derive(Clone, Copy)]
enum Operation {
    Select(usize),
    /// It took the user's choice, if there was one, and moved on by so many events. `shown` steps came before.
    Advance {
        chosen: Option<usize>,
        events: usize,
        shown: usize,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Open,
    Answered,
    Exhausted,
}

pub struct TopDownStepper {
    tracer: Tracer,
    options: Options,
    /// The random numbers and global variables that it began with.
    runtime: Runtime,
    history: Vec<Operation>,
    shown: Vec<TopDownStep>,
    status: Status,
    has_answered: bool,
}

pub fn step_top_down(env: &mut dyn Environment, query: &Query) -> Stepping {
    let options = env.options();
    let tracer = Tracer::new(&mut env.context(), query, options);
    let shown = vec![tracer.present().step()];
    let mut stepper = TopDownStepper {
        runtime: tracer.machine.runtime.clone(),
        tracer,
        options,
        history: Vec::new(),
        shown,
        status: Status::Open,
        has_answered: false,
    };
    env.forget_answers();
    stepper.show(env, stepper.shown.clone(), Vec::from_iter(stepper.tracer.order_note(options)));
    let advice = if stepper.tracer.is_prolog() {
        ":next takes Prolog's next step, with no effects; :back, :run and :stop do the rest"
    } else {
        ":select N picks an atom and :choose N a clause; :next, :back, :run and :stop do the rest"
    };
    stepper.offer(env, Some(advice));
    Stepping::TopDown(Box::new(stepper))
}

impl TopDownStepper {
    pub fn position(&self) -> String {
        match (self.status, self.tracer.present()) {
            (Status::Exhausted, _) => "end".to_owned(),
            (_, gamma) => format!("{}γ{}", "~".repeat(gamma.nesting.min(3)), gamma.index),
        }
    }

    #[cfg(feature = "web")]
    pub fn state(&self, wording: Wording) -> super::SteppingState {
        super::SteppingState {
            command: format!(":step sld {}", wording.query_code(&self.tracer.query)),
            can_go_back: self.history.iter().any(|done| matches!(done, Operation::Advance { .. })),
            can_go_on: self.status != Status::Exhausted,
        }
    }

    pub fn derivation(&self, wording: Wording) -> TopDownTrace {
        let steps = self.tracer.path.iter().map(Gamma::step).collect();
        TopDownTrace { query: wording.query_code(&self.tracer.query), steps, notes: Vec::new() }
    }

    pub fn execute(&mut self, env: &mut dyn Environment, command: StepCommand) -> Done {
        match (command, self.status) {
            (StepCommand::Back, _) => self.back(env),
            (_, Status::Exhausted) => Err(Problem::new("the search is over: no choice is left")
                .hint(":back takes a step back, and :stop leaves")),
            (StepCommand::Next, _) => self.advance(env, None, false),
            (StepCommand::Run, _) => self.advance(env, None, true),
            (_, Status::Answered) => Err(Problem::new("the derivation is finished")
                .hint(":next looks for another, and :back takes a step back")),
            (StepCommand::Select(number), _) => self.select(env, number),
            (StepCommand::Add(_), _) => {
                Err(Problem::new("top-down, :choose takes the number of a clause")
                    .hint(":select takes an atom"))
            }
            (StepCommand::Choose(_, Some(_)), _) => {
                Err(Problem::new("top-down, :choose takes only a clause: the unifier fixes the instance"))
            }
            (StepCommand::Choose(number, None), _) => {
                let all = self.tracer.machine.choosables(&mut env.context());
                let chosen = self.chosen(env, &all, number)?;
                if self.tracer.is_prolog() {
                    self.refuse_in_prolog(chosen, "the clauses and branches in order")?;
                    return self.advance(env, None, false);
                }
                self.tracer.machine.choose(&all, chosen);
                self.advance(env, Some(chosen), false)
            }
        }
    }

    /// Prolog's only legal move is the first.
    fn refuse_in_prolog(&self, place: usize, rule: &str) -> Done {
        if place == 0 {
            return Ok(());
        }
        Err(Problem::new(format!("Prolog leaves nothing to choose: it takes {rule}"))
            .hint(":next takes that step"))
    }

    /// The number of the leftmost atom that is written as `wanted` is, or else is an instance of it, or else has its name.
    pub fn number_of(&mut self, env: &mut dyn Environment, wanted: &Query) -> Result<usize, Problem> {
        let (text, cx) = (env.wording().query_code(wanted), &mut env.context());
        let snapshot = self.tracer.machine.snapshot(cx);
        let likeness = |goal: Term| match *wanted.body() {
            [_] if Printer::new(cx.terms).named_by(&snapshot.names).goal(goal) == text.0 => Some(0),
            [atom] if cx.terms.is_instance(goal, atom) => Some(1),
            [atom] => (atom.as_name()? == cx.terms.functor(goal)?.name).then_some(2),
            _ => None,
        };
        let best = snapshot
            .goals
            .iter()
            .copied()
            .map(likeness)
            .zip(1..)
            .filter_map(|(rank, at)| Some((rank?, at)))
            .min();
        best.map(|(_, at)| snapshot.omitted[0] + at).ok_or_else(|| {
            Problem::new(format!("there is no atom {text} in {}", self.position()))
                .detail(self.tracer.present().answer_clause.text())
        })
    }

    fn select(&mut self, env: &mut dyn Environment, number: usize) -> Done {
        let snapshot = self.tracer.machine.snapshot(&mut env.context());
        let count = snapshot.goals.len() + snapshot.omitted.iter().sum::<usize>();
        if !(1..=count).contains(&number) {
            let (gamma, atoms) = (self.position(), counted(count, "atom"));
            return Err(Problem::new(format!("there is no atom {number}: {gamma} has {atoms}")));
        }
        if self.tracer.is_prolog() {
            self.refuse_in_prolog(
                number - 1 - snapshot.selected.unwrap_or(0).min(number - 1),
                "the leftmost goal",
            )?;
            self.offer(env, None);
            return Ok(());
        }
        if !self.tracer.machine.select(&mut env.context(), number - 1) {
            return Err(Problem::new(format!("atom {number} waits until its variables are bound"))
                .hint("select an atom that binds them"));
        }
        self.tracer.reselect(&mut env.context());
        self.history.push(Operation::Select(number - 1));
        // The figure shows which atom is selected.
        let gamma = self.tracer.present();
        if self.shown.pop_if(|last| last.is_gamma() && last.nesting == gamma.nesting).is_some() {
            self.shown.push(gamma.step());
        }
        self.show(env, Vec::new(), Vec::new());
        self.offer(env, None);
        Ok(())
    }

    /// The place in `all` of what the user chose, or why that is no legal choice.
    fn chosen(&self, env: &mut dyn Environment, all: &[Choosable], number: usize) -> Result<usize, Problem> {
        let (gamma, back) = (self.tracer.present(), ":back takes a step back, and :next backtracks");
        let selected = gamma.selected();
        match gamma.kind {
            _ if self.tracer.machine.is_failing() => Err(Problem::new("this is a dead end").hint(back)),
            None => Err(Problem::new("no atom can be selected here").hint(back)),
            Some(GoalKind::Disjunction | GoalKind::Conditional) if !all.is_empty() => {
                let branch = number.checked_sub(1).filter(|&branch| branch < all.len());
                branch.ok_or_else(|| {
                    Problem::new(format!("there is no branch {number}: {selected} has {}", all.len()))
                })
            }
            Some(GoalKind::Clauses)
                if all
                    .iter()
                    .any(|one| matches!(one.justification, Justification::Clause(id) if id.is_library())) =>
            {
                Err(Problem::new("the library's clauses have no numbers to choose them by")
                    .hint(":next tries them in order"))
            }
            Some(GoalKind::Clauses) => {
                let id = numbered_clause(env.kb(), number)?;
                if let Some(at) = all.iter().position(|one| one.justification == Justification::Clause(id)) {
                    return Ok(at);
                }
                let clause = env.kb().clause(id);
                let head = Printer::new(env.terms()).named(clause.names()).goal(clause.head);
                let fault = if clause.head.is_ground() && gamma.goal.is_some_and(Term::is_ground) {
                    format!("its head is {head}, not the selected atom {selected}")
                } else {
                    format!("its head {head} does not unify with the selected atom {selected}")
                };
                let problem = Problem::new(format!("clause {number} cannot be chosen: {fault}"));
                Err(problem.detail(Cited::new(env.kb(), env.terms(), id)))
            }
            Some(_) => {
                Err(Problem::new(format!("{selected} is not resolved with a clause"))
                    .hint(":next decides it"))
            }
        }
    }

    /// Lets the machine go on to the next γ, or with `to_end` to the next answer.
    fn advance(&mut self, env: &mut dyn Environment, chosen: Option<usize>, to_end: bool) -> Done {
        let (before, budget) = (self.shown.len(), env.budget());
        let (mut room, mut events, mut is_cut) = (env.extent().steps.unwrap_or(usize::MAX), 0, false);
        self.status = Status::Open;
        env.forget_answers();
        let ending = loop {
            let event = match watch(env, &mut self.tracer, &budget) {
                Ok(event) => event,
                Err(abort) => break Err(abort),
            };
            events += 1;
            let is_gamma = matches!(event, Event::Gamma { .. });
            is_cut |= is_gamma && room == 0;
            if !is_cut {
                room -= usize::from(is_gamma);
                self.tracer.bytes += self.tracer.present().bytes() * 3;
                self.shown.extend(self.tracer.steps(&event));
            }
            // An empty answer clause is followed up at once, since nothing is left to choose in it.
            let is_step = is_gamma && !self.tracer.machine.is_at_end();
            let has_moved = chosen.is_some() || self.shown[before..].iter().any(TopDownStep::is_gamma);
            let pauses = is_step || has_moved && matches!(event, Event::DeadEnd(..));
            if pauses && !to_end || matches!(event, Event::Answer(_) | Event::Exhausted) {
                break Ok(event);
            }
        };
        self.history.push(Operation::Advance { chosen, events, shown: before });
        let notes = is_cut.then(|| env.extent().cut_note()).into_iter().collect();
        self.show(env, self.shown[before..].to_vec(), notes);
        self.finish(env, ending)
    }

    fn finish(&mut self, env: &mut dyn Environment, ending: Result<Event, Abort>) -> Done {
        let query = self.tracer.query.clone();
        if ending.is_err() && self.tracer.is_prolog() && !matches!(ending, Err(Abort::Stop(_))) {
            // An exception has unwound the search, so it cannot go on.
            self.status = Status::Exhausted;
        }
        let in_words = |abort| match abort {
            Abort::Error(EngineError::Unrepeatable) => {
                Problem::new("stepping reads no input and loads no file").hint("ask runs the query")
            }
            abort => env.wording().abort_problem(abort, Some(&query)),
        };
        match ending.map_err(in_words)? {
            Event::Answer(answer) => {
                (self.status, self.has_answered) = (Status::Answered, true);
                let proof = self.tracer.machine.proof(&mut env.context());
                let residue = self.tracer.machine.residue(&mut env.context());
                env.reached(&query, answer, proof, residue);
            }
            Event::Exhausted => {
                self.status = Status::Exhausted;
                let causes = &self.tracer.machine.incompleteness;
                match (self.has_answered, causes.is_empty(), self.tracer.is_prolog()) {
                    (false, true, false) => return env.answer_below_figure(&query, Engine::Auto),
                    (false, true, true) => {
                        env.refuted(&query);
                        return Ok(());
                    }
                    _ => {}
                }
                let mut parts = vec!["no choice is left".to_owned()];
                parts.extend(env.wording().causes_in_words(causes, Some(&query)));
                env.show(&Outcome::message(parts.join("; ")));
            }
            _ => self.offer(env, None),
        }
        Ok(())
    }

    fn back(&mut self, env: &mut dyn Environment) -> Done {
        // A selection belongs to the step that follows it.
        let last =
            self.history.iter().enumerate().rfind(|(_, done)| matches!(done, Operation::Advance { .. }));
        let Some((last, &Operation::Advance { shown, .. })) = last else {
            return Err(Problem::new("there is no step to take back: this is γ0"));
        };
        let (query, budget) = (self.tracer.query.clone(), env.budget().untimed());
        let mut tracer = Tracer::new(&mut env.context(), &query, self.options);
        tracer.machine.runtime = self.runtime.clone();
        let (mut status, mut has_answered) = (Status::Open, false);
        for &operation in &self.history[..last] {
            let cx = &mut env.context_within(&budget);
            match operation {
                Operation::Select(place) if tracer.machine.select(cx, place) => tracer.reselect(cx),
                Operation::Select(_) => {}
                Operation::Advance { chosen, events, .. } => {
                    if let Some(chosen) = chosen {
                        let all = tracer.machine.choosables(cx);
                        tracer.machine.choose(&all, chosen);
                    }
                    for _ in 0..events {
                        let event = watch(env, &mut tracer, &budget)
                            .map_err(|abort| env.wording().abort_problem(abort, Some(&query)))?;
                        status =
                            if matches!(event, Event::Answer(_)) { Status::Answered } else { Status::Open };
                        has_answered |= status == Status::Answered;
                    }
                }
            }
        }
        self.shown.truncate(shown);
        self.history.truncate(last);
        (self.tracer, self.status, self.has_answered) = (tracer, status, has_answered);
        env.forget_answers();
        self.show(env, vec![self.tracer.present().step()], Vec::new());
        if status == Status::Answered {
            let answer = self.tracer.machine.answer(&mut env.context());
            return self.finish(env, Ok(Event::Answer(answer)));
        }
        self.offer(env, None);
        Ok(())
    }

    fn show(&self, env: &mut dyn Environment, steps: Vec<TopDownStep>, notes: Vec<String>) {
        let query = env.wording().query_code(&self.tracer.query);
        let trace = |steps, notes| Outcome::Derivation(TopDownTrace { query: query.clone(), steps, notes });
        env.keep_stepped(trace(self.shown.clone(), notes.clone()));
        if !steps.is_empty() {
            env.show(&trace(steps, notes));
        }
    }

    fn offer(&mut self, env: &mut dyn Environment, advice: Option<&str>) {
        let choices = offer(&mut env.context(), &mut self.tracer, advice);
        env.show(&Outcome::Choices(choices));
    }
}

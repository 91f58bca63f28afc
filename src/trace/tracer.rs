//! Runs the top-down machine one move at a time, and puts each move into words.

use super::gamma::Gamma;
use crate::analysis::{Impurity, ProgramAnalysis};
use crate::builtins::{Builtin, Literal};
use crate::engine::top_down::{Dialect, Execution, Failure, GoalKind, Machine, Move, Role, Setup, Yield};
use crate::engine::{
    Abort, Context, Engine, EngineError, Justification, Options, SearchOrder, Selection, UserQuestion,
    prolog_setup,
};
use crate::host::Budget;
use crate::logic::{Query, Term};
use crate::outcome::{Code, TopDownEvent, TopDownStep};
use crate::syntax::Printer;
use crate::trace::Environment;

/// What the machine did that a trace shows.
pub enum Event {
    /// A new γ, now last on the path.
    Gamma {
        backtracked: bool,
    },
    /// A new γ, on a branch that this [cut](Machine::pruner) removed. Only a tree asks for these.
    Pruned(usize),
    /// This cut removed any further answers of the present γ's goal, which counts as one step.
    PrunedAnswers(usize),
    DeadEnd(Failure, String),
    /// The present γ throws this. The recovery of the `catch/3` that takes it comes next.
    Thrown(Code),
    Answer(Term),
    Question(UserQuestion),
    Exhausted,
}

pub struct Tracer {
    pub query: Query,
    pub machine: Machine,
    /// With the γs of the subsidiary searches that are open.
    pub path: Vec<Gamma>,
    /// The memory that the caller uses for the steps so far, which counts towards the limit.
    pub bytes: usize,
    pub has_assumed: bool,
    /// Whether the machine is already at the γ after an [`Event::Thrown`].
    is_recovering: bool,
    /// What the machine has aborted with. It cannot move after that.
    abort: Option<Abort>,
}

/// How far a query that calls goals built at run time is tried, to see whether one of those is procedural.
const TRIAL: u64 = 1 << 16;

pub fn is_procedural(cx: &mut Context, query: &Query) -> bool {
    match ProgramAnalysis::of(cx.kb, cx.terms, query) {
        Ok(analysis) if analysis.whole.calls => {}
        analysis => return matches!(analysis, Err(Impurity::Procedural(_))),
    }
    let mut machine = Machine::new(cx, query, Setup { role: Role::DryRun, ..Setup::default() });
    loop {
        match machine.run(cx, TRIAL.saturating_sub(machine.work()), 0) {
            Ok(Yield::Answer(_)) if !query.is_closed() => {}
            ending => return matches!(ending, Err(Abort::Error(EngineError::Procedural(_)))),
        }
    }
}

/// A machine to be watched. What it writes or asserts is thrown away with it.
pub fn tracer_machine(cx: &mut Context, query: &Query, options: Options) -> Machine {
    let setup = if options.engine == Engine::Prolog || is_procedural(cx, query) {
        prolog_setup(options.engine)
    } else {
        Setup { select: options.select, ..Setup::default() }
    };
    let opens_library = options.opens_library;
    let mut machine = Machine::new(
        cx,
        query,
        Setup { execution: Execution::Recorded, role: Role::Tracing, opens_library, ..setup },
    );
    machine.begin_watching(cx, query);
    machine
}

impl Tracer {
    pub fn new(cx: &mut Context, query: &Query, options: Options) -> Tracer {
        let machine = tracer_machine(cx, query, options);
        let mut tracer = Tracer {
            query: query.clone(),
            machine,
            path: Vec::new(),
            bytes: 0,
            has_assumed: false,
            is_recovering: false,
            abort: None,
        };
        tracer.look(cx, None);
        tracer
    }

    pub fn is_prolog(&self) -> bool {
        self.machine.dialect() == Dialect::Prolog
    }

    /// Says so where Prolog's order overrules the one that is set.
    pub fn order_note(&self, options: Options) -> Option<String> {
        let is_set = (options.select, options.search) != (Selection::Leftmost, SearchOrder::Depth);
        (is_set && self.is_prolog()).then(|| {
            "this runs as Prolog, depth first and from the left, whatever :set search and :set select say"
                .to_owned()
        })
    }

    /// The present γ. The path is never empty.
    pub fn present(&self) -> &Gamma {
        &self.path[self.path.len() - 1]
    }

    /// The γ that the present one came from.
    pub fn parent(&self) -> Option<&Gamma> {
        self.path.iter().nth_back(1)
    }

    /// Puts the machine's answer clause last on the path.
    fn look(&mut self, cx: &mut Context, justification: Option<Justification>) -> &mut Gamma {
        let (nesting, index, snapshot) =
            (self.machine.nesting(), self.machine.index(), self.machine.snapshot(cx));
        while self.path.pop_if(|gamma| (gamma.nesting, gamma.index) >= (nesting, index)).is_some() {}
        let (kind, choices) = (self.machine.selected(cx).map(|goal| goal.1), self.machine.choice_count());
        let mut gamma = Gamma { nesting, kind, choices, ..Gamma::new(cx, index, &snapshot, justification) };
        gamma.explain_branch(cx.terms, self.path.last().and_then(|parent| parent.goal));
        self.path.push_mut(gamma)
    }

    /// Says which γs have lost their other choices to the cut that was just passed.
    fn explain_cut(&mut self) {
        let left = self.machine.choice_count();
        let has_lost = |pair: &&[Gamma]| pair[1].choices > pair[0].choices.max(left);
        let lost: Vec<String> =
            self.path.windows(2).filter(has_lost).map(|pair| format!("γ{}", pair[0].index)).collect();
        self.path.iter_mut().for_each(|gamma| gamma.choices = gamma.choices.min(left));
        let places = match &lost[..] {
            [] => return,
            [one] => one.clone(),
            [first, _, _, _, .., last] => format!("{first} … {last}"),
            [others @ .., last] => format!("{} or {last}", others.join(", ")),
        };
        self.path
            .last_mut()
            .into_iter()
            .for_each(|gamma| gamma.reason.remark = Some(format!("cut: no going back to {places}")));
    }

    /// Looks again after another goal has been selected.
    pub fn reselect(&mut self, cx: &mut Context) {
        self.look(cx, None).reason = self.present().reason.clone();
    }

    /// Moves until there is something to see.
    pub fn advance(&mut self, cx: &mut Context) -> Result<Event, Abort> {
        match &self.abort {
            Some(Abort::Stop(stop)) => return Err((*stop).into()),
            Some(Abort::Error(error)) => return Err(error.clone().into()),
            None => {}
        }
        if std::mem::take(&mut self.is_recovering) {
            self.look(cx, Some(Justification::Caught));
            return Ok(Event::Gamma { backtracked: true });
        }
        let mut backtracked = self.machine.is_failing();
        loop {
            self.machine.poll(cx, self.bytes + self.path.len() * self.present().bytes())?;
            let pruner = self.machine.pruner();
            if let Some(cut) = pruner
                && self.machine.abandon_opaque_goal()
            {
                let place = (self.machine.nesting(), self.machine.index());
                while self.path.pop_if(|gamma| (gamma.nesting, gamma.index) > place).is_some() {}
                return Ok(Event::PrunedAnswers(cut));
            }
            match self.machine.step(cx, &self.query) {
                Move::Resolved(Justification::Caught) if let Some(catch) = self.machine.caught() => {
                    let (catch, names) = self.machine.named_goal(cx, catch);
                    self.is_recovering = true;
                    let catcher = cx.terms.arguments(catch)[1];
                    return Ok(Event::Thrown(Code(Printer::new(cx.terms).named_by(&names).term(catcher))));
                }
                Move::Resolved(justification) => {
                    self.look(cx, Some(justification));
                    if let Some(cut) = pruner {
                        self.machine.abandon();
                        return Ok(Event::Pruned(cut));
                    }
                    if justification == Justification::Cut {
                        self.explain_cut();
                    }
                    self.has_assumed |= justification == Justification::Assumption;
                    // Coming out of a subsidiary search is no return to a choice.
                    backtracked &= justification != Justification::Negation;
                }
                Move::Passed => {
                    self.look(cx, None);
                    let remark =
                        self.parent().map(|parent| format!("{} is left undecided", parent.selected()));
                    self.path.last_mut().into_iter().for_each(|gamma| gamma.reason.remark = remark.clone());
                    backtracked = false;
                }
                Move::Entered => _ = self.look(cx, None),
                Move::Failed(failure) => {
                    let nesting = self.machine.nesting();
                    while self.path.pop_if(|gamma| gamma.nesting > nesting).is_some() {}
                    return Ok(Event::DeadEnd(failure, self.failure_in_words(cx, failure)));
                }
                Move::Idle => continue,
                Move::Answer => return Ok(Event::Answer(self.machine.answer(cx))),
                Move::Question(question) => return Ok(Event::Question(self.machine.inquiry(cx, question))),
                Move::Request(_) => return Err(EngineError::Unrepeatable.into()),
                Move::Aborted => {
                    self.abort = Some(self.machine.abort());
                    return self.advance(cx);
                }
                Move::Exhausted => return Ok(Event::Exhausted),
            }
            return Ok(Event::Gamma { backtracked });
        }
    }

    pub fn failure_in_words(&self, cx: &Context, failure: Failure) -> String {
        let (goal, term) = (self.present().selected(), self.present().goal);
        let literal = term.map(|term| cx.kb.literal(cx.terms, term));
        let has_clauses =
            matches!(literal, Some(Literal::Atom(functor)) if !cx.kb.clauses_for(functor).is_empty());
        match failure {
            Failure::NoClause | Failure::Test
                if self.is_prolog() && !has_clauses && matches!(goal, "fail" | "false") =>
            {
                format!("{goal} always fails")
            }
            Failure::NoClause if self.present().kind == Some(GoalKind::Tabled) => {
                format!("the table for {goal} has no answer")
            }
            Failure::NoClause if has_clauses || !term.is_some_and(Term::is_ground) => {
                format!("no clause has a head that unifies with {goal}")
            }
            Failure::NoClause => format!("no clause has head {goal}"),
            Failure::Test if literal == Some(Literal::Builtin(Builtin::Equal)) => {
                format!("the two sides of {goal} do not unify")
            }
            Failure::Test => format!("{goal} does not hold"),
            Failure::Denied => format!("your reply rules out {goal}"),
            Failure::Loop => format!("{goal} repeats its own ancestor, so this loop is pruned"),
            Failure::Depth => "cut off at the depth limit".to_owned(),
            Failure::Bound => "cut off at the bound".to_owned(),
            Failure::Refuted => format!("the subsidiary search found a proof, so {goal} fails"),
            Failure::Floundered => {
                "every goal that is left waits for a variable, so this branch is undecided".to_owned()
            }
            Failure::Tainted => "a goal was left undecided, so this is no proof".to_owned(),
        }
    }

    /// The steps that show an event.
    pub fn steps(&self, event: &Event) -> Vec<TopDownStep> {
        match event {
            Event::Gamma { backtracked: true } if let Some(parent) = self.parent() => {
                vec![parent.back(), self.present().step()]
            }
            Event::Gamma { .. } => vec![self.present().step()],
            Event::Thrown(exception) => {
                let event = TopDownEvent::Thrown { exception: exception.clone() };
                vec![TopDownStep { nesting: self.present().nesting, event }]
            }
            Event::DeadEnd(_, reason) => vec![self.present().dead_end(reason)],
            Event::Pruned(_)
            | Event::PrunedAnswers(_)
            | Event::Answer(_)
            | Event::Question(_)
            | Event::Exhausted => Vec::new(),
        }
    }
}

/// The tracer's next event, with any question on the way put to the user. Waiting for a reply costs no time.
pub(super) fn watch(env: &mut dyn Environment, tracer: &mut Tracer, budget: &Budget) -> Result<Event, Abort> {
    loop {
        match tracer.advance(&mut env.context_within(budget))? {
            Event::Question(inquiry) => env.inquire(&inquiry, &tracer.query),
            event => return Ok(event),
        }
    }
}

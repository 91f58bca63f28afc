//! The debugger's dialogue, and what one query leaves of it to the next.

use std::rc::Rc;

use super::Session;
use super::statement::Meaning;
use crate::builtins::{Control, DebugMode, Debugging, Kind, Operation, Report, Switch};
use crate::engine::top_down::{Debugger, GoalKind, Steering};
use crate::engine::{DebuggerUse, Engine, EngineError, Options, Search};
use crate::logic::{Query, Term, View};
use crate::outcome::{
    Answers, Cited, DebugCommand, Host, Outcome, Port, PortStop, Problem, TopDownEvent, TopDownStep,
    TopDownTrace,
};
use crate::syntax::{Parser, Printer};
use crate::trace;

/// The most ports that are kept for `:export`.
const MOST_KEPT: usize = 100_000;

/// The ports that the debugger has shown since the last answers.
#[derive(Default)]
pub struct ShownPorts {
    trace: TopDownTrace,
    /// How many goals have been entered since the user last steered.
    unsteered: usize,
}

impl Session {
    /// The options for a query that the debugger watches, if it has been left on.
    pub(crate) fn debugged(&self, host: &dyn Host, options: Options) -> Options {
        Options {
            debugger: if host.shows_ports() { DebuggerUse::AsLeft } else { DebuggerUse::Never },
            ..options
        }
    }

    pub(crate) fn debugging(&mut self) -> &mut Debugging {
        &mut self.cache.runtime.debugging
    }

    /// What the last goal of a query does, if that is `trace` or one of its kin.
    pub(crate) fn final_switch(&self, query: &Query) -> Option<Switch> {
        match self.kb.row(&self.terms, self.terms.functor(*query.body().last()?)?)?.kind {
            Kind::Control(Control::Operation(Operation::Switch(switch))) => Some(switch),
            _ => None,
        }
    }

    /// Whether a query is traced as by `:trace on`, which also stands in where the debugger cannot follow.
    pub(crate) fn traces_by_engine(&self, query: &Query) -> bool {
        let is_beyond = self.settings.options.engine == Engine::BottomUp || self.kb.has_assumables();
        (self.settings.tracing || is_beyond && self.cache.runtime.debugging.mode == DebugMode::Trace)
            && self.final_switch(query).is_none()
    }

    /// Shows the port at which a search has stopped, and does what the user asks for there.
    pub(super) fn serve_port(&mut self, host: &mut dyn Host, search: &mut Search) {
        let Some(run) = &mut search.prolog else { return };
        let Some(Debugger { boxes, passage: Some(passage), .. }) = &mut run.debugger else { return };
        let (machine, passage) = (&mut run.machine, *passage);
        self.asking.has_written = true;
        self.asking.ports.unsteered += usize::from(matches!(passage.port, Port::Call | Port::Redo));
        if self.settings.extent.steps.is_some_and(|most| self.asking.ports.unsteered > most) {
            let note = self.settings.extent.cut_note();
            self.show_ports(host, TopDownTrace { notes: vec![note], ..TopDownTrace::default() });
            return search.dismiss_debugger(&self.context());
        }
        let mut step = trace::port_step(boxes, machine, &mut self.context(), passage);
        if let TopDownEvent::Port { port: Port::Call, clause, .. } = &mut step.event {
            let begun = boxes[passage].written_in.filter(|_| boxes[passage].begins_clause);
            *clause = begun.map(|id| Cited::new(&self.kb, &self.terms, id));
        }
        self.show_ports(host, TopDownTrace { steps: vec![step], ..TopDownTrace::default() });
        let invocation = &boxes[passage];
        if !machine.runtime.debugging.is_leashed(passage.port) || matches!(invocation.kind, GoalKind::Cut(_))
        {
            return;
        }
        let is_answered = matches!(passage.port, Port::Exit | Port::Redo);
        let current = invocation.clause.filter(|_| is_answered).or(invocation.written_in);
        let place = current.and_then(|id| self.kb.file_and_position(id));
        let stop = PortStop { clause: place.map(|(file, start)| (file.to_owned(), start.line)) };
        let steering = loop {
            match self.watch.pausing(|| host.steer(&stop)) {
                None => return,
                Some(DebugCommand::Steer(steering)) => break steering,
                Some(DebugCommand::Goals) => {
                    let calls = trace::callers(boxes, machine, &mut self.context(), passage);
                    let notice = Problem::new("the calls under way, the innermost first:");
                    host.show(&Outcome::Notice(Problem { backtrace: Some(Box::new(calls)), ..notice }));
                }
                Some(DebugCommand::Help) => {
                    let keys = DebugCommand::ALL
                        .iter()
                        .map(|(_, name, help)| format!("{}  {name:8} {help}", &name[..1]));
                    host.show(&Outcome::Notice(
                        keys.fold(Problem::new("at a port, press:"), Problem::detail),
                    ));
                }
            }
        };
        self.asking.ports.unsteered = 0;
        if matches!(steering, Steering::Retry | Steering::Fail) {
            let event = TopDownEvent::Remark { text: format!("{}:", DebugCommand::Steer(steering).name()) };
            let steps = vec![TopDownStep { nesting: 0, event }];
            self.show_ports(host, TopDownTrace { steps, ..TopDownTrace::default() });
        } else if steering == Steering::NoDebug {
            self.set_debug_mode(host, DebugMode::Off);
        }
        search.steer(&self.context(), steering);
    }

    /// With `--json` they wait, to be one derivation.
    fn show_ports(&mut self, host: &mut dyn Host, part: TopDownTrace) {
        let whole = &mut self.asking.ports.trace;
        if whole.steps.len() < MOST_KEPT {
            whole.steps.extend(part.steps.iter().cloned());
        } else if whole.notes.is_empty() {
            whole.notes.push(format!("only the first {MOST_KEPT} ports are kept"));
        }
        whole.notes.extend(part.notes.iter().cloned());
        if !host.is_json() {
            self.end_output(host);
            host.show(&Outcome::Derivation(part));
        }
    }

    /// Keeps the ports that a search has shown as the figure to export, and what it has set of the debugger.
    pub(super) fn keep_debugging(&mut self, host: &mut dyn Host, search: &Search, before: DebugMode) {
        let trace = std::mem::take(&mut self.asking.ports).trace;
        self.asking.has_shown_ports = !trace.steps.is_empty();
        if self.asking.has_shown_ports {
            let figure = Outcome::Derivation(TopDownTrace {
                query: self.wording().query_code(&search.query),
                ..trace
            });
            if host.is_json() {
                host.show(&figure);
            }
            self.exportable.figure = Some(Rc::new(figure));
        }
        let Some(run) = &search.prolog else { return };
        // It also ends `:trace on`.
        if let Some(Switch::NoTrace | Switch::NoDebug) = self.final_switch(&search.query) {
            self.settings.tracing = false;
        }
        let left = run.machine.runtime.debugging.clone();
        let mode = match self.final_switch(&search.query).filter(|_| !search.found.is_empty()) {
            Some(_) => left.mode,
            // Creeping and leaping last for one query, and so does a `trace` that has goals after it.
            None if left.mode == DebugMode::Off => DebugMode::Off,
            None if before == DebugMode::Off && !left.spied.is_empty() => DebugMode::Debug,
            None => before,
        };
        *self.debugging() = left;
        self.debugging().mode = before;
        self.set_debug_mode(host, mode);
    }

    /// Shows answers. The ports that led to them stay the figure to export.
    pub(crate) fn present_answers(&mut self, host: &mut dyn Host, answers: Answers) {
        if std::mem::take(&mut self.asking.has_shown_ports) {
            self.exportable.present_below_figure(host, answers);
        } else {
            self.exportable.present(host, Outcome::Answers(answers));
        }
    }

    fn set_debug_mode(&mut self, host: &mut dyn Host, mode: DebugMode) {
        let before = std::mem::replace(&mut self.debugging().mode, mode);
        let notice = match mode {
            _ if mode == before => return,
            DebugMode::Trace => "trace: on; each query now shows its ports, until notrace",
            DebugMode::Debug if self.debugging().spied.is_empty() => {
                "debug: on; spy(Name) shows the ports of one predicate, and trace those of all"
            }
            DebugMode::Debug => "debug: on; each query now shows the ports of its spy points, until nodebug",
            DebugMode::Off if before == DebugMode::Debug => "debug: off",
            DebugMode::Off => "trace: off",
        };
        host.show(&Outcome::notice(notice));
    }

    /// The queries that set the debugger as it is now, for a script.
    pub(super) fn debugging_source(&self) -> String {
        let (debugging, printer) = (&self.cache.runtime.debugging, Printer::new(&self.terms));
        let spies = debugging
            .spied
            .iter()
            .map(|own| format!("spy(({})/{})", printer.term(Term::name(own.name)), own.arity));
        let mode = match debugging.mode {
            DebugMode::Trace => Some("trace"),
            DebugMode::Debug => Some("debug"),
            DebugMode::Off => (!debugging.spied.is_empty()).then_some("nodebug"),
        };
        let goals = spies.chain(debugging.unleashed().map(|port| format!("leash(-{port})")));
        goals.chain(mode.map(str::to_owned)).map(|goal| format!("ask {goal}.\n")).collect()
    }

    /// The error in which a search has ended, with the calls that led to it.
    pub(super) fn error_of(&mut self, host: &dyn Host, search: &Search, error: EngineError) -> Problem {
        // The search may have run `op/3`, and is made again from before that.
        let notation = self.restore_notation();
        let calls = host.shows_ports().then(|| trace::backtrace(&mut self.context(), search, &error));
        self.terms.operators = notation;
        let problem = self.wording().engine_problem(error, Some(&search.query));
        Problem { backtrace: calls.flatten().map(Box::new), ..problem }
    }

    /// What `help/1`, `apropos/1` and `print_message/2` leave to the toplevel.
    pub(super) fn serve_report(&mut self, host: &mut dyn Host, report: Report, subject: Term) {
        if !host.is_json() {
            self.end_output(host);
        }
        let text = |term: Term| match self.terms.view(term) {
            View::Name(name) => self.terms.text(name).to_owned(),
            View::Text(text) => text.to_owned(),
            View::Compound(name, &[inner, arity])
                if let (Some(inner), "/") = (inner.as_name(), self.terms.text(name)) =>
            {
                format!("{}/{}", self.terms.text(inner), Printer::new(&self.terms).term(arity))
            }
            View::Compound(name, arguments) => format!("{}/{}", self.terms.text(name), arguments.len()),
            _ => Printer::new(&self.terms).term(term),
        };
        let (command, argument) = match (report, self.terms.arguments(subject)) {
            (Report::Error, &[label, error]) => {
                return host.show(&Outcome::notice(text(label) + &self.wording().error_in_words(error)));
            }
            (Report::Apropos, _) => ("apropos", text(subject)),
            (Report::Help | Report::Error, _) => ("help", text(subject)),
        };
        let meaning = self.language.command(&mut Parser::new(&argument, &mut self.terms), command);
        if let Ok(Meaning::Command(_, action)) = meaning
            && let Err(problem) = action(self, host)
        {
            host.show(&Outcome::Warning(problem));
        }
    }
}

//! What a program sets of the debugger: its mode, its spy points and its leash. The machine's watcher obeys them.

use serde::Serialize;

use super::Call;
use super::call::Outcome;
use super::control::{Operation, operation, private};
use super::table::{Row, primitive};
use crate::logic::Functor;
use crate::logic::heap::Cell;

/// The ways into and out of a goal, in Byrd's box model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Port {
    Call,
    Exit,
    Redo,
    Fail,
    Exception,
}

/// In the order of [`Port`].
const PORT_NAMES: [&str; 5] = ["call", "exit", "redo", "fail", "exception"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DebugMode {
    #[default]
    Off,
    /// Only spy points are shown.
    Debug,
    Trace,
}

/// The goal that changes the mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    Trace,
    NoTrace,
    Debug,
    NoDebug,
}

/// What only the toplevel has the words for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Report {
    Help,
    Apropos,
    /// Of `Kind-Error`.
    Error,
}

#[derive(Clone, Default, PartialEq, Eq)]
pub struct Debugging {
    pub mode: DebugMode,
    pub spied: Vec<Functor>,
    /// By port: whether the debugger prints it and does not stop.
    unleashed: [bool; PORT_NAMES.len()],
}

impl Debugging {
    /// Whether there is any port to show.
    pub fn is_watching(&self) -> bool {
        self.mode == DebugMode::Trace || self.mode == DebugMode::Debug && !self.spied.is_empty()
    }

    pub fn is_leashed(&self, port: Port) -> bool {
        !self.unleashed[port as usize]
    }

    pub fn unleashed(&self) -> impl Iterator<Item = &'static str> {
        PORT_NAMES.into_iter().zip(self.unleashed).filter(|port| port.1).map(|port| port.0)
    }

    pub fn switch(&mut self, switch: Switch) {
        self.mode = match (switch, self.mode) {
            (Switch::Trace, _) | (Switch::Debug, DebugMode::Trace) => DebugMode::Trace,
            (Switch::NoDebug, _) | (Switch::NoTrace, DebugMode::Off) => DebugMode::Off,
            (Switch::NoTrace, DebugMode::Trace) if self.spied.is_empty() => DebugMode::Off,
            (Switch::Debug | Switch::NoTrace, _) => DebugMode::Debug,
        };
    }
}

pub(super) const GROUP: &str = "The debugger, and help";

#[rustfmt::skip]
pub(super) static ROWS: &[Row] = &[
    operation("trace", 0, Operation::Switch(Switch::Trace), "trace, member(X, [a, b])", "Starts the debugger, which stops at each port of the goals that follow. As the last goal of a query, it lasts to later queries."),
    operation("notrace", 0, Operation::Switch(Switch::NoTrace), "notrace", "Stops tracing. Spy points still stop."),
    operation("debug", 0, Operation::Switch(Switch::Debug), "debug", "Turns the debugger on, to stop at spy points only."),
    operation("nodebug", 0, Operation::Switch(Switch::NoDebug), "nodebug", "Turns the debugger off. The spy points are kept for the next `debug`."),
    primitive("debugger_is_tracing", 0, |call| Ok(call.runtime.debugging.mode == DebugMode::Trace)),
    private("show_help", 1, Operation::Report(Report::Help)),
    private("show_apropos", 1, Operation::Report(Report::Apropos)),
    private("show_error", 1, Operation::Report(Report::Error)),
    primitive("debugger_is_on", 0, |call| Ok(call.runtime.debugging.mode != DebugMode::Off)),
    primitive("spy_points", 1, spy_points),
    primitive("set_spy_point", 3, set_spy_point),
    primitive("set_leashed", 2, set_leashed),
];

impl Row {
    /// Whether it only serves the person who runs a program, and so has no ports and adds nothing to its meaning.
    pub fn steers_debugger(&self) -> bool {
        self.group == GROUP && self.name != "tracing"
    }
}

fn spy_points(call: &mut Call) -> Outcome {
    let spied = call.runtime.debugging.spied.clone();
    let indicator = |functor: Functor| {
        call.compound("/", &[Cell::name(functor.name), Cell::count(functor.arity as usize)])
    };
    let indicators: Vec<Cell> = spied.into_iter().map(indicator).collect();
    call.give_list(0, &indicators)
}

/// `set_spy_point(Name, Arity, on)`, or `off`.
fn set_spy_point(call: &mut Call) -> Outcome {
    let name = call.atom(call.argument(0))?;
    let functor = Functor { name, arity: call.count(call.argument(1))?.try_into().unwrap_or(u32::MAX) };
    let is_on = call.word(call.argument(2))? == "on";
    call.runtime.debugging.spied.retain(|&other| other != functor);
    call.runtime.debugging.spied.extend(is_on.then_some(functor));
    Ok(true)
}

/// `set_leashed(Port, on)`, or `off`.
fn set_leashed(call: &mut Call) -> Outcome {
    let (is_on, name) = (call.word(call.argument(1))? == "on", call.word(call.argument(0))?);
    let port = PORT_NAMES.iter().position(|&own| own == name);
    let port = port.ok_or_else(|| call.domain_error("port", call.argument(0)))?;
    call.runtime.debugging.unleashed[port] = !is_on;
    Ok(true)
}

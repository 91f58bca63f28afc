//! What the debugger shows and asks, and the calls that led to an error.

use serde::Serialize;

use super::Code;
use crate::engine::top_down::Steering;
use crate::kb::ClauseNumber;

#[derive(Clone, Debug, Default, Serialize)]
pub struct Backtrace {
    /// The innermost first. Of a long chain only the two ends are kept.
    pub calls: Vec<Caller>,
    /// How many calls stand between those ends.
    pub omitted: usize,
    /// Whether the calls have their arguments. If not, they are as their clauses have them, and last calls are missing.
    pub has_values: bool,
}

impl Backtrace {
    pub const INNERMOST: usize = 7;
    const OUTERMOST: usize = 3;

    /// Whether the call at this place, of `count` from the innermost outwards, is shown.
    pub fn keeps(place: usize, count: usize) -> bool {
        place < Backtrace::INNERMOST || place + Backtrace::OUTERMOST >= count
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Caller {
    pub goal: Code,
    /// The query's own goals have depth 1.
    pub depth: Option<usize>,
    /// The clause in whose body it stands.
    pub clause: Option<ClauseNumber>,
}

/// Why a procedural query fails.
#[derive(Debug, Default, Serialize)]
pub struct FailedCalls {
    /// The deepest first.
    pub failed: Vec<FailedCallRow>,
    pub omitted: usize,
    pub cuts: Vec<CutRow>,
}

#[derive(Debug, Serialize)]
pub struct FailedCallRow {
    #[serde(flatten)]
    pub call: Caller,
    pub remark: String,
}

#[derive(Debug, Serialize)]
pub struct CutRow {
    /// Absent for a cut in the query, or in a clause that it asserted.
    pub clause: Option<super::Cited>,
    pub remark: String,
}

/// The debugger waits at the port that it has just shown.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct PortStop {
    /// The file of the current clause, and the line at which that begins.
    pub clause: Option<(String, u32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DebugCommand {
    Steer(Steering),
    Goals,
    Help,
}

impl DebugCommand {
    /// Each with its name, whose first letter is its key, and what it does.
    pub const ALL: [(DebugCommand, &str, &str); 10] = [
        (DebugCommand::Steer(Steering::Creep), "creep", "go to the next port; so do Enter and Space"),
        (DebugCommand::Steer(Steering::Skip), "skip", "run this goal to its Exit or Fail"),
        (DebugCommand::Steer(Steering::Up), "up", "run the goal that called this one to its Exit or Fail"),
        (DebugCommand::Steer(Steering::Leap), "leap", "run to the next spy point, or to the end"),
        (
            DebugCommand::Steer(Steering::Retry),
            "retry",
            "go back to this goal's Call; its effects are not undone",
        ),
        (DebugCommand::Steer(Steering::Fail), "fail", "make this goal fail"),
        (DebugCommand::Goals, "goals", "show the calls that led here"),
        (DebugCommand::Steer(Steering::NoDebug), "nodebug", "turn the debugger off, and run on"),
        (DebugCommand::Steer(Steering::Abort), "abort", "end the query"),
        (DebugCommand::Help, "help", "show these keys"),
    ];

    /// The command with this name or key. Nothing at all is creep.
    pub fn named(word: &str) -> Option<DebugCommand> {
        let word = word.trim().trim_end_matches('.').to_lowercase();
        let word = if word == "?" { "help" } else { &word };
        let is_it = |name: &str| name == word || word.len() <= 1 && name.starts_with(word);
        DebugCommand::ALL.iter().find(|entry| is_it(entry.1)).map(|entry| entry.0)
    }

    pub fn name(self) -> &'static str {
        DebugCommand::ALL.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.1)
    }
}

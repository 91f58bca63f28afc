//! What `:set` and `:engine` change, and how each value is spelled.

use std::time::Duration;

use crate::engine::{Engine, Options, SearchOrder, Selection};
use crate::exercises::assignment::Scheme;
use crate::explain::abduction::AbductionLimits;
use crate::host::{Bytes, Limits};
use crate::outcome::{Host, Problem};
use crate::trace::Extent;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    pub options: Options,
    pub limits: Limits,
    pub answers: Batch,
    /// Whether every `ask` shows its steps.
    pub tracing: bool,
    pub extent: Extent,
    pub seed: Option<u64>,
    pub prompt: Prompt,
    pub marks: Scheme,
    /// Whether programs reach real files.
    pub has_files: bool,
}

/// What `wet.` means when it is typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prompt {
    /// A fact.
    Ponens,
    /// A query.
    Prolog,
}

/// How many answers are given at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Batch {
    /// 20 on a terminal, and all elsewhere.
    Auto,
    Of(usize),
    All,
}

impl Batch {
    /// What `Auto` is on a terminal.
    pub const SCREENFUL: usize = 20;

    /// How many that is, where `Auto` stands for `usual`.
    pub fn size_or(self, usual: usize) -> usize {
        match self {
            Batch::Auto => usual,
            Batch::Of(count) => count,
            Batch::All => usize::MAX,
        }
    }
}

impl Default for Settings {
    fn default() -> Self {
        let (options, limits) = Default::default();
        Settings {
            options,
            limits,
            answers: Batch::Auto,
            tracing: false,
            extent: Extent::default(),
            seed: None,
            prompt: Prompt::Ponens,
            marks: Scheme::Whole,
            has_files: true,
        }
    }
}

impl Settings {
    pub fn batch(&self, host: &dyn Host) -> usize {
        let on_terminal = if self.prompt == Prompt::Prolog { 1 } else { Batch::SCREENFUL };
        self.answers.size_or(if host.is_terminal() { on_terminal } else { usize::MAX })
    }

    pub fn with_engine(&self, engine: Engine) -> Options {
        Options { engine, ..self.options }
    }

    /// `usual`, unless the user has said how many answers to give.
    pub fn abduction_limits(&self, host: &dyn Host, usual: AbductionLimits) -> AbductionLimits {
        match self.answers {
            Batch::Auto => usual.wanting(self.batch(host)),
            Batch::Of(count) => usual.wanting(count).widened(count),
            Batch::All => AbductionLimits::ALL,
        }
    }
}

pub struct Setting {
    pub name: &'static str,
    /// The values that it takes, for help and errors.
    pub values: &'static str,
    pub meaning: &'static str,
    get: fn(&Settings) -> String,
    set: fn(&mut Settings, &str) -> Option<()>,
}

const ENGINES: &[(&str, Engine)] =
    &[("auto", Engine::Auto), ("bu", Engine::BottomUp), ("sld", Engine::TopDown), ("prolog", Engine::Prolog)];
const PROMPTS: &[(&str, Prompt)] = &[("ponens", Prompt::Ponens), ("prolog", Prompt::Prolog)];
const SCHEMES: &[(&str, Scheme)] = &[("whole", Scheme::Whole), ("partial", Scheme::Partial)];
const LIBRARY: &[(&str, bool)] = &[("hidden", false), ("shown", true)];
const SELECTIONS: &[(&str, Selection)] =
    &[("leftmost", Selection::Leftmost), ("rightmost", Selection::Rightmost)];
const SEARCHES: &[(&str, SearchOrder)] = &[
    ("depth", SearchOrder::Depth),
    ("breadth", SearchOrder::Breadth),
    ("deepening", SearchOrder::Deepening),
];
const SWITCH: &[(&str, bool)] = &[("on", true), ("off", false)];

pub const SETTINGS: &[Setting] = &[
    Setting {
        name: "engine",
        values: "auto, bu, sld or prolog",
        meaning: "the proof procedure that ask uses",
        get: |s| word(ENGINES, s.options.engine),
        set: |s, text| meaning(ENGINES, text).map(|value| s.options.engine = value),
    },
    Setting {
        name: "select",
        values: "leftmost or rightmost",
        meaning: "the atom that sld resolves next",
        get: |s| word(SELECTIONS, s.options.select),
        set: |s, text| meaning(SELECTIONS, text).map(|value| s.options.select = value),
    },
    Setting {
        name: "search",
        values: "depth, breadth or deepening",
        meaning: "the order in which sld tries derivations",
        get: |s| word(SEARCHES, s.options.search),
        set: |s, text| meaning(SEARCHES, text).map(|value| s.options.search = value),
    },
    Setting {
        name: "depth",
        values: "a number, or off",
        meaning: "the most levels in a top-down proof",
        get: |s| or_off(s.limits.depth),
        set: |s, text| limit(text, count).map(|value| s.limits.depth = value),
    },
    Setting {
        name: "time",
        values: "seconds (10, 0.5, 200ms, 2min), or off",
        meaning: "when a search that may never end gives up",
        get: |s| or_off(s.limits.time.map(|time| format!("{}s", time.as_secs_f64()))),
        set: |s, text| limit(text, duration).map(|value| s.limits.time = value),
    },
    Setting {
        name: "memory",
        values: "a size (200M, 2G), or off",
        meaning: "the most memory that a search may take",
        get: |s| or_off(s.limits.memory),
        set: |s, text| limit(text, size).map(|value| s.limits.memory = value),
    },
    Setting {
        name: "answers",
        values: "a number, auto or off",
        meaning: "answers at a time (auto: 20 on a terminal, else all)",
        get: |s| match s.answers {
            Batch::Auto => "auto".to_owned(),
            Batch::Of(count) => count.to_string(),
            Batch::All => "off".to_owned(),
        },
        set: |s, text| {
            let value =
                if text == "auto" { Batch::Auto } else { limit(text, count)?.map_or(Batch::All, Batch::Of) };
            s.answers = value;
            Some(())
        },
    },
    Setting {
        name: "trace",
        values: "on or off",
        meaning: "whether every ask shows its steps",
        get: |s| word(SWITCH, s.tracing),
        set: |s, text| meaning(SWITCH, text).map(|value| s.tracing = value),
    },
    Setting {
        name: "steps",
        values: "a number, or off",
        meaning: "the most steps that a trace shows",
        get: |s| or_off(s.extent.steps),
        set: |s, text| limit(text, count).map(|value| s.extent.steps = value),
    },
    Setting {
        name: "nodes",
        values: "a number, or off",
        meaning: "the most nodes that :tree draws",
        get: |s| or_off(s.extent.nodes),
        set: |s, text| limit(text, count).map(|value| s.extent.nodes = value),
    },
    Setting {
        name: "levels",
        values: "a number, or off",
        meaning: "the most levels that :how draws",
        get: |s| or_off(s.extent.levels),
        set: |s, text| limit(text, count).map(|value| s.extent.levels = value),
    },
    Setting {
        name: "library",
        values: "hidden or shown",
        meaning: "whether traces and proofs go into the library's clauses",
        get: |s| word(LIBRARY, s.options.opens_library),
        set: |s, text| meaning(LIBRARY, text).map(|value| s.options.opens_library = value),
    },
    Setting {
        name: "seed",
        values: "a number, or off",
        meaning: "fixes the random numbers of Prolog programs",
        get: |s| or_off(s.seed),
        set: |s, text| limit(text, |text| text.parse().ok()).map(|value| s.seed = value),
    },
    Setting {
        name: "files",
        values: "on or off",
        meaning: "whether Prolog programs read and write real files",
        get: |s| word(SWITCH, s.has_files),
        set: |s, text| meaning(SWITCH, text).map(|value| s.has_files = value),
    },
    Setting {
        name: "prompt",
        values: "ponens or prolog",
        meaning: "whether a bare atom is told, or asked as in Prolog",
        get: |s| word(PROMPTS, s.prompt),
        set: |s, text| meaning(PROMPTS, text).map(|value| s.prompt = value),
    },
    Setting {
        name: "marks",
        values: "whole or partial",
        meaning: "whether an assignment gives part marks",
        get: |s| word(SCHEMES, s.marks),
        set: |s, text| meaning(SCHEMES, text).map(|value| s.marks = value),
    },
];

impl Setting {
    pub fn named(name: &str) -> Result<&'static Setting, Problem> {
        SETTINGS.iter().find(|setting| setting.name == name).ok_or_else(|| {
            let names: Vec<&str> = SETTINGS.iter().map(|setting| setting.name).collect();
            Problem::new(format!("there is no setting called {}", crate::syntax::abbreviate(name, 40)))
                .hint(format!("the settings are {}", names.join(", ")))
        })
    }

    /// The values that are words.
    pub fn words(&self) -> impl Iterator<Item = &'static str> {
        let is_value = |word: &&str| {
            word.starts_with(char::is_alphabetic) && (self.set)(&mut Settings::default(), word).is_some()
        };
        self.values.split([' ', ',']).filter(is_value)
    }

    /// The present value, spelled so that [`set`](Self::set) reads it back.
    pub fn get(&self, settings: &Settings) -> String {
        (self.get)(settings)
    }

    pub fn set(&self, settings: &mut Settings, value: &str) -> Result<(), Problem> {
        (self.set)(settings, &value.to_lowercase()).ok_or_else(|| {
            Problem::new(format!("{} cannot be `{}`", self.name, crate::syntax::abbreviate(value, 40)))
                .hint(format!("it takes {}", self.values))
        })
    }
}

fn word<T: PartialEq>(words: &[(&str, T)], value: T) -> String {
    words.iter().find(|entry| entry.1 == value).map_or("", |entry| entry.0).to_owned()
}

fn meaning<T: Copy>(words: &[(&str, T)], text: &str) -> Option<T> {
    words.iter().find(|entry| entry.0 == text).map(|entry| entry.1)
}

fn or_off(value: Option<impl ToString>) -> String {
    value.map_or("off".to_owned(), |value| value.to_string())
}

fn limit<T>(text: &str, read: fn(&str) -> Option<T>) -> Option<Option<T>> {
    if matches!(text, "off" | "all") { Some(None) } else { read(text).map(Some) }
}

fn count(text: &str) -> Option<usize> {
    text.replace([',', '_'], "").parse().ok().filter(|&count| count > 0)
}

/// A positive number, and the unit after it.
fn quantity(text: &str) -> Option<(f64, &str)> {
    let (number, unit) = text.split_at(text.find(|c: char| c.is_alphabetic()).unwrap_or(text.len()));
    Some((number.trim().parse().ok().filter(|&number| number > 0.0)?, unit))
}

fn duration(text: &str) -> Option<Duration> {
    let (number, unit) = quantity(text)?;
    let seconds =
        meaning(&[("", 1.0), ("s", 1.0), ("ms", 0.001), ("m", 60.0), ("min", 60.0), ("h", 3600.0)], unit)?;
    Duration::try_from_secs_f64(number * seconds).ok().filter(|time| !time.is_zero())
}

fn size(text: &str) -> Option<Bytes> {
    let (number, unit) = quantity(text)?;
    let unit = unit.strip_suffix("ib").or(unit.strip_suffix('b')).unwrap_or(unit).to_uppercase();
    Some(Bytes((number * meaning(Bytes::UNITS, &unit)? as f64) as u64)).filter(|bytes| bytes.0 >= 1 << 10)
}

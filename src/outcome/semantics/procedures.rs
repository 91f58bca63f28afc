//! Proof procedures, judged for soundness and completeness on one knowledge base.

use serde::{Serialize, Serializer};

use super::{brief_set, cells, row_good_if};
use crate::outcome::{Code, Table};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Procedure {
    EveryAtom,
    Nothing,
    Facts,
    OwnAtoms,
    Enumeration,
    BottomUp,
    TopDown,
    Yours,
}

impl Procedure {
    /// Its name, and its method in a few words.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Procedure::EveryAtom => ("U", "every atom"),
            Procedure::Nothing => ("I", "nothing"),
            Procedure::Facts => ("X", "only the facts"),
            Procedure::OwnAtoms => ("Y", "the atoms of KB"),
            Procedure::Enumeration => ("S", "true in all models"),
            Procedure::BottomUp => ("BU", "bottom-up"),
            Procedure::TopDown => ("TD", "top-down"),
            Procedure::Yours => ("yours", "your set"),
        }
    }
}

#[derive(Debug, Serialize)]
pub struct Procedures {
    /// The atoms that are true in every model. They make the minimal one, which refutes any other atom.
    pub consequences: Vec<Code>,
    #[serde(serialize_with = "by_name")]
    pub procedures: Vec<ProcedureRun>,
    pub notes: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct ProcedureRun {
    #[serde(skip)]
    pub procedure: Procedure,
    /// For U, which derives atoms without end, those of the knowledge base and one more.
    pub derives: Vec<Code>,
    /// Absent, like `complete`, where a limit stopped the procedure too early to tell.
    pub sound: Option<bool>,
    pub complete: Option<bool>,
    /// An atom that it derives and that is false in the minimal model.
    pub wrongly_derives: Option<Code>,
    /// A consequence that it does not derive.
    pub misses: Option<Code>,
}

fn by_name<S: Serializer>(runs: &[ProcedureRun], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(runs.iter().map(|run| (run.procedure.words().0, run)))
}

impl ProcedureRun {
    /// What it derives, in about `room` characters.
    pub fn derived(&self, room: usize) -> String {
        if self.procedure == Procedure::EveryAtom {
            "all, in KB or not".into()
        } else {
            brief_set(&self.derives, room)
        }
    }

    pub fn is_exact(&self) -> bool {
        self.sound == Some(true) && self.complete == Some(true)
    }

    /// Whether it is sound, and whether it is complete.
    pub fn answers(&self) -> [&'static str; 2] {
        [self.sound, self.complete]
            .map(|holds| holds.map_or("unknown", |holds| if holds { "yes" } else { "no" }))
    }
}

impl Procedures {
    pub const HEADER: [&str; 5] = ["", "method", "sound", "complete", "derives"];
    pub const MORAL: &str = "One knowledge base can refute soundness or completeness, but cannot prove either: \
                             a yes holds only here.";

    /// One sentence for each of the two properties that fails.
    pub fn refutations(&self) -> Vec<String> {
        let members = brief_set(&self.consequences, 30);
        let model =
            if members.chars().count() <= 20 { format!("model {members}") } else { "minimal model".into() };
        let mut found = Vec::new();
        for run in &self.procedures {
            let (name, _) = run.procedure.words();
            found.extend(run.wrongly_derives.iter().map(|atom| {
                format!("{name} is not sound: it derives {atom}, which is false in the {model}.")
            }));
            found.extend(run.misses.iter().map(|atom| {
                format!("{name} is not complete: it misses {atom}, which is true in every model.")
            }));
        }
        found
    }

    pub(super) fn table(&self) -> Table {
        let row = |run: &ProcedureRun| {
            let ((name, method), [sound, complete]) = (run.procedure.words(), run.answers());
            row_good_if(run.is_exact(), [name, method, sound, complete, &run.derived(60)])
        };
        let notes = [self.refutations(), vec![Procedures::MORAL.into()], self.notes.clone()].concat();
        Table { header: cells(Procedures::HEADER), rows: self.procedures.iter().map(row).collect(), notes }
    }
}

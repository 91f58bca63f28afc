//! The host that a session has in the page.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::protocol::{Block, Expected, Picture, Request, Role};
use super::sources;
use crate::engine::top_down::Steering;
use crate::host::{Clock, Progress, Watch, worker};
use crate::outcome::{
    DebugCommand, Done, Export, Host, InView, Outcome, Pace, PortStop, ProbabilityOutcome, Problem, Question,
    SemanticsOutcome,
};
use crate::render::{self, Look, spans_of, text_of};

/// A larger picture would hold up the page while it is laid out, so its text is shown instead.
const LARGEST_PICTURE: usize = 1 << 20;

const KEYS: &[(&str, &str)] = &[
    ("Enter", "runs the line; while stepping, is :next"),
    ("Shift-Enter", "begins another line"),
    ("a number", "while stepping, is :choose with that number"),
    ("Up, Down", "bring back earlier lines"),
    ("Tab", "completes a name; in the editor, indents, and moves on after Escape"),
    ("Escape", "stops a search; the knowledge base stays whole"),
    ("Ctrl-Enter, F8", "in the editor: load the file; go to the next mistake"),
    ("Right, Left", "in Present: take the next step; go back. So do Page Down and Page Up"),
];

pub struct Transcript {
    look: Look,
    pub watch: Watch,
}

/// Every so often, lets the page show what has come and say whether Stop was pressed.
fn report(progress: Progress, interrupt: &AtomicBool) {
    const MILLISECONDS_BETWEEN: u64 = 50;
    static NEXT: AtomicU64 = AtomicU64::new(0);
    let now = || Clock::default().0().as_millis() as u64;
    if now() >= NEXT.load(Ordering::Relaxed) {
        if worker::ask(&Request::Progress { work: progress.to_string() }) == Some(true) {
            interrupt.store(true, Ordering::Relaxed);
        }
        NEXT.store(now() + MILLISECONDS_BETWEEN, Ordering::Relaxed);
    }
}

impl Transcript {
    pub fn new() -> Transcript {
        let mut watch = Watch::default();
        let interrupt = Arc::clone(&watch.interrupt);
        watch.progress = Some(Arc::new(move |progress, _| report(progress, &interrupt)));
        Transcript { look: Look { folds: true, ..Look::default() }, watch }
    }

    pub fn set_width(&mut self, columns: usize) {
        self.look.width = columns.clamp(40, 120);
    }
}

fn picture(figure: &Outcome) -> Option<Picture> {
    let notes = match figure {
        Outcome::Tree(tree) => tree.notes.clone(),
        Outcome::Labelling(tree) => tree.notes.clone(),
        Outcome::Proof(tree) => tree.notes.clone(),
        Outcome::Probability(ProbabilityOutcome::Explanations(found)) => found.tree().notes,
        Outcome::Probability(ProbabilityOutcome::Worlds(found)) => found.table().notes,
        Outcome::Semantics(table @ (SemanticsOutcome::Models(_) | SemanticsOutcome::Entails(_))) => {
            table.table().filter(|table| !table.rows.is_empty())?.notes
        }
        _ => return None,
    };
    let svg = render::draw(&Export { path: Path::new("figure.svg"), figure, clauses: &[] }).ok()?;
    (svg.len() <= LARGEST_PICTURE).then_some(Picture { svg, notes })
}

impl Host for Transcript {
    fn show(&mut self, outcome: &Outcome) {
        let role = match outcome {
            Outcome::Input { .. } => Role::Input,
            Outcome::Narration { .. } => Role::Narration,
            Outcome::Output { .. } => Role::Output,
            Outcome::Notice(_) => Role::Notice,
            Outcome::Warning(_) => Role::Warning,
            Outcome::Error(_) => Role::Error,
            Outcome::Derivation(_) | Outcome::Consequences(_) | Outcome::Domains(_) => Role::Steps,
            Outcome::Choices(_) => Role::Choices,
            _ => Role::Result,
        };
        let spans = spans_of(self.look, |page| render::write_text(page, outcome));
        worker::post(&Block { role, spans, picture: picture(outcome) });
        report(Progress::Working, &self.watch.interrupt);
    }

    fn keep_in_view(&mut self, view: InView) {
        let role = if let InView::Derivation(_) = view { Role::Derivation } else { Role::Given };
        let spans = spans_of(self.look, |page| match view {
            InView::Derivation(Some(derivation)) => render::write_stepped(page, derivation),
            InView::Derivation(None) => {}
            InView::Clauses(kb, printer) => {
                render::write_text(page, &sources::brief_listing(kb, printer, kb.clauses(), Vec::new()))
            }
        });
        worker::post(&Block { role, spans, picture: None });
    }

    fn keys(&self) -> Option<&'static [(&'static str, &'static str)]> {
        Some(KEYS)
    }

    fn is_terminal(&self) -> bool {
        true
    }

    fn ask(&mut self, question: &Question) -> Option<String> {
        let expects = match (question.is_input, question.wants_value) {
            (true, true) => Expected::Input,
            (true, false) => Expected::Answer,
            (false, true) => Expected::Value,
            (false, false) => Expected::YesOrNo,
        };
        let prompt = text_of(self.look, |page| page.line(&render::question_prompt(question)));
        let reply = worker::ask(&Request::Line { prompt, expects });
        if reply.is_none() {
            self.watch.interrupt.store(true, Ordering::Relaxed);
        }
        reply
    }

    fn answered(&mut self, question: &Question, reply: String) -> String {
        self.show(&Outcome::Exchange { question: question.clone(), reply: Some(reply.clone()) });
        reply
    }

    fn plain_text(&self, outcome: &Outcome) -> String {
        render::plain_text(outcome)
    }

    fn pause(&mut self) -> Pace {
        worker::ask(&Request::Pause).unwrap_or(Pace::Leave)
    }

    fn shows_ports(&self) -> bool {
        true
    }

    fn steer(&mut self, stop: &PortStop) -> Option<DebugCommand> {
        Some(match worker::ask::<String>(&Request::Port(stop.clone())) {
            Some(line) => DebugCommand::named(&line).unwrap_or(DebugCommand::Help),
            None => DebugCommand::Steer(Steering::Abort),
        })
    }

    /// The editor stays open beside the prompt, so there is nothing to wait for.
    fn edit(&mut self, path: &Path) -> Done {
        worker::ask::<()>(&Request::Edit { name: path.to_string_lossy().into_owned() });
        Ok(())
    }

    fn draw(&mut self, export: &Export) -> Result<String, Problem> {
        render::draw(export)
    }
}

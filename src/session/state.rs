//! What lasts from one command to the next.

use std::rc::Rc;

use super::Host;
use super::answering::Asking;
use super::files::Files;
use super::script::{Backdrop, Playing, Recorder};
use super::settings::Settings;
use super::storage::Keeper;
use crate::commands::SemanticsState;
use crate::engine::EngineCache;
use crate::host::{Budget, Watch};
use crate::kb::KnowledgeBase;
use crate::logic::Terms;
use crate::outcome::Outcome;

#[derive(Default)]
pub struct Session {
    pub terms: Terms,
    pub kb: KnowledgeBase,
    pub settings: Settings,
    pub watch: Watch,
    pub files: Files,
    /// Whether `:quit` has been given.
    pub has_quit: bool,
    /// How many changes of several steps, such as loads, are under way.
    pub(crate) open_changes: usize,
    pub(crate) keeper: Option<Keeper>,
    pub(crate) recorder: Option<Recorder>,
    pub(crate) backdrop: Backdrop,
    /// A script that the user has left, and may go on with.
    pub(crate) paused: Option<Playing>,
    /// The user's own session, while a lesson has this one.
    pub(crate) set_aside: Option<Box<Session>>,
    pub(crate) cache: EngineCache,
    pub(crate) asking: Asking,
    pub(crate) semantics: SemanticsState,
    /// The last trace, derivation, tree, proof or table, for `:export`.
    pub(crate) figure: Option<Rc<Outcome>>,
    /// The last answers, for `:export`.
    pub(crate) answers: Option<Rc<Outcome>>,
}

impl Session {
    /// The limits for work that begins now.
    pub fn budget(&self) -> Budget {
        Budget::new(self.settings.limits, self.watch.clone())
    }

    /// Shows an outcome, and keeps it if it can be exported.
    pub(crate) fn present(&mut self, host: &mut dyn Host, outcome: Outcome) {
        host.show(&outcome);
        if outcome.is_figure() {
            let outcome = Rc::new(outcome);
            if matches!(*outcome, Outcome::Answers(_)) {
                self.answers = Some(Rc::clone(&outcome));
            }
            self.figure = Some(outcome);
        }
    }
}

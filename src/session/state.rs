//! What lasts from one command to the next.

use super::answering::Asking;
use super::disk::Disk;
use super::exporting::Exportable;
use super::files::Files;
use super::script::Scripts;
use super::settings::Settings;
use super::statement::Language;
use super::storage::Journal;
use crate::engine::{Context, EngineCache};
use crate::host::{Budget, Watch};
use crate::kb::KnowledgeBase;
use crate::logic::Terms;
use crate::outcome::Wording;
use crate::semantics::first_order::Structure;

pub struct Session {
    pub language: &'static dyn Language,
    pub terms: Terms,
    pub kb: KnowledgeBase,
    pub settings: Settings,
    pub watch: Watch,
    pub files: Files,
    /// Whether `:quit` has been given.
    pub has_quit: bool,
    /// For each change of several steps, such as a load, that is under way: the undoable steps before it.
    pub(crate) floors: Vec<usize>,
    pub(crate) journal: Option<Journal>,
    pub(crate) scripts: Scripts,
    pub(crate) cache: EngineCache,
    pub(crate) asking: Asking,
    /// What `:interpret` read last, and what messages call it.
    pub(crate) interpretation: Option<(String, Structure)>,
    pub(crate) exportable: Exportable,
}

impl Session {
    pub fn new(language: &'static dyn Language, disk: Disk) -> Session {
        Session {
            language,
            terms: Terms::default(),
            kb: KnowledgeBase::default(),
            settings: Settings::default(),
            watch: Watch::default(),
            files: Files::on(disk),
            has_quit: false,
            floors: Vec::new(),
            journal: None,
            scripts: Scripts::default(),
            cache: EngineCache::default(),
            asking: Asking::default(),
            interpretation: None,
            exportable: Exportable::default(),
        }
    }

    /// A new session with the same language, file system, right to write, clock and interrupt.
    pub(crate) fn empty_copy(&self) -> Session {
        let mut copy = Session::new(self.language, self.files.disk);
        (copy.watch, copy.files.scripts_may) = (self.watch.clone(), self.files.scripts_may);
        copy.settings.has_files = self.settings.has_files;
        copy
    }

    pub fn wording(&self) -> Wording<'_> {
        Wording { kb: &self.kb, terms: &self.terms, limits: self.settings.limits }
    }

    /// What an engine works in, with the limits counted from now.
    pub fn context(&mut self) -> Context<'_> {
        self.context_within(&self.budget())
    }

    pub(crate) fn context_within(&mut self, budget: &Budget) -> Context<'_> {
        Context { budget: budget.clone(), terms: &mut self.terms, kb: &self.kb, cache: &mut self.cache }
    }

    /// The limits for work that begins now.
    pub fn budget(&self) -> Budget {
        Budget::new(self.settings.limits, self.watch.clone())
    }
}

//! Keeping a session file current: each change is appended to it before it is acknowledged.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::format::{Change, Snapshot, journal_start};
use super::spelled;
use crate::host::{Access, Bytes, File, Readers, Revision, Writing, folder_of};
use crate::kb::{ClauseNumber, Declaration, Difference, Extent, Origin, Tracker};
use crate::logic::NotationChange;
use crate::outcome::{Done, Host, Outcome, Problem, counted};
use crate::session::Session;
use crate::session::disk::{self, Disk};
use crate::session::settings::Settings;

#[derive(Default)]
pub struct Journal {
    pub(super) path: PathBuf,
    /// Locked for as long as it is kept. Absent until there is something to keep.
    file: Option<Box<dyn File>>,
    /// How ponens left the file, which shows whether another program has written to it since.
    revision: Option<Revision>,
    /// Whether the user named it, so that a change which cannot be kept is refused.
    is_required: bool,
    flush: Flush,
    tracker: Tracker,
    /// The settings and the next clause number that the file has.
    state: Option<(Settings, ClauseNumber)>,
    snapshot_bytes: usize,
    journal_bytes: usize,
    /// Whether the file is as the tracker knows it, so that a change can be appended to it.
    is_appendable: bool,
    /// Whether this run has kept any change.
    has_changes: bool,
    /// Whether clauses have changed their origin, which only a new snapshot can say.
    has_new_origins: bool,
    pub(crate) guard: Option<Guard>,
}

/// When ponens waits until what it has written is on the disk.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Flush {
    EachChange,
    #[default]
    OnLeaving,
}

/// When the journal is folded into a new snapshot.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fold {
    Now,
    IfNeeded,
}

/// What the session held when a file began to run. If the file removes any of that, the session is backed up.
pub(crate) struct Guard {
    extent: Extent,
    /// The files that have been loaded again, and so have replaced their own clauses.
    reloaded: Vec<Origin>,
}

impl Journal {
    /// Whether another program has replaced, removed or written to the file.
    fn is_disturbed(&self) -> bool {
        self.file
            .as_ref()
            .is_some_and(|file| !file.is_at(&self.path) || file.revision().ok() != self.revision)
    }

    fn append(&mut self, line: &str) -> io::Result<()> {
        let Some(file) = &mut self.file else { return Ok(()) };
        let done = file.append(line.as_bytes());
        let done = done.and_then(|()| if self.flush == Flush::EachChange { file.sync() } else { Ok(()) });
        if let (Err(_), Some(before)) = (&done, self.revision) {
            // If this fails too, the reader drops the torn line.
            let _ = file.truncate(before.length);
        }
        (self.revision, self.is_appendable) = (file.revision().ok(), done.is_ok());
        self.journal_bytes += line.len();
        done
    }
}

/// A session file that is locked, if there is one, and its contents.
type Held = (Option<Box<dyn File>>, Vec<u8>);

pub(super) fn hold(disk: Disk, path: &Path, access: Access, most: Option<Bytes>) -> Result<Held, Problem> {
    disk.check_ordinary(path)?;
    let mut file = match disk.0.open(path, access) {
        Ok(file) => file,
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok((None, Vec::new())),
        Err(error) => return Err(disk::failed("write", path, &error)),
    };
    // Its holder may have put a new file in its place between the opening and the locking.
    if !file.lock() || !file.is_at(path) {
        return Err(Problem::new(format!("{} is in use by another ponens process", disk::shown(path)))
            .hint("leave that one first; or type :save COPY.ron there, and open the copy"));
    }
    let bytes = disk::read_file(&mut *file, path, most)?;
    Ok((Some(file), bytes))
}

impl Session {
    /// Opens or creates the session file at `path`, and keeps it current from now on.
    pub fn open_session(&mut self, host: &mut dyn Host, path: &Path, flush: Flush) -> Done {
        let (file, bytes) = hold(self.files.disk, path, Access::ReadAndAppend, self.settings.limits.memory)?;
        self.files.disk.0.sweep(folder_of(path));
        let revision = file.as_ref().and_then(|file| file.revision().ok());
        let mut journal =
            Journal { path: path.to_owned(), file, revision, is_required: true, flush, ..Journal::default() };
        if bytes.is_empty() {
            self.journal = Some(journal);
            return self.write_changes(host, Fold::Now).inspect_err(|_| self.journal = None);
        }
        if let Ok(text) = std::str::from_utf8(&bytes) {
            journal.snapshot_bytes = journal_start(text);
            journal.journal_bytes = text.len() - journal.snapshot_bytes;
            journal.is_appendable = text.ends_with('\n') && !text.contains('\0');
        }
        let snapshot = Snapshot::read(bytes, path)?;
        self.as_one_change(host, String::new(), |session, host| session.restore(host, snapshot, path))?;
        self.kb.forget_history();
        journal.tracker.catch_up(&self.kb);
        journal.state = Some((self.settings.clone(), self.kb.next_number()));
        self.journal = Some(journal);
        let clauses = counted(self.kb.len(), "clause");
        host.show(&Outcome::notice(format!("resumed {clauses} from {}", disk::shown(path))));
        Ok(())
    }

    /// Whether someone else has changed the session file since this session last wrote it.
    #[cfg(feature = "web")]
    pub fn is_behind_its_file(&self) -> bool {
        self.journal.as_ref().is_some_and(Journal::is_disturbed)
    }

    /// Keeps a terminal session in a new file from its first change on, for as long as that can be done.
    pub fn keep_if_possible(&mut self, path: &Path) {
        self.journal =
            Some(Journal { path: path.to_owned(), flush: Flush::EachChange, ..Journal::default() });
    }

    /// Runs `work`, whose commands come from a file that may be someone else's, under a [`Guard`].
    pub(crate) fn guarding<T>(&mut self, work: impl FnOnce(&mut Session) -> T) -> T {
        let Some(journal) = self.journal.as_mut().filter(|journal| journal.guard.is_none()) else {
            return work(self);
        };
        journal.guard = Some(Guard { extent: journal.tracker.extent(), reloaded: Vec::new() });
        let result = work(self);
        self.journal.iter_mut().for_each(|journal| journal.guard = None);
        result
    }

    pub(crate) fn note_reloaded(&mut self, origin: Origin) {
        self.journal
            .iter_mut()
            .flat_map(|journal| &mut journal.guard)
            .for_each(|guard| guard.reloaded.push(origin));
    }

    pub(crate) fn note_origins_changed(&mut self) {
        self.journal.iter_mut().for_each(|journal| journal.has_new_origins = true);
    }

    /// Brings the session file, if there is one, up to date.
    pub(crate) fn keep(&mut self, host: &mut dyn Host) -> Done {
        match self.write_changes(host, Fold::IfNeeded) {
            Err(problem) if self.journal.take_if(|journal| !journal.is_required).is_some() => {
                let warning = Problem::new(format!("this session is not being kept: {problem}"));
                host.show(&Outcome::Warning(warning.hint("to keep your work, :save it in a file")));
                Ok(())
            }
            done => done.map_err(|problem| {
                problem.hint("the file holds all that was acknowledged; :save FILE.ron writes elsewhere")
            }),
        }
    }

    pub(super) fn write_changes(&mut self, host: &mut dyn Host, fold: Fold) -> Done {
        const LARGE: usize = 1000;
        let Some(journal) = &mut self.journal else { return Ok(()) };
        let difference = journal.tracker.catch_up(&self.kb);
        let next = self.kb.next_number();
        let (old_settings, old_next) = journal.state.replace((self.settings.clone(), next)).unzip();
        let settings = (old_settings.as_ref() != Some(&self.settings)).then(|| spelled(&self.settings));
        let must_fold = fold == Fold::Now || journal.has_new_origins && journal.file.is_some();
        let is_unchanged = difference.size() == 0
            && (journal.file.is_none() || settings.is_none() && old_next == Some(next));
        journal.has_changes |= !is_unchanged;
        // At a terminal, any command restores a file that has lost what was acknowledged.
        let looks = !is_unchanged || must_fold || journal.has_changes && journal.flush == Flush::EachChange;
        let is_disturbed = looks && journal.is_disturbed();
        if is_unchanged && !must_fold && !is_disturbed {
            return Ok(());
        }
        if is_disturbed {
            let name = disk::shown(&journal.path);
            let warning =
                format!("another program has changed {name}, so this session is written to it afresh");
            host.show(&Outcome::Warning(Problem::new(warning)));
        }
        let is_breached = |guard: &Guard| {
            difference.origins_lost(&self.kb, guard.extent).any(|origin| !guard.reloaded.contains(&origin))
        };
        let may_lose = is_disturbed || journal.guard.as_ref().is_some_and(is_breached);
        // The journal names a declaration by its text, which is ambiguous for all but replies.
        let is_ambiguous = |&id| !matches!(self.kb.declaration(id), Declaration::Reply { .. });
        // A negation is spelled differently once `~` is the program's own.
        let respells =
            |&id| matches!(self.kb.declaration(id), Declaration::Notation(NotationChange::OwnNegation(_)));
        let can_append = journal.is_appendable
            && difference.size() <= LARGE.max(self.kb.len() / 2)
            && !difference.undeclared.iter().any(is_ambiguous)
            && !difference.declared.iter().any(respells);
        let path = journal.path.clone();
        if must_fold || may_lose || !can_append {
            return self.write_snapshot(host, &path, may_lose);
        }
        let line = self.change(&path, &difference, settings).to_line()?;
        let appended = self.journal.as_mut().map_or(Ok(()), |journal| journal.append(&line));
        appended.map_err(|error| disk::failed("write", &path, &error))
    }

    fn change(
        &self,
        path: &Path,
        difference: &Difference,
        settings: Option<BTreeMap<String, String>>,
    ) -> Change {
        let mut remove = self.parts(path, &difference.retracted, &difference.undeclared);
        remove.iter_mut().flat_map(|part| &mut part.clauses).for_each(|clause| clause.1.clear());
        let add = self.parts(path, &difference.told, &difference.declared);
        Change { remove, add, settings, next: self.kb.next_number() }
    }

    /// Replaces the kept file by a snapshot of the session as it is now. If that `may_lose` what the user has not
    /// given up, the old file is backed up.
    fn write_snapshot(&mut self, host: &mut dyn Host, path: &Path, may_lose: bool) -> Done {
        let (text, disk) = (self.snapshot_text(path)?, self.files.disk);
        let Some(journal) = &mut self.journal else { return Ok(()) };
        journal.is_appendable = false;
        if !journal.is_required {
            // A failure shows itself in the writing.
            let _ = disk.0.create_private_folder(folder_of(path));
        }
        let how = Writing { may_replace: journal.file.is_some(), readers: Readers::Owner };
        let mut old = (None, Vec::new());
        if may_lose {
            // Until the snapshot is written, the file counts as disturbed, so that another try backs it up too.
            journal.revision = None;
            let _ = journal.file.as_ref().map(|file| file.unlock());
            old = hold(disk, path, Access::Read, None)?;
        }
        let (file, is_backed_up) = self.replace(host, path, old.1, &text, how)?;
        let Some(journal) = &mut self.journal else { return Ok(()) };
        if let Some(guard) = journal.guard.as_mut().filter(|_| is_backed_up) {
            // The backup has all that was guarded.
            guard.extent = Extent::default();
        }
        (journal.revision, journal.file) = (file.revision().ok(), Some(file));
        (journal.snapshot_bytes, journal.journal_bytes) = (text.len(), 0);
        (journal.is_appendable, journal.has_new_origins) = (true, false);
        Ok(())
    }

    /// Folds the journal into the snapshot, unless it is a small part of a large file.
    /// Returns whether there is a file to resume from.
    pub fn close(&mut self, host: &mut dyn Host) -> bool {
        const QUICKLY_WRITTEN: usize = 1 << 20;
        while self.return_from_lesson() {}
        let Some(journal) = &self.journal else { return false };
        let Some(file) = &journal.file else { return false };
        let flushed = file.sync();
        let is_worth_it =
            journal.snapshot_bytes < QUICKLY_WRITTEN.max(journal.journal_bytes.saturating_mul(8));
        if journal.is_disturbed() || flushed.is_err() {
            if journal.has_changes {
                let done = self.write_changes(host, Fold::Now);
                Session::report(host, done);
            }
        } else if journal.journal_bytes > 0 && is_worth_it {
            // The journal holds everything already, so a failure here loses nothing.
            let _ = self.write_changes(host, Fold::Now);
        }
        self.journal.take().is_some()
    }
}

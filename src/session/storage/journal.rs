//! Keeping a session file current: each change is appended to it before it is acknowledged.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::format::Change;
use super::{read, spelled};
use crate::host::{Access, Existing, File, folder_of};
use crate::kb::{ClauseNumber, Tracker};
use crate::outcome::{Done, Host, Outcome, Problem, counted};
use crate::session::Session;
use crate::session::disk::{self, Disk};
use crate::session::settings::Settings;

pub struct Journal {
    path: PathBuf,
    /// Locked for as long as it is kept. Absent until there is something to keep.
    file: Option<Box<dyn File>>,
    /// Whether the user named it, so that a change which cannot be kept is refused.
    is_required: bool,
    tracker: Tracker,
    settings: Settings,
    next: ClauseNumber,
    snapshot_bytes: u64,
    journal_bytes: u64,
    /// Whether the file may differ from what the tracker knows, so that only a new snapshot will do.
    is_stale: bool,
}

impl Journal {
    pub fn is_at(&self, disk: Disk, path: &Path) -> bool {
        disk.identity(&self.path) == disk.identity(path)
    }

    fn append(&mut self, line: &str) -> Done {
        let Some(file) = &mut self.file else { return Ok(()) };
        let length = file.length().map_err(|error| disk::failed("write", &self.path, &error))?;
        if let Err(error) = file.write_all(line.as_bytes()) {
            // If this fails too, the reader drops the torn line.
            let _ = file.truncate(length);
            self.is_stale = true;
            return Err(disk::failed("write", &self.path, &error));
        }
        self.journal_bytes += line.len() as u64;
        Ok(())
    }
}

/// Opens and locks a session file, if there is one.
pub(super) fn hold(disk: Disk, path: &Path, access: Access) -> Result<Option<Box<dyn File>>, Problem> {
    disk.check_ordinary(path)?;
    let file = match disk.0.open(path, access) {
        Ok(file) => file,
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        Err(error) => return Err(disk::failed("write", path, &error)),
    };
    if !file.lock(path) {
        return Err(Problem::new(format!("{} is in use by another ponens process", disk::shown(path)))
            .hint(format!("leave that one first; or, to work on a copy, run ponens {}", disk::shown(path))));
    }
    Ok(Some(file))
}

impl Session {
    /// Opens or creates the session file at `path`, and keeps it current from now on.
    pub fn open_session(&mut self, host: &mut dyn Host, path: &Path) -> Done {
        let mut file = hold(self.files.disk, path, Access::ReadAndAppend)?;
        let filled =
            file.as_mut().and_then(|file| Some((file.length().ok()?.0, file))).filter(|file| file.0 > 0);
        let Some((length, open)) = filled else {
            self.journal = Some(self.new_journal(path, file, true));
            return self.rewrite_journal().inspect_err(|_| self.journal = None);
        };
        let found = read(disk::read_file(&mut **open, path, self.settings.limits.memory)?, path)?;
        self.restore(host, found.snapshot, path, 0)?;
        self.kb.forget_history();
        let mut journal = self.new_journal(path, file, true);
        journal.tracker.catch_up(&self.kb);
        (journal.snapshot_bytes, journal.journal_bytes) =
            (found.snapshot_bytes, length.saturating_sub(found.snapshot_bytes));
        journal.is_stale = !found.is_appendable;
        self.journal = Some(journal);
        host.show(&Outcome::notice(format!(
            "resumed {} from {}",
            counted(self.kb.len(), "clause"),
            disk::shown(path)
        )));
        Ok(())
    }

    /// Keeps the session in a new file from its first change on, for as long as that can be done.
    pub fn keep_if_possible(&mut self, path: &Path) {
        self.journal = Some(self.new_journal(path, None, false));
    }

    fn new_journal(&self, path: &Path, file: Option<Box<dyn File>>, is_required: bool) -> Journal {
        Journal {
            path: path.to_owned(),
            file,
            is_required,
            tracker: Tracker::default(),
            settings: self.settings.clone(),
            next: self.kb.next_number(),
            snapshot_bytes: 0,
            journal_bytes: 0,
            is_stale: true,
        }
    }

    /// Brings the session file, if there is one, up to date.
    pub(crate) fn keep(&mut self, host: &mut dyn Host) -> Done {
        match self.write_changes() {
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

    /// Writes the session file anew, after a change that the journal cannot express.
    pub(crate) fn rewrite_journal_if_open(&mut self) -> Done {
        if self.journal.as_ref().is_some_and(|journal| journal.file.is_some()) {
            self.rewrite_journal()
        } else {
            Ok(())
        }
    }

    fn write_changes(&mut self) -> Done {
        const LARGE: usize = 1000;
        let Some(journal) = &mut self.journal else { return Ok(()) };
        let difference = journal.tracker.catch_up(&self.kb);
        let settings = (journal.settings != self.settings).then(|| spelled(&self.settings));
        let next = self.kb.next_number();
        if difference.size() == 0 && (journal.file.is_none() || settings.is_none() && journal.next == next) {
            return Ok(());
        }
        (journal.settings, journal.next) = (self.settings.clone(), next);
        if journal.is_stale || difference.size() > LARGE.max(self.kb.len() / 2) {
            return self.rewrite_journal();
        }
        let path = journal.path.clone();
        let mut remove = self.parts(&path, &difference.retracted, &difference.undeclared);
        remove.iter_mut().flat_map(|part| &mut part.clauses).for_each(|clause| clause.1.clear());
        let add = self.parts(&path, &difference.told, &difference.declared);
        let line = Change { remove, add, settings, next }.to_line()?;
        self.journal.as_mut().map_or(Ok(()), |journal| journal.append(&line))
    }

    /// Replaces the kept file by a snapshot of the session as it is now.
    pub(super) fn rewrite_journal(&mut self) -> Done {
        let Some(mut journal) = self.journal.take() else { return Ok(()) };
        journal.is_stale = true;
        let done = self.snapshot_text(&journal.path).and_then(|text| {
            let existing = if journal.file.is_some() { Existing::Replace } else { Existing::Refuse };
            if !journal.is_required {
                // A failure shows itself in the writing.
                let _ = self.files.disk.0.create_folder(folder_of(&journal.path));
            }
            journal.file = Some(self.files.disk.write_whole(&journal.path, text.as_bytes(), existing)?);
            journal.tracker.catch_up(&self.kb);
            (journal.settings, journal.next) = (self.settings.clone(), self.kb.next_number());
            (journal.snapshot_bytes, journal.journal_bytes, journal.is_stale) = (text.len() as u64, 0, false);
            Ok(())
        });
        self.journal = Some(journal);
        done
    }

    /// Folds the journal into the snapshot, unless it is a small part of a large file.
    /// Returns whether there is a file to resume from.
    pub fn close(&mut self) -> bool {
        const QUICKLY_WRITTEN: u64 = 1 << 20;
        while self.return_from_lesson() {}
        let Some(journal) = self.journal.as_ref().filter(|journal| journal.file.is_some()) else {
            return false;
        };
        let is_worth_it = journal.snapshot_bytes < QUICKLY_WRITTEN.max(journal.journal_bytes * 8);
        // The journal holds everything already, so a failure here loses nothing.
        if journal.journal_bytes > 0 && is_worth_it {
            let _ = self.rewrite_journal();
        } else if let Some(file) = &journal.file {
            let _ = file.sync();
        }
        self.journal.take().is_some()
    }
}

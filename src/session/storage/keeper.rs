//! Keeping a session file current: each change is appended to it before it is acknowledged.

use std::fs::{File, TryLockError};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::format::Change;
use super::{read, spelled};
use crate::commands::table::Done;
use crate::kb::{ClauseNumber, Tracker};
use crate::outcome::counted;
use crate::outcome::{Outcome, Problem};
use crate::session::disk::{self, Existing};
use crate::session::files::identity;
use crate::session::settings::Settings;
use crate::session::{Host, Session};

pub struct Keeper {
    path: PathBuf,
    /// Locked for as long as it is kept. Absent until there is something to keep.
    file: Option<File>,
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

impl Keeper {
    pub fn is_at(&self, path: &Path) -> bool {
        identity(&self.path) == identity(path)
    }

    fn append(&mut self, line: &str) -> Done {
        let Some(file) = &mut self.file else { return Ok(()) };
        let length = file.metadata().map_err(|error| disk::failed("write", &self.path, &error))?.len();
        if let Err(error) = file.write_all(line.as_bytes()) {
            // If this fails too, the reader drops the torn line.
            let _ = file.set_len(length);
            self.is_stale = true;
            return Err(disk::failed("write", &self.path, &error));
        }
        self.journal_bytes += line.len() as u64;
        Ok(())
    }
}

/// Opens and locks a session file, if there is one.
pub(super) fn hold(path: &Path, to_append: bool) -> Result<Option<File>, Problem> {
    if path.exists() && !path.is_file() {
        return Err(disk::cannot(
            "write",
            path,
            if path.is_dir() { "it is a folder" } else { "it is not an ordinary file" },
        ));
    }
    let file = match File::options().read(true).append(to_append).open(path) {
        Ok(file) => file,
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        Err(error) => return Err(disk::failed("write", path, &error)),
    };
    // Its keeper may have put a new snapshot in its place between the opening and the locking.
    let is_replaced = || file.try_clone().and_then(Handle::from_file).ok() != Handle::from_path(path).ok();
    if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) || is_replaced() {
        return Err(Problem::new(format!("{} is in use by another ponens process", disk::shown(path)))
            .hint(format!("leave that one first; or, to work on a copy, run ponens {}", disk::shown(path))));
    }
    Ok(Some(file))
}

impl Session {
    /// Opens or creates the session file at `path`, and keeps it current from now on.
    pub fn open_session(&mut self, host: &mut dyn Host, path: &Path) -> Done {
        let file = hold(path, true)?;
        let filled = file
            .as_ref()
            .and_then(|file| Some((file, file.metadata().ok()?.len())))
            .filter(|file| file.1 > 0);
        let Some((open, length)) = filled else {
            self.keeper = Some(self.new_keeper(path, file, true));
            return self.rewrite_kept().inspect_err(|_| self.keeper = None);
        };
        let found = read(disk::read_file(open, path, self.settings.limits.memory)?, path)?;
        self.restore(host, found.snapshot, path, 0)?;
        self.kb.forget_history();
        let mut keeper = self.new_keeper(path, file, true);
        keeper.tracker.catch_up(&self.kb);
        (keeper.snapshot_bytes, keeper.journal_bytes) =
            (found.snapshot_bytes, length.saturating_sub(found.snapshot_bytes));
        keeper.is_stale = !found.is_tidy;
        self.keeper = Some(keeper);
        host.show(&Outcome::notice(format!(
            "resumed {} from {}",
            counted(self.kb.len(), "clause"),
            disk::shown(path)
        )));
        Ok(())
    }

    /// Keeps the session in a new file from its first change on, for as long as that can be done.
    pub fn keep_if_possible(&mut self, path: &Path) {
        self.keeper = Some(self.new_keeper(path, None, false));
    }

    fn new_keeper(&self, path: &Path, file: Option<File>, is_required: bool) -> Keeper {
        Keeper {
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
            Err(problem) if self.keeper.take_if(|keeper| !keeper.is_required).is_some() => {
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
    pub(crate) fn keep_afresh(&mut self) -> Done {
        if self.keeper.as_ref().is_some_and(|keeper| keeper.file.is_some()) {
            self.rewrite_kept()
        } else {
            Ok(())
        }
    }

    fn write_changes(&mut self) -> Done {
        const LARGE: usize = 1000;
        let Some(keeper) = &mut self.keeper else { return Ok(()) };
        let difference = keeper.tracker.catch_up(&self.kb);
        let settings = (keeper.settings != self.settings).then(|| spelled(&self.settings));
        let next = self.kb.next_number();
        if difference.size() == 0 && (keeper.file.is_none() || settings.is_none() && keeper.next == next) {
            return Ok(());
        }
        (keeper.settings, keeper.next) = (self.settings.clone(), next);
        if keeper.is_stale || difference.size() > LARGE.max(self.kb.len() / 2) {
            return self.rewrite_kept();
        }
        let path = keeper.path.clone();
        let mut remove = self.parts(&path, &difference.retracted, &difference.undeclared);
        remove.iter_mut().flat_map(|part| &mut part.clauses).for_each(|clause| clause.1.clear());
        let add = self.parts(&path, &difference.told, &difference.declared);
        let line = Change { remove, add, settings, next }.to_line()?;
        self.keeper.as_mut().map_or(Ok(()), |keeper| keeper.append(&line))
    }

    /// Replaces the kept file by a snapshot of the session as it is now.
    pub(super) fn rewrite_kept(&mut self) -> Done {
        let Some(mut keeper) = self.keeper.take() else { return Ok(()) };
        keeper.is_stale = true;
        let done = self.snapshot_text(&keeper.path).and_then(|text| {
            let existing = if keeper.file.is_some() { Existing::Replace } else { Existing::Refuse };
            if !keeper.is_required {
                // A failure shows itself in the writing.
                let _ = std::fs::create_dir_all(disk::folder_of(&keeper.path));
            }
            keeper.file = Some(disk::write_whole(&keeper.path, text.as_bytes(), existing)?);
            keeper.tracker.catch_up(&self.kb);
            (keeper.settings, keeper.next) = (self.settings.clone(), self.kb.next_number());
            (keeper.snapshot_bytes, keeper.journal_bytes, keeper.is_stale) = (text.len() as u64, 0, false);
            Ok(())
        });
        self.keeper = Some(keeper);
        done
    }

    /// Folds the journal into the snapshot, unless it is a small part of a large file.
    /// Returns whether there is a file to resume from.
    pub fn close(&mut self) -> bool {
        const QUICKLY_WRITTEN: u64 = 1 << 20;
        while self.take_up_again() {}
        let Some(keeper) = self.keeper.as_ref().filter(|keeper| keeper.file.is_some()) else { return false };
        let is_worth_it = keeper.snapshot_bytes < QUICKLY_WRITTEN.max(keeper.journal_bytes * 8);
        // The journal holds everything already, so a failure here loses nothing.
        if keeper.journal_bytes > 0 && is_worth_it {
            let _ = self.rewrite_kept();
        } else if let Some(file) = &keeper.file {
            let _ = file.sync_all();
        }
        self.keeper.take().is_some()
    }
}

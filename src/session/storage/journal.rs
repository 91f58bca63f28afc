//! Keeping a session file current: each change is appended to it before it is acknowledged.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::format::{Change, Snapshot, journal_start};
use super::spelled;
use crate::host::{Access, Existing, File, folder_of};
use crate::kb::{ClauseNumber, Tracker};
use crate::outcome::{Done, Host, Outcome, Problem, counted};
use crate::session::Session;
use crate::session::disk::{self, Disk};
use crate::session::settings::Settings;

#[derive(Default)]
pub struct Journal {
    pub(super) path: PathBuf,
    /// Locked for as long as it is kept. Absent until there is something to keep.
    file: Option<Box<dyn File>>,
    /// Whether the user named it, so that a change which cannot be kept is refused.
    is_required: bool,
    tracker: Tracker,
    /// The settings and the next clause number that the file has.
    state: Option<(Settings, ClauseNumber)>,
    snapshot_bytes: usize,
    journal_bytes: usize,
    /// Whether the file is as the tracker knows it, so that a change can be appended to it.
    is_appendable: bool,
}

impl Journal {
    fn append(&mut self, line: &str) -> Done {
        let Some(file) = &mut self.file else { return Ok(()) };
        let length = file.length().map_err(|error| disk::failed("write", &self.path, &error))?;
        if let Err(error) = file.write_all(line.as_bytes()) {
            // If this fails too, the reader drops the torn line.
            let _ = file.truncate(length);
            self.is_appendable = false;
            return Err(disk::failed("write", &self.path, &error));
        }
        self.journal_bytes += line.len();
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
        let most = self.settings.limits.memory;
        let bytes = file.as_mut().map_or(Ok(Vec::new()), |file| disk::read_file(&mut **file, path, most))?;
        let mut journal = Journal { path: path.to_owned(), file, is_required: true, ..Journal::default() };
        if bytes.is_empty() {
            self.journal = Some(journal);
            return self.rewrite_journal().inspect_err(|_| self.journal = None);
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

    /// Keeps the session in a new file from its first change on, for as long as that can be done.
    pub fn keep_if_possible(&mut self, path: &Path) {
        self.journal = Some(Journal { path: path.to_owned(), ..Journal::default() });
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
        let is_open = self.journal.as_ref().is_some_and(|journal| journal.file.is_some());
        if is_open { self.rewrite_journal() } else { Ok(()) }
    }

    fn write_changes(&mut self) -> Done {
        const LARGE: usize = 1000;
        let Some(journal) = &mut self.journal else { return Ok(()) };
        let difference = journal.tracker.catch_up(&self.kb);
        let next = self.kb.next_number();
        let (old_settings, old_next) = journal.state.replace((self.settings.clone(), next)).unzip();
        let settings = (old_settings.as_ref() != Some(&self.settings)).then(|| spelled(&self.settings));
        if difference.size() == 0 && (journal.file.is_none() || settings.is_none() && old_next == Some(next))
        {
            return Ok(());
        }
        if !journal.is_appendable || difference.size() > LARGE.max(self.kb.len() / 2) {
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
        journal.is_appendable = false;
        let done = self.snapshot_text(&journal.path).and_then(|text| {
            let existing = if journal.file.is_some() { Existing::Replace } else { Existing::Refuse };
            if !journal.is_required {
                // A failure shows itself in the writing.
                let _ = self.files.disk.0.create_folder(folder_of(&journal.path));
            }
            journal.file = Some(self.files.disk.write_whole(&journal.path, text.as_bytes(), existing)?);
            journal.tracker.catch_up(&self.kb);
            journal.state = Some((self.settings.clone(), self.kb.next_number()));
            (journal.snapshot_bytes, journal.journal_bytes, journal.is_appendable) = (text.len(), 0, true);
            Ok(())
        });
        self.journal = Some(journal);
        done
    }

    /// Folds the journal into the snapshot, unless it is a small part of a large file.
    /// Returns whether there is a file to resume from.
    pub fn close(&mut self) -> bool {
        const QUICKLY_WRITTEN: usize = 1 << 20;
        while self.return_from_lesson() {}
        let Some(journal) = self.journal.as_ref().filter(|journal| journal.file.is_some()) else {
            return false;
        };
        let is_worth_it =
            journal.snapshot_bytes < QUICKLY_WRITTEN.max(journal.journal_bytes.saturating_mul(8));
        // The journal holds everything already, so a failure here loses nothing.
        if journal.journal_bytes > 0 && is_worth_it {
            let _ = self.rewrite_journal();
        } else if let Some(file) = &journal.file {
            let _ = file.sync();
        }
        self.journal.take().is_some()
    }
}

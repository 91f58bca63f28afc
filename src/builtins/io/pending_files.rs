//! What a program has done to files, until a session saves it. The program sees the real files through these changes,
//! so a search whose changes are never saved behaves the same, and has no effect.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::builtins::Exception;
use crate::host::{FileKind, Refusal, Sandbox, normalised};

/// What becomes of the contents that a file has on the disk.
#[derive(Clone, PartialEq, Eq)]
pub enum Edit {
    Append,
    Replace,
    /// They are replaced by those of this file, which is being renamed.
    MoveFrom(PathBuf),
    Delete,
    /// They have been saved under another name.
    MoveAway,
}

#[derive(Clone)]
pub struct FileChange {
    pub edit: Edit,
    pub bytes: Rc<Vec<u8>>,
    /// False while the file has only been opened. A slip before the first write then costs nothing.
    is_due: bool,
}

#[derive(Clone, Default)]
pub struct PendingFiles {
    /// Absent where a program sees no real file.
    pub sandbox: Option<Sandbox>,
    changes: BTreeMap<PathBuf, FileChange>,
    /// How the saving that a goal waits for has ended.
    saved: Option<Result<(), String>>,
    /// What this query has written, saved or not. It counts as memory, so that a loop cannot fill the disk.
    pub(super) written: usize,
}

impl PendingFiles {
    /// The changes to carry out now. The file that one is renamed to has been saved before it is moved away.
    pub fn take_due(&mut self) -> Vec<(PathBuf, FileChange)> {
        self.changes.extract_if(.., |_, change| change.is_due).collect()
    }

    pub fn has_changes(&self) -> bool {
        self.changes.values().any(|change| change.is_due)
    }

    /// Lets the goal that asked for the saving go on.
    pub fn report_saving(&mut self, result: Result<(), String>) {
        self.saved = Some(result);
    }

    /// For a goal that must not end before the changes are saved. The inner error says why they could not be.
    pub(super) fn require_saved(&mut self) -> Result<Result<(), String>, Exception> {
        self.saved.take().or(self.sandbox.is_none().then_some(Ok(()))).ok_or(Exception::NeedsSaving)
    }

    /// What a program has written under this name, where it sees no real file.
    pub fn in_memory(&self, name: &Path) -> Option<&[u8]> {
        let path = normalised(name);
        let is_there = self.sandbox.is_none() && self.kind(&path) == Some(FileKind::File);
        self.change(&path).filter(|_| is_there).map(|change| change.bytes.as_slice())
    }

    pub(super) fn change(&self, path: &Path) -> Option<&FileChange> {
        self.changes.get(path)
    }

    /// The file that a name means. One that is to be replaced is never sought beside the program.
    pub(super) fn find(&self, name: &Path, is_replaced: bool) -> Result<PathBuf, Refusal> {
        let Some(sandbox) = &self.sandbox else { return Ok(normalised(name)) };
        let mut paths = sandbox.candidates(name).map(|path| sandbox.resolve(&path));
        let first = paths.next().unwrap_or(Err(Refusal::Outside));
        let exists = |path: &PathBuf| self.kind(path).is_some();
        if is_replaced || first.as_ref().is_ok_and(exists) {
            return first;
        }
        paths.flatten().find(exists).map_or(first, Ok)
    }

    pub(super) fn kind(&self, path: &Path) -> Option<FileKind> {
        match (self.change(path).map(|change| &change.edit), &self.sandbox) {
            (Some(Edit::Delete | Edit::MoveAway), _) => None,
            (Some(_), _) => Some(FileKind::File),
            (None, Some(sandbox)) => sandbox.kind(path),
            (None, None) => path.as_os_str().is_empty().then_some(FileKind::Folder),
        }
    }

    /// The sandbox, if the file still begins with what it has on the disk.
    pub(super) fn underneath(&self, path: &Path) -> Option<&Sandbox> {
        let is_kept = self.change(path).is_none_or(|change| change.edit == Edit::Append);
        self.sandbox.as_ref().filter(|sandbox| is_kept && sandbox.kind(path) == Some(FileKind::File))
    }

    /// What follows that.
    pub(super) fn added(&self, path: &Path) -> &[u8] {
        self.change(path).map_or(&[], |change| &change.bytes)
    }

    /// In alphabetical order.
    pub(super) fn names_in(&self, folder: &Path) -> Vec<String> {
        let mut names = self.sandbox.as_ref().map_or(Vec::new(), |sandbox| sandbox.names_in(folder));
        let changed = self.changes.keys().filter(|path| path.parent() == Some(folder));
        names.extend(changed.filter_map(|path| Some(path.file_name()?.to_string_lossy().into_owned())));
        names.retain(|name| self.kind(&folder.join(name)).is_some());
        names.sort();
        names.dedup();
        names
    }

    /// Opens a file for writing, at its end or from nothing.
    pub(super) fn begin(&mut self, path: &Path, appends: bool) {
        if !appends || self.kind(path).is_none() {
            self.set(path, Edit::Replace, Vec::new(), false);
        }
    }

    pub(super) fn set(&mut self, path: &Path, edit: Edit, bytes: Vec<u8>, is_due: bool) {
        self.written += bytes.len() + path.as_os_str().len() + size_of::<FileChange>();
        self.changes.insert(path.to_owned(), FileChange { edit, bytes: Rc::new(bytes), is_due });
    }

    /// What is written to a file that has been deleted goes nowhere.
    pub(super) fn append(&mut self, path: &Path, bytes: &[u8]) {
        self.written += bytes.len();
        match self.changes.get_mut(path) {
            Some(FileChange { edit: Edit::Delete | Edit::MoveAway, .. }) => {}
            Some(change) => {
                Rc::make_mut(&mut change.bytes).extend(bytes);
                change.is_due = true;
            }
            None if bytes.is_empty() => {}
            None => self.set(path, Edit::Append, bytes.to_vec(), true),
        }
    }

    /// Takes back the opening of a file that nothing was written to.
    pub(super) fn abandon(&mut self, path: &Path) {
        if self.change(path).is_some_and(|change| !change.is_due) {
            self.changes.remove(path);
        }
    }

    /// Saved files no longer count against the next query.
    pub fn restart(&mut self) {
        self.saved = None;
        self.written = self.changes.values().map(|change| change.bytes.len()).sum();
    }
}

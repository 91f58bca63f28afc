//! What ponens needs of a file system.

use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::Bytes;

pub trait FileSystem {
    /// What `path` leads to, following links.
    fn kind(&self, path: &Path) -> Option<FileKind>;

    fn open(&self, path: &Path, access: Access) -> io::Result<Box<dyn File>>;

    /// Writes a whole file atomically: whenever the process dies, `path` holds the old contents or the new.
    /// The file that it gives is open for appending, and was locked before it took its name.
    fn write_whole(&self, path: &Path, contents: &[u8], how: Writing) -> io::Result<Box<dyn File>>;

    /// Whether anything has this name, even a link that leads nowhere.
    fn is_taken(&self, path: &Path) -> bool {
        self.kind(path).is_some()
    }

    /// The absolute path of something that exists, with links resolved.
    fn canonical(&self, _path: &Path) -> Option<PathBuf> {
        None
    }

    /// The names of at most `most` entries of a folder.
    fn names_in(&self, _folder: &Path, _most: usize) -> Vec<String> {
        Vec::new()
    }

    /// Makes a folder that only its owner can enter.
    fn create_private_folder(&self, _folder: &Path) -> io::Result<()> {
        Ok(())
    }

    fn remove(&self, _path: &Path) -> io::Result<()> {
        Ok(())
    }

    /// Removes the temporary files that a killed process left in `folder`.
    fn sweep(&self, _folder: &Path) {}

    /// The folder that `~` stands for.
    fn home(&self) -> Option<PathBuf> {
        None
    }
}

/// An open file.
pub trait File: Read {
    fn append(&mut self, bytes: &[u8]) -> io::Result<()>;

    fn truncate(&self, length: Bytes) -> io::Result<()>;

    /// Waits until what was written is on the disk.
    fn sync(&self) -> io::Result<()>;

    /// Locks the file until it is dropped. False if another process holds it.
    fn lock(&self) -> bool;

    /// Whether `path` still leads to this file. An editor or git may have put another in its place.
    fn is_at(&self, path: &Path) -> bool;

    /// A value that changes whenever anyone writes to the file.
    fn revision(&self) -> io::Result<Revision>;

    fn unlock(&self) -> io::Result<()>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Revision {
    pub length: Bytes,
    /// Since some fixed moment.
    pub modified: Duration,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    File,
    Folder,
    /// A device or a pipe.
    Other,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    ReadAndAppend,
}

/// How a whole file is written. A file that is replaced keeps its permissions.
#[derive(Clone, Copy)]
pub struct Writing<'a> {
    pub may_replace: bool,
    pub readers: Readers<'a>,
}

/// Who may read a new file.
#[derive(Clone, Copy)]
pub enum Readers<'a> {
    Usual,
    Owner,
    /// Those who may read this other file.
    SameAs(&'a Path),
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A file system that is empty and cannot be written.
pub struct NoFiles;

impl FileSystem for NoFiles {
    fn kind(&self, _: &Path) -> Option<FileKind> {
        None
    }

    fn open(&self, _: &Path, _: Access) -> io::Result<Box<dyn File>> {
        Err(ErrorKind::NotFound.into())
    }

    fn write_whole(&self, _: &Path, _: &[u8], _: Writing) -> io::Result<Box<dyn File>> {
        Err(ErrorKind::ReadOnlyFilesystem.into())
    }
}

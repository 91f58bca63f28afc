//! What ponens needs of a file system.

use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use super::Bytes;

pub trait FileSystem {
    /// What `path` leads to, following links.
    fn kind(&self, path: &Path) -> Option<FileKind>;

    fn open(&self, path: &Path, access: Access) -> io::Result<Box<dyn File>>;

    /// Writes a whole file atomically: whenever the process dies, `path` holds the old contents or the new.
    /// The file that it gives is open for appending, and was locked before it took its name.
    fn write_whole(&self, path: &Path, contents: &[u8], existing: Existing) -> io::Result<Box<dyn File>>;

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

    fn create_folder(&self, _folder: &Path) -> io::Result<()> {
        Ok(())
    }

    /// The folder that `~` stands for.
    fn home(&self) -> Option<PathBuf> {
        None
    }
}

/// An open file. Writing appends to it.
pub trait File: Read + Write {
    fn length(&self) -> io::Result<Bytes>;

    fn truncate(&self, length: Bytes) -> io::Result<()>;

    /// Waits until what was written is on the disk.
    fn sync(&self) -> io::Result<()>;

    /// Locks the file until it is dropped. False if another process holds it, or has put a new file at `path`.
    fn lock(&self, path: &Path) -> bool;

    fn unlock(&self) -> io::Result<()>;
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

/// What to do where the file is there already.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Existing {
    Replace,
    Refuse,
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

    fn write_whole(&self, _: &Path, _: &[u8], _: Existing) -> io::Result<Box<dyn File>> {
        Err(ErrorKind::ReadOnlyFilesystem.into())
    }
}

//! The operating system's files.

use std::fs::{self, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::{Access, Bytes, Existing, File, FileKind, FileSystem, folder_of};

pub struct SystemFiles;

impl FileSystem for SystemFiles {
    fn kind(&self, path: &Path) -> Option<FileKind> {
        Some(match fs::metadata(path).ok()? {
            found if found.is_file() => FileKind::File,
            found if found.is_dir() => FileKind::Folder,
            _ => FileKind::Other,
        })
    }

    fn open(&self, path: &Path, access: Access) -> io::Result<Box<dyn File>> {
        Ok(Box::new(fs::File::options().read(true).append(access == Access::ReadAndAppend).open(path)?))
    }

    fn write_whole(&self, path: &Path, contents: &[u8], existing: Existing) -> io::Result<Box<dyn File>> {
        let permissions = fs::metadata(path).ok().map(|old| old.permissions());
        if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err(io::Error::other("it is read-only"));
        }
        // A link stays a link.
        let target = self.canonical(path).unwrap_or_else(|| path.to_owned());
        let create = |path: &Path| fs::File::options().read(true).append(true).create_new(true).open(path);
        let mut temporary =
            tempfile::Builder::new().prefix(".ponens-").make_in(folder_of(&target), create)?;
        temporary.as_file_mut().write_all(contents)?;
        if let Some(old) = permissions {
            temporary.as_file().set_permissions(old)?;
        }
        temporary.as_file().sync_all()?;
        // Some network drives have no locks, and a file is still worth writing there.
        let _ = temporary.as_file().try_lock();
        if existing == Existing::Refuse {
            return Ok(Box::new(temporary.persist_noclobber(&target)?));
        }
        // Unlike `persist`, this can replace a file that is open on Windows too.
        fs::rename(temporary.path(), &target)?;
        temporary.disable_cleanup(true);
        Ok(Box::new(temporary.into_file()))
    }

    fn is_taken(&self, path: &Path) -> bool {
        path.symlink_metadata().is_ok()
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok()
    }

    fn names_in(&self, folder: &Path, most: usize) -> Vec<String> {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten().take(most);
        entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect()
    }

    fn create_folder(&self, folder: &Path) -> io::Result<()> {
        fs::create_dir_all(folder)
    }

    fn home(&self) -> Option<PathBuf> {
        std::env::home_dir()
    }
}

impl File for fs::File {
    fn length(&self) -> io::Result<Bytes> {
        Ok(Bytes(self.metadata()?.len()))
    }

    fn truncate(&self, length: Bytes) -> io::Result<()> {
        self.set_len(length.0)
    }

    fn sync(&self) -> io::Result<()> {
        self.sync_all()
    }

    fn lock(&self, path: &Path) -> bool {
        // Its holder may have put a new file in its place between the opening and the locking.
        let is_current = || self.try_clone().and_then(Handle::from_file).ok() == Handle::from_path(path).ok();
        !matches!(self.try_lock(), Err(TryLockError::WouldBlock)) && is_current()
    }

    fn unlock(&self) -> io::Result<()> {
        fs::File::unlock(self)
    }
}

//! The operating system's files.

use std::fs::{self, TryLockError};
use std::io::{self, Read, Write};
#[cfg(unix)]
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use same_file::Handle;

use super::{
    Access, Bytes, File, FileKind, FileSystem, Readers, Revision, Writing, folder_of, wait_for_input,
};

/// What stands before and after the random part of a temporary file's name.
const TEMPORARY: (&str, &str) = (".ponens-", ".tmp");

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
        let mut options = fs::File::options();
        // Opening a named pipe would wait for its writer.
        #[cfg(unix)]
        options.custom_flags(nix::fcntl::OFlag::O_NONBLOCK.bits());
        let file = options.read(true).append(access == Access::ReadAndAppend).open(path)?;
        Ok(Box::new(SystemFile { is_stream: !file.metadata()?.is_file(), file }))
    }

    fn write_whole(&self, path: &Path, contents: &[u8], how: Writing) -> io::Result<Box<dyn File>> {
        let permissions_of = |path| fs::metadata(path).ok().map(|found| found.permissions());
        let permissions = match (permissions_of(path), how.readers) {
            (Some(old), _) if old.readonly() => return Err(io::Error::other("it is read-only")),
            (None, Readers::SameAs(other)) => permissions_of(other),
            #[cfg(unix)]
            (None, Readers::Owner) => Some(fs::Permissions::from_mode(0o600)),
            (old, _) => old,
        };
        let mut options = fs::File::options();
        options.read(true).append(true).create_new(true);
        #[cfg(unix)]
        options.mode(if permissions.is_some() { 0o600 } else { 0o666 });
        // A link stays a link.
        let target = self.canonical(path).unwrap_or_else(|| path.to_owned());
        let folder = folder_of(&target);
        self.sweep(folder);
        let mut temporary = tempfile::Builder::new()
            .prefix(TEMPORARY.0)
            .suffix(TEMPORARY.1)
            .make_in(folder, |path| options.open(path))?;
        // Some network drives have no locks or permissions, and a file is still worth writing there.
        let _ = temporary.as_file().try_lock();
        let _ = permissions.map(|permissions| temporary.as_file().set_permissions(permissions));
        temporary.as_file_mut().write_all(contents)?;
        temporary.as_file().sync_all()?;
        let file = if how.may_replace {
            // Unlike `persist`, this can replace a file that is open on Windows too.
            fs::rename(temporary.path(), &target)?;
            temporary.disable_cleanup(true);
            temporary.into_file()
        } else {
            temporary.persist_noclobber(&target)?
        };
        // The new name must outlast a power cut too. Not every system can open a folder.
        let _ = fs::File::open(folder).and_then(|folder| folder.sync_all());
        Ok(Box::new(SystemFile { file, is_stream: false }))
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        fs::remove_file(path)
    }

    fn sweep(&self, folder: &Path) {
        for name in self.names_in(folder, 100_000) {
            let path = folder.join(&name);
            if name.starts_with(TEMPORARY.0) && name.ends_with(TEMPORARY.1) && is_abandoned(&path) {
                // One that cannot be removed does no harm.
                let _ = fs::remove_file(path);
            }
        }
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

    fn create_private_folder(&self, folder: &Path) -> io::Result<()> {
        fs::create_dir_all(folder)?;
        #[cfg(unix)]
        fs::set_permissions(folder, fs::Permissions::from_mode(0o700))?;
        Ok(())
    }

    fn home(&self) -> Option<PathBuf> {
        std::env::home_dir()
    }
}

/// Whether no living process is writing this temporary file. Its writer locks it before the first byte.
fn is_abandoned(path: &Path) -> bool {
    let Some(found) = path.symlink_metadata().ok().filter(fs::Metadata::is_file) else { return false };
    let age = found.modified().ok().and_then(|time| time.elapsed().ok()).unwrap_or_default();
    match fs::File::open(path).map(|file| file.try_lock()) {
        Ok(Ok(())) => found.len() > 0 || age > Duration::from_secs(10),
        Ok(Err(TryLockError::Error(_))) => age > Duration::from_secs(24 * 60 * 60),
        Ok(Err(TryLockError::WouldBlock)) | Err(_) => false,
    }
}

struct SystemFile {
    file: fs::File,
    /// Whether it is a pipe or a device, for which a read may wait for ever.
    is_stream: bool,
}

impl Read for SystemFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.is_stream {
            wait_for_input(&self.file)?;
        }
        self.file.read(buffer)
    }
}

impl File for SystemFile {
    fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all(bytes)
    }

    fn truncate(&self, length: Bytes) -> io::Result<()> {
        self.file.set_len(length.0)
    }

    fn sync(&self) -> io::Result<()> {
        self.file.sync_all()
    }

    fn lock(&self) -> bool {
        !matches!(self.file.try_lock(), Err(TryLockError::WouldBlock))
    }

    fn is_at(&self, path: &Path) -> bool {
        path.is_file()
            && self.file.try_clone().and_then(Handle::from_file).ok() == Handle::from_path(path).ok()
    }

    fn revision(&self) -> io::Result<Revision> {
        let found = self.file.metadata()?;
        let modified =
            found.modified().ok().and_then(|time| time.duration_since(SystemTime::UNIX_EPOCH).ok());
        Ok(Revision { length: Bytes(found.len()), modified: modified.unwrap_or_default() })
    }

    fn unlock(&self) -> io::Result<()> {
        self.file.unlock()
    }
}

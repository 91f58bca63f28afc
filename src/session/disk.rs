//! Reading and writing files through the host, with each failure put into words.

use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use crate::host::{Access, Bytes, File, FileKind, FileSystem, NoFiles, Writing, folder_of};
use crate::outcome::Problem;
use crate::syntax::decode::{DecodeError, Decoded, decode};
use crate::syntax::{Dialect, abbreviate};

/// The file system that a session was given.
#[derive(Clone, Copy)]
pub struct Disk(pub &'static dyn FileSystem);

impl Default for Disk {
    fn default() -> Disk {
        Disk(&NoFiles)
    }
}

impl Disk {
    pub fn is_file(self, path: &Path) -> bool {
        self.0.kind(path) == Some(FileKind::File)
    }

    /// The one name of a file, whichever path leads to it, and whether or not it exists yet.
    pub fn identity(self, path: &Path) -> PathBuf {
        let in_folder = || Some(self.0.canonical(folder_of(path))?.join(path.file_name()?));
        self.0.canonical(path).or_else(in_folder).unwrap_or_else(|| path.to_owned())
    }

    /// `path` relative to the present folder, if it lies below that.
    pub fn nearby(self, path: &Path) -> &Path {
        path.strip_prefix(self.identity(Path::new("."))).unwrap_or(path)
    }

    /// The bytes of a file, unless it has more than `most`.
    pub fn read(self, path: &Path, most: Option<Bytes>) -> Result<Vec<u8>, Problem> {
        if self.0.kind(path) == Some(FileKind::Folder) {
            return Err(cannot("read", path, "it is a folder, not a file"));
        }
        let mut file = self.0.open(path, Access::Read).map_err(|error| {
            let near = (error.kind() == ErrorKind::NotFound).then(|| self.near_file(path)).flatten();
            Problem {
                hint: near.map(|near| format!("did you mean {}?", shown(&near))),
                ..failed("read", path, &error)
            }
        })?;
        read_file(&mut *file, path, most)
    }

    /// The text of a built-in lesson, or of a file in any usual encoding.
    pub fn read_text(self, path: &Path, most: Option<Bytes>) -> Result<Decoded, Problem> {
        let built_in = super::script::lessons::text_at(path);
        decoded(built_in.map_or_else(|| self.read(path, most), |text| Ok(text.into()))?, path)
    }

    /// The file beside `path` whose name is nearest to it.
    fn near_file(self, path: &Path) -> Option<PathBuf> {
        let wanted = path.file_name()?.to_string_lossy();
        let mut names = self.0.names_in(folder_of(path), 5000);
        names.sort();
        let longer =
            names.iter().find(|name| name.strip_prefix(&*wanted).is_some_and(|rest| rest.starts_with('.')));
        let near =
            longer.map(String::as_str).or_else(|| nearest(&wanted, names.iter().map(String::as_str)))?;
        Some(path.with_file_name(near))
    }

    /// Refuses to write to a folder or a device.
    pub fn check_ordinary(self, path: &Path) -> Result<(), Problem> {
        match self.0.kind(path) {
            Some(FileKind::Folder) => Err(cannot("write", path, "it is a folder")),
            Some(FileKind::Other) => Err(cannot("write", path, "it is not an ordinary file")),
            Some(FileKind::File) | None => Ok(()),
        }
    }

    /// Writes a whole file atomically, as [`FileSystem::write_whole`] describes.
    pub fn write_whole(self, path: &Path, contents: &[u8], how: Writing) -> Result<Box<dyn File>, Problem> {
        self.check_ordinary(path)?;
        self.0.write_whole(path, contents, how).map_err(|error| failed("write", path, &error))
    }
}

/// A path as messages show it.
pub fn shown(path: &Path) -> String {
    abbreviate(&path.to_string_lossy(), 300).into_owned()
}

/// A file's name without its folder, which reads the same wherever a script is replayed.
pub fn short(path: &Path) -> String {
    shown(path.file_name().map_or(path, Path::new))
}

/// The extension of `path` in lower case, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension().map_or(String::new(), |extension| extension.to_string_lossy().to_lowercase())
}

/// How the clauses of the file at `path` are read.
pub fn dialect(path: &Path) -> Dialect {
    if matches!(extension(path).as_str(), "pl" | "plt" | "pro" | "prolog") {
        Dialect::Prolog
    } else {
        Dialect::Textbook
    }
}

pub fn read_file(file: &mut dyn File, path: &Path, most: Option<Bytes>) -> Result<Vec<u8>, Problem> {
    let size = file.revision().map_or(0, |revision| revision.length.0);
    read_bytes(file, size, path, most)
}

/// The text in the bytes of the file at `path`.
pub fn decoded(bytes: Vec<u8>, path: &Path) -> Result<Decoded, Problem> {
    decode(bytes).map_err(|error| {
        let hint = match error {
            DecodeError::Spreadsheet(_) => "save a table as CSV, and clauses as plain text",
            _ => "save it as plain text, in UTF-8",
        };
        cannot("read", path, error).hint(hint)
    })
}

/// All that `source` holds. `size` is how much is expected, which a pipe does not know.
pub fn read_bytes(
    mut source: impl Read,
    size: u64,
    path: &Path,
    most: Option<Bytes>,
) -> Result<Vec<u8>, Problem> {
    const SAMPLE: u64 = 1 << 16;
    let limit = most.map_or(u64::MAX, |most| most.0);
    let too_large = || {
        cannot("read", path, format!("it is larger than the memory limit of {}", Bytes(limit)))
            .hint("raise the limit with :set memory")
    };
    if size > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    let unreadable = |error| failed("read", path, &error);
    source.by_ref().take(SAMPLE).read_to_end(&mut bytes).map_err(unreadable)?;
    // A device may never end, so what is plainly binary is refused by its start.
    if bytes.len() as u64 == SAMPLE && matches!(decode(bytes.clone()), Err(DecodeError::Binary)) {
        return Err(cannot("read", path, DecodeError::Binary));
    }
    bytes
        .try_reserve(usize::try_from(size).unwrap_or(usize::MAX))
        .map_err(|_| cannot("read", path, "there is not enough memory"))?;
    source.take(limit).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

/// The first of `words` that is fewest typing mistakes away from `typed`, if any is close.
pub fn nearest<'a>(typed: &str, words: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let typed = abbreviate(typed, 100).to_lowercase();
    let allowed = if typed.len() > 4 { 2 } else { 1 };
    let distances = words.map(|word| (strsim::osa_distance(&typed, &word.to_lowercase()), word));
    distances.filter(|&(distance, _)| distance <= allowed).min_by_key(|entry| entry.0).map(|entry| entry.1)
}

pub fn cannot(verb: &str, path: &Path, reason: impl std::fmt::Display) -> Problem {
    Problem::new(format!("cannot {verb} {}: {reason}", shown(path)))
}

/// A failure of the system, in plain words.
pub fn failed(verb: &str, path: &Path, error: &io::Error) -> Problem {
    let reason = match error.kind() {
        ErrorKind::NotFound if verb == "read" => "there is no such file",
        ErrorKind::NotFound | ErrorKind::NotADirectory => "there is no such folder",
        ErrorKind::PermissionDenied if verb == "read" => "permission is denied",
        ErrorKind::PermissionDenied => "permission is denied (is it or its folder read-only?)",
        ErrorKind::ReadOnlyFilesystem => "its folder is read-only",
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "the disk is full",
        ErrorKind::FileTooLarge => "the disk has no room for a file so large",
        ErrorKind::IsADirectory => "it is a folder, not a file",
        ErrorKind::AlreadyExists => "it exists already",
        ErrorKind::InvalidFilename => "that is not a possible name for a file",
        _ => return cannot(verb, path, error),
    };
    cannot(verb, path, reason)
}

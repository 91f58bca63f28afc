//! Reading and writing files. Every file that ponens reads comes through [`read_text`].

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::settings::size_in_words;
use crate::outcome::Problem;
use crate::syntax::abbreviate;
use crate::syntax::decode::{BINARY, DecodeError, Decoded, decode};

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

pub fn open(path: &Path) -> Result<File, Problem> {
    if path.is_dir() {
        return Err(cannot("read", path, "it is a folder, not a file"));
    }
    File::open(path).map_err(|error| {
        let near = (error.kind() == ErrorKind::NotFound).then(|| near_file(path)).flatten();
        Problem {
            hint: near.map(|near| format!("did you mean {}?", shown(&near))),
            ..failed("read", path, &error)
        }
    })
}

/// The text of a file in any usual encoding, unless it has more than `most` bytes.
pub fn read_text(path: &Path, most: Option<usize>) -> Result<Decoded, Problem> {
    if let Some(text) = super::script::lessons::text_at(path) {
        return decoded(text.into(), path);
    }
    decoded(read_file(&open(path)?, path, most)?, path)
}

pub fn read_file(file: &File, path: &Path, most: Option<usize>) -> Result<Vec<u8>, Problem> {
    read_bytes(file, file.metadata().map_or(0, |metadata| metadata.len()), path, most)
}

/// The text in the bytes of the file at `path`.
pub fn decoded(bytes: Vec<u8>, path: &Path) -> Result<Decoded, Problem> {
    decode(bytes).map_err(|error| {
        let hint = match error {
            DecodeError::NotText(kind) if kind.contains("Excel") => {
                "save a table as CSV, and clauses as plain text"
            }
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
    most: Option<usize>,
) -> Result<Vec<u8>, Problem> {
    const SAMPLE: u64 = 1 << 16;
    let limit = most.map_or(u64::MAX, |most| most as u64);
    let too_large = || {
        cannot(
            "read",
            path,
            format!("it is larger than the memory limit of {}", size_in_words(limit as usize)),
        )
        .hint("raise the limit with :set memory")
    };
    if size > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    let unreadable = |error| failed("read", path, &error);
    source.by_ref().take(SAMPLE).read_to_end(&mut bytes).map_err(unreadable)?;
    // A device may never end, so what is plainly binary is refused by its start.
    if bytes.len() as u64 == SAMPLE && matches!(decode(bytes.clone()), Err(DecodeError::NotText(BINARY))) {
        return Err(cannot("read", path, DecodeError::NotText(BINARY)));
    }
    bytes.try_reserve(size as usize).map_err(|_| cannot("read", path, "there is not enough memory"))?;
    source.take(limit).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file beside `path` whose name is nearest to it.
fn near_file(path: &Path) -> Option<PathBuf> {
    let wanted = path.file_name()?.to_string_lossy();
    let entries = fs::read_dir(folder_of(path)).ok()?.flatten().take(5000);
    let mut names: Vec<String> =
        entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    names.sort();
    let longer =
        names.iter().find(|name| name.strip_prefix(&*wanted).is_some_and(|rest| rest.starts_with('.')));
    let near = longer.map(String::as_str).or_else(|| nearest(&wanted, names.iter().map(String::as_str)))?;
    Some(path.with_file_name(near))
}

/// The first of `words` that is fewest slips of the finger away from `typed`, if any is close.
pub fn nearest<'a>(typed: &str, words: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let typed = abbreviate(typed, 100).to_lowercase();
    let allowed = if typed.len() > 4 { 2 } else { 1 };
    let distances = words.map(|word| (strsim::osa_distance(&typed, &word.to_lowercase()), word));
    distances.filter(|&(distance, _)| distance <= allowed).min_by_key(|entry| entry.0).map(|entry| entry.1)
}

/// What to do where the file is there already.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Existing {
    Replace,
    Refuse,
}

/// Writes a whole file. Whenever the process dies, `path` holds the old contents or the new.
/// The file that it gives is open for appending, and locked from before it took its name.
pub fn write_whole(path: &Path, contents: &[u8], existing: Existing) -> Result<File, Problem> {
    let old = fs::metadata(path).ok();
    match &old {
        Some(old) if old.is_dir() => return Err(cannot("write", path, "it is a folder")),
        Some(old) if !old.is_file() => return Err(cannot("write", path, "it is not an ordinary file")),
        Some(old) if old.permissions().readonly() => return Err(cannot("write", path, "it is read-only")),
        _ => {}
    }
    // A link stays a link.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let write = || -> io::Result<File> {
        let create = |path: &Path| File::options().read(true).append(true).create_new(true).open(path);
        let mut draft: NamedTempFile =
            tempfile::Builder::new().prefix(".ponens-").make_in(folder_of(&target), create)?;
        draft.as_file_mut().write_all(contents)?;
        if let Some(old) = old {
            draft.as_file().set_permissions(old.permissions())?;
        }
        draft.as_file().sync_all()?;
        // Some network drives have no locks, and a file is still worth writing there.
        let _ = draft.as_file().try_lock();
        if existing == Existing::Refuse {
            return Ok(draft.persist_noclobber(&target)?);
        }
        // Unlike `persist`, this can replace a file that is open on Windows too.
        fs::rename(draft.path(), &target)?;
        draft.disable_cleanup(true);
        Ok(draft.into_file())
    };
    write().map_err(|error| failed("write", path, &error))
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

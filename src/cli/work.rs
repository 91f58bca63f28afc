//! The files that WORK names, on the disk.

use std::path::{Path, PathBuf};

use super::DISK;
use crate::marking::layout::Given;
use crate::marking::upload::{Contents, Upload, is_litter};
use crate::outcome::Problem;
use crate::session::disk;

/// The file at `path`, as the part of that which lies below `root`.
fn upload(path: PathBuf, root: &Path) -> Upload {
    let inside = path.strip_prefix(root).unwrap_or(&path);
    Upload {
        path: inside.iter().map(|part| part.to_string_lossy().into_owned()).collect(),
        shown: path.to_string_lossy().into_owned(),
        size: path.metadata().map_or(0, |file| file.len()),
        contents: Contents::OnDisk(DISK, path),
    }
}

/// The files under `folder`, sorted, but for litter and the `ignored`.
fn files_under(folder: &Path, ignored: &[&Path]) -> Result<Vec<PathBuf>, Problem> {
    let ignored: Vec<PathBuf> = ignored.iter().map(|path| DISK.identity(path)).collect();
    let (mut pending, mut files) = (vec![folder.to_owned()], Vec::new());
    while let Some(folder) = pending.pop() {
        for entry in folder.read_dir().map_err(|error| disk::failed("read", &folder, &error))?.flatten() {
            // A link in a student's folder could lead to the key, or to another student's work.
            let Some(kind) = entry.file_type().ok().filter(|kind| !kind.is_symlink()) else { continue };
            if !is_litter(&entry.file_name().to_string_lossy())
                && !ignored.contains(&DISK.identity(&entry.path()))
            {
                if kind.is_dir() { &mut pending } else { &mut files }.push(entry.path());
            }
        }
    }
    files.sort();
    Ok(files)
}

/// The files that `path` stands for: itself, or those in a folder.
pub fn files(path: &Path, ignored: &[&Path]) -> Result<Vec<Upload>, Problem> {
    if !path.is_dir() {
        return Ok(vec![upload(path.to_owned(), path.parent().unwrap_or(path))]);
    }
    let files: Vec<Upload> = files_under(path, ignored)?.into_iter().map(|file| upload(file, path)).collect();
    if files.is_empty() { Err(disk::cannot("grade", path, "it has no files")) } else { Ok(files) }
}

/// As [`files`], for a path that must exist.
pub fn given(path: &Path, ignored: &[&Path]) -> Result<Given, Problem> {
    if !path.exists() {
        return Err(DISK
            .read(path, None)
            .err()
            .unwrap_or_else(|| disk::cannot("read", path, "there is no such file")));
    }
    Ok(Given { path: path.to_owned(), is_folder: path.is_dir(), files: files(path, ignored)? })
}

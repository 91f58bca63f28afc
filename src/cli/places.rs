//! Where history and terminal sessions are kept between runs.

use std::path::{Path, PathBuf};

use etcetera::BaseStrategy;

use crate::host::unix_time;
use crate::outcome::Problem;
use crate::session::disk;

/// How many terminal sessions are kept.
const KEPT: usize = 100;

fn state_folder() -> Option<PathBuf> {
    let folders = etcetera::choose_base_strategy().ok()?;
    Some(folders.state_dir().unwrap_or_else(|| folders.data_dir()).join("ponens"))
}

pub fn history() -> Option<PathBuf> {
    let folder = state_folder()?;
    super::DISK.0.create_private_folder(&folder).ok().map(|()| folder.join("history"))
}

/// The kept sessions, latest first.
fn sessions() -> Vec<PathBuf> {
    let Some(Ok(entries)) = state_folder().map(|folder| folder.join("sessions").read_dir()) else {
        return Vec::new();
    };
    let paths = entries.flatten().map(|entry| entry.path()).filter(|path| disk::extension(path) == "ron");
    let mut paths: Vec<PathBuf> = paths.collect();
    paths.sort_by_cached_key(|path| (path.metadata().and_then(|data| data.modified()).ok(), path.clone()));
    paths.into_iter().rev().collect()
}

/// The file that holds the path of the last terminal session that was begun with `--session`.
fn named_session_pointer() -> Option<PathBuf> {
    Some(state_folder()?.join("named-session"))
}

/// Makes the session at `path` the latest.
pub fn remember_session(path: &Path) {
    let path = super::DISK.identity(path);
    if let Some((folder, pointer)) = state_folder().zip(named_session_pointer()) {
        // The session itself is safe, and `--session` still opens it.
        let _ = super::DISK.0.create_private_folder(&folder);
        let _ = std::fs::write(pointer, path.as_os_str().as_encoded_bytes());
    }
}

pub fn latest_session() -> Result<PathBuf, Problem> {
    let modified = |path: &Path| path.metadata().and_then(|data| data.modified()).ok();
    let kept = sessions().into_iter().next();
    let pointer =
        named_session_pointer().filter(|pointer| modified(pointer) >= kept.as_deref().and_then(modified));
    let named = pointer.and_then(|pointer| std::fs::read_to_string(pointer).ok()).map(PathBuf::from);
    named.filter(|path| path.is_file()).or(kept).ok_or_else(|| {
        Problem::new("there is no session to resume")
            .hint("a session at a terminal is kept from its first clause on")
    })
}

/// A name for a new session. The oldest make room for it.
pub fn new_session() -> Option<PathBuf> {
    for old in sessions().iter().skip(KEPT) {
        if std::fs::File::open(old).is_ok_and(|file| file.try_lock().is_ok()) {
            // An old session that cannot be removed does no harm.
            let _ = std::fs::remove_file(old);
        }
    }
    let seconds = unix_time().as_secs();
    Some(state_folder()?.join("sessions").join(format!("{seconds}-{}.ron", std::process::id())))
}

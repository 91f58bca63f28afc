//! Where history and terminal sessions are kept between runs.

use std::path::PathBuf;
use std::time::SystemTime;

use etcetera::BaseStrategy;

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

pub fn latest_session() -> Result<PathBuf, Problem> {
    sessions().into_iter().next().ok_or_else(|| {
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
    let seconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
    Some(state_folder()?.join("sessions").join(format!("{seconds}-{}.ron", std::process::id())))
}

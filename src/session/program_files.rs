//! The files of a Prolog program: which it may reach, and the saving of what it has done to them.

use std::path::Path;

use super::writing::Permission;
use super::{Session, disk};
use crate::builtins::{Direction, Edit, FileChange, StreamId, Streams};
use crate::host::{Access, Readers, Sandbox, Writing};
use crate::outcome::{Done, Host, Outcome, Problem};

impl Session {
    /// Tells the searches that begin from now on which files they can reach.
    pub(super) fn confine_programs(&mut self) {
        let has_files = self.settings.has_files && self.files.scripts_may != Permission::WriteNothing;
        let sandbox = has_files.then(|| Sandbox::new(self.files.disk.0, self.files.own_folders()));
        self.cache.runtime.streams.confine(sandbox.flatten());
    }

    /// Carries out the changes that are due, and says whether there were any. One that fails does not stop the others.
    pub(super) fn save_files(&mut self, host: &mut dyn Host, streams: &mut Streams) -> Result<bool, Problem> {
        if streams.files.sandbox.is_none() || !self.settings.has_files || self.files.is_rehearsal {
            return Ok(streams.files.has_changes());
        }
        let changes = streams.files.take_due();
        let results: Vec<Done> =
            changes.iter().map(|(path, change)| self.save_file(host, path, change)).collect();
        results.into_iter().collect::<Done>().map(|()| !changes.is_empty())
    }

    fn save_file(&mut self, host: &mut dyn Host, path: &Path, change: &FileChange) -> Done {
        let (disk, bytes) = (self.files.disk, change.bytes.as_slice());
        let (path, exists) = (disk.nearby(path), disk.0.is_taken(path));
        let failed = |error| disk::failed("write", path, &error);
        // It has been looked at since the program named it, and a stream may stay open for hours.
        if disk.identity(path) != disk.identity(Path::new(".")).join(path) {
            return Err(disk::cannot("write", path, "a link has taken its place"));
        }
        let was_own = self.files.is_programs_own(path) || !exists;
        let (file, is_own) = match &change.edit {
            Edit::Append if exists => {
                disk.check_ordinary(path)?;
                let mut file = disk.0.open(path, Access::ReadAndAppend).map_err(failed)?;
                file.append(bytes).map_err(failed)?;
                (file, was_own)
            }
            Edit::Delete | Edit::MoveAway if !exists => return Ok(()),
            Edit::Delete | Edit::MoveAway => {
                if change.edit == Edit::Delete && !was_own {
                    self.keep_from_program(host, path, &[])?;
                }
                return disk.0.remove(path).map_err(|error| disk::failed("delete", path, &error));
            }
            edit => {
                let is_own = was_own || self.keep_from_program(host, path, bytes)?;
                let (readers, is_own) = match edit {
                    Edit::MoveFrom(old) => (Readers::SameAs(old), self.files.is_programs_own(old)),
                    _ => (Readers::Usual, is_own),
                };
                (disk.write_whole(path, bytes, Writing { may_replace: true, readers })?, is_own)
            }
        };
        self.files.note_programs_own(path, file.revision().ok().filter(|_| is_own));
        Ok(())
    }
}

/// Says where a query has left the input or the output, if that is a file that it opened after `last`. Otherwise the
/// next query would seem to read or write nothing.
pub(super) fn note_redirections(host: &mut dyn Host, streams: &Streams, last: StreamId) {
    for (direction, words, goal) in
        [(Direction::Input, "input comes from", "seen"), (Direction::Output, "output goes to", "told")]
    {
        let current = streams.current(direction);
        if let Some(name) = streams.file_name(current).filter(|_| current > last) {
            let name = disk::shown(Path::new(name));
            host.show(&Outcome::notice(format!("a program's {words} {name}, until you ask {goal}")));
        }
    }
}

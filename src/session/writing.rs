//! The one way in which a command writes a file: what a script may write, and the backup of what would be lost.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};

use rustc_hash::FxBuildHasher;

use super::files::Files;
use super::script::lessons;
use super::{Session, contents, disk};
use crate::host::{Access, Bytes, File, Readers, Revision, Writing, folder_of};
use crate::outcome::{Done, Host, Outcome, Problem};

/// What a loaded or replayed file may write.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Permission {
    WriteNothing,
    /// New files, but no hidden ones outside its own folder.
    #[default]
    Create,
    Overwrite,
}

/// What is remembered of a file that this run wrote.
pub struct Written {
    hash: u64,
    /// If so, a script may write it again.
    by_script: bool,
}

impl Files {
    /// Whether the present command may replace a file at `path`. An error if it may not write there at all.
    pub(super) fn may_replace(&self, path: &Path) -> Result<bool, Problem> {
        let Some(script) = self.open.last() else { return Ok(true) };
        let refusal = |cause| {
            disk::cannot("write", path, cause)
                .hint("if you trust the script, start ponens with --allow-overwrite")
        };
        match self.scripts_may {
            Permission::WriteNothing => Err(disk::cannot("write", path, "here a script writes nothing")),
            Permission::Overwrite => Ok(true),
            _ if self.is_hidden_elsewhere(path, &script.path) => {
                Err(refusal("a script may not write a hidden file outside its own folder"))
            }
            _ if self.written.get(&self.disk.identity(path)).is_some_and(|file| file.by_script) => Ok(true),
            _ if self.disk.0.is_taken(path) => {
                Err(refusal("it exists, and a script may not overwrite a file"))
            }
            _ => Ok(false),
        }
    }

    /// Whether `path` leads through a dot-file or dot-folder that neither holds `script` nor lies in its folder.
    /// Other programs keep their start-up files in such places.
    fn is_hidden_elsewhere(&self, path: &Path, script: &Path) -> bool {
        let own = if lessons::text_at(script).is_some() { Path::new(".") } else { folder_of(script) };
        let own = self.disk.identity(own);
        let is_foreign = |part: &Path| {
            part.file_name().filter(|name| name.as_encoded_bytes().starts_with(b".")).is_some_and(|name| {
                let place = self.disk.identity(folder_of(part)).join(name);
                !place.starts_with(&own) && !own.starts_with(self.disk.identity(part))
            })
        };
        // A link can hide a dot-folder, and a dot-folder can be a link.
        path.ancestors().any(is_foreign) || self.disk.identity(path).ancestors().any(is_foreign)
    }

    /// Keeps `old`, the contents of `path`, as `NAME.backup-N.EXTENSION`. Gives that name, and whether it is new.
    fn back_up(&self, path: &Path, old: &[u8]) -> Result<(PathBuf, bool), Problem> {
        let mut number = 0_u64;
        loop {
            number += 1;
            let backup = path
                .with_extension(format!("backup-{number}"))
                .with_added_extension(path.extension().unwrap_or_default());
            if !self.disk.0.is_taken(&backup) {
                self.disk.write_whole(
                    &backup,
                    old,
                    Writing { may_replace: false, readers: Readers::SameAs(path) },
                )?;
                return Ok((backup, true));
            }
            if self.holds(&backup, old) {
                return Ok((backup, false));
            }
        }
    }

    pub(super) fn is_programs_own(&self, path: &Path) -> bool {
        self.programs_own.get(&self.disk.identity(path)).is_some_and(|&left| {
            self.disk.0.open(path, Access::Read).and_then(|file| file.revision()).is_ok_and(|now| now == left)
        })
    }

    /// With no revision, the file holds something that a program may not destroy without a backup.
    pub(super) fn note_programs_own(&mut self, path: &Path, revision: Option<Revision>) {
        match revision {
            Some(revision) => self.programs_own.insert(self.disk.identity(path), revision),
            None => self.programs_own.remove(&self.disk.identity(path)),
        };
    }

    fn holds(&self, path: &Path, bytes: &[u8]) -> bool {
        self.disk.is_file(path)
            && self.disk.read(path, Some(Bytes::of(bytes.len()))).is_ok_and(|old| old == bytes)
    }
}

impl Session {
    /// Writes a file for a command. A script may always write what the file holds already.
    pub fn write_file(&mut self, host: &mut dyn Host, path: &Path, text: &str) -> Done {
        if self.files.is_reading() && self.files.holds(path, text.as_bytes()) {
            return Ok(());
        }
        self.create_file(host, path, text).map(drop)
    }

    /// As [`write_file`](Self::write_file), and leaves the file open for more.
    pub(super) fn create_file(
        &mut self,
        host: &mut dyn Host,
        path: &Path,
        text: &str,
    ) -> Result<Box<dyn File>, Problem> {
        let how = Writing { may_replace: self.files.may_replace(path)?, readers: Readers::Usual };
        let disk = self.files.disk;
        let old = if disk.is_file(path) { disk.read(path, None)? } else { Vec::new() };
        let (file, _) = self.replace(host, path, old, text, how)?;
        let written =
            Written { hash: FxBuildHasher.hash_one(text.as_bytes()), by_script: self.files.is_reading() };
        self.files.written.insert(disk.identity(path), written);
        Ok(file)
    }

    /// Backs up the file at `path` before a program puts `new` in its place, unless `new` begins with all of it.
    /// Returns whether the program may from now on do as it likes with the file.
    pub(super) fn keep_from_program(
        &self,
        host: &mut dyn Host,
        path: &Path,
        new: &[u8],
    ) -> Result<bool, Problem> {
        let old = self.files.disk.read(path, None)?;
        if new.starts_with(&old) {
            return Ok(old.is_empty());
        }
        let (backup, _) = self.files.back_up(path, &old)?;
        let (name, backup) = (disk::short(path), disk::shown(&backup));
        host.show_always(&Outcome::notice(format!("the old {name} is kept as {backup}")));
        Ok(true)
    }

    /// Puts `text` in place of `old`. If that would lose anything, `old` is first kept in a backup.
    /// Gives the new file, and whether there is a backup.
    pub(super) fn replace(
        &self,
        host: &mut dyn Host,
        path: &Path,
        old: Vec<u8>,
        text: &str,
        how: Writing,
    ) -> Result<(Box<dyn File>, bool), Problem> {
        let written = self.files.written.get(&self.files.disk.identity(path));
        let is_as_written = written.map(|written| written.hash == FxBuildHasher.hash_one(&old[..]));
        let loss = contents::loss(self.language, path, &old, text, is_as_written);
        let backup = loss.map(|_| self.files.back_up(path, &old)).transpose()?;
        let file = self.files.disk.write_whole(path, text.as_bytes(), how).inspect_err(|_| {
            if let Some((backup, true)) = &backup {
                // The old file is still there, so a backup that stays does no harm.
                let _ = self.files.disk.0.remove(backup);
            }
        })?;
        if let (Some(loss), Some((backup, _))) = (loss, backup) {
            let (name, backup) = (disk::short(path), disk::shown(&backup));
            host.show_always(&Outcome::notice(format!(
                "the old {name} is kept as {backup}: it has {loss} that the new one lacks"
            )));
        }
        Ok((file, loss.is_some()))
    }
}

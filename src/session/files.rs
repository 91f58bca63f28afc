//! The files that a session knows: those loaded, those being read, and those that it may write.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::disk::{self, Disk};
use super::modules::ModuleFiles;
use super::script::lessons;
use super::writing::{Permission, Written};
use crate::host::{Bytes, Revision, folder_of};
use crate::kb::{ClauseId, Origin};
use crate::outcome::{Host, Outcome, Problem};

#[derive(Default)]
pub struct Files {
    pub disk: Disk,
    /// The file of each [`Origin`], from 1.
    known: Vec<Known>,
    /// The files being loaded or replayed, outermost first.
    pub(crate) open: Vec<Open>,
    /// The file that was last loaded by name, for `:edit`.
    pub(crate) latest: Option<PathBuf>,
    /// The files that this run has written.
    pub(super) written: FxHashMap<PathBuf, Written>,
    /// The files that hold only what programs wrote in this run, or has been backed up, as they were left.
    pub(super) programs_own: FxHashMap<PathBuf, Revision>,
    pub(crate) modules: ModuleFiles,
    pub scripts_may: Permission,
    /// Whether what programs write to files is never saved, because they have run once already.
    pub(super) is_rehearsal: bool,
    /// Whether a program, and not the user, chose the file that is being loaded.
    pub(super) is_loading_for_program: bool,
    /// What has been loaded since the host last looked. Present only where it [follows an editor](Self::follows_editor).
    pub loads: Option<Vec<Loaded>>,
}

#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "web"), expect(dead_code))]
pub struct Loaded {
    pub file: Origin,
    /// The file whose loading led to it, which may be the file itself.
    pub outermost: Origin,
}

pub(crate) struct Known {
    pub path: PathBuf,
    /// Whether the user loaded it, and not only another file.
    pub direct: bool,
    /// Whether a program chose it. Programs could otherwise reach any folder, by loading a file from there.
    is_programs_choice: bool,
    /// The clauses that `:save` last wrote to it, whichever files they came from.
    pub saved: Vec<ClauseId>,
    pub was_saved: bool,
}

pub(crate) struct Open {
    pub path: PathBuf,
    pub origin: Origin,
}

impl Files {
    pub fn on(disk: Disk) -> Files {
        Files { disk, ..Files::default() }
    }

    /// Whether the present command comes from a file, and not from the user.
    pub fn is_reading(&self) -> bool {
        !self.open.is_empty()
    }

    pub(crate) fn origin(&self) -> Origin {
        self.open.last().map_or(Origin::TYPED, |open| open.origin)
    }

    /// The file that is being loaded, or else `otherwise`.
    pub(super) fn origin_or(&self, otherwise: Origin) -> Origin {
        Some(self.origin()).filter(|origin| origin.is_a_file()).unwrap_or(otherwise)
    }

    pub(crate) fn origin_of_asserted(&self) -> Origin {
        self.origin_or(Origin::ASSERTED)
    }

    /// Whether the host keeps the knowledge base in step with an editor, as the page does.
    pub fn follows_editor(&self) -> bool {
        self.loads.is_some()
    }

    pub(crate) fn note_loaded(&mut self, file: Origin) {
        if let Some(loads) = &mut self.loads {
            let outermost = self.open.iter().map(|open| open.origin).find(|origin| origin.is_a_file());
            loads.push(Loaded { file, outermost: outermost.unwrap_or(file) });
        }
    }

    pub(crate) fn known(&self, origin: Origin) -> Option<&Known> {
        self.known.get((origin.0 as usize).checked_sub(1)?)
    }

    pub(crate) fn has_loaded(&self, path: &Path) -> bool {
        self.origin_of(path).is_some()
    }

    pub(crate) fn origin_of(&self, path: &Path) -> Option<Origin> {
        let path = self.disk.identity(path);
        self.known.iter().position(|known| known.path == path).map(|index| Origin(index as u32 + 1))
    }

    /// Leaves a file out of `:reload`, until it is loaded again.
    pub(crate) fn stop_reloading(&mut self, origin: Origin) {
        self.known[origin.0 as usize - 1].direct = false;
    }

    pub(crate) fn loaded_directly(&self) -> impl Iterator<Item = &Path> {
        self.known.iter().filter(|known| known.direct).map(|known| known.path.as_path())
    }

    /// The folders of the files that the user has loaded or is replaying.
    pub(super) fn own_folders(&self) -> impl Iterator<Item = &Path> {
        let loaded = self.known.iter().filter(|known| known.direct && !known.is_programs_choice);
        let running = self
            .open
            .first()
            .filter(|open| self.known(open.origin).is_none_or(|known| !known.is_programs_choice));
        let paths = running.map(|open| &open.path).into_iter().chain(loaded.map(|known| &known.path).rev());
        paths.filter(|path| self.disk.is_file(path)).map(|path| folder_of(path))
    }

    pub(crate) fn register(&mut self, path: &Path, direct: bool) -> Origin {
        let path = self.disk.identity(path);
        let index = self.known.iter().position(|known| known.path == path).unwrap_or_else(|| {
            self.known.push(Known {
                path,
                direct,
                is_programs_choice: self.is_loading_for_program,
                saved: Vec::new(),
                was_saved: false,
            });
            self.known.len() - 1
        });
        self.known[index].direct |= direct;
        Origin(index as u32 + 1)
    }

    /// Refuses to open a file from within itself, or too far within others.
    pub(crate) fn check_cycle(&self, path: &Path) -> Result<(), Problem> {
        const DEEPEST: usize = 64;
        let own = self.disk.identity(path);
        if let Some(first) = self.open.iter().position(|open| self.disk.identity(&open.path) == own) {
            let names: Vec<String> = self.open[first..].iter().map(|open| disk::shown(&open.path)).collect();
            let cycle = format!("{} loads {}", names.join(" loads "), disk::shown(path));
            return Err(Problem::new(format!("a cycle of loads: {cycle}")));
        }
        if self.open.len() >= DEEPEST {
            return Err(Problem::new(format!("files load each other more than {DEEPEST} deep")));
        }
        Ok(())
    }

    /// Notes that loading the file at `path` stands for `clauses`, and so must not tell them again.
    pub(crate) fn note_saved(&mut self, path: &Path, clauses: Vec<ClauseId>) -> Origin {
        let origin = self.register(path, false);
        let known = &mut self.known[origin.0 as usize - 1];
        (known.saved, known.was_saved) = (clauses, true);
        origin
    }

    /// The file that a command means by `name`: beside the file that holds the command, if one does.
    pub fn locate(&self, name: impl AsRef<Path>) -> PathBuf {
        let name = name.as_ref();
        if let Some((rest, home)) = name.strip_prefix("~").ok().zip(self.disk.0.home()) {
            return home.join(rest);
        }
        let Some(holder) = self.open.last().map(|open| &open.path) else { return name.to_owned() };
        let beside = holder.parent().unwrap_or(holder).join(name);
        // A built-in lesson reads built-in files, and writes in the present folder.
        if lessons::text_at(holder).is_some() && lessons::text_at(&beside).is_none() {
            name.to_owned()
        } else {
            beside
        }
    }

    /// The text of a file, with a notice where its encoding had to be guessed.
    pub fn read_text(
        &self,
        host: &mut dyn Host,
        path: &Path,
        most: Option<Bytes>,
    ) -> Result<String, Problem> {
        let decoded = self.disk.read_text(path, most)?;
        if decoded.guessed {
            let notice = format!("{} is not in UTF-8, so it was read as Windows-1252", disk::shown(path));
            host.show(&Outcome::notice(notice));
        }
        Ok(decoded.text)
    }
}

//! The files that a Prolog program may reach: those that are not hidden, in or under a few folders.

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use super::{Access, FileKind, FileSystem, folder_of};

/// Finds and reads files. It changes none: a session does that, at the paths that [`resolve`](Self::resolve) gave.
#[derive(Clone)]
pub struct Sandbox {
    disk: &'static dyn FileSystem,
    /// With links resolved. The working folder is the first, and the program's own follow.
    folders: Rc<[PathBuf]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("it lies outside the working folder and the program's own")]
    Outside,
    #[error("it is hidden, or lies in a hidden folder")]
    Hidden,
    #[error("it goes through a link that leads where a program may not go")]
    Link,
    #[error("it is a device or a pipe, not an ordinary file")]
    Special,
}

impl Sandbox {
    pub fn new<'a>(disk: &'static dyn FileSystem, own: impl Iterator<Item = &'a Path>) -> Option<Sandbox> {
        let working = disk.canonical(Path::new("."))?;
        let own = own.filter_map(|folder| disk.canonical(folder));
        Some(Sandbox { disk, folders: [working].into_iter().chain(own).collect() })
    }

    /// What a name may mean: a file in the working folder, or else in one of the program's own.
    pub fn candidates(&self, name: &Path) -> impl Iterator<Item = PathBuf> {
        self.folders.iter().map(move |folder| folder.join(name))
    }

    /// The one name of what `path` leads to, whether or not that exists. It has no link and no `..`.
    pub fn resolve(&self, path: &Path) -> Result<PathBuf, Refusal> {
        let written = normalised(path);
        // The page's folder has no name, so there a path can begin by leaving it.
        if written.starts_with("..") {
            return Err(Refusal::Outside);
        } else if self.check(&written) == Err(Refusal::Hidden) {
            return Err(Refusal::Hidden);
        }
        let refusal = |cause| if self.check(&written).is_ok() { Refusal::Link } else { cause };
        let mut resolved = PathBuf::new();
        for component in path.components() {
            resolved = normalised(&resolved.join(component));
            match self.disk.canonical(&resolved) {
                Some(target) => resolved = target,
                // A link that leads nowhere yet could come to lead anywhere.
                None if self.disk.is_taken(&resolved) => return Err(refusal(Refusal::Outside)),
                None => {}
            }
        }
        self.check(&resolved).map_err(refusal)?;
        if self.kind(&resolved) == Some(FileKind::Other) { Err(Refusal::Special) } else { Ok(resolved) }
    }

    fn check(&self, path: &Path) -> Result<(), Refusal> {
        let mut below = self.folders.iter().filter_map(|folder| path.strip_prefix(folder).ok()).peekable();
        below.peek().ok_or(Refusal::Outside)?;
        let is_plain = |rest: &Path| !rest.iter().any(|part| part.as_encoded_bytes().starts_with(b"."));
        if below.any(is_plain) { Ok(()) } else { Err(Refusal::Hidden) }
    }

    /// Whether the last part of `path` is a link.
    pub fn is_link(&self, path: &Path) -> bool {
        let entry = self.disk.canonical(folder_of(path)).zip(path.file_name());
        entry.is_some_and(|(folder, name)| self.disk.canonical(path) != Some(folder.join(name)))
    }

    pub fn kind(&self, resolved: &Path) -> Option<FileKind> {
        self.disk.kind(resolved)
    }

    pub fn size(&self, resolved: &Path) -> io::Result<u64> {
        Ok(self.disk.open(resolved, Access::Read)?.revision()?.length.0)
    }

    /// The first `most` bytes.
    pub fn read(&self, resolved: &Path, most: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.disk.open(resolved, Access::Read)?.take(most).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Whether the system would let a file that exists be changed.
    pub fn is_writable(&self, resolved: &Path) -> bool {
        self.disk.open(resolved, Access::ReadAndAppend).is_ok()
    }

    /// Those that are not hidden.
    pub fn names_in(&self, resolved: &Path) -> Vec<String> {
        let mut names = self.disk.names_in(resolved, usize::MAX);
        names.retain(|name| !name.starts_with('.'));
        names
    }
}

/// `path` without `.`, and with each `..` taken off together with the name before it. No link is followed.
pub fn normalised(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if result.file_name().is_some() || result.has_root() => _ = result.pop(),
            component => result.push(component),
        }
    }
    result
}

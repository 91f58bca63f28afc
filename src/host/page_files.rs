//! The files that the page keeps in the browser. They lie in one folder, which every tab shares.

use std::io::{self, Cursor, ErrorKind, Read};
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Access, Bytes, File, FileKind, FileSystem, Revision, Writing, worker};

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "FileRequest"))]
#[serde(tag = "request", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Request<'a> {
    List,
    Stat {
        name: &'a str,
    },
    Read {
        name: &'a str,
    },
    Write {
        name: &'a str,
        may_replace: bool,
    },
    /// Refused unless the file still has this version, so that two tabs never both add to the same one.
    Append {
        name: &'a str,
        version: u64,
    },
    Remove {
        name: &'a str,
    },
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Reply<T> {
    Done(T),
    Missing,
    Exists,
    Changed,
    Full,
    Failed(String),
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
struct Stat {
    size: u64,
    /// It grows with each write.
    version: u64,
}

fn send<T: DeserializeOwned>(request: Request, bytes: &[u8]) -> io::Result<(T, Vec<u8>)> {
    let (reply, bytes) = worker::ask_with_bytes(&request, bytes);
    match reply.ok_or(ErrorKind::InvalidData)? {
        Reply::Done(value) => Ok((value, bytes)),
        Reply::Missing => Err(ErrorKind::NotFound.into()),
        Reply::Exists => Err(ErrorKind::AlreadyExists.into()),
        Reply::Changed => Err(io::Error::other("another tab has just changed it")),
        Reply::Full => Err(ErrorKind::StorageFull.into()),
        Reply::Failed(cause) => Err(io::Error::other(cause)),
    }
}

fn stat(name: &str) -> Option<Stat> {
    send(Request::Stat { name }, &[]).ok().map(|reply| reply.0)
}

/// The name under which `path` is kept. That of the folder itself is empty.
fn name_of(path: &Path) -> String {
    let mut parts = Vec::new();
    for component in path.components() {
        match component {
            Component::Normal(part) => parts.push(part.to_string_lossy()),
            Component::ParentDir => _ = parts.pop(),
            Component::Prefix(_) | Component::RootDir | Component::CurDir => {}
        }
    }
    parts.join("/")
}

pub struct PageFiles;

impl FileSystem for PageFiles {
    fn kind(&self, path: &Path) -> Option<FileKind> {
        let name = name_of(path);
        if name.is_empty() { Some(FileKind::Folder) } else { stat(&name).map(|_| FileKind::File) }
    }

    fn open(&self, path: &Path, _: Access) -> io::Result<Box<dyn File>> {
        let name = name_of(path);
        let (stat, bytes) = send(Request::Read { name: &name }, &[])?;
        Ok(Box::new(PageFile { name, stat, unread: Cursor::new(bytes) }))
    }

    fn write_whole(&self, path: &Path, contents: &[u8], how: Writing) -> io::Result<Box<dyn File>> {
        let name = name_of(path);
        let (stat, _) = send(Request::Write { name: &name, may_replace: how.may_replace }, contents)?;
        Ok(Box::new(PageFile { name, stat, unread: Cursor::default() }))
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        Some(name_of(path).into())
    }

    fn names_in(&self, folder: &Path, most: usize) -> Vec<String> {
        let (folder, names) =
            (name_of(folder), send::<Vec<String>>(Request::List, &[]).unwrap_or_default().0);
        let within = |name: &String| Some(Path::new(name).strip_prefix(&folder).ok()?.to_str()?.to_owned());
        names.iter().filter_map(within).take(most).collect()
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        send(Request::Remove { name: &name_of(path) }, &[]).map(|((), _)| ())
    }
}

/// Each write is one transaction, which is stored before it returns. So there is nothing to lock, wait for or cut off.
struct PageFile {
    name: String,
    /// As this tab last saw it.
    stat: Stat,
    unread: Cursor<Vec<u8>>,
}

impl Read for PageFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.unread.read(buffer)
    }
}

impl File for PageFile {
    fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.stat = send(Request::Append { name: &self.name, version: self.stat.version }, bytes)?.0;
        Ok(())
    }

    fn truncate(&self, _: Bytes) -> io::Result<()> {
        Ok(())
    }

    fn sync(&self) -> io::Result<()> {
        Ok(())
    }

    fn lock(&self) -> bool {
        true
    }

    /// Whatever another tab writes makes it another file.
    fn is_at(&self, path: &Path) -> bool {
        stat(&name_of(path)) == Some(self.stat)
    }

    fn revision(&self) -> io::Result<Revision> {
        let Stat { size, version } = self.stat;
        Ok(Revision { length: Bytes(size), modified: Duration::from_millis(version) })
    }

    fn unlock(&self) -> io::Result<()> {
        Ok(())
    }
}

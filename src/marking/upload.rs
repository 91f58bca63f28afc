//! A file that was handed in, on a disk or inside zips. Nothing is ever unpacked to a disk.

use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use zip::ZipArchive;

use crate::host::Bytes;
use crate::session::disk::{self, Disk};

/// What one of a student's zips may hold, with the zips inside it: megabytes, files, and zips within each other.
const MOST_MEGABYTES: u64 = 100;
const MOST_FILES: usize = 2000;
const DEEPEST: usize = 3;

type Archive = ZipArchive<Cursor<Rc<[u8]>>>;

pub struct Upload {
    /// Its folders and its name. A zip counts as a folder.
    pub path: Vec<String>,
    /// Where it is, for messages.
    pub shown: String,
    /// In bytes, as its folder or zip says.
    pub size: u64,
    pub contents: Contents,
}

pub enum Contents {
    OnDisk(Disk, PathBuf),
    /// The page is handed its files.
    #[cfg(feature = "web")]
    InMemory(Rc<[u8]>),
    Zipped(Archive, usize),
    /// Why it will not be read.
    Refused(String),
}

/// What systems and editors leave among a person's files.
pub fn is_litter(name: &str) -> bool {
    name.starts_with('.')
        || name.starts_with("~$")
        || name.ends_with('~')
        || name.starts_with('#') && name.ends_with('#')
        || ["__MACOSX", "Thumbs.db", "desktop.ini"].contains(&name)
}

pub fn open_archive(bytes: impl Into<Rc<[u8]>>) -> Result<Archive, String> {
    ZipArchive::new(Cursor::new(bytes.into())).map_err(damaged)
}

fn damaged(error: impl std::fmt::Display) -> String {
    format!("the zip is damaged, or locked with a password ({error})")
}

/// One file of a zip. No more is unpacked than `most` bytes, whatever the zip says of it.
pub fn unpack(archive: &mut Archive, index: usize, most: u64) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    archive.by_index(index).map_err(damaged)?.take(most + 1).read_to_end(&mut bytes).map_err(damaged)?;
    if bytes.len() as u64 > most {
        Err(damaged("it is larger than it says, or than the limit"))
    } else {
        Ok(bytes)
    }
}

impl Upload {
    pub fn name(&self) -> &str {
        self.path.last().map_or("", String::as_str)
    }

    pub fn is_zip(&self) -> bool {
        disk::extension(Path::new(self.name())) == "zip"
    }

    /// Its bytes, or why they cannot be had.
    pub fn bytes(&self, most_megabytes: u64) -> Result<Vec<u8>, String> {
        match &self.contents {
            Contents::Refused(why) => Err(why.clone()),
            _ if self.size > most_megabytes << 20 => {
                Err(format!("it is larger than {most_megabytes} MB, the limit for written work"))
            }
            #[cfg(feature = "web")]
            Contents::InMemory(bytes) => Ok(bytes.to_vec()),
            Contents::Zipped(archive, index) => unpack(&mut archive.clone(), *index, self.size),
            Contents::OnDisk(disk, path) => {
                disk.read(path, Some(Bytes(most_megabytes << 20))).map_err(|problem| {
                    problem.message.replacen(&format!("cannot read {}: ", disk::shown(path)), "", 1)
                })
            }
        }
    }

    /// The files in this zip, sorted, with their paths inside it. Links and litter are passed over.
    pub fn members(&self, most_megabytes: u64) -> Result<Vec<Upload>, String> {
        let mut archive = match &self.contents {
            // A copy of a whole download might not fit.
            #[cfg(feature = "web")]
            Contents::InMemory(bytes) => open_archive(Rc::clone(bytes))?,
            _ => open_archive(self.bytes(most_megabytes)?)?,
        };
        let mut members = Vec::new();
        for index in 0..archive.len() {
            let member = archive.by_index_raw(index).map_err(damaged)?;
            // A Mac writes names in UTF-8, and does not say so.
            let name = match std::str::from_utf8(member.name_raw()) {
                Ok(name) => name.to_owned(),
                Err(_) => member.name().map_err(damaged)?.into_owned(),
            };
            let (is_file, size) = (!name.ends_with(['/', '\\']) && !member.is_symlink(), member.size());
            drop(member);
            let parts = name.split(['/', '\\']).filter(|part| !matches!(*part, "" | "." | ".."));
            let path: Vec<String> = parts.map(String::from).collect();
            if is_file && !path.is_empty() && !path.iter().any(|part| is_litter(part)) {
                let shown = format!("{}/{}", self.shown, path.join("/"));
                members.push(Upload {
                    path,
                    shown,
                    size,
                    contents: Contents::Zipped(archive.clone(), index),
                });
            }
        }
        members.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(members)
    }

    /// The file itself or, for a zip, all that is in it. A zip past a limit stays one file, which cannot be read.
    pub fn unzipped(self) -> Vec<Upload> {
        if !self.is_zip() {
            return vec![self];
        }
        self.all_members().unwrap_or_else(|why| vec![Upload { contents: Contents::Refused(why), ..self }])
    }

    fn all_members(&self) -> Result<Vec<Upload>, String> {
        let (mut files, mut zips, mut count, mut bytes) = (Vec::new(), Vec::new(), 0, 0_u64);
        let mut take = |zip: &Upload, zips: &mut Vec<Upload>| {
            for mut member in zip.members(MOST_MEGABYTES)? {
                (count, bytes) = (count + 1, bytes.saturating_add(member.size));
                if count > MOST_FILES || bytes > MOST_MEGABYTES << 20 {
                    return Err(format!(
                        "it is too large: the limit is {MOST_MEGABYTES} MB unpacked, in {MOST_FILES} files"
                    ));
                }
                member.path.splice(..0, zip.path.iter().cloned());
                if member.is_zip() { &mut *zips } else { &mut files }.push(member);
            }
            Ok(())
        };
        take(self, &mut zips)?;
        for _ in 1..DEEPEST {
            std::mem::take(&mut zips).iter().try_for_each(|zip| take(zip, &mut zips))?;
        }
        match (zips.is_empty(), files.is_empty()) {
            (false, _) => {
                Err(format!("it has zips within each other more than {DEEPEST} deep, which is the limit"))
            }
            (_, true) => Err("the zip has no files".to_owned()),
            _ => Ok(files),
        }
    }
}

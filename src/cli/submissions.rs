//! Finding each student's files, among files and in folders as Moodle and Canvas unpack them.

use std::path::{Path, PathBuf};

use super::DISK;
use crate::host::Bytes;
use crate::outcome::Problem;
use crate::session::disk;
use crate::syntax::decode::Decoded;

/// The largest file that is graded, in megabytes. No written work comes near it.
const LARGEST_WORK: u64 = 32;

pub struct Submission {
    pub student: String,
    pub id: Option<String>,
    /// Each file, with the name that the student gave it.
    pub files: Vec<(PathBuf, String)>,
}

/// The files under `folder`, sorted, but for hidden ones and the `ignored`.
pub fn files_under(folder: &Path, ignored: &[&Path]) -> Result<Vec<PathBuf>, Problem> {
    let ignored: Vec<PathBuf> = ignored.iter().map(|path| DISK.identity(path)).collect();
    let (mut pending, mut files) = (vec![folder.to_owned()], Vec::new());
    while let Some(folder) = pending.pop() {
        for entry in folder.read_dir().map_err(|error| disk::failed("read", &folder, &error))?.flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            let is_litter = name.starts_with('.')
                || name.starts_with("~$")
                || ["__MACOSX", "Thumbs.db", "desktop.ini"].contains(&&*name);
            // A link in a student's folder could lead to the key, or to another student's work.
            let Some(kind) = entry.file_type().ok().filter(|kind| !is_litter && !kind.is_symlink()) else {
                continue;
            };
            if !ignored.contains(&DISK.identity(&entry.path())) {
                if kind.is_dir() { &mut pending } else { &mut files }.push(entry.path());
            }
        }
    }
    files.sort();
    if files.is_empty() { Err(disk::cannot("grade", folder, "it has no files")) } else { Ok(files) }
}

/// The student, the id and the rest, in `Ann Lee_123_assignsubmission_file_a.txt` or `leeann_LATE_123_4567_a.txt`.
fn platform_name(name: &str) -> Option<(String, &str, &str)> {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    if let Some((front, rest)) = name.split_once("_assignsubmission_") {
        let (student, id) = front.rsplit_once('_').filter(|parts| is_number(parts.1))?;
        return Some((student.to_owned(), id, rest.split_once('_').map_or("", |parts| parts.1)));
    }
    let (student, rest) = name.split_once('_')?;
    let rest = rest.strip_prefix("LATE_").or(rest.strip_prefix("late_")).unwrap_or(rest);
    let (id, rest) = rest.split_once('_').filter(|parts| is_number(parts.0))?;
    let own = rest.split_once('_').filter(|parts| is_number(parts.0)).map(|parts| parts.1);
    Some((student.to_owned(), id, own.or((rest == "text.html").then_some(rest))?))
}

/// A file that is named is one student's. In a folder, so is each file and each folder.
pub fn gather(paths: &[PathBuf], ignored: &[&Path]) -> Result<Vec<Submission>, Problem> {
    let mut class: Vec<Submission> = Vec::new();
    let mut owners: Vec<(PathBuf, Option<String>)> = Vec::new();
    for path in paths {
        let (root, files) = match path.is_dir() {
            true => (path.as_path(), files_under(path, ignored)?),
            false if path.exists() => (Path::new(""), vec![path.clone()]),
            false => {
                return Err(DISK
                    .read(path, None)
                    .err()
                    .unwrap_or_else(|| disk::cannot("read", path, "there is no such file")));
            }
        };
        for file in files {
            let inner = file.strip_prefix(root).unwrap_or(&file);
            let names: Vec<String> = file.iter().map(|part| part.to_string_lossy().into_owned()).collect();
            let own = names.last().map_or("", |name| platform_name(name).map_or(name, |parts| parts.2));
            let (student, owner) = match names.iter().find_map(|name| platform_name(name)) {
                Some((student, id, _)) => (student.clone(), (student.into(), Some(id.to_owned()))),
                None if path.is_dir()
                    && let Some(top) = inner.iter().next().filter(|&top| top != inner) =>
                {
                    (top.to_string_lossy().into_owned(), (root.join(top), None))
                }
                None => (inner.with_extension("").to_string_lossy().into_owned(), (file.clone(), None)),
            };
            let place = owners.iter().position(|known| *known == owner).unwrap_or_else(|| {
                class.push(Submission { student, id: owner.1.clone(), files: Vec::new() });
                owners.push(owner);
                class.len() - 1
            });
            class[place].files.push((file, own.to_owned()));
        }
    }
    let names: Vec<String> = class.iter().map(|submission| submission.student.clone()).collect();
    for (submission, (owner, id)) in class.iter_mut().zip(&owners) {
        if names.iter().filter(|name| **name == submission.student).count() > 1 {
            submission.student =
                id.as_ref().map_or(disk::shown(owner), |id| format!("{} ({id})", submission.student));
        }
    }
    Ok(class)
}

/// The text of a student's file, or why it has none.
pub fn read(path: &Path) -> Result<Decoded, String> {
    if path.metadata().is_ok_and(|file| file.len() > LARGEST_WORK << 20) {
        return Err(format!("it is larger than {LARGEST_WORK} MB, the limit for written work"));
    }
    let lead = format!("cannot read {}: ", disk::shown(path));
    if matches!(disk::extension(path).as_str(), "html" | "htm") {
        let bytes = DISK.read(path, None).map_err(|problem| problem.message.replacen(&lead, "", 1))?;
        return Ok(Decoded { text: without_markup(&String::from_utf8_lossy(&bytes)), guessed: false });
    }
    DISK.read_text(path, Some(Bytes(LARGEST_WORK << 20)))
        .map_err(|problem| problem.message.replacen(&lead, "", 1))
}

/// The text of an answer that was typed into a course site's editor.
fn without_markup(html: &str) -> String {
    const BREAKS: &[&str] = &["br", "/p", "/div", "/li", "/tr", "/pre", "/h1", "/h2", "/h3", "/h4", "/h5"];
    const ENTITIES: &[(&str, char)] = &[
        ("lt", '<'),
        ("gt", '>'),
        ("amp", '&'),
        ("quot", '"'),
        ("apos", '\''),
        ("nbsp", ' '),
        ("larr", '←'),
        ("and", '∧'),
        ("gamma", 'γ'),
    ];
    let (mut text, mut rest) = (String::new(), html.split_once("</head>").map_or(html, |parts| parts.1));
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        let is_tag = c == '<' && rest.starts_with(|c: char| c.is_ascii_alphabetic() || "/!".contains(c));
        let length = rest
            .bytes()
            .take(if is_tag { usize::MAX } else { 10 })
            .position(|byte| byte == if is_tag { b'>' } else { b';' });
        let inner = length.filter(|_| is_tag || c == '&').map(|length| &rest[..length]);
        let entity = inner.filter(|_| !is_tag).and_then(|name| {
            let code = name
                .strip_prefix("#x")
                .map_or(name.strip_prefix('#').and_then(|digits| digits.parse().ok()), |hex| {
                    u32::from_str_radix(hex, 16).ok()
                });
            code.and_then(char::from_u32)
                .or(ENTITIES.iter().find(|known| known.0 == name).map(|known| known.1))
        });
        match inner {
            Some(tag) if is_tag => {
                let name = tag.trim_end_matches('/').split(' ').next().unwrap_or_default().to_lowercase();
                text.extend(BREAKS.contains(&&*name).then_some('\n').or((name == "/td").then_some('\t')));
            }
            _ => text.push(entity.unwrap_or(c)),
        }
        rest = &rest[inner.filter(|_| is_tag || entity.is_some()).map_or(0, |inner| inner.len() + 1)..];
    }
    text
}

//! Dividing a download among the students. Its layout is decided from all of it, so that no one name can merge two people.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::names::{self, Account, Named, Platform};
use super::upload::Upload;
use crate::outcome::Problem;
use crate::session::disk;

const GRADESCOPE_METADATA: &str = "submission_metadata.yml";

pub struct Submission {
    /// No other has the same.
    pub student: String,
    pub account: Option<Account>,
    /// Canvas's number for one of the files, by which feedback finds its way back.
    pub attachment: Option<String>,
    /// With the paths that the student gave them.
    pub files: Vec<Upload>,
    /// What tells it from another of the same name, where there is no id.
    place: String,
}

impl Submission {
    /// All the files are one student's, whatever they are called.
    pub fn of_one(files: Vec<Upload>) -> Submission {
        let files = files.into_iter().flat_map(Upload::unzipped).collect();
        Submission {
            student: "your work".into(),
            account: None,
            attachment: None,
            files,
            place: String::new(),
        }
    }

    pub fn is_typed_into_canvas(&self, file: &Upload) -> bool {
        self.account.as_ref().is_some_and(|account| account.platform == Platform::Canvas)
            && file.path == ["text.html"]
    }
}

/// A file or a folder that the lecturer has named as work.
pub struct Given {
    pub path: PathBuf,
    pub is_folder: bool,
    /// The file itself, or those in the folder. There is at least one.
    pub files: Vec<Upload>,
}

/// The files in a folder or a zip; or those that were named one by one, which have the empty `place`.
struct Download {
    place: String,
    files: Vec<Upload>,
}

impl Download {
    /// Each folder and each zip is a download. What is named of single students makes up one more.
    fn all(work: Vec<Given>) -> Result<Vec<Download>, Problem> {
        let mut downloads: Vec<Download> = Vec::new();
        for Given { path, is_folder, mut files } in work {
            let is_moodles = Download::is_in_moodles_folder(&path, &mut files, is_folder);
            if is_moodles || !is_folder && !Download::is_zip_of_class(&files[0]) {
                match downloads.iter_mut().find(|earlier| earlier.place.is_empty()) {
                    Some(named) => named.files.append(&mut files),
                    None => downloads.push(Download { place: String::new(), files }),
                }
            } else if is_folder {
                downloads.push(Download { place: disk::shown(&path), files });
            } else {
                downloads.push(Download::unzip(&files[0]).map_err(|why| disk::cannot("grade", &path, why))?);
            }
        }
        Ok(downloads)
    }

    /// Whether a file that is named is a zip of several students' work.
    fn is_zip_of_class(file: &Upload) -> bool {
        file.is_zip() && names::moodle(file.name()).is_none() && names::canvas(file.name()).is_empty()
    }

    /// Whether `path` is or lies in the folder that Moodle made for one student. If so, its `files` are put under that.
    fn is_in_moodles_folder(path: &Path, files: &mut [Upload], is_folder: bool) -> bool {
        let folders = path.iter().take(path.iter().count() - usize::from(!is_folder));
        let folders = folders.map(|part| part.to_string_lossy().into_owned());
        let lead: Vec<String> = folders.skip_while(|part| names::moodle(part).is_none()).collect();
        files.iter_mut().for_each(|file| _ = file.path.splice(..0, lead.iter().cloned()));
        !lead.is_empty()
    }

    fn unzip(zip: &Upload) -> Result<Download, String> {
        /// It is read into memory.
        const MOST_MEGABYTES: u64 = 4000;
        let mut files = zip.members(MOST_MEGABYTES)?;
        let top = files.first().ok_or("it has no files")?.path[0].clone();
        // A folder that was zipped is the one thing in its zip.
        if names::moodle(&top).is_none()
            && files.iter().all(|file| file.path.len() > 1 && file.path[0] == top)
        {
            files.iter_mut().for_each(|file| _ = file.path.remove(0));
        }
        Ok(Download { place: zip.shown.clone(), files })
    }
}

#[derive(Default)]
pub struct Class {
    pub submissions: Vec<Submission>,
}

/// A file or a folder at the top of a download, with the paths of its files below it.
struct Entry {
    name: String,
    files: Vec<Upload>,
}

impl Entry {
    fn all(files: Vec<Upload>, are_apart: bool) -> Vec<Entry> {
        let mut entries: Vec<Entry> = Vec::new();
        for mut file in files {
            let name = file.path.remove(0);
            let is_same = |last: &&mut Entry| {
                last.name == name
                    && (!are_apart || file.shown.starts_with(last.shown()) && !file.path.is_empty())
            };
            match entries.last_mut().filter(is_same) {
                Some(last) => last.files.push(file),
                None => entries.push(Entry { name, files: vec![file] }),
            }
        }
        entries
    }

    fn shown(&self) -> &str {
        let first = &self.files[0];
        let inside: usize = first.path.iter().map(|part| part.len() + 1).sum();
        first.shown.get(..first.shown.len().saturating_sub(inside)).unwrap_or(&first.shown)
    }

    /// Whether it was handed in as one file, which a zip is.
    fn is_one_file(&self) -> bool {
        self.files[0].path.is_empty() || self.name.to_lowercase().ends_with(".zip")
    }

    /// Whether it is a folder that holds a platform's download, and so is no student's.
    fn holds_download(&self) -> bool {
        let parts = || self.files.iter().flat_map(|file| &file.path);
        let student =
            |file: &Upload| file.path.iter().find_map(|part| Some(names::canvas(part).pop()?.account.name));
        let canvas: Option<BTreeSet<String>> = self.files.iter().map(student).collect();
        parts().any(|part| names::moodle(part).is_some() || part == GRADESCOPE_METADATA)
            || canvas.is_some_and(|students| students.len() > 1 || students.contains("anon"))
    }
}

impl Class {
    pub fn of(work: Vec<Given>) -> Result<Class, Problem> {
        let mut class = Class::default();
        let unzipped = |Download { place, files }| Download {
            place,
            files: files.into_iter().flat_map(Upload::unzipped).collect(),
        };
        let mut pending: Vec<Download> = Download::all(work)?.into_iter().map(unzipped).rev().collect();
        while let Some(Download { place, files }) = pending.pop() {
            pending.extend(class.divide(&place, Entry::all(files, place.is_empty())).into_iter().rev());
        }
        let names: Vec<String> = class.submissions.iter().map(|own| own.student.clone()).collect();
        for own in &mut class.submissions {
            if names.iter().filter(|name| **name == own.student).count() > 1 {
                let id = own.account.as_ref().and_then(|account| account.id.as_ref());
                own.student = id.map_or(own.place.clone(), |id| format!("{} ({id})", own.student));
            }
        }
        Ok(class)
    }

    /// Gives the downloads that lie inside this one.
    fn divide(&mut self, place: &str, mut entries: Vec<Entry>) -> Vec<Download> {
        let metadata = entries.extract_if(.., |entry| entry.name == GRADESCOPE_METADATA).next();
        let metadata =
            metadata.map(|entry| entry.files[0].bytes(super::documents::MOST_MEGABYTES).unwrap_or_default());
        let metadata = metadata.as_deref().map(String::from_utf8_lossy);
        let tops: Vec<String> = entries.iter().map(|entry| entry.name.clone()).collect();
        let files = tops
            .iter()
            .zip(&entries)
            .map(|(name, entry)| if entry.is_one_file() { name.as_str() } else { "" });
        let canvas = names::canvas_download(files.collect::<Vec<_>>().into_iter());
        // Any file might have a name like Canvas's, so they count only where most are a platform's.
        let known =
            tops.iter().zip(&canvas).filter(|(name, read)| read.is_some() || names::moodle(name).is_some());
        let is_canvas = 2 * known.count() > tops.len();
        let mut inner = Vec::new();
        for ((entry, name), canvas) in entries.into_iter().zip(&tops).zip(canvas) {
            let named = names::moodle(name).or_else(|| names::gradescope(name, metadata.as_deref()?));
            match named.or(canvas.filter(|_| is_canvas)) {
                None if entry.holds_download() => {
                    inner.push(Download { place: entry.shown().into(), files: entry.files })
                }
                named => self.add(entry, named, place.is_empty()),
            }
        }
        inner
    }

    fn add(&mut self, mut entry: Entry, named: Option<Named>, was_named: bool) {
        let (place, is_one_file) = (entry.shown().to_owned(), entry.is_one_file());
        let own = named.as_ref().map_or(entry.name.as_str(), |named| named.own);
        for file in
            entry.files.iter_mut().filter(|file| is_one_file && !own.is_empty() || file.path.is_empty())
        {
            file.path.insert(0, own.to_owned());
        }
        let attachment = named.as_ref().and_then(|named| named.attachment).map(String::from);
        let account = named.map(|named| named.account);
        if let Some(same) =
            self.submissions.iter_mut().find(|own| own.account.is_some() && own.account == account)
        {
            same.attachment = same.attachment.take().or(attachment);
            return same.files.append(&mut entry.files);
        }
        let student = match &account {
            Some(account) => account.name.clone(),
            None if is_one_file => Path::new(if was_named { &place } else { &entry.name })
                .with_extension("")
                .to_string_lossy()
                .into(),
            None => entry.name,
        };
        self.submissions.push(Submission { student, account, attachment, files: entry.files, place });
    }

    /// How the work was divided, for the summary.
    pub fn layout_in_words(&self) -> String {
        let platform = |own: &Submission| own.account.as_ref().map(|account| account.platform);
        let platforms: BTreeSet<Option<Platform>> = self.submissions.iter().map(platform).collect();
        let words = platforms.iter().rev().map(|platform| match platform {
            Some(Platform::Moodle) => "Moodle's download",
            Some(Platform::Canvas) => "Canvas's download",
            Some(Platform::Gradescope) => "Gradescope's export",
            None => "one student for each file or folder",
        });
        format!("read as {}", words.collect::<Vec<_>>().join(", and "))
    }
}

//! A file of feedback for each student: their names, and the zip that a platform takes back.

use std::io::{Cursor, Write};

use rustc_hash::FxHashSet;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::layout::Submission;
use super::names::{Account, Platform};
use super::upload::open_archive;
use crate::outcome::Problem;

/// The comment by which a zip of feedback is known, so that no other is replaced.
const COMMENT: &str = "Feedback from ponens";

#[derive(Default)]
pub struct Feedback {
    /// Each name and text.
    pub files: Vec<(String, String)>,
    /// The names so far, in lower case.
    taken: FxHashSet<String>,
}

impl Feedback {
    /// Under a name that any file system takes.
    pub fn add(&mut self, student: &str, text: String) {
        let is_safe = |c: char| c.is_alphanumeric() || " ()-".contains(c);
        let stem: String = student.chars().take(60).map(|c| if is_safe(c) { c } else { '_' }).collect();
        let mut names = (1..)
            .map(|number| if number == 1 { format!("{stem}.txt") } else { format!("{stem}-{number}.txt") });
        let name = names.find(|name| self.taken.insert(name.to_lowercase())).unwrap_or_default();
        self.files.push((name, text));
    }

    /// Under the name by which the student's platform takes it back. Returns false if the platform has none.
    pub fn add_for_platform(&mut self, own: &Submission, text: String) -> bool {
        let name = match (&own.account, &own.attachment) {
            (Some(Account { platform: Platform::Moodle, name, id: Some(id) }), _) => {
                format!("{name}_{id}_assignsubmission_file/feedback.txt")
            }
            (Some(Account { platform: Platform::Canvas, name, id: Some(id) }), Some(attachment)) => {
                format!("{name}_{id}_{attachment}_feedback.txt")
            }
            (account, _) => {
                self.add(&own.student, text);
                return account.as_ref().is_none_or(|account| account.platform == Platform::Gradescope);
            }
        };
        self.files.push((name, text));
        true
    }

    pub fn zipped(&self) -> Result<Vec<u8>, Problem> {
        let write = || -> zip::result::ZipResult<Vec<u8>> {
            let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
            zip.set_comment(COMMENT)?;
            for (name, text) in &self.files {
                zip.start_file(name, SimpleFileOptions::default())?;
                zip.write_all(text.as_bytes())?;
            }
            Ok(zip.finish()?.into_inner())
        };
        write().map_err(|error| Problem::new(format!("cannot make the zip of feedback: {error}")))
    }

    pub fn is_zip_of_feedback(bytes: Vec<u8>) -> bool {
        open_archive(bytes).is_ok_and(|archive| archive.comment() == COMMENT.as_bytes())
    }
}

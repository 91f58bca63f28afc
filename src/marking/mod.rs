//! Marking a class, from a course platform's download to its upload. The host only finds files and writes results.

pub mod decisions;
pub mod documents;
pub mod feedback;
pub mod layout;
mod names;
pub mod platforms;
pub mod results;
mod spreadsheet;
pub mod upload;

use std::path::Path;

use self::layout::Submission;
pub use self::names::Platform;
use crate::exercises::assignment::{Assignment, Document};
use crate::outcome::Marks;
use crate::session::disk;

/// What the machine makes of one student's work.
fn mark(assignment: &Assignment, submission: &Submission) -> Marks {
    let mut read = Vec::new();
    for upload in &submission.files {
        let name = upload.path.join("/");
        let document = |text| Document { name: name.clone(), dialect: disk::dialect(Path::new(&name)), text };
        match documents::read(upload, submission.is_typed_into_canvas(upload)) {
            Ok(text) => {
                read.push(document(Ok(text.words)));
                read.extend(
                    text.has_picture.then(|| {
                        document(Err(format!("{name} has a picture, which only a person can read")))
                    }),
                );
            }
            Err(why) => read.push(document(Err(format!("cannot read {name}: {why}")))),
        }
    }
    let (mut questions, notes) = assignment.mark(&read);
    // For an answer that only a person can read, the sizes of the files show whether it has changed.
    let sizes = submission.files.iter().map(|file| format!("{} ({} bytes)", file.path.join("/"), file.size));
    let files = format!("see {}", sizes.collect::<Vec<_>>().join(", "));
    if read.iter().any(|document| document.text.is_err()) {
        for mark in questions.iter_mut().filter(|mark| mark.answer.is_empty()) {
            (mark.answer, mark.lists_files) = (files.clone(), true);
        }
    }
    Marks {
        file: submission.files.iter().map(|file| file.shown.as_str()).collect::<Vec<_>>().join(", "),
        points: questions.iter().map(|mark| mark.points).sum(),
        out_of: questions.iter().map(|mark| mark.out_of).sum(),
        questions,
        student: submission.student.clone(),
        id: submission.account.as_ref().and_then(|account| account.id.clone()),
        notes,
        name_width: None,
    }
}

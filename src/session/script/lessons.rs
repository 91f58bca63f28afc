//! The course in `sessions/`, built into the program.

use std::path::{Path, PathBuf};

use crate::session::disk::nearest;

macro_rules! embed {
    ($($lesson:literal,)*; $($other:literal,)*) => {
        &[$(embed!($lesson), embed!(concat!("questions/", $lesson)),)* $(embed!($other),)*]
    };
    ($name:expr) => { ($name, include_str!(concat!("../../../sessions/", $name))) };
}

/// The lessons, in the order of the course and each with its file in `questions/`, and then the other files.
const FILES: &[(&str, &str)] = embed! {
    "first-steps.pon",
    "bottom-up.pon",
    "top-down.pon",
    "stepping.pon",
    "datalog.pon",
    "lists.pon",
    "negation.pon",
    "cut.pon",
    "all-solutions.pon",
    "constraints.pon",
    "debugging.pon",
    "wiring.pon",
    "wiring-relations.pon",
    "diagnosis.pon",
    "models.pon",
    "soundness.pon",
    "interpretations.pon",
    "probabilities.pon",
    ;
    "assignments/family.pon",
    "assignments/prolog.pon",
};

/// The folder in which the built-in files seem to lie.
const FOLDER: &str = "<lessons>";

/// The name and text of each lesson.
pub fn all() -> impl Iterator<Item = (&'static str, &'static str)> {
    FILES
        .iter()
        .filter(|file| !file.0.contains('/'))
        .filter_map(|&(name, text)| Some((name.strip_suffix(".pon")?, text)))
}

pub fn named(name: &str) -> Option<PathBuf> {
    let name = name.trim_start_matches("sessions/").trim_end_matches(".pon");
    all().any(|lesson| lesson.0 == name).then(|| Path::new(FOLDER).join(format!("{name}.pon")))
}

/// The assignment with which a lesson ends.
pub fn questions(name: &str) -> Option<PathBuf> {
    Some(Path::new(FOLDER).join("questions").join(named(name)?.file_name()?))
}

pub fn near(name: &str) -> Option<&'static str> {
    let names = || all().map(|lesson| lesson.0);
    nearest(name, names()).or_else(|| names().find(|known| known.contains(name)))
}

/// The text of a built-in file.
pub fn text_at(path: &Path) -> Option<&'static str> {
    let name = path.strip_prefix(FOLDER).ok()?;
    FILES.iter().find(|file| Path::new(file.0) == name).map(|file| file.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_file_in_sessions_is_built_in() {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("sessions");
        let mut pending = vec![root.clone()];
        while let Some(path) = pending.pop() {
            if path.is_dir() {
                pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            } else {
                let built_in = Path::new(FOLDER).join(path.strip_prefix(&root).unwrap());
                assert!(text_at(&built_in).is_some(), "add {} to FILES", path.display());
            }
        }
    }

    #[test]
    fn every_lesson_names_the_next() {
        for ((name, text), (next, _)) in all().zip(all().skip(1)) {
            let named =
                text.split_once("% Next: :replay ").and_then(|parts| parts.1.split(['.', ',']).next());
            assert_eq!(named, Some(next), "{name}");
        }
    }

    #[test]
    fn every_lesson_has_a_title() {
        all().for_each(|(name, text)| assert_ne!(super::super::Script::title(text), "", "{name}"));
    }
}

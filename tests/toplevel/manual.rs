//! Runs each transcript in the README and the docs.
//!
//! A transcript is a fenced block marked `ponens`. Its lines that show a prompt are typed, as are the replies
//! to its questions, and the others must be printed. A page is one session, in a folder that holds `sessions/`
//! and each block that is marked with `file=NAME`. A block that cannot go on from the one
//! before begins a new session. A line `…` or `...` stands for any lines.

use std::fs::File;
use std::path::{Path, PathBuf};

use regex::Regex;

use crate::common::{BINARY, Folder};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn files_under(path: PathBuf) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files_under(entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.exists().then_some(path)),
    }
}

/// What is typed in a transcript, and a pattern for what is printed.
fn split(transcript: &str) -> (String, String) {
    let prompt = Regex::new(r"^(?:(?:\[.*?\] )?ponens>| +\.\.\.>)(?: |$)(.*)").unwrap();
    let question = Regex::new(r"^(Is .* true\?|What is .*\?)(?: \[.*?\])? (.+)").unwrap();
    let (mut input, mut pattern) = (String::new(), String::new());
    for line in transcript.lines().map(str::trim_end).filter(|line| !line.is_empty()) {
        if let Some(typed) = prompt.captures(line) {
            input.extend([if typed[1].is_empty() { ":next" } else { &typed[1] }, "\n"]);
        } else if let Some(exchange) = question.captures(line) {
            input.extend([&exchange[2], "\n"]);
            pattern.extend([&regex::escape(&exchange[1]), "\n"]);
        } else if matches!(line.trim(), "…" | "...") {
            pattern.push_str("(?:.*\n)*");
        } else {
            pattern.extend([&regex::escape(line), "\n"]);
        }
    }
    (input, pattern)
}

/// Both streams, in the order written, without blank lines.
fn printed(files: &[(&str, &str)], input: &str) -> String {
    let folder = Folder::new();
    for path in files_under(root().join("sessions")) {
        folder.write(path.strip_prefix(root()).unwrap().to_str().unwrap(), std::fs::read(&path).unwrap());
    }
    files.iter().for_each(|(name, text)| drop(folder.write(name, text)));
    let (input, output) =
        (File::open(folder.write(".in", input)).unwrap(), File::create(folder.path().join(".out")).unwrap());
    folder.command(BINARY).stdin(input).stdout(output.try_clone().unwrap()).stderr(output).status().unwrap();
    // At a terminal each statement is line 1 of the prompt, where a pipe counts its lines.
    let excerpt = Regex::new(r"(?m)^ *--> <stdin>:\d+(:\d+)\n *\d+ \|(.*)\n *\|").unwrap();
    let text = folder.read(".out");
    let text = excerpt.replace_all(&text, " --> <prompt>:1$1\n1 |$2\n  |");
    text.lines().map(str::trim_end).filter(|line| !line.is_empty()).flat_map(|line| [line, "\n"]).collect()
}

#[test]
fn every_transcript_is_real() {
    let block = Regex::new(r"(?ms)^```([^\n]*)\n(.*?)^```").unwrap();
    let (mut faults, mut count) = (Vec::new(), 0);
    let pages = [files_under(root().join("README.md")), files_under(root().join("docs"))].concat();
    for page in pages.iter().filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        let text = std::fs::read_to_string(page).unwrap();
        let blocks: Vec<[&str; 2]> = block.captures_iter(&text).map(|found| found.extract().1).collect();
        let files: Vec<(&str, &str)> =
            blocks.iter().filter_map(|&[mark, body]| Some((mark.split_once("file=")?.1, body))).collect();
        let mut earlier = (String::new(), String::new());
        for &[_, transcript] in blocks.iter().filter(|block| block[0] == "ponens") {
            let (input, pattern) = split(transcript);
            let is_real = Regex::new(&format!(r"\A{pattern}\z")).unwrap();
            let attempts = [earlier, Default::default()].map(|(typed, shown): (String, String)| {
                let output = printed(&files, &(typed.clone() + &input));
                (typed + &input, output.strip_prefix(&shown).unwrap_or(&output).to_owned(), output)
            });
            let found = attempts.iter().find(|attempt| is_real.is_match(&attempt.1));
            if found.is_none() {
                faults.push(format!(
                    "{} shows\n{transcript}but ponens prints\n{}",
                    page.display(),
                    attempts[0].1
                ));
            }
            let (typed, _, output) = found.unwrap_or(&attempts[0]).clone();
            earlier = (typed, output);
            count += 1;
        }
    }
    assert!(count > 0 && faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_lesson_prints_what_it_has_recorded() {
    let lessons: Vec<PathBuf> =
        root().join("sessions").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    let names: Vec<&str> =
        lessons.iter().filter_map(|path| path.file_name()?.to_str()?.strip_suffix(".pon")).collect();
    assert!(names.len() >= 9);
    for name in names {
        let folder = Folder::new();
        let check = folder.ponens(&["replay", "--check", name], "");
        assert_eq!(check.status, Some(0), "{}", check.all());
        let live = folder.ponens(&["replay", name], "");
        assert_eq!(live.status, Some(0), "{}", live.stderr);
        assert!(
            live.stdout.lines().all(|line| line.chars().count() <= 80),
            "{name} is wider than a terminal"
        );
    }
}

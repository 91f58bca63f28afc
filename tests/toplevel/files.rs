//! Loading, editing and saving knowledge base files.

use crate::common::{BINARY, Folder, Run};

#[test]
fn a_file_and_those_that_it_loads_are_one_change() {
    let folder = Folder::new();
    folder.write("my course/café.pon", "a.\n:load 'part two.pon'\nc.\n");
    folder.write("my course/part two.pon", "b.");
    let run = folder.ponens(&[], ":load my course/café.pon\n:reload\n:list\n:undo\n:undo\n:list\n");
    assert!(
        run.stdout.starts_with("(1) a.\n(2) b.\n(3) c.\n") && run.stdout.ends_with("is empty\n"),
        "{run:?}"
    );
}

#[test]
fn a_file_whose_part_fails_leaves_nothing() {
    let folder = Folder::new();
    folder.write("x.pon", "a.\n:engine bu\n:load y.pon\n");
    folder.write("y.pon", "b.\n:load x.pon\n");
    let run = folder.ponens(&[], "k.\n:load x.pon\n:engine\nl.\n:list\n");
    assert!(run.stderr.contains("x.pon loads y.pon loads x.pon"), "{}", run.stderr);
    assert!(run.stdout.ends_with("engine: auto\n(2) l.\n(1) k.\n(2) l.\n"), "{}", run.stdout);
}

#[cfg(unix)]
#[test]
fn editing_replaces_the_clauses_of_the_file() {
    let folder = Folder::new();
    folder.write("f.pon", "a. b. askable q.");
    folder.write("new.pon", "a. c.");
    let edit =
        |editor| Run::of(folder.command(BINARY).arg("f.pon").env("EDITOR", editor), "typed.\n:edit\n:list\n");
    assert!(edit("false").stderr.contains("the editor failed"));
    assert_eq!(edit("cp new.pon").stdout, "(3) typed.\n(1) a.\n(3) typed.\n(4) c.\n");
}

#[test]
fn loading_what_was_just_saved_doubles_nothing() {
    let run = Folder::new().ponens(&[], "a.\n:save f.pon\n:load f.pon\n:list\n");
    assert_eq!(run.stdout, "(1) a.\n(1) a.\n");
}

#[test]
fn a_file_starts_no_program_and_overwrites_nothing() {
    for command in
        [":save mine.pon", ":record mine.pon", ":save mine.pl", "ask a\n:export mine.csv", ":edit mine.pon"]
    {
        let folder = Folder::new();
        let mine = ["mine.pon", "mine.pl", "mine.csv"];
        mine.iter().for_each(|name| drop(folder.write(name, "precious.")));
        folder.write("theirs.pon", format!("a.\n{command}\n"));
        let run = |arguments: &[&str]| {
            Run::of(folder.command(BINARY).args(arguments).env("EDITOR", "rm"), "").status
        };
        for arguments in [&["theirs.pon"][..], &["replay", "theirs.pon"], &["-e", ":replay theirs.pon"]] {
            assert_eq!(run(arguments), Some(2), "{command}");
            mine.iter().for_each(|name| assert_eq!(folder.read(name), "precious."));
        }
        let is_allowed = !command.starts_with(":edit");
        assert_eq!(run(&["--allow-overwrite", "theirs.pon"]) == Some(0), is_allowed, "{command}");
        assert_eq!(mine.iter().any(|name| folder.read(name) != "precious."), is_allowed);
    }
}

#[test]
fn the_wrong_kind_of_file_is_named() {
    let folder = Folder::new();
    folder.write("slides.pdf", "%PDF-1.4\n");
    folder.write("week/t.csv", "a,b\n");
    folder.write("big.pon", "a.\n".repeat(1000));
    for (command, cause) in [
        (":load slides.pdf", "a PDF document"),
        (":import slides.pdf as p", "a PDF document"),
        (":replay slides.pdf", "a PDF document"),
        (":load week", "a folder"),
        (":load week/t.csv", ":import week/t.csv as"),
        (":load bog.pon", "did you mean big.pon?"),
        (":set memory 2K\n:load big.pon", "memory limit of 2K"),
        (":save none/f.pon", "no such folder"),
    ] {
        let run = folder.ponens(&[], command);
        assert!(run.status == Some(2) && run.stderr.contains(cause), "{run:?}");
    }
}

#[test]
fn standard_input_may_be_in_any_encoding() {
    let folder = Folder::new();
    let utf_16: Vec<u8> = "\u{FEFF}zürich.\r\nb.\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [utf_16, b"z\xFCrich.\rb.".to_vec()] {
        let input = std::fs::File::open(folder.write("in", bytes)).unwrap();
        assert_eq!(
            folder.command(BINARY).stdin(input).output().unwrap().stdout,
            "(1) zürich.\n(2) b.\n".as_bytes()
        );
    }
}

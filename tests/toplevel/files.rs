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
fn unloading_takes_out_one_file_and_can_be_undone() {
    let folder = Folder::new();
    folder.write("one.pon", ":- op(700, xfx, likes).\naskable q.\nsam likes tea.");
    folder.write("two.pon", "b.");
    let after =
        |commands| folder.ponens(&["one.pon", "two.pon"], &format!("typed.\n:unload one\n{commands}"));
    assert_eq!(after(":reload\n:list").stdout, "(3) typed.\n(2) b.\n(3) typed.\n");
    assert!(after("tell a likes b.").stderr.contains("error"));
    assert!(after(":undo\nask X likes tea").stdout.ends_with("X = sam\nyes (1 answer)\n"));
    assert!(after(":unload three.pon").stderr.contains("three.pon has not been loaded"));
}

#[test]
fn a_fresh_replay_neither_sees_nor_changes_the_clauses() {
    let folder = Folder::new();
    folder.write("demo.pon", "p(script).\nask p(X)\n");
    let run = folder.ponens(&[], "p(mine).\n:replay --fresh demo.pon\n:list");
    assert!(run.stdout.ends_with("X = script\nyes (1 answer)\n(1) p(mine).\n"), "{}", run.all());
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
    for name in ["two.pon", "two.pl"] {
        let folder = Folder::new();
        folder.write("base.pon", "b.");
        let input = format!("x.\n:save one.pon\nz.\n:save {name}\n:load {name}\n:reload\n:list\n");
        let run = folder.ponens(&["base.pon", "--json"], &input);
        assert_eq!(run.json("listing")[0]["clauses"].as_array().unwrap().len(), 3, "{run:?}");
    }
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

#[test]
fn piped_lines_that_are_not_utf_8_get_one_notice() {
    let folder = Folder::new();
    let input = std::fs::File::open(folder.write("in", b"a.\nz\xFCrich.\nk\xF6ln.\n")).unwrap();
    let errors = String::from_utf8(folder.command(BINARY).stdin(input).output().unwrap().stderr).unwrap();
    assert!(errors.starts_with("line 2 of") && errors.matches("UTF-8").count() == 1, "{errors}");
}

#[cfg(unix)]
#[test]
fn the_editor_may_have_spaces_in_its_name() {
    let folder = Folder::new();
    folder.write("new.pon", "edited.");
    let program = folder.path().join("my copy");
    std::os::unix::fs::symlink("/bin/cp", &program).unwrap();
    let editor = format!("\"{}\" new.pon", program.display());
    let run = Run::of(folder.command(BINARY).env("EDITOR", editor), ":edit f.pon\n:list\n");
    assert_eq!(run.stdout, "(1) edited.\n");
}

#[test]
fn an_export_counts_only_the_rows_that_it_drew() {
    let folder = Folder::new();
    folder.write("n.pon", (0..10_050).map(|n| format!("n(item{n}).\n")).collect::<String>());
    let run = folder.ponens(&["n.pon"], "ask n(X)\n:export n.dot\n:export n.md\n");
    assert!(
        run.stderr.contains("first 10000 of 10050") && run.stderr.contains("wrote 10050 answers to n.md")
    );
    assert_eq!(["n.dot", "n.md"].map(|name| folder.read(name).matches("item").count()), [10_000, 10_050]);
}

#[cfg(unix)]
#[test]
fn cutting_a_saved_file_down_leaves_the_clauses_of_other_files() {
    let folder = Folder::new();
    folder.write("base.pon", "b.");
    folder.write("cut.pon", "y.");
    let run = Run::of(
        folder.command(BINARY).arg("base.pon").env("EDITOR", "cp cut.pon"),
        "x.\n:save f.pon\n:edit f.pon\n:list\n",
    );
    assert_eq!(run.stdout, "(2) x.\n(1) b.\n(2) y.\n");
}

//! Whole programs in the style of coursework. Each folder of `course/` has a `main.pl`, and in `main.out` what its
//! `main/0` prints in SWI-Prolog.

use std::fs;
use std::path::{Path, PathBuf};

use crate::common::{Folder, Run};

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn programs() -> impl Iterator<Item = PathBuf> {
    entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/prolog/course"))
}

/// Programs write files, so each runs in a copy of its folder.
fn copy_of(program: &Path) -> Folder {
    let (folder, mut pending) = (Folder::new(), vec![program.to_owned()]);
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(entries(&path));
        } else {
            folder.write(path.strip_prefix(program).unwrap().to_str().unwrap(), fs::read(&path).unwrap());
        }
    }
    folder
}

#[test]
fn each_program_prints_what_it_does_in_swi_prolog() {
    let difference = |program: PathBuf| {
        // This one catches the error of a predicate that has no clauses, which in ponens is false unless the flag is set.
        let needs_flag = program.ends_with("matrices");
        let goal = if needs_flag { "set_prolog_flag(unknown, error), main." } else { "main." };
        let run = copy_of(&program).ponens(&["--prolog", "--json", "main.pl", "-e", goal], "");
        let (earlier, answers) = (run.json("output"), run.json("answers"));
        let printed: String =
            earlier.iter().chain(&answers).filter_map(|part| part["output"].as_str()).collect();
        let is_same = run.status == Some(0)
            && answers.last().is_some_and(|result| result["verdict"] == "yes")
            && printed == fs::read_to_string(program.join("main.out")).unwrap();
        (!is_same).then(|| format!("{}:\n{}", program.display(), run.all()))
    };
    let found: Vec<String> = programs().filter_map(difference).collect();
    assert!(found.is_empty(), "{}", found.join("\n"));
}

/// `UPDATE_RECORDED=1` writes them anew.
#[test]
#[ignore = "needs swipl"]
fn the_recordings_are_what_the_programs_print_in_swi_prolog() {
    for program in programs() {
        let (folder, recording) = (copy_of(&program), program.join("main.out"));
        let run = Run::of(folder.command("swipl").args(["-q", "-g", "main", "-t", "halt", "main.pl"]), "");
        assert!(run.status == Some(0) && run.stderr.is_empty(), "{}: {}", program.display(), run.stderr);
        if std::env::var_os("UPDATE_RECORDED").is_some() {
            fs::write(&recording, &run.stdout).unwrap();
        }
        assert_eq!(run.stdout, fs::read_to_string(&recording).unwrap(), "{}", program.display());
    }
}

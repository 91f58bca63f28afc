//! No write loses what a file held, and a script writes only where it may.

use crate::common::Folder;

/// The names of the files in the folder that are backups.
pub fn backups(folder: &Folder) -> Vec<String> {
    let names =
        folder.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> = names.filter(|name| name.contains(".backup-")).collect();
    names.sort();
    names
}

#[test]
fn a_write_that_would_drop_something_keeps_the_old_file() {
    let session = "(version: 1, next: 2, parts: [(clauses: [(1, \"mine.\")])])";
    for (name, old, command) in [
        ("f.pon", "a.\nb <- & c.\n", ":save"),
        ("f.pon", "a. mine.", ":save"),
        ("f.pon", "a. % why\n", ":save"),
        ("f.pon", "/* why */ a.", ":save"),
        ("f.pon", "a.\nask a\n", ":save"),
        ("f.pon", "a.\naskable q.\n", ":save"),
        ("f.pon", "a.\n:constants k\n", ":save"),
        ("f.pon", "\0\u{1}binary", ":save"),
        ("f.pon", "a.\n", ":record"),
        ("f.pl", ":- dynamic q/1.\na.\n", ":save"),
        ("f.lp", "a.\n#show mine/0.\n", ":save"),
        ("f.ron", session, ":save"),
        ("f.csv", "name\nann\n", ":export"),
        ("f.md", "### Notes\n\n- see `a`\n", ":export"),
        ("f.json", "{\"kind\":\"Pod\",\"name\":\"x\"}", ":export"),
        ("f.tex", "\\documentclass{article}\nMy thesis.\n\\end{document}\n", ":export"),
        ("f.html", "<!DOCTYPE html>\n<p>mine\n</html>\n", ":export"),
        ("f.svg", "<svg>\n<circle/>\n</svg>\n", ":export"),
    ] {
        let folder = Folder::new();
        folder.write(name, old);
        let run = folder.ponens(&[], &format!("a. p(1).\nask p(X)\n{command} {name}\n"));
        let backup = name.replace('.', ".backup-1.");
        assert!(run.status == Some(0) && run.stderr.contains(&backup), "{old}: {run:?}");
        assert_eq!(folder.read(&backup), old);
        assert_ne!(folder.read(name), old);
    }
}

#[test]
fn no_backup_is_replaced_or_made_twice() {
    let folder = Folder::new();
    for fact in ["one.", "two.", "one.", "three."] {
        folder.ponens(&["-e", fact, "-e", ":save f.pon"], "");
    }
    let kept: Vec<String> = backups(&folder).iter().map(|name| folder.read(name)).collect();
    assert_eq!(kept, ["one.\n", "two.\n"]);
}

#[test]
fn saving_more_and_drawing_again_make_no_clutter() {
    let folder = Folder::new();
    folder.write("f.pon", "p(A) :-\r\n  q(A), u.\r\nq(1).\r\n:constants k\r\n");
    for more in ["", "u. :constants m", "u. :constants m\nq(2). p(X) <- p(X) & v. v."] {
        let saves = ["pon", "ron"].map(|extension| format!(":save f.{extension}\n")).concat();
        let exports =
            ["svg", "html", "tex", "dot", "md", "json"].map(|to| format!(":export f.{to}\n")).concat();
        let input = format!(
            "{more}\n{saves}ask q(X)\n:export f.csv\n:export q.json\n:tree q(X)\n{exports}:how\n:export f.svg\n"
        );
        let run = folder.ponens(&["f.pon"], &input);
        assert!(run.stderr.contains("wrote f.json") && backups(&folder).is_empty(), "{run:?}");
    }
    let run = folder.ponens(
        &[],
        "p <- q.\n:save g.pl\n:save g.lp\nq. r(X) <- s(X) & r(X). s(1).\n:save g.pl\n:save g.lp",
    );
    assert!(run.status == Some(0) && backups(&folder).is_empty(), "{run:?}");
}

#[test]
fn notes_added_to_a_picture_are_kept() {
    for (name, note) in [("t.md", "\nMy remark.\n"), ("t.tex", "% mine\n"), ("t.svg", "<!-- mine -->\n")] {
        let folder = Folder::new();
        let input = format!("a.\n:tree a\n:export {name}");
        folder.ponens(&[], &input);
        folder.write(name, folder.read(name) + note);
        folder.ponens(&[], &input);
        assert!(folder.read(&backups(&folder)[0]).ends_with(note));
    }
}

#[test]
fn updating_a_script_needs_no_backup() {
    let folder = Folder::new();
    folder.write("l.pon", "% Title\naskable q.\n%| stale\nask q\nyes\n");
    assert!(folder.ponens(&["replay", "--update", "l.pon"], "").stdout.contains("updated"));
    assert_eq!(backups(&folder), [""; 0]);
}

#[test]
fn a_script_writes_nothing_hidden_outside_its_folder() {
    for (target, is_allowed) in [
        ("~/.config/init.pl", false),
        ("../.init.pl", false),
        ("../slides/../.config/init.pl", false),
        ("../slides/f.pl", true),
        (".cache/f.pl", true),
    ] {
        let folder = Folder::new();
        ["w/.cache/x", ".config/x", "slides/x"].iter().for_each(|name| drop(folder.write(name, "")));
        folder.write("w/s.pon", format!("a.\n:save {target}\n"));
        let written = folder.path().join("w").join(target.replace('~', ".."));
        for arguments in [&["w/s.pon"][..], &["replay", "--check", "w/s.pon"]] {
            folder.ponens(arguments, "");
            assert_eq!(written.exists(), is_allowed, "{target}");
        }
        folder.ponens(&["--allow-overwrite", "w/s.pon"], "");
        assert!(written.exists());
    }
}

#[cfg(unix)]
#[test]
fn a_link_does_not_disguise_a_hidden_folder() {
    for (link, real, target) in [("w/out", ".config", "out/f.pl"), (".config", "dotfiles", "~/.config/f.pl")]
    {
        let folder = Folder::new();
        folder.write(&format!("{real}/x"), "");
        folder.write("w/s.pon", format!("a.\n:save {target}\n"));
        std::os::unix::fs::symlink(folder.path().join(real), folder.path().join(link)).unwrap();
        assert!(folder.ponens(&["w/s.pon"], "").stderr.contains("hidden"));
        assert!(!folder.path().join(real).join("f.pl").exists());
    }
}

#[test]
fn nothing_is_written_during_grading() {
    let folder = Folder::new();
    folder.write("kb.pon", "a.\n:save x.pon\n:save x.ron\n:record y.pon\nask a\n:export x.svg\n");
    folder.write("work.txt", "yes <- a\nyes <-\n");
    let run = folder.ponens(&["grade", "--allow-overwrite", "kb.pon", "work.txt"], "");
    assert!(run.status == Some(0) && run.stderr.contains("x.svg was not written"), "{run:?}");
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}

#[test]
fn what_a_killed_process_left_is_cleared_away() {
    let folder = Folder::new();
    let [stray, busy, mine] =
        [".ponens-aaaaaa.tmp", ".ponens-bbbbbb.tmp", ".ponens-config"].map(|name| folder.write(name, "x"));
    let lock = std::fs::File::open(&busy).unwrap();
    lock.lock().unwrap();
    folder.ponens(&["-e", ":save f.pon"], "");
    assert_eq!([stray, busy, mine].map(|path| path.exists()), [false, true, true]);
}

#[test]
fn a_silent_check_still_names_its_backup() {
    let folder = Folder::new();
    folder.write("f.pon", "mine.");
    folder.write("s.pon", ":save f.pon\n");
    assert!(
        folder
            .ponens(&["replay", "--check", "--allow-overwrite", "s.pon"], "")
            .stderr
            .contains("f.backup-1.pon")
    );
}

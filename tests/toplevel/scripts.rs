//! Recording and replaying.

use crate::common::Folder;

#[test]
fn a_recording_begun_midway_stands_alone() {
    let folder = Folder::new();
    folder.write(
        "base.pon",
        "gone. boils <- plugged & age(kim) = A & A > 3.\naskable plugged. askable age(P) = A.",
    );
    folder.write("more.pon", "extra.");
    folder.write("week/.keep", "");
    let before = ":load base.pon\n:retract 1\n:engine sld\nt.\nask t\n";
    let during = "how.\nask boils\nwhy\nyes\n34\n:load more.pon\ntell late\nnot a clause\n:retract 99\nlisting.\n:undo\n:undo\n:undo\n:undo\n:reload\n:list\n";
    folder.ponens(&[], &format!("{before}:record week/l.pon\n{during}:record off\nunseen.\n"));
    std::fs::remove_file(folder.path().join("base.pon")).unwrap();
    insta::assert_snapshot!(folder.read("week/l.pon"));
    let check = folder.ponens(&["replay", "--check", "week/l.pon"], "");
    assert_eq!(check.status, Some(0), "{}", check.all());
    let live = folder.ponens(&["replay", "week/l.pon"], "");
    assert!(live.status == Some(0) && live.stdout.contains("What is age(kim)? 34"), "{live:?}");
}

#[test]
fn a_check_shows_the_difference_and_an_update_mends_it() {
    let folder = Folder::new();
    folder.write("l.pon", "% Title\r\na. b. /* two\r\nlines */\r\n%| (1) a.\r\n%| (7) b.\r\n\r\n% End");
    let check = folder.ponens(&["replay", "--check", "l.pon"], "");
    assert!(check.status == Some(1) && check.stdout.contains("-%| (7) b.\n+%| (2) b.\n"), "{check:?}");
    assert_eq!(folder.ponens(&["replay", "--update", "l.pon"], "").status, Some(0));
    assert_eq!(folder.read("l.pon"), "% Title\na. b. /* two\nlines */\n%| (1) a.\n%| (2) b.\n\n% End\n");
    assert_eq!(folder.ponens(&["replay", "--check", "l.pon"], "").status, Some(0));
}

#[test]
fn a_replay_shows_narration_commands_and_live_results() {
    let folder = Folder::new();
    folder.write("l.pon", "% Watch.\na <-\n  a.\n%| stale\n\n:retract 5\nclear.\n");
    let run = folder.ponens(&["replay", "l.pon"], "");
    assert_eq!(run.status, Some(2));
    assert_eq!(
        run.stdout,
        "% Watch.\nponens> a <-\n          a.\n(1) a ← a.\n\nponens> :retract 5\nponens> clear.\n(2) clear.\n"
    );
}

#[test]
fn a_lesson_sets_the_users_clauses_aside() {
    let run = Folder::new().ponens(&[], "mine.\n:engine bu\n:replay first-steps\n:engine\n:list\n");
    assert!(run.status == Some(0) && run.stdout.ends_with("engine: bu\n(1) mine.\n"), "{run:?}");
}

#[test]
fn leaving_in_the_middle_of_a_lesson_loses_nothing() {
    let folder = Folder::new();
    let run = folder.ponens(&["--session", "s.ron"], "mine.\n:replay --step first-steps\n\np\n:list\n");
    assert!(run.stdout.ends_with("(1) raining.\n"), "{run:?}");
    assert_eq!(folder.ponens(&["s.ron"], ":list").stdout, "(1) mine.\n");
}

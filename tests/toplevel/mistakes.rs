//! What a beginner is told.

use crate::common::{Folder, session};

#[test]
fn each_mistake_at_the_prompt_has_its_message() {
    let folder = Folder::new();
    let reply = |line| format!("ponens> {line}\n{}\n", folder.ponens(&["-e", line], "").all());
    insta::assert_snapshot!(include_str!("data/mistakes.txt").lines().map(reply).collect::<String>());
}

#[test]
fn a_file_reports_all_its_errors_and_loads_nothing() {
    let folder = Folder::new();
    let text = "fine.\nx <- & y.\na <- b\n    c.\nprob a : 1.5.\nobserve a.\nload 'other'.\np(a,\nq.\nwet -> rain.\n:lisst\n";
    folder.write("f.pon", text);
    let run = folder.ponens(&[], "kept.\n:load f.pon\n:list\n");
    assert_eq!((run.status, run.stdout.as_str()), (Some(2), "(1) kept.\n(1) kept.\n"));
    insta::assert_snapshot!(run.stderr);
}

#[test]
fn slides_and_directives_load_with_one_warning() {
    let run = session(
        ":- dynamic p/1, q/2.\n:- use_module(library(lists)).\nz ← f\n  ∧ e\ne\nf\ncreate_nogoods.",
        &[],
        ":list",
    );
    assert_eq!(
        (run.status, run.stdout.as_str()),
        (Some(0), "(1) z ← f ∧ e.\n(2) e.\n(3) f.\n:- dynamic p/1.\n:- dynamic q/2.\n")
    );
    insta::assert_snapshot!(run.stderr);
}

#[test]
fn errors_are_short_however_bad_the_input() {
    let long = "x".repeat(300_000);
    for text in [
        "a <- & b.\n".repeat(50_000),
        format!("p({long} {long})."),
        format!("'{long}"),
        format!(":{long}"),
        ")".repeat(300_000),
    ] {
        let run = session(&text, &[], "");
        assert!(run.status == Some(2) && run.all().len() < 8000, "{:.300}", run.all());
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let run = session("", &[], "p('\u{1B}[2J\u{7}').\n:list\nq(\u{1B}).\n:load \u{1B}[31m\n:help \u{9B}\n");
    assert!(run.stdout.contains(r"p('\x1B\[2J\x7\')"));
    assert!(!run.all().contains(|c: char| c.is_control() && c != '\n'), "{run:?}");
}

#[test]
fn an_equation_that_is_told_gets_a_warning_and_one_in_a_file_does_not() {
    let typed = session("", &[], "ida = olga.\nbo = cy.\n");
    assert_eq!(typed.stderr.matches("replaces the built-in `=`").count(), 1, "{typed:?}");
    let loaded = session("ida = olga.", &[], "ask ida = olga\n");
    assert!(loaded.stdout == "yes\n" && !loaded.stderr.contains("replaces"), "{loaded:?}");
}

#[test]
fn a_query_may_be_copied_with_its_prompt() {
    let run = session("pet(rex).", &[], "?- ?- pet(X).\nask ?-pet(X)\n:count ?- pet(X)\n");
    assert!(run.stdout.matches("X = rex").count() == 2 && run.stdout.ends_with("\n1\n"), "{run:?}");
    assert!(session("pet(rex).", &[], ":trace sld ?- pet(X)").stderr.contains("not part of a query"));
}

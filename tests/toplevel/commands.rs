//! The commands about the knowledge base, and the ways in which commands arrive.

use crate::common::{BINARY, Folder, Run, session};

fn listing(kb: &str, input: &str) -> String {
    let run = session(kb, &[], &format!("{input}\n:engine\n:list"));
    assert_eq!(run.status, Some(0), "{}", run.stderr);
    run.stdout.rsplit_once("engine: auto\n").unwrap().1.trim_end().replace('\n', " ")
}

#[test]
fn clauses_keep_their_numbers_through_every_change() {
    let kb = "p(1). p(2). q(X) <- p(X).";
    for (input, expected) in [
        (":retract 1\nr.", "(2) p(2). (3) q(X) ← p(X). (4) r."),
        (":retract q(Y) :- p(Y).", "(1) p(1). (2) p(2)."),
        (":retract 3, 1\n:undo", "(1) p(1). (2) p(2). (3) q(X) ← p(X)."),
        (":clear\nr.", "(1) r."),
        (":clear\nr.\n:undo\n:undo\ns.", "(1) p(1). (2) p(2). (3) q(X) ← p(X). (4) s."),
        (":undo", "the knowledge base is empty"),
        (":retract 2\n:undo\n:undo\n:redo\n:redo\n:redo", "(1) p(1). (3) q(X) ← p(X)."),
        ("clear p(2).\nclear q.", "(1) p(1)."),
        (":clear\n:number 10\nr.", "(10) r."),
        (
            "clear.\naskable a. askable a.\nassumable b, c(X).\n:constants k",
            "askable a. assumable b. assumable c(X). :constants k",
        ),
        (
            "clear.\n:reply a, yes\n:reply a, no\n:reply f(k) = _, 3\n:reply b, yes\n:forget b",
            ":reply a, no :reply f(k) = _, 3",
        ),
        ("clear.\n:reply a, yes\nclear asked.", "the knowledge base is empty"),
    ] {
        assert_eq!(listing(kb, input), expected, "{input}");
    }
}

#[test]
fn a_listing_can_be_narrowed() {
    let kb = "p(1). p(1, 2). q. askable p(3). assumable r.";
    for (command, expected) in [
        (":list p", "(1) p(1).\n(2) p(1, 2).\naskable p(3).\n"),
        (":list p/2", "(2) p(1, 2).\n"),
        ("listing p(3).", "askable p(3).\n"),
        ("assumables.", "assumable r.\n"),
        ("askables.", "askable p(3).\n"),
        (":list qq", "there are no clauses for qq; did you mean q?\n"),
    ] {
        assert_eq!(session(kb, &[], command).stdout, expected);
    }
}

#[test]
fn words_without_a_colon_are_commands_only_at_the_prompt() {
    assert_eq!(
        listing("clear. how. quit.", "tell more.\nlist.\ncheck <- how."),
        "(1) clear. (2) how. (3) quit. (4) more. (5) list. (6) check ← how."
    );
    assert_eq!(session("", &[], "bound 7.\nquit.\nlate.\n").stdout, "depth: 7\n");
    assert_eq!(listing("a.", "clear.\nprload 'kb.pon'. b.\nload kb"), "(1) a. (2) b.");
}

#[test]
fn an_incomplete_line_goes_on() {
    let input = "a <- b &\n\n% why\n  c\np(1,\n2).\n/* :quit\n:quit\n*/ tell\nd";
    assert_eq!(listing("", input), "(1) a ← b ∧ c. (2) p(1, 2). (3) d.");
    let long = format!("a <-\n{}b.", "b &\n".repeat(100_000));
    assert!(listing("", &long).ends_with("b ∧ b."));
    let run = session("", &[], "p(a\n:engine\n");
    assert_eq!((run.status, run.stdout.as_str()), (Some(2), "engine: auto\n"));
}

#[test]
fn replies_may_follow_a_query_wherever_it_comes_from() {
    let kb = "askable a. b <- a.\n";
    let runs = [
        session(kb, &["--json"], "ask b\nyes\n"),
        session(kb, &["--json", "-e", "ask b"], "yes\n"),
        session(kb, &["--json", "-e", "ask b", "-e", "yes"], ""),
        session(kb, &["--json", "-e", "ask b\nyes"], ""),
        session(&format!("{kb}ask b\nyes.\n"), &["--json"], ""),
        session(&format!("{kb}ask b\n%| Is a true?\n%> yes\n"), &["--json"], ""),
    ];
    for run in runs {
        assert_eq!((run.status, &run.json("answers")[0]["verdict"]), (Some(0), &"yes".into()), "{run:?}");
    }
}

#[test]
fn results_and_asides_have_their_own_streams() {
    let run = session("a.", &["--json", "-e", "b <- a.", "-e", "c <- & d.", "-i"], ":retract 9\n");
    assert_eq!((run.status, run.stderr.as_str()), (Some(2), "loaded 1 clause from kb.pon\n"));
    assert_eq!(run.json("told")[0]["clause"]["text"], "b <- a");
    assert_eq!((run.json("error").len(), &run.json("error")[0]["column"]), (2, &6.into()));
    assert_eq!(session("", &["--ascii", "-e", "é ← b ∧ '←'."], "ignored.").stdout, "(1) é <- b & '←'.\n");
    assert_eq!(session("a <-", &["-e", ":engine"], "").stdout, "");
}

#[test]
fn colour_is_off_in_a_pipe_unless_asked_for() {
    assert!(!session("", &[], "a.").all().contains('\u{1B}'));
    assert!(session("", &["--color", "always"], "a.").stdout.contains('\u{1B}'));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::new();
    folder.write("kb.pon", "a.\n".repeat(50_000));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = folder
        .command(BINARY)
        .args(["kb.pon", "-e", ":list", "-e", ":retract 0"])
        .stdout(writer)
        .output()
        .unwrap();
    assert!(output.status.success() && !String::from_utf8_lossy(&output.stderr).contains("error"));
}

#[test]
fn each_example_in_the_help_is_a_statement() {
    let help = session("", &["--json"], ":help").json("help").remove(0);
    let sections = help["sections"].as_array().unwrap().iter().filter(|section| section["heading"] != "");
    let examples: Vec<&str> = sections
        .flat_map(|section| section["rows"].as_array().unwrap())
        .map(|row| row[1].as_str().unwrap())
        .collect();
    assert!(examples.len() > 50);
    // A file is read whole before it runs, and this one quits first.
    let run = session(&format!(":quit\n{}", examples.join("\n")), &[], "");
    assert_eq!(run.status, Some(0), "{}", run.stderr);
}

#[test]
fn completions_and_the_manual_page_know_the_flags() {
    let run = |arguments: &[&str]| -> Run { Folder::new().ponens(arguments, "") };
    assert!(run(&["completions", "bash"]).stdout.contains("--resume"));
    assert!(run(&["man"]).stdout.contains(r"\-\-resume"));
    assert_eq!(run(&["--engine", "magic"]).status, Some(2));
}

#[test]
fn a_bare_whynot_takes_the_last_query() {
    let kb = "wet <- rain & outside. rain.";
    assert_eq!(session(kb, &[], "ask wet\n:whynot").stdout, session(kb, &[], "ask wet\n:whynot wet").stdout);
    assert!(session(kb, &[], ":whynot").stderr.contains("there is no query to explain"));
}

#[test]
fn a_misspelt_constant_is_named_beside_the_results_and_not_among_them() {
    let asking = |query| session("parent(thomas, anna). parent(anna, bo).", &[], query);
    let run = asking("ask parent(tomas, X)");
    assert_eq!(run.stdout, "no\n");
    assert!(run.stderr.contains("no clause mentions tomas; did you mean thomas?"), "{}", run.stderr);
    assert!(asking(":whynot parent(X, ana)").stdout.contains("did you mean anna?"));
    assert!(!asking("ask parent(bo, thomas)\nask parent(zebra, X)").all().contains("did you mean"));
}

#[test]
fn bottom_up_an_atom_chooses_the_instance_that_adds_it() {
    let typed =
        ":step bu\n:choose q(b)\n:choose p(b)\n:choose p(b)\n:choose q(X)\n:step sld p(a)\n:choose p(a)";
    let run = session("p(a). p(b). q(X) <- p(X).", &[], typed);
    let sets =
        run.stdout.lines().filter(|line| line.starts_with('C')).filter_map(|line| line.split("  ").next());
    assert_eq!(Vec::from_iter(sets), ["C = {}", "C = {p(b)}", "C = {p(b), q(b)}"]);
    for refusal in ["can be selected adds q(b)", "p(b) is in C already", "takes the number of a clause"] {
        assert!(run.stderr.contains(refusal), "{}", run.stderr);
    }
}

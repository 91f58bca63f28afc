//! The files of goals. A test beside the table of built-ins checks that each row has one.

use std::fs;
use std::path::{Path, PathBuf};

use crate::common::{Folder, Run, session};
use crate::systems::{differences_from, goals_in, in_swi_prolog};

/// Each file of goals, with the program that they need and what is typed to them.
const FILES: &[(&str, &str, &str)] = &[
    ("constraints", ":- use_module(library(clpfd)).", ""),
    ("control", "", ""),
    ("dates", "", ""),
    ("files", "", ""),
    ("input", "", include_str!("typed.txt")),
    ("io", "", ""),
    ("iso", "", ""),
    ("libraries", "", ""),
    ("lists", "", ""),
    ("modules", "", ""),
    ("more_libraries", include_str!("depths.pl"), "Hi, it's a_b: -4 or 3.5x!\n\nthe end"),
    ("numbers", "", ""),
    ("output", "", ""),
    ("programs", include_str!("programs.pl"), ""),
    ("regex", "", ""),
    ("terms", "", ""),
    ("text", "", ""),
];

fn path(folder: &str, name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/prolog/{folder}/{name}.txt"))
}

#[test]
fn each_goal_does_what_swi_prolog_was_recorded_to_do() {
    for &(name, program, input) in FILES {
        let [goals, recorded] =
            ["goals", "recorded"].map(|folder| fs::read_to_string(path(folder, name)).unwrap());
        let found = differences_from(&recorded, program, &goals_in(&goals), input);
        assert!(found.is_empty(), "{name}:\n{}", found.join("\n\n"));
    }
}

/// `UPDATE_RECORDED=1` writes them anew.
#[test]
#[ignore = "needs swipl"]
fn the_recordings_are_what_swi_prolog_does() {
    for &(name, program, input) in FILES {
        let printed =
            in_swi_prolog(program, &goals_in(&fs::read_to_string(path("goals", name)).unwrap()), input);
        if std::env::var_os("UPDATE_RECORDED").is_some() {
            fs::write(path("recorded", name), &printed).unwrap();
        }
        assert!(
            printed == fs::read_to_string(path("recorded", name)).unwrap(),
            "the recording of {name} is out of date"
        );
    }
}

/// `UPDATE_RECORDED=1` writes it anew.
#[test]
#[ignore = "needs swipl"]
fn the_inventory_is_what_swi_prolog_has() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (list, folder) = (root.join("src/builtins/swi-prolog.txt"), Folder::new());
    let mut command = folder.command("swipl");
    let printed = Run::of(
        command.args(["-g", "inventory", "-t", "halt"]).arg(root.join("tests/prolog/inventory.pl")),
        "",
    )
    .stdout;
    if std::env::var_os("UPDATE_RECORDED").is_some() {
        fs::write(&list, &printed).unwrap();
    }
    // Which libraries there are depends on the packages that are installed, so the list may have more.
    let listed = fs::read_to_string(list).unwrap();
    let words: std::collections::HashSet<&str> = listed.split_whitespace().collect();
    assert!(printed.contains(" pow/3") && printed.contains("\nclpfd: "), "{printed}");
    assert_eq!(printed.split_whitespace().filter(|word| !words.contains(word)).collect::<Vec<_>>(), [""; 0]);
}

/// SWI-Prolog would write `A` here.
#[test]
fn a_listed_grammar_rule_keeps_its_names_after_a_terminal() {
    let run = session("word(Word) --> [Word], { atom(Word) }.", &[], "ask listing(word//1).\n");
    assert!(run.all().contains("word(Word, [Word|A], B) :-\n    atom(Word),\n    B=A."), "{}", run.all());
}

#[test]
fn the_name_of_a_library_reaches_past_the_users_own_clauses() {
    let run = session(
        "last(_, mine).",
        &[],
        "ask last([1, 2], A), lists:last([1, 2], B), other:last([1, 2], C).\n",
    );
    assert!(run.stdout.contains("A = mine, B = 2, C = mine"), "{}", run.all());
}

#[test]
fn an_error_in_the_library_names_the_users_clause_and_no_private_predicate() {
    let queries = "ask size(_).\nask catch(succ(_, _), error(_, context(Where, _)), true).\n";
    let run = session("size(N) :- length(hello, N).", &["--engine", "prolog"], queries);
    assert!(run.stderr.contains("a list is needed: length(hello, N)"), "{}", run.all());
    assert!(run.stderr.contains(":1:1") && run.stdout.contains("Where = succ/2"), "{}", run.all());
}

#[test]
fn a_pure_library_predicate_has_the_same_answers_under_each_engine() {
    let goals = goals_in(include_str!("pure.txt"));
    let queries: String = goals.iter().map(|goal| format!("ask {goal}.\n")).collect();
    let [prolog, auto, sld] = ["prolog", "auto", "sld"].map(|engine| {
        let run = session("", &["--json"], &format!(":set engine {engine}\n:set answers 100\n{queries}"));
        let results = run.json("answers");
        assert_eq!(results.len(), goals.len(), "{}", run.all());
        let as_set = |(goal, result): (&&str, &serde_json::Value)| {
            assert!(
                result["verdict"] != "unknown" && result["complete"] == true,
                "{engine}: {goal}: {result}"
            );
            let answers =
                result["answers"].as_array().unwrap().iter().map(|answer| format!("{goal}: {answer}"));
            answers.collect::<std::collections::BTreeSet<_>>()
        };
        goals.iter().zip(&results).map(as_set).collect::<Vec<_>>()
    });
    for ((prolog, auto), sld) in prolog.iter().zip(&auto).zip(&sld) {
        assert_eq!((auto, sld), (prolog, prolog));
    }
}

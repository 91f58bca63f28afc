//! Runs the same goals in ponens and in SWI-Prolog, and reports where they differ.

use crate::common::{Folder, Run};

/// The goals of a file. Each ends in a full stop, at the end of a line or before two spaces.
pub fn goals_in(file: &str) -> Vec<&str> {
    let lines = file.lines().filter(|line| !line.is_empty() && !line.starts_with('%'));
    lines.flat_map(|line| line.strip_suffix('.').unwrap().split(".  ")).collect()
}

fn ponens(folder: &Folder, input: &str) -> String {
    let commands = ["-e", ":set engine prolog", "-e", ":set time 120", "-e", "ask try_all"];
    let run = folder.ponens(&[&["program.pl", "--json"][..], &commands].concat(), input);
    let results = run.json("answers");
    assert!(results.first().is_some_and(|result| result["verdict"] == "yes"), "{}", run.all());
    results[0]["output"].as_str().unwrap().to_owned()
}

fn swi_prolog(folder: &Folder, input: &str) -> String {
    let goal = "set_prolog_flag(occurs_check, true), prompt(_, ''), try_all";
    let arguments = ["-g", goal, "-t", "halt", "program.pl"];
    Run::of(folder.command("swipl").env("LANG", "C.UTF-8").args(arguments), input).stdout
}

fn folder_with(program: &str, goals: &[&str]) -> Folder {
    let imports = ":- use_module(library(dcg/basics)).\n:- use_module(library(dcg/high_order)).";
    let mut text = format!("{imports}\n{}\n{program}\n", include_str!("driver.pl"));
    for goal in goals {
        text += &format!("goal_text('{}').\n", goal.replace('\\', "\\\\").replace('\'', "\\'"));
    }
    let folder = Folder::new();
    folder.write("program.pl", text + "try_all :- forall(goal_text(Text), try_text(Text)).\n");
    folder
}

/// The solutions, output and errors of each goal in SWI-Prolog.
pub fn in_swi_prolog(program: &str, goals: &[&str], input: &str) -> String {
    swi_prolog(&folder_with(program, goals), input)
}

/// For each goal on which ponens differs from what SWI-Prolog has `printed`, the results of both.
pub fn differences_from(printed: &str, program: &str, goals: &[&str], input: &str) -> Vec<String> {
    let printed = [&ponens(&folder_with(program, goals), input), printed];
    let [ours, theirs] = printed.map(|text| text.split("\n=== ").skip(1).collect::<Vec<_>>());
    assert_eq!((ours.len(), theirs.len()), (goals.len(), goals.len()), "{}", printed.join("\n\n"));
    let differing = ours.into_iter().zip(theirs).filter(|(ours, theirs)| ours != theirs);
    differing.map(|(ours, theirs)| format!("ponens: {ours}\nswipl:  {theirs}")).collect()
}

pub fn differences(program: &str, goals: &[&str], input: &str) -> Vec<String> {
    differences_from(&in_swi_prolog(program, goals, input), program, goals, input)
}

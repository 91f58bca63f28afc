//! What goes back to Moodle, Canvas and Gradescope.

use std::fs::File;

use serde_json::Value;

use crate::common::{BINARY, Folder, Run};
use crate::downloads::{FIRST, SECOND, WEEK, zipped};

/// One student has 6.5 points, one has 2.5, and one awaits a person.
fn class(names: [&str; 3]) -> Folder {
    let folder = Folder::new();
    folder.write("week.pon", WEEK.replace(":question 1 2", ":question 1 2.5"));
    let work = [format!("{FIRST}{SECOND}"), FIRST.to_owned(), "%PDF-1.7".to_owned()];
    folder.write("w.zip", zipped(&Vec::from_iter(names.into_iter().zip(work))));
    folder
}

fn grade(folder: &Folder, flags: &[&str]) -> Run {
    folder.ponens(&[&["grade", "week.pon", "w.zip"], flags].concat(), "")
}

fn feedback_names(folder: &Folder) -> Vec<String> {
    let archive = zip::ZipArchive::new(File::open(folder.path().join("back.zip")).unwrap()).unwrap();
    archive.file_names().map(|name| name.unwrap().into_owned()).collect()
}

#[test]
fn moodle_gets_its_worksheet_and_its_zip() {
    let folder = class([
        "Al_1_assignsubmission_file/a.txt",
        "Bo_2_assignsubmission_file_a.txt",
        "Cy_3_assignsubmission_file/a.pdf",
    ]);
    let students = [(1, "Al", ""), (2, "Bo", "1,00"), (3, "Cy", "4,00"), (4, "=Di", "")];
    let rows = students.map(|(id, name, grade)| format!("Teilnehmer/in{id};{name};{grade};6,50;-\r\n\r\n"));
    folder
        .write("s.csv", format!("Woche 1;;;;\r\nID;Name;Bewertung;Bestwertung;Zuletzt\r\n{}", rows.concat()));
    let run = grade(&folder, &["--moodle", "s.csv", "--feedback", "back.zip"]);
    let expected = [
        "ID,Name,Bewertung,Bestwertung,Zuletzt",
        r#"Teilnehmer/in1,Al,"6,5","6,50",-"#,
        r#"Teilnehmer/in2,Bo,"2,5","6,50",-"#,
        r#"Teilnehmer/in3,Cy,"4,00","6,50",-"#,
        r#"Teilnehmer/in4,'=Di,,"6,50",-"#,
    ];
    assert_eq!(Vec::from_iter(run.stdout.lines()), expected, "{}", run.stderr);
    let warnings = Vec::from_iter(run.stderr.split_whitespace()).join(" ");
    assert!(warnings.contains("await a person: Cy") && warnings.contains("have no work: =Di"), "{warnings}");
    assert_eq!(
        feedback_names(&folder),
        ["Al_1", "Bo_2", "Cy_3"].map(|who| format!("{who}_assignsubmission_file/feedback.txt"))
    );

    folder.write("r.csv", "Grade, Full name, Identifier\n2,Al,Participant 1\n");
    assert_eq!(
        grade(&folder, &["--moodle", "r.csv"]).stdout,
        "Grade,Full name,Identifier\n6.5,Al,Participant 1\n"
    );
    folder.write("t.csv", "Tunniste,Nimi,Arvosana\nOsallistuja 1,Al,\n");
    assert!(grade(&folder, &["--moodle", "t.csv"]).stderr.contains("give --column with one of"));
    assert!(grade(&folder, &["--moodle", "t.csv", "--column", "Arvosana"]).stdout.ends_with("1,Al,6.5\n"));
}

#[test]
fn canvas_gets_its_gradebook_and_its_zip() {
    let folder = class(["al_1_91_a.txt", "bo_LATE_2_text.html", "cy_3_93_a.pdf"]);
    let sheet = |cells: [&str; 2]| {
        let [al, bo] = cells;
        format!(
            "Student,ID,Section,Quiz (5),Week (7)\n    Points Possible,,,10,6.5\n\"Lee, Al\",1,A,9,{al}\nBo,2,A,,{bo}\nCy,3,A,,1\nDi,4,A,,EX\n"
        )
    };
    folder.write("g.csv", sheet(["", "0"]));
    let run = grade(&folder, &["--canvas", "g.csv", "--column", "Week", "--feedback", "back.zip"]);
    assert_eq!(run.stdout, sheet(["6.5", "2.5"]), "{}", run.stderr);
    assert_eq!(feedback_names(&folder), ["al_1_91_feedback.txt", "bo.txt", "cy_3_93_feedback.txt"]);
    assert!(run.stderr.contains("will not take the feedback for bo"), "{}", run.stderr);
    assert!(grade(&folder, &["--canvas", "g.csv"]).stderr.contains("one of: Quiz (5), Week (7)"));
}

#[test]
fn a_flag_that_cannot_be_obeyed_is_refused() {
    let folder = class(["al.txt", "bo.txt", "cy.pdf"]);
    folder.write("s.csv", "Identifier,Full name,Grade\nParticipant 1,Al,\n");
    let refused: [&[&str]; 5] = [
        &["--column", "Week"],
        &["--csv", "--gradescope"],
        &["--moodle", "s.csv"],
        &["--feedback", "w.zip"],
        &["--marks", "new.csv", "--marks", "missing.csv"],
    ];
    for flags in refused {
        let run = grade(&folder, flags);
        assert_eq!((run.status, run.stdout.as_str()), (Some(2), ""), "{flags:?}");
    }
    let run = grade(&folder, &["--json", "--gradescope"]);
    assert_eq!((run.status, run.json("error").len()), (Some(2), 1));
}

#[cfg(unix)]
#[test]
fn the_manuals_autograder_writes_gradescopes_results() {
    let manual = include_str!("../../docs/platforms.md");
    let script = manual.split("```").find_map(|block| block.strip_prefix("sh\n#!/bin/sh\n")).unwrap();
    let folder = Folder::new();
    folder.write("source/week1.pon", WEEK);
    folder.write("submission/hw_1_1_a.txt", FIRST);
    folder.write("submission/code.zip", zipped(&[("q2.pl", "sibling(a, b).")]));
    folder.write("results/.keep", "");
    std::os::unix::fs::symlink(BINARY, folder.path().join("source/ponens")).unwrap();
    let script = script.replace("/autograder", folder.path().to_str().unwrap());
    let run = Run::of(folder.command("sh").args(["-c", &script]), "");
    assert_eq!(run.status, Some(0), "{}", run.stderr);
    let results: Value = serde_json::from_str(&folder.read("results/results.json")).unwrap();
    let tests = results["tests"].as_array().unwrap().iter();
    let scores = tests.map(|test| {
        ["name", "score", "max_score", "status", "visibility"].map(|key| test[key].to_string()).join(" ")
    });
    assert_eq!(
        Vec::from_iter(scores),
        [r#""Q1" 2 2 "passed" "after_published""#, r#""Q2" 0 4 "failed" "after_published""#]
    );
}

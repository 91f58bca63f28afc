//! Sheets, folders of submissions, gradebooks and feedback.

use insta::assert_snapshot;

use crate::common::{Folder, session};
use crate::{SAMPLE, marks, sheet};

const SMALL: &str = "a <- b. b.\n% Is it so?\n:question 1 1.5 answers a\n:question 2b 2 prove a\n";
const PROOF: &str = "yes <- a\nyes <- b\nyes <-\n";

#[test]
fn a_sheet_that_is_filled_in_can_be_marked() {
    let flags: [&[&str]; 5] =
        [&["--key"], &["--key", "--ascii"], &["--key", "--out", "s.md"], &[], &["--out", "s.md"]];
    let sheets = flags.map(|flags| sheet(SAMPLE, flags));
    let found = marks(SAMPLE, &sheets);
    assert_eq!(Vec::from_iter(found.iter().map(|marks| marks["points"].clone())), [24, 24, 24, 0, 0]);
    let questions = found[3..].iter().flat_map(|marks| marks["questions"].as_array().unwrap());
    assert!(questions.into_iter().all(|mark| mark["status"] == "blank"));
    for text in
        [&sheets[3], &sheets[4], &sheet(SAMPLE, &["--out", "s.tex"]), &sheet(SAMPLE, &["--out", "s.html"])]
    {
        assert!(text.contains("Show that ada has a grandchild.") && !text.contains("Rest"), "{text}");
    }
    assert!(!sheet("% <b>x\n:question 1 1 answers '<b>'", &["--out", "s.html"]).contains("<b>"));
}

#[test]
fn an_assignment_loads_like_any_knowledge_base() {
    let run = session(SAMPLE, &[], "ask ancestor(ada, di)");
    assert_eq!((run.status, run.stdout.as_str()), (Some(0), "yes\n"));
}

#[test]
fn mistakes_in_the_assignment_come_before_any_mark() {
    let folder = Folder::new();
    let questions = [
        "1 1 prove z",
        "2 1 fail b",
        "3 1 countermodel a",
        "3 1 model",
        "4 1 define q/1",
        "5 1 define n/1",
        "6 1 prove n(0)",
    ];
    folder.write(
        "a.pon",
        format!("a <- b. b. n(0). n(s(X)) <- n(X).\n:question {}\n:test a", questions.join("\n:question ")),
    );
    folder.write("w.txt", "Q1\n");
    let run = folder.ponens(&["grade", "a.pon", "w.txt"], "");
    assert_eq!((run.status, run.stdout.as_str()), (Some(2), ""));
    assert_snapshot!(run.stderr);
}

#[test]
fn headings_in_any_spelling() {
    let works = [
        "Question 1\nyes\nQuestion 2(b)\n",
        "**Q1.** yes\r\n## q2B\r\n",
        "% Exercise 1\nyes\nQ 2b (2 points): ",
        "### 1\nyes\n\\section*{Problem 2b}\n",
    ];
    for marks in marks(SMALL, &works.map(|work| format!("{work}{PROOF}"))) {
        assert_eq!(marks["points"], 3.5, "{marks}");
    }
    for marks in marks(SMALL, &["1. yes", "Q1 yes\nQ1 no", "Q7 yes"]) {
        assert_eq!(marks["questions"][0]["status"], "set_aside", "{marks}");
    }
}

#[test]
fn a_class_gets_a_gradebook_feedback_and_a_summary() {
    let folder = Folder::new();
    folder.write("a.pon", SMALL);
    folder.write("in/Ann Lee_11_assignsubmission_file_/q1.txt", "yes");
    folder.write("in/Ann Lee_11_assignsubmission_file_/proof.txt", format!("Q2b\n{PROOF}"));
    folder.write(
        "in/Bo_12_assignsubmission_onlinetext_/onlinetext.html",
        "<p>Q1: no</p><p>Q2b<br>yes &lt;- a<br/>yes&nbsp;&#8592;</p>",
    );
    folder.write("in/chencý_LATE_13_900_work.txt", "Q1 no\nQ2b\nyes <- a b");
    folder.write("in/di_14_901_work.pdf", "%PDF-1.7");
    folder.write("in/=1+1.txt", "Q1 yes");
    folder.write("in/.DS_Store", "");
    let run = folder.ponens(&["grade", "--csv", "--feedback", "in/out", "a.pon", "in"], "");
    assert_eq!(run.status, Some(1));
    let rows = folder.ponens(&["grade", "--feedback", "in/out", "a.pon", "in"], "").stdout;
    assert!(rows.ends_with(&run.stderr));
    assert_snapshot!(format!("{}\n{}\n{rows}", run.stdout, folder.read("in/out/Bo.txt")));
}

//! Answers that are checked as they are typed.

use insta::assert_snapshot;

use crate::common::{Folder, session};

#[test]
fn practice_checks_each_line_and_leaves_the_clauses_alone() {
    let folder = Folder::new();
    let questions = ":question 1 1 prove a\n:question 2 1 minimal\n:question 3 1 define d/0\n";
    folder.write("a.pon", format!("a <- b & c. b. c. d <- b.\n{questions}"));
    let typed = "yes <- a\nyes <- c\nwhat\n:hint\n:hint\nyes <- b & c\nyes <- b\nyes <-\n{b}\n:skip\nd :- c.\n:back\nd :-\nb.";
    let run = folder.ponens(&[], &format!("mine.\n:practice a.pon\n{typed}\n:list"));
    assert_eq!(run.status, Some(0), "{}", run.all());
    assert_snapshot!(run.stdout);
}

#[test]
fn each_topic_can_be_practised() {
    for topic in ["", "top-down", "bottom-up", "models", "unification", "datalog"] {
        let run = session("", &[], &format!(":practice {topic}\n{}:stop\n", ":hint\n:skip\n".repeat(7)));
        assert!(run.status == Some(0) && run.stdout.ends_with("0 of 7 questions right\n"), "{}", run.all());
    }
}

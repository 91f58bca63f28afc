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

#[test]
fn a_step_typed_while_stepping_is_taken_if_it_is_legal() {
    let steps = |input: &str| {
        let run = session("a <- b & (c ; d). b. d.", &[], input);
        let lines = run.stdout.lines().filter(|line| line.starts_with(['γ', 'C']));
        let steps: Vec<&str> = lines.filter_map(|line| line.split("  ").next()).collect();
        (steps.join(" | "), run.stderr.matches("is not taken").count())
    };
    let top_down = steps(":step sld a\nyes <- b & (c ; d)\nyes <- d\nyes <- b & d\nyes <- b\nyes.");
    let expected = "γ0: yes ← a | γ1: yes ← b ∧ (c ; d) | γ2: yes ← b ∧ d | γ3: yes ← b | γ4: yes ←";
    assert_eq!(top_down, (expected.into(), 1));
    assert_eq!(steps(":step sld b\nyes <-\nask d"), ("γ0: yes ← b | γ1: yes ←".into(), 0));
    let bottom_up = steps(":step bu\n{a}\n{d, b}\nC = C + {a}");
    assert_eq!(bottom_up, ("C = {} | C = {d} | C = {b, d} | C = {a, b, d}".into(), 1));
}

#[test]
fn a_typed_step_through_the_library_is_judged() {
    let typed = |setting: &str, step: &str| {
        let input = format!(":set library {setting}\n:step sld member(X, [a, b]) & q(X)\n{step}");
        session("q(a). q(b).", &[], &input).all()
    };
    for (setting, step, expected) in [
        ("hidden", "yes(a) <- q(a)", "γ1: yes(a) ← q(a)"),
        ("shown", "yes(a) <- q(a)", "γ1: yes(a) ← q(a)"),
        ("hidden", "yes(b) <- q(b)", "legal, but the library's first step is yes(a) ← q(a)"),
        ("shown", "yes(X) <- member(X, [b]) & q(X)", "that step is legal"),
        ("hidden", "yes(c) <- q(c)", "is not taken"),
    ] {
        assert!(typed(setting, step).contains(expected), "{}", typed(setting, step));
    }
}

#[test]
fn a_better_clause_takes_the_place_of_a_wrong_one() {
    let folder = Folder::new();
    let key = "up(X, Y) <- on(X, Y). up(X, Z) <- on(X, Y) & up(Y, Z).";
    folder.write("a.pon", format!("on(a, b). on(b, c). on(c, d).\n:question 1 1 define up/2\n{key}\n"));
    let (base, wrong) = ("up(X, Y) <- on(X, Y).", "up(X, Y) <- on(Y, X).");
    let step = "up(X, Z) <- up(X, Y) & on(Y, Z).";
    let after = |lines: [&str; 3]| {
        folder.ponens(&[], &format!(":practice a.pon\n{}\n:stop", lines.join("\n"))).stdout
    };
    for lines in [[wrong, base, step], [base, wrong, step]] {
        let shown = after(lines);
        assert!(
            shown.contains(&format!("right: without your earlier `{wrong}`"))
                && shown.contains("1 more at a later try"),
            "{shown}"
        );
    }
    assert!(!after([base, base, wrong]).contains("right:"));
}

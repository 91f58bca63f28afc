//! The words that students write around an answer. They may change its meaning, and must then not be passed over.

use crate::answers::{FAMILY, WET, check};
use crate::common::Folder;
use crate::{SAMPLE, marks, sheet};

const TWO_WAYS: &str = "a <- b. a <- c. b.";
const PROOF: &str = "yes <- a | yes <- b | yes <-";
const DEAD_END: &str = "yes <- a | yes <- c";

fn all<'a>(status: &'a str, answers: &[&'a str]) -> Vec<(&'a str, &'a str)> {
    answers.iter().map(|&answer| (answer, status)).collect()
}

#[test]
fn a_verdict_is_a_whole_statement() {
    let denials = [
        "wet does not follow",
        "It doesn't follow.",
        "KB ⊭ wet",
        "Answer: no",
        "No: it does not rain",
        "Since rain has no clause, the answer is no.",
        "yes <- wet | yes <- rain | no",
    ];
    check(WET, "answers wet", &all("right", &denials));
    check(WET, "answers wet", &all("wrong", &["wet follows", "KB |= wet", "Yes, because tap is true"]));
    let neither =
        ["no idea", "No clue, sorry", "no answer", "yes or no", "no?", "yes <- wet", "cold does not follow"];
    check(WET, "answers wet", &all("set_aside", &neither));
    check(WET, "answers tap", &all("set_aside", &neither));
}

#[test]
fn no_extra_answer_is_dropped() {
    let right = [
        "C = ben, cy",
        "C = ben  C = cy",
        "C = ben | cy",
        "ben (by 1), cy (by 2)",
        "C = ben (by clause 1) | C = cy | di is a grandchild",
    ];
    let wrong = ["C = ben | C = cy, di", "C = ben | C = cy or di", "C = ben\tC = di | C = cy"];
    let unclear =
        ["C = ben | not C = cy", "ben | cy | Di", "C = ben | C = cy (and di)", "ben, cy | and also di"];
    let cases = [all("right", &right), all("wrong C = di", &wrong), all("set_aside", &unclear)].concat();
    check(FAMILY, "answers parent(ada, C)", &cases);
    let rows = [("ada, ben | ada, cy | ben, di", "right"), ("ada, ben | ada, cy | di, ben", "wrong")];
    check(FAMILY, "answers parent(X, Y)", &rows);
}

#[test]
fn words_beside_a_set_may_change_it() {
    let right = ["{tap} (rain, wet false)", "A model in which wet is false: {tap}", "{tap} is a model too"];
    let unclear = ["{tap} are false", "all true except {tap}", "{tap} and rain", "{tap} | rain is also true"];
    check(WET, "model", &[all("right", &right), all("set_aside", &unclear)].concat());
    check(WET, "nonmodel", &[("Not a model: {rain}", "right"), ("everything but {cold, snow}", "set_aside")]);
}

#[test]
fn working_beside_a_denial_is_no_unifier() {
    let right = [
        "No unifier, because | X = Y | Y = f(Y)",
        "None. | After {X/Y} we need Y = f(Y).",
        "{X/Y} then Y = f(Y), occurs check, fail",
        "p(X, X) and p(Y, f(Y)) cannot be unified",
        "⊥",
    ];
    let unclear =
        ["no idea", "None of this makes sense", "They unify; the occurs check does not fail", "none | {X/Y}"];
    check("", "unify p(X, X), p(Y, f(Y))", &[all("right", &right), all("set_aside", &unclear)].concat());
    let right =
        ["X = Y = Z", "X = Y, Y = Z", "X/Z Y/Z", "[X/Z, Y/Z]", "{X/Z, Y/Z} | No occurs check problem."];
    let cases = [all("right", &right), all("set_aside", &["{X/Z, Y/Z} is not a unifier"])].concat();
    check("", "unify f(X, Y), f(Y, Z)", &cases);
}

#[test]
fn a_conclusion_must_fit_its_derivation() {
    let after = |work: &str, question: &str, cases: &[(&str, &str)]| {
        let works: Vec<String> = cases.iter().map(|case| format!("{work}{}", case.0)).collect();
        let cases: Vec<_> = works.iter().zip(cases).map(|(work, case)| (work.as_str(), case.1)).collect();
        check(&format!("{TWO_WAYS} {FAMILY}"), question, &cases);
    };
    let right = all("right", &["  (done)", "    success", " | a is proved, so it follows"]);
    after(
        PROOF,
        "prove a",
        &[right, all("set_aside", &[" | so a does not follow", " | Hence KB ⊭ a"])].concat(),
    );
    let right =
        [" | So a cannot be proved this way.", " | yes <- fail", " | We can't prove a, although it follows"];
    after(DEAD_END, "fail a", &[all("right", &right), all("wrong", &[" | so a doesn't follow"])].concat());
    let endings = [(" | So C = ben.", "right"), (" | So C = di.", "set_aside"), ("   with C = cy", "wrong")];
    after("yes(C) <- parent(ada, C) | yes(ben) <-", "prove parent(ada, C)", &endings);
    after("?- a. | ?- b.", "prove a", &[(" | true.", "right")]);
    after("?- parent(ada, C).", "prove parent(ada, C)", &[(" | C = ben", "set_aside")]);
    let cases = [
        ("{b} | then add a | {a, b}", "right"),
        ("{b} | {a, b} | then add c by clause 2", "set_aside"),
        ("b | a | and finally c", "wrong"),
    ];
    check(TWO_WAYS, "bottomup", &cases);
    check(TWO_WAYS, "prove a", &[("{} | {b}", "wrong bottom-up")]);
}

#[test]
fn every_format_of_a_sheet_can_be_handed_in() {
    for format in ["txt", "md", "tex", "html"] {
        let (folder, name) = (Folder::new(), format!("work.{format}"));
        folder.write("a.pon", SAMPLE);
        for (flags, status) in [(&["--out"][..], "blank"), (&["--key", "--out"], "right")] {
            folder.write(&name, sheet(SAMPLE, &[flags, &[&name]].concat()));
            let marks = folder.ponens(&["grade", "--json", "a.pon", &name], "").json("marks");
            let questions = marks[0]["questions"].as_array().unwrap();
            assert!(questions.iter().all(|mark| mark["status"] == status), "{format}: {questions:#?}");
        }
    }
}

#[test]
fn an_answer_is_not_lost_with_its_heading_or_its_helper() {
    let found =
        marks(&format!("{WET}\n:question 1 1 answers wet\n:question 2 1 model"), &["Q1: no\n2. {tap}"]);
    assert_eq!(found[0]["questions"][1]["status"], "set_aside");
    let keys = "kid(X) <- parent(_, X). both(X) <- kid(X) & parent(X, _).";
    let assignment = format!("{FAMILY} {keys}\n:question 1 1 define kid/1\n:question 2 1 define both/1");
    let second = "Q2\nboth(X) :- kid(X), parent(X, _).\n";
    let found = marks(&assignment, &[format!("{second}Q1\nkid(X) :- parent(_, X."), second.into()]);
    let [unread, absent] = [0, 1].map(|student| &found[student]["questions"][1]);
    assert_eq!([&unread["status"], &absent["status"]], ["set_aside", "wrong"]);
    assert!(absent["reason"].as_str().unwrap().ends_with("it calls kid/1, which has no clauses"));
}

#[test]
fn a_question_that_tests_nothing_is_the_lecturers_mistake() {
    for (question, message) in [
        ("answers parnet(ada, C)", "did you mean parent/2"),
        ("define nat/1\n:test parent(ada, C)", "the same answers with no clauses for nat/1"),
    ] {
        let folder = Folder::new();
        folder.write("a.pon", format!("{FAMILY} nat(0). nat(s(N)) <- nat(N).\n:question 1 1 {question}"));
        let run = folder.ponens(&["sheet", "a.pon"], "");
        assert!(run.status == Some(2) && run.stderr.contains(message), "{}", run.all());
    }
}

#[test]
fn a_reason_hides_no_answer_and_gives_none() {
    let cases = [
        ("C = ben (clause 1), C = cy (clause 2)", "right"),
        ("C = ben, then C = cy", "right"),
        ("C = ben (clause 1); C = di (clause 3) | C = cy", "wrong"),
        ("C = ben because of 1 and C = cy because of 2", "set_aside"),
        ("C = ben | % and C = cy", "set_aside"),
    ];
    check(FAMILY, "answers parent(ada, C)", &cases);
    let kb = ":set engine prolog\np(1). q(1). q(X) :- X > 0.";
    check(kb, "answers p(X)", &[("X = 1 (then loops)", "set_aside")]);
    check(kb, "answers q(X)", &all("set_aside", &["X = 1 (then error)", "X = 1 | % then an error"]));
    check(WET, "minimal", &all("set_aside", &["{tap} (plus rain)", "{tap} (rain is true too)"]));
    let cases = [
        ("a because of 1, and c because of 2", "set_aside"),
        ("a and c, since they hold, and b too", "set_aside"),
    ];
    check("", "choice a, c", &[&cases[..], &[("I think a and c - both hold", "right")]].concat());
    let right = [
        "{X/a, Y/b, Z/f(b)} (using {Y/b})",
        "{X/a, Y/b, Z/f(b)} because {Y/b} is applied",
        "[X -> a, Y -> b, Z -> f(b)]",
    ];
    let cases = [all("right", &right), all("set_aside", &["X = a, Z = f(Y) = f(b), Y = b"])].concat();
    check("", "unify p(X, f(Y), Y), p(a, Z, b)", &cases);
    let cases = [
        ("yes <- a | yes <- b | yes <-   b is a fact", "right"),
        ("yes <- a | yes <- b | yes <-    c fails", "set_aside"),
    ];
    check(TWO_WAYS, "prove a", &cases);
    check(TWO_WAYS, "fail a", &[(&format!("{DEAD_END} | So this derivation does not prove a."), "right")]);
}

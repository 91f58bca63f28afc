//! `ponens grade` on work as students type it.

use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::common::{Folder, Run};

const STANDARD: &str = "a <- b & c. a <- e & f. b <- f & k. c <- e. d <- k. e. f <- j & e. f <- c. j <- c.";
const TEACHING: &str = "busy(Z) <- teaches(Z, X) & teaches(Z, Y) & distinct(X, Y).
    teaches(craig, 384). teaches(craig, 2534). teaches(kyros, 384). distinct(384, 2534).";
const BIRDS: &str =
    "flies(X) <- bird(X) & ~odd(X). bird(tweety). bird(pingu). odd(X) <- swims(X). swims(pingu).";

fn run(kb: &str, flags: &[&str], work: impl AsRef<[u8]>) -> Run {
    let folder = Folder::new();
    folder.write("kb.pon", kb);
    folder.write("w.txt", work);
    folder.ponens(&[&["grade"], flags, &["kb.pon", "w.txt"]].concat(), "")
}

pub fn grade(kb: &str, flags: &[&str], work: impl AsRef<[u8]>) -> Value {
    let run = run(kb, &[flags, &["--json"]].concat(), work);
    let grade = run.json("grade").pop().unwrap_or_else(|| panic!("{run:?}"));
    assert_eq!(run.status == Some(0), grade["valid"] == true, "{run:?}");
    grade
}

/// `|` stands for a line end.
#[track_caller]
fn assert_finished(kb: &str, work: &str, steps: usize) {
    let found = grade(kb, &[], work.replace(" | ", "\n"));
    assert_eq!([&found["status"], &found["steps"]], [&json!("finished"), &json!(steps)], "{work}: {found}");
}

#[track_caller]
fn assert_wrong(kb: &str, work: &str, step: usize) {
    let found = grade(kb, &[], work.replace(" | ", "\n"));
    assert_eq!([&found["status"], &found["step"]], [&json!("wrong"), &json!(step)], "{work}: {found}");
}

#[track_caller]
fn assert_set_aside(kb: &str, work: &str, line: usize) {
    let found = grade(kb, &[], work.replace(" | ", "\n"));
    assert_eq!([&found["status"], &found["line"]], [&json!("unchecked"), &json!(line)], "{work}: {found}");
}

#[test]
fn answer_clauses_in_any_spelling() {
    for work in [
        "γ0: yes ← a | 1. yes <- e & f |  | yes <- c & e | yes <- c | yes <- e. | yes <- .",
        "yes :- a. | yes :- f, e. | yes :- f. | yes :- c. | yes :- e. | yes.",
        "g0 = yes<-a | g1 = yes<-e&f | g2 = yes<-f | g3 = yes<-c | g4 = yes<-e | g5 = yes<-",
        "γ₀ Yes ⟵ a | γ₁ Yes ⟵ e ^ f | γ₂ Yes ⟵ f | γ₃ Yes ⟵ c | γ₄ Yes ⟵ e | γ₅ Yes ⟵ □",
        "Step 1: yes <-- a | Step 2: yes <-- e and f | Step 3: yes <-- f | (4) yes <= c | 5) yes <– e | 6: yes",
        "• yes <- a | - yes <- e /\\ f | * yes  <-  f | > yes < - c | yes <- e | yes <- true",
        "?- a. | ?- e, f. | ?- f. | ?- c. | ?- e. | □",
        "γ0: a | γ1: e & f | γ2: f | γ3: c | γ4: e | γ5:",
        "<- a | <- e & f | <- f | <- c | <- e | <-",
        "yes <- a => yes <- e & f => yes <- f | yes <- c. yes <- e. yes <- .",
        "yes <- a | yes <- e & |    f | yes <- e |    & c | yes <- c | yes <- e | yes <-",
    ] {
        assert_finished(STANDARD, work, 6);
    }
}

#[test]
fn remarks_around_the_steps() {
    for work in [
        "Name: Ann O'Neil | Atoms: {a, b, c} | Exercise 3 (a) | Query: a | yes <- a | yes <- e & f | yes <- f | yes <- c | yes <- e | yes <- | Yes, a follows.",
        "yes <- a % start | yes <- e & f (by a <- e & f) | yes <- f  [6] | yes <- c, using rule 8 | yes <- e # c <- e | yes <-    e",
        "yes <- a |   a <- e & f | yes <- e & f\tclause 2 | yes <- f -- e | so yes <- c | yes <- e    c <- e | yes <-  (6) e | yes",
    ] {
        assert_finished(STANDARD, work, 6);
    }
}

#[test]
fn a_search_may_go_back_where_it_says_so() {
    let rest = "yes <- f | yes <- c | yes <- e | yes <-";
    assert_finished(STANDARD, &format!("γ0: yes <- a | γ1: yes <- b & c | γ1: yes <- e & f | {rest}"), 7);
    assert_finished(
        STANDARD,
        &format!("yes <- a | yes <- b & c | yes <- f & k & c  fail | yes <- e & f | {rest}"),
        8,
    );
    assert_finished(
        STANDARD,
        &format!("yes <- a | yes <- b & c | Backtrack. | yes <- a | yes <- e & f | {rest}"),
        8,
    );
    assert_wrong(STANDARD, "yes <- a | yes <- b & c | yes <- e & f", 2);
    assert_wrong(STANDARD, "γ0: yes <- a | γ1: yes <- b & c | γ1: yes <- f", 2);
}

#[test]
fn variables_may_have_any_names() {
    let start = "yes(W) <- busy(W) | yes(A) <- distinct(P, Q) & teaches(A, Q) & teaches(A, P)";
    let rest =
        "yes(Z) <- teaches(Z, 384) & teaches(Z, 2534) | yes(craig) <- teaches(craig, 384) | yes(craig).";
    assert_finished(TEACHING, &format!("{start} | {rest}"), 5);
    assert_wrong(TEACHING, "yes(W) <- busy(W) | yes(A) <- teaches(A, P) & teaches(B, Q) & distinct(P, Q)", 1);
    assert_wrong(TEACHING, "yes(W) <- busy(W) | yes(A) <- teaches(A, P) & teaches(A, Q) & distinct(P, P)", 1);
    assert_wrong(TEACHING, &format!("{start} | yes(kyros) <- distinct(P, 2534) & teaches(kyros, P)"), 2);
    let primed = "yes (Z) <- teaches(Z, X') & teaches(Z, X’’) & distinct(X', X’’), θ = {W/Z}";
    assert_finished(TEACHING, &format!("yes(W) <- busy(W) | substitution: {{W/Z}} | {primed} | {rest}"), 5);
    assert_wrong("same(X, X).", "yes(Y) <- same(Y, f(Y)) | yes(f(Y)) <-", 1);
}

#[test]
fn built_ins_and_negation_are_steps() {
    let kb = "big(X) <- (X = 1 ; X = 7) & Y is X * 2 & Y > 5.";
    let start = "yes(X) <- big(X) | yes(X) <- (X = 1 ; X = 7) & Y is X * 2 & Y > 5";
    let rest = "yes(7) <- Y is 7 * 2 & Y > 5 | yes(7) <- 14 > 5 | yes(7) <-";
    assert_finished(kb, &format!("{start} | yes(X) <- X = 7 & Y is X * 2 & Y > 5 | {rest}"), 6);
    assert_finished(kb, "yes <- 2 > 5", 1);
    assert_wrong(kb, "yes <- 2 > 5 | yes <-", 1);
    assert_wrong(kb, "yes(Y) <- Y > 5 | yes(6) <-", 1);
    let start = "yes(X) <- flies(X) | yes(X) <- bird(X) & not odd(X)";
    assert_finished(BIRDS, &format!("{start} | yes(tweety) <- \\+ odd(tweety) | yes(tweety) <-"), 4);
    assert_wrong(BIRDS, &format!("{start} | yes(pingu) <- ~odd(pingu) | yes(pingu) <-"), 3);
    assert_wrong(BIRDS, &format!("{start} | yes(X) <- bird(X)"), 2);
    assert_wrong(BIRDS, "{} | {bird(pingu)} | {bird(pingu), flies(pingu)}", 2);
    assert_wrong(
        "n(f(a)). n(b). p(X) <- n(X) & X \\= f(_).",
        "{n(f(a)), n(b)} | C = C + {p(b)} | C = C + {p(f(a))}",
        2,
    );
    assert_finished("p <- ~q.", "{} | {~q} | {~q, p}", 3);
}

#[test]
fn a_negation_that_cannot_be_decided_is_not_judged() {
    let run = run("p <- ~q. q <- ~p.", &["--json"], "yes <- p\nyes <- ~q\nyes <-");
    assert_eq!((run.status, &run.json("grade")[0]["status"]), (Some(2), &json!("unchecked")));
}

#[test]
fn a_step_with_a_part_left_out_is_not_judged() {
    for work in ["yes <- a\nyes <- e & ...", "yes <- a\nγ1: yes ← e ∧ … (1 more)", "{e}\nC = {c, …}"]
    {
        let found = grade(STANDARD, &[], work);
        assert_eq!([&found["status"], &found["steps"]], [&json!("unchecked"), &json!(1)], "{work}");
    }
}

#[test]
fn a_clause_for_yes_may_be_cited() {
    assert_finished("yes <- a. a.", "C = {a}    (2) a | C = {a, yes}    (1) yes ← a", 2);
    assert_finished("yes <- a. a.", "γ0: yes ← yes | γ1: yes ← a    (1) yes ← a | γ2: yes ←    (2) a", 3);
}

#[test]
fn sets_in_any_spelling() {
    for (work, steps) in [
        ("{} | {e} | {c,e} | {c,e,f} | {c,e,f,j} | {a,c,e,f,j}", 6),
        (
            "C = ∅ | C = {e}   (6) e | C = {e, c} | C = {e, c, j, f} | C = {e, c, j, f, a} | C = {a, c, e, f, j}",
            6,
        ),
        ("C0 = { } | C1 = C0 ∪ {e} | C2 = C1 U {c} | C := C + {f, j} | C = {c,e,f,j} ∪ {a} = {a,c,e,f,j}", 5),
        (
            "Round 1: {e} | Round 2: {c; e} | Round 3: {c, e, |   f, j,} | Round 4: {a, c, e, f, j}. | That is the fixed point.",
            4,
        ),
        ("{} -> {e} -> {c, e} → {c, e, f}, {a, c, e, f} {a, c, e, f, j}", 6),
        ("C = [] | C = [e] | C = c, e | C = c, e, f, j | C = [a, c, e, f, j]", 5),
        (
            "{} | select e: {e} | use c <- e, so C = {c, e} | selectable: {f, j} | {c, e, f, j} | add a: {a, c, e, f, j}",
            5,
        ),
    ] {
        assert_finished(STANDARD, work, steps);
    }
    assert_finished("p(X). q(a).", "C = {} | C = {q(a)} | C = {p(a), q(a)}    (1) p(X)  {X/a}", 3);
    assert_wrong(STANDARD, "{} | {e} | {}", 2);
    assert_wrong(STANDARD, "{} | {} | {e}", 1);
}

#[test]
fn a_file_may_hold_both_kinds() {
    let top_down = "(a) | yes <- c | yes <- e | yes <-";
    assert_finished(
        STANDARD,
        &format!("{top_down} | (b) | {{}} | {{e}} | {{c,e}} | {{c,e,f,j}} | {{a,c,e,f,j}}"),
        8,
    );
    assert_wrong(STANDARD, &format!("{top_down} | (b) | {{}} | {{c}}"), 4);
}

#[test]
fn the_query_can_be_fixed() {
    let work = "yes(P) <- teaches(P, 384)\nyes(kyros) <-";
    assert_eq!(grade(TEACHING, &["--query", "?- teaches(X, 384)."], work)["finished"], true);
    assert_eq!(grade(TEACHING, &["--query", "teaches(X, Y)"], work)["step"], 0);
    assert_eq!(grade(TEACHING, &["--query", "teaches(X, 384)"], "yes <- teaches(X, 384)")["step"], 0);
    assert_eq!(grade(TEACHING, &["--query", "teaches(X, Y)"], "yes(B, A) <- teaches(A, B)")["valid"], true);
    assert_eq!(grade(STANDARD, &["--query", "c"], "{}\n{e}\n{c, e}")["finished"], true);
    assert_eq!(grade(STANDARD, &["--query", "f"], "{}\n{e}\n{c, e}")["finished"], false);
    assert_eq!(run(STANDARD, &["--query", "a &"], work).status, Some(2));
}

#[test]
fn each_mistake_is_explained() {
    let works = [
        (STANDARD, "yes <- a | yes <- e & f | yes <- e & k | yes <- k"),
        (STANDARD, "yes <- a | yes <- f"),
        (STANDARD, "yes <- a | yes <- b & c | yes <- c"),
        (STANDARD, "yes <- k & c | yes <- c"),
        (STANDARD, "yes <- b & f | yes <- d & j"),
        (STANDARD, "yes <- a | yes <- a"),
        (STANDARD, "yes <- a | yes <- b & c | yes <- e & f"),
        (STANDARD, "yes <- e | yes <- | yes <- c"),
        (STANDARD, "yes <- a | yes <- e f"),
        (STANDARD, "yes <- a | yes -> e & f"),
        (STANDARD, "yes <- a | yes <- e & f | dead end"),
        (STANDARD, "Ann | yes <- a | yes <- b & c | yes <- f & k & c"),
        (STANDARD, "yes <- c & e | yes <- e | yes <-"),
        (TEACHING, "yes(X) <- teaches(X, 384) | yes(X) <-"),
        (TEACHING, "yes(X) <- busy(X) | yes(X) <- teaches(X, Y) & teaches(X, Y) & distinct(Y, Y)"),
        (STANDARD, "{} | {e} | {c,e} | {a,c,e}"),
        (STANDARD, "{} | {c,e}"),
        (STANDARD, "{e} | {c}"),
        (STANDARD, "{e} | {e, k}"),
        (STANDARD, "{e} | {c, e}"),
        (TEACHING, "{} | {teaches(X, 384)}"),
        (TEACHING, "{teaches(kyros, 384)} | C = C + {busy(kyros)}"),
        (STANDARD, "I did not have time."),
        (STANDARD, "yes <- a | yes <- b & c | yes <- f & k & c | so a does not follow"),
        (STANDARD, "yes <- a | yes <- e & f   by clause 1"),
        ("a <- b & !. b.", "yes <- a | yes <- b & !"),
    ];
    let explain =
        |(kb, work): (&str, &str)| format!("> {work}\n{}\n", run(kb, &[], work.replace(" | ", "\n")).stdout);
    assert_snapshot!(works.map(explain).concat());
}

#[test]
fn many_files_give_a_row_each() {
    let folder = Folder::new();
    folder.write("kb.pon", format!("{STANDARD}\nask a"));
    folder.write("ann.txt", "yes <- e\nyes <-");
    folder.write("bo é.txt", "{}\n{c}");
    folder.write("cy.pdf", "%PDF-1.7");
    folder.write("di/w.txt", "yes <- a");
    folder.write("ed.txt", "");
    let files = ["grade", "kb.pon", "ann.txt", "bo é.txt", "cy.pdf", "di", "ed.txt", "flo.txt"];
    let run = folder.ponens(&files, "");
    assert_eq!(run.status, Some(2));
    assert_snapshot!(run.all());
    let rows = folder.ponens(&[&files[..], &["--json"]].concat(), "");
    assert_eq!((rows.json("grade").len(), rows.stdout.lines().count()), (6, 6));
    assert_eq!(folder.ponens(&files[..4], "").status, Some(1));
}

#[test]
fn work_reads_the_same_however_it_was_saved() {
    let kb = "café <- fine('a b') & -1 < 0. fine('a b').";
    let work = "yes <- café\nyes <- fine('a b') & -1 < 0\nyes <- -1 < 0\nyes <-\n";
    let variants: [Vec<u8>; 6] = [
        format!("\u{FEFF}{}", work.replace('\n', "\r\n")).into(),
        work.replace('\n', "\r").into(),
        format!("\u{FEFF}{work}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        work.chars().map(|c| c as u8).collect(),
        work.replace("yes ", "\u{200B}yes\u{A0}").replace("fi", "ﬁ").replace('é', "e\u{301}").into(),
        work.replace("'a b'", "‘a b’")
            .replace("<-", "\u{F0DF}")
            .replace('-', "−")
            .replace('\n', "\u{B}")
            .into(),
    ];
    for variant in variants {
        let found = grade(kb, &[], variant);
        assert_eq!([&found["finished"], &found["steps"]], [&json!(true), &json!(4)], "{found}");
    }
}

#[test]
fn a_line_in_another_code_page_is_named_as_the_cause() {
    // The Korean code page has an arrow.
    let found = grade(STANDARD, &[], b"yes <- a\nyes \xA1\xE7 e & f");
    assert!(found["reason"].as_str().unwrap().contains("not in UTF-8"), "{found}");
}

#[test]
fn long_work_is_checked() {
    let chain: String = (0..5000).map(|n| format!("p{n} <- p{}.\n", n + 1)).collect();
    let kb = chain + "p5000.";
    assert_finished(
        &kb,
        &((0..=5000).map(|n| format!("yes <- p{n}\n")).collect::<String>() + "yes <-"),
        5002,
    );
    assert_finished(&kb, &(0..=5000).rev().map(|n| format!("C = C + {{p{n}}}\n")).collect::<String>(), 5001);
    let body = |from: usize| (from..20_000).map(|n| format!("q(X{n})")).collect::<Vec<_>>().join(" & ");
    assert_eq!(grade("q(a).", &[], format!("yes <- {}\nyes <- {}", body(0), body(1)))["steps"], 2);
}

#[test]
fn c_is_not_called_the_fixed_point_while_consequences_are_missing() {
    let counting = "next(X, s(X)). count(z). count(Y) <- count(X) & next(X, Y).";
    let found = grade(counting, &[], "{}\n{next(z, s(z)), count(z)}\nC = C ∪ {count(s(z))}");
    assert_eq!([&found["status"], &found["legal"][0]["step"]], ["unfinished", "add next(s(z), s(s(z)))"]);
    let found = grade("likes(X, tea). other <- likes(X, tea) & X \\= tea.", &[], "{}\n{likes(tea, tea)}");
    assert_eq!(found["status"], "finished");
    assert!(!found["reason"].as_str().unwrap().contains("fixed point"), "{found}");
}

#[test]
fn what_cannot_be_read_is_neither_right_nor_wrong() {
    assert_set_aside(STANDARD, "{e} | {c e}", 2);
    assert_set_aside(STANDARD, "yes <- c | yes <- e e", 2);
    assert_set_aside(STANDARD, "yes <- a | e & f | yes <- f", 2);
    assert_set_aside(STANDARD, "yes <- c | yse <- k | yes <- e | yes <-", 2);
    assert_set_aside(STANDARD, "yes <- c | yes <- e   (9) | yes <-", 2);
    assert_set_aside(STANDARD, "e | c | z | f", 3);
}

#[test]
fn layouts_are_rewritten_to_lines() {
    for work in [
        "|n|answer clause|by|\n|-|:-:|-|\n|0|`yes <- f`||\n|1|`yes <- c`|f <- c|\n|2|yes <- e|4|\n|3|yes <-|e|",
        r"$\gamma_{0}: \mathit{yes} \gets f$ \\ $\gamma_1: yes \gets c$ | yes &\leftarrow e && \text{by clause 4} \\ | yes \leftarrow \square",
        "γ0: yes ← f     γ2: yes ← e | γ1: yes ← c     γ3: yes ←",
        "yes <- f     yes <- e | yes <- c     yes <-",
        "γ0: yes ← f     γ1: yes ← c | γ2: yes ← e     γ3: yes ←",
        "yes <- f, yes <- c; yes <- e, yes <-",
        "yes <- f -- f is a head | yes <- c — c is next | yes <- e - e is a fact | yes <-",
        "``` | ?- f. | <- c. | ?- e. | □ | ```",
        "?- f. | yes <- f | yes <- c | yes <- e | yes <-",
    ] {
        assert_finished(STANDARD, work, 4);
    }
    assert_finished(STANDARD, "1. e | 2. c   (4) | add f | j, a | done", 5);
    assert_wrong(STANDARD, "e | f | c", 1);
    assert_wrong(STANDARD, "?- a. | <- e. | □", 1);
}

#[test]
fn a_derivation_may_follow_another() {
    assert_finished(STANDARD, "(a) | yes <- c | yes <- e | yes <- | (b) | yes <- d | yes <- k", 5);
    assert_finished(TEACHING, "yes(P) <- teaches(P, 384) | yes(craig) <- | also | yes(kyros) <-", 3);
    assert_wrong(STANDARD, "yes <- d | yes <- k | so then | yes <- e | yes <-", 2);
    let again = grade(STANDARD, &[], "yes <- c\nyes <- e\nyes <-\nyes <- c\nyes <- e");
    assert_eq!(again["status"], "unfinished");
}

#[test]
fn citations_are_checked() {
    assert_finished(STANDARD, "yes <- f   use f <- c | yes <- c   use rule 4 | yes <- e   (6) | yes <-", 4);
    assert_wrong(STANDARD, "yes <- f   use f <- j & e | yes <- c", 1);
    assert_wrong(STANDARD, "yes <- f | yes <- c   (2) a <- e & f", 1);
    assert_wrong(STANDARD, "{e} | {c, e}   by clause 2", 1);
    assert_finished(TEACHING, "yes(P) <- teaches(P, 384) | yes(kyros) <-   {P/kyros}", 2);
    assert_wrong(TEACHING, "yes(P) <- teaches(P, 384) | yes(kyros) <-   {P/craig}", 1);
    assert_wrong("p(X) <- q(X). q(a).", "yes <- p(a) | yes <- q(a)   {X/b}", 1);
    assert_wrong("p(X) <- q(X). q(a).", "{q(a)} | {q(a), p(a)}   (1) {X/b}", 1);
}

#[test]
fn a_head_is_checked_after_steps_without_one() {
    let kb = "p(X) <- q(X) & r. q(a). q(b). r.";
    for start in ["yes(X) <- p(X)", "?- p(X)."] {
        assert_finished(kb, &format!("{start} | <- q(Y) & r | <- r | yes(b) <-"), 4);
        assert_wrong(kb, &format!("{start} | <- q(Y) & r | <- r | yes(c) <-"), 3);
    }
}

#[test]
fn a_dead_end_disproves_only_what_has_no_proof() {
    assert_finished(STANDARD, "yes <- d | yes <- k | so d is not a logical consequence", 2);
    assert_finished(
        STANDARD,
        "yes <- a | yes <- b & c | yes <- f & k & c | k is not a logical consequence",
        3,
    );
    for claim in ["no", "Therefore a cannot be proved.", "so the query fails"] {
        let found = grade(STANDARD, &[], format!("yes <- a\nyes <- b & c\nyes <- f & k & c\n{claim}"));
        assert_eq!([&found["status"], &found["line"]], [&json!("wrong"), &json!(4)], "{claim}");
    }
}

#[test]
fn a_goal_left_undecided_proves_nothing() {
    let found = grade("p(a).", &[], "yes <- a > 1 & p(a)\nyes <- p(a)   a > 1 is left undecided\nyes <-");
    assert_eq!([&found["status"], &found["steps"]], [&json!("unfinished"), &json!(3)]);
    assert_wrong("p(a).", "yes <- 0 > 1 & p(a) | yes <- p(a)   0 > 1 is left undecided", 1);
}

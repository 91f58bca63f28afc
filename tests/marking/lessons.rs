//! The questions with which the lessons end.

use crate::common::Folder;

/// For each question of each lesson, a likely wrong answer and a right one. `|` is a line end.
const ANSWERS: &[(&str, &[(&str, &str)])] = &[
    ("first-steps", &[("yes", "no"), ("on_time <- awake.", "on_time <- bus & awake.")]),
    ("bottom-up", &[("{batter}", "{} | {eggs, flour, oven, sugar} | C = C + {batter} | C = C + {cake}")]),
    (
        "top-down",
        &[
            ("yes <- sun", "yes <- warm | yes <- sun | yes <-"),
            ("yes <- logs", "yes <- warm | yes <- fire & logs"),
        ],
    ),
    (
        "stepping",
        &[("yes <- card", "yes <- travel | yes <- ticket & card | yes <- ticket | yes <- paid | yes <-")],
    ),
    (
        "datalog",
        &[
            ("X = ben, Y = eve", "X = ben, Y = di | X = ben, Y = cy"),
            (
                "ancestor(A, B) <- parent(B, A).",
                "ancestor(A, B) <- parent(A, B). | ancestor(A, B) <- ancestor(A, C) & parent(C, B).",
            ),
        ],
    ),
    (
        "lists",
        &[("Front = [a]", "Front = [a, b]"), ("final([X|_], X).", "final(L, X) <- append(_, [X], L).")],
    ),
    (
        "negation",
        &[
            ("S = kim", "lee, sam"),
            (
                "idle(S) <- student(S) & ~takes(S, logic).",
                "busy(S) <- takes(S, _). | idle(S) <- student(S) & ~busy(S).",
            ),
        ],
    ),
    (
        "cut",
        &[
            ("S = large, D = tea", "S = small, D = tea | S = small, D = milk"),
            (
                "smaller(X, Y, X) :- X =< Y, !. smaller(_, Y, Y).",
                "smaller(X, Y, M) :- X =< Y, !, M = X. | smaller(_, Y, Y).",
            ),
        ],
    ),
    (
        "constraints",
        &[
            ("X = 1, Y = 3 | X = 2, Y = 2", "X = 1, Y = 3"),
            (
                "coins(T, F, S) :- [T, F] ins 1..9, 2 * T + 5 * F #= S, label([T, F]).",
                "coins(T, F, S) :- [T, F] ins 0..9, S #= 5 * F + 2 * T, label([T, F]).",
            ),
        ],
    ),
    (
        "all-solutions",
        &[
            ("L = [ann, bo]", "L = [bo, ann, bo]"),
            (
                "fans(T, N) :- bagof(P, likes(P, T), L), length(L, N).",
                "fans(T, N) :- aggregate_all(count, likes(_, T), N).",
            ),
        ],
    ),
    (
        "debugging",
        &[(
            "grandmother(G, C) <- parent(G, P) & parent(P, C) & female(P).",
            "grandmother(G, C) <- female(G) & parent(G, P) & parent(P, C).",
        )],
    ),
    (
        "wiring",
        &[(
            "yes <- live_w1",
            "yes <- live_w0 | yes <- live_w2 & down_s2 | yes <- live_w2 | yes <- live_w3 & down_s1 | yes <- live_w3 | yes <-",
        )],
    ),
    (
        "wiring-relations",
        &[(
            "behind(X, Y) <- feeds(X, Y).",
            "behind(X, Y) <- feeds(Y, X). | behind(X, Y) <- feeds(Y, Z) & behind(X, Z).",
        )],
    ),
    ("diagnosis", &[("Part = switch", "fuse, meter"), ("Part = fuse", "lamp, switch")]),
    ("models", &[("{sun, tanned}", "{sun}"), ("{sun, tanned, holiday}", "{sun, tanned}")]),
    ("soundness", &[("{day}", "{day, light}"), ("{day, light, green}", "{day, light}")]),
    ("probabilities", &[("c", "b"), ("b", "c")]),
    ("interpretations", &[("{busy(ann), busy(cy)}", "{busy(ann)}"), ("none", "{X/boss(me), Y/me}")]),
];

#[test]
fn each_lesson_ends_with_questions_that_refuse_a_wrong_answer_and_accept_a_right_one() {
    let sessions = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("sessions");
    let paths = sessions.read_dir().unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| path.is_file()) {
        let (name, text) =
            (path.file_stem().unwrap().to_str().unwrap(), std::fs::read_to_string(&path).unwrap());
        let command = format!(":practice lesson {name}");
        assert_eq!(text.lines().rfind(|line| !line.is_empty() && !line.starts_with('%')), Some(&*command));
        let answers = ANSWERS.iter().find(|lesson| lesson.0 == name).unwrap().1;
        let typed: String = answers
            .iter()
            .map(|(wrong, right)| format!("{wrong}\n:back\n{}\n", right.replace(" | ", "\n")))
            .collect();
        let run = Folder::new().ponens(&[], &format!("{command}\n{typed}"));
        let questions: Vec<&str> = run.stdout.split("\nQuestion ").skip(1).collect();
        assert!(run.status == Some(0) && questions.len() == answers.len(), "{}", run.all());
        for question in questions {
            let is_verdict =
                |line: &&str| ["not taken:", "not yet:", "right:"].iter().any(|word| line.starts_with(word));
            let verdicts: Vec<&str> = question.lines().filter(is_verdict).collect();
            assert!(
                verdicts[0].starts_with("not ") && verdicts[verdicts.len() - 1].starts_with("right:"),
                "{name}: {question}"
            );
        }
    }
}

#[test]
fn a_lesson_takes_no_answers_from_a_pipe() {
    let run = Folder::new().ponens(&[], "mine.\n:replay first-steps\nask mine\n");
    assert!(run.stdout.contains("Question 1") && run.stdout.ends_with("yes\n"), "{}", run.all());
    assert!(run.stderr.contains(":practice lesson first-steps"), "{}", run.stderr);
}

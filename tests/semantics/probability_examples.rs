//! Probabilities: both spellings, the errors, and choices as part of the knowledge base.

use crate::common::{Folder, session};
use crate::{json, transcript_on};

const LAWN: &str =
    "prob rain : 0.3.\n0.2::hose ; 0.5::flood <- ~rain.\nwet <- rain.\n0.8::wet <- hose.\ndry <- ~wet.\n";

/// The probability of each row of `:predict`.
fn predicted(kb: &str) -> Vec<f64> {
    let found = json(kb, ":predict", "probabilities");
    found["rows"].as_array().unwrap().iter().map(|row| row["probability"].as_f64().unwrap()).collect()
}

#[test]
fn each_point_of_the_meaning_holds() {
    let cases: &[(&str, &[f64])] = &[
        ("0.5::a. 0.5::a. query(a). query(\\+ a).", &[0.75, 0.25]),
        ("b(1). b(2). 0.5::a :- b(_). query(a).", &[0.75]),
        ("0.5::a(X). b :- a(1), a(2), a(1). query(b).", &[0.25]),
        ("0.2::b(1). 0.5::b(2). 0.5::a :- \\+ b(_). query(a).", &[0.2]),
        ("prob happens(E, P) : P. q <- happens(a, 0.5) & happens(b, 1/4). query(q).", &[0.125]),
        ("prob_threshold 0.01.\nprob c(a) : 1/3,\n  c(b) : 2/3.\nq <- ~c(a) & ~c(b). query(q).", &[0.0]),
        ("f(1). f(2). P::a :- findall(X, f(X), L), length(L, N), P is 1/N. query(a).", &[0.5]),
        ("0.5::h(X) :- between(1, 3, X). two :- h(X), h(Y), X < Y. query(two).", &[0.5]),
        ("0.5::c(1). 0.5::c(2). q :- maplist(c, [1, 2]). query(q).", &[0.25]),
        ("0.4::a. q(X) :- (X == 1 -> a ; \\+ a). query(q(X)) :- member(X, [1, 2]).", &[0.4, 0.6]),
        ("big(X, Y, X) :- X >= Y, !. big(_, Y, Y). P::a :- big(0.7, 0.2, P). query(a).", &[0.7]),
        ("0.5::a. 0.5::b. c :- a ; b. evidence(\\+ a) :- true. evidence(c). query(b).", &[1.0]),
        ("0.4::a. holds(G) :- call(G). query(holds(a)).", &[0.4]),
        ("prob mod(x) : 0.5. query(mod(x)).", &[0.5]),
        ("p(_). 0.5::p(a). query(p(_)).", &[1.0, 1.0]),
    ];
    for (kb, expected) in cases {
        let found = predicted(kb);
        let are_near = found.iter().zip(*expected).all(|(a, b)| (a - b).abs() < 1e-12);
        assert!(found.len() == expected.len() && are_near, "{kb}: {found:?}");
    }
}

#[test]
fn a_long_chain_of_evidence_does_not_underflow() {
    let readings: String = (1..=600).map(|step| format!("observe seen({step}).\n")).collect();
    let kb =
        format!("0.25::cause. 0.01::seen(T) <- cause. 0.01::seen(T) <- ~cause. query(cause).\n{readings}");
    assert!((predicted(&kb)[0] - 0.25).abs() < 1e-12);
    let kb = "0.01::step(N). run(0). run(N) <- N > 0 & step(N) & M is N - 1 & run(M).";
    assert_eq!(session(kb, &[], "predict run(500)").stdout, "P(run(500)) = 1e-1000\n");
}

#[test]
fn worlds_and_explanations_are_shown() {
    let commands = [
        "predict wet",
        ":worlds wet",
        ":how dry",
        "observe wet. :worlds rain",
        "observe wet. :how rain",
        ":list flood",
    ];
    insta::assert_snapshot!(transcript_on(LAWN, &commands));
}

#[test]
fn each_fault_is_named_with_its_place() {
    let kb = "0.5::a.\nprob jam(D) : 0.5.\nP::w(P).\n0.5::p <- ~q.\nq <- ~p.\ncut <- a & !.\nall(L) <- findall(x, a, L).\n\
              assumable ok.\nnote <- assertz(noted) & a.\nsub <- subquery(a, _).\nup(N) <- a & M is N + 1 & up(M).\n";
    let commands = [
        "predict jam(X)",
        "predict w(1.5)",
        "predict w(high)",
        "predict p",
        "predict cut",
        "predict all(L)",
        "predict ok",
        "predict note",
        "predict sub",
        "observe a & ~a.",
        "observe a. observe ~a.",
        "observe jam(X).",
        "evidence(w(0)). predict a",
        "prob x : 0.2, y : 0.3.",
        "0.7::x ; 0.6::y.",
        "0.5::x ; y.",
        "0.5::\\+x.",
        "ask 0.5::a",
        ":save out.pl",
        ":set depth 50\npredict up(0)",
        "probs.",
    ];
    insta::assert_snapshot!(transcript_on(kb, &commands));
}

#[test]
fn impossible_evidence_in_a_file_is_named_with_its_line() {
    let run = session("0.5::a.\nb.\nevidence(a).\nevidence(a, false).\n", &[], "predict a");
    assert!(run.status == Some(2) && run.stderr.contains("kb.pon:4:1"), "{run:?}");
    let run = session("0.5::a.\nobserve a.\nobserve ~a.\nobserve a ; b.\n", &[], "");
    assert!(run.status == Some(2) && run.stderr.contains("kb.pon:3:1"), "{run:?}");
}

#[test]
fn no_command_takes_a_chance_for_a_proof_or_a_failure() {
    for engine in ["auto", "bu", "sld", "prolog"] {
        let run = session(
            LAWN,
            &["--json", "--engine", engine],
            "ask flood\nask dry\nask wet ; dry\nask hose & flood\n",
        );
        let verdicts: Vec<_> = run.json("answers").iter().map(|answers| answers["verdict"].clone()).collect();
        assert_eq!(verdicts, ["unknown", "unknown", "yes", "no"], "{engine}");
    }
    let commands = ":trace flood|:trace bu|:trace bu flood|:tree dry|:step sld wet|:step bu|:whynot flood|:mirror wet|\
                    :models|:minimal|:completion|:ground|ask G = flood, catch(G, _, fail)|ask G = flood, \\+ G, nl";
    for command in commands.split('|') {
        let run = session(LAWN, &[], command);
        assert!(run.status == Some(2) && run.stderr.contains("probabilistic"), "{command}: {run:?}");
    }
    assert!(session(LAWN, &[], ":check").stdout.starts_with("no "));
}

#[test]
fn choices_and_observations_are_kept_and_taken_back() {
    let folder = Folder::new();
    folder.write("kb.pon", format!("{LAWN}0.8::wet <- hose.\n"));
    let show = ":list\npredict flood\npredict hose\n";
    let before = folder.ponens(&["kb.pon", "--session", "s.ron"], "observe wet.\n:save copy.pon\n");
    assert_eq!(before.status, Some(0), "{before:?}");
    let kept = folder.ponens(&["s.ron"], show).stdout;
    assert!(
        kept.contains("(2) 0.2::hose ; 0.5::flood ← ~rain.\n(3)") && kept.contains("P(flood | wet) = 0\n"),
        "{kept}"
    );
    assert_eq!(folder.ponens(&["copy.pon"], show).stdout, kept);
    for change in
        [":retract 2", ":clear flood", "ask retractall(flood), retractall(hose)", ":unobserve", ":clear"]
    {
        assert_ne!(
            folder.ponens(&["s.ron"], &format!("{change}\n{show}")).stdout.lines().last(),
            kept.lines().last()
        );
        assert!(
            folder.ponens(&["s.ron"], &format!("{change}\n:undo\n{show}")).stdout.ends_with(&kept),
            "{change}"
        );
    }
}

#[test]
fn a_programs_own_names_and_operators_keep_their_meaning() {
    let folder = Folder::new();
    folder
        .write("p.pl", "'::'(0.5, a).\nsetup :- op(900, xfx, ::).\n:- setup.\n0.3 :: b.\nevidence(knife).\n");
    let run = folder.ponens(&["p.pl", "--session", "s.ron"], ":count X :: Y\npredict evidence(knife)\n");
    assert!(run.stdout.ends_with("2\nP(evidence(knife)) = 1\n"), "{run:?}");
    assert_eq!(folder.ponens(&["s.ron"], ":count X :: Y").stdout, "2\n");
}

#[test]
fn a_choice_may_call_a_module_but_not_stand_in_one() {
    let folder = Folder::new();
    folder.write("m.pl", ":- module(m, [shown/1]).\nshown(X) :- hidden(X).\nhidden(1).\n");
    folder.write("p.pl", ":- use_module(m).\n0.2::a(X) ; 0.5::b(X) :- shown(X), m:hidden(X).\n");
    assert_eq!(folder.ponens(&["p.pl"], "predict b(X)").stdout, "P(b(1)) = 0.5\n");
    folder.write("n.pl", ":- module(n, [a/0]).\n0.5::a.\n");
    let run = folder.ponens(&["n.pl"], "predict a");
    assert!(run.stderr.contains("cannot stand in a module") && run.stdout.contains("unknown"), "{run:?}");
}

#[test]
fn tables_and_explanations_are_exported() {
    let folder = Folder::new();
    folder.write("kb.pon", LAWN);
    let input = "predict wet\n:export p.csv\n:worlds rain\n:export w.md\n:how wet\n:export h.svg\n";
    assert_eq!(folder.ponens(&["kb.pon"], input).status, Some(0));
    assert!(folder.read("p.csv").contains("wet,0.412") && folder.read("w.md").contains("0.7"));
    assert!(folder.read("h.svg").contains("explanation 2"));
}

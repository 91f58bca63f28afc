//! Assumables, one behaviour at a time.

use serde_json::json;

use crate::common::session;
use crate::{Atoms, expected, result, sets, shown};

const PUMP: &str = "assumable ok_fuse, ok_pump, ok_lamp.
power <- ok_fuse. flow <- power & ok_pump. glow <- power & ok_lamp.
false <- flow & dry. false <- glow & dark. dry. dark.";

fn assuming(kb: &str, input: &str) -> Vec<Atoms> {
    sets(&result(kb, input, "answers")["assuming"])
}

/// `q` needs `a(n)` or `b(n)` for each `n`.
fn choices(head: &str, count: usize) -> String {
    let body: Vec<String> = (0..count).map(|n| format!("p({n})")).collect();
    format!("assumable a(N), b(N). p(N) <- a(N). p(N) <- b(N). {head} <- {}.", body.join(" & "))
}

#[test]
fn conflicts_and_diagnoses_read_well() {
    insta::assert_snapshot!(shown(PUMP, ":conflicts\n:diagnoses\nask false\nask flow\nask power\n"));
}

#[test]
fn the_cases_with_nothing_to_list_say_why() {
    let input = ":conflicts\nassumable ok.\n:diagnoses\ntell false <- ok & odd.\n:conflicts\ntell false.\n:conflicts\n:diagnoses\n";
    insta::assert_snapshot!(shown("", input));
}

#[test]
fn an_assumable_waits_for_a_variable_that_a_caller_binds() {
    let kb = "assumable ok(X). works(X) <- ok(X). lit(L) <- works(L) & lamp(L). lamp(l1). other(l2).";
    let answers = result(kb, "ask lit(L)\n", "answers");
    assert_eq!((&answers["answers"], &answers["assuming"]), (&json!([{"L": "l1"}]), &json!([["ok(l1)"]])));
    assert_eq!(answers["notes"], json!([]));
}

#[test]
fn a_variable_that_nothing_binds_ranges_over_the_constants() {
    let answers = result("assumable ok(X). part(a). part(b). false <- ok(a).", "ask ok(X)\n", "answers");
    assert_eq!(answers["answers"], json!([{"X": "b"}]));
    assert!(answers["notes"].to_string().contains("ranged over the constants"));
}

#[test]
fn lists_and_arithmetic_work() {
    let kb = "assumable buy(X). cost(tea,2). cost(jam,3). cost(ham,9).
        basket([],0). basket([X|Xs],T) <- T is C+R & buy(X) & cost(X,C) & basket(Xs,R).
        false <- buy(ham) & buy(jam).";
    assert_eq!(
        assuming(kb, "ask basket([tea,X],T) & T > 4\n"),
        expected(&["buy(tea) buy(jam)", "buy(tea) buy(ham)"])
    );
    assert_eq!(result(kb, "ask basket([ham,jam],T)\n", "answers")["verdict"], "no");
}

#[test]
fn a_meta_interpreter_reaches_assumables_through_call() {
    let kb = "assumable ok. prove(true). prove((A & B)) <- prove(A) & prove(B). prove(try(G)) <- call(G).
        prove(H) <- (H <= B) & prove(B). lit <= live & try(ok). live <= true.";
    assert_eq!(assuming(kb, "ask prove(lit)\n"), expected(&["ok"]));
}

#[test]
fn an_assumption_can_defeat_a_negated_goal() {
    let kb = "assumable bird, penguin, jetpack. flies <- bird & ~grounded. grounded <- penguin & ~jetpack.";
    assert_eq!(assuming(kb, "ask flies & penguin\n"), expected(&["bird penguin jetpack"]));
}

#[test]
fn an_error_in_arithmetic_is_reported() {
    let run = session("assumable ok. d(0). share(X) <- ok & d(D) & X is 1/D.", &[], "ask share(X)\n");
    assert!(run.status == Some(2) && run.stderr.contains("zero"), "{run:?}");
}

#[test]
fn a_goal_that_waits_for_ever_is_unknown() {
    let answers = result("assumable ok. big(X) <- ok & X > 3.", "ask big(N)\n", "answers");
    assert_eq!(answers["verdict"], "unknown");
}

#[test]
fn questions_are_put_in_order_and_only_where_they_matter() {
    let kb = "askable up, dark, noisy. assumable ok, quiet. lit <- up & ok.
        false <- ok & dark. false <- quiet & noisy.";
    assert_eq!(assuming(kb, "ask lit\nyes\nno\n"), expected(&["ok"]));
    assert_eq!(result(kb, "ask lit\nyes\nyes\n", "answers")["verdict"], "no");
    assert_eq!(result(kb, "ask lit\nno\n", "answers")["verdict"], "no");
    assert_eq!(result(kb, "ask lit\n", "answers")["verdict"], "unknown");
    assert_eq!(sets(&result(kb, ":conflicts\nyes\nno\n", "conflicts")["sets"]), expected(&["ok"]));
    assert_eq!(result(kb, ":diagnoses\n", "diagnoses")["complete"], false);
}

#[test]
fn why_climbs_to_the_constraint_that_needs_a_reply() {
    let kb = "askable noisy. assumable ok. live <- ok. false <- ok & hum. hum <- noisy.";
    let said = session(kb, &[], "ask live\nwhy\nwhy\nno\n").stderr;
    let (first, second) = (said.find("hum ← noisy"), said.find("false ← ok ∧ hum"));
    assert!(first.is_some() && first < second, "{said}");
}

#[test]
fn an_explanation_behind_an_endless_branch_is_found() {
    let kb = "assumable ok. deep(X) <- deep(s(X)). deep(s(s(0))) <- ok.";
    let answers = result(kb, ":set answers 1\nask deep(0)\n", "answers");
    assert_eq!((sets(&answers["assuming"]), &answers["complete"]), (expected(&["ok"]), &json!(false)));
}

#[test]
fn thousands_of_sets_are_all_found() {
    let conflicts = result(&choices("false", 12), ":conflicts\n", "conflicts");
    assert_eq!((sets(&conflicts["sets"]).len(), &conflicts["complete"]), (4096, &json!(true)));
}

#[test]
fn of_too_many_conflicts_the_smallest_are_given_and_the_diagnoses_are_still_found() {
    let kb = choices("false", 40) + "false <- a(0) & a(99).";
    let conflicts = result(&kb, ":conflicts\n", "conflicts");
    assert_eq!((&conflicts["sets"][0], &conflicts["complete"]), (&json!(["a(0)", "a(99)"]), &json!(false)));
    assert!(conflicts["notes"].to_string().contains("more conflicts exist"), "{}", conflicts["notes"]);
    let diagnoses = result(&kb, ":diagnoses\n", "diagnoses");
    assert_eq!(sets(&diagnoses["sets"]).len(), 1 + 39 * 2);
    assert!(diagnoses["notes"].to_string().contains("every diagnosis of at most"), "{}", diagnoses["notes"]);
}

#[test]
fn of_too_many_diagnoses_the_smallest_are_given() {
    let mut kb = String::from("assumable a(N), b(N), mains. false <- part(N) & a(N) & b(N) & mains.");
    kb.extend((0..40).map(|n| format!(" part({n}).")));
    let diagnoses = result(&kb, ":diagnoses\n", "diagnoses");
    assert_eq!((&diagnoses["sets"][0], &diagnoses["complete"]), (&json!(["mains"]), &json!(false)));
    assert_eq!(diagnoses["sets"][1].as_array().unwrap().len(), 40);
    assert!(diagnoses["notes"].to_string().contains("more diagnoses exist"));
}

#[test]
fn many_sets_that_are_no_explosion_are_all_found() {
    let kb: String = (0..12_000).map(|n| format!("assumable ok{n}. false <- ok{n}.\n")).collect();
    assert_eq!(sets(&result(&kb, ":conflicts\n", "conflicts")["sets"]).len(), 12_000);
    assert_eq!(sets(&result(&kb, ":diagnoses\n", "diagnoses")["sets"])[0].len(), 12_000);
}

#[test]
fn an_open_question_is_not_taken_for_a_clean_bill_of_health() {
    assert!(
        shown("askable dark. assumable ok. false <- ok & dark.", ":diagnoses\n")
            .contains("unknown: no conflict")
    );
}

#[test]
fn a_long_chain_needs_no_stack() {
    let mut kb = String::from("assumable ok(N). p0.\n");
    kb.extend((0..30_000).map(|n| format!("p{} <- p{n} & ok({n}).\n", n + 1)));
    assert_eq!(assuming(&kb, "ask p30000\n")[0].len(), 30_000);
}

#[test]
fn a_loop_through_negation_ends_at_the_time_limit() {
    let kb = "s. q(X). p(Y) <- ~(s & ~(q(a) & p(Y)) & r(X,X)) & p(X). assumable p(X), q(_).";
    assert_ne!(result(kb, ":set time 0.1\nask p(b) & s & p(X)\n", "answers")["verdict"], "no");
}

#[test]
fn no_explanation_over_the_constants_is_not_a_no() {
    let kb = "assumable ok(X). false <- ok(a). g <- ok(_).";
    assert_eq!(result(kb, "ask g\n", "answers")["verdict"], "unknown");
}

//! How traces, trees, proofs and stepping look.

use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::Value;

use crate::common::{seeded, session};

const BIRDS: &str =
    "flies(X) <- ~odd(X) & bird(X). odd(X) <- penguin(X). bird(tux). bird(tweety). penguin(tux).";

fn shown(kb: &str, input: &str) -> String {
    session(kb, &[], input).all()
}

#[test]
fn a_negation_waits_and_its_search_is_indented() {
    insta::assert_snapshot!(shown(
        BIRDS,
        ":trace sld flies(Who)\n:derivation\n:tree flies(Who)\n:trace rounds\n"
    ));
}

#[test]
fn what_is_too_long_is_cut_with_a_note() {
    let input = ":set steps 3\n:set nodes 6\n:set levels 2\n:set answers 1\n:trace sld n(s(s(s(s(0)))))\n:how\n:trace bu\n:tree n(X)\n";
    insta::assert_snapshot!(shown("n(0). n(s(X)) <- n(X).", input));
}

#[test]
fn a_repeated_subproof_is_drawn_once() {
    insta::assert_snapshot!(shown("a <- b & c. b <- d. c <- d & 1 < 2. d <- (x ; e). e.", "ask a\n:how\n"));
}

#[test]
fn an_illegal_move_is_refused_and_the_state_stays() {
    let top_down = ":step sld flies(W)\n:choose 2\n:choose 9\n:back\n:choose 1\n:select 1\n:select 3\n:choose 4\n:choose 2\n:how\n:run\n:how\n";
    let bottom_up =
        ":step bu\n:choose 4\n:choose 1\n:select 1\n:choose 3 2\n:derivation\nbird(polly).\n:next\n";
    insta::assert_snapshot!(shown(BIRDS, &format!("{top_down}{bottom_up}")));
}

const CUTS: &str = r"first(X) :- item(X), !. first(none). item(a). item(b). item(c).
    sign(N, S) :- ( N > 0 -> S = pos ; N < 0 -> S = neg ; S = zero ).
    free(X) :- item(X), \+ taken(X), !. taken(a).
    safe(X) :- catch(risky, oops(X), true). risky :- throw(oops(1)).
    ask_name(X) :- read(X), X = kim.";

/// The output without what loading the knowledge base says.
fn after_loading(kb: &str, input: &str) -> String {
    let text: String = kb.lines().map(|line| format!("{}\n", line.trim())).collect();
    let run = session(&text, &[], input);
    let errors = run.stderr.find("error: ").map_or("", |at| &run.stderr[at..]);
    format!("{}{errors}", run.stdout)
}

#[test]
fn a_tree_shows_what_each_cut_prunes() {
    let trees = ":tree first(X)\n:tree sign(1, S)\n:tree member(X, [1, 2]), first(Y), !\n:tree item(X) *-> true ; fail\n\
        :tree G = (item(X), !), G\n:tree assert((p :- item(_), !)), p\n";
    insta::assert_snapshot!(after_loading(CUTS, trees));
}

#[test]
fn a_prolog_tree_says_where_it_stops() {
    let kb =
        format!("{CUTS} n(1). n(2). n(3). n(4). n(5). n(6). n(7). n(8). spin :- spin. up(X) :- up(s(X)).");
    let trees = ":tree n(X), !\n:tree safe(X)\n:tree risky\n:tree ask_name(X)\n:tree halt\n:set nodes 4\n:tree spin, !\n\
        :set nodes 8\n:set select rightmost\n:tree \\+ spin, !\n";
    insta::assert_snapshot!(after_loading(&kb, trees));
}

#[test]
fn cuts_conditionals_and_exceptions_are_steps() {
    let views =
        ["free(X)", "sign(-1, S)", "safe(X)"].map(|query| format!(":trace sld {query}\n:how\n:derivation\n"));
    let others = ":mirror first(X)\n:how var(X), X = 1\n:derivation var(X), call(item, X), findall(Y, item(Y), L)\n\
        :how ask_name(X)\n:trace sld ask_name(X)\nkim.\n";
    insta::assert_snapshot!(after_loading(CUTS, &(views.concat() + others)));
}

#[test]
fn stepping_follows_prolog() {
    let input = ":step sld first(X), sign(0, S)\n:choose 2\n:choose 1\n:select !\n:select item\n:next\n:next\n:next\n:next\n:back\n:run\n\
        :step sld write(hello), fail\n:run\n:step sld ask_name(X)\n:run\n";
    let shown = after_loading(CUTS, input);
    assert!(!shown.lines().any(|line| line == "hello"));
    insta::assert_snapshot!(shown);
}

#[test]
fn an_atom_is_selected_by_name() {
    let input = ":step sld bird(X) & bird(tux) & odd(Y)\n:select odd\n:select bird(tux)\n:select bird(Z)\n:select flies\n:select\n";
    insta::assert_snapshot!(shown(BIRDS, input));
}

#[test]
fn the_library_is_one_step_unless_it_is_shown() {
    let views = ":trace sld member(X, [b]) & item(X)\n:how\n:mirror\n:step sld member(X, [b])\n:choose 1\n";
    insta::assert_snapshot!(after_loading(CUTS, &format!("{views}:set library shown\n{views}")));
}

#[test]
fn an_error_stays_until_the_step_is_taken_back() {
    let run = session("p(X) <- X < 2.", &[], ":step sld p(a)\n:run\n:next\n:select 1\n:next\n:back\n");
    assert_eq!(run.stderr.matches("error: a is not a number").count(), 3, "{}", run.all());
    assert!(!run.stderr.contains("panicked"));
}

#[test]
fn tables_and_cuts_that_no_numbered_clause_has() {
    let kb = ":- table way/1.\nway(a). way(b). item(a). item(b). some(X) :- G = (item(X), !), G.";
    let input = ":tree way(c)\n:step sld way(X) -> true\n:next\n:next\n:tree some(X)\n:set library shown\n:tree once(item(X))\n";
    insta::assert_snapshot!(after_loading(kb, input));
}

#[test]
fn the_four_ports() {
    let input = ":trace ports free(X)\n:trace ports sign(0, S) ; safe(S)\n:trace ports\n:trace ports X > 0, X = 1\n\
        :set engine prolog\n:trace on\nask member(X, [1, 2]), X > 1\n:set steps 2\nask free(X)\n";
    insta::assert_snapshot!(after_loading(CUTS, input));
}

#[test]
fn only_the_run_below_a_trace_has_effects() {
    let input = ":tree go\n:step sld go\n:next\n:next\n:back\n:run\n:how go\n:derivation go\n:trace sld go\n:trace sld\n\
        :trace ports\n:count log(_)\n";
    let run = session("log(0). go :- assertz(log(1)), format('~a~a~n', [lo, ud]).", &[], input);
    assert_eq!(run.stdout.matches("loud").count(), 1, "{}", run.all());
    let list = session("log(0). go :- assertz(log(1)).", &[], &format!("{input}:list log\n"));
    assert_eq!(list.stdout.lines().filter(|line| line.ends_with(") log(1).")).count(), 1, "{}", list.all());
}

#[test]
fn the_top_of_a_long_proof_needs_little_memory() {
    let kb = "down(0). down(N) :- N > 0, M is N - 1, down(M).";
    for engine in ["auto", "prolog"] {
        let input =
            format!(":set engine {engine}\n:set memory 20MB\n:set levels 2\nask down(300000)\n:how\n");
        let shown = shown(kb, &input);
        assert!(shown.contains("└─ down(299999) …") && shown.contains("cut below 2 levels"), "{shown}");
    }
}

/// A body for `p{level}(X)`, which calls only lower levels and so always ends.
fn body(level: usize) -> impl Strategy<Value = String> {
    let call = (0..level, "[XYab]").prop_map(|(lower, argument)| format!("p{lower}({argument})"));
    let simple =
        prop_oneof![5 => call, 2 => Just("!".to_owned()), 1 => "[XY] = [abc]", 1 => Just("fail".to_owned())];
    let goal = simple.prop_recursive(2, 6, 3, |inner| {
        (0..5, inner.clone(), inner.clone(), inner).prop_map(|(form, a, b, c)| match form {
            0 => format!("({a} ; {b}, {c})"),
            1 => format!("({a} -> {b} ; {c})"),
            2 => format!("({a} *-> {b} ; {c})"),
            3 => format!("\\+ ({a}, {b})"),
            _ => format!("catch(({a}, (X == b -> throw(up) ; {b})), up, ({c}))"),
        })
    });
    vec(goal, 1..3).prop_map(|goals| goals.join(", "))
}

pub fn procedural_program() -> impl Strategy<Value = String> {
    (vec(body(1), 1..3), vec(body(2), 1..3)).prop_map(|(lower, upper)| {
        let rules = |level, bodies: Vec<String>| {
            bodies.iter().map(|body| format!("p{level}(X) :- {body}.\n")).collect::<String>()
        };
        format!("p0(a). p0(b). p0(c).\n{}{}", rules(1, lower), rules(2, upper))
    })
}

fn leaves<'a>(node: &'a Value, found: &mut Vec<&'a Value>) {
    found.extend(node["status"].is_string().then_some(node));
    node["children"].as_array().unwrap().iter().for_each(|child| leaves(child, found));
}

/// Whether a tree is the `whole` one, but for what lies below its pruned nodes.
fn is_part_of(node: &Value, whole: &Value) -> bool {
    let (own, all) = (node["children"].as_array().unwrap(), whole["children"].as_array().unwrap());
    (&node["clause"], &node["head"]) == (&whole["clause"], &whole["head"])
        && (node["status"] == "pruned"
            || own.len() == all.len() && own.iter().zip(all).all(|(a, b)| is_part_of(a, b)))
}

proptest! {
    #![proptest_config(seeded(40))]

    /// The compiled search gives the answers, and the watched one must agree with it.
    #[test]
    fn trees_and_ports_agree_with_the_answers(kb in procedural_program()) {
        let input = ":set engine prolog\n:set nodes off\n:set steps off\n:tree p2(A)\n:trace ports p2(A)\n";
        let run = session(&kb, &["--json"], input);
        let value = |text: &str| text.chars().find(|c| "abc".contains(*c));
        let answers = run.json("answers").pop().unwrap();
        let answers = Vec::from_iter(answers["answers"].as_array().unwrap().iter().map(|row| row["A"].as_str().and_then(value)));

        let (tree, mut found) = (run.json("tree").pop().unwrap(), Vec::new());
        leaves(&tree["root"], &mut found);
        let successes = found.iter().filter(|leaf| leaf["status"] == "success");
        prop_assert_eq!(&Vec::from_iter(successes.map(|leaf| value(leaf["head"].as_str().unwrap()))), &answers);

        let (trace, mut depth, mut exits) = (run.json("derivation").pop().unwrap(), 0, Vec::new());
        for step in trace["steps"].as_array().unwrap().iter().filter(|step| step["event"] == "port") {
            let enters = step["port"] == "call" || step["port"] == "redo";
            prop_assert_eq!(&step["depth"], depth + i64::from(enters));
            depth += if enters { 1 } else { -1 };
            exits.extend((depth == 0 && step["port"] == "exit").then(|| value(step["goal"].as_str().unwrap())));
        }
        prop_assert_eq!((depth, exits), (0, answers));
    }

    #[test]
    fn pruned_branches_are_those_of_the_program_without_its_cuts(bodies in vec(vec("p0\\([XYa]\\)|p1\\([XY]\\)|!", 1..4), 4)) {
        let rule = |(at, body): (usize, &Vec<String>)| match at {
            0 | 1 => format!("p1(X) :- {}.\n", body.join(", ").replace("p1", "p0")),
            _ => format!("p2(X) :- {}.\n", body[..body.len().min(2)].join(", ")),
        };
        let kb = format!("p0(a). p0(b).\n{}", String::from_iter(bodies.iter().enumerate().map(rule)));
        let tree = |kb: &str| session(kb, &["--json"], ":set engine prolog\n:set nodes off\n:tree p2(A)\n").json("tree").pop().unwrap();
        prop_assert!(is_part_of(&tree(&kb)["root"], &tree(&kb.replace('!', "nonvar(1)"))["root"]), "{kb}");
    }
}

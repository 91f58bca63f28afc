//! The default engine against the best one, on generated programs of many shapes. The measure is the work that `:stats`
//! counts, and the memory that the limit allows.

use proptest::prelude::*;
use serde_json::{Value, json};

use crate::common::{seeded, session};

struct Case {
    kb: String,
    command: String,
}

struct Cost {
    answers: u64,
    /// In depth-first steps.
    work: u64,
    reason: String,
}

/// What 20 ms come to.
const SLACK: u64 = 1_000_000;

impl Case {
    fn counting(kb: String, query: impl AsRef<str>) -> Case {
        Case { kb, command: format!(":count {}", query.as_ref()) }
    }

    fn cost(&self, engine: &str, memory: &str) -> Cost {
        let input = format!(":set time 120\n:set memory {memory}\n{}\n:stats\n", self.command);
        let run = session(&self.kb, &["--json", "--engine", engine], &input);
        assert!(!run.stdout.contains("limit"), "{engine}: {}", run.stdout);
        let stats = &run.json("stats")[0];
        let count = |name: &str| stats[name].as_u64().unwrap_or(0);
        Cost {
            answers: count("answers"),
            work: count("depth_first_steps") + 10 * count("deepening_steps") + 10 * count("atoms_derived"),
            reason: stats["reason"].as_str().unwrap().to_owned(),
        }
    }

    /// Checks `auto` against the engine that suits the case.
    fn keeps_up_with(&self, engine: &str, memory: &str, factor: f64, slack: u64) -> Cost {
        let (best, auto) = (self.cost(engine, "2G"), self.cost("auto", memory));
        assert_eq!(auto.answers, best.answers, "{}", self.command);
        let most = (best.work as f64 * factor) as u64 + slack;
        assert!(auto.work <= most, "{}: {} against {}", self.command, auto.work, best.work);
        auto
    }
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

fn facts(count: usize, fact: impl Fn(usize) -> String) -> String {
    joined(count, "\n", fact) + "\n"
}

/// Three in a row on a strip of cells, where each cell is an argument.
fn game(cells: usize) -> Case {
    let row = |name: &str| joined(cells, ",", |cell| format!("{name}{cell}"));
    let with = |at: usize, value: &str| {
        joined(cells, ",", |cell| if cell == at { value.to_owned() } else { format!("C{cell}") })
    };
    let (c, d) = (row("C"), row("D"));
    let kb = format!(
        "level(0). level(1). level(2). turn(1,2). turn(2,1).
         strip({c}) <- {}.
         {} {}
         run({c},K) <- three({c},K,K,K) & turn(K,_).
         over({c}) <- run({c},_).
         seen({},1).
         move({c},K,{d},J) <- seen({c},K) & turn(K,J) & ~over({c}) & mark({c},K,{d}).
         seen({d},J) <- move({},{d},J).
         ends({c},K,R) <- seen({c},K) & run({c},R).
         ends({c},K,R) <- move({c},K,{d},J) & ends({d},J,R).
         settled({c}) <- ends({c},2,1) & ~ends({c},2,2).",
        joined(cells, " & ", |cell| format!("level(C{cell})")),
        facts(cells - 2, |at| format!("three({c},C{at},C{},C{}) <- strip({c}).", at + 1, at + 2)),
        facts(cells, |at| format!("mark({0},K,{1}) <- seen({0},K).", with(at, "0"), with(at, "K"))),
        joined(cells, ",", |_| "0".to_owned()),
        joined(cells + 1, ",", |_| "_".to_owned()),
    );
    Case::counting(kb, format!("settled({c})"))
}

fn ring(nodes: usize) -> String {
    facts(nodes, |node| format!("edge({node},{}). edge({node},{}).", (node + 1) % nodes, node * 7 % nodes))
}

const APPEND: &str = "app([],L,L). app([H|T],L,[H|R]) <- app(T,L,R).";

/// Programs on which depth-first search simply ends.
fn ending(size: usize) -> Vec<Case> {
    let list = |length| joined(length, ",", |item| item.to_string());
    let cases = [
        ("down(0). down(N) <- N > 0 & M is N-1 & down(M).".to_owned(), format!("down({size}000)")),
        (
            "sum(0,S,S). sum(N,A,S) <- N > 0 & B is A+0.5 & M is N-1 & sum(M,B,S).".to_owned(),
            format!("sum({size}000,0.0,S)"),
        ),
        (
            format!("{APPEND} rev([],[]). rev([H|T],R) <- rev(T,S) & app(S,[H],R)."),
            format!("rev([{}],[First|_])", list(size)),
        ),
        (
            "pick(X,[X|T],T). pick(X,[H|T],[H|R]) <- pick(X,T,R).
             safe([],_,_). safe([Y|T],X,D) <- X =\\= Y+D & X =\\= Y-D & E is D+1 & safe(T,X,E).
             place([],Q,Q). place([H|T],A,Q) <- pick(X,[H|T],R) & safe(A,X,1) & place(R,[X|A],Q)."
                .to_owned(),
            format!("place([{}],[],Q)", list(8)),
        ),
        (
            "tree(0,_). tree(N,P) <- N > 0 & M is N-1 & tree(M,l(P)) & tree(M,r(P)).".to_owned(),
            format!("tree({},root)", 16 + size % 2),
        ),
    ];
    cases.into_iter().map(|(kb, query)| Case::counting(kb, query)).collect()
}

/// Programs on which it does not, with a finite model.
fn endless(size: usize) -> Vec<Case> {
    let graph = ring(size);
    let cases = [
        ("hops(0,0). hops(Y,N) <- hops(X,M) & edge(X,Y) & M < 40 & N is M+1.", "hops(X,N)"),
        ("at(n(0)). at(n(Y)) <- via(X) & edge(X,Y). via(X) <- at(n(X)).", "at(P)"),
        ("path(X,Y) <- edge(X,Y). path(X,Z) <- path(X,Y) & path(Y,Z).", "path(3,Y)"),
        ("path(X,Y) <- edge(X,Y). path(X,Z) <- edge(X,Y) & path(Y,Z). to(w(Y)) <- path(0,Y).", "to(W)"),
        (
            "odd(X,Y) <- edge(X,Y). odd(X,Z) <- even(X,Y) & edge(Y,Z). even(X,Z) <- odd(X,Y) & edge(Y,Z).",
            "odd(X,X)",
        ),
    ];
    cases.into_iter().map(|(rules, query)| Case::counting(format!("{graph}{rules}"), query)).collect()
}

/// Programs on which it ends, but only after exponential or quadratic time.
fn wasteful(size: usize) -> Vec<Case> {
    let ladder = facts(size, |node| format!("edge({node},{}). edge({node},{}).", node + 1, node + 2));
    let items = facts(size / 4, |item| format!("item({},{}).", item + 1, item * 7 % 30));
    let pairs = facts(size * 20, |n| format!("a({n}). b({n}). link({n},{}).", n * 7 % (size * 20)));
    let cases = [
        (format!("{ladder} far({size},0). far(X,N) <- edge(X,Y) & far(Y,M) & N is M+1."), "far(0,N)"),
        (format!("{ladder} end(at({size})). end(at(X)) <- edge(X,Y) & end(at(Y))."), "end(P)"),
        (
            format!("{items} sum(0,0). sum(I,T) <- item(I,W) & J is I-1 & sum(J,S) & (T = S ; T is S+W)."),
            "sum(50,T) & T > 500",
        ),
        (
            "fib(0,1). fib(1,1). fib(N,F) <- N > 1 & A is N-1 & B is N-2 & fib(A,X) & fib(B,Y) & F is (X+Y) mod 97."
                .to_owned(),
            "fib(20000,F)",
        ),
        (format!("{pairs} pair(p(X,Y)) <- a(X) & b(Y) & link(X,Y)."), "pair(P)"),
    ];
    cases.into_iter().map(|(kb, query)| Case::counting(kb, query)).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(2) })]

    #[test]
    fn a_depth_first_search_that_ends_is_hardly_slowed(size in 300..600_usize) {
        for case in ending(size) {
            case.keeps_up_with("sld", "12M", 1.2, 0);
        }
    }

    #[test]
    fn bottom_up_is_not_held_back_by_a_search_that_does_not_end(size in 200..400_usize) {
        for case in endless(size) {
            case.keeps_up_with("bu", "48M", 3.0, SLACK);
        }
    }

    #[test]
    fn nor_by_one_that_does_needless_work(size in 200..400_usize) {
        for case in wasteful(size) {
            case.keeps_up_with("bu", "48M", 3.0, SLACK);
        }
    }

    #[test]
    fn a_few_answers_out_of_very_many_come_at_once(width in 9..14_usize, is_closed: bool) {
        let row = joined(width, ",", |at| format!("{}{at}", if is_closed { "_X" } else { "X" }));
        let digits = joined(width, " & ", |at| format!("digit(X{at})"));
        let kb = format!(
            "{} code({}) <- {digits} & X0 < X{}.",
            facts(10, |digit| format!("digit({digit}).")), row.replace('_', ""), width - 1,
        );
        let command = format!(":set answers 20\nask code({row})\n:more");
        let cost = Case { kb, command }.cost("auto", "64M");
        prop_assert!(cost.work < 3 * SLACK && (is_closed || cost.answers >= 40), "{}", cost.work);
    }
}

#[test]
fn demand_does_not_cost_much_more_than_deriving_everything() {
    let reasons = [7, 8, 9].map(|cells| game(cells).keeps_up_with("bu", "100M", 3.0, SLACK).reason);
    assert!(reasons[2].contains("whole"), "{reasons:?}");
}

#[test]
fn what_the_winner_derived_is_kept_and_explained() {
    let Case { kb, command } = game(8);
    let input = format!("{command}\n{command}\n:stats\n{}\n:how\n", command.replace(":count", "ask"));
    let run = session(&kb, &["--json"], &input);
    assert_eq!((&run.json("stats")[0]["atoms_derived"], run.json("proof").len()), (&json!(0), 1));
}

#[test]
fn a_whole_model_that_is_out_of_reach_or_in_error_does_not_stop_demand() {
    let path =
        "path(X,Y) <- edge(X,Y). path(X,Z) <- path(X,Y) & edge(Y,Z). source(N) <- edge(N,_) & N < 150.";
    let cases = [
        "far(X,Y) <- path(X,Y).",
        "far(X,Y) <- path(X,Y) & 1 / (X-200) < 1.",
        "far(X,Y) <- path(X,Y) & cube(X,X,X). cube(A,B,C) <- edge(A,_) & edge(B,_) & edge(C,_).",
    ];
    for far in cases {
        let case = Case::counting(format!("{}{path} {far}", ring(5000)), "source(X) & far(X,Y)");
        assert_eq!(case.cost("auto", "200M").answers, 150 * 5000, "{far}");
    }
}

#[test]
fn many_small_goals_are_not_all_handed_to_bottom_up() {
    let kb = format!(
        "{} under(X,Y) <- on(X,Y). under(X,Z) <- on(X,Y) & under(Y,Z).
         all(0). all(N) <- N > 0 & under(N,0) & M is N-1 & all(M).",
        facts(30_000, |item| format!("on({},0).", item + 1))
    );
    let stats = &session(&kb, &["--json"], ":set time 120\nask all(30000)\n:stats\n").json("stats")[0];
    assert!(stats["answers"] == 1 && stats["handed_to_bottom_up"].as_u64().unwrap() < 1500, "{stats}");
}

#[test]
fn a_left_recursive_grammar_fills_a_gap_and_shows_how() {
    let kb = "s(A,C) <- np(A,B) & vp(B,C). np(A,C) <- np(A,[with|B]) & np(B,C). np([the,N|A],A) <- n(N).
              vp([saw|A],B) <- np(A,B). vp([said,_|A],A). n(man). n(dog).";
    let cases = [
        ("[the,man,saw,the,X]", 2),
        ("[the,X,with,the,dog,Y,the,man]", 2),
        ("[the,man,with,the,dog,said,X]", 1),
        ("[the,X,saw]", 0),
    ];
    for (sentence, count) in cases {
        let input = format!(":set memory 16M\nask s({sentence},[])\n:how\n");
        let run = session(kb, &["--json"], &input);
        let answers = &run.json("answers")[0];
        let found = (answers["answers"].as_array().unwrap().len(), &answers["complete"]);
        assert_eq!(found, (count, &Value::Bool(true)), "{answers}");
        let roots: Vec<Value> =
            run.json("proof").iter().map(|proof| proof["proof"]["clause"].clone()).collect();
        assert_eq!(roots, vec![json!(1); count.min(1)], "{sentence}");
    }
}

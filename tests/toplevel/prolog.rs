//! Prolog programs in files and sessions, Prolog's prompt, and the notation of slides.

use std::fmt::Write;

use ponens::Reasoner;
use serde_json::{Value, json};

use crate::common::{BINARY, Folder};

/// What is typed, then what it prints on both streams in the order written.
fn transcript(folder: &Folder, arguments: &[&str], input: &str) -> String {
    let typed = std::fs::File::open(folder.write(".in", input)).unwrap();
    let output = std::fs::File::create(folder.path().join(".out")).unwrap();
    let mut command = folder.command(BINARY);
    command.args(arguments).stdin(typed).stdout(output.try_clone().unwrap()).stderr(output).status().unwrap();
    format!("{input}-----\n{}", folder.read(".out"))
}

fn answers(folder: &Folder, arguments: &[&str], input: &str) -> Vec<Value> {
    let run = folder.ponens(&[arguments, &["--json"]].concat(), input);
    assert_eq!(run.status, Some(0), "{run:?}");
    run.json("answers").iter().map(|object| object["answers"].clone()).collect()
}

#[test]
fn a_prolog_file_loads_past_its_faults() {
    let folder = Folder::new();
    folder.write("ops.pl", ":- op(700, xfx, [likes]).\n");
    let program = ":- initialization(main).\n:- ensure_loaded(ops).\nann likes tea.\nnot(G) :- G, !, fail.\nnot(_).\n\
        broken(X :- y.\ntrue.\nhalf(X, Y) :- !,\n    Y is X / 2.\n:- half(_, _).\n:- missing(1).\n:- a b.\n\
        main :- not(bo likes tea), write(started), nl.\n";
    folder.write("a.pl", program);
    insta::assert_snapshot!(transcript(&folder, &["a.pl"], "ask W likes tea\nask half(_, Y)\n"));
}

#[test]
fn a_limit_names_the_clause_that_the_search_looped_in() {
    let input = "go :- !, up(0).\nup(X) :- up(s(X)).\n:set depth 50\nask go\n:engine sld\nask up(0)\n";
    insta::assert_snapshot!(transcript(&Folder::new(), &[], input));
}

#[test]
fn halt_ends_only_its_file() {
    let folder = Folder::new();
    folder.write("inner.pl", "n(1).\n:- halt.\nn(2).\n");
    folder.write("outer.pl", ":- consult(inner).\nn(3).\n");
    assert_eq!(answers(&folder, &["outer.pl"], "ask n(X)"), [json!([{"X": "1"}, {"X": "3"}])]);
}

#[test]
fn reloading_replaces_what_directives_asserted_and_one_undo_takes_a_load_back() {
    let folder = Folder::new();
    folder.write("a.pl", ":- dynamic n/1.\n:- assertz(n(1)).\n:- initialization(assertz(n(2))).\n");
    let both = json!([{"X": "1"}, {"X": "2"}]);
    assert_eq!(answers(&folder, &["a.pl"], ":reload\nask n(X)\n:undo\n:undo\nask n(X)"), [both, json!([])]);
}

#[test]
fn operators_come_and_go_with_the_knowledge_base() {
    let folder = Folder::new();
    folder.write("bad.pon", ":- op(700, xfx, likes).\na likes b.\nb <- & c.\n");
    let is_operator = |input: &str| {
        let run = folder.ponens(&["--json"], &format!("{input}\nask current_op(_, _, likes)"));
        run.json("answers").last().unwrap()["verdict"] == "yes"
    };
    for declared in [":- op(700, xfx, likes).", "ask op(700, xfx, [likes])"] {
        assert!(is_operator(declared) && is_operator(&format!("{declared}\n:undo\n:redo")));
        assert!(!is_operator(&format!("{declared}\n:undo")) && !is_operator(&format!("{declared}\n:clear")));
    }
    assert!(!is_operator(":load bad.pon") && !is_operator(":tree op(700, xfx, likes)"));
}

#[test]
fn the_notation_is_kept_by_sessions_and_by_source() {
    let folder = Folder::new();
    let program = "s(\"ab\").\n:- op(200, xfy, &), set_prolog_flag(double_quotes, chars).\n:- table t/1.\n\
        c(\"ab\", a & b + c).\nnot(mine).\np :- not(mine), \\+ q.\n";
    folder.write("a.pl", program);
    folder.ponens(&["--session", "s.ron", "a.pl", "-e", ":save out.pon"], "");
    for kept in ["s.ron", "out.pon"] {
        let query =
            "ask p, s(_S), string(_S), c(\"ab\", _ + C), c([a, b], _), predicate_property(t(_), tabled)";
        assert_eq!(answers(&folder, &[kept], query), [json!([{"C": "c"}])], "{kept}");
    }
}

#[test]
fn whatever_is_asserted_is_kept() {
    let folder = Folder::new();
    let program = r#"
        doubled(0, T, T) :- !.
        doubled(N, T, R) :- M is N - 1, doubled(M, f(T, T), R).
        nested(0, T, T) :- !.
        nested(N, T, R) :- M is N - 1, nested(M, s(T), R).
        odd(T) :- member(T, [[], {}, {a}, ask, tell(x), - a, f(a : b), f(a ^ b), a // b, =>(a, b), (dynamic), create_nogoods,
            'hello world', 'ﬁ', '←', '', ;, &, ~, (:-), f(-(1), - 1, -(-(1)), 1.0e10, "s", '\t', '[|]', ',', '|'), '$VAR'(1)]).
        odd(big(T)) :- doubled(80, a, T).
        odd(deep(T)) :- nested(260000, z, T).
        fill :- forall(odd(T), (assertz(T), assertz((rule(T) :- T)))).
        lost(N) :- findall(T, odd(T), All), nth1(N, All, T), \+ (clause(T, true), clause(rule(T), _)).
    "#;
    folder.write("a.pl", program.replace("\n        ", "\n"));
    assert_eq!(answers(&folder, &["--session", "s.ron", "a.pl"], "ask fill"), [json!([{}])]);
    assert_eq!(answers(&folder, &["s.ron"], "ask lost(N)"), [json!([])]);
}

#[test]
fn prologs_habits_are_met_at_the_usual_prompt() {
    let folder = Folder::new();
    folder.write("kin.pl", "mum(eva, tom).\nmum(eva, ida).\nkind :- mum(_, _).\n");
    let input = "consult(kin).\n[user].\n[kin].\n:set answers 1\nask mum(eva, C)\n;\nkind.\ntrace.\nmake.\nconsult(nothing).\n\
        retract(kind).\n:- dynamic seen/1.\n:- true.\n:- fail.\n:- 1 2.\n:list reverse\n:list write\n:help append\n";
    insta::assert_snapshot!(transcript(&folder, &[], input));
}

#[test]
fn a_bare_goal_is_a_query_at_prologs_prompt() {
    let folder = Folder::new();
    folder.write("kin.pl", "mum(eva, tom).\nmum(eva, ida).\nclear.\n");
    let input = "[kin].\n:set answers 1\nmum(eva, C).\n;\nclear.\nkid(C) :- mum(_, C).\ntell mum(ida, bo).\nmake.\n\
        listing(kid).\ntrace.\nnotrace.\nX = 1, \\+ X = 2.\nhalt.\nmum(_, _).\n";
    insta::assert_snapshot!(transcript(&folder, &["--prolog"], input));
}

#[test]
fn a_recording_of_prologs_prompt_replays() {
    let folder = Folder::new();
    let input = ":- op(700, xfx, likes).\ntell ann likes tea.\n:record r.pon\nW likes tea.\nwrite('n? '), read(N), print(N).\n7.\n";
    folder.ponens(&["--prolog"], input);
    assert!(folder.read("r.pon").contains("ask W likes tea\n%| W = ann"), "{}", folder.read("r.pon"));
    let check = folder.ponens(&["replay", "--check", "r.pon"], "");
    assert_eq!(check.status, Some(0), "{check:?}");
}

#[test]
fn a_recording_plays_its_opening_clauses_without_a_key() {
    let folder = Folder::new();
    folder.ponens(&[], "a.\nb.\nc.\n:record r.pon\nask a\nask b\n");
    let shown = folder.ponens(&["replay", "--step", "r.pon"], "\nq\n").stdout;
    assert!(shown.contains("(3) c.") && shown.contains("yes") && !shown.contains("> c."), "{shown}");
}

#[test]
fn the_notation_of_slides_is_read() {
    let input = "(4) a ← b ∧ c.\n7. b.\n8) c\nKB = {h ← a ∧ p(x, y), p(x, y)}\n:undo\nKB = {g :- a, b. k.}\n\
        KB = {g :- a, b}\nKB ⊢ g\nKB ⊨ k\nKB |- h\n:list\n";
    insta::assert_snapshot!(transcript(&Folder::new(), &[], input));
}

#[test]
fn the_rust_library_is_given_the_output() {
    let mut reasoner = Reasoner::new();
    reasoner.tell(":- write(a).\nn(X) :- member(X, [1, 2, 3, 4, 5]), write(X).").unwrap();
    assert_eq!(reasoner.ask("n(X)").unwrap().take(3).count(), 3);
    assert!(reasoner.ask("write(b), throw(up)").is_err());
    assert_eq!(reasoner.take_output(), "a123b");
}

#[test]
fn the_reference_page_of_the_built_ins_is_current() {
    let sections = |input: &str| -> Vec<Value> {
        let helps = Folder::new().ponens(&["--json"], input).json("help");
        helps.iter().flat_map(|help| help["sections"].as_array().unwrap().clone()).collect()
    };
    let text = |value: &Value| value.as_str().unwrap().replace('|', "\\|");
    let mut page =
        "# Built-ins\n\nAt the prompt, `:help append` gives the same entries, and `:list append` shows the \
        library's clauses. [Prolog](prolog.md) says how they are run.\n"
            .to_owned();
    for group in sections(":help builtins") {
        write!(
            page,
            "\n## {}\n\n| Predicate | What it does | Example |\n|---|---|---|\n",
            text(&group["heading"])
        )
        .unwrap();
        let names: Vec<&str> = group["text"].as_str().unwrap().split(' ').collect();
        let rows = sections(&names.iter().flat_map(|name| [":help ", name, "\n"]).collect::<String>());
        assert_eq!(rows.len(), names.len(), "{names:?}");
        for row in rows {
            let (name, help, example) = (text(&row["heading"]), text(&row["text"]), text(&row["rows"][0][0]));
            let fence = if example.contains('`') { "``" } else { "`" };
            writeln!(page, "| `{name}` | {help} | {fence}{example}{fence} |").unwrap();
        }
    }
    page += "\nThis page is made from the table of built-ins by `UPDATE_DOCS=1 cargo test --test toplevel reference`.\n";
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/builtins.md");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, &page).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == page,
        "run UPDATE_DOCS=1 cargo test --test toplevel reference"
    );
}

#[test]
fn what_only_prolog_reads_is_saved_so_that_it_reads_back() {
    let folder = Folder::new();
    let program = ":- op(700, xfx, likes).\n:- table way(_, _, min).\n-a.\nb :- a ^ c, (d ; \\+ - e).\nann likes tea.\n\
        c(X) :- not(a, b), X likes tea.\nd :- (a <- b).\ne(X) :- X / 2 // 3, a /\\ b.\nway(a, b, 2).\nway(a, b, 1).\n\
        :- assertz((a => b)).\n";
    folder.write("a.pl", program);
    let listed = folder.ponens(&["a.pl"], ":save b.pon\n:save b.ron\n:list\nask way(a, b, N)");
    assert!(
        listed.status == Some(0) && listed.stdout.ends_with("N = 1\nyes (1 answer)\n"),
        "{}",
        listed.all()
    );
    for saved in ["b.pon", "b.ron"] {
        let again = folder.ponens(&[saved], ":list\nask way(a, b, N)");
        assert_eq!((again.status, &again.stdout), (Some(0), &listed.stdout), "{}", again.stderr);
    }
}

#[test]
fn mistakes_have_their_lines_and_hints_in_prologs_notation() {
    let folder = Folder::new();
    let program = "a(1). b(X) :- a(X), shell(f, _).\nc(X, Y) :- a(X).\nup(X) :- up(Y), a(Y), a(X).\nup(1).\n\
        :- else.\n:- if(true).\n";
    folder.write("family.pl", program);
    let typed = "[family].\n;\nb(X).\nconsult(family.pl).\nd :- a(1) and a(2).\na(X).\n.\n:check\n";
    insta::assert_snapshot!(transcript(&folder, &["--prolog"], typed));
}

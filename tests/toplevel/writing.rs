//! Whatever is written reads back as the same term: in an answer, by `writeq` and its kin, and in a saved file.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::common::{Folder, seeded};

const DECLARATIONS: &str = ":- op(700, xfx, [likes, 'is a', ===>]), op(200, xfy, --), op(300, fy, [neg, #]), \
    op(250, xf, squared).\n";

const NAMES: &str = r"a [] {} [|] , | ; ! .. =.. <- :- ?- --> <= -> *-> => & ~ \+ not - + \ * ** ^ mod xor is = : ? # $ /* % X _
    1 tell dynamic table as -- ===> likes neg squared é 猫 ← ﬁ it's";

/// A ground term, with every name in quotes and before its arguments.
fn term(omitted: &[&str]) -> impl Strategy<Value = String> {
    let names = NAMES.split_whitespace().chain(["is a", "", "a\tb"]).filter(|name| !omitted.contains(name));
    let names = names.map(|name| format!("'{}'", name.replace('\\', "\\\\").replace('\'', "\\'")));
    let name = prop::sample::select(names.collect::<Vec<_>>());
    let others =
        ["0", "1", "-1", "2.5", "-0.5", "1.0e30", "-123456789012345678901234567890", "\"\"", "\"a\\\"\\n\""];
    let leaf =
        prop_oneof![2 => name.clone(), 1 => prop::sample::select(others.to_vec()).prop_map(str::to_owned)];
    leaf.prop_recursive(3, 8, 2, move |inner| {
        (name.clone(), prop::collection::vec(inner, 1..=2))
            .prop_map(|(name, parts)| format!("{name}({})", parts.join(", ")))
    })
}

/// The facts `name(Number, Term)` for random terms, which are the same on every call.
fn facts(name: &str, omitted: &[&str]) -> String {
    let (mut runner, term) = (TestRunner::new(seeded(3000)), term(omitted));
    let numbers = 0..runner.config().cases;
    numbers
        .map(|number| format!("{name}({number}, {}).\n", term.new_tree(&mut runner).unwrap().current()))
        .collect()
}

/// Loads `file`, and checks that its facts for `p/2` are the random ones.
fn assert_reads_back(folder: &Folder, file: &str, omitted: &[&str]) {
    let check = r#"check :- forall((meant(N, T), \+ p(N, T)), format("~w: ~k~n", [N, T]))."#;
    folder.write("meant.pl", facts("meant", omitted) + check);
    let run = folder.ponens(&["meant.pl", file], "ask check.");
    let text = folder.read(file);
    let written = |line: &str| {
        text.lines().find(|fact| fact.starts_with(&format!("p({},", line.split(':').next().unwrap())))
    };
    let lost: Vec<_> = run.stdout.lines().take(30).map(|line| (line, written(line))).collect();
    assert!(
        run.stdout == "yes\n" && !run.stderr.contains("error"),
        "{file}: {lost:#?}\n{:.3000}",
        run.stderr
    );
}

#[test]
fn a_saved_file_loads_again_with_the_same_terms() {
    for declarations in ["", DECLARATIONS] {
        // A cut makes the program procedural, which is exported in another way.
        for rule in ["", "q :- !.\n"] {
            let folder = Folder::new();
            folder.write("kb.pl", format!("{}{declarations}{rule}", facts("p", &[])));
            folder.ponens(&["kb.pl"], ":save saved.pon\n:save saved.pl\n");
            assert_reads_back(&folder, "saved.pon", &[]);
            assert_reads_back(&folder, "saved.pl", &[]);
        }
    }
}

#[test]
fn what_prolog_writes_with_quotes_reads_back() {
    // `writeq` uses operators just as SWI-Prolog does, and our reader takes these few in its own way.
    let read_otherwise = &["|", "~", "not", "dynamic", "table", "$"][..];
    for (write, omitted) in [
        ("write_canonical(F)", &[][..]),
        ("writeq(F)", read_otherwise),
        ("write_term(F, [quoted(true), spacing(next_argument)])", read_otherwise),
    ] {
        let folder = Folder::new();
        let show = format!("show :- forall((p(N, T), F = p(N, T)), ({write}, writeln('.'))).");
        folder.write("kb.pl", facts("p", omitted) + DECLARATIONS + &show);
        let run = folder.ponens(&["kb.pl"], "ask show.");
        folder.write("written.pl", format!("{DECLARATIONS}{}", run.stdout.strip_suffix("yes\n").unwrap()));
        assert_reads_back(&folder, "written.pl", omitted);
    }
}

#[test]
fn a_saved_program_that_calls_our_connectives_loads_again() {
    let folder = Folder::new();
    folder.write("kb.pon", "p(X) <- G = (q(X) & ~r(X)) & call(G) & !.\nq(a). q(b). r(a).\n");
    folder.ponens(&["kb.pon"], ":save saved.pl\n");
    let run = folder.ponens(&["saved.pl"], "ask p(X).");
    assert!(run.stdout.starts_with("X = b\n") && !run.stderr.contains("error"), "{run:?}");
}

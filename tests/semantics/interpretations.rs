//! `:interpret`, `:eval`, and `:model` for a first-order interpretation.

use insta::assert_snapshot;
use proptest::prelude::*;
use serde_json::json;

use crate::common::{Folder, seeded};
use crate::reference::{Program, program_of, relation};
use crate::transcript;

const FAMILY: &str = r#"(
    domain: ["craig", "zoë"],
    constants: {"client15": "craig"},
    functions: {"father": {["craig"]: "zoë", ["zoë"]: "zoë"}},
    predicates: {"happy": [["zoë"]]},
)
"#;

#[test]
fn expressions_are_worked_out_from_the_inside() {
    let folder = Folder::new();
    folder.write("kb.pon", "happy(father(_C)).\nhappy(C) <- happy(father(C)).");
    folder.write("i.ron", FAMILY);
    let commands = [
        ":interpret i.ron",
        ":eval father(father(client15))",
        ":eval happy(father(client15))",
        ":eval happy(client15), sad(client15)",
        ":eval happy(C) :- happy(father(C))",
        ":eval happy(father(X))",
        ":model",
        ":eval craig",
        ":eval happy(mother(client15))",
        ":eval happy(client15, client15)",
        ":eval father(X)",
    ];
    assert_snapshot!(transcript(&folder, &["kb.pon", "-e", ":interpret i.ron"], &commands));
}

#[test]
fn a_faulty_file_is_refused_by_its_entry() {
    let faults = [
        (r#"["craig", "zoë"],"#, "[],"),
        (r#""client15": "craig""#, r#""client15": "carl""#),
        (r#", ["zoë"]: "zoë""#, ""),
        (r#"[["zoë"]]"#, r#"[["zoë"], ["bo"]]"#),
        (r#"[["zoë"]]"#, r#"[["zoë"], ["zoë", "craig"]]"#),
        ("predicates", "relations"),
        (r#""craig"},"#, r#""craig"}"#),
    ];
    let folder = Folder::new();
    let refusal = |(old, new)| {
        folder.write("i.ron", FAMILY.replace(old, new));
        let run = folder.ponens(&["-e", ":interpret i.ron"], "");
        assert_eq!(run.status, Some(2));
        run.stderr + "\n"
    };
    assert_snapshot!(faults.map(refusal).concat());
}

#[test]
fn an_interpretation_can_be_typed_in_place() {
    let run = Folder::new().ponens(&["--json"], &format!(":interpret {FAMILY}:eval father(client15)"));
    assert_eq!(run.json("eval")[0]["value"], "zoë");
    let run = Folder::new()
        .ponens(&["--json"], &format!(":interpret {}", FAMILY.replace(r#": "craig""#, r#": "bo""#)));
    assert_eq!([&run.json("error")[0]["line"], &run.json("error")[0]["column"]], [3, 29]);
}

#[test]
fn a_faulty_file_leaves_the_earlier_interpretation() {
    let folder = Folder::new();
    folder.write("i.ron", FAMILY);
    folder.write("bad.ron", "(domain: [])");
    let run = folder.ponens(&["--json"], ":interpret i.ron\n:interpret bad.ron\n:eval father(client15)");
    assert_eq!(run.json("eval")[0]["value"], "zoë");
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let curly = FAMILY
        .split('"')
        .enumerate()
        .map(|(place, part)| if place % 2 == 1 { format!("“{part}”") } else { part.into() });
    let variants: [Vec<u8>; 7] = [
        format!("\u{FEFF}{}", FAMILY.replace('\n', "\r\n")).into(),
        format!("\u{FEFF}{FAMILY}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        FAMILY.chars().map(|c| c as u8).collect(),
        FAMILY.replace(' ', "\u{A0}").replace(':', ":\u{200B}").into(),
        FAMILY.replacen('ë', "e\u{308}", 2).into(),
        FAMILY.replace("domain", "do\u{AD}main").into(),
        curly.collect::<String>().into(),
    ];
    let folder = Folder::new();
    for variant in variants {
        folder.write("the file é.ron", variant);
        let run = folder.ponens(&["--json"], ":interpret the file é.ron\n:eval father(client15)");
        assert_eq!(run.json("eval").pop().map(|found| found["value"].clone()), Some(json!("zoë")), "{run:?}");
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    /// Where each constant denotes an individual of its own, truth is that of the set of ground atoms.
    #[test]
    fn a_structure_violates_the_clauses_that_are_false_in_it(program in program_of(relation(), 7, 2), bits: u32) {
        let truths = Program::interpretation(&program.atoms(), bits);
        let tuples = |name: &str| {
            let arguments = truths.iter().filter_map(|atom| atom.strip_prefix(name));
            let tuple = |text: &str| format!("[{}]", text.trim_matches(['(', ')']).replace('a', "\"one\"").replace('b', "\"two\""));
            format!("\"{name}\": [{}]", arguments.map(tuple).collect::<Vec<_>>().join(", "))
        };
        let predicates = ["p", "q", "f", "g", "e"].map(tuples).join(", ");
        let folder = Folder::new();
        folder.write("kb.pon", program.text());
        folder.write("i.ron", format!(r#"(domain: ["one", "two"], constants: {{"a": "one", "b": "two"}}, predicates: {{{predicates}}})"#));
        let evaluations: String = program.0.iter().map(|rule| format!(":eval {}", rule.text())).collect();
        let run = folder.ponens(&["kb.pon", "--json"], &format!(":interpret i.ron\n:model\n{evaluations}"));
        let violated: Vec<usize> = (1..=program.0.len()).filter(|n| !program.0[n - 1].holds(&truths)).collect();
        prop_assert_eq!(&run.json("model")[0]["violated"], &json!(violated));
        let values: Vec<bool> = run.json("eval").iter().map(|found| found["value"] == "true").collect();
        prop_assert_eq!(values, program.0.iter().map(|rule| rule.holds(&truths)).collect::<Vec<_>>());
    }
}

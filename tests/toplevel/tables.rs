//! `:import`.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::common::{Folder, Run};

fn import(table: impl AsRef<[u8]>, option: &str) -> Run {
    let folder = Folder::new();
    folder.write("t.csv", table);
    folder.ponens(&[], &format!(":import t.csv as p {option}\n:list\n"))
}

#[test]
fn tables_are_read_as_spreadsheets_write_them() {
    for table in [
        "name,height\nzoë,1.5\nbo,2\n".as_bytes(),
        "\u{FEFF}name;height\r\nzoë;1,5\r\n;\r\nbo;2".as_bytes(),
        b"name\theight\nzo\xEB\t1.5\n\nbo\t2\n",
        "Class of 2024,\n,\n\"name\",\"height\"\n\"zoë\",\"1.5\"\nbo , 2 \n".as_bytes(),
        "sep=;\nname;height;\nzoë;1,5;\nbo;2;\n".as_bytes(),
        "zoë,1.5\nbo,2\n".as_bytes(),
    ] {
        assert_eq!(
            import(table, "").stdout,
            "(1) p(zoë, 1.5).\n(2) p(bo, 2).\n",
            "{}",
            String::from_utf8_lossy(table)
        );
    }
}

#[test]
fn a_column_is_numeric_only_if_all_of_it_is() {
    let run = import("code,n,note\n007,1,\"a, \"\"b\"\"\nc\"\n12,n/a,\n13,3,X\n", "");
    assert_eq!(
        run.stdout,
        "(1) p('007', '1', 'a, \"b\"\\nc').\n(2) p('12', 'n/a', '').\n(3) p('13', '3', 'X').\n"
    );
    insta::assert_snapshot!(run.stderr);
}

#[test]
fn the_user_decides_about_the_header() {
    assert_eq!(import("a,b\nc,d\n", "").stdout, "(1) p(c, d).\n");
    assert_eq!(import("a,b\nc,d\n", "noheader").stdout, "(1) p(a, b).\n(2) p(c, d).\n");
    assert_eq!(import("1,2\n3,4\n", "header").stdout, "(1) p(3, 4).\n");
}

#[test]
fn a_broken_table_imports_nothing() {
    for (table, place) in [
        ("a,b\n1,2\n3\n", "t.csv:3:"),
        ("a,b\n1,2,3\n", "t.csv:2:"),
        ("a,b\n1,2\n3,\"4\n5,6\n", "t.csv:3:3"),
        ("", "no rows"),
    ] {
        let run = import(table, "");
        assert!(
            run.status == Some(2) && run.stderr.contains(place) && run.stdout.contains("empty"),
            "{run:?}"
        );
    }
}

#[test]
fn an_import_is_one_change_and_replaces_an_earlier_one() {
    let folder = Folder::new();
    folder.write("t.csv", "1\n2\n");
    let run =
        folder.ponens(&[], ":import t.csv as p\n:import t.csv as p\n:import t.csv as q\n:undo\n:list\n");
    assert_eq!(run.stdout, "undone: :import t.csv\n(1) p(1).\n(2) p(2).\n");
}

#[test]
fn a_doubtful_reading_is_pointed_out() {
    for (table, doubt) in [
        ("a,n\nx,\"1,200\"\ny,\"3,400\"\n", "thousands or decimals"),
        ("a;n\nx;1.200\ny;7\n", "read as a decimal point"),
        ("a,n\nx,$5\ny,(1 200)\n", "column 2 (n) was read as names"),
        ("a,n\nx,1\nTotal,1\n", "looks like a total"),
    ] {
        assert!(import(table, "").stderr.contains(doubt), "{table}");
    }
    assert!(!import("code,born\n007,2001-03-04\n012,1999-12-31\n", "").stderr.contains("warning"));
}

/// The facts without their numbers, and the notices and warnings on one line.
fn read(table: &str, options: &str) -> (String, String) {
    let run = import(table, options);
    let facts: Vec<&str> = run.stdout.lines().filter_map(|line| Some(line.split_once(") ")?.1)).collect();
    (facts.join(" "), run.stderr.split_whitespace().collect::<Vec<_>>().join(" "))
}

#[track_caller]
fn assert_clean(table: &str, options: &str, expected: &str) {
    let (facts, said) = read(table, options);
    assert_eq!(facts, expected, "{table:?} {options}: {said}");
    assert!(!said.contains("warning"), "{table:?} {options}: {said}");
}

#[test]
fn any_layout_gives_the_facts_of_the_clean_file() {
    for table in [
        "name, age\n\"Ann Lee\" , \"31\"\n\"bo\", 4\n",
        "name|age\nAnn Lee|31\nbo|4\n",
        "| name | age |\n|---|--:|\n| Ann Lee | 31 |\n| bo | 4 |\n",
        " name    | age\n---------+-----\n Ann Lee |  31\n bo      |   4\n",
        "name     age\nAnn Lee  31\nbo       4\n",
        "name age\n\"Ann Lee\" 31\nbo 4\n",
        "```csv\nname,age\nAnn Lee,31\nbo,4\n```\n",
        "Course:,CS101\nTerm:,Fall\nname,age\nAnn Lee,31\nbo,4\n",
        "# Exported today, by hand, for fun\n# name\tage\nAnn Lee\t31\nbo\t4\n",
        "Staff\n\nAnn Lee,31\nbo,4\n",
        "Details,\nname,age\nAnn Lee,+31\nbo,4\n",
        "name,2023\nAnn Lee,31\nbo,4\n",
        "who,2023-01-31\nAnn Lee,31\nbo,4\n",
    ] {
        assert_clean(table, "", "p('Ann Lee', 31). p(bo, 4).");
    }
    for table in ["1   2\n2   3\n", "1 2\n2 3\n", "# a small graph\n 1 2\n 2 3 \n", "1|2\n2|3\n"] {
        assert_clean(table, "", "p(1, 2). p(2, 3).");
    }
    assert_clean("ann,\nbo,ann\n", "", "p(ann, ''). p(bo, ann).");
    assert_clean("ann,2001-03-04\nbo,1999-12-31\n", "", "p(ann, '2001-03-04'). p(bo, '1999-12-31').");
    assert_clean("name\nAnn Lee\nBo Kim\n", "", "p('Ann Lee'). p('Bo Kim').");
    assert_clean("name,tags\nann,a|b|c\nbo,d\n", "", "p(ann, 'a|b|c'). p(bo, d).");
}

#[test]
fn numbers_are_read_however_they_are_spelt() {
    for (table, facts) in [
        ("n\n+3\n-2\n.5\n−.25\n", "p(3). p(-2). p(0.5). p(-0.25)."),
        ("name,n\na,85\nb,\nc,\n", "p(a, 85). p(b, ''). p(c, '')."),
        ("n\n\"1,234.5\"\n3\n", "p(1234.5). p(3)."),
        ("name;n\na;1.234,5\nb;2 000\n", "p(a, 1234.5). p(b, 2000)."),
        ("height\n1,82\n2\n", "p(1.82). p(2)."),
        ("price\n1.50\n2.25\n3.00\n", "p(1.5). p(2.25). p(3.0)."),
        ("phone\n+441234567890\n+15551234567\n", "p('+441234567890'). p('+15551234567')."),
    ] {
        assert_clean(table, "", facts);
    }
}

/// Each table has two readings. The warning names the cause, and its hint gives the option for the other one.
#[test]
fn an_ambiguous_table_gets_a_warning_and_an_option_settles_it() {
    for (table, cause, facts, option, otherwise) in [
        (
            "n\n1.1\n1.10\n",
            "1.1 and 1.10 would be one",
            "p('1.1'). p('1.10').",
            "numbers=1",
            "p(1.1). p(1.1).",
        ),
        ("n\n3.9\n3.10\n", "last zero is lost", "p(3.9). p(3.1).", "names=1", "p('3.9'). p('3.10')."),
        ("n\n+44\n+1\n", "has a plus", "p('+44'). p('+1').", "numbers=1", "p(44). p(1)."),
        (
            "n\n3\nNA\nNA\n",
            "NA is not a plain",
            "p('3'). p('NA'). p('NA').",
            "numbers=1",
            "p(3). p('NA'). p('NA').",
        ),
        ("n\n\"1,200\"\n", "thousands or decimals", "p('1,200').", "decimal=point", "p(1200)."),
        ("a;n\nx;1.200\n", "a decimal point", "p(x, 1.2).", "decimal=comma", "p(x, 1200)."),
        ("height\n1,82\n1,6\n", "hold commas", "p(1.82). p(1.6).", "sep=comma", ""),
        ("name\nLee, Jo\nKim, Al\n", "hold commas", "p('Lee, Jo'). p('Kim, Al').", "sep=comma", ""),
        ("edges\n1,2\n2,3\n", "for a title", "p(1, 2). p(2, 3).", "sep=none", "p(1.2). p(2.3)."),
        ("a b\nb c\n", "hold spaces", "p('b c').", "sep=spaces", "p(a, b). p(b, c)."),
        ("a:1\nb:2\n", "hold `:`", "p('b:2').", "sep=:", "p(a, 1). p(b, 2)."),
        ("a,b;1\nc,d;2\n", "also holds commas", "p('a,b', 1). p('c,d', 2).", "sep=comma", ""),
        ("ann,cat\nbo,dog\n", "could be data", "p(bo, dog).", "noheader", "p(ann, cat). p(bo, dog)."),
        ("land,2022\nfr,10\n", "could be the header", "p(land, 2022). p(fr, 10).", "header", "p(fr, 10)."),
        ("a,1,about 2\nb,3,4\n", "could be data", "p(b, 3, 4).", "noheader", ""),
        ("about 10\n25\n", "could be data", "p(25).", "header", "p(25)."),
        ("Staff,\nann,3\n", "could be a title", "p('Staff', ''). p(ann, 3).", "skip=1", "p(ann, 3)."),
    ] {
        let (found, said) = read(table, "");
        assert_eq!(found, facts, "{table:?}");
        assert!(said.contains(cause) && said.contains(option), "{table:?}: {said}");
        if otherwise.is_empty() {
            assert_ne!(read(table, option).0, facts, "{table:?}");
        } else {
            assert_clean(table, option, otherwise);
        }
    }
}

#[test]
fn a_value_that_a_query_would_miss_is_pointed_out() {
    for (table, cause) in [
        ("name\nann\nANN\n", "ann and ANN are two different names"),
        ("name\nAnn\u{A0}Lee\n", "no-break space"),
        ("name,ok\nann,TRUE\n", "is not true"),
        ("age\n31.0\n4\n", "31.0 is a float"),
        ("n\n1.2E+04\n0.5\n", "1.2E+04 is a float"),
        ("born\n34064\n", "counts of days"),
        ("name,age\nann,3\nname,age\n", "repeats the header"),
        ("name,age\nann,3\nSource: the census,\n", "footnote"),
    ] {
        assert!(read(table, "").1.contains(cause), "{table:?}: {:?}", read(table, ""));
    }
}

#[test]
fn the_user_decides_about_the_types_and_is_told_them() {
    let table = "Room no,code,mark,note\n12,007,,x\n13,012,4,y\n";
    assert_clean(table, "names='room no' numbers=code header", "p('12', 7, '', x). p('13', 12, 4, y).");
    assert_clean(table, "names=all numbers=1", "p(12, '007', '', x). p(13, '012', '4', y).");
    let types = "as names: code, note; as numbers: Room no; as numbers, with '' for an empty cell: mark";
    assert!(read(table, "").1.contains(types));
    assert!(read(table, "numbers=note").1.contains("x is not a number"));
}

#[test]
fn a_wrong_option_or_predicate_imports_nothing() {
    for (options, error) in [
        ("headers", "`headers` is not an option"),
        ("sep=ab", "sep= takes comma"),
        ("skip=-1", "a number of lines"),
        ("skip=9", "no rows"),
        ("names=", "by name or by number"),
        ("names=3", "no column 3"),
        ("numbers=agee", "one of name, age"),
    ] {
        let (facts, said) = read("name,age\nann,3\n", options);
        assert!(facts.is_empty() && said.contains(error), "{options}: {said}");
    }
    let folder = Folder::new();
    folder.write("t.csv", "1,2\n");
    for name in ["'->'", "'='", "':-'", "is"] {
        let run = folder.ponens(&[], &format!(":import t.csv as {name}\n:list\n"));
        assert!(run.stderr.contains("cannot have facts") && run.stdout.contains("empty"), "{run:?}");
    }
    let run = folder.ponens(&[], ":import t.csv as 'a b' noheader.\n:import t.csv as header\n:list\n");
    assert_eq!(run.stdout, "(1) 'a b'(1, 2).\n(2) header(1, 2).\n");
}

fn constant() -> impl Strategy<Value = String> {
    let name = prop_oneof![
        "[a-c]{0,2}",
        "[-+=@'\" ,;|:#.a10\t]{0,4}",
        "[-+$]?[0-9]{1,3}([.,][0-9]{1,3})?",
        "NaN|n/a|TRUE|Zoë Li|1e5|---|```|sep=;|a\nb|a  b",
    ];
    let quoted =
        |name: String| format!("'{}'", name.replace('\'', "''").replace('\n', "\\n").replace('\t', "\\t"));
    prop_oneof![
        3 => name.prop_map(quoted),
        1 => (-3000..3000).prop_map(|number: i32| number.to_string()),
        1 => "-?[0-9]\\.[0-9]{1,3}(e2[0-5])?",
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(384), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn exported_answers_are_imported_as_they_were(
        rows in (1..4_usize).prop_flat_map(|width| prop::collection::vec(prop::collection::vec(constant(), width), 1..5)),
        extension in "csv|tsv",
    ) {
        let facts: String = rows.iter().map(|row| format!("p({}).\n", row.join(", "))).collect();
        let variables = ["X", "Y", "Z"][..rows[0].len()].join(", ");
        let (p, q) = (format!("p({variables})"), format!("q({variables})"));
        let folder = Folder::new();
        let script = format!("{facts}ask {p}\n:export t.{extension}\n:import t.{extension} as q\n:count {p} & ~{q}\n:count {q} & ~{p}\n");
        let run = folder.ponens(&[], &script);
        prop_assert!(run.stdout.ends_with("\n0\n0\n"), "{}\n{}", folder.read(&format!("t.{extension}")), run.all());
    }
}

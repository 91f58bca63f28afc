//! `:import`.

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

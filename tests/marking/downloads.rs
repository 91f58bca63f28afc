//! Dividing a download among students, and reading what they have uploaded.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use crate::common::Folder;

pub const WEEK: &str = "parent(ada, ben). parent(ada, cy).\n:question 1 2 answers parent(ada, Child)\n\
    :question 2 4 define sibling/2\nsibling(X, Y) <- parent(P, X) & parent(P, Y) & X \\= Y.\n";
pub const FIRST: &str = "Q1\nben, cy\n";
pub const SECOND: &str = "Q2\nsibling(X, Y) :- parent(P, X), parent(P, Y), X \\= Y.\n";

pub fn zipped<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in files {
        zip.start_file(name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        zip.write_all(contents.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// The gradebook's rows, and the summary.
fn graded(folder: &Folder, work: &[&str]) -> (Vec<String>, String) {
    folder.write("week.pon", WEEK);
    let run = folder.ponens(&[&["grade", "--csv", "week.pon"], work].concat(), "");
    (run.stdout.lines().skip(1).map(String::from).collect(), run.stderr)
}

#[test]
fn a_download_is_divided_alike_as_a_folder_in_a_folder_and_zipped() {
    type Case<'a> = (&'a str, [&'a str; 3], [&'a str; 2]);
    let cases: [Case; 7] = [
        (
            "one student for each",
            ["ann/hw_1_1_a.txt", "ann/hw_2_1_b.txt", "bo/hw_1_2_a.txt"],
            ["ann,2,4,6,6,", "bo,2,0,2,6,"],
        ),
        (
            "Moodle",
            [
                "Zoë_11_assignsubmission_file/a.txt",
                "Zoë_11_assignsubmission_file/x/b.pl",
                "Bo_12_assignsubmission_file_/a.txt",
            ],
            ["Bo,2,0,2,6,,12", "Zoë,2,4,6,6,,11"],
        ),
        (
            "Moodle",
            [
                "Al_11_assignsubmission_file_a.txt",
                "Al_11_assignsubmission_file_b.txt",
                "Al_12_assignsubmission_file_a.txt",
            ],
            ["Al (11),2,4,6,6,,11", "Al (12),2,0,2,6,,12"],
        ),
        (
            "Canvas",
            ["team_1_12_903_a.txt", "team_1_12_904_20261005_b.txt", "team_2_LATE_13_905_a.txt"],
            ["team_1,2,4,6,6,,12", "team_2,2,0,2,6,,13"],
        ),
        (
            "Canvas",
            ["anon_k3F_901_a.txt", "anon_k3F_902_b.pl", "LATE_anon_Zt8_903_a.txt"],
            ["anon (Zt8),2,0,2,6,,Zt8", "anon (k3F),2,4,6,6,,k3F"],
        ),
        (
            "one student for each",
            ["ann/a.txt", "ann/b.txt", "hw_1_1_a.txt"],
            ["ann,2,4,6,6,", "hw_1_1_a,2,0,2,6,"],
        ),
        ("one student for each", ["ann/a.txt", "ann/b.txt", "bo.txt"], ["ann,2,4,6,6,", "bo,2,0,2,6,"]),
    ];
    for (layout, names, expected) in cases {
        let (folder, files) = (Folder::new(), Vec::from_iter(names.into_iter().zip([FIRST, SECOND, FIRST])));
        let inside: Vec<String> = names.iter().map(|name| format!("sheet_2026_10_05/{name}")).collect();
        inside.iter().zip(&files).for_each(|(path, file)| _ = folder.write(&format!("all/{path}"), file.1));
        folder.write("flat.zip", zipped(&files));
        let mut from_a_mac = Vec::from_iter(inside.iter().map(String::as_str).zip([FIRST, SECOND, FIRST]));
        from_a_mac
            .extend([("__MACOSX/sheet_2026_10_05/._a.txt", "\0\u{5}"), ("sheet_2026_10_05/.DS_Store", "")]);
        folder.write("mac.zip", zipped(&from_a_mac));
        let outer = (layout == "Moodle" || layout == "Canvas").then_some("all");
        for work in ["all/sheet_2026_10_05", "flat.zip", "mac.zip"].into_iter().chain(outer) {
            let (rows, summary) = graded(&folder, &[work]);
            assert_eq!(rows, expected, "{work}: {summary}");
            assert!(summary.contains(&format!("read as {layout}")), "{work}: {summary}");
        }
    }
}

#[test]
fn what_is_named_one_by_one_is_joined_only_by_a_platforms_id() {
    let folder = Folder::new();
    let names =
        ["x/a.txt", "y/a.txt", "Al_1_assignsubmission_file/a.txt", "Al_1_assignsubmission_onlinetext/b.txt"];
    names
        .into_iter()
        .zip([FIRST, SECOND, FIRST, SECOND])
        .for_each(|(name, text)| _ = folder.write(name, text));
    let (rows, _) = graded(&folder, &[names[0], names[1], "Al_1_assignsubmission_file", names[3]]);
    assert_eq!(rows, ["x/a,2,0,2,6,,", "y/a,0,4,4,6,,", "Al,2,4,6,6,,1"]);
}

#[test]
fn gradescopes_export_has_its_students_names_and_no_backups() {
    let folder = Folder::new();
    folder.write(
        "w/submission_metadata.yml",
        "---\nsubmission_7:\n  :submitters:\n  - :name: Ann Lee\n    :sid: '1'\n",
    );
    folder.write("w/submission_7/a.txt", FIRST);
    folder.write("w/submission_7/a.txt~", "Q1\nben\n");
    assert_eq!(graded(&folder, &["w"]).0, ["Ann Lee,2,0,2,6,,7"]);
}

#[test]
fn an_archive_past_a_limit_costs_only_its_own_student() {
    let folder = Folder::new();
    let nested =
        |depth| (1..depth).fold(zipped(&[("a.txt", FIRST)]), |inner, _| zipped(&[("in.zip", inner)]));
    let names: Vec<String> = (0..2001).map(|number| format!("{number}.txt")).collect();
    let uploads = [
        ("a.zip", nested(3)),
        ("b.zip", nested(4)),
        ("c.zip", zipped(&[("a.txt", vec![b' '; 101 << 20])])),
        ("d.zip", zipped(&Vec::from_iter(names.iter().map(|name| (name.as_str(), ""))))),
        ("e.zip", nested(1)[..40].to_vec()),
        ("f.pdf", b"%PDF-1.7".to_vec()),
    ];
    folder.write("w.zip", zipped(&uploads));
    let (rows, summary) = graded(&folder, &["w.zip"]);
    assert_eq!(rows[0], "a,2,0,2,6,");
    assert_eq!(rows[1..], ["b", "c", "d", "e", "f"].map(|name| format!("{name},,,0,6,Q1 Q2")));
    for reason in [
        "b.zip: it has zips",
        "c.zip: it is too large",
        "d.zip: it is too large",
        "e.zip: the zip is damaged",
    ] {
        assert!(summary.contains(reason), "{summary}");
    }
}

#[test]
fn a_document_is_marked_as_its_text_would_be() {
    let folder = Folder::new();
    let word = r#"<w:document><w:p><w:pPr><w:tabs><w:tab/></w:tabs></w:pPr><w:r><w:t>Q1</w:t><w:br/><w:t>be</w:t></w:r>
        <w:del><w:r><w:delText>x</w:delText></w:r></w:del><w:r><w:t>n, cy</w:t></w:r>
        <w:r><w:rPr><w:strike/></w:rPr><w:t>, ada</w:t></w:r></w:p><w:p><w:r><w:t>Q2</w:t></w:r></w:p>
        <w:p><w:r><w:t>sibling(X, Y) </w:t><w:sym w:font="Wingdings" w:char="F0DF"/>
        <w:t> parent(P, X) &amp; parent(P, Y) &#38; X \= Y.</w:t></w:r></w:p></w:document>"#;
    let open = r#"<office:text><text:h>Q1</text:h><text:p>ben,<text:s text:c="2"/><text:span>cy</text:span>
<office:annotation><text:p>ada?</text:p></office:annotation></text:p>
        <text:p>Q2<text:line-break/>sibling(X, Y) &lt;- parent(P, X), parent(P, Y), X \= Y.</text:p></office:text>"#;
    let rich = r"{\rtf1\ansi\ansicpg1252{\fonttbl\f0 Q2;}{\*\generator ada;}Q1\par ben,\'a0cy{\strike , ada}\line
Q2\par sibling(X, Y) \u8592? parent(P, X), parent(P, Y), X \\= Y.}";
    let typed = "<head><title>Q2</title><style>p > a {}</style></head><h1>Exercise 2: Al</h1>\n<p>Q1</p>\n\
        <ul><li>ben, cy<s>, ada</s></ul><h6>Q2</h6>sibling(X, Y) &larr; parent(P, X) &and; parent(P, Y), X &ne; Y.";
    folder.write("w/a_1_91_x.docx", zipped(&[("word/document.xml", word)]));
    folder.write("w/b_2_92_x.odt", zipped(&[("content.xml", open)]));
    folder.write("w/c_3_93_x.rtf", rich);
    folder.write("w/d_4_text.html", typed);
    folder.write("w/e_5_text.html", "<p>Q1</p><p>ben, cy</p><p>Q2</p><img src=photo.jpg>");
    folder.write("w/f_6_link.html", "<a href=elsewhere>here</a>");
    let (rows, summary) = graded(&folder, &["w"]);
    let expected =
        ["a,2,4,6,6,,1", "b,2,4,6,6,,2", "c,2,4,6,6,,3", "d,2,4,6,6,,4", "e,2,,2,6,Q2,5", "f,,,0,6,Q1 Q2,6"];
    assert_eq!(rows, expected, "{summary}");
}

#[test]
fn two_files_that_answer_one_question_are_both_named() {
    let folder = Folder::new();
    folder.write("w/ann/old/a.txt", "Q1\nben\n");
    folder.write("w/ann/a.txt", FIRST);
    assert!(graded(&folder, &["w"]).1.contains("answered twice, in a.txt and in old/a.txt"));
}

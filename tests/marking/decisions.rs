//! The marks file.

use crate::common::{Folder, Run};
use crate::downloads::{FIRST, WEEK};

fn class() -> Folder {
    let folder = Folder::new();
    folder.write("week.pon", format!("{WEEK}:question 3 4 essay\n"));
    folder.write(
        "w/Zoë Lee_11_assignsubmission_file/a.txt",
        format!("{FIRST}Q3\n=1+1; it is \"sound\",\nI think.\n"),
    );
    folder.write("w/Bo_12_assignsubmission_file/a.txt", FIRST);
    folder
}

fn grade(folder: &Folder, files: &[&str]) -> Run {
    let flags = files.iter().flat_map(|file| ["--marks", file]);
    folder.ponens(
        &Vec::from_iter(["grade", "--csv", "--feedback", "out", "week.pon", "w"].into_iter().chain(flags)),
        "",
    )
}

fn rows(run: &Run) -> Vec<&str> {
    run.stdout.lines().skip(1).collect()
}

#[test]
fn a_decision_outlasts_reruns_late_work_and_a_changed_answer() {
    let folder = class();
    grade(&folder, &["m.csv"]);
    let made = folder.read("m.csv");
    assert!(made.contains("student,id,question,points,comment,answer,reason\n"), "{made}");
    assert!(made.contains("\"Q3\",\"\",\"\",\"'=1+1; it is \"\"sound\"\",\nI think.\""), "{made}");
    grade(&folder, &["m.csv"]);
    assert_eq!(folder.read("m.csv"), made);

    let decided = made.replace("\"Q3\",\"\",\"\"", "Q3,3.5,Nearly.");
    folder.write("m.csv", &decided);
    folder.write("w/Zoë Lee_13_assignsubmission_file/a.txt", "Q3\nLate.");
    let run = grade(&folder, &["m.csv"]);
    assert_eq!(rows(&run)[1..], ["Zoë Lee (11),2,0,3.5,5.5,10,,11", "Zoë Lee (13),0,0,,0,10,Q3,13"]);
    assert!(
        !run.stderr.contains("warning") && folder.read("out/Zoë Lee (11).txt").contains("Nearly."),
        "{}",
        run.stderr
    );

    folder.write("w/Zoë Lee_11_assignsubmission_file/a.txt", "Q3\nAnother.");
    folder.write("w/Zoë Lee_13_assignsubmission_file/a.txt", "Q3\nLater.");
    let run = grade(&folder, &["m.csv"]);
    assert_eq!(rows(&run)[1], "Zoë Lee (11),0,0,3.5,3.5,10,,11");
    assert!(run.stderr.contains("the answer has changed since m.csv:2"), "{}", run.stderr);
    let added = folder.read("m.csv").strip_prefix(&decided).unwrap().to_owned();
    assert!(added.contains("Later.") && !added.contains("Late."), "{added}");
}

#[test]
fn a_marks_file_is_read_however_it_was_saved() {
    let utf_16 =
        "\u{FEFF}student\tquestion\tpoints\r\nZoë Lee\t3\t3,5\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    let saved: [Vec<u8>; 5] = [
        "Week 3, marked by Al;;\r\n;;\r\nStudent;Question;Points\r\n\r\nzoë lee ;q3;3,50\r\n;;\r\n".into(),
        b"points,question,student,marker\n\"3,5\",Q3,Zo\xEB Lee,Al".into(),
        "sep=;\nstudent;id;question;points\nrenamed;11.0;3;3.5\n".into(),
        "student,question,points\nZoe\u{308} Lee,3,3.5\n".into(),
        utf_16.collect(),
    ];
    for bytes in saved {
        let folder = class();
        let path = folder.write("m.csv", &bytes);
        let run = grade(&folder, &["m.csv"]);
        assert_eq!(rows(&run)[1], "Zoë Lee,2,0,3.5,5.5,10,,11", "{}", run.stderr);
        assert_eq!(std::fs::read(path).unwrap(), bytes);
    }
}

#[test]
fn new_rows_follow_the_columns_and_the_separator_of_the_file() {
    let folder = class();
    let own = "Week 3\nquestion;student;marker;points\n1;Bo;Al;0,5\n";
    folder.write("m.csv", own);
    assert_eq!(rows(&grade(&folder, &["m.csv"]))[0], "Bo,0.5,0,0,0.5,10,,12");
    assert_eq!(folder.read("m.csv"), format!("\u{FEFF}{own}Q3;Zoë Lee;;\n"));
}

#[test]
fn a_decision_that_cannot_be_followed_is_named_and_gives_no_mark() {
    let folder = class();
    folder.write("a.csv", "student,question,points\nZoë Lee,3,1\nBo,1,20\nAnne,3,2\nBo,9,1\nBo,2,half\n");
    folder.write("b.csv", "student,question,points\nZoë Lee,3,2\n");
    let run = grade(&folder, &["a.csv", "b.csv"]);
    assert_eq!(rows(&run), ["Bo,,,0,0,10,Q1 Q2,12", "Zoë Lee,2,0,,2,10,Q3,11"]);
    let warnings = Vec::from_iter(run.stderr.split_whitespace()).join(" ");
    let expected = [
        "a.csv:2 gives 1, and b.csv:2 gives 2",
        "a.csv:3 gives `20`",
        "a.csv:4: Anne fits nobody",
        "no question 9",
        "`half`",
    ];
    expected.into_iter().for_each(|warning| assert!(warnings.contains(warning), "{warnings}"));
    for (text, error) in
        [("name,mark\nBo,1\n", "no marks file"), ("student,question,points\nBo,1,1,5\n", "more cells")]
    {
        folder.write("c.csv", text);
        let run = grade(&folder, &["c.csv"]);
        assert!(
            run.status == Some(2) && run.stderr.contains(error) && folder.read("c.csv") == text,
            "{}",
            run.stderr
        );
    }
}

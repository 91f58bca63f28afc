//! Saved and kept sessions.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use proptest::prelude::*;

use crate::backups::backups;
use crate::common::{BINARY, Folder, seeded};

const VERSION_1: &str = include_str!("data/version-1.ron");

/// Prints all that a session holds.
const SHOW: &str = ":set\n:list\ntell probe.\n";

fn kept(folder: &Folder) -> Child {
    let mut command = folder.command(BINARY);
    command
        .args(["--session", "s.ron"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap()
}

#[test]
fn a_version_1_file_opens_whole() {
    let folder = Folder::new();
    folder.write("s.ron", VERSION_1);
    insta::assert_snapshot!(folder.ponens(&["s.ron"], ":engine\n:set search\n:set time\n:list\nnext.").all());
}

fn command() -> impl Strategy<Value = &'static str> {
    let commands = &[
        "a.",
        "p(X, _) <- q(X) & ~r(X, _) ; X = 'it''s\\n//+ '.",
        "tell create_nogoods(\"é\").",
        "tell (ask) - 1.",
        "tell + <- (-).",
        "n(-1, 1.0e20, 123456789012345678901234567890).",
        "askable up(S).",
        "assumable ok, (a = b).",
        ":constants k, 'L m', (-)",
        ":reply up(k), yes",
        ":reply up(k), no",
        ":reply f(k) = _, [1]",
        ":forget",
        ":retract 1",
        ":retract 3",
        ":retract a",
        ":clear f(2)",
        ":save v.pon",
        ":load v.pon",
        ":undo",
        ":undo",
        ":redo",
        ":clear",
        ":number 7",
        ":load f.pon",
        ":load f.pon",
        ":engine bu",
        ":set time 0.25",
        ":set memory off",
    ];
    prop::sample::select(commands.as_slice())
}

/// The lines of a listing, as a set: undoing may put a declaration back in another place.
fn lines(text: &str) -> Vec<&str> {
    let mut lines: Vec<&str> =
        text.lines().flat_map(|line| line.trim_start_matches(":constants ").split(", ")).collect();
    lines.sort_unstable();
    lines
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_session_comes_back_from_a_save_and_from_its_journal(commands in prop::collection::vec(command(), 0..14)) {
        let folder = Folder::new();
        folder.write("f.pon", "f(1). askable up(S). f(2).");
        let mut child = kept(&folder);
        writeln!(child.stdin.as_mut().unwrap(), "{}\n:save saved.ron\n:help quit", commands.join("\n")).unwrap();
        let mut output = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        assert!(output.any(|line| line == "  :quit"));
        folder.write("journal.ron", folder.read("s.ron"));
        write!(child.stdin.take().unwrap(), "{SHOW}").unwrap();
        let expected: String = output.map(|line| line + "\n").collect();
        child.wait().unwrap();
        prop_assert_eq!(&folder.ponens(&["saved.ron"], SHOW).stdout, &expected);
        let journalled = folder.ponens(&["journal.ron"], SHOW).stdout;
        prop_assert_eq!(lines(&journalled), lines(&expected));
    }

    #[test]
    fn saved_source_reads_back_the_same(commands in prop::collection::vec(command(), 0..14)) {
        let folder = Folder::new();
        folder.write("f.pon", "f(1). askable up(S). f(2).");
        let unnumbered = |run: crate::common::Run| {
            let listing = run.json("listing").remove(0);
            let texts: Vec<_> = listing["clauses"].as_array().unwrap().iter().map(|clause| clause["text"].clone()).collect();
            (texts, listing["declarations"].clone())
        };
        let before = folder.ponens(&["--json"], &format!("{}\n:save out.pon\n:list", commands.join("\n")));
        prop_assert_eq!(unnumbered(folder.ponens(&["--json", "out.pon"], ":list")), unnumbered(before));
    }
}

#[test]
fn every_acknowledged_clause_survives_a_kill() {
    let folder = Folder::new();
    let (mut acknowledged, mut random) = (Vec::new(), 384_u64);
    for round in 0..60 {
        random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let mut child = kept(&folder);
        let (mut input, mut output) =
            (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
        let tell =
            |n: u64| format!("fact({round}, {n}, é).\n{}", if n % 7 == 3 { ":save s.ron\n" } else { "" });
        for n in 0..(random >> 33) % 20 {
            input.write_all(tell(n).as_bytes()).unwrap();
            acknowledged.push(output.next().unwrap().unwrap());
        }
        // The kill falls among these: in an append, or in the writing of a snapshot.
        input.write_all((20..200).map(tell).collect::<String>().as_bytes()).unwrap();
        std::thread::sleep(std::time::Duration::from_micros((random >> 40) % 4000));
        child.kill().unwrap();
        child.wait().unwrap();
        acknowledged.extend(output.map_while(Result::ok).filter(|line| line.ends_with(").")));
    }
    let listing = folder.ponens(&["--session", "s.ron"], ":list").stdout;
    assert!(acknowledged.len() > 300);
    acknowledged.iter().for_each(|clause| assert!(listing.contains(clause), "{clause} was lost"));
}

#[test]
fn a_journal_may_be_cut_anywhere_in_its_last_line() {
    let line = "//+ (add:[(clauses:[(9,\"é.\")])],next:10)";
    for length in 0..=line.len() {
        let folder = Folder::new();
        folder.write("s.ron", [VERSION_1.as_bytes(), &line.as_bytes()[..length]].concat());
        assert_eq!(folder.ponens(&["--session", "s.ron"], "last.").status, Some(0));
        let listing = folder.ponens(&["s.ron"], ":list").stdout;
        assert!(listing.contains("late.") && listing.contains("last."));
        assert_eq!(listing.contains("é."), length == line.len());
    }
}

#[test]
fn a_tell_only_appends_to_a_large_session() {
    let folder = Folder::new();
    folder.write("big.pon", (0..60_000).map(|n| format!("n({n}).\n")).collect::<String>());
    folder.ponens(&["--session", "s.ron", "big.pon"], "");
    let before = folder.read("s.ron");
    folder.ponens(&["--session", "s.ron", "big.pon"], "one.");
    assert_eq!(
        folder.read("s.ron").strip_prefix(&before),
        Some("//+ (add:[(clauses:[(60001,\"one.\")])],next:60002)\n")
    );
}

#[test]
fn a_file_that_cannot_be_understood_is_left_alone() {
    for (text, cause) in [
        (VERSION_1.replace("version: 1", "version: 2, novel: true"), "newer version"),
        (VERSION_1[..300].to_owned(), "damaged"),
        (VERSION_1.replace("//+ (add", "//+ (ad"), "s.ron:36:"),
        ("(domain: [\"a\"])".to_owned(), "s.ron"),
    ] {
        for arguments in [&["--session", "s.ron", "-e", "a."][..], &["s.ron"], &["-e", ":save s.ron"]] {
            let folder = Folder::new();
            folder.write("s.ron", &text);
            let run = folder.ponens(arguments, "");
            assert!(run.status == Some(2) && run.stderr.contains(cause), "{run:?}");
            assert_eq!(folder.read("s.ron"), text);
        }
    }
}

#[test]
fn a_session_file_runs_no_commands() {
    let folder = Folder::new();
    folder.write("s.ron", VERSION_1.replace(":constants kim", ":save out.pon"));
    let run = folder.ponens(&[], "mine.\n:load s.ron\n:list");
    assert!(run.stderr.contains("is not a declaration") && !folder.path().join("out.pon").exists());
    assert_eq!(run.stdout, "(1) mine.\n(1) mine.\n");
}

#[test]
fn a_second_process_is_refused() {
    let folder = Folder::new();
    let mut first = kept(&folder);
    writeln!(first.stdin.as_mut().unwrap(), "a.\n:save s.ron\nb.").unwrap();
    BufReader::new(first.stdout.as_mut().unwrap()).lines().nth(1);
    for arguments in [["--session", "s.ron"], ["-e", ":save s.ron"]] {
        assert!(folder.ponens(&arguments, "c.").stderr.contains("in use by another ponens process"));
    }
    first.wait().unwrap();
    assert_eq!(folder.ponens(&["--session", "s.ron"], ":list").stdout, "(1) a.\n(2) b.\n");
}

#[cfg(unix)]
#[test]
fn a_change_that_finds_no_room_is_refused() {
    let folder = Folder::new();
    let limited = format!("trap '' XFSZ; ulimit -f 4; exec '{BINARY}' --session s.ron");
    let run = crate::common::Run::of(
        folder.command("sh").args(["-c", &limited]),
        &format!("a.\np({}).\nb.\n", "x".repeat(9000)),
    );
    assert!(run.status == Some(2) && run.stderr.contains("no room"), "{run:?}");
    assert_eq!(run.stdout, "(1) a.\n(2) b.\n");
    assert_eq!(folder.ponens(&["s.ron"], ":list").stdout, run.stdout);
}

#[test]
fn a_session_outlives_what_other_programs_do_to_its_file() {
    let theirs = "(version: 1, next: 2, parts: [(clauses: [(1, \"theirs.\")])])\n";
    for how in ["replaced", "rewritten", "removed"] {
        for is_killed in [true, false] {
            let folder = Folder::new();
            let (mut child, path) = (kept(&folder), folder.path().join("s.ron"));
            let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
            writeln!(child.stdin.as_mut().unwrap(), "first.").unwrap();
            output.next();
            match how {
                "replaced" => std::fs::rename(folder.write("new", theirs), path).unwrap(),
                "rewritten" => drop(folder.write("s.ron", theirs)),
                _ => std::fs::remove_file(path).unwrap(),
            }
            if is_killed {
                writeln!(child.stdin.as_mut().unwrap(), "second.").unwrap();
                output.next();
                child.kill().unwrap();
            }
            child.wait().unwrap();
            let expected = if is_killed { "(1) first.\n(2) second.\n" } else { "(1) first.\n" };
            assert_eq!(folder.ponens(&["s.ron"], ":list").stdout, expected, "{how}");
            let kept: Vec<String> = backups(&folder).iter().map(|name| folder.read(name)).collect();
            assert_eq!(kept, Vec::from_iter((how != "removed").then_some(theirs)));
        }
    }
}

#[test]
fn a_file_that_removes_kept_clauses_leaves_one_backup() {
    for script in [
        ":clear\nx.\n:clear\n",
        ":retract 1\n:retract 2\n",
        ":clear mine\n:save v.pon\n",
        ":load empty.ron\n",
    ] {
        for command in [":load theirs.pon", ":replay theirs.pon"] {
            let folder = Folder::new();
            folder.write("theirs.pon", script);
            folder.write("empty.ron", "(version: 1, next: 1, parts: [])");
            let run = folder.ponens(&["--session", "s.ron"], &format!("mine(1). mine(2).\n{command}"));
            assert!(run.stderr.contains("s.backup-1.ron") && backups(&folder).len() == 1, "{run:?}");
            assert_eq!(folder.ponens(&["s.backup-1.ron"], ":list").stdout, "(1) mine(1).\n(2) mine(2).\n");
        }
    }
}

#[test]
fn the_users_own_removals_and_reloads_leave_no_backup() {
    let folder = Folder::new();
    for text in ["a. b.", "c.\nd.\n:retract d"] {
        folder.write("f.pon", text);
        assert_eq!(folder.ponens(&["--session", "s.ron", "f.pon"], "x.\n:retract x").status, Some(0));
    }
    folder.ponens(&["--session", "s.ron"], ":clear");
    assert_eq!(backups(&folder), [""; 0]);
}

#[test]
fn a_fact_that_could_not_be_typed_does_not_lock_the_user_out() {
    let folder = Folder::new();
    folder.write("s.ron", "(version: 1, next: 3, parts: [(clauses: [(1, \"mine.\"), (2, \"x -> y.\")])])");
    assert_eq!(folder.ponens(&["s.ron"], "ask mine").stdout, "yes\n");
}

#[cfg(unix)]
#[test]
fn a_kept_session_and_its_backup_are_private() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::new();
    folder.write("theirs.pon", ":clear");
    folder.ponens(&["--session", "s.ron"], "mine.\n:load theirs.pon");
    for name in ["s.ron", "s.backup-1.ron"] {
        assert_eq!(folder.path().join(name).metadata().unwrap().permissions().mode() & 0o777, 0o600);
    }
}

#[test]
fn many_replies_and_retractions_leave_the_right_ones() {
    let folder = Folder::new();
    let each = |line: fn(u32) -> String| (1..=3000).map(line).collect::<String>();
    let text = [
        ":number 5001\naskable a(X).\n".to_owned(),
        each(|n| format!("f({n}).\n:reply a({n}), no\n")),
        each(|n| format!(":reply a({}), yes\n", n / 2)),
        each(|n| match n % 4 {
            0 => format!(":retract {}\n", n + 5000),
            1 => format!(":retract f({n})\n"),
            2 => format!(":clear f({n})\n"),
            _ => String::new(),
        }),
    ];
    folder.ponens(&["--session", "s.ron"], &text.concat());
    assert_eq!(folder.ponens(&["s.ron"], ":count f(X)\n:count f(X) & a(X)\n").stdout, "750\n375\n");
}

//! What a Prolog program can do to files, and what it cannot.

use std::fs;

use crate::common::Folder;

fn contents(folder: &Folder, name: &str) -> Option<String> {
    fs::read_to_string(folder.path().join(name)).ok()
}

fn backups(folder: &Folder) -> Vec<String> {
    let names =
        fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut kept: Vec<_> =
        names.filter(|name| name.contains("backup")).map(|name| contents(folder, &name).unwrap()).collect();
    kept.sort();
    kept
}

fn typed(folder: &Folder, input: &str) -> String {
    folder.ponens(&[], input).all()
}

/// Runs in the folder `in`, beside which and inside which there are things to leave alone.
#[cfg(unix)]
fn confined(arguments: &[&str], input: &str) -> (Folder, String) {
    let folder = Folder::new();
    for name in ["in/.git", "in/sub", "inner", "own"] {
        fs::create_dir_all(folder.path().join(name)).unwrap();
    }
    for name in ["secret.txt", "in/.env", "in/.git/config", "inner/secret.txt", "own/.key"] {
        folder.write(name, "secret.\n");
    }
    folder.write("in/sub/open.txt", "public.\n");
    folder.write("own/data.txt", "mine.\n");
    folder.write("own/p.pl", "first(F, T) :- see(F), read(T), seen.\nwiden :- consult('../inner/q').\n");
    folder.write("inner/q.pl", "q.\n");
    let links = [
        ("../secret.txt", "out"),
        ("..", "up"),
        (".env", "shy"),
        ("../new.txt", "dangling"),
        ("sub/open.txt", "near"),
    ];
    for (target, name) in links {
        std::os::unix::fs::symlink(target, folder.path().join("in").join(name)).unwrap();
    }
    let mut command = folder.command(env!("CARGO_BIN_EXE_ponens"));
    let input = input.replace("ROOT", folder.path().to_str().unwrap());
    let printed =
        crate::common::Run::of(command.current_dir(folder.path().join("in")).args(arguments), &input).all();
    (folder, printed)
}

#[cfg(unix)]
#[test]
fn no_goal_finds_a_way_out_of_the_folder() {
    let names = [
        "../secret.txt",
        "ROOT/secret.txt",
        "sub/../../secret.txt",
        "none/../../secret.txt",
        "../inner/secret.txt",
        "../new.txt",
        "out",
        "up/secret.txt",
        "up/new.txt",
        "none/../up/new.txt",
        "sub/../up/in/../secret.txt",
        "dangling",
        ".env",
        "shy",
        ".git/config",
        ".git/new",
        ".new",
        "sub/../.env",
        "up/in/.env",
        "../own/.key",
        "..",
    ];
    let goals = [
        "open(F, read, _)",
        "open(F, write, S), close(S)",
        "open(F, append, S), nl(S), close(S)",
        "see(F)",
        "tell(F), told",
        "exists_file(F)",
        "exists_directory(F)",
        "size_file(F, _)",
        "directory_files(F, _)",
        "delete_file(F)",
        "rename_file(F, got)",
        "rename_file('sub/open.txt', F)",
        "copy_file(F, got)",
        "csv_read_file(F, _)",
    ];
    let tries = names.iter().flat_map(|name| {
        goals.map(|goal| {
            format!(
                "ask F = '{name}', catch(({goal}), error(permission_error(_, _, _), _), write(refused)).\n"
            )
        })
    });
    let (folder, printed) = confined(&["../own/p.pl"], &tries.collect::<String>());
    assert_eq!(printed.matches("refused").count(), names.len() * goals.len(), "{printed}");
    for name in ["secret.txt", "in/.env", "in/.git/config", "inner/secret.txt", "own/.key"] {
        assert_eq!(contents(&folder, name).unwrap(), "secret.\n");
    }
    assert!(
        ["new.txt", "in/got", "in/.new", "in/.git/new"].iter().all(|name| contents(&folder, name).is_none())
    );
}

#[cfg(unix)]
#[test]
fn a_program_reaches_the_working_folder_and_its_own_and_is_told_why_not_more() {
    let queries =
        "ask first('sub/open.txt', A), first(near, B), first('data.txt', C), first('../own/data.txt', D).
        ask first('../secret.txt', T).\nask first('.env', T).\nask first(out, T).\nask first(nothing, T).
        ask delete_file(near).\nask widen, first('../inner/secret.txt', T).\nask directory_files('.', Names).
        ask consult('../own/p'), first('data.txt', T).\n";
    let (_, printed) = confined(&["../own/p.pl"], queries);
    insta::assert_snapshot!(printed);
}

#[test]
fn what_a_program_would_destroy_is_backed_up_once() {
    let folder = Folder::new();
    for name in ["a", "b", "c", "d", "e", "f"] {
        folder.write(name, format!("old {name}"));
    }
    typed(
        &folder,
        "ask forall(between(1, 3, N), (tell(a), write(N), told)).\nask tell(a), write(last), told.
         ask append(b), write(' and more'), told, tell(b), told.\nask delete_file(c).
         ask rename_file(d, e), tell(e), told.\nask tell(f), write('old f, longer'), told.
         ask tell(g), write(1), told, tell(g), write(2), told, delete_file(g).\n",
    );
    assert_eq!(backups(&folder), ["old a", "old b and more", "old c", "old d", "old e"]);
    assert_eq!((contents(&folder, "a").unwrap(), contents(&folder, "c")), ("last".to_owned(), None));
}

#[test]
fn streams_outlast_a_query_and_nothing_written_is_lost() {
    let folder = Folder::new();
    folder.write("in.txt", "a. b. c.");
    folder.write("kept", "precious");
    let printed = typed(
        &folder,
        ":set prompt prolog\ntell(out).\nwrite(one).\nwrite(two).\ntold.\nsee('in.txt').\nread(X).\nread(X).\nseen.
         tell(thrown), write(before), throw(oops).\nwrite(shown).\nsee('in.txt'), read(X), throw(X).\nsee('in.txt'), read(X), seen.
         :set time 0.2\ntell(stopped), write(before), repeat, fail.\n:set time 60\nwrite(shown).
         tell(kept), throw(slip).\nopen(unclosed, write, S), write(S, before).\n",
    );
    for (name, text) in [
        ("out", "onetwo"),
        ("thrown", "before"),
        ("stopped", "before"),
        ("unclosed", "before"),
        ("kept", "precious"),
    ] {
        assert_eq!(contents(&folder, name).unwrap(), text, "{printed}");
    }
    assert_eq!(["shown", "X = a", "X = b"].map(|text| printed.matches(text).count()), [2, 2, 1], "{printed}");
    assert!(printed.contains("output goes to out, until you ask told"), "{printed}");
}

#[test]
fn a_search_that_is_only_looked_at_reads_and_changes_nothing() {
    let folder = Folder::new();
    folder.write("in.txt", "a.");
    let program =
        "p(X) :- see('in.txt'), read(X), seen, append(log), write(X), told, delete_file('in.txt').\n";
    let printed = typed(&folder, &format!("{program}:tree p(X)\n:how p(X)\n:whynot p(b)\n"));
    assert!(printed.contains("write(a)") && printed.contains("p(a)"), "{printed}");
    assert_eq!((contents(&folder, "log"), contents(&folder, "in.txt")), (None, Some("a.".to_owned())));
    typed(&folder, &format!("{program}:trace sld p(X)\n:how\n:record r.pon\n"));
    assert_eq!((contents(&folder, "log"), contents(&folder, "in.txt")), (Some("a".to_owned()), None));
}

#[test]
fn a_program_loads_what_it_has_just_written() {
    let folder = Folder::new();
    folder.write("lib/p.pl", ":- tell('made.pl'), portray_clause(made(1)), told, consult(made).\n");
    let query =
        "ask tell('more.pl'), write('more(2).'), consult(more), write(' '), told, made(X), more(Y).\n";
    let run = folder.ponens(&["lib/p.pl"], query);
    assert!(run.stdout.contains("X = 1, Y = 2"), "{}", run.all());
    assert_eq!(folder.read("more.pl"), "more(2). ");
}

#[test]
fn a_program_may_assert_under_the_name_of_a_built_in_for_files() {
    let program = "play(X) :- \\+ retract(close(_)), assertz(close(door)), assertz(line_count(a, 2)), close(X), line_count(a, 2).\n";
    let printed = typed(&Folder::new(), &format!("{program}ask play(X).\nask close(Y).\n"));
    assert!(printed.contains("X = door") && printed.contains("Y = door"), "{printed}");
}

#[test]
fn with_files_off_a_program_has_only_its_own_in_memory() {
    let folder = Folder::new();
    folder.write("real.txt", "a.");
    folder.write("sly.pon", ":set files on\nask tell(sly), told.\n");
    let printed = typed(
        &folder,
        ":set files off\nask exists_file('real.txt').\nask see('real.txt').\nask tell('real.txt'), write('b.'), told.
         ask see('real.txt'), read(X), seen.\nask tell('m.pl'), write('m(1).'), told, consult(m), m(Y).\n:load sly.pon
         :set files on\nask see('real.txt'), read(Z), seen, \\+ exists_file('m.pl').\n",
    );
    for text in ["no\n", "files are off", "X = b", "Y = 1", "cannot turn files on", "Z = a"] {
        assert!(printed.contains(text), "{text}: {printed}");
    }
    assert!(
        contents(&folder, "m.pl").is_none()
            && contents(&folder, "sly").is_none()
            && backups(&folder).is_empty()
    );
}

#[test]
fn under_grade_a_program_reads_back_what_it_wrote_and_sees_no_more() {
    let folder = Folder::new();
    folder.write("hw.pon", ":question 1 1 define p/1\n:test p(X)\np(7).\n");
    folder.write("n.txt", "7.\n");
    folder.write("honest.pl", "p(X) :- tell(t), write('7.'), told, see(t), read(X), seen.\n");
    folder.write("prying.pl", ":- tell(u), told.\np(X) :- see('n.txt'), read(X), seen.\n");
    let points =
        |work| folder.ponens(&["grade", "--json", "hw.pon", work], "").json("marks")[0]["points"].as_f64();
    assert_eq!((points("honest.pl"), points("prying.pl")), (Some(1.0), Some(0.0)));
    assert!(contents(&folder, "t").is_none() && contents(&folder, "u").is_none());
}

#[test]
fn a_data_file_reads_the_same_however_it_was_saved() {
    let (folder, text) = (Folder::new(), "town(zürich).\r\nb.\r\n");
    let utf_16: Vec<u8> = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), format!("\u{FEFF}{text}").as_bytes(), b"town(z\xFCrich).\rb.", &utf_16] {
        folder.write("d", bytes);
        let printed = typed(
            &folder,
            "ask read_file_to_terms(d, Ts, []), see(d), read_line_to_string(current_input, L), seen.\n",
        );
        assert!(printed.contains("Ts = [town(zürich), b], L = \"town(zürich).\""), "{printed}");
    }
    assert!(typed(&folder, "ask append(d).\n").contains("it is in UTF-16"));
    folder.write("d", "a.\nb c.\n");
    assert!(typed(&folder, "ask read_file_to_terms(d, Ts, []).\n").contains("at line 2 of d"));
}

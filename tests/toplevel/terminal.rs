//! The real binary on a pseudo-terminal.

use rexpect::session::{PtySession, spawn_command};

use crate::common::{BINARY, Folder};

struct Screen(PtySession);

impl Screen {
    fn open(folder: &Folder, arguments: &[&str]) -> Screen {
        let mut command = folder.command(BINARY);
        command.args(arguments).env("TERM", "xterm").env("NO_COLOR", "1");
        Screen(spawn_command(command, Some(60_000)).unwrap())
    }

    fn keys(&mut self, keys: &str) -> &mut Screen {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
        self
    }

    fn shows(&mut self, text: &str) -> &mut Screen {
        self.0.exp_string(text).unwrap();
        self
    }

    /// Types at the next prompt, once the line editor has turned bracketed paste on for it.
    fn types(&mut self, keys: &str) -> &mut Screen {
        self.shows("\u{1B}[?2004h").keys(keys)
    }

    fn leaves(&mut self) {
        self.types("\u{4}").0.exp_eof().unwrap();
    }
}

#[test]
fn typing_completing_interrupting_and_leaving() {
    let folder = Folder::new();
    folder.write("runaway.pon", "spin(X) <- spin(l(X)) & spin(X). spin(X) <- spin(r(X)).");
    let mut screen = Screen::open(&folder, &["--ascii"]);
    screen
        .types("soaked <- rain &\r")
        .shows("...> ")
        .keys("outside.\r")
        .shows("(1) soaked <- rain & outside.");
    screen.types("\u{1B}[200~rain\routside\u{1B}[201~\r").shows("(2) rain.").shows("(3) outside.");
    screen.types("ask soa\t\r").shows("yes");
    screen.types(":loa\trun\t\r").shows("loaded 2 clauses");
    screen.types(":set time off\r").types(":set memory off\r").types(":set depth off\r");
    screen.types("ask spin(0)\r").shows("Ctrl-C stops it").keys("\u{3}").shows("unknown");
    screen.types("dropped.\u{3}").types("kept.\r").shows("(6) kept.");
    screen.leaves();
}

#[test]
fn history_and_the_session_last_between_runs() {
    let folder = Folder::new();
    Screen::open(&folder, &[]).types("first.\r").types(":lisst\r").leaves();
    Screen::open(&folder, &[]).types("\u{1B}[A\r").shows("did you mean :list?").leaves();
    Screen::open(&folder, &["--resume"]).types("second.\r").shows("(2) second.").leaves();
}

#[test]
fn questions_and_steps_take_short_replies() {
    let folder = Folder::new();
    folder.write("kb.pon", "a <- x. a <- b. b. askable q.");
    let mut screen = Screen::open(&folder, &["kb.pon", "--ascii"]);
    screen.types("ask q\r").shows("Is q true?").keys("no\r").types(":list q\r").shows(":reply q, no");
    screen.types(":step sld a\r").types("2\r").shows("g1: yes <- b").types("\r").shows("g2: yes <-");
    screen.leaves();
}

#[test]
fn the_debugger_stops_for_single_keys_and_its_recording_replays() {
    let folder = Folder::new();
    folder.write("p.pl", "p(X) :- q(X), read(Y), write(got(Y)), X > 1.\nq(X) :- r(X).\nr(2).\n");
    let mut screen = Screen::open(&folder, &["--prolog", "p.pl"]);
    screen.types("trace.\r").shows("trace: on").types(":record s.pon\r").types("p(X).\r");
    for (shown, key) in [
        ("Call: (1) p(X)", "\r"),
        ("Call: (2) q(X)", "s"),
        ("Exit: (2) q(2)", "r"),
        ("Call: (2) q(X)", " "),
        ("Call: (3) r(X)", "g"),
        ("[1] p(X)", "x"),
        ("retry    go back", "u"),
        ("Exit: (2) q(2)", "l"),
    ] {
        screen.shows(shown).shows("] ? ").keys(key);
    }
    screen.types("tea.\r").shows("got(tea)").shows("X = 2");
    screen.types("p(X).\r").shows("] ? ").keys("a").shows("unknown");
    screen.types("p(X).\r").shows("] ? ").keys("f").shows("Fail: (1) p(X)");
    screen.shows("] ? ").keys("c").shows("unknown");
    screen.types("r(X).\r").shows("] ? ").keys("n").shows("trace: off").types("r(Y).\r").shows("Y = 2");
    screen.leaves();
    let check = folder.ponens(&["replay", "--check", "s.pon"], "");
    assert!(check.stdout.contains("s.pon: ok"), "{}{}", check.all(), folder.read("s.pon"));
}

#[test]
fn a_lecturer_leaves_a_script_and_goes_on() {
    let folder = Folder::new();
    folder.write("l.pon", "one.\nthree.\n");
    let mut screen = Screen::open(&folder, &["replay", "--step", "l.pon"]);
    screen.shows("q: quit").keys(" ").shows("(1) one.").shows("q: quit").keys("p");
    screen.types("two.\r").types(":replay\r").shows("q: quit").keys("\r").shows("(3) three.");
    screen.leaves();
}

#[test]
fn left_and_page_up_go_back_through_a_script_and_run_nothing() {
    let folder = Folder::new();
    folder.write("l.pon", "% First.\none.\n% Second.\ntwo.\n% Third.\nask two\n");
    let mut screen = Screen::open(&folder, &["replay", "--step", "l.pon"]);
    let mut after = |keys| screen.keys(keys).0.exp_string("q: quit").unwrap();
    let seen = ["", "\u{1B}[D", " ", " ", "\u{1B}[D", "\u{1B}[5~", "\u{1B}[C", "\u{1B}[6~"].map(&mut after);
    let newest =
        |screen: &String| ["Third", "Second", "First"].into_iter().find(|word| screen.contains(word));
    let expected = ["First", "", "Second", "Third", "Second", "First", "Second", "Third"];
    assert_eq!(seen.each_ref().map(|screen| newest(screen).unwrap_or_default()), expected);
    assert!(!seen.concat().contains("yes") && !seen.concat().contains("(3)"), "{seen:?}");
    screen.keys(" ").shows("yes");
}

fn dumb(folder: &Folder, line: &str) -> Screen {
    let mut command = folder.command("sh");
    command.args(["-c", &format!("exec '{BINARY}' {line}")]).env("TERM", "dumb");
    Screen(spawn_command(command, Some(60_000)).unwrap())
}

#[test]
fn a_dumb_terminal_keeps_its_prompt_out_of_the_results_and_survives_ctrl_c() {
    let folder = Folder::new();
    let mut screen = dumb(&folder, "> out");
    screen.shows("ponens> ").keys("half <-\n").shows("...> ").keys("\u{3}").shows("ponens> ").keys("\u{3}");
    screen.shows("ponens> ").keys("alive.\n").shows("ponens> ").keys("\u{4}").0.exp_eof().unwrap();
    assert_eq!(folder.read("out"), "(1) alive.\n");
}

#[test]
fn ctrl_c_stops_the_load_of_a_pipe() {
    let folder = Folder::new();
    assert!(folder.command("mkfifo").arg("pipe").status().unwrap().success());
    let mut screen = Screen::open(&folder, &[]);
    screen.types("mine.\r").types(":load pipe\r");
    // This returns once ponens has opened the other end.
    let writer = std::fs::File::create(folder.path().join("pipe")).unwrap();
    screen.keys("\u{3}").shows("cannot read pipe: interrupted");
    drop(writer);
    screen.types(":load pipe\r");
    folder.write("pipe", "piped.\n");
    screen.shows("loaded 1 clause").types(":list\r").shows("(1) mine.").shows("(2) piped.").leaves();
}

#[test]
fn a_typed_line_that_is_not_utf_8_is_pointed_out() {
    use std::io::Write;
    let folder = Folder::new();
    let mut screen = Screen::open(&folder, &[]);
    screen.types("").0.process().get_file_handle().unwrap().write_all(b"z\xFCrich.\r").unwrap();
    screen.keys("").shows("not in UTF-8").types("next.\r").shows("(1) next.").leaves();
}

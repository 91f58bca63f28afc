//! What the targets in `tests/fuzz` call. Each panics only where it has found a fault.

use std::path::Path;
use std::time::Duration;

use crate::commands::Commands;
use crate::commands::reading;
use crate::exercises::marking::mark;
use crate::host::{Bytes, Limits};
use crate::logic::Terms;
use crate::outcome::Host;
use crate::outcome::Outcome;
use crate::render::{Look, Page, write_text};
use crate::session::Session;
use crate::session::script::Script;
use crate::syntax::decode::decode;
use crate::syntax::{Opening, Parser, Printer, Source, table};

/// Renders every outcome both ways, and keeps none.
struct Discard;

impl Host for Discard {
    fn show(&mut self, outcome: &Outcome) {
        let mut text = Vec::new();
        write_text(&mut Page::new(&mut text, Look::default()), outcome);
        assert!(!text.contains(&0x1B), "an escape character was printed");
        assert!(serde_json::to_writer(std::io::sink(), outcome).is_ok());
    }
}

fn session() -> Session {
    let mut session = Session::default();
    session.settings.limits =
        Limits { time: Some(Duration::from_millis(20)), memory: Some(Bytes(16 << 20)), depth: Some(200) };
    session
}

/// Any bytes as clauses, each of which must read back from its printed form; and as a table.
pub fn parser(bytes: &[u8]) {
    let Ok(decoded) = decode(bytes.to_vec()) else { return };
    let (text, mut terms) = (&decoded.text, Terms::default());
    let mut parser = Parser::new(text, &mut terms);
    while !parser.at_end() {
        match parser
            .opening()
            .and_then(|_| parser.clause())
            .and_then(|(clause, _)| parser.finish().map(|_| clause))
        {
            Ok(clause) => {
                let printed = Printer::new(parser.terms).whole().statement(&clause);
                let mut again = Parser::new(&printed, parser.terms);
                assert!(matches!(again.opening(), Ok(Opening::Bare | Opening::Tell)), "{printed}");
                assert_eq!(again.whole_clause().ok(), Some(clause), "{printed}");
            }
            Err(error) => {
                Source::new("input", text).place(error.span);
                parser.recover();
            }
        }
    }
    if let Err(error) = table::read(&mut terms, text, Default::default()) {
        Source::new("input", text).place(error.span);
    }
}

/// Any text as commands. All are read; they run unless one could touch a file or lift a limit.
pub fn commands(bytes: &[u8]) {
    const NOT_RUN: &[&str] = &[
        "load",
        "consult",
        "edit",
        "save",
        "record",
        "replay",
        "import",
        "export",
        "interpret",
        "time",
        "memory",
    ];
    let text = String::from_utf8_lossy(bytes);
    reading::is_incomplete(&text);
    Script::new(&Commands, "input".into(), text.clone().into_owned());
    let plain = Parser::plain_name(&text).to_lowercase();
    if !NOT_RUN.iter().any(|word| plain.contains(word)) {
        let mut session = session();
        text.split("\n\n").for_each(|typed| session.enter(&mut Discard, Source::new("input", typed)));
    }
}

/// Any bytes as a saved session. One that is refused must leave nothing behind.
pub fn saved_session(bytes: &[u8]) {
    let mut session = session();
    let done = session.load_session(&mut Discard, bytes.to_vec(), Path::new("input.ron"));
    assert!(Session::report(&mut Discard, done) || session.kb.is_empty());
    session.enter(&mut Discard, Source::new("input", ":list\n:undo\n:redo\nlast.\n:list"));
}

/// Any text as a student's derivation.
pub fn derivation(bytes: &[u8]) {
    const KB: &str = "a <- b & c. a <- e & f. c <- e. e. f <- c & ~k. p(X, s(Y)) <- p(X, Y) & X \\= Y. p(0, 1). q(N) <- p(M, _) & N is M + 1.";
    let mut session = session();
    session.enter(&mut Discard, Source::new("kb", KB));
    let grade = mark(session.context(), "input", &String::from_utf8_lossy(bytes), None);
    Discard.show(&Outcome::Grade(grade));
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::{Index, select};
    use proptest::test_runner::TestRunner;

    use super::*;

    /// Runs a target on its seeds, among which are the inputs that once found a fault, and on changed copies.
    fn check(name: &str, target: fn(&[u8])) {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/seeds").join(name);
        let mut seeds: Vec<Vec<u8>> =
            folder.read_dir().unwrap().map(|seed| std::fs::read(seed.unwrap().path()).unwrap()).collect();
        seeds.sort();
        seeds.iter().for_each(|seed| target(seed));
        let pieces =
            [seeds.concat(), "()[]{}'\"\\%/* */.,|;:~\n\n\t_X0-‘’←\u{200B}\u{2028}\u{1B}99999999999".into()];
        let edit = (any::<Index>(), 0..6_usize, select(pieces.to_vec()), any::<Index>(), 0..8_usize);
        let mutants = (select(seeds), prop::collection::vec(edit, 1..8));
        let result = TestRunner::new(crate::seeded(300)).run(&mutants, |(mut bytes, edits)| {
            for (at, removed, piece, from, added) in edits {
                let at = at.index(bytes.len() + 1);
                bytes.splice(
                    at..bytes.len().min(at + removed),
                    piece.iter().copied().skip(from.index(piece.len())).take(added),
                );
            }
            prop_assert!(
                std::panic::catch_unwind(|| target(&bytes)).is_ok(),
                "{:?}",
                String::from_utf8_lossy(&bytes)
            );
            Ok(())
        });
        assert_eq!(result.map_err(|error| error.to_string().lines().next().map(str::to_owned)), Ok(()));
    }

    #[test]
    fn the_parser_withstands_damaged_input() {
        check("parser", parser);
    }

    #[test]
    fn the_commands_withstand_damaged_input() {
        check("commands", commands);
    }

    #[test]
    fn the_session_reader_withstands_damaged_input() {
        check("session", saved_session);
    }

    #[test]
    fn the_derivation_checker_withstands_damaged_input() {
        check("derivation", derivation);
    }
}

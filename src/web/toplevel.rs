//! The toplevel of the page: one order after another, in a session that is kept in the browser.

use std::path::Path;
use std::sync::atomic::Ordering;

use wasm_bindgen::prelude::wasm_bindgen;

use super::protocol::{Expected, Handout, Order, Request, State};
use super::transcript::Transcript;
use crate::commands::completion::{Completions, Vocabulary};
use crate::commands::{Commands, reading};
use crate::host::{PageFiles, worker};
use crate::outcome::{Code, Host, Outcome, Problem};
use crate::render;
use crate::session::Session;
use crate::session::assignments::{ProblemsOnly, may_have_questions};
use crate::session::disk::Disk;
use crate::session::storage::Flush;

/// The page leaves it out of its list of files.
const SESSION_FILE: &str = ".session.ron";

/// Runs until the page is closed.
#[wasm_bindgen]
pub fn run() {
    std::panic::set_hook(Box::new(|panic| worker::fault(&panic.to_string())));
    let mut toplevel = Toplevel::open(Transcript::new());
    let mut request = Request::Ready(toplevel.state());
    while let Some(order) = worker::ask(&request) {
        toplevel.host.watch.interrupt.store(false, Ordering::Relaxed);
        if toplevel.session.is_behind_its_file() {
            toplevel = Toplevel::open(toplevel.host);
            toplevel.host.show(&Outcome::notice(
                "another tab has changed the knowledge base, and this one has caught up",
            ));
        }
        request = match order {
            Order::Look => Request::Ready(toplevel.state()),
            Order::Enter { text, columns } => {
                toplevel.host.set_width(columns);
                toplevel.enter(text);
                Request::Ready(toplevel.state())
            }
            Order::Complete { text } => toplevel.complete(&text),
            Order::Handout { name } => Request::Handout { handout: toplevel.handout(Path::new(&name)) },
        };
    }
}

struct Toplevel {
    session: Session,
    host: Transcript,
    vocabulary: Vocabulary,
}

impl Toplevel {
    fn open(mut host: Transcript) -> Toplevel {
        let mut session = Session::new(&Commands, Disk(&PageFiles));
        session.watch = host.watch.clone();
        let opened = session.open_session(
            &mut ProblemsOnly::new(&mut host),
            Path::new(SESSION_FILE),
            Flush::OnLeaving,
        );
        if let Err(problem) = opened {
            let warning = Problem::new(format!("what you tell is not being kept: {problem}"));
            host.show(&Outcome::Warning(
                warning.hint("to keep your work, :save it in a file and download that"),
            ));
        }
        Toplevel { session, host, vocabulary: Vocabulary::default() }
    }

    fn state(&self) -> State {
        let session = &self.session;
        let loaded = session.files.all().filter(|path| session.holds_part_of(path));
        State {
            prompt: session.prompt(),
            is_stepping: session.asking.stepping.is_some(),
            has_more: session.asking.last.as_ref().is_some_and(|last| last.has_more()),
            is_paused: session.scripts.paused.is_some(),
            is_set_aside: session.scripts.has_set_aside(),
            changes: session.kb.steps_done(),
            loaded: loaded.map(|path| path.to_string_lossy().into_owned()).collect(),
        }
    }

    fn enter(&mut self, mut text: String) {
        let (prompt, mut is_cancelled) = (self.session.prompt(), false);
        self.host.echo(&prompt, &text);
        reading::finish_typed(&mut self.session, &mut text, &prompt, |prompt| {
            let line =
                worker::ask(&Request::Line { prompt: prompt.to_owned(), expects: Expected::Continuation });
            is_cancelled = line.is_none();
            line
        });
        if !is_cancelled {
            self.session.enter_typed(&mut self.host, &text);
        }
        if std::mem::take(&mut self.session.has_quit) {
            self.host.show(&Outcome::notice(
                "a page has nothing to quit: close it whenever you like, and your work is kept",
            ));
        }
    }

    fn complete(&mut self, text: &str) -> Request {
        self.vocabulary.learn(&self.session);
        let Completions { start, words } = self.vocabulary.complete(text, &self.session.files);
        Request::Completions { typed: text[start..].to_owned(), words }
    }

    fn handout(&mut self, path: &Path) -> Handout {
        self.assignment_in(path).unwrap_or_else(|problem| {
            Session::report(&mut self.host, Err(problem));
            Handout::Refused
        })
    }

    fn assignment_in(&mut self, path: &Path) -> Result<Handout, Problem> {
        let text = self.session.files.disk.read_text(path, None);
        if !text.is_ok_and(|decoded| may_have_questions(&decoded.text)) {
            return Ok(Handout::Whole);
        }
        let Some(assignment) = self.session.empty_copy().load_assignment(&mut self.host, path)? else {
            return Ok(Handout::Whole);
        };
        let mut sheet = assignment.sheet(false);
        // In a narrow editor, a number that stands far to the right would fold into the next line.
        let own = sheet.sections.iter_mut().flat_map(|section| &mut section.clauses);
        for Code(clause) in sheet.clauses.iter_mut().chain(own) {
            if let Some((text, number)) = clause.rsplit_once("  % ").filter(|_| clause.ends_with(')')) {
                *clause = format!("{}  % {number}", text.trim_end());
            }
        }
        let lines =
            |clauses: &[Code]| -> String { clauses.iter().map(|clause| format!("{clause}\n")).collect() };
        let mut clauses = lines(&sheet.clauses);
        for section in &sheet.sections {
            if let Some(heading) = &section.heading {
                let title = heading.split_once(": ").map_or("", |parts| parts.1);
                clauses += &format!("\n:section {title}\n{}", lines(&section.clauses));
            }
        }
        let hidden = assignment.hidden_names();
        Ok(Handout::Assignment { clauses, sheet: render::sheet(&sheet, None)?, hidden })
    }
}

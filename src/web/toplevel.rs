//! The toplevel of the page: one order after another, in a session that is kept in the browser.

use std::path::Path;
use std::sync::atomic::Ordering;

use wasm_bindgen::prelude::wasm_bindgen;

use super::marking::{Marking, Reply};
use super::protocol::{Expected, Handout, LastQuery, Order, Request, State};
use super::sources;
use super::transcript::Transcript;
use crate::commands::completion::{Completions, Vocabulary};
use crate::commands::{Commands, reading};
use crate::engine::Engine;
use crate::host::{PageFiles, worker};
use crate::outcome::{Code, Done, Host, InView, Outcome, Problem};
use crate::render;
use crate::session::Session;
use crate::session::assignments::{ProblemsOnly, may_have_questions};
use crate::session::disk::Disk;
use crate::session::results::Results;
use crate::session::settings::Prompt;
use crate::session::storage::Flush;
use crate::syntax::Printer;

/// The page leaves it out of its list of files.
const SESSION_FILE: &str = ".session.ron";

/// Runs until the page is closed.
#[wasm_bindgen]
pub fn run() {
    std::panic::set_hook(Box::new(|panic| worker::fault(&panic.to_string())));
    let mut toplevel = Toplevel::open(Transcript::new());
    let mut request = toplevel.after(Ok(()));
    let (mut marking, mut sent) = (Marking::default(), Vec::new());
    while let (Some(order), bytes) = worker::ask_with_bytes(&request, &std::mem::take(&mut sent)) {
        toplevel.host.watch.interrupt.store(false, Ordering::Relaxed);
        if toplevel.session.is_behind_its_file() {
            toplevel = Toplevel::open(toplevel.host);
            toplevel.host.show(&Outcome::notice(
                "another tab has changed the knowledge base, and this one has caught up",
            ));
        }
        request = match order {
            Order::Look => toplevel.after(Ok(())),
            Order::Enter { text, columns } => {
                toplevel.host.set_width(columns);
                toplevel.enter(text);
                toplevel.after(Ok(()))
            }
            Order::Replace { unload, commands, columns } => {
                toplevel.host.set_width(columns);
                let done = toplevel.session.replace_files(&mut toplevel.host, &unload, &commands);
                toplevel.after(done)
            }
            Order::Prompt { is_prolog } => {
                let done = toplevel.set_prompt(is_prolog);
                toplevel.after(done)
            }
            Order::List { source } => {
                toplevel.host.show(&sources::listing(&toplevel.session, &source));
                toplevel.after(Ok(()))
            }
            Order::TakeOut { source } => {
                let origin = sources::origin(&toplevel.session, &source);
                let done =
                    origin.map_or(Ok(()), |origin| toplevel.session.take_out(&mut toplevel.host, origin));
                toplevel.after(done)
            }
            Order::Numbers { name, text } => {
                Request::Numbers { numbers: sources::clause_numbers(&mut toplevel.session, &name, &text) }
            }
            Order::Complete { text } => toplevel.complete(&text),
            Order::Handout { name } => Request::Handout { handout: toplevel.handout(Path::new(&name)) },
            Order::Marking { step, marks_files } => {
                let Reply(answer, made, problems) =
                    marking.take(&toplevel.session, step, &marks_files, bytes);
                sent = made;
                Request::Marking { answer, problems }
            }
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
        session.files.loads = Some(Vec::new());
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

    /// Ends an order, and says how things stand.
    fn after(&mut self, done: Done) -> Request {
        Session::report(&mut self.host, done);
        let loaded = sources::take_loaded(&mut self.session);
        let session = &self.session;
        if session.scripts.has_set_aside() {
            self.host.keep_in_view(InView::Clauses(&session.kb, Printer::new(&session.terms)));
        }
        let last = session.asking.last.as_ref().filter(|last| !matches!(last.results, Results::Gone));
        Request::Ready(State {
            prompt: session.prompt(),
            is_prolog: session.settings.prompt == Prompt::Prolog,
            derivation: session.asking.stepping.as_ref().map(|stepping| stepping.state(session.wording())),
            last: last.map(|last| LastQuery {
                query: session.wording().query_code(&last.query).0,
                verdict: last.results.verdict(last.given),
                has_more: last.has_more(),
            }),
            is_paused: session.scripts.paused.is_some(),
            is_set_aside: session.scripts.has_set_aside(),
            revision: session.kb.revision(),
            sources: sources::shares(session),
            loaded,
        })
    }

    fn set_prompt(&mut self, is_prolog: bool) -> Done {
        let settings = &mut self.session.settings;
        (settings.prompt, settings.options.engine) = match (is_prolog, settings.options.engine) {
            (true, _) => (Prompt::Prolog, Engine::Prolog),
            (false, Engine::Prolog) => (Prompt::Ponens, Engine::Auto),
            (false, chosen) => (Prompt::Ponens, chosen),
        };
        self.session.keep(&mut self.host)
    }

    fn enter(&mut self, mut text: String) {
        let (prompt, mut is_cancelled) = (self.session.prompt(), false);
        self.host.show(&Outcome::Input { prompt: prompt.clone(), text: text.clone() });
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

//! The host that a session has in the `ponens` program.

use std::collections::VecDeque;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use console::Term;

use super::arguments::Format;
use super::keys;
use super::meter::{self, Activity};
use super::output::Output;
use super::pipe::Pipe;
use super::slides::Slides;
use super::terminal::{Terminal, Typed};
use crate::engine::top_down::Steering;
use crate::host::{INTERRUPT, Watch};
use crate::outcome::{DebugCommand, Done, Export, Host, Outcome, Pace, PortStop, Problem, Question};
use crate::render::{self, Line, Look, Style, text_of};
use crate::session::Session;
use crate::session::script::{is_plain_reply, reply_in};

pub struct Console {
    pub output: Output,
    /// The `-e` commands that have not yet run.
    pub commands: VecDeque<String>,
    /// Whether standard input is a terminal.
    pub is_typed_at: bool,
    /// Whether `replay --check` or `grade` has found something wrong.
    pub has_found_fault: bool,
    pipe: Pipe,
    slides: Slides,
    terminal: Option<Terminal>,
    pub watch: Watch,
}

impl Console {
    pub fn new(format: Format) -> Console {
        let (output, pipe, mut watch) = (Output::new(format), Pipe::new(), Watch::default());
        watch.interrupt = Arc::clone(&INTERRUPT);
        if let Some(meter) = output.meter.clone() {
            watch.progress = Some(Arc::new(move |progress, spent| meter.report(progress, spent)));
        }
        meter::catch_interrupts(output.meter.clone());
        let (commands, is_typed_at) = (VecDeque::new(), io::stdin().is_terminal());
        Console {
            output,
            commands,
            is_typed_at,
            has_found_fault: false,
            pipe,
            slides: Slides::default(),
            terminal: None,
            watch,
        }
    }

    fn terminal(&mut self) -> Result<(&mut Terminal, &mut Output), Problem> {
        self.output.flush();
        let terminal = match self.terminal.take() {
            Some(terminal) => terminal,
            None => Terminal::new(self.output.asides, !self.is_terminal())?,
        };
        Ok((self.terminal.insert(terminal), &mut self.output))
    }

    pub fn typed_statement(&mut self, session: &mut Session) -> Result<Typed, Problem> {
        if session.scripts.paused.is_none() {
            self.slides = Slides::default();
        }
        let prompt = self.as_prompt(&Line::of(Style::Notation, session.prompt()));
        let (terminal, output) = self.terminal()?;
        let typed = terminal.statement(session, &prompt, output);
        self.output.measure();
        typed
    }

    fn as_prompt(&self, line: &Line) -> String {
        text_of(Look { colour: false, ..self.output.results }, |page| page.line(line))
    }

    pub fn piped_statement(&mut self, session: &mut Session) -> Result<Option<(String, usize)>, Problem> {
        self.pipe.statement(session, &mut self.output)
    }

    fn piped_reply(&mut self) -> Option<String> {
        loop {
            let line = self.pipe.line(&mut self.output).ok()??;
            if let Some(reply) = reply_in(&line) {
                return Some(reply.to_owned());
            }
        }
    }

    /// Shows a question. With `--json` it goes to standard error, since it is not a result.
    fn show_exchange(&mut self, question: &Question, reply: Option<String>) {
        let exchange = Outcome::Exchange { question: question.clone(), reply };
        if self.is_json() {
            self.output.aside(|page| render::write_text(page, &exchange));
        } else {
            self.show(&exchange);
        }
    }
}

impl Host for Console {
    fn show(&mut self, outcome: &Outcome) {
        if self.is_terminal() && !self.is_json() {
            self.slides.note(outcome, self.output.results);
        }
        self.output.show(outcome);
    }

    fn is_terminal(&self) -> bool {
        self.is_typed_at && self.output.is_terminal
    }

    fn is_json(&self) -> bool {
        self.output.format.json
    }

    fn is_closed(&self) -> bool {
        self.output.is_closed
    }

    fn ask(&mut self, question: &Question) -> Option<String> {
        if let Some(reply) = self.commands.pop_front_if(|command| is_plain_reply(command)) {
            return Some(self.answered(question, reply));
        }
        if !self.is_typed_at && question.is_input {
            return Some(self.pipe.line(&mut self.output).ok()??.trim_end_matches(['\r', '\n']).to_owned());
        } else if !self.is_typed_at {
            self.show_exchange(question, None);
            return self.piped_reply();
        }
        let prompt = self.as_prompt(&render::question_prompt(question));
        let (terminal, output) = self.terminal().ok()?;
        match terminal.line(&prompt, output).ok()? {
            Typed::Text(reply) => Some(reply),
            Typed::Cancelled => {
                self.watch.interrupt.store(true, Ordering::Relaxed);
                None
            }
            Typed::End => None,
        }
    }

    fn answered(&mut self, question: &Question, reply: String) -> String {
        self.show_exchange(question, Some(reply.clone()));
        reply
    }

    fn draw(&mut self, export: &Export) -> Result<String, Problem> {
        render::draw(export)
    }

    fn plain_text(&self, outcome: &Outcome) -> String {
        render::plain_text(outcome)
    }

    fn pause(&mut self) -> Pace {
        self.output.flush();
        if self.is_typed_at {
            let terminal = if self.is_terminal() { Term::stdout() } else { Term::stderr() };
            return self.slides.pause(&terminal, self.output.asides).unwrap_or(Pace::Quit);
        }
        match self.piped_reply().as_deref() {
            Some("p") => Pace::Leave,
            Some("q") => Pace::Quit,
            _ => Pace::Go,
        }
    }

    fn shows_ports(&self) -> bool {
        true
    }

    fn steer(&mut self, _stop: &PortStop) -> Option<DebugCommand> {
        if !self.is_terminal() || self.is_json() {
            return None;
        }
        self.output.flush();
        let command =
            Activity::WaitingForUser.during(|| keys::debug_command(&Term::stdout(), self.output.results));
        Some(command.unwrap_or(DebugCommand::Steer(Steering::Abort)))
    }

    fn edit(&mut self, path: &Path) -> Done {
        self.output.flush();
        let chosen = ["VISUAL", "EDITOR"]
            .into_iter()
            .find_map(|name| std::env::var(name).ok().filter(|value| !value.trim().is_empty()));
        let editor = chosen
            .unwrap_or(if cfg!(windows) { "notepad" } else { "$(command -v nano || echo vi)" }.to_owned());
        let status =
            Activity::WaitingForUser.during(|| editor_command(&editor, &Path::new(".").join(path)).status());
        self.watch.interrupt.store(false, Ordering::Relaxed);
        let failure = match status {
            Ok(status) if status.success() => return Ok(()),
            Ok(status) => status.to_string(),
            Err(error) => error.to_string(),
        };
        Err(Problem::new(format!("the editor failed ({failure}), so nothing was loaded"))
            .hint("VISUAL or EDITOR names the editor to use"))
    }
}

/// `editor` is the path of a program, or a line for the shell with quotes and arguments, as in `code --wait`.
fn editor_command(editor: &str, path: &Path) -> Command {
    let is_program = Path::new(editor).is_absolute() && Path::new(editor).is_file();
    let mut command = Command::new(if is_program {
        editor
    } else if cfg!(windows) {
        "cmd"
    } else {
        "sh"
    });
    #[cfg(windows)]
    if !is_program {
        // `cmd` splits the line itself, once `/S` has taken off the outermost quotes.
        let line = format!("/S /C \"{editor} \"{}\"\"", path.display());
        std::os::windows::process::CommandExt::raw_arg(&mut command, line);
        return command;
    }
    if !is_program {
        command.args(["-c", &format!("{editor} \"$1\""), "editor"]);
    }
    command.arg(path);
    command
}

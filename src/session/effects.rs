//! Carrying out what a Prolog search does: its output, its input, the files that it loads and writes, and its changes.

use std::path::PathBuf;

use super::Session;
use super::directives::library_named;
use super::disk;
use super::program_files::note_redirections;
use crate::analysis::any_subterm;
use crate::engine::top_down::{Machine, Request};
use crate::engine::{Incompleteness, Search};
use crate::kb::Declaration;
use crate::logic::{Term, View};
use crate::outcome::{Code, Done, Host, Outcome, Problem, Question};
use crate::syntax::Printer;

/// An unfinished line up to this long is held back, since it may be the prompt for a `read/1`.
const LONGEST_PROMPT: usize = 200;

pub(super) fn was_stopped(search: &Search) -> bool {
    search
        .incompleteness
        .iter()
        .any(|cause| matches!(cause, Incompleteness::Stopped(_) | Incompleteness::Depth))
}

impl Session {
    /// Does what a search has stopped to ask for.
    pub(super) fn serve(&mut self, host: &mut dyn Host, search: &mut Search, request: Request) -> Done {
        let Some(run) = search.prolog.as_deref_mut() else { return Ok(()) };
        let machine = &mut run.machine;
        self.take_output(host, machine);
        search.held_bytes = self.asking.output.len() * 2;
        match request {
            Request::Output | Request::Switch(_) => {}
            Request::Port => self.serve_port(host, search),
            Request::Report(report, subject) => self.serve_report(host, report, subject),
            Request::Input => {
                let is_prompt = host.is_terminal() && !host.is_json();
                let prompt = if is_prompt { std::mem::take(&mut self.asking.output) } else { String::new() };
                if !host.is_json() {
                    self.show_output(host, self.asking.output.len());
                }
                let question = Question { subject: Code(prompt), wants_value: true, is_input: true };
                let line = self.watch.pausing(|| host.ask(&question));
                machine.runtime.input.supply(line.as_deref());
                run.input.iter_mut().for_each(|lines| lines.push(line.clone()));
                self.asking.is_mid_line &= !is_prompt;
                search.is_repeatable = false;
            }
            Request::Save => {
                let saved = self.save_files(host, &mut machine.runtime.streams);
                machine
                    .runtime
                    .streams
                    .files
                    .report_saving(saved.map(drop).map_err(|problem| problem.message));
                (search.is_repeatable, run.input) = (false, None);
            }
            Request::Consult(file) => {
                self.save_files(host, &mut machine.runtime.streams)?;
                search.undo_floor.get_or_insert(self.kb.steps_done());
                self.keep_changes(host, machine);
                (search.is_repeatable, run.input) = (false, None);
                let debugging = self.debugging().clone();
                // Loading has no time limit, but a search that loads a file over and over must end.
                let is_new = machine.note_consulted(file);
                let named = self.requested_file(file);
                let is_typed = any_subterm(&self.terms, search.query.body(), |term| term == named);
                // The file's directives go on with the search's streams and global variables, and the search with theirs.
                machine.runtime.globals.share();
                self.cache.runtime.globals = machine.runtime.globals.clone();
                self.cache.runtime.streams = std::mem::take(&mut machine.runtime.streams);
                let was_by_program = std::mem::replace(&mut self.files.is_loading_for_program, !is_typed);
                let loaded = if is_new {
                    self.watch.clone().pausing(|| self.serve_load(host, file))
                } else {
                    self.serve_load(host, file)
                };
                self.files.is_loading_for_program = was_by_program;
                self.confine_programs();
                machine.runtime.streams = self.cache.runtime.streams.clone();
                machine.runtime.globals = self.cache.runtime.globals.clone();
                loaded?;
                self.link(host);
                if *self.debugging() != debugging {
                    machine.runtime.debugging = self.debugging().clone();
                }
                machine.relink(&self.kb, &self.terms);
            }
        }
        Ok(())
    }

    /// Puts what a machine has changed into the knowledge base. Says whether linking has then changed it further.
    fn keep_changes(&mut self, host: &mut dyn Host, machine: &mut Machine) -> bool {
        machine.commit(&mut self.kb, &mut self.terms, &mut self.cache, self.files.origin_of_asserted());
        self.keep_notation();
        self.link(host)
    }

    fn serve_load(&mut self, host: &mut dyn Host, request: Term) -> Done {
        if let Some(library) = library_named(&mut self.terms, request) {
            self.make_declarations(vec![Declaration::Import(library)], self.files.origin_of_asserted());
            return Ok(());
        }
        self.serve_module_request(host, request)
    }

    pub(super) fn consult(&mut self, host: &mut dyn Host, file: Term) -> Done {
        self.end_output(host);
        if file.as_name().is_some_and(|name| self.terms.text(name) == "user") {
            return Err(Problem::new("there is no need to consult user")
                .hint("type each clause at the prompt, with tell before it: tell likes(sam, tea)."));
        }
        let path = self.consulted_path(file);
        match self.cache.runtime.streams.files.in_memory(&path) {
            Some(bytes) => {
                self.files.check_cycle(&path)?;
                let text = disk::decoded(bytes.to_vec(), &path)?.text;
                self.load_text(host, &path, &text)
            }
            None => self.load(host, &path),
        }
    }

    /// The file that a term names, as Prolog finds it: with `.pl` added, if there is such a file.
    pub(super) fn consulted_path(&self, file: Term) -> PathBuf {
        let name = match self.terms.view(file) {
            View::Name(name) => self.terms.text(name).to_owned(),
            View::Text(text) => text.to_owned(),
            _ => Printer::new(&self.terms).term(file),
        };
        let names = [".pl", ".pon", ""].map(|extension| format!("{name}{extension}"));
        let beside = names.iter().map(|name| self.files.locate(name));
        // What a directive has just written is in the working folder.
        let mut paths = beside.chain(names.iter().map(PathBuf::from));
        let is_in_memory = |path: &PathBuf| self.cache.runtime.streams.files.in_memory(path).is_some();
        paths
            .find(|path| is_in_memory(path) || self.files.disk.is_file(path))
            .unwrap_or_else(|| self.files.locate(&name))
    }

    fn take_output(&mut self, host: &mut dyn Host, machine: &mut Machine) {
        let output = &mut machine.runtime.output;
        self.asking.has_written |= !output.pending.is_empty();
        self.asking.output.push_str(&std::mem::take(&mut output.pending));
        // With `--json` it waits, to be a field of the answers.
        if !host.is_json() {
            let lines = self.asking.output.rfind('\n').map_or(0, |at| at + 1);
            let all = self.asking.output.len();
            self.show_output(host, if all - lines > LONGEST_PROMPT { all } else { lines });
        }
        std::mem::take(&mut output.pending_errors).lines().for_each(|line| host.show(&Outcome::notice(line)));
    }

    fn show_output(&mut self, host: &mut dyn Host, bytes: usize) {
        let output: String = self.asking.output.drain(..bytes).collect();
        if !output.is_empty() {
            self.asking.is_mid_line = !output.ends_with('\n');
            host.show(&Outcome::Output { output });
        }
    }

    /// Shows what output is left, and ends its line.
    pub(super) fn end_output(&mut self, host: &mut dyn Host) {
        let is_open =
            self.asking.output.chars().next_back().map_or(self.asking.is_mid_line, |last| last != '\n');
        self.asking.output.extend((is_open && !host.is_json()).then_some('\n'));
        self.show_output(host, self.asking.output.len());
    }

    /// Saves what a search has written to files. Its streams stay open for the next query, unless it was broken off.
    pub(super) fn keep_streams(&mut self, host: &mut dyn Host, search: &mut Search, has_thrown: bool) {
        let is_broken_off = has_thrown || was_stopped(search);
        let Some(run) = &mut search.prolog else { return };
        let (streams, last) = (&mut run.machine.runtime.streams, run.runtime.streams.newest());
        if is_broken_off {
            streams.close_after(last);
        }
        let saved = self.save_files(host, streams);
        if !matches!(saved, Ok(false)) {
            (search.is_repeatable, run.input) = (false, None);
        }
        Session::report(host, saved.map(drop));
        if !self.files.is_reading() {
            note_redirections(host, streams, self.cache.runtime.streams.newest());
        }
        streams.files.restart();
        self.cache.runtime.streams = streams.clone();
    }

    /// Keeps what a search has done so far. One that a limit ended may have run away, so its changes are dropped.
    pub(super) fn keep_effects(&mut self, host: &mut dyn Host, search: &mut Search, label: String) -> Done {
        let was_stopped = was_stopped(search);
        let Some(machine) = search.prolog.as_mut().map(|run| &mut run.machine) else { return Ok(()) };
        self.take_output(host, machine);
        if !host.is_json() {
            self.end_output(host);
        }
        machine.runtime.output.restart();
        if machine.runtime.input.unread().trim().is_empty() {
            machine.runtime.input = Default::default();
        }
        search.is_repeatable &= !machine.has_changes();
        if was_stopped {
            return Ok(());
        }
        machine.runtime.globals.share();
        self.cache.runtime = machine.runtime.clone();
        if self.keep_changes(host, machine) {
            machine.relink(&self.kb, &self.terms);
        }
        if self.kb.revision() != self.asking.revision || search.undo_floor.is_some() {
            let floor = *search.undo_floor.get_or_insert(self.kb.steps_done());
            self.commit(host, String::new)?;
            self.kb.merge_steps(floor.min(self.kb.steps_done()), label);
            // The search has its own view of what it changed, so `:more` can go on with it.
            self.drop_stale_results(host);
        }
        Ok(())
    }
}
